//! What a report says about the file itself: what was guessed in reading it, and how it ended.

use super::decode::{Account, Excerpt};
use super::formats::{End, Hints};
use super::mapping::{Connection, Connections, Role};
use super::signal::{Header, Origin};
use crate::checker::{Code, Cycles, Severity};
use crate::error::Diagnostic;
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

/// A simulator's pulse may last no time, but an analyser's lasts a sample.
pub(super) fn refuse_lost_pulse(account: &Account, origin: Origin) -> Result<(), Diagnostic> {
    let lost = account
        .first_lost_pulse
        .filter(|_| !matches!(origin, Origin::Simulator | Origin::Norbench));
    lost.map_or(Ok(()), |time| {
        Err(Diagnostic::new(format!("both edges of a strobe's pulse are at {time}"))
            .help("the times are too coarse; export it with a finer $timescale, or as CSV"))
    })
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
    let lost = ending.account.first_lost_pulse.filter(|_| header.is_exact_by_assumption).map(|time| {
        format!("a strobe's pulse at {time} lasts no time, and is passed over as a simulator's; if an analyser made the file, its times are too coarse")
    });
    let gap = ending.account.first_gap.map(|time| {
        format!("the recording has gaps, the first at {time}, and nothing is measured across them")
    });
    let caveats = header.caveats.into_iter().chain(assumptions.map(|(_, text)| text));
    caveats
        .chain(lost)
        .chain(latch)
        .chain(connections.advice.clone())
        .chain(gap)
        .chain(ending.caveats)
        .for_each(|caveat| report.caveat(caveat));

    if report.cycles == Cycles::default() && report.has(Code::Glitch) {
        let glitches = report.findings.iter_mut().filter(|finding| finding.code == Code::Glitch);
        glitches.for_each(|finding| finding.is_undecided = true);
        report.caveat("every pulse is too short to be a cycle, so none was judged; check the unit of the times, which --time-unit gives".to_owned());
    }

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
