//! `norbench board` and `norbench run --board`, against sums worked out from the datasheets.

mod clocks;
#[path = "../common/mod.rs"]
mod common;
mod conditions;
mod glue;
mod hosts;
mod mistakes;
mod overlaps;
mod review;
mod scripts;
mod slack;
mod solve;
mod stm32;

use common::{Folder, Run, row};
use serde_json::Value;

/// A 50 MHz state machine before an Am29LV800BB-90. With three wait states, a read has CE# low
/// from 0 to 100 ns, OE# from 20 to 100, and samples at 100. A write has CE# low from 0 to 120,
/// WE# from 20 to 100, and drives data from 20 to 120. Both cycles last 140 ns.
const FPGA: &str = r#"part = "am29lv800bb-90"
width = 16

[host]
clock = "50MHz"
settings = { wait = 3 }
ranges = { wait = [0, 15] }

[host.read]
cycle = "(4 + wait) * clk"
ce_n = ["0ns", "(2 + wait) * clk"]
oe_n = ["clk", "(2 + wait) * clk"]
sample = "(2 + wait) * clk"
setup = "4ns"

[host.write]
cycle = "(4 + wait) * clk"
ce_n = ["0ns", "(3 + wait) * clk"]
we_n = ["clk", "(2 + wait) * clk"]
data = ["clk", "(3 + wait) * clk"]

[delay]
address = ["1ns", "6ns"]
ce_n = ["3ns", "13ns"]
oe_n = "1ns"
we_n = "1ns"
write_data = ["1ns", "6ns"]
read_data = ["1ns", "6ns"]
"#;

/// `board` with each piece of text replaced by the one beside it.
#[track_caller]
fn edited(board: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(board.to_owned(), |board, (old, new)| {
        assert!(board.contains(old), "the board has no `{old}`");
        board.replacen(old, new, 1)
    })
}

/// The FPGA with the fourth wait state that it needs, and these edits.
#[track_caller]
fn passing_fpga(edits: &[(&str, &str)]) -> String {
    edited(&edited(FPGA, &[("wait = 3", "wait = 4")]), edits)
}

/// A built-in host before an Am29LV800BB-90. `more` goes on with `[host]`.
fn built_in(kind: &str, clock: &str, more: &str) -> String {
    format!("part = 'am29lv800bb-90'\n[host]\nkind = '{kind}'\nclock = '{clock}'\n{more}\n")
}

fn run(board: &str, arguments: &str) -> Run {
    Folder::new().write("board.toml", board).norbench(&format!("board board.toml {arguments}"))
}

/// The JSON report of a board that must exit with `status`. Every sum in it must add up.
#[track_caller]
fn report(board: &str, arguments: &str, status: i32) -> Value {
    let report = run(board, &format!("--format json {arguments}")).exits(status).json();
    for sum in report["sums"].as_array().unwrap() {
        let terms = sum["terms"].as_array().unwrap();
        let total: i64 = terms.iter().map(|term| term["value_ps"].as_i64().unwrap()).sum();
        let slack = &row(&report, sum["parameter"].as_str().unwrap(), "host")["slack_ps"];
        assert_eq!(*slack, total, "{sum}");
    }
    report
}

/// The host's slacks, in nanoseconds. Each of two edges may have been rounded to a picosecond.
#[track_caller]
fn assert_slacks(report: &Value, expected: &[(&str, f64)]) {
    for (parameter, ns) in expected {
        let found = row(report, parameter, "host")["slack_ps"].as_f64();
        let is_right = found.is_some_and(|ps| (ps - ns * 1000.0).abs() < 1.5);
        assert!(is_right, "{parameter}: {found:?} ps, and not {ns} ns");
    }
}

/// The board's verdict, which `check` must also give on its waveform.
#[track_caller]
fn verdict(board: &str) -> String {
    let folder = Folder::new();
    folder.write("board.toml", board);
    let own = folder.norbench("board board.toml --format json --wave wave.vcd").json();
    let checked = folder.norbench("check wave.vcd --format json").json();
    assert_eq!(own["verdict"], checked["verdict"], "{}", checked["findings"]);
    own["verdict"].as_str().unwrap().to_owned()
}

fn status<'a>(report: &'a Value, parameter: &str) -> &'a str {
    row(report, parameter, "host")["status"].as_str().unwrap()
}
