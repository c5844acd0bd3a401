//! Many scripts and boards on all cores, with a summary of what failed and what was reached.

mod case;
mod coverage;
mod shard;
mod totals;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::{Serialize, Serializer};

pub(crate) use case::{Case, Chip, Filter, collect};
use coverage::{Collector, Coverage};
pub(crate) use shard::Shard;
use totals::Totals;

use crate::error::{Error, Result};
use crate::monitor::Observers;
use crate::part::Part;
use crate::prose::{plural, printable};
use crate::render::table::{RED, styled};
use crate::render::{Document, text};
use crate::report::{Collection, Policy, Report, Verdict};
use crate::{parallel, wave};

/// How many failures the text shows with their findings. The rest get their commands only.
const DETAILED: usize = 10;

pub(crate) struct Settings<'a> {
    pub jobs: Option<NonZeroUsize>,
    pub policy: &'a Policy,
    /// As they were named, for the commands that repeat a failure.
    pub part_files: &'a [PathBuf],
    /// Whether an output shows every report. If not, those that pass are only counted.
    pub keeps_reports: bool,
    /// Where failures leave their waveforms.
    pub waves: Option<&'a Path>,
    /// What the reports that were asked for must see of a run.
    pub observers: &'a (dyn Fn(Part) -> Observers + Sync),
    /// Is called as each case ends.
    pub progress: &'a (dyn Fn() + Sync),
}

#[derive(Serialize)]
struct Failure {
    case: String,
    command: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    wave: Option<String>,
    /// Why it could not be judged at all.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    /// Its place among the reports.
    #[serde(skip)]
    report: Option<usize>,
}

pub(crate) struct Regression {
    reports: Vec<Report>,
    failures: Vec<Failure>,
    coverage: Coverage,
    totals: Totals,
}

/// Fails only if a model is miscompiled, which leaves no case's verdict worth having.
pub(crate) fn run(cases: &[Case], settings: &Settings) -> Result<Regression> {
    let (collector, totals) = (Collector::default(), Mutex::new(Totals::default()));
    let numbered: Vec<(usize, &Case)> = (1..).zip(cases).collect();
    let outcomes = parallel::map(&numbered, settings.jobs, |&(number, case)| {
        let outcome = run_case(number, case, &collector, settings);
        (settings.progress)();
        if let Ok((report, _)) = &outcome {
            collector.add(report);
            totals.lock().unwrap_or_else(PoisonError::into_inner).add(report);
        }
        let has_passed = outcome.as_ref().is_ok_and(|(report, _)| report.verdict == Verdict::Pass);
        (settings.keeps_reports || !has_passed).then(|| Box::new((case, outcome)))
    });

    let (mut reports, mut failures) = (Vec::new(), Vec::new());
    for (case, outcome) in outcomes.into_iter().flatten().map(|kept| *kept) {
        let command = case.command(settings.policy, settings.part_files);
        let failure =
            Failure { case: case.title(), command, wave: None, error: None, report: None };
        match outcome {
            Err(error @ Error::Miscompiled(_)) => return Err(error),
            Err(error) => failures.push(Failure { error: Some(error.to_string()), ..failure }),
            Ok((report, wave)) => {
                if report.verdict == Verdict::Fail {
                    let wave = wave.map(|path| path.display().to_string());
                    failures.push(Failure { wave, report: Some(reports.len()), ..failure });
                }
                reports.push(report);
            }
        }
    }
    let totals = totals.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok(Regression { coverage: collector.coverage(), reports, failures, totals })
}

/// Runs repeat exactly, so a failure is run a second time to record it, and a pass pays nothing.
fn run_case(
    number: usize,
    case: &Case,
    collector: &Collector,
    settings: &Settings,
) -> Result<(Report, Option<PathBuf>)> {
    let judged = |mut report: Report| {
        report.apply(settings.policy);
        report
    };
    let report = judged(case.run(&|_| vec![collector.observer()], Vec::new())?);
    if report.verdict != Verdict::Fail {
        return Ok((report, None));
    }
    let path = settings.waves.map(|folder| folder.join(wave_name(number, case)));
    let recorder = path.as_deref().map(|path| -> Result<_> {
        let folder = path.parent().unwrap_or(path);
        std::fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        wave::recorder(path, report.part)
    });
    Ok((judged(case.run(settings.observers, recorder.into_iter().collect::<Result<_>>()?)?), path))
}

