//! Which column of a CSV is which, and what its cells mean.

use serde_json::Value;

use crate::clocks::{samples, shows_pulse};
use crate::common::codes;
use crate::waveform::{Levels, Waveform, short_pulse};
use crate::{check, kinds, measured, says};

#[test]
fn sigroks_channels_lie_between_its_time_and_its_trigger() {
    let heading = "; Channels (3/8): CE#, OE#, WE#\n; Samplerate: 100 MHz";
    let with_trigger = |file: String| {
        let mark = |line: &str| if line.ends_with(['0', '1']) { ",0\n" } else { "\n" };
        file.lines().map(|line| line.to_owned() + mark(line)).collect::<String>()
    };
    let (none, time) = (|_| String::new(), |ns| format!("{},", ns + 10));
    for file in [
        with_trigger(samples(&format!("{heading}\nlogic,logic,logic,Trigger"), none)),
        with_trigger(samples(&format!("{heading}\nnanoseconds,logic,logic,logic,Trigger"), time)),
        with_trigger(samples(&format!("{heading}\nTime,CE#,OE#,WE#,Trigger"), time)),
        with_trigger(samples(heading, none)),
        with_trigger(samples(heading, time)),
        samples(heading, time),
    ] {
        shows_pulse(&file, "", 10);
    }
    let moved = format!("{heading}\nlogic,logic,logic,nanoseconds\n1,1,1,10\n");
    check(moved, "").refuses(&["not those that sigrok's heading lists"]);
    let map = "--map ce_n=ch0 --map oe_n=ch1 --map we_n=ch2";
    shows_pulse(&samples("nanoseconds,logic,logic,logic", time), map, 10);
}

#[test]
fn an_oscilloscopes_voltages_need_a_threshold() {
    let volts = |file: String| file.replace(",1", ",3.28E+00").replace(",0", ",-4.0E-02");
    let tektronix = "Model,MSO\nSample Interval,1e-08\n\nTIME,CE,OE,WE";
    let tektronix = volts(samples("", |ns| format!("{ns}e-9,"))).replacen("", tektronix, 1);
    let rigol = "X,CE,OE,WE,Start,Increment,\nSequence,Volt,Volt,Volt,-3e-07,1e-08";
    let rigol = volts(samples("", |ns| format!("{},", ns / 10))).replacen("", rigol, 1);
    for file in [tektronix, rigol] {
        check(&file, "").refuses(&["`3.28E+00`", "--threshold"]);
        shows_pulse(&file, "--threshold 1.5V", 10);
    }
}

#[test]
fn levels_may_be_words_and_cells_may_be_apart_by_bars_or_spaces() {
    let file = samples("time_ns,ce_n,oe_n,we_n", |ns| format!("{ns},"));
    shows_pulse(&file.replace(",1", ",TRUE").replace(",0", ",FALSE"), "", 10);
    shows_pulse(&file.replace(',', "|"), "", 10);
    shows_pulse(&file.replace(',', "   "), "", 10);
    check(file.split_once('\n').unwrap().1, "").refuses(&["no row of titles"]);
}

/// A program of 55h at 10h, with the address and data as `buses` writes them.
fn program(heading: &str, buses: impl Fn(u32, u32) -> String) -> String {
    let mut wave = Waveform::new();
    wave.program(0x10, 0x55).wait(100);
    let row = |(time, pins): &(u64, Levels)| {
        format!(
            "{},{},{}\n",
            time / 10,
            pins.cells()[..3].join(","),
            buses(pins.a, pins.dq.unwrap())
        )
    };
    format!("{heading}\n{}", wave.pulled_up().samples().iter().map(row).collect::<String>())
}

#[track_caller]
fn shows_program(file: String, arguments: &str) -> Value {
    let report = check(file, &format!("--period 10ns {arguments}")).exits(0).json();
    let operation = &report["operations"][0];
    assert_eq!((&operation["address"], &operation["data"]), (&0x10.into(), &"0055".into()));
    report
}

