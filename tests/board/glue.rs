//! Gates, decoders, other drivers of DQ, and the library. The part is an Am29LV800BB-90.

use serde_json::json;

use crate::common::{Folder, codes};
use crate::{assert_slacks, built_in, edited, report, run, status, verdict};

/// WE# is low for 40 ns and high for 80. A read is sampled after 120 ns.
const PULSED: &str = "part = 'am29lv800bb-90'
[host]
clock = '50MHz'
[host.read]
cycle = '8 * clk'
ce_n = ['0ns', '6 * clk']
oe_n = ['clk', '6 * clk']
sample = '6 * clk'
[host.write]
cycle = '6 * clk'
ce_n = ['0ns', '5 * clk']
we_n = ['2 * clk', '4 * clk']
data = ['0ns', '5 * clk']
[delay]
";

fn with(delays: &str) -> String {
    format!("{PULSED}{delays}")
}

#[test]
fn a_gate_shrinks_a_pulse_and_a_wire_does_not() {
    for (delay, exit, low, high) in [
        ("{ wire = ['3ns', '15ns'] }", 0, 5.0, 50.0),
        ("{ gate = ['3ns', '15ns'] }", 1, -7.0, 38.0),
        ("{ fall = ['2ns', '6ns'], rise = ['4ns', '15ns'] }", 0, 3.0, 37.0),
        ("{ wire = ['0ns', '9ns'], gate = ['1ns', '3ns'] }", 0, 3.0, 48.0),
    ] {
        let report = report(&with(&format!("we_n = {delay}")), "", exit);
        assert_slacks(&report, &[("tWP", low), ("tWPH", high)]);
    }
}

#[test]
fn a_bare_range_is_uncertain_if_it_would_fail_as_a_gate() {
    let board = with("address = ['0ns', '2ns']\nwe_n = ['3ns', '15ns']");
    assert_eq!(verdict(&board), "uncertain");
    let doubted = report(&board, "", 0);
    assert_slacks(&doubted, &[("tWP", 5.0)]);
    assert_eq!(codes(&doubted), ["edge-skew"]);
    let message = doubted["findings"][0]["message"].as_str().unwrap();
    assert!(
        message.contains("on `we_n` take") && message.contains("tWP is 7 ns short"),
        "{message}"
    );
    assert_eq!(doubted["passing_grades"], json!([]));
    assert_eq!(
        report(&board, "--allow edge-skew", 0)["passing_grades"],
        json!(["70r", "80", "90"])
    );
    assert_eq!(verdict(&with("we_n = ['3ns', '8ns']")), "pass");
}

#[test]
fn settings_are_solved_to_pass_with_a_bare_ranges_edges_apart() {
    // (ADDSET + 1) * 5.952 - 3 - 4.5 >= 30
    let delays =
        ["address", "ce_n", "we_n", "write_data"].map(|key| format!("{key} = ['3ns', '7.5ns']\n"));
    let board = built_in("stm32f4-fsmc", "168MHz", &format!("[delay]\n{}", delays.concat()));
    assert_eq!(report(&board, "--solve", 0)["settings"]["addset"], 6);
}

#[test]
fn a_gate_makes_no_pulse_of_a_strobe_that_stays_low() {
    let board = edited(
        &with("ce_n = { gate = ['0ns', '9ns'] }"),
        &[("['0ns', '5 * clk']", "['0ns', '6 * clk']")],
    );
    let text = Folder::new()
        .write("board.toml", &board)
        .write("test.nor", "write 0 F0\nwrite 1 F0\n")
        .norbench("run test.nor --board board.toml --format json")
        .exits(0)
        .json();
    assert_eq!(crate::common::row(&text, "tCH", "host")["count"], 1);
}

#[test]
fn ce_waits_for_the_decoded_address() {
    let more = "settings.wait = 2\ntied_low = ['oe_n']\n[delay]\nce_n = '74ls139.enable'\n\
                address_to_ce_n = '74ls670 + 74ls139.select'";
    // 4 * 50 - 12 - 57 - (45 + 38) - 70
    assert_slacks(
        &report(&built_in("z80", "20MHz", more), "--part am29f032b-75", 1),
        &[("tCE", -22.0)],
    );
    // The strobe is the later: 120 - 25 - 90
    assert_slacks(&report(&with("ce_n = '25ns'\naddress_to_ce_n = '9ns'"), "", 0), &[("tCE", 5.0)]);
}

#[test]
fn ce_can_come_from_the_address_alone() {
    let strobeless = [("['0ns', '6 * clk']", "'low'"), ("['0ns', '5 * clk']", "'low'")];
    let board = |delays| edited(&with(delays), &strobeless);
    assert_slacks(&report(&board("address_to_ce_n = '31ns'"), "", 1), &[("tCE", -1.0)]);
    // It falls after WE#: 80 - 48 - 35
    assert_slacks(&report(&board("address_to_ce_n = ['5ns', '48ns']"), "", 1), &[("tCP", -3.0)]);

    let misplaced = report(&board("ce_n = '31ns'"), "", 0);
    assert_eq!(status(&misplaced, "tCE"), "unexercised");
    assert!(misplaced["caveats"].to_string().contains("address_to_ce_n"), "{misplaced}");
}

