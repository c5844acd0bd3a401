//! The finer points of RESET#, power and VID.

use super::*;

#[test]
fn trh_runs_to_the_start_of_the_read() {
    lv800(&format!("reset_n=0; 500; reset_n=1; 49; {READ}")).finds("tRH").host("tRH", 49.0, "fail");
    lv800(&format!("reset_n=0; 500; reset_n=1; {READ}")).finds("tRH").host("tRH", 0.0, "fail");
    lv800(&format!("reset_n=0; 500; reset_n=1; 50; {READ}; {READ}; {WRITE}"))
        .finds("")
        .counts("tRH", 1, 0);
}

#[test]
fn trh_binds_a_write_too_but_not_one_after_vid() {
    let write_after =
        |wait: f64| lv800(&format!("reset_n=0; 500; reset_n=1; {wait}; {WRITE}; {WRITE}"));
    write_after(49.999).finds("tRH").host("tRH", 49.999, "fail").counts("tRH", 1, 1);
    write_after(50.0).finds("");
    lv800(&format!("reset_n=vid; 5000; reset_n=1; 5; {WRITE}")).finds("").unexercised("tRH");
}

#[test]
fn in_system_protection_may_start_1_us_after_vid_and_anything_else_4_us() {
    let first = |wait: f64, data: &str| {
        lv800(&format!("reset_n=vid; {wait}; {}", WRITE.replace("F0", data)))
    };
    first(1000.0, "60").finds("").host("tRSP", 1000.0, "pass");
    first(999.0, "60").finds("tRSP");
    first(3999.0, "F0").finds("tRSP");
}

#[test]
fn strobes_that_stay_low_through_a_reset_are_no_inhibited_read() {
    lv800("ce_n=0 oe_n=0; 200; reset_n=0; 250; a=1; 250; reset_n=1; 500").finds("");
    lv800("ce_n=0; 200; reset_n=0; 500; oe_n=0; 100; oe_n=1").finds("read-inhibited");
    feed(LV800, "reset_n=0 ce_n=x oe_n=x; 100; ce_n=0 oe_n=0; 500").finds("");
}

#[test]
fn trh_runs_to_the_sample_if_the_strobe_was_low_already() {
    let read =
        |ns: u32| lv800(&format!("reset_n=0 ce_n=0 oe_n=0; 500; reset_n=1; {ns}; oe_n=1 ce_n=1"));
    read(50).finds("").host("tRH", 50.0, "pass").host("tREADY.idle", 550.0, "pass");
    read(49).finds("tRH");
}

#[test]
fn cycles_during_reset_owe_no_recovery() {
    lv800(&format!("reset_n=0; 10; {READ}; {WRITE}"))
        .finds("read-inhibited write-inhibited")
        .unexercised("tREADY.idle");
}

#[test]
fn a_reset_that_stops_an_operation_needs_20_us() {
    let outcome = lv800(&format!("{PROGRAM}; reset_n=0; 500; reset_n=1; 1000; {READ}; 30000"));
    outcome.finds("interrupted tREADY.busy tRB").host("tREADY.busy", 1500.0, "fail");
    outcome
        .host("tRB", -18500.0, "fail")
        .device("tREADY.busy", 20000.0, "pass")
        .unexercised("tREADY.idle");
}

#[test]
fn trb_binds_a_read_only_after_a_reset() {
    lv800(&format!("{PROGRAM}; wait ready; 7; {READ}")).unexercised("tRB");
    lv800(&format!("{PROGRAM}; wait ready; 7; {WRITE}; {WRITE}"))
        .host("tRB", 7.0, "pass")
        .counts("tRB", 1, 0);
    lv800(&format!("{PROGRAM}; reset_n=0; 500; reset_n=1; wait ready; 7; {READ}"))
        .host("tRB", 7.0, "pass");
}

#[test]
fn a_write_that_starts_before_the_operation_ends_is_busy_and_not_trb() {
    let start = "write 555 AA; write 2AA 55; write 555 A0; a=100 dq=0 ce_n=0 we_n=0; 100; we_n=1";
    lv800(&format!("{start}; 10999.999; {WRITE}")).finds("busy").unexercised("tRB");
    lv800(&format!("{start}; 11000; {WRITE}")).finds("").host("tRB", 0.0, "pass");
}

#[test]
fn the_am29f016_may_hold_ry_by_low_for_as_long_as_reset() {
    let outcome = drive("am29f016-90", &format!("{PROGRAM}; reset_n=0; 50000; reset_n=1; 100"));
    outcome.finds("interrupted").device("tREADY.busy", 20000.0, "pass");
    drive("am29f016-90", &format!("{PROGRAM}; reset_n=0; 50000")).finds("interrupted");
    drive("am29f016-90", &format!("reset_n=0; 500; reset_n=1; 600; {READ}")).finds("tREADY.idle");
}

