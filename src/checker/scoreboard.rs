//! Holds each measure against its limit, and keeps the score.

use super::{Code, Conditions, Fault, Findings, NEVER, Outcome, Severity, Waiver};
use crate::part::{Bound, Parameter, Part, Side};
use crate::pins::{Bits, Trace, Width};
use crate::time::Time;

/// One measure, from edge to edge. It is negative if the edges came in the wrong order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Measure {
    pub parameter: Parameter,
    pub side: Side,
    pub from: Time,
    pub to: Time,
    pub limit: Time,
}

impl Measure {
    #[inline]
    pub fn value(&self) -> Time {
        self.to - self.from
    }

    #[inline(always)]
    pub fn slack(&self) -> Time {
        match self.parameter.bound(self.side) {
            Some(Bound::Max) => self.limit - self.value(),
            _ => self.value() - self.limit,
        }
    }

    /// Whether a margin applies. The two strobes may move together, and a host with no hold time
    /// may end a read as it samples.
    pub fn takes_margin(&self) -> bool {
        use Parameter::{Ch, Cs, Oh, Wh, Ws};
        match self.parameter {
            Cs | Ws | Ch | Wh => false,
            Oh if self.limit == Time::ZERO => false,
            _ => self.side == Side::Host,
        }
    }
}

/// The score of one parameter on one side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub count: u64,
    pub errors: u64,
    pub waived: u64,
    /// The source cannot decide one of its measures.
    pub is_undecided: bool,
    /// The least slack; among the errors, if there are any.
    pub worst: Option<Measure>,
    pub observable: bool,
    /// A slack below this is a new worst or no sure pass. Any other measure is only counted.
    notable_below: Time,
}

impl Row {
    fn new(observable: bool) -> Self {
        let notable_below = Time::ps(if observable { i64::MAX } else { i64::MIN });
        Self { observable, notable_below, ..Self::default() }
    }

    /// An error outranks any other measure. Between two of a kind, the lesser slack is worse.
    fn is_new_worst(&self, slack: Time, is_error: bool) -> bool {
        let worst_is_error = self.errors > 0;
        if is_error != worst_is_error {
            return is_error;
        }
        self.worst.is_none_or(|worst| slack < worst.slack())
    }
}

/// Something that a picture of the run would show.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Note {
    /// The row's worst measure so far.
    Worst(Measure),
    Finding {
        time: Time,
        code: Code,
        severity: Severity,
    },
    Cycle(BusCycle),
}

/// A read that was judged, or a write.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BusCycle {
    pub is_write: bool,
    /// The read's sample, or the write's end.
    pub time: Time,
    /// In units of the `width`.
    pub address: Bits,
    pub data: Bits,
    pub width: Width,
    /// The model's account of it.
    pub trace: Trace,
}

pub(crate) struct Scoreboard {
    pub part: Part,
    pub findings: Findings,
    /// What has happened since these were last taken away.
    pub notes: Vec<Note>,
    /// The script line that is driving the pins.
    pub line: Option<usize>,
    pub resolution: Time,
    /// The least slack that passes, where a measure takes one.
    pub margin: Time,
    sides: Vec<Side>,
    host_holds: bool,
    /// 0 for a parameter that the part lacks.
    limits: [Time; Parameter::COUNT],
    rows: [[Row; 2]; Parameter::COUNT],
}

impl Scoreboard {
    pub(super) fn new(part: Part, conditions: &Conditions) -> Self {
        let row = |parameter: Parameter, side: Side| {
            let observable = part.limit(parameter).is_some()
                && !parameter.is_analog()
                && conditions.sides.contains(&side)
                && !conditions.unobservable.contains(&(parameter, side));
            Row::new(observable)
        };
        Self {
            part,
            findings: Findings::default(),
            notes: Vec::new(),
            line: None,
            resolution: conditions.resolution,
            margin: Time::ZERO,
            sides: conditions.sides.clone(),
            host_holds: conditions.host_holds,
            limits: std::array::from_fn(|i| part.limit(Parameter::ALL[i]).unwrap_or_default()),
            rows: std::array::from_fn(|i| Side::BOTH.map(|side| row(Parameter::ALL[i], side))),
        }
    }

    #[inline]
    pub fn limit(&self, parameter: Parameter) -> Time {
        self.limits[parameter as usize]
    }

    pub fn row(&self, parameter: Parameter, side: Side) -> &Row {
        &self.rows[parameter as usize][side as usize]
    }

    /// A row that has been measured stays as it is.
    pub fn set_observable(&mut self, parameter: Parameter, side: Side, observable: bool) {
        let applies = self.part.limit(parameter).is_some() && self.sides.contains(&side);
        let row = &mut self.rows[parameter as usize][side as usize];
        if applies && row.worst.is_none() {
            *row = Row::new(observable);
        }
    }

