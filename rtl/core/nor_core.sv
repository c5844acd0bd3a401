// A whole flash part, as the datasheets' block diagram has it: a bus interface, a command engine,
// the array, and the multiplexer that chooses what a read returns. part_i says which part it is.
//
// Clock it whenever an input changes or wake_o has passed, with dt_i the time since the last edge.
// A free-running clock with a constant dt_i serves too. rst_ni makes it a new part, but for the
// cells; the package's RESET# is in control_i.
//
// Combinational blocks in the modules below are `always @*`. Icarus 11 wakes every always_comb
// when one wakes, and then never leaves the instant. Most start with the test of whether they have
// anything to do, because a compiled simulator runs them all at every clock.
module nor_core
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
#(
    // The most that part_i may ask for
    parameter int Bytes   = 16 * 1024 * 1024,
    parameter int Sectors = MostSectors,

    parameter int RowBytes = 128  // What an erase changes in one clock.
) (
    input logic clk_i,
    input logic rst_ni,
    input ps_t  dt_i,

    // Fixed for a run
    input part_t   part_i,
    input grade_t  grade_i,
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

  // ---------------------------------------------------------------------------------------------
  // The description, and time

  features_t features;
  geometry_t geometry;
  logic [2:0] word_bytes;
  logic clk, unused_grade;
  ps_t now, then_q, bus_deadline, engine_deadline, deadline;

  assign features = part_i.features;
  assign geometry = part_i.geometry;
  assign word_bytes = 3'(geometry.word_bytes);
  assign unused_grade = ^straps_i.grade;  // It has chosen grade_i.

  assign now = then_q + dt_i;
  assign deadline = earlier(bus_deadline, engine_deadline);
  // Work that is due already gets a picosecond, so that no simulator loops without time passing.
  assign wake_o = deadline == Never ? Never : later(deadline, then_q + 1'b1) - then_q;

  always_ff @(posedge clk) then_q <= rst_ni ? now : '0;

  // ---------------------------------------------------------------------------------------------
  // When the command engine runs

  // The high voltages, VCC and RESET#, in control_t.
  localparam logic [$bits(control_t)-1:0] Supplies = 10'b11_1100_1000;

  control_t pins;
  edges_t edges;
  write_t write;
  standing_t standing;
  stimulus_t stimulus, engine_stimulus;
  complaint_e complaint;
  word_t array_word;
  logic [$bits(control_t)-1:0] supplies, supplies_q;
  logic edge_due, awake, awake_q, watches_writes, watches_reads, engine_clk, engine_enable;

  assign supplies = pins & Supplies;
  assign stimulus = {
    rst_ni, standing.in_busy_bank, edges, pins, complaint, array_word, service_i, write, now
  };

  always @* begin
    awake = 1'b0;
    if (edge_due) begin
      awake = !rst_ni || now >= engine_deadline || service_i.request != ServiceNone
          || supplies != supplies_q || edges != 0 || complaint != ComplaintNone;
    end
  end

  always_ff @(posedge clk) begin
    awake_q    <= awake;
    supplies_q <= rst_ni ? supplies : ~Supplies;  // A new part has yet to look at them.
  end

  nor_clocking u_clocking (
      .clk_i, .awake_i(awake), .stimulus_i(stimulus), .edge_due_o(edge_due), .bus_clk_o(clk),
      .engine_clk_o(engine_clk), .engine_enable_o(engine_enable), .stimulus_o(engine_stimulus)
  );

  // ---------------------------------------------------------------------------------------------
  // The blocks

  read_t read;
  store_t store;
  sweep_t sweep;
  activity_e activity;
  mode_e mode;
  answer_e answer;
  logic writing, reset_held, recovering, accessed, swept, target_secsi, read_secsi;
  ps_t recovered_at;
  offset_t accessed_offset, target_offset, read_secsi_offset;
  word_t noise, configuration, old_secsi_word, read_secsi_word, read_data;

  nor_bus_interface u_bus (
      .clk_i(clk), .rst_ni, .now_i(now), .then_i(then_q),
      .features_i(features), .bytes_i(geometry.bytes), .word_bytes_i(word_bytes), .grade_i,
      .control_i, .address_i, .dq_i, .drive_o,
      .pins_o(pins), .edges_o(edges), .write_o(write), .writing_o(writing), .read_o(read),
      .complaint_o(complaint), .accessed_o(accessed), .accessed_offset_o(accessed_offset),
      .watches_writes_i(watches_writes), .watches_reads_i(watches_reads),
      .activity_i(activity), .reset_held_i(reset_held), .recovering_i(recovering),
      .recovered_at_i(recovered_at), .data_i(read_data), .deadline_o(bus_deadline)
  );

  nor_command_engine #(.Sectors(Sectors), .RowBytes(RowBytes)) u_engine (
      .clk_i(engine_clk), .enable_i(engine_enable), .stimulus_i(engine_stimulus),
      .features_i(features), .geometry_i(geometry), .unlock_i(part_i.unlock),
      .times_i(part_i.times), .t_ready_busy_i(grade_i.t_ready_busy),
      .t_ready_idle_i(grade_i.t_ready_idle), .straps_i,
      .deadline_o(engine_deadline), .watches_writes_o(watches_writes),
      .watches_reads_o(watches_reads), .was_awake_i(awake_q),
      .writing_i(writing), .read_i(read), .reset_held_o(reset_held), .recovering_o(recovering),
      .recovered_at_o(recovered_at), .activity_o(activity), .mode_o(mode), .standing_o(standing),
      .config_o(configuration), .noise_o(noise), .answer_i(answer),
      .target_secsi_o(target_secsi), .target_offset_o(target_offset),
      .old_secsi_word_i(old_secsi_word), .store_o(store), .sweep_o(sweep), .swept_i(swept),
      .trace_o, .trace_data_o, .trace_remaining_o
  );

  nor_array #(.Bytes(Bytes), .RowBytes(RowBytes)) u_array (
      .clk_i(clk), .rst_ni, .word_bytes_i(word_bytes),
      .accessed_i(accessed), .offset_i(accessed_offset), .word_o(array_word),
      .awake_i(awake), .store_i(store), .sweep_i(sweep), .swept_o(swept), .service_i, .peek_o
  );

  nor_secsi u_secsi (
      .clk_i(engine_clk), .rst_ni, .present_i(features[HasSecSi]), .word_bytes_i(word_bytes),
      .factory_locked_i(straps_i.factory_locked), .seed_i(straps_i.seed),
      .read_i(read_secsi), .read_offset_i(read_secsi_offset), .read_word_o(read_secsi_word),
      .old_i(target_secsi), .old_offset_i(target_offset), .old_word_o(old_secsi_word),
      .store_i(store)
  );

  nor_output_multiplexer u_outputs (
      .clk_i(clk), .rst_ni, .features_i(features), .word_bytes_i(word_bytes),
      .identity_i(part_i.identity), .factory_locked_i(straps_i.factory_locked), .noise_i(noise),
      .read_i(read), .write_i(edges.write), .activity_i(activity), .mode_i(mode),
      .standing_i(standing), .config_i(configuration), .array_word_i(array_word),
      .secsi_o(read_secsi), .secsi_offset_o(read_secsi_offset), .secsi_word_i(read_secsi_word),
      .answer_o(answer), .data_o(read_data)
  );

endmodule
