//! The report for the terminal. Commands with more to say put their own sections between these.

use std::fmt;

use super::diagram::{Scene, sketch};
use super::table::{BOLD, GREEN, RED, YELLOW, styled, table, wrapped};
use crate::checker::Severity;
use crate::part::Feature;
use crate::prose::{plural, printable};
use crate::report::operations::totals;
use crate::report::{Finding, Report, Status, TimingRow, Verdict};
use crate::time::Time;

/// How many different findings of one code are shown, unless they have a new cause.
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
        bus_cycles(report),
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
    let (reads, writes) =
        (plural(report.cycles.reads, "read"), plural(report.cycles.writes, "write"));
    title(report, &format!("{reads} and {writes} in {}", report.duration)) + &notes(report)
}

pub(crate) fn title(report: &Report, subject: &str) -> String {
    format!("{}: {subject}\n", styled(BOLD, format_args!("{} {}", report.part, report.width)))
}

/// Those that do not stand beside the verdict.
pub(crate) fn notes(report: &Report) -> String {
    report.notes.iter().filter(|one| !report.caveats.contains(one)).map(|one| note(one)).collect()
}

pub(crate) fn note(text: &str) -> String {
    wrapped(&format!("note: {}", printable(text)))
}

fn bus_cycles(report: &Report) -> String {
    let Some(cycles) = &report.bus_cycles else { return String::new() };
    let rows = cycles.iter().map(|cycle| {
        let address = cycle.address.map_or("x".to_owned(), |address| address.to_string());
        let (data, meaning) = (cycle.data.clone(), cycle.meaning.clone());
        [cycle.time.to_string(), cycle.kind.to_owned(), address, data, meaning]
    });
    table([">time", "cycle", ">address", "data", ""], rows)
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
    let state = if report.part.has(Feature::ReadyPin) { "RY/BY#" } else { "state" };
    let mut out = table([">line", ">time", ">address", "data", state], rows);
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
    timing_of(report, |_| true)
}

pub(crate) fn timing_of(report: &Report, is_shown: fn(&TimingRow) -> bool) -> String {
    let time = |time: Option<Time>| time.map(|time| time.to_string()).unwrap_or_default();
    let measured =
        report.timing.iter().filter(|row| row.worst.is_some() && is_shown(row)).map(|row| {
            [
                row.parameter.to_string(),
                row.side.to_string(),
                row.parameter.title().to_owned(),
                format!("{} {}", row.bound, row.limit),
                time(row.worst),
                time(row.slack),
                row.count.to_string(),
                status_in(report, row),
            ]
        });
    let titles = ["parameter", "side", "", "limit", ">worst", ">slack", ">count", "status"];
    let mut out = table(titles, measured);
    out.extend(unmeasured_of(report, is_shown).iter().map(|line| wrapped(line)));
    out
}

/// A line for each reason why rows have no measure, with their names.
#[cfg(feature = "cli")]
pub(crate) fn unmeasured(report: &Report) -> Vec<String> {
    unmeasured_of(report, |_| true)
}

pub(crate) fn unmeasured_of(report: &Report, is_shown: fn(&TimingRow) -> bool) -> Vec<String> {
    let line = |status: Status| {
        let names: Vec<String> = report
            .timing
            .iter()
            .filter(|row| row.status == status && is_shown(row))
            .map(TimingRow::label)
            .collect();
        (!names.is_empty()).then(|| format!("{status}: {}", names.join(", ")))
    };
    [Status::Unexercised, Status::Unobservable].into_iter().filter_map(line).collect()
}

/// Whether `row` is broken, and the user has allowed that.
pub(crate) fn is_excused(report: &Report, row: &TimingRow) -> bool {
    row.status != Status::Pass && report.policy.allowed.contains_key(&row.parameter.into())
}

fn status_in(report: &Report, row: &TimingRow) -> String {
    if is_excused(report, row) {
        return styled(YELLOW, format_args!("{}, allowed", row.status));
    }
    status(row.status)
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
        // A finding on a board as a whole has no time.
        if first.cause.is_some() || first.time > Time::ZERO || place.is_empty() {
            place.push(format!("at {}{repeats}", first.time));
        }
        printable(&place.join("   "))
    }
}

/// The first of every cause is shown. The same words on other lines are repeats, as is all of a
/// known cause that comes after the first few.
pub(crate) fn fold<'a>(group: &[&'a Finding]) -> Vec<Folded<'a>> {
    let mut folded: Vec<Folded> = Vec::new();
    for finding in group {
        let twin = folded.iter().position(|one| one.first.summary == finding.summary);
        let kin = |one: &Folded| finding.cause.is_some() && one.first.cause == finding.cause;
        let kin = folded.iter().rposition(kin).filter(|_| folded.len() >= SHOWN_PER_CODE);
        match twin.or(kin) {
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
        Severity::Expected | Severity::Allowed => GREEN,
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

/// The last line of a report, after what limits it.
pub(crate) fn verdict(report: &Report) -> String {
    let mut out: String = beside_verdict(report).iter().map(|one| note(one)).collect();
    let condition = report.proviso().map(|text| format!(", {text}")).unwrap_or_default();
    out += &format!("{}{condition}: {}\n", verdict_word(report.verdict), counts(report));
    out
}

/// What the verdict does not cover, and what was allowed.
pub(crate) fn beside_verdict(report: &Report) -> Vec<String> {
    let allowed = report.policy.allowed.iter().map(|(code, reason)| {
        let of_code = report.findings.iter().filter(|finding| finding.code == *code);
        let allowed = of_code.filter(|finding| finding.severity == Severity::Allowed);
        let found = plural(allowed.map(|finding| finding.count).sum(), "finding");
        let reason = reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        format!("{code} is allowed ({found}){reason}")
    });
    report.caveats.iter().cloned().chain(allowed).collect()
}

/// As in "1 error, 0 warnings".
pub(crate) fn counts(report: &Report) -> String {
    let count = |severity, noun| plural(report.count(severity), noun);
    let mut out =
        format!("{}, {}", count(Severity::Error, "error"), count(Severity::Warning, "warning"));
    let allowed = report.count(Severity::Allowed);
    out.extend((allowed > 0).then(|| format!(", {allowed} allowed")));
    out
}
