// The core that the macro PART names, as a design on an FPGA would use it in place of a chip: on a
// steady clock, with only the pins connected. scripts/synthesize gives its size.
module fpga_top
  import nor_pkg::*;
(
    input  logic     clk_i,
    input  logic     rst_ni,
    input  control_t control_i,
    input  address_t address_i,
    input  word_t    dq_i,
    output drive_t   drive_o
);

  `PART u_part (
      .clk_i, .rst_ni, .dt_i(20 * Ns), .straps_i('0), .control_i, .address_i, .dq_i, .drive_o,
      .wake_o(), .trace_o(), .trace_data_o(), .trace_remaining_o(), .service_i('0), .peek_o()
  );

endmodule
