// The modes that outlast a command: what reads return, unlock bypass, the SecSi sector, and the
// configuration register.
module nor_modes
  import nor_pkg::*;
#(
    parameter bit BypassByBank = 0
) (
    input logic clk_i,
    input logic rst_ni,
    input logic halt_i,

    input command_e command_i,
    input banks_t   bank_i,
    input word_t    data_i,
    input logic     vid_removed_i,
    input logic     vhh_removed_i,

    output mode_e  mode_o,
    output banks_t mode_banks_o,    // The banks that answer in that mode.
    output banks_t bypass_banks_o,
    output logic   secsi_o,
    output word_t  config_o
);

  always_ff @(posedge clk_i) begin
    if (!rst_ni || halt_i) begin
      mode_o         <= ModeArray;
      mode_banks_o   <= '1;
      bypass_banks_o <= '0;
      secsi_o        <= 1'b0;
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
          CommandCfi: mode_o <= ModeCfi;
          CommandPasswordProgram, CommandPasswordVerify: mode_o <= ModePassword;
          CommandPpbLock, CommandDybWrite, CommandProtectionStatus: mode_o <= ModeProtectionStatus;
          CommandProtectSetup, CommandProtect, CommandUnprotect, CommandProtectVerify,
          CommandSecSiLock, CommandPpbProgram, CommandPpbErase, CommandPasswordModeLock,
          CommandPersistentModeLock:
          mode_o <= ModeProtectVerify;
          default: mode_o <= ModeArray;
        endcase

        case (command_i)
          CommandBypassEnter: bypass_banks_o <= BypassByBank ? bank_i : 4'b1111;
          CommandBypassExit:  bypass_banks_o <= '0;
          CommandSecSiEnter:  secsi_o <= 1'b1;
          CommandSecSiExit:   secsi_o <= 1'b0;
          CommandConfigWrite: config_o <= data_i;
          default:            ;
        endcase
      end
      if (vid_removed_i && mode_o == ModeProtectVerify) mode_o <= ModeArray;
      if (vhh_removed_i) bypass_banks_o <= '0;
    end
  end

endmodule
