//! Faults seen on real boards, each on an Am29LV800BB.

use serde_json::Value;

use crate::common::{codes, row};
use crate::{assert_tells, reads, run};

const ERASE_SA4: &str = "command 80; unlock; write SA4 30";

/// Warnings alone leave the exit status at 0.
#[track_caller]
fn report(width: u32, statements: &str, status: i32) -> Value {
    run(statements, &format!("--part am29lv800bb-90 --width {width}")).exits(status).json()
}

/// The script's own expectations hold, and its only findings are warnings with this code.
#[track_caller]
fn assert_warns(width: u32, statements: &str, code: &str, phrases: &[&str]) {
    let report = report(width, statements, 0);
    assert_eq!(codes(&report), [code]);
    assert_tells(&report, "warning", code, phrases);
}

#[test]
fn word_mode_addresses_in_byte_mode_are_named() {
    let script = "write 555 AA; write 2AA 55; write 555 90; read 0 expect FF";
    assert_warns(8, script, "sequence", &["word-mode addresses", "byte mode needs AAA and 555"]);
}

#[test]
fn addresses_shifted_either_way_are_named() {
    for [first, second] in [["2AA", "155"], ["AAA", "555"], ["AAA", "554"]] {
        let script =
            format!("write {first} AA; write {second} 55; write {first} 90; read 0 expect FFFF");
        assert_warns(16, &script, "sequence", &["shifted by one bit"]);
    }
}

#[test]
fn swapped_and_stuck_lines_are_named() {
    for (writes, phrase) in [
        ("write 555 A9; write 2AA 56", "D0 and D1 look swapped"),
        ("write 555 6A; write 2AA 95", "D6 and D7 look swapped"),
        ("write 555 AA; write 2AA 51", "D2 looks stuck at 0"),
        ("write 555 AA00; write 2AA 5500", "lanes look swapped"),
        ("write 556 AA; write 2A9 55", "A0 and A1 look swapped"),
        ("write 155 AA; write 2AA 55", "A10 looks stuck at 0"),
    ] {
        let script = format!("{writes}; write 555 90; read 0 expect FFFF");
        assert_warns(16, &script, "sequence", &[phrase]);
    }
}

#[test]
fn writes_with_oe_low_are_inhibited_and_fight_the_part() {
    let report = report(16, "set oe_n=0; command 90; set oe_n=1; wait 1us; read 0", 1);
    assert_tells(
        &report,
        "warning",
        "write-inhibited",
        &["OE# was low", "CE# and OE# may be swapped"],
    );
    assert_tells(&report, "error", "contention", &[]);
    assert_eq!(reads(&report, "data"), ["FFFF"]);
}

#[test]
fn autoselect_with_reset_low_is_inhibited_and_dq_floats() {
    let script = "set reset_n=0; wait 1us; command 90; read 0 expect z";
    let report = report(16, script, 0);
    assert_eq!(codes(&report), ["read-inhibited", "write-inhibited"]);
    assert_tells(&report, "warning", "write-inhibited", &["RESET# was low"]);
}

#[test]
fn a_floating_or_unknown_pin_is_named() {
    for (pin, title) in [("reset_n", "RESET#"), ("byte_n", "BYTE#")] {
        for (level, cycle) in [("z", "read 0"), ("x", "read 0"), ("z", "write 0 F0")] {
            let report = report(16, &format!("set {pin}={level}; wait 1us; {cycle}"), 1);
            assert_tells(&report, "error", "floating-pin", &[title, &level.to_uppercase()]);
        }
    }
}

#[test]
fn driving_dq_in_a_read_is_contention() {
    let report = report(16, "set ce_n=0 oe_n=0; wait 200ns; set dq=0; wait 50ns; sample", 1);
    assert_tells(&report, "error", "contention", &["CE# and OE# were low"]);
    assert_eq!(reads(&report, "data"), ["xxxx"]);
}

