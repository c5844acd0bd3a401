// Am29F016: 2 M x 8, as a drop-in model for simulation.
module am29f016 #(
    parameter int GRADE         = 150, // 75, 90, 120 or 150.
    parameter     IMAGE         = "",  // A $readmemh file of 8-bit words.
    parameter bit MAX_DURATIONS = 0    // Programs and erases take their maximum time.
) (
    input  wire [20:0] a,
    inout  wire [ 7:0] dq,
    input  wire        ce_n,
    input  wire        oe_n,
    input  wire        we_n,
    input  wire        reset_n,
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
      .Name("am29f016"), .AddressBits(21), .DataBits(8), .Grades({8'd75, 8'd90, 8'd120, 8'd150}),
      .Grade(GRADE), .Image(IMAGE), .MaxDurations(MAX_DURATIONS)
  ) u_device (.byte_n(1'b1), .wp_n(1'b1), .acc(1'b1), .acc_vhh(1'b0), .*);

endmodule
