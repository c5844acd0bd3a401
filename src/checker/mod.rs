//! The one checker: a streaming state machine over pin changes, with no I/O.
//!
//! It is fed every instant in order, and keeps only the latest edges, so its memory does not grow.
//! `docs/parameters.md` defines what each rule measures, and `monitor` what a source may say.

mod answer;
mod cause;
mod code;
mod complaint;
mod conditions;
mod edges;
mod fault;
mod findings;
mod first_read;
mod levels;
mod operation;
mod output;
mod persistence;
mod polling;
mod read;
mod reset;
mod scoreboard;
mod short_run;
#[cfg(test)]
mod tests;
mod turnaround;
mod write;
mod write_data;

use serde::Serialize;

pub(crate) use answer::{Basis, Failure, Ids, Miswiring, Readback, Witness, WrongAnswer};
pub(crate) use cause::Cause;
pub use code::{Code, Severity};
pub(crate) use conditions::{Conditions, SKEW_WINDOW};
use edges::{Edges, Step};
pub(crate) use fault::{Fault, Line, Objection, Outcome, Stopped, Timeout, Waiver};
pub(crate) use findings::{Findings, Occurrence};
pub(crate) use read::ROWS as READ_ROWS;
pub(crate) use scoreboard::{BusCycle, Measure, Note, Row, Scoreboard};
pub(crate) use write::SHORTEST_PULSE;

use crate::part::{Part, Side};
use crate::pins::{Bits, BusState, Mode, Offset, Pins};
use crate::time::Time;
use read::Sample;

/// The time of an edge that has not been seen. Nothing is measured from or to it.
const NEVER: Time = Time::ps(i64::MIN / 2);

/// How many bus cycles a run had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cycles {
    /// Read cycles, polling included.
    pub reads: u64,
    /// Write cycles, whether or not the part acted on them.
    pub writes: u64,
}

/// What the verdict rests on, as to when the host latches its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sampling {
    /// The source says, or there was no read to judge.
    Known,
    /// The user's design says, and these many reads had no sample.
    Named { unjudged: u64 },
    /// Nothing says. The data of the tightest read is sure for this long before its end. A change
    /// of the address may end a read as much as `overhang` before its pulse.
    Assumed { window: Time, overhang: Time },
}

pub(crate) struct Checker {
    pub scoreboard: Scoreboard,
    /// Whether each bus cycle goes among the notes.
    pub notes_cycles: bool,
    /// A cycle has reached the part while it was powered and out of reset.
    pub has_reached_part: bool,
    conditions: Conditions,
    names_samples: bool,
    pins: Pins,
    edges: Edges,
    levels: levels::Levels,
    reads: read::Reads,
    writes: write::Writes,
    write_data: write_data::WriteData,
    turnaround: turnaround::Turnaround,
    outputs: output::Outputs,
    resets: reset::Resets,
    first_read: first_read::FirstRead,
    operations: operation::Operations,
}

impl Checker {
    /// `pins` are those at the start. How long they have been so is not known, and not judged.
    pub fn new(part: Part, conditions: &Conditions, pins: &Pins) -> Self {
        let window = conditions.skew.unwrap_or(SKEW_WINDOW).max(conditions.resolution);
        Self {
            scoreboard: Scoreboard::new(part, conditions),
            notes_cycles: false,
            has_reached_part: false,
            conditions: conditions.clone(),
            names_samples: false,
            pins: *pins,
            edges: Edges::new(part, window),
            levels: levels::Levels::new(conditions),
            reads: read::Reads::new(conditions),
            writes: write::Writes::new(),
            write_data: write_data::WriteData::new(),
            turnaround: turnaround::Turnaround::new(),
            outputs: output::Outputs::new(),
            resets: reset::Resets::new(),
            first_read: first_read::FirstRead::new(part),
            operations: operation::Operations::new(conditions),
        }
    }

