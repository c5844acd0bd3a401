// When DQ is driven, and when it is valid, for the worst part that the grade allows: it drives at
// once, keeps old data only for tOH, shows new data at the last moment, and lets go only at tDF.
module nor_read_timing
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic halt_i,
    input ps_t  now_i,   // At this edge.
    input ps_t  then_i,  // At the last edge.

    input logic   has_pages_i,
    input grade_t grade_i,

    // The pins at this edge
    input  logic    ce_ni,
    input  logic    oe_ni,
    input  logic    strobe_i,
    input  logic    narrow_i,
    input  offset_t offset_i,
    input  logic    unknown_i,
    input  logic    a9_vid_i,
    output logic    moved_o,    // The address is not that of the last edge.

    // The read, as of the last edge
    output read_t read_o,
    input  logic  recovering_i,
    input  word_t data_i,

    output word_t dq_o,
    output logic  valid_o,
    output logic  low_on_o,
    output logic  high_on_o,
    output ps_t   deadline_o
);

  localparam logic [25:0] PageBytes = 16;

  // All that selects the data.
  typedef struct packed {
    logic    unknown;
    logic    a9_vid;
    offset_t offset;
  } place_t;

  // The fall of each starts an access.
  typedef struct packed {
    logic halt;
    logic narrow;
    logic oe_n;
    logic ce_n;
  } gates_t;

  place_t place, place_q;
  gates_t gates, gates_q, fell;
  logic in_page, settled, holding, strobe_q, unused_figures;
  ps_t valid_at_q, hold_until_q, low_until_q, high_until_q;
  word_t held_q;

  assign unused_figures = ^{grade_i.t_busy, grade_i.t_ready_busy, grade_i.t_ready_idle};
  assign place = {unknown_i, a9_vid_i, offset_i};
  assign gates = {halt_i, narrow_i, oe_ni, ce_ni};
  assign fell = gates_q & ~gates;
  assign moved_o = place != place_q;
  assign in_page = has_pages_i && (place ^ place_q) < PageBytes;

  assign read_o = {strobe_q, gates_q.narrow, place_q.a9_vid, place_q.offset};
  assign valid_o = settled || holding;
  assign dq_o = holding ? held_q : data_i;

  always @* begin
    {settled, holding, low_on_o, high_on_o} = '0;
    deadline_o = Never;
    if (strobe_q) begin
      low_on_o = 1'b1;
      if (then_i < valid_at_q) deadline_o = valid_at_q;
      else settled = !place_q.unknown && !recovering_i;
    end else if (then_i < low_until_q) begin
      low_on_o   = 1'b1;
      deadline_o = low_until_q;
    end
    if (strobe_q && !gates_q.narrow) begin
      high_on_o = 1'b1;
    end else if (then_i < high_until_q) begin
      high_on_o  = 1'b1;
      deadline_o = earlier(deadline_o, high_until_q);
    end
    if (then_i < hold_until_q) begin
      holding    = 1'b1;
      deadline_o = earlier(deadline_o, hold_until_q);
    end
  end

  // When the data is due, with the access times that start at this edge.
  function automatic ps_t valid_at(input ps_t so_far);
    logic [31:0] longest;
    longest = '0;
    if (moved_o) longest = in_page ? grade_i.t_pacc : grade_i.t_acc;
    if (fell.ce_n && grade_i.t_ce > longest) longest = grade_i.t_ce;
    if (fell.oe_n && grade_i.t_oe > longest) longest = grade_i.t_oe;
    if (fell.narrow && grade_i.t_fhqv > longest) longest = grade_i.t_fhqv;
    if (fell.halt && grade_i.t_rh > longest) longest = grade_i.t_rh;
    valid_at = later(so_far, now_i + longest * Ns);
  endfunction

  always_ff @(posedge clk_i) begin
    if (!rst_ni) valid_at_q <= '0;
    else if (moved_o || fell != 0) valid_at_q <= valid_at(valid_at_q);

    if (!rst_ni || halt_i) begin
      hold_until_q <= '0;
      low_until_q  <= '0;
      high_until_q <= '0;
    end else if (strobe_q) begin
      if (moved_o || !strobe_i) begin
        if (grade_i.t_oh != 0 && settled && narrow_i == gates_q.narrow) begin
          hold_until_q <= now_i + grade_i.t_oh * Ns;
          held_q       <= data_i;
        end
      end
      if (!strobe_i) low_until_q <= now_i + grade_i.t_df * Ns;
      if (!gates_q.narrow) begin
        if (!strobe_i) high_until_q <= now_i + grade_i.t_df * Ns;
        else if (narrow_i) high_until_q <= now_i + grade_i.t_flqz * Ns;
      end
    end

    strobe_q <= rst_ni && strobe_i;
    place_q  <= place;
    gates_q  <= gates;
  end

endmodule
