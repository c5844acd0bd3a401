// The top that Verilator compiles, around the core that the macro PART names. Without that macro
// it is around nor_core itself, and takes the part's description as an input.
//
// It needs the macro NOR_STEPPED, with which each change of step_i is one clock edge, so that a step
// costs one evaluation instead of two. rtl/core/nor_clocking.sv has the rest.
module nor_stepper
  import nor_pkg::*;
  import nor_part_pkg::*;
(
    // Taken once, in the first evaluation
    input straps_t straps_i,
`ifndef PART
    input part_t   part_i,
    input grade_t  grade_i,
`endif

    input  logic     step_i,
    input  logic     rst_ni,
    input  ps_t      dt_i,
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

  // Logic that depends on an input is evaluated at every step, and these reach nearly all of it.
  // They are public only so that Verilator does not put the inputs back in their place.
  straps_t straps_q /* verilator public_flat_rd */;

  initial straps_q = straps_i;

`ifdef PART
  `PART u_part (.clk_i(step_i), .straps_i(straps_q), .*);
`else
  part_t  part_q /* verilator public_flat_rd */;
  grade_t grade_q /* verilator public_flat_rd */;

  initial begin
    part_q  = part_i;
    grade_q = grade_i;
  end

  nor_core u_part (.clk_i(step_i), .part_i(part_q), .grade_i(grade_q), .straps_i(straps_q), .*);
`endif

endmodule
