// Programs a word of an Am29LV800BB-90, and reads it back.
`timescale 1ns / 1ps

module tb;

  logic [18:0] a = '0;
  logic [15:0] data = '0, word;
  logic drive = 1'b0, ce_n = 1'b1, oe_n = 1'b1, we_n = 1'b1;
  wire [15:0] dq = drive ? data : 'z;
  tri1 ry_by_n;
  int we_low_ns;

  am29lv800bb #(.GRADE(90)) flash (
      .a, .dq, .ce_n, .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n
  );

  task automatic write(input logic [18:0] address, input logic [15:0] value);
    {a, data, drive, ce_n} = {address, value, 2'b10};
    #40 we_n = 1'b0;
    repeat (we_low_ns) #1;
    we_n = 1'b1;
    #10 {drive, ce_n} = 2'b01;
    #40;
  endtask

  task automatic read(input logic [18:0] address, output logic [15:0] value);
    {a, ce_n, oe_n} = {address, 2'b00};
    #100 value = dq;
    flash.sample();
    #10 {ce_n, oe_n} = '1;
    #40;
  endtask

  initial begin
    if (!$value$plusargs("we_low_ns=%d", we_low_ns)) we_low_ns = 40;
    #100 write('h555, 'hAA);
    write('h2AA, 'h55);
    write('h555, 'hA0);
    write('h100, 'hC0DE);
    @(posedge ry_by_n) #10 read('h100, word);
    if (word !== 'hC0DE) $fatal(1, "read %h", word);
    $display("read back %h", word);
    $finish;
  end

endmodule
