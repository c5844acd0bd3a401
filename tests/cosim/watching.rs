//! `norbench flags` and `norbench watch`, around the user's own commands.

use serde_json::Value;

use crate::common::{Folder, Run, codes, row};

/// It writes the reset command `+writes=` times, the last of them with a pulse of `+pulse=` ns.
const TESTBENCH: &str = r#"`timescale 1ns/1ps
module tb;
  logic we_n = 1;
  wire [7:0] dq = 8'hF0;
  int writes, pulse;
  `PART #(.GRADE(`GRADE)) flash (.a('0), .dq, .ce_n(1'b0), .oe_n(1'b1), .we_n `PINS);
  initial begin
    if (!$value$plusargs("writes=%d", writes)) writes = 1;
    if (!$value$plusargs("pulse=%d", pulse)) pulse = 50;
    for (int left = writes; left > 0; left--) begin
      #100 we_n = 0;
      #(left == 1 ? pulse : 50) we_n = 1;
    end
    #100 $display("written");
    $fflush;
    if ($test$plusargs("hang")) forever #1;
    $finish;
  end
endmodule
"#;

fn compile(folder: &Folder, defines: &str, options: &str) {
    let flags = folder.norbench(&format!("flags icarus --cache cache {options}")).exits(0).stdout;
    folder.write("tb.sv", TESTBENCH).tool("iverilog", &format!("{flags} {defines} tb.sv")).exits(0);
}

fn compiled() -> Folder {
    let folder = Folder::new();
    compile(&folder, "-DPART=am29f016 -DGRADE=90 -DPINS=,.reset_n(1'b1)", "");
    folder
}

fn watch(folder: &Folder, options: &str, script: &str) -> Run {
    folder.write("run.sh", script).norbench(&format!("watch --format json {options} -- sh run.sh"))
}

fn reports(run: &Run) -> Vec<Value> {
    run.json()["reports"].as_array().unwrap().clone()
}

#[test]
fn without_watch_a_model_says_once_that_nothing_checks_it() {
    let folder = compiled();
    let run = folder.tool("vvp", "a.out +pulse=10").exits(0);
    assert_eq!(run.stderr.matches("nothing is checking tb.flash").count(), 1, "{run:?}");
    assert!(!watch(&folder, "", "vvp a.out").exits(0).stderr.contains("nothing is checking"));
}

#[test]
fn every_simulation_of_a_command_gets_its_report_and_its_waveform() {
    let folder = compiled();
    let script = "vvp a.out; mkdir elsewhere; cd elsewhere; vvp ../a.out +pulse=10";
    let [first, second] = &reports(&watch(&folder, "--wave run.vcd", script).exits(1))[..] else {
        panic!()
    };
    assert_eq!([&first["source"], &second["source"]], ["tb.flash (run 1)", "tb.flash (run 2)"]);
    assert_eq!((codes(first), codes(second)), (vec![], vec!["tWP"]));
    assert_eq!(row(second, "tWP", "host")["slack_ps"], 10_000 - 45_000);
    assert!(folder.path("run.vcd").exists() && folder.path("run.2.vcd").exists());
    watch(&folder, "--allow tWP", script.replace("mkdir elsewhere", ":").as_str()).exits(0);
}

#[test]
fn simulations_that_run_at_once_are_kept_apart() {
    let run =
        watch(&compiled(), "", "for n in 700 800 900; do vvp a.out +writes=$n & done").exits(0);
    let mut writes: Vec<_> =
        reports(&run).iter().map(|one| one["cycles"]["writes"].as_u64()).collect();
    writes.sort();
    assert_eq!(writes, [700, 800, 900].map(Some));
}

#[test]
fn a_command_that_fails_or_prints_an_error_fails_the_run() {
    let folder = compiled();
    for (script, phrase) in [
        ("vvp a.out; exit 3", "`sh` failed (exit status: 3)"),
        ("vvp a.out; echo '** VVP Stop(0) **'", "the testbench failed"),
        ("vvp a.out; NORBENCH_WATCH= vvp a.out", "could not find watch"),
        ("vvp a.out; echo 'FAIL: 2 tests' >&2", "printed `FAIL: 2 tests`"),
    ] {
        assert!(watch(&folder, "", script).exits(1).stdout.contains(phrase));
    }
}

#[test]
fn a_command_in_which_no_flash_reports_gives_no_verdict() {
    let folder = Folder::new();
    folder.norbench("watch -- true").refuses(&["no flash reported", "norbench flags"]);
    folder.norbench("watch -- false").refuses(&["no flash reported, and `false` failed"]);
    folder.norbench("watch -- ./gone").refuses(&["cannot run `./gone`"]);
}

#[test]
fn a_simulation_that_is_killed_is_checked_as_far_as_it_got() {
    let folder = compiled();
    let killed = |arguments: &str| {
        let start = format!("rm -f log; vvp a.out +hang {arguments} >log &");
        format!("{start} until grep -qs written log; do sleep 0.01; done; kill -s KILL $!")
    };
    // A write is two records. These end around a block of the models' ring, and go round it twice.
    for writes in (1019..1025).chain([9000]) {
        let run = watch(&folder, "", &killed(&format!("+writes={writes} +pulse=10"))).exits(1);
        assert_eq!(reports(&run)[0]["cycles"]["writes"], writes);
        assert_eq!(codes(&reports(&run)[0]), ["tWP", "truncated"]);
    }
    assert_eq!(watch(&folder, "", &killed("")).exits(0).json()["verdict"], "uncertain");
    let ended = killed("").replace("vvp", "vvp -n").replace("KILL", "TERM");
    assert_eq!(watch(&folder, "", &ended).exits(0).json()["verdict"], "uncertain");
}

#[test]
fn a_simulation_waits_for_a_check_that_falls_behind() {
    let script =
        "kill -s STOP $PPID; (sleep 0.5; kill -s CONT $PPID) & vvp a.out +writes=20000 +pulse=10";
    let report = &reports(&watch(&compiled(), "", script).exits(1))[0];
    assert_eq!(report["cycles"]["writes"], 20_000);
    assert_eq!(codes(report), ["tWP"]);
}

#[test]
fn a_timeout_stops_all_that_the_command_has_started() {
    let run = watch(&compiled(), "--timeout 2s", "vvp a.out +hang; true").exits(1);
    assert_eq!(codes(&reports(&run)[0]), ["timeout", "truncated"]);
}

#[test]
fn a_part_file_gets_both_kinds_of_model_and_a_fast_one_brings_its_file_along() {
    let folder = Folder::new();
    let printed = folder.norbench("parts am29f040b --print").exits(0).stdout;
    assert!(printed.contains("\"am29f040b\""));
    folder.write("own.toml", printed.replace("\"am29f040b\"", "\"second_source\""));
    let defines = "-DPART=second_source -DGRADE=150 -DPINS=";
    compile(&folder, defines, "--part-file own.toml");
    let fast = watch(&folder, "", "vvp a.out +pulse=10").exits(1);
    assert_eq!([&reports(&fast)[0]["part"], &reports(&fast)[0]["grade"]], ["second_source", "150"]);

    let models = format!("{defines} {}", crate::export(&folder, "--part-file own.toml"));
    let [program, built] = crate::build_plain(&folder, "icarus", &models, "tb", "tb.sv");
    folder.tool(program, &format!("{built} +pulse=10 +norbench_stream=stream")).exits(0);
    folder
        .norbench("check stream")
        .refuses(&["a part file described the second_source", "--part-file"]);
    let plain = folder.norbench("check stream --part-file own.toml --format json");
    crate::plain::assert_same_reports(&plain, &fast);

    // The models were made from the file as it was.
    watch(&folder, "--part-file own.toml", "vvp a.out").exits(0);
    folder.write("own.toml", folder.text("own.toml") + "# Edited.\n");
    watch(&folder, "--part-file own.toml", "vvp a.out").refuses(&["not made from this file"]);
    folder.norbench("check stream --part-file own.toml").refuses(&["not made from this file"]);
}

#[test]
fn flags_mends_a_cache_that_has_lost_a_file_and_quotes_a_path_that_needs_it() {
    let folder = Folder::new();
    let ask = "flags ghdl --cache cache --format json";
    let entities =
        folder.norbench(ask).exits(0).json()["arguments"][0].as_str().unwrap().to_owned();
    std::fs::remove_file(&entities).unwrap();
    folder.norbench(ask).exits(0);
    assert!(std::fs::read_to_string(entities).unwrap().contains("entity am29lv800bb is"));

    let run = folder.under(":", "flags icarus --cache 'my cache'").exits(0);
    assert!(run.stdout.contains("'-L/") && run.stderr.contains("needs quotes"), "{run:?}");
    folder.norbench("flags icarus --clocked").refuses(&["only Verilator"]);
}

#[test]
#[ignore = "needs a build by Verilator; scripts/test-flows runs it"]
fn an_operation_does_not_run_on_after_the_finish_of_verilators_own_main() {
    let folder = Folder::new();
    folder.write("pair.sv", include_str!("pair.sv")).write("low.hex", "12 34");
    let flags = folder.norbench("flags verilator --cache cache").exits(0).stdout;
    let options = "--binary -Wno-fatal -j 2 -MAKEFLAGS OPT_FAST=-O0 --top-module pair";
    folder.tool(&crate::verilator(), &format!("{options} {flags} pair.sv")).exits(0);
    let report = &reports(&watch(&folder, "", "obj_dir/Vpair +case=unfinished").exits(0))[0];
    assert_eq!(report["operations"][0]["ending"], "unfinished");
    assert!(report["duration_ps"].as_u64() <= Some(670_000), "{report}");
}
