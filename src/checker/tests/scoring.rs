//! How measures become statuses and findings. The Am29LV800BB-90 needs tWP 35 and tACC 90.

use super::*;
use crate::checker::{Note, Scoreboard};
use crate::report::Status;

/// Writes with pulses of these lengths, and nothing else near a limit.
fn pulses(lengths: &[f64]) -> String {
    let pulse = |length| format!("we_n=0; {length}; we_n=1; 100");
    format!("dq=F0 ce_n=0; 100; {}", lengths.iter().map(pulse).collect::<Vec<_>>().join("; "))
}

fn sampled_every(period: f64) -> Conditions {
    Conditions { resolution: ns(period), ..Conditions::default() }
}

#[test]
fn the_worst_measure_is_the_one_with_the_least_slack() {
    feed(LV800, &pulses(&[50.0, 40.0, 45.0])).host("tWP", 40.0, "pass").counts("tWP", 3, 0);
    feed(LV800, &pulses(&[30.0, 20.0, 25.0, 40.0])).host("tWP", 20.0, "fail").counts("tWP", 4, 3);
}

#[test]
fn an_error_outranks_a_worse_measure_that_is_excused() {
    let excused = "a=1 ce_n=0 oe_n=0; 20; a=2; 90; oe_n=1 ce_n=1; 100";
    let error = "a=3 ce_n=0 oe_n=0; 80; oe_n=1 ce_n=1; 100";
    lv800(&format!("{excused}; {error}; {excused}")).host("tACC", 80.0, "fail");
}

#[test]
fn a_measure_within_one_sample_period_of_its_limit_is_uncertain() {
    let sampled = |length: f64| feed_under(&sampled_every(2.0), LV800, &pulses(&[length]));
    sampled(37.0).host("tWP", 37.0, "pass").verdict("pass");
    sampled(36.999).host("tWP", 36.999, "uncertain").verdict("uncertain").counts("tWP", 1, 0);
    sampled(33.0).host("tWP", 33.0, "uncertain");
    sampled(32.999).host("tWP", 32.999, "fail").verdict("fail");
}

#[test]
fn a_read_that_may_be_long_enough_counts_as_a_full_one() {
    let read = |length: f64| {
        let steps = format!("a=1 ce_n=0 oe_n=0; 25; a=2; {length}; oe_n=1 ce_n=1");
        feed_under(&sampled_every(2.0), LV800, &steps).row(Side::Host, "tACC").status
    };
    assert_eq!([read(88.0), read(87.999)], [Status::Uncertain, Status::Fail]);
}

#[test]
fn a_sample_period_over_10_ns_widens_the_skew_window() {
    let steps = "a=1 ce_n=0 oe_n=0; 200; a=3; 20; a=2; 200; oe_n=1";
    feed_under(&sampled_every(20.0), LV800, steps).cycles(2, 0);
    // The data's transition began 50 ns before the end, so it is late and has not left early.
    let steps = "dq=F7 ce_n=0 we_n=0; 60; dq=F4; 40; dq=F0; 10; we_n=1";
    feed_under(&sampled_every(40.0), LV800, steps).host("tDS", 10.0, "uncertain");
}

#[test]
fn only_the_sides_that_are_asked_for_have_rows_and_findings() {
    let both_wrong = "dq=0 ce_n=0 oe_n=0 q=x; 95; q=0; 5";
    for (side, codes) in [(Side::Host, "contention"), (Side::Device, "tCE")] {
        let conditions = Conditions { sides: vec![side], ..Conditions::default() };
        let outcome = feed_under(&conditions, LV800, both_wrong);
        assert!(outcome.finds(codes).0.timing.iter().all(|row| row.side == side));
    }
}

#[test]
fn a_source_that_cannot_show_tdf_cannot_show_contention() {
    let unobservable = vec![(Parameter::Df, Side::Host)];
    let conditions = Conditions { unobservable, ..Conditions::default() };
    let outcome = feed_under(&conditions, LV800, "dq=0 ce_n=0 oe_n=0 q=0; 100; oe_n=1 q=z");
    assert_eq!(outcome.finds("").row(Side::Host, "tDF").status, Status::Unobservable);
}

