// A small part whose pins, straps, clock periods and first contents are all the solver's to choose.
//
// The array's properties are stated for one word. The solver picks it, so they hold for all.
module proof
  import nor_pkg::*;
  import proof_pkg::*;
#(
    parameter int Family = Uniform,
    // A search for a counterexample does without the lemmas, and is quicker with a steady host.
    parameter bit Search = 0
) (
    input logic     clk_i,
    input ps_t      dt_i,
    input control_t control_i,
    input address_t address_i,
    input word_t    dq_i,

    // Chosen once, at the start
    input straps_t straps_i,
    input place_t  watched_i,
    input logic    protect_i   // The watched word's sector comes protected.
);

  localparam int WordBytes = Family == Bare ? 1 : 1 << Family;

  phase_e phase_q = Resetting;
  straps_t straps_q;
  place_t watched, watched_q;
  ps_t dt, now, then_q;
  logic rst_n, protect;
  logic we_n_q = 1'b1;
  control_t control;
  service_t service;
  drive_t drive;
  trace_t trace;

  assign rst_n = phase_q != Resetting;
  assign watched = Search ? '0 : rst_n ? watched_q : watched_i & ~place_t'(WordBytes - 1);
  assign protect = phase_q == Protecting && protect_i && Family != Bare;
  assign service = {protect ? ServiceProtect : ServiceNone, offset_t'(watched_q), word_t'(0)};
  assign now = then_q + dt;

  // The steady host of a search has a fixed clock, and pulses WE# on every other one.
  always_comb begin
    dt      = dt_i;
    control = control_i;
    if (Search) begin
      dt      = 10 * Ns;
      control = '{
          ce_n: control_i.ce_n, oe_n: control_i.oe_n, we_n: we_n_q,
          a9_vid: 1'b0, acc_vhh: 1'b0, reset_vid: 1'b0, default: 1'b1
      };
    end
  end

  always_ff @(posedge clk_i) begin
    we_n_q    <= !we_n_q;
    phase_q   <= rst_n ? Running : Protecting;
    then_q    <= rst_n ? now : '0;
    watched_q <= watched;
    if (!rst_n) straps_q <= Search ? '0 : straps_i;
  end

  // The proofs assume nothing else.
  always_comb begin
    deselected_until_running : assume (phase_q == Running || control.ce_n);
    under_106_days : assume (!rst_n || !(then_q[63] || dt[63] || now[63]));
  end

  nor_fixed_core #(
      .Features(features_of(Family)),

      .Bytes     (Bytes),
      .WordBytes (WordBytes),
      .Sectors   (18),
      .Runs      ({{16'd8, 16'd8}, {16'd2, 16'd64}, {16'd8, 16'd8}}),
      .BankStarts(WordBytes == 1 ? 32'h0 : 32'h02_0000),
      .Grouped   (Family == Boot ? 18'h0 : {8'h00, 2'b10, 8'b1110_1110}),
      .RowBytes  (RowBytes),

      .TAcc      ({4{16'd30}}),
      .TPacc     ({4{16'd10}}),
      .TOe       ({4{16'd10}}),
      .TDf       (TDf),
      .TFlqz     (TDf),
      .TOh       (Family == Advanced ? {4{16'd5}} : 64'h0),
      .TBusy     ({4{16'd10}}),
      .TRh       ({4{16'd10}}),
      .TReadyBusy({4{16'd40}}),
      .TReadyIdle({4{16'd20}}),

      .TProgram         ({10 * Ns, 30 * Ns}),
      .TProgramNarrow   ({10 * Ns, 30 * Ns}),
      .TProgramAcc      ({10 * Ns, 20 * Ns}),
      .TProgramAccNarrow({10 * Ns, 20 * Ns}),
      .TSectorErase     ({2 * Us, 4 * Us}),
      .TChipErase       ({8 * Us, 72 * Us}),
      .TWindow          (Family == Bare ? '0 : 10 * Ns),
      .TSuspend         (10 * Ns),
      .TRefusedProgram  (10 * Ns),
      .TDataSettle      (Family == Bare ? 10 * Ns : '0)
  ) u_part (
      .clk_i, .rst_ni(rst_n), .dt_i(dt), .straps_i(straps_q),
      .control_i(control), .address_i, .dq_i,
      .drive_o(drive), .wake_o(), .trace_o(trace), .trace_data_o(), .trace_remaining_o(),
      .service_i(service), .peek_o()
  );

  // The watched word, as a read would show it. The array keeps a programmed cell as a 1.
  logic [8*WordBytes-1:0] word;

  assign word = ~u_part.u_core.u_array.cells[watched/RowBytes][watched%RowBytes+:WordBytes];

  logic write, may_program, may_erase, may_unprotect;
  place_t write_place;
  logic write_narrow;
  logic [7:0] write_opcode;

  write_monitor #(.WordBytes(WordBytes)) u_writes (
      .clk_i, .rst_ni(rst_n), .now_i(now), .control_i(control), .address_i, .dq_i,
      .write_o(write), .place_o(write_place), .narrow_o(write_narrow), .opcode_o(write_opcode)
  );

  sequence_monitor #(.Family(Family), .WordBytes(WordBytes)) u_sequences (
      .clk_i, .rst_ni(rst_n), .control_i(control), .trace_i(trace), .watched_i(watched_q),
      .write_i(write), .place_i(write_place), .narrow_i(write_narrow), .opcode_i(write_opcode),
      .may_program_o(may_program), .may_erase_o(may_erase), .may_unprotect_o(may_unprotect)
  );

  array_properties #(.WordBytes(WordBytes)) u_array_properties (
      .clk_i, .rst_ni(rst_n), .word_i(word), .protect_i(protect),
      .may_program_i(may_program), .may_erase_i(may_erase), .may_unprotect_i(may_unprotect)
  );

  output_properties u_output_properties (
      .clk_i, .rst_ni(rst_n), .now_i(now), .then_i(then_q), .grade_i(straps_q.grade),
      .control_i(control), .drive_i(drive)
  );

  if (!Search) begin : gen_lemmas
    lemmas #(.Family(Family), .WordBytes(WordBytes)) u_lemmas ();
  end

endmodule
