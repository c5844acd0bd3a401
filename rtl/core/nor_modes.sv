// The modes that outlast a command: what reads return, unlock bypass, the SecSi sector, and the
// configuration register.
module nor_modes
  import nor_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,

    input logic has_secsi_i,
    input logic cfi_returns_i,  // The reset command takes CFI back to autoselect, if it came from there.

    input command_e command_i,
    input banks_t   bank_i,
    input word_t    data_i,
    input logic     vid_removed_i,
    input logic     vhh_removed_i,

    output mode_e  mode_o,
    output banks_t mode_banks_o,    // The banks that answer in that mode.
    output banks_t bypass_banks_o,  // The bank that entered it.
    output logic   secsi_o,
    output word_t  config_o
);

  logic secsi_q, from_autoselect_q;

  assign secsi_o = has_secsi_i && secsi_q;

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (!rst_ni || halt_i) begin
        mode_o         <= ModeArray;
        mode_banks_o   <= '1;
        bypass_banks_o <= '0;
        secsi_q        <= 1'b0;
        config_o       <= '0;
      end else begin
        if (command_i != CommandNone && command_i != CommandCycle) begin
          mode_banks_o <= '1;
          case (command_i)
            CommandAutoselect: begin
              mode_o       <= ModeAutoselect;
              mode_banks_o <= bank_i;
            end
            CommandConfigVerify: begin
              mode_o       <= ModeConfig;
              mode_banks_o <= bank_i;
            end
            CommandCfi: begin
              mode_o <= ModeCfi;
              if (mode_o != ModeCfi) from_autoselect_q <= mode_o == ModeAutoselect;
            end
            CommandReset: begin
              if (cfi_returns_i && mode_o == ModeCfi && from_autoselect_q) mode_o <= ModeAutoselect;
              else mode_o <= ModeArray;
            end
            CommandPasswordProgram, CommandPasswordVerify: mode_o <= ModePassword;
            CommandPpbLock, CommandDybWrite, CommandProtectionStatus: mode_o <= ModeProtectionStatus;
            CommandProtectSetup, CommandProtect, CommandUnprotect, CommandProtectVerify,
            CommandSecSiLock, CommandPpbProgram, CommandPpbErase, CommandPasswordModeLock,
            CommandPersistentModeLock:
            mode_o <= ModeProtectVerify;
            default: mode_o <= ModeArray;
          endcase

          case (command_i)
            CommandBypassEnter: bypass_banks_o <= bank_i;
            CommandBypassExit:  bypass_banks_o <= '0;
            CommandSecSiEnter:  secsi_q <= 1'b1;
            CommandSecSiExit:   secsi_q <= 1'b0;
            CommandConfigWrite: config_o <= data_i;
            default:            ;
          endcase
        end
        if (vid_removed_i && mode_o == ModeProtectVerify) mode_o <= ModeArray;
        if (vhh_removed_i) bypass_banks_o <= '0;
      end
    end
  end

endmodule
