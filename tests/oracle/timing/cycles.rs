//! The reads and writes of a random waveform.

use norbench::{Level, Parameter as P, Pin, Time};

use super::naive::SKEW_WINDOW;
use super::short_reads::SAME_CYCLE;
use super::waveform::{Builder, SLOW};
use crate::step::Step;

/// None of these is, or with another makes, a command. Between them they change few lines or many.
const LOW_BYTES: [u32; 5] = [0x11, 0x13, 0x15, 0x22, 0x44];
const UPPER_LINES: [u32; 4] = [8, 15, 16, 31];

impl Builder {
    pub fn foreign_cycle(&mut self) {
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

    pub fn read(&mut self) {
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

    /// One pulse in which short reads lie beside full ones of about three times their length.
    pub fn stepping_read(&mut self) {
        let (start, select) = self.begin();
        let third = self.limit(P::Acc) / 3 + Time::ns(self.dice.pick(&[1, 5, 12]));
        let sides = [(true, true), (true, true), (true, false), (false, true)];
        let (full_before, full_after) = self.dice.pick(&sides);
        let mut lengths = match self.dice.below(3) {
            0 => vec![third / 2, third - third / 2],
            _ => vec![third],
        };
        let mut full = || {
            let excess = [Time::ZERO, Time::ZERO, Time::ps(-1), third, self.offset()];
            third * 3 + self.dice.pick(&excess)
        };
        lengths.splice(..0, full_before.then(&mut full));
        lengths.extend(full_after.then(full));

        let enable = start.max(select);
        let mut end = enable + lengths[0];
        for &length in &lengths[1..] {
            // One of a few lines, so that the same one may well change again.
            self.address ^= self.dice.pick(&[4, 8, 0x10, 0x20, 0x40, 0x800]);
            self.events.push((end, Step::Address(self.address)));
            end += length;
        }
        self.pulse(Pin::CeN, select, end);
        self.pulse(Pin::OeN, enable, end);
        (self.strobe_ended, self.now) = (end, end + self.near(P::Df));
    }

    /// A write before which OE# is low for too short a time.
    pub fn read_into_write(&mut self) {
        let (start, select) = self.begin();
        let end = start.max(select) + SKEW_WINDOW * 2;
        self.pulse(Pin::OeN, start, end);
        let gap = self.dice.pick(&[SKEW_WINDOW, SAME_CYCLE]) + Time::ps(self.dice.pick(&[0, 1]));
        let address = end + self.dice.pick(&[gap, gap, gap / 2]) - self.limit(P::As);
        self.pulse(Pin::CeN, select, end);
        if self.dice.one_in(3) {
            self.change_address(address);
        }
        self.strobe_ended = end;
        let select = self.dice.pick(&[end, end, end, end + Time::ns(1)]);
        self.write_at(address, select, None);
    }

    /// `command` is the low byte, which is otherwise no command.
    pub fn write(&mut self, command: Option<u32>) {
        let (address, select) = self.begin();
        self.maybe_switch_width(address);
        self.write_at(address, select, command);
    }

    fn write_at(&mut self, address: Time, select: Time, command: Option<u32>) {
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
        self.drive_data(end, command);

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

    /// For a write that ends at `end`. Lines come and go at different times.
    fn drive_data(&mut self, end: Time, command: Option<u32>) {
        let (drive, hold) = (end - self.near(P::Ds), end + self.near(P::Dh));
        let mut times = vec![drive];
        if self.dice.one_in(4) {
            times.push(drive - self.offset());
        }
        if self.dice.one_in(4) {
            let window = end - SKEW_WINDOW;
            let moments =
                [window - Time::ps(1), window, end - self.offset(), drive + self.offset()];
            times.push(self.dice.pick(&moments));
        }
        let release = if self.dice.one_in(3) {
            times.push(hold.max(drive));
            hold.max(end) + Time::ns(1)
        } else {
            hold.max(drive)
        };

        times.sort();
        let (mut low, mut upper) = (self.dice.pick(&LOW_BYTES), 0);
        for time in times.into_iter().filter(|&time| time <= release) {
            if self.dice.one_in(2) {
                low = self.dice.pick(&LOW_BYTES);
            } else {
                upper ^= 1 << self.dice.pick(&UPPER_LINES);
            }
            self.events.push((time, Step::Drive(upper | command.unwrap_or(low))));
        }
        self.events.push((release, Step::Release));
    }
}
