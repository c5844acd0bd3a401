//! What a report says, as assertions that chain. Times are in nanoseconds.

use std::collections::BTreeSet;

use crate::part::{Parameter, Side};
use crate::report::{Report, TimingRow};
use crate::time::Time;

pub struct Judged(pub Report);

pub fn ns(count: f64) -> Time {
    Time::ps((count * 1000.0).round() as i64)
}

impl Judged {
    #[track_caller]
    pub fn row(&self, side: Side, parameter: &str) -> &TimingRow {
        self.0.row(Parameter::named(parameter).unwrap(), side).unwrap()
    }

    #[track_caller]
    fn measures(&self, side: Side, parameter: &str, worst: Option<f64>, status: &str) -> &Self {
        let row = self.row(side, parameter);
        assert_eq!((row.worst, &*row.status.to_string()), (worst.map(ns), status), "{parameter}");
        self
    }

    /// The host's worst measure of `parameter`, and its status.
    #[track_caller]
    pub fn host(&self, parameter: &str, worst: f64, status: &str) -> &Self {
        self.measures(Side::Host, parameter, Some(worst), status)
    }

    /// The part's worst measure of `parameter`, and its status.
    #[track_caller]
    pub fn device(&self, parameter: &str, worst: f64, status: &str) -> &Self {
        self.measures(Side::Device, parameter, Some(worst), status)
    }

    #[track_caller]
    pub fn unexercised(&self, parameter: &str) -> &Self {
        self.measures(Side::Host, parameter, None, "unexercised")
    }

    #[track_caller]
    pub fn device_unexercised(&self, parameter: &str) -> &Self {
        self.measures(Side::Device, parameter, None, "unexercised")
    }

    /// How often the host's `parameter` was measured, and how often broken.
    #[track_caller]
    pub fn counts(&self, parameter: &str, count: u64, violations: u64) -> &Self {
        let row = self.row(Side::Host, parameter);
        assert_eq!((row.count, row.violations), (count, violations), "{parameter}");
        self
    }

    /// The codes of all the findings, in any order.
    #[track_caller]
    pub fn finds(&self, expected: &str) -> &Self {
        let found: BTreeSet<_> = self.0.findings.iter().map(|one| one.code.name()).collect();
        assert_eq!(found, expected.split_whitespace().collect(), "{}", self.0);
        self
    }

    /// One of the findings has `phrase` in its message.
    #[track_caller]
    pub fn says(&self, phrase: &str) -> &Self {
        assert!(self.0.findings.iter().any(|one| one.message.contains(phrase)), "{}", self.0);
        self
    }

    /// How many findings there were, repeats included.
    #[track_caller]
    pub fn occurrences(&self, count: u64) -> &Self {
        assert_eq!(self.0.findings.iter().map(|one| one.count).sum::<u64>(), count, "{}", self.0);
        self
    }

    /// How many findings of `code` are listed, each with its repeats.
    #[track_caller]
    pub fn lists(&self, code: &str, count: usize) -> &Self {
        let listed = self.0.findings.iter().filter(|one| one.code.name() == code);
        assert_eq!(listed.count(), count, "{}", self.0);
        self
    }

    #[track_caller]
    pub fn cycles(&self, reads: u64, writes: u64) -> &Self {
        assert_eq!((self.0.cycles.reads, self.0.cycles.writes), (reads, writes));
        self
    }

    #[track_caller]
    pub fn verdict(&self, verdict: &str) -> &Self {
        assert_eq!(format!("{:?}", self.0.verdict).to_lowercase(), verdict, "{}", self.0);
        self
    }
}
