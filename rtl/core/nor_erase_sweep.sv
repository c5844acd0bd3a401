// Walks the selected sectors of an erase, one row of the array a clock.
//
// There are two passes. The first, as the erase begins, leaves the cells half erased; the second,
// just before it ends, completes them. So RESET#, power loss and a stuck sector all leave a sector
// in between.
module nor_erase_sweep
  import nor_pkg::*;
#(
    parameter int Bytes    = 0,
    parameter int RowBytes = 0
) (
    input logic clk_i,
    input logic rst_ni,
    input logic halt_i,
    input ps_t  now_i,

    input activity_e activity_i,
    input ps_t       ends_at_i,

    // The sector at offset_o
    input sector_t sector_i,
    input logic    selected_i,
    input logic    stuck_i,

    output offset_t offset_o,
    output logic    erase_row_o,
    output logic    halfway_o,
    output logic    skipped_o,    // The first pass has come to a sector that is not selected.
    output logic    done_o,
    output ps_t     deadline_o
);

  // At one row a picosecond, the largest array needs 131 ns.
  localparam ps_t Lead = 1 * Us;
  localparam int SmallestSector = 8 * 1024;

  typedef enum logic [2:0] {
    Waiting,
    FirstPass,
    Between,
    SecondPass,
    Done
  } state_e;

  state_e state_q;
  sector_t previous_sector_q;
  logic running, passing;
  int next_offset;

  assign running = activity_i == ActivityErase || activity_i == ActivitySuspending;
  assign passing = state_q == FirstPass || state_q == SecondPass;
  assign next_offset = int'(offset_o) + (selected_i ? RowBytes : SmallestSector);
  assign halfway_o = state_q == FirstPass;
  assign erase_row_o = passing && selected_i && (halfway_o || !stuck_i);
  assign skipped_o = halfway_o && !selected_i && sector_i != previous_sector_q;
  assign done_o = state_q == Done;

  always @* begin
    deadline_o = Never;
    if (passing || (running && state_q == Waiting)) deadline_o = '0;
    else if (running && state_q == Between) deadline_o = later(ends_at_i, Lead) - Lead;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni || halt_i || activity_i == ActivityIdle) begin
      state_q           <= Waiting;
      offset_o          <= '0;
      previous_sector_q <= '1;
    end else if (passing) begin
      previous_sector_q <= sector_i;
      offset_o          <= offset_t'(next_offset % Bytes);
      if (next_offset == Bytes && halfway_o) state_q <= Between;
      else if (next_offset == Bytes) state_q <= Done;
    end else if (now_i >= deadline_o) begin
      if (state_q == Waiting) state_q <= FirstPass;
      else state_q <= SecondPass;
    end
  end

endmodule