    /// Returns whether that is a change.
    pub fn samples_are_declared(&mut self, declared: bool) -> bool {
        std::mem::replace(&mut self.reads.declared, declared) != declared
    }

    pub fn part_preprograms(&mut self) {
        (self.conditions.preprograms, self.operations.preprograms) = (true, true);
    }

    /// Returns whether that is news.
    pub fn host_names_its_samples(&mut self) -> bool {
        let is_news = !std::mem::replace(&mut self.names_samples, true);
        if is_news {
            self.reads.disown(&mut self.scoreboard);
            self.levels.disown_reads(&mut self.scoreboard);
        }
        is_news
    }

    pub fn sampling(&self) -> Sampling {
        let is_assumed = self.conditions.setup.is_none() && self.scoreboard.judges(Side::Host);
        match self.reads.least_margin {
            _ if self.names_samples => Sampling::Named { unjudged: self.reads.unsampled },
            Some(margin) if is_assumed => {
                let resolution = self.conditions.resolution;
                let overhang = Some(self.reads.overhang).filter(|&time| time > resolution);
                let window = (margin - resolution).max(Time::ZERO);
                Sampling::Assumed { window, overhang: overhang.unwrap_or_default() }
            }
            _ => Sampling::Known,
        }
    }

    pub fn has_abandoned_poll(&self) -> bool {
        self.operations.polling.persistence.has_lapsed
    }

    pub fn conditions(&self) -> &Conditions {
        &self.conditions
    }

    pub fn is_in_write(&self) -> bool {
        self.pins.host.bus().writing
    }

    pub fn mode(&self) -> Mode {
        self.pins.trace.mode
    }

    /// When CE# and OE# last became low together.
    pub fn read_pulse_started(&self) -> Time {
        self.turnaround.read_pulse_started
    }

    pub fn status_was_checked(&mut self, offset: Offset) {
        self.operations.polling.status_was_checked(offset);
    }