#[test]
fn tvcs_binds_the_first_write_that_starts_with_power_on() {
    lv800(&format!("vcc=0; 100; vcc=1; 100; {READ}; {WRITE}; {WRITE}"))
        .host("tVCS", 400.0, "fail")
        .counts("tVCS", 1, 1);
    lv800(&format!("vcc=0; 9; dq=F0 ce_n=0 we_n=0; 9; vcc=1; 90; we_n=1; 50000; {WRITE}"))
        .finds("write-inhibited");
}

#[test]
fn power_loss_cancels_the_waits_of_a_reset() {
    lv800(&format!("{PROGRAM}; reset_n=0; 100; vcc=0; 100; reset_n=1; 9; vcc=1; 100; {READ}"))
        .finds("interrupted");
}

#[test]
fn vid_must_outlast_the_operation_by_trrb() {
    let at_vid =
        |steps: &str| drive("am29dl400bb-90", &format!("reset_n=vid; 4000; {PROGRAM}; {steps}"));
    at_vid("wait ready; 3999; reset_n=1").finds("tRRB").host("tRRB", 3999.0, "fail");
    // The write ended 45 ns before its cycle did, and a word takes 11 us.
    at_vid("955; reset_n=1; wait ready").host("tRRB", -10000.0, "fail");
    at_vid("955; reset_n=1; 1000").host("tRRB", -1000.0, "fail");
    drive("am29dl400bb-90", &format!("{PROGRAM}; wait ready; reset_n=vid; 10; reset_n=1"))
        .finds("");
}

#[test]
fn toesp_runs_from_this_part_s_own_oe_pulse() {
    let after =
        |pulse: &str| drive("am29f016-90", &format!("reset_n=vid; 10000; {pulse}; {WRITE}"));
    after(READ).finds("tOESP").host("tOESP", 100.0, "fail");
    after("oe_n=0; 200; oe_n=1; 100").finds("").unexercised("tOESP");
}

#[test]
fn a_write_by_pins_may_follow_a_write_cycle_at_once() {
    lv800(&format!("write 0 F0; {WRITE}")).finds("").host("tWC", 90.0, "pass");
}

#[test]
fn trh_runs_to_the_start_of_a_read_whose_strobe_falls_as_reset_rises() {
    for (early, late) in [("ce_n", "oe_n"), ("oe_n", "ce_n")] {
        lv800(&format!("reset_n=0 {early}=0; 500; reset_n=1 {late}=0; 200; oe_n=1 ce_n=1"))
            .host("tRH", 0.0, "fail");
    }
}

#[test]
fn a_part_that_shows_ready_early_may_be_used_at_once() {
    let reset = "activity=Program ry_by_n=0; 100; reset_n=0 activity=Aborting; 500; reset_n=1";
    let write = |wait: f64| {
        feed(LV800, &format!("{reset}; 1500; ry_by_n=1 activity=Idle; {wait}; {WRITE}"))
    };
    write(0.0).finds("").unexercised("tREADY.busy").device("tREADY.busy", 2000.0, "pass");
    write(17_999.0).finds("").unexercised("tREADY.busy");
    write(18_000.0).host("tREADY.busy", 20_000.0, "pass");
    let begun_early = "1000; dq=F0 ce_n=0 we_n=0; 500; ry_by_n=1 activity=Idle; 50; we_n=1";
    feed(LV800, &format!("{reset}; {begun_early}")).host("tREADY.busy", 1500.0, "fail");
}

#[test]
fn a_part_that_is_still_busy_after_tready_is_late() {
    let reset = "activity=Program ry_by_n=0; 100; reset_n=0 activity=Aborting; 500; reset_n=1";
    for end in ["ry_by_n=1 activity=Idle", "0"] {
        feed(LV800, &format!("{reset}; 19501; {end}")).device("tREADY.busy", 20_001.0, "fail");
    }
    feed(LV800, "activity=Program; 50; reset_n=0 activity=Aborting; 30000").finds("");
    feed(LV800, "reset_n=0; 500; reset_n=1; 30000; ry_by_n=0; 10").finds("");
}

#[test]
fn the_am29f016_must_be_ready_once_reset_has_risen_and_tready_has_passed() {
    let reset = "activity=Program ry_by_n=0; 100; reset_n=0 activity=Aborting; 50000; reset_n=1";
    feed("am29f016-90", &format!("{reset}; 1; ry_by_n=1")).device("tREADY.busy", 20_001.0, "fail");
}

#[test]
fn ry_by_released_by_power_loss_starts_no_recovery() {
    lv800(&format!("{PROGRAM}; 200; vcc=0; 100; vcc=1; 50000; {WRITE}")).unexercised("tRB");
}

#[test]
fn ry_by_that_comes_out_of_x_starts_no_recovery() {
    feed(LV800, &format!("ry_by_n=x; 100; ry_by_n=1; 5; {WRITE}")).unexercised("tRB");
}

#[test]
fn a_read_that_starts_as_reset_rises_is_too_soon_and_not_inhibited() {
    lv800(&format!("reset_n=0; 500; reset_n=1 {READ}")).finds("tRH");
}