    pub fn judges(&self, side: Side) -> bool {
        self.sides.contains(&side)
    }

    /// The parameters that bind this part on the sides being checked, the host's first.
    pub fn bindings(&self) -> impl Iterator<Item = (Parameter, Side, Bound)> {
        let sides = Side::BOTH.into_iter().filter(|side| self.sides.contains(side));
        sides.flat_map(move |side| {
            Parameter::ALL.iter().filter_map(move |&parameter| {
                let applies = (parameter, side) != (Parameter::Oh, Side::Host)
                    || self.host_holds
                    || self.row(parameter, side).worst.is_some();
                self.part.limit(parameter).filter(|_| applies)?;
                Some((parameter, side, parameter.bound(side)?))
            })
        })
    }

    /// Measures an obligation of the host.
    #[inline(always)]
    pub(super) fn host(&mut self, parameter: Parameter, from: Time, to: Time) {
        self.waivable(parameter, from, to, None);
    }

    /// Measures an obligation of the host, which is only a warning if there is a `waiver`.
    #[inline(always)]
    pub(super) fn waivable(
        &mut self,
        parameter: Parameter,
        from: Time,
        to: Time,
        waiver: Option<Waiver>,
    ) {
        let limit = self.limit(parameter);
        self.record(Measure { parameter, side: Side::Host, from, to, limit }, waiver);
    }

    /// Measures an obligation of the part.
    #[inline(always)]
    pub(super) fn device(&mut self, parameter: Parameter, from: Time, to: Time) {
        let limit = self.limit(parameter);
        self.record(Measure { parameter, side: Side::Device, from, to, limit }, None);
    }

    /// Gives up waiting for an edge that the part owes. That is a fault if it is late already.
    pub(super) fn overdue(&mut self, parameter: Parameter, from: Time, now: Time) {
        if now - from > self.limit(parameter) {
            self.device(parameter, from, now);
        }
    }

    #[inline(always)]
    pub fn record(&mut self, measure: Measure, waiver: Option<Waiver>) {
        if measure.from == NEVER || measure.to == NEVER {
            return;
        }
        let row = &mut self.rows[measure.parameter as usize][measure.side as usize];
        row.count += 1;
        if measure.slack() < row.notable_below {
            self.examine(measure, waiver);
        }
    }

    #[cold]
    fn examine(&mut self, measure: Measure, waiver: Option<Waiver>) {
        let Measure { parameter, side, limit, .. } = measure;
        let (slack, resolution) = (measure.slack(), self.resolution);
        let margin = if measure.takes_margin() { self.margin } else { Time::ZERO };
        let outcome = if slack >= resolution {
            (slack < margin).then_some(Outcome::Thin { margin, is_waived: waiver.is_some() })
        } else if slack >= -resolution {
            Some(Outcome::Uncertain(resolution))
        } else {
            Some(waiver.map_or(Outcome::Error, Outcome::Waived))
        };

        let row = &mut self.rows[parameter as usize][side as usize];
        let is_error =
            matches!(outcome, Some(Outcome::Error | Outcome::Thin { is_waived: false, .. }));
        if row.is_new_worst(slack, is_error) {
            row.worst = Some(measure);
            row.notable_below = slack.max(resolution).max(self.margin);
            self.notes.push(Note::Worst(measure));
        }

        let Some(outcome) = outcome else { return };
        match outcome {
            Outcome::Uncertain(_) => {}
            _ if is_error => row.errors += 1,
            _ => row.waived += 1,
        }
        let fault = Fault::Timing { parameter, side, measured: measure.value(), limit, outcome };
        row.is_undecided |= fault.is_undecided();
        // A sampling too coarse for the part's own delays is no fault of the design.
        if side == Side::Host || !fault.is_undecided() {
            self.report(fault, measure.to.max(measure.from));
        }
    }

    /// Takes back the host's measures of `parameter`, and their findings.
    pub(super) fn forget_host_row(&mut self, parameter: Parameter) {
        let row = &mut self.rows[parameter as usize][Side::Host as usize];
        *row = Row::new(row.observable);
        self.findings
            .forget(|fault| fault.side() == Side::Host && fault.code() == parameter.into());
    }

    /// For a fault that shows only after its script line has run.
    pub(super) fn report_on_line(&mut self, fault: Fault, time: Time, line: Option<usize>) {
        let running = std::mem::replace(&mut self.line, line);
        self.report(fault, time);
        self.line = running;
    }

    #[cold]
    pub fn report(&mut self, fault: Fault, time: Time) {
        if self.judges(fault.side()) {
            self.notes.push(Note::Finding { time, code: fault.code(), severity: fault.severity() });
            self.findings.add(fault, time, self.line);
        }
    }
}
