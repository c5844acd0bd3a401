//! A real chip is faster or slower than typical, holds unknown data, and is caught in mid-run.
//!
//! The Am29LV800B programs a word in 11 us, and in 360 us at most.

use crate::common::codes;
use crate::waveform::Waveform;
use crate::{check, kinds, measured, says};

const NONE: [&str; 0] = [];

#[test]
fn a_program_ends_when_its_status_says_so() {
    for ns in [4_000, 200_000] {
        let mut wave = Waveform::new();
        let start = wave.program(9, 0x34).now() - 20;
        let end = wave.poll(9, 0x80, 500, ns).now() + 50;
        wave.read(9, 0x34).program(10, 0x56);
        let report = check(wave.vcd(), "").exits(0).json();
        assert_eq!(codes(&report), NONE);
        assert_eq!(report["operations"][0]["duration_ps"], (end - start) * 1000);
        assert_eq!(measured(&report, "tWHWH1", "device"), ("pass", Some((end - start) as i64)));
    }
}

#[test]
fn an_erase_ends_when_ready_rises() {
    let mut wave = Waveform::new();
    wave.erase(0x8000).ready_after(40, false).ready_after(5_000_000, true).program(0x8000, 0);
    let report = check(wave.ready_after(40, false).vcd(), "").exits(0).json();
    assert_eq!((kinds(&report), codes(&report)), (vec!["sector-erase", "program"], vec![]));
    assert_eq!(measured(&report, "tBUSY", "device"), ("pass", Some(60)));
}

#[test]
fn where_nothing_shows_the_end_the_typical_time_stands_in() {
    for (pause, expected) in [(9_000, &["busy"][..]), (12_000, &[])] {
        let mut wave = Waveform::new();
        wave.program(9, 0x34).wait(pause).program(10, 0x56);
        assert_eq!(codes(&check(wave.vcd(), "").exits(0).json()), expected);
    }
}

#[test]
fn a_program_that_is_polled_beyond_its_maximum_fails() {
    let mut wave = Waveform::new();
    wave.program(9, 0x34).poll(9, 0x80, 20_000, 500_000);
    assert_eq!(codes(&check(wave.vcd(), "").exits(1).json()), ["tWHWH1"]);
    assert_eq!(codes(&check(wave.read(9, 0x34).vcd(), "").exits(1).json()), ["tWHWH1"]);
}

#[test]
fn the_reset_command_is_welcome_after_dq5() {
    let mut wave = Waveform::new();
    wave.program(9, 0x34).poll(9, 0x80, 5_000, 50_000).poll(9, 0xA0, 5_000, 60_000).write(0, 0xF0);
    let report = check(wave.vcd(), "").exits(1).json();
    assert_eq!((kinds(&report), codes(&report)), (vec!["program", "reset"], vec!["timeout"]));
    assert_eq!(report["operations"][0]["ending"], "failed");
}

#[test]
fn zero_to_one_is_blamed_only_on_data_that_was_read() {
    for (read, expected) in [(9, &["zero-to-one"][..]), (8, &[])] {
        let mut wave = Waveform::new();
        wave.read(read, 0x00FF).program(9, 0x1234);
        assert_eq!(codes(&check(wave.vcd(), "").exits(0).json()), expected);
    }
}

#[test]
fn an_erase_replaces_what_was_read_before_it() {
    for (erased, expected) in [(0, &[][..]), (0x8000, &["zero-to-one"])] {
        let mut wave = Waveform::new();
        wave.read(9, 0).erase(erased).wait(800_000_000).program(9, 0x1234);
        assert_eq!(codes(&check(wave.vcd(), "").exits(0).json()), expected);
    }
}

#[test]
fn a_brief_program_is_of_a_protected_sector_only_if_nothing_changed() {
    for (data, expected) in [(0xFFFF, &["protected"][..]), (0x34, &[])] {
        let mut wave = Waveform::new();
        wave.program(9, 0x34).poll(9, 0x80, 0, 1500).read(9, data).read(9, data).read(9, data);
        assert_eq!(codes(&check(wave.vcd(), "").exits(0).json()), expected);
    }
}

#[test]
fn a_capture_may_start_anywhere() {
    let mut wave = Waveform::new();
    wave.program(9, 0x34).poll(9, 0x80, 500, 3000).read(9, 0x34).read(9, 0x34).erase(0x8000);
    let last_start = wave.now();
    wave.poll(0x8000, 0, 30_000, 100_000)
        .read(0x8000, 0xFFFF)
        .read(0x8000, 0xFFFF)
        .program(9, 0x30);
    for start in (10..last_start).step_by(70) {
        let report = check(wave.from(start).vcd(), "").exits(0).json();
        assert_eq!(codes(&report), NONE, "from {start} ns");
        assert_eq!(kinds(&report).last(), Some(&"program"), "from {start} ns");
    }
}

#[test]
fn a_capture_may_start_in_unlock_bypass() {
    let mut wave = Waveform::new();
    for address in 0..3 {
        wave.wait(50_000).write(0, 0xA0).write(address, 0x1234);
    }
    let report = check(wave.from(10).vcd(), "").exits(0).json();
    assert_eq!((kinds(&report), codes(&report)), (vec!["program"; 3], vec![]));
}

#[test]
fn a_late_start_does_not_excuse_wrong_addresses() {
    let mut wave = Waveform::new();
    wave.write(0x2AA, 0xAA).write(0x155, 0x55).write(0x2AA, 0x90);
    assert_eq!(codes(&check(wave.from(10).vcd(), "").exits(0).json()), ["sequence"]);
}

#[test]
fn nothing_is_measured_across_a_gap() {
    let mut wave = Waveform::new();
    wave.write(0, 0xF0).write(1, 0xF0).write(2, 0xF0);
    let vcd = wave.vcd();
    // From within the second write's pulse to the end of the third's.
    let (before, after) = (vcd.find("#300\n").unwrap(), vcd.find("#460\n").unwrap());
    let gap =
        format!("{}#250\n$dumpoff bx A bx D xC xO xW $end\n{}", &vcd[..before], &vcd[after..]);
    let report = check(gap, "").exits(0).json();
    assert_eq!((codes(&report), &report["cycles"]["writes"]), (vec![], &1.into()));
}

#[test]
fn the_first_cycle_after_a_gap_is_timed_though_the_bus_idles_as_before() {
    let with_pulse = |ns: u32| {
        let head = "$timescale 1ns $end $var wire 19 A a $end $var wire 16 D dq $end \
            $var wire 1 C ce_n $end $var wire 1 O oe_n $end $var wire 1 W we_n $end $enddefinitions $end";
        let (idle, end) = ("b0 A bz D 1C 1O 1W", 300 + ns);
        format!(
            "{head} #0 {idle} #10 $dumpoff bx A bx D xC xO xW $end #100 $dumpon {idle} $end \
             #200 b11110000 D #300 0C 0W #{end} 1C 1W #500 bz D\n"
        )
    };
    let short = check(with_pulse(34), "").exits(1).json();
    assert_eq!(measured(&short, "tWP", "host"), ("fail", Some(34)));
    let legal = check(with_pulse(35), "").exits(0).json();
    assert!(says(&legal, "caveats", "gaps, the first at 10 ns"), "{legal}");
}
