// The Wishbone example's controller polls a sector erase at 50 MHz, for +count=N microseconds.
`timescale 1ns / 1ps

module tb;

  logic clk = 1'b0, rst = 1'b1, ack, err;
  logic [18:0] a;
  logic [15:0] dq_out, read_data;
  logic dq_oe, ce_n, oe_n, we_n;
  wire [15:0] dq = dq_oe ? dq_out : 'z;
  tri1 ry_by_n;

  controller dut (
      .clk_i(clk), .rst_i(rst),
      .wb_cyc_i(1'b1), .wb_stb_i(1'b1), .wb_we_i(1'b1), .wb_adr_i(20'h8_8000),
      .wb_dat_i(16'h0), .wb_dat_o(read_data), .wb_ack_o(ack), .wb_err_o(err),
      .a_o(a), .dq_i(dq), .dq_o(dq_out), .dq_oe_o(dq_oe), .ce_no(ce_n), .oe_no(oe_n), .we_no(we_n)
  );

  am29lv800bb #(.GRADE(90)) flash (
      .a, .dq, .ce_n, .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n
  );

  initial forever #10 clk = !clk;

  always @(posedge clk) if (!rst && (ack || err)) $fatal(1, "the polling has ended");

  int count;

  initial begin
    if (!$value$plusargs("count=%d", count)) count = 1;
    #40 rst = 1'b0;
    repeat (count) #1000;
    $finish;
  end

endmodule
