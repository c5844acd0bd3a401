//! A whole waveform, held so that any question can be put to it.

use norbench::{Level, Part, Pin, Time, Width};

use crate::step::Step;

pub type Event = (Time, Step);

/// The host's pins from an instant on. A strobe is `true` when it is low.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pins {
    pub ce: bool,
    pub oe: bool,
    pub we: bool,
    pub reset: bool,
    pub vid: bool,
    pub off: bool,
    pub narrow: bool,
    /// In bytes.
    pub address: u32,
    pub data: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start: Time,
    pub end: Time,
}

impl Span {
    pub fn length(self) -> Time {
        self.end - self.start
    }

    pub fn holds(self, time: Time) -> bool {
        self.start <= time && time < self.end
    }

    pub fn surrounds(self, time: Time) -> bool {
        self.start < time && time < self.end
    }
}

/// Instants, in order.
#[derive(Clone, Debug)]
pub struct Edges(pub Vec<Time>);

impl Edges {
    pub fn before(&self, time: Time) -> Option<Time> {
        self.0.iter().copied().rfind(|&edge| edge < time)
    }

    pub fn up_to(&self, time: Time) -> Option<Time> {
        self.before(time + Time::ps(1))
    }

    pub fn after(&self, time: Time) -> Option<Time> {
        self.0.iter().copied().find(|&edge| edge > time)
    }

    pub fn from(&self, time: Time) -> Option<Time> {
        self.after(time - Time::ps(1))
    }

    pub fn within(&self, span: Span) -> Vec<Time> {
        self.0.iter().copied().filter(|&edge| span.surrounds(edge)).collect()
    }
}

pub struct Trace {
    /// The state at the start, and after each instant at which something was set.
    samples: Vec<(Time, Pins)>,
}

impl Trace {
    /// `events` are in order, after time 0, and leave the part deselected.
    pub fn new(part: Part, width: Width, events: &[Event]) -> Self {
        let mut pins = Pins { narrow: part.widths().last() != Some(&width), ..Pins::default() };
        let mut samples = vec![(Time::ZERO, pins)];
        for &(time, step) in events {
            match step {
                Step::Set(Pin::CeN, level) => pins.ce = level == Level::Low,
                Step::Set(Pin::OeN, level) => pins.oe = level == Level::Low,
                Step::Set(Pin::WeN, level) => pins.we = level == Level::Low,
                Step::Set(Pin::ByteN, level) => pins.narrow = level == Level::Low,
                Step::Set(Pin::Vcc, level) => pins.off = level == Level::Low,
                Step::Set(Pin::ResetN, level) => {
                    (pins.reset, pins.vid) = (level == Level::Low, level == Level::HighVoltage);
                }
                Step::Address(address) => pins.address = address,
                Step::Drive(data) => pins.data = Some(data),
                Step::Release => pins.data = None,
                _ => panic!("{step:?} is no change of a pin"),
            }
            // Changes at one instant are simultaneous, so a pulse of zero width is no pulse.
            samples.pop_if(|(last, _)| *last == time);
            samples.push((time, pins));
        }
        let mut trace = Self { samples };
        trace.drop_foreign_pulses(|pins| &mut pins.oe);
        trace.drop_foreign_pulses(|pins| &mut pins.we);
        trace
    }

    /// A pulse wholly within CE# high belongs to another device.
    fn drop_foreign_pulses(&mut self, strobe: fn(&mut Pins) -> &mut bool) {
        for pulse in self.spans(|mut pins| *strobe(&mut pins)) {
            if !self.ever(pulse, |pins| pins.ce) {
                let during = self.samples.iter_mut().filter(|(time, _)| pulse.holds(*time));
                during.for_each(|(_, pins)| *strobe(pins) = false);
            }
        }
    }

    pub fn at(&self, time: Time) -> Pins {
        self.samples.iter().rfind(|(since, _)| *since <= time).unwrap_or(&self.samples[0]).1
    }

    pub fn just_before(&self, time: Time) -> Pins {
        self.at(time - Time::ps(1))
    }

    pub fn ever(&self, span: Span, condition: impl Fn(Pins) -> bool) -> bool {
        let mut later = self.samples.iter().filter(|(time, _)| span.holds(*time));
        condition(self.at(span.start)) || later.any(|(_, pins)| condition(*pins))
    }

    /// The instants at which `happens`, given the pins before and after.
    pub fn edges(&self, happens: impl Fn(Pins, Pins) -> bool) -> Edges {
        let pairs = self.samples.windows(2).filter(|pair| happens(pair[0].1, pair[1].1));
        Edges(pairs.map(|pair| pair[1].0).collect())
    }

    pub fn starts(&self, condition: impl Fn(Pins) -> bool) -> Edges {
        self.edges(|old, new| !condition(old) && condition(new))
    }

    pub fn ends(&self, condition: impl Fn(Pins) -> bool) -> Edges {
        self.starts(|pins| !condition(pins))
    }

    pub fn spans(&self, condition: impl Fn(Pins) -> bool) -> Vec<Span> {
        let ends = self.ends(&condition);
        let span = |start| Span { start, end: ends.after(start).unwrap_or(Time::LIMIT) };
        self.starts(&condition).0.into_iter().map(span).collect()
    }
}
