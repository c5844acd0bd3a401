//! Which corner is the worst for each row and each finding.

use std::collections::BTreeMap;

use crate::board::drive::Tester;
use crate::board::timing::{Corner, Timing};
use crate::checker::{Code, Fault, Outcome, Scoreboard, Severity};
use crate::error::Result;
use crate::part::{Parameter, Side};
use crate::report::{Policy, Report, Status, TimingRow};
use crate::time::Time;

/// Orders measures from the gravest: those that fail, by slack, and then the rest, by slack.
type Gravity = (bool, Time);

pub(crate) fn gravity(row: &TimingRow) -> Option<Gravity> {
    Some((row.status != Status::Fail, row.slack?))
}

/// tCS and tWS cannot be broken, since the write then takes the other's name.
fn can_fail(parameter: Parameter) -> bool {
    !matches!(parameter, Parameter::Cs | Parameter::Ws)
}

/// Whether a finding says something of its own on a board that breaks a limit. Wrong data, and
/// the part's answers to it, only follow from that.
fn is_a_cause(code: Code) -> bool {
    matches!(code, Code::Timing(_) | Code::Contention | Code::WriteInhibited | Code::Glitch)
}

/// The findings of one corner, less those that only follow from another. So to waive a limit is to
/// waive its effects.
fn findings(scoreboard: &Scoreboard) -> impl Iterator<Item = (Code, Severity)> {
    let list = scoreboard.findings.list();
    let is_broken = |fault: &Fault| matches!(fault, Fault::Timing { outcome: Outcome::Error, .. });
    let breaks_a_limit = list.iter().any(|(_, one)| is_broken(&one.fault));
    let all = list.into_iter().map(|(severity, one)| (one.fault.code(), severity));
    all.filter(move |&(code, _)| !breaks_a_limit || is_a_cause(code))
}

/// The codes by which one corner fails.
pub(super) fn failures(scoreboard: &Scoreboard, policy: &Policy) -> Vec<Code> {
    let failing = findings(scoreboard).filter(|&(code, severity)| policy.fails(code, severity));
    failing.map(|(code, _)| code).collect()
}

/// The index of the corner that each row and each other finding is taken from.
#[derive(Default)]
pub(super) struct Owners {
    pub rows: BTreeMap<(Parameter, Side), (Gravity, usize)>,
    pub findings: BTreeMap<Code, (Severity, usize)>,
    /// The codes by which the board fails, each with a corner where it does.
    pub failures: BTreeMap<Code, usize>,
}

impl Owners {
    pub fn find(
        tester: &mut Tester,
        timings: &[Timing],
        corners: &[Corner],
        policy: &Policy,
    ) -> Result<Self> {
        let mut owners = Self::default();
        for (index, &corner) in corners.iter().enumerate() {
            let (scoreboard, _) = tester.score(timings, corner)?;
            for (parameter, side, _) in scoreboard.bindings() {
                let row = scoreboard.row(parameter, side);
                let Some(worst) = row.worst else { continue };
                let claim = ((row.errors == 0, worst.slack()), index);
                let owner = owners.rows.entry((parameter, side)).or_insert(claim);
                *owner = claim.min(*owner);
            }
            for (code, severity) in findings(scoreboard) {
                if !matches!(code, Code::Timing(_)) {
                    let owner = owners.findings.entry(code).or_insert((severity, index));
                    *owner = (severity, index).min(*owner);
                }
                if policy.fails(code, severity) {
                    owners.failures.entry(code).or_insert(index);
                }
            }
        }
        if owners.fails_by_a_row() {
            owners.findings.retain(|&code, _| is_a_cause(code));
            owners.failures.retain(|&code, _| is_a_cause(code));
        }
        Ok(owners)
    }

    fn fails_by(&self, parameter: Parameter) -> bool {
        self.failures.contains_key(&parameter.into())
    }

    fn fails_by_a_row(&self) -> bool {
        self.rows.iter().any(|(key, ((passes, _), _))| !passes && self.fails_by(key.0))
    }

    /// The host's parameters with their corners, the tightest first. Those that cannot decide the
    /// verdict come last.
    pub fn ranking(&self) -> Vec<(Parameter, usize)> {
        let mut rows: Vec<_> = self.rows.iter().filter(|(key, _)| key.1 == Side::Host).collect();
        rows.sort_by_key(|&(&(parameter, _), &((passes, slack), _))| {
            let is_excused = (!passes || slack < Time::ZERO) && !self.fails_by(parameter);
            (!can_fail(parameter) || is_excused, !self.fails_by(parameter), passes, slack)
        });
        rows.into_iter().map(|(key, owner)| (key.0, owner.1)).collect()
    }

    /// The corner that shows the board's verdict best, and its parameter if that is why.
    pub fn tightest(&self) -> (Option<Parameter>, usize) {
        match (self.ranking().first(), self.failures.values().next()) {
            (Some(&(parameter, index)), None) => (Some(parameter), index),
            (Some(&(parameter, index)), _) if self.fails_by(parameter) => (Some(parameter), index),
            (_, index) => (None, index.copied().unwrap_or(0)),
        }
    }

    /// Whether the findings with `code` are taken from `run`, which is that of corner `index`.
    pub fn is_source(&self, code: Code, index: usize, run: &Report) -> bool {
        let Code::Timing(parameter) = code else {
            return self.findings.get(&code).is_some_and(|owner| owner.1 == index);
        };
        Side::BOTH.into_iter().any(|side| {
            run.row(parameter, side).is_some_and(|row| row.violations > 0)
                && self.rows.get(&(parameter, side)).is_some_and(|owner| owner.1 == index)
        })
    }
}
