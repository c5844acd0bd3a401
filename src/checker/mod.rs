//! The one checker: a streaming state machine over pin changes, with no I/O.
//!
//! It is fed every instant in order, and keeps only the latest edges, so its memory does not grow.
//! `docs/parameters.md` defines what each rule measures, and `monitor` what a source may say.

mod code;
mod edges;
mod fault;
mod findings;
mod levels;
mod operation;
mod output;
mod read;
mod reset;
mod scoreboard;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod turnaround;
mod write;
mod write_data;

use serde::Serialize;

pub use code::{Code, Severity};
use edges::{Edges, Step};
pub(crate) use fault::{Fault, Line, Objection, Outcome, Stopped, Timeout, Waiver};
pub(crate) use findings::{Findings, Occurrence};
pub(crate) use scoreboard::{Measure, Note, Row, Scoreboard};
pub(crate) use write::SHORTEST_PULSE;

use crate::part::{Parameter, Part, Side};
use crate::pins::{Pin, Pins};
use crate::time::Time;

/// The time of an edge that has not been seen. Nothing is measured from or to it.
const NEVER: Time = Time::ps(i64::MIN / 2);

/// Address changes this close together are one transition, unless the sampling is coarser.
pub(crate) const SKEW_WINDOW: Time = Time::ns(10);

/// What is known about the source of the pins.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// How long before the end of a read the host samples, where it does not say when.
    pub setup: Time,
    /// The uncertainty of every measure.
    pub resolution: Time,
    /// Whose obligations to check.
    pub sides: Vec<Side>,
    /// What the source cannot show. With the host's tDF goes `contention`.
    pub unobservable: Vec<(Parameter, Side)>,
    /// Undefined pins are no fault until the first bus cycle, as in a simulation before its reset.
    pub starts_undefined: bool,
    /// The host's input hold time is known, so that tOH binds it too.
    pub host_holds: bool,
}

impl Default for Conditions {
    fn default() -> Self {
        Self {
            setup: Time::ZERO,
            resolution: Time::ZERO,
            sides: Side::BOTH.to_vec(),
            unobservable: Vec::new(),
            starts_undefined: false,
            host_holds: false,
        }
    }
}

/// How many bus cycles a run had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cycles {
    /// Read cycles, polling included.
    pub reads: u64,
    /// Write cycles, whether or not the part acted on them.
    pub writes: u64,
}

pub(crate) struct Checker {
    pub scoreboard: Scoreboard,
    pins: Pins,
    edges: Edges,
    levels: levels::Levels,
    reads: read::Reads,
    writes: write::Writes,
    write_data: write_data::WriteData,
    turnaround: turnaround::Turnaround,
    outputs: output::Outputs,
    resets: reset::Resets,
    operations: operation::Operations,
}

impl Checker {
    /// `pins` are those at the start. How long they have been so is not known, and not judged.
    pub fn new(part: Part, conditions: &Conditions, pins: &Pins) -> Self {
        let window = SKEW_WINDOW.max(conditions.resolution);
        Self {
            scoreboard: Scoreboard::new(part, conditions),
            pins: *pins,
            edges: Edges::new(part, window),
            levels: levels::Levels::new(conditions),
            reads: read::Reads::new(conditions.setup),
            writes: write::Writes::new(),
            write_data: write_data::WriteData::new(),
            turnaround: turnaround::Turnaround::new(),
            outputs: output::Outputs::new(),
            resets: reset::Resets::new(),
            operations: operation::Operations::new(),
        }
    }

    pub fn samples_are_declared(&mut self, declared: bool) {
        self.reads.declared = declared;
    }

    pub fn cycles(&self) -> Cycles {
        Cycles { reads: self.reads.count, writes: self.writes.count }
    }

