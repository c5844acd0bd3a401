// The small part that the proofs are about.
package proof_pkg;
  import nor_pkg::*;
  import nor_part_pkg::*;

  // Between them, these have every feature of the real parts.
  typedef enum int {
    Uniform,  // 8 bits wide, with sector groups, like the Am29F016.
    Boot,     // 16 bits, with banks, unlock bypass and in-system protection, like the Am29DL400B.
    Advanced, // 32 bits, with all that the Am29PDL128G has.
    Bare      // 8 bits, with no RESET#, protection, erase window or suspend, like the SST39SF parts.
  } family_e;

  function automatic features_t features_of(input int family);
    features_t boot;
    boot = UsualFeatures | 1 << HasNarrowMode | 1 << HasUnlockBypass | 1 << HasInSystemProtect;
    case (family)
      Uniform: begin
        features_of = UsualFeatures & ~(1 << HasAutoselectInSuspend)
            | 1 << HasBusyInReset | 1 << HasEarlyStatus | 1 << HasWriteHoldsWindow;
      end
      Boot: features_of = boot | 1 << HasCfi | 1 << HasCfiReturnsToAutoselect;
      Advanced: begin
        features_of = boot | 1 << HasBypassErase | 1 << HasPageMode | 1 << HasCfi | 1 << HasSecSi
            | 1 << HasWriteProtectPin | 1 << HasAcc | 1 << HasAdvancedProtection
            | 1 << HasDoubtfulA11;
      end
      default: features_of = 1 << HasToggleStartsHigh | 1 << HasStrictIdAddress;
    endcase
  endfunction

  // A run starts with one clock of each of the first two.
  typedef enum logic [1:0] {
    Resetting,
    Protecting,
    Running
  } phase_e;

  localparam int Bytes = 256 * 1024;
  localparam int RowBytes = 8;  // The real parts' wide rows would make the solver slow.
  localparam logic [63:0] TDf = {16'd10, 16'd15, 16'd20, 16'd25};

  function automatic ps_t float_time(input logic [1:0] grade);
    float_time = TDf[{~grade, 4'b0000}+:16] * Ns;
  endfunction

  typedef logic [$clog2(Bytes)-1:0] place_t;  // In bytes.

  // Eight sectors of 8 KiB at each end, and two of 64 KiB between them.
  function automatic sector_t sector_of(input place_t place);
    case (place[17:16])
      2'd0:    sector_of = sector_t'(place[15:13]);
      2'd1:    sector_of = 8;
      2'd2:    sector_of = 9;
      default: sector_of = 10 + sector_t'(place[15:13]);
    endcase
  endfunction

endpackage
