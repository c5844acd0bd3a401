// The command register and state control: what each write means, the Embedded algorithms,
// protection, and reset.
//
// Its registers change only while it is enabled, which is at a write, a deadline of its own, a
// request on the service port, and a change of supply. It sleeps through reads.
module nor_command_engine
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
#(
    parameter int Sectors  = 2,
    parameter int RowBytes = 128
) (
    input logic      clk_i,
    input logic      enable_i,
    input stimulus_t stimulus_i,

    // The part
    input features_t   features_i,
    input geometry_t   geometry_i,
    input unlock_t     unlock_i,
    input times_t      times_i,
    input logic [31:0] t_ready_busy_i,
    input logic [31:0] t_ready_idle_i,
    input straps_t     straps_i,

    // What else must wake it
    output ps_t  deadline_o,
    output logic watches_writes_o,  // The start of a write,
    output logic watches_reads_o,   // and the start and end of a read.
    input  logic was_awake_i,       // At the last edge.

    // The bus interface
    input  logic  writing_i,
    input  read_t read_i,
    output logic  reset_held_o,
    output logic  recovering_o,
    output ps_t   recovered_at_o,

    // The output multiplexer
    output activity_e activity_o,
    output mode_e     mode_o,
    output standing_t standing_o,
    output word_t     config_o,
    output word_t     noise_o,
    input  answer_e   answer_i,

    // The cells
    output logic    target_secsi_o,   // Where the write would program.
    output offset_t target_offset_o,
    input  word_t   old_secsi_word_i,
    output store_t  store_o,
    output sweep_t  sweep_o,
    input  logic    swept_i,

    output trace_t trace_o,
    output word_t  trace_data_o,
    output ps_t    trace_remaining_o
);

  localparam int SectorBits = $clog2(Sectors);

  // ---------------------------------------------------------------------------------------------
  // The stimulus, and the next deadline

  ps_t now;
  control_t pins;
  edges_t edges;
  write_t write;
  service_t service;
  settings_t settings;
  word_t luck;
  logic [2:0] word_bytes;
  logic rst_n, halt, hurry, hastened, vid_moved, vhh_moved, vid_removed, unused_inputs;
  logic off, reset_vid_q, a9_vid_q, acc_vhh_q;
  ps_t pulse_deadline, program_deadline, erase_deadline, sweep_deadline;
  ps_t ending_deadline, timer_deadline, erasing_deadline, operation_deadline, work_deadline;

  assign now = stimulus_i.now;
  assign pins = stimulus_i.pins;
  assign edges = enable_i ? stimulus_i.edges : '0;  // Or a write would be decoded again once taken.
  assign write = stimulus_i.write;
  assign service = stimulus_i.service;
  assign rst_n = stimulus_i.rst_n;
  assign word_bytes = 3'(geometry_i.word_bytes);
  assign unused_inputs = ^{pins, read_i, straps_i};

  assign halt = !pins.vcc || !pins.reset_n;
  assign hurry = service.request == ServiceHurry;
  assign vid_moved = pins.reset_vid != reset_vid_q || pins.a9_vid != a9_vid_q;
  assign vhh_moved = pins.acc_vhh != acc_vhh_q;
  assign vid_removed = reset_vid_q && !pins.reset_vid;
  assign watches_reads_o = settings.adverse;

  assign timer_deadline = earlier(recovered_at_o, pulse_deadline);
  assign erasing_deadline = earlier(erase_deadline, sweep_deadline);
  assign operation_deadline = earlier(program_deadline, ending_deadline);
  assign work_deadline = earlier(operation_deadline, erasing_deadline);
  assign deadline_o = earlier(timer_deadline, work_deadline);

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      reset_vid_q <= pins.reset_vid;
      a9_vid_q    <= pins.a9_vid;
      acc_vhh_q   <= pins.acc_vhh;
    end
  end

  // ---------------------------------------------------------------------------------------------
  // What the part is doing

  activity_e erase_activity;
  logic busy, suspended, aborting, program_running, program_checking, program_failed;

  assign busy = activity_o >= ActivityProgram;
  assign suspended = erase_activity == ActivitySuspended;

  always @* begin
    activity_o = erase_activity;
    if (off) activity_o = ActivityOff;
    else if (aborting) activity_o = ActivityAborting;
    else if (reset_held_o || recovering_o) activity_o = ActivityReset;
    else if (program_failed) activity_o = ActivityProgramFailed;
    else if (program_running && program_checking) activity_o = ActivityPasswordCheck;
    else if (program_running) activity_o = ActivityProgram;
  end

  nor_reset u_reset (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .now_i(now), .t_ready_busy_i, .t_ready_idle_i,
      .vcc_i(pins.vcc), .reset_ni(pins.reset_n), .busy_i(busy), .hurry_i(hurry),
      .off_o(off), .held_o(reset_held_o), .recovering_o, .aborting_o(aborting),
      .deadline_o(recovered_at_o)
  );

  // ---------------------------------------------------------------------------------------------
  // Sectors and banks of the four places of interest

  logic protect, stick_word, stick_sector, passing, secsi, settling, unusual, read_matters;
  offset_t sweep_offset;
  logic [SectorBits-1:0] write_sector, read_sector, sweep_sector, service_sector;
  logic [31:0] write_bytes, sweep_bytes, unused_read_bytes, unused_service_bytes;
  banks_t write_bank, read_bank, unused_sweep_bank, unused_service_bank;

  assign protect = features_i[HasProtection] && service.request == ServiceProtect;
  assign stick_word = service.request == ServiceStickWord;
  assign stick_sector = service.request == ServiceStickSector;
  assign unusual = activity_o != ActivityIdle || mode_o != ModeArray || secsi || settling;

  always @* begin
    read_matters = 1'b0;
    if (read_i.strobe) read_matters = unusual || read_i.a9_vid;
  end

  nor_sector_map #(SectorBits)
      u_write_map (
          .geometry_i, .asked_i(edges.write), .offset_i(write.offset),
          .sector_o(write_sector), .bytes_o(write_bytes), .bank_o(write_bank)),
      u_read_map (
          .geometry_i, .asked_i(read_matters), .offset_i(read_i.offset),
          .sector_o(read_sector), .bytes_o(unused_read_bytes), .bank_o(read_bank)),
      u_sweep_map (
          .geometry_i, .asked_i(passing), .offset_i(sweep_offset),
          .sector_o(sweep_sector), .bytes_o(sweep_bytes), .bank_o(unused_sweep_bank)),
      u_service_map (
          .geometry_i, .asked_i(protect || stick_sector), .offset_i(service.offset),
          .sector_o(service_sector), .bytes_o(unused_service_bytes), .bank_o(unused_service_bank));

  // ---------------------------------------------------------------------------------------------
  // Commands and protection

  command_e command;
  complaint_e busy_complaint, sequence_complaint, target_complaint, protection_complaint, doubt;
  logic refused, bypass_entered, chip_erase, matches_password;
  logic may_protect, write_protected, lifted_under_lock, any_lifted_under_lock;
  logic secsi_locked, password_mode, ppb_lock, read_protected, read_verifies;
  banks_t mode_banks, erase_banks;
  logic [Sectors-1:0] selected, stuck, locked;

  nor_command_decoder u_decoder (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .halt_i(halt),
      .features_i, .word_bytes_i(word_bytes), .unlock_i, .adverse_i(settings.adverse),
      .counts_i(edges.write), .write_i(write), .bank_i(write_bank),
      .in_erase_bank_i((erase_banks & write_bank) != 0), .in_erase_sector_i(selected[write_sector]),
      .locked_i(locked[write_sector]), .write_protected_i(write_protected),
      .lifted_under_lock_i(lifted_under_lock), .any_lifted_under_lock_i(any_lifted_under_lock),
      .activity_i(activity_o), .suspended_i(suspended), .chip_erase_i(chip_erase),
      .may_protect_i(may_protect), .secsi_locked_i(secsi_locked), .password_mode_i(password_mode),
      .acc_vhh_i(pins.acc_vhh), .vid_removed_i(vid_removed),
      .vhh_removed_i(acc_vhh_q && !pins.acc_vhh),
      .command_o(command), .busy_complaint_o(busy_complaint),
      .sequence_complaint_o(sequence_complaint), .target_complaint_o(target_complaint),
      .doubt_o(doubt), .target_secsi_o, .target_offset_o, .refused_o(refused),
      .mode_o, .mode_banks_o(mode_banks), .bypass_entered_o(bypass_entered), .secsi_o(secsi),
      .config_o
  );

  nor_protection #(.Sectors(Sectors)) u_protection (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .halt_i(halt), .now_i(now), .features_i, .geometry_i,
      .factory_locked_i(straps_i.factory_locked),
      .protect_i(protect), .protect_sector_i(service_sector),
      .reset_vid_i(pins.reset_vid), .vid_removed_i(vid_removed),
      .writing_i(edges.selected), .command_i(command),
      .sector_i(write_sector), .write_i(write), .matches_i(matches_password), .secsi_i(secsi),
      .may_protect_o(may_protect), .locked_o(locked), .write_protected_o(write_protected),
      .lifted_under_lock_o(lifted_under_lock), .any_lifted_under_lock_o(any_lifted_under_lock),
      .secsi_locked_o(secsi_locked), .password_mode_o(password_mode),
      .complaint_o(protection_complaint), .pulsing_o(watches_writes_o), .deadline_o(pulse_deadline),
      .read_i(read_matters), .read_sector_i(read_sector), .read_offset_i(read_i.offset),
      .read_protected_o(read_protected), .read_verify_o(read_verifies), .ppb_lock_o(ppb_lock)
  );

  // ---------------------------------------------------------------------------------------------
  // The Embedded algorithms

  logic zero_to_one, program_stores, program_ends, program_may_end, program_dq7;
  logic erase_empty, erase_ends, erase_may_end, skipped, all_swept, last_read;
  offset_t program_offset;
  banks_t program_banks;
  ps_t erase_duration, erase_ends_at;

  nor_program u_program (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .halt_i(halt), .now_i(now),
      .has_dq5_i(features_i[HasDq5]), .word_bytes_i(word_bytes), .times_i,
      .seed_i(straps_i.seed), .max_durations_i(straps_i.max_durations),
      .hide_zero_to_one_i(straps_i.hide_zero_to_one), .settings_i(settings), .luck_i(luck),
      .hurry_i(hurry || hastened), .stick_i(stick_word),
      .stick_offset_i(service.offset),
      .command_i(command), .refused_i(refused), .offset_i(target_offset_o),
      .secsi_i(target_secsi_o), .bank_i(write_bank), .data_i(write.data),
      .narrow_i(write.narrow), .accelerated_i(pins.acc_vhh),
      .old_word_i(target_secsi_o ? old_secsi_word_i : stimulus_i.old_word),
      .zero_to_one_o(zero_to_one), .matches_o(matches_password), .store_o,
      .running_o(program_running), .checking_o(program_checking), .failed_o(program_failed),
      .stores_o(program_stores), .ends_o(program_ends), .may_end_o(program_may_end),
      .offset_o(program_offset), .banks_o(program_banks), .dq7_o(program_dq7),
      .deadline_o(program_deadline)
  );

  nor_erase #(.Sectors(Sectors)) u_erase (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .halt_i(halt), .now_i(now), .features_i, .geometry_i, .times_i,
      .max_durations_i(straps_i.max_durations), .settings_i(settings), .luck_i(luck[9:0]),
      .hurry_i((hurry || hastened) && !program_running),
      .stick_i(stick_sector), .stick_sector_i(service_sector),
      .writing_i, .command_i(command), .sector_i(write_sector), .sector_bytes_i(write_bytes),
      .bank_i(write_bank), .locked_i(locked), .swept_i(all_swept),
      .activity_o(erase_activity), .chip_o(chip_erase), .empty_o(erase_empty),
      .ends_o(erase_ends), .may_end_o(erase_may_end), .selected_o(selected), .stuck_o(stuck),
      .banks_o(erase_banks), .duration_o(erase_duration), .ends_at_o(erase_ends_at),
      .deadline_o(erase_deadline)
  );

  nor_erase_sweep #(.RowBytes(RowBytes)) u_erase_sweep (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .halt_i(halt), .now_i(now),
      .bytes_i(geometry_i.bytes), .seed_i(straps_i.seed), .adverse_i(settings.adverse),
      .activity_i(erase_activity), .duration_i(erase_duration), .ends_at_i(erase_ends_at),
      .passing_o(passing), .offset_o(sweep_offset), .sector_bytes_i(sweep_bytes),
      .selected_i(selected[sweep_sector]), .stuck_i(stuck[sweep_sector]),
      .sweep_o, .taken_i(swept_i), .skipped_o(skipped), .done_o(all_swept),
      .deadline_o(sweep_deadline)
  );

  nor_settings u_settings (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .service_i(service), .seed_i(straps_i.seed),
      .write_i(edges.write), .read_starts_i(edges.read_starts),
      .settings_o(settings), .luck_o(luck), .noise_o
  );

  nor_ending u_ending (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .halt_i(halt), .now_i(now), .t_settle_i(times_i.data_settle),
      .ends_in_reads_i(settings.adverse && !straps_i.max_durations), .busy_i(busy),
      .may_end_i(program_may_end || erase_may_end), .ends_i(program_ends || erase_ends),
      .read_starts_i(edges.read_starts), .read_ends_i(edges.read_ends),
      .in_busy_bank_i(stimulus_i.in_busy_bank), .last_read_o(last_read), .hastened_o(hastened),
      .settling_o(settling), .deadline_o(ending_deadline)
  );

  // ---------------------------------------------------------------------------------------------
  // What a read needs to know, and the event port

  logic programming, in_busy_bank, in_mode_bank, in_erase_sector, dq7_valid;

  assign programming = program_running || program_failed;

  always @* begin
    {standing_o, in_busy_bank, in_mode_bank, in_erase_sector, dq7_valid} = '0;
    if (read_matters) begin
      in_busy_bank = busy && !aborting
          && ((programming ? program_banks : erase_banks) & read_bank) != 0;
      in_mode_bank = mode_o != ModeArray && (mode_banks & read_bank) != 0;
      in_erase_sector = selected[read_sector];
      if (!programming) dq7_valid = in_erase_sector || erase_empty;
      else dq7_valid = read_i.offset == program_offset || program_checking || mode_o == ModePassword;
      standing_o = {
        in_busy_bank, in_mode_bank, in_erase_sector, dq7_valid, read_protected, read_verifies,
        last_read, settling, suspended, program_dq7, secsi && !busy, ppb_lock, password_mode
      };
    end
  end

  nor_trace u_trace (
      .clk_i, .rst_ni(rst_n), .awake_i(enable_i), .now_i(now), .halt_i(halt),
      .was_awake_i, .command_i(command), .offset_i(write.offset), .data_i(write.data),
      .port_complaint_i(stimulus_i.complaint), .busy_complaint_i(busy_complaint),
      .sequence_complaint_i(sequence_complaint), .protection_complaint_i(protection_complaint),
      .target_complaint_i(target_complaint), .doubt_i(doubt), .zero_to_one_i(zero_to_one),
      .skipped_i(skipped && chip_erase), .skipped_offset_i(sweep_offset),
      .vid_moved_i(vid_moved), .vhh_moved_i(vhh_moved),
      .program_stores_i(program_running && program_stores), .program_deadline_i(program_deadline),
      .erase_activity_i(erase_activity), .erase_ends_at_i(erase_ends_at),
      .pulse_deadline_i(pulse_deadline), .activity_i(activity_o), .mode_i(mode_o),
      .bypass_i(bypass_entered || acc_vhh_q), .secsi_i(secsi), .answer_i,
      .trace_o, .data_o(trace_data_o), .remaining_o(trace_remaining_o)
  );

endmodule
