//! The rules' finer points, with figures from the datasheets and edges from `docs/parameters.md`.
//!
//! `scripts/mutate-checker` scores these tests alone, once for every fault, so they are quick.

mod answers;
mod causes;
mod erase_limits;
mod feed;
mod first_reads;
mod judged;
mod levels;
mod margins;
mod operations;
mod outputs;
mod polls;
mod reads;
mod repeats;
mod resets;
mod runs;
mod scoring;
mod settling;
mod short_reads;
mod turnarounds;
mod write_lines;
mod writes;

use feed::{feed, feed_under, report, report_under};
use judged::{Judged, ns};

use super::{Code, Conditions, Severity};
use crate::bench::{Bench, IdealHost};
use crate::monitor::Observers;
use crate::part::{Parameter, Side};
use crate::script::Source;

const LV800: &str = "am29lv800bb-90";
const PDL128: &str = "am29pdl128g-70";
const SST39: &str = "sst39sf010a-70";

const PROGRAM: &str = "write 555 AA; write 2AA 55; write 555 A0; write 100 0";
/// All but the last cycle.
const ERASE: &str = "write 555 AA; write 2AA 55; write 555 80; write 555 AA; write 2AA 55";
const WRITE: &str = "dq=F0 ce_n=0 we_n=0; 100; we_n=1 ce_n=1 dq=z; 100";
const READ: &str = "ce_n=0 oe_n=0; 200; oe_n=1 ce_n=1; 100";

/// Runs `steps` on the model of `part`. They are script statements, separated by `;`. A bare number
/// is a wait in nanoseconds, and a step that starts with an assignment is a `set`.
#[track_caller]
fn drive(part: &str, steps: &str) -> Judged {
    drive_under(&Conditions::default(), part, steps)
}

#[track_caller]
fn drive_under(conditions: &Conditions, part: &str, steps: &str) -> Judged {
    drive_past(Vec::new(), conditions, part, steps)
}

#[track_caller]
fn drive_past(observers: Observers, conditions: &Conditions, part: &str, steps: &str) -> Judged {
    let statement = |step: &str| match step.trim() {
        wait if wait.parse::<f64>().is_ok() => format!("wait {wait}ns\n"),
        set if set.split(' ').next().unwrap().contains('=') => format!("set {set}\n"),
        other => format!("{other}\n"),
    };
    let source = Source::new("test.nor", steps.split(';').map(statement).collect::<String>());
    let script = source.compile(Some(part.parse().unwrap()), None).unwrap();
    let host = Box::new(IdealHost::new(script.part));
    let bench =
        Bench::assemble(script.part, &script.options(), conditions, host, observers).unwrap();
    Judged(script.run(bench, &mut |_, _, _| (), |_| Ok(())).unwrap())
}

fn lv800(steps: &str) -> Judged {
    drive(LV800, steps)
}

fn pdl128(steps: &str) -> Judged {
    drive(PDL128, steps)
}

fn sst39(steps: &str) -> Judged {
    drive(SST39, steps)
}

#[test]
fn every_limit_is_met_at_its_figure_and_broken_1_ps_inside() {
    // Between them these three have every parameter.
    for name in ["am29f016-90", "am29dl400bb-90", PDL128] {
        let part: crate::Part = name.parse().unwrap();
        let measured = crate::characterize::characterize(part, part.widest(), Vec::new()).unwrap();
        Judged(measured.report).finds("").verdict("pass");
    }
}
