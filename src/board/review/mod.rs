//! All that `norbench board` says of a board.
//!
//! The [`Analysis`] holds the results and the `inputs`, with the `assumptions` among them. It is
//! shown as `text`, or as a `page` with `charts` of the cycles.

mod assumptions;
mod charts;
mod inputs;
mod page;
mod text;

use serde::{Serialize, Serializer};

use super::analysis::{HighestClock, Judge, Solution, Sum};
use super::timing::{Clock, Kind, Timing};
use super::{Board, Request};
use crate::checker::Code;
use crate::error::{Diagnostic, Result};
use crate::part::{Feature, Parameter, Part};
use crate::render::diagram::Chart;
use crate::render::{Document, html::Review};
use crate::report::{Report, Verdict};
use crate::time::Time;
use inputs::Inputs;

/// Each setting's name and value, in the host's order.
#[derive(Clone)]
struct Settings(Vec<(String, i32)>);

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
struct HostSummary {
    kind: Option<&'static str>,
    mode: Option<String>,
    #[serde(rename = "clock_hz")]
    clock: Option<Clock>,
    #[serde(rename = "grade_hz")]
    grade: Option<Clock>,
    settings: Settings,
    /// From one cycle to the next of its kind.
    #[serde(rename = "read_cycle_ps")]
    read_cycle: Time,
    #[serde(rename = "page_cycle_ps")]
    page_cycle: Option<Time>,
    #[serde(rename = "write_cycle_ps")]
    write_cycle: Option<Time>,
    bus_bits: u32,
    read_bytes_per_second: u64,
}

/// Why `--solve` found nothing.
#[derive(Serialize)]
struct Unsolved {
    tried: u64,
    /// What fails even at the slowest settings.
    obstacles: Vec<Code>,
}

#[derive(Serialize)]
pub(crate) struct Analysis {
    #[serde(flatten)]
    report: Report,
    /// What `--solve` found.
    #[serde(skip_serializing_if = "Option::is_none")]
    settings: Option<Settings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unsolved: Option<Unsolved>,
    host: HostSummary,
    corners: usize,
    tightest: Option<Parameter>,
    sums: Vec<Sum>,
    #[serde(serialize_with = "grade_names")]
    passing_grades: Vec<Part>,
    highest_clock: Option<HighestClock>,
    inputs: Inputs,
    /// What `--emit` asked for. It takes the place of the text.
    #[serde(skip_serializing_if = "Option::is_none")]
    emitted: Option<String>,
    #[serde(skip)]
    charts: Vec<Chart>,
}

fn grade_names<S: Serializer>(parts: &[Part], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(parts.iter().map(|part| part.grade()))
}

impl Board {
    pub fn analyse(&self, request: Request) -> Result<Analysis> {
        request.emit.map(|form| self.require_form(form)).transpose()?;
        let mut policy = self.waivers.clone();
        policy.merge(&request.policy);
        let mut judge = Judge::new(self, self.subject(self.width)?, &policy);
        let (settings, tried) = match request.solve.then(|| judge.solve()).transpose()? {
            Some(Solution::Found(settings)) => (settings, None),
            Some(Solution::Missing { slowest, tried }) => (slowest, Some(tried)),
            None => (self.given_settings()?, None),
        };
        let mut survey =
            self.survey(&mut judge.tester, &settings, &policy, request.observers, request.wave)?;
        self.annotate(&mut survey.report, request.solve);
        let nominal = self.host.nominal_timing(&settings).map_err(Diagnostic::from)?;
        let host = self.summary(&nominal, &settings);
        Ok(Analysis {
            settings: (request.solve && tried.is_none()).then(|| host.settings.clone()),
            unsolved: tried.map(|tried| Unsolved { tried, obstacles: obstacles(&survey.report) }),
            host,
            corners: survey.corners,
            tightest: survey.tightest,
            passing_grades: judge.passing_grades(&settings)?,
            highest_clock: judge.highest_clock(&settings)?,
            inputs: self.inputs(&nominal, &settings, request.solve),
            emitted: request.emit.and_then(|form| self.host.emit(form, &settings, self.bus_bits())),
            charts: self.charts(&nominal, &survey),
            sums: survey.sums,
            report: survey.report,
        })
    }

    /// Refuses an `--emit` that the host cannot answer.
    fn require_form(&self, form: &str) -> Result<(), Diagnostic> {
        let (forms, widths) = (Vec::from_iter(self.host.forms()), &self.host.about.widths);
        let (message, help) = if forms.is_empty() {
            (
                "this host has no registers to emit".to_owned(),
                "leave --emit out, or give the host an `emit` table".to_owned(),
            )
        } else if !forms.iter().any(|own| own.eq_ignore_ascii_case(form)) {
            (format!("this host cannot emit `{form}`"), format!("use {}", forms.join(" or ")))
        } else if !widths.is_empty() && !widths.contains(&self.bus_bits()) {
            (
                format!("this host has no {}-bit bus", self.bus_bits()),
                "give the board a narrower `width`".to_owned(),
            )
        } else {
            return Ok(());
        };
        Err(Diagnostic::new(message).help(help).in_file(&self.path))
    }

    fn summary(&self, timing: &Timing, values: &[i32]) -> HostSummary {
        let host = &self.host;
        let names = host.settings().iter().map(|setting| setting.name.clone());
        let read_cycle = timing.pitch(Kind::Read, Kind::Read);
        let pitch = |kind| timing.cycle(kind).map(|_| timing.pitch(kind, kind));
        let bytes = Time::s((self.bus_bits() / 8).into());
        HostSummary {
            kind: host.kind,
            mode: host.mode.clone(),
            clock: host.clock,
            grade: host.grade().map(|grade| grade.name),
            settings: Settings(names.zip(values.iter().copied()).collect()),
            read_cycle,
            page_cycle: pitch(Kind::Page).filter(|_| self.part.has(Feature::PageMode)),
            write_cycle: pitch(Kind::Write),
            bus_bits: self.bus_bits(),
            read_bytes_per_second: (bytes.as_ps() / read_cycle.as_ps()) as u64,
        }
    }
}

/// The codes of the findings that keep the board from passing.
fn obstacles(report: &Report) -> Vec<Code> {
    let firsts = report.grouped_findings().into_iter().map(|group| group[0]);
    let obstacles = firsts.filter(|one| match report.verdict {
        Verdict::Fail => report.policy.fails(one.code, one.found_as),
        _ => one.is_undecided,
    });
    obstacles.map(|one| one.code).collect()
}

impl Analysis {
    pub fn is_unsolved(&self) -> bool {
        self.unsolved.is_some()
    }
}

impl Document for Analysis {
    fn reports(&self) -> Vec<&Report> {
        vec![&self.report]
    }

    fn reports_mut(&mut self) -> Vec<&mut Report> {
        vec![&mut self.report]
    }

    fn review(&self) -> Option<Review<'_>> {
        Some(self.page())
    }

    fn text(&self) -> String {
        self.emitted.as_ref().map_or_else(|| self.report_text(), |code| self.stamped(code))
    }
}
