//! What `norbench cosim` finds, under both simulators.

use serde_json::Value;

use crate::common::{Folder, Run, codes, row};
use crate::{SIMULATORS, cosim};

const EXAMPLE: [&str; 2] = ["examples/wishbone/tb.sv", "examples/wishbone/controller.sv"];

fn pair_in(folder: &Folder, simulator: &str, arguments: &str) -> Run {
    folder.write("low.hex", "\u{FEFF}// The reset vector\r\n12\t/* and */ 34\r\n@40 00 00\n");
    cosim(folder, &["tests/cosim/pair.sv"], simulator, &format!("--top pair {arguments}"))
}

/// The runs of one case of `pair.sv`, which must exit with `status`.
fn pair(arguments: &str, status: i32) -> [Run; 2] {
    SIMULATORS.map(|simulator| pair_in(&Folder::new(), simulator, arguments).exits(status))
}

/// The reports on the high and the low byte.
fn halves(run: &Run) -> [Value; 2] {
    let reports = run.json()["reports"].as_array().unwrap().clone();
    assert_eq!(
        reports.iter().map(|one| &one["source"]).collect::<Vec<_>>(),
        ["pair.high", "pair.low"]
    );
    reports.try_into().unwrap()
}

#[test]
fn the_wishbone_example_identifies_erases_programs_and_reads() {
    for simulator in SIMULATORS {
        let run = cosim(&Folder::new(), &EXAMPLE, simulator, "--top tb --deny-warnings").exits(0);
        assert!(run.stderr.contains("programmed and read back 4 words"), "{run:?}");
        assert!(!run.stderr.to_lowercase().contains("warning"), "{}", run.stderr);
        let report = &run.json()["reports"][0];
        assert_eq!([&report["part"], &report["grade"]], ["am29lv800bb", "90"]);
        assert_eq!(report["width"], 16);
        assert_eq!(row(report, "tACC", "host")["slack_ps"], 10_000);
        for kind in ["autoselect", "sector-erase", "program"] {
            assert!(report["operations"].as_array().unwrap().iter().any(|one| one["kind"] == kind));
        }
    }
}

#[test]
fn the_wishbone_example_passes_on_an_adverse_part() {
    for seed in 0..8 {
        let arguments =
            format!("--top tb --deny-warnings --adverse --seed {seed} --speedup 100000");
        let run = cosim(&Folder::new(), &EXAMPLE, "icarus", &arguments).exits(0);
        assert!(run.stdout.contains(&format!("the part was adverse, with seed {seed}")), "{run:?}");
    }
}

#[test]
fn a_speed_up_shortens_an_erase_and_passes_no_row_that_it_touches() {
    // The example's own SPEEDUP is 10,000. An erase takes 0.7 s, after a window of 50 us.
    for (option, erase_us) in [("", 50 + 70), ("--speedup 7000", 50 + 100)] {
        let run = cosim(&Folder::new(), &EXAMPLE, "icarus", &format!("--top tb {option}")).exits(0);
        let report = &run.json()["reports"][0];
        let operations = report["operations"].as_array().unwrap();
        let duration =
            |kind: &str| &operations.iter().find(|one| one["kind"] == kind).unwrap()["duration_ps"];
        assert_eq!(
            [duration("sector-erase"), duration("program")],
            [erase_us * 1_000_000, 1_000_000]
        );
        for parameter in ["tWHWH1", "tWHWH2"] {
            assert_eq!(row(report, parameter, "device")["status"], "unobservable");
        }
        assert!(report["caveats"].to_string().contains("times were shortened"));
    }
}

#[test]
fn a_speed_up_passes_no_reset_that_might_have_met_an_operation() {
    for (option, status) in [("", "pass"), ("--speedup 7", "unobservable")] {
        for run in pair(&format!("+case=reset {option}"), 0) {
            assert_eq!(row(&halves(&run)[0], "tREADY.idle", "host")["status"], status);
        }
    }
}

#[test]
fn data_that_alone_comes_within_tdf_is_timed_to_its_own_edge() {
    for run in pair("+case=early-data", 1) {
        assert_eq!(row(&halves(&run)[1], "tDF", "host")["slack_ps"], 7_000 - 20_000);
    }
}

#[test]
fn contention_that_starts_a_delta_cycle_into_a_read_is_found() {
    for run in pair("+case=late-contention", 1) {
        assert_eq!(codes(&halves(&run)[1]), ["contention"]);
    }
}

#[test]
fn a_write_that_never_ends_is_named_beside_the_verdict() {
    for run in pair("+case=unended-write", 0) {
        assert!(halves(&run)[0]["caveats"].to_string().contains("that write is not judged"));
    }
}

