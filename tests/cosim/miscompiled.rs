//! A model that a simulator has built wrongly gives no verdict.

use std::fs;

use norbench::{Catalogue, Part};

use crate::common::{Folder, Run};
use crate::{build_plain, export};

/// One slow read, which would pass on a model that is early, or late by less than a microsecond.
const TESTBENCH: &str = "`timescale 1ns/1ps
module tb;
  logic strobe_n = 1;
  wire [15:0] dq;
  am29lv800bb #(.GRADE(90)) flash (
      .a(19'd0), .dq, .ce_n(strobe_n), .oe_n(strobe_n), .we_n(1'b1), .reset_n(1'b1), .byte_n(1'b1),
      .ry_by_n());
  initial begin
    #10 strobe_n = 0;
    #1000 strobe_n = 1;
    #100 $finish;
  end
endmodule
";

fn plant(path: &std::path::Path, right: &str, wrong: &str) {
    let text = fs::read_to_string(path).unwrap();
    assert!(text.contains(right), "{} no longer has `{right}`", path.display());
    fs::write(path, text.replace(right, wrong)).unwrap();
}

/// Checks the stream of the plain models, with a fault planted in `file`.
fn plain_with_fault(file: &str, right: &str, wrong: &str) -> Run {
    let folder = Folder::new();
    let models = export(folder.write("tb.sv", TESTBENCH), "");
    plant(&folder.path("models").join(file), right, wrong);
    let [program, built] = build_plain(&folder, "icarus", &models, "tb", "tb.sv");
    folder.tool(program, &format!("{built} +norbench_stream=stream")).exits(0);
    folder.norbench("check stream")
}

#[test]
fn a_wrong_delay_is_refused_even_if_the_testbench_never_meets_it() {
    for (right, wrong, symptom) in [
        ("16'd90, 16'd120", "16'd10, 16'd120", "tACC measures 10 ns, and the table has 90 ns"),
        ("16'd35", "16'd36", "tOE measures 36 ns, and the table has 35 ns"),
        ("64'd9 * Us", "64'd8 * Us", "tWHWH1 measures 8 us, and the table has 9 us"),
        ("700 * Ms", "701 * Ms", "tWHWH2 measures 701 ms, and the table has 700 ms"),
    ] {
        plain_with_fault("parts/am29lv800bb_core.sv", right, wrong).refuses(&[symptom]);
    }
}

#[test]
fn a_plain_model_that_the_simulator_wakes_late_is_refused() {
    let (right, wrong) = ("#(newest - $time) newest", "#(2 * (newest - $time)) newest");
    plain_with_fault("sim/nor_alarm.sv", right, wrong).refuses(&["later than the table has"]);
}

/// Runs cosim on the fast models, with a fault planted in the cache's `file`.
fn fast_with_fault(simulator: &str, file: &str, right: &str, wrong: &str) -> Run {
    let folder = Folder::new();
    folder.write("tb.sv", TESTBENCH).norbench("flags icarus --cache cache").exits(0);
    let models = fs::read_dir(folder.path("cache")).unwrap().next().unwrap().unwrap().path();
    plant(&models.join(file), right, wrong);
    folder.norbench(&format!("cosim tb.sv --top tb --cache cache --simulator {simulator}"))
}

#[test]
fn a_fast_model_whose_core_is_not_the_one_that_this_program_tests_is_refused() {
    fast_with_fault("icarus", "am29lv800bb.card", r#""library":""#, r#""library":"0"#)
        .refuses(&["another build of norbench", "norbench flags"]);
}

#[test]
#[ignore = "needs a build by Verilator; scripts/test-flows runs it"]
fn a_fast_model_that_verilator_wakes_late_is_refused() {
    let (right, wrong) = ("#(delay)", "#(2 * delay)");
    fast_with_fault("verilator", "verilator/nor_fast_device.sv", right, wrong)
        .refuses(&["later than the table has", "am29lv800bb_clocked"]);
}

/// A design with each of `parts` in it, every other one at its maximum times.
fn one_of_each(parts: &[Part]) -> Folder {
    let mut instances = String::new();
    for (index, part) in parts.iter().enumerate() {
        let (name, grade, slowest) = (part.name(), part.grade().trim_end_matches('r'), index % 2);
        instances +=
            &format!("{name} #(.GRADE({grade}), .MAX_DURATIONS({slowest})) f{index} ();\n");
    }
    let folder = Folder::new();
    folder.write("tb.sv", format!("module tb;\n{instances}initial #1 $finish;\nendmodule\n"));
    folder
}

/// Each gets a report, which fails only because nothing has used the part.
#[track_caller]
fn assert_all_tested(run: Run, parts: &[Part]) {
    let run = run.exits(1);
    assert_eq!(run.json()["reports"].as_array().unwrap().len(), parts.len());
    assert!(!run.stdout.contains("nothing has tested"));
}

#[test]
fn icarus_runs_the_fast_model_of_every_part_in_every_grade() {
    let parts: Vec<Part> = Catalogue::new().parts().collect();
    assert_all_tested(crate::cosim(&one_of_each(&parts), &[], "icarus", "tb.sv --top tb"), &parts);
}

#[test]
#[ignore = "interprets the self-test of every grade; scripts/test-flows runs it"]
fn icarus_builds_every_plain_model_to_its_table_in_every_grade() {
    let parts: Vec<Part> = Catalogue::new().parts().collect();
    let folder = one_of_each(&parts);
    let [program, built] = build_plain(&folder, "icarus", &export(&folder, ""), "tb", "tb.sv");
    folder.tool(program, &format!("{built} +norbench_stream=stream")).exits(0);
    assert_all_tested(folder.norbench("check stream --format json"), &parts);
}
