//! The finer points of the read rules. The Am29LV800BB-90 needs tRC, tACC and tCE 90, and tOE 35.
//! The Am29PDL128G-70 needs 70, with tPACC 25.

use crate::pins::{Outcome, drive};

fn lv800(steps: &str) -> Outcome {
    drive("am29lv800bb-90", steps)
}

fn pdl128(steps: &str) -> Outcome {
    drive("am29pdl128g-70", steps)
}

#[test]
fn a_host_that_samples_early_reads_x_and_is_told() {
    let outcome = lv800("timing tACC=87ns; read 100");
    outcome.finds("tACC").verdict("fail").host("tACC", 87.0, "fail");
    assert_eq!(outcome.0["reads"][0]["data"], "xxxx");
    let message = outcome.0["findings"][0]["message"].as_str().unwrap();
    assert!(
        message.contains("(3 ns short)") && message.contains("-80 grade would pass"),
        "{message}"
    );
    assert_eq!(outcome.0["findings"][0]["line"], 2);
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
    lv800("a=1 ce_n=0 oe_n=0; 100; a=3; 6; a=7; 6; a=6; 90; oe_n=1")
        .verdict("fail")
        .host("tACC", 6.0, "fail");
}

#[test]
fn a_transition_near_a_strobe_s_edge_makes_no_read() {
    lv800("a=1 ce_n=0 oe_n=0; 6; a=2; 5; a=3; 90; oe_n=1").finds("").cycles(1, 0);
    lv800("ce_n=0 oe_n=0; 10; a=1; 90; a=2; 10; oe_n=1").finds("").cycles(1, 0);
    lv800("ce_n=0 oe_n=0; 10.001; a=1; 90; oe_n=1").cycles(2, 0).verdict("pass").finds("tCE tOE");
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 10.001; oe_n=1").cycles(2, 0).finds("tACC");
}

#[test]
fn a_strobe_that_is_all_skew_is_still_a_read() {
    lv800("ce_n=0 oe_n=0; 5; a=1; 5; oe_n=1 ce_n=1").verdict("fail").cycles(1, 0);
}

#[test]
fn a_short_first_or_last_read_beside_a_full_one_is_a_warning() {
    let first = lv800("a=1 ce_n=0 oe_n=0; 40; a=2; 90; oe_n=1 ce_n=1");
    first.verdict("pass").host("tACC", 40.0, "warn").host("tRC", 40.0, "warn");
    let last = lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 25; oe_n=1 ce_n=1; 5; a=3");
    last.verdict("pass").host("tACC", 25.0, "warn").host("tRC", 30.0, "warn");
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
    let severities = outcome.0["findings"].as_array().unwrap().iter().map(|one| &one["severity"]);
    assert!(severities.into_iter().all(|severity| severity == "error"));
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
    lv800("a=1 ce_n=0 oe_n=0; 90; a=2; 60; a=3; 10").host("tACC", 60.0, "warn");
}

#[test]
fn a_read_that_the_run_cuts_short_is_not_judged() {
    lv800("a=1 ce_n=0 oe_n=0; 89").finds("").cycles(0, 0).unexercised("tACC");
    lv800("a=1 ce_n=0 oe_n=0; 90").cycles(1, 0).host("tACC", 90.0, "pass");
}

#[test]
fn a_read_of_an_undefined_address_gives_x() {
    let outcome = lv800("a=x0 ce_n=0 oe_n=0; 200; sample expect xxxx; oe_n=1");
    outcome.finds("floating-pin");
    assert!(outcome.0["findings"][0]["message"].as_str().unwrap().starts_with("A4 was unknown"));
    let narrow = lv800("byte_n=0; 100; a=z ce_n=0 oe_n=0; 200; oe_n=1");
    assert!(
        narrow.0["findings"][0]["message"].as_str().unwrap().starts_with("A-1 (DQ15) was floating")
    );
}