#[test]
fn the_example_with_a_wait_state_too_few_fails_on_the_access_time() {
    let run = cosim(&Folder::new(), &EXAMPLE, "icarus", "--top tb -D WAIT_STATES=3").exits(1);
    let report = &run.json()["reports"][0];
    assert_eq!(row(report, "tACC", "host")["slack_ps"], -10_000);
    assert_eq!(codes(report), ["mismatch", "tACC", "tCE"]);
}

#[test]
fn the_hosts_set_up_time_comes_off_its_access_slack() {
    let run = cosim(&Folder::new(), &EXAMPLE, "icarus", "--top tb --setup 11ns").exits(1);
    assert_eq!(row(&run.json()["reports"][0], "tACC", "host")["slack_ps"], -1_000);
}

#[test]
fn two_byte_wide_parts_share_a_bus_and_each_gets_a_report_and_a_waveform() {
    for simulator in SIMULATORS {
        let folder = Folder::new();
        let arguments = "+case=program --deny-warnings --wave run.vcd";
        let run = pair_in(&folder, simulator, arguments).exits(0);
        assert!(
            run.stderr.contains("read 0 ff12") && run.stderr.contains("read 123 3400"),
            "{run:?}"
        );
        for (report, data) in halves(&run).iter().zip(["34", "00"]) {
            let operations = report["operations"].as_array().unwrap();
            let program = operations.iter().find(|one| one["kind"] == "program").unwrap();
            assert_eq!((&program["address"], &program["data"]), (&0x123.into(), &data.into()));
            assert_eq!(row(report, "tCE", "host")["slack_ps"], 0);
            assert_eq!(row(report, "tDH", "host")["worst_ps"], 0);
        }
        assert!(
            folder.path("run.pair.low.vcd").exists() && folder.path("run.pair.high.vcd").exists()
        );
    }
}

#[test]
fn a_testbench_can_protect_a_sector_group() {
    for run in pair("--plusarg case=protected", 0) {
        assert!(run.stderr.contains("read 123 ff00"), "{run:?}");
        let [high, low] = halves(&run);
        assert_eq!((codes(&high), codes(&low)), (vec!["protected"], vec![]));
    }
}

#[test]
fn contention_is_found_even_where_the_part_drives_every_line_high() {
    for run in pair("+case=contention", 1) {
        assert!(codes(&halves(&run)[1]).contains(&"contention"), "{run:?}");
    }
}

#[test]
fn driving_before_the_part_has_let_go_breaks_tdf() {
    for run in pair("+case=turnaround", 1) {
        for report in halves(&run) {
            assert_eq!(row(&report, "tDF", "host")["slack_ps"], 5_000 - 20_000);
        }
    }
}

#[test]
fn a_bus_that_nobody_drives_does_not_exercise_tdf() {
    for run in pair("+case=read", 0) {
        assert_eq!(row(&halves(&run)[0], "tDF", "host")["status"], "unexercised");
        assert!(
            halves(&run)[0]["caveats"].to_string().contains("drove DQ at once, first at 100 ns")
        );
    }
}

#[test]
fn a_write_that_ends_as_the_simulation_does_is_judged() {
    for run in pair("+case=last-instant", 1) {
        assert!(codes(&halves(&run)[0]).contains(&"tDS"), "{run:?}");
    }
}

#[test]
fn a_program_is_over_at_its_time_and_not_a_picosecond_sooner() {
    for (case, status, expected) in [
        ("write-before-end", 1, &["busy"][..]),
        ("write-at-end", 0, &[]),
        ("finish-at-end", 0, &[]),
    ] {
        for run in pair(&format!("+case={case} --deny-warnings"), status) {
            let [report, _] = halves(&run);
            assert_eq!(codes(&report), expected, "{case}");
            assert_eq!(report["operations"][0]["duration_ps"], 7_000_000, "{case}");
        }
    }
}

#[test]
fn a_write_that_starts_as_the_simulation_does_is_judged() {
    for run in pair("+case=first-instant", 1) {
        assert_eq!(row(&halves(&run)[0], "tDS", "host")["slack_ps"], 40_000 - 45_000);
    }
}

#[test]
fn levels_that_rest_on_the_bus_are_not_the_data_of_a_write_that_drives_later() {
    for run in pair("+case=late-data --deny-warnings", 0) {
        let [high, _] = halves(&run);
        assert_eq!(row(&high, "tDS", "host")["worst_ps"], 50_000);
        assert_eq!(row(&high, "tDF", "host")["worst_ps"], 130_000);
    }
}

#[test]
fn fatal_and_error_fail_the_run_with_their_message() {
    let cases = ["+case=fatal", "+case=error", "+case=error-and-finish"];
    for run in cases.into_iter().flat_map(|case| pair(case, 1)) {
        let message = halves(&run)[0]["findings"][0]["message"].to_string();
        assert!(message.contains("the widget broke") && run.stderr.contains("the widget broke"));
    }
}

