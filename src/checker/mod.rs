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
mod rules;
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
pub(crate) use fault::{Fault, Line, Objection, Outcome, Stopped, Timeout, Waiver};
pub(crate) use findings::{Findings, Occurrence};
pub(crate) use read::ROWS as READ_ROWS;
pub(crate) use scoreboard::{BusCycle, Measure, Note, Row, Scoreboard};
pub(crate) use write::SHORTEST_PULSE;

use crate::part::{Part, Side};
use crate::pins::{Mode, Offset, Pins};
use crate::time::Time;
use read::Sample;
use rules::Rules;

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
    conditions: Conditions,
    names_samples: bool,
    pins: Pins,
    rules: Rules,
}

impl Checker {
    /// `pins` are those at the start. How long they have been so is not known, and not judged.
    pub fn new(part: Part, conditions: &Conditions, pins: &Pins) -> Self {
        Self {
            scoreboard: Scoreboard::new(part, conditions),
            conditions: conditions.clone(),
            names_samples: false,
            pins: *pins,
            rules: Rules::new(part, conditions, pins),
        }
    }

    /// Has each bus cycle go among the notes.
    pub fn note_cycles(&mut self) {
        self.rules.notes_cycles = true;
    }

    /// Whether a cycle has reached the part while it was powered and out of reset.
    pub fn has_reached_part(&self) -> bool {
        self.rules.has_reached_part
    }

    /// Returns whether that is a change.
    pub fn samples_are_declared(&mut self, declared: bool) -> bool {
        std::mem::replace(&mut self.rules.reads.declared, declared) != declared
    }

    pub fn part_preprograms(&mut self) {
        (self.conditions.preprograms, self.rules.operations.preprograms) = (true, true);
    }

    /// Returns whether that is news.
    pub fn host_names_its_samples(&mut self) -> bool {
        let is_news = !std::mem::replace(&mut self.names_samples, true);
        if is_news {
            self.rules.reads.disown(&mut self.scoreboard);
            self.rules.levels.disown_reads(&mut self.scoreboard);
        }
        is_news
    }

    pub fn sampling(&self) -> Sampling {
        let is_assumed = self.conditions.setup.is_none() && self.scoreboard.judges(Side::Host);
        match self.rules.reads.least_margin {
            _ if self.names_samples => Sampling::Named { unjudged: self.rules.reads.unsampled },
            Some(margin) if is_assumed => {
                let resolution = self.conditions.resolution;
                let overhang = Some(self.rules.reads.overhang).filter(|&time| time > resolution);
                let window = (margin - resolution).max(Time::ZERO);
                Sampling::Assumed { window, overhang: overhang.unwrap_or_default() }
            }
            _ => Sampling::Known,
        }
    }

    pub fn has_abandoned_poll(&self) -> bool {
        self.rules.operations.polling.persistence.has_lapsed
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
        self.rules.turnaround.read_pulse_started
    }

    pub fn status_was_checked(&mut self, offset: Offset) {
        self.rules.operations.polling.status_was_checked(offset);
    }

    /// Marks the findings of `code` so far as expected, and with them those that were waiting for
    /// what the host would do next. Returns whether there were any.
    pub fn expect(&mut self, code: Code) -> bool {
        let scoreboard = &mut self.scoreboard;
        match code {
            Code::PollAddress => self.rules.operations.polling.report_misplaced(scoreboard),
            Code::StatusAsData => self.rules.operations.polling.report_unpolled(scoreboard),
            _ => {}
        }
        if scoreboard.findings.expect(code) {
            return true;
        }
        self.rules.reads.stop_awaiting_write(scoreboard);
        scoreboard.findings.expect(code)
    }

    pub fn cycles(&self) -> Cycles {
        Cycles { reads: self.rules.reads.count, writes: self.rules.writes.count }
    }

    /// Takes the pins as they are after all the changes at `now`. What the model does of its own
    /// accord at that instant may come first, in a call of its own.
    #[inline(never)]
    pub fn observe(&mut self, now: Time, pins: &Pins) {
        self.rules.observe(now, &self.pins, pins, &mut self.scoreboard);
        self.pins = *pins;
    }

    /// The host latches DQ now. The read is judged here, and not again at its end.
    #[inline]
    pub fn sample(&mut self, now: Time) {
        if self.pins.host.bus().reading {
            self.rules.reads.sample(now, &self.rules.edges, &mut self.scoreboard);
            self.rules.judged_read(
                Sample { time: now, counts: true },
                &self.pins,
                &mut self.scoreboard,
            );
        }
    }

    pub fn output_is_hidden(&mut self) {
        self.rules.outputs.abandon();
    }

    pub fn status_shows_end(&mut self, time: Time) {
        self.rules.operations.polled_end = Some(time);
    }

    pub fn resume(&mut self, paused: Time, pins: &Pins) {
        self.rules.settle(paused, &self.pins, false, &mut self.scoreboard);
        let fresh = Self::new(self.scoreboard.part, &self.conditions, pins);
        let old = std::mem::replace(self, fresh);
        self.rules.continue_from(&old.rules);
        (self.scoreboard, self.names_samples) = (old.scoreboard, old.names_samples);
    }

    /// Settles what the end of the run leaves open. A cycle that it cuts short is not judged.
    pub fn finish(&mut self, now: Time) {
        self.rules.settle(now, &self.pins, self.conditions.is_whole_run, &mut self.scoreboard);
    }
}
