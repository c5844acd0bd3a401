// Joins a drop-in model's pins to its Verilated core, under Verilator. bridge/dpi.cpp has the
// functions.
module nor_fast_device #(
    // The part
    parameter     Name        = "",
    parameter int AddressBits = 1,
    parameter int DataBits    = 8,
    parameter int NarrowBits  = 8,

    // The user's choices
    parameter int Grade         = 0,
    parameter     Image         = "",
    parameter bit MaxDurations  = 0,
    parameter bit FactoryLocked = 0,
    parameter int Speedup       = 1,
    parameter bit Adverse       = 0,
    parameter int Seed          = 0
) (
    input  wire [AddressBits-1:0] a,
    inout  wire [   DataBits-1:0] dq,
    input  wire [           10:0] levels,  // As bridge/pins.h lists them.
    output wire                   ry_by_n
);
  timeunit 1ps; timeprecision 1ps;
  // Inlined, the delay would take its parent's time unit under Verilator 5.006.
  /* verilator no_inline_module */
  /* verilator tracing_off */
  /* verilator coverage_off */

  import "DPI-C" function chandle norbench_open(
      string part, string scope, string image, int grade, int switches, int speedup, int seed);
  import "DPI-C" function longint norbench_round(chandle chip, longint at, longint inputs, int bus);
  import "DPI-C" function longint norbench_alarm_delay(chandle chip);
  import "DPI-C" function void norbench_sample(chandle chip, longint at);
  import "DPI-C" function void norbench_protect(chandle chip, int address);
  import "DPI-C" function void norbench_close(chandle chip, longint at, longint inputs, int bus);

  chandle chip = norbench_open(Name, $sformatf("%m"), Image, Grade,
                               int'({Adverse, FactoryLocked, MaxDurations}), Speedup, Seed);

  wire [63:0] inputs = 64'({a, levels});
  bit round, rang, started;
  bit [7:0] poked;

  // Each signal that a process waits for adds to every step of the whole design, so this is one.
  wire [AddressBits+DataBits+21:0] watched = {poked, started, rang, round, dq, a, levels};

  /* verilator lint_off UNUSEDSIGNAL */  // A narrow part has fewer lanes.
  bit [31:0] data;
  bit low_on, high_on, busy;
  /* verilator lint_on UNUSEDSIGNAL */

  assign dq[NarrowBits-1:0] = low_on ? data[NarrowBits-1:0] : 'z;
  if (DataBits > NarrowBits) begin : g_high
    assign dq[DataBits-1:NarrowBits] = high_on ? data[DataBits-1:NarrowBits] : 'z;
  end
  assign ry_by_n = busy ? 1'b0 : 1'bz;

  /* verilator lint_off SYNCASYNCNET */  // The host's pins are data to the host.
  /* verilator lint_off ZERODLY */  // An alarm is always for a later time.
  always @(watched) begin
    bit [36:0] answer;
    longint delay;
    answer = 37'(norbench_round(chip, $time, inputs, 32'(dq)));
    {busy, high_on, low_on, data} <= answer[34:0];
    round <= round ^ answer[35];
    if (rang) rang <= 1'b0;
    if (answer[36]) begin
      delay = norbench_alarm_delay(chip);
      // Not a fork, which later releases would start only at the next time step.
      rang <= #(delay) 1'b1;
    end
  end
  /* verilator lint_on ZERODLY */

  // Wakes that process at time 0, in two moves: under 5.020 and 5.032 it sleeps through the first.
  initial poked++;
  always @(watched) started <= 1'b1;
  /* verilator lint_on SYNCASYNCNET */

  task automatic sample;
    norbench_sample(chip, $time);
  endtask

  task automatic protect(input int unsigned address);
    norbench_protect(chip, address);
    /* verilator lint_off BLKSEQ */  // A clocked process may call this.
    poked++;
    /* verilator lint_on BLKSEQ */
  endtask

  final norbench_close(chip, $time, inputs, 32'(dq));

endmodule
