//! Many corners become all that `norbench board` says of a board.
//!
//! `survey` takes each row from its worst corner, and `sum` writes out how that slack adds up.
//! `search` answers the questions that take many verdicts.

mod search;
mod sum;
mod survey;

pub(super) use search::{Judge, Solution};
pub(super) use survey::{Survey, gravity};

use serde::{Serialize, Serializer};

use crate::board::timing::Clock;
use crate::checker::Code;
use crate::part::{Parameter, Side};
use crate::render::table::{BOLD, styled, wrapped};
use crate::render::{Document, text};
use crate::report::{Report, Status};
use crate::time::Time;
use search::HighestClock;
use sum::Sum;

/// How many sums are shown for parameters that pass.
const TIGHTEST_SHOWN: usize = 5;

/// Each setting's name and value, in the host's order.
#[derive(Clone)]
pub(super) struct Settings(pub Vec<(String, i32)>);

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl std::fmt::Display for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let each: Vec<String> =
            self.0.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        f.write_str(&each.join(", "))
    }
}

#[derive(Serialize)]
pub(super) struct HostSummary {
    pub kind: Option<&'static str>,
    #[serde(rename = "clock_hz")]
    pub clock: Option<Clock>,
    #[serde(rename = "grade_hz")]
    pub grade: Option<Clock>,
    pub settings: Settings,
    /// From one cycle to the next of its kind.
    #[serde(rename = "read_cycle_ps")]
    pub read_cycle: Time,
    #[serde(rename = "page_cycle_ps")]
    pub page_cycle: Option<Time>,
    #[serde(rename = "write_cycle_ps")]
    pub write_cycle: Option<Time>,
    pub read_bytes_per_second: u64,
}

/// Why `--solve` found nothing.
#[derive(Serialize)]
pub(super) struct Unsolved {
    pub tried: usize,
    /// What fails even at the slowest settings.
    pub obstacles: Vec<Code>,
}

#[derive(Serialize)]
pub(crate) struct Analysis {
    #[serde(flatten)]
    pub(super) report: Report,
    /// What `--solve` found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) settings: Option<Settings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) unsolved: Option<Unsolved>,
    pub(super) host: HostSummary,
    pub(super) corners: usize,
    pub(super) tightest: Option<Parameter>,
    pub(super) sums: Vec<Sum>,
    pub(super) passing_grades: Vec<&'static str>,
    pub(super) highest_clock: Option<HighestClock>,
}

impl Analysis {
    fn facts(&self) -> Vec<(&'static str, String)> {
        let HostSummary { kind, clock, grade, settings, read_cycle, write_cycle, .. } = &self.host;
        let mut host = kind.unwrap_or("described by the board").to_owned();
        host.extend(clock.map(|clock| format!(", at {clock}")));
        host.extend(grade.map(|grade| format!(" (the {grade} grade)")));
        let mut facts = vec![("host", host)];
        facts.extend((!settings.0.is_empty()).then(|| ("settings", settings.to_string())));

        let megabytes = self.host.read_bytes_per_second as f64 / 1e6;
        facts.push(("read cycle", format!("{read_cycle}, for a bandwidth of {megabytes:.2} MB/s")));
        facts.extend(self.host.page_cycle.map(|time| ("page cycle", time.to_string())));
        facts.push(("write cycle", write_cycle.map_or("none".to_owned(), |time| time.to_string())));
        facts.push(("corners", format!("{} simulated; each row is from its worst", self.corners)));

        let grades: Vec<String> =
            self.passing_grades.iter().map(|grade| format!("-{}", grade.to_uppercase())).collect();
        facts.push((
            "grades that pass",
            if grades.is_empty() { "none".to_owned() } else { grades.join(", ") },
        ));
        let highest = match self.highest_clock {
            Some(HighestClock { hz, is_ceiling: false }) => format!("{hz} with these settings"),
            Some(HighestClock { hz, .. }) if grade.is_some() => {
                format!("{hz}, the host's own limit")
            }
            Some(_) => "these settings pass at any".to_owned(),
            None => "these settings pass at none".to_owned(),
        };
        facts.extend(clock.map(|_| ("highest clock", highest)));
        facts
    }

    /// The sums of all that is broken, and of the few that are nearest to it.
    fn shown_sums(&self) -> impl Iterator<Item = &Sum> {
        let is_broken = |sum: &Sum| {
            self.report.row(sum.parameter, Side::Host).is_some_and(|row| row.status != Status::Pass)
        };
        let shown = self.sums.iter().enumerate();
        shown
            .filter(move |(rank, sum)| *rank < TIGHTEST_SHOWN || is_broken(sum))
            .map(|(_, sum)| sum)
    }

    fn solution(&self) -> String {
        match (&self.settings, &self.unsolved) {
            (Some(settings), _) => {
                format!(
                    "The fastest settings that pass, for [host]:\n\nsettings = {{ {settings} }}\n"
                )
            }
            (_, Some(Unsolved { tried, obstacles })) => {
                let names: Vec<&str> = obstacles.iter().map(|code| code.name()).collect();
                wrapped(&format!(
                    "None of the {tried} settings passes. This report is of the slowest. In the way: {}.",
                    names.join(", ")
                ))
            }
            _ => String::new(),
        }
    }
}

/// Two columns, the first in bold.
fn labelled(lines: impl Iterator<Item = (&'static str, String)>) -> String {
    let lines: Vec<_> = lines.collect();
    let width = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let line =
        |(label, text)| format!("  {}  {text}\n", styled(BOLD, format_args!("{label:width$}")));
    lines.into_iter().map(line).collect()
}

impl Document for Analysis {
    fn reports(&self) -> Vec<&Report> {
        vec![&self.report]
    }

    fn reports_mut(&mut self) -> Vec<&mut Report> {
        vec![&mut self.report]
    }

    fn summary(&self) -> Vec<(String, String)> {
        let sums = self.shown_sums().map(|sum| (sum.parameter.name(), sum.to_string()));
        self.facts().into_iter().chain(sums).map(|(name, fact)| (name.to_owned(), fact)).collect()
    }

    fn text(&self) -> String {
        text::join([
            text::heading(&self.report),
            labelled(self.facts().into_iter()),
            text::timing(&self.report),
            labelled(self.shown_sums().map(|sum| (sum.parameter.name(), sum.to_string()))),
            text::findings(&self.report),
            self.solution(),
            text::verdict(&self.report),
        ])
    }
}
