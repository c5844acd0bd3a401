// nor_core with its description tied to constants, which simulators and synthesis fold away.
//
// The modules in rtl/parts give the figures. nor_part_pkg says more about each.
module nor_fixed_core
  import nor_pkg::*;
  import nor_part_pkg::*;
#(
    parameter features_t Features = UsualFeatures,

    // Geometry. A list may be shorter than its field in geometry_t.
    parameter int Bytes      = 128 * 1024,
    parameter int WordBytes  = 1,
    parameter int Sectors    = 8,
    parameter     Runs       = {16'd8, 16'd16},
    parameter     BankStarts = 32'h0,
    parameter     Grouped    = 1'b0,
    parameter int RowBytes   = 128,  // What an erase changes in one clock.

    // Command addresses and identity
    parameter int          CommandAddressBits = 11,
    parameter logic [63:0] Unlock             = {32'h555, 32'h2AA},
    parameter logic [31:0] ManufacturerId     = 32'h01,
    parameter logic [95:0] DeviceId           = '0,
    parameter              Cfi                = 8'h00,

    // Rows of the AC tables in nanoseconds, the fastest grade leftmost. The straps count the
    // columns from FirstColumn.
    parameter int                   Grades      = 4,
    parameter int                   FirstColumn = 0,
    parameter logic [16*Grades-1:0] TAcc        = '0,
    parameter logic [16*Grades-1:0] TCe         = TAcc,
    parameter logic [16*Grades-1:0] TFhqv       = TAcc,
    parameter logic [16*Grades-1:0] TPacc       = '0,
    parameter logic [16*Grades-1:0] TOe         = '0,
    parameter logic [16*Grades-1:0] TDf         = '0,
    parameter logic [16*Grades-1:0] TFlqz       = '0,
    parameter logic [16*Grades-1:0] TOh         = '0,
    parameter logic [16*Grades-1:0] TBusy       = '0,
    parameter logic [16*Grades-1:0] TRh         = '0,
    parameter logic [16*Grades-1:0] TReadyBusy  = '0,
    parameter logic [16*Grades-1:0] TReadyIdle  = '0,

    // {typical, maximum}
    parameter logic [127:0] TProgram          = '0,
    parameter logic [127:0] TProgramNarrow    = '0,
    parameter logic [127:0] TProgramAcc       = '0,
    parameter logic [127:0] TProgramAccNarrow = '0,
    parameter logic [127:0] TSectorErase      = '0,
    parameter logic [127:0] TChipErase        = '0,

    parameter ps_t TWindow         = 0,
    parameter ps_t TSuspend        = 0,
    parameter ps_t TRefusedProgram = 0,
    parameter ps_t TRefusedErase   = 100 * Us,
    parameter ps_t TDataSettle     = 0
) (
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

  localparam int AtBits = $clog2(16 * Grades);
  localparam logic [8*CfiBytes-1:0] CfiTable = (8 * CfiBytes)'(Cfi) << 8 * CfiBytes - $bits(Cfi);

  localparam logic [$bits(part_t)-1:0] Part = {
    Features,
    96'(Bytes) << 64 | 96'(WordBytes) << 32 | 96'(Sectors),
    {(32 * MostRuns)'(Runs), (32 * (MostBanks - 1))'(BankStarts), MostSectors'(Grouped)},
    {32'((1 << CommandAddressBits) - 1), Unlock},
    {ManufacturerId, DeviceId, CfiTable},
    {TProgram, TProgramNarrow, TProgramAcc, TProgramAccNarrow, TSectorErase, TChipErase},
    {TWindow, TSuspend, TRefusedProgram, TRefusedErase, TDataSettle}
  };

  part_t part;
  grade_t grade;
  int column;
  logic [AtBits-1:0] at;

  assign part = Part;
  assign column = FirstColumn + int'(straps_i.grade);
  assign at = column < Grades ? AtBits'(16 * (Grades - 1 - column)) : '0;
  assign grade = {
    32'(TAcc[at+:16]), 32'(TCe[at+:16]), 32'(TFhqv[at+:16]), 32'(TPacc[at+:16]),
    32'(TOe[at+:16]), 32'(TDf[at+:16]), 32'(TFlqz[at+:16]), 32'(TOh[at+:16]),
    32'(TBusy[at+:16]), 32'(TRh[at+:16]), 32'(TReadyBusy[at+:16]), 32'(TReadyIdle[at+:16])
  };

  nor_core #(.Bytes(Bytes), .Sectors(Sectors), .RowBytes(RowBytes)) u_core (
      .part_i(part), .grade_i(grade), .*
  );

`ifndef SYNTHESIS
  // A back door for images, before the first read: the service port takes a clock for each word,
  // and a simulator allows few in no time.
  task automatic store(input int address, input logic [8*WordBytes-1:0] word);
    for (int lane = 0; lane < WordBytes; lane++) begin
      u_core.u_array.cells[address*WordBytes/RowBytes][address*WordBytes%RowBytes+lane] =
          ~word[8*lane+:8];
    end
  endtask
`endif

endmodule
