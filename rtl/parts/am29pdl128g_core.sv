// Am29PDL128G: 4 M x 32 or 8 M x 16, 3 V, four banks, page mode (AMD publication 25685).
module am29pdl128g_core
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

  localparam logic [76*8-1:0] Cfi = {
    88'h51_52_59_02_00_40_00_00_00_00_00,  // 10h: "QRY", command set, extended table
    96'h27_36_00_00_04_00_0A_00_05_00_04_00,  // 1Bh: voltages and time-outs
    48'h18_05_00_00_00_03,  // 27h: size, interface, three regions
    128'h07_00_20_00_FD_00_00_01_07_00_20_00_00_00_00_00,  // 2Dh: the regions
    24'h0,  // 3Dh: not defined
    136'h50_52_49_31_33_04_02_01_01_07_E7_00_02_B5_05_01_00,  // 40h: "PRI" 1.3, features
    48'h0,  // 51h: not defined
    40'h04_27_60_60_27  // 57h: the banks
  };

  localparam features_t Features = UsualFeatures
      | 1 << HasNarrowMode | 1 << HasUnlockBypass | 1 << HasBypassErase | 1 << HasInSystemProtect
      | 1 << HasPageMode | 1 << HasCfi | 1 << HasSecSi | 1 << HasWriteProtectPin | 1 << HasAcc
      | 1 << HasAdvancedProtection | 1 << HasDoubtfulA11;

  nor_fixed_core #(
      .Features(Features),

      .Bytes     (16384 * 1024),
      .WordBytes (4),
      .Sectors   (270),
      .Runs      ({{16'd8, 16'd8}, {16'd254, 16'd64}, {16'd8, 16'd8}}),
      .BankStarts({32'h20_0000, 32'h80_0000, 32'hE0_0000}),
      .Grouped   ({8'h00, 3'b110, {62{4'b1110}}, 3'b110, 8'h00}),
      .DeviceId  ({32'h2222_227E, 32'h2222_220D, 32'h2222_2200}),
      .Cfi       (Cfi),

      //         -70R      -70      -80      -90
      .TAcc ({ 16'd70,  16'd70,  16'd80,  16'd90}),
      .TPacc({ 16'd25,  16'd25,  16'd30,  16'd35}),
      .TOe  ({ 16'd25,  16'd25,  16'd30,  16'd35}),
      .TDf  ({ 16'd25,  16'd25,  16'd30,  16'd30}),
      .TFlqz({ 16'd30,  16'd30,  16'd30,  16'd30}),
      .TBusy({ 16'd90,  16'd90,  16'd90,  16'd90}),

      .TOh       ({4{16'd5}}),
      .TRh       ({4{16'd50}}),
      .TReadyBusy({4{16'd20_000}}),
      .TReadyIdle({4{16'd500}}),

      .TProgram         ({64'd16_600 * Ns, 64'd330 * Us}),
      .TProgramNarrow   ({64'd12_600 * Ns, 64'd210 * Us}),
      .TProgramAcc      ({64'd14_500 * Ns, 64'd120 * Us}),
      .TProgramAccNarrow({64'd10_500 * Ns, 64'd240 * Us}),
      .TSectorErase     ({64'd200 * Ms, 64'd10_000 * Ms}),
      .TChipErase       ({64'd100_000 * Ms, 64'd2_700_000 * Ms}),
      .TWindow          (80 * Us),
      .TSuspend         (20 * Us),
      .TRefusedProgram  (1 * Us)
  ) u_core (.*);

endmodule
