// The Embedded Erase algorithm: which sectors are selected, the time-out window, suspend and
// resume. nor_erase_sweep changes the cells.
module nor_erase
  import nor_pkg::*;
#(
    parameter int  Sectors         = 1,
    parameter ps_t TWindow         = 0,
    parameter ps_t TSectorTypical  = 0,
    parameter ps_t TSectorMax      = 0,
    parameter ps_t TChipTypical    = 0,
    parameter ps_t TSuspend        = 0,
    parameter bit  WriteHoldsWindow = 0  // A write that starts within the window keeps it open.
) (
    input logic clk_i,
    input logic rst_ni,
    input logic halt_i,
    input ps_t  now_i,

    input logic max_durations_i,
    input word_t speedup_i,
    input logic hurry_i,
    input logic stick_i,  // The sector stick_sector_i will not erase from now on.
    input logic [$clog2(Sectors)-1:0] stick_sector_i,

    // The write
    input logic                       writing_i,
    input command_e                   command_i,
    input logic [$clog2(Sectors)-1:0] sector_i,
    input banks_t                     bank_i,
    input logic [Sectors-1:0]         locked_i,

    input logic swept_i,

    // The operation
    output activity_e          activity_o,
    output logic               chip_o,
    output logic               empty_o,     // Every sector that it asked for is protected.
    output logic [Sectors-1:0] selected_o,
    output logic [Sectors-1:0] stuck_o,
    output banks_t             banks_o,
    output ps_t                ends_at_o,   // The end of the window, or of the erase.
    output ps_t                deadline_o
);

  localparam ps_t TProtectedPoll = 100 * Us;

  sector_t count_q;
  logic    doomed_q;  // A stuck sector is selected.
  ps_t     suspend_at_q;
  ps_t     left_q;  // The time that a suspended erase still needs.
  logic    window_held;

  assign window_held = WriteHoldsWindow && writing_i;
  assign empty_o = count_q == 0;

  // The time from the end of the window. A refused erase counts its polling from the command.
  function automatic ps_t sectors_time(input sector_t count, input logic slowest);
    if (count == 0) sectors_time = TProtectedPoll - TWindow;
    else sectors_time = shortened(ps_t'(count) * (slowest ? TSectorMax : TSectorTypical), speedup_i);
  endfunction

  always @* begin
    case (activity_o)
      ActivityEraseWindow: deadline_o = window_held ? Never : ends_at_o;
      ActivityErase:       deadline_o = ends_at_o;
      ActivitySuspending:  deadline_o = earlier(suspend_at_q, ends_at_o);
      default:             deadline_o = Never;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni || halt_i) begin
      activity_o <= ActivityIdle;
      chip_o     <= 1'b0;
    end else begin
      case (activity_o)
        ActivityIdle: begin
          if (command_i == CommandSectorErase) begin
            activity_o           <= ActivityEraseWindow;
            ends_at_o            <= now_i + TWindow;
            chip_o               <= 1'b0;
            banks_o              <= bank_i;
            selected_o           <= '0;
            selected_o[sector_i] <= !locked_i[sector_i];
            count_q              <= sector_t'(!locked_i[sector_i]);
            doomed_q             <= stuck_o[sector_i] && !locked_i[sector_i];
          end else if (command_i == CommandChipErase) begin
            activity_o <= ActivityErase;
            chip_o     <= 1'b1;
            banks_o    <= '1;
            selected_o <= ~locked_i;
            count_q    <= &locked_i ? '0 : sector_t'(Sectors);
            doomed_q   <= |(stuck_o & ~locked_i);
            if (&locked_i) ends_at_o <= now_i + TProtectedPoll;
            else if (max_durations_i || |(stuck_o & ~locked_i)) begin
              ends_at_o <= now_i + sectors_time(sector_t'(Sectors), 1'b1);
            end else ends_at_o <= now_i + shortened(TChipTypical, speedup_i);
          end
        end

        ActivityEraseWindow: begin
          if (command_i == CommandSectorErase) begin
            ends_at_o <= now_i + TWindow;
            banks_o   <= banks_o | bank_i;
            if (!locked_i[sector_i] && !selected_o[sector_i]) begin
              selected_o[sector_i] <= 1'b1;
              count_q              <= count_q + 1'b1;
              doomed_q             <= doomed_q || stuck_o[sector_i];
            end
          end else if (command_i == CommandSuspend) begin
            activity_o <= ActivitySuspended;
            left_q     <= sectors_time(count_q, max_durations_i || doomed_q);
          end else if (command_i == CommandAbort) begin
            activity_o <= ActivityIdle;
          end else if (now_i >= deadline_o || hurry_i) begin
            activity_o <= ActivityErase;
            ends_at_o  <= now_i + sectors_time(count_q, max_durations_i || doomed_q);
          end
        end

        ActivityErase, ActivitySuspending: begin
          if (now_i >= ends_at_o && swept_i) begin
            if (doomed_q) activity_o <= ActivityEraseFailed;
            else activity_o <= ActivityIdle;
          end else if (activity_o == ActivitySuspending && (now_i >= suspend_at_q || hurry_i)) begin
            activity_o <= ActivitySuspended;
            left_q     <= later(ends_at_o, now_i) - now_i;
          end else if (command_i == CommandSuspend) begin
            activity_o   <= ActivitySuspending;
            suspend_at_q <= now_i + TSuspend;
          end else if (hurry_i) begin
            ends_at_o <= now_i;
          end
        end

        ActivitySuspended: begin
          if (command_i == CommandResume) begin
            activity_o <= ActivityErase;
            ends_at_o  <= now_i + left_q;
          end
        end

        default: if (command_i == CommandReset) activity_o <= ActivityIdle;
      endcase
    end

    if (!rst_ni) stuck_o <= '0;
    else if (stick_i) stuck_o[stick_sector_i] <= 1'b1;
  end

endmodule
