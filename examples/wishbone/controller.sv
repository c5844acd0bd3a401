// A Wishbone (B4 classic) controller for an Am29LV800B on a 16-bit bus.
//
//   wb_adr_i[19]  Read                                    Write
//   0             The word at the address                 Programs the word
//   1             The ID there: 0 is maker, 1 is device   Erases the sector that holds the address
//
// A write is acknowledged when the flash has finished, or ends in wb_err_o if the flash gives up.
module controller #(
    // A strobe lasts one clock more than this, and must cover the flash's access time.
    parameter int WaitStates = 4,
    // Clocks between strobes, which must cover tDF and tWPH. At least 2.
    parameter int Recovery   = 2
) (
    input logic clk_i,
    input logic rst_i,

    // Wishbone
    input  logic        wb_cyc_i,
    input  logic        wb_stb_i,
    input  logic        wb_we_i,
    input  logic [19:0] wb_adr_i,
    input  logic [15:0] wb_dat_i,
    output logic [15:0] wb_dat_o,
    output logic        wb_ack_o,
    output logic        wb_err_o,

    // The flash. Every output comes straight from a register.
    output logic [18:0] a_o,
    input  logic [15:0] dq_i,
    output logic [15:0] dq_o,
    output logic        dq_oe_o,
    output logic        ce_no,
    output logic        oe_no,
    output logic        we_no
);

  localparam logic [18:0] Unlock1Address = 19'h555;
  localparam logic [18:0] Unlock2Address = 19'h2AA;
  localparam logic [15:0] Unlock1Data = 16'hAA;
  localparam logic [15:0] Unlock2Data = 16'h55;
  localparam logic [15:0] CmdAutoselect = 16'h90;
  localparam logic [15:0] CmdProgram = 16'hA0;
  localparam logic [15:0] CmdEraseSetup = 16'h80;
  localparam logic [15:0] CmdSectorErase = 16'h30;
  localparam logic [15:0] CmdReset = 16'hF0;

  localparam int StrobeEnds = WaitStates + 1;
  localparam int LastClock = WaitStates + Recovery;

  // Each state but the first two is one bus cycle of the flash.
  typedef enum logic [3:0] {
    Idle,
    Done,
    Unlock1,
    Unlock2,
    Command,
    EraseUnlock1,
    EraseUnlock2,
    Target,
    Fetch,
    Poll,
    PollAgain,  // DQ7 may change together with DQ5, so a failure takes two reads to tell.
    Reset
  } state_e;

  state_e state_q, state_d;
  logic [$clog2(LastClock+1)-1:0] clock_q;
  logic identifying, programming, erasing, reads, finished, failed_q;
  logic [18:0] address;
  logic [15:0] data;

  assign identifying = wb_adr_i[19] && !wb_we_i;
  assign programming = !wb_adr_i[19] && wb_we_i;
  assign erasing = wb_adr_i[19] && wb_we_i;
  assign reads = state_q == Fetch || state_q == Poll || state_q == PollAgain;
  // Data# polling: DQ7 is the complement of the final data until the flash has finished.
  assign finished = wb_dat_o[7] == (erasing || wb_dat_i[7]);
  assign wb_ack_o = state_q == Done && !failed_q;
  assign wb_err_o = state_q == Done && failed_q;

  // Not always_comb, whose blocks all wake one another under Icarus 11.
  always @* begin
    address = wb_adr_i[18:0];
    data    = CmdReset;
    state_d = Done;
    case (state_q)
      Unlock1, EraseUnlock1: begin
        {address, data} = {Unlock1Address, Unlock1Data};
        if (state_q == Unlock1) state_d = Unlock2;
        else state_d = EraseUnlock2;
      end
      Unlock2, EraseUnlock2: begin
        {address, data} = {Unlock2Address, Unlock2Data};
        if (state_q == Unlock2) state_d = Command;
        else state_d = Target;
      end
      Command: begin
        address = Unlock1Address;
        data    = identifying ? CmdAutoselect : programming ? CmdProgram : CmdEraseSetup;
        if (identifying) state_d = Fetch;
        else if (programming) state_d = Target;
        else state_d = EraseUnlock1;
      end
      Target: begin
        data    = erasing ? CmdSectorErase : wb_dat_i;
        state_d = Poll;
      end
      Fetch:     if (identifying) state_d = Reset;
      Poll: begin
        if (!finished && wb_dat_o[5]) state_d = PollAgain;
        else if (!finished) state_d = Poll;
      end
      PollAgain: if (!finished) state_d = Reset;
      default:   ;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Idle;
      clock_q <= '0;
      dq_oe_o <= 1'b0;
      {ce_no, oe_no, we_no} <= '1;
    end else if (state_q == Done) begin
      state_q <= Idle;
    end else if (state_q == Idle) begin
      failed_q <= 1'b0;
      if (wb_cyc_i && wb_stb_i && (wb_we_i || identifying)) state_q <= Unlock1;
      else if (wb_cyc_i && wb_stb_i) state_q <= Fetch;
    end else begin
      clock_q <= clock_q + 1'b1;
      if (clock_q == 0) begin
        {a_o, dq_o, dq_oe_o}  <= {address, data, !reads};
        {ce_no, oe_no, we_no} <= {1'b0, !reads, reads};
      end
      if (int'(clock_q) == StrobeEnds) begin
        {ce_no, oe_no, we_no} <= '1;
        if (reads) wb_dat_o <= dq_i;
      end
      if (int'(clock_q) == LastClock) begin
        state_q <= state_d;
        clock_q <= '0;
        dq_oe_o <= 1'b0;
        if (state_q == PollAgain) failed_q <= !finished;
      end
    end
  end

endmodule
