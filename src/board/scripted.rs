//! A script on a board.
//!
//! The script runs once, at the board's tightest corner. One corner cannot show every parameter at
//! its worst, so the board's own survey is then laid over the script's report.

use super::Board;
use super::analysis::{Survey, gravity, leeways};
use super::drive::{BoardHost, Tester, host};
use super::timing::Path;
use crate::bench::{Bench, Options};
use crate::checker::Severity;
use crate::error::Result;
use crate::monitor::Observers;
use crate::report::{Finding, Report, TimingRow};

/// A board whose host is driving a bench.
pub(crate) struct Mounted<'a> {
    board: &'a Board,
    survey: Survey,
}

impl Board {
    /// A bench at the tightest corner, which `watching` sees. `observers` is for the other corners.
    pub fn mount(
        &self,
        options: &Options,
        watching: Observers,
        observers: &dyn Fn() -> Observers,
    ) -> Result<(Bench, Mounted<'_>)> {
        let (mut tester, settings) =
            (Tester::new(self.subject(options.width)?), self.given_settings()?);
        let survey = self.survey(&mut tester, &settings, &self.waivers, observers, Vec::new())?;
        let timing = &survey.timings[survey.corner.beat];
        let host = Box::new(BoardHost::new(timing, survey.corner));
        let mut bench = Bench::assemble(self.part, options, &host::conditions(), host, watching)?;
        host::begin(&mut bench.rig, timing, &survey.corner, self.margin);
        survey.facts.iter().for_each(|fact| bench.rig.monitor.tell(fact.clone()));
        Ok((bench, Mounted { board: self, survey }))
    }
}

impl Mounted<'_> {
    /// Adds to the script's report what the board's other corners show.
    pub fn complete(self, report: &mut Report) {
        let Survey { report: worst, tightest: parameter, corner, corners, timings, .. } =
            self.survey;
        report.set_delays(&leeways(&timings, &corner, &[]));
        for (row, other) in report.timing.iter_mut().zip(worst.timing) {
            let is_worse = match (gravity(row), gravity(&other)) {
                (Some(own), Some(other)) => other < own,
                _ => other.violations > 0,
            };
            if is_worse {
                let count = if row.count > 0 { row.count } else { other.count };
                let violations = row.violations.max(other.violations).min(count);
                *row = TimingRow { count, violations, ..other };
            }
        }
        let is_news = |finding: &Finding| {
            let covers = |own: &Finding| {
                own.code == finding.code
                    && (own.found_as == finding.found_as || own.severity == Severity::Expected)
            };
            !report.findings.iter().any(covers)
        };
        let news: Vec<Finding> = worst.findings.into_iter().filter(is_news).collect();
        let name = self.board.path.display();
        let statement = Some(format!("in the cycles that {name} is checked with"));
        report
            .findings
            .extend(news.into_iter().map(|one| Finding { statement: statement.clone(), ..one }));
        report.findings.sort_by_key(|finding| finding.time);

        let delays = Path::DIRECT.map(|path| format!("{} {}", path.key(), corner.wire(path)));
        report.notes.push(format!(
            "the script ran at the tightest corner of {name}{}, whose wires take: {}. Rows show the worst of all {corners} corners",
            parameter.map(|parameter| format!(", that of {parameter}")).unwrap_or_default(),
            delays.join(", "),
        ));
        worst.caveats.into_iter().for_each(|caveat| report.caveat(caveat));
        self.board.annotate(report, false);
        report
            .notes
            .push(format!("`norbench board {name}` lists what the board's verdict assumes"));
        report.judge();
    }
}
