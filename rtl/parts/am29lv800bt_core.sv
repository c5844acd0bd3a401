// Am29LV800BT: 512 K x 16 or 1 M x 8, 3 V, top boot sectors (AMD publication 21490).
module am29lv800bt_core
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
      .Bytes      (1024 * 1024),
      .WordBytes  (2),
      .HighSectors(64'h0000_0000_1111_2344),
      .DeviceId   ({32'h22DA, 64'h0}),
      .HasBypass  (1'b1),
      .HasInSystem(1'b1),

      //         -70R     -80     -90    -120
      .TAcc ({ 8'd70,  8'd80,  8'd90, 8'd120}),
      .TOe  ({ 8'd30,  8'd30,  8'd35,  8'd50}),
      .TDf  ({ 8'd25,  8'd25,  8'd30,  8'd30}),
      .TFlqz({ 8'd25,  8'd25,  8'd30,  8'd30}),
      .TBusy({ 8'd90,  8'd90,  8'd90,  8'd90}),

      .TRh           (50 * Ns),
      .TReadyBusy    (20 * Us),
      .TReadyIdle    (500 * Ns),
      .TProtectedPoll(1 * Us),
      .TWindow       (50 * Us),
      .TSuspend      (20 * Us),
      .TSectorTypical(700 * Ms),
      .TSectorMax    (15_000 * Ms),
      .TChipTypical  (14_000 * Ms),
      .TProgram      ({64'd11 * Us, 64'd360 * Us}),
      .TProgramNarrow({64'd9 * Us, 64'd300 * Us})
  ) u_core (.*);

endmodule
