//! The array's data, against programs, erases and earlier reads.

use crate::bus::{DL400, F016, LV800, LV800_X8, PDL128, SST040};

#[test]
fn a_zero_that_was_programmed_must_read_zero_on_every_bus() {
    for (chip, steps, line) in [
        (F016, "program 100 12; poll 100 80 5us; r 100 1A 1A", "DQ3 is wrong"),
        (LV800, "program 9 1234; poll 9 80 5us; r 9 9234 9234", "DQ15 is wrong"),
        (LV800_X8, "program 9 34; poll 9 80 5us; r 9 34; r 8 FF; r 9 35", "DQ0 is wrong"),
        (PDL128, "program 9 0; poll 9 80 5us; r 9 1000000 1000000", "DQ24 is wrong"),
    ] {
        let checked = chip.bus(steps).check().is("fail", &["mismatch"]).says(line);
        assert_eq!(checked.endings(), ["failed"]);
    }
}

#[test]
fn a_verify_pass_is_held_against_programs_long_before_it() {
    let programs = F016.bus("program 1 11; 300us; program 2 22; 300us; program 3 33; 300us");
    programs.clone().then("r 1 11; r 2 22; r 3 33").check().passes_clean().has_no_doubt();
    programs.then("r 1 11; r 2 26; r 3 33").check().is("fail", &["mismatch"]).says("address 2 ");
}

#[test]
fn a_one_that_reads_zero_is_the_chips_fault_only_if_the_cell_was_erased() {
    let program = "program 100 12; poll 100 80 5us; r 100 10 10";
    F016.bus(program).check().is("pass", &["zero-to-one"]).says("DQ1");
    F016.bus("r 100 FF").then(program).check().is("fail", &["mismatch"]);
    F016.bus("program 100 12; r 100 0 0 0").check().is("fail", &["mismatch"]).says("no status");
    F016.bus("r 100 F0").then(program).check().is("pass", &["zero-to-one"]);
}

#[test]
fn an_erased_sector_must_read_erased_and_the_next_must_not_change() {
    let erased = LV800.bus("r 7FFF 5555; erase 8000; 60us; poll 8000 8 1s; r 8000 FFFF FFFF");
    erased.clone().then("r FFFF FFFF; r 10000 0; r 7FFF 5555").check().passes_clean();
    erased.clone().then("r FFFF FFFB").check().is("fail", &["mismatch"]).says("SA4");
    erased.then("r 7FFF FFFF").check().is("fail", &["mismatch"]).says("5555 before");
}

#[test]
fn one_address_must_read_the_same_twice() {
    for start in [0, 500] {
        for steps in ["r 5 AA AB", "r 5 AA; r 6 0; r 5 AB", "r 6 0 0; r 5 1; r 7 0; r 5 3"] {
            F016.bus(steps).from(start).check().is("fail", &["mismatch"]);
        }
    }
    F016.bus("r 5 AA AB").check_with("--side host").passes_clean();
}

#[test]
fn the_two_widths_read_one_array() {
    let wide = LV800.bus("r 4 1234; byte_n=0; 1us");
    // DQ15 is A-1, and the builder drives it only with the data.
    let narrow = |steps| wide.clone().then(steps).check_with("--side device --map a_m1=0");
    narrow("r 4 34").passes_clean();
    narrow("r 4 12").is("fail", &["mismatch"]);
}

#[test]
fn a_short_read_teaches_nothing() {
    let short = "a=5; ce_n=0; oe_n=0; 20ns; dq=0; 20ns; ce_n=1; oe_n=1; dq=z; 1us; r 5 AA";
    F016.bus(short).check_with("--side device").passes_clean();
}

#[test]
fn a_read_within_a_page_is_full_after_tpacc() {
    let page =
        "a=0; ce_n=0; oe_n=0; 30ns; dq=1; 200ns; a=1; 20ns; dq=2; 40ns; ce_n=1; oe_n=1; 10ns; dq=z";
    PDL128.bus("r 1 3; 100ns").then(page).check().is("fail", &["mismatch"]);
}

#[test]
fn a_bank_that_is_not_busy_is_judged_meanwhile() {
    let erasing = DL400.bus("r 0 1234; erase 20000; 60us; r 20000 4C; r 0 1234; r 20000 8");
    erasing.clone().check().passes_clean();
    erasing.then("r 0 1235").check().is("fail", &["mismatch"]);
}

#[test]
fn brief_status_and_no_change_is_protection_however_slow_the_host() {
    for steps in [
        "r 100 FF; program 100 12; 1us; r 100 C4; 1us; r 100 FF FF",
        "r 100 77; program 100 12; r 100 C4; 1ms; r 100 77 77",
        "erase 0; r 0 44 0; 200us; r 0 3C 3C",
    ] {
        let checked = F016.bus(steps).check().is("pass", &["protected"]);
        assert_eq!(checked.endings(), ["refused"]);
    }
}

