//! What a source knows and the pins cannot show.
//!
//! A waveform keeps each fact as a line of text, so that `check` on it gives the run's verdict.

use std::fmt;

use crate::checker::{Code, Measure, Severity};
use crate::part::{Parameter, Side};
use crate::prose::printable;
use crate::report::{Finding, Report};
use crate::time::Time;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    /// Whether the host says when it samples each read, so that no other read is judged.
    DeclaresSamples(bool),
    /// The user's design says when it samples. Other reads, earlier ones too, are only counted.
    NamesSamples,
    /// The least slack that passes.
    Margin(Time),
    /// A measure of the host's whose edges only the source can tell, such as its hold time.
    Measure(Measure),
    /// Findings of this code do not count, for this reason.
    Waiver(Code, String),
    /// A finding about the run as a whole.
    Finding(Statement),
    /// The part's erases take time to program their sectors to 0 first.
    Preprograms,
    /// So do an adverse model's, which also refuses what its datasheet does not promise.
    Adverse,
    /// A finding at this time that no check of the pins would repeat, such as a failed `expect`.
    Found(Time, Statement),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Statement {
    pub is_error: bool,
    pub code: Code,
    /// What it is about, such as a file.
    pub subject: String,
    pub summary: String,
    pub help: String,
}

impl From<Statement> for Finding {
    fn from(Statement { is_error, code, subject, summary, help }: Statement) -> Self {
        let severity = if is_error { Severity::Error } else { Severity::Warning };
        let mut finding = Self::worded(severity, code, Time::ZERO, summary, help);
        (finding.statement, finding.is_undecided) = (Some(subject), code == Code::EdgeSkew);
        finding
    }
}

/// Fields are separated by tabs, and times are in picoseconds.
impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DeclaresSamples(declared) => write!(f, "samples\t{declared}"),
            Self::Found(time, statement) => {
                write!(f, "at\t{}\t{}", time.as_ps(), Self::Finding(statement.clone()))
            }
            Self::NamesSamples => write!(f, "names-samples"),
            Self::Adverse => write!(f, "adverse"),
            Self::Preprograms => write!(f, "preprograms"),
            Self::Margin(margin) => write!(f, "margin\t{}", margin.as_ps()),
            Self::Measure(Measure { parameter, from, to, limit, .. }) => {
                let [from, to, limit] = [from, to, limit].map(|time| time.as_ps());
                write!(f, "measure\t{parameter}\t{from}\t{to}\t{limit}")
            }
            Self::Waiver(code, reason) => write!(f, "waive\t{code}\t{}", printable(reason)),
            Self::Finding(Statement { is_error, code, subject, summary, help }) => {
                let words = [subject, summary, help].map(|text| printable(text)).join("\t");
                write!(f, "{}\t{code}\t{words}", if *is_error { "error" } else { "warning" })
            }
        }
    }
}

impl Fact {
    /// What a check of the run's pins must be told to come to its `report`'s verdict: the first
    /// finding of each code that pins do not show, and the codes that did not count.
    pub(super) fn of_outcome(report: &Report) -> Vec<Self> {
        let mut facts = Vec::new();
        for group in report.grouped_findings() {
            let Finding { severity, code, time, .. } = *group[0];
            let is_error = |one: &Finding| (one.code, one.severity) == (code, Severity::Error);
            let is_off_pins = matches!(code, Code::Mismatch | Code::Timeout | Code::StraySample);
            if severity == Severity::Expected && !report.findings.iter().any(is_error) {
                facts.push(Self::Waiver(code, "the run expected it".to_owned()));
            } else if severity == Severity::Error && is_off_pins && group[0].cause.is_some() {
                let Finding { summary, help, .. } = group[0].clone();
                let subject = String::new();
                facts.push(Self::Found(
                    time,
                    Statement { is_error: true, code, subject, summary, help },
                ));
            }
        }
        facts
    }

    pub fn parse(line: &str) -> Option<Self> {
        let time = |text: &str| {
            let time = Time::ps(text.parse().ok()?);
            (-Time::LIMIT..=Time::LIMIT).contains(&time).then_some(time)
        };
        Some(match line.split('\t').collect::<Vec<_>>()[..] {
            ["samples", declared] => Self::DeclaresSamples(declared.parse().ok()?),
            ["at", at, "error" | "warning", ..] => match Self::parse(line.splitn(3, '\t').last()?)?
            {
                Self::Finding(statement) => Self::Found(time(at)?, statement),
                _ => return None,
            },
            ["names-samples"] => Self::NamesSamples,
            ["adverse"] => Self::Adverse,
            ["preprograms"] => Self::Preprograms,
            ["margin", margin] => Self::Margin(time(margin)?),
            ["measure", name, from, to, limit] => Self::Measure(Measure {
                parameter: Parameter::named(name)?,
                side: Side::Host,
                from: time(from)?,
                to: time(to)?,
                limit: time(limit)?,
            }),
            ["waive", code, reason] => Self::Waiver(Code::named(code).ok()?, reason.to_owned()),
            [severity @ ("error" | "warning"), code, subject, summary, help] => {
                Self::Finding(Statement {
                    is_error: severity == "error",
                    code: Code::named(code).ok()?,
                    subject: subject.to_owned(),
                    summary: summary.to_owned(),
                    help: help.to_owned(),
                })
            }
            _ => return None,
        })
    }
}
