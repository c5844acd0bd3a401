// Commands that the model can carry out, but that the datasheet does not promise, or promises in
// only one of two passages. Each gets a complaint, and an adverse part refuses it.
module nor_promises
  import nor_pkg::*;
  import nor_part_pkg::*;
(
    input features_t features_i,
    input logic      adverse_i,

    // The write
    input command_e command_i,
    input logic     a11_high_i,        // Its address was compared, and has A11 high.
    input logic     leaves_bypass_i,   // It is the first cycle of Unlock Bypass Reset.
    input logic     in_bypass_bank_i,
    input logic     to_secsi_i,
    input logic     refused_i,         // Protection has refused it already.
    input logic     overrules_lock_i,  // A high voltage lifts a PPB that the PPB lock holds.

    // The part
    input mode_e mode_i,
    input logic  bypass_i,
    input logic  secsi_i,
    input logic  suspended_i,

    output command_e   command_o,
    output complaint_e complaint_o
);

  logic changes_array, shows_protection, unused_features;

  assign unused_features = ^features_i;
  assign changes_array = !refused_i && (command_i == CommandProgram
      || command_i == CommandSectorErase || command_i == CommandChipErase);
  assign shows_protection = features_i[HasAdvancedProtection]
      && (mode_i == ModePassword || mode_i == ModeProtectVerify || mode_i == ModeProtectionStatus);

  always @* begin
    command_o   = command_i;
    complaint_o = ComplaintNone;
    if (command_i != CommandNone) begin
      if (features_i[HasDoubtfulA11] && a11_high_i) begin
        complaint_o = ComplaintA11High;
      end else if (shows_protection && (changes_array || command_i == CommandBypassEnter)) begin
        complaint_o = ComplaintProtectionNotLeft;
      end else if (command_i == CommandBypassEnter && suspended_i) begin
        complaint_o = ComplaintBypassInSuspend;
      end else if (changes_array && secsi_i && !to_secsi_i) begin
        complaint_o = ComplaintSecSiNotLeft;
      end else if (changes_array && overrules_lock_i && !to_secsi_i) begin
        complaint_o = ComplaintPpbLockOverruled;
      end else if (bypass_i && !in_bypass_bank_i
          && (leaves_bypass_i || (command_i == CommandProgram && !refused_i))) begin
        if (features_i[HasBypassErase]) complaint_o = ComplaintBypassOtherBank;
        else complaint_o = ComplaintOutsideBypassBank;
      end
      if (adverse_i && complaint_o != ComplaintNone) command_o = CommandAbort;
    end
  end

endmodule
