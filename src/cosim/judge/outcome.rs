//! The reports of a co-simulation, with what went wrong in the testbench itself.

use std::collections::HashMap;
use std::process::ExitStatus;

use serde::{Serialize, Serializer};

use super::instance::{Judged, Reach};
use crate::checker::{Code, Severity};
use crate::cosim::transcript::Lines;
use crate::prose::{plural, printable};
use crate::render::table::{BOLD, RED, styled};
use crate::render::{Document, text};
use crate::report::{Collection, Finding, Report, Verdict};
use crate::time::Time;

/// A fault of the testbench as a whole.
pub(in crate::cosim) struct Problem {
    code: Code,
    summary: String,
    help: &'static str,
}

impl Problem {
    pub fn failed(reason: &str) -> Self {
        Self {
            code: Code::Mismatch,
            summary: format!("the testbench failed ({reason})"),
            help: "see its output; $fatal, $error and $stop all fail a run, and $finish ends it",
        }
    }

    pub fn of_command(name: &str, status: ExitStatus) -> Self {
        Self {
            code: Code::Mismatch,
            summary: format!("`{name}` failed ({status})"),
            help: "see its output",
        }
    }

    pub fn summary(&self) -> &str {
        &self.summary
    }

    pub fn printed(failures: &Lines) -> Option<Self> {
        Some(Self {
            code: Code::Mismatch,
            summary: format!("the testbench printed {}", quoted(failures)?),
            help: "see its output; --fail-on says which lines fail a run",
        })
    }

    pub fn unchecked(lines: &Lines) -> Option<Self> {
        Some(Self {
            code: Code::Mismatch,
            summary: format!("a simulation could not find watch, and printed {}", quoted(lines)?),
            help: "have the command pass on the variables that start with NORBENCH_",
        })
    }

    pub fn out_of_time(limit: Time) -> Self {
        Self {
            code: Code::Timeout,
            summary: format!("the testbench had not ended after {limit} of real time"),
            help: "end it with $finish, or allow it longer with --timeout",
        }
    }

    pub fn beyond_the_end_of_time() -> Self {
        Self {
            code: Code::Timeout,
            summary: format!("the testbench had not ended after {} of its own time", Time::LIMIT),
            help: "end it with $finish, and check its `timescale",
        }
    }

    pub fn stalled() -> Self {
        Self {
            code: Code::Timeout,
            summary: "the testbench ran out of events before it reached its $finish".to_owned(),
            help: "look for a wait that is never satisfied, or end the run with $finish",
        }
    }

    fn unreached(reach: Reach) -> Option<Self> {
        let summary = match reach {
            Reach::NoCycle => "the testbench never read or wrote the flash",
            Reach::OnlyAsleep => "RESET# or VCC was low whenever the testbench used the flash",
            Reach::Used => return None,
        };
        Some(Self {
            code: Code::Timeout,
            summary: summary.to_owned(),
            help: "check that CE#, OE# and WE# reach it, and that RESET# goes high",
        })
    }

    fn cut_short() -> Self {
        Self {
            code: Code::Truncated,
            summary:
                "the simulation did not end in order, so the flash is checked only as far as it got"
                    .to_owned(),
            help: "find out whether it crashed or was stopped, and let it run to its $finish",
        }
    }

    fn no_flash() -> Self {
        Self {
            code: Code::Timeout,
            summary: "the testbench has no flash in it".to_owned(),
            help: "instantiate one of the parts that `norbench parts` lists, and check --top",
        }
    }

    fn add_to(&self, report: &mut Report, severity: Severity) {
        let (summary, help) = (self.summary.clone(), self.help.to_owned());
        let finding = Finding::worded(severity, self.code, report.duration, summary, help);
        report.findings.push(Finding { is_undecided: self.code == Code::Truncated, ..finding });
        report.judge();
    }
}

fn quoted(lines: &Lines) -> Option<String> {
    let first = lines.first.as_ref()?;
    Some(match lines.count - 1 {
        0 => format!("`{first}`"),
        more => format!("`{first}` and {more} more like it"),
    })
}

pub(crate) struct Cosimulation {
    top: String,
    /// One for each flash.
    reports: Vec<Report>,
    /// Why the run failed, where there is no report to say so.
    error: Option<String>,
}

