// The write cycles on the pins, as the datasheets define them: CE# and WE# low with OE# high for at
// least 5 ns, with the address taken at the start and the data at the end.
module write_monitor
  import nor_pkg::*;
  import proof_pkg::*;
#(
    parameter int WordBytes = 1
) (
    input logic     clk_i,
    input logic     rst_ni,
    input ps_t      now_i,
    input control_t control_i,
    input address_t address_i,
    input word_t    dq_i,

    output logic       write_o,  // A write ends at this edge.
    output place_t     place_o,
    output logic       narrow_o,
    output logic [7:0] opcode_o
);

  logic enabled, writing, writing_q, narrow, high_half;
  ps_t began_at_q;

  assign enabled = !control_i.ce_n && !control_i.we_n;
  assign writing = enabled && control_i.oe_n;
  assign narrow = WordBytes > 1 && !control_i.byte_n;
  assign high_half = narrow && address_i.a_m1;
  assign write_o = writing_q && !enabled && now_i - began_at_q >= 5 * Ns;

  always_ff @(posedge clk_i) begin
    writing_q <= rst_ni && writing;
    opcode_o  <= dq_i[7:0];
    if (!writing_q) begin
      began_at_q <= now_i;
      narrow_o   <= narrow;
      place_o    <= place_t'(address_i.a * WordBytes + (high_half ? WordBytes / 2 : 0));
    end
  end

endmodule
