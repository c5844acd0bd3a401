//! Whether the host waits long enough for its data: tACC, tCE, tOE, tPACC, tFHQV and tRC.
//!
//! A read that is too short is held back until what follows shows whether the host can have meant
//! it, since hosts also make short reads in passing and never look at them.

use std::mem::replace;

use super::edges::{Access, Edges, Step, due};
use super::write::Write;
use super::{NEVER, Scoreboard, Waiver};
use crate::part::Parameter;
use crate::pins::Pin;
use crate::time::Time;

/// How long after a read a write to the same address can start, and still be the same bus cycle.
const ONE_CYCLE: Time = Time::ns(500);

struct ShortRead {
    access: Access,
    sampled: Time,
    end: Time,
    /// When its address was set, and when it changed again, if it has.
    cycle: (Time, Time),
    line: Option<usize>,
}

pub(super) struct Reads {
    pub count: u64,
    /// The host says when it samples, so a read without a sample is none of its own.
    pub declared: bool,
    setup: Time,

    /// When the address that was last read was set, until it changes; and that read's waiver.
    cycle_start: Time,
    cycle_waiver: Option<Waiver>,

    // The read pulse under way
    start: Time,
    /// When the latest transition in it began. `Edges` would count changes made while WE# was low.
    transition: Time,
    /// The host has said when it sampled the present read.
    sampled: bool,
    has_read: bool,
    has_full_read: bool,
    short_first: Option<ShortRead>,
    short_latest: Option<ShortRead>,

    /// The short last read of a read pulse that has ended with CE# still low.
    before_write: Option<ShortRead>,
    /// The last change of the address up to the start of the latest write.
    write_address_set: Time,
}

impl Reads {
    pub fn new(setup: Time) -> Self {
        Self {
            count: 0,
            declared: false,
            setup,
            cycle_start: NEVER,
            cycle_waiver: None,
            start: NEVER,
            transition: NEVER,
            sampled: false,
            has_read: false,
            has_full_read: false,
            short_first: None,
            short_latest: None,
            before_write: None,
            write_address_set: NEVER,
        }
    }

    #[inline]
    pub fn sample(&mut self, now: Time, edges: &Edges, scoreboard: &mut Scoreboard) {
        self.sampled = true;
        self.begin_judging(edges, scoreboard);
        self.accept(&edges.access(), now, scoreboard);
    }

    /// The address has moved in a read, or the read pulse has ended. If that completes a read
    /// of the host's, returns when it was sampled.
    #[inline]
    pub fn interrupted(
        &mut self,
        step: &Step,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) -> Option<Time> {
        let now = step.now;
        let is_skew = if step.is.reading {
            let moves_anew = now - self.transition > edges.window;
            if moves_anew {
                self.transition = now;
            }
            !moves_anew || now - self.start <= edges.window
        } else {
            // A read pulse always holds at least one read.
            self.has_read && now - edges.address <= edges.window
        };
        let sampled = replace(&mut self.sampled, false);
        let judged =
            (!sampled && !is_skew && !self.declared).then(|| self.judge(now, edges, scoreboard));
        if !step.is.reading && (self.short_first.is_some() || self.short_latest.is_some()) {
            self.end_read_pulse(scoreboard);
        }
        judged
    }

    #[inline]
    fn begin_judging(&mut self, edges: &Edges, scoreboard: &mut Scoreboard) {
        self.count += 1;
        if let Some(middle) = self.short_latest.take() {
            self.settle(middle, None, scoreboard);
        }
        (self.cycle_start, self.cycle_waiver) = (edges.page, None);
    }

    fn judge(&mut self, end: Time, edges: &Edges, scoreboard: &mut Scoreboard) -> Time {
        self.begin_judging(edges, scoreboard);
        let (access, sampled) = (edges.access(), end - self.setup);
        if sampled + scoreboard.resolution >= due(&access, scoreboard) {
            self.accept(&access, sampled, scoreboard);
        } else {
            let cycle = (edges.page, NEVER);
            let read = Some(ShortRead { access, sampled, end, cycle, line: scoreboard.line });
            if replace(&mut self.has_read, true) {
                self.short_latest = read;
            } else {
                self.short_first = read;
            }
        }
        sampled
    }

