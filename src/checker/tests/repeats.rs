//! Which findings are listed beyond the first 20 of a code: those with a new cause, and no others.

use super::feed::bits;
use super::*;
use crate::checker::{Cause, Fault, Outcome, Timeout};
use crate::pins::{Address, Bits};

/// More steps than the list has room for.
fn many(step: impl Fn(u32) -> String) -> String {
    (0..25).map(step).collect::<Vec<_>>().join(";")
}

/// Data that a host stores to the flash as if it were RAM.
fn stores() -> String {
    many(|word| format!("write {word:X} {:X}", word + 1))
}

#[test]
fn stores_are_one_cause_even_if_one_has_the_data_of_an_unlock_cycle() {
    lv800(&format!("{}; write 7 AA; write 8007 55", stores()))
        .lists("sequence", 20)
        .occurrences(27);
}

#[test]
fn an_unlock_cycle_that_is_a_line_or_two_off_is_a_cause_for_each_address() {
    lv800(&format!("{}; write 557 AA; write 550 AA", stores()))
        .lists("sequence", 22)
        .says("AA@557")
        .says("AA@550");
}

#[test]
fn a_wrong_write_to_the_first_unlock_address_of_either_width_is_no_mere_store() {
    for address in ["555", "AAA"] {
        lv800(&format!("{}; write {address} AB", stores())).says(&format!("AB@{address}"));
    }
}

#[test]
fn each_command_that_the_part_lacks_is_a_cause_of_its_own() {
    let repeated = many(|_| "command 25".to_owned());
    lv800(&format!("{repeated}; command 26")).lists("sequence", 21).says("no command 26h");
}

#[test]
fn noise_with_ever_new_causes_is_counted_exactly_in_a_list_that_stops_growing() {
    let noise = |count: u32| {
        let attempt = |address| format!("write 555 AA; write {address:X} 12");
        lv800(&(0..count).map(attempt).collect::<Vec<_>>().join(";"))
    };
    let listed = noise(210).occurrences(210).0.findings.len();
    noise(220).occurrences(220).lists("sequence", listed);
}

#[test]
fn inhibited_writes_are_told_apart_by_what_inhibited_them_and_not_by_their_data() {
    let in_reset = format!("reset_n=0; {}", stores());
    lv800(&in_reset).lists("write-inhibited", 20);
    lv800(&format!("{in_reset}; reset_n=1 vcc=0; write 0 F0")).lists("write-inhibited", 21);
}

#[test]
fn one_floating_pin_hides_no_other() {
    let pulses = many(|_| "we_n=x; 100; we_n=1; 100".to_owned());
    lv800(&format!("ce_n=0; {pulses}; oe_n=z; 100")).lists("floating-pin", 21).says("OE# was");
}

#[test]
fn fetches_during_a_program_do_not_hide_one_during_an_erase() {
    let fetches = many(|word| format!("read {:X}", 0x200 + word));
    let erase = format!("{ERASE}; write 8000 30; read 8000; read 0");
    lv800(&format!("{PROGRAM}; read 100; {fetches}; wait ready; {erase}"))
        .lists("status-as-data", 21)
        .says("an erase was running");
}

#[test]
fn failed_programs_do_not_hide_an_erase_that_never_started() {
    let failures = (0..25).map(|address| Timeout::Dq5(Address(address)));
    report(failures.chain([Timeout::NeverStarted(Address(0))]).map(Fault::Timeout))
        .lists("timeout", 21)
        .says("never started");
}

#[test]
fn edges_in_the_wrong_order_are_another_cause_than_a_wait_that_is_short_or_0() {
    let hold = |measured: f64| Fault::Timing {
        parameter: Parameter::OehPolling,
        side: Side::Host,
        measured: ns(measured),
        limit: ns(10.0),
        outcome: Outcome::Error,
    };
    for (last, listed) in [(0.0, 20), (-0.001, 21)] {
        let short = (1..25).map(|tenths| f64::from(tenths) / 10.0);
        report(short.chain([last]).map(hold)).lists("tOEH.polling", listed);
    }
}

/// Many wrong values in the low byte, and then a read that found `last`.
fn mismatches(last: &str) -> Judged {
    let width = LV800.parse::<crate::Part>().unwrap().widest();
    let mismatch =
        |found| Fault::Data { address: None, expected: Bits::known(0), mask: 0xFF, found, width };
    report((1..25).map(Bits::known).chain([bits(last)]).map(mismatch))
}

#[test]
fn wrong_values_do_not_hide_a_line_that_is_x_or_z() {
    for (found, is_unknown, floats) in [("000x", true, false), ("000z", false, true)] {
        let cause = mismatches(found).lists("mismatch", 21).0.findings[20].cause;
        assert_eq!(cause, Some(Cause::Data { is_unknown, floats }));
    }
}

#[test]
fn x_or_z_on_lines_that_are_not_checked_is_no_new_cause() {
    mismatches("xz34").lists("mismatch", 20);
}
