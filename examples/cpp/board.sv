// An Am29LV800BB-90 behind a register for each pin, on a clock of 100 MHz.
module board (
    input  logic        clk_i,
    input  logic [18:0] a_i,
    input  logic [15:0] data_i,
    input  logic        drive_i,
    input  logic        select_i,
    input  logic        read_i,
    input  logic        write_i,
    input  logic        capture_i,
    output logic [15:0] data_o,
    output logic        ready_o
);

  logic [18:0] a;
  logic [15:0] data;
  logic drive, select, read, write;
  wire [15:0] dq = drive ? data : 'z;
  tri1 ry_by_n;

  am29lv800bb_clocked #(.GRADE(90), .PERIOD_PS(10_000)) flash (
      .clk(clk_i), .a, .dq, .ce_n(!select), .oe_n(!read), .we_n(!write), .reset_n(1'b1),
      .byte_n(1'b1), .ry_by_n
  );

  always_ff @(posedge clk_i) begin
    {a, data, drive, select, read, write} <= {a_i, data_i, drive_i, select_i, read_i, write_i};
    ready_o <= ry_by_n;
    if (capture_i) begin
      data_o <= dq;
      flash.sample();
    end
  end

endmodule
