// The clocks of the bus interface and of the command engine, which has work at few edges.
//
// In hardware, and in the exported models, both are clk_i, and the engine has a clock enable.
//
// A compiled simulator evaluates all the logic that hangs on a clock at each of its edges, enabled
// or not. So norbench's own builds define NOR_STEPPED, which gives the same results sooner. Each
// change of clk_i is then one edge. If the engine is awake, its stimulus is first latched, and then
// both clocks tick. If it is not, only the bus's does.
module nor_clocking
  import nor_core_pkg::*;
(
    input logic      clk_i,
    input logic      awake_i,
    input stimulus_t stimulus_i,

    output logic      edge_due_o,  // Without it, awake_i is not looked at.
    output logic      bus_clk_o,
    output logic      engine_clk_o,
    output logic      engine_enable_o,
    output stimulus_t stimulus_o
);

`ifdef NOR_STEPPED
  // Each changes as its clock ticks, and so ends that clock's pulse.
  logic stepped_q, latched_q, engine_q;
  logic latch_clk;

  assign edge_due_o = clk_i != stepped_q;
  assign engine_clk_o = latched_q != engine_q;
  assign engine_enable_o = engine_clk_o;

  always @* begin
    {latch_clk, bus_clk_o} = '0;
    if (edge_due_o) begin
      latch_clk = awake_i && !engine_clk_o;
      bus_clk_o = !latch_clk;
    end
  end

  always_ff @(posedge bus_clk_o) stepped_q <= !stepped_q;
  always_ff @(posedge engine_clk_o) engine_q <= !engine_q;
  always_ff @(posedge latch_clk) begin
    latched_q  <= !latched_q;
    stimulus_o <= stimulus_i;
  end
`else
  assign edge_due_o = 1'b1;
  assign bus_clk_o = clk_i;
  assign engine_clk_o = clk_i;
  assign engine_enable_o = awake_i;
  assign stimulus_o = stimulus_i;
`endif

endmodule