    #[inline]
    fn accept(&mut self, access: &Access, sampled: Time, scoreboard: &mut Scoreboard) {
        (self.has_read, self.has_full_read) = (true, true);
        if let Some(first) = self.short_first.take() {
            self.settle(first, Some(Waiver::PulseEdge), scoreboard);
            self.cycle_waiver = None;
        }
        for &(parameter, edge) in access {
            scoreboard.host(parameter, edge, sampled);
        }
    }

    #[cold]
    fn end_read_pulse(&mut self, scoreboard: &mut Scoreboard) {
        let Some(last) = self.short_latest.take().or_else(|| self.short_first.take()) else {
            return;
        };
        if let Some(first) = self.short_first.take() {
            self.settle(first, None, scoreboard);
        }
        if self.has_full_read {
            self.settle(last, Some(Waiver::PulseEdge), scoreboard);
        } else {
            self.before_write = Some(last);
        }
    }

    #[cold]
    fn settle(&mut self, read: ShortRead, waiver: Option<Waiver>, scoreboard: &mut Scoreboard) {
        let line = replace(&mut scoreboard.line, read.line);
        for (parameter, edge) in read.access {
            scoreboard.waivable(parameter, edge, read.sampled, waiver);
        }
        scoreboard.waivable(Parameter::Rc, read.cycle.0, read.cycle.1, waiver);
        scoreboard.line = line;
        if read.cycle.0 == self.cycle_start {
            self.cycle_waiver = waiver;
        }
    }

    #[inline]
    pub fn page_moved(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        if self.cycle_start == NEVER {
            return;
        }
        let start = replace(&mut self.cycle_start, NEVER);
        // A transition that began before this address was set cannot be what ends it.
        let end = if edges.transition > start { edges.transition } else { step.now };
        let unsettled = [&mut self.before_write, &mut self.short_latest, &mut self.short_first];
        match unsettled.into_iter().flatten().find(|read| read.cycle.0 == start) {
            Some(read) => read.cycle.1 = end,
            None => scoreboard.waivable(Parameter::Rc, start, end, self.cycle_waiver),
        }
    }

    /// A write has ended, and CE# stayed low from the read before it.
    #[inline]
    pub fn wrote(&mut self, write: &Write, edges: &Edges, scoreboard: &mut Scoreboard) {
        if let Some(read) = self.before_write.take() {
            // With CE# tied low, any read is followed by a write sooner or later.
            let same_address = self.write_address_set < read.end;
            let longest_gap = if same_address { ONE_CYCLE } else { edges.window };
            let one_cycle = write.selected - read.end <= longest_gap;
            self.settle(read, one_cycle.then_some(Waiver::BeforeWrite), scoreboard);
        }
    }

    #[inline]
    pub fn changed(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        if step.is.writing && !step.was.writing {
            self.write_address_set = edges.address;
        }
        let starts = step.is.reading && !step.was.reading;
        if (starts || !step.is_low(Pin::CeN))
            && let Some(read) = self.before_write.take()
        {
            self.settle(read, None, scoreboard);
        }
        if starts {
            (self.start, self.transition) = (step.now, NEVER);
            (self.has_read, self.has_full_read) = (false, false);
        }
    }

    /// Returns whether a read under way was long enough to be judged.
    pub fn finish(
        &mut self,
        now: Time,
        reading: bool,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) -> bool {
        let complete = reading
            && !self.sampled
            && !self.declared
            && now - self.setup >= due(&edges.access(), scoreboard);
        if complete {
            self.judge(now, edges, scoreboard);
        } else if now - edges.address > edges.window
            && let Some(middle) = self.short_latest.take()
        {
            self.settle(middle, None, scoreboard);
        }
        self.end_read_pulse(scoreboard);
        if let Some(read) = self.before_write.take() {
            self.settle(read, None, scoreboard);
        }
        complete
    }
}
