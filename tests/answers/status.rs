//! The status bits and RY/BY#: what they must show, and all that they may.

use serde_json::Value;

use crate::bus::{DL400, F016, LV800, PDL128, SST040};
use crate::common::row;

#[test]
fn an_erase_must_show_status_within_its_window() {
    for steps in ["erase 0; r 0 1C 1C", "erase 0; r 0 FF", "erase 0; r 70000 0 0 0"] {
        let checked = F016.bus(steps).check().is("fail", &["mismatch"]).says("no status ever came");
        assert_eq!(checked.endings(), ["failed"]);
    }
    LV800.bus("erase 0; ry_by_n=0; 1us; ry_by_n=1").check().is("fail", &["mismatch"]);
}

#[test]
fn a_chip_erase_must_show_status_too() {
    for bus in
        [F016.bus("erase-chip; r 0 FF FF"), F016.bus("erase-chip; r 0 3C 3C").with_address_lines(5)]
    {
        bus.check().is("fail", &["mismatch"]).says("no status ever came");
    }
    F016.bus("erase 0; 60us; r 0 FF FF").check().passes_clean().doubts("sooner than");
}

#[test]
fn pins_that_never_answer_are_named_beside_the_verdict() {
    let floating = "ce_n=0; oe_n=0; 300ns; ce_n=1; oe_n=1";
    LV800.bus(floating).check().passes_clean().doubts("nothing shows that a flash answers");
    LV800.bus(floating).check_with("--side host").has_no_doubt();
    LV800.bus("ry_by_n=1; erase 0; 2s").check().passes_clean().doubts("RY/BY# never fell");
}

#[test]
fn a_suspended_sector_gives_status() {
    let suspended = "w 0 B0; 30us; r 8000 12 12";
    LV800.bus("erase 8000; 1ms; r 8000 4C 8").then(suspended).check().is("fail", &["mismatch"]);
    LV800.bus("erase 8000; r 8000 44 0; 1ms").then(suspended).check().is("pass", &["protected"]);
}

#[test]
fn an_sst39sf_erase_that_nothing_polls_takes_its_typical_18_ms() {
    SST040.bus("erase 0; 25ms; program 0 1").check().passes_clean();
    SST040.bus("erase 0; 10ms; program 0 1").check().is("pass", &["busy"]);
}

#[test]
fn status_need_not_be_seen_in_another_bank_or_after_the_window() {
    DL400.bus("erase 20000; r 0 1C 1C").check().passes_clean();
    DL400.bus("erase 20000; r 0 1C 1C").with_address_lines(12).check().passes_clean();
    F016.bus("erase 0; 2s; r 0 FF FF").check().passes_clean();
    F016.bus("program 9 12; 20us; r 9 12 12").check().passes_clean();
}

#[test]
fn dq3_is_held_to_the_erase_window() {
    F016.bus("erase 0; 45us; r 0 44 0; 5us; r 0 4C 8").check().passes_clean();
    F016.bus("erase 0; 20us; r 0 4C 8").check().is("fail", &["mismatch"]).says("DQ3");
    F016.bus("erase 0; 1ms; r 0 44 0").check().is("fail", &["timeout"]).says("DQ3");
    PDL128.bus("erase 0; 60us; r 0 4C 8").check().passes_clean();
    // Each sector opens it anew, and a chip erase has none.
    F016.bus("erase 0; 40us; w 10000 30; 40us; r 0 4C 8").check().is("fail", &["mismatch"]);
    F016.bus("erase-chip; r 0 4C 8").check().passes_clean();
}

#[test]
fn a_late_sector_is_in_time_if_dq3_says_so() {
    let late = F016.bus("r 10000 0; erase 0; 60us; w 10000 30");
    late.clone().then("r 0 44; 1s; r 0 FF FF; r 10000 FF").check().passes_clean();
    late.then("r 0 4C; 1s; r 0 FF FF; r 10000 0").check().is("pass", &["busy"]);
}

