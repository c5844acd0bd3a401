// Am29F016: 2 M x 8, 5 V, uniform sectors (AMD publication 18805).
module am29f016_core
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
      .Bytes    (2048 * 1024),
      .DeviceId ({32'hAD, 64'h0}),
      .HasGroups(1'b1),
      .IsEarly  (1'b1),

      //          -75     -90    -120    -150
      .TAcc ({ 8'd70,  8'd90, 8'd120, 8'd150}),
      .TOe  ({ 8'd40,  8'd40,  8'd50,  8'd75}),
      .TDf  ({ 8'd20,  8'd20,  8'd30,  8'd35}),
      .TBusy({ 8'd40,  8'd40,  8'd50,  8'd60}),

      .TRh           (500 * Ns),
      .TReadyBusy    (20 * Us),
      .TReadyIdle    (20 * Us),
      .TProtectedPoll(2 * Us),
      .TWindow       (50 * Us),
      .TSuspend      (15 * Us),
      .TSectorTypical(1_000 * Ms),
      .TSectorMax    (8_000 * Ms),
      .TChipTypical  (32_000 * Ms),
      .TProgram      ({64'd7 * Us, 64'd300 * Us})
  ) u_core (.*);

endmodule
