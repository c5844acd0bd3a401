// Plays a file of pin levels into one part, and prints what is on DQ and RY/BY# before each row.
// PART, ADDRESS_BITS, DATA_BITS and PINS (those that only some parts have) say which.
`timescale 1ps / 1ps

module player;

  logic [`ADDRESS_BITS-1:0] a = '0;
  logic [`DATA_BITS-1:0] data = '0, driven = '0;
  logic ce_n = 1'b1, oe_n = 1'b1, we_n = 1'b1, reset_n = 1'b1, byte_n = 1'b1, wp_n = 1'b1;
  wire [`DATA_BITS-1:0] dq;
  wire ry_by_n;

  `PART #(.GRADE(90)) flash (.a, .dq, .ce_n, .oe_n, .we_n, .reset_n, `PINS .ry_by_n);

  pullup (ry_by_n);
  for (genvar lane = 0; lane < `DATA_BITS; lane++) begin : g_lane
    assign dq[lane] = driven[lane] ? data[lane] : 1'bz;
  end

  int file;
  logic [63:0] at;
  logic [`ADDRESS_BITS-1:0] next_a;
  logic [`DATA_BITS-1:0] next_data, next_driven;
  logic [8:0] levels;

  initial begin
    file = $fopen("stimulus.txt", "r");
    while ($fscanf(file, "%d %b %b %b %b", at, next_a, next_data, next_driven, levels) == 5) begin
      if (at != 0) #(at - $time);
      $display("pins %0d %b %b", $time, dq, ry_by_n);
      {a, data, driven} = {next_a, next_data, next_driven};
      {ce_n, oe_n, we_n, reset_n, byte_n, wp_n} = levels[8:3];
      {flash.vcc, flash.reset_vid, flash.a9_vid} = levels[2:0];
    end
    #1 $finish;
  end

endmodule
