// RESET# and the supply: when the part is held, and when it is ready again.
module nor_reset
  import nor_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input ps_t  now_i,

    input logic [31:0] t_ready_busy_i,
    input logic [31:0] t_ready_idle_i,

    input logic vcc_i,
    input logic reset_ni,
    input logic busy_i,
    input logic hurry_i,

    output logic off_o,
    output logic held_o,      // RESET# is low.
    output logic recovering_o,
    output logic aborting_o,  // The recovery is from a running operation.
    output ps_t  deadline_o
);

  ps_t  ready_at_q;
  logic ready;

  assign ready      = now_i >= ready_at_q || hurry_i;
  assign deadline_o = recovering_o ? ready_at_q : Never;

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      off_o  <= rst_ni && !vcc_i;
      held_o <= rst_ni && vcc_i && !reset_ni;
      if (!rst_ni || !vcc_i) begin
        recovering_o <= 1'b0;
        aborting_o   <= 1'b0;
        ready_at_q   <= '0;
      end else if (!reset_ni && !held_o) begin
        recovering_o <= 1'b1;
        aborting_o   <= busy_i;
        ready_at_q   <= now_i + (busy_i ? t_ready_busy_i * Ns : t_ready_idle_i * Ns);
      end else if (ready) begin
        recovering_o <= 1'b0;
        aborting_o   <= 1'b0;
      end
    end
  end

endmodule
