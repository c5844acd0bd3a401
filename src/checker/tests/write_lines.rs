//! Data lines of one write that move at different times. The Am29LV800BB-90 needs tDS 45.

use super::*;

/// DQ1 changes `earlier` before the end of the write, and DQ0 5 ns before it.
fn staggered(conditions: &Conditions, earlier: f64) -> Judged {
    let steps = format!("dq=F3 ce_n=0 we_n=0; 100; dq=F1; {}; dq=F0; 5; we_n=1", earlier - 5.0);
    feed_under(conditions, LV800, &steps)
}

#[test]
fn a_change_near_the_end_is_late_data_if_another_line_misses_tds() {
    let write = |earlier: f64| staggered(&Conditions::default(), earlier);
    write(44.999).finds("tDS").host("tDS", 5.0, "fail");
    write(45.0).finds("tDH").host("tDH", -5.0, "fail").host("tDS", 45.0, "pass");
}

#[test]
fn a_change_near_the_end_is_late_data_if_another_line_settled_within_a_skew_window() {
    let wide = Conditions { skew: Some(ns(45.0)), ..Conditions::default() };
    staggered(&wide, 50.0).finds("tDS").host("tDS", 5.0, "fail");
    staggered(&wide, 50.001).finds("tDH").host("tDH", -5.0, "fail");
}

#[test]
fn two_changes_of_a_line_within_a_skew_window_are_one_arrival() {
    let wide = Conditions { skew: Some(ns(45.0)), ..Conditions::default() };
    let write = |apart: f64| {
        feed_under(
            &wide,
            LV800,
            &format!("dq=F0 ce_n=0 we_n=0; 100; dq=F1; {apart}; dq=F0; 5; we_n=1"),
        )
    };
    write(45.0).finds("tDS").host("tDS", 5.0, "fail");
    write(45.001).finds("tDH").host("tDH", -5.0, "fail");
}

#[test]
fn a_line_that_turns_x_near_the_end_has_left_early() {
    feed(LV800, "dq=F0 ce_n=0 we_n=0; 60; dq=Fx; 3; we_n=1").finds("tDH").host("tDH", -3.0, "fail");
}

#[test]
fn a_line_that_was_x_until_it_floated_never_had_its_data() {
    feed(LV800, "dq=00x0 ce_n=0 we_n=0; 60; dq=z; 20; we_n=1")
        .finds("floating-pin")
        .says("DQ4 was unknown");
}

#[test]
fn a_line_that_is_x_is_not_excused_by_another_that_floats_early() {
    feed(LV800, "dq=00x0 ce_n=0 we_n=0; 60; dq=00xz; 20; we_n=1").says("DQ4 was unknown");
}

#[test]
fn a_line_that_floats_as_the_next_data_comes_was_not_for_that_write() {
    let first = "dq=F0 ce_n=0 we_n=0; 50; we_n=1; 20";
    feed(LV800, &format!("{first}; dq=z1; 30; we_n=0; 50; we_n=1")).finds("floating-pin");
}

#[test]
fn lines_that_have_moved_apart_and_together_again_are_all_still_timed() {
    for last in ["00Fz", "00z0"] {
        let moves = "dq=0 ce_n=0; 20; dq=1; 20; dq=11; 20; dq=13; 20; dq=0F; 20; dq=F0; 20";
        feed(LV800, &format!("{moves}; we_n=0; 60; dq={last}; 20; we_n=1"))
            .finds("tDH")
            .host("tDH", -20.0, "fail");
    }
}
