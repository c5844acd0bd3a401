// Two Am29F016-90 side by side on a 16-bit bus, and a host that does as +case= says.
`timescale 1ns / 1ps

module pair;

  logic [20:0] a = '0;
  logic [15:0] data = '0;
  logic drive = 1'b0, ce_n = 1'b1, oe_n = 1'b1, we_n = 1'b1, reset_n = 1'b1;
  wire [15:0] dq;
  wire ry_by_n;

  // WE# comes through a chain of non-blocking assignments, as from a divided clock.
  logic [5:0] chain = '1;
  always @(we_n or chain) chain <= {chain[4:0], we_n};

  am29f016 #(.GRADE(90), .IMAGE("low.hex")) low (
      .a, .dq(dq[7:0]), .ce_n, .oe_n, .we_n(chain[5]), .reset_n, .ry_by_n
  );
  am29f016 #(.GRADE(90)) high (
      .a, .dq(dq[15:8]), .ce_n, .oe_n, .we_n(chain[5]), .reset_n, .ry_by_n
  );

  logic late_drive = 1'b0, drives_late = 1'b0;
  always @(late_drive) drives_late <= late_drive;

  assign dq = drive || drives_late ? data : 'z;
  pullup (ry_by_n);

  // The data goes in the very instant in which WE# rises.
  task automatic write(input logic [20:0] address, input logic [15:0] value);
    {a, data, drive, ce_n, we_n} = {address, value, 3'b100};
    #50 {data, drive, we_n} = {~value, 2'b01};
    #20 ce_n = 1'b1;
    #20;
  endtask

  // It samples at exactly tACC.
  task automatic read(input logic [20:0] address);
    {a, ce_n, oe_n} = {address, 2'b00};
    #90 $display("read %0h %h", a, dq);
    {ce_n, oe_n} = '1;
  endtask

  // It returns 40 ns after the last WE# has risen.
  task automatic start_program(input logic [20:0] address, input logic [15:0] value);
    write('h5555, 'hAAAA);
    write('h2AAA, 'h5555);
    write('h5555, 'hA0A0);
    write(address, value);
  endtask

  task automatic program_word(input logic [20:0] address, input logic [15:0] value);
    start_program(address, value);
    wait (ry_by_n);
  endtask

  string name;

  initial begin
    if (!$value$plusargs("case=%s", name)) name = "untouched";
    if (name == "protected") high.protect('h3_0000);
    if (name == "beyond") high.protect('h20_0000);
    if (name == "first-instant") begin
      {data, drive, ce_n, we_n} = {16'hF0F0, 3'b100};
      #40 {ce_n, we_n} = '1;
      #10 drive = 1'b0;
    end
    if (name == "unpowered") {low.vcc, high.vcc} = '0;
    #100;
    if (name != "untouched") read(0);

    if (name == "program" || name == "protected") begin
      #20 program_word('h123, 'h3400);
      read('h123);
    end else if (name == "contention") begin
      // These bytes are 00, so with two states the part drives FF until they are due.
      #20 {a, ce_n, oe_n} = {21'h40, 2'b00};
      #5 {a, data, drive} = {21'h41, 16'h0042, 1'b1};
      #20 drive = 1'b0;
      #100 {ce_n, oe_n} = '1;
    end else if (name == "late-contention") begin
      // After many reads, the host drives a delta cycle after OE# falls, and not until the data.
      for (int i = 0; i < 200; i++) #40 read('h40 + i % 2);
      #40 {a, ce_n, oe_n, data} = {21'h40, 2'b00, 16'h0042};
      late_drive = 1'b1;
      #40 late_drive = 1'b0;
      #60 {ce_n, oe_n} = '1;
    end else if (name == "turnaround") begin
      #5 write(0, 'hF0F0);
    end else if (name == "early-data") begin
      // No other pin moves with it.
      #7 {data, drive} = {16'h0101, 1'b1};
    end else if (name == "last-instant") begin
      #20 {data, drive, ce_n, we_n} = {16'hF0F0, 3'b100};
      #30 ce_n = 1'b1;
      $finish;
    end else if (name == "fatal") begin
      $fatal(1, "the widget broke");
    end else if (name == "error") begin
      $error("the widget broke");
    end else if (name == "error-and-finish") begin
      $write("checking... ");
      $error("the widget broke");
      $finish;
    end else if (name == "stop-and-finish") begin
      $stop;
      $finish;
    end else if (name == "stalled") begin
      wait (!ry_by_n);
    end else if (name == "late-data") begin
      // The bus rests from the read, and WE# falls before the host drives it.
      #100 {ce_n, we_n} = '0;
      #30 {data, drive} = {16'hF0F0, 1'b1};
      #50 {ce_n, we_n} = '1;
    end else if (name == "printed") begin
      $display("[%0t] ERROR: the widget broke", $time);
    end else if (name == "mentioned") begin
      $display("the widget test FAILED");
    end else if (name == "sampled") begin
      // The low byte is taken early. The high one is taken in time, as the strobes rise.
      #20 {a, ce_n, oe_n} = {21'h1, 2'b00};
      #80 low.sample();
      #10 {ce_n, oe_n} = '1;
      high.sample();
    end else if (name == "sampled-later") begin
      // The host throws a short read away.
      #20 {a, ce_n, oe_n} = {21'h1, 2'b00};
      #50 {ce_n, oe_n} = '1;
      #50 read(2);
      low.sample();
      high.sample();
    end else if (name == "stray-sample") begin
      #20 low.sample();
    end else if (name == "drives-x") begin
      #5 {data, drive} = {16'hxxxx, 1'b1};
    end else if (name == "late-pin") begin
      // After many reads, one ends just as WE# falls, through its chain.
      repeat (100) #20 read(0);
      we_n = 1'b0;
      #20 we_n = 1'b1;
    end else if (name == "unended-write") begin
      #20 {data, drive, ce_n, we_n} = {16'hF0F0, 3'b100};
    end else if (name == "reset") begin
      #20 program_word('h123, 'h3400);
      #100 reset_n = 1'b0;
      #500 reset_n = 1'b1;
      #20_000 read(0);
    end else if (name == "write-before-end" || name == "write-at-end" || name == "finish-at-end") begin
      // A program takes 7 us.
      #20 start_program('h123, 'h3400);
      #6959.999 if (name != "write-before-end") #0.001;
      if (name == "finish-at-end") $finish;
      else write(0, 'hF0F0);
    end else if (name == "unfinished") begin
      #20 start_program('h123, 'h3400);
    end else if (name == "endless") begin
      forever #1 data = ~data;
    end
    #100 $finish;
  end

endmodule
