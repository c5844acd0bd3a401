//! Random waveforms whose edges lie near the limits.

use norbench::{Durations, Level, Parameter as P, Part, Pin, Time, Width};

use super::naive::SKEW_WINDOW;
use super::trace::{Event, Span};
use crate::behaviour::Chip;
use crate::search::Dice;
use crate::step::{Step, bytes};

/// None of these is, or with another makes, a command.
const DATA: [u32; 3] = [0x11, 0x22, 0x44];
const SLOW: Time = Time::ns(200);

pub struct Waveform {
    pub part: Part,
    pub width: Width,
    /// Slow writes that start `operation`. Reduction leaves them alone.
    pub prelude: Vec<Event>,
    pub operation: Option<Span>,
    pub events: Vec<Event>,
}

struct Builder {
    dice: Dice,
    part: Part,
    /// One gap in so many is made too short.
    care: u32,
    narrow: bool,
    /// In bytes. It stays a multiple of the widest word if the width may change.
    address: u32,
    unit: u32,
    switches_width: bool,
    /// When the next cycle may begin, and when the last one ended.
    now: Time,
    strobe_ended: Time,
    events: Vec<Event>,
}

impl Waveform {
    pub fn random(part: Part, mut dice: Dice) -> Self {
        let (width, widest) = (dice.pick(part.widths()), *part.widths().last().unwrap());
        let switches_width = part.widths().len() > 1 && dice.one_in(4);
        let mut builder = Builder {
            part,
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
        let (operation, at_vid) = builder.prelude(width);
        let prelude = std::mem::take(&mut builder.events);
        builder.cycles(at_vid);
        builder.events.sort_by_key(|(time, _)| *time);
        Self { part, width, prelude, operation, events: builder.events }
    }
}

impl Builder {
    fn limit(&self, parameter: P) -> Time {
        self.part.limit(parameter).unwrap_or_default()
    }

    fn offset(&mut self) -> Time {
        let (nanoseconds, picoseconds) = (self.dice.below(30), self.dice.below(12_000));
        Time::ps(self.dice.pick(&[1, 1000, 10_000, 1000 * nanoseconds, picoseconds]).into())
    }

    /// `time` itself, a little more, or now and then a little less.
    fn around(&mut self, time: Time) -> Time {
        if self.dice.one_in(self.care) {
            time - self.offset()
        } else if self.dice.one_in(2) {
            time
        } else {
            time + self.offset()
        }
    }

    fn near(&mut self, parameter: P) -> Time {
        self.around(self.limit(parameter))
    }

    fn set(&mut self, time: Time, pin: Pin, level: Level) {
        self.events.push((time, Step::Set(pin, level)));
    }

    fn pulse(&mut self, pin: Pin, fall: Time, rise: Time) {
        self.set(fall, pin, Level::Low);
        self.set(rise.max(fall), pin, Level::High);
    }

    /// To another word of the page, or of the first sector.
    fn change_address(&mut self, time: Time) {
        let words = self.dice.pick(&[16, 0x1000]) / self.unit;
        self.address ^= (1 + self.dice.below(words - 1)) * self.unit;
        self.events.push((time, Step::Address(self.address)));
    }

    fn maybe_switch_width(&mut self, time: Time) {
        if self.switches_width && self.dice.one_in(2) {
            self.set(time, Pin::ByteN, Level::from(self.narrow));
            self.narrow = !self.narrow;
        }
    }

    /// Perhaps starts an operation. Returns when it runs, and whether RESET# is left at VID.
    fn prelude(&mut self, width: Width) -> (Option<Span>, bool) {
        let chip = Chip::new(self.part.name(), Durations::Typical);
        let [first, second] = if self.narrow { [0xAAA, 0x555] } else { [0x555, 0x2AA] };
        let unlock = [(first, 0xAA), (second, 0x55)];
        let (erases, at_vid) = match self.dice.below(8) {
            0 | 1 => (true, false),
            2 => (false, self.dice.one_in(2)),
            _ => return (None, false),
        };
        let (cycles, duration) = if erases {
            let cycles = [&unlock[..], &[(first, 0x80)], &unlock, &[(0, 0x30)]].concat();
            (cycles, chip.erase_window + chip.sector_erase)
        } else {
            ([&unlock[..], &[(first, 0xA0), (0, 0)]].concat(), chip.program_times(width, false).0)
        };

        if at_vid {
            self.set(self.now, Pin::ResetN, Level::HighVoltage);
            self.now += Time::us(5);
        }
        for (address, data) in cycles {
            let start = self.now;
            self.events.extend([
                (start, Step::Address(address * bytes(width))),
                (start, Step::Drive(data)),
            ]);
            self.set(start, Pin::CeN, Level::Low);
            self.pulse(Pin::WeN, start + SLOW, start + SLOW * 2);
            self.set(start + SLOW * 3, Pin::CeN, Level::High);
            self.events.push((start + SLOW * 3, Step::Release));
            self.now += SLOW * 4;
        }
        let start = self.now - SLOW * 2;
        self.now = start + if erases { chip.erase_window * 2 } else { duration + SLOW };
        (Some(Span { start, end: start + duration }), at_vid)
    }

