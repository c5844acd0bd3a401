// Identifies, erases, programs and reads an Am29LV800BB-90 through the Wishbone controller.
//
//   norbench cosim tb.sv controller.sv --top tb                     passes
//   norbench cosim tb.sv controller.sv --top tb -D WAIT_STATES=3    fails on tACC, by 10 ns
`timescale 1ns / 1ps

`ifndef WAIT_STATES
`define WAIT_STATES 4
`endif

module tb;

  localparam logic [19:0] Control = 20'h8_0000;
  localparam logic [19:0] Sector4 = 20'h0_8000;

  logic clk = 1'b0, rst = 1'b1;
  logic request = 1'b0, write = 1'b0, ack, err;
  logic [19:0] address = '0;
  logic [15:0] write_data = '0, read_data;

  logic [18:0] a;
  logic [15:0] dq_out;
  logic dq_oe, ce_n, oe_n, we_n;
  wire [15:0] dq;
  wire ry_by_n;

  controller #(.WaitStates(`WAIT_STATES)) dut (
      .clk_i(clk), .rst_i(rst),
      .wb_cyc_i(request), .wb_stb_i(request), .wb_we_i(write), .wb_adr_i(address),
      .wb_dat_i(write_data), .wb_dat_o(read_data), .wb_ack_o(ack), .wb_err_o(err),
      .a_o(a), .dq_i(dq), .dq_o(dq_out), .dq_oe_o(dq_oe), .ce_no(ce_n), .oe_no(oe_n), .we_no(we_n)
  );

  // An erase would take 35 million clocks. With this SPEEDUP it takes 3,500.
  am29lv800bb #(.GRADE(90), .SPEEDUP(10_000)) flash (
      .a, .dq, .ce_n, .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n
  );

  assign dq = dq_oe ? dq_out : 'z;
  pullup (ry_by_n);

  // 50 MHz.
  initial forever #10 clk = !clk;

  task automatic transfer(input logic is_write, input logic [19:0] at, input logic [15:0] data);
    @(negedge clk) {request, write, address, write_data} = {1'b1, is_write, at, data};
    while (!ack && !err) @(negedge clk);
    if (err) $fatal(1, "the flash gave up on the write at %h", at);
    @(negedge clk) request = 1'b0;
  endtask

  task automatic check(input logic [19:0] at, input logic [15:0] expected);
    transfer(1'b0, at, '0);
    if (read_data !== expected) $fatal(1, "read %h at %h, not %h", read_data, at, expected);
  endtask

  initial begin
    repeat (2) @(negedge clk);
    rst = 1'b0;

    // The datasheet leaves the upper byte of the maker's ID undefined.
    transfer(1'b0, Control + 0, '0);
    if (read_data[7:0] !== 8'h01) $fatal(1, "the maker's ID is %h, not 01", read_data[7:0]);
    check(Control + 1, 16'h225B);
    $display("identified an Am29LV800BB");

    transfer(1'b1, Sector4, 16'h0000);
    transfer(1'b1, Control + Sector4, '0);
    check(Sector4, 16'hFFFF);
    $display("erased sector 4");

    for (int i = 0; i < 4; i++) transfer(1'b1, Sector4 + 20'(i), 16'hC07E + 16'(i));
    for (int i = 0; i < 4; i++) check(Sector4 + 20'(i), 16'hC07E + 16'(i));
    $display("programmed and read back 4 words");
    $finish;
  end

endmodule
