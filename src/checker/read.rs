//! Whether the host waits long enough for its data: tACC, tCE, tOE, tPACC, tFHQV and tRC.
//!
//! A read that is too short is held back until what follows shows whether the host can have meant
//! it, since hosts also make short reads in passing and never look at them.

use std::mem::{replace, take};

use super::edges::{Access, Edges, Step, due};
use super::short_run::ShortRun;
use super::write::Write;
use super::{Conditions, NEVER, Scoreboard, Waiver};
use crate::part::Parameter;
use crate::pins::{Bits, Pin, Pins};
use crate::time::Time;

/// The rows that judge a read.
pub(crate) const ROWS: [Parameter; 6] = {
    use Parameter::{Acc, Ce, Fhqv, Oe, Pacc, Rc};
    [Acc, Ce, Oe, Pacc, Fhqv, Rc]
};

/// How long after a read a write to the same address can start, and still be the same bus cycle.
const ONE_CYCLE: Time = Time::ns(500);

/// The moment at which the host is taken to have latched a read's data.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub time: Time,
    /// The data was due by then, or the host has said that it samples there.
    pub counts: bool,
}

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
    /// How many such reads there were.
    pub unsampled: u64,
    /// How long before its end the data of the tightest read was due, of those with no sample.
    pub least_margin: Option<Time>,
    /// The longest that a read pulse went on after the change of address that ended its last read.
    pub overhang: Time,
    setup: Time,
    is_whole_run: bool,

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
    run: ShortRun,
    /// Those of the run that have yet to be judged.
    short: Vec<ShortRead>,

    /// The short last read of a pulse that has ended with CE# still low, and its waiver should no
    /// write follow.
    before_write: Option<(ShortRead, Option<Waiver>)>,
    /// The last change of the address up to the start of the latest write.
    write_address_set: Time,
}

impl Reads {
    pub fn new(conditions: &Conditions) -> Self {
        Self {
            count: 0,
            declared: false,
            unsampled: 0,
            least_margin: None,
            overhang: Time::ZERO,
            setup: conditions.setup.unwrap_or_default(),
            is_whole_run: conditions.is_whole_run,
            cycle_start: NEVER,
            cycle_waiver: None,
            start: NEVER,
            transition: NEVER,
            sampled: false,
            has_read: false,
            run: ShortRun::default(),
            short: Vec::new(),
            before_write: None,
            write_address_set: NEVER,
        }
    }

    /// After a gap in the source.
    pub fn continue_counts(&mut self, before: &Self) {
        (self.count, self.unsampled) = (before.count, before.unsampled);
        (self.declared, self.least_margin) = (before.declared, before.least_margin);
        self.overhang = before.overhang;
    }

    /// The host turns out to say when it samples, so the reads until now were none of its own.
    #[cold]
    pub fn disown(&mut self, scoreboard: &mut Scoreboard) {
        self.declared = true;
        self.unsampled += take(&mut self.count);
        (self.least_margin, self.before_write, self.cycle_start) = (None, None, NEVER);
        self.short.clear();
        ROWS.into_iter().for_each(|parameter| scoreboard.forget_host_row(parameter));
    }

    #[inline]
    pub fn sample(&mut self, now: Time, edges: &Edges, scoreboard: &mut Scoreboard) {
        self.sampled = true;
        self.begin_judging(edges);
        accept(&edges.access(), now, scoreboard);
    }

    /// The address has moved in a read, or the read pulse has ended. If that completes a read of
    /// the host's, returns its sample.
    #[inline(always)]
    pub fn interrupted(
        &mut self,
        step: &Step,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) -> Option<Sample> {
        let (now, began) = (step.now, self.start.max(self.transition));
        let is_skew = if step.is.reading {
            let moves_anew = now - self.transition > edges.window;
            if moves_anew {
                self.transition = now;
            }
            !moves_anew || now - self.start <= edges.window
        } else {
            // A read pulse always holds at least one read.
            let is_overhang = self.has_read && now - edges.address <= edges.window;
            if is_overhang {
                self.overhang = self.overhang.max(now - began);
            }
            is_overhang
        };
        let mut sample = None;
        if take(&mut self.sampled) {
            self.full_read_ended(now - began, location(step.before), scoreboard);
        } else if !is_skew && self.declared {
            (self.unsampled, self.has_read) = (self.unsampled + 1, true);
        } else if !is_skew {
            sample = Some(self.judge(now, now - began, step.before, edges, scoreboard));
        }
        if !step.is.reading && !self.short.is_empty() {
            self.end_read_pulse(scoreboard);
        }
        sample
    }

    #[inline]
    fn begin_judging(&mut self, edges: &Edges) {
        (self.count, self.has_read) = (self.count + 1, true);
        (self.cycle_start, self.cycle_waiver) = (edges.page, None);
    }

