// Where a program or erase command lands, and why it may not.
module nor_write_target
  import nor_pkg::*;
(
    // The write
    input command_e command_i,
    input logic     password_cycle_i,  // It is the data of a password command.
    input offset_t  offset_i,
    input logic     locked_i,
    input logic     write_protected_i,

    // The part
    input logic secsi_i,
    input logic secsi_locked_i,
    input logic password_mode_i,
    input logic bypass_i,
    input logic acc_vhh_i,

    output logic       secsi_o,
    output offset_t    offset_o,
    output logic       refused_o,
    output complaint_e complaint_o
);

  assign secsi_o  = password_cycle_i || (secsi_i && offset_i < SecSiBytes);
  assign offset_o = password_cycle_i ? offset_i % PasswordBytes : offset_i;

  always @* begin
    complaint_o = ComplaintNone;
    refused_o   = 1'b0;
    case (command_i)
      CommandProgram, CommandPasswordProgram, CommandSectorErase: begin
        if (secsi_o) begin
          if (command_i == CommandSectorErase || bypass_i) complaint_o = ComplaintSecSiUnavailable;
          else if (password_mode_i && offset_o < PasswordBytes) complaint_o = ComplaintModeLocked;
          else if (secsi_locked_i) complaint_o = ComplaintSecSiLocked;
        end else if (write_protected_i) complaint_o = ComplaintWriteProtected;
        else if (locked_i) complaint_o = ComplaintProtected;
        refused_o = complaint_o != ComplaintNone;
      end
      CommandChipErase: if (acc_vhh_i) complaint_o = ComplaintAccMisused;
      CommandPasswordUnlock: refused_o = !password_mode_i;
      default: ;
    endcase
  end

endmodule
