//! All the rules together, and the order in which they hear of each change.

use super::edges::{Edges, Step};
use super::first_read::FirstRead;
use super::levels::Levels;
use super::operation::Operations;
use super::output::Outputs;
use super::read::{Reads, Sample};
use super::reset::Resets;
use super::turnaround::Turnaround;
use super::write::Writes;
use super::write_data::WriteData;
use super::{BusCycle, Conditions, Note, SKEW_WINDOW, Scoreboard};
use crate::part::Part;
use crate::pins::{Bits, BusState, Pins};
use crate::time::Time;

pub(super) struct Rules {
    /// Whether each bus cycle goes among the notes.
    pub notes_cycles: bool,
    /// A cycle has reached the part while it was powered and out of reset.
    pub has_reached_part: bool,
    pub edges: Edges,
    pub levels: Levels,
    pub reads: Reads,
    pub writes: Writes,
    write_data: WriteData,
    pub turnaround: Turnaround,
    pub outputs: Outputs,
    resets: Resets,
    first_read: FirstRead,
    pub operations: Operations,
}

impl Rules {
    pub fn new(part: Part, conditions: &Conditions, pins: &Pins) -> Self {
        let window = conditions.skew.unwrap_or(SKEW_WINDOW).max(conditions.resolution);
        Self {
            notes_cycles: false,
            has_reached_part: false,
            edges: Edges::new(part, window, pins),
            levels: Levels::new(conditions),
            reads: Reads::new(conditions),
            writes: Writes::new(),
            write_data: WriteData::new(),
            turnaround: Turnaround::new(),
            outputs: Outputs::new(),
            resets: Resets::new(),
            first_read: FirstRead::new(part),
            operations: Operations::new(conditions),
        }
    }

    /// Takes over what outlasts a gap in the source.
    pub fn continue_from(&mut self, old: &Self) {
        self.reads.continue_counts(&old.reads);
        self.writes.count = old.writes.count;
        (self.notes_cycles, self.has_reached_part) = (old.notes_cycles, old.has_reached_part);
        self.operations.polling.persistence.has_lapsed =
            old.operations.polling.persistence.has_lapsed;
    }

    #[inline(always)]
    pub fn observe(&mut self, now: Time, before: &Pins, pins: &Pins, scoreboard: &mut Scoreboard) {
        if pins.host != before.host {
            self.dispatch(self.edges.step(now, before, pins), scoreboard);
        }
        if pins.trace.activity != before.trace.activity {
            self.outputs.activity_changed(now, before, &self.edges, scoreboard);
        }
        if pins.flash.dq != before.flash.dq {
            self.outputs.dq_changed(now, before, pins, &self.edges, scoreboard);
        }
        if pins.trace.has_event() || pins.trace.activity != before.trace.activity {
            self.operations.traced(now, before, pins, scoreboard);
        }
        if pins.flash.ready != before.flash.ready {
            self.operations.ready_changed(now, pins, scoreboard);
            self.resets.ready_changed(now, before, pins, scoreboard);
        }
    }

    /// Every arm does the same. Each has its own copy of the rules, less those that its states rule
    /// out.
    #[inline(always)]
    fn dispatch(&mut self, step: Step, scoreboard: &mut Scoreboard) {
        const IDLE: &BusState = &BusState::IDLE;
        const READING: &BusState = &BusState::READING;
        const WRITING: &BusState = &BusState::WRITING;
        let pulses = |bus: &BusState| (bus.read_pulse, bus.write_pulse);
        match (step.is_unusual, pulses(step.was), pulses(step.is)) {
            (false, (false, false), (false, false)) => {
                self.host_changed(&step.between(IDLE, IDLE), scoreboard)
            }
            (false, (false, false), (true, false)) => {
                self.host_changed(&step.between(IDLE, READING), scoreboard)
            }
            (false, (true, false), (false, false)) => {
                self.host_changed(&step.between(READING, IDLE), scoreboard)
            }
            (false, (false, false), (false, true)) => {
                self.host_changed(&step.between(IDLE, WRITING), scoreboard)
            }
            (false, (false, true), (false, false)) => {
                self.host_changed(&step.between(WRITING, IDLE), scoreboard)
            }
            _ => self.host_changed_otherwise(step.now, step.before, step.after, scoreboard),
        }
    }

    /// It works the step out again, so that the usual ones can stay in registers.
    #[inline(never)]
    fn host_changed_otherwise(
        &mut self,
        now: Time,
        before: &Pins,
        after: &Pins,
        scoreboard: &mut Scoreboard,
    ) {
        self.host_changed(&self.edges.step(now, before, after), scoreboard);
    }

    /// The order makes changes at one instant simultaneous: cycles end on the old address and
    /// data, and start on the new.
    #[inline(always)]
    fn host_changed(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        if step.was.reading
            && (!step.is.reading || step.address_moved)
            && let Some(sample) = self.reads.interrupted(step, &self.edges, scoreboard)
        {
            self.judged_read(sample, step.before, scoreboard);
        }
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

    #[inline]
    pub fn judged_read(
        &mut self,
        Sample { time, counts }: Sample,
        pins: &Pins,
        scoreboard: &mut Scoreboard,
    ) {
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

    /// Settles what is left open as the source stops.
    pub fn settle(
        &mut self,
        now: Time,
        pins: &Pins,
        host_has_finished: bool,
        scoreboard: &mut Scoreboard,
    ) {
        if let Some(sample) = self.reads.finish(now, pins, &self.edges, scoreboard) {
            self.judged_read(sample, pins, scoreboard);
        }
        if host_has_finished {
            self.operations.host_has_finished(now, pins, scoreboard);
        } else {
            self.operations.polling.cut_short();
        }
        self.outputs.finish(now, pins, &self.edges, scoreboard);
        self.operations.finish(now, scoreboard);
        self.resets.finish(now, pins, scoreboard);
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
