// The cells of the array and of the SecSi sector.
//
// The array is kept in wide rows, so that an erase takes few clocks. A 1 is a programmed cell and reads
// as 0, so that a memory which starts as zeros, as on an FPGA, is erased.
module nor_array
  import nor_pkg::*;
#(
    parameter int Bytes     = 0,
    parameter int RowBytes  = 0,
    parameter int WordBytes = 0,
    parameter bit HasSecSi  = 0
) (
    input logic clk_i,

    // The word that a read addresses
    input  logic    read_secsi_i,
    input  offset_t read_offset_i,
    output word_t   read_word_o,

    // The word that a write addresses
    input  logic    old_secsi_i,
    input  offset_t old_offset_i,
    output word_t   old_word_o,

    // Programming
    input logic    store_i,
    input logic    store_secsi_i,
    input offset_t store_offset_i,
    input word_t   store_word_i,

    // Erasing
    input logic        erase_row_i,
    input logic        erase_halfway_i,
    input offset_t     erase_offset_i,
    input logic [15:0] seed_i,

    // The service port
    input  logic    load_i,
    input  logic    peek_i,
    input  offset_t service_offset_i,
    input  word_t   service_word_i,
    output word_t   peek_o
);

  localparam int Rows = Bytes / RowBytes;
  localparam int RowBits = 8 * RowBytes;
  localparam int WordBits = 8 * WordBytes;

  typedef logic [$clog2(Rows)-1:0] row_t;
  typedef logic [$clog2(RowBits)-1:0] column_t;
  typedef logic [WordBits-1:0] cells_t;

  logic [RowBits-1:0] cells[Rows];

`ifndef SYNTHESIS
  initial for (int row = 0; row < Rows; row++) cells[row] = '0;
`endif

  function automatic row_t row_of(input offset_t offset);
    row_of = row_t'(32'(offset) >> $clog2(RowBytes));
  endfunction

  function automatic column_t column_of(input offset_t offset);
    column_of = column_t'(32'(offset) >> $clog2(WordBytes) << $clog2(WordBits));
  endfunction

  function automatic word_t word_of(input cells_t programmed);
    word_of = word_t'({~programmed});
  endfunction

  offset_t write_offset;
  word_t   write_word;
  cells_t read_cells, old_cells;
  row_t write_row, erase_row, peek_row;
  column_t write_column, peek_column;

  assign write_offset = load_i ? service_offset_i : store_offset_i;
  assign write_word   = load_i ? service_word_i : store_word_i;
  assign write_row    = row_of(write_offset);
  assign write_column = column_of(write_offset);
  assign erase_row    = row_of(erase_offset_i);
  assign peek_row     = row_of(service_offset_i);
  assign peek_column  = column_of(service_offset_i);
  assign read_cells   = cells[row_of(read_offset_i)][column_of(read_offset_i)+:WordBits];
  assign old_cells    = cells[row_of(old_offset_i)][column_of(old_offset_i)+:WordBits];

  always_ff @(posedge clk_i) begin
    if (peek_i) peek_o <= word_of(cells[peek_row][peek_column+:WordBits]);
    if (load_i || (store_i && !store_secsi_i)) begin
      cells[write_row][write_column+:WordBits] <= ~cells_t'(write_word);
    end
    if (erase_row_i) begin
      cells[erase_row] <= cells[erase_row]
          & {(RowBits / 32) {erase_halfway_i ? ~scatter(erase_offset_i, seed_i) : 32'h0}};
    end
  end

  if (HasSecSi) begin : gen_secsi
    localparam int Words = 32'(SecSiBytes) / WordBytes;
    localparam int Lsb = $clog2(WordBytes);
    localparam int Bits = $clog2(Words);

    logic [WordBits-1:0] secsi[Words];

`ifndef SYNTHESIS
    initial for (int word = 0; word < Words; word++) secsi[word] = '0;
`endif

    assign read_word_o = word_of(read_secsi_i ? secsi[read_offset_i[Lsb+:Bits]] : read_cells);
    assign old_word_o  = word_of(old_secsi_i ? secsi[old_offset_i[Lsb+:Bits]] : old_cells);

    always_ff @(posedge clk_i) begin
      if (store_i && store_secsi_i) secsi[store_offset_i[Lsb+:Bits]] <= ~cells_t'(store_word_i);
    end
  end else begin : gen_no_secsi
    logic unused_secsi;
    assign unused_secsi = read_secsi_i ^ old_secsi_i;
    assign read_word_o  = word_of(read_cells);
    assign old_word_o   = word_of(old_cells);
  end

  logic unused_lanes;
  assign unused_lanes = ^write_word;

endmodule
