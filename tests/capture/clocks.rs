//! Where a file's times come from, and how exact they are.

use serde_json::Value;

use crate::{check, measured, says};

/// Each time in nanoseconds with CE#, OE# and WE#: a write pulse of 20 ns, on a grid of 10 ns.
pub const WRITE: [(u64, &str); 6] =
    [(0, "1,1,1"), (210, "0,1,1"), (300, "0,1,0"), (320, "0,1,1"), (450, "1,1,1"), (600, "1,1,1")];

fn table(title: &str, time: impl Fn(u64) -> String) -> String {
    let rows: String = WRITE.iter().map(|(ns, pins)| format!("{},{pins}\n", time(*ns))).collect();
    format!("{title},CE#,OE#,WE#\n{rows}")
}

/// The same with a row for every sample. `time` gives what comes before the pins.
pub fn samples(heading: &str, time: impl Fn(u64) -> String) -> String {
    let pins = |ns: u64| WRITE.iter().rfind(|(since, _)| *since <= ns).unwrap().1;
    let rows: String =
        (0..=600).step_by(10).map(|ns| format!("{}{}\n", time(ns), pins(ns))).collect();
    format!("{heading}\n{rows}")
}

/// The same as a dump, with so many nanoseconds to a tick.
pub fn dump(heading: &str, tick: u64) -> String {
    let change = |(ns, pins): &(u64, &str)| {
        let values =
            pins.split(',').zip(["c", "o", "w"]).map(|(level, code)| format!("{level}{code}\n"));
        format!("#{}\n{}", ns / tick, values.collect::<String>())
    };
    let changes: String = WRITE.iter().map(change).collect();
    format!(
        "{heading}\n$var wire 1 c ce_n $end\n$var wire 1 o oe_n $end\n$var wire 1 w we_n $end\n\
         $enddefinitions $end\n{changes}"
    )
}

/// The report on a file that must show the pulse, with this resolution in nanoseconds.
#[track_caller]
pub fn shows_pulse(file: &str, arguments: &str, resolution: i64) -> Value {
    let run = check(file, arguments);
    assert_eq!(run.status, 1, "{file}\n{}", run.stderr);
    let report = run.json();
    assert_eq!(measured(&report, "tWP", "host"), ("fail", Some(20)), "{file}");
    assert_eq!(report["resolution_ps"], resolution * 1000, "{file}");
    report
}

#[test]
fn a_time_column_is_found_under_any_usual_title_whatever_the_period() {
    let seconds = |ns| format!("0.{ns:09}");
    let bare = |ns: u64| ns.to_string();
    for file in [
        table("Time (sec)", seconds),
        table("Second", seconds),
        table("Zeitpunkt [s]", seconds),
        table("timestamp", |ns| format!("1735787045.{ns:09}")),
        table("Time [s]", |ns| format!("2025-01-02T03:04:05.{ns:09}+01:00")),
        table("Date,Time", |ns| format!("2025-01-02,03:04:05.{ns:09}")),
        table("t", |ns| format!("{ns} ns")),
        table("sim_time_ps", |ns| format!("{ns}000")),
        table("# timeNs", bare),
        table(",Time (µs)", |ns| format!("{},{:.3}", ns / 90, ns as f64 / 1e3)),
        table("x-axis", seconds).replace("WE#\n", "WE#\nsecond,Volt,Volt,Volt\n"),
        table("when", seconds),
    ] {
        shows_pulse(&file, "--period 1us", 10);
    }
}

#[test]
fn a_time_with_no_unit_is_assumed_aloud_or_refused() {
    let report = shows_pulse(&table("Time", |ns| format!("0.{ns:09}")), "", 10);
    assert!(says(&report, "caveats", "taken to be in seconds"));
    let whole = table("Time", |ns| ns.to_string());
    for arguments in ["", "--period 10ns"] {
        check(&whole, arguments).refuses(&["`Time`", "--time-unit"]);
    }
    shows_pulse(&whole, "--time-unit ns", 10);
    // Rows that are one sample apart show their unit.
    shows_pulse(&samples("Time,CE#,OE#,WE#", |ns| format!("{ns},")), "--period 10ns", 10);
    check(table("Time (ps)", |ns| format!("\"{},000\"", ns + 1)), "").refuses(&["thousands"]);
}

#[test]
fn channels_with_times_of_their_own_are_refused() {
    let file = "Time[s],CE#,Time[s],OE#,Time[s],WE#\n0,1,0,1,0,1\n1e-7,0,9e-7,1,2e-7,0\n";
    check(file, "").refuses(&["columns 1 and 3"]);
}

