// What a write means while the part is busy: almost always nothing.
module nor_busy_commands
  import nor_pkg::*;
(
    input logic has_window_i,
    input logic has_suspend_i,

    input logic       write_i,
    input logic [7:0] opcode_i,
    input activity_e  activity_i,
    input logic       chip_erase_i,
    input logic       in_erase_bank_i,

    output command_e   command_o,
    output complaint_e complaint_o
);

  always @* begin
    command_o   = CommandNone;
    complaint_o = ComplaintNone;
    if (write_i) begin
      case (activity_i)
        ActivityEraseWindow, ActivityErase: begin
          if (chip_erase_i) begin
            complaint_o = ComplaintBusy;
          end else if (opcode_i == OpSuspend && has_suspend_i) begin
            if (in_erase_bank_i) command_o = CommandSuspend;
            else complaint_o = ComplaintWrongBank;
          end else if (activity_i == ActivityErase) begin
            if (opcode_i == OpSectorErase && has_window_i) complaint_o = ComplaintWindowClosed;
            else complaint_o = ComplaintBusy;
          end else if (opcode_i == OpSectorErase) begin
            command_o = CommandSectorErase;
          end else begin
            command_o   = CommandAbort;
            complaint_o = ComplaintWindowCancelled;
          end
        end

        ActivityProgramFailed, ActivityEraseFailed: begin
          if (opcode_i == OpReset) command_o = CommandReset;
          // The unlock cycles of a three-cycle reset are no mistake.
          else if (opcode_i != OpUnlock1 && opcode_i != OpUnlock2) complaint_o = ComplaintFailed;
        end

        ActivityPasswordCheck: complaint_o = ComplaintTooSoon;

        default: complaint_o = ComplaintBusy;
      endcase
    end
  end

endmodule
