// The core of the part that Name names, with a back door to its cells.
module nor_part
  import nor_pkg::*;
#(
    parameter logic [32*8-1:0] Name     = "",
    parameter int              DataBits = 8,
    parameter int              Column   = 0    // Of the AC tables. It overrules straps_i.grade.
) (
    input  logic     clk_i,
    input  logic     rst_ni,
    input  ps_t      dt_i,
    input  straps_t  straps_i,
    input  control_t control_i,
    input  address_t address_i,
    input  word_t    dq_i,
    input  service_t service_i,
    output drive_t   drive_o,
    output ps_t      wake_o,
    output trace_t   trace_o,
    output word_t    trace_data_o,
    output ps_t      trace_remaining_o
);
  timeunit 1ps; timeprecision 1ps;

  logic clk_q, rst_nq;
  ps_t dt_q;
  straps_t straps_q;
  control_t control_q;
  address_t address_q;
  word_t dq_q, unused_peek;
  service_t service_q;

  // Under Verilator 5.006, the core misses changes that a sleeping process makes to its inputs, so
  // they pass through registers. Set them as clk_i falls.
  always @(clk_i) begin
    clk_q <= clk_i;
    {rst_nq, dt_q, straps_q, service_q} <= {rst_ni, dt_i, straps_i, service_i};
    {control_q, address_q, dq_q} <= {control_i, address_i, dq_i};
  end

  logic unused_grade;
  assign unused_grade = ^straps_q.grade;

  `define NOR_CORE_PORTS(grade) \
      .clk_i(clk_q), .rst_ni(rst_nq), .dt_i(dt_q), .straps_i({straps_q[$bits(straps_t)-1:2], grade}), \
      .control_i(control_q), .address_i(address_q), .dq_i(dq_q), .service_i(service_q), \
      .peek_o(unused_peek), .*

  case (Name)
    // `norbench export-rtl` puts a branch here for each part.
  endcase

  `undef NOR_CORE_PORTS

  // The service port takes a clock for each word, and a simulator allows few in no time.
  task automatic store(input int address, input logic [DataBits-1:0] word);
    g_part.u_part.u_core.store(address, word);
  endtask

endmodule
