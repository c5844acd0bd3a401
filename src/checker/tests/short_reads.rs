//! Reads that are too short, and what a verdict rests on when nothing says when the host samples.

use super::*;
use crate::checker::Sampling;

fn pulse(reads: &str) -> Judged {
    lv800(&format!("a=1 ce_n=0 oe_n=0; {reads}; oe_n=1 ce_n=1"))
}

#[test]
fn a_short_read_of_at_most_a_third_of_the_full_one_beside_it_is_uncertain() {
    for reads in ["30; a=2; 90", "90; a=2; 30"] {
        pulse(reads).verdict("uncertain").host("tACC", 30.0, "uncertain").counts("tACC", 2, 1);
    }
    for reads in ["30.001; a=2; 90", "90; a=2; 30.001"] {
        pulse(reads).verdict("fail").host("tACC", 30.001, "fail");
    }
}

#[test]
fn it_is_held_against_the_shorter_of_two_full_reads() {
    pulse("120; a=3; 40; a=7; 120").verdict("uncertain");
    pulse("119; a=3; 40; a=7; 900").verdict("fail");
    pulse("900; a=3; 40; a=7; 119").verdict("fail");
}

#[test]
fn short_reads_in_a_row_count_together() {
    pulse("120; a=3; 20; a=7; 20; a=F; 120").verdict("uncertain").counts("tACC", 4, 2);
    pulse("120; a=3; 20; a=7; 21; a=F; 120").verdict("fail").counts("tACC", 4, 2);
    pulse("20; a=3; 21; a=7; 120").verdict("fail");
}

#[test]
fn a_line_that_changes_both_into_a_read_and_out_of_it_shows_that_it_was_meant() {
    pulse("900; a=0101; 40; a=0102; 900").verdict("uncertain");
    pulse("900; a=2; 40; a=3; 900").verdict("fail").host("tACC", 40.0, "fail");
    pulse("900; a=3; 20; a=7; 20; a=5; 900").verdict("fail");
}

#[test]
fn a_short_read_after_a_change_within_a_page_is_an_error() {
    pdl128("a=10 ce_n=0 oe_n=0; 900; a=11; 20; oe_n=1 ce_n=1").host("tPACC", 20.0, "fail");
    pdl128("a=10 ce_n=0 oe_n=0; 900; a=21; 20; oe_n=1 ce_n=1").host("tACC", 20.0, "uncertain");
}

#[test]
fn a_full_read_in_another_pulse_excuses_nothing() {
    lv800("a=1 ce_n=0 oe_n=0; 900; oe_n=1; 50; a=2 oe_n=0; 20; oe_n=1 ce_n=1").verdict("fail");
}

#[test]
fn a_read_that_runs_into_a_write_leaves_the_verdict_sure_even_after_a_full_one() {
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 60; oe_n=1 we_n=0; 30; dq=F0; 60; we_n=1 ce_n=1")
        .verdict("pass")
        .host("tACC", 60.0, "warn");
}

#[test]
fn a_script_can_expect_a_short_last_read_while_ce_stays_low() {
    lv800("ce_n=0 oe_n=0; 90; a=2; 20; oe_n=1; expect finding tACC").verdict("pass");
}

#[test]
fn the_end_of_a_recording_does_not_make_the_read_under_way_a_brief_one() {
    let steps = "a=1 ce_n=0 oe_n=0; 60; a=2; 100";
    let recording =
        Conditions { is_whole_run: false, host_is_opaque: true, ..Conditions::default() };
    feed_under(&recording, LV800, steps).host("tACC", 60.0, "uncertain");
    feed(LV800, steps).host("tACC", 60.0, "fail");
}

#[test]
fn a_wider_skew_window_makes_two_port_writes_one_change() {
    let steps = "a=1 ce_n=0 oe_n=0 q=0; 900; a=0101; 62; a=0102; 900; oe_n=1 q=z";
    let wide = Conditions { skew: Some(ns(62.0)), ..Conditions::default() };
    feed_under(&wide, LV800, steps).finds("").cycles(2, 0);
}

#[test]
fn the_sample_window_is_the_margin_of_the_tightest_read() {
    let assumed = |window: f64| Sampling::Assumed { window: ns(window), overhang: ns(0.0) };
    assert_eq!(pulse("200; a=2; 100; a=3; 150").0.sampling, assumed(10.0));
    assert_eq!(pulse("20; a=2; 100").0.sampling, assumed(10.0));
    assert_eq!(lv800("a=1 ce_n=0; 200; oe_n=0; 40; oe_n=1").0.sampling, assumed(5.0));
    assert_eq!(lv800("read 0").0.sampling, Sampling::Known);

    let under =
        |conditions| feed_under(&conditions, LV800, "ce_n=0 oe_n=0; 100; oe_n=1").0.sampling;
    assert_eq!(under(Conditions { resolution: ns(4.0), ..Conditions::default() }), assumed(6.0));
    assert_eq!(
        under(Conditions { setup: Some(ns(0.0)), ..Conditions::default() }),
        Sampling::Known
    );
}

#[test]
fn once_the_host_names_its_samples_the_other_reads_are_only_counted() {
    let steps =
        "a=1 ce_n=0 oe_n=0 q=0; 60; a=2; 60; a=3; 95; samples are named; sample; 5; a=4; 60; a=5";
    let judged = feed(LV800, steps);
    judged.finds("").cycles(1, 0).host("tACC", 95.0, "pass");
    assert_eq!(judged.0.sampling, Sampling::Named { unjudged: 3 });
}

