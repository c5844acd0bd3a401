//! What a verdict rests on that the pins cannot show. It is said on the verdict's own line.

use super::{Finding, Report, Verdict};
use crate::checker::{Cause, Code, Outcome, Sampling, Severity, Waiver};
use crate::prose::plural;
use crate::time::Time;

/// The warnings of a cycle that the part did not act on.
const IGNORED: [Code; 5] =
    [Code::Busy, Code::Sequence, Code::Protected, Code::WriteInhibited, Code::ReadInhibited];

impl Report {
    /// As in "if the host samples in the last 10 ns of each read".
    pub(crate) fn proviso(&self) -> Option<String> {
        let left_out = match self.sampling {
            Sampling::Named { unjudged: unjudged @ 1.. } => {
                Some(format!("leaving out {} with no sample", plural(unjudged, "read")))
            }
            _ => None,
        };
        let assumed = (!self.assumptions.is_empty())
            .then(|| format!("if the host {}", self.assumptions.join(" and ")));
        left_out.into_iter().chain(assumed).reduce(|first, second| format!("{first}, {second}"))
    }

    /// What the host must do, for a verdict other than a failure to hold.
    pub(super) fn assumptions_about_host(&self) -> Vec<String> {
        if self.verdict == Verdict::Fail {
            return Vec::new();
        }
        let warns = |code: Code| {
            self.findings.iter().any(|one| (one.code, one.severity) == (code, Severity::Warning))
        };
        let mut assumptions: Vec<String> = self.sample_assumption().into_iter().collect();
        if self.host_is_opaque && (self.has_abandoned_poll || warns(Code::StatusAsData)) {
            assumptions.push("takes no status for data".to_owned());
        }
        if self.host_is_opaque && IGNORED.into_iter().any(warns) {
            assumptions.push("needs none of the cycles that the part ignored".to_owned());
        }
        if self.host_is_opaque && self.findings.iter().any(runs_into_a_write) {
            assumptions.push("uses no read that runs into a write".to_owned());
        }
        assumptions
    }

    fn sample_assumption(&self) -> Option<String> {
        let Sampling::Assumed { window, overhang } = self.sampling else { return None };
        let mut clause = match window {
            Time::ZERO => "samples at the very end of each read".to_owned(),
            _ => format!("samples in the last {window} of each read"),
        };
        if overhang > Time::ZERO {
            clause += &format!(
                " (its address changes up to {overhang} before OE# or CE# rises, and that ends it)"
            );
        }
        Some(clause)
    }
}

fn runs_into_a_write(finding: &Finding) -> bool {
    let waived = Outcome::Waived(Waiver::BeforeWrite);
    finding.severity == Severity::Warning
        && matches!(finding.cause, Some(Cause::Timing { outcome, .. }) if outcome == waived)
}
