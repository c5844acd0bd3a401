// Drives an Am29LV800BB-90 as logic on an FPGA would: every clock is PeriodNs long, and nothing
// listens to wake_o. It prints what it sees, a name and a number to a line, and judges nothing.
module bench
  import nor_pkg::*;
#(
    parameter int PeriodNs = 20,
    parameter bit Erases   = 0
);

  localparam ps_t Period = PeriodNs * Ns;
  localparam ps_t Patience = 50_000 * Period;
  localparam logic [1:0] Grade90 = 2'd2;
  localparam logic [21:0] LastOfSector0 = 22'h1FFF;
  localparam logic [21:0] FirstOfSector1 = 22'h2000;

  logic clk = 1'b0, rst_n = 1'b0;
  straps_t straps;
  control_t control;
  address_t address;
  word_t dq;
  service_t service;
  drive_t drive;
  ps_t now = 0, marked_at = 0;

  am29lv800bb_core u_flash (
      .clk_i(clk), .rst_ni(rst_n), .dt_i(Period), .straps_i(straps),
      .control_i(control), .address_i(address), .dq_i(dq), .drive_o(drive), .wake_o(),
      .trace_o(), .trace_data_o(), .trace_remaining_o(),
      .service_i(service), .peek_o()
  );

  task automatic tick;
    #1 clk = 1'b1;
    #1 clk = 1'b0;
    now += Period;
    if (now - marked_at > Patience) $fatal(1, "the part has stopped answering");
  endtask

  // Clocks the pins in. Times are measured from this edge.
  task automatic mark;
    tick();
    marked_at = now;
  endtask

  task automatic hold(input ps_t duration);
    repeat ((duration + Period - 1) / Period) tick();
  endtask

  task automatic print_time(input string name);
    $display("%s %0d", name, (now - marked_at) / Ns);
  endtask

  task automatic write(input logic [21:0] a, input word_t data);
    hold(50 * Ns);
    address.a    = a;
    dq           = data;
    control.ce_n = 1'b0;
    control.we_n = 1'b0;
    hold(50 * Ns);
    control.ce_n = 1'b1;
    control.we_n = 1'b1;
    mark();
  endtask

  task automatic command(input logic [21:0] a, input word_t opcode);
    write('h555, 'hAA);
    write('h2AA, 'h55);
    write(a, opcode);
  endtask

  task automatic await_data(input string name);
    mark();
    while (drive.valid !== 1'b1) tick();
    print_time(name);
  endtask

  task automatic await_float(input string name);
    mark();
    while ({drive.low_on, drive.high_on} !== 2'b00) tick();
    print_time(name);
  endtask

  // RY/BY# does not fall at all for an operation that is shorter than a clock.
  task automatic await_ready(input string name);
    while (drive.ry_by_n !== 1'b0 && now - marked_at < 1 * Us) tick();
    print_time("tBUSY");
    while (drive.ry_by_n !== 1'b1) tick();
    print_time(name);
  endtask

  task automatic read(input string name, input logic [21:0] a);
    address.a    = a;
    control.ce_n = 1'b0;
    control.oe_n = 1'b0;
    await_data("tCE");
    $display("%s %0d", name, drive.dq);
    control.ce_n = 1'b1;
    control.oe_n = 1'b1;
    await_float("tDF.ce");
  endtask

  task automatic identify;
    command('h555, 'h90);
    read("manufacturer", 'h00);
    read("device", 'h01);
    write('h000, 'hF0);
  endtask

  task automatic program_word(input logic [21:0] a, input word_t data);
    command('h555, 'hA0);
    write(a, data);
    await_ready("program");
  endtask

  // The next write starts at the very first clock after tREADY.
  task automatic abort_program;
    ps_t lead_in;
    command('h555, 'hA0);
    write('h3000, 'h0000);
    control.reset_n = 1'b0;
    mark();
    hold(500 * Ns);
    control.reset_n = 1'b1;
    lead_in = (50 * Ns + Period - 1) / Period * Period;
    while (now + lead_in + Period < marked_at + 20 * Us) tick();
  endtask

  // With CE# low throughout, so that the address and OE# are each timed alone.
  task automatic read_both_words;
    address.a    = LastOfSector0;
    control.ce_n = 1'b0;
    hold(200 * Ns);
    control.oe_n = 1'b0;
    await_data("tOE");
    $display("sector0 %0d", drive.dq);
    address.a = FirstOfSector1;
    await_data("tACC");
    $display("sector1 %0d", drive.dq);
    control.oe_n = 1'b1;
    await_float("tDF.oe");
  endtask

  initial begin
    {straps, control, address, dq, service} = '0;
    straps.grade = Grade90;
    {control.vcc, control.reset_n, control.byte_n, control.wp_n} = '1;
    {control.ce_n, control.oe_n, control.we_n} = '1;
    tick();
    rst_n = 1'b1;

    abort_program();
    identify();
    program_word(LastOfSector0, 'h1234);
    program_word(FirstOfSector1, 'hCAFE);
    if (Erases) begin
      command('h555, 'h80);
      command(LastOfSector0, 'h30);
      await_ready("erase");
    end
    read_both_words();
    $finish;
  end

endmodule
