//! What a run found, as data, and its `wording`. How it is shown is for `render`.

pub(crate) mod excerpt;
mod finding;
mod judgement;
pub(crate) mod operations;
mod policy;
mod proviso;
mod row;
mod wording;

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

pub use finding::Finding;
pub use judgement::Verdict;
pub(crate) use judgement::nothing_judged;
pub(crate) use policy::Policy;
pub use row::{Status, TimingRow};
#[cfg(feature = "cli")]
pub(crate) use wording::grade_advice;

use crate::checker::{Checker, Code, Cycles, Sampling, Severity};
use crate::part::{Parameter, Part, Side};
use crate::pins::{Address, Width};
use crate::time::Time;
use excerpt::Delays;

/// The version of the JSON report's layout. Fields may be added without changing it.
pub(crate) const SCHEMA: u32 = 1;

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

/// A line of `--cycles`.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CycleEntry {
    pub kind: &'static str,
    #[serde(rename = "time_ps")]
    pub time: Time,
    /// `None` if an address line was X or Z.
    pub address: Option<Address>,
    pub data: String,
    /// What the part took a write as, or answered a read with.
    pub meaning: String,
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
    /// Those of the notes that limit the verdict.
    pub(crate) caveats: Vec<String>,
    #[serde(flatten, serialize_with = "window_and_unjudged")]
    pub(crate) sampling: Sampling,
    /// What the host must do for the verdict to hold.
    #[serde(rename = "host_assumptions")]
    pub(crate) assumptions: Vec<String>,
    /// Nothing says what the host expects of its cycles.
    #[serde(skip)]
    pub(crate) host_is_opaque: bool,
    /// The host read status, and did not read on until the operation had ended.
    #[serde(skip)]
    pub(crate) has_abandoned_poll: bool,
    #[serde(rename = "allowed", serialize_with = "codes_and_reasons")]
    pub(crate) policy: Policy,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bus_cycles: Option<Vec<CycleEntry>>,
    /// There was something to judge.
    #[serde(skip)]
    pub(crate) has_evidence: bool,
    /// What was judged: a file, a case or an instance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) source: Option<String>,
}

fn name_and_grade<S: Serializer>(part: &Part, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map([("part", part.name()), ("grade", part.grade())])
}

fn window_and_unjudged<S: Serializer>(
    sampling: &Sampling,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let (window, unjudged) = match *sampling {
        Sampling::Known => (None, 0),
        Sampling::Named { unjudged } => (None, unjudged as i64),
        Sampling::Assumed { window, .. } => (Some(window.as_ps()), 0),
    };
    serializer.collect_map([("sample_window_ps", window), ("unsampled_reads", Some(unjudged))])
}

fn codes_and_reasons<S: Serializer>(policy: &Policy, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Allowance<'a> {
        code: Code,
        reason: &'a Option<String>,
    }
    serializer.collect_seq(policy.allowed.iter().map(|(&code, reason)| Allowance { code, reason }))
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
            notes: Vec::new(),
            caveats: Vec::new(),
            sampling: checker.sampling(),
            assumptions: Vec::new(),
            host_is_opaque: checker.conditions().host_is_opaque,
            has_abandoned_poll: checker.has_abandoned_poll(),
            policy: Policy::default(),
            bus_cycles: None,
            has_evidence: checker.has_reached_part(),
            source: None,
        };
        report.qualify(checker);
        report.judge();
        report
    }

    /// Says which delays a board had in this run. Its rows and findings take them along.
    pub(crate) fn set_delays(&mut self, delays: &Delays) {
        let of_rows = self.timing.iter_mut().map(|row| &mut row.excerpt);
        let of_findings = self.findings.iter_mut().map(|finding| &mut finding.excerpt);
        of_rows
            .chain(of_findings)
            .flatten()
            .for_each(|excerpt| excerpt.delays = Some(delays.clone()));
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
