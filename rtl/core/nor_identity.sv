// The autoselect codes and the CFI table.
module nor_identity
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    // The part
    input features_t  features_i,
    input identity_t  identity_i,
    input logic [2:0] word_bytes_i,
    input logic       factory_locked_i,
    input word_t      noise_i,           // What the tables leave undefined.

    // The read
    input logic    asked_i,
    input logic    autoselect_i,  // With neither of these two, it is of the CFI table.
    input logic    a9_vid_i,
    input offset_t offset_i,
    input logic    protected_i,

    output word_t word_o
);

  logic [95:0] device;
  logic [8*CfiBytes-1:0] cfi;
  logic has_long_id, unused_features;

  assign unused_features = ^features_i;
  assign device = identity_i.device;
  assign cfi = identity_i.cfi;
  assign has_long_id = device[63:0] != 0;

  offset_t address;
  offset_t code;  // The address lines that autoselect decodes.
  logic verifies;

  always @* begin
    {word_o, address, code, verifies} = '0;
    if (asked_i) begin
      word_o  = noise_i;
      address = address_of(offset_i, word_bytes_i);
      if (autoselect_i || a9_vid_i) begin
        code = features_i[HasStrictIdAddress] ? address : address & (has_long_id ? 'h4F : 'h43);
        verifies = features_i[HasAdvancedProtection] && a9_vid_i
            ? address[7:0] == 8'h3A : features_i[HasProtection] && code == 'h02;
        case (code)
          'h00:    word_o = identity_i.manufacturer | noise_i << 8;
          'h01:    word_o = device[95:64];
          'h0E:    if (has_long_id) word_o = device[63:32];
          'h0F:    if (has_long_id) word_o = device[31:0];
          'h03:    if (features_i[HasSecSi]) word_o[7:0] = {factory_locked_i, 7'h00};
          default: if (verifies) word_o[7:0] = {7'h00, protected_i};
        endcase
      end else if (features_i[HasCfi] && !address[7] && address[6:0] >= 7'(CfiFirst)) begin
        // The table ends at 7Fh.
        word_o = word_t'(cfi[{~address[6:0], 3'b000}+:8]);
      end
    end
  end

endmodule
