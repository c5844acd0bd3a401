//! The report for the terminal. Commands with more to say put their own sections between these.

use super::table::{BOLD, GREEN, RED, YELLOW, plural, printable, styled, table, wrapped};
use super::{Finding, Report, Status, TimingRow, Verdict, operations};
use crate::checker::Severity;
use crate::part::Side;
use crate::time::Time;

/// How many different findings of one code are shown.
const SHOWN_PER_CODE: usize = 3;
const SHOWN_READS: usize = 40;

pub(crate) fn render(report: &Report) -> String {
    join([
        heading(report),
        reads(report),
        operations::text(report),
        timing(report),
        findings(report),
        verdict(report),
    ])
}

/// The sections that are not empty, with a blank line between them.
pub(crate) fn join(sections: impl IntoIterator<Item = String>) -> String {
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

pub(crate) fn heading(report: &Report) -> String {
    let mut out = format!(
        "{}: {} and {} in {}\n",
        styled(BOLD, format_args!("{} {}", report.part, report.width)),
        plural(report.cycles.reads, "read"),
        plural(report.cycles.writes, "write"),
        report.duration
    );
    out.extend(report.notes.iter().map(|note| wrapped(&format!("note: {}", printable(note)))));
    out
}

fn reads(report: &Report) -> String {
    if report.reads.is_empty() {
        return String::new();
    }
    let rows = report.reads.iter().take(SHOWN_READS).map(|read| {
        let address = read.address.map_or("x".to_owned(), |address| address.to_string());
        let ready = if read.ready { "ready" } else { "busy" };
        [read.line.to_string(), read.time.to_string(), address, read.data.clone(), ready.to_owned()]
    });
    let mut out = table([">line", ">time", ">address", "data", "RY/BY#"], rows);
    if report.reads.len() > SHOWN_READS {
        out += &format!(
            "  and {} more, which --format json lists\n",
            report.reads.len() - SHOWN_READS
        );
    }
    out
}

pub(crate) fn timing(report: &Report) -> String {
    let time = |time: Option<Time>| time.map(|time| time.to_string()).unwrap_or_default();
    let measured = report.timing.iter().filter(|row| row.worst.is_some()).map(|row| {
        [
            row.parameter.to_string(),
            row.side.to_string(),
            row.parameter.title().to_owned(),
            format!("{} {}", row.bound, row.limit),
            time(row.worst),
            time(row.slack),
            row.count.to_string(),
            status(row.status),
        ]
    });
    let titles = ["parameter", "side", "", "limit", ">worst", ">slack", ">count", "status"];
    let mut out = table(titles, measured);
    for status in [Status::Unexercised, Status::Unobservable] {
        let names: Vec<String> =
            report.timing.iter().filter(|row| row.status == status).map(label).collect();
        if !names.is_empty() {
            out += &wrapped(&format!("{status}: {}", names.join(", ")));
        }
    }
    out
}

/// The parameter's name, with its side where it could be either.
pub(crate) fn label(row: &TimingRow) -> String {
    let binds_both = Side::BOTH.iter().all(|&side| row.parameter.bound(side).is_some());
    if binds_both { format!("{}({})", row.parameter, row.side) } else { row.parameter.to_string() }
}

pub(crate) fn status(status: Status) -> String {
    match status {
        Status::Fail => styled(RED, "FAIL"),
        Status::Warn | Status::Uncertain => styled(YELLOW, status),
        _ => status.to_string(),
    }
}

pub(crate) fn findings(report: &Report) -> String {
    let mut shown: Vec<String> = Vec::new();
    for group in report.grouped_findings() {
        // The same words on other lines are repeats too, as is all that comes after the first few.
        let mut folded: Vec<(&Finding, u64)> = Vec::new();
        for finding in group {
            let twin = folded.iter().position(|(first, _)| first.summary == finding.summary);
            match twin.or((folded.len() == SHOWN_PER_CODE).then_some(SHOWN_PER_CODE - 1)) {
                Some(index) => folded[index].1 += finding.count,
                None => folded.push((finding, finding.count)),
            }
        }
        shown.extend(folded.into_iter().map(|(first, count)| finding(first, count, report)));
    }
    shown.join("\n")
}

fn finding(finding: &Finding, count: u64, report: &Report) -> String {
    let (style, severity) = match finding.severity {
        Severity::Error => (RED, "error"),
        Severity::Warning => (YELLOW, "warning"),
        Severity::Expected => (GREEN, "expected"),
    };
    let mut place: Vec<String> = Vec::new();
    if let (Some(source), Some(line)) = (&report.source, finding.line) {
        place.push(format!("{source}:{line}"));
    }
    place.extend(finding.statement.clone());
    let repeats =
        if count > 1 { format!(", and {} more like it", count - 1) } else { String::new() };
    place.push(format!("at {}{repeats}", finding.time));
    format!(
        "{}: {}\n  --> {}\n  help: {}\n",
        styled(style, format_args!("{severity}[{}]", finding.code)),
        styled(BOLD, printable(&finding.summary)),
        printable(&place.join("   ")),
        printable(&finding.help)
    )
}

pub(crate) fn verdict_word(verdict: Verdict) -> String {
    match verdict {
        Verdict::Pass => styled(GREEN, "PASS"),
        Verdict::Uncertain => styled(YELLOW, "UNCERTAIN"),
        Verdict::Fail => styled(RED, "FAIL"),
    }
}

pub(crate) fn verdict(report: &Report) -> String {
    format!(
        "{}: {}, {}\n",
        verdict_word(report.verdict),
        plural(report.count(Severity::Error), "error"),
        plural(report.count(Severity::Warning), "warning")
    )
}
