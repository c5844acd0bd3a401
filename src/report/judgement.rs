//! The one rule for what a verdict is, and what must be said beside it.

use serde::Serialize;

use super::{Policy, Report, Status, TimingRow};
use crate::checker::{Checker, READ_ROWS, Sampling, Severity};
use crate::error::Diagnostic;
use crate::part::{Parameter, Side};
use crate::pins::Mode;

const MAY_BE_UNUSED: &str = "the pins cannot show that a host ignores a short read; if this one \
    does, say when it samples, with flash.sample() in a testbench or --map sample= on a capture";

/// The judgement on a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Nothing failed. There may be warnings.
    Pass,
    /// Nothing failed, but the source could not decide everything.
    Uncertain,
    /// There is an error.
    Fail,
}

impl Report {
    /// Sets each finding's severity from the policy, and the verdict from those.
    pub(crate) fn judge(&mut self) {
        self.verdict = Verdict::Pass;
        for finding in &mut self.findings {
            finding.severity = self.policy.severity(finding.code, finding.found_as);
            if self.policy.fails(finding.code, finding.found_as) {
                self.verdict = Verdict::Fail;
            } else if finding.is_undecided && finding.severity == Severity::Warning {
                self.verdict = self.verdict.max(Verdict::Uncertain);
            }
        }
        self.assumptions = self.assumptions_about_host();
    }

    /// Judges anew, with what the user allows and denies.
    pub(crate) fn apply(&mut self, policy: &Policy) {
        self.policy.merge(policy);
        self.judge();
    }

    /// Adds a note on something that the verdict does not cover. It is shown next to the verdict.
    pub(crate) fn caveat(&mut self, note: String) {
        self.caveats.push(note.clone());
        self.notes.push(note);
    }

    /// Marks the chosen rows unobservable, unless they show a fault. Returns the measures that met
    /// their limits, as in "tAS (20 ns)".
    pub(crate) fn withhold(&mut self, is_chosen: impl Fn(Parameter, Side) -> bool) -> Vec<String> {
        let mut met = Vec::new();
        for row in &mut self.timing {
            if is_chosen(row.parameter, row.side)
                && matches!(row.status, Status::Pass | Status::Unexercised)
            {
                met.extend(row.worst.take().map(|worst| format!("{} ({worst})", row.label())));
                (row.status, row.count) = (Status::Unobservable, 0);
                (row.slack, row.measure, row.excerpt) = (None, None, None);
            }
        }
        met
    }

    /// Whether there were reads for which nothing said when the host samples.
    pub(crate) fn assumes_sample(&self) -> bool {
        matches!(self.sampling, Sampling::Assumed { .. })
    }

    /// Refuses a verdict on nothing.
    pub(crate) fn require_evidence(&self, lack: &str, help: &str) -> Result<(), Diagnostic> {
        if self.has_evidence { Ok(()) } else { Err(nothing_judged(lack, help)) }
    }

    /// Says what the checker had to assume, or could not decide.
    pub(super) fn qualify(&mut self, checker: &Checker) {
        let (part, conditions) = (self.part, checker.conditions());
        if let Some(file) = part.file() {
            self.notes.push(format!("the {} is as {} describes it", part.title(), file.display()));
        }
        if part.grade_is_assumed {
            self.notes.push(format!("no speed grade was given, so the slowest is assumed: {part}"));
        }
        if !conditions.sides.contains(&Side::Host) {
            let is_empty = self.timing.iter().all(|row| row.worst.is_none());
            let rest = if is_empty { ", and no row of the flash's was measured" } else { "" };
            self.caveat(format!("as --side says, the host's timing was not checked{rest}"));
        }
        if let Some(skew) = conditions.skew {
            self.caveat(format!(
                "as --skew says, address changes within {skew} are one, with no read between them"
            ));
        }
        let is_short_read = |row: &TimingRow| {
            (row.side, row.status) == (Side::Host, Status::Fail)
                && READ_ROWS.contains(&row.parameter)
        };
        if self.host_is_opaque && self.assumes_sample() && self.timing.iter().any(is_short_read) {
            self.caveat(MAY_BE_UNUSED.to_owned());
        }
        if conditions.is_whole_run && checker.is_in_write() {
            self.caveat(
                "the run ends with CE# and WE# low, and that write is not judged".to_owned(),
            );
        }
        let mode = checker.mode();
        if conditions.is_whole_run && matches!(mode, Mode::Autoselect | Mode::Cfi) {
            self.notes.push(format!(
                "the part was left in {} mode, and reads no array data until the reset command F0",
                mode.label()
            ));
        }
        let is_undecided =
            |row: &&TimingRow| (row.side, row.status) == (Side::Device, Status::Uncertain);
        let undecided: Vec<&str> =
            self.timing.iter().filter(is_undecided).map(|row| row.parameter.name()).collect();
        if !undecided.is_empty() {
            self.caveat(format!(
                "a resolution of {} is too coarse to tell whether the flash meets its own {}",
                conditions.resolution,
                undecided.join(", ")
            ));
        }
    }
}

/// `lack` says what there was not, and `help` how to get it.
pub(crate) fn nothing_judged(lack: &str, help: &str) -> Diagnostic {
    Diagnostic::new(format!("nothing was judged: {lack}")).help(help)
}
