// Am29DL400BT: 256 K x 16 or 512 K x 8, 3 V, two banks, top boot sectors (AMD publication 21606).
module am29dl400bt_core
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

  localparam features_t Features = UsualFeatures
      | 1 << HasNarrowMode | 1 << HasUnlockBypass | 1 << HasInSystemProtect;

  nor_fixed_core #(
      .Features(Features),

      .Bytes     (512 * 1024),
      .WordBytes (2),
      .Sectors   (14),
      .Runs      ({
        {16'd6, 16'd64}, {16'd1, 16'd16}, {16'd1, 16'd32},
        {16'd4, 16'd8}, {16'd1, 16'd32}, {16'd1, 16'd16}
      }),
      .BankStarts(32'h06_0000),
      .DeviceId  ({32'h220C, 64'h0}),

      //          -70      -80      -90     -120
      .TAcc ({ 16'd70,  16'd80,  16'd90, 16'd120}),
      .TOe  ({ 16'd30,  16'd30,  16'd35,  16'd50}),
      .TDf  ({ 16'd25,  16'd25,  16'd30,  16'd30}),
      .TFlqz({ 16'd25,  16'd25,  16'd30,  16'd30}),
      .TBusy({ 16'd90,  16'd90,  16'd90,  16'd90}),

      .TRh       ({4{16'd50}}),
      .TReadyBusy({4{16'd20_000}}),
      .TReadyIdle({4{16'd500}}),

      .TProgram       ({64'd11 * Us, 64'd360 * Us}),
      .TProgramNarrow ({64'd9 * Us, 64'd300 * Us}),
      .TSectorErase   ({64'd700 * Ms, 64'd15_000 * Ms}),
      .TChipErase     ({64'd10_000 * Ms, 64'd210_000 * Ms}),
      .TWindow        (50 * Us),
      .TSuspend       (20 * Us),
      .TRefusedProgram(1 * Us)
  ) u_core (.*);

endmodule
