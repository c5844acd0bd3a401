//! A checker that looks through the whole trace for each measure of what the host owes.

use std::collections::{BTreeMap, BTreeSet};

use norbench::{Parameter as P, Part, Status, Time};

use super::case::Case;
use super::prelude::Operation;
use super::trace::{Span, Trace};

pub const SKEW_WINDOW: Time = Time::ns(10);

/// The worst measure and the status of each parameter that was measured.
pub type Rows = BTreeMap<P, (Time, Status)>;

/// What a measure earns if it breaks its limit, and which sides of the rules led there.
#[derive(Clone)]
pub struct Judgement {
    pub if_broken: Status,
    pub cases: Vec<Case>,
    /// In place of the table's.
    pub limit: Option<Time>,
}

impl Judgement {
    pub const ERROR: Self = Self::new(Status::Fail);
    pub const WARNING: Self = Self::new(Status::Warn);

    pub const fn new(if_broken: Status) -> Self {
        Self { if_broken, cases: Vec::new(), limit: None }
    }

    pub fn noting(mut self, case: Case, applies: bool) -> Self {
        self.cases.extend(applies.then_some(case));
        self
    }
}

struct Measure {
    time: Time,
    slack: Time,
    status: Status,
    cases: Vec<Case>,
}

pub struct Naive<'a> {
    pub part: Part,
    pub trace: &'a Trace,
    /// When an operation runs, so that RY/BY# is low and reads give status.
    pub operation: Option<Span>,
    /// The parameters whose definitions do not say what to make of this trace.
    pub open: BTreeSet<P>,
    measures: BTreeMap<P, Vec<Measure>>,
}

impl<'a> Naive<'a> {
    pub fn check(part: Part, trace: &'a Trace, planned: Option<Operation>) -> Self {
        let mut naive =
            Self { part, trace, operation: None, open: BTreeSet::new(), measures: BTreeMap::new() };
        let (writes, reads) = (naive.writes(), naive.reads());

        let last_write = planned.and_then(|it| writes.get(it.writes - 1)).map(|write| write.span);
        let uncut = planned
            .zip(last_write)
            .map(|(planned, write)| Span { start: write.end, end: write.end + planned.duration });
        let cut = trace.starts(|pins| pins.reset || pins.off);
        naive.operation =
            uncut.map(|span| Span { end: *cut.within(span).first().unwrap_or(&span.end), ..span });
        let data_cycle = last_write.filter(|_| planned.is_some_and(|it| it.is_program));

        naive.note_what_is_undefined();
        naive.measure_writes(&writes, data_cycle);
        naive.measure_reads(&reads, &writes);
        naive.measure_controls(&writes, &reads, uncut);
        naive.measure_identification(&writes, &reads);
        naive
    }

    fn note_what_is_undefined(&mut self) {
        // A strobe that the part does not answer may or may not be a read for writes to keep clear of.
        if !self.trace.starts(|pins| pins.reset && pins.ce && pins.oe).0.is_empty() {
            self.open.extend([P::Ghwl, P::Ghel, P::Oes, P::Oesp, P::Srw, P::Oeh, P::OehPolling]);
        }
        // The trace knows the data, and not on how many lanes it is driven.
        if !self
            .trace
            .edges(|old, new| old.narrow && !new.narrow && new.data.is_some())
            .0
            .is_empty()
        {
            self.open.extend([P::Ds, P::Dh, P::Df]);
        }
    }

    pub fn limit(&self, parameter: P) -> Time {
        self.part.limit(parameter).unwrap_or_default()
    }

    pub fn is_busy(&self, time: Time) -> bool {
        self.operation.is_some_and(|span| span.holds(time))
    }

    /// Nothing is measured where an edge is missing.
    pub fn measure(
        &mut self,
        parameter: P,
        from: impl Into<Option<Time>>,
        to: impl Into<Option<Time>>,
    ) {
        self.measure_as(Judgement::ERROR, parameter, from, to);
    }

    pub fn measure_as(
        &mut self,
        judgement: Judgement,
        parameter: P,
        from: impl Into<Option<Time>>,
        to: impl Into<Option<Time>>,
    ) {
        let (Some(from), Some(to), Some(limit)) =
            (from.into(), to.into(), self.part.limit(parameter))
        else {
            return;
        };
        let (time, limit) = (to - from, judgement.limit.unwrap_or(limit));
        let is_maximum = matches!(parameter, P::Elfl | P::Elfh);
        let slack = if is_maximum { limit - time } else { time - limit };
        let status = if slack < Time::ZERO { judgement.if_broken } else { Status::Pass };
        let measure = Measure { time, slack, status, cases: judgement.cases };
        self.measures.entry(parameter).or_default().push(measure);
    }

    /// The measure that each row shows.
    fn shown(&self) -> impl Iterator<Item = (P, &Measure)> {
        // Open: which that is, if they earn different statuses. norbench shows the worst error, or
        // else the worst of all.
        let rank = |it: &&Measure| (it.status != Status::Fail, it.slack);
        let rows = self.measures.iter();
        rows.filter_map(move |(&parameter, all)| Some((parameter, all.iter().min_by_key(rank)?)))
    }

    pub fn rows(&self) -> Rows {
        let row = |(parameter, shown): (P, &Measure)| {
            let all = &self.measures[&parameter];
            let is_earned = |&status: &Status| all.iter().any(|it| it.status == status);
            let status =
                [Status::Fail, Status::Uncertain, Status::Warn].into_iter().find(is_earned);
            (parameter, (shown.time, status.unwrap_or(Status::Pass)))
        };
        self.shown().map(row).collect()
    }

    /// Only those that show in a settled row, since no others are compared.
    pub fn cases(&self) -> BTreeSet<Case> {
        let settled = self.shown().filter(|(parameter, _)| !self.open.contains(parameter));
        settled.flat_map(|(_, measure)| measure.cases.iter().copied()).collect()
    }
}