    fn judge(
        &mut self,
        end: Time,
        length: Time,
        pins: &Pins,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) -> Sample {
        let is_first = !self.has_read;
        self.begin_judging(edges);
        let (access, sampled) = (edges.access(), end - self.setup);
        let due = due(&access, scoreboard);
        let is_full = sampled + scoreboard.resolution >= due;
        if is_full {
            self.full_read_ended(length, location(pins), scoreboard);
            self.note_margin(due, end);
            accept(&access, sampled, scoreboard);
        } else {
            self.run.add(length, location(pins), !is_first && edges.address > edges.page);
            if self.run.is_hopeless(scoreboard.resolution) {
                self.settle_run(scoreboard);
            }
            let (cycle, line) = ((edges.page, NEVER), scoreboard.line);
            self.short.push(ShortRead { access, sampled, end, cycle, line });
        }
        Sample { time: sampled, counts: is_full }
    }

    #[inline]
    fn full_read_ended(&mut self, length: Time, address: Bits, scoreboard: &mut Scoreboard) {
        if !self.short.is_empty() {
            self.run.end_at(length, address);
            self.settle_run(scoreboard);
        }
        self.run = ShortRun::after(length, address);
    }

    /// A read that waits for no edge that was seen has no margin to tell.
    #[inline]
    fn note_margin(&mut self, due: Time, end: Time) {
        if due >= -Time::LIMIT {
            self.least_margin = Some(self.least_margin.unwrap_or(Time::LIMIT).min(end - due));
        }
    }

    fn run_waiver(&self, scoreboard: &Scoreboard) -> Option<Waiver> {
        self.run.is_in_passing(scoreboard.resolution).then_some(Waiver::InPassing)
    }

    /// A later read has ended, and it answers for tRC if it shares their page.
    #[cold]
    fn settle_run(&mut self, scoreboard: &mut Scoreboard) {
        let waiver = self.run_waiver(scoreboard);
        for read in take(&mut self.short) {
            self.settle(read, waiver, scoreboard);
        }
        self.cycle_waiver = None;
    }

    #[cold]
    fn end_read_pulse(&mut self, scoreboard: &mut Scoreboard) {
        self.before_write = self.short.pop().map(|last| (last, self.run_waiver(scoreboard)));
        self.settle_run(scoreboard);
    }

    /// No write follows the last short read, if there is one.
    #[inline]
    pub fn stop_awaiting_write(&mut self, scoreboard: &mut Scoreboard) {
        if let Some((read, waiver)) = self.before_write.take() {
            self.settle(read, waiver, scoreboard);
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
        if waiver.is_none() {
            self.note_margin(due(&read.access, scoreboard), read.end);
        }
    }

    #[inline(always)]
    pub fn page_moved(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        if self.cycle_start == NEVER {
            return;
        }
        let start = replace(&mut self.cycle_start, NEVER);
        // A transition that began before this address was set cannot be what ends it.
        let end = if edges.transition > start { edges.transition } else { step.now };
        let unsettled = self.before_write.as_mut().map(|(read, _)| read).or(self.short.last_mut());
        match unsettled.filter(|read| read.cycle.0 == start) {
            Some(read) => read.cycle.1 = end,
            None => scoreboard.waivable(Parameter::Rc, start, end, self.cycle_waiver),
        }
    }

    /// A write has ended, and CE# stayed low from the read before it.
    #[inline]
    pub fn wrote(&mut self, write: &Write, edges: &Edges, scoreboard: &mut Scoreboard) {
        if let Some((read, otherwise)) = self.before_write.take() {
            // With CE# tied low, any read is followed by a write sooner or later.
            let same_address = self.write_address_set < read.end;
            let longest_gap = if same_address { ONE_CYCLE } else { edges.window };
            let one_cycle = write.selected - read.end <= longest_gap;
            self.settle(read, one_cycle.then_some(Waiver::BeforeWrite).or(otherwise), scoreboard);
        }
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        if step.is.writing && !step.was.writing {
            self.write_address_set = edges.address;
        }
        let starts = step.is.reading && !step.was.reading;
        if starts || !step.is_low(Pin::CeN) {
            self.stop_awaiting_write(scoreboard);
        }
        if starts {
            (self.start, self.transition) = (step.now, NEVER);
            (self.has_read, self.run) = (false, ShortRun::default());
        }
    }

    /// Returns the sample of a read under way, if it was long enough to be judged.
    pub fn finish(
        &mut self,
        now: Time,
        pins: &Pins,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) -> Option<Sample> {
        let mut sample = None;
        if pins.host.bus().reading && !self.sampled && !self.declared {
            if now - self.setup >= due(&edges.access(), scoreboard) {
                // Where only the recording ends, the read may have gone on for any time.
                let so_far = now - self.start.max(self.transition).max(-Time::LIMIT);
                let length = if self.is_whole_run { so_far } else { Time::LIMIT };
                let margin = self.least_margin;
                sample = Some(self.judge(now, length, pins, edges, scoreboard));
                if !self.is_whole_run {
                    self.least_margin = margin;
                }
            } else if now - edges.address > edges.window {
                self.run.move_to(location(pins));
            }
        }
        if !self.short.is_empty() {
            self.end_read_pulse(scoreboard);
        }
        self.stop_awaiting_write(scoreboard);
        sample
    }
}

#[inline]
fn accept(access: &Access, sampled: Time, scoreboard: &mut Scoreboard) {
    for &(parameter, edge) in access {
        scoreboard.host(parameter, edge, sampled);
    }
}

/// Every address line, in either width.
#[inline]
fn location(pins: &Pins) -> Bits {
    pins.host.a.append(pins.host.a_m1)
}
