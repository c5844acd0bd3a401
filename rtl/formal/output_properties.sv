// The part lets go of DQ in time.
module output_properties
  import nor_pkg::*;
  import proof_pkg::*;
(
    input logic       clk_i,
    input logic       rst_ni,
    input ps_t        now_i,   // At this edge.
    input ps_t        then_i,  // At the last edge, which drive_i is the result of.
    input logic [1:0] grade_i,
    input control_t   control_i,
    input drive_t     drive_i
);

  // Either pin may be the high one, and they may take turns.
  logic disabled_q;
  ps_t  float_at_q;

  always_ff @(posedge clk_i) begin
    disabled_q <= control_i.ce_n || control_i.oe_n;
    if (!rst_ni) float_at_q <= '0;
    else if (!disabled_q) float_at_q <= now_i + float_time(grade_i);
  end

  always_comb begin
    if (rst_ni && disabled_q && then_i >= float_at_q) begin
      dq_is_off_after_tdf : assert (!drive_i.low_on && !drive_i.high_on);
    end
  end

endmodule