#[test]
fn dq5_is_a_timeout_however_the_host_meets_it() {
    for steps in [
        "program 9 12; poll 9 84 100us; r 9 E4 A4; w 0 F0; r 9 FF",
        "program 9 12; poll 9 84 100us; r 9 E4; command F0; r 9 FF",
        "program 9 12; 400us; r 0 E4 A4 E4 A4",
        "erase 0; 60us; poll 0 8 1s; r 0 68 28 68; w 0 F0; r 0 3C",
    ] {
        F016.bus(steps).check().is("fail", &["timeout"]).says("DQ5");
        F016.bus(steps).check_with("--side host").passes_clean();
    }
    let from_other_bank = "program 9 12; 20us; r 9 E0; r 20000 1; r 9 A0; r 20000 1; r 9 E0";
    DL400.bus(from_other_bank).check().is("fail", &["timeout"]);
}

#[test]
fn dq5_may_rise_on_the_last_read_of_status() {
    F016.bus("program 9 12; poll 9 84 5us; r 9 E4 12 12").check().passes_clean();
    F016.bus("program 9 12; poll 0 84 5us; r 0 E4 A4 A4 A4; w 0 F0").check().passes_clean();
}

#[test]
fn dq7_may_turn_before_the_other_lines_and_in_mid_read() {
    for last in ["r 9 44 12", "r 9 C4>44>12", "r 9 C4>44 12", "r 9 44>12 12"] {
        let bus = F016.bus("program 9 12; poll 9 84 5us").then(last);
        bus.check().passes_clean();
        bus.sampled_every(10).check().passes_clean();
    }
}

#[test]
fn dq3_may_rise_in_mid_read() {
    F016.bus("erase 0; 49900ns; r 0 44>4C").check().passes_clean();
}

#[test]
fn dq7_must_not_say_done_while_dq6_toggles_on() {
    F016.bus("program 9 12; r 9 44 4 44 4 12 12").check().is("fail", &["mismatch"]).says("DQ7");
}

#[test]
fn dq6_must_toggle_until_dq7_turns() {
    F016.bus("erase 0; r 0 44 0; 1ms; r 0 8 C")
        .check()
        .is("fail", &["mismatch"])
        .says("DQ6 did not");
    let checked = F016.bus("program 9 12; r 9 84 84 84 84 12 12").check();
    assert_eq!(checked.is("fail", &["mismatch"]).says("DQ6 did not").0["findings"][1], Value::Null);
}

#[test]
fn a_program_with_no_status_that_reads_back_at_once_gets_a_note() {
    F016.bus("program 9 12; r 9 12 12").check().passes_clean().doubts("no chip");
}

#[test]
fn a_lone_poll_may_be_status_for_as_long_as_the_maximum() {
    F016.bus("program 9 12; 290us; r 9 C4; 1ms; r 8 0; r 9 12").check().passes_clean();
    F016.bus("program 9 12; 310us; r 9 C4; r 8 0").check().is("fail", &["mismatch"]);
}

#[test]
fn an_erase_may_take_its_maximum_after_programming_its_sector() {
    // 15 s, and 360 us for each of the sector's 32,768 words.
    let erase = |time| LV800.bus("erase 8000; ry_by_n=0").then(time).then("ry_by_n=1");
    let checked = erase("26s").check().passes_clean();
    assert_eq!(row(&checked.0, "tWHWH2", "device")["limit_ps"], 26_796_480_000_000_i64);
    erase("27s").check().is("fail", &["tWHWH2"]);
    // Without the sector's lines, it may be any sector, and two may look like one.
    let two = LV800.bus("erase 8000; ry_by_n=0; w 10000 30; 52s; ry_by_n=1");
    two.with_address_lines(5).check().passes_clean();
}