fn host_side(steps: &str) -> Judged {
    feed_under(&Conditions { sides: vec![Side::Host], ..Conditions::default() }, LV800, steps)
}

#[test]
fn a_pass_says_how_long_before_its_pulse_a_change_of_address_ended_a_read() {
    let line = |tail: &str| host_side(&format!("a=1 ce_n=0 oe_n=0; 108; {tail}")).0.proviso();
    let early = line("a=2; 9; oe_n=1").unwrap();
    assert!(early.contains("last 18 ns of each read (its address changes up to 9 ns"), "{early}");
    assert_eq!(line("a=2 oe_n=1").unwrap(), "if the host samples in the last 18 ns of each read");
}

#[test]
fn an_unknown_address_matters_only_in_a_read_that_may_be_used() {
    host_side("a=x ce_n=0 oe_n=0; 20; a=1; 100; oe_n=1").verdict("uncertain");
    host_side("a=x ce_n=0 oe_n=0; 100; a=1; 100; oe_n=1").finds("floating-pin");
    let named = "a=1 ce_n=0 oe_n=0; 100; samples are named; sample; oe_n=1";
    host_side(&format!("a=x ce_n=0 oe_n=0; 100; {named}")).finds("");
    host_side(&format!("a=x; 100; {WRITE}; {named}")).finds("floating-pin");
}

#[test]
fn a_pass_says_when_it_rests_on_a_read_before_a_write_being_unused() {
    let recording =
        Conditions { is_whole_run: false, host_is_opaque: true, ..Conditions::default() };
    let steps = "ce_n=0 oe_n=0; 20; oe_n=1; 40; dq=F0 we_n=0; 100; we_n=1 ce_n=1; 100";
    let line = drive_under(&recording, LV800, steps).0.proviso().unwrap();
    assert_eq!(line, "if the host uses no read that runs into a write");
}

#[test]
fn an_address_within_one_sample_period_of_the_pulse_s_end_is_not_said_to_end_the_read() {
    let sampled = Conditions { resolution: ns(4.0), ..Conditions::default() };
    let sampling = |early: f64| {
        let steps = format!("a=1 ce_n=0 oe_n=0; 100; a=2; {early}; oe_n=1");
        feed_under(&sampled, LV800, &steps).0.sampling
    };
    assert_eq!(sampling(4.0), Sampling::Assumed { window: ns(6.0), overhang: ns(0.0) });
    assert_eq!(sampling(4.001), Sampling::Assumed { window: ns(6.0), overhang: ns(4.001) });
}

#[test]
fn a_read_that_was_sampled_lasts_no_longer_than_its_address() {
    let after = |short: f64| {
        host_side(&format!("1000; a=1 ce_n=0 oe_n=0; 90; sample; a=2; {short}; oe_n=1 ce_n=1"))
    };
    after(30.0).verdict("uncertain");
    after(30.001).verdict("fail");
}

#[test]
fn a_brief_read_s_trc_is_uncertain_too_if_its_address_outlasts_the_pulse() {
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 25; oe_n=1 ce_n=1; 5; a=3").host("tRC", 30.0, "uncertain");
}

#[test]
fn a_full_read_that_ends_with_the_run_makes_the_one_before_it_brief() {
    host_side("a=1 ce_n=0 oe_n=0; 30; a=2; 90").host("tACC", 30.0, "uncertain");
}

#[test]
fn a_read_that_the_run_cuts_short_can_still_show_that_the_one_before_was_meant() {
    let back = |last: f64| host_side(&format!("a=1 ce_n=0 oe_n=0; 900; a=3; 20; a=1; {last}"));
    back(10.001).host("tACC", 20.0, "fail");
    back(10.0).host("tACC", 20.0, "uncertain");
}

#[test]
fn the_end_of_a_recording_does_not_narrow_the_sample_window() {
    let sampling = |is_whole_run: bool| {
        let conditions = Conditions { is_whole_run, ..Conditions::default() };
        feed_under(&conditions, LV800, "a=1 ce_n=0 oe_n=0; 120; a=2; 95").0.sampling
    };
    assert_eq!(sampling(false), Sampling::Assumed { window: ns(30.0), overhang: ns(0.0) });
    assert_eq!(sampling(true), Sampling::Assumed { window: ns(5.0), overhang: ns(0.0) });
}

#[test]
fn a_read_is_brief_if_it_may_be_so_within_the_resolution() {
    // 34 ns may be 32, and 94 ns may be 96.
    let sampled = Conditions { resolution: ns(2.0), sides: vec![Side::Host], ..Default::default() };
    let after = |short: f64| {
        feed_under(&sampled, LV800, &format!("a=1 ce_n=0 oe_n=0; 94; a=2; {short}; oe_n=1 ce_n=1"))
    };
    after(34.0).verdict("uncertain");
    after(34.001).verdict("fail");
}

#[test]
fn naming_the_samples_takes_back_only_the_host_s_findings_on_its_reads() {
    let late_data = "ce_n=0 oe_n=0 q=x; 95; q=0; 5; oe_n=1 ce_n=1 q=z; 100";
    let short_write = "dq=F0 ce_n=0; 50; we_n=0; 30; we_n=1 ce_n=1; 100";
    feed(LV800, &format!("{late_data}; {short_write}; samples are named")).finds("tCE tWP");
}

#[test]
fn naming_the_samples_takes_back_a_short_read_that_was_already_an_error() {
    let short = "a=1 ce_n=0 oe_n=0; 60; oe_n=1 ce_n=1; 100";
    host_side(short).finds("tACC tCE");
    host_side(&format!("{short}; samples are named")).finds("").unexercised("tACC");
}