#[test]
fn a_finish_does_not_take_back_a_stop() {
    for run in pair("+case=stop-and-finish", 1) {
        assert_eq!(codes(&halves(&run)[0]), ["mismatch"]);
    }
}

#[test]
fn a_testbench_that_waits_for_what_never_comes_fails() {
    for run in pair("+case=stalled", 1) {
        assert!(run.stdout.contains("ran out of events before it reached its $finish"), "{run:?}");
    }
}

#[test]
fn a_testbench_that_uses_the_flash_only_without_power_fails() {
    for run in pair("+case=unpowered", 1) {
        assert!(run.stdout.contains("RESET# or VCC was low whenever"), "{run:?}");
    }
}

#[test]
fn protecting_beyond_the_end_of_the_part_is_refused() {
    for run in pair("+case=beyond", 2) {
        assert!(run.stderr.contains("protect('h200000) is beyond the end"), "{run:?}");
    }
}

#[test]
fn a_testbench_that_never_ends_fails_and_is_told_how_to_raise_the_limit() {
    for run in pair("+case=endless --timeout 500ms", 1) {
        assert!(run.stdout.contains("allow it longer with --timeout"), "{run:?}");
    }
}

#[test]
fn a_testbench_that_never_touches_the_flash_fails() {
    for run in pair("", 1) {
        assert!(run.stdout.contains("never read or wrote the flash"), "{run:?}");
    }
}

#[test]
fn a_testbench_with_no_flash_fails() {
    let folder = Folder::new();
    folder.write("tb.sv", "module tb; initial $display(\"hello\"); endmodule");
    let run = cosim(&folder, &[], "icarus", "tb.sv --top tb --junit results.xml").exits(1);
    assert_eq!(run.json()["verdict"], "fail");
    assert!(folder.text("results.xml").contains("has no flash"));
}

#[test]
fn a_line_that_reports_an_error_fails_the_run_unless_fail_on_says_otherwise() {
    for run in pair("+case=printed", 1) {
        assert_eq!(codes(&halves(&run)[0]), ["mismatch"]);
        assert!(run.stdout.contains("ERROR: the widget broke"), "{run:?}");
    }
    pair("+case=printed --fail-on=", 0);
    pair("+case=read --fail-on ^read.0", 1);
}

#[test]
fn a_line_that_may_report_an_error_is_quoted_beside_the_verdict() {
    for run in pair("+case=mentioned", 0) {
        assert!(halves(&run)[0]["caveats"].to_string().contains("the widget test FAILED"));
    }
}

#[test]
fn reads_are_judged_where_the_testbench_says_that_it_samples() {
    for run in pair("+case=sampled", 1) {
        let [high, low] = halves(&run);
        assert_eq!(row(&low, "tACC", "host")["slack_ps"], 80_000 - 90_000);
        assert_eq!((codes(&high), &row(&high, "tACC", "host")["slack_ps"]), (vec![], &0.into()));
        assert_eq!(
            (&high["unsampled_reads"], &high["sample_window_ps"]),
            (&1.into(), &Value::Null)
        );
    }
}

#[test]
fn a_sample_outside_a_read_is_an_error() {
    for run in pair("+case=stray-sample", 1) {
        let [high, low] = halves(&run);
        assert_eq!([&high["verdict"], &low["verdict"]], ["pass", "fail"]);
    }
}

#[test]
fn icarus_shows_a_host_that_drives_x_too_soon_and_verilator_says_that_it_cannot() {
    let run = pair_in(&Folder::new(), "icarus", "+case=drives-x").exits(1);
    assert_eq!(row(&halves(&run)[0], "tDF", "host")["slack_ps"], 5_000 - 20_000);
    let run = pair_in(&Folder::new(), "verilator", "+case=drives-x").exits(0);
    assert!(halves(&run)[0]["caveats"].to_string().contains("zeros or X"));
}

#[test]
fn a_pin_that_comes_later_than_any_before_is_taken_with_its_instant_or_else_reported() {
    let [icarus, verilator] = pair("+case=late-pin", 0);
    let caveats = |run: &Run| halves(run)[0]["caveats"].to_string();
    assert!(!caveats(&icarus).contains("delta cycles"));
    assert!(caveats(&verilator).contains("pins changed more delta cycles apart than ever before"));
}

#[test]
fn a_waveform_keeps_the_verdict_of_a_run_that_names_its_samples() {
    let folder = Folder::new();
    let run = pair_in(&folder, "icarus", "+case=sampled-later --wave run.vcd").exits(0);
    let checked = folder.norbench("check run.pair.low.vcd --format json").exits(0).json();
    assert_eq!([&halves(&run)[1]["unsampled_reads"], &checked["unsampled_reads"]], [2, 2]);
}
