//! Captures with five address lines, or with too few samples.

use crate::bus::{Bus, Chip, F016, LV800_X8, PDL128};

fn five_lines(chip: Chip, steps: &'static str) -> Bus {
    chip.bus(steps).with_address_lines(5).from(500)
}

#[test]
fn two_reads_are_not_known_to_be_of_one_cell() {
    let checked = five_lines(F016, "r 5 4; r 25 44; r 45 4; r 65 44; r 85 23").check();
    checked.passes_clean().notes_nothing_of("is running");
    five_lines(F016, "program 5 12; poll 5 80 5us; r 5 1A 1A")
        .check()
        .passes_clean()
        .doubts("read-back");
}

#[test]
fn ids_status_and_dq5_still_show() {
    five_lines(F016, "command 90; r 0 C2; r 1 A4").check().is("pass", &["identity"]);
    five_lines(F016, "erase 0; r 0 3C 3C").check().is("fail", &["mismatch"]);
    for failed in
        ["program 5 12; poll 5 80 5us; r 5 E0 A0; w 0 F0", "program 5 55; 20us; r 5 E0 A0"]
    {
        five_lines(F016, failed).check().is("fail", &["timeout"]);
    }
}

#[test]
fn what_would_be_wrong_at_one_address_gets_a_note() {
    for steps in [
        "program 5 92; 20us; r 5 FF",
        "program 5 12; r 5 84 84 84 12 12",
        "erase 0; 1s; r 0 3C 3C 3C",
        "erase 0; 1ms; w 0 B0; 20us; program 10005 12; poll 10005 80 5us; r 10005 1A 1A 1A",
    ] {
        five_lines(F016, steps).check().passes_clean().doubts("seems wrong");
    }
}

#[test]
fn data_that_happens_to_toggle_is_no_slow_suspend() {
    let reads =
        "erase 0; 1ms; w 0 B0; 20us; r 10000 0; r 10001 40; r 10002 0; r 10003 40; r 10004 0";
    five_lines(F016, reads).check().passes_clean();
}

#[test]
fn a_wrong_bit_on_a_captured_line_is_a_wrong_command() {
    let wrong = |steps| five_lines(F016, steps).from(0).check().is("pass", &["sequence"]);
    wrong("w 555 A9; w 2AA 56; w 555 90").says("D0 and D1 look swapped");
    wrong("w 555 AA; w 2AB 55; w 555 90").says("A0 looks stuck at 1");
}

#[test]
fn the_missing_lines_are_taken_to_suit_every_command() {
    five_lines(PDL128, "w 55 98; r 10 51; w 0 F0; command 90; r 0 1; w 0 F0")
        .check()
        .passes_clean();
}

#[test]
fn a_probe_that_missed_on_other_lines_says_nothing_of_the_ids() {
    let probes = "w 2AA AA; w 555 55; w 2AA 90; r 0 FF; r 2 FF; w 0 F0; command 90; r 0 1; r 2 5B";
    five_lines(LV800_X8, probes).check().passes_clean();
}

#[test]
fn pulses_between_the_samples_are_not_blamed_on_the_host() {
    // Every third write falls between two samples.
    let programs = "pulse 50ns; program 1 12; 20us; r 1 12 12; program 2 34; 20us; r 2 34 34";
    let checked = F016.bus("r 1 FF; r 2 FF").then(programs).sampled_every(75).check();
    let codes = crate::common::codes(&checked.0);
    assert!(codes.iter().all(|code| code.starts_with('t') && *code != "timeout"), "{codes:?}");
    assert!(checked.0["cycles"]["writes"].as_u64() < Some(8));
    checked.doubts("pulses shorter than a sample may be missing");
}

#[test]
fn coarse_samples_of_long_pulses_hide_nothing() {
    let wrong = F016.bus("program 1 12; poll 1 80 5us; r 1 1A 1A").sampled_every(50);
    assert!(crate::common::codes(&wrong.check().0).contains(&"mismatch"));
}
