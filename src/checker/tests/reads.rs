//! The finer points of the read rules. The Am29LV800BB-90 needs tRC, tACC and tCE 90, and tOE 35.
//! The Am29PDL128G-70 needs 70, with tPACC 25.

use super::*;

#[test]
fn a_host_that_samples_early_reads_x_and_is_told() {
    let outcome = lv800("timing tACC=87ns; read 100");
    outcome.finds("tACC").verdict("fail").host("tACC", 87.0, "fail");
    assert_eq!(outcome.0.reads[0].data, "xxxx");
    outcome.says("(3 ns short)").says("-80 grade would pass");
    assert_eq!(outcome.0.findings[0].line, Some(2));
}

#[test]
fn a_probe_may_look_early() {
    lv800("a=1 ce_n=0 oe_n=0; 50; sample expect xxxx; 40; sample expect FFFF; oe_n=1").finds("");
}

#[test]
fn each_address_in_a_strobe_is_a_read() {
    let outcome = lv800("a=1 ce_n=0 oe_n=0; 100; a=2; 95; a=3; 120; oe_n=1");
    outcome
        .finds("")
        .cycles(3, 0)
        .host("tACC", 95.0, "pass")
        .host("tRC", 95.0, "pass")
        .counts("tRC", 2, 0);
}

#[test]
fn address_changes_within_10_ns_are_one_transition() {
    let outcome = lv800("a=1 ce_n=0 oe_n=0; 100; a=3; 10; a=2; 90; oe_n=1");
    outcome.finds("").cycles(2, 0).host("tACC", 90.0, "pass").host("tRC", 100.0, "pass");
}

#[test]
fn skew_windows_do_not_chain() {
    lv800("a=1 ce_n=0 oe_n=0; 100; a=3; 6; a=7; 6; a=5; 90; oe_n=1")
        .verdict("fail")
        .host("tACC", 6.0, "fail");
    lv800("a=1 ce_n=0 oe_n=0; 100; a=3; 10; a=7; 5; a=5; 90; oe_n=1").host("tACC", 5.0, "fail");
}

#[test]
fn a_transition_near_a_strobe_s_edge_makes_no_read() {
    lv800("a=1 ce_n=0 oe_n=0; 6; a=2; 5; a=3; 90; oe_n=1").finds("").cycles(1, 0);
    lv800("ce_n=0 oe_n=0; 10; a=1; 90; a=2; 10; oe_n=1").finds("").cycles(1, 0);
    lv800("ce_n=0 oe_n=0; 10.001; a=1; 90; oe_n=1")
        .cycles(2, 0)
        .verdict("uncertain")
        .finds("tCE tOE");
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 10.001; oe_n=1").cycles(2, 0).finds("tACC");
}

#[test]
fn a_strobe_that_is_all_skew_is_still_a_read() {
    lv800("ce_n=0 oe_n=0; 5; a=1; 5; oe_n=1 ce_n=1").verdict("fail").cycles(1, 0);
}

#[test]
fn a_short_read_in_the_middle_is_an_error() {
    let outcome = lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 80; a=3; 90; a=4; 20; oe_n=1 ce_n=1");
    outcome
        .verdict("fail")
        .host("tACC", 80.0, "fail")
        .host("tRC", 80.0, "fail")
        .counts("tACC", 4, 2);
}

#[test]
fn short_reads_with_no_full_one_are_all_errors() {
    let outcome = lv800("a=1 ce_n=0 oe_n=0; 60; a=2; 70; oe_n=1 ce_n=1");
    outcome.host("tACC", 60.0, "fail").counts("tACC", 2, 2);
    assert!(outcome.0.findings.iter().all(|finding| finding.severity == Severity::Error));
}

#[test]
fn a_short_read_that_runs_into_a_write_is_a_warning() {
    let write = "dq=F0; 60; we_n=1 ce_n=1";
    for between in ["oe_n=1 we_n=0; 30", "oe_n=1; 500; we_n=0", "oe_n=1 a=2; 10; we_n=0; 30"] {
        lv800(&format!("a=1 ce_n=0 oe_n=0; 20; {between}; {write}")).host("tACC", 20.0, "warn");
    }
}