    /// Takes the pins as they are after all the changes at `now`. What the model does of its own
    /// accord at that instant may come first, in a call of its own.
    #[inline]
    pub fn observe(&mut self, now: Time, pins: &Pins) {
        let before = self.pins;
        if pins.host != before.host {
            self.host_changed(&self.edges.step(now, &before, pins));
        }
        let scoreboard = &mut self.scoreboard;
        if pins.trace.activity != before.trace.activity {
            self.outputs.activity_changed(now, &before, &self.edges, scoreboard);
        }
        if pins.flash.dq != before.flash.dq {
            self.outputs.dq_changed(now, &before, pins, &self.edges, scoreboard);
        }
        if pins.trace.has_event() || pins.trace.activity != before.trace.activity {
            self.operations.traced(now, &before, pins, scoreboard);
        }
        if pins.flash.ready != before.flash.ready {
            self.operations.ready_changed(now, pins, scoreboard);
            self.resets.ready_changed(now, &before, pins, scoreboard);
        }
        self.pins = *pins;
    }

    /// The order makes changes at one instant simultaneous: cycles end on the old address and
    /// data, and start on the new.
    #[inline]
    fn host_changed(&mut self, step: &Step) {
        if step.was.reading && (!step.is.reading || step.address_moved) {
            let sampled_at = self.reads.interrupted(step, &self.edges, &mut self.scoreboard);
            if let Some(at) = sampled_at {
                self.judged_read(at);
            }
        }
        let scoreboard = &mut self.scoreboard;
        if step.was.read_pulse
            && (!step.is.read_pulse || step.address_moved || step.width_changed())
        {
            self.outputs.access_ended(step, &self.edges, scoreboard);
        }
        if step.was.write_pulse && !step.is.write_pulse {
            if let Some(write) = self.writes.ended(step, &self.edges, scoreboard) {
                self.write_data.latched(&write, step, &self.edges, scoreboard);
                self.levels.wrote(&write, step, scoreboard);
                self.turnaround.wrote(&write, &self.edges, scoreboard);
                self.resets.wrote(&write, step, scoreboard);
                self.reads.wrote(&write, &self.edges, scoreboard);
            }
            self.turnaround.deselected(step, &self.edges, scoreboard);
        }
        if step.was.read_pulse && !step.is.read_pulse {
            self.turnaround.read_pulse_ended(step, &self.edges, scoreboard);
        }

        self.edges.update(step);
        if step.page_moved {
            self.reads.page_moved(step, &self.edges, scoreboard);
        }
        self.writes.changed(step, &self.edges, scoreboard);
        self.write_data.changed(step, &self.edges, scoreboard);
        if step.touches_controls() {
            self.reads.changed(step, &self.edges, scoreboard);
        }
        self.turnaround.changed(step, &self.edges, scoreboard);
        self.outputs.changed(step, scoreboard);
        self.resets.changed(step, &self.edges, scoreboard);
        self.levels.changed(step, scoreboard);
        if step.touched(Pin::ResetN) || step.touched(Pin::Vcc) {
            self.operations.supply_changed(step);
        }
    }

    /// The host latches DQ now. The read is judged here, and not again at its end.
    #[inline]
    pub fn sample(&mut self, now: Time) {
        if self.pins.host.bus().reading {
            self.reads.sample(now, &self.edges, &mut self.scoreboard);
            self.judged_read(now);
        }
    }

    #[inline]
    fn judged_read(&mut self, at: Time) {
        self.resets.sampled(at, &mut self.scoreboard);
        self.levels.read(at, &self.pins, &mut self.scoreboard);
        self.operations.read(&self.pins, &self.scoreboard);
    }

    pub fn output_is_hidden(&mut self) {
        self.outputs.abandon();
    }

    pub fn status_shows_end(&mut self, time: Time) {
        self.operations.polled_end = Some(time);
    }

    pub fn resume(&mut self, paused: Time, conditions: &Conditions, pins: &Pins) {
        self.finish(paused);
        let old = std::mem::replace(self, Self::new(self.scoreboard.part, conditions, pins));
        (self.reads.count, self.writes.count) = (old.reads.count, old.writes.count);
        self.scoreboard = old.scoreboard;
    }

    /// Settles what the end of the run leaves open. A cycle that it cuts short is not judged.
    pub fn finish(&mut self, now: Time) {
        let reading = self.pins.host.bus().reading;
        if self.reads.finish(now, reading, &self.edges, &mut self.scoreboard) {
            self.judged_read(now);
        }
        self.outputs.finish(now, &self.pins, &self.edges, &mut self.scoreboard);
        self.operations.finish(now, &mut self.scoreboard);
        self.resets.finish(now, &self.pins, &mut self.scoreboard);
    }
}
