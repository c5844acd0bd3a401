//! Runs every corner, and makes one report in which each row is from its own worst.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::sum::{Ledger, Sum};
use crate::board::Board;
use crate::board::drive::Tester;
use crate::board::timing::{Corner, Path, Timing, corner};
use crate::checker::{Code, Severity};
use crate::error::Result;
use crate::monitor::Observers;
use crate::part::{Parameter, Side};
use crate::report::excerpt::{Delay, Delays};
use crate::report::{Report, Status, TimingRow};
use crate::time::Time;

pub(crate) struct Survey {
    pub report: Report,
    /// The tightest first.
    pub sums: Vec<Sum>,
    /// The parameter with the least to spare, and the corner where it has.
    pub tightest: Option<Parameter>,
    pub corner: Corner,
    pub corners: usize,
}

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

/// The index of the corner that each row and each other finding is taken from.
#[derive(Default)]
struct Owners {
    rows: BTreeMap<(Parameter, Side), (Gravity, usize)>,
    findings: BTreeMap<Code, (Severity, usize)>,
    /// The host's rows that are broken only where that may be harmless.
    warned: Vec<Parameter>,
}

impl Owners {
    fn find(tester: &mut Tester, timing: &Timing, corners: &[Corner]) -> Result<Self> {
        let mut owners = Self::default();
        for (index, &corner) in corners.iter().enumerate() {
            let scoreboard = tester.score(timing, corner)?;
            for (parameter, side, _) in scoreboard.bindings() {
                let row = scoreboard.row(parameter, side);
                let Some(worst) = row.worst else { continue };
                let claim = ((row.errors == 0, worst.slack()), index);
                let owner = owners.rows.entry((parameter, side)).or_insert(claim);
                *owner = claim.min(*owner);
            }
            for (severity, occurrence) in scoreboard.findings.list() {
                let code = occurrence.fault.code();
                if !matches!(code, Code::Timing(_)) {
                    let owner = owners.findings.entry(code).or_insert((severity, index));
                    *owner = (severity, index).min(*owner);
                }
            }
        }
        if owners.any_row_fails() {
            owners.findings.retain(|&code, _| is_a_cause(code));
        }
        let is_warned = |(passes, slack): Gravity| passes && slack < Time::ZERO;
        let warned = owners.rows.iter().filter(|(_, owner)| is_warned(owner.0));
        owners.warned = warned.map(|(key, _)| key.0).collect();
        Ok(owners)
    }

    fn any_row_fails(&self) -> bool {
        self.rows.values().any(|((passes, _), _)| !passes)
    }

    /// The host's parameters that can decide the verdict, with their corners, the tightest first.
    fn ranking(&self) -> Vec<(Parameter, usize)> {
        let mut rows: Vec<_> = self.rows.iter().filter(|(key, _)| key.1 == Side::Host).collect();
        rows.sort_by_key(|&(&(parameter, _), &(gravity, _))| {
            (!can_fail(parameter) || self.warned.contains(&parameter), gravity)
        });
        rows.into_iter().map(|(key, owner)| (key.0, owner.1)).collect()
    }

    /// Whether the findings with `code` are taken from `run`, which is that of corner `index`.
    fn is_source(&self, code: Code, index: usize, run: &Report) -> bool {
        let Code::Timing(parameter) = code else {
            return self.findings.get(&code).is_some_and(|owner| owner.1 == index);
        };
        Side::BOTH.into_iter().any(|side| {
            run.row(parameter, side).is_some_and(|row| row.violations > 0)
                && self.rows.get(&(parameter, side)).is_some_and(|owner| owner.1 == index)
        })
    }
}

impl Board {
    /// `observers` is asked for each corner that is reported, and `wave` watches the tightest.
    pub(in crate::board) fn survey(
        &self,
        tester: &mut Tester,
        timing: &Timing,
        observers: &dyn Fn() -> Observers,
        mut wave: Observers,
    ) -> Result<Survey> {
        let subject = tester.subject;
        let corners = corner::all(subject.part, timing, &self.ranges);
        let owners = Owners::find(tester, timing, &corners)?;
        let ranking = owners.ranking();
        let other_error = owners.findings.values().find(|owner| owner.0 == Severity::Error);
        let (parameter, tightest) = match (other_error, ranking.first()) {
            (Some(&(_, index)), _) if !owners.any_row_fails() => (None, index),
            (_, Some(&(parameter, index))) => (Some(parameter), index),
            _ => (None, 0),
        };

        let mut run = |index: usize| {
            let mut watching = observers();
            watching.append(&mut wave);
            let (mut report, cycles) = subject.record(timing, corners[index], watching)?;
            report.set_delays(self.delays(&corners[index]));
            Result::<_>::Ok((report, cycles))
        };
        let mut runs = BTreeMap::from([(tightest, run(tightest)?)]);
        let of_rows = owners.rows.values().map(|owner| owner.1);
        for index in of_rows.chain(owners.findings.values().map(|owner| owner.1)) {
            if let Entry::Vacant(slot) = runs.entry(index) {
                slot.insert(run(index)?);
            }
        }

        let mut report = runs[&tightest].0.clone();
        for (place, row) in report.timing.iter_mut().enumerate() {
            if let Some((_, index)) = owners.rows.get(&(row.parameter, row.side)) {
                *row = runs[index].0.timing[place].clone();
            }
        }
        report.findings.clear();
        for (&index, (run, _)) in &runs {
            let owned = run.findings.iter().filter(|one| owners.is_source(one.code, index, run));
            report.findings.extend(owned.cloned());
        }
        report.findings.sort_by_key(|finding| finding.time);
        report.source = Some(self.path.display().to_string());
        report.judge();

        let explain = |&(parameter, index): &(Parameter, usize)| {
            let (run, cycles) = &runs[&index];
            let (part, ranges, corner) = (subject.part, &self.ranges, corners[index]);
            Ledger { part, timing, ranges, corner, cycles }
                .explain(&run.row(parameter, Side::Host)?.measure?)
        };
        let sums = ranking.iter().filter_map(explain).collect();
        Ok(Survey {
            report,
            sums,
            tightest: parameter,
            corner: corners[tightest],
            corners: corners.len(),
        })
    }

    /// The corner's delays, for the diagrams.
    pub(in crate::board) fn delays(&self, corner: &Corner) -> Delays {
        let [address, ce_n, oe_n, we_n, write_data, read_data] = Path::ALL.map(|path| {
            let range = self.ranges[path as usize];
            Delay { min: range.min, max: range.max, used: corner.delay(path) }
        });
        Delays { address, ce_n, oe_n, we_n, write_data, read_data }
    }
}
