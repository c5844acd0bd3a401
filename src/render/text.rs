//! The report for the terminal. Commands with more to say put their own sections between these.

use std::fmt;

use super::diagram::{Scene, sketch};
use super::table::{BOLD, GREEN, RED, YELLOW, styled, table, wrapped};
use crate::checker::Severity;
use crate::prose::{plural, printable};
use crate::report::operations::totals;
use crate::report::{Finding, Report, Status, TimingRow, Verdict};
use crate::time::Time;

/// How many different findings of one code are shown.
const SHOWN_PER_CODE: usize = 3;
const SHOWN_READS: usize = 40;
const SHOWN_OPERATIONS: usize = 24;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", anstream::adapter::strip_str(&render(self)))
    }
}

pub(crate) fn render(report: &Report) -> String {
    join([
        heading(report),
        reads(report),
        operations(report),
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

fn operations(report: &Report) -> String {
    let Some(operations) = report.operations.as_ref().filter(|list| !list.is_empty()) else {
        return String::new();
    };
    let rows = operations.iter().take(SHOWN_OPERATIONS).map(|operation| {
        [
            operation.time.to_string(),
            operation.kind.to_owned(),
            operation.address.to_string(),
            operation.data.clone(),
            operation.outcome(),
        ]
    });
    let mut out = table([">time", "operation", ">address", "data", ""], rows);
    if operations.len() > SHOWN_OPERATIONS {
        out += &wrapped(&format!(
            "and more, which --format json lists; in all {}",
            totals(operations)
        ));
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
    out.extend(unmeasured(report).iter().map(|line| wrapped(line)));
    out
}

/// A line for each reason why rows have no measure, with their names.
pub(crate) fn unmeasured(report: &Report) -> Vec<String> {
    let line = |status: Status| {
        let names: Vec<String> =
            report.timing.iter().filter(|row| row.status == status).map(TimingRow::label).collect();
        (!names.is_empty()).then(|| format!("{status}: {}", names.join(", ")))
    };
    [Status::Unexercised, Status::Unobservable].into_iter().filter_map(line).collect()
}

pub(crate) fn status(status: Status) -> String {
    match status {
        Status::Fail => styled(RED, "FAIL"),
        Status::Warn | Status::Uncertain => styled(YELLOW, status),
        _ => status.to_string(),
    }
}

/// A finding, and how many it stands for.
pub(crate) struct Folded<'a> {
    pub first: &'a Finding,
    count: u64,
}

impl Folded<'_> {
    /// As in `error[tWP]`.
    pub fn label(&self) -> String {
        format!("{}[{}]", format!("{:?}", self.first.severity).to_lowercase(), self.first.code)
    }

    /// Where and when it first happened.
    pub fn place(&self, report: &Report) -> String {
        let Self { first, count } = *self;
        let mut place: Vec<String> = Vec::new();
        if let (Some(source), Some(line)) = (&report.source, first.line) {
            place.push(format!("{source}:{line}"));
        }
        place.extend(first.statement.clone());
        let repeats =
            if count > 1 { format!(", and {} more like it", count - 1) } else { String::new() };
        place.push(format!("at {}{repeats}", first.time));
        printable(&place.join("   "))
    }
}

/// The same words on other lines are repeats too, as is all that comes after the first few.
pub(crate) fn fold<'a>(group: &[&'a Finding]) -> Vec<Folded<'a>> {
    let mut folded: Vec<Folded> = Vec::new();
    for finding in group {
        let twin = folded.iter().position(|one| one.first.summary == finding.summary);
        match twin.or((folded.len() == SHOWN_PER_CODE).then_some(SHOWN_PER_CODE - 1)) {
            Some(index) => folded[index].count += finding.count,
            None => folded.push(Folded { first: finding, count: finding.count }),
        }
    }
    folded
}

/// The first error comes with a picture of its cycle; so does the first warning, if warnings are
/// what failed the run.
pub(crate) fn findings(report: &Report) -> String {
    let groups = report.grouped_findings();
    let mut shown: Vec<String> =
        groups.iter().flat_map(|group| fold(group)).map(|one| finding(&one, report)).collect();
    if let Some(first) = groups.first().map(|group| group[0])
        && let Some(excerpt) = first.excerpt.as_ref().filter(|_| report.verdict == Verdict::Fail)
    {
        shown[0] += "\n";
        shown[0] += &sketch::draw(&Scene::new(excerpt, first.code.name(), report.part));
    }
    shown.join("\n")
}

fn finding(folded: &Folded, report: &Report) -> String {
    let style = match folded.first.severity {
        Severity::Error => RED,
        Severity::Warning => YELLOW,
        Severity::Expected => GREEN,
    };
    format!(
        "{}: {}\n  --> {}\n  help: {}\n",
        styled(style, folded.label()),
        styled(BOLD, printable(&folded.first.summary)),
        folded.place(report),
        printable(&folded.first.help)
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
    format!("{}: {}\n", verdict_word(report.verdict), counts(report))
}

/// As in "1 error, 0 warnings".
pub(crate) fn counts(report: &Report) -> String {
    let count = |severity, noun| plural(report.count(severity), noun);
    format!("{}, {}", count(Severity::Error, "error"), count(Severity::Warning, "warning"))
}