#[test]
fn a_short_read_is_an_error_if_the_write_is_another_cycle() {
    let write = "we_n=0 dq=F0; 60; we_n=1 ce_n=1";
    for between in [
        "oe_n=1 ce_n=1; 30; ce_n=0",
        "oe_n=1; 100; a=2; 100",
        "oe_n=1; 501",
        "oe_n=1; 50; oe_n=0; 90; oe_n=1; 50",
    ] {
        lv800(&format!("a=1 ce_n=0 oe_n=0; 20; {between}; {write}")).host("tACC", 20.0, "fail");
    }
}

#[test]
fn a_short_read_at_the_end_of_a_run_is_not_forgotten() {
    lv800("a=1 ce_n=0 oe_n=0; 60; oe_n=1; 100").host("tACC", 60.0, "fail");
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 60; a=3; 20").host("tACC", 60.0, "fail");
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 60; a=3; 10").host("tACC", 60.0, "fail");
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 30; a=3; 10").host("tACC", 30.0, "uncertain");
}

#[test]
fn a_read_that_the_run_cuts_short_is_not_judged() {
    lv800("a=1 ce_n=0 oe_n=0; 89").finds("").cycles(0, 0).unexercised("tACC");
    lv800("a=1 ce_n=0 oe_n=0; 90").cycles(1, 0).host("tACC", 90.0, "pass");
}

#[test]
fn a_change_within_a_page_needs_only_tpacc() {
    let outcome = pdl128("a=10 ce_n=0 oe_n=0; 70; a=13; 25; a=11; 25; a=14; 70; oe_n=1");
    outcome
        .finds("")
        .host("tPACC", 25.0, "pass")
        .host("tRC", 120.0, "pass")
        .device("tPACC", 25.0, "pass");
    pdl128("a=10 ce_n=0 oe_n=0; 70; a=14; 25; a=18; 70; oe_n=1").host("tACC", 25.0, "fail");
}

#[test]
fn a_page_in_word_mode_has_eight_words() {
    pdl128("word_n=0; 100; a=20 ce_n=0 oe_n=0; 70; a=27; 25; a=21; 25; a=28; 70; oe_n=1").finds("");
}

#[test]
fn a_page_is_closed_when_ce_rises() {
    let outcome = pdl128("a=10 ce_n=0 oe_n=0; 70; ce_n=1; 20; a=11 ce_n=0; 25; ce_n=1");
    outcome.host("tCE", 25.0, "fail").host("tACC", 25.0, "fail").unexercised("tPACC");
}

#[test]
fn a_part_without_page_mode_needs_tacc_for_a_m1_too() {
    lv800("byte_n=0; 100; a=10 ce_n=0 oe_n=0; 90; a=11; 50; a=12; 90; oe_n=1")
        .host("tACC", 50.0, "fail");
}

#[test]
fn the_host_samples_its_set_up_time_before_the_read_ends() {
    let conditions = Conditions { setup: Some(ns(8.0)), ..Conditions::default() };
    let read =
        |rest: &str| feed_under(&conditions, LV800, &format!("a=1 ce_n=0 oe_n=0 q=0; {rest}"));
    read("98; oe_n=1 q=z").finds("").host("tACC", 90.0, "pass");
    read("97; oe_n=1 q=z").host("tACC", 89.0, "fail");
    read("98").cycles(1, 0);
    read("97").finds("").cycles(0, 0);
}

#[test]
fn a_host_that_declares_its_samples_is_judged_by_those_alone() {
    let start = "samples are declared; a=1 ce_n=0 oe_n=0 q=0; 40; a=2; 95";
    feed(LV800, &format!("{start}; sample; 50; a=3; 200")).cycles(1, 0).host("tACC", 95.0, "pass");
}

#[test]
fn a_read_that_was_sampled_is_not_judged_again() {
    for end in ["oe_n=1 q=z", "0"] {
        feed(LV800, &format!("ce_n=0 oe_n=0 q=0; 90; sample; 50; {end}")).cycles(1, 0);
    }
}