#[test]
fn a_decoder_keeps_ce_low_within_a_page() {
    let rom = std::fs::read_to_string(crate::common::repository("examples/boards/page-mode.toml"));
    let report = report(&(rom.unwrap() + "address_to_ce_n = ['1ns', '5ns']"), "", 0);
    // 90 - 6 - 5 - 70 - 1.5 - 2, and 40 - 6 - 1.5 - 25 - 1.5 - 2
    assert_slacks(&report, &[("tCE", 5.5), ("tPACC", 4.0)]);
}

#[test]
fn the_flash_must_float_within_the_hosts_limit() {
    let board = edited(
        &with("ce_n = '9ns'\noe_n = '4ns'\nread_data = '2ns'"),
        &[("sample =", "float = '35ns'\nsample =")],
    );
    assert_slacks(&report(&board, "", 1), &[("tDF", -1.0)]); // 35 - 4 - 30 - 2
    assert_eq!(verdict(&board), "fail");
}

#[test]
fn another_driver_must_wait_for_the_flash_and_let_go_in_time() {
    let board = |delays: &str| with(&format!("ce_n = '9ns'\noe_n = '4ns'\n{delays}"));
    assert_slacks(&report(&board("oe_n_to_drive = ['0ns', '38ns']"), "", 1), &[("tDF", -34.0)]);
    let patient =
        |release| board(&format!("oe_n_to_drive = '36ns'\noe_n_to_release = '{release}'"));
    assert_slacks(&report(&patient("4ns"), "--deny-warnings", 0), &[("tDF", 2.0)]); // 36 - 4 - 30
    assert_eq!(codes(&report(&patient("5ns"), "", 1)), ["contention"]);
    assert_eq!([verdict(&patient("4ns")), verdict(&patient("5ns"))], ["pass", "fail"]);
}

#[test]
fn write_data_waits_for_a_transceiver_to_turn_round() {
    // (160 + 80) - (120 + 80) - 45
    assert_slacks(&report(&with("oe_n_to_drive = ['30ns', '80ns']"), "", 1), &[("tDS", -5.0)]);
}

#[test]
fn a_sum_takes_each_part_at_its_slowest_supply_unless_it_names_one() {
    // tCE has 30 ns to give.
    for (sum, slack) in [
        ("74ahc138.enable + 2ns", 11.0),
        ("74AHC138@5V.enable", 18.5),
        ("74ahc138.enable@3.3v + 74lvc32a", 8.6),
    ] {
        assert_slacks(&report(&with(&format!("ce_n = '{sum}'")), "", 0), &[("tCE", slack)]);
    }
}

#[test]
fn a_failure_that_rests_on_a_missing_minimum_says_so() {
    let caveats = |delay: &str| report(&with(delay), "", 1)["caveats"].to_string();
    assert!(
        caveats("we_n = '74hc32'").contains("tWP finding rests on a delay of 0 for the 74hc32")
    );
    assert_eq!(caveats("we_n = '74ahc32'"), "[]");
}

#[test]
fn a_board_can_add_its_own_glue() {
    let part = "[glue.my-pld]\nsource = 'Its fitter'\npaths.select = { min = '2ns', fall = '21ns', rise = '9ns' }\n";
    let inline = report(&with(&format!("ce_n = 'my-pld'\n{part}")), "", 0);
    assert_slacks(&inline, &[("tCE", 9.0)]);
    assert!(inline["inputs"]["delays"][0]["sources"][0].as_str().unwrap().contains("Its fitter"));

    let folder = Folder::new();
    folder
        .write("glue.toml", part)
        .write("board.toml", format!("glue_file = 'glue.toml'\n{PULSED}ce_n = 'my-pld'"));
    assert_eq!(
        folder.norbench("board board.toml --format json").exits(0).json()["timing"],
        inline["timing"]
    );
    folder.norbench("regress .").exits(0);
    folder.norbench("board board.toml --html glue.toml").refuses(&["glue.toml"]);
}

#[test]
fn a_mistaken_delay_is_shown_with_its_cure() {
    for (delay, advice) in [
        ("ce_n = '74hct138'", "74hct138.select, 74hct138.enable"),
        ("ce_n = '74hct13.select'", "did you mean"),
        ("ce_n = 'pal16r8'", "--list"),
        ("ce_n = '74ahc32@12V'", "@3.3V or @5V"),
        ("ce_n = '74hct32 + 2'", "needs a unit"),
        ("ce_n = { fall = '3ns' }", "both `fall` and `rise`"),
        ("ce_n = { wire = '74hc32' }", "is no wire"),
        ("ce_n = {}", "a `wire`, a `gate`"),
        ("ce_n = { gait = '3ns' }", "unknown key"),
        ("oe_n_to_release = '3ns'", "add `oe_n_to_drive`"),
    ] {
        run(&with(delay), "").refuses(&["board.toml:15", advice]);
    }
}
