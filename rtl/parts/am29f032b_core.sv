// Am29F032B: 4 M x 8, 5 V, uniform sectors (AMD publication 21610).
module am29f032b_core
  import nor_pkg::*;
(
    input  logic     clk_i,
    input  logic     rst_ni,
    input  ps_t      dt_i,
    input  straps_t  straps_i,
    input  control_t control_i,
    input  address_t address_i,
    input  word_t    dq_i,
    output drive_t   drive_o,
    output ps_t      wake_o,
    output trace_t   trace_o,
    output word_t    trace_data_o,
    output ps_t      trace_remaining_o,
    input  service_t service_i,
    output word_t    peek_o
);

  nor_core #(
      .Bytes    (4096 * 1024),
      .DeviceId ({32'h41, 64'h0}),
      .HasGroups(1'b1),

      //          -75     -90   (no more grades)
      .TAcc ({ 8'd70,  8'd90, 16'd0}),
      .TOe  ({ 8'd40,  8'd40, 16'd0}),
      .TDf  ({ 8'd20,  8'd20, 16'd0}),
      .TBusy({ 8'd40,  8'd40, 16'd0}),

      .TRh           (50 * Ns),
      .TReadyBusy    (20 * Us),
      .TReadyIdle    (500 * Ns),
      .TProtectedPoll(2 * Us),
      .TWindow       (50 * Us),
      .TSuspend      (20 * Us),
      .TSectorTypical(1_000 * Ms),
      .TSectorMax    (8_000 * Ms),
      .TChipTypical  (64_000 * Ms),
      .TProgram      ({64'd7 * Us, 64'd300 * Us})
  ) u_core (.*);

endmodule
