// The Embedded Program algorithm, which also times the password check.
//
// A program touches its word twice: it leaves it half done at the start, and completes it at the
// end. So RESET# and power loss need do nothing to leave it in between.
module nor_program
  import nor_pkg::*;
#(
    parameter int  WordBytes      = 1,
    parameter ps_t TProtectedPoll = 0,

    // {typical, maximum}
    parameter logic [127:0] TWide      = '0,
    parameter logic [127:0] TNarrow    = '0,
    parameter logic [127:0] TAccWide   = '0,
    parameter logic [127:0] TAccNarrow = '0
) (
    input logic clk_i,
    input logic rst_ni,
    input logic halt_i,
    input ps_t  now_i,

    input logic [15:0] seed_i,
    input logic        max_durations_i,
    input word_t       speedup_i,
    input logic        hide_zero_to_one_i,
    input logic        hurry_i,
    input logic        stick_i,  // The word at stick_offset_i will not program from now on.
    input offset_t     stick_offset_i,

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

    output logic  zero_to_one_o,
    output word_t new_word_o,     // The old word with the write's lanes replaced.

    // The array's write port
    output logic    store_o,
    output logic    store_secsi_o,
    output offset_t store_offset_o,
    output word_t   store_word_o,

    // The operation
    output logic    running_o,
    output logic    checking_o,  // It is a password check.
    output logic    failed_o,
    output logic    stores_o,    // It changes the array.
    output offset_t offset_o,
    output banks_t  banks_o,
    output logic    dq7_o,
    output ps_t     deadline_o
);

  localparam ps_t TPasswordCheck = 2 * Us;
  localparam int StuckWords = 4;
  localparam int HalfBits = 4 * WordBytes;
  localparam word_t Lanes = 32'hFFFF_FFFF >> (32 - 8 * WordBytes);
  localparam word_t LowLanes = Lanes >> HalfBits;
  localparam offset_t InWord = offset_t'(WordBytes - 1);

  logic programs, checks, high_half, stuck, fails, stores, slowest, ends;
  logic doomed_q, secsi_q;
  word_t result_q;
  ps_t ends_at_q;

  // Each entry is a word's offset, below a bit that marks the entry as in use.
  logic [25*StuckWords-1:0] stuck_q;

  function automatic logic is_listed(input logic [25*StuckWords-1:0] list, input offset_t offset);
    is_listed = 1'b0;
    for (int i = 0; i < StuckWords; i++) is_listed |= 25'(list >> 25 * i) == {1'b1, offset};
  endfunction

  function automatic ps_t choose(input logic [127:0] times, input logic maximum);
    choose = maximum ? times[63:0] : times[127:64];
    choose = shortened(choose, speedup_i);
  endfunction

  assign programs = command_i == CommandProgram || command_i == CommandPasswordProgram;
  assign checks = command_i == CommandPasswordUnlock;
  assign slowest = fails || max_durations_i;
  assign high_half = (offset_i & InWord) != 0;
  assign ends = running_o && (now_i >= ends_at_q || hurry_i);
  assign deadline_o = running_o ? ends_at_q : Never;

  always @* begin
    new_word_o     = old_word_i;
    zero_to_one_o  = 1'b0;
    stuck          = 1'b0;
    fails          = 1'b0;
    stores         = 1'b0;
    store_o        = ends && stores_o && !halt_i;
    store_secsi_o  = secsi_q;
    store_offset_o = offset_o;
    store_word_o   = result_q;
    if (programs || checks) begin
      if (!narrow_i) new_word_o = data_i & Lanes;
      else if (high_half) new_word_o = old_word_i & LowLanes | (data_i & LowLanes) << HalfBits;
      else new_word_o = old_word_i & ~LowLanes | data_i & LowLanes;
    end
    if (programs && !refused_i) begin
      stuck          = !secsi_i && is_listed(stuck_q, offset_i & ~InWord);
      zero_to_one_o  = (new_word_o & ~old_word_i) != 0;
      fails          = stuck || (zero_to_one_o && !hide_zero_to_one_i);
      stores         = !stuck;
      store_o        = stores;
      store_secsi_o  = secsi_i;
      store_offset_o = offset_i;
      store_word_o   = old_word_i & (new_word_o | ~scatter(offset_i, seed_i));
    end
  end

  always_ff @(posedge clk_i) begin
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
      result_q   <= old_word_i & new_word_o;
      dq7_o      <= data_i[7];
      // Password commands rule out reading another bank meanwhile.
      banks_o    <= command_i == CommandProgram ? bank_i : 4'b1111;
      if (checks) ends_at_q <= now_i + TPasswordCheck;
      else if (refused_i) ends_at_q <= now_i + TProtectedPoll;
      else if (accelerated_i && narrow_i) ends_at_q <= now_i + choose(TAccNarrow, slowest);
      else if (accelerated_i) ends_at_q <= now_i + choose(TAccWide, slowest);
      else if (narrow_i) ends_at_q <= now_i + choose(TNarrow, slowest);
      else ends_at_q <= now_i + choose(TWide, slowest);
    end else if (ends) begin
      running_o <= 1'b0;
      failed_o  <= doomed_q;
    end else if (command_i == CommandReset) begin
      failed_o <= 1'b0;
    end

    if (!rst_ni) stuck_q <= '0;
    else if (stick_i) begin
      stuck_q <= {stuck_q[25*(StuckWords-1)-1:0], 1'b1, stick_offset_i & ~InWord};
    end
  end

endmodule
