//! `norbench cosim` on projects as they come: file lists, libraries, parameters and old Verilog.

use crate::common::{Folder, Run};

/// Verilog-2001, where `do` and `bit` are names. Its state is no listed case at first.
const TESTBENCH: &str = r#"
`include "name.vh"
module tb; `COMES_FIRST
  parameter WAIT = 10;
  reg bit = 1;
  reg [1:0] state;
  wire [7:0] do;
  wire strobe_n;
  pad u_pad (.in(bit), .out(strobe_n));
  am29f016 #(.GRADE(90)) flash (
      .a(21'd0), .dq(do), .ce_n(strobe_n), .oe_n(strobe_n), .we_n(1'b1), .reset_n(1'b1), .ry_by_n());
  always @* case (state) // synopsys full_case parallel_case
    2'b01: bit = 0;
    2'b10: bit = 1;
  endcase
  announcer u_announcer ();
  initial begin
    #10 state = 2'b01;
    #WAIT state = 2'b10;
    #100 $display("%0s read, %0d, %0d", `NAME, `PASSED_ON, $test$plusargs("listed"));
    $finish;
  end
endmodule
"#;

const LIST: &str = r#"
// The design
+incdir+include /* where NAME is */ +libext+.vl
-y cells
-v "$(CELLS)/all of them.v"
+listed
# and its bench
-F bench/bench.f
"#;

fn project() -> Folder {
    let folder = Folder::new();
    folder.write("rtl/files.f", LIST).write("rtl/bench/bench.f", "tb.v\n");
    folder.write("rtl/bench/tb.v", TESTBENCH);
    folder.write("rtl/include/name.vh", "`define NAME \"word\"\n");
    folder.write(
        "rtl/cells/pad.vl",
        "module pad (input in, output out); assign out = in; endmodule\n",
    );
    folder.write(
        "rtl/more/all of them.v",
        "module announcer; string word = \"hello\"; initial $display(\"%s\", word); endmodule\n",
    );
    folder.write("first.v", "`define COMES_FIRST\n");
    folder
}

fn cosim(folder: &Folder, simulator: &str, arguments: &str) -> Run {
    let fixed = "first.v -F rtl/files.f --top tb --cache cache --simulator-arg -DPASSED_ON=7";
    folder.under("export CELLS=more", &format!("cosim {fixed} --simulator {simulator} {arguments}"))
}

fn builds_as_listed(simulator: &str) -> Folder {
    let folder = project();
    let run = cosim(&folder, simulator, "-G WAIT=100").exits(0);
    assert!(run.stdout.contains("hello\nword read, 7, 1"), "{run:?}");
    cosim(&folder, simulator, "-G GONE=1").refuses(&["GONE"]);
    folder
}

#[test]
fn icarus_builds_a_project_from_its_lists_and_libraries() {
    let folder = builds_as_listed("icarus");
    assert!(cosim(&folder, "icarus", "-GWAIT=80").exits(1).stdout.contains("error[tCE]"));
    // A module that is found by name is part of the design too.
    folder.write(
        "rtl/cells/pad.vl",
        "module pad (input in, output out); assign out = 1; endmodule\n",
    );
    assert!(
        cosim(&folder, "icarus", "-G WAIT=100").exits(1).stdout.contains("never read or wrote")
    );
}

#[test]
#[ignore = "needs a build by Verilator; scripts/test-flows runs it"]
fn verilator_builds_a_project_from_its_lists_and_libraries() {
    builds_as_listed("verilator");
}

#[test]
fn a_mistake_in_old_verilog_is_shown_where_it_is() {
    let folder = project();
    folder.write("rtl/bench/tb.v", "module tb;\nwire do;\nwire = ;\nendmodule\n");
    for simulator in crate::SIMULATORS {
        cosim(&folder, simulator, "").refuses(&["tb.v:3"]);
    }
}

#[test]
fn a_bad_file_list_is_refused_with_its_line() {
    let folder = Folder::new();
    for (list, phrase) in [
        ("\n${NORBENCH_UNSET}/tb.v", "line 2 uses $NORBENCH_UNSET"),
        ("/* two\nlines */\n-y", "line 3 ends in -y"),
        ("-f list.f", "includes itself"),
        ("// nothing", "no file to build"),
        ("gone.v", "cannot read gone.v"),
    ] {
        folder.write("list.f", list).norbench("cosim -f list.f --top tb").refuses(&[phrase]);
    }
}

#[test]
fn other_languages_are_pointed_to_watch() {
    let folder = Folder::new();
    for (file, flags) in [("main.cpp", "flags verilator"), ("tb.vhd", "flags ghdl")] {
        folder
            .write(file, "")
            .norbench(&format!("cosim {file} --top tb"))
            .refuses(&[flags, "norbench watch"]);
    }
}
