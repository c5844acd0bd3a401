// The end of a program or erase, as a host that polls meets it.
//
// DQ7 may turn before the other lines. On a part whose datasheet gives a time for that, they settle
// so long after the end. The others only promise good data from the next read on, so when adverse,
// they end with a poll that starts in the last eighth of the time. Either way, a host that waits
// as it should never sees it.
module nor_ending
  import nor_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,
    input ps_t  now_i,

    input ps_t  t_settle_i,
    input logic ends_in_reads_i,

    // The operation
    input logic busy_i,
    input logic may_end_i,
    input logic ends_i,

    // The read
    input logic read_starts_i,
    input logic read_ends_i,
    input logic in_busy_bank_i,

    output logic last_read_o,  // The operation will end with this read, if it is a poll.
    output logic hastened_o,   // It does so at this edge.
    output logic settling_o,
    output ps_t  deadline_o
);

  logic settling_q;
  ps_t  settled_at_q;

  assign hastened_o = last_read_o && read_ends_i && in_busy_bank_i;
  assign settling_o = t_settle_i != 0 && settling_q;
  assign deadline_o = settling_o ? settled_at_q : Never;

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (!rst_ni || !ends_in_reads_i || !busy_i || t_settle_i != 0) last_read_o <= 1'b0;
      else if (read_starts_i) last_read_o <= may_end_i;

      if (!rst_ni || halt_i) begin
        settling_q <= 1'b0;
      end else if (ends_i) begin
        settling_q   <= 1'b1;
        settled_at_q <= now_i + t_settle_i;
      end else if (now_i >= settled_at_q) begin
        settling_q <= 1'b0;
      end
    end
  end

endmodule
