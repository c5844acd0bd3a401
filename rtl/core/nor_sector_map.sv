// The sector and bank of a place in the array. All are 0 unless it is asked.
module nor_sector_map
  import nor_pkg::*;
  import nor_part_pkg::*;
#(
    parameter int SectorBits = 1
) (
    input geometry_t geometry_i,

    input  logic                  asked_i,
    input  offset_t               offset_i,
    output logic [SectorBits-1:0] sector_o,
    output logic [31:0]           bytes_o,   // In the sector.
    output banks_t                bank_o
);

  logic [32*MostRuns-1:0] runs;
  logic [32*(MostBanks-1)-1:0] bank_starts;
  logic [31:0] offset, first_offset, first_sector, count, bytes;
  logic unused_geometry;

  assign runs = geometry_i.runs;
  assign bank_starts = geometry_i.bank_starts;
  assign unused_geometry = ^geometry_i;

  always @* begin
    {sector_o, bytes_o, bank_o, offset, first_offset, first_sector, count, bytes} = '0;
    if (asked_i) begin
      offset = 32'(offset_i);
      for (int run = MostRuns - 1; run >= 0; run--) begin
        count = 32'(runs[32*run+16+:16]);
        bytes = 32'(runs[32*run+:16]) * 1024;
        if (count != 0 && offset >= first_offset) begin
          sector_o = SectorBits'(first_sector + (offset - first_offset) / bytes);
          bytes_o  = bytes;
        end
        first_offset = first_offset + count * bytes;
        first_sector = first_sector + count;
      end

      bank_o = 4'b0001;
      for (int bank = 0; bank < MostBanks - 1; bank++) begin
        if (bank_starts[32*bank+:32] != 0 && offset >= bank_starts[32*bank+:32]) begin
          bank_o = bank_o << 1;
        end
      end
    end
  end

endmodule