#[test]
fn sample_numbers_need_a_period_and_may_skip() {
    let numbers = table("Sample", |ns| (1000 + ns / 10).to_string());
    check(&numbers, "").refuses(&["--period"]);
    shows_pulse(&numbers, "--period 10ns", 10);
    shows_pulse(&format!("Sample rate,100,MHz\n{numbers}"), "", 10);
    // Every fifth sample is all that was exported.
    shows_pulse(&samples("Sample,CE#,OE#,WE#", |ns| format!("{},", ns / 2)), "--period 2ns", 10);
}

#[test]
fn a_signal_with_a_name_like_a_times_is_a_signal() {
    for name in ["timeout", "time", "t", "sample", "time_valid", "timer[7:0]"] {
        let file = samples(&format!("{name},CE#,OE#,WE#"), |ns| format!("{},", u8::from(ns > 500)));
        let report = shows_pulse(&file, "--period 10ns", 10);
        assert!(says(&report, "notes", "no column is the time"), "{name}");
    }
    shows_pulse(&samples("Address,CE#,OE#,WE#", |ns| format!("{ns},")), "--period 10ns", 10);
}

#[test]
fn too_few_digits_coarsen_the_resolution_or_are_refused() {
    let rounded = |digits: usize, start: u64| {
        let rows = table("Time(s)", |ns| format!("{:.digits$e}", (start + ns * 10) as f64 / 1e9));
        format!("; Sample rate: 100 MHz\n{rows}")
    };
    for arguments in ["", "--resolution 10ns"] {
        assert_eq!(check(rounded(2, 20_000), arguments).json()["resolution_ps"], 100_000);
    }
    check(rounded(2, 200_000), "").refuses(&["capture:6", "too few digits"]);
}

#[test]
fn times_that_grow_coarser_after_the_first_rows_are_refused() {
    // Enough rows, each with a long remark, to lie beyond what is surveyed.
    let remark = "-".repeat(1 << 18);
    let early =
        WRITE.map(|(ns, pins)| format!("{:.2e},{pins},{remark}\n", ns as f64 / 1e9)).concat();
    let file = format!("Time [s],CE#,OE#,WE#,remark\n{early}1.00e-4,0,1,0,\n1.01e-4,1,1,1,\n");
    check(&file, "").refuses(&["rounded to 1 us", "--resolution 1us"]);
}

#[test]
fn a_row_that_only_repeats_the_old_levels_may_share_an_edges_time() {
    let file = table("Time (ns)", |ns| ns.to_string()).replace("320,", "320,0,1,0\n320,");
    assert!(says(&shows_pulse(&file, "", 10), "notes", "share a time"));
}

#[test]
fn sigroks_times_only_count_its_samples() {
    // At 24 MHz the pulse, from sample 30 to sample 32, lasts 83 ns.
    for time in [|ns| (ns / 10 + 1) * 41, |ns| ns * 100 / 24] {
        let rows = table("nanoseconds", |ns: u64| u64::to_string(&time(ns)))
            .replace("CE#,OE#,WE#", "logic,logic,logic");
        let file = format!("; Channels (3/8): CE#, OE#, WE#\n; Samplerate: 24 MHz\n{rows}");
        assert_eq!(measured(&check(file, "").json(), "tWP", "host").1, Some(83));
    }
}

#[test]
fn an_on_chip_analysers_dump_counts_samples() {
    let marks = "$timescale 1ps $end $var reg 1 t _TRIGGER $end $var reg 1 n _WINDOW $end";
    let numbered = dump("$version QUARTUS_VCD_EXPORT 1.0 $end $timescale 1ps $end", 5)
        .replace("#0\n", "#0\n$comment Sample -21 (Start) $end\n")
        .replace("#42\n", "#42\n$comment Sample 0 (Trigger) $end\n");
    let named = dump("$version Vivado v2020.1 (64-bit) $end $timescale 1ps $end", 10);
    for file in [dump(marks, 10), named, numbered] {
        check(&file, "").refuses(&["counts samples", "--period"]);
        shows_pulse(&file, "--period 10ns", 0);
    }
    // The pulse begins in one window, and ends in the next.
    let windows = dump(marks, 10).replace("#0\n", "#0\n1n\n").replace("#45\n", "0n\n#45\n");
    let windows = windows + "#70 0c 0o #90 1c 1o\n";
    assert_eq!(measured(&check(windows, "--period 10ns").json(), "tWP", "host").1, None);
}

