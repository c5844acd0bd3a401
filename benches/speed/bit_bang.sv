// Four writes, a wait and a read, for each of +count=N words.
`timescale 1ns / 1ps

module tb;

  logic [18:0] a = '0;
  logic [15:0] data = '0;
  logic drive = 1'b0, ce_n = 1'b1, oe_n = 1'b1, we_n = 1'b1;
  wire [15:0] dq = drive ? data : 'z;
  tri1 ry_by_n;

  am29lv800bb #(.GRADE(90)) flash (
      .a, .dq, .ce_n, .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n
  );

  task automatic write(input logic [18:0] address, input logic [15:0] word);
    {a, data, drive, ce_n} = {address, word, 2'b10};
    #10 we_n = 1'b0;
    #50 we_n = 1'b1;
    #10 {drive, ce_n} = 2'b01;
    #30;
  endtask

  task automatic read(input logic [18:0] address, input logic [15:0] word);
    {a, ce_n, oe_n} = {address, 2'b00};
    #100 if (dq !== word) $fatal(1, "read %h at %h", dq, address);
    {ce_n, oe_n} = '1;
    #40;
  endtask

  int count;

  initial begin
    if (!$value$plusargs("count=%d", count)) count = 1;
    #100;
    for (int word = 0; word < count; word++) begin
      write(19'h555, 16'hAA);
      write(19'h2AA, 16'h55);
      write(19'h555, 16'hA0);
      write(19'(word), 16'(word) | 16'h8000);
      #12_000 read(19'(word), 16'(word) | 16'h8000);
    end
    $finish;
  end

endmodule
