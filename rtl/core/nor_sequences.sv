// The command definitions tables: turns the writes to a part that is not busy into commands.
module nor_sequences
  import nor_pkg::*;
#(
    parameter bit HasBypass         = 0,
    parameter bit HasAdvanced       = 0,
    parameter bit SuspendIdentifies = 0   // Autoselect is allowed while an erase is suspended.
) (
    input logic clk_i,
    input logic rst_ni,
    input logic halt_i,

    // The write
    input logic        write_i,
    input logic [7:0]  opcode_i,
    input logic [10:0] a_i,
    input logic        a_m1_i,
    input logic        narrow_i,
    input logic        in_bypass_bank_i,
    input logic        in_erase_bank_i,
    input logic        in_erase_sector_i,

    // The part
    input mode_e mode_i,
    input logic  bypass_i,
    input logic  suspended_i,
    input logic  may_protect_i,  // 60h on its own starts in-system protection.
    input logic  vid_removed_i,

    output command_e   command_o,
    output complaint_e complaint_o,
    output logic       password_cycle_o  // The next write is the data of a password command.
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

  logic at_unlock_1, at_unlock_2, at_cfi, at_protect, at_unprotect, identifying;
  logic [6:0] bit_address;
  logic [6:0] mode_bit_address;  // The mode locking bits ignore A6.

  // In the narrow mode these are AAAh, 555h and AAh.
  assign at_unlock_1 = a_i == 11'h555 && !a_m1_i;
  assign at_unlock_2 = a_i == 11'h2AA && a_m1_i == narrow_i;
  assign at_cfi = a_i == 11'h055 && !a_m1_i;
  assign at_protect = {a_i[6], a_i[1:0]} == 3'b0_10;
  assign at_unprotect = {a_i[6], a_i[1:0]} == 3'b1_10;
  assign bit_address = a_i[6:0];
  assign mode_bit_address = {1'b0, a_i[5:0]};
  assign password_cycle_o = HasAdvanced && (state_q == PasswordData || state_q == UnlockData);
  assign identifying = mode_i == ModeAutoselect || mode_i == ModeCfi;

  always @* begin
    state_d     = state_q;
    command_o   = CommandNone;
    complaint_o = ComplaintNone;
    if (write_i) begin
      state_d = Idle;
      if (opcode_i == OpReset && state_q < ProgramData && (!bypass_i || mode_i != ModeArray)) begin
        command_o = CommandReset;
      end else begin
        case (state_q)
          Idle: begin
            if (bypass_i) begin
              if (opcode_i == OpProgram) state_d = ProgramData;
              else if (opcode_i == OpAutoselect && in_bypass_bank_i) state_d = BypassExit;
              else if (opcode_i == OpAutoselect) complaint_o = ComplaintWrongBank;
              else if (opcode_i == OpEraseSetup && HasAdvanced) begin
                if (suspended_i) complaint_o = ComplaintSuspended;
                else state_d = BypassErase;
              end else if (opcode_i == OpCfi && HasAdvanced) command_o = CommandCfi;
              else complaint_o = ComplaintInBypass;
            end else if (opcode_i == OpUnlock1 && at_unlock_1) begin
              state_d = Unlocking;
            end else if (opcode_i == OpCfi && at_cfi && HasAdvanced) begin
              command_o = CommandCfi;
            end else if (opcode_i == OpExit && mode_i == ModeAutoselect && HasAdvanced) begin
              command_o = CommandSecSiExit;
            end else if (opcode_i == OpProtect && may_protect_i) begin
              state_d   = InSystemProtect;
              command_o = CommandProtectSetup;
            end else if (opcode_i == OpSectorErase && suspended_i) begin
              if (identifying) complaint_o = ComplaintNeedsReset;
              else if (!in_erase_bank_i) complaint_o = ComplaintWrongBank;
              else command_o = CommandResume;
            end else if (opcode_i == OpSectorErase || opcode_i == OpSuspend) begin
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
              if (suspended_i && !SuspendIdentifies) complaint_o = ComplaintSuspended;
              else command_o = CommandAutoselect;
            end else if (identifying) begin
              complaint_o = ComplaintNeedsReset;
            end else if (opcode_i == OpProgram) begin
              state_d = ProgramData;
            end else if (opcode_i == OpEraseSetup) begin
              if (suspended_i) complaint_o = ComplaintSuspended;
              else state_d = EraseSetup;
            end else if (opcode_i == OpBypass && HasBypass) begin
              command_o = CommandBypassEnter;
            end else if (HasAdvanced) begin
              case (opcode_i)
                OpSecSiEnter:       command_o = CommandSecSiEnter;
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
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni || halt_i || (vid_removed_i && state_d == InSystemProtect)) state_q <= Idle;
    else state_q <= state_d;
  end

endmodule
