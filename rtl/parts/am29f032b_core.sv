// Am29F032B: 4 M x 8, 5 V, uniform sectors (AMD publication 21610).
module am29f032b_core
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

  localparam features_t Features = UsualFeatures;

  nor_fixed_core #(
      .Features(Features),

      .Bytes   (4096 * 1024),
      .Sectors (64),
      .Runs    ({16'd64, 16'd64}),
      .Grouped ({16{4'b1110}}),
      .DeviceId({32'h41, 64'h0}),
      .Grades  (2),

      //          -75      -90
      .TAcc ({ 16'd70,  16'd90}),
      .TOe  ({ 16'd40,  16'd40}),
      .TDf  ({ 16'd20,  16'd20}),
      .TBusy({ 16'd40,  16'd40}),

      .TRh       ({2{16'd50}}),
      .TReadyBusy({2{16'd20_000}}),
      .TReadyIdle({2{16'd500}}),

      .TProgram       ({64'd7 * Us, 64'd300 * Us}),
      .TSectorErase   ({64'd1_000 * Ms, 64'd8_000 * Ms}),
      .TChipErase     ({64'd64_000 * Ms, 64'd512_000 * Ms}),
      .TWindow        (50 * Us),
      .TSuspend       (20 * Us),
      .TRefusedProgram(2 * Us)
  ) u_core (.*);

endmodule
