//! What a run found, as data, and its `wording`. How it is shown is for `render`.

pub(crate) mod excerpt;
pub(crate) mod operations;
mod wording;

use std::collections::BTreeMap;
use std::fmt;

use serde::{Serialize, Serializer};

use crate::checker::{Checker, Code, Cycles, Measure, Occurrence, Row, Severity};
use crate::part::{Bound, Parameter, Part, Side};
use crate::pins::{Address, Width};
use crate::time::Time;
use excerpt::{Delays, Excerpt};

/// The version of the JSON report's layout. Fields may be added without changing it.
pub(crate) const SCHEMA: u32 = 1;

/// The judgement on a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Nothing failed. There may be warnings.
    Pass,
    /// Nothing failed, but a sampled capture could not decide everything.
    Uncertain,
    /// There is an error.
    Fail,
}

/// The judgement on one parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It was measured, and always met.
    Pass,
    /// It was broken.
    Fail,
    /// It was broken only where that may be harmless.
    Warn,
    /// A measure lies too near the limit for the capture's resolution.
    Uncertain,
    /// The run never had its edges.
    Unexercised,
    /// The source cannot show it.
    Unobservable,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// How one parameter fared on one side.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TimingRow {
    /// The parameter.
    pub parameter: Parameter,
    /// Whom it binds.
    pub side: Side,
    /// Which way the limit points.
    pub bound: Bound,
    /// The datasheet's figure.
    #[serde(rename = "limit_ps")]
    pub limit: Time,
    /// How often it was measured.
    pub count: u64,
    /// The measure with the least slack, if there was any; among the errors, if there are some.
    #[serde(rename = "worst_ps")]
    pub worst: Option<Time>,
    /// By how much that measure meets the limit; negative if it does not.
    #[serde(rename = "slack_ps")]
    pub slack: Option<Time>,
    /// How many measures broke the limit.
    pub violations: u64,
    /// The judgement.
    pub status: Status,
    /// The edges of the worst measure.
    #[serde(skip)]
    pub(crate) measure: Option<Measure>,
    /// The pins around it, if the run was watched for diagrams.
    #[serde(skip)]
    pub(crate) excerpt: Option<Box<Excerpt>>,
}

/// Something that went wrong, at its first occurrence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// How much it counts.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// When it happened.
    #[serde(rename = "time_ps")]
    pub time: Time,
    /// The script line that was running.
    pub line: Option<usize>,
    /// What happened, and what to do about it.
    pub message: String,
    /// How often. The list is capped for each code, and its last entry counts the rest too.
    pub count: u64,
    /// The two halves of the message.
    #[serde(skip)]
    pub(crate) summary: String,
    #[serde(skip)]
    pub(crate) help: String,
    /// The script line's text.
    #[serde(skip)]
    pub(crate) statement: Option<String>,
    /// The pins around it, if the run was watched for diagrams and it is among the first.
    #[serde(skip)]
    pub(crate) excerpt: Option<Box<Excerpt>>,
}

/// What a script's `read` or `sample` saw.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ReadEntry {
    pub line: usize,
    #[serde(rename = "time_ps")]
    pub time: Time,
    /// `None` if an address line was X or Z.
    pub address: Option<Address>,
    pub data: String,
    pub ready: bool,
}

/// Everything that a run found. It prints as the text report, and serializes as the JSON one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub(crate) schema: u32,
    /// The judgement.
    pub verdict: Verdict,
    /// The part under test.
    #[serde(flatten, serialize_with = "name_and_grade")]
    pub part: Part,
    /// The bus width at the start.
    pub width: Width,
    /// The simulated time at the end.
    #[serde(rename = "duration_ps")]
    pub duration: Time,
    /// How many bus cycles there were.
    pub cycles: Cycles,
    /// A row for each parameter of the part, on each side that it binds.
    pub timing: Vec<TimingRow>,
    /// In order of time, with repeats folded.
    pub findings: Vec<Finding>,
    pub(crate) reads: Vec<ReadEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) operations: Option<Vec<operations::Operation>>,
    /// For the page of a command whose report has no `operations`.
    #[serde(skip)]
    pub(crate) page_operations: Vec<operations::Operation>,
    /// The uncertainty of every measure, for a capture.
    #[serde(rename = "resolution_ps", skip_serializing_if = "Option::is_none")]
    pub(crate) resolution: Option<Time>,
    /// What the reader should know about how the run was judged.
    pub(crate) notes: Vec<String>,
    /// What was judged: a file, a case or an instance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) source: Option<String>,
}

fn name_and_grade<S: Serializer>(part: &Part, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map([("part", part.name()), ("grade", part.grade())])
}

impl Report {
    pub(crate) fn new(checker: &Checker, width: Width, duration: Time) -> Self {
        let (scoreboard, part) = (&checker.scoreboard, checker.scoreboard.part);
        let row = |(parameter, side, bound)| {
            let limit = match parameter {
                Parameter::Whwh1 => part.program_time(width, false).max,
                _ => scoreboard.limit(parameter),
            };
            TimingRow::new(parameter, side, bound, limit, scoreboard.row(parameter, side))
        };
        let finding = |(severity, occurrence)| Finding::new(severity, occurrence, part);
        let assumed = format!("no speed grade was given, so the slowest is assumed: {part}");
        let mut report = Self {
            schema: SCHEMA,
            verdict: Verdict::Pass,
            part,
            width,
            duration,
            cycles: checker.cycles(),
            timing: scoreboard.bindings().map(row).collect(),
            findings: scoreboard.findings.list().into_iter().map(finding).collect(),
            reads: Vec::new(),
            operations: None,
            resolution: None,
            page_operations: Vec::new(),
            notes: part.grade_is_assumed.then_some(assumed).into_iter().collect(),
            source: None,
        };
        report.judge(false);
        report
    }

