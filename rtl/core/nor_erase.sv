// The Embedded Erase algorithm: which sectors are selected, the time-out window, suspend and
// resume. nor_erase_sweep changes the cells.
module nor_erase
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
#(
    parameter int Sectors = 2
) (
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,
    input ps_t  now_i,

    // The part
    input features_t  features_i,
    input geometry_t  geometry_i,
    input times_t     times_i,
    input logic       max_durations_i,
    input settings_t  settings_i,
    input logic [9:0] luck_i,

    input logic                       hurry_i,
    input logic                       stick_i,  // stick_sector_i will not erase from now on.
    input logic [$clog2(Sectors)-1:0] stick_sector_i,

    // The write
    input logic                       writing_i,
    input command_e                   command_i,
    input logic [$clog2(Sectors)-1:0] sector_i,
    input logic [31:0]                sector_bytes_i,
    input banks_t                     bank_i,
    input logic [Sectors-1:0]         locked_i,

    input logic swept_i,

    // The operation
    output activity_e          activity_o,
    output logic               chip_o,
    output logic               empty_o,     // Every sector that it asked for is protected.
    output logic               ends_o,      // At this edge.
    output logic               may_end_o,   // It has succeeded, but for the time.
    output logic [Sectors-1:0] selected_o,
    output logic [Sectors-1:0] stuck_o,
    output banks_t             banks_o,
    output ps_t                duration_o,  // From the end of the window.
    output ps_t                ends_at_o,   // The end of the window, or of the erase.
    output ps_t                deadline_o
);

  localparam logic [Sectors-1:0] AllSectors = {Sectors{1'b1}};

  logic [9:0] count, count_q;
  logic [31:0] bytes, bytes_q;
  logic doomed, doomed_q;  // A stuck sector is selected.
  ps_t suspend_at_q;
  ps_t left_q;  // The time that a suspended erase still needs.
  logic erasing, window_held, unused_description;

  assign unused_description = ^{geometry_i, times_i, features_i};
  assign erasing = activity_o == ActivityErase || activity_o == ActivitySuspending;
  assign window_held = features_i[HasWriteHoldsWindow] && writing_i;
  assign empty_o = count_q == 0;
  assign ends_o = erasing && now_i >= ends_at_o && swept_i;
  assign may_end_o = activity_o == ActivityErase && swept_i && !doomed_q && !empty_o;

  always @* begin
    case (activity_o)
      ActivityEraseWindow: deadline_o = window_held ? Never : ends_at_o;
      ActivityErase:       deadline_o = ends_at_o;
      ActivitySuspending:  deadline_o = earlier(suspend_at_q, ends_at_o);
      default:             deadline_o = Never;
    endcase
  end

  // ---------------------------------------------------------------------------------------------
  // What is selected after this edge, and how long that takes

  logic selecting, adds;
  logic [127:0] each, per_word;
  ps_t words, typical, maximum, drawn, duration;

  assign selecting = activity_o == ActivityEraseWindow
      || command_i == CommandSectorErase || command_i == CommandChipErase;

  always @* begin
    {count, bytes, doomed, adds} = '0;
    each     = '0;
    per_word = '0;
    words    = '0;
    typical  = '0;
    maximum  = '0;
    if (selecting) begin
      if (activity_o == ActivityEraseWindow) {count, bytes, doomed} = {count_q, bytes_q, doomed_q};
      if (command_i == CommandChipErase) begin
        if (!(&(locked_i | AllSectors << geometry_i.sectors))) begin
          count  = 10'(geometry_i.sectors);
          bytes  = geometry_i.bytes;
          doomed = |(stuck_o & ~locked_i);
        end
        {typical, maximum} = times_i.chip_erase;
      end else begin
        adds = command_i == CommandSectorErase && !locked_i[sector_i]
            && !(activity_o == ActivityEraseWindow && selected_o[sector_i]);
        if (adds) begin
          count  = count + 1'b1;
          bytes  = bytes + sector_bytes_i;
          doomed = doomed || stuck_o[sector_i];
        end
        each    = times_i.sector_erase;
        typical = count * each[127:64];
        maximum = count * each[63:0];
      end
      if (settings_i.preprograms && !features_i[HasSkipsPreprogram]) begin
        per_word = times_i.program_wide;
        words    = ps_t'(bytes) >> (geometry_i.word_bytes >> 1);
        typical  = typical + words * per_word[127:64];
        maximum  = maximum + words * per_word[63:0];
      end
    end
  end

  nor_duration u_duration (
      .settings_i, .luck_i, .asked_i(selecting), .typical_i(typical), .maximum_i(maximum),
      .slowest_i(max_durations_i || doomed), .duration_o(drawn)
  );

  // A refused erase counts its polling from the command.
  assign duration = count != 0 ? drawn
      : times_i.refused_erase - (activity_o == ActivityEraseWindow ? times_i.erase_window : '0);

  // ---------------------------------------------------------------------------------------------

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (selecting) begin
        count_q    <= count;
        bytes_q    <= bytes;
        doomed_q   <= doomed;
        duration_o <= duration;
      end

      if (!rst_ni || halt_i) begin
        activity_o <= ActivityIdle;
        chip_o     <= 1'b0;
      end else begin
        case (activity_o)
          ActivityIdle: begin
            if (selecting) begin
              activity_o <= ActivityErase;
              ends_at_o  <= now_i + duration;
              chip_o     <= command_i == CommandChipErase;
            end
            if (command_i == CommandChipErase) begin
              banks_o    <= '1;
              selected_o <= ~locked_i;
            end else if (command_i == CommandSectorErase) begin
              banks_o              <= bank_i;
              selected_o           <= '0;
              selected_o[sector_i] <= adds;
              if (features_i[HasMultiSectorErase]) begin
                activity_o <= ActivityEraseWindow;
                ends_at_o  <= now_i + times_i.erase_window;
              end
            end
          end

          ActivityEraseWindow: begin
            if (command_i == CommandSectorErase) begin
              ends_at_o <= now_i + times_i.erase_window;
              banks_o   <= banks_o | bank_i;
              if (adds) selected_o[sector_i] <= 1'b1;
            end else if (command_i == CommandSuspend) begin
              activity_o <= ActivitySuspended;
              left_q     <= duration;
            end else if (command_i == CommandAbort) begin
              activity_o <= ActivityIdle;
            end else if (now_i >= deadline_o || hurry_i) begin
              activity_o <= ActivityErase;
              ends_at_o  <= now_i + duration;
            end
          end

          ActivityErase, ActivitySuspending: begin
            if (ends_o) begin
              if (doomed_q && features_i[HasDq5]) activity_o <= ActivityEraseFailed;
              else activity_o <= ActivityIdle;
            end else if (activity_o == ActivitySuspending && (now_i >= suspend_at_q || hurry_i)) begin
              activity_o <= ActivitySuspended;
              left_q     <= later(ends_at_o, now_i) - now_i;
            end else if (command_i == CommandSuspend) begin
              activity_o   <= ActivitySuspending;
              suspend_at_q <= now_i + times_i.suspend;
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
  end

endmodule
