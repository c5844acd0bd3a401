// Am29F016: 2 M x 8, 5 V, uniform sectors (AMD publication 18805).
module am29f016_core
  import nor_pkg::*;
  import nor_part_pkg::*;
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

  localparam features_t Features = UsualFeatures & ~(1 << HasAutoselectInSuspend)
      | 1 << HasBusyInReset | 1 << HasEarlyStatus | 1 << HasWriteHoldsWindow;

  nor_fixed_core #(
      .Features(Features),

      .Bytes   (2048 * 1024),
      .Sectors (32),
      .Runs    ({16'd32, 16'd64}),
      .Grouped ({8{4'b1110}}),
      .DeviceId({32'hAD, 64'h0}),

      //          -75      -90     -120     -150
      .TAcc ({ 16'd70,  16'd90, 16'd120, 16'd150}),
      .TOe  ({ 16'd40,  16'd40,  16'd50,  16'd75}),
      .TDf  ({ 16'd20,  16'd20,  16'd30,  16'd35}),
      .TBusy({ 16'd40,  16'd40,  16'd50,  16'd60}),

      .TRh       ({4{16'd500}}),
      .TReadyBusy({4{16'd20_000}}),
      .TReadyIdle({4{16'd20_000}}),

      .TProgram       ({64'd7 * Us, 64'd300 * Us}),
      .TSectorErase   ({64'd1_000 * Ms, 64'd8_000 * Ms}),
      .TChipErase     ({64'd32_000 * Ms, 64'd256_000 * Ms}),
      .TWindow        (50 * Us),
      .TSuspend       (15 * Us),
      .TRefusedProgram(2 * Us)
  ) u_core (.*);

endmodule
