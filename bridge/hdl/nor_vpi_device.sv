// Joins a drop-in model's pins to its Verilated core, under Icarus. bridge/vpi.cpp watches the
// pins, and sets the three variables that drive the outputs.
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

  logic [DataBits-1:0] valid_dq = 'z, invalid_dq = 'z;
  logic busy = 1'b0;

  int chip = $norbench_open(Name, Image, Grade, MaxDurations, FactoryLocked, Speedup, Adverse, Seed,
                            levels, a, dq, valid_dq, invalid_dq, busy);

  // The X is weaker than a gate, or it would hide a host that drives too soon.
  assign dq = valid_dq;
  assign (pull1, pull0) dq = invalid_dq;
  assign ry_by_n = busy ? 1'b0 : 1'bz;

  task automatic sample;
    $norbench_sample(chip);
  endtask

  task automatic protect(input int unsigned address);
    $norbench_protect(chip, address);
  endtask

endmodule