#[test]
fn protection_explains_neither_a_change_nor_long_status_nor_a_part_without_it() {
    let changed = "r 100 FF; program 100 12; r 100 C4 84 17 17 17";
    let long = "r 100 FF; program 100 12; poll 100 84 5us; r 100 FF FF";
    for (chip, steps) in
        [(F016, changed), (F016, long), (SST040, "program 1 0; r 1 C0; 2us; r 1 FF FF FF FF")]
    {
        chip.bus(steps).check().is("fail", &["mismatch"]);
    }
}

#[test]
fn steady_reads_of_another_bank_do_not_make_status_brief() {
    let steps = "program 9 0; r 9 C0 80; r 20000 1 1; poll 9 80 10us; r 9 FFFF FFFF FFFF";
    DL400.bus(steps).check().is("fail", &["mismatch"]);
}

#[test]
fn a_program_with_no_status_and_no_effect_is_an_error_unless_the_chip_said_it_is_protected() {
    let ignored = "program 100 12; 400us; r 100 FF";
    F016.bus(ignored).check().is("fail", &["mismatch"]).says("WE# may not reach the chip");
    F016.bus("command 90; r 2 1; w 0 F0").then(ignored).check().is("pass", &["protected"]);
}

#[test]
fn a_sector_that_an_erase_of_several_left_alone_may_be_protected() {
    for erase in ["erase-chip", "erase 0 8000"] {
        let before = LV800.bus("program 9 1234; poll 9 80 5us; r 9 1234 1234; r A 0");
        let erased = before.then(erase).then("60us; poll 8000 8 1s; r 8000 FFFF FFFF");
        erased.clone().then("r 9 1234; r A 0").check().is("pass", &["protected"]).says("SA0");
        // One that it has changed is not.
        erased.clone().then("r A FFFF; r 9 1234").check().is("fail", &["mismatch"]);
        erased.then("r 9 FF34").check().is("fail", &["mismatch"]);
    }
}

#[test]
fn a_sector_that_the_chip_said_is_unprotected_must_be_erased() {
    let verified = LV800.bus("r 9 12; command 90; r 2 0; w 0 F0");
    verified
        .then("erase-chip; poll 8000 8 1s; r 8000 FFFF FFFF; r 9 12")
        .check()
        .is("fail", &["mismatch"]);
}

#[test]
fn nothing_is_expected_of_cells_that_an_operation_left_half_done() {
    let reset = "r 9 FF; program 9 0; 2us; reset_n=0; 30us; reset_n=1; 1us; r 9 5A 5A";
    F016.bus(reset).check().is("pass", &["interrupted"]);
    F016.bus("r 9 0; erase 0; w 0 F0; r 9 0").check().is("pass", &["sequence"]);
}

#[test]
fn a_write_that_the_chip_may_have_missed_wipes_what_was_known() {
    let short = F016.bus("r 9 FF; pulse 20ns; program 9 0; pulse 200ns; 400us; r 9 FF FF");
    short.check().is("fail", &["tWP"]);
    // The chip may have been quicker than typical, and have taken the second program.
    let hasty = F016.bus("r 2 FF; program 1 0; 2us; program 2 0; 400us; r 2 0 0");
    hasty.check().is("pass", &["busy"]);
}

#[test]
fn a_host_that_only_waits_is_told_the_maximum() {
    let programs = F016.bus("program 1 0; 10us; program 2 0; 10us");
    programs.check().passes_clean().doubts("up to 300 us");
    programs.then("300us; r 1 0; r 2 FF").check().is("fail", &["mismatch"]).says("did not wait");
    F016.bus("erase 0; 2s; program 2 0").check().passes_clean().doubts("up to 8 s");
}

#[test]
fn one_wrong_read_that_may_have_met_the_end_leaves_the_verdict_uncertain() {
    let verified = F016.bus("program 1 12; 20us; r 1 16");
    verified.check().is("uncertain", &["mismatch"]);
    verified.then("r 2 0; r 1 12").check().passes_clean().has_no_doubt();
    F016.bus("program 1 12; poll 1 80 5us; r 1 44").check().passes_clean().doubts("no later read");
}

#[test]
fn the_secsi_sector_is_not_the_array() {
    let secsi = "r 0 1; command 88; r 0 2; program 1 0; 400us; command 90; w 0 0; r 0 1; r 1 3";
    PDL128.bus(secsi).check().passes_clean();
}
