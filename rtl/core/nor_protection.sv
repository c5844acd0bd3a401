// Sector protection: the non-volatile bit of each sector (the PPB on the Am29PDL128G), the timed
// pulses that set and clear it, and temporary unprotection. Some parts also have the
// DYBs, WP#, the PPB lock, the password, the two mode locking bits and the SecSi protection bit.
module nor_protection
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
#(
    parameter int Sectors = 4
) (
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,
    input logic halt_i,
    input ps_t  now_i,

    input features_t features_i,
    input geometry_t geometry_i,

    input logic                       factory_locked_i,
    input logic                       protect_i,  // A programmer protects protect_sector_i.
    input logic [$clog2(Sectors)-1:0] protect_sector_i,

    // Pins
    input logic reset_vid_i,
    input logic vid_removed_i,

    // The write
    input logic                       writing_i,
    input command_e                   command_i,
    input logic [$clog2(Sectors)-1:0] sector_i,
    input write_t                     write_i,
    input logic                       matches_i,  // It equals its portion of the password.
    input logic                       secsi_i,

    output logic               may_protect_o,
    output logic [Sectors-1:0] locked_o,           // As they stood during the write.
    output logic               write_protected_o,  // WP# is what locks the write's sector.
    output logic               lifted_under_lock_o,  // VID or VHH lifts its PPB, despite the lock.
    output logic               any_lifted_under_lock_o,
    output logic               secsi_locked_o,
    output logic               password_mode_o,
    output complaint_e         complaint_o,
    output logic               pulsing_o,
    output ps_t                deadline_o,

    // The read
    input  logic                       read_i,
    input  logic [$clog2(Sectors)-1:0] read_sector_i,
    input  offset_t                    read_offset_i,
    output logic                       read_protected_o,
    output logic                       read_verify_o,
    output logic                       ppb_lock_o
);

  localparam ps_t TProtect = 150 * Us;
  localparam ps_t TUnprotect = 15 * Ms;
  localparam ps_t TBitProgram = 100 * Us;
  localparam ps_t TPpbErase = 1200 * Us;

  typedef logic [Sectors-1:0] sectors_t;

  localparam sectors_t AllSectors = {Sectors{1'b1}};
  localparam int UnderWp = 2;  // Sectors at each end.

  // The bit that the last pulse was for, which is the one that a verify read shows.
  typedef enum logic [2:0] {
    TargetNone,
    TargetPpb,
    TargetAllPpbs,
    TargetSecSi,
    TargetPasswordMode,
    TargetPersistentMode
  } target_e;

  // Non-volatile
  sectors_t ppb_q;
  logic secsi_bit_q, persistent_mode_q;

  // Volatile
  sectors_t dyb_q;
  logic vid_written_q;  // A write has come since RESET# reached VID.
  logic vid_protects_q;  // The first of them was 60h, so this is no temporary unprotect.
  logic [2:0] matched_q;  // The portions of the password that have been given.
  target_e target_q, target;
  logic [$clog2(Sectors)-1:0] pulse_sector_q;
  ps_t pulse_ends_at_q, pulse_time;

  logic pulse_ends, pulse_cut, pulse_starts, lifted, advanced, unused_inputs;
  logic [1:0] portion;  // The write's 16 bits of the password.
  logic [2:0] matched;

  // The PPBs, once the sectors that share one with this sector are protected.
  function automatic sectors_t with_group_of(input logic [$clog2(Sectors)-1:0] sector);
    sectors_t grouped, group;
    grouped = sectors_t'(geometry_i.grouped);
    group   = sectors_t'(1) << sector;
    for (int n = Sectors - 1; n > 0; n--) if (grouped[n] && group[n]) group[n-1] = 1'b1;
    for (int n = 1; n < Sectors; n++) if (grouped[n] && group[n-1]) group[n] = 1'b1;
    with_group_of = ppb_q | group;
  endfunction

  assign advanced = features_i[HasAdvancedProtection];
  assign unused_inputs = ^{features_i, geometry_i, write_i};
  assign write_protected_o = !write_i.wp_n && locked_o[sector_i]
      && (32'(sector_i) < UnderWp || 32'(sector_i) >= geometry_i.sectors - UnderWp);
  assign lifted_under_lock_o = any_lifted_under_lock_o && ppb_q[sector_i];
  assign any_lifted_under_lock_o = advanced && lifted && ppb_lock_o && ppb_q != 0;
  assign secsi_locked_o = secsi_bit_q || factory_locked_i;
  assign may_protect_o = features_i[HasInSystemProtect]
      && (secsi_i || (reset_vid_i && !password_mode_o && (vid_protects_q || !vid_written_q)));
  assign lifted = !password_mode_o && (write_i.acc_vhh
      || (features_i[HasTemporaryUnprotect] && write_i.reset_vid && !vid_protects_q));
  assign portion = write_i.offset[2:1];
  assign deadline_o = pulsing_o ? pulse_ends_at_q : Never;
  assign pulse_ends = pulsing_o && now_i >= pulse_ends_at_q;
  // The wait is over as the next write starts, not as it ends.
  assign pulse_cut = pulsing_o && (writing_i || halt_i || vid_removed_i);

  always @* begin
    locked_o = lifted ? '0 : ppb_q | dyb_q;
    if (!write_i.wp_n) begin
      locked_o = locked_o | ~(AllSectors << UnderWp) | AllSectors << geometry_i.sectors - UnderWp;
    end
    // The SecSi sector stands in front of the first sector, and shields it.
    if (secsi_i) locked_o[0] = 1'b1;
  end

  always @* begin
    target      = TargetNone;
    matched     = '0;
    pulse_time  = TBitProgram;
    complaint_o = ComplaintNone;
    case (command_i)
      CommandProtect: begin
        if (secsi_i) target = TargetSecSi;
        else target = TargetPpb;
        pulse_time = TProtect;
      end
      CommandUnprotect: begin
        if (secsi_i) complaint_o = ComplaintSecSiUnavailable;
        else target = TargetAllPpbs;
        pulse_time = TUnprotect;
      end
      CommandPpbProgram: target = TargetPpb;
      CommandPpbErase: begin
        target     = TargetAllPpbs;
        pulse_time = TPpbErase;
      end
      CommandSecSiLock: begin
        target     = TargetSecSi;
        pulse_time = '0;
      end
      CommandPasswordModeLock: begin
        target = TargetPasswordMode;
        if (persistent_mode_q) complaint_o = ComplaintModeLocked;
      end
      CommandPersistentModeLock: begin
        target = TargetPersistentMode;
        if (password_mode_o) complaint_o = ComplaintModeLocked;
      end
      CommandPasswordUnlock: begin
        if (matches_i && (portion == 0 || matched_q == {1'b0, portion})) begin
          matched = {1'b0, portion} + (write_i.narrow ? 3'd1 : 3'd2);
        end
        if (!password_mode_o) complaint_o = ComplaintNotPasswordMode;
        else if (matched == 0) complaint_o = ComplaintWrongPassword;
      end
      default: ;
    endcase
    if (ppb_lock_o && (target == TargetPpb || target == TargetAllPpbs)) begin
      complaint_o = ComplaintPpbLocked;
    end
    pulse_starts = target != TargetNone && complaint_o == ComplaintNone;
    if (pulse_starts && target == TargetAllPpbs) begin
      if (!(&(ppb_q | AllSectors << geometry_i.sectors))) complaint_o = ComplaintNotAllProtected;
    end
    if (pulse_cut && !pulse_ends) complaint_o = ComplaintTooSoon;
  end

  logic [6:0] read_bit;

  always @* begin
    {read_protected_o, read_verify_o, read_bit} = '0;
    if (read_i) begin
      read_protected_o = ppb_q[read_sector_i] || dyb_q[read_sector_i];
      case (target_q)
        TargetSecSi:          read_verify_o = secsi_locked_o;
        TargetPasswordMode:   read_verify_o = password_mode_o;
        TargetPersistentMode: read_verify_o = persistent_mode_q;
        default:              read_verify_o = ppb_q[read_sector_i];
      endcase
      // Before any pulse, the address says which bit a verify read is for.
      if (advanced && target_q == TargetNone) begin
        read_bit = {1'b0, 6'(address_of(read_offset_i, 3'(geometry_i.word_bytes)))};
        if (read_bit == BitPasswordMode) read_verify_o = password_mode_o;
        else if (read_bit == BitPersistentMode) read_verify_o = persistent_mode_q;
        else if (read_bit == BitSecSi || (secsi_i && read_bit != BitPpb)) begin
          read_verify_o = secsi_locked_o;
        end
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (!rst_ni) begin
        ppb_q             <= '0;
        secsi_bit_q       <= 1'b0;
        password_mode_o   <= 1'b0;
        persistent_mode_q <= 1'b0;
      end else if (protect_i || (pulse_ends && target_q == TargetPpb)) begin
        ppb_q <= with_group_of(protect_i ? protect_sector_i : pulse_sector_q);
      end else if (pulse_ends) begin
        case (target_q)
          TargetSecSi:          secsi_bit_q <= features_i[HasSecSi];
          TargetPasswordMode:   password_mode_o <= advanced;
          TargetPersistentMode: persistent_mode_q <= advanced;
          default:              ppb_q <= '0;
        endcase
      end

      if (!rst_ni || halt_i) begin
        dyb_q      <= '0;
        ppb_lock_o <= rst_ni && password_mode_o;
        matched_q  <= '0;
        pulsing_o  <= 1'b0;
        target_q   <= TargetNone;
      end else begin
        if (pulse_ends || pulse_cut) pulsing_o <= 1'b0;
        if (command_i == CommandProtectSetup) target_q <= TargetNone;
        if (target != TargetNone) begin
          pulsing_o       <= pulse_starts;
          target_q        <= target;
          pulse_sector_q  <= sector_i;
          pulse_ends_at_q <= now_i + pulse_time;
        end
        if (advanced) begin
          if (command_i == CommandDybWrite) dyb_q[sector_i] <= write_i.data[0];
          if (command_i == CommandPpbLock) ppb_lock_o <= 1'b1;
          if (command_i == CommandPasswordUnlock && password_mode_o) begin
            matched_q <= matched;
            if (matched == 4) ppb_lock_o <= 1'b0;
          end
        end
      end

      if (!rst_ni || !reset_vid_i) begin
        vid_written_q  <= 1'b0;
        vid_protects_q <= 1'b0;
      end else if (command_i != CommandNone && !vid_written_q) begin
        vid_written_q  <= 1'b1;
        vid_protects_q <= command_i == CommandProtectSetup;
      end
    end
  end

endmodule