#[test]
fn polling_outside_the_erasing_sector_is_named() {
    let script = format!("{ERASE_SA4}; read 0; read 0 toggles DQ6; wait ready; read 0");
    assert_warns(16, &script, "poll-address", &["Data# polling needs", "erasing sector SA4"]);
}

#[test]
fn a_one_over_a_zero_toggles_and_then_sets_dq5() {
    let script = "program 8000 0000; command A0; write 8000 FFFF; read 8000 expect DQ5=0; \
        wait 360us; read 8000 expect DQ5=1 toggles DQ6; write 0 F0; read 8000 expect 0000";
    assert_warns(16, script, "zero-to-one", &["erase sector SA4", "first"]);
}

#[test]
fn a_program_into_a_running_one_says_how_long_that_had_left() {
    // 11 us, less the 1 us and the write cycle of 90 ns in which the first unlock cycle ends.
    let script = "command A0; write 8000 12; wait 1us; command A0; write 8001 34; wait ready; \
        read 8000 expect 12; read 8001 expect FFFF";
    assert_warns(16, script, "busy", &["a program was running", "9.91 us more"]);
}

#[test]
fn a_sector_added_after_the_window_is_not_erased() {
    let script = format!(
        "program SA4 0; program SA5 0; {ERASE_SA4}; wait 60us; write SA5 30; wait ready; \
         read SA4 expect FFFF; read SA5 expect 0"
    );
    assert_warns(16, &script, "busy", &["the erase window had closed", "SA5", "50 us"]);
}

#[test]
fn a_program_of_a_protected_sector_names_it() {
    let script = "protect 8000; command A0; write 8123 0; wait 800ns; expect busy; wait 200ns; \
        read 8123 expect FFFF";
    assert_warns(16, script, "protected", &["sector SA4 (8000-FFFF)"]);
}

#[test]
fn reset_during_an_erase_names_the_sectors() {
    let script = format!("{ERASE_SA4}; write SA6 30; wait 1ms; set reset_n=0; wait 1us");
    assert_warns(16, &script, "interrupted", &["RESET#", "SA4, SA6", "half done"]);
}

#[test]
fn a_protect_pulse_cut_short_names_the_wait() {
    let script = "set reset_n=vid; wait 4us; write 0 60; write 8002 60; wait 20us; \
        write 8002 40; read 8002 expect 0";
    assert_warns(16, script, "too-soon", &["150 us was due"]);
}

#[test]
fn a_pulse_of_3_ns_is_a_glitch() {
    let script = "set ce_n=0; wait 100ns; set we_n=0; wait 3ns; set we_n=1; wait 100ns";
    assert_warns(16, script, "glitch", &["under 5 ns"]);
}

#[test]
fn data_that_looks_like_an_unlock_cycle_is_stored() {
    let report =
        report(16, "command A0; write 555 AA; wait ready; read 555 expect AA; identify", 0);
    assert!(codes(&report).is_empty());
}

#[test]
fn a_200_mhz_host_needs_15_clocks_for_a_70_ns_part() {
    let sampling_after = |clocks: u32| {
        let script = format!("timing tACC={}ns; read 100", clocks * 5 - 3);
        run(&script, "--part am29lv800bb-70r")
    };
    let early = sampling_after(14).exits(1).json();
    assert_tells(&early, "error", "tACC", &["3 ns short"]);
    assert_eq!(reads(&early, "data"), ["xxxx"]);
    assert_eq!(row(&sampling_after(15).exits(0).json(), "tACC", "host")["slack_ps"], 2000);
}

#[test]
fn a_wrong_read_and_an_endless_wait_are_errors() {
    let report =
        report(16, "read 1 expect 1234; stuck word 0; command A0; write 0 0; wait ready", 1);
    assert_tells(&report, "error", "mismatch", &["address 1 read FFFF", "1234"]);
    assert_tells(&report, "error", "timeout", &["DQ5", "F0"]);
}

#[test]
fn a_warning_fails_the_run_when_warnings_are_denied() {
    run("write 0 FF", "--part am29lv800bb-90 --deny-warnings").exits(1);
}
