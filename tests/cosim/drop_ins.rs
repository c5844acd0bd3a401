//! The plain models, in a simulator with no norbench around it.

use crate::common::Folder;
use crate::verilator;

/// A folder with the models exported, and their paths in compile order.
fn exported() -> (Folder, String) {
    let folder = Folder::new();
    let list = crate::export(&folder, "");
    (folder, list)
}

/// It erases the chip at the maximum times and reads, and has no `$finish`. `TICK` is 10 ns or
/// more in the file's own unit.
const TESTBENCH: &str = r#"
module tb;
  logic [17:0] a = '0;
  logic [15:0] data = '0;
  logic oe_n = 1'b1, we_n = 1'b1;
  wire [15:0] dq = we_n ? 'z : data;
  tri1 ry_by_n;

  am29dl400bt #(.GRADE(70), .MAX_DURATIONS(1'b1)) flash (
      .a, .dq, .ce_n(1'b0), .oe_n, .we_n, .reset_n(1'b1), .byte_n(1'b1), .ry_by_n);

  task automatic write(input logic [17:0] address, input logic [15:0] value);
    #(5 * TICK) {a, data, we_n} = {address, value, 1'b0};
    #(5 * TICK) we_n = 1'b1;
  endtask

  task automatic command(input logic [15:0] value);
    write('h555, 'hAA);
    write('h2AA, 'h55);
    write('h555, value);
  endtask

  initial begin
    command('h80);
    command('h10);
    @(posedge ry_by_n) command('h90);
    #(TICK) {a, oe_n} = {18'd1, 1'b0};
    #(7 * TICK) $display("device %h after %0d ticks", dq, $time / TICK);
  end
endmodule
"#;

fn testbench(timescale: &str, tick: &str) -> String {
    format!("{timescale}\n{}", TESTBENCH.replace("TICK", tick))
}

/// Icarus warns of a file that has delays but no timescale beside any file that has both.
#[track_caller]
fn compile_with_icarus(folder: &Folder, timescale: &str, files: &str) {
    let warnings = if timescale.is_empty() { "" } else { "-Wall" };
    let run = folder.tool("iverilog", &format!("-g2012 {warnings} -s tb {files}")).exits(0);
    if timescale.is_empty() {
        assert!(run.stderr.starts_with("warning: Found both default and explicit timescale"));
        assert_eq!(run.stderr.lines().count(), 3, "{}", run.stderr);
    } else {
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn the_models_keep_time_whatever_the_users_timescale_and_let_the_simulation_end() {
    let (folder, models) = exported();
    // Fourteen sectors of 15 s each, in ticks of 10 ns; or of 1 s, which is Icarus's own unit.
    for (timescale, tick, ticks) in [
        ("`timescale 1ns/1ps", "10", 21_000_000_000_u64),
        ("`timescale 10ns/10ns", "1", 21_000_000_000),
        ("`timescale 1ps/1fs", "10000", 21_000_000_000),
        ("", "1", 210),
    ] {
        folder.write("tb.sv", testbench(timescale, tick));
        compile_with_icarus(&folder, timescale, &format!("{models} tb.sv"));
        // Nine writes of ten ticks, and a read of eight.
        let expected = format!("device 220c after {} ticks\n", ticks + 98);
        assert_eq!(folder.tool("vvp", "a.out").exits(0).stdout, expected, "{timescale}");
    }
}

#[test]
fn neither_simulator_warns_of_the_models_whichever_files_come_first() {
    let (folder, models) = exported();
    for timescale in ["`timescale 1us/1ns\n`default_nettype none", ""] {
        folder.write("tb.sv", testbench(timescale, "1"));
        for files in [format!("{models} tb.sv"), format!("tb.sv {models}")] {
            compile_with_icarus(&folder, timescale, &files);
            let lint = format!("--lint-only --timing -Wall --top-module tb {files}");
            assert_eq!(folder.tool(&verilator(), &lint).exits(0).stderr, "");
        }
    }
}

#[test]
fn export_refuses_a_place_that_is_no_folder() {
    Folder::new().write("file", "").norbench("export-rtl file").refuses(&["cannot write file"]);
}
