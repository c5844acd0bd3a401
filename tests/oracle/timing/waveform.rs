//! Random waveforms whose edges lie near the limits.

use norbench::{Durations, Level, Parameter as P, Part, Pin, Time, Width};

use super::controls::{PROTECT, PROTECT_SET_UP};
use super::naive::SKEW_WINDOW;
use super::prelude::{Operation, Sequel};
use super::trace::Event;
use crate::behaviour::Chip;
use crate::search::Dice;
use crate::step::{Step, bytes};

pub const SLOW: Time = Time::ns(200);

pub struct Waveform {
    pub part: Part,
    pub width: Width,
    /// The slow writes of a command. Reduction leaves them alone.
    pub prelude: Vec<Event>,
    pub operation: Option<Operation>,
    pub events: Vec<Event>,
}

pub struct Builder {
    pub dice: Dice,
    part: Part,
    pub chip: Chip,
    /// One gap in so many is made too short.
    care: u32,
    pub narrow: bool,
    /// In bytes. It stays a multiple of the widest word if the width may change.
    pub address: u32,
    pub unit: u32,
    pub switches_width: bool,
    /// When the next cycle may begin, and when the last one ended.
    pub now: Time,
    pub strobe_ended: Time,
    pub events: Vec<Event>,
}

impl Waveform {
    pub fn random(part: Part, mut dice: Dice) -> Self {
        let (width, widest) = (dice.pick(part.widths()), *part.widths().last().unwrap());
        let switches_width = part.widths().len() > 1 && dice.one_in(4);
        let mut builder = Builder {
            part,
            chip: Chip::new(part.name(), Durations::Typical),
            care: dice.pick(&[3, 8, 30]),
            narrow: width != widest,
            address: 0,
            unit: bytes(if switches_width { widest } else { width }),
            switches_width,
            now: Time::us(1),
            strobe_ended: Time::ZERO,
            events: Vec::new(),
            dice,
        };
        let (operation, sequel) = builder.prelude(width);
        let prelude = builder.take_events();
        builder.cycles(sequel);
        Self { part, width, prelude, operation, events: builder.take_events() }
    }
}

impl Builder {
    fn take_events(&mut self) -> Vec<Event> {
        self.events.sort_by_key(|(time, _)| *time);
        std::mem::take(&mut self.events)
    }

    pub fn limit(&self, parameter: P) -> Time {
        self.part.limit(parameter).unwrap_or_default()
    }

    pub fn offset(&mut self) -> Time {
        let (nanoseconds, picoseconds) = (self.dice.below(30), self.dice.below(12_000));
        Time::ps(self.dice.pick(&[1, 1000, 10_000, 1000 * nanoseconds, picoseconds]).into())
    }

    /// `time` itself, a little more, or now and then a little less.
    pub fn around(&mut self, time: Time) -> Time {
        if self.dice.one_in(self.care) {
            time - self.offset()
        } else if self.dice.one_in(2) {
            time
        } else {
            time + self.offset()
        }
    }

    pub fn near(&mut self, parameter: P) -> Time {
        self.around(self.limit(parameter))
    }

    pub fn set(&mut self, time: Time, pin: Pin, level: Level) {
        self.events.push((time, Step::Set(pin, level)));
    }

    pub fn pulse(&mut self, pin: Pin, fall: Time, rise: Time) {
        self.set(fall, pin, Level::Low);
        self.set(rise.max(fall), pin, Level::High);
    }

    /// To another word of the page, or of the first sector.
    pub fn change_address(&mut self, time: Time) {
        let words = self.dice.pick(&[16, 0x1000]) / self.unit;
        self.address ^= (1 + self.dice.below(words - 1)) * self.unit;
        self.events.push((time, Step::Address(self.address)));
    }

    pub fn maybe_switch_width(&mut self, time: Time) {
        if self.switches_width && self.dice.one_in(2) {
            self.set(time, Pin::ByteN, Level::from(self.narrow));
            self.narrow = !self.narrow;
        }
    }

    fn cycles(&mut self, sequel: Sequel) {
        match sequel {
            Sequel::Anything => {}
            Sequel::LeaveVid => {
                self.now = self.now - SLOW + self.around(Time::us(4));
                self.set(self.now, Pin::ResetN, Level::High);
                self.now += SLOW;
            }
            Sequel::DataCycle => self.write(None),
            Sequel::Read => self.read(),
        }
        let special = (sequel != Sequel::DataCycle).then(|| self.dice.below(12));
        for index in 0..=self.dice.below(if special.is_some() { 5 } else { 2 }) {
            match (special, index) {
                (Some(0..=4), 1) if !self.chip.has_reset_pin() => self.power_cycle(),
                (Some(0 | 1), 1) => self.reset(),
                (Some(2), 1) => self.power_cycle(),
                (Some(3 | 4), 1) => self.raise_to_vid(),
                _ => {}
            }
            match self.dice.below(16) {
                0 => self.foreign_cycle(),
                1..=5 => self.read(),
                6..=8 => self.stepping_read(),
                9 => self.read_into_write(),
                _ => self.write(None),
            }
        }
    }

    fn reset(&mut self) {
        let fall = self.now + SLOW;
        let long = self.dice.pick(&[P::Rp, P::Rp, P::ReadyBusy]);
        let rise = fall + self.near(long);
        self.pulse(Pin::ResetN, fall, rise);
        let ready = self.dice.pick(&[P::ReadyIdle, P::ReadyBusy]);
        let lead = self.dice.pick(&[Time::ZERO, self.limit(P::Ce)]);
        self.now = (rise + self.near(P::Rh) - lead).max(fall + self.near(ready) - lead);
    }

    fn power_cycle(&mut self) {
        let on = self.now + SLOW * 10;
        self.pulse(Pin::Vcc, self.now + SLOW, on);
        if self.part.limit(P::PuRead).is_some() && self.dice.one_in(4) {
            self.now = on - SKEW_WINDOW * 2;
            self.read();
        }
        self.now = on + self.near(P::Vcs);
    }

    fn raise_to_vid(&mut self) {
        self.set(self.now, Pin::ResetN, Level::HighVoltage);
        let set_up = self.dice.pick(&[PROTECT_SET_UP, Time::us(4)]);
        let set_up = self.around(set_up);
        self.now += set_up;
        if self.dice.one_in(2) {
            self.write(Some(PROTECT));
        }
    }
}