#[test]
fn a_change_within_a_page_needs_only_tpacc() {
    let outcome = pdl128("a=10 ce_n=0 oe_n=0; 70; a=13; 25; a=11; 25; a=14; 70; oe_n=1");
    outcome.finds("").host("tPACC", 25.0, "pass").host("tRC", 120.0, "pass").device("tPACC", 25.0);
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
fn the_width_may_change_up_to_5_ns_after_ce_in_a_read() {
    lv800("ce_n=0; 6; byte_n=0; 20; oe_n=0; 100; oe_n=1").finds("tELFL").host("tELFL", 6.0, "fail");
    lv800("byte_n=0; 10; ce_n=0 oe_n=0; 100; byte_n=1; 90; oe_n=1")
        .finds("tELFH")
        .device("tFHQV", 90.0);
    lv800("ce_n=0 oe_n=0; 100; byte_n=0; 100; oe_n=1").finds("tELFL").device("tFLQZ", 30.0);
}

#[test]
fn the_width_may_change_between_cycles() {
    lv800("ce_n=0; 1000; byte_n=0; 20; oe_n=0; 100; oe_n=1").finds("");
    lv800("ce_n=0 oe_n=0; 100; oe_n=1; 50; byte_n=0; 100; oe_n=0; 100; oe_n=1")
        .finds("")
        .unexercised("tELFL");
    lv800("ce_n=0; 50; byte_n=0; 50; ce_n=1; 50; ce_n=0 oe_n=0; 100; oe_n=1").finds("");
}

const PROGRAM: &str = "write 555 AA; write 2AA 55; write 555 A0; write 100 0";

/// The Am29DL400BB-70 needs tASO 45, tAHT 0 and tOEPH 20.
fn polling(steps: &str) -> Outcome {
    drive("am29dl400bb-70", &format!("{PROGRAM}; {steps}"))
}

#[test]
fn the_toggle_polling_limits_are_warnings() {
    polling("ce_n=0 oe_n=0; 200; a=101; 6; a=103 oe_n=1").host("tAHT", -6.0, "warn");
    polling("ce_n=0 oe_n=0; 200; a=101; 5; a=103; 1; oe_n=1").host("tAHT", -6.0, "warn");
    let outcome =
        polling("a=0 ce_n=0; 50; a=100; 44; oe_n=0; 90; oe_n=1; 19; oe_n=0; 90; a=0; 2; oe_n=1");
    outcome
        .verdict("pass")
        .host("tASO", 44.0, "warn")
        .host("tOEPH", 19.0, "warn")
        .host("tAHT", -2.0, "warn");
    polling("a=0 ce_n=0; 50; oe_n=0; 3; a=100; 90; oe_n=1").host("tASO", -3.0, "warn");
}

#[test]
fn the_toggle_polling_limits_bind_status_reads_only() {
    // Address 20000 is in the other bank, which answers with array data.
    let outcome = polling("ce_n=0; 50; a=20000; 5; oe_n=0; 90; oe_n=1; 5; oe_n=0; 90; oe_n=1 a=0");
    outcome.finds("").unexercised("tASO").unexercised("tOEPH").unexercised("tAHT");
}

#[test]
fn toeph_and_taso_do_not_bind_polling_by_ce() {
    let outcome = polling("ce_n=0 oe_n=0; 90; oe_n=1 ce_n=1; 5; oe_n=0 ce_n=0; 90; ce_n=1");
    outcome.finds("").unexercised("tOEPH");
    polling("a=0; 50; oe_n=0; 50; a=100; 5; ce_n=0; 90; ce_n=1").finds("").unexercised("tASO");
}

#[test]
fn a_read_counts_for_the_access_time_that_ends_last() {
    let outcome = lv800("ce_n=0; 100; a=1; 70; oe_n=0; 100; oe_n=1; 50");
    outcome.device("tOE", 35.0).device("tDF", 30.0).device("tOH", 0.0);
    assert_eq!(crate::common::row(&outcome.0, "tACC", "device")["status"], "unexercised");
}

#[test]
fn status_that_turns_into_data_in_one_read_is_no_late_access() {
    lv800(&format!("{PROGRAM}; ce_n=0 oe_n=0; 20000; sample expect 0; oe_n=1"))
        .finds("")
        .device("tCE", 90.0);
}
