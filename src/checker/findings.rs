//! The findings of a run: repeats folded, the first of every cause kept, the counts exact.

use std::collections::BTreeMap;
use std::mem::take;

use super::cause::ProbeStep;
use super::{Cause, Code, Fault, Objection, Severity};
use crate::time::Time;

/// How many different findings of one code and severity are kept, unless they have a new cause.
const KEPT: usize = 20;
/// Only noise has more causes than this for one code.
const MOST_CAUSES: usize = 200;
/// Fewer ignored writes than these may be one command gone wrong, so each keeps its own words.
const WRITES_OF_A_PROBE: u64 = 6;

/// A fault at its first occurrence.
#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    pub fault: Fault,
    pub cause: Cause,
    pub time: Time,
    pub line: Option<usize>,
    /// How often it happened. The last one kept of a cause also counts those beyond the cap.
    pub count: u64,
    /// It stands for all the different writes of a driver's probe.
    pub is_probe: bool,
    /// The next write that the part objected to, which may bear out a guess about this one.
    pub next: Option<Objection>,
}

type Key = (Code, Severity);

#[derive(Debug, Default)]
pub(crate) struct Findings {
    kept: BTreeMap<Key, Vec<Occurrence>>,
    /// Ignored unlock cycles, until their command shows whether they belong to a probe.
    unlocks: Vec<Occurrence>,
    /// The code and time of the last objection.
    latest: Option<(Code, Time)>,
}

impl Findings {
    pub fn add(&mut self, fault: Fault, time: Time, line: Option<usize>) {
        let cause = Cause::of(&fault);
        let new = Occurrence { fault, cause, time, line, count: 1, is_probe: false, next: None };
        let Fault::Objection(objection) = new.fault else {
            return self.insert(new.fault.severity(), new);
        };
        self.follow_latest(objection, (new.fault.code(), time));
        match ProbeStep::of(&new.fault) {
            Some(ProbeStep::Unlock { is_first }) => {
                if is_first || self.unlocks.len() > 1 {
                    self.probe_attempt_ended();
                }
                self.unlocks.push(new);
            }
            Some(ProbeStep::Command) => {
                self.unlocks.push(new);
                self.probe_attempt_ended();
            }
            None => {
                self.release_unlocks();
                self.insert(Severity::Warning, new);
            }
        }
    }

    fn follow_latest(&mut self, objection: Objection, identity: (Code, Time)) {
        let Some((code, time)) = self.latest.replace(identity) else { return };
        let kept = self.kept.get_mut(&(code, Severity::Warning)).into_iter().flatten();
        if let Some(latest) = kept.chain(&mut self.unlocks).rfind(|one| one.time == time) {
            latest.next = Some(objection);
        }
    }

    /// What followed the ignored unlock cycles could have changed nothing.
    pub(super) fn probe_attempt_ended(&mut self) {
        self.unlocks.iter_mut().for_each(|unlock| unlock.cause = Cause::Probe);
        self.release_unlocks();
    }

    fn release_unlocks(&mut self) {
        for unlock in take(&mut self.unlocks) {
            self.insert(Severity::Warning, unlock);
        }
    }

    fn insert(&mut self, severity: Severity, new: Occurrence) {
        let kept = self.kept.entry((new.fault.code(), severity)).or_default();
        let cause = new.cause;
        let is_twin =
            |old: &Occurrence| (old.cause, old.line) == (cause, new.line) && old.fault == new.fault;
        let overflow = || match kept.iter().rposition(|old| old.cause == cause) {
            Some(last) => (kept.len() >= KEPT).then_some(last),
            None => (kept.len() >= MOST_CAUSES).then_some(MOST_CAUSES - 1),
        };
        match kept.iter().position(is_twin).or_else(overflow) {
            Some(index) => kept[index].count += new.count,
            None => kept.push(new),
        }
        if cause == Cause::Probe {
            fold_probe(kept);
        }
    }

    /// Marks the findings of `code` so far as expected. Returns whether there were any.
    pub fn expect(&mut self, code: Code) -> bool {
        self.release_unlocks();
        let found: Vec<Occurrence> = [Severity::Error, Severity::Warning]
            .into_iter()
            .filter_map(|severity| self.kept.remove(&(code, severity)))
            .flatten()
            .collect();
        let any = !found.is_empty();
        for occurrence in found {
            self.insert(Severity::Expected, occurrence);
        }
        any
    }

    pub(super) fn forget(&mut self, is_void: impl Fn(&Fault) -> bool) {
        self.kept.values_mut().for_each(|kept| kept.retain(|one| !is_void(&one.fault)));
    }

    /// In order of time.
    pub fn list(&self) -> Vec<(Severity, &Occurrence)> {
        let kept = self.kept.iter();
        let mut list: Vec<(Severity, &Occurrence)> = kept
            .flat_map(|(&(_, severity), kept)| kept.iter().map(move |one| (severity, one)))
            .chain(self.unlocks.iter().map(|unlock| (Severity::Warning, unlock)))
            .collect();
        list.sort_by_key(|(severity, occurrence)| (occurrence.time, *severity));
        list
    }
}

/// Makes one entry of a probe's writes, once there are enough to tell that it is one.
fn fold_probe(kept: &mut Vec<Occurrence>) {
    let of_probe = |one: &Occurrence| one.cause == Cause::Probe;
    let count: u64 = kept.iter().filter(|one| of_probe(one)).map(|one| one.count).sum();
    let Some(first) = kept.iter().position(of_probe).filter(|_| count >= WRITES_OF_A_PROBE) else {
        return;
    };
    let others: Vec<Occurrence> = kept.extract_if(first + 1.., |one| of_probe(one)).collect();
    let first = &mut kept[first];
    first.is_probe |= others.iter().any(|other| other.is_probe || other.fault != first.fault);
    first.count = count;
}
