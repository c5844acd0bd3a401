// RY/BY#, which falls as late as tBUSY allows and rises as soon as the part is ready.
module nor_ready
  import nor_pkg::*;
(
    input logic        clk_i,
    input logic        rst_ni,
    input ps_t         now_i,    // At this edge.
    input ps_t         then_i,   // At the last edge.
    input logic [31:0] t_busy_i,

    input logic write_i,
    input logic busy_i,
    input logic forced_i,  // It is low at once, busy or not.

    output logic ry_by_no,
    output ps_t  deadline_o
);

  ps_t falls_at_q;

  always @* begin
    ry_by_no   = !forced_i;
    deadline_o = Never;
    if (busy_i) begin
      if (then_i < falls_at_q) deadline_o = falls_at_q;
      else ry_by_no = 1'b0;
    end
  end

  // Any write to a part that is ready may be the one that makes it busy.
  always_ff @(posedge clk_i) begin
    if (!rst_ni) falls_at_q <= '0;
    else if (write_i && !busy_i) falls_at_q <= now_i + t_busy_i * Ns;
  end

endmodule
