//! How `norbench cosim` builds: what passes through, what is cached, and what is refused.

use std::process::Stdio;

use crate::common::{Folder, Run};

/// It reads once, through a pulled-up bus, and prints what it was built and run with.
const TESTBENCH: &str = r#"
`include "value.svh"
module tb;
  logic strobe_n = 1;
  tri1 [7:0] dq;
  am29f032b #(.GRADE(`GRADE), .IMAGE(`IMAGE)) flash (
      .a(22'd0), .dq, .ce_n(strobe_n), .oe_n(strobe_n), .we_n(1'b1), .reset_n(1'b1), .ry_by_n());
`ifdef VERILATOR
  library_cell u_cell ();
`endif
  initial begin
    #10 strobe_n = 0;
    #100 strobe_n = 1;
    #100 $display("value %0d, plusarg %0d", `VALUE, $test$plusargs("fast"));
  end
endmodule
"#;

fn project() -> Folder {
    let folder = Folder::new();
    folder.write("my rtl/t b.sv", TESTBENCH).write("my include/value.svh", "`define VALUE 1\n");
    folder
}

fn command(folder: &Folder, simulator: &str, grade: u32, image: &str) -> std::process::Command {
    let mut command = folder.command(env!("CARGO_BIN_EXE_norbench"));
    command.args(["cosim", "my rtl/t b.sv", "--top", "tb", "-I", "my include", "+fast"]);
    command.args(["--simulator", simulator, "--cache", "my cache"]);
    command.args([format!("-DGRADE={grade}"), format!("+define+IMAGE=\"{image}\"")]);
    command
}

fn cosim(folder: &Folder, simulator: &str, grade: u32, image: &str) -> Run {
    command(folder, simulator, grade, image).output().unwrap().into()
}

#[track_caller]
fn assert_built(run: Run, built: bool, output: &str) {
    let run = run.exits(0);
    assert_eq!(run.stderr.contains("Building tb"), built, "{run:?}");
    assert!(run.stdout.contains(output), "{run:?}");
}

#[test]
fn a_design_is_built_again_only_when_an_include_or_a_define_changes() {
    let folder = project();
    assert_built(cosim(&folder, "icarus", 90, ""), true, "value 1, plusarg 1");
    assert_built(cosim(&folder, "icarus", 90, ""), false, "the testbench has no $finish");
    folder.write("my include/value.svh", "`define VALUE 2\n");
    assert_built(cosim(&folder, "icarus", 90, ""), true, "value 2");
    assert_built(cosim(&folder, "icarus", 75, ""), true, "Am29F032B-75");
}

#[test]
fn verilator_builds_again_when_a_module_that_it_found_by_name_changes() {
    let folder = project();
    let cell = |text| format!("module library_cell; initial $display(\"{text}\"); endmodule\n");
    folder.write("my include/library_cell.sv", cell("first cell"));
    assert_built(cosim(&folder, "verilator", 90, ""), true, "value 1, plusarg 1");
    assert_built(cosim(&folder, "verilator", 90, ""), false, "first cell");
    folder.write("my include/library_cell.sv", "module library_cell; oops endmodule\n");
    cosim(&folder, "verilator", 90, "").refuses(&[
        "syntax error",
        "could not build",
        "try --simulator icarus",
    ]);
}

#[test]
fn runs_at_once_share_a_cache() {
    let folder = project();
    let start = || command(&folder, "icarus", 90, "").stdout(Stdio::piped()).spawn().unwrap();
    for child in [start(), start(), start()] {
        assert!(Run::from(child.wait_with_output().unwrap()).exits(0).stdout.contains("value 1"));
    }
}

#[test]
fn the_simulators_errors_are_shown() {
    let folder = project();
    folder.write("my include/value.svh", "not verilog;\n");
    cosim(&folder, "icarus", 90, "").refuses(&["value.svh:1", "could not build"]);
}

#[test]
fn a_grade_that_the_part_lacks_is_refused_with_the_choices() {
    let run = cosim(&project(), "icarus", 70, "");
    assert!(run.stdout.contains("there is no GRADE 70; use one of 75 90"), "{run:?}");
    run.refuses(&["tb.flash"]);
}

#[test]
fn a_bad_image_is_refused() {
    let folder = project();
    for (image, reason) in [
        (None, "cannot be opened"),
        (Some(":10000000"), "is no $readmemh file at byte 1"),
        (Some("12 3456"), "has 3456 at address 1, which is no 8-bit word"),
        (Some("@3FFFFF 1 2"), "at address 400000, beyond the end"),
    ] {
        image.map(|text| folder.write("image.hex", text));
        let run = cosim(&folder, "icarus", 90, "image.hex").exits(2);
        assert!(run.stdout.contains(reason), "{run:?}");
    }
}

#[test]
fn what_is_missing_is_named_before_any_build() {
    let folder = project();
    folder.write("tb.sv", "");
    folder.norbench("cosim gone.sv --top tb").refuses(&["cannot read gone.sv"]);
    folder.norbench("cosim tb.sv --top tb -I gone").refuses(&["cannot read gone"]);
    folder.norbench("cosim tb.sv --top tb --wave run.png").refuses(&["run.png"]);
    let mut command = command(&folder, "verilator", 90, "");
    let run = Run::from(command.env("VERILATOR", "./gone").output().unwrap());
    run.refuses(&["cannot run `./gone`", "set VERILATOR"]);
}

#[test]
fn only_the_caches_own_files_go_stale() {
    let folder = project();
    let names = ["my cache/cosim-0123456789abcdef.vvp", "my cache/cosim-notes.txt"];
    for name in names {
        folder.write(name, "");
        let file = std::fs::File::options().write(true).open(folder.path(name)).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
    }
    cosim(&folder, "icarus", 90, "").exits(0);
    assert_eq!(names.map(|name| folder.path(name).exists()), [false, true]);
}

#[test]
fn an_error_in_elaboration_stops_the_build() {
    let folder = project();
    let cell = "module library_cell; if (1) $error(\"too wide\"); endmodule\n";
    folder.write("my include/library_cell.sv", cell);
    cosim(&folder, "verilator", 90, "").refuses(&["too wide", "could not build"]);
}
