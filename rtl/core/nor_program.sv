// The Embedded Program algorithm, which also times the password check.
//
// A program touches its word twice: it leaves it half done at the start, and completes it at the
// end. So RESET# and power loss need do nothing to leave it in between. An adverse part instead
// stores nothing until it ends or is stopped, and then as much as it has got done.
module nor_program
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,
    input ps_t  now_i,

    // The part
    input logic        has_dq5_i,
    input logic [2:0]  word_bytes_i,
    input times_t      times_i,
    input logic [15:0] seed_i,
    input logic        max_durations_i,
    input logic        hide_zero_to_one_i,
    input settings_t   settings_i,
    input word_t       luck_i,

    input logic    hurry_i,
    input logic    stick_i,  // The word at stick_offset_i will not program from now on.
    input offset_t stick_offset_i,

    // The write
    input command_e command_i,
    input logic     refused_i,     // The word is protected, or no password is being asked for.
    input offset_t  offset_i,      // In the SecSi sector, if secsi_i.
    input logic     secsi_i,
    input banks_t   bank_i,
    input word_t    data_i,
    input logic     narrow_i,
    input word_t    old_word_i,
    input logic     accelerated_i,

    output logic   zero_to_one_o,
    output logic   matches_o,      // The write's lanes equal the old word's.
    output store_t store_o,

    // The operation
    output logic    running_o,
    output logic    checking_o,  // It is a password check.
    output logic    failed_o,
    output logic    stores_o,    // It changes the array.
    output logic    ends_o,      // At this edge.
    output logic    may_end_o,   // It is going to succeed, and is in its last eighth.
    output offset_t offset_o,
    output banks_t  banks_o,
    output logic    dq7_o,
    output ps_t     deadline_o
);

  localparam ps_t TPasswordCheck = 2 * Us;
  localparam int StuckWords = 4;

  logic programs, checks, stuck, fails, stores, doomed_q, secsi_q, unused_times;
  logic [127:0] times;
  word_t lanes, new_word, old_q, result_q;
  ps_t duration, duration_q, ends_at_q;

  // Each entry is a word's offset, below a bit that marks the entry as in use.
  logic [25*StuckWords-1:0] stuck_q;

  function automatic logic is_listed(input logic [25*StuckWords-1:0] list, input offset_t offset);
    is_listed = 1'b0;
    for (int i = 0; i < StuckWords; i++) is_listed |= list[25*i+:25] == {1'b1, offset};
  endfunction

  // How many quarters of its cells a program has done, with `left` of its time to go. They rise
  // from none to all over that time, and the luck puts some words ahead of that or behind it.
  function automatic logic [2:0] quarters_done(input ps_t whole, input ps_t left,
                                               input logic [3:0] luck);
    int quarters;
    case (luck)
      4'd0:                quarters = -4;
      4'd1, 4'd2:          quarters = -1;
      4'd11, 4'd12, 4'd13: quarters = 1;
      4'd14:               quarters = 2;
      4'd15:               quarters = 4;
      default:             quarters = 0;
    endcase
    for (int eighths = 1; eighths < 8; eighths += 2) begin
      if (left < (whole >> 3) * ps_t'(eighths)) quarters++;
    end
    quarters_done = quarters < 0 ? 3'd0 : quarters > 4 ? 3'd4 : 3'(quarters);
  endfunction

  assign unused_times = ^times_i;
  assign programs = command_i == CommandProgram || command_i == CommandPasswordProgram;
  assign checks = command_i == CommandPasswordUnlock;
  assign ends_o = running_o && (now_i >= ends_at_q || hurry_i);
  assign may_end_o = running_o && stores_o && !doomed_q && now_i + (duration_q >> 3) >= ends_at_q;
  assign deadline_o = running_o ? ends_at_q : Never;

  offset_t start;

  always @* begin
    {lanes, new_word, start, matches_o, zero_to_one_o, stuck, fails, stores} = '0;
    times = '0;
    if (programs || checks) begin
      start = start_of(offset_i, word_bytes_i);
      lanes = narrow_i ? lanes_of(word_bytes_i >> 1) : lanes_of(word_bytes_i);
      new_word = data_i & lanes;
      if (start != offset_i) begin
        lanes    = lanes << {word_bytes_i, 2'b00};
        new_word = new_word << {word_bytes_i, 2'b00};
      end
      new_word  = new_word | old_word_i & ~lanes;
      matches_o = new_word == old_word_i;
      if (programs && !refused_i) begin
        stuck         = !secsi_i && is_listed(stuck_q, start);
        zero_to_one_o = (new_word & ~old_word_i) != 0;
        fails         = stuck || (zero_to_one_o && has_dq5_i && !hide_zero_to_one_i);
        stores        = !stuck;
        if (accelerated_i) times = narrow_i ? times_i.accelerated_narrow : times_i.accelerated_wide;
        else times = narrow_i ? times_i.program_narrow : times_i.program_wide;
      end
    end
  end

  nor_duration u_duration (
      .settings_i, .luck_i(luck_i[9:0]), .asked_i(programs), .typical_i(times[127:64]),
      .maximum_i(times[63:0]), .slowest_i(fails || max_durations_i), .duration_o(duration)
  );

  logic [2:0] quarters;
  word_t done;  // The cells that have changed.

  always @* begin
    {store_o, quarters, done} = '0;
    if (stores) begin
      done    = scatter(offset_i, seed_i);
      store_o = {!settings_i.adverse, secsi_i, offset_i, old_word_i & (new_word | ~done)};
    end else if (running_o && stores_o) begin
      if (halt_i && settings_i.adverse) begin
        quarters = quarters_done(duration_q, ends_o ? '0 : ends_at_q - now_i, luck_i[31:28]);
        done     = share_of(quarters, luck_i);
        store_o  = {1'b1, secsi_q, offset_o, old_q & (result_q | ~done)};
      end else if (ends_o && !halt_i) begin
        store_o = {1'b1, secsi_q, offset_o, result_q};
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (!rst_ni || halt_i) begin
        running_o <= 1'b0;
        failed_o  <= 1'b0;
      end else if (programs || (checks && !refused_i)) begin
        running_o  <= 1'b1;
        checking_o <= checks;
        doomed_q   <= fails;
        stores_o   <= stores;
        secsi_q    <= secsi_i;
        offset_o   <= offset_i;
        old_q      <= old_word_i;
        result_q   <= old_word_i & new_word;
        duration_q <= duration;
        dq7_o      <= data_i[7];
        // Password commands rule out reading another bank meanwhile.
        banks_o    <= command_i == CommandProgram ? bank_i : 4'b1111;
        if (checks) ends_at_q <= now_i + TPasswordCheck;
        else if (refused_i) ends_at_q <= now_i + times_i.refused_program;
        else ends_at_q <= now_i + duration;
      end else if (ends_o) begin
        running_o <= 1'b0;
        failed_o  <= doomed_q && has_dq5_i;
      end else if (command_i == CommandReset) begin
        failed_o <= 1'b0;
      end

      if (!rst_ni) stuck_q <= '0;
      else if (stick_i) begin
        stuck_q <= {stuck_q[25*(StuckWords-1)-1:0], 1'b1, start_of(stick_offset_i, word_bytes_i)};
      end
    end
  end

endmodule
