// Chooses what a read returns: status, a register, the SecSi sector or the array.
module nor_read_data
  import nor_pkg::*;
#(
    parameter int WordBytes = 1,
    parameter bit HasSecSi  = 0
) (
    input logic [15:0] seed_i,
    input logic        factory_locked_i,

    // The read
    input offset_t offset_i,
    input logic    narrow_i,
    input logic    a9_vid_i,
    input banks_t  bank_i,

    // The part
    input mode_e  mode_i,
    input banks_t mode_banks_i,
    input logic   secsi_i,  // It is entered, and no Embedded algorithm is hiding it.
    input logic   password_mode_i,

    // What is being asked for
    output logic    register_o,
    output logic    autoselect_o,
    output logic    array_secsi_o,
    output offset_t array_offset_o,

    // The candidates
    input answer_e    answer_i,
    input logic [7:0] status_i,
    input word_t      array_word_i,
    input word_t      identity_i,
    input word_t      config_i,
    input logic       protected_i,
    input logic       verify_i,
    input logic       ppb_lock_i,

    output word_t data_o
);

  localparam offset_t SerialBytes = 16;
  localparam int HalfBits = 4 * WordBytes;
  localparam offset_t InWord = offset_t'(WordBytes - 1);

  logic password, high_half;
  word_t stored;

  assign password = HasSecSi && mode_i == ModePassword;
  assign high_half = narrow_i && (offset_i & InWord) != 0;
  assign register_o = a9_vid_i || (mode_i != ModeArray && (mode_banks_i & bank_i) != 0);
  assign autoselect_o = a9_vid_i || mode_i == ModeAutoselect;
  assign array_secsi_o = password || (secsi_i && offset_i < SecSiBytes);
  assign array_offset_o = password ? offset_i % PasswordBytes : offset_i;

  always @* begin
    stored = array_word_i;
    if (array_secsi_o) begin
      if (password_mode_i && array_offset_o < PasswordBytes) stored = '1;
      else if (factory_locked_i && array_offset_o < SerialBytes) begin
        stored = scatter(array_offset_o & ~InWord, seed_i);
      end
    end

    // Status and single bits are on the low lanes at any A-1.
    data_o = word_t'(status_i);
    if (answer_i == AnswerArray) begin
      data_o = high_half ? stored >> HalfBits : stored;
    end else if (answer_i == AnswerRegister) begin
      if (autoselect_o || mode_i == ModeCfi) data_o = high_half ? identity_i >> HalfBits : identity_i;
      else if (password) data_o = high_half ? stored >> HalfBits : stored;
      else if (mode_i == ModeConfig) data_o = config_i;
      else if (mode_i == ModeProtectionStatus) data_o = word_t'({ppb_lock_i, protected_i});
      else data_o = word_t'(verify_i);
    end
  end

endmodule