#[test]
fn toh_binds_only_a_host_whose_hold_time_is_known() {
    for host_holds in [false, true] {
        let outcome = feed_under(&Conditions { host_holds, ..Conditions::default() }, LV800, "0");
        assert_eq!(outcome.0.row(Parameter::Oh, Side::Host).is_some(), host_holds);
    }
}

#[test]
fn a_row_can_turn_unobservable_only_until_it_is_measured() {
    let conditions = Conditions { sides: vec![Side::Device], ..Conditions::default() };
    let mut scoreboard = Scoreboard::new(LV800.parse().unwrap(), &conditions);
    scoreboard.device(Parameter::Df, ns(0.0), ns(30.0));
    for (parameter, side, asked, becomes) in [
        (Parameter::Busy, Side::Device, false, false),
        (Parameter::Busy, Side::Device, true, true),
        (Parameter::Df, Side::Device, false, true),
        (Parameter::Wp, Side::Host, true, false),
        (Parameter::Pacc, Side::Device, true, false),
    ] {
        scoreboard.set_observable(parameter, side, asked);
        assert_eq!(scoreboard.row(parameter, side).observable, becomes, "{parameter}");
    }
}

#[test]
fn pictures_show_the_first_of_equally_bad_measures() {
    let mut scoreboard = Scoreboard::new(LV800.parse().unwrap(), &Conditions::default());
    for start in [100.0, 200.0] {
        scoreboard.host(Parameter::Wp, ns(start), ns(start + 30.0));
    }
    let worst =
        |note: &Note| if let Note::Worst(measure) = note { Some(measure.from) } else { None };
    assert_eq!(scoreboard.notes.iter().filter_map(worst).collect::<Vec<_>>(), [ns(100.0)]);
}

#[test]
fn nothing_is_measured_across_a_gap_and_the_score_goes_on() {
    let steps = format!("{}; we_n=0; 10; gap; 10; we_n=1; 100", pulses(&[34.0]));
    feed(LV800, &steps).counts("tWP", 1, 1).cycles(0, 2);
}

#[test]
fn repeats_are_folded_and_the_counts_stay_exact() {
    let writes: String = (0..50).map(|address| format!("write {address:X} F0;")).collect();
    let outcome = lv800(&format!("timing tWP=30ns; {writes}"));
    let counts: Vec<u64> = outcome.0.findings.iter().map(|finding| finding.count).collect();
    assert_eq!(counts, [vec![1; 19], vec![31]].concat());
    outcome.counts("tWP", 50, 50);

    let folded = lv800("timing tWP=30ns; program 0 1 2 3");
    assert_eq!(folded.occurrences(12).0.findings.len(), 1);
}

#[test]
fn an_expected_finding_no_longer_counts_but_a_later_one_does() {
    let broken = "timing tWP=30ns; write 0 F0; expect finding tWP";
    let outcome = lv800(broken);
    assert_eq!(outcome.finds("tWP").verdict("pass").0.findings[0].severity, Severity::Expected);
    lv800(&format!("{broken}; write 0 F0")).verdict("fail");
    lv800("expect finding write-inhibited").finds("mismatch").says("`write-inhibited`");
}

#[test]
fn a_code_prints_and_serializes_as_its_name() {
    for (code, name) in [
        (Code::from(Parameter::OehPolling), "tOEH.polling"),
        (Code::ZeroToOne, "zero-to-one"),
        (Code::Truncated, "truncated"),
    ] {
        assert_eq!(code.to_string(), name);
        assert_eq!(serde_json::to_value(code).unwrap(), name);
    }
}

#[test]
fn a_finding_counts_unless_it_is_expected_or_allowed() {
    let counts = |steps: &str| lv800(steps).0.findings[0].severity.counts();
    assert!(counts("timing tWP=30ns; write 0 F0") && counts("write 0 12"));
    assert!(
        !counts("write 0 12; expect finding sequence") && !counts("allow sequence; write 0 12")
    );
}