    /// Sets the verdict from the findings and the rows.
    pub(crate) fn judge(&mut self, deny_warnings: bool) {
        let has = |severity: Severity| self.count(severity) > 0;
        let undecided = |parameter: &TimingRow| parameter.status == Status::Uncertain;
        self.verdict = if has(Severity::Error) || (deny_warnings && has(Severity::Warning)) {
            Verdict::Fail
        } else if self.timing.iter().any(undecided) {
            Verdict::Uncertain
        } else {
            Verdict::Pass
        };
    }

    /// Says which delays a board had in this run. Its rows and findings take them along.
    pub(crate) fn set_delays(&mut self, delays: Delays) {
        let of_rows = self.timing.iter_mut().map(|row| &mut row.excerpt);
        let of_findings = self.findings.iter_mut().map(|finding| &mut finding.excerpt);
        of_rows.chain(of_findings).flatten().for_each(|excerpt| excerpt.delays = Some(delays));
    }

    /// Whether the run passed with no warning either.
    pub fn is_clean(&self) -> bool {
        self.verdict == Verdict::Pass && self.count(Severity::Warning) == 0
    }

    /// Whether there is a finding with this code.
    pub fn has(&self, code: impl Into<Code>) -> bool {
        let code = code.into();
        self.findings.iter().any(|finding| finding.code == code)
    }

    /// The row of `parameter` on `side`, if the part has it.
    pub fn row(&self, parameter: Parameter, side: Side) -> Option<&TimingRow> {
        self.timing.iter().find(|row| row.parameter == parameter && row.side == side)
    }

    /// How many findings of this severity there were, repeats included.
    pub(crate) fn count(&self, severity: Severity) -> u64 {
        let counted = self.findings.iter().filter(|finding| finding.severity == severity);
        counted.map(|finding| finding.count).sum()
    }

    /// The findings of each code and severity together, the groups in order of their first.
    pub(crate) fn grouped_findings(&self) -> Vec<Vec<&Finding>> {
        let mut groups: BTreeMap<(Severity, Code), Vec<&Finding>> = BTreeMap::new();
        for finding in &self.findings {
            groups.entry((finding.severity, finding.code)).or_default().push(finding);
        }
        let mut groups: Vec<Vec<&Finding>> = groups.into_values().collect();
        groups.sort_by_key(|group| (group[0].severity, group[0].time));
        groups
    }
}

impl TimingRow {
    /// The parameter's name, with its side where it could be either.
    pub(crate) fn label(&self) -> String {
        let Self { parameter, side, .. } = self;
        let binds_both = Side::BOTH.iter().all(|&side| parameter.bound(side).is_some());
        if binds_both { format!("{parameter}({side})") } else { parameter.to_string() }
    }

    fn new(parameter: Parameter, side: Side, bound: Bound, limit: Time, row: &Row) -> Self {
        let status = match row {
            Row { observable: false, .. } => Status::Unobservable,
            Row { worst: None, .. } => Status::Unexercised,
            Row { errors: 1.., .. } => Status::Fail,
            Row { uncertain: 1.., .. } => Status::Uncertain,
            Row { waived: 1.., .. } => Status::Warn,
            _ => Status::Pass,
        };
        Self {
            parameter,
            side,
            bound,
            limit: row.worst.map_or(limit, |worst| worst.limit),
            count: if row.observable { row.count } else { 0 },
            worst: row.worst.map(|worst| worst.value()),
            slack: row.worst.map(|worst| worst.slack()),
            violations: row.errors + row.waived,
            status,
            measure: row.worst,
            excerpt: None,
        }
    }
}

impl Finding {
    fn new(severity: Severity, occurrence: &Occurrence, part: Part) -> Self {
        let Occurrence { fault, time, line, count } = occurrence;
        let (summary, help) = wording::describe(fault, part);
        Self {
            line: *line,
            count: *count,
            ..Self::worded(severity, fault.code(), *time, summary, help)
        }
    }

    pub(crate) fn worded(
        severity: Severity,
        code: Code,
        time: Time,
        summary: String,
        help: String,
    ) -> Self {
        let message = format!("{summary}: {help}");
        Self {
            severity,
            code,
            time,
            line: None,
            message,
            count: 1,
            summary,
            help,
            statement: None,
            excerpt: None,
        }
    }
}

/// The JSON layout of a command that makes several reports.
#[derive(Serialize)]
pub(crate) struct Collection<'a, T> {
    schema: u32,
    verdict: Verdict,
    reports: &'a [T],
}

impl<'a, T> Collection<'a, T> {
    pub fn new(verdict: Verdict, reports: &'a [T]) -> Self {
        Self { schema: SCHEMA, verdict, reports }
    }
}
