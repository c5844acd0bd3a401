// The event port: says what each write was taken as, and why the part objected to anything.
// Nothing in the part depends on it.
module nor_trace
  import nor_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic was_awake_i,  // At the last edge.
    input logic halt_i,
    input ps_t  now_i,

    // The write
    input command_e command_i,
    input offset_t  offset_i,
    input word_t    data_i,

    // Objections, the most telling first
    input logic [7:0] port_complaint_i,
    input complaint_e busy_complaint_i,
    input complaint_e protection_complaint_i,
    input complaint_e sequence_complaint_i,
    input logic       zero_to_one_i,
    input complaint_e doubt_i,
    input complaint_e target_complaint_i,
    input logic       skipped_i,               // A chip erase is passing a protected sector.
    input offset_t    skipped_offset_i,
    input logic       vid_moved_i,
    input logic       vhh_moved_i,

    // What is under way
    input logic      program_stores_i,
    input ps_t       program_deadline_i,
    input activity_e erase_activity_i,
    input ps_t       erase_ends_at_i,
    input ps_t       pulse_deadline_i,

    // The part
    input activity_e activity_i,
    input mode_e     mode_i,
    input logic      bypass_i,
    input logic      secsi_i,
    input answer_e   answer_i,

    output trace_t trace_o,
    output word_t  data_o,
    output ps_t    remaining_o
);

  command_e command_q;
  logic [7:0] complaint_q;
  offset_t offset_q;
  logic [7:0] mode;
  trace_t latest;  // As the command engine last left it.
  logic erasing, erase_unfinished, unfinished;

  assign erasing = erase_activity_i == ActivityEraseWindow || erase_activity_i == ActivityErase
      || erase_activity_i == ActivitySuspending;
  assign erase_unfinished = erasing || erase_activity_i == ActivitySuspended;
  assign unfinished = erase_unfinished || program_deadline_i != Never;

  always @* begin
    mode = mode_i;
    if (mode_i == ModeArray && secsi_i) mode = ModeSecSi;
    else if (mode_i == ModeArray && bypass_i) mode = ModeBypass;
    latest = {offset_q, AnswerNone, mode, activity_i, complaint_q, command_q};
  end

  always @* begin
    trace_o        = latest;
    trace_o.answer = answer_i;
    if (!was_awake_i) {trace_o.complaint, trace_o.command} = '0;
  end

  always_ff @(posedge clk_i) begin
    if (awake_i && rst_ni) begin
      command_q   <= command_i;
      complaint_q <= ComplaintNone;
      offset_q    <= offset_i;
      data_o      <= data_i;

      if (halt_i && (program_stores_i || erase_unfinished)) complaint_q <= ComplaintInterrupted;
      else if (port_complaint_i != ComplaintNone) complaint_q <= port_complaint_i;
      else if (busy_complaint_i != ComplaintNone) complaint_q <= busy_complaint_i;
      else if (protection_complaint_i != ComplaintNone) complaint_q <= protection_complaint_i;
      else if (sequence_complaint_i != ComplaintNone) complaint_q <= sequence_complaint_i;
      else if (zero_to_one_i) complaint_q <= ComplaintZeroToOne;
      else if (doubt_i != ComplaintNone) complaint_q <= doubt_i;
      else if (target_complaint_i != ComplaintNone) complaint_q <= target_complaint_i;
      else if (skipped_i) begin
        complaint_q <= ComplaintProtected;
        offset_q    <= skipped_offset_i;
      end else if (unfinished && !halt_i && (vid_moved_i || vhh_moved_i)) begin
        if (vid_moved_i) complaint_q <= ComplaintVidMoved;
        else complaint_q <= ComplaintVhhMoved;
        offset_q <= '0;
        data_o   <= '0;
      end

      if (program_deadline_i != Never) remaining_o <= later(program_deadline_i, now_i) - now_i;
      else if (erasing) remaining_o <= later(erase_ends_at_i, now_i) - now_i;
      else if (pulse_deadline_i != Never) remaining_o <= later(pulse_deadline_i, now_i) - now_i;
      else remaining_o <= '0;
    end else if (!rst_ni) begin
      command_q   <= CommandNone;
      complaint_q <= ComplaintNone;
      offset_q    <= '0;
      data_o      <= '0;
      remaining_o <= '0;
    end
  end

endmodule
