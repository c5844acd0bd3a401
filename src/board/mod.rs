//! Board-level timing: a host, the delays between it and the flash, and the worst that they allow.
//!
//! `file` reads the host's cycles and the delays. `timing` chooses the corners that hold every
//! worst case, `drive` sends real cycles at each of them into the RTL model, and `analysis` gathers
//! the results. So all slack is measured, and none is computed. `docs/boards.md` is the manual.

mod analysis;
#[cfg(test)]
mod brute_force;
mod drive;
mod file;
mod scripted;
mod timing;

use std::path::PathBuf;

use file::HostTable;
pub(crate) use file::{Target, built_in_hosts};

use crate::checker::{Code, Severity};
use crate::error::{Diagnostic, Result};
use crate::monitor::Observers;
use crate::part::{Catalogue, Feature, Part};
use crate::pins::Width;
use crate::report::Report;
use crate::time::Time;
use analysis::{Analysis, HostSummary, Judge, Settings, Solution, Unsolved};
use drive::{Subject, Tester};
use timing::{Kind, Path, PerPath, Span, Timing};

pub(crate) struct Board {
    pub part: Part,
    /// `None` if neither the file nor the user says.
    pub width: Option<Width>,
    path: PathBuf,
    host: HostTable,
    ranges: PerPath<Span>,
}

/// What is asked about a board.
pub(crate) struct Request<'a> {
    /// Find the fastest settings that pass, and report on those.
    pub solve: bool,
    /// Settings, clocks and grades pass only without a warning.
    pub deny_warnings: bool,
    /// Makes what must watch each corner that is reported.
    pub observers: &'a dyn Fn() -> Observers,
    /// What watches the tightest corner alone.
    pub wave: Observers,
}

/// The worst case of the board in `path`, as it stands.
pub(crate) fn check(
    path: &std::path::Path,
    catalogue: &Catalogue,
    observers: &dyn Fn(Part) -> Observers,
    wave: Observers,
) -> Result<Report> {
    let board = Board::read(path, Target { catalogue: catalogue.clone(), ..Target::default() })?;
    let timing = board.timing(&board.given_settings()?)?;
    let mut tester = Tester::new(board.subject(board.width)?);
    let mut report = board.survey(&mut tester, &timing, &|| observers(board.part), wave)?.report;
    report.notes.extend(board.notes(false));
    Ok(report)
}

impl Board {
    pub fn analyse(&self, request: Request) -> Result<Analysis> {
        let subject = self.subject(self.width)?;
        let mut judge = Judge::new(self, subject, request.deny_warnings);
        let (values, tried) = match request.solve.then(|| judge.solve()).transpose()? {
            Some(Solution::Found(values)) => (values, None),
            Some(Solution::Missing { slowest, tried }) => (slowest, Some(tried)),
            None => (self.given_settings()?, None),
        };
        let timing = self.timing(&values)?;
        let survey = self.survey(&mut judge.tester, &timing, request.observers, request.wave)?;
        let mut report = survey.report;
        report.notes.extend(self.notes(request.solve));
        let host = self.summary(&timing, &values, subject.width);
        Ok(Analysis {
            settings: (request.solve && tried.is_none()).then(|| host.settings.clone()),
            unsolved: tried.map(|tried| Unsolved { tried, obstacles: obstacles(&report) }),
            report,
            host,
            corners: survey.corners,
            tightest: survey.tightest,
            sums: survey.sums,
            passing_grades: judge.passing_grades(&timing)?.into_iter().map(Part::grade).collect(),
            highest_clock: judge.highest_clock(&values)?,
        })
    }

    /// Whether the host is a built-in processor that keeps a word's high byte first.
    pub fn is_big_endian(&self) -> bool {
        self.host.kind == Some("mc68000")
    }

    fn subject(&self, width: Option<Width>) -> Result<Subject<'_>> {
        Ok(Subject {
            part: self.part,
            width: self.part.choose_width(width)?,
            tied: &self.host.tied,
        })
    }

    fn given_settings(&self) -> Result<Vec<i32>> {
        Ok(self.host.given_settings().map_err(|mistake| mistake.in_file(&self.path))?)
    }

    fn timing(&self, settings: &[i32]) -> Result<Timing> {
        Ok(self.host.timing(self.host.clock, settings).map_err(Diagnostic::from)?)
    }

    /// What the verdict rests on that the file does not show. A `solved` board uses no defaults.
    fn notes(&self, solved: bool) -> Vec<String> {
        let mut notes = Vec::new();
        if !solved && !self.host.defaulted.is_empty() {
            let names = self.host.defaulted.join(", ");
            notes.push(format!("the board does not set {names}, so the host's default is assumed"));
        }
        if self.host.has(Kind::Page) && !self.part.has(Feature::PageMode) {
            let part = self.part.title();
            notes
                .push(format!("the {part} has no page mode, so the host must not use [host.page]"));
        }
        notes
    }

    fn summary(&self, timing: &Timing, values: &[i32], width: Width) -> HostSummary {
        let host = &self.host;
        let names = host.settings.iter().map(|setting| setting.name.clone());
        let read_cycle = timing.pitch(Kind::Read, Kind::Read);
        let pitch = |kind| timing.cycle(kind).map(|_| timing.pitch(kind, kind));
        HostSummary {
            kind: host.kind,
            clock: host.clock,
            grade: host.grade_at(host.clock).map(|grade| host.grades[grade]),
            settings: Settings(names.zip(values.iter().copied()).collect()),
            read_cycle,
            page_cycle: pitch(Kind::Page).filter(|_| self.part.has(Feature::PageMode)),
            write_cycle: pitch(Kind::Write),
            read_bytes_per_second: (Time::s(width.bytes().into()).as_ps() / read_cycle.as_ps())
                as u64,
        }
    }
}

/// The codes of the gravest findings: the errors, or else the warnings that were denied.
fn obstacles(report: &Report) -> Vec<Code> {
    let gravest = report.findings.iter().map(|finding| finding.severity).min();
    let gravest = gravest.unwrap_or(Severity::Error);
    let groups = report.grouped_findings();
    groups.iter().filter(|group| group[0].severity == gravest).map(|group| group[0].code).collect()
}
