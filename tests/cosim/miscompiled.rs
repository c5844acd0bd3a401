//! A model that the user's simulator has built wrongly gives no verdict.

use std::fs;

use norbench::Part;

use crate::common::{Folder, Run};

/// One slow read, which would pass on a model that is early, or late by less than a microsecond.
const TESTBENCH: &str = "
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

/// A project whose cache holds the models, where faults can be planted.
struct Project(Folder);

impl Project {
    fn new() -> Self {
        let project = Self(Folder::new());
        project.0.write("tb.sv", TESTBENCH);
        project.cosim("icarus").exits(0);
        project
    }

    fn cosim(&self, simulator: &str) -> Run {
        self.0.norbench(&format!("cosim tb.sv --top tb --cache cache --simulator {simulator}"))
    }

    fn with_fault(&self, simulator: &str, file: &str, right: &str, wrong: &str) -> Run {
        let entries = fs::read_dir(self.0.path("cache")).unwrap();
        let mut paths = entries.map(|entry| entry.unwrap().path().join(file));
        let path = paths.find(|path| path.exists()).unwrap();
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains(right), "{file} no longer has `{right}`");
        fs::write(&path, text.replace(right, wrong)).unwrap();
        let run = self.cosim(simulator);
        fs::write(&path, text).unwrap();
        run
    }
}

const PART: &str = "parts/am29lv800bb_core.sv";

#[test]
fn an_early_model_is_refused_with_the_version_of_verilator_and_the_figure() {
    let run = Project::new().with_fault("verilator", PART, "16'd90, 16'd120", "16'd10, 16'd120");
    run.refuses(&["that Verilator ", "tACC measures 10 ns, and the table has 90 ns"]);
}

#[test]
fn a_wrong_delay_is_refused_even_if_the_testbench_never_meets_it() {
    let project = Project::new();
    for (right, wrong, symptom) in [
        ("16'd35", "16'd36", "tOE measures 36 ns, and the table has 35 ns"),
        ("64'd9 * Us", "64'd8 * Us", "tWHWH1 measures 8 us, and the table has 9 us"),
        ("700 * Ms", "701 * Ms", "tWHWH2 measures 701 ms, and the table has 700 ms"),
    ] {
        project
            .with_fault("icarus", PART, right, wrong)
            .refuses(&["that Icarus Verilog 1", symptom]);
    }
}

#[test]
fn a_model_that_the_simulator_wakes_late_is_refused() {
    let (right, wrong) = ("#(newest - $time) newest", "#(2 * (newest - $time)) newest");
    let run = Project::new().with_fault("icarus", "sim/nor_alarm.sv", right, wrong);
    run.refuses(&["that Icarus Verilog 1", "later than the table has"]);
}

#[test]
fn icarus_builds_every_drop_in_to_its_table_in_every_grade() {
    let mut instances = String::new();
    for (index, part) in Part::all().enumerate() {
        let (name, grade, slowest) = (part.name(), part.grade().trim_end_matches('r'), index % 2);
        instances +=
            &format!("{name} #(.GRADE({grade}), .MAX_DURATIONS({slowest})) f{index} ();\n");
    }
    let folder = Folder::new();
    folder.write("tb.sv", format!("module tb;\n{instances}initial #1 $finish;\nendmodule\n"));
    // Each gets a report, which fails only because nothing has used the part.
    let run = crate::cosim(&folder, &[], "icarus", "tb.sv --top tb").exits(1);
    assert_eq!(run.json()["reports"].as_array().unwrap().len(), Part::all().count());
}
