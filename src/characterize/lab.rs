//! A bench with the tools for placing single edges and timing the part's answer.

use super::figures::host_limit;
use crate::bench::{Bench, Options};
use crate::error::Result;
use crate::model::Durations;
use crate::monitor::Observers;
use crate::part::{Feature, Parameter, Part};
use crate::pins::{Address, Bits, Level, Pin, Pins, Width};
use crate::time::Time;

/// The least that [`Lab::ample`] and [`Lab::long`] are.
const AMPLE: Time = Time::ns(400);
const LONG: Time = Time::us(60);

/// The limits that follow RESET#, power-up or VID. All the others lie within a bus cycle or two.
const WAITS: [Parameter; 15] = {
    use Parameter::*;
    [Rp, Rh, ReadyBusy, ReadyIdle, Rpd, Vcs, PuRead, Rsp, Vlht, Oesp, Rrb, Vidr, Vhh, Whwh1, Whwh2]
};

/// DQ7, which is 0 while an erase runs, or a program of data that has it at 1.
const POLLING_LINE: u32 = 7;

/// Data that is the same on every lane, so that it reads alike in either width.
pub(super) const PATTERN: u32 = 0x5A5A_5A5A;

#[derive(Clone, Copy)]
pub(super) enum Edge {
    Address(Address),
    Data(Bits),
    Pin(Pin, Level),
    /// The data lanes must show this, before the other edges of the instant.
    Expect(u32),
}

pub(super) const fn fall(pin: Pin) -> Edge {
    Edge::Pin(pin, Level::Low)
}

pub(super) const fn rise(pin: Pin) -> Edge {
    Edge::Pin(pin, Level::High)
}

pub(super) struct Lab {
    pub bench: Bench,
    /// Longer than any limit between two bus cycles.
    pub ample: Time,
    /// Longer than any wait after RESET#, power-up or VID.
    pub long: Time,
    /// The end of [`Self::last_write`].
    pub write_ended: Time,
    /// The next location that nothing has programmed.
    blank: u32,
}

impl Lab {
    pub fn new(
        part: Part,
        width: Width,
        durations: Durations,
        observers: Observers,
    ) -> Result<Self> {
        let options = Options { measures_model: true, ..Options::default() };
        let options = options.width(width).durations(durations);
        let longest = |is_wait: bool| {
            let rows = Parameter::ALL.iter().filter(|row| WAITS.contains(row) == is_wait);
            let tabled = rows.filter(|row| ![Parameter::Whwh1, Parameter::Whwh2].contains(row));
            tabled.filter_map(|&row| part.limit(row)).max().unwrap_or_default()
        };
        // Half of `ample` must hold a whole read, and then OE#'s set-up before a write.
        let recoveries = [Parameter::Ghwl, Parameter::Ghel, Parameter::Oes, Parameter::Srw];
        let recovery = recoveries.into_iter().filter_map(|row| part.limit(row)).max();
        Ok(Self {
            bench: Bench::observed(part, &options, observers)?,
            ample: AMPLE.max((longest(false) + recovery.unwrap_or_default()) * 2),
            long: LONG.max(longest(true) + Time::us(10)),
            write_ended: Time::ZERO,
            blank: 0x1000,
        })
    }

    /// An erased location at the start of a page of its own, and data for it.
    pub fn fresh_word(&mut self) -> (Address, u32) {
        self.blank += 0x10;
        (Address(self.blank), PATTERN & self.bench.width().mask())
    }

    pub fn manufacturer(&self) -> u32 {
        self.bench.part().datasheet.manufacturer_id & self.bench.width().mask()
    }

    pub fn programmed_word(&mut self) -> Result<(Address, u32)> {
        let (address, data) = self.fresh_word();
        self.bench.program(address, data)?;
        Ok((address, data))
    }

    /// The address of a word of the command tables, which is doubled in the narrow mode.
    pub fn word_address(&self, word: u32) -> Address {
        Address(word).offset(self.bench.part().widest()).address(self.bench.width())
    }

