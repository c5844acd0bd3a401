// The write operation status table, and the two toggle bits.
//
// Bits that a table leaves undefined read 0, and a bit that does not toggle holds its value.
module nor_status
  import nor_pkg::*;
#(
    // The Am29F016's table, which fixes at 1 some bits that later parts hold or leave undefined.
    parameter bit EarlyTable = 0
) (
    input logic clk_i,
    input logic rst_ni,

    input activity_e activity_i,
    input logic      suspended_i,    // An erase is suspended, perhaps behind a program.
    input logic      program_dq7_i,

    // The read
    input logic strobe_i,
    input logic in_busy_bank_i,
    input logic in_erase_sector_i,
    input logic dq7_valid_i,        // Its address is one that Data# polling may use.
    input logic register_i,         // It is of an ID or another register.

    output answer_e    answer_o,  // AnswerArray if the read is not of status.
    output logic [7:0] status_o
);

  logic dq7, dq6, dq5, dq3, dq2;
  logic dq6_q, dq2_q;  // As the last strobe left them.
  logic dq6_toggles, dq2_toggles;
  logic dq6_read_q, dq2_read_q;  // The bit has been read as toggling in this strobe.

  assign status_o = {dq7, dq6, dq5, 1'b0, dq3, dq2, 2'b00};

  always @* begin
    answer_o    = AnswerArray;
    dq7         = 1'b0;
    dq6         = dq6_q;
    dq5         = activity_i == ActivityProgramFailed || activity_i == ActivityEraseFailed;
    dq3         = 1'b0;
    dq2         = dq2_q;
    dq6_toggles = 1'b0;
    dq2_toggles = 1'b0;
    if (!strobe_i) begin
      answer_o = AnswerNone;
    end else if (in_busy_bank_i) begin
      if (dq7_valid_i) answer_o = AnswerStatus;
      else answer_o = AnswerStatusElsewhere;
      dq6_toggles = 1'b1;
      case (activity_i)
        ActivityProgram, ActivityPasswordCheck, ActivityProgramFailed: begin
          dq7 = !program_dq7_i;
          if (EarlyTable) begin
            dq3         = suspended_i;
            dq2_toggles = suspended_i && in_erase_sector_i && !dq5;
            dq2         = !(suspended_i && dq5);
          end else if (suspended_i) begin
            dq2 = 1'b0;
          end
        end
        default: begin
          dq3 = activity_i != ActivityEraseWindow;
          if (EarlyTable && dq5) dq2 = 1'b0;
          else dq2_toggles = in_erase_sector_i;
        end
      endcase
    end else if (register_i) begin
      answer_o = AnswerRegister;
    end else if (suspended_i && in_erase_sector_i) begin
      answer_o    = AnswerSuspendedStatus;
      dq7         = 1'b1;
      dq6         = dq6_q || EarlyTable;
      dq5         = 1'b0;
      dq3         = EarlyTable;
      dq2_toggles = 1'b1;
    end
    if (dq6_toggles) dq6 = !dq6_q;
    if (dq2_toggles) dq2 = !dq2_q;
  end

  // The bits are stored after a strobe, so that each toggles once in it, however the address moves.
  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      dq6_q      <= 1'b0;
      dq2_q      <= 1'b0;
      dq6_read_q <= 1'b0;
      dq2_read_q <= 1'b0;
    end else if (strobe_i) begin
      dq6_read_q <= dq6_read_q || dq6_toggles;
      dq2_read_q <= dq2_read_q || dq2_toggles;
    end else begin
      dq6_q      <= dq6_q ^ dq6_read_q;
      dq2_q      <= dq2_q ^ dq2_read_q;
      dq6_read_q <= 1'b0;
      dq2_read_q <= 1'b0;
    end
  end

endmodule
