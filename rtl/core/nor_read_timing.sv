// When DQ is driven, and when it is valid, for the worst part that the grade allows: it drives at
// once, keeps old data only for tOH, shows new data at the last moment, and lets go only at tDF.
module nor_read_timing
  import nor_pkg::*;
#(
    parameter logic [31:0] TAcc  = '0,  // Also tCE and tFHQV, which equal it on every part.
    parameter logic [31:0] TPacc = '0,  // 0 without page mode.
    parameter logic [31:0] TOe   = '0,
    parameter logic [31:0] TDf   = '0,
    parameter logic [31:0] TFlqz = '0,
    parameter ps_t         TOh   = 0,
    parameter ps_t         TRh   = 0
) (
    input logic       clk_i,
    input logic       rst_ni,
    input logic       halt_i,
    input ps_t        now_i,   // At this edge.
    input ps_t        then_i,  // At the last edge.
    input logic [1:0] grade_i,

    // The pins at this edge
    input logic    ce_ni,
    input logic    oe_ni,
    input logic    narrow_i,
    input offset_t offset_i,
    input logic    unknown_i,
    input logic    a9_vid_i,

    // The read, as of the last edge
    output logic    strobe_o,
    output offset_t offset_o,
    output logic    narrow_o,
    output logic    a9_vid_o,
    input  logic    recovering_i,
    input  word_t   data_i,

    output word_t dq_o,
    output logic  valid_o,
    output logic  low_on_o,
    output logic  high_on_o,
    output ps_t   deadline_o
);

  localparam int PageBytes = 16;

  logic strobe, moved, in_page, settled, holding;
  logic ce_nq, oe_nq, unknown_q, halted_q;
  ps_t valid_at_q, hold_until_q, low_until_q, high_until_q;
  word_t held_q;

  assign strobe = !ce_ni && !oe_ni && !halt_i;
  assign moved = offset_i != offset_o || unknown_i != unknown_q || a9_vid_i != a9_vid_o;
  assign in_page = TPacc != 0 && (offset_i ^ offset_o) < offset_t'(PageBytes)
      && unknown_i == unknown_q && a9_vid_i == a9_vid_o;

  assign settled = strobe_o && then_i >= valid_at_q && !unknown_q && !recovering_i;
  assign holding = TOh != 0 && then_i < hold_until_q;
  assign valid_o = settled || holding;
  assign dq_o = holding ? held_q : data_i;
  assign low_on_o = strobe_o || then_i < low_until_q;
  assign high_on_o = (strobe_o && !narrow_o) || then_i < high_until_q;

  always @* begin
    deadline_o = strobe_o ? valid_at_q : low_until_q;
    if (deadline_o <= then_i) deadline_o = Never;
    if (high_until_q > then_i && (narrow_o || !strobe_o)) begin
      deadline_o = earlier(deadline_o, high_until_q);
    end
    if (holding) deadline_o = earlier(deadline_o, hold_until_q);
  end

  logic full_access;
  ps_t t_acc, t_pacc, t_oe;
  ps_t access_time;  // The longest that starts at this edge.

  assign t_acc = by_grade(TAcc, grade_i);
  assign t_pacc = by_grade(TPacc, grade_i);
  assign t_oe = by_grade(TOe, grade_i);
  assign full_access = (moved && !in_page) || (ce_nq && !ce_ni) || (narrow_o && !narrow_i);

  always @* begin
    access_time = '0;
    if (full_access) access_time = t_acc;
    else if (moved) access_time = t_pacc;
    if (oe_nq && !oe_ni) access_time = later(access_time, t_oe);
    if (halted_q) access_time = later(access_time, TRh);
  end

  always_ff @(posedge clk_i) begin
    ce_nq     <= ce_ni;
    oe_nq     <= oe_ni;
    halted_q  <= halt_i;
    strobe_o  <= rst_ni && strobe;
    offset_o  <= offset_i;
    narrow_o  <= narrow_i;
    unknown_q <= unknown_i;
    a9_vid_o  <= a9_vid_i;

    if (!rst_ni) valid_at_q <= '0;
    else valid_at_q <= later(valid_at_q, now_i + access_time);

    if (!rst_ni || halt_i) begin
      hold_until_q <= '0;
      low_until_q  <= '0;
      high_until_q <= '0;
    end else begin
      if (TOh != 0 && settled && (moved || !strobe) && narrow_i == narrow_o) begin
        hold_until_q <= now_i + TOh;
        held_q       <= data_i;
      end
      if (strobe_o && !strobe) low_until_q <= now_i + by_grade(TDf, grade_i);
      if (strobe_o && !narrow_o) begin
        if (!strobe) high_until_q <= now_i + by_grade(TDf, grade_i);
        else if (narrow_i) high_until_q <= now_i + by_grade(TFlqz, grade_i);
      end
    end
  end

endmodule
