// The autoselect codes and the CFI table. Whatever the tables leave undefined reads 0.
module nor_identity
  import nor_pkg::*;
#(
    parameter logic [95:0]     DeviceId    = '0,  // The words at 01h, 0Eh and 0Fh.
    parameter bit              HasAdvanced = 0,
    parameter logic [76*8-1:0] CfiTable    = '0   // From 10h to 5Bh.
) (
    input logic       autoselect_i,
    input mode_e      mode_i,
    input logic       a9_vid_i,
    input logic [7:0] a_i,
    input logic       protected_i,
    input logic       factory_locked_i,

    output word_t word_o
);

  localparam word_t Amd = 32'h01;
  localparam word_t DeviceId1 = DeviceId[95:64];
  localparam word_t DeviceId2 = DeviceId[63:32];
  localparam word_t DeviceId3 = DeviceId[31:0];
  localparam logic [7:0] CfiFirst = 8'h10;
  localparam logic [7:0] CfiLast = 8'h5B;

  logic [7:0] code;  // The address lines that autoselect decodes.
  logic verifies;

  assign code = a_i & (HasAdvanced ? 8'h4F : 8'h43);
  assign verifies = HasAdvanced && a9_vid_i ? a_i == 8'h3A : code == 8'h02;

  always @* begin
    word_o = '0;
    if (autoselect_i) begin
      case (code)
        8'h00:   word_o = Amd;
        8'h01:   word_o = DeviceId1;
        8'h0E:   word_o = DeviceId2;
        8'h0F:   word_o = DeviceId3;
        8'h03:   word_o = word_t'({HasAdvanced && factory_locked_i, 7'h00});
        default: word_o = word_t'(verifies && protected_i);
      endcase
    end else if (HasAdvanced && mode_i == ModeCfi && a_i >= CfiFirst && a_i <= CfiLast) begin
      word_o = word_t'(CfiTable[{7'(CfiLast - a_i), 3'b000}+:8]);
    end
  end

endmodule
