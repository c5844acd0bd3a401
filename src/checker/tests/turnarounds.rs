//! What the host owes between cycles. The Am29LV800BB-90 needs tDF 30 and tOEH.polling 10, and
//! allows tELFL and tELFH 5.

use super::*;

#[test]
fn oe_that_rises_late_starts_the_write_late() {
    let outcome = lv800("ce_n=0 oe_n=0; 100; we_n=0; 4; oe_n=1; 30; dq=F0; 50; we_n=1");
    outcome.finds("tGHWL tOES").host("tGHWL", -4.0, "fail").host("tWP", 80.0, "pass");
}

#[test]
fn oe_that_falls_early_loses_the_write() {
    let last_cycle = "a=555 dq=90 ce_n=0 we_n=0; 60; oe_n=0 dq=z; 2; we_n=1; 100; oe_n=1 ce_n=1";
    let outcome =
        lv800(&format!("write 555 AA; write 2AA 55; {last_cycle}; 50; read 1 expect FFFF"));
    outcome.finds("tOEH write-inhibited").host("tOEH", -2.0, "fail");
}

#[test]
fn another_device_s_oe_pulse_owes_no_recovery() {
    lv800("oe_n=0; 100; oe_n=1 dq=F0 ce_n=0 we_n=0; 50; we_n=1")
        .finds("")
        .unexercised("tGHWL")
        .unexercised("tDF");
}

#[test]
fn only_a_status_read_needs_10_ns_after_a_write() {
    let read_soon = "ce_n=0 we_n=0; 90; we_n=1 dq=z; 5; oe_n=0; 100; oe_n=1";
    lv800(&format!("dq=F0 {read_soon}")).finds("").host("tOEH", 5.0, "pass");
    let program = format!("write 555 AA; write 2AA 55; write 555 A0; a=9 dq=0 {read_soon}");
    lv800(&program).finds("tOEH.polling").host("tOEH.polling", 5.0, "fail");
}

#[test]
fn driving_after_a_read_is_tdf_and_during_it_is_contention() {
    lv800("ce_n=0 oe_n=0; 100; oe_n=1 dq=0").finds("tDF").host("tDF", 0.0, "fail");
    lv800("ce_n=0 oe_n=0; 100; dq=0; 0.001; oe_n=1; 5; dq=1")
        .finds("contention")
        .unexercised("tDF");
    lv800("dq=0; 50; dq=z ce_n=0 oe_n=0; 100; oe_n=1").finds("");
    lv800("ce_n=0 oe_n=0; 100; reset_n=0; 1; dq=0").finds("").unexercised("tDF");
}

#[test]
fn the_width_may_change_up_to_5_ns_after_ce_in_a_read() {
    lv800("ce_n=0; 6; byte_n=0; 20; oe_n=0; 100; oe_n=1").finds("tELFL").host("tELFL", 6.0, "fail");
    lv800("byte_n=0; 10; ce_n=0 oe_n=0; 100; byte_n=1; 90; oe_n=1")
        .finds("tELFH")
        .device("tFHQV", 90.0, "pass");
    lv800("ce_n=0 oe_n=0; 100; byte_n=0; 100; oe_n=1").finds("tELFL").device("tFLQZ", 30.0, "pass");
}

#[test]
fn the_width_may_change_between_cycles() {
    lv800("ce_n=0; 1000; byte_n=0; 20; oe_n=0; 100; oe_n=1").finds("");
    lv800("ce_n=0 oe_n=0; 100; oe_n=1; 50; byte_n=0; 100; oe_n=0; 100; oe_n=1")
        .finds("")
        .unexercised("tELFL");
    lv800("ce_n=0; 50; byte_n=0; 50; ce_n=1; 50; ce_n=0 oe_n=0; 100; oe_n=1").finds("");
}

/// The Am29DL400BB-70 needs tASO 45, tAHT 0 and tOEPH 20.
fn polling(steps: &str) -> Judged {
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
fn an_oe_pulse_owes_its_recovery_to_the_next_write_alone() {
    lv800(&format!("{READ}; {WRITE}; {WRITE}")).host("tGHWL", 100.0, "pass").counts("tGHWL", 1, 0);
    let late = "ce_n=0 oe_n=0; 100; we_n=0; 4; oe_n=1; 30; dq=F0; 50; we_n=1 ce_n=1; 100";
    lv800(&format!("{late}; {WRITE}")).counts("tGHWL", 1, 1);
}

#[test]
fn the_upper_lanes_are_free_for_the_host_in_the_narrow_mode() {
    let read = "byte_n=0; 100; dq=z0zz ce_n=0 oe_n=0 q=zz00; 100; oe_n=1 q=z; 29; dq=0";
    feed(LV800, read).finds("tDF").host("tDF", 29.0, "fail");
}

#[test]
fn a_width_change_binds_a_read_whose_oe_falls_within_tce() {
    let read = |oe: f64| lv800(&format!("100; ce_n=0; 6; byte_n=0; {}; oe_n=0; 100", oe - 6.0));
    read(90.0).host("tELFL", 6.0, "fail");
    read(90.001).unexercised("tELFL");
}

#[test]
fn a_width_change_as_a_later_read_starts_is_between_cycles() {
    lv800("ce_n=0 oe_n=0; 40; oe_n=1; 10; byte_n=0 oe_n=0; 100; oe_n=1").unexercised("tELFL");
}

#[test]
fn an_address_that_comes_after_the_skew_window_is_no_set_up_for_polling() {
    let poll = |late: f64| polling(&format!("a=0 ce_n=0; 50; oe_n=0; {late}; a=100; 100; oe_n=1"));
    poll(10.0).host("tASO", -10.0, "warn");
    poll(10.001).host("tASO", 50.0, "pass");
}

#[test]
fn only_an_address_that_leaves_within_a_skew_window_of_the_end_breaks_taht() {
    let poll = |before: f64, after: f64| {
        polling(&format!("ce_n=0 oe_n=0; {before}; a=101; {after}; oe_n=1; 7; a=0"))
    };
    poll(200.0, 10.0).host("tAHT", -10.0, "warn");
    poll(200.0, 10.001).host("tAHT", 7.0, "pass");
    poll(10.001, 5.0).host("tAHT", -5.0, "warn");
    poll(10.0, 5.0).host("tAHT", 7.0, "pass");
}

#[test]
fn an_address_change_at_the_end_of_a_status_read_hides_no_earlier_one() {
    let poll =
        |last: f64| polling(&format!("ce_n=0 oe_n=0; 200; a=101; 4; a=103; {last}; oe_n=1 a=0"));
    poll(10.0).host("tAHT", -14.0, "warn");
    poll(10.001).host("tAHT", 0.0, "pass");
}

#[test]
fn a_write_that_oe_inhibits_from_its_start_owes_no_toeh() {
    lv800("oe_n=0 we_n=0; 50; ce_n=0; 100; ce_n=1").finds("write-inhibited").unexercised("tOEH");
}

#[test]
fn a_read_that_is_under_way_as_recording_resumes_binds_the_next_write() {
    feed(LV800, "ce_n=0 oe_n=0; 100; gap; 100; oe_n=1; 50; dq=F0 we_n=0; 100; we_n=1")
        .host("tGHWL", 50.0, "pass");
}
