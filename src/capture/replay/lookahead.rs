//! The instants that are still to be replayed, and the bus cycles among them.
//!
//! What the pins mean now often shows only a little later: a read is of status if the next one
//! toggles, and a value on DQ was the flash's if Z follows it.

use std::collections::VecDeque;

use crate::capture::decode::{DEPTH, Instant};
use crate::part::commands::{DQ6, DQ7};
use crate::part::{Parameter, Part};
use crate::pins::{Bits, Level, Pin};
use crate::time::Time;

const LONG_AGO: Time = Time::s(-1);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    pub start: Time,
    pub end: Time,
    /// When the datasheet promises its data, and when the bus last changed.
    pub due: Time,
    pub settled: Time,
    pub address: Bits,
    /// The bus at its end; `None` if that came before the data was due.
    pub data: Option<Bits>,
    /// It is the first of its read pulse, so that DQ6 has toggled for it.
    pub opens_pulse: bool,
    /// RY/BY# at its end.
    pub ready: Level,
}

impl Read {
    /// The low lanes, if the two that every status has are 0 or 1.
    pub fn status(&self) -> Option<u32> {
        self.data.filter(|data| data.undefined() & (DQ7 | DQ6) == 0).map(|data| data.ones() & 0xFF)
    }

    /// Whether DQ6 differs in the `next` read, if that repeats this one.
    pub fn toggles(&self, next: Option<&Read>) -> Option<bool> {
        let next = next.filter(|next| next.opens_pulse && next.address == self.address)?;
        Some((self.status()? ^ next.status()?) & DQ6 != 0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Write {
    pub start: Time,
    pub end: Time,
    pub address: Bits,
    pub data: Bits,
    /// OE# was low at its end.
    pub inhibited: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cycle {
    Read(Read),
    Write(Write),
}

impl Cycle {
    pub fn end(&self) -> Time {
        match self {
            Self::Read(read) => read.end,
            Self::Write(write) => write.end,
        }
    }

    pub fn read(&self) -> Option<&Read> {
        if let Self::Read(read) = self { Some(read) } else { None }
    }

    pub fn write(&self) -> Option<&Write> {
        if let Self::Write(write) = self { Some(write) } else { None }
    }
}

/// What the capture has shown so far, the instants ahead included.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    pub has_cycle: bool,
    /// RY/BY# has been low, so it is connected.
    pub ready_falls: bool,
    /// The bus has changed to a driven value in a read, so something answers.
    pub flash_drives: bool,
    /// It has gone from one value straight to another as a read began: a model with no delays.
    pub answers_at_once: bool,
}

pub(crate) struct Lookahead {
    pub instants: VecDeque<Instant>,
    /// Those that have yet to end in the replay, and have ended here.
    pub cycles: VecDeque<Cycle>,
    /// The cycle that ends at the instant that was last taken.
    pub ended: Option<Cycle>,
    pub ready_rises: VecDeque<Time>,
    pub facts: Facts,
    access: Time,
    output_enable: Time,
    last: Option<Instant>,
    // The cycle under way
    start: Time,
    due: Time,
    settled: Time,
    write_address: Bits,
    opens_pulse: bool,
}

impl Lookahead {
    pub fn new(part: Part, resolution: Time) -> Self {
        let least = |parameter| part.limit(parameter).unwrap_or_default() - resolution;
        Self {
            instants: VecDeque::with_capacity(DEPTH),
            cycles: VecDeque::new(),
            ended: None,
            ready_rises: VecDeque::new(),
            facts: Facts::default(),
            access: least(Parameter::Acc),
            output_enable: least(Parameter::Oe),
            last: None,
            start: LONG_AGO,
            due: LONG_AGO,
            settled: LONG_AGO,
            write_address: Bits::UNKNOWN,
            opens_pulse: true,
        }
    }

    #[inline]
    pub fn push(&mut self, new: Instant) {
        match self.last.replace(new).filter(|_| !new.resumes) {
            Some(old) => self.follow(&old, &new),
            None => {
                (self.start, self.settled, self.opens_pulse) = (new.time, new.time, true);
                self.write_address = new.host.address();
            }
        }
        self.facts.ready_falls |= new.ready == Level::Low;
        self.facts.has_cycle |= new.host.bus().reading || new.host.bus().write_pulse;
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
            let (start, address, data) = (self.start, self.write_address, was.dq);
            let inhibited = was.controls.is_low(Pin::OeN);
            self.cycles.push_back(Cycle::Write(Write {
                start,
                end: now,
                address,
                data,
                inhibited,
            }));
        }

        let fell = |pin| is.controls.is_low(pin) && !was.controls.is_low(pin);
        if moved || fell(Pin::CeN) {
            self.due = self.due.max(now + self.access);
        }
        if fell(Pin::OeN) {
            self.due = self.due.max(now + self.output_enable);
        }
        if is.bus().write_pulse && !was.bus().write_pulse {
            (self.start, self.write_address) = (now, is.address());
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

    /// A short read is left out, unless it is all there is to show that its read pulse toggled DQ6.
    #[inline]
    fn end_read(&mut self, last: &Instant, end: Time, ends_pulse: bool) {
        let Self { start, due, settled, opens_pulse, .. } = *self;
        let data = (end >= due && !last.drives).then_some(last.bus);
        if data.is_some() || (ends_pulse && opens_pulse) {
            let (address, ready) = (last.host.address(), last.ready);
            let read = Read { start, end, due, settled, address, data, opens_pulse, ready };
            self.cycles.push_back(Cycle::Read(read));
            self.opens_pulse = false;
        }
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

    /// The cycle so many ahead, if it is a read.
    #[inline]
    pub fn read(&self, ahead: usize) -> Option<&Read> {
        self.cycles.get(ahead)?.read()
    }

    /// The read that is under way at `time`.
    #[inline]
    pub fn read_at(&self, time: Time) -> Option<&Read> {
        self.read(0).filter(|read| read.start <= time)
    }
}
