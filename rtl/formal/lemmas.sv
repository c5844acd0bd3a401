// Facts about the insides of the part that make the properties inductive. They are proved with the
// properties, never assumed, so a wrong one can fail a proof but cannot make one pass.
//
// Its names reach up into the module `proof`.
`define BUS u_part.u_core.u_bus
`define ENGINE u_part.u_core.u_engine
`define ARRAY u_part.u_core.u_array

module lemmas
  import nor_pkg::*;
  import proof_pkg::*;
#(
    parameter int Family    = Uniform,
    parameter int WordBytes = 1
);

  // The decoder's states, in the order of nor_sequences.
  typedef enum logic [3:0] {
    Idle, Unlocking, Unlocked, EraseSetup, EraseUnlocking, EraseUnlocked, BypassExit, BypassErase,
    InSystemProtect, BitSetup, ProgramData
  } decoder_e;

  // The first targets of nor_protection.
  typedef enum logic [2:0] {TargetNone, TargetPpb, TargetAllPpbs} target_e;

  decoder_e decoder;
  activity_e erase;
  sector_t sector;
  control_t supplies;
  logic halted, running, programs_watched, erases_watched;

  assign decoder = decoder_e'(`ENGINE.u_decoder.u_sequences.state_q);
  assign erase = `ENGINE.u_erase.activity_o;
  assign supplies = u_part.u_core.supplies_q;
  assign sector = sector_of(proof.watched_q);
  assign halted = `ENGINE.u_reset.off_o || `ENGINE.u_reset.held_o || `ENGINE.u_reset.recovering_o;
  assign running = `ENGINE.u_program.running_o;
  assign programs_watched = running && `ENGINE.u_program.stores_o && !`ENGINE.u_program.secsi_q
      && `ENGINE.u_program.offset_o / WordBytes == proof.watched_q / WordBytes;
  assign erases_watched = erase != ActivityIdle && `ENGINE.u_erase.selected_o[sector];

  always_comb begin
    if (proof.rst_n) begin
      same_time : assert (u_part.u_core.then_q == proof.then_q);
      whole_word : assert (proof.watched_q % WordBytes == 0);
      if (proof.phase_q == Protecting) begin
        starts_idle : assert (!`BUS.u_write_port.selected_q && !running && erase == ActivityIdle
            && decoder == Idle && !`ENGINE.u_protection.pulsing_o);
      end

      no_settings : assert (`ENGINE.settings == 0);

      // The engine has been woken for every change of supply.
      if (proof.phase_q == Protecting) begin
        supplies_are_new : assert (u_part.u_core.supplies_q == ~u_part.u_core.Supplies);
      end else begin
        supplies_are_known : assert (`ENGINE.off == !supplies.vcc
            && `ENGINE.reset_held_o == (supplies.vcc && !supplies.reset_n)
            && `ENGINE.acc_vhh_q == supplies.acc_vhh && `ENGINE.reset_vid_q == supplies.reset_vid);
      end

      // The array's copies of the watched word are true.
      if (`ARRAY.host_known_q) begin
        host_in_range : assert (`ARRAY.host_offset_q < Bytes);
        if (`ARRAY.host_offset_q / 4 == proof.watched_q / 4) begin
          host_has_the_word : assert (
              `ARRAY.host_cells[proof.watched_q%4*8+:8*WordBytes] == ~proof.word);
        end
      end
      if (`ARRAY.buffer_current_q && `ARRAY.buffer_row_q == proof.watched_q / RowBytes) begin
        buffer_has_the_word : assert (
            `ARRAY.buffer_q[proof.watched_q%RowBytes*8+:8*WordBytes] == ~proof.word);
      end
      if (`BUS.u_write_port.writing_o) begin
        write_has_its_word : assert (
            `ARRAY.host_known_q && `ARRAY.host_offset_q == `BUS.u_write_port.offset_q);
      end

      // The part and the monitor see the same writes.
      same_pulse : assert (`BUS.u_write_port.writing_o == u_writes.writing_q);
      if (u_writes.writing_q) begin
        same_write : assert (`BUS.u_write_port.selected_q
            && `BUS.u_write_port.start_q == u_writes.began_at_q
            && `BUS.u_write_port.offset_q == offset_t'(u_writes.place_o)
            && `BUS.u_write_port.narrow_q == u_writes.narrow_o
            && `BUS.u_write_port.data_q[7:0] == u_writes.opcode_o);
      end

      // In the middle of a sequence the part ignores no write, so the monitor keeps in step.
      if (decoder != Idle) begin
        listening : assert (!`ENGINE.busy && !halted);
        if (`BUS.u_write_port.selected_q) begin
          write_will_count : assert (!`BUS.u_write_port.began_busy_q
              && `BUS.u_write_port.obstacle_q == ComplaintNone);
        end
      end
      case (decoder)
        Unlocking:      after_aa : assert (u_sequences.latest_q.aa);
        Unlocked:       after_55 : assert (u_sequences.latest_q.aa_55);
        ProgramData:    after_a0 : assert (u_sequences.latest_q.program_setup);
        EraseSetup:     after_80 : assert (u_sequences.latest_q.aa_55_80);
        EraseUnlocking: after_80_aa : assert (u_sequences.latest_q.aa_55_80_aa);
        EraseUnlocked:  after_80_55 : assert (u_sequences.latest_q.aa_55_80_aa_55);
        BypassErase:    after_bypass_80 : assert (u_sequences.latest_q.bypass_80);
        default:        ;
      endcase
      if (Family != Advanced) plain_states : assert (decoder <= ProgramData && decoder != BitSetup);
      bypass_was_entered : assert (`ENGINE.u_decoder.u_modes.bypass_banks_o == 0 || u_sequences.bypass_q);

      // Operations
      abort_recovers : assert (!`ENGINE.u_reset.aborting_o || `ENGINE.u_reset.recovering_o);
      if (halted) begin
        halt_ends_all : assert (!running && !`ENGINE.u_program.failed_o && erase == ActivityIdle
            && !`ENGINE.bypass_entered);
      end
      if (running) begin
        program_is_shown : assert (!`ENGINE.u_program.failed_o
            && !(`ENGINE.u_program.checking_o && `ENGINE.u_program.stores_o));
        no_secsi : assert (Family == Advanced || !`ENGINE.u_program.secsi_q);
        program_in_range : assert (
            `ENGINE.u_program.offset_o < (`ENGINE.u_program.secsi_q ? SecSiBytes : Bytes));
      end
      if (programs_watched) begin
        program_was_asked : assert (u_sequences.programming_q);
        result_sets_no_bit : assert (
            (`ENGINE.u_program.result_q[8*WordBytes-1:0] & ~proof.word) == 0);
        result_is_unprotected : assert (!u_array_properties.protected_q);
      end
      if (erase != ActivityIdle) erase_was_begun : assert (u_sequences.erase_begun_q);
      if (erases_watched) begin
        erase_was_asked : assert (u_sequences.erasing_q);
        selection_is_unprotected : assert (!u_array_properties.protected_q);
      end
      sweep_in_range : assert (`ENGINE.u_erase_sweep.offset_o < Bytes);
      two_passes : assert (`ENGINE.u_erase_sweep.pass_q == 7
          || (`ENGINE.u_erase_sweep.pass_q == 0 && !`ENGINE.all_swept));
      done_is_still : assert (!`ENGINE.all_swept || !`ENGINE.passing);
      if (`ENGINE.passing || (`ENGINE.u_erase_sweep.pass_q != 0 && !`ENGINE.all_swept)) begin
        sweep_is_in_an_erase : assert (
            erase inside {ActivityErase, ActivitySuspending, ActivitySuspended});
      end

      // Protection
      write_cuts_pulse : assert (
          !`ENGINE.u_protection.pulsing_o || !`BUS.u_write_port.selected_q);
      if (u_array_properties.protected_q) begin
        bit_is_set : assert (`ENGINE.u_protection.ppb_q[sector]);
        write_is_locked : assert (
            !`BUS.u_write_port.selected_q || !(`ENGINE.write.reset_vid || `ENGINE.write.acc_vhh));
        no_unprotect_mode : assert (decoder != InSystemProtect || `ENGINE.secsi);
        no_unprotect_pulse : assert (!`ENGINE.u_protection.pulsing_o
            || `ENGINE.u_protection.target_q inside {TargetPpb, [TargetAllPpbs + 1 : 5]});
      end

      // Outputs
      if (u_output_properties.disabled_q) begin
        strobe_is_off : assert (!`BUS.u_read_timing.strobe_q);
      end
      lanes_float_in_time : assert (
          later(`BUS.u_read_timing.low_until_q, `BUS.u_read_timing.high_until_q)
          <= (u_output_properties.disabled_q ? u_output_properties.float_at_q
              : proof.then_q + float_time(proof.straps_q.grade)));
      float_is_near : assert (
          u_output_properties.float_at_q <= proof.then_q + float_time(proof.straps_q.grade));
    end
  end

endmodule

`undef BUS
`undef ENGINE
`undef ARRAY
