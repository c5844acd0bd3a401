// Stands in for the flash, and does next to nothing: it reads back the last word that was written,
// but for an erase, whose status never changes.
`timescale 1ns / 1ps

module am29lv800bb #(
    parameter int GRADE = 0
) (
    input  wire [18:0] a,
    inout  wire [15:0] dq,
    input  wire        ce_n,
    input  wire        oe_n,
    input  wire        we_n,
    input  wire        reset_n,
    input  wire        byte_n,
    output wire        ry_by_n
);

  logic [15:0] word = '0;

  always @(posedge we_n) word <= dq;
  assign dq = ce_n || oe_n ? 'z : word == 16'h30 ? '0 : word;
  assign ry_by_n = 1'bz;

endmodule
