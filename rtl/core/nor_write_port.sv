// Turns CE#, WE# and OE# into writes. The address is latched as a write starts and the data as it
// ends, whatever limits the host breaks; only glitches and inhibited writes are dropped.
module nor_write_port
  import nor_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input ps_t  now_i,

    // The pins at this edge
    input logic    ce_ni,
    input logic    oe_ni,
    input logic    we_ni,
    input logic    narrow_i,
    input offset_t offset_i,
    input word_t   dq_i,

    input complaint_e obstacle_i,
    input logic       busy_i,

    output logic       writing_o,    // A write was under way before this edge.
    output logic       write_o,      // It ends at this edge, and counts.
    output complaint_e complaint_o,  // It ends at this edge, and does not.

    // The write
    output offset_t offset_o,
    output word_t   data_o,
    output logic    narrow_o,
    output logic    began_busy_o
);

  localparam ps_t ShortestPulse = 5 * Ns;

  logic selected, selected_q;  // CE# and WE# are both low.
  logic writing;
  ps_t start_q;
  complaint_e obstacle_q;  // The last one met during this pulse.

  assign selected = !ce_ni && !we_ni;
  assign writing  = selected && oe_ni;

  always @* begin
    write_o     = 1'b0;
    complaint_o = ComplaintNone;
    if (selected_q && !selected) begin
      if (now_i - start_q < ShortestPulse) complaint_o = ComplaintGlitch;
      else if (obstacle_i != ComplaintNone) complaint_o = obstacle_i;
      else if (obstacle_q == ComplaintPowerOff) complaint_o = ComplaintPowerUp;
      else if (obstacle_q != ComplaintNone) complaint_o = obstacle_q;
      else if (!writing_o) complaint_o = ComplaintOeLow;
      else write_o = 1'b1;
    end
  end

  always_ff @(posedge clk_i) begin
    selected_q <= rst_ni && selected;
    writing_o  <= rst_ni && writing;
    if (!rst_ni || (selected && !selected_q) || (writing && !writing_o)) begin
      start_q      <= now_i;
      offset_o     <= offset_i;
      narrow_o     <= narrow_i;
      began_busy_o <= busy_i;
    end
    if (!rst_ni || selected) begin
      // Data that changes as the write ends comes too late, so keep that of the edge before.
      data_o <= dq_i;
      if (!rst_ni || !selected_q || obstacle_i != ComplaintNone) obstacle_q <= obstacle_i;
    end
  end

endmodule
