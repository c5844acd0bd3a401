//! The clocked models, which see the pins only from edge to edge.

use crate::common::{Folder, codes, row};

/// It reads an erased byte in exactly tACC, on a clock of 10 ns.
const TESTBENCH: &str = r#"
module tb;
  logic clk = 1, strobe_n = 1, drive = 0;
  wire [7:0] dq = drive ? 8'h0F : 'z;
  am29f016_clocked #(.GRADE(90), .PERIOD_PS(10_000)) flash (
      .clk, .a('0), .dq, .ce_n(strobe_n), .oe_n(strobe_n), .we_n(1'b1), .reset_n(1'b1), .ry_by_n());
  initial forever #5 clk = !clk;
  int clocks = 0;
  logic pulse = 0;
  always @(posedge clk) begin
    clocks <= clocks + 1;
    if (clocks == 11) flash.sample();
    if (clocks == 10 || clocks == 11) $display("%0d: %h", clocks, dq);
    if (clocks == 12) drive <= $test$plusargs("drive");
    if (clocks == 20) $finish;
  end
  always @* strobe_n = !(clocks > 2 && clocks <= 11) && !pulse;
  initial if ($test$plusargs("pulse")) begin
    #171 pulse = 1;
    #2 pulse = 0;
  end
endmodule
"#;

#[test]
#[ignore = "needs a build by Verilator; scripts/test-flows runs it"]
fn a_clocked_model_keeps_its_times_and_says_when_it_has_lost_a_pulse() {
    let folder = Folder::new();
    folder.write("tb.sv", TESTBENCH);
    let run =
        |case: &str| crate::cosim(&folder, &[], "verilator", &format!("tb.sv --top tb {case}"));

    let legal = run("").exits(0);
    assert!(legal.stderr.contains("10: 00\n11: ff"), "{legal:?}");
    assert_eq!(row(&legal.json()["reports"][0], "tCE", "host")["slack_ps"], 0);
    // Time counts from the first edge, not from the first change of a pin.
    assert_eq!(legal.json()["reports"][0]["duration_ps"], 210_000);

    let early = run("+drive").exits(1).json();
    assert_eq!(row(&early["reports"][0], "tDF", "host")["slack_ps"], 10_000 - 20_000);

    let lost = run("+pulse").exits(0).json();
    assert_eq!(
        (&lost["verdict"], codes(&lost["reports"][0])),
        (&"uncertain".into(), vec!["truncated"])
    );
}

/// BYTE# falls in a read, so the host drives A-1 while the part is still on DQ15.
const NARROWING: &str = r#"
`timescale 1ns / 1ps
module tb;
  logic clk = 1;
  int clocks = 0;
  wire strobe_n = !(clocks > 2 && clocks <= 22), byte_n = clocks <= 3;
  wire [15:0] dq = byte_n ? 'z : {1'b1, 15'bz}, clocked_dq = byte_n ? 'z : {1'b1, 15'bz};
  am29lv800bb #(.GRADE(90), .IMAGE("word.mem")) timed (
      .a('0), .dq, .ce_n(strobe_n), .oe_n(strobe_n), .we_n(1'b1), .reset_n(1'b1), .byte_n, .ry_by_n());
  am29lv800bb_clocked #(.GRADE(90), .IMAGE("word.mem"), .PERIOD_PS(5_000)) clocked (
      .clk, .a('0), .dq(clocked_dq), .ce_n(strobe_n), .oe_n(strobe_n), .we_n(1'b1), .reset_n(1'b1),
      .byte_n, .ry_by_n());
  initial forever #2.5 clk = !clk;
  always @(posedge clk) begin
    clocks <= clocks + 1;
    if (clocks == 22) $display("read %h %h", dq[7:0], clocked_dq[7:0]);
    if (clocks == 40) $finish;
  end
endmodule
"#;

#[test]
#[ignore = "needs a build by Verilator; scripts/test-flows runs it"]
fn the_lanes_that_the_part_is_letting_go_of_do_not_hide_the_lowest_address_line() {
    let folder = Folder::new();
    folder.write("tb.sv", NARROWING);
    folder.write("word.mem", "1234");
    let run = crate::cosim(&folder, &[], "verilator", "tb.sv --top tb").exits(0);
    assert!(run.stderr.contains("read 12 12"), "{run:?}");
}