/// The number keeps apart two cases whose names differ only in what a file's name cannot hold.
fn wave_name(number: usize, case: &Case) -> String {
    let name = Path::new(&*case.name).file_stem().unwrap_or_default().to_string_lossy();
    let name: String =
        name.chars().take(80).map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
    let target =
        case.target().map(|(part, width)| format!("-{}-{}-{width}", part.name(), part.grade()));
    format!("{number}-{name}{}.vcd", target.unwrap_or_default())
}

impl Regression {
    /// Whether a case was judged and failed, as against not being judged at all.
    pub fn has_failed_case(&self) -> bool {
        self.failures.iter().any(|failure| failure.report.is_some())
    }

    fn failure_text(&self, failure: &Failure, detailed: bool) -> String {
        let word = styled(RED, if failure.error.is_some() { "BROKEN" } else { "FAIL" });
        let mut out = format!("{word} {}\n", printable(&failure.case));
        out.extend(failure.error.iter().map(|error| format!("  {}\n", printable(error))));
        if let Some(report) = failure.report.filter(|_| detailed).map(|index| &self.reports[index])
        {
            let counted = report.grouped_findings().into_iter().map(|group| group[0]);
            for finding in counted.filter(|finding| finding.severity.counts()).take(3) {
                let line = finding.line.map(|line| format!("line {line}: ")).unwrap_or_default();
                out += &format!("  {line}[{}] {}\n", finding.code, printable(&finding.summary));
            }
        }
        out.extend(failure.wave.iter().map(|wave| format!("  waveform: {}\n", printable(wave))));
        out + &format!("  repeat: {}\n", printable(&failure.command))
    }
}

fn uncertain_text(report: &Report) -> String {
    let source = printable(report.source.as_deref().unwrap_or_default());
    let undecided = report.findings.iter().filter(|finding| finding.is_undecided).take(1);
    let why: String = undecided.map(|one| format!("  [{}] {}\n", one.code, one.summary)).collect();
    format!(
        "{} {source} {} {}\n{why}",
        text::verdict_word(report.verdict),
        report.part,
        report.width
    )
}

impl Serialize for Regression {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Layout<'a> {
            #[serde(flatten)]
            collection: Collection<'a, Report>,
            failures: &'a [Failure],
            coverage: &'a Coverage,
        }
        let collection = Collection::new(self.verdict(), &self.reports);
        Layout { collection, failures: &self.failures, coverage: &self.coverage }
            .serialize(serializer)
    }
}

impl Document for Regression {
    fn reports(&self) -> Vec<&Report> {
        self.reports.iter().collect()
    }

    fn reports_mut(&mut self) -> Vec<&mut Report> {
        self.reports.iter_mut().collect()
    }

    fn verdict(&self) -> Verdict {
        let worst = self.reports.iter().map(|report| report.verdict).max();
        if self.failures.is_empty() { worst.unwrap_or(Verdict::Pass) } else { Verdict::Fail }
    }

    fn broken(&self) -> Vec<(&str, &str)> {
        let reasons =
            self.failures.iter().map(|failure| Some((&*failure.case, failure.error.as_deref()?)));
        reasons.flatten().collect()
    }

    fn text(&self) -> String {
        let broken = self.broken().len();
        let failed = self.failures.len() - broken;
        let is_uncertain = |report: &&Report| report.verdict == Verdict::Uncertain;
        let uncertain: Vec<&Report> = self.reports.iter().filter(is_uncertain).collect();
        let mut summary = self.totals.notes();
        summary += &format!(
            "{}: {}, {} passed, {failed} failed, {broken} broken",
            text::verdict_word(self.verdict()),
            plural((self.totals.judged + broken) as u64, "case"),
            self.totals.judged - failed - uncertain.len()
        );
        summary.extend((!uncertain.is_empty()).then(|| format!(", {} uncertain", uncertain.len())));
        summary.push('\n');
        let failures = self.failures.iter().enumerate();
        let failures =
            failures.map(|(index, failure)| self.failure_text(failure, index < DETAILED));
        text::join(
            failures
                .chain(uncertain.into_iter().map(uncertain_text))
                .chain([self.coverage.text(), summary]),
        )
    }
}
