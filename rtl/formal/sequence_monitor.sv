// What the host has asked for, by the command definitions tables. It shares nothing with the part's
// decoder: it has no state machine, and only matches the latest writes against the sequences.
//
// Only the pins grant a permission. The part's event port can only withhold or end one, by saying
// that the part is busy, or that the operation or unlock bypass is over.
module sequence_monitor
  import nor_pkg::*;
  import proof_pkg::*;
#(
    parameter int Family    = Uniform,
    parameter int WordBytes = 1
) (
    input logic     clk_i,
    input logic     rst_ni,
    input control_t control_i,
    input trace_t   trace_i,
    input place_t   watched_i,

    // The write
    input logic       write_i,
    input place_t     place_i,
    input logic       narrow_i,
    input logic [7:0] opcode_i,

    // At this edge
    output logic may_program_o,   // The watched word.
    output logic may_erase_o,     // Its sector.
    output logic may_unprotect_o  // Any sector.
);

  // Each says that the latest writes were these.
  typedef struct packed {
    logic aa;
    logic aa_55;
    logic program_setup;  // AA 55 A0, or A0 in bypass.
    logic aa_55_80;
    logic aa_55_80_aa;
    logic aa_55_80_aa_55;
    logic bypass_80;
  } latest_t;

  latest_t latest_q;
  logic bypass_q, programming_q, erase_begun_q, erasing_q;

  logic [10:0] a;
  logic a_m1, at_555, is_aa, is_55, third, bypass, ready, erase_goes_on;
  logic programs, erases_chip, erases_sector, adds_sector;

  assign a = 11'(place_i / WordBytes);
  assign a_m1 = place_i % WordBytes != 0;
  assign at_555 = a == 'h555 && !a_m1;
  assign is_aa = opcode_i == 'hAA && at_555;
  assign is_55 = opcode_i == 'h55 && a == 'h2AA && a_m1 == narrow_i;
  assign third = latest_q.aa_55 && at_555;
  assign bypass = bypass_q || (Family == Advanced && control_i.acc_vhh);

  assign ready = trace_i.activity < ActivityProgram;
  assign erase_goes_on = trace_i.activity != ActivityIdle;

  assign programs = write_i && ready && latest_q.program_setup;
  assign erases_chip = write_i && ready && opcode_i == 'h10
      && ((latest_q.aa_55_80_aa_55 && at_555) || latest_q.bypass_80);
  assign erases_sector = write_i && ready && opcode_i == 'h30 && latest_q.aa_55_80_aa_55;
  assign adds_sector = write_i && opcode_i == 'h30 && erase_begun_q
      && trace_i.activity == ActivityEraseWindow;

  assign may_program_o = (programs && place_i / WordBytes == watched_i / WordBytes)
      || (programming_q && trace_i.activity == ActivityProgram);
  assign may_erase_o = erases_chip || (erasing_q && erase_goes_on)
      || ((erases_sector || adds_sector) && sector_of(place_i) == sector_of(watched_i));

  // VID on RESET#, VHH on ACC, or the last cycle of All PPB Erase.
  assign may_unprotect_o = control_i.reset_vid || (Family == Advanced
      && (control_i.acc_vhh || (write_i && opcode_i == 'h60 && a[6:0] == 'h7A)));

  always_ff @(posedge clk_i) begin
    programming_q <= may_program_o;
    erasing_q     <= may_erase_o;
    erase_begun_q <= erases_chip || erases_sector || (erase_begun_q && erase_goes_on);
    if (trace_i.mode == ModeArray) bypass_q <= 1'b0;

    if (write_i) begin
      latest_q.aa             <= is_aa;
      latest_q.aa_55          <= latest_q.aa && is_55;
      latest_q.program_setup  <= (third || bypass) && opcode_i == 'hA0;
      latest_q.aa_55_80       <= third && opcode_i == 'h80;
      latest_q.aa_55_80_aa    <= latest_q.aa_55_80 && is_aa;
      latest_q.aa_55_80_aa_55 <= latest_q.aa_55_80_aa && is_55;
      latest_q.bypass_80      <= Family == Advanced && bypass && opcode_i == 'h80;
      if ((Family == Boot || Family == Advanced) && third && opcode_i == 'h20) bypass_q <= 1'b1;
    end

    if (!rst_ni || (Family != Bare && !control_i.reset_n) || !control_i.vcc) begin
      {latest_q, bypass_q, programming_q, erase_begun_q, erasing_q} <= '0;
    end
  end

endmodule
