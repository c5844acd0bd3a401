// A whole flash part. It only wires the pieces together; the modules in rtl/parts give the figures.
//
// Clock it whenever an input changes or wake_o has passed, with dt_i the time since the last edge.
// A free-running clock with a constant dt_i serves too. rst_ni makes it a new part, but for the
// cells; the package's RESET# is in control_i.
//
// Combinational blocks here and in the modules below are `always @*`. Icarus 11 wakes every
// always_comb when one wakes, and then never leaves the instant.
module nor_core
  import nor_pkg::*;
#(
    // Geometry, as nor_sector_map describes it
    parameter int          Bytes       = 128 * 1024,
    parameter int          WordBytes   = 1,                        // Above 1, it has a narrow mode.
    parameter logic [63:0] LowSectors  = 64'h0000_0000_1111_1111,
    parameter logic [63:0] HighSectors = 64'h0000_0000_1111_1111,
    parameter logic [71:0] BankStarts  = '0,

    // Identity
    parameter logic [95:0]     DeviceId = '0,
    parameter logic [76*8-1:0] CfiTable = '0,

    // Features
    parameter bit HasBypass   = 0,
    parameter bit HasGroups   = 0,  // Four sectors share a protection bit.
    parameter bit HasInSystem = 0,  // Protection with VID on RESET#.
    parameter bit HasAdvanced = 0,  // CFI, SecSi, WP#, ACC, persistent and password protection.
    parameter bit IsEarly     = 0,  // The Am29F016's status, suspend, erase window and RY/BY#.

    // Rows of the AC tables, as by_grade reads them
    parameter logic [31:0] TAcc  = '0,
    parameter logic [31:0] TPacc = '0,
    parameter logic [31:0] TOe   = '0,
    parameter logic [31:0] TDf   = '0,
    parameter logic [31:0] TFlqz = '0,
    parameter logic [31:0] TBusy = '0,

    // Times that are the same in every grade
    parameter ps_t TOh            = 0,
    parameter ps_t TRh            = 0,
    parameter ps_t TReadyBusy     = 0,
    parameter ps_t TReadyIdle     = 0,
    parameter ps_t TProtectedPoll = 0,
    parameter ps_t TWindow        = 0,
    parameter ps_t TSuspend       = 0,
    parameter ps_t TSectorTypical = 0,
    parameter ps_t TSectorMax     = 0,
    parameter ps_t TChipTypical   = 0,

    // Program times: {typical, maximum}
    parameter logic [127:0] TProgram          = '0,
    parameter logic [127:0] TProgramNarrow    = '0,
    parameter logic [127:0] TProgramAcc       = '0,
    parameter logic [127:0] TProgramAccNarrow = '0
) (
    input logic    clk_i,
    input logic    rst_ni,
    input ps_t     dt_i,
    input straps_t straps_i,

    // Pins
    input  control_t control_i,
    input  address_t address_i,
    input  word_t    dq_i,
    output drive_t   drive_o,

    // The time until something changes of its own accord; Never if nothing will.
    output ps_t wake_o,

    // The event port, with the write's data and what was left of the running operation
    output trace_t trace_o,
    output word_t  trace_data_o,
    output ps_t    trace_remaining_o,

    // The service port
    input  service_t service_i,
    output word_t    peek_o
);

  localparam int RowBytes = 128;
  localparam int Sectors = Bytes / (64 * 1024) - 2 + 32'(LowSectors[3:0]) + 32'(HighSectors[3:0]);
  localparam int SectorBits = $clog2(Sectors);
  localparam int WordShift = $clog2(WordBytes);
  localparam offset_t InArray = offset_t'(Bytes - 1);

  // ---------------------------------------------------------------------------------------------
  // Time and pins

  ps_t now, then_q;
  logic narrow, acc_vhh, reset_vid_q, acc_vhh_q, vid_removed;
  logic load, peek, protect, stick_word, stick_sector, hurry;
  offset_t offset;
  word_t speedup_q;

  assign now = then_q + dt_i;
  assign narrow = WordBytes > 1 && !control_i.byte_n;
  assign offset = offset_t'({address_i.a, address_i.a_m1 && narrow, 1'b0} >> (2 - WordShift)) & InArray;
  assign acc_vhh = HasAdvanced && control_i.acc_vhh;
  assign vid_removed = reset_vid_q && !control_i.reset_vid;

  assign load = service_i.request == ServiceLoad;
  assign peek = service_i.request == ServicePeek;
  assign protect = service_i.request == ServiceProtect;
  assign stick_word = service_i.request == ServiceStickWord;
  assign stick_sector = service_i.request == ServiceStickSector;
  assign hurry = service_i.request == ServiceHurry;

  always_ff @(posedge clk_i) begin
    then_q      <= rst_ni ? now : '0;
    reset_vid_q <= control_i.reset_vid;
    acc_vhh_q   <= acc_vhh;
    if (!rst_ni) speedup_q <= '0;
    else if (service_i.request == ServiceSettings) speedup_q <= service_i.data;
  end

  // ---------------------------------------------------------------------------------------------
  // What the part is doing

  activity_e activity, erase_activity;
  logic busy, suspended, halt, off, reset_held, recovering, aborting;
  logic program_running, program_checking, program_failed, program_stores;
  complaint_e obstacle;
  ps_t reset_deadline;

  assign busy = activity >= ActivityProgram;
  assign suspended = erase_activity == ActivitySuspended;

  always @* begin
    activity = erase_activity;
    if (off) activity = ActivityOff;
    else if (aborting) activity = ActivityAborting;
    else if (reset_held || recovering) activity = ActivityReset;
    else if (program_failed) activity = ActivityProgramFailed;
    else if (program_running && program_checking) activity = ActivityPasswordCheck;
    else if (program_running) activity = ActivityProgram;
  end

  nor_reset #(.TReadyBusy(TReadyBusy), .TReadyIdle(TReadyIdle)) u_reset (
      .clk_i, .rst_ni, .now_i(now),
      .vcc_i(control_i.vcc), .reset_ni(control_i.reset_n), .busy_i(busy), .hurry_i(hurry),
      .halt_o(halt), .obstacle_o(obstacle), .off_o(off), .held_o(reset_held),
      .recovering_o(recovering), .aborting_o(aborting), .deadline_o(reset_deadline)
  );

  // ---------------------------------------------------------------------------------------------
  // Sectors and banks of the four places of interest

  offset_t write_offset, read_offset, sweep_offset;
  sector_t write_sector, read_sector, sweep_sector, service_sector;
  banks_t write_bank, read_bank, unused_sweep_bank, unused_service_bank;

  nor_sector_map #(Bytes, LowSectors, HighSectors, BankStarts)
      u_write_map (.offset_i(write_offset), .sector_o(write_sector), .bank_o(write_bank)),
      u_read_map (.offset_i(read_offset), .sector_o(read_sector), .bank_o(read_bank)),
      u_sweep_map (.offset_i(sweep_offset), .sector_o(sweep_sector), .bank_o(unused_sweep_bank)),
      u_service_map (
          .offset_i(service_i.offset), .sector_o(service_sector), .bank_o(unused_service_bank));

  logic [SectorBits-1:0] write_index, read_index, sweep_index, service_index;
  logic unused_sector_bits;

  assign write_index = write_sector[SectorBits-1:0];
  assign read_index = read_sector[SectorBits-1:0];
  assign sweep_index = sweep_sector[SectorBits-1:0];
  assign service_index = service_sector[SectorBits-1:0];
  assign unused_sector_bits = ^{write_sector, read_sector, service_sector};

  // ---------------------------------------------------------------------------------------------
  // From writes to commands

  logic writing, write, write_narrow, began_busy, to_busy_part, password_cycle;
  logic bypass, in_bypass_bank, secsi, secsi_entered, may_protect, chip_erase;
  word_t write_data, config_word;
  command_e command, busy_command, sequence_command;
  complaint_e port_complaint, busy_complaint, sequence_complaint;
  mode_e mode;
  banks_t mode_banks, bypass_banks, erase_banks;
  logic [Sectors-1:0] selected, stuck, locked;

  assign to_busy_part = busy || began_busy;
  assign bypass = HasBypass && (bypass_banks != 0 || acc_vhh);
  assign in_bypass_bank = (bypass_banks & write_bank) != 0 || acc_vhh;
  assign secsi = HasAdvanced && secsi_entered;

  always @* begin
    if (to_busy_part) command = busy_command;
    else command = sequence_command;
  end

  nor_write_port u_write_port (
      .clk_i, .rst_ni, .now_i(now),
      .ce_ni(control_i.ce_n), .oe_ni(control_i.oe_n), .we_ni(control_i.we_n),
      .narrow_i(narrow), .offset_i(offset), .dq_i, .obstacle_i(obstacle),
      .busy_i(busy && !aborting), .writing_o(writing), .write_o(write),
      .complaint_o(port_complaint), .offset_o(write_offset), .data_o(write_data),
      .narrow_o(write_narrow), .began_busy_o(began_busy)
  );

  nor_busy_commands u_busy_commands (
      .write_i(write && to_busy_part), .opcode_i(write_data[7:0]), .activity_i(activity),
      .chip_erase_i(chip_erase), .in_erase_bank_i((erase_banks & write_bank) != 0),
      .command_o(busy_command), .complaint_o(busy_complaint)
  );

  nor_sequences #(
      .HasBypass(HasBypass), .HasAdvanced(HasAdvanced), .SuspendIdentifies(!IsEarly)
  ) u_sequences (
      .clk_i, .rst_ni, .halt_i(halt),
      .write_i(write && !to_busy_part), .opcode_i(write_data[7:0]),
      .a_i(write_offset[WordShift+:11]), .a_m1_i(write_offset % offset_t'(WordBytes) != 0),
      .narrow_i(write_narrow), .in_bypass_bank_i(in_bypass_bank),
      .in_erase_bank_i((erase_banks & write_bank) != 0), .in_erase_sector_i(selected[write_index]),
      .mode_i(mode), .bypass_i(bypass), .suspended_i(suspended), .may_protect_i(may_protect),
      .vid_removed_i(vid_removed), .command_o(sequence_command),
      .complaint_o(sequence_complaint), .password_cycle_o(password_cycle)
  );

  nor_modes #(.BypassByBank(!HasAdvanced)) u_modes (
      .clk_i, .rst_ni, .halt_i(halt),
      .command_i(command), .bank_i(write_bank), .data_i(write_data),
      .vid_removed_i(vid_removed), .vhh_removed_i(acc_vhh_q && !acc_vhh),
      .mode_o(mode), .mode_banks_o(mode_banks), .bypass_banks_o(bypass_banks),
      .secsi_o(secsi_entered), .config_o(config_word)
  );

  // ---------------------------------------------------------------------------------------------
  // Protection

  logic write_protected, secsi_locked, password_mode, ppb_lock, read_protected, read_verify;
  logic target_secsi, refused;
  offset_t target_offset;
  word_t old_cells, old_word, new_word;
  complaint_e protection_complaint, target_complaint;
  ps_t protection_deadline;

  // The factory's serial number is in no cell, and takes the password's place.
  assign old_word = HasAdvanced && straps_i.factory_locked && password_cycle
      ? scatter(target_offset >> WordShift << WordShift, straps_i.seed) : old_cells;

  nor_protection #(
      .Sectors(Sectors), .BootSectors(HasAdvanced ? 8 : 0), .HasGroups(HasGroups),
      .HasInSystem(HasInSystem), .HasAdvanced(HasAdvanced)
  ) u_protection (
      .clk_i, .rst_ni, .halt_i(halt), .now_i(now),
      .factory_locked_i(straps_i.factory_locked),
      .protect_i(protect), .protect_sector_i(service_index),
      .reset_vid_i(control_i.reset_vid), .vid_removed_i(vid_removed), .acc_vhh_i(acc_vhh),
      .wp_ni(control_i.wp_n || !HasAdvanced),
      .writing_i(!control_i.ce_n && !control_i.we_n), .command_i(command), .sector_i(write_index),
      .dq0_i(write_data[0]), .narrow_i(write_narrow), .portion_i(write_offset[2:1]),
      .matches_i(new_word == old_word), .secsi_i(secsi),
      .may_protect_o(may_protect), .locked_o(locked), .write_protected_o(write_protected),
      .secsi_locked_o(secsi_locked), .password_mode_o(password_mode),
      .complaint_o(protection_complaint), .deadline_o(protection_deadline),
      .read_sector_i(read_index), .read_a_i(read_offset[WordShift+:6]),
      .read_protected_o(read_protected), .read_verify_o(read_verify), .ppb_lock_o(ppb_lock)
  );

  nor_write_target u_write_target (
      .command_i(command), .password_cycle_i(password_cycle), .offset_i(write_offset),
      .locked_i(locked[write_index]), .write_protected_i(write_protected),
      .in_bypass_bank_i(in_bypass_bank), .secsi_i(secsi), .secsi_locked_i(secsi_locked),
      .password_mode_i(password_mode), .bypass_i(bypass), .acc_vhh_i(acc_vhh),
      .secsi_o(target_secsi), .offset_o(target_offset), .refused_o(refused),
      .complaint_o(target_complaint)
  );

  // ---------------------------------------------------------------------------------------------
  // Embedded algorithms and the array

  logic zero_to_one, store, store_secsi, program_dq7, erase_empty;
  logic erase_row, erase_halfway, skipped, swept, array_secsi;
  offset_t store_offset, program_offset, array_offset;
  word_t store_word, array_word;
  banks_t program_banks;
  ps_t program_deadline, erase_deadline, erase_ends_at, sweep_deadline;

  nor_program #(
      .WordBytes(WordBytes), .TProtectedPoll(TProtectedPoll), .TWide(TProgram),
      .TNarrow(TProgramNarrow), .TAccWide(TProgramAcc), .TAccNarrow(TProgramAccNarrow)
  ) u_program (
      .clk_i, .rst_ni, .halt_i(halt), .now_i(now),
      .seed_i(straps_i.seed), .max_durations_i(straps_i.max_durations), .speedup_i(speedup_q),
      .hide_zero_to_one_i(straps_i.hide_zero_to_one), .hurry_i(hurry),
      .stick_i(stick_word), .stick_offset_i(service_i.offset),
      .command_i(command), .refused_i(refused), .offset_i(target_offset), .secsi_i(target_secsi),
      .bank_i(write_bank), .data_i(write_data), .narrow_i(write_narrow), .old_word_i(old_word),
      .accelerated_i(acc_vhh), .zero_to_one_o(zero_to_one), .new_word_o(new_word),
      .store_o(store), .store_secsi_o(store_secsi), .store_offset_o(store_offset),
      .store_word_o(store_word), .running_o(program_running), .checking_o(program_checking),
      .failed_o(program_failed), .stores_o(program_stores), .offset_o(program_offset),
      .banks_o(program_banks), .dq7_o(program_dq7), .deadline_o(program_deadline)
  );

  nor_erase #(
      .Sectors(Sectors), .TWindow(TWindow), .TSectorTypical(TSectorTypical),
      .TSectorMax(TSectorMax), .TChipTypical(TChipTypical), .TSuspend(TSuspend),
      .WriteHoldsWindow(IsEarly)
  ) u_erase (
      .clk_i, .rst_ni, .halt_i(halt), .now_i(now),
      .max_durations_i(straps_i.max_durations), .speedup_i(speedup_q), .hurry_i(hurry && !program_running),
      .stick_i(stick_sector), .stick_sector_i(service_index),
      .writing_i(writing), .command_i(command), .sector_i(write_index), .bank_i(write_bank),
      .locked_i(locked), .swept_i(swept), .activity_o(erase_activity), .chip_o(chip_erase),
      .empty_o(erase_empty), .selected_o(selected), .stuck_o(stuck), .banks_o(erase_banks),
      .ends_at_o(erase_ends_at), .deadline_o(erase_deadline)
  );

  nor_erase_sweep #(.Bytes(Bytes), .RowBytes(RowBytes)) u_erase_sweep (
      .clk_i, .rst_ni, .halt_i(halt), .now_i(now),
      .activity_i(erase_activity), .ends_at_i(erase_ends_at), .sector_i(sweep_sector),
      .selected_i(selected[sweep_index]), .stuck_i(stuck[sweep_index]),
      .offset_o(sweep_offset), .erase_row_o(erase_row), .halfway_o(erase_halfway),
      .skipped_o(skipped), .done_o(swept), .deadline_o(sweep_deadline)
  );

  nor_array #(
      .Bytes(Bytes), .HasSecSi(HasAdvanced), .RowBytes(RowBytes), .WordBytes(WordBytes)
  ) u_array (
      .clk_i,
      .read_secsi_i(array_secsi), .read_offset_i(array_offset), .read_word_o(array_word),
      .old_secsi_i(target_secsi), .old_offset_i(target_offset), .old_word_o(old_cells),
      .store_i(store && rst_ni), .store_secsi_i(store_secsi), .store_offset_i(store_offset),
      .store_word_i(store_word), .erase_row_i(erase_row && rst_ni),
      .erase_halfway_i(erase_halfway), .erase_offset_i(sweep_offset), .seed_i(straps_i.seed),
      .load_i(load), .peek_i(peek),
      .service_offset_i(service_i.offset), .service_word_i(service_i.data), .peek_o
  );

  // ---------------------------------------------------------------------------------------------
  // Reads

  logic programming, strobe, read_narrow, read_a9_vid, read_register, read_autoselect;
  logic dq7_valid, valid, low_on, high_on, ry_by_n;
  logic [7:0] status;
  answer_e answer;
  word_t identity, read_data, dq;
  ps_t read_deadline, ready_deadline;

  assign programming = program_running || program_failed;
  assign dq7_valid = programming
      ? read_offset == program_offset || (HasAdvanced && (program_checking || mode == ModePassword))
      : selected[read_index] || erase_empty;
  assign drive_o = {ry_by_n, valid, high_on, low_on, read_narrow, dq};

  nor_status #(.EarlyTable(IsEarly)) u_status (
      .clk_i, .rst_ni, .activity_i(activity), .suspended_i(suspended),
      .program_dq7_i(program_dq7), .strobe_i(strobe),
      .in_busy_bank_i(
          busy && !aborting && ((programming ? program_banks : erase_banks) & read_bank) != 0),
      .in_erase_sector_i(selected[read_index]), .dq7_valid_i(dq7_valid),
      .register_i(read_register), .answer_o(answer), .status_o(status)
  );

  nor_identity #(.DeviceId(DeviceId), .HasAdvanced(HasAdvanced), .CfiTable(CfiTable)) u_identity (
      .autoselect_i(read_autoselect), .mode_i(mode), .a9_vid_i(read_a9_vid),
      .a_i(read_offset[WordShift+:8]), .protected_i(read_protected),
      .factory_locked_i(straps_i.factory_locked), .word_o(identity)
  );

  nor_read_data #(.WordBytes(WordBytes), .HasSecSi(HasAdvanced)) u_read_data (
      .seed_i(straps_i.seed), .factory_locked_i(straps_i.factory_locked),
      .offset_i(read_offset), .narrow_i(read_narrow), .a9_vid_i(read_a9_vid), .bank_i(read_bank),
      .mode_i(mode), .mode_banks_i(mode_banks), .secsi_i(secsi && !busy),
      .password_mode_i(password_mode),
      .register_o(read_register), .autoselect_o(read_autoselect), .array_secsi_o(array_secsi),
      .array_offset_o(array_offset), .answer_i(answer), .status_i(status),
      .array_word_i(array_word), .identity_i(identity), .config_i(config_word),
      .protected_i(read_protected), .verify_i(read_verify), .ppb_lock_i(ppb_lock),
      .data_o(read_data)
  );

  nor_read_timing #(
      .TAcc(TAcc), .TPacc(TPacc), .TOe(TOe), .TDf(TDf), .TFlqz(TFlqz), .TOh(TOh), .TRh(TRh)
  ) u_read_timing (
      .clk_i, .rst_ni, .halt_i(halt), .now_i(now), .then_i(then_q), .grade_i(straps_i.grade),
      .ce_ni(control_i.ce_n), .oe_ni(control_i.oe_n), .narrow_i(narrow), .offset_i(offset),
      .unknown_i(address_i.unknown), .a9_vid_i(control_i.a9_vid),
      .strobe_o(strobe), .offset_o(read_offset), .narrow_o(read_narrow), .a9_vid_o(read_a9_vid),
      .recovering_i(recovering), .data_i(read_data), .dq_o(dq), .valid_o(valid),
      .low_on_o(low_on), .high_on_o(high_on), .deadline_o(read_deadline)
  );

  nor_ready #(.TBusy(TBusy), .BusyInReset(IsEarly)) u_ready (
      .clk_i, .rst_ni, .now_i(now), .then_i(then_q), .grade_i(straps_i.grade),
      .write_i(write), .busy_i(busy), .reset_held_i(reset_held),
      .ry_by_no(ry_by_n), .deadline_o(ready_deadline)
  );

  // ---------------------------------------------------------------------------------------------
  // The next deadline, and the event port

  ps_t pin_deadline, cell_deadline, operation_deadline, timer_deadline, work_deadline, deadline;

  assign pin_deadline = earlier(read_deadline, ready_deadline);
  assign timer_deadline = earlier(reset_deadline, protection_deadline);
  assign operation_deadline = earlier(program_deadline, erase_deadline);
  assign cell_deadline = earlier(operation_deadline, sweep_deadline);
  assign work_deadline = earlier(cell_deadline, timer_deadline);
  assign deadline = earlier(pin_deadline, work_deadline);
  // Work that is due already gets a picosecond, so that no simulator loops without time passing.
  assign wake_o = deadline == Never ? Never : later(deadline, then_q + 1'b1) - then_q;

  nor_trace u_trace (
      .clk_i, .rst_ni, .now_i(now), .halt_i(halt),
      .write_i(write), .command_i(command), .offset_i(write_offset), .data_i(write_data),
      .port_complaint_i(port_complaint), .busy_complaint_i(busy_complaint),
      .sequence_complaint_i(sequence_complaint), .protection_complaint_i(protection_complaint),
      .target_complaint_i(target_complaint), .zero_to_one_i(zero_to_one),
      .skipped_i(skipped && chip_erase), .skipped_offset_i(sweep_offset),
      .program_stores_i(program_running && program_stores), .program_deadline_i(program_deadline),
      .erase_activity_i(erase_activity), .erase_ends_at_i(erase_ends_at),
      .pulse_deadline_i(protection_deadline), .activity_i(activity), .mode_i(mode),
      .bypass_i(bypass_banks != 0 || acc_vhh_q), .secsi_i(secsi), .answer_i(answer),
      .trace_o, .data_o(trace_data_o), .remaining_o(trace_remaining_o)
  );

endmodule
