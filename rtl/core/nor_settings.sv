// What the service port has set, and the dice of an adverse part.
//
// The dice are thrown once for each bus cycle, never for each clock, so that every simulator and a
// steady clock get the same throws. They stay 0 on a part that is not adverse.
module nor_settings
  import nor_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic awake_i,

    input service_t    service_i,
    input logic [15:0] seed_i,
    input logic        write_i,
    input logic        read_starts_i,

    output settings_t settings_o,
    output word_t     luck_o,  // For durations, and for the damage from a power cut.
    output word_t     noise_o  // For the bits that the datasheet leaves undefined.
);

  offset_t switches;
  logic adverse, unused_switches;

  assign switches = service_i.offset;
  assign adverse = switches[SettingAdverse];
  assign unused_switches = ^switches;

  always_ff @(posedge clk_i) begin
    if (awake_i) begin
      if (!rst_ni) begin
        settings_o <= '0;
        luck_o     <= '0;
        noise_o    <= '0;
      end else if (service_i.request == ServiceSettings) begin
        settings_o <= {adverse, adverse || switches[SettingPreprograms], service_i.data};
        luck_o     <= adverse ? word_t'(seed_i) : '0;
        noise_o    <= adverse ? ~word_t'(seed_i) : '0;
      end else if (settings_o.adverse) begin
        if (write_i) luck_o <= shuffled(luck_o);
        if (read_starts_i) noise_o <= shuffled(noise_o);
      end
    end
  end

endmodule
