// Facts about the insides of the part that make the properties inductive. They are proved with the
// properties, never assumed, so a wrong one can fail a proof but cannot make one pass.
//
// Its names reach up into the module `proof`.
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

  // The sweep's, in the order of nor_erase_sweep.
  typedef enum logic [2:0] {Waiting, FirstPass, Between, SecondPass, Done} sweep_e;

  // The first targets of nor_protection.
  typedef enum logic [2:0] {TargetNone, TargetPpb, TargetAllPpbs} target_e;

  decoder_e decoder;
  sweep_e sweep;
  activity_e erase;
  sector_t sector;
  logic halted, running, programs_watched, erases_watched;

  assign decoder = decoder_e'(u_core.u_sequences.state_q);
  assign sweep = sweep_e'(u_core.u_erase_sweep.state_q);
  assign erase = u_core.u_erase.activity_o;
  assign sector = sector_of(proof.watched_q);
  assign halted = u_core.u_reset.off_o || u_core.u_reset.held_o || u_core.u_reset.recovering_o;
  assign running = u_core.u_program.running_o;
  assign programs_watched = running && u_core.u_program.stores_o && !u_core.u_program.secsi_q
      && u_core.u_program.offset_o / WordBytes == proof.watched_q / WordBytes;
  assign erases_watched = erase != ActivityIdle && u_core.u_erase.selected_o[sector];

  always_comb begin
    if (proof.rst_n) begin
      same_time : assert (u_core.then_q == proof.then_q);
      whole_word : assert (proof.watched_q % WordBytes == 0);
      if (proof.phase_q == Protecting) begin
        starts_idle : assert (!u_core.u_write_port.selected_q && !running && erase == ActivityIdle
            && decoder == Idle && !u_core.u_protection.pulsing_q);
      end

      // The part and the monitor see the same writes.
      same_pulse : assert (u_core.u_write_port.writing_o == u_writes.writing_q);
      if (u_writes.writing_q) begin
        same_write : assert (u_core.u_write_port.selected_q
            && u_core.u_write_port.start_q == u_writes.began_at_q
            && u_core.u_write_port.offset_o == offset_t'(u_writes.place_o)
            && u_core.u_write_port.narrow_o == u_writes.narrow_o
            && u_core.u_write_port.data_o[7:0] == u_writes.opcode_o);
      end

      // In the middle of a sequence the part ignores no write, so the monitor keeps in step.
      if (decoder != Idle) begin
        listening : assert (!u_core.busy && !halted);
        if (u_core.u_write_port.selected_q) begin
          write_will_count : assert (!u_core.u_write_port.began_busy_o
              && u_core.u_write_port.obstacle_q == ComplaintNone);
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
      bypass_was_entered : assert (u_core.u_modes.bypass_banks_o == 0 || u_sequences.bypass_q);

      // Operations
      abort_recovers : assert (!u_core.u_reset.aborting_o || u_core.u_reset.recovering_o);
      if (halted) begin
        halt_ends_all : assert (!running && !u_core.u_program.failed_o && erase == ActivityIdle);
      end
      if (running) begin
        program_is_shown : assert (!u_core.u_program.failed_o
            && !(u_core.u_program.checking_o && u_core.u_program.stores_o));
        no_secsi : assert (Family == Advanced || !u_core.u_program.secsi_q);
        program_in_range : assert (
            u_core.u_program.offset_o < (u_core.u_program.secsi_q ? SecSiBytes : Bytes));
      end
      if (programs_watched) begin
        program_was_asked : assert (u_sequences.programming_q);
        result_sets_no_bit : assert (
            (u_core.u_program.result_q[8*WordBytes-1:0] & ~proof.word) == 0);
        result_is_unprotected : assert (!u_array_properties.protected_q);
      end
      if (erase != ActivityIdle) erase_was_begun : assert (u_sequences.erase_begun_q);
      if (erases_watched) begin
        erase_was_asked : assert (u_sequences.erasing_q);
        selection_is_unprotected : assert (!u_array_properties.protected_q);
      end
      sweep_in_range : assert (u_core.u_erase_sweep.offset_o < Bytes && sweep <= Done);
      if (sweep != Waiting && sweep != Done) begin
        sweep_is_in_an_erase : assert (
            erase inside {ActivityErase, ActivitySuspending, ActivitySuspended});
      end

      // Protection
      write_cuts_pulse : assert (
          !u_core.u_protection.pulsing_q || !u_core.u_write_port.selected_q);
      if (u_array_properties.protected_q) begin
        bit_is_set : assert (u_core.u_protection.ppb_q[sector]);
        write_is_locked : assert (
            !u_core.u_write_port.selected_q || u_core.u_protection.locked_o[sector]);
        no_unprotect_mode : assert (decoder != InSystemProtect || u_core.secsi);
        no_unprotect_pulse : assert (!u_core.u_protection.pulsing_q
            || u_core.u_protection.target_q inside {TargetPpb, [TargetAllPpbs + 1 : 5]});
      end

      // Outputs
      if (u_output_properties.disabled_q) begin
        strobe_is_off : assert (!u_core.u_read_timing.strobe_o);
      end
      lanes_float_in_time : assert (
          later(u_core.u_read_timing.low_until_q, u_core.u_read_timing.high_until_q)
          <= (u_output_properties.disabled_q ? u_output_properties.float_at_q
              : proof.then_q + by_grade(TDf, proof.straps_q.grade)));
      float_is_near : assert (
          u_output_properties.float_at_q <= proof.then_q + by_grade(TDf, proof.straps_q.grade));
    end
  end

endmodule
