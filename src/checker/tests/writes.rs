//! The finer points of the write rules. The Am29LV800BB-90 needs tWC 90, tAH 45, tDS 45, tWP 35,
//! tWPH 30, tDF 30 and tOEH.polling 10.

use super::*;

#[test]
fn changes_at_one_instant_are_simultaneous_in_any_order() {
    for edges in [
        "a=555; dq=F0; ce_n=0; we_n=0; 90; we_n=1; ce_n=1; dq=z; a=0",
        "we_n=0; ce_n=0; dq=F0; a=555; 90; a=0; dq=z; ce_n=1; we_n=1",
    ] {
        let outcome = lv800(edges);
        outcome.finds("").cycles(0, 1).host("tWP", 90.0, "pass").host("tAS", 0.0, "pass");
        outcome.host("tDH", 0.0, "pass").host("tAH", 90.0, "pass").host("tDS", 90.0, "pass");
        outcome.host("tCS", 0.0, "pass").host("tCH", 0.0, "pass").unexercised("tCP");
    }
}

#[test]
fn a_pulse_of_no_width_is_no_pulse() {
    lv800("dq=F0 ce_n=0; 50; we_n=0; we_n=1; 50").finds("").cycles(0, 0);
    lv800("dq=F0 ce_n=0 we_n=0; 30; we_n=1; we_n=0; 30; we_n=1")
        .finds("")
        .host("tWP", 60.0, "pass");
}

#[test]
fn a_pulse_under_5_ns_is_a_glitch_and_breaks_no_limit() {
    lv800("dq=F0 ce_n=0; 50; we_n=0; 4.999; we_n=1")
        .finds("glitch")
        .cycles(0, 0)
        .unexercised("tWP");
    lv800("dq=F0 ce_n=0; 50; we_n=0; 5; we_n=1").finds("tWP").cycles(0, 1);
}

#[test]
fn the_strobe_that_falls_last_controls_the_write() {
    let by_ce = lv800("dq=F0 we_n=0; 7; ce_n=0; 50; ce_n=1; 3; we_n=1");
    by_ce
        .host("tCP", 50.0, "pass")
        .host("tWS", 7.0, "pass")
        .host("tWH", 3.0, "pass")
        .unexercised("tWP");
    let by_we = lv800("dq=F0 ce_n=0; 7; we_n=0; 50; we_n=1; 3; ce_n=1");
    by_we
        .host("tWP", 50.0, "pass")
        .host("tCS", 7.0, "pass")
        .host("tCH", 3.0, "pass")
        .unexercised("tCP");
}

#[test]
fn strobes_that_fall_together_are_ce_controlled_only_if_ce_rises_first() {
    lv800("dq=F0 we_n=0 ce_n=0; 50; ce_n=1; 3; we_n=1").finds("").host("tCP", 50.0, "pass");
    lv800("dq=F0 we_n=0 ce_n=0; 50; we_n=1; 3; ce_n=1").finds("").host("tWP", 50.0, "pass");
}

#[test]
fn the_outer_strobe_rising_first_is_only_a_warning() {
    lv800("dq=F0 ce_n=0; 7; we_n=0; 50; ce_n=1; 3; we_n=1")
        .verdict("pass")
        .host("tCH", -3.0, "warn");
    lv800("dq=F0 we_n=0; 7; ce_n=0; 50; we_n=1; 3; ce_n=1")
        .verdict("pass")
        .host("tWH", -3.0, "warn");
}

#[test]
fn a_we_pulse_while_ce_is_high_belongs_to_another_device() {
    lv800("dq=12 we_n=0; 10; we_n=1; 1; oe_n=0; 10; oe_n=1").finds("").cycles(0, 0);
}

#[test]
fn an_address_in_the_first_half_of_tah_is_late_and_after_that_is_not_held() {
    let write = |delay: f64| lv800(&format!("dq=F0 ce_n=0 we_n=0; {delay}; a=1; 100; we_n=1; a=2"));
    write(22.0)
        .finds("tAS")
        .host("tAS", -22.0, "fail")
        .host("tAH", 122.0, "pass")
        .host("tWC", 100.0, "pass");
    write(23.0).finds("tAH").host("tAH", 23.0, "fail");
}

#[test]
fn an_address_that_was_set_for_this_cycle_and_changes_early_breaks_tah() {
    lv800("a=1 dq=F0; 90; ce_n=0 we_n=0; 5; a=2; 60; we_n=1").finds("tAH").host("tAH", 5.0, "fail");
    lv800("write 0 F0; a=1 dq=F0; 90; ce_n=0 we_n=0; 5; a=2; 60; we_n=1").finds("tAH");
}

