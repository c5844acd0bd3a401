// Walks the selected sectors of an erase, one row of the array a clock.
//
// There are two passes. The first, as the erase begins, leaves the cells half erased; the last,
// just before it ends, completes them. So RESET#, power loss and a stuck sector all leave a sector
// in between. An adverse part makes a pass at each eighth of the time instead:
//
//   Pass    0          1            2, 3     4, 5, 6                 7
//   Cells   untouched  half at 0    all 0    1/4, 1/2, 3/4 erased    erased
module nor_erase_sweep
  import nor_pkg::*;
  import nor_core_pkg::*;
#(
    parameter int RowBytes = 128
) (
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,
    input ps_t  now_i,

    // The part
    input logic [31:0] bytes_i,
    input logic [15:0] seed_i,
    input logic        adverse_i,

    // The erase
    input activity_e activity_i,
    input ps_t       duration_i,
    input ps_t       ends_at_i,

    // The sector at offset_o, while a pass is under way
    output logic        passing_o,
    output offset_t     offset_o,
    input  logic [31:0] sector_bytes_i,
    input  logic        selected_i,
    input  logic        stuck_i,

    output sweep_t sweep_o,
    input  logic   taken_i,

    output logic skipped_o,  // The first pass has come to a sector that is not selected.
    output logic done_o,
    output ps_t  deadline_o
);

  // At one row a picosecond, the largest array needs 131 ns.
  localparam ps_t Lead = 1 * Us;
  localparam logic [2:0] FirstPass = 3'd0, HalfZeroed = 3'd1, Zeroed = 3'd3, LastPass = 3'd7;

  logic [2:0] pass_q;  // The one that is under way, or is next.
  logic running, changes, erases, keeps;
  logic [31:0] next_offset;
  word_t luck, pattern;
  ps_t ahead;  // From the start of that pass to the end of the erase.

  assign running = activity_i == ActivityErase || activity_i == ActivitySuspending;
  assign next_offset = 32'(offset_o) + (changes ? RowBytes : sector_bytes_i);
  assign skipped_o = passing_o && pass_q == FirstPass && !selected_i;
  assign sweep_o = {changes, erases, keeps, offset_o, pattern};

  always @* begin
    {changes, erases, keeps, luck, pattern} = '0;
    if (passing_o && selected_i) begin
      if (pass_q == LastPass) begin
        {changes, erases, pattern} = {!stuck_i, 1'b1, 32'hFFFF_FFFF};
      end else if (!adverse_i) begin
        {changes, erases, keeps} = '1;
        pattern = scatter(offset_o, seed_i);
      end else if (pass_q != FirstPass) begin
        luck    = shuffled({seed_i, 16'h0000} ^ 32'(offset_o));
        changes = 1'b1;
        keeps   = pass_q == HalfZeroed;
        erases  = !keeps;
        pattern = keeps ? ~luck : share_of(pass_q > Zeroed ? pass_q - Zeroed : 3'd0, luck);
      end
    end
  end

  always @* begin
    deadline_o = Never;
    ahead      = '0;
    if (passing_o || (running && pass_q == FirstPass && !done_o)) begin
      deadline_o = '0;
    end else if (running && !done_o) begin
      ahead      = adverse_i ? (duration_i >> 3) * (ps_t'(8) - ps_t'(pass_q)) : Lead;
      deadline_o = later(ends_at_i, ahead) - ahead;
    end
  end

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (!rst_ni || halt_i || activity_i == ActivityIdle) begin
        pass_q    <= FirstPass;
        passing_o <= 1'b0;
        done_o    <= 1'b0;
        offset_o  <= '0;
      end else if (!passing_o) begin
        passing_o <= now_i >= deadline_o;
      end else if (taken_i || !changes) begin
        offset_o <= offset_t'(next_offset);
        if (next_offset >= bytes_i) begin
          pass_q    <= adverse_i ? pass_q + 1'b1 : LastPass;
          passing_o <= 1'b0;
          done_o    <= pass_q == LastPass;
          offset_o  <= '0;
        end
      end
    end
  end

endmodule
