// A part as data: all that nor_core needs to know of one.
//
// nor_fixed_core ties it to constants, and src/model/description.rs packs it from a part file. So
// every field is a whole number of 32-bit words.
package nor_part_pkg;
  import nor_pkg::*;

  localparam int MostSectors = 512;
  localparam int MostRuns = 8;
  localparam int MostBanks = 4;
  localparam int CfiFirst = 'h10;
  localparam int CfiBytes = 112;

  // Each is the number of a bit in features_t.
  typedef enum int {
    // What nearly every part has
    HasResetPin,
    HasReadyPin,
    HasProtection,
    HasTemporaryUnprotect,
    HasAutoselectByVid,
    HasMultiSectorErase,  // The time-out window.
    HasEraseSuspend,
    HasAutoselectInSuspend,
    HasDq5,
    HasDq3,
    HasDq2,

    // What some have
    HasNarrowMode,  // BYTE# or WORD#.
    HasUnlockBypass,
    HasBypassErase,  // Unlock bypass covers every bank, and also takes chip erase and CFI.
    HasInSystemProtect,
    HasPageMode,
    HasCfi,
    HasCfiReturnsToAutoselect,
    HasSecSi,
    HasWriteProtectPin,
    HasAcc,
    HasAdvancedProtection,  // DYBs, PPB commands, the password and the configuration register.

    // Oddities
    HasBusyInReset,  // RY/BY# is low for as long as RESET# is.
    HasEarlyStatus,  // The Am29F016's table, which fixes some bits that later parts leave open.
    HasWriteHoldsWindow,  // A write that starts within the erase window keeps it open.
    HasToggleStartsHigh,  // DQ6 is 1 in the first read of each operation.
    HasStrictIdAddress,  // The IDs are at addresses 0 and 1, and at no alias.
    HasDoubtfulA11,  // One passage of the datasheet has command cycles compare A11.
    HasSkipsPreprogram  // An erase does not first program its cells to 0.
  } feature_e;

  typedef logic [31:0] features_t;

  // A part from a file names its features one by one.
  /* verilator lint_off UNUSED */
  localparam features_t UsualFeatures = (1 << HasNarrowMode) - 1;
  /* verilator lint_on UNUSED */

  typedef struct packed {
    logic [31:0] bytes;  // A power of two.
    logic [31:0] word_bytes;  // 1, 2 or 4, on the widest bus.
    logic [31:0] sectors;
    // From address 0 up: 16 bits for a number of sectors, and 16 for the KiB in each.
    logic [32*MostRuns-1:0] runs;
    // The offsets of the banks after the first, rising. Those that are 0 do not exist.
    logic [32*(MostBanks-1)-1:0] bank_starts;
    // Bit n says that sector n shares its protection with sector n - 1.
    logic [MostSectors-1:0] grouped;
  } geometry_t;

  // On the widest bus.
  typedef struct packed {
    logic [31:0] compared;  // The address lines that count in a command cycle.
    logic [31:0] first;
    logic [31:0] second;
  } unlock_t;

  typedef struct packed {
    logic [31:0]           manufacturer;
    logic [95:0]           device;  // The words at 01h, 0Eh and 0Fh; 0 for one that it lacks.
    logic [8*CfiBytes-1:0] cfi;     // From 10h up.
  } identity_t;

  // In picoseconds. Each pair is {typical, maximum}.
  typedef struct packed {
    logic [127:0] program_wide;
    logic [127:0] program_narrow;
    logic [127:0] accelerated_wide;
    logic [127:0] accelerated_narrow;
    logic [127:0] sector_erase;
    logic [127:0] chip_erase;
    logic [63:0]  erase_window;
    logic [63:0]  suspend;
    logic [63:0]  refused_program;  // For how long a protected sector shows status.
    logic [63:0]  refused_erase;
    logic [63:0]  data_settle;      // From the end of an operation until DQ5-DQ0 are right.
  } times_t;

  typedef struct packed {
    features_t features;
    geometry_t geometry;
    unlock_t   unlock;
    identity_t identity;
    times_t    times;
  } part_t;

  // One column of the AC tables, in nanoseconds.
  typedef struct packed {
    logic [31:0] t_acc;
    logic [31:0] t_ce;
    logic [31:0] t_fhqv;
    logic [31:0] t_pacc;
    logic [31:0] t_oe;
    logic [31:0] t_df;
    logic [31:0] t_flqz;
    logic [31:0] t_oh;
    logic [31:0] t_busy;
    logic [31:0] t_rh;
    logic [31:0] t_ready_busy;
    logic [31:0] t_ready_idle;
  } grade_t;

endpackage
