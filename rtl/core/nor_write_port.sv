// Turns CE#, WE# and OE# into writes. The address is latched as a write starts and the data as it
// ends, whatever limits the host breaks; only glitches and inhibited writes are dropped.
module nor_write_port
  import nor_pkg::*;
  import nor_core_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input ps_t  now_i,

    // The pins at this edge
    input logic     selected_i,  // CE# and WE# are both low,
    input logic     writing_i,   // and OE# is high too.
    input offset_t  offset_i,
    input word_t    dq_i,
    input control_t pins_i,

    input logic recovering_i,    // From RESET#,
    input ps_t  recovered_at_i,  // until then.
    input logic busy_i,

    output logic       writing_o,    // A write was under way before this edge.
    output logic       counts_o,     // It ends at this edge, and counts.
    output complaint_e complaint_o,  // It ends at this edge, and does not.
    output write_t     write_o
);

  localparam ps_t ShortestPulse = 5 * Ns;

  logic selected_q, narrow_q, began_busy_q, unused_pins;
  logic [2:0] protection_pins_q;
  offset_t offset_q;
  word_t data_q;
  ps_t start_q;
  complaint_e obstacle;  // Why a write would be ignored at this edge.
  complaint_e obstacle_q;  // The last one met during this pulse.

  assign unused_pins = ^pins_i;
  assign write_o = {began_busy_q, protection_pins_q, narrow_q, offset_q, data_q};

  always @* begin
    counts_o    = 1'b0;
    complaint_o = ComplaintNone;
    obstacle    = ComplaintNone;
    if (selected_q || selected_i) begin
      if (!pins_i.vcc) obstacle = ComplaintPowerOff;
      else if (!pins_i.reset_n) obstacle = ComplaintResetLow;
      else if (recovering_i && now_i < recovered_at_i) obstacle = ComplaintRecovering;
    end
    if (selected_q && !selected_i) begin
      if (now_i - start_q < ShortestPulse) complaint_o = ComplaintGlitch;
      else if (obstacle != ComplaintNone) complaint_o = obstacle;
      else if (obstacle_q == ComplaintPowerOff) complaint_o = ComplaintPowerUp;
      else if (obstacle_q != ComplaintNone) complaint_o = obstacle_q;
      else if (!writing_o) complaint_o = ComplaintOeLow;
      else counts_o = 1'b1;
    end
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni || selected_i) begin
      if (!rst_ni || !selected_q || (writing_i && !writing_o)) begin
        start_q      <= now_i;
        offset_q     <= offset_i;
        narrow_q     <= !pins_i.byte_n;
        began_busy_q <= busy_i;
      end
      // Data that changes as the write ends comes too late, so keep that of the edge before.
      data_q            <= dq_i;
      protection_pins_q <= {pins_i.reset_vid, pins_i.acc_vhh, pins_i.wp_n};
      if (!rst_ni || !selected_q || obstacle != ComplaintNone) obstacle_q <= obstacle;
    end
    selected_q <= rst_ni && selected_i;
    writing_o  <= rst_ni && writing_i;
  end

endmodule