    /// Makes `edges`, whose times count from anywhere, with a pause before and after.
    pub fn play(&mut self, edges: impl IntoIterator<Item = (Time, Edge)>) -> Result<()> {
        let mut edges: Vec<(Time, Edge)> = edges.into_iter().collect();
        edges.sort_by_key(|(time, edge)| (*time, !matches!(edge, Edge::Expect(_))));
        let mut last = edges.first().map_or(Time::ZERO, |(time, _)| *time) - self.ample;
        for (time, edge) in edges {
            self.bench.wait(time - last)?;
            last = time;
            self.apply(edge)?;
        }
        self.bench.wait(self.ample)
    }

    /// Makes `edges` at one instant, with a pause before and after.
    pub fn together(&mut self, edges: impl IntoIterator<Item = Edge>) -> Result<()> {
        self.play(edges.into_iter().map(|edge| (Time::ZERO, edge)))
    }

    pub fn apply(&mut self, edge: Edge) -> Result<()> {
        match edge {
            Edge::Address(address) => self.bench.set_address(address.0),
            Edge::Data(data) => self.bench.set_data(data),
            Edge::Pin(pin, level) => self.bench.set(pin, level),
            Edge::Expect(data) => {
                let found = self.bench.probe()?;
                self.bench.compare(None, found, data.into(), u32::MAX);
                Ok(())
            }
        }
    }

    /// One roomy write. It returns as soon as its hold times allow, and what follows is timed
    /// from its end.
    pub fn last_write(&mut self, address: Address, data: u32) -> Result<()> {
        self.together([Edge::Address(address), Edge::Data(data.into()), fall(Pin::CeN)])?;
        self.together([fall(Pin::WeN)])?;
        self.apply(rise(Pin::WeN))?;
        self.write_ended = self.bench.now();
        self.bench.wait(self.limit(Parameter::Dh).max(self.limit(Parameter::Ch)))?;
        [rise(Pin::CeN), Edge::Data(Bits::FLOATING)]
            .into_iter()
            .try_for_each(|edge| self.apply(edge))
    }

    /// The host's limit, or 0 if there is none.
    pub fn limit(&self, parameter: Parameter) -> Time {
        host_limit(self.bench.part(), parameter).unwrap_or_default()
    }

    /// How long from `start` until the pins show `done`, or the part has nothing more to do.
    pub fn time_until(&mut self, start: Time, done: impl Fn(&Pins) -> bool) -> Result<Time> {
        self.bench.rig.advance_until(None, done)?;
        Ok(self.bench.now() - start)
    }

    /// How long from the write that has just ended until RY/BY# has fallen and risen. Without
    /// that pin, until DQ7 reads 1 at the write's address.
    pub fn time_busy(&mut self) -> Result<Time> {
        let (part, start) = (self.bench.part(), self.write_ended);
        let time = if part.has(Feature::ReadyPin) {
            self.time_until(start, |pins| pins.flash.ready == Level::Low)?;
            self.time_until(start, |pins| pins.flash.ready == Level::High)?
        } else {
            self.time_bit(POLLING_LINE, Level::High)?
        };
        self.bench.wait(part.datasheet.performance.data_settle).map(|()| time)
    }

    /// How long from the write that has just ended until one long read shows `level` on `line`.
    pub fn time_bit(&mut self, line: u32, level: Level) -> Result<Time> {
        self.time_read(|dq| dq.line(line) == level)
    }

    /// The same, until its data is `done`.
    pub fn time_read(&mut self, done: impl Fn(Bits) -> bool) -> Result<Time> {
        let start = self.write_ended;
        self.bench.wait(self.limit(Parameter::OehPolling) + Time::ns(1))?;
        [fall(Pin::CeN), fall(Pin::OeN)].into_iter().try_for_each(|edge| self.apply(edge))?;
        let time = self.time_until(start, |pins| done(pins.flash.dq))?;
        self.together([rise(Pin::CeN), rise(Pin::OeN)])?;
        Ok(time)
    }

    /// Brings the part back to reading, whatever a broken cycle has left it doing.
    pub fn recover(&mut self) -> Result<()> {
        let pin = if self.bench.part().has_pin(Pin::ResetN) { Pin::ResetN } else { Pin::Vcc };
        self.bench.wait(Time::ms(1))?;
        for level in [Level::Low, Level::High] {
            self.bench.set(pin, level)?;
            self.bench.wait(self.long)?;
        }
        Ok(())
    }
}