#[test]
fn a_dump_is_sampled_or_exact_by_its_writer() {
    let from = |writer: &str| dump(&format!("$version {writer} $end $timescale 10ns $end"), 10);
    shows_pulse(&from("ChronoVu LA-8"), "", 10);
    shows_pulse(&dump("$comment Saved by Saleae Logic $end $timescale 10ns $end", 10), "", 10);
    shows_pulse(&from("Acme Logic Analyzer 2"), "", 10);
    for (writer, is_assumed) in [("Icarus Verilog", false), ("GTKWave Analyzer", true), ("", true)]
    {
        let report = shows_pulse(&from(writer), "", 0);
        assert_eq!(says(&report, "notes", "exact times are assumed"), is_assumed, "{writer}");
        assert_eq!(says(&report, "notes", "--resolution"), is_assumed, "{writer}");
    }
    shows_pulse(&from("").replace("10ns", "1ps"), "--time-unit 10ns", 0);
}

#[test]
fn a_factor_or_an_unknown_unit_in_a_title_is_not_passed_over() {
    for title in ["Time (x10 ns)", "Time [0.01 us]", "time_10ns", "Time x10 [ns]", "Time (clks)"] {
        let file = table(title, |ns| (ns / 10).to_string());
        check(&file, "--period 1us").refuses(&["not understood", "--time-unit"]);
        shows_pulse(&file, "--time-unit 10ns", 10);
    }
    check(table("Time (min)", |ns| format!("0.{ns:012}")), "").refuses(&["not understood"]);
}

#[test]
fn a_captions_rate_must_be_plain_and_yields_to_the_users() {
    let captioned =
        |rate: &str| samples(&format!("; Sample rate: {rate}\nCE#,OE#,WE#"), |_| String::new());
    for rate in ["100,000 kHz", "100", "100000"] {
        check(captioned(rate), "").refuses(&["--period"]);
    }
    shows_pulse(&captioned("1e8"), "", 10);
    assert!(says(&shows_pulse(&captioned("10 MHz"), "--period 10ns", 10), "notes", "overrules"));
}

#[test]
fn no_column_that_may_be_the_clock_loses_to_the_rows() {
    let row = |ns: u64| WRITE.iter().position(|(time, _)| *time == ns).unwrap();
    for title in [",Sample", "Index,Tick"] {
        shows_pulse(&table(title, |ns| format!("{},{}", row(ns), ns / 10)), "--period 10ns", 10);
    }
    let lasts = |ns: u64| [21, 9, 2, 13, 15, 1][row(ns)];
    for (file, phrase) in [
        (table("Index,Tick", |ns| format!("{ns},{}", ns / 10)), "both seem"),
        (table("time", |ns| format!("{ns}n")), "`0n` is not a time"),
        (table("Timestamp", |ns| format!("{ns:#x}")), "`0x0` is not a time"),
        (table("Duration", |ns| lasts(ns).to_string()), "how long each row lasts"),
        (
            table("Sample,Count", |ns| format!("{},{}", row(ns), lasts(ns))),
            "how long each row lasts",
        ),
    ] {
        check(file, "--period 10ns").refuses(&[phrase]);
    }
}

#[test]
fn dropped_zeros_do_not_make_times_finer() {
    let file = table("Time [us]", |ns| (ns as f64 / 100.0).to_string());
    assert_eq!(check(file, "--resolution 10ns").json()["resolution_ps"], 100_000);
}

#[test]
fn a_dump_in_an_unlikely_unit_says_so() {
    let slow = check(dump("$timescale 1s $end", 1), "").json();
    assert!(says(&slow, "caveats", "--time-unit"));
    let fast = check(dump("$timescale 1ps $end", 1), "").json();
    assert!(fast["verdict"] == "uncertain" && says(&fast, "caveats", "--time-unit"));
    shows_pulse(&dump("$timescale 1s $end", 1).replace("0\n", "0e-9\n"), "", 0);
}

#[test]
fn a_pulse_that_lasts_no_time_is_merged_in_silence_only_for_a_simulator() {
    let from = |writer: &str| {
        dump(&format!("$version {writer} $end $timescale 10ns $end"), 10) + "#70 0w #70 1w\n"
    };
    check(from("libsigrok"), "").refuses(&["both edges", "700 ns"]);
    for (writer, is_noted) in [("Icarus Verilog", false), ("", true)] {
        assert_eq!(says(&shows_pulse(&from(writer), "", 0), "caveats", "lasts no time"), is_noted);
    }
}
