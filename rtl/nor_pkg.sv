// Types and constants shared by the flash models.
//
// Time is an input: each clock edge says how many picoseconds have passed. The core adds them up,
// and every timer is a deadline on that one count.
package nor_pkg;

  typedef logic [63:0] ps_t;
  typedef logic [23:0] offset_t;  // A place in the array, in bytes whatever the bus width.
  typedef logic [31:0] word_t;  // Parts with fewer DQ pins use the low bits.
  typedef logic [8:0] sector_t;
  typedef logic [3:0] banks_t;  // A set of banks, from the lowest address up.

  localparam ps_t Ns = 64'd1_000;
  localparam ps_t Us = 64'd1_000_000;
  localparam ps_t Ms = 64'd1_000_000_000;
  localparam ps_t Never = {64{1'b1}};

  // The Am29PDL128G's SecSi sector, which starts with the password.
  localparam offset_t SecSiBytes = 256;
  localparam offset_t PasswordBytes = 8;

  // ---------------------------------------------------------------------------------------------
  // Inputs

  // Fixed for a run.
  typedef struct packed {
    logic [15:0] seed;  // For cells left half done, and the factory serial number.
    logic        factory_locked;  // The SecSi sector comes locked, with a serial number.
    logic        hide_zero_to_one;  // A 1 over a 0 reports success instead of DQ5.
    logic        max_durations;  // Programs and erases take their maximum time.
    logic [1:0]  grade;  // The column of the AC tables, fastest first.
  } straps_t;

  // Parts without BYTE#, WP# or ACC ignore them.
  typedef struct packed {
    logic a9_vid;
    logic acc_vhh;
    logic reset_vid;
    logic vcc;
    logic wp_n;
    logic byte_n;  // WORD# on the Am29PDL128G.
    logic reset_n;
    logic we_n;
    logic oe_n;
    logic ce_n;
  } control_t;

  typedef struct packed {
    logic        unknown;  // A line is X or Z, so no read data is valid.
    logic [21:0] a;
    logic        a_m1;
  } address_t;

  // What a programmer, the factory or a test can do to the part without bus cycles.
  typedef enum logic [2:0] {
    ServiceNone,
    ServiceLoad,         // Store the full-width word at the offset.
    ServicePeek,         // Put the word at the offset on peek_o. Not as a read or write starts.
    ServiceProtect,      // Protect the sector, or its group.
    ServiceStickWord,    // Programs of this word will end in DQ5.
    ServiceStickSector,  // Erases of this sector will end in DQ5.
    ServiceHurry,        // End the present wait now, as a faster chip would.
    ServiceSettings      // The data is the speed-up, and the offset has the bits of setting_e.
  } service_e;

  typedef struct packed {
    logic [2:0] request;
    offset_t    offset;
    word_t      data;
  } service_t;

  typedef enum int {
    SettingAdverse,     // The part takes every liberty that its datasheet allows.
    SettingPreprograms  // As on an adverse part, an erase first takes time to program all to 0.
  } setting_e;

  // ---------------------------------------------------------------------------------------------
  // Outputs

  // A lane that is on but not valid is driven to an unknown level.
  typedef struct packed {
    logic  ry_by_n;
    logic  valid;
    logic  high_on;  // The lanes that only the wide mode uses. They float in the narrow mode.
    logic  low_on;
    logic  narrow;  // The high lanes are never valid.
    word_t dq;
  } drive_t;

  // What a write was taken as.
  typedef enum logic [7:0] {
    CommandNone,  // No write, or one that changed nothing.
    CommandCycle,  // A step of a sequence that is not complete yet.
    CommandAbort,  // A wrong cycle, which returned the part to reading.
    CommandReset,
    CommandAutoselect,
    CommandProgram,
    CommandSectorErase,
    CommandChipErase,
    CommandSuspend,
    CommandResume,
    CommandBypassEnter,
    CommandBypassExit,
    CommandProtectSetup,
    CommandProtect,
    CommandUnprotect,
    CommandProtectVerify,
    CommandCfi,
    CommandSecSiEnter,
    CommandSecSiExit,
    CommandSecSiLock,
    CommandPpbProgram,
    CommandPpbErase,
    CommandPpbLock,
    CommandDybWrite,
    CommandProtectionStatus,
    CommandPasswordModeLock,
    CommandPersistentModeLock,
    CommandPasswordProgram,
    CommandPasswordVerify,
    CommandPasswordUnlock,
    CommandConfigWrite,
    CommandConfigVerify
  } command_e;

  // Why the part ignored, aborted or objected to something.
  typedef enum logic [7:0] {
    ComplaintNone,
    ComplaintGlitch,  // The write pulse was too short to count.
    ComplaintOeLow,
    ComplaintResetLow,
    ComplaintRecovering,  // RESET# is high again, but tREADY has not passed.
    ComplaintPowerOff,
    ComplaintPowerUp,  // The write pulse began before VCC came on.
    ComplaintBadUnlock1,
    ComplaintBadUnlock2,
    ComplaintBadCommandAddress,
    ComplaintBadCommand,
    ComplaintNeedsReset,  // Only the reset command leaves autoselect and CFI.
    ComplaintInBypass,
    ComplaintOutsideBypassBank,
    ComplaintWrongBank,
    ComplaintNoErase,  // There was nothing to suspend or resume.
    ComplaintSuspended,  // Not allowed while an erase is suspended.
    ComplaintSuspendedSector,
    ComplaintWindowCancelled,
    ComplaintWindowClosed,
    ComplaintBusy,
    ComplaintFailed,  // DQ5 is set, and only the reset command is taken.
    ComplaintProtected,
    ComplaintWriteProtected,  // By WP#.
    ComplaintZeroToOne,
    ComplaintInterrupted,
    ComplaintTooSoon,
    ComplaintNotAllProtected,
    ComplaintPpbLocked,
    ComplaintModeLocked,
    ComplaintNotPasswordMode,
    ComplaintWrongPassword,
    ComplaintSecSiLocked,
    ComplaintSecSiUnavailable,  // The SecSi sector takes no erase, bypass or ACC.
    ComplaintAccMisused,
    // A high voltage came or went while an operation was running or suspended.
    ComplaintVidMoved,
    ComplaintVhhMoved,
    // The datasheet does not promise these. Only an adverse part refuses them.
    ComplaintSecSiNotLeft,
    ComplaintProtectionNotLeft,
    ComplaintBypassInSuspend,
    ComplaintBypassOtherBank,
    ComplaintA11High,
    ComplaintPpbLockOverruled
  } complaint_e;

  // From ActivityProgram on, the part is busy.
  typedef enum logic [7:0] {
    ActivityIdle,
    ActivitySuspended,
    ActivityReset,
    ActivityOff,
    ActivityProgram,
    ActivityPasswordCheck,
    ActivityEraseWindow,
    ActivityErase,
    ActivitySuspending,
    ActivityProgramFailed,
    ActivityEraseFailed,
    ActivityAborting  // RESET# has stopped an operation, and tREADY has not passed.
  } activity_e;

  // What reads return while no operation hides it.
  typedef enum logic [7:0] {
    ModeArray,
    ModeAutoselect,
    ModeCfi,
    ModeProtectVerify,
    ModeProtectionStatus,
    ModePassword,
    ModeConfig,
    ModeBypass,
    ModeSecSi
  } mode_e;

  // What the present read is answered with.
  typedef enum logic [7:0] {
    AnswerNone,
    AnswerArray,
    AnswerRegister,
    AnswerStatus,
    AnswerStatusElsewhere,  // DQ6 toggles at this address, but DQ7 is not valid.
    AnswerSuspendedStatus
  } answer_e;

  // The event port. A command or complaint stands for one clock.
  typedef struct packed {
    offset_t    offset;  // The place that the event is about.
    logic [7:0] answer;
    logic [7:0] mode;
    logic [7:0] activity;
    logic [7:0] complaint;
    logic [7:0] command;
  } trace_t;

  // ---------------------------------------------------------------------------------------------
  // The data of command cycles

  typedef enum logic [7:0] {
    OpExit             = 8'h00,
    OpChipErase        = 8'h10,
    OpBypass           = 8'h20,
    OpPasswordUnlock   = 8'h28,
    OpSectorErase      = 8'h30,  // Also Erase Resume.
    OpPasswordProgram  = 8'h38,
    OpProtectVerify    = 8'h40,
    OpDybWrite         = 8'h48,  // Also verifies a bit after OpBitProgram.
    OpUnlock2          = 8'h55,
    OpProtectionStatus = 8'h58,
    OpProtect          = 8'h60,
    OpBitProgram       = 8'h68,
    OpPpbLock          = 8'h78,
    OpEraseSetup       = 8'h80,
    OpSecSiEnter       = 8'h88,
    OpAutoselect       = 8'h90,  // Also the first cycle of Unlock Bypass Reset.
    OpCfi              = 8'h98,
    OpProgram          = 8'hA0,
    OpUnlock1          = 8'hAA,
    OpSuspend          = 8'hB0,
    OpConfigVerify     = 8'hC6,
    OpPasswordVerify   = 8'hC8,
    OpConfigWrite      = 8'hD0,
    OpReset            = 8'hF0
  } opcode_e;

  // A6-A0 of the Am29PDL128G's protection bits.
  typedef enum logic [6:0] {
    BitPasswordMode   = 7'h0A,
    BitPersistentMode = 7'h12,
    BitSecSi          = 7'h1A,
    BitPpb            = 7'h3A,
    BitAllPpbs        = 7'h7A
  } bit_address_e;

  // ---------------------------------------------------------------------------------------------
  // Helpers
  //
  // Call no function in another's arguments, nor in the index of a non-blocking assignment's target.
  // Releases 5.020 to 5.042 of Verilator may reorder the first, and 5.032 fails on the second.
  // They also reorder a function that assigns to part of a variable, unless it is a whole right side.

  function automatic ps_t earlier(input ps_t first, input ps_t second);
    earlier = first < second ? first : second;
  endfunction

  function automatic ps_t later(input ps_t first, input ps_t second);
    later = first > second ? first : second;
  endfunction

  // The cells of a word that an unfinished operation has already changed. Bit 0 of each byte is
  // always among them and bit 1 never, so that a byte is left neither untouched nor complete.
  function automatic word_t scatter(input offset_t offset, input logic [15:0] seed);
    word_t mixed;
    mixed   = ({8'h00, offset} ^ {seed, ~seed}) * 32'h9E37_79B1;
    scatter = ((mixed ^ (mixed >> 15)) | 32'h0101_0101) & ~32'h0202_0202;
  endfunction

endpackage
