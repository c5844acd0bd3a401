//! Takes the one data bus of a capture apart into what the host drives and what the flash does.

use super::cycle::Cycle;
use super::lookahead::Lookahead;
use crate::capture::decode::{Drivers, Instant, Layout};
use crate::part::Parameter;
use crate::pins::Bits;
use crate::time::Time;

const FOREVER: Time = Time::ps(i64::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Host,
    Flash,
    /// The read has ended, and the bus is the flash's until this time or until it floats.
    Releasing(Time),
}

pub(super) struct Split {
    pub host: Bits,
    pub flash: Bits,
    /// The host's drive hides what the flash does.
    pub hides_flash: bool,
}

pub(super) struct Splitter {
    drivers: Drivers,
    float_time: Time,
    /// The data lanes that were captured, in the wide mode and the narrow one; and in the present.
    seen_by_mode: [u32; 2],
    seen: u32,
    owner: Owner,
    last_bus: Bits,
    was_enabled: bool,
    /// The lanes that only the wide mode has, for as long as the flash may be driving them.
    upper_lanes: u32,
    holds_upper_lanes: bool,
    /// The host has taken the bus under cover of an X, so nothing shows how soon it did.
    pub has_hidden_turnaround: bool,
}

impl Splitter {
    pub fn new(layout: &Layout) -> Self {
        let seen = |narrow| layout.part.width(narrow).mask() & !layout.unseen_data();
        Self {
            seen_by_mode: [false, true].map(seen),
            drivers: layout.drivers,
            float_time: layout.part.limit(Parameter::Df).unwrap_or_default(),
            seen: seen(false),
            owner: Owner::Flash,
            last_bus: Bits::FLOATING,
            was_enabled: false,
            upper_lanes: layout.part.widest().mask() & !layout.part.width(true).mask(),
            holds_upper_lanes: false,
            has_hidden_turnaround: false,
        }
    }

    /// Forgets who had the bus, at the start of a recording.
    pub fn restart(&mut self) {
        (self.owner, self.last_bus, self.was_enabled) = (Owner::Flash, Bits::FLOATING, false);
    }

    /// `reads_array` says that no lane of a read's data is left undefined on purpose.
    #[inline]
    pub fn split(&mut self, now: &Instant, ahead: &Lookahead, reads_array: bool) -> Split {
        let (host, flash) = (now.host.dq, now.bus);
        let mut split = match self.drivers {
            // Where nothing shows the driver, both sides get the bus, so that no edge is made up.
            Drivers::Apart | Drivers::Unknown => return Split { host, flash, hides_flash: false },
            Drivers::Enable { .. } if now.drives => {
                Split { host, flash: Bits::FLOATING, hides_flash: true }
            }
            Drivers::Enable { .. } => Split { host: Bits::FLOATING, flash, hides_flash: false },
            Drivers::Floats => self.infer(now, ahead, reads_array),
        };
        // Once the flash has let go of them in the narrow mode, whatever drives them is not it.
        self.holds_upper_lanes = split.flash.driven() != 0
            && now.has_upper_lanes_driven
            && (self.holds_upper_lanes || !now.host.is_narrow());
        if self.holds_upper_lanes && now.host.is_narrow() {
            split.flash = split.flash.resolve(Bits::UNKNOWN.driving(self.upper_lanes));
        }
        split
    }

    #[inline]
    fn infer(&mut self, now: &Instant, ahead: &Lookahead, reads_array: bool) -> Split {
        let (bus, is_enabled) = (now.bus, now.host.bus().read_pulse);
        let floats = bus.driven() == 0;
        self.seen = self.seen_by_mode[usize::from(now.host.is_narrow())];
        if self.was_enabled && !is_enabled && self.owner == Owner::Flash && !floats {
            self.owner = Owner::Releasing(self.handover(now, ahead));
        }
        let was_taken = matches!(self.owner, Owner::Releasing(until) if until <= now.time);
        self.owner = match self.owner {
            _ if is_enabled && !floats && self.host_fights(now, ahead, reads_array) => Owner::Host,
            _ if is_enabled => Owner::Flash,
            Owner::Releasing(_) if !was_taken && !floats => self.owner,
            _ => Owner::Host,
        };
        (self.last_bus, self.was_enabled) = (bus, is_enabled);
        if self.owner == Owner::Host {
            Split { host: bus, flash: Bits::FLOATING, hides_flash: !floats || was_taken }
        } else {
            Split { host: Bits::FLOATING, flash: bus, hides_flash: was_taken }
        }
    }

    /// Whether the host is driving in a read pulse.
    #[inline]
    fn host_fights(&self, now: &Instant, ahead: &Lookahead, reads_array: bool) -> bool {
        let is_left_over = self.owner == Owner::Host && now.bus == self.last_bus;
        match ahead.cycles.front() {
            Some(Cycle::Write(write)) if write.inhibited && write.start <= now.time => true,
            _ if is_left_over && self.was_enabled => true,
            // A model with no delays may answer with the very value that the host let go of.
            Some(Cycle::Read(read)) if is_left_over && self.is_defined(now.bus) => {
                !ahead.facts.answers_at_once || read.settled > read.start
            }
            Some(Cycle::Read(read)) if read.start <= now.time => {
                let is_final = read.data.is_some() && now.time >= read.settled;
                reads_array && is_final && self.is_partly_unknown(now.bus)
            }
            _ => is_left_over && self.is_defined(now.bus),
        }
    }

    /// When the bus ceases to be the flash's, after the read that ends `now`.
    fn handover(&mut self, now: &Instant, ahead: &Lookahead) -> Time {
        if self.last_bus.driven() == 0 {
            return now.time;
        }
        let limit = now.time + self.float_time;
        let (mut held, mut taken) = (self.last_bus, None);
        for next in [now].into_iter().chain(&ahead.instants) {
            let is_late = next.time > limit;
            if next.bus.driven() == 0 && !(is_late && taken.is_some()) {
                return FOREVER;
            }
            if next.host.bus().read_pulse || next.resumes || (is_late && taken.is_some()) {
                break;
            }
            let fights = self.is_defined(held) && self.is_partly_unknown(next.bus);
            let is_new = next.bus != held && (fights || self.is_defined(next.bus));
            // Data that came just as the read ended, and then gives way to X, was held for tOH.
            if taken == Some(now.time) && !is_late && next.bus.unknown() & self.seen == self.seen {
                taken = None;
            }
            if taken.is_none() && (is_new || (is_late && next.host.bus().write_pulse)) {
                let is_hidden = !is_new || !self.is_defined(held);
                self.has_hidden_turnaround |= is_hidden && next.time >= limit;
                taken = Some(next.time);
            }
            held = next.bus;
        }
        // An X that outlasts tDF may as well be the host's. Data that does is the flash's.
        taken.unwrap_or(if self.is_defined(held) { FOREVER } else { limit })
    }

    fn is_defined(&self, bus: Bits) -> bool {
        bus.undefined() & self.seen == 0
    }

    /// Two drivers make X of just the lanes on which they differ.
    fn is_partly_unknown(&self, bus: Bits) -> bool {
        bus.unknown() != 0 && !bus.undefined() & self.seen != 0
    }
}

/// Models leave X or Z on the lanes that a datasheet's table leaves undefined.
pub(super) fn lenient(data: Bits, defined: u32, lanes: u32) -> Bits {
    if data.undefined() & defined != 0 {
        return data;
    }
    Bits::new(data.ones(), 0, data.floating() & !lanes)
}
