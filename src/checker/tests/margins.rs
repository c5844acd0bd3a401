//! A board's `margin`, the least slack that passes. The Am29LV800BB-90 needs tWP 35 and tACC 90.

use super::*;
use crate::checker::{Measure, Scoreboard};

fn with_margin(steps: &str) -> Judged {
    feed(LV800, &format!("margin is 2; {steps}"))
}

fn write(pulse: f64) -> String {
    format!("dq=F0 ce_n=0; 100; we_n=0; {pulse}; we_n=1; 100")
}

#[test]
fn a_limit_that_is_met_by_less_than_the_margin_fails() {
    with_margin(&write(37.0)).finds("").host("tWP", 37.0, "pass");
    with_margin(&write(36.999)).finds("tWP").host("tWP", 36.999, "fail").verdict("fail");
}

#[test]
fn every_slack_within_the_margin_is_counted_and_not_only_the_worst() {
    with_margin(&format!("{}; {}", write(35.0), write(36.0))).counts("tWP", 2, 2);
}

#[test]
fn the_order_of_the_two_strobes_takes_no_margin() {
    with_margin("dq=F0 ce_n=0 we_n=0; 100; we_n=1 ce_n=1").finds("").host("tCS", 0.0, "pass");
    with_margin("dq=F0 ce_n=0 we_n=0; 100; ce_n=1; 1; we_n=1").finds("").host("tWH", 1.0, "pass");
}

#[test]
fn what_the_part_owes_takes_no_margin() {
    with_margin("ce_n=0 oe_n=0 q=x; 90; q=0; 10; oe_n=1 q=z").finds("").device("tCE", 90.0, "pass");
}

#[test]
fn a_limit_that_is_only_a_warning_when_broken_is_no_more_when_it_is_thin() {
    // The Am29DL400BB-70 needs tASO 45.
    let poll = "margin is 2; a=1 ce_n=0; 46; oe_n=0 answer=Status q=0; 100; oe_n=1 q=z";
    feed("am29dl400bb-70", poll).verdict("pass").host("tASO", 46.0, "warn");
}

/// The score of a host that needs its data for `hold`, and has it for 1 ns more.
fn held(hold: f64) -> Scoreboard {
    let mut scoreboard = Scoreboard::new(LV800.parse().unwrap(), &Conditions::default());
    scoreboard.margin = ns(2.0);
    let (parameter, side, limit) = (Parameter::Oh, Side::Host, ns(hold));
    scoreboard.record(Measure { parameter, side, from: ns(0.0), to: ns(hold + 1.0), limit }, None);
    scoreboard
}

#[test]
fn toh_takes_a_margin_only_if_the_host_has_a_hold_time() {
    assert_eq!([0.0, 3.0].map(|hold| held(hold).row(Parameter::Oh, Side::Host).errors), [0, 1]);
}

#[test]
fn toh_binds_a_host_for_which_it_was_measured() {
    assert!(held(3.0).bindings().any(|(one, side, _)| (one, side) == (Parameter::Oh, Side::Host)));
}
