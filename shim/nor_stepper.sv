// The top that Verilator compiles, around the core that the macro PART names. Without that macro
// it is around nor_core itself, and takes the part's description as an input.
//
// Each change of step_i makes one whole clock pulse, so a step costs one evaluation instead of two.
module nor_stepper
  import nor_pkg::*;
  import nor_part_pkg::*;
(
`ifndef PART
    input  part_t    part_i,
    input  grade_t   grade_i,
`endif
    input  logic     step_i,
    input  logic     rst_ni,
    input  ps_t      dt_i,
    input  straps_t  straps_i,
    input  control_t control_i,
    input  address_t address_i,
    input  word_t    dq_i,
    output drive_t   drive_o,
    output ps_t      wake_o,
    output trace_t   trace_o,
    output word_t    trace_data_o,
    output ps_t      trace_remaining_o,
    input  service_t service_i,
    output word_t    peek_o
);

  logic clk_i, step_q;
  straps_t straps_q;

  assign clk_i = step_i != step_q;
  always_ff @(posedge clk_i) step_q <= !step_q;

  // Logic that depends on an input is evaluated twice a step, and the straps reach much of it.
  always_ff @(posedge clk_i) straps_q <= straps_i;

`ifdef PART
  `PART u_part (.straps_i(straps_q), .*);
`else
  part_t  part_q;
  grade_t grade_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      part_q  <= part_i;
      grade_q <= grade_i;
    end
  end

  nor_core u_part (.part_i(part_q), .grade_i(grade_q), .straps_i(straps_q), .*);
`endif

endmodule
