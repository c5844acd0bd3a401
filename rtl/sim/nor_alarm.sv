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
  ps_t newest = 0;
  ps_t rang_at_q = 0;

  assign rang_at_o = rang_at_q;

  always @(newest) rang_at_q <= #(newest - $time) newest;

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
