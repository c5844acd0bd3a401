// The command definitions tables: turns the writes to a part that is not busy into commands.
module nor_sequences
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,

    input features_t  features_i,
    input logic [2:0] word_bytes_i,
    input unlock_t    unlock_i,

    // The write
    input logic       write_i,
    input logic [7:0] opcode_i,
    input offset_t    offset_i,
    input logic       narrow_i,
    input logic       in_bypass_bank_i,
    input logic       in_erase_bank_i,
    input logic       in_erase_sector_i,

    // The part
    input mode_e mode_i,
    input logic  bypass_i,
    input logic  suspended_i,
    input logic  may_protect_i,  // 60h on its own starts in-system protection.
    input logic  vid_removed_i,
    input logic  overruled_i,    // The write is refused after all, which ends the sequence.

    output command_e   command_o,
    output complaint_e complaint_o,
    output logic       password_cycle_o,  // The next write is the data of a password command.
    output logic       a11_high_o,        // The write needed its address, and had A11 high.
    output logic       leaves_bypass_o    // It is the first cycle of Unlock Bypass Reset.
);

  typedef enum logic [3:0] {
    Idle,
    Unlocking,
    Unlocked,
    EraseSetup,
    EraseUnlocking,
    EraseUnlocked,
    BypassExit,
    BypassErase,
    InSystemProtect,
    BitSetup,
    // The next cycle is data, even if it is F0h.
    ProgramData,
    PasswordData,
    UnlockData,
    DybData,
    ConfigData
  } state_e;

  state_e state_d, state_q;

  localparam word_t CfiAddress = 'h55;

  logic advanced, identifying, unused_features;

  assign advanced = features_i[HasAdvancedProtection];
  assign identifying = mode_i == ModeAutoselect || mode_i == ModeCfi;
  assign password_cycle_o = advanced && (state_q == PasswordData || state_q == UnlockData);
  assign leaves_bypass_o = write_i && state_d == BypassExit;
  assign unused_features = ^features_i;

  word_t a;
  logic a_m1, at_unlock_1, at_unlock_2, at_cfi, at_protect, at_unprotect;
  logic [6:0] bit_address;
  logic [6:0] mode_bit_address;  // The mode locking bits ignore A6.

  // In the narrow mode, the alternating bits of an address go on into A-1.
  function automatic logic is_at(input word_t found, input logic found_m1, input logic narrow,
                                 input word_t wanted, input word_t compared);
    is_at = ((found ^ wanted) & compared) == 0 && found_m1 == (narrow && !wanted[0]);
  endfunction

  always @* begin
    state_d     = state_q;
    command_o   = CommandNone;
    complaint_o = ComplaintNone;
    {a, a_m1, at_unlock_1, at_unlock_2, at_cfi, at_protect, at_unprotect} = '0;
    {bit_address, mode_bit_address, a11_high_o} = '0;
    if (write_i) begin
      a                = word_t'(address_of(offset_i, word_bytes_i));
      a_m1             = start_of(offset_i, word_bytes_i) != offset_i;
      at_unlock_1      = is_at(a, a_m1, narrow_i, unlock_i.first, unlock_i.compared);
      at_unlock_2      = is_at(a, a_m1, narrow_i, unlock_i.second, unlock_i.compared);
      at_cfi           = is_at(a, a_m1, narrow_i, CfiAddress, unlock_i.compared);
      at_protect       = {a[6], a[1:0]} == 3'b0_10;
      at_unprotect     = {a[6], a[1:0]} == 3'b1_10;
      bit_address      = a[6:0];
      mode_bit_address = {1'b0, a[5:0]};

      state_d = Idle;
      if (opcode_i == OpReset && state_q < ProgramData && (!bypass_i || mode_i != ModeArray)) begin
        command_o = CommandReset;
      end else begin
        case (state_q)
          Idle: begin
            if (bypass_i) begin
              if (opcode_i == OpProgram) state_d = ProgramData;
              else if (opcode_i == OpAutoselect) begin
                if (in_bypass_bank_i || features_i[HasBypassErase]) state_d = BypassExit;
                else complaint_o = ComplaintWrongBank;
              end else if (!features_i[HasBypassErase]) complaint_o = ComplaintInBypass;
              else if (opcode_i == OpEraseSetup) begin
                if (suspended_i) complaint_o = ComplaintSuspended;
                else state_d = BypassErase;
              end else if (opcode_i == OpCfi && features_i[HasCfi]) command_o = CommandCfi;
              else complaint_o = ComplaintInBypass;
            end else if (opcode_i == OpUnlock1 && at_unlock_1) begin
              state_d = Unlocking;
            end else if (opcode_i == OpCfi && at_cfi && features_i[HasCfi]) begin
              command_o = CommandCfi;
            end else if (opcode_i == OpExit && mode_i == ModeAutoselect && features_i[HasSecSi]) begin
              command_o = CommandSecSiExit;
            end else if (opcode_i == OpProtect && may_protect_i) begin
              state_d   = InSystemProtect;
              command_o = CommandProtectSetup;
            end else if (opcode_i == OpSectorErase && suspended_i) begin
              if (identifying) complaint_o = ComplaintNeedsReset;
              else if (!in_erase_bank_i) complaint_o = ComplaintWrongBank;
              else command_o = CommandResume;
            end else if (features_i[HasEraseSuspend]
                && (opcode_i == OpSectorErase || opcode_i == OpSuspend)) begin
              complaint_o = ComplaintNoErase;
            end else begin
              complaint_o = ComplaintBadUnlock1;
            end
          end

          Unlocking, EraseUnlocking: begin
            if (opcode_i != OpUnlock2 || !at_unlock_2) complaint_o = ComplaintBadUnlock2;
            else if (state_q == Unlocking) state_d = Unlocked;
            else state_d = EraseUnlocked;
          end

          Unlocked: begin
            if (!at_unlock_1) begin
              complaint_o = ComplaintBadCommandAddress;
            end else if (opcode_i == OpAutoselect) begin
              if (suspended_i && !features_i[HasAutoselectInSuspend]) begin
                complaint_o = ComplaintSuspended;
              end else command_o = CommandAutoselect;
            end else if (identifying) begin
              complaint_o = ComplaintNeedsReset;
            end else if (opcode_i == OpProgram) begin
              state_d = ProgramData;
            end else if (opcode_i == OpEraseSetup) begin
              if (suspended_i) complaint_o = ComplaintSuspended;
              else state_d = EraseSetup;
            end else if (opcode_i == OpBypass && features_i[HasUnlockBypass]) begin
              command_o = CommandBypassEnter;
            end else if (opcode_i == OpSecSiEnter && features_i[HasSecSi]) begin
              command_o = CommandSecSiEnter;
            end else if (advanced) begin
              case (opcode_i)
                OpPpbLock:          command_o = CommandPpbLock;
                OpProtectionStatus: command_o = CommandProtectionStatus;
                OpPasswordVerify:   command_o = CommandPasswordVerify;
                OpConfigVerify:     command_o = CommandConfigVerify;
                OpPasswordProgram:  state_d = PasswordData;
                OpPasswordUnlock:   state_d = UnlockData;
                OpDybWrite:         state_d = DybData;
                OpConfigWrite:      state_d = ConfigData;
                OpProtect: begin
                  state_d   = BitSetup;
                  command_o = CommandProtectSetup;
                end
                default:            complaint_o = ComplaintBadCommand;
              endcase
            end else begin
              complaint_o = ComplaintBadCommand;
            end
          end

          EraseSetup: begin
            if (opcode_i == OpUnlock1 && at_unlock_1) state_d = EraseUnlocking;
            else complaint_o = ComplaintBadUnlock1;
          end

          EraseUnlocked: begin
            if (opcode_i == OpSectorErase) command_o = CommandSectorErase;
            else if (opcode_i != OpChipErase) complaint_o = ComplaintBadCommand;
            else if (!at_unlock_1) complaint_o = ComplaintBadCommandAddress;
            else command_o = CommandChipErase;
          end

          BypassExit: begin
            if (opcode_i == OpExit) command_o = CommandBypassExit;
            else complaint_o = ComplaintInBypass;
          end

          BypassErase: begin
            if (opcode_i != OpChipErase) complaint_o = ComplaintInBypass;
            else command_o = CommandChipErase;
          end

          InSystemProtect: begin
            state_d = InSystemProtect;
            if (opcode_i != OpProtect && opcode_i != OpProtectVerify) begin
              state_d     = Idle;
              complaint_o = ComplaintBadCommand;
            end else if (!at_protect && !at_unprotect) complaint_o = ComplaintBadCommandAddress;
            else if (opcode_i == OpProtectVerify) command_o = CommandProtectVerify;
            else if (at_protect) command_o = CommandProtect;
            else command_o = CommandUnprotect;
          end

          BitSetup: begin
            if (opcode_i == OpDybWrite || opcode_i == OpProtectVerify) begin
              command_o = CommandProtectVerify;
            end else if (opcode_i == OpProtect) begin
              if (bit_address == BitAllPpbs) command_o = CommandPpbErase;
              else complaint_o = ComplaintBadCommandAddress;
            end else if (opcode_i != OpBitProgram) complaint_o = ComplaintBadCommand;
            else if (bit_address == BitPpb) command_o = CommandPpbProgram;
            else if (bit_address == BitSecSi) command_o = CommandSecSiLock;
            else if (mode_bit_address == BitPasswordMode) command_o = CommandPasswordModeLock;
            else if (mode_bit_address == BitPersistentMode) command_o = CommandPersistentModeLock;
            else complaint_o = ComplaintBadCommandAddress;
            if (complaint_o == ComplaintNone && command_o != CommandProtectVerify) state_d = BitSetup;
          end

          ProgramData: begin
            if (suspended_i && in_erase_sector_i) complaint_o = ComplaintSuspendedSector;
            else command_o = CommandProgram;
          end

          PasswordData: command_o = CommandPasswordProgram;
          UnlockData:   command_o = CommandPasswordUnlock;
          DybData:      command_o = CommandDybWrite;

          ConfigData: begin
            if (suspended_i) complaint_o = ComplaintSuspended;
            else command_o = CommandConfigWrite;
          end

          default: ;
        endcase

        // A wrong cycle anywhere in a sequence returns the part to reading.
        if (complaint_o != ComplaintNone) command_o = CommandAbort;
        else if (command_o == CommandNone) command_o = CommandCycle;

        a11_high_o = a[11] && complaint_o == ComplaintNone && !bypass_i
            && ((state_q >= Unlocking && state_q <= EraseUnlocking) || state_d == Unlocking
                || command_o == CommandChipErase || command_o == CommandCfi);
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (!rst_ni || halt_i || overruled_i) state_q <= Idle;
      else if (vid_removed_i && state_d == InSystemProtect) state_q <= Idle;
      else state_q <= state_d;
    end
  end

endmodule
