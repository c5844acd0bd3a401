// The Wishbone example's controller polls a sector erase at 50 MHz, for +count=N microseconds.
`timescale 1ns / 1ps

module tb;

  logic clk = 1'b0, rst = 1'b1;
  logic request = 1'b0, write = 1'b0, ack, err;
  logic [19:0] address = '0;
  logic [18:0] a;
  logic [15:0] dq_out, read_data;
  logic dq_oe, ce_n, oe_n, we_n;
  wire [15:0] dq = dq_oe ? dq_out : 'z;
  tri1 ry_by_n;

  controller dut (
      .clk_i(clk), .rst_i(rst),
      .wb_cyc_i(request), .wb_stb_i(request), .wb_we_i(write), .wb_adr_i(address),
      .wb_dat_i(16'h0), .wb_dat_o(read_data), .wb_ack_o(ack), .wb_err_o(err),
      .a_o(a), .dq_i(dq), .dq_o(dq_out), .dq_oe_o(dq_oe), .ce_no(ce_n), .oe_no(oe_n), .we_no(we_n)
  );

  am29lv800bb #(.GRADE(90)) flash (
      .a, .dq, .ce_n, .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n
  );

  initial forever #10 clk = !clk;

  // As in the example's own testbench.
  initial begin
    repeat (2) @(negedge clk);
    rst = 1'b0;
    @(negedge clk) {request, write, address} = {2'b11, 20'h8_8000};
    while (!ack && !err) @(negedge clk);
    $fatal(1, "the polling has ended");
  end

  int count;

  initial begin
    if (!$value$plusargs("count=%d", count)) count = 1;
    repeat (count) #1000;
    $finish;
  end

endmodule
