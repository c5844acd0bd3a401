// An Am29LV800BB-90, with a pad for the data that the test drives.
`timescale 1ns / 1ps

module board (
    input  wire [18:0] a,
    input  wire [15:0] data,
    input  wire        drive,
    input  wire        ce_n,
    input  wire        oe_n,
    input  wire        we_n,
    input  wire        sample,  // Rises when the test takes its data.
    output wire [15:0] read_data,
    output wire        ready
);

  wire [15:0] dq = drive ? data : 'z;
  tri1 ry_by_n;

  assign read_data = dq;
  assign ready = ry_by_n;

  am29lv800bb #(.GRADE(90)) flash (
      .a, .dq, .ce_n, .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n
  );

  always @(posedge sample) flash.sample();

endmodule
