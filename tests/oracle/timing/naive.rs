//! A checker that looks through the whole trace for each measure of what the host owes.

use std::collections::{BTreeMap, BTreeSet};

use norbench::{Parameter as P, Part, Status, Time};

use super::trace::{Span, Trace};

pub const SKEW_WINDOW: Time = Time::ns(10);

/// The worst measure and the status of each parameter that was measured.
pub type Rows = BTreeMap<P, (Time, Status)>;

pub struct Naive<'a> {
    pub part: Part,
    pub trace: &'a Trace,
    /// When an operation runs, so that RY/BY# is low and reads give status.
    pub operation: Option<Span>,
    /// The parameters whose definitions do not say what to make of this trace.
    pub open: BTreeSet<P>,
    /// Each measure, and the status that it earns if it breaks its limit.
    measures: Vec<(P, Time, Status)>,
}

impl<'a> Naive<'a> {
    /// `operation` is as it would be without a reset or a loss of power.
    pub fn check(part: Part, trace: &'a Trace, operation: Option<Span>) -> Self {
        let cut = trace.starts(|pins| pins.reset || pins.off);
        let shorten =
            |span: Span| Span { end: *cut.within(span).first().unwrap_or(&span.end), ..span };
        let mut naive = Self {
            part,
            trace,
            operation: operation.map(shorten),
            open: BTreeSet::new(),
            measures: Vec::new(),
        };
        let (writes, reads) = (naive.writes(), naive.reads());
        naive.note_what_is_undefined();
        naive.measure_writes(&writes);
        naive.measure_reads(&reads, &writes);
        naive.measure_controls(&writes, &reads, operation);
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
        self.measure_as(Status::Fail, parameter, from, to);
    }

    pub fn measure_as(
        &mut self,
        if_broken: Status,
        parameter: P,
        from: impl Into<Option<Time>>,
        to: impl Into<Option<Time>>,
    ) {
        if let (Some(from), Some(to), Some(_)) =
            (from.into(), to.into(), self.part.limit(parameter))
        {
            self.measures.push((parameter, to - from, if_broken));
        }
    }

    pub fn rows(&self) -> Rows {
        let row = |&(parameter, ..): &(P, Time, Status)| {
            let sign = if matches!(parameter, P::Elfl | P::Elfh) { -1 } else { 1 };
            let slack = |time: Time| (time - self.limit(parameter)) * sign;
            let own = || self.measures.iter().filter(|measure| measure.0 == parameter);

            let earned =
                |status: &Status| own().any(|it| slack(it.1) < Time::ZERO && it.2 == *status);
            let status = [Status::Fail, Status::Warn].into_iter().find(earned);
            // Open: whether the worst may be an excused measure when another is an error. norbench
            // shows the one that gave the row its status.
            let telling = own().filter(|measure| status.is_none_or(|status| measure.2 == status));
            let worst = telling.map(|measure| measure.1).min_by_key(|&time| slack(time)).unwrap();
            (parameter, (worst, status.unwrap_or(Status::Pass)))
        };
        self.measures.iter().map(row).collect()
    }
}
