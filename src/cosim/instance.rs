//! One flash of the user's design, and the monitor that watches it.

use super::record::{Drive, Step};
use crate::checker::Conditions;
use crate::error::Result;
use crate::monitor::{Monitor, Observers};
use crate::part::Part;
use crate::pins::{
    Bits, Command, Complaint, Controls, FlashPins, HostPins, Level, Pin, Pins, Width,
};
use crate::report::Report;
use crate::time::Time;

const TWO_STATES: &str = "Verilator has two states: it cannot show a floating pin, or a host that \
    drives only zeros while the part drives; --simulator icarus can";

pub(super) struct Instance {
    part: Part,
    two_states: bool,
    monitor: Monitor,
    pins: Pins,
    now: Time,
    /// The width in the first bus cycle. Before that, BYTE# may not have been reset.
    width: Option<Width>,
    /// What DQ showed when the part let go of it, until that changes. Pull-ups, or a simulator
    /// that has no Z, make levels that no host is driving.
    resting: Option<Bits>,
}

impl Instance {
    /// `first` is the step in which the part powered up.
    pub fn new(
        part: Part,
        two_states: bool,
        conditions: &Conditions,
        first: Option<&Step>,
        observers: Observers,
    ) -> Self {
        let pins = first.map_or(Pins::IDLE, |step| pins_of(step, part));
        let monitor = Monitor::new(part, conditions, Time::ZERO, &pins, observers);
        Self { part, two_states, monitor, pins, now: Time::ZERO, width: None, resting: None }
    }

    pub fn step(&mut self, step: &Step) {
        let mut pins = pins_of(step, self.part);
        if !self.host_drives(&pins) {
            pins.host.dq = Bits::FLOATING;
        }
        self.observe(step.time, pins);
    }

    fn host_drives(&mut self, pins: &Pins) -> bool {
        let (seen, part_lanes) = (pins.host.dq, pins.flash.dq.driven());
        if part_lanes != 0 {
            self.resting = None;
            return !self.two_states || seen.ones() & part_lanes != 0;
        }
        if self.pins.flash.dq.driven() != 0 && self.pins.host.dq.driven() == 0 {
            self.resting = Some(seen);
        }
        self.resting.take_if(|resting| *resting != seen);
        let controls = pins.host.controls;
        if controls.is_low(Pin::CeN) && controls.is_low(Pin::WeN) && self.resting.take().is_some() {
            // These levels are being written after all, and they stood before the write began.
            let host = HostPins { dq: seen, ..self.pins.host };
            self.observe(self.now, self.with_host(host));
        }
        self.resting.is_none()
    }

    pub fn end(&mut self, time: Time, controls: Controls) {
        self.observe(time, self.with_host(HostPins { controls, ..self.pins.host }));
    }

    /// The pins with a change that the core has not been clocked with.
    fn with_host(&self, host: HostPins) -> Pins {
        let mut pins = Pins { host, ..self.pins };
        (pins.trace.command, pins.trace.complaint) = (Command::None, Complaint::None);
        pins
    }

    fn observe(&mut self, time: Time, pins: Pins) {
        let low = |pin| pins.host.controls.is_low(pin);
        if low(Pin::CeN) && (low(Pin::OeN) || low(Pin::WeN)) {
            self.width.get_or_insert(self.part.width(pins.host.is_narrow()));
        }
        self.now = time;
        if pins != self.pins || pins.trace.has_event() {
            self.monitor.observe(time, &pins);
            self.pins = pins;
        }
    }

    pub fn finish(self) -> Result<Report> {
        let width = self.width.unwrap_or(self.part.width(self.pins.host.is_narrow()));
        let mut report = self.monitor.finish(self.now, width)?;
        report.notes.extend(self.two_states.then(|| TWO_STATES.to_owned()));
        Ok(report)
    }
}

fn pins_of(step: &Step, part: Part) -> Pins {
    let narrow = step.controls.is_low(Pin::ByteN);
    let host = HostPins {
        a: step.a,
        a_m1: if narrow { step.dq.line(part.widest().bits() - 1) } else { Level::Low },
        dq: step.dq.driving(part.width(narrow).mask()),
        controls: step.controls,
    };
    Pins { host, flash: flash_pins(&step.drive, part), trace: step.trace }
}

fn flash_pins(drive: &Drive, part: Part) -> FlashPins {
    let low = part.width(true).mask();
    let high = part.widest().mask() & !low;
    let when = |condition: bool, lanes: u32| if condition { lanes } else { 0 };
    let on = when(drive.low_on, low) | when(drive.high_on, high);
    let valid = when(drive.valid, !when(drive.narrow, high));
    FlashPins { dq: Bits::new(drive.dq, !valid, !on), ready: drive.ready.into() }
}
