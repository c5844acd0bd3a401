// What may happen to a word of the array from one clock edge to the next.
module array_properties #(
    parameter int WordBytes = 1
) (
    input logic clk_i,
    input logic rst_ni,

    input logic [8*WordBytes-1:0] word_i,
    input logic                   protect_i,

    // What the host has asked for
    input logic may_program_i,
    input logic may_erase_i,
    input logic may_unprotect_i
);

  // As of the last edge
  logic [8*WordBytes-1:0] word_q;
  logic may_program_q, may_erase_q, protected_q;

  always_ff @(posedge clk_i) begin
    word_q        <= word_i;
    may_program_q <= rst_ni && may_program_i;
    may_erase_q   <= rst_ni && may_erase_i;
    protected_q   <= rst_ni && (protected_q || protect_i) && !may_unprotect_i;
  end

  always_comb begin
    if (rst_ni) begin
      changes_only_after_a_sequence : assert (word_i == word_q || may_program_q || may_erase_q);
      programming_sets_no_bit : assert ((word_i & ~word_q) == 0 || may_erase_q);
      erasing_clears_no_bit : assert ((~word_i & word_q) == 0 || may_program_q);
      protected_never_changes : assert (word_i == word_q || !protected_q);
    end
  end

endmodule
