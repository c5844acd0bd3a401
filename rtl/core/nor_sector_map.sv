// The sector and bank of a place in the array.
//
// Every part is made of 64 KiB sectors, except in its lowest and highest 128 KiB. Each of those is
// described by sixteen hexadecimal digits, one for every 8 KiB from the lowest address up, which
// number its sectors from 0.
module nor_sector_map
  import nor_pkg::*;
#(
    parameter int          Bytes       = 0,
    parameter logic [63:0] LowSectors  = '0,
    parameter logic [63:0] HighSectors = '0,
    parameter logic [71:0] BankStarts  = '0   // Of the second to fourth bank; 0 if there is none.
) (
    input  offset_t offset_i,
    output sector_t sector_o,
    output banks_t  bank_o
);

  localparam int EndBytes = 128 * 1024;
  localparam offset_t HighStart = offset_t'(Bytes - EndBytes);
  // Added to the number of a 64 KiB block, this gives its sector.
  localparam sector_t Skew = sector_t'(LowSectors[3:0]) - 9'd1;
  localparam sector_t FirstHigh = sector_t'(HighStart[23:16]) + Skew;
  localparam offset_t Bank2 = BankStarts[71:48];
  localparam offset_t Bank3 = BankStarts[47:24];
  localparam offset_t Bank4 = BankStarts[23:0];

  function automatic logic reaches(input offset_t offset, input offset_t bank_start);
    reaches = bank_start != 0 && offset >= bank_start;
  endfunction

  logic [5:0] digit;
  assign digit = {~offset_i[16:13], 2'b00};

  assign sector_o = offset_i < offset_t'(EndBytes) ? sector_t'(LowSectors[digit+:4])
      : offset_i >= HighStart ? FirstHigh + sector_t'(HighSectors[digit+:4])
      : sector_t'(offset_i[23:16]) + Skew;

  assign bank_o = reaches(offset_i, Bank4) ? 4'b1000
      : reaches(offset_i, Bank3) ? 4'b0100
      : reaches(offset_i, Bank2) ? 4'b0010 : 4'b0001;

endmodule