#[test]
fn tah_ends_with_the_first_of_several_changes_in_a_pulse() {
    lv800("a=1 dq=F0; 90; ce_n=0 we_n=0; 30; a=2; 30; a=3; 30; we_n=1").host("tAH", 30.0, "fail");
}

#[test]
fn the_lines_of_a_late_address_are_one_transition() {
    let skewed = lv800("write 3 F0; dq=F0 ce_n=0 we_n=0; 2; a=1; 10; a=0; 100; we_n=1");
    skewed.finds("tAS").host("tAS", -12.0, "fail");
    lv800("dq=F0 ce_n=0 we_n=0; 2; a=1; 10.001; a=3; 100; we_n=1").finds("tAS tAH tWC");
}

#[test]
fn byte_mode_switching_counts_as_an_address_change_in_a_write() {
    lv800("a=1 dq=F0; 90; ce_n=0 we_n=0; 30; byte_n=0; 60; we_n=1").host("tAH", 30.0, "fail");
    lv800("a=1 dq=F0; 90; byte_n=0; 8; ce_n=0 we_n=0; 60; we_n=1")
        .finds("")
        .host("tAS", 8.0, "pass");
}

#[test]
fn twc_runs_from_start_to_start_when_the_address_stays() {
    let outcome =
        lv800("a=1 dq=F0 ce_n=0; 50; we_n=0; 45; we_n=1; 44; we_n=0; 45; we_n=1; 100; a=2");
    outcome.finds("tWC").host("tWC", 89.0, "fail").host("tWPH", 44.0, "pass");
}

#[test]
fn twc_runs_from_start_to_start_when_that_is_less_than_the_address_stayed() {
    let cycles = "dq=F0 ce_n=0 a=1; 40; we_n=0; 45; we_n=1; 35; a=2 we_n=0; 45; we_n=1";
    lv800(cycles).finds("tWC").host("tWC", 80.0, "fail").counts("tWC", 2, 1);
}

#[test]
fn one_short_cycle_is_one_violation() {
    let cycles = "dq=F0 ce_n=0; 50; a=1 we_n=0; 45; we_n=1; 35; a=2 we_n=0; 45; we_n=1";
    lv800(cycles).host("tWC", 80.0, "fail").counts("tWC", 1, 1);
}

#[test]
fn data_that_floats_before_the_end_breaks_tdh_and_is_still_latched() {
    let last_cycle = "a=100 dq=1234 ce_n=0 we_n=0; 60; dq=z; 20; we_n=1 ce_n=1";
    let steps = format!(
        "write 555 AA; write 2AA 55; write 555 A0; {last_cycle}; wait ready; read 100 expect 1234"
    );
    lv800(&steps).finds("tDH").host("tDH", -20.0, "fail").counts("tDH", 4, 1);
}

#[test]
fn data_that_floats_before_the_pulse_breaks_tdh_only_if_it_was_for_this_write() {
    lv800("dq=F0; 50; dq=z; 5; ce_n=0 we_n=0; 50; we_n=1").finds("tDH").host("tDH", -55.0, "fail");
    lv800("dq=F0 ce_n=0 we_n=0; 50; we_n=1; 5; dq=z; 50; we_n=0; 50; we_n=1").finds("floating-pin");
    lv800("dq=F0 ce_n=0 we_n=0; 50; we_n=1; 50; we_n=0; 40; dq=z; 10; we_n=1").finds("tDH");
}

#[test]
fn data_that_had_met_tds_and_changes_within_10_ns_of_the_end_left_early() {
    let write = |stood: f64, early: f64| {
        lv800(&format!("ce_n=0 we_n=0; 50; dq=F3; {stood}; dq=F0; {early}; we_n=1"))
    };
    write(35.0, 10.0).finds("tDH").host("tDH", -10.0, "fail").host("tDS", 45.0, "pass");
    write(35.0, 10.001).finds("tDS").host("tDS", 10.001, "fail");
    write(34.999, 10.0).finds("tDS").host("tDS", 10.0, "fail");
}

#[test]
fn skewed_data_lines_leave_with_the_first_of_them() {
    lv800("dq=F7 ce_n=0 we_n=0; 60; dq=F4; 4; dq=F0; 3; we_n=1").host("tDH", -7.0, "fail");
}

#[test]
fn data_that_arrives_on_a_floating_or_unknown_bus_is_late() {
    lv800("dq=F0; 60; dq=z; 1; ce_n=0 we_n=0; 60; dq=F0; 5; we_n=1")
        .finds("tDS")
        .host("tDS", 5.0, "fail");
    lv800("dq=x ce_n=0 we_n=0; 60; dq=F0; 5; we_n=1").finds("tDS").host("tDS", 5.0, "fail");
}

