// An alarm clock for a process that sleeps.
//
// A scheduled event cannot be called off, so this sets no alarm while an earlier one is pending.
// A host that polls through a long erase then leaves two events in the simulator, not millions.
module nor_alarm
  import nor_pkg::*;
(
    output ps_t rang_at_o
);
  timeunit 1ps; timeprecision 1ps;
  // Inlined, the delay would take its parent's time unit under Verilator 5.006.
  /* verilator no_inline_module */

  ps_t pending[$];  // The earliest first.
  bit [$bits(ps_t)-1:0] newest, rang_at_q;

  assign rang_at_o = rang_at_q;

`ifdef VERILATOR
  // Here, pending non-blocking assignments would all take the newest value.
  /* verilator lint_off ZERODLY */  // An alarm is always for a later time.
  initial begin
    forever begin
      @(newest);
      fork
        #(newest - $time) rang_at_q = $time;
      join_none
    end
  end
  /* verilator lint_on ZERODLY */
`else
  // Icarus 11 would wait for such a fork.
  always @(newest) rang_at_q <= #(newest - $time) newest;
`endif

  // It rings at `at` or sooner. Call it once in a round of non-blocking assignments.
  task automatic set(input ps_t at);
    while (earliest() <= $time) pending.delete(0);
    if (at < earliest()) begin
      pending.push_front(at);
      newest = at;
    end
  endtask

  function automatic ps_t earliest();
    earliest = Never;
    if (pending.size() != 0) earliest = pending[0];
  endfunction

endmodule