#[test]
fn trc_ends_with_the_first_change_of_the_transition() {
    lv800("100; a=1 ce_n=0 oe_n=0; 100; oe_n=1; 20; a=3; 5; a=2").host("tRC", 120.0, "pass");
    for gap in ["5", "10", "3; wp_n=0; 3"] {
        pdl128(&format!("100; a=10 ce_n=0 oe_n=0; 100; a=11; {gap}; a=21; 100"))
            .host("tRC", 100.0, "pass");
    }
}

#[test]
fn a_short_read_s_waiver_covers_its_trc_and_no_other_s() {
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 25; oe_n=1; 5; a=3").host("tRC", 30.0, "uncertain");
    lv800("a=1 ce_n=0 oe_n=0; 25; oe_n=1 ce_n=1; 5; a=3").host("tRC", 30.0, "fail");
}

#[test]
fn a_write_is_at_the_same_address_only_if_that_stays_until_it_starts() {
    let run =
        |between: &str| lv800(&format!("a=1 ce_n=0 oe_n=0; 20; {between}; dq=F0; 60; we_n=1"));
    run("oe_n=1; 100; we_n=0; 50; a=2").host("tACC", 20.0, "warn");
    run("oe_n=1; 100; we_n=0 a=2").host("tACC", 20.0, "fail");
    run("oe_n=1 a=2; 100; we_n=0").host("tACC", 20.0, "fail");
}

#[test]
fn a_change_within_a_page_makes_a_write_s_address_another_one() {
    let run = |between: &str| {
        pdl128(&format!("a=10 ce_n=0 oe_n=0; 20; oe_n=1; {between}; dq=F0; 60; we_n=1"))
    };
    run("100; we_n=0; 50; a=11").host("tACC", 20.0, "warn");
    run("100; we_n=0; 50; a=11; 5; wp_n=0").host("tACC", 20.0, "warn");
    run("50; a=11; 50; we_n=0; 50; a=20").host("tACC", 20.0, "fail");
}

#[test]
fn a_write_can_be_at_the_address_that_the_run_began_with() {
    feed(LV800, "100; ce_n=0 oe_n=0; 20; oe_n=1; 100; we_n=0; 50; a=2 dq=F0; 60; we_n=1")
        .host("tCE", 20.0, "warn");
}

#[test]
fn vid_on_a9_is_an_address_change_that_no_page_speeds_up() {
    pdl128("a=1 ce_n=0 oe_n=0; 70; a9=vid; 69; a9=0; 70; oe_n=1").host("tACC", 69.0, "fail");
    pdl128("a9=vid a=1 ce_n=0 oe_n=0; 70; acc=0; 20; oe_n=1").cycles(1, 0);
}

#[test]
fn an_undefined_address_is_in_no_page() {
    for (from, to) in [("0", "x"), ("z", "1"), ("x", "z")] {
        let steps = format!("word_n=0 a_m1={from}; 100; ce_n=0 oe_n=0; 70; a_m1={to}; 70; oe_n=1");
        feed(PDL128, &steps).unexercised("tPACC");
    }
}

#[test]
fn a_pin_that_reads_ignore_does_not_split_a_transition() {
    pdl128("a=1 ce_n=0 oe_n=0; 100; a=11; 3; wp_n=0; 3; a=10; 70; oe_n=1").finds("").cycles(2, 0);
}

#[test]
fn a_change_before_we_rises_does_not_split_a_transition_in_the_read() {
    feed(LV800, "ce_n=0 oe_n=0 we_n=0; 100; a=1 we_n=1; 8; a=2; 4; a=3; 90; oe_n=1")
        .cycles(1, 0)
        .host("tACC", 90.0, "pass");
}

#[test]
fn an_address_that_is_sampled_within_a_transition_lasts_until_its_own_change() {
    feed(LV800, "ce_n=0 oe_n=0; 100; a=1; 2; sample; 3; a=2").host("tRC", 5.0, "fail");
}

#[test]
fn a_strobe_without_power_is_no_read() {
    lv800("vcc=0; 100; ce_n=0 oe_n=0; 20; oe_n=1 ce_n=1").finds("read-inhibited").cycles(0, 0);
}