#[test]
fn an_address_change_at_half_of_tah_is_not_a_late_arrival() {
    let write = |delay: f64| lv800(&format!("dq=F0 ce_n=0 we_n=0; {delay}; a=1; 100; we_n=1"));
    write(22.499).finds("tAS");
    write(22.5).finds("tAH");
}

#[test]
fn an_address_set_as_the_last_cycle_ended_was_set_for_this_one() {
    let first = "dq=F0 ce_n=0 we_n=0; 100; we_n=1 a=1; 100";
    lv800(&format!("{first}; we_n=0; 5; a=2; 60; we_n=1")).finds("tAH").host("tAH", 5.0, "fail");
}

#[test]
fn an_address_that_was_last_set_for_a_read_may_arrive_late() {
    lv800(&format!("a=1; {READ}; dq=F0 ce_n=0 we_n=0; 5; a=2; 100; we_n=1")).finds("tAS");
}

#[test]
fn a_cycle_at_its_limit_is_measured_once() {
    let cycles = "100; dq=F0 ce_n=0; 50; a=1 we_n=0; 45; we_n=1; 45; a=2 we_n=0; 45; we_n=1";
    lv800(cycles).finds("").host("tWC", 90.0, "pass").counts("tWC", 1, 0);
}

#[test]
fn data_that_floats_as_a_write_starts_was_not_for_that_write() {
    lv800("dq=F0 ce_n=0 we_n=0; 50; we_n=1; 50; we_n=0 dq=z; 50; we_n=1").finds("floating-pin");
}

#[test]
fn data_set_as_the_last_write_ended_was_not_for_this_one_if_it_floats_between() {
    let first = "dq=F0 ce_n=0 we_n=0; 50; we_n=1 dq=1F0; 20; dq=z";
    lv800(&format!("{first}; 30; we_n=0; 50; we_n=1")).finds("floating-pin");
}

#[test]
fn data_changes_10_ns_apart_are_one_transition() {
    lv800("dq=F7 ce_n=0 we_n=0; 60; dq=F4; 10; dq=F0; 3; we_n=1").host("tDS", 3.0, "fail");
    lv800("dq=F6 ce_n=0 we_n=0; 60; dq=F5; 10; dq=F1; 50; dq=F0; 3; we_n=1")
        .host("tDH", -3.0, "fail");
}

#[test]
fn the_upper_lanes_are_no_data_in_the_narrow_mode() {
    feed(
        LV800,
        "byte_n=0; 100; dq=01F0 ce_n=0 we_n=0; 60; dq=02F0; 5; dq=zzF0; 15; we_n=1; 7; dq=z",
    )
    .finds("")
    .host("tDS", 80.0, "pass")
    .host("tDH", 7.0, "pass");
}

#[test]
fn data_that_left_early_is_measured_once() {
    lv800("dq=F0 ce_n=0 we_n=0; 60; dq=z; 20; we_n=1; 50; dq=0").counts("tDH", 1, 1);
}

#[test]
fn a_write_that_began_unseen_has_no_address_hold_to_measure() {
    feed(LV800, "dq=F0 ce_n=0 we_n=0; 50; gap; 1; a=1; 50; we_n=1").finds("").unexercised("tAH");
}

const BEFORE_DATA: &str = "write 555 AA; write 2AA 55; write 555 A0; 100";

#[test]
fn a_line_that_changes_as_others_float_has_its_own_set_up() {
    lv800("dq=00AA ce_n=0; 100; dq=zzF0 we_n=0; 35; we_n=1").finds("tDS").host("tDS", 35.0, "fail");
}

#[test]
fn a_command_owes_nothing_on_the_upper_lanes_and_a_program_s_data_does() {
    for (upper, code) in [("50; dq=zzF0; 50", "tDH"), ("80; dq=FFF0; 20", "tDS")] {
        let write = format!("dq=00F0 ce_n=0 we_n=0; {upper}; we_n=1");
        lv800(&write).finds("").host("tDS", 100.0, "pass");
        lv800(&format!("{BEFORE_DATA}; {write}")).finds(code);
    }
}

#[test]
fn only_the_lines_that_a_write_used_end_its_hold() {
    let write = "dq=00F0 ce_n=0 we_n=0; 60; we_n=1; 5; dq=zzF0; 10; dq=z";
    lv800(write).host("tDH", 15.0, "pass");
    lv800(&format!("write 555 AA; write 2AA 55; write 555 A0; {write}")).counts("tDH", 4, 0);
}

#[test]
fn one_line_that_floats_early_is_a_short_hold_whatever_the_others_do_next() {
    feed(LV800, "dq=1F ce_n=0 we_n=0; 20; dq=001z; 20; dq=00Fz; 60; we_n=1")
        .finds("tDH")
        .host("tDH", -80.0, "fail")
        .host("tDS", 60.0, "pass");
}
