// Am29DL400BB: 256 K x 16 or 512 K x 8, as a drop-in model for simulation.
module am29dl400bb #(
    parameter int GRADE         = 120, // 70, 80, 90 or 120.
    parameter     IMAGE         = "",  // A $readmemh file of 16-bit words.
    parameter bit MAX_DURATIONS = 0    // Programs and erases take their maximum time.
) (
    input  wire [17:0] a,
    inout  wire [15:0] dq,  // DQ15 is A-1 while byte_n is low.
    input  wire        ce_n,
    input  wire        oe_n,
    input  wire        we_n,
    input  wire        reset_n,
    input  wire        byte_n,
    output wire        ry_by_n  // Open drain.
);
  timeunit 1ns; timeprecision 1ps;

  // A testbench sets these by their hierarchical names.
  logic vcc = 1'b1;
  logic reset_vid = 1'b0;
  logic a9_vid = 1'b0;

  // Protects the sector, or the group, that holds the word at this address.
  task automatic protect(input int unsigned address);
    u_device.protect(address);
  endtask

  // Says that the host takes its data now.
  task automatic sample;
    u_device.sample();
  endtask

  nor_device #(
      .Name("am29dl400bb"), .AddressBits(18), .DataBits(16), .Grades({8'd70, 8'd80, 8'd90, 8'd120}),
      .Grade(GRADE), .Image(IMAGE), .MaxDurations(MAX_DURATIONS)
  ) u_device (.wp_n(1'b1), .acc(1'b1), .acc_vhh(1'b0), .*);

endmodule
