//! The instants that are still to be replayed, and the bus cycles among them.
//!
//! What the pins mean now often shows only a little later: a read is of status if the next one
//! toggles, and a value on DQ was the flash's if Z follows it.

use std::collections::VecDeque;

use super::coverage::Coverage;
use super::cycle::{Cycle, Read, Write};
use crate::capture::decode::{DEPTH, Instant};
use crate::checker::{SHORTEST_PULSE, SKEW_WINDOW};
use crate::part::commands::{RESET, UNLOCK_DATA};
use crate::part::{Feature, PAGE_BYTES, Parameter, Part};
use crate::pins::{Address, Bits, HostPins, Level, Offset, Pin};
use crate::time::Time;

const LONG_AGO: Time = Time::s(-1);
/// So many cycles in other banks may come between two polls.
const REACH: usize = 256;

/// What the capture has shown so far, the instants ahead included.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    pub has_cycle: bool,
    /// CE# and WE# have been low together.
    pub has_write: bool,
    /// A write pulse has lasted for one sample; and a read pulse for no more than two.
    pub has_brief_write: bool,
    pub has_brief_read: bool,
    /// RY/BY# has been low, so it is connected.
    pub ready_falls: bool,
    /// The bus has changed to a driven value in a read, so something answers.
    pub flash_drives: bool,
    /// It has gone from one value straight to another as a read began: a model with no delays.
    pub answers_at_once: bool,
}

pub(crate) struct Lookahead<'a> {
    pub instants: VecDeque<Instant>,
    /// Those that have yet to end in the replay, and have ended here.
    pub cycles: VecDeque<Cycle>,
    /// The cycle that ends at the instant that was last taken.
    pub ended: Option<Cycle>,
    pub ready_rises: VecDeque<Time>,
    pub facts: Facts,
    part: Part,
    coverage: &'a Coverage,
    least: Least,
    /// The address lines that select a word within a page; none without page mode.
    in_page: u32,
    // The cycle under way
    start: Time,
    due: Time,
    settled: Time,
    pulse_start: Time,
    data_set: Time,
    write_address: Bits,
    opens_pulse: bool,
}

/// The datasheet's times, less the resolution: what is measured as shorter, is shorter.
struct Least {
    access: Time,
    page_access: Time,
    output_enable: Time,
    write_pulse: Time,
    data_setup: Time,
}

impl<'a> Lookahead<'a> {
    pub fn new(part: Part, coverage: &'a Coverage) -> Self {
        let least = |parameter| part.limit(parameter).unwrap_or_default() - coverage.resolution;
        let page_words = PAGE_BYTES / part.widest().bytes();
        Self {
            instants: VecDeque::with_capacity(DEPTH),
            cycles: VecDeque::new(),
            ended: None,
            ready_rises: VecDeque::new(),
            facts: Facts::default(),
            part,
            coverage,
            least: Least {
                access: least(Parameter::Acc),
                page_access: least(Parameter::Pacc),
                output_enable: least(Parameter::Oe),
                write_pulse: least(Parameter::Wp),
                data_setup: least(Parameter::Ds),
            },
            in_page: if part.has(Feature::PageMode) { page_words - 1 } else { 0 },
            start: LONG_AGO,
            due: LONG_AGO,
            settled: LONG_AGO,
            pulse_start: LONG_AGO,
            data_set: LONG_AGO,
            write_address: Bits::UNKNOWN,
            opens_pulse: true,
        }
    }

    /// The instant before it, if any, must still be ahead.
    #[inline]
    pub fn push(&mut self, new: Instant) {
        match self.instants.back().copied().filter(|_| !new.resumes) {
            Some(old) => self.follow(&old, &new),
            None => {
                (self.start, self.settled, self.opens_pulse) = (new.time, new.time, true);
                (self.write_address, self.pulse_start) = (new.host.address(), LONG_AGO);
                // Nothing says that the address was there before the recording was.
                self.due = self.due.max(new.time + self.least.access);
            }
        }
        self.facts.ready_falls |= new.ready == Level::Low;
        self.facts.has_cycle |= new.host.bus().output_enabled || new.host.bus().write_pulse;
        self.facts.has_write |= new.host.bus().write_pulse;
        self.instants.push_back(new);
    }

    #[inline]
    fn follow(&mut self, old: &Instant, new: &Instant) {
        let (now, was, is) = (new.time, &old.host, &new.host);
        let moved = was.a != is.a || was.a_m1 != is.a_m1;
        if was.bus().reading && (moved || !is.bus().reading) {
            self.end_read(old, now, !is.bus().reading);
        }
        if was.bus().write_pulse && !is.bus().write_pulse {
            self.end_write(was, now);
        }
        if was.bus().read_pulse && !is.bus().read_pulse {
            self.facts.has_brief_read |=
                (now - self.pulse_start) * 2 < self.coverage.resolution * 5;
        }

        if moved || was.controls != is.controls {
            self.due = self.due.max(now + self.delay(was, is, moved));
        }
        if is.dq != was.dq {
            self.data_set = now;
        }
        if is.bus().write_pulse && !was.bus().write_pulse {
            (self.start, self.pulse_start, self.write_address) = (now, now, is.address());
        }
        if is.bus().read_pulse && !was.bus().read_pulse {
            self.pulse_start = now;
        }
        if is.bus().reading && (moved || !was.bus().reading) {
            (self.start, self.settled) = (now, now);
            self.opens_pulse |= !was.bus().read_pulse;
        }
        if is.bus().reading && new.bus != old.bus {
            self.settled = now;
            self.facts.flash_drives |= new.bus.driven() != 0 && !new.drives;
            let is_defined = |bus: Bits| bus.undefined() & 0xFF == 0;
            self.facts.answers_at_once |=
                !was.bus().read_pulse && is_defined(old.bus) && is_defined(new.bus);
        }
        if old.ready == Level::Low && new.ready == Level::High {
            self.ready_rises.push_back(now);
        }
    }

