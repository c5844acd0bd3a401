// The cells, as a memory with one synchronous read port and one write port, which block RAM has.
//
// It is kept in wide rows, so that an erase takes few clocks. A 1 is a programmed cell and reads as
// 0, so that a memory which starts as zeros, as on an FPGA, is erased.
//
// The host needs the read port only as its address changes, since its 32 cells are then kept here,
// and follow every write to them. An erase that keeps some of a row's cells has the port otherwise.
module nor_array
  import nor_pkg::*;
  import nor_core_pkg::*;
#(
    parameter int Bytes    = 1024,
    parameter int RowBytes = 128
) (
    input logic       clk_i,
    input logic       rst_ni,
    input logic [2:0] word_bytes_i,

    // The host's word is on word_o from the edge at which it is first accessed.
    input  logic    accessed_i,
    input  offset_t offset_i,
    output word_t   word_o,

    // Programs and erases, while the command engine is awake, as it is for the service port too.
    // A change to a row waits until it is taken.
    input  logic   awake_i,
    input  store_t store_i,
    input  sweep_t sweep_i,
    output logic   swept_o,

    input  service_t service_i,
    output word_t    peek_o
);

  localparam int Rows = Bytes / RowBytes;
  localparam int RowLsb = $clog2(RowBytes);
  localparam int RowBits = $clog2(Rows);
  localparam int Columns = RowBytes / 4;

  typedef logic [RowBits-1:0] row_t;

  logic [RowBytes-1:0][7:0] cells[Rows];

`ifndef SYNTHESIS
  initial for (int row = 0; row < Rows; row++) cells[row] = '0;
`endif

  // The read port's register, and whether it still equals the row that it was read from
  logic [8*RowBytes-1:0] buffer_q;
  row_t buffer_row_q;
  logic buffer_current_q;

  // The host's cells are in the buffer or in held_q, but for what the last edge wrote to them.
  offset_t host_offset_q;
  logic host_known_q, host_buffered_q;
  word_t held_q, kept_q, programmed_q, host_cells;

  offset_t peek_offset_q;
  logic peek_buffered_q;
  word_t peeked_q;

  // The word at an offset, from the 32 cells around it.
  function automatic word_t word_in(input word_t column, input logic [1:0] offset,
                                    input logic [2:0] word_bytes);
    word_in = ~column >> {offset & ~2'(word_bytes - 1'b1), 3'b000} & lanes_of(word_bytes);
  endfunction

  assign host_cells = (host_buffered_q ? buffer_q[32*host_offset_q[RowLsb-1:2]+:32] : held_q)
      & kept_q | programmed_q;
  assign word_o = word_in(host_cells, host_offset_q[1:0], word_bytes_i);

  always @* begin
    peek_o = peeked_q;
    if (peek_buffered_q) begin
      peek_o = word_in(buffer_q[32*peek_offset_q[RowLsb-1:2]+:32], peek_offset_q[1:0], word_bytes_i);
    end
  end

  // ---------------------------------------------------------------------------------------------
  // Who has each port at this edge

  logic loads, peeks, stores, serves, unused_bits;
  offset_t sweep_offset;

  assign sweep_offset = sweep_i.offset;
  assign unused_bits = ^peek_offset_q;

  always @* begin
    {loads, peeks, stores, serves, swept_o} = '0;
    if (awake_i) begin
      loads  = service_i.request == ServiceLoad;
      peeks  = service_i.request == ServicePeek;
      stores = loads || (store_i.valid && !store_i.secsi && rst_ni);
      serves = peeks || stores || sweep_i.valid || !rst_ni;
      if (sweep_i.valid && !stores && rst_ni) begin
        swept_o = !sweep_i.keeps || (buffer_current_q && buffer_row_q == sweep_offset[RowLsb+:RowBits]);
      end
    end
  end

  // ---------------------------------------------------------------------------------------------
  // The memory, and the registers around it

  always_ff @(posedge clk_i) begin : access
    // Not wires, which a compiled simulator would work out twice at every edge.
    /* verilator lint_off UNUSED */  // A small array needs only the low bits of an offset.
    offset_t host_offset, read_offset, write_offset;
    /* verilator lint_on UNUSED */
    row_t read_row, write_row;
    word_t word, kept, programmed;
    logic fetches;

    fetches = 1'b0;
    if (accessed_i) fetches = !peeks && (!host_known_q || offset_i != host_offset_q);
    if (fetches || serves) begin
      host_offset = fetches ? offset_i : host_offset_q;
      if (peeks) read_offset = service_i.offset;
      else if (fetches) read_offset = offset_i;
      else read_offset = sweep_offset + (swept_o ? offset_t'(RowBytes) : '0);
      if (stores) write_offset = start_of(loads ? service_i.offset : store_i.offset, word_bytes_i);
      else write_offset = sweep_offset;
      read_row  = read_offset[RowLsb+:RowBits];
      write_row = write_offset[RowLsb+:RowBits];

      kept_q       <= '1;
      programmed_q <= '0;
      if (stores) begin
        word = ~(loads ? service_i.data : store_i.word) & lanes_of(word_bytes_i);
        for (int lane = 0; lane < 4; lane++) begin
          if (3'(lane) < word_bytes_i) begin
            cells[write_row][write_offset[RowLsb-1:0]|RowLsb'(lane)] <= word[8*lane+:8];
          end
        end
        if (write_offset[2+:RowLsb+RowBits-2] == host_offset[2+:RowLsb+RowBits-2]) begin
          kept_q       <= ~(lanes_of(word_bytes_i) << {write_offset[1:0], 3'b000});
          programmed_q <= word << {write_offset[1:0], 3'b000};
        end
      end else if (swept_o) begin
        {kept, programmed} = '0;
        if (sweep_i.keeps) kept = sweep_i.erases ? ~sweep_i.pattern : '1;
        if (!sweep_i.erases) programmed = sweep_i.pattern;
        else if (!sweep_i.keeps) programmed = ~sweep_i.pattern;
        cells[write_row] <= buffer_q & {Columns{kept}} | {Columns{programmed}};
        if (write_row == host_offset[RowLsb+:RowBits]) begin
          kept_q       <= kept;
          programmed_q <= programmed;
        end
      end

      buffer_q         <= cells[read_row];
      buffer_row_q     <= read_row;
      buffer_current_q <= !((stores || swept_o) && write_row == read_row);

      host_offset_q    <= host_offset;
      host_known_q     <= rst_ni && (host_known_q || fetches);
      host_buffered_q  <= fetches;
      held_q           <= host_cells;

      peek_offset_q    <= service_i.offset;
      peek_buffered_q  <= peeks;
      peeked_q         <= peek_o;
    end
  end

endmodule
