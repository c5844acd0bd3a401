//! A clock that is not ideal, before an Am29LV800BB-90.

use crate::{assert_slacks, built_in, passing_fpga, report, run};

fn fpga(key: &str) -> String {
    passing_fpga(&[("settings =", &format!("{key}\nsettings ="))])
}

#[test]
fn a_tolerance_shortens_every_clock() {
    // 120 / 1.01 - 13 - 90 - 6 - 4
    assert_slacks(&report(&fpga("tolerance = '1%'"), "", 0), &[("tCE", 5.812)]);
    assert_slacks(&report(&fpga("tolerance = '100ppm'"), "", 0), &[("tCE", 6.988)]);
}

#[test]
fn jitter_parts_two_edges_of_the_clock_but_not_the_pins_that_one_moves() {
    let report = report(&fpga("jitter = '200ps'"), "", 0);
    assert_slacks(&report, &[("tCE", 6.6), ("tWP", 64.6), ("tOH", 2.0)]);
}

#[test]
fn the_duty_cycle_moves_what_happens_at_the_clocks_other_edge() {
    // The fall of the clock comes 12.5 ns early or late.
    let report = report(&built_in("z80", "4MHz", "duty = ['45%', '55%']"), "", 0);
    assert_slacks(&report, &[("tACC", 265.0), ("tCE", 152.5), ("tDH", 42.5), ("tWP", 185.0)]);
}

#[test]
fn phi2_is_high_in_the_second_half_of_its_cycle() {
    let report = report(
        &built_in("w65c02s", "2MHz", "duty = ['40%', '50%']\n[delay]\nread_data = '10ns'"),
        "",
        0,
    );
    assert_slacks(&report, &[("tWP", 165.0)]); // 0.4 * 500 - 35
}

#[test]
fn an_impossible_clock_is_refused() {
    for (key, advice) in [
        ("tolerance = '100'", "100ppm"),
        ("jitter = '6ns'", "0 ns to 5 ns"),
        ("duty = ['55%', '45%']", "the least and the most"),
    ] {
        run(&fpga(key), "").refuses(&["board.toml:6", advice]);
    }
}