    /// Marks the findings of `code` so far as expected, and with them those that were waiting for
    /// what the host would do next. Returns whether there were any.
    pub fn expect(&mut self, code: Code) -> bool {
        let scoreboard = &mut self.scoreboard;
        match code {
            Code::PollAddress => self.operations.polling.report_misplaced(scoreboard),
            Code::StatusAsData => self.operations.polling.report_unpolled(scoreboard),
            _ => {}
        }
        if scoreboard.findings.expect(code) {
            return true;
        }
        self.reads.stop_awaiting_write(scoreboard);
        scoreboard.findings.expect(code)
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
            self.dispatch(self.edges.step(now, &before, pins));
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

    /// Every arm does the same. Each has its own copy of the rules, less those that its states rule
    /// out.
    #[inline(always)]
    fn dispatch(&mut self, step: Step) {
        const IDLE: &BusState = &BusState::IDLE;
        const READING: &BusState = &BusState::READING;
        const WRITING: &BusState = &BusState::WRITING;
        let pulses = |bus: &BusState| (bus.read_pulse, bus.write_pulse);
        match (step.is_unusual, pulses(step.was), pulses(step.is)) {
            (false, (false, false), (false, false)) => self.host_changed(&step.between(IDLE, IDLE)),
            (false, (false, false), (true, false)) => {
                self.host_changed(&step.between(IDLE, READING))
            }
            (false, (true, false), (false, false)) => {
                self.host_changed(&step.between(READING, IDLE))
            }
            (false, (false, false), (false, true)) => {
                self.host_changed(&step.between(IDLE, WRITING))
            }
            (false, (false, true), (false, false)) => {
                self.host_changed(&step.between(WRITING, IDLE))
            }
            _ => self.host_changed_otherwise(step),
        }
    }

    #[inline(never)]
    fn host_changed_otherwise(&mut self, step: Step) {
        self.host_changed(&step);
    }

    /// The order makes changes at one instant simultaneous: cycles end on the old address and
    /// data, and start on the new.
    #[inline(always)]
    fn host_changed(&mut self, step: &Step) {
        if step.was.reading
            && (!step.is.reading || step.address_moved)
            && let Some(sample) = self.reads.interrupted(step, &self.edges, &mut self.scoreboard)
        {
            self.judged_read(sample);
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
                self.operations.polling.wrote(scoreboard);
                if self.notes_cycles {
                    note_cycle(step.now, Some(write.address), step.before, step.after, scoreboard);
                }
            }
            self.has_reached_part |= step.was.awake;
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
        if step.is_unusual {
            self.outputs.changed_unusually(step, scoreboard);
            self.resets.changed_unusually(step, scoreboard);
            self.operations.changed_unusually(step);
        }
        self.resets.changed(step, &self.edges, scoreboard);
        self.first_read.changed(step, scoreboard);
        self.levels.changed(step, scoreboard);
    }

    /// The host latches DQ now. The read is judged here, and not again at its end.
    #[inline]
    pub fn sample(&mut self, now: Time) {
        if self.pins.host.bus().reading {
            self.reads.sample(now, &self.edges, &mut self.scoreboard);
            self.judged_read(Sample { time: now, counts: true });
        }
    }

    #[inline]
    fn judged_read(&mut self, Sample { time, counts }: Sample) {
        let (pins, scoreboard) = (&self.pins, &mut self.scoreboard);
        self.has_reached_part = true;
        self.resets.sampled(time, scoreboard);
        self.first_read.sampled(time, scoreboard);
        if counts {
            self.levels.read(time, pins, scoreboard);
            self.operations.read(time, pins, scoreboard);
        }
        if self.notes_cycles {
            note_cycle(time, None, pins, pins, scoreboard);
        }
    }

    pub fn output_is_hidden(&mut self) {
        self.outputs.abandon();
    }

    pub fn status_shows_end(&mut self, time: Time) {
        self.operations.polled_end = Some(time);
    }

    pub fn resume(&mut self, paused: Time, pins: &Pins) {
        self.settle(paused, false);
        let fresh = Self::new(self.scoreboard.part, &self.conditions, pins);
        let old = std::mem::replace(self, fresh);
        self.reads.continue_counts(&old.reads);
        (self.writes.count, self.scoreboard) = (old.writes.count, old.scoreboard);
        (self.notes_cycles, self.has_reached_part) = (old.notes_cycles, old.has_reached_part);
        self.names_samples = old.names_samples;
        self.operations.polling.persistence.has_lapsed =
            old.operations.polling.persistence.has_lapsed;
    }

    /// Settles what the end of the run leaves open. A cycle that it cuts short is not judged.
    pub fn finish(&mut self, now: Time) {
        self.settle(now, self.conditions.is_whole_run);
    }

    fn settle(&mut self, now: Time, host_has_finished: bool) {
        if let Some(sample) = self.reads.finish(now, &self.pins, &self.edges, &mut self.scoreboard)
        {
            self.judged_read(sample);
        }
        if host_has_finished {
            self.operations.host_has_finished(now, &self.pins, &mut self.scoreboard);
        } else {
            self.operations.polling.cut_short();
        }
        self.outputs.finish(now, &self.pins, &self.edges, &mut self.scoreboard);
        self.operations.finish(now, &mut self.scoreboard);
        self.resets.finish(now, &self.pins, &mut self.scoreboard);
    }
}

/// A write comes with the address that it `latched`. `after` has what the model made of it.
fn note_cycle(
    time: Time,
    latched: Option<Bits>,
    pins: &Pins,
    after: &Pins,
    scoreboard: &mut Scoreboard,
) {
    let width = scoreboard.part.width(pins.host.is_narrow());
    let data = if latched.is_some() { pins.host.dq } else { pins.host.dq.resolve(pins.flash.dq) };
    scoreboard.notes.push(Note::Cycle(BusCycle {
        is_write: latched.is_some(),
        time,
        address: latched.unwrap_or(pins.host.address()),
        data: data.masked(width.mask()),
        width,
        trace: after.trace,
    }));
}
