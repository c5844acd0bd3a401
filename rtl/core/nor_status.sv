// The write operation status table, and the two toggle bits.
//
// Bits that a table leaves undefined read as the noise, and a bit that does not toggle holds its
// value. The last read of an operation on an adverse part shows DQ7 true before the other lines
// are, or else DQ5 high.
module nor_status
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,

    input features_t features_i,
    input word_t     noise_i,
    input activity_e activity_i,
    input logic      write_i,

    // The read
    input logic      strobe_i,
    input standing_t standing_i,
    input logic      register_i,  // It is of an ID or another register.
    input logic      secsi_i,     // It is of the SecSi sector, which no erase reaches.

    output answer_e answer_o,  // AnswerArray if the read is not of status.
    output word_t   status_o
);

  logic dq7, dq6, dq5, dq3, dq2;
  logic dq6_q, dq2_q;  // As the last strobe left them.
  logic dq6_toggles, dq2_toggles;
  logic dq6_read_q, dq2_read_q;  // The bit has been read as toggling in this strobe.
  logic early, suspended, unused_inputs;

  assign early = features_i[HasEarlyStatus];
  assign suspended = standing_i.suspended;
  assign unused_inputs = ^{features_i, standing_i};

  always @* begin
    answer_o = AnswerNone;
    {status_o, dq7, dq6, dq5, dq3, dq2, dq6_toggles, dq2_toggles} = '0;
    if (strobe_i) begin
      if (standing_i.in_busy_bank) begin
        if (standing_i.dq7_valid) answer_o = AnswerStatus;
        else answer_o = AnswerStatusElsewhere;
        dq6_toggles = 1'b1;
        dq5         = activity_i == ActivityProgramFailed || activity_i == ActivityEraseFailed;
        dq2         = dq2_q;
        case (activity_i)
          ActivityProgram, ActivityPasswordCheck, ActivityProgramFailed: begin
            dq7 = !standing_i.program_dq7;
            dq3 = noise_i[3];
            if (early) begin
              dq3         = suspended;
              dq2_toggles = suspended && standing_i.in_erase_sector && !dq5;
              dq2         = !(suspended && dq5);
            end else if (suspended) begin
              dq2 = noise_i[2];
            end
          end
          default: begin
            dq3 = activity_i != ActivityEraseWindow;
            if (early && dq5) dq2 = 1'b0;
            else dq2_toggles = standing_i.in_erase_sector;
          end
        endcase
        if (!standing_i.dq7_valid) dq7 = dq7 ^ noise_i[7];
        if (standing_i.is_last && noise_i[5] && features_i[HasDq5]) dq5 = 1'b1;
        else if (standing_i.is_last) dq7 = !dq7;
      end else if (register_i) begin
        answer_o = AnswerRegister;
      end else if (suspended && standing_i.in_erase_sector && !secsi_i) begin
        answer_o    = AnswerSuspendedStatus;
        dq7         = 1'b1;
        dq6         = dq6_q || early;
        dq3         = early || noise_i[3];
        dq2_toggles = 1'b1;
      end else begin
        answer_o = AnswerArray;
      end

      if (answer_o >= AnswerStatus) begin
        status_o    = noise_i;
        status_o[7] = dq7;
        status_o[6] = dq6_toggles ? !dq6_q : dq6;
        if (features_i[HasDq5]) status_o[5] = dq5;
        if (features_i[HasDq3]) status_o[3] = dq3;
        if (features_i[HasDq2]) status_o[2] = dq2_toggles ? !dq2_q : dq2;
      end
    end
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
      if (features_i[HasToggleStartsHigh] && write_i && activity_i < ActivityProgram) dq6_q <= 1'b0;
    end
  end

endmodule
