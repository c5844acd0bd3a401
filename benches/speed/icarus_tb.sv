// Programs and verifies +words=N words of the drop-in Am29LV800BB-90, with norbench's bus cycles.
`timescale 1ns / 1ps

module icarus_tb;

  logic [18:0] a = '0;
  logic [15:0] data = 'z;
  logic ce_n = 1'b1, oe_n = 1'b1, we_n = 1'b1;
  wire [15:0] dq = data;
  tri1 ry_by_n;

  am29lv800bb #(.GRADE(90)) flash (
      .a, .dq, .ce_n, .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n
  );

  task automatic write(input logic [18:0] address, input logic [15:0] word);
    {a, data} = {address, word};
    #10 {ce_n, we_n} = '0;
    #35 {ce_n, we_n, data} = {2'b11, 16'hzzzz};
    #45;
  endtask

  // Only the lanes of `mask` must match.
  task automatic read(input logic [18:0] address, input logic [15:0] word, input logic [15:0] mask);
    {a, ce_n} = {address, 1'b0};
    #55 oe_n = 1'b0;
    #36 if ((dq & mask) !== (word & mask)) $fatal(1, "read %h at %h", dq, address);
    {ce_n, oe_n} = '1;
  endtask

  int words;

  initial begin
    if (!$value$plusargs("words=%d", words)) words = 0;
    #100;
    for (int word = 0; word < words; word++) begin
      write(19'h555, 16'hAA);
      write(19'h2AA, 16'h55);
      write(19'h555, 16'hA0);
      write(19'(word), 16'(word));
      read(19'(word), ~16'(word), 16'h0080);
      #30 wait (ry_by_n);
      read(19'(word), 16'(word), 16'h0080);
      read(19'(word), 16'(word), 16'hFFFF);
      #30;
    end
    for (int word = 0; word < words; word++) read(19'(word), 16'(word), 16'hFFFF);
    $finish;
  end

endmodule
