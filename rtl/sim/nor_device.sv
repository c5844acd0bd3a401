// What the plain drop-in models share: it keeps time, and clocks a core when a pin changes or a
// deadline falls due. All the behaviour is the core's. bridge/timed.h does the same for the fast ones.
//
// A deadline is met as the picosecond before it ends. A host that samples at exactly tACC wakes
// before anything that the model could schedule for that instant, and must find the data there.
module nor_device
  import nor_pkg::*;
#(
    // The part
    parameter     Name        = "",
    parameter int AddressBits = 1,
    parameter int DataBits    = 8,
    parameter int NarrowBits  = 8,
    parameter     Grades      = "",  // The numbers that Grade may be.
    parameter int Column      = 0,   // That of Grade in the AC tables, or -1.
    parameter bit [31:0] FileDigest = 0,  // Of the user's part file.

    // Its self-test, as nor_stream takes it
    parameter bit [31:0] TestDigest = 0,
    parameter int        TestRows   = 1,
    parameter            TestTable  = 112'b0,

    // The user's choices
    parameter int Grade         = 0,
    parameter     Image         = "",
    parameter bit MaxDurations  = 0,
    parameter bit FactoryLocked = 0,
    parameter int Speedup       = 1,
    parameter bit Adverse       = 0,
    parameter int Seed          = 0
) (
    input  wire [AddressBits-1:0] a,
    inout  wire [   DataBits-1:0] dq,
    input  wire [           10:0] levels,  // A levels_t.
    output wire                   ry_by_n
);
  timeunit 1ps; timeprecision 1ps;

`ifdef VERILATOR
  localparam bit TwoStates = 1'b1;
`else
  localparam bit TwoStates = 1'b0;
`endif

  // An instant is over when the pins have stood for this many rounds of non-blocking assignments.
  // By default, Verilator allows 100 in all.
  localparam int QuietRounds = 12;
  localparam int SmallestSector = 1024;
  localparam int Blocks = (DataBits / 8 << AddressBits) / SmallestSector;

  typedef struct packed {
    logic a9_vid;
    logic acc_vhh;
    logic reset_vid;
    logic acc;
    logic vcc;
    logic wp_n;
    logic byte_n;
    logic reset_n;
    logic we_n;
    logic oe_n;
    logic ce_n;
  } levels_t;

  localparam int PinBits = $bits(levels_t) + AddressBits + DataBits;

  // ---------------------------------------------------------------------------------------------
  // The core and the pins

  logic clk = 1'b1, rst_n = 1'b0, muted = 1'b0;
  ps_t dt = '0, wake, trace_remaining, rang_at;
  straps_t straps = '0;
  control_t control = '0;
  address_t address = '0;
  word_t data = '0, trace_data;
  service_t service = '0;
  trace_t trace;
  drive_t drive;
  drive_t shown = {1'b1, {$bits(drive_t) - 1{1'b0}}};  // What is on the pins; at first, only ready.
  logic [DataBits-1:0] on, valid, overdriven;

  nor_part #(.Name(256'(Name)), .DataBits(DataBits), .Column(Column < 0 ? 0 : Column)) u_part (
      .clk_i(clk), .rst_ni(rst_n), .dt_i(dt), .straps_i(straps), .control_i(control),
      .address_i(address), .dq_i(data), .service_i(service), .drive_o(drive), .wake_o(wake),
      .trace_o(trace), .trace_data_o(trace_data), .trace_remaining_o(trace_remaining)
  );

  nor_dq #(.DataBits(DataBits), .Lanes(NarrowBits)) u_dq (
      .dq, .drive_i(shown), .muted_i(muted), .on_o(on), .valid_o(valid),
      .overdriven_o(overdriven)
  );
  nor_alarm u_alarm (.rang_at_o(rang_at));
  nor_image #(.Path(Image), .AddressBits(AddressBits), .DataBits(DataBits)) u_image ();
  nor_stream #(
      .AddressBits(AddressBits), .DataBits(DataBits), .TestRows(TestRows), .TestTable(TestTable)
  ) u_stream ();

  assign ry_by_n = shown.ry_by_n ? 1'bz : 1'b0;

  // ---------------------------------------------------------------------------------------------
  // Waiting within an instant

  wire [PinBits+DataBits-1:0] pins = {levels, a, overdriven, dq};
  logic [PinBits+DataBits-1:0] seen;
  bit asked, answered;

  always @(asked) answered <= asked;

  task automatic pass_round;
    asked = !asked;
    @(answered);
  endtask

  task automatic settle;
    int quiet;
    quiet = 0;
    while (quiet < QuietRounds) begin
      seen = pins;
      pass_round();
      quiet = pins === seen ? quiet + 1 : 0;
    end
  endtask

  // ---------------------------------------------------------------------------------------------
  // The host's pins

  levels_t host;
  logic [AddressBits-1:0] host_a;
  logic [DataBits-1:0] host_dq = '0;
  logic [PinBits-1:0] applied;  // What the core was last given.

  // Under two states, strobes that no reset has reached yet are all low, and mean nothing.
  logic strobes_unset = TwoStates;

  task automatic look_at_inputs;
    host   = levels;
    host_a = a;
    if (host.ce_n || host.oe_n || host.we_n) strobes_unset = 1'b0;
    if (strobes_unset) {host.ce_n, host.oe_n, host.we_n} = '1;
  endtask

  task automatic look_at_dq;
    host_dq = u_dq.others(host_dq);
    // Nobody may rely on data that is not valid, so the part can stand aside for a round.
    if (TwoStates && u_stream.file != 0 && on != valid) begin
      muted = 1'b1;
      pass_round();
      host_dq = u_dq.others(host_dq);
      muted   = 1'b0;
      pass_round();
    end
    seen[2*DataBits-1:0] = {overdriven, dq};
  endtask

  // The core has two states. An undefined control pin is inactive, and a floating data line keeps
  // its last value, as the bus's capacitance would.
  task automatic apply_pins;
    bit [AddressBits-1:0] known_a;
    logic narrow, a_m1;
    applied           = {host, host_a, host_dq};

    control.ce_n      = host.ce_n !== 1'b0;
    control.oe_n      = host.oe_n !== 1'b0;
    control.we_n      = host.we_n !== 1'b0;
    control.reset_n   = host.reset_n !== 1'b0 || host.reset_vid === 1'b1;
    control.byte_n    = host.byte_n !== 1'b0;
    control.wp_n      = host.wp_n !== 1'b0;
    control.vcc       = host.vcc !== 1'b0;
    control.reset_vid = host.reset_vid === 1'b1;
    control.acc_vhh   = host.acc_vhh === 1'b1;
    control.a9_vid    = host.a9_vid === 1'b1;

    narrow            = !control.byte_n;
    a_m1              = narrow ? host_dq[DataBits-1] : 1'b0;
    known_a           = host_a;
    address           = {^{host_a, a_m1} === 1'bx, 22'(known_a), a_m1 === 1'b1};

`ifdef VERILATOR
    data = word_t'(host_dq);
