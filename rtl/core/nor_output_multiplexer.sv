// Chooses what a read returns: status, a register, the SecSi sector or the array.
module nor_output_multiplexer
  import nor_pkg::*;
  import nor_part_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,

    // The part
    input features_t  features_i,
    input logic [2:0] word_bytes_i,
    input identity_t  identity_i,
    input logic       factory_locked_i,
    input word_t      noise_i,           // What undefined bits read.

    // The bus
    input read_t read_i,
    input logic  write_i,

    // The command engine
    input activity_e activity_i,
    input mode_e     mode_i,
    input standing_t standing_i,
    input word_t     config_i,

    // The cells
    input  word_t   array_word_i,
    output logic    secsi_o,
    output offset_t secsi_offset_o,
    input  word_t   secsi_word_i,

    output answer_e answer_o,
    output word_t   data_o
);

  localparam word_t SettlesLate = ~32'hC0;  // All but DQ7 and DQ6.

  logic password, register, shows_register, in_autoselect;
  word_t status, identity;

  assign password = features_i[HasAdvancedProtection] && mode_i == ModePassword;
  assign register = read_i.a9_vid || standing_i.in_mode_bank;
  assign shows_register = answer_o == AnswerRegister;
  assign in_autoselect = mode_i == ModeAutoselect;

  always @* begin
    secsi_o        = 1'b0;
    secsi_offset_o = read_i.offset;
    if (password) begin
      secsi_o        = 1'b1;
      secsi_offset_o = read_i.offset % PasswordBytes;
    end else if (standing_i.secsi) begin
      secsi_o = read_i.offset < SecSiBytes;
    end
  end

  nor_status u_status (
      .clk_i, .rst_ni, .features_i, .noise_i, .activity_i, .write_i, .strobe_i(read_i.strobe),
      .standing_i, .register_i(register), .secsi_i(secsi_o), .answer_o, .status_o(status)
  );

  nor_identity u_identity (
      .features_i, .identity_i, .factory_locked_i, .noise_i,
      .asked_i(shows_register), .autoselect_i(in_autoselect), .a9_vid_i(read_i.a9_vid),
      .word_bytes_i, .offset_i(read_i.offset), .protected_i(standing_i.is_protected),
      .word_o(identity)
  );

  word_t word;
  logic by_halves;  // Status and single bits are on the low lanes at any A-1.

  // Lanes with no data to come are 1s. A two-state model drives their complement until it lets go,
  // and so hides no 1 of the host's, such as A-1.
  always @* begin
    {word, by_halves} = '0;
    data_o = '1;
    if (read_i.strobe) begin
      by_halves = 1'b1;
      word      = array_word_i;
      if (secsi_o) begin
        word = standing_i.password_mode && secsi_offset_o < PasswordBytes ? '1 : secsi_word_i;
      end

      if (shows_register) begin
        if (read_i.a9_vid || in_autoselect || mode_i == ModeCfi) begin
          word = identity;
        end else if (!password) begin
          by_halves = 1'b0;
          word      = noise_i << 8;
          if (mode_i == ModeConfig) word = config_i;
          else if (mode_i != ModeProtectionStatus) word[0] = standing_i.verifies;
          else word[1:0] = {standing_i.ppb_lock, standing_i.is_protected};
        end
      end else if (answer_o != AnswerArray) begin
        by_halves = 1'b0;
        word      = status;
      end

      data_o = word;
      if (by_halves && read_i.narrow && start_of(read_i.offset, word_bytes_i) != read_i.offset) begin
        data_o = word >> {word_bytes_i, 2'b00};
      end
      if (standing_i.settling && answer_o == AnswerArray) data_o = data_o ^ SettlesLate;
      if (read_i.narrow) data_o = data_o | ~lanes_of(word_bytes_i >> 1);
    end
    data_o = data_o & lanes_of(word_bytes_i);
  end

endmodule
