//! The findings of a run: repeats folded, the list capped, the counts exact.

use std::collections::BTreeMap;

use super::{Code, Fault, Severity};
use crate::time::Time;

/// How many different findings of one code and severity are kept.
const KEPT: usize = 20;

/// A fault at its first occurrence.
#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    pub fault: Fault,
    pub time: Time,
    pub line: Option<usize>,
    /// How often it happened. The last one kept also counts those beyond the cap.
    pub count: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Findings(BTreeMap<(Code, Severity), Vec<Occurrence>>);

impl Findings {
    pub fn add(&mut self, fault: Fault, time: Time, line: Option<usize>) {
        self.insert(fault.severity(), Occurrence { fault, time, line, count: 1 });
    }

    fn insert(&mut self, severity: Severity, new: Occurrence) {
        let kept = self.0.entry((new.fault.code(), severity)).or_default();
        let twin = kept.iter().position(|old| old.line == new.line && old.fault == new.fault);
        match twin.or((kept.len() == KEPT).then_some(KEPT - 1)) {
            Some(index) => kept[index].count += new.count,
            None => kept.push(new),
        }
    }

    /// Marks the findings of `code` so far as expected. Returns whether there were any.
    pub fn expect(&mut self, code: Code) -> bool {
        let found: Vec<Occurrence> = [Severity::Error, Severity::Warning]
            .into_iter()
            .filter_map(|severity| self.0.remove(&(code, severity)))
            .flatten()
            .collect();
        let any = !found.is_empty();
        for occurrence in found {
            self.insert(Severity::Expected, occurrence);
        }
        any
    }

    /// In order of time.
    pub fn list(&self) -> Vec<(Severity, &Occurrence)> {
        let mut list: Vec<(Severity, &Occurrence)> = self
            .0
            .iter()
            .flat_map(|(&(_, severity), kept)| kept.iter().map(move |one| (severity, one)))
            .collect();
        list.sort_by_key(|(severity, occurrence)| (occurrence.time, *severity));
        list
    }
}