`else
    for (int lane = 0; lane < DataBits; lane++) begin
      if (host_dq[lane] !== 1'bz) data[lane] = host_dq[lane] === 1'b1;
    end
`endif
    if (narrow) data = data & ~(~word_t'(0) << NarrowBits);
  endtask

  // ---------------------------------------------------------------------------------------------
  // Steps

  ps_t stepped_at = '0, deadline = Never;

  // A host that answers an early change at once is a picosecond early itself from then on. The
  // part's time moves with it, so that the host's intervals keep their length.
  ps_t lead = '0;

  function automatic ps_t now();
    now = $time + lead;
  endfunction

  // Now, or the picosecond to come if a deadline has been met there already.
  function automatic ps_t next_step_at();
    next_step_at = later($time + lead, stepped_at);
  endfunction

  // The edge takes a round to reach the core, whose outputs are sure two rounds later.
  task automatic clock;
    clk = 1'b0;
    pass_round();
    clk = 1'b1;
    repeat (3) pass_round();
    deadline = wake == Never ? Never : stepped_at + wake;
  endtask

  task automatic step(input ps_t at);
    dt         = at - stepped_at;
    stepped_at = at;
    clock();
    // No host counts on the end of tOH or of an operation, so those wait for their time.
    if (at <= now() || (drive.valid >= shown.valid && drive.ry_by_n <= shown.ry_by_n)) show();
    u_stream.step(at, host_a, host_dq, host, drive, trace, trace_data, trace_remaining);
  endtask

  task automatic show;
    if (shown !== drive) begin
      shown = drive;
      repeat (2) pass_round();
      look_at_dq();
    end
  endtask

  // ---------------------------------------------------------------------------------------------
  // Protection, as a programmer would have left it

  bit [Blocks-1:0] to_protect;
  logic protecting = 1'b0;  // Any of them is set.
  int unsigned beyond_the_end = 0;  // Refused later: at time 0 the stream may not be open yet.

  task automatic protect(input int unsigned word_address);
    if (word_address >> AddressBits != 0) beyond_the_end = word_address;
    to_protect[word_address/(SmallestSector*8/DataBits)%Blocks] = 1'b1;
    protecting = 1'b1;
  endtask

  task automatic request_protection;
    int block;
    if (beyond_the_end != 0) begin
      refuse($sformatf("protect('h%0h) is beyond the end of the part", beyond_the_end));
    end
    block = 0;
    while (!to_protect[block]) block++;
    to_protect[block] = 1'b0;
    protecting        = to_protect != 0;
    service.request   = ServiceProtect;
    service.offset    = offset_t'(block * SmallestSector);
  endtask

  // ---------------------------------------------------------------------------------------------
  // The host's samples

  task automatic sample;
    ps_t at;
    at = next_step_at();
    u_stream.sample(at);
  endtask

  // ---------------------------------------------------------------------------------------------
  // The life of the part

  string scope;

  task automatic refuse(input string reason);
    u_stream.refuse(reason);
    $fatal(1, "%0s: %0s", Name, reason);
  endtask

  task automatic take_choices;
    if (Column < 0) refuse($sformatf("there is no GRADE %0d; use one of%0s", Grade, Grades));
    if (Speedup < 1) refuse("SPEEDUP must be 1 or more");
    if (Seed < 0 || Seed > 'hFFFF) refuse("SEED must be 0 to 65535");
    u_stream.settings(Speedup, Adverse, Seed, TestDigest);
    u_stream.part_file(FileDigest);
    straps.max_durations  = MaxDurations;
    straps.factory_locked = FactoryLocked;
    straps.seed           = 16'(Seed);
  endtask

  task automatic load_image;
    u_image.open();
    u_image.next();
    while (u_image.found) begin
      u_part.store(int'(u_image.address), DataBits'(u_image.word));
      u_image.next();
    end
    if (u_image.problem != "") refuse($sformatf("IMAGE %0s %0s", Image, u_image.problem));
  endtask

  // `norbench check` judges the answers: a simulator may have compiled the core wrongly. Time is
  // only an input to the core, so none passes here.
  task automatic self_test;
    int deadlines;
    for (int row = 0; row < TestRows && u_stream.file != 0; row++) begin
      u_stream.test_row(row, deadlines, rst_n, dt, control, address, data);
      for (int met = 0; met <= deadlines && dt != Never; met++) begin
        clock();
        if (rst_n) u_stream.answer(row, dt, drive, trace_remaining);
        dt = wake;
      end
    end
    {rst_n, dt, data} = '0;
  endtask

  // The part starts deselected. Its other pins have always been as they are at time 0.
  task automatic power_up;
    look_at_inputs();
    look_at_dq();
    {host.ce_n, host.oe_n, host.we_n} = '1;
    apply_pins();
    repeat (2) clock();
    rst_n = 1'b1;
    service = {ServiceSettings, offset_t'(Adverse), word_t'(Speedup)};
    clock();
    service = '0;
    service.request = ServiceHurry;
    step(0);
    service = '0;
  endtask

  // Takes the step that is most urgent, if any is due.
  task automatic advance(output logic stepped);
    ps_t at;
    stepped = 1'b1;
    at      = now() + 1;
    if ({host, host_a, host_dq} !== applied) begin
      apply_pins();
      at = next_step_at();
    end else if (deadline <= at) at = deadline;
    else if (protecting && stepped_at < at) request_protection();
    else stepped = 1'b0;
    if (stepped) step(at);
    service = '0;
  endtask

  task automatic catch_up;
    logic stepped;
    if (deadline < now()) u_stream.overslept($time + lead - deadline);
    look_at_inputs();
    look_at_dq();
    if (stepped_at > now() && {host, host_a} !== applied[PinBits-1:DataBits]) lead++;
    if (stepped_at <= now()) show();
    do advance(stepped); while (stepped);
  endtask

  task automatic sleep;
    ps_t rang_before;
    logic was_protecting;
    rang_before    = rang_at;
    was_protecting = protecting;
    if (shown !== drive || protecting) u_alarm.set($time + 1);
    else if (deadline != Never) u_alarm.set(deadline - lead - 1);
    wait (pins !== seen || rang_at != rang_before || protecting != was_protecting);
  endtask

  initial begin
    scope = $sformatf("%m");
    u_stream.open(Name, Grade, MaxDurations, scope);
    take_choices();
    self_test();
    settle();
    if (Image != "") load_image();
    power_up();
    // The waits are inside the tasks, where Verilator 5.006 does not look for them.
    /* verilator lint_off INFINITELOOP */
    forever begin
      catch_up();
      sleep();
      settle();
    end
    /* verilator lint_on INFINITELOOP */
  end

  // $finish may come in the same instant as the edge that ends the last cycle.
  final begin
    if (u_stream.file != 0) begin
      host_dq = u_dq.others(host_dq);
      $fdisplay(u_stream.file, "end %0d %0d %b %b %b", u_stream.file, next_step_at(), a, host_dq,
                strobes_unset ? host : levels);
      $fflush(u_stream.file);
    end
  end

endmodule
