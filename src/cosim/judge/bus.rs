//! Tells the host's drive on DQ from levels that nobody drives, which pull-ups make, and a
//! simulator that has no Z.

use crate::pins::{Bits, Command, Complaint, HostPins, Pins};
use crate::time::Time;

/// Takes the pins with all that is seen on DQ as the host's, and passes them on with what is.
pub(super) struct Bus {
    two_states: bool,
    /// What was last passed on.
    last: (Time, Pins),
    /// What DQ showed when the part let go of it, until that changes.
    resting: Option<Bits>,
    /// A write on the resting levels. The next change shows whether they are its data.
    undecided: Option<(Time, Pins)>,
}

impl Bus {
    pub fn new(two_states: bool, pins: Pins) -> Self {
        Self { two_states, last: (Time::ZERO, pins), resting: None, undecided: None }
    }

    pub fn take(&mut self, time: Time, pins: Pins, pass_on: &mut impl FnMut(Time, Pins)) {
        let seen = pins.host.dq;
        let data_came_later =
            |(_, write): &mut (_, Pins)| write.host.dq != seen && pins.host.bus().write_pulse;
        if let Some((began, write)) = self.undecided.take_if(data_came_later) {
            self.pass(began, with_dq(write, Bits::FLOATING), pass_on);
        }
        self.flush(pass_on);

        let (part_lanes, before) = (pins.flash.dq.driven(), self.last.1);
        let host_drives = if part_lanes != 0 {
            self.resting = None;
            !self.two_states || seen.ones() & part_lanes != 0
        } else {
            if before.flash.dq.driven() != 0 && before.host.dq.driven() == 0 {
                self.resting = Some(seen);
            }
            self.resting.take_if(|resting| *resting != seen);
            self.resting.is_none()
        };
        if self.resting.is_some() && pins.host.bus().write_pulse {
            self.undecided = Some((time, pins));
        } else {
            self.pass(
                time,
                with_dq(pins, if host_drives { seen } else { Bits::FLOATING }),
                pass_on,
            );
        }
    }

    /// Takes an undecided write to be of the resting levels after all.
    pub fn flush(&mut self, pass_on: &mut impl FnMut(Time, Pins)) {
        let Some((began, write)) = self.undecided.take() else { return };
        self.resting = None;
        // They stood before the write began, unless the part was still on the bus.
        let (time, before) = self.last;
        if before.flash.dq.driven() == 0 {
            pass_on(time, with_dq(without_event(before), write.host.dq));
        }
        self.pass(began, write, pass_on);
    }

    fn pass(&mut self, time: Time, pins: Pins, pass_on: &mut impl FnMut(Time, Pins)) {
        self.last = (time, pins);
        pass_on(time, pins);
    }
}

/// For pins that are shown a second time, with a change that the core has not been clocked with.
pub(super) fn without_event(mut pins: Pins) -> Pins {
    (pins.trace.command, pins.trace.complaint) = (Command::None, Complaint::None);
    pins
}

fn with_dq(pins: Pins, dq: Bits) -> Pins {
    Pins { host: HostPins { dq, ..pins.host }, ..pins }
}
