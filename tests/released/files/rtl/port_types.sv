// The layout of the types on the cores' ports, and the values that their fields take.
`timescale 1ns / 1ps

`define SAME(found, promised) \
  if ((found) !== (promised)) $fatal(1, "%s is %0d", `"found`", found);

// Setting the field must set so many bits, from the lowest up, and no others.
`define FIELD(port, field, lowest, bits) \
  port = '0; \
  port.field = '1; \
  `SAME(64'(port), ((64'd1 << bits) - 1) << lowest)

module port_types;
  import nor_pkg::*;

  straps_t straps;
  control_t control;
  address_t address;
  service_t service;
  drive_t drive;
  trace_t trace;

  initial begin
    `SAME($bits(ps_t), 64)
    `SAME($bits(offset_t), 24)
    `SAME($bits(word_t), 32)
    `SAME(Ns, 1_000)
    `SAME(Us, 1_000_000)
    `SAME(Ms, 1_000_000_000)
    `SAME(Never, 64'hFFFF_FFFF_FFFF_FFFF)

    `SAME($bits(straps), 21)
    `FIELD(straps, seed, 5, 16)
    `FIELD(straps, factory_locked, 4, 1)
    `FIELD(straps, hide_zero_to_one, 3, 1)
    `FIELD(straps, max_durations, 2, 1)
    `FIELD(straps, grade, 0, 2)

    `SAME($bits(control), 10)
    `FIELD(control, a9_vid, 9, 1)
    `FIELD(control, acc_vhh, 8, 1)
    `FIELD(control, reset_vid, 7, 1)
    `FIELD(control, vcc, 6, 1)
    `FIELD(control, wp_n, 5, 1)
    `FIELD(control, byte_n, 4, 1)
    `FIELD(control, reset_n, 3, 1)
    `FIELD(control, we_n, 2, 1)
    `FIELD(control, oe_n, 1, 1)
    `FIELD(control, ce_n, 0, 1)

    `SAME($bits(address), 24)
    `FIELD(address, unknown, 23, 1)
    `FIELD(address, a, 1, 22)
    `FIELD(address, a_m1, 0, 1)

    `SAME($bits(service), 59)
    `FIELD(service, request, 56, 3)
    `FIELD(service, offset, 32, 24)
    `FIELD(service, data, 0, 32)

    `SAME($bits(drive), 37)
    `FIELD(drive, ry_by_n, 36, 1)
    `FIELD(drive, valid, 35, 1)
    `FIELD(drive, high_on, 34, 1)
    `FIELD(drive, low_on, 33, 1)
    `FIELD(drive, narrow, 32, 1)
    `FIELD(drive, dq, 0, 32)

    `SAME($bits(trace), 64)
    `FIELD(trace, offset, 40, 24)
    `FIELD(trace, answer, 32, 8)
    `FIELD(trace, mode, 24, 8)
    `FIELD(trace, activity, 16, 8)
    `FIELD(trace, complaint, 8, 8)
    `FIELD(trace, command, 0, 8)

    `SAME($bits(service_e), 3)
    `SAME(ServiceNone, 0) `SAME(ServiceLoad, 1) `SAME(ServicePeek, 2) `SAME(ServiceProtect, 3)
    `SAME(ServiceStickWord, 4) `SAME(ServiceStickSector, 5) `SAME(ServiceHurry, 6)

    `SAME($bits(command_e), 8)
    `SAME(CommandNone, 0) `SAME(CommandCycle, 1) `SAME(CommandAbort, 2) `SAME(CommandReset, 3)
    `SAME(CommandAutoselect, 4) `SAME(CommandProgram, 5) `SAME(CommandSectorErase, 6)
    `SAME(CommandChipErase, 7) `SAME(CommandSuspend, 8) `SAME(CommandResume, 9)
    `SAME(CommandBypassEnter, 10) `SAME(CommandBypassExit, 11) `SAME(CommandProtectSetup, 12)
    `SAME(CommandProtect, 13) `SAME(CommandUnprotect, 14) `SAME(CommandProtectVerify, 15)
    `SAME(CommandCfi, 16) `SAME(CommandSecSiEnter, 17) `SAME(CommandSecSiExit, 18)
    `SAME(CommandSecSiLock, 19) `SAME(CommandPpbProgram, 20) `SAME(CommandPpbErase, 21)
    `SAME(CommandPpbLock, 22) `SAME(CommandDybWrite, 23) `SAME(CommandProtectionStatus, 24)
    `SAME(CommandPasswordModeLock, 25) `SAME(CommandPersistentModeLock, 26)
    `SAME(CommandPasswordProgram, 27) `SAME(CommandPasswordVerify, 28)
    `SAME(CommandPasswordUnlock, 29) `SAME(CommandConfigWrite, 30) `SAME(CommandConfigVerify, 31)

    `SAME($bits(complaint_e), 8)
    `SAME(ComplaintNone, 0) `SAME(ComplaintGlitch, 1) `SAME(ComplaintOeLow, 2)
    `SAME(ComplaintResetLow, 3) `SAME(ComplaintRecovering, 4) `SAME(ComplaintPowerOff, 5)
    `SAME(ComplaintPowerUp, 6) `SAME(ComplaintBadUnlock1, 7) `SAME(ComplaintBadUnlock2, 8)
    `SAME(ComplaintBadCommandAddress, 9) `SAME(ComplaintBadCommand, 10)
    `SAME(ComplaintNeedsReset, 11) `SAME(ComplaintInBypass, 12)
    `SAME(ComplaintOutsideBypassBank, 13) `SAME(ComplaintWrongBank, 14) `SAME(ComplaintNoErase, 15)
    `SAME(ComplaintSuspended, 16) `SAME(ComplaintSuspendedSector, 17)
    `SAME(ComplaintWindowCancelled, 18) `SAME(ComplaintWindowClosed, 19) `SAME(ComplaintBusy, 20)
    `SAME(ComplaintFailed, 21) `SAME(ComplaintProtected, 22) `SAME(ComplaintWriteProtected, 23)
    `SAME(ComplaintZeroToOne, 24) `SAME(ComplaintInterrupted, 25) `SAME(ComplaintTooSoon, 26)
    `SAME(ComplaintNotAllProtected, 27) `SAME(ComplaintPpbLocked, 28)
    `SAME(ComplaintModeLocked, 29) `SAME(ComplaintNotPasswordMode, 30)
    `SAME(ComplaintWrongPassword, 31) `SAME(ComplaintSecSiLocked, 32)
    `SAME(ComplaintSecSiUnavailable, 33) `SAME(ComplaintAccMisused, 34)

    `SAME($bits(activity_e), 8)
    `SAME(ActivityIdle, 0) `SAME(ActivitySuspended, 1) `SAME(ActivityReset, 2)
    `SAME(ActivityOff, 3) `SAME(ActivityProgram, 4) `SAME(ActivityPasswordCheck, 5)
    `SAME(ActivityEraseWindow, 6) `SAME(ActivityErase, 7) `SAME(ActivitySuspending, 8)
    `SAME(ActivityProgramFailed, 9) `SAME(ActivityEraseFailed, 10) `SAME(ActivityAborting, 11)

    `SAME($bits(mode_e), 8)
    `SAME(ModeArray, 0) `SAME(ModeAutoselect, 1) `SAME(ModeCfi, 2) `SAME(ModeProtectVerify, 3)
    `SAME(ModeProtectionStatus, 4) `SAME(ModePassword, 5) `SAME(ModeConfig, 6) `SAME(ModeBypass, 7)
    `SAME(ModeSecSi, 8)

    `SAME($bits(answer_e), 8)
    `SAME(AnswerNone, 0) `SAME(AnswerArray, 1) `SAME(AnswerRegister, 2) `SAME(AnswerStatus, 3)
    `SAME(AnswerStatusElsewhere, 4) `SAME(AnswerSuspendedStatus, 5)
    $display("kept");
  end
endmodule
