//! Tells the host's drive on DQ from levels that nobody drives, which pull-ups make, and a
//! simulator that has no Z.

use crate::monitor::Monitor;
use crate::pins::{Bits, Command, Complaint, HostPins, Pins};
use crate::time::Time;

/// Takes the pins with all that is seen on DQ as the host's, and shows the monitor what is.
pub(super) struct Bus {
    two_states: bool,
    /// What the monitor was last shown, and when.
    pub shown: Pins,
    shown_at: Time,
    /// What DQ showed when the part let go of it, until that changes.
    resting: Option<Bits>,
    /// A write on the resting levels. The next change shows whether they are its data.
    undecided: Option<(Time, Pins)>,
}

impl Bus {
    pub fn new(two_states: bool, pins: Pins) -> Self {
        Self { two_states, shown: pins, shown_at: Time::ZERO, resting: None, undecided: None }
    }

    /// What it was last given, but for the host's drive.
    #[inline]
    pub fn latest(&self) -> &Pins {
        self.undecided.as_ref().map_or(&self.shown, |(_, write)| write)
    }

    #[inline(always)]
    pub fn take(&mut self, time: Time, pins: Pins, monitor: &mut Monitor) {
        if self.undecided.is_some() {
            self.decide(pins.host.dq, pins.host.bus().write_pulse, monitor);
        }
        let (seen, part_lanes) = (pins.host.dq, pins.flash.dq.driven());
        let host_drives = if part_lanes != 0 {
            self.resting = None;
            !self.two_states || seen.ones() & part_lanes != 0
        } else {
            if self.shown.flash.dq.driven() != 0 && self.shown.host.dq.driven() == 0 {
                self.resting = Some(seen);
            }
            self.resting.take_if(|resting| *resting != seen);
            self.resting.is_none()
        };
        if self.resting.is_some() && pins.host.bus().write_pulse {
            self.undecided = Some((time, pins));
        } else {
            self.show(time, pins, if host_drives { seen } else { Bits::FLOATING }, monitor);
        }
    }

    /// The next step has `next_dq`, and says whether the write `goes_on`.
    #[cold]
    fn decide(&mut self, next_dq: Bits, goes_on: bool, monitor: &mut Monitor) {
        let data_came_later = |(_, write): &mut (_, Pins)| write.host.dq != next_dq && goes_on;
        if let Some((began, write)) = self.undecided.take_if(data_came_later) {
            self.show(began, write, Bits::FLOATING, monitor);
        }
        self.flush(monitor);
    }

    /// Takes an undecided write to be of the resting levels after all.
    pub fn flush(&mut self, monitor: &mut Monitor) {
        let Some((began, write)) = self.undecided.take() else { return };
        self.resting = None;
        // They stood before the write began, unless the part was still on the bus.
        if self.shown.flash.dq.driven() == 0 {
            self.show(self.shown_at, without_event(self.shown), write.host.dq, monitor);
        }
        self.show(began, write, write.host.dq, monitor);
    }

    #[inline(always)]
    fn show(&mut self, time: Time, pins: Pins, dq: Bits, monitor: &mut Monitor) {
        (self.shown, self.shown_at) = (Pins { host: HostPins { dq, ..pins.host }, ..pins }, time);
        monitor.observe(time, &self.shown);
    }
}

/// For pins that are shown a second time, with a change that the core has not been clocked with.
pub(super) fn without_event(mut pins: Pins) -> Pins {
    (pins.trace.command, pins.trace.complaint) = (Command::None, Complaint::None);
    pins
}
