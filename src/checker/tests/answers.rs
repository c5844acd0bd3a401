//! What a captured chip's wrong answers count as, by the tables of `docs/answers.md`.

use super::*;
use crate::checker::{Basis, Failure, Fault, Ids, Readback, Witness, WrongAnswer};
use crate::pins::{Address, Bits, Width};

fn width() -> Width {
    LV800.parse::<crate::Part>().unwrap().widest()
}

fn read(address: u32) -> Readback {
    Readback { address: Address(address), width: width(), data: Bits::known(0x1A) }
}

fn wrong_data(address: u32, basis: Basis) -> WrongAnswer {
    let expected = Bits::known(0x12);
    WrongAnswer::Data { read: read(address), expected, basis, is_unchanged: false }
}

fn answered(wrong: WrongAnswer) -> Judged {
    report([Fault::Answer(wrong)])
}

#[test]
fn data_that_differs_from_the_last_read_fails_the_run() {
    answered(wrong_data(0x100, Basis::Read)).finds("mismatch").verdict("fail");
}

#[test]
fn a_0_in_a_cell_that_may_not_have_been_erased_is_only_a_warning() {
    answered(WrongAnswer::StillZero { read: read(0x100), programmed: 0x1B })
        .finds("zero-to-one")
        .verdict("pass");
}

#[test]
fn old_data_that_protection_explains_is_only_a_warning() {
    answered(WrongAnswer::LeftAlone { read: read(0x100), by_erase: true })
        .finds("protected")
        .verdict("pass");
}

#[test]
fn a_wrong_read_back_that_may_have_been_status_leaves_the_run_uncertain() {
    answered(WrongAnswer::Unconfirmed { read: read(0x100), programmed: 0x12 })
        .finds("mismatch")
        .verdict("uncertain");
}

#[test]
fn the_ids_of_another_part_are_only_a_warning() {
    let device = [Some(Bits::known(0x22DA)), None, None];
    let ids = Ids { width: width(), manufacturer: Some(Bits::known(1)), device };
    answered(WrongAnswer::Identity(ids)).finds("identity").verdict("pass");
}

#[test]
fn a_chip_that_sets_dq5_or_is_slow_to_start_or_suspend_an_erase_times_out() {
    for wrong in [
        WrongAnswer::Dq5(Failure::Erase),
        WrongAnswer::LongWindow(ns(101_000.0)),
        WrongAnswer::SlowSuspend(ns(21_000.0)),
    ] {
        answered(wrong).finds("timeout").verdict("fail");
    }
}

#[test]
fn answers_are_not_judged_if_only_the_host_is() {
    for (side, codes) in [(Side::Host, ""), (Side::Device, "mismatch")] {
        let conditions = Conditions { sides: vec![side], ..Conditions::default() };
        report_under(&conditions, [Fault::Answer(wrong_data(0x100, Basis::Read))]).finds(codes);
    }
}

#[test]
fn many_unsteady_reads_hide_no_other_wrong_answer() {
    for rare in [wrong_data(0x100, Basis::Program(Witness::Long)), WrongAnswer::EarlyDq7(read(0))] {
        let unsteady = (0..25).map(|address| wrong_data(address, Basis::Read));
        report(unsteady.chain([rare]).map(Fault::Answer)).lists("mismatch", 21).occurrences(26);
    }
}
