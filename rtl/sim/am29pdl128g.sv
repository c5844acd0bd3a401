// Am29PDL128G: 4 M x 32 or 8 M x 16, as a drop-in model for simulation.
module am29pdl128g #(
    parameter int GRADE          = 90,  // 70, 80 or 90.
    parameter     IMAGE          = "",  // A $readmemh file of 32-bit words.
    parameter bit MAX_DURATIONS  = 0,   // Programs and erases take their maximum time.
    parameter bit FACTORY_LOCKED = 0    // The SecSi sector comes locked, with a serial number.
) (
    input  wire [21:0] a,
    inout  wire [31:0] dq,  // DQ31 is A-1 while word_n is low.
    input  wire        ce_n,
    input  wire        oe_n,
    input  wire        we_n,
    input  wire        reset_n,
    input  wire        word_n,
    input  wire        wp_n,
    input  wire        acc,
    output wire        ry_by_n  // Open drain.
);
  timeunit 1ns; timeprecision 1ps;

  // A testbench sets these by their hierarchical names.
  logic vcc = 1'b1;
  logic reset_vid = 1'b0;
  logic a9_vid = 1'b0;
  logic acc_vhh = 1'b0;

  // Protects the sector, or the group, that holds the word at this address.
  task automatic protect(input int unsigned address);
    u_device.protect(address);
  endtask

  // Says that the host takes its data now.
  task automatic sample;
    u_device.sample();
  endtask

  nor_device #(
      .Name("am29pdl128g"), .AddressBits(22), .DataBits(32), .Grades({8'd70, 8'd70, 8'd80, 8'd90}),
      .Grade(GRADE), .Image(IMAGE), .MaxDurations(MAX_DURATIONS), .FactoryLocked(FACTORY_LOCKED)
  ) u_device (.byte_n(word_n), .*);

endmodule
