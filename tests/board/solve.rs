//! `--solve`.

use serde_json::json;

use crate::{FPGA, assert_slacks, edited, report, run};

#[test]
fn it_finds_the_fewest_wait_states_and_reports_on_them() {
    // (2 + wait) * 20 must reach 13 + 90 + 6 + 4.
    let report = report(FPGA, "--solve", 0);
    assert_eq!(report["settings"], json!({ "wait": 4 }));
    assert_slacks(&report, &[("tCE", 7.0)]);
    // Two bytes in 160 ns.
    let text = run(FPGA, "--solve").exits(0).stdout;
    assert!(text.contains("\nsettings = { wait = 4 }\n") && text.contains("12.50 MB/s"), "{text}");
}

#[test]
fn it_sets_all_three_fields_of_the_fsmc() {
    // With T = 5.952: tWPH needs (ADDSET + 1) T - 3 >= 30; tACC needs (ADDSET + DATAST - 1) T - 9
    // >= 90; and tOEH.polling needs (BUSTURN + 1) T - 2 >= 10.
    let board = "part = 'am29lv800bb-90'\n[host]\nkind = 'stm32f4-fsmc'\nclock = '168MHz'";
    let settings = &report(board, "--solve", 0)["settings"];
    assert_eq!(*settings, json!({ "addset": 5, "datast": 13, "busturn": 2 }));
}

#[test]
fn settings_that_make_no_cycle_are_passed_over() {
    let board = edited(FPGA, &[("wait = 3", "wait = -9"), ("[0, 15]", "[-9, 15]")]);
    assert_eq!(report(&board, "--solve", 0)["settings"], json!({ "wait": 4 }));
}

#[test]
fn it_names_the_parameter_that_no_setting_cures() {
    let board = edited(FPGA, &[("setup =", "hold = '5ns'\nsetup =")]);
    let report = report(&board, "--solve", 1);
    assert_eq!(report["unsolved"], json!({ "tried": 16, "obstacles": ["tOH"] }));
    assert!(report.get("settings").is_none() && report["highest_clock"].is_null());
    assert!(run(&board, "--solve").stdout.contains("In the way: tOH"));
}

#[test]
fn denied_warnings_count_against_a_setting() {
    // The Am29DL400B's tASO is 45 ns, which is only a warning: late * 20 + 1 - 6 >= 45.
    let board = edited(
        FPGA,
        &[
            ("am29lv800bb", "am29dl400bb"),
            ("wait = 3", "wait = 3, late = 1"),
            ("[0, 15]", "[0, 15], late = [1, 5]"),
            (r#"oe_n = ["clk""#, r#"oe_n = ["late * clk""#),
        ],
    );
    assert_eq!(report(&board, "--solve", 0)["settings"]["late"], 1);
    assert_eq!(report(&board, "--solve --deny-warnings", 0)["settings"]["late"], 3);
}

#[test]
fn it_needs_ranges_of_a_size_that_it_can_search() {
    let without = edited(FPGA, &[("ranges = { wait = [0, 15] }", "")]);
    run(&without, "--solve").refuses(&["no setting that it may change", "ranges"]);
    run(&edited(FPGA, &[("15]", "999999999]")]), "--solve").refuses(&["limit", "narrow"]);
}

#[test]
fn it_searches_the_emifs_268_million_settings() {
    // T is 10 ns. tACC needs 11 clocks for 6 + 90 + 1 + 11, tWP 4 for 3 + 35, and tWPH 4 for 6 + 30.
    // tWC needs 10, and tDF 5 between the hold and the turnaround, for 12 + 30.
    let board = crate::built_in("ti-emif", "100MHz", "[delay]\nread_data = '1ns'");
    let solved = report(&board, "--solve", 0);
    let sum = |names: &[&str]| {
        names.iter().map(|name| solved["settings"][name].as_i64().unwrap()).sum::<i64>()
    };
    assert_eq!([sum(&["r_setup", "r_strobe"]), sum(&["r_hold"]), sum(&["ta"])], [11, 1, 4]);
    assert_eq!(sum(&["w_setup", "w_strobe", "w_hold"]), 10);

    // With no delay at all, nothing holds the data for the EMIF's 0.5 ns.
    let hopeless = report(&crate::built_in("ti-emif", "100MHz", ""), "--solve", 1);
    assert_eq!(hopeless["unsolved"], json!({ "tried": 268_435_456, "obstacles": ["tOH"] }));
}