#[test]
fn a_radix_is_stated_or_the_only_one_that_fits_or_else_noted() {
    const ILA: &str = "Sample in Buffer,ce_n,oe_n,we_n,a[18:0],dq[15:0]";
    const TAP: &str = "Data:\ntime unit: ns,ce_n,oe_n,we_n,a[10..0],dq[15..0]";
    let (decimal, hex) = (|a, dq| format!("{a},{dq}"), |a, dq| format!("{a:x},{dq:x}"));
    let groups = format!(
        "Groups:\na[10..0] =, a[10], hexadecimal\ndq[15..0] =, dq[15], unsigned decimal\n{TAP}"
    );
    let marked = "Sample,ce_n,oe_n,we_n,a[18:0],dq[15:0]";
    for (file, arguments, is_noted) in [
        (program(&groups, |a, dq| format!("{a:03X},{dq}")), "", false),
        (program(TAP, decimal), "", false),
        (program(ILA, hex), "", false),
        (program(ILA, decimal), "", true),
        (program(ILA, decimal), "--radix decimal", false),
        (program(marked, |a, dq| format!("0x{a:X},16'h{dq:x}")), "", false),
        (
            program("Sample,CE,OE,WE,Address (hex),Data [dec]", |a, dq| format!("{a:x},{dq}")),
            "",
            false,
        ),
        (program("Sample,CE,OE,WE,Address,Data", |a, dq| format!("{a:b},{dq:b}")), "", true),
    ] {
        let heading = file[..100].to_owned();
        let report = shows_program(file, arguments);
        assert_eq!(says(&report, "caveats", "--radix"), is_noted, "{heading}");
    }
    check(program(ILA, hex), "--period 10ns --radix decimal").refuses(&["`ffff`", "--radix"]);
}

#[test]
fn vivados_characters_may_be_quotes_and_commas() {
    let heading = "Sample in Buffer,ce_n,oe_n,we_n,a[18:0],left[7:0],right[7:0],dq[15:0]\n\
                   Radix - UNSIGNED,HEX,HEX,HEX,HEX,ASCII,ASCII,HEX";
    let character = |value: u32| ["\"", ",", ";", ""][value as usize % 4];
    let file = program(heading, |a, dq| {
        format!("{a:x},\"{}\",\"{}\",{dq:x}", character(a), character(dq))
    });
    shows_program(file.clone(), "");
    check(file, "--period 10ns --map dq=left").refuses(&["radix to hex"]);
}

/// The short pulse as Saleae exports it, with X in a column's rows that `is_lacking` by their time.
fn lacking(column: usize, is_lacking: impl Fn(u64) -> bool) -> Value {
    let blank = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        if cells[0].strip_prefix("0.").is_some_and(|ns| is_lacking(ns.parse().unwrap())) {
            cells[column] = "X";
        }
        cells.join(",") + "\n"
    };
    check(short_pulse().saleae(|_| true).lines().map(blank).collect::<String>(), "").json()
}

#[test]
fn an_analysers_x_is_a_lack_of_data_that_hides_nothing_on_other_lines() {
    const WE: usize = 3;
    const D0: usize = 23;
    for (report, decodes) in [
        (lacking(D0, |ns| ns > 4000), true),
        (lacking(D0, |ns| ns < 1000), false),
        (lacking(D0, |_| true), false),
        // The short pulse lasts from 560 ns to 580 ns.
        (lacking(D0, |ns| ns < 570), false),
        (lacking(D0, |ns| ns > 570), false),
    ] {
        assert_eq!(measured(&report, "tWP", "host"), ("fail", Some(20)));
        assert!(!codes(&report).contains(&"floating-pin") && says(&report, "caveats", "dq0"));
        assert_eq!(kinds(&report) == ["program"], decodes);
    }
    assert!(!says(&lacking(D0, |ns| ns == 0), "caveats", "dq0"));
    let report = lacking(WE, |ns| (400..1000).contains(&ns));
    assert!(!codes(&report).contains(&"floating-pin") && says(&report, "caveats", "gaps"));
}
