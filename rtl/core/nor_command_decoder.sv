// From a write to a command: what it is taken as, where it lands, and why it may not. It also keeps
// the modes that commands leave behind.
module nor_command_decoder
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,

    // The part
    input features_t  features_i,
    input logic [2:0] word_bytes_i,
    input unlock_t    unlock_i,
    input logic       adverse_i,

    // The write
    input logic   counts_i,
    input write_t write_i,
    input banks_t bank_i,
    input logic   in_erase_bank_i,
    input logic   in_erase_sector_i,
    input logic   locked_i,
    input logic   write_protected_i,
    input logic   lifted_under_lock_i,      // A high voltage lifts its PPB, under the PPB lock.
    input logic   any_lifted_under_lock_i,

    // What the part is doing
    input activity_e activity_i,
    input logic      suspended_i,
    input logic      chip_erase_i,
    input logic      may_protect_i,
    input logic      secsi_locked_i,
    input logic      password_mode_i,
    input logic      acc_vhh_i,
    input logic      vid_removed_i,
    input logic      vhh_removed_i,

    // The command
    output command_e   command_o,
    output complaint_e busy_complaint_o,
    output complaint_e sequence_complaint_o,
    output complaint_e target_complaint_o,
    output complaint_e doubt_o,
    output logic       target_secsi_o,
    output offset_t    target_offset_o,
    output logic       refused_o,

    // The modes
    output mode_e  mode_o,
    output banks_t mode_banks_o,
    output logic   bypass_entered_o,
    output logic   secsi_o,
    output word_t  config_o
);

  logic to_busy_part, bypass, in_bypass_bank, password_cycle, a11_high, leaves_bypass;
  logic programs_secsi, overrules_lock, unused_pins;
  banks_t bypass_banks;
  command_e busy_command, sequence_command, decoded;

  assign unused_pins = ^{write_i.reset_vid, write_i.acc_vhh, write_i.wp_n};
  assign to_busy_part = activity_i >= ActivityProgram || write_i.began_busy;
  assign bypass_entered_o = bypass_banks != 0;
  assign bypass = features_i[HasUnlockBypass] && (bypass_entered_o || acc_vhh_i);
  assign in_bypass_bank = (bypass_banks & bank_i) != 0 || acc_vhh_i;
  assign programs_secsi = decoded == CommandProgram && target_secsi_o;
  assign overrules_lock = decoded == CommandChipErase ? any_lifted_under_lock_i : lifted_under_lock_i;

  always @* begin
    if (to_busy_part) decoded = busy_command;
    else decoded = sequence_command;
  end

  nor_busy_commands u_busy_commands (
      .has_window_i(features_i[HasMultiSectorErase]), .has_suspend_i(features_i[HasEraseSuspend]),
      .write_i(counts_i && to_busy_part), .opcode_i(write_i.data[7:0]), .activity_i,
      .chip_erase_i, .in_erase_bank_i, .command_o(busy_command), .complaint_o(busy_complaint_o)
  );

  nor_sequences u_sequences (
      .clk_i, .rst_ni, .awake_i, .halt_i, .features_i, .word_bytes_i, .unlock_i,
      .write_i(counts_i && !to_busy_part), .opcode_i(write_i.data[7:0]),
      .offset_i(write_i.offset), .narrow_i(write_i.narrow), .in_bypass_bank_i(in_bypass_bank),
      .in_erase_bank_i, .in_erase_sector_i(in_erase_sector_i && !target_secsi_o),
      .mode_i(mode_o), .bypass_i(bypass), .suspended_i, .may_protect_i, .vid_removed_i,
      .overruled_i(command_o != decoded), .command_o(sequence_command),
      .complaint_o(sequence_complaint_o), .password_cycle_o(password_cycle),
      .a11_high_o(a11_high), .leaves_bypass_o(leaves_bypass)
  );

  nor_write_target u_write_target (
      .command_i(decoded), .password_cycle_i(password_cycle), .offset_i(write_i.offset),
      .locked_i, .write_protected_i, .secsi_i(secsi_o), .secsi_locked_i, .password_mode_i,
      .bypass_i(bypass), .acc_vhh_i, .secsi_o(target_secsi_o), .offset_o(target_offset_o),
      .refused_o, .complaint_o(target_complaint_o)
  );

  nor_promises u_promises (
      .features_i, .adverse_i, .command_i(decoded), .a11_high_i(a11_high),
      .leaves_bypass_i(leaves_bypass), .in_bypass_bank_i(in_bypass_bank),
      .to_secsi_i(programs_secsi), .refused_i(refused_o),
      .overrules_lock_i(overrules_lock),
      .mode_i(mode_o), .bypass_i(bypass), .secsi_i(secsi_o), .suspended_i,
      .command_o, .complaint_o(doubt_o)
  );

  nor_modes u_modes (
      .clk_i, .rst_ni, .awake_i, .halt_i, .has_secsi_i(features_i[HasSecSi]),
      .cfi_returns_i(features_i[HasCfiReturnsToAutoselect]),
      .command_i(command_o), .bank_i, .data_i(write_i.data), .vid_removed_i, .vhh_removed_i,
      .mode_o, .mode_banks_o, .bypass_banks_o(bypass_banks), .secsi_o, .config_o
  );

endmodule
