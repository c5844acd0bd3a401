//! Where the stream of pins goes: through the checker, and past whoever records it.

use crate::checker::{Checker, Conditions, Fault, Note};
use crate::error::Result;
use crate::part::Part;
use crate::pins::{Pins, Width};
use crate::report::Report;
use crate::time::Time;

/// Records a run, as a waveform or for the report.
pub(crate) trait Observer: Send {
    /// The pins at the start, and after each change. One instant may come more than once.
    fn instant(&mut self, time: Time, pins: &Pins);

    /// The host has said that it latches DQ now.
    fn sample(&mut self, _time: Time, _pins: &Pins) {}

    /// The checker has noted something, about the last instant or an earlier one.
    fn note(&mut self, _note: &Note) {}

    /// The run is over. An error met on the way is reported here.
    fn finish(self: Box<Self>, report: &mut Report) -> Result<()>;
}

pub(crate) type Observers = Vec<Box<dyn Observer>>;

pub(crate) struct Monitor {
    pub checker: Checker,
    observers: Observers,
}

impl Monitor {
    /// Starts at `time`, with `pins` as they already are.
    pub fn new(
        part: Part,
        conditions: &Conditions,
        time: Time,
        pins: &Pins,
        mut observers: Observers,
    ) -> Self {
        observers.iter_mut().for_each(|observer| observer.instant(time, pins));
        Self { checker: Checker::new(part, conditions, pins), observers }
    }

    #[inline(always)]
    pub fn observe(&mut self, time: Time, pins: &Pins) {
        self.checker.observe(time, pins);
        self.observers.iter_mut().for_each(|observer| observer.instant(time, pins));
        self.pass_on_notes();
    }

    #[inline]
    pub fn sample(&mut self, time: Time, pins: &Pins) {
        self.checker.sample(time);
        self.observers.iter_mut().for_each(|observer| observer.sample(time, pins));
        self.pass_on_notes();
    }

    /// Adds a finding that the pins alone do not show, such as a failed expectation.
    pub fn report(&mut self, fault: Fault, time: Time) {
        self.checker.tally.report(fault, time);
        self.pass_on_notes();
    }

    #[inline]
    fn pass_on_notes(&mut self) {
        if self.checker.tally.notes.is_empty() {
            return;
        }
        for note in self.checker.tally.notes.drain(..) {
            self.observers.iter_mut().for_each(|observer| observer.note(&note));
        }
    }

    pub fn finish(mut self, time: Time, width: Width) -> Result<Report> {
        self.checker.finish(time);
        self.pass_on_notes();
        let mut report = Report::new(&self.checker, width, time);
        for observer in self.observers {
            observer.finish(&mut report)?;
        }
        Ok(report)
    }
}
