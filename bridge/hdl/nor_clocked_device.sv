// Joins a clocked model's pins to its Verilated core. It has no delays: bridge/clocked.h counts
// the edges of clk.
module nor_clocked_device #(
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
    parameter int Seed          = 0,
    parameter longint PeriodPs  = 0
) (
    input  wire                   clk,
    input  wire [AddressBits-1:0] a,
    inout  wire [   DataBits-1:0] dq,
    input  wire [           10:0] levels,  // As bridge/pins.h lists them.
    output wire                   ry_by_n
);
  /* verilator tracing_off */
  /* verilator coverage_off */

  import "DPI-C" function chandle norbench_clocked_open(
      string part, string scope, string image, int grade, int switches, int speedup, int seed,
      longint period);
  import "DPI-C" function longint norbench_clocked_edge(chandle chip, bit level);
  import "DPI-C" function void norbench_clocked_sense(chandle chip, longint inputs, int bus);
  import "DPI-C" function void norbench_clocked_sample(chandle chip);
  import "DPI-C" function void norbench_clocked_protect(chandle chip, int address);
  import "DPI-C" function void norbench_clocked_close(chandle chip);

  chandle chip = norbench_clocked_open(
      Name, $sformatf("%m"), Image, Grade, int'({Adverse, FactoryLocked, MaxDurations}), Speedup,
      Seed, PeriodPs
  );

  wire [63:0] inputs = 64'({a, levels});
  bit started;

  /* verilator lint_off UNUSEDSIGNAL */  // A narrow part has fewer lanes.
  longint answer;
  wire [31:0] data = answer[31:0];
  wire low_on = answer[32], high_on = answer[33], busy = answer[34];
  /* verilator lint_on UNUSEDSIGNAL */

  // As logic that follows clk, it has settled before any register samples.
  always_comb answer = norbench_clocked_edge(chip, clk);

  assign dq[NarrowBits-1:0] = low_on ? data[NarrowBits-1:0] : 'z;
  if (DataBits > NarrowBits) begin : g_high
    assign dq[DataBits-1:NarrowBits] = high_on ? data[DataBits-1:NarrowBits] : 'z;
  end
  assign ry_by_n = busy ? 1'b0 : 1'bz;

  /* verilator lint_off SYNCASYNCNET */  // The host's pins are data to the host.
  always @(inputs or dq or started) norbench_clocked_sense(chip, inputs, 32'(dq));
  /* verilator lint_on SYNCASYNCNET */

  initial started = 1'b1;

  task automatic sample;
    norbench_clocked_sample(chip);
  endtask

  task automatic protect(input int unsigned address);
    norbench_clocked_protect(chip, address);
  endtask

  final norbench_clocked_close(chip);

endmodule
