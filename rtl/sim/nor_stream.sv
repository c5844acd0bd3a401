// Tells `norbench check` what one part sees and does, a line at a time, in the file that the
// plusarg names. Without that plusarg it does nothing. src/cosim/records/line.rs reads the lines.
module nor_stream
  import nor_pkg::*;
#(
    parameter int AddressBits = 1,
    parameter int DataBits    = 8,

    // The self-test's stimulus, as src/model/self_test/plan.rs packs it. The first row is lowest.
    parameter int TestRows  = 1,
    parameter     TestTable = 112'b0
);
  timeunit 1ps; timeprecision 1ps;

  // Each instance opens the file for itself, so the descriptor also tells instances apart.
  int file = 0;
  bit sampled_before_open = 1'b0;

`ifdef VERILATOR
  localparam States = "2";
`elsif __ICARUS__
  localparam States = "strengths";
`else
  localparam States = "4";
`endif

  // Every instance empties the file before any process starts, and so before any writes to it.
  int emptied = open_file(1'b1);

  function automatic int open_file(input bit empty);
    string path;
    open_file = 0;
    if ($value$plusargs("norbench_stream=%s", path)) begin
      if (empty) open_file = $fopen(path, "w");
      else open_file = $fopen(path, "a");
    end
  endfunction

  localparam int RowBits = 112;
  logic [TestRows*RowBits-1:0] test_table = TestTable;

  task automatic test_row(input int row, output int deadlines, output logic rst_n, output ps_t dt,
                          output control_t control, output address_t address, output word_t data);
    logic [7:0] count;
    logic [4:0] unused_padding;
    {count, unused_padding[2:0], rst_n, dt[31:0], unused_padding[4:3], control, address, data} =
        test_table[row*RowBits+:RowBits];
    dt[63:32] = '0;
    deadlines = int'(count);
  endtask

  task automatic open(input string part, input int grade, input bit max_durations, input string scope);
    if ($test$plusargs("norbench_stream=")) begin
      file = open_file(1'b0);
      if (file == 0) $fatal(1, "%0s cannot be checked: the +norbench_stream file cannot be opened", scope);
      $fclose(emptied);
      $fdisplay(file, "part %0d %0s %0d %0d %0s %0s", file, part, grade, max_durations, States, scope);
      $fflush(file);
      if (sampled_before_open) sample(0);
    end
  endtask

  task automatic settings(input int speedup, input bit adverse, input int seed, input bit [31:0] plan);
    if (file != 0) begin
      $fdisplay(file, "settings %0d %0d %0d %0d\nplan %0d %0h", file, speedup, adverse, seed, file, plan);
      $fflush(file);
    end
  endtask

  task automatic part_file(input bit [31:0] digest);
    if (file != 0) begin
      $fdisplay(file, "file %0d %0h", file, digest);
      $fflush(file);
    end
  endtask

  task automatic answer(input int row, input ps_t dt, input drive_t drive, input ps_t remaining);
    $fdisplay(file, "answer %0d %0h %0h %0h %0h", file, row, dt, drive, remaining);
    $fflush(file);
  endtask

  task automatic sample(input ps_t at);
    if (file != 0) begin
      $fdisplay(file, "sample %0d %0d", file, at);
      $fflush(file);
    end else begin
      /* verilator lint_off BLKSEQ */  // A clocked process may call this.
      sampled_before_open = 1'b1;
      /* verilator lint_on BLKSEQ */
    end
  endtask

  // The simulator has let a deadline go by, this long ago.
  task automatic overslept(input ps_t by);
    if (file != 0) begin
      $fdisplay(file, "overslept %0d %0d", file, by);
      $fflush(file);
    end
  endtask

  task automatic refuse(input string reason);
    if (file != 0) begin
      $fdisplay(file, "refused %0d %0s", file, reason);
      $fflush(file);
    end
  endtask

  // A line is written in one call, since after $finish Icarus stops a process at its next. It is
  // flushed, so that instances do not mix and a crash loses nothing.
  task automatic step(input ps_t at, input logic [AddressBits-1:0] host_a,
                      input logic [DataBits-1:0] host_dq, input logic [10:0] levels,
                      input drive_t drive, input trace_t trace, input word_t trace_data,
                      input ps_t trace_remaining);
    if (file != 0) begin
      $fdisplay(file, "step %0d %0d %b %b %b %0h", file, at, host_a, host_dq, levels, drive,
                " %0h %0h %0h %0h %0h", trace.command, trace.complaint, trace.activity, trace.mode,
                trace.answer, " %0h %0h %0h", trace.offset, trace_data, trace_remaining);
      $fflush(file);
    end
  endtask

endmodule
