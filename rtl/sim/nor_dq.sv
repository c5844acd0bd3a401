// The DQ pins: drives them as the core says, and tells what the rest of the bus is driving.
module nor_dq
  import nor_pkg::*;
#(
    parameter int DataBits = 8,
    parameter int Lanes    = 8   // Those of the narrow mode.
) (
    inout wire [DataBits-1:0] dq,

    input drive_t drive_i,
    input logic   muted_i,  // Under two states, drives 0, which hides no other driver's 1.

    // Lane by lane
    output logic [DataBits-1:0] on_o,
    output logic [DataBits-1:0] valid_o,
    output wire  [DataBits-1:0] overdriven_o  // Not 0 where a gate drives 1 or X.
);
  timeunit 1ps; timeprecision 1ps;

  // The low lanes, and on a part with two widths the high ones.
  localparam int Groups = DataBits / Lanes;

  logic unused_ready;
  assign unused_ready = drive_i.ry_by_n;

  for (genvar group = 0; group < Groups; group++) begin : g_group
    logic on, valid;
    logic [Lanes-1:0] data;

    assign on = group == 0 ? drive_i.low_on : drive_i.high_on;
    assign valid = on && drive_i.valid && (group == 0 || !drive_i.narrow);
    assign data = Lanes'(drive_i.dq >> group * Lanes);
    assign on_o[group*Lanes+:Lanes] = {Lanes{on}};
    assign valid_o[group*Lanes+:Lanes] = {Lanes{valid}};

`ifdef VERILATOR
    assign dq[group*Lanes+:Lanes] = on ? (valid ? data : muted_i ? '0 : ~data) : 'z;
`else
    // The X is weaker than a gate, or it would hide a host that drives too soon.
    assign dq[group*Lanes+:Lanes] = valid ? data : 'z;
    assign (pull1, pull0) dq[group*Lanes+:Lanes] = on && !valid ? 'x : 'z;
`endif
  end

`ifdef __ICARUS__
  // A resistive switch takes each strength down a step, so only a gate's X still fights a pull-down.
  // It takes the whole bus, since selecting a lane would lose its strength.
  wire [DataBits-1:0] probe;
  rnmos u_probe[DataBits-1:0] (probe, dq, {DataBits{1'b1}});
  assign (pull1, pull0) probe = '0;
  assign overdriven_o = probe;
`else
  assign overdriven_o = '0;
`endif

  // What others drive, as far as the part's own drive lets it show. `previous` is the last answer.
  function automatic logic [DataBits-1:0] others(input logic [DataBits-1:0] previous);
    logic [DataBits-1:0] data, lanes;
    data  = DataBits'(drive_i.dq);
    lanes = dq;
`ifdef VERILATOR
    // Two drivers make the OR of their levels.
    lanes = lanes & ~(data & valid_o);
    if (muted_i) lanes = lanes | previous;
    else lanes = lanes & ~(~data & on_o & ~valid_o);
`else
    for (int lane = 0; lane < DataBits && on_o != 0; lane++) begin
      if (valid_o[lane]) lanes[lane] = dq[lane] === 1'bx ? !data[lane] : 1'bz;
      else if (on_o[lane] && dq[lane] === 1'bx && !shows_x(lane, previous[lane])) lanes[lane] = 1'bz;
    end
`endif
    others = lanes;
  endfunction

`ifndef VERILATOR
  // Without strengths, another's X shows only if it came before the part's own.
  function automatic logic shows_x(input int lane, input logic previous);
`ifdef __ICARUS__
    shows_x = probe[lane] !== 1'b0;
`else
    shows_x = previous === 1'bx;
`endif
  endfunction
`endif

endmodule
