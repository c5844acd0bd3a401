// The small part that the proofs are about.
package proof_pkg;
  import nor_pkg::*;

  // Between them, these have every feature of the real parts.
  typedef enum int {
    Uniform,  // 8 bits wide, with sector groups, like the Am29F016.
    Boot,     // 16 bits, with banks, unlock bypass and in-system protection, like the Am29DL400B.
    Advanced  // 32 bits, with all that the Am29PDL128G has.
  } family_e;

  // A run starts with one clock of each of the first two.
  typedef enum logic [1:0] {
    Resetting,
    Protecting,
    Running
  } phase_e;

  localparam int Bytes = 256 * 1024;
  localparam logic [31:0] TDf = {8'd10, 8'd15, 8'd20, 8'd25};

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
