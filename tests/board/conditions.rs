//! Margins, supply, load, chips side by side and waivers.

use serde_json::json;

use crate::common::{Folder, codes};
use crate::{FPGA, assert_slacks, built_in, edited, passing_fpga, report, run, status, verdict};

/// The FPGA that passes with 7 ns to spare on tCE, 2 on tOH and 8 on tCS.
fn fpga(keys: &str) -> String {
    format!("{keys}\n{}", passing_fpga(&[]))
}

#[test]
fn a_slack_below_the_margin_fails_and_stays_what_it_is() {
    assert_eq!(
        [verdict(&fpga("margin = '7ns'")), verdict(&fpga("margin = '7.001ns'"))],
        ["pass", "fail"]
    );
    let report = report(&fpga("margin = '9ns'"), "", 1);
    assert_slacks(&report, &[("tCE", 7.0)]);
    assert_eq!(codes(&report), ["tCE"]);
    assert!(report["findings"][0]["message"].as_str().unwrap().contains("9 ns margin"));
    assert_eq!(crate::report(&fpga("margin = '9ns'"), "--solve", 0)["settings"]["wait"], 5);
}

#[test]
fn the_margin_binds_toh_only_if_the_host_has_a_hold_time() {
    let board = edited(&fpga("margin = '2ns'"), &[("setup =", "hold = '1ns'\nsetup =")]);
    assert_eq!(codes(&report(&board, "", 1)), ["tOH"]);
}

#[test]
fn a_grade_passes_only_at_its_own_supply_and_load() {
    // The -70R needs 3.0 V and 30 pF, the -80 30 pF, and the -90 takes 100 pF.
    let grades = |keys, exit| report(&fpga(keys), "", exit)["passing_grades"].clone();
    assert_eq!(grades("vcc = ['2.7V', '3.6V']", 0), json!(["80", "90"]));
    assert_eq!(grades("load = '31pF'", 0), json!(["90"]));
    assert_eq!(codes(&report(&fpga("vcc = '5V'\nload = '101pF'"), "", 1)), ["load", "supply"]);
    assert_eq!(verdict(&fpga("load = '101pF'")), "fail");
    assert!(run(&fpga(""), "").stdout.contains("-70R at 3 V to 3.6 V with up to 30 pF"));
}

#[test]
fn no_grade_is_suggested_that_the_load_rules_out() {
    let suggests =
        |keys: &str| run(&format!("{keys}\n{FPGA}"), "").stdout.contains("-70R grade would");
    assert_eq!([suggests("load = '30pF'"), suggests("load = '31pF'")], [true, false]);
}

#[test]
fn two_chips_double_the_bus_and_the_bandwidth() {
    let host = &report(&fpga("chips = 2"), "", 0)["host"];
    assert_eq!([&host["bus_bits"], &host["read_bytes_per_second"]], [32, 25_000_000]);
    run(&format!("chips = 2\n{}", built_in("mc68000", "8MHz", "")), "")
        .refuses(&["the host has 16"]);
}

const WAIVER: &str = "[[waive]]\ncode = 'tOH'\nreason = 'The bus holds it.'\n";

#[test]
fn a_hold_time_that_is_missed_is_named_and_can_be_waived() {
    let board = edited(FPGA, &[("setup =", "hold = '10ns'\nsetup =")]);
    let text = run(&board, "").exits(1).stdout;
    assert!(text.contains("the host needs it held for 10 ns (8 ns short)"), "{text}");

    let waived = report(&format!("{board}{WAIVER}"), "--solve", 0);
    assert_eq!((&waived["settings"]["wait"], status(&waived, "tOH")), (&json!(4), "fail"));
    assert_eq!(waived["allowed"], json!([{ "code": "tOH", "reason": "The bus holds it." }]));
    assert_eq!(waived["highest_clock"]["hz"], 53.09e6); // 6 clocks must last 113 ns.

    let slower = edited(&board, &[("wait = 3", "wait = 4")]);
    assert_eq!([verdict(&slower), verdict(&format!("{slower}{WAIVER}"))], ["fail", "pass"]);
    report(&format!("{slower}{WAIVER}"), "--deny tOH", 1);
    let folder = Folder::new();
    folder.write("board.toml", format!("{slower}{WAIVER}")).write("test.nor", "read 1");
    folder.norbench("run test.nor --board board.toml").exits(0);
    folder.norbench("regress board.toml").exits(0);
}

#[test]
fn a_waiver_hides_no_other_failure_from_the_waveform() {
    // tOH is 98 ns short, and tCE only 13.
    let board = edited(FPGA, &[("setup =", "hold = '100ns'\nsetup =")]);
    assert_eq!(verdict(&format!("{board}{WAIVER}")), "fail");
}

#[test]
fn what_only_the_board_knows_is_in_its_waveform() {
    assert_eq!(verdict(&passing_fpga(&[("setup =", "access = '101ns'\nsetup =")])), "fail");
    // The strobe holds the old address for 15 ns, which the host does not sample.
    let edits = [
        ("wait = 3", "wait = 5"),
        (r#"["1ns", "6ns"]"#, "'36ns'"),
        (r#"we_n = ["clk""#, "we_n = ['40ns'"),
    ];
    assert_eq!(verdict(&edited(FPGA, &edits)), "pass");
}

#[test]
fn a_mistaken_condition_is_refused_in_place() {
    for (keys, advice) in [
        ("margin = '-1ns'", "cannot be"),
        ("vcc = ['3.6V', '3V']", "the lowest and the highest"),
        ("load = 45", "45pF"),
        ("chips = 3", "1, 2, 4 or 8"),
        ("waive = [{ code = 'tOH' }]", "no `reason`"),
        ("waive = [{ code = 'tOH', reason = ' ' }]", "some words"),
        ("waive = [{ code = 'tOHH', reason = 'x' }]", "did you mean"),
    ] {
        run(&fpga(keys), "").refuses(&["board.toml:1", advice]);
    }
}
