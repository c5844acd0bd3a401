//! What the part owes on DQ. The Am29LV800BB-90 has tACC, tCE and tFHQV 90, tOE 35, tDF and
//! tFLQZ 30, and tRH 50. The Am29PDL128G-70 has tACC 70 and tOH 5.

use super::*;

/// A read whose data has come in time.
const VALID: &str = "ce_n=0 oe_n=0 q=x; 90; q=1234; 10";

#[test]
fn a_read_counts_for_the_access_time_that_ends_last() {
    let outcome = lv800("ce_n=0; 100; a=1; 70; oe_n=0; 100; oe_n=1; 50");
    outcome.device("tOE", 35.0, "pass").device("tDF", 30.0, "pass").device("tOH", 0.0, "pass");
    outcome.device_unexercised("tACC");
}

#[test]
fn status_that_turns_into_data_in_one_read_is_no_late_access() {
    lv800(&format!("{PROGRAM}; ce_n=0 oe_n=0; 20000; sample expect 0; oe_n=1"))
        .finds("")
        .device("tCE", 90.0, "pass");
}

#[test]
fn data_may_come_early_but_not_late() {
    let read = |access: f64| {
        feed(LV800, &format!("100; ce_n=0 oe_n=0 q=x; {access}; q=1234; 50; oe_n=1 q=z"))
    };
    read(60.0).finds("").device("tCE", 60.0, "pass");
    read(90.001).finds("tCE").device("tCE", 90.001, "fail");
}

#[test]
fn data_that_never_comes_is_late_once_the_access_time_has_passed() {
    let read = |length: f64, end: &str| {
        feed(LV800, &format!("ce_n=0 oe_n=0 q=x; 50; q=12x4; {}; {end}", length - 50.0))
    };
    for end in ["oe_n=1 q=z", "0"] {
        read(90.001, end).device("tCE", 90.001, "fail");
        read(90.0, end).finds("").device_unexercised("tCE");
    }
}

#[test]
fn data_with_no_x_before_it_is_valid_from_its_last_change() {
    let read = |last: f64| feed(LV800, &format!("{VALID}; a=1; 40; q=1235; {last}; q=1237; 60"));
    read(30.0).finds("").device("tACC", 70.0, "pass");
    read(51.0).finds("tACC").device("tACC", 91.0, "fail");
}

#[test]
fn data_that_does_not_change_shows_no_access_time() {
    feed(LV800, &format!("{VALID}; a=1; 200; oe_n=1 q=z")).finds("").device_unexercised("tACC");
}

#[test]
fn a_short_read_times_the_part_only_if_its_data_came_out_of_x() {
    let read = |data: &str| feed(LV800, &format!("{VALID}; a=1; {data}; 20; oe_n=1 q=z"));
    read("q=x; 40; q=1").device("tACC", 40.0, "pass");
    read("40; q=1").device_unexercised("tACC");
}

#[test]
fn an_undefined_address_owes_no_data() {
    feed(LV800, "a=x ce_n=0 oe_n=0 q=x; 200; oe_n=1 q=z").finds("floating-pin");
}

#[test]
fn only_the_low_lanes_are_data_in_the_narrow_mode() {
    feed(LV800, "byte_n=0; 100; ce_n=0 oe_n=0 q=zzxx; 80; q=zz34; 50; q=0z34; 50; oe_n=1 q=z")
        .finds("")
        .device("tCE", 80.0, "pass");
}

#[test]
fn the_wide_mode_s_data_is_due_after_tfhqv() {
    let start = "byte_n=0; 100; ce_n=0 oe_n=0 q=zzxx; 5; byte_n=1 q=x";
    feed(LV800, &format!("{start}; 91; q=1234; 9")).finds("tFHQV").device("tFHQV", 91.0, "fail");
}

#[test]
fn no_data_is_due_until_trh_after_a_reset() {
    let read = |wait: f64| {
        let start = "reset_n=0 ce_n=0; 1000; reset_n=1";
        feed(LV800, &format!("{start}; {wait}; oe_n=0 q=x; 40; q=1234; 60; oe_n=1 q=z"))
    };
    read(14.999).device_unexercised("tOE");
    read(15.0).device("tOE", 40.0, "fail");
}

#[test]
fn no_data_is_due_while_the_part_recovers_from_a_reset() {
    let start = "activity=Aborting; 100; ce_n=0 oe_n=0 q=x";
    feed(LV800, &format!("{start}; 200; oe_n=1 q=z")).device_unexercised("tCE");
    feed(LV800, &format!("{start}; 200; activity=Idle; q=1234; 50")).device_unexercised("tCE");
    feed(LV800, &format!("{start}; 50; activity=Idle; 45; q=1234; 5")).device("tCE", 95.0, "fail");
}

#[test]
fn an_operation_that_ends_as_a_read_starts_leaves_it_to_be_timed() {
    let steps = "activity=Program ry_by_n=0; 100; ce_n=0 oe_n=0 q=x activity=Idle ry_by_n=1";
    feed(LV800, &format!("{steps}; 95; q=1234; 5")).device("tCE", 95.0, "fail");
}