#[test]
fn an_erase_must_suspend_within_20_us() {
    let by_ready =
        |time| LV800.bus("erase 8000; ry_by_n=0; 1ms; w 0 B0").then(time).then("ry_by_n=1");
    by_ready("19us").check().passes_clean();
    by_ready("21us").check().is("fail", &["timeout"]).says("within 20 us");
    let erasing = LV800.bus("erase 8000; 1ms; w 0 B0");
    erasing
        .clone()
        .then("poll 8000 8 17us; r 8000 84 80 84; 1ms; r 8000 80")
        .check()
        .passes_clean();
    erasing.then("poll 8000 8 30us; r 8000 84 80").check().is("fail", &["timeout"]);
}

#[test]
fn the_array_is_judged_in_a_suspension_and_the_erase_after_it() {
    let suspended = LV800.bus("r 9 1234; erase 8000; 5s; w 0 B0; 20us; r 8000 84 80");
    let resumed = "w 0 30; poll 8000 8 1s; r 8000 FFFF FFFF";
    suspended
        .clone()
        .then("r 9 1234; program A 0; 400us; r A 0")
        .then(resumed)
        .check()
        .passes_clean();
    suspended.clone().then("r 9 4C").check().is("fail", &["mismatch"]);
    suspended.then(resumed).then("r 8001 0").check().is("fail", &["mismatch"]);
}

#[test]
fn an_erase_may_end_before_it_is_suspended() {
    let ended = LV800.bus("erase 8000; 1ms; w 0 B0; r 8000 4C FFFF FFFF");
    ended.clone().then("program 8000 0; 400us; r 8000 0; erase 0").check().passes_clean();
    ended.then("w 0 30; r 8000 FFFF FFFF").check().passes_clean();
}

#[test]
fn the_upper_lanes_must_float_within_tflqz() {
    let narrowed = |time| {
        let reading = DL400.bus("ce_n=0; oe_n=0; 30ns; dq=7FFF; 200ns; byte_n=0").then(time);
        reading.then("dq=z").check_with("--side device --map a_m1=0")
    };
    assert_eq!(row(&narrowed("30ns").0, "tFLQZ", "device")["status"], "pass");
    assert_eq!(row(&narrowed("31ns").0, "tFLQZ", "device")["status"], "fail");
}

#[test]
fn an_sst39sf_has_no_dq5_and_its_data_settles_for_1_us() {
    SST040.bus("program 9 12; poll 9 A8 10us; r 9 2D 2D; r 9 12 12").check().passes_clean();
    SST040.bus("program 9 12; poll 9 A8 10us; r 9 2D 2D 2D 2D").check().is("fail", &["mismatch"]);
    SST040.bus("erase 0; poll 0 28 20ms; r 0 FF; 1us; r FFF FF; r 1000 0").check().passes_clean();
}

#[test]
fn a_capture_may_start_anywhere_in_a_suspended_erase() {
    let bus = LV800.bus(
        "erase 8000; 60us; r 8000 4C 8; w 0 B0; r 8000 4C 8 84 80 84; r 9 FFFF; \
         program 9 12; r 9 C0 80 40 12; r 8000 80; w 0 30; r 8000 4C 8 4C FFFF FFFF; r 9 12",
    );
    for start in (63_000..bus.end() - 1000).step_by(330) {
        bus.from(start).check().passes_clean();
    }
}

#[test]
fn a_capture_may_start_anywhere_in_the_end_of_an_sst39sf_program() {
    let bus = SST040.bus("program 9 12; r 9 E0 A1 F7 80 C0 2D 2D 12 12 12");
    for start in (3_000..bus.end() - 1000).step_by(250) {
        bus.from(start).check().passes_clean();
    }
    SST040.bus("2us; r 5 AA; r 6 AA; r 5 AB AA").from(500).check().is("fail", &["mismatch"]);
}

#[test]
fn a_capture_may_start_in_autoselect_mode() {
    F016.bus("r 0 1; r 1 AD; w 0 F0; r 0 3C; r 1 3C").from(500).check().passes_clean();
}

#[test]
fn a_check_of_the_flash_alone_says_that_the_host_went_unchecked() {
    let write = LV800.bus("command F0").check_with("--side device");
    write.doubts("the host's timing was not checked, and no row of the flash's was measured");
}