impl Cosimulation {
    pub(in crate::cosim) fn new(top: &str, flashes: Vec<Judged>, problem: Option<Problem>) -> Self {
        // A test may well leave one flash of several alone.
        let any_used = flashes.iter().any(|flash| flash.reach == Reach::Used);
        let idleness = if any_used { Severity::Warning } else { Severity::Error };
        let mut reports = Vec::new();
        for Judged { mut report, reach, is_whole } in flashes {
            if !is_whole {
                // The host was given no chance to finish.
                report.findings.retain(|finding| finding.code != Code::Unfinished);
                report.judge();
            }
            if let Some(problem) = &problem {
                problem.add_to(&mut report, Severity::Error);
            } else if let Some(unreached) = Problem::unreached(reach) {
                unreached.add_to(&mut report, idleness);
            }
            if !is_whole {
                Problem::cut_short().add_to(&mut report, Severity::Warning);
            }
            reports.push(report);
        }
        number_namesakes(&mut reports);
        let error = reports.is_empty().then(|| {
            let Problem { summary, help, .. } = problem.unwrap_or_else(Problem::no_flash);
            format!("{summary}: {help}")
        });
        Self { top: top.to_owned(), reports, error }
    }

    pub(in crate::cosim) fn note(&mut self, note: &str) {
        self.reports.iter_mut().for_each(|report| report.notes.push(note.to_owned()));
    }

    pub(in crate::cosim) fn caveat(&mut self, note: &str) {
        self.reports.iter_mut().for_each(|report| report.caveat(note.to_owned()));
    }

    /// Quotes the `lines` that may report a failure.
    pub(in crate::cosim) fn doubt(&mut self, lines: &Lines) {
        if let Some(quoted) = quoted(lines) {
            self.caveat(&format!(
                "the testbench printed {quoted}, which fails the run only if --fail-on matches it"
            ));
        }
    }
}

/// A command may run one design many times.
fn number_namesakes(reports: &mut [Report]) {
    let mut runs: HashMap<String, Vec<&mut String>> = HashMap::new();
    for name in reports.iter_mut().filter_map(|report| report.source.as_mut()) {
        runs.entry(name.clone()).or_default().push(name);
    }
    for names in runs.into_values().filter(|names| names.len() > 1) {
        (1..).zip(names).for_each(|(number, name)| *name += &format!(" (run {number})"));
    }
}

impl Serialize for Cosimulation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Layout<'a> {
            #[serde(flatten)]
            collection: Collection<'a, Report>,
            #[serde(skip_serializing_if = "Option::is_none")]
            error: Option<&'a str>,
        }
        let collection = Collection::new(self.verdict(), &self.reports);
        Layout { collection, error: self.error.as_deref() }.serialize(serializer)
    }
}

impl Document for Cosimulation {
    fn reports(&self) -> Vec<&Report> {
        self.reports.iter().collect()
    }

    fn reports_mut(&mut self) -> Vec<&mut Report> {
        self.reports.iter_mut().collect()
    }

    fn text(&self) -> String {
        let titled = |report: &Report| {
            let name = printable(report.source.as_deref().unwrap_or_default());
            format!("{}, {}", styled(BOLD, name), text::render(report))
        };
        let mut sections: Vec<String> = self.reports.iter().map(titled).collect();
        if let Some(error) = &self.error {
            sections.push(format!("{}: {}\n", styled(RED, "error"), printable(error)));
        }
        if self.reports.len() != 1 {
            let count = plural(self.reports.len() as u64, "flash instance");
            let verdict = self.verdict();
            let alike = self.reports.iter().filter(|report| report.verdict == verdict).count();
            let share =
                if alike < self.reports.len() { format!("{alike} of ") } else { String::new() };
            sections.push(format!("{}: {share}{count}\n", text::verdict_word(verdict)));
        }
        text::join(sections)
    }

    fn verdict(&self) -> Verdict {
        self.reports.iter().map(|report| report.verdict).max().unwrap_or(Verdict::Fail)
    }

    fn broken(&self) -> Vec<(&str, &str)> {
        self.error.iter().map(|error| (self.top.as_str(), error.as_str())).collect()
    }
}