#[test]
fn valid_data_must_stay_for_toh() {
    for end in ["a=10", "oe_n=1", "ce_n=1"] {
        let read = |hold: f64| {
            feed(PDL128, &format!("ce_n=0 oe_n=0 q=x; 70; q=1; 10; {end}; {hold}; q=x"))
        };
        read(5.0).device("tOH", 5.0, "pass");
        read(4.999).device("tOH", 4.999, "fail");
    }
}

#[test]
fn data_that_was_not_valid_or_of_another_width_owes_no_hold() {
    for steps in [
        "ce_n=0 oe_n=0 q=x; 60; oe_n=1 q=z",
        "ce_n=0 oe_n=0 q=x; 70; q=1; 10; a=10; 6; q=2; 24; a=20 q=3",
        "ce_n=0 oe_n=0 q=x; 70; q=1; 10; word_n=0 q=zxxxx",
    ] {
        assert_eq!(feed(PDL128, steps).row(Side::Device, "tOH").violations, 0, "{steps}");
    }
}

#[test]
fn every_lane_must_float_by_tdf() {
    let float = |rest: f64| feed(LV800, &format!("{VALID}; oe_n=1; 10; q=zzzx; {rest}; q=z"));
    float(20.0).finds("").device("tDF", 30.0, "pass");
    float(20.001).finds("tDF").device("tDF", 30.001, "fail");
}

#[test]
fn a_bus_that_never_floats_is_late_once_tdf_has_passed() {
    for next in ["oe_n=0; 50", "0", "gap"] {
        let float = |wait: f64| feed(LV800, &format!("{VALID}; oe_n=1; {wait}; {next}"));
        float(30.0).finds("").device_unexercised("tDF");
        float(30.001).finds("tDF").device("tDF", 30.001, "fail");
    }
}

#[test]
fn a_part_that_never_drove_has_nothing_to_float() {
    feed(LV800, "ce_n=0 oe_n=0; 20; oe_n=1; 100").device_unexercised("tDF");
}

#[test]
fn the_upper_lanes_must_float_by_tflqz() {
    let narrow = |rest: &str| feed(LV800, &format!("{VALID}; byte_n=0; {rest}"));
    narrow("10; q=zx35; 20; q=zz35").device("tFLQZ", 30.0, "pass");
    narrow("30.001; q=zz34").device("tFLQZ", 30.001, "fail");
    narrow("31; byte_n=1; 5").device("tFLQZ", 31.0, "fail");
    narrow("31").device("tFLQZ", 31.0, "fail");
    narrow("30").device_unexercised("tFLQZ");
}

#[test]
fn only_driven_lanes_and_the_narrow_mode_owe_tflqz() {
    feed(LV800, "ce_n=0 oe_n=0 q=zzxx; 4; byte_n=0; 100").device_unexercised("tFLQZ");
    let in_narrow_read = "byte_n=0; 100; ce_n=0 oe_n=0 q=1234; 100; a=1; 100";
    feed(LV800, in_narrow_read).device_unexercised("tFLQZ");
}

#[test]
fn what_the_host_hides_is_not_held_against_the_part() {
    feed(LV800, &format!("{VALID}; oe_n=1; 5; output is hidden; 100; q=z"))
        .finds("")
        .device_unexercised("tDF");
}

#[test]
fn a_pin_that_reads_ignore_does_not_end_an_access() {
    feed(PDL128, "ce_n=0 oe_n=0 q=x; 20; wp_n=0; 51; q=1; 9").device("tCE", 71.0, "fail");
}

#[test]
fn data_that_follows_the_end_of_an_operation_in_mid_read_is_no_late_access() {
    let status = "activity=Program ry_by_n=0; 100; ce_n=0 oe_n=0 answer=Status q=x; 90; q=80; 500";
    feed(LV800, &format!("{status}; activity=Idle answer=Array ry_by_n=1; 20; q=1234; 50"))
        .finds("")
        .device("tCE", 90.0, "pass");
}

/// A read whose status comes at 40 ns, and changes at `change`.
fn changing_status(resolution: f64, change: f64) -> Judged {
    let conditions = Conditions { resolution: ns(resolution), ..Conditions::default() };
    let steps = format!("ce_n=0 oe_n=0 answer=Status q=x; 40; q=0; {}; q=8; 50", change - 40.0);
    feed_under(&conditions, LV800, &steps)
}

#[test]
fn status_that_changes_once_it_is_due_is_no_late_access() {
    changing_status(0.0, 90.0).device("tCE", 90.0, "pass");
    changing_status(0.0, 90.001).finds("").device("tCE", 40.0, "pass");
}

#[test]
fn status_that_changes_within_a_sample_period_of_being_due_may_be_the_access() {
    changing_status(2.0, 92.0).device("tCE", 92.0, "uncertain");
    changing_status(2.0, 92.001).device("tCE", 40.0, "pass");
}

#[test]
fn status_that_comes_out_of_x_late_is_a_late_access() {
    feed(LV800, "ce_n=0 oe_n=0 answer=Status q=x; 95; q=000x; 5; q=0; 50")
        .device("tCE", 100.0, "fail");
}
