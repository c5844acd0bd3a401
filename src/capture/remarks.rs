//! What a report says about the file itself: what was guessed in reading it, and how it ended.

use super::decode::{Account, Excerpt};
use super::formats::{End, Hints};
use super::mapping::{Connection, Connections, Role};
use super::signal::Header;
use crate::checker::{Code, Severity};
use crate::report::{Finding, Report};

/// What is known of a file once it has been read.
pub(super) struct Ending {
    pub end: End,
    pub account: Account,
    pub excerpt: Option<Excerpt>,
    pub caveats: Vec<String>,
}

/// Notes on the options that the file has no use for.
pub(super) fn unused(hints: &Hints, header: &Header) -> Vec<String> {
    let options = [
        ("--period", hints.period.is_some() && !header.uses_period),
        ("--time-unit", hints.time_unit.is_some() && !header.uses_time_unit),
    ];
    let reason = if header.uses_period || header.uses_time_unit {
        "the times come from the other option"
    } else {
        "the file has its own times"
    };
    let unused = options.into_iter().filter(|(_, is_unused)| *is_unused);
    unused.map(|(option, _)| format!("{option} is not used, since {reason}")).collect()
}

pub(super) fn add(report: &mut Report, header: Header, connections: &Connections, ending: Ending) {
    report.notes.extend(header.notes);
    report.notes.extend(ending.account.first_shared_time.map(|time| {
        format!("some rows share a time, the first at {time}; a change among them is taken to be at that time")
    }));
    let codes: Vec<usize> = connections.roles.values().flat_map(Connection::codes).collect();
    let assumptions = header.assumptions.into_iter().filter(|(code, _)| codes.contains(code));
    let latch = connections.roles.get(&Role::Latch).map(|strobe| {
        format!(
            "the address latch is taken to be open while {} is high, and to have no delay; \
             a real one's comes off the slack of tAS and tACC",
            strobe.text
        )
    });
    let caveats = header.caveats.into_iter().chain(assumptions.map(|(_, text)| text));
    caveats.chain(latch).chain(ending.caveats).for_each(|caveat| report.caveat(caveat));

    let (line, cause, help) = match ending.end {
        End::Complete => return,
        End::CutShort { line } => (line, "is cut short", "let the simulation or the export finish"),
        End::AtLimit { line } => (
            Some(line),
            "says that it reached its limit of size",
            "raise $dumplimit, or dump fewer signals",
        ),
    };
    let end = report.duration;
    let summary = format!("the file {cause}, and was checked only as far as {end}");
    let help = format!("{help}, to have the rest checked");
    let mut finding = Finding::worded(Severity::Warning, Code::Truncated, end, summary, help);
    finding.line = line;
    report.findings.push(finding);
}