    /// How long the part may take to answer a change of its pins.
    #[inline]
    fn delay(&self, was: &HostPins, is: &HostPins, moved: bool) -> Time {
        let (old, new) = (was.controls, is.controls);
        let (fell, changed) = (new.low() & !old.low(), new.low() ^ old.low());
        let leaves_page =
            moved && (self.in_page == 0 || was.a.differences(is.a) & !self.in_page != 0);
        let is_new_access = leaves_page
            || fell & Pin::CeN.mask() != 0
            || changed & !Pin::STROBE_MASK != 0
            || old.high_voltage() != new.high_voltage();
        if is_new_access {
            self.least.access
        } else if fell & Pin::OeN.mask() != 0 {
            self.least.output_enable.max(if moved { self.least.page_access } else { LONG_AGO })
        } else if moved {
            self.least.page_access
        } else {
            LONG_AGO
        }
    }

    #[inline]
    fn end_write(&mut self, last: &HostPins, end: Time) {
        let (start, address, data) = (self.start, self.write_address, last.dq);
        let length = end - self.pulse_start;
        let is_marginal = length >= SHORTEST_PULSE
            && (length < self.least.write_pulse
                || end - self.data_set < self.least.data_setup
                || address.undefined() | data.undefined() & 0xFF != 0);
        self.facts.has_brief_write |= length * 2 < self.coverage.resolution * 3;
        let inhibited = last.controls.is_low(Pin::OeN);
        let write = Write { start, end, address, data, inhibited, is_marginal };
        self.cycles.push_back(Cycle::Write(write));
    }

    /// A short read is left out, unless it is all there is to show that its read pulse toggled DQ6.
    #[inline]
    fn end_read(&mut self, last: &Instant, end: Time, ends_pulse: bool) {
        let Self { start, due, settled, opens_pulse, coverage, .. } = *self;
        let is_full = end >= due && !last.drives;
        if !(is_full || (ends_pulse && opens_pulse)) {
            return;
        }
        let (address, width) = (last.host.address(), self.part.width(last.host.is_narrow()));
        let unknown = last.bus.unknown() | coverage.unseen_data;
        let data = Bits::new(last.bus.ones(), unknown, last.bus.floating()).masked(width.mask());
        // Both the edge that the data waits for and the last sample of it may be a sample off.
        let surely_due = due + coverage.resolution * 2;
        let is_steady = settled <= surely_due;
        // A change just before the end may be the bus being let go, seen early through skew.
        let has_lasted = is_steady || end - settled > SKEW_WINDOW.max(coverage.resolution);
        let is_sure = is_full
            && end >= surely_due
            && end > due
            && has_lasted
            && address.undefined() == 0
            && data.undefined() & 0xFF != 0xFF;
        self.cycles.push_back(Cycle::Read(Read {
            start,
            end,
            due,
            settled,
            address,
            width,
            bank: self.bank_at(Address(address.ones()).offset(width)),
            data: is_full.then_some(data),
            is_sure,
            is_steady,
            opens_pulse,
            ready: last.ready,
        }));
        self.opens_pulse = false;
    }

    /// Moves past the first instant, which is at `now`.
    #[inline]
    pub fn pass(&mut self, now: Time) {
        self.instants.pop_front();
        if self.ready_rises.front() == Some(&now) {
            self.ready_rises.pop_front();
        }
        self.ended = None;
        if let Some(cycle) = self.cycles.front().filter(|cycle| cycle.end() <= now) {
            self.ended = Some(*cycle);
            self.cycles.pop_front();
        }
    }

    /// The time of the latest instant that has been pushed.
    #[inline]
    pub fn horizon(&self) -> Time {
        self.instants.back().map_or(LONG_AGO, |last| last.time)
    }

    /// The cycle so many ahead, if it is a read.
    #[inline]
    pub fn read(&self, ahead: usize) -> Option<&Read> {
        self.cycles.get(ahead)?.read()
    }

    pub fn bank_at(&self, offset: Offset) -> u8 {
        self.coverage.geometry.bank_at(offset)
    }

    /// The reads of the same bank that follow `read`, up to the next write.
    pub fn reads_after(&self, read: &Read) -> impl Iterator<Item = &Read> {
        let (end, bank) = (read.end, read.bank);
        let later = self.cycles.iter().take(REACH).skip_while(move |cycle| cycle.end() <= end);
        later.map_while(Cycle::read).filter(move |next| next.bank == bank)
    }

    /// Whether the next command is the reset, in one cycle or in three.
    pub fn resets_next(&self) -> bool {
        let opcodes = self.cycles.iter().take(REACH).filter_map(Cycle::write).map(Write::opcode);
        opcodes.take(3).find(|opcode| !UNLOCK_DATA.contains(opcode)) == Some(RESET)
    }

    /// The write that is under way at `time`.
    #[inline]
    pub fn write_at(&self, time: Time) -> Option<&Write> {
        self.cycles.front()?.write().filter(|write| write.start <= time)
    }

    /// The read that is under way at `time`.
    #[inline]
    pub fn read_at(&self, time: Time) -> Option<&Read> {
        self.read(0).filter(|read| read.start <= time)
    }
}
