// The SecSi sector, whose first bytes are the password. It is small enough for logic cells.
module nor_secsi
  import nor_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,

    input logic        present_i,
    input logic [2:0]  word_bytes_i,
    input logic        factory_locked_i,
    input logic [15:0] seed_i,

    // The word that a read addresses
    input  logic    read_i,
    input  offset_t read_offset_i,
    output word_t   read_word_o,

    // The word that a write addresses
    input  logic    old_i,
    input  offset_t old_offset_i,
    output word_t   old_word_o,

    input store_t store_i
);

  localparam offset_t SerialBytes = 16;
  localparam int Words = 32'(SecSiBytes);  // On the narrowest part.

  // By address. As in the array, a 1 is a programmed cell.
  word_t cells[Words];
  logic [$clog2(Words)-1:0] read_address, old_address, store_address;
  word_t read_cells, old_cells;

`ifndef SYNTHESIS
  initial for (int word = 0; word < Words; word++) cells[word] = '0;
`endif

  assign read_address = 8'(address_of(read_offset_i, word_bytes_i));
  assign old_address = 8'(address_of(old_offset_i, word_bytes_i));
  assign store_address = 8'(address_of(store_i.offset, word_bytes_i));
  assign read_cells = cells[read_address];
  assign old_cells = cells[old_address];

  // The factory's serial number is in no cell.
  function automatic word_t word_at(input offset_t offset, input word_t stored,
                                    input logic [2:0] word_bytes, input logic has_serial,
                                    input logic [15:0] seed);
    offset_t start;
    start   = start_of(offset, word_bytes);
    word_at = has_serial && offset < SerialBytes ? scatter(start, seed) : ~stored;
    word_at = word_at & lanes_of(word_bytes);
  endfunction

  always @* begin
    read_word_o = '0;
    if (present_i && read_i) begin
      read_word_o = word_at(read_offset_i, read_cells, word_bytes_i, factory_locked_i, seed_i);
    end
  end

  always @* begin
    old_word_o = '0;
    if (present_i && old_i) begin
      old_word_o = word_at(old_offset_i, old_cells, word_bytes_i, factory_locked_i, seed_i);
    end
  end

  always_ff @(posedge clk_i) begin
    if (present_i && store_i.valid && store_i.secsi && rst_ni) cells[store_address] <= ~store_i.word;
  end

endmodule
