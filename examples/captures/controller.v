// A small flash controller and a stub of a memory, to show `norbench check` on a simulator's dump.
// It programs one word and polls it. With a 10 ns clock its write pulse is 5 ns too short for an
// Am29LV800B-90; PULSE = 4 mends that.
//
//   iverilog -o controller controller.v && vvp controller
//   norbench check controller.vcd --part am29lv800bb-90
`timescale 1ns / 1ps

module tb;
  parameter PULSE = 3;

  reg [18:0] flash_addr = 0;
  reg [15:0] to_flash = 0;
  reg flash_ce_n = 1, flash_oe_n = 1, flash_we_n = 1, driving = 0;
  wire [15:0] flash_dq = driving ? to_flash : 16'hzzzz;

  memory stub (.ce_n(flash_ce_n), .oe_n(flash_oe_n), .dq(flash_dq));

  task write(input [18:0] address, input [15:0] data);
    begin
      {flash_addr, to_flash, driving, flash_ce_n} = {address, data, 2'b10};
      #20 flash_we_n = 0;
      #(10 * PULSE) flash_we_n = 1;
      #20 {driving, flash_ce_n} = 2'b01;
      #40;
    end
  endtask

  task read;
    begin
      {flash_ce_n, flash_oe_n} = 2'b00;
      #100 {flash_ce_n, flash_oe_n} = 2'b11;
      #1900;
    end
  endtask

  initial begin
    $dumpfile("controller.vcd");
    $dumpvars(0, tb);
    #100 write(19'h555, 16'hAA);
    write(19'h2AA, 16'h55);
    write(19'h555, 16'hA0);
    write(19'h8000, 16'h1234);
    repeat (6) read;
    $finish;
  end
endmodule

// It answers the first four reads with status, and the rest with the data.
module memory (
    input ce_n,
    input oe_n,
    inout [15:0] dq
);
  reg [2:0] reads = 0;
  reg answering = 0;

  assign dq = !answering ? 16'hzzzz : reads > 4 ? 16'h1234 : {9'h001, reads[0], 6'h00};

  always @(negedge oe_n) begin
    if (!ce_n) begin
      reads = reads + 1;
      #60 answering = 1;
      @(posedge oe_n) #15 answering = 0;
    end
  end
endmodule