    fn cycles(&mut self, at_vid: bool) {
        if at_vid {
            self.now = self.now - SLOW + self.around(Time::us(4));
            self.set(self.now, Pin::ResetN, Level::High);
            self.now += SLOW;
        }
        let special = self.dice.below(12);
        for index in 0..=self.dice.below(5) {
            match (special, index) {
                (0 | 1, 1) => self.reset(),
                (2, 1) => self.power_cycle(),
                (3, 1) => self.raise_to_vid(),
                _ => {}
            }
            match self.dice.below(12) {
                0 => self.foreign_cycle(),
                1..=5 => self.read(),
                _ => self.write(),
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
        self.now = on + self.near(P::Vcs);
    }

    fn raise_to_vid(&mut self) {
        self.set(self.now, Pin::ResetN, Level::HighVoltage);
        let set_up = self.around(Time::us(4));
        self.now += set_up;
    }

    fn foreign_cycle(&mut self) {
        let (pin, length) = (self.dice.pick(&[Pin::OeN, Pin::WeN]), self.offset());
        self.pulse(pin, self.now, self.now + length);
        self.now += length;
    }

    /// When the cycle's address comes, and when CE# falls: perhaps as it rises, so that it stays low.
    fn begin(&mut self) -> (Time, Time) {
        let last_rise =
            self.events.iter().rfind(|event| event.1 == Step::Set(Pin::CeN, Level::High));
        let last_rise = last_rise.map(|event| event.0);
        let start = self.now;
        let select = (start + self.around(Time::ZERO)).max(last_rise.unwrap_or_default());
        let stays_low = last_rise.filter(|&rise| start - rise < SLOW && self.dice.one_in(3));
        if !self.dice.one_in(5) {
            self.change_address(start);
        }
        (start, stays_low.unwrap_or(select))
    }

    fn read(&mut self) {
        let (start, select) = self.begin();
        let enable = self.dice.pick(&[
            Time::ZERO,
            self.limit(P::Aso),
            self.limit(P::Acc) - self.limit(P::Oe),
        ]);
        let rested = self.strobe_ended + self.near(P::Oeph);
        let enable = (start + self.around(enable)).max(self.dice.pick(&[rested, Time::ZERO]));
        let switch = select + self.around(self.limit(P::Elfl));
        self.maybe_switch_width(switch.max(start));

        let mut end = (start + self.near(P::Acc))
            .max(select + self.near(P::Ce))
            .max(enable + self.near(P::Oe));
        if self.dice.one_in(6) {
            let early = select.max(enable) + self.around(SKEW_WINDOW);
            self.change_address(early);
            end = end.max(early + self.near(P::Acc));
        }
        while self.dice.one_in(3) {
            self.change_address(end);
            while self.dice.one_in(4) {
                let skew = self.dice.pick(&[SKEW_WINDOW / 2, SKEW_WINDOW]);
                end += self.around(skew).max(Time::ps(1));
                self.change_address(end);
            }
            let stay = self.dice.pick(&[
                self.limit(P::Acc),
                self.limit(P::Acc),
                self.limit(P::Pacc),
                SKEW_WINDOW,
            ]);
            end += self.around(stay).max(Time::ps(1));
        }
        let lags = [Time::ZERO, self.offset()];
        let lags = self.dice.pick(&[lags, [lags[1], lags[0]], [Time::ZERO; 2]]);
        self.pulse(Pin::CeN, select, end + lags[0]);
        self.pulse(Pin::OeN, enable, end + lags[1]);
        let rest = self.dice.pick(&[P::Aht, P::Df, P::Df]);
        (self.strobe_ended, self.now) = (end, end + self.near(rest));
    }

    fn write(&mut self) {
        let (address, select) = self.begin();
        self.maybe_switch_width(address);
        let start = (address + self.near(P::As)).max(self.strobe_ended + self.near(P::Ghwl));
        let length = if self.dice.one_in(16) {
            Time::ns(5)
        } else {
            self.limit(P::Wp).max(self.limit(P::Ds))
        };
        let length = self.dice.pick(&[length, length, self.limit(P::Wp)]);
        let end = start + self.around(length).max(Time::ZERO);
        let (set_up, hold) = (self.near(P::Cs), self.near(P::Ch));
        if self.dice.one_in(3) {
            self.pulse(Pin::WeN, start - set_up, end + hold);
            self.pulse(Pin::CeN, start, end);
        } else {
            self.pulse(Pin::CeN, select.min(start - set_up), end + hold);
            self.pulse(Pin::WeN, start, end);
        }

        let (drive, release) = (end - self.near(P::Ds), end + self.near(P::Dh));
        let [first, second, third] = [(); 3].map(|()| Step::Drive(self.dice.pick(&DATA)));
        if self.dice.one_in(4) {
            let earlier = drive - self.offset();
            self.events.push((earlier, first));
        }
        self.events.push((drive, second));
        if self.dice.one_in(3) {
            self.events.push((release.max(drive), third));
            self.events.push((release.max(end) + Time::ns(1), Step::Release));
        } else {
            self.events.push((release.max(drive), Step::Release));
        }

        let held = start + self.near(P::Ah);
        if self.dice.one_in(4) {
            let half = start + self.around(self.limit(P::Ah) / 2);
            let change = self.dice.pick(&[held, held, half]);
            self.change_address(change);
        }
        let gap = self.dice.pick(&[P::Wph, P::Wph, P::OehPolling, P::Oeh]);
        let cycle = if gap == P::Wph { address + self.near(P::Wc) } else { end };
        self.now = (end + self.near(gap)).max(cycle);
    }
}
