//! One flash of the user's design, and the monitor that watches it.

use super::bus::{Bus, without_event};
use super::model::Model;
use crate::checker::{Conditions, Cycles, Sampling};
use crate::cosim::records::{Inputs, States, Step};
use crate::error::Result;
use crate::model::Lanes;
use crate::monitor::{Monitor, Observers};
use crate::part::{Part, Side};
use crate::pins::{BusState, Controls, HostPins, Level, Pin, Pins, Width};
use crate::report::Report;
use crate::time::Time;

const SAMPLED_AT_THE_END: &str = "the host is taken to sample as each read ends, so its access \
    slack is an upper bound; --setup says how much earlier it does, and flash.sample() says \
    exactly when";

const UNDECODED: &str = "the simulation ended as a write did, so that write is timed but not \
    decoded; let $finish come a little later";

/// How far the testbench got with a flash.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    NoCycle,
    /// RESET# or VCC was low in every cycle.
    OnlyAsleep,
    Used,
}

/// What came of one flash.
pub(in crate::cosim) struct Judged {
    pub(super) report: Report,
    pub(super) reach: Reach,
    /// Its simulation ended in order.
    pub(super) is_whole: bool,
}

pub(super) struct Instance {
    part: Part,
    package: Package,
    bus: Bus,
    monitor: Monitor,
    now: Time,
    /// Steps of this instant that wait for its end, since a sample may yet come before some.
    held: Vec<Pins>,
    /// How many of those came before the host changed a pin.
    held_unmoved: usize,
    /// The width in the first cycle of a part that is awake. Before that, BYTE# may not be reset.
    width: Option<Width>,
    used_asleep: bool,
    has_ended: bool,
    ended_in_write: bool,
}

impl Instance {
    /// `first` is the step in which the part powered up.
    pub fn new(
        part: Part,
        model: &Model,
        conditions: &Conditions,
        first: Option<&Step>,
        observers: Observers,
    ) -> Self {
        // As in a script, an address or data at time 0 is new then, and is timed from there.
        let package = Package::of(part);
        let mut pins = first.map_or(Pins::IDLE, |step| without_event(package.pins(step)));
        pins.host = HostPins { controls: pins.host.controls, ..HostPins::IDLE };
        let conditions = &Conditions { preprograms: model.settings.adverse, ..conditions.clone() };
        let mut instance = Self {
            part,
            package,
            bus: Bus::new(model.states == States::Two, pins),
            monitor: Monitor::new(part, conditions, Time::ZERO, &pins, observers),
            now: Time::ZERO,
            held: Vec::new(),
            held_unmoved: 0,
            width: None,
            used_asleep: false,
            has_ended: false,
            ended_in_write: false,
        };
        for &parameter in model.shortened() {
            instance.monitor.set_observable(parameter, Side::Device, false);
        }
        if let Some(step) = first {
            instance.step(step);
        }
        instance
    }

    /// The last step, but for what the host drove on DQ.
    #[inline]
    fn latest(&self) -> &Pins {
        self.held.last().unwrap_or(self.bus.latest())
    }

    pub fn drives(&self) -> bool {
        !self.has_ended && self.latest().flash.dq.driven() != 0
    }

    #[inline(always)]
    pub fn step(&mut self, step: &Step) {
        self.note_use(step.inputs.controls);
        self.move_to(step.time);
        if step.ends_instant && self.held.is_empty() {
            self.bus.take(self.now, self.package.pins(step), &mut self.monitor);
        } else {
            self.take_or_hold(self.package.pins(step));
        }
    }

    /// Takes the changes of the last instant, which the core may not have been clocked with.
    pub fn end(&mut self, time: Time, mut inputs: Inputs) {
        // The part has not answered a cycle that starts only now, so that cannot be judged.
        for strobe in Pin::STROBES {
            if inputs.controls.is_low(strobe) {
                inputs.controls.set(strobe, self.latest().host.controls.level(strobe));
            }
        }
        let pins = Pins { host: self.package.host_pins(inputs), ..without_event(*self.latest()) };
        self.has_ended = true;
        self.ended_in_write = self.latest().host.bus().write_pulse && !pins.host.bus().write_pulse;
        self.note_use(inputs.controls);
        self.move_to(time);
        self.take_or_hold(pins);
    }

    #[inline(always)]
    fn note_use(&mut self, controls: Controls) {
        let bus = BusState::of(controls);
        if self.width.is_none() && (bus.output_enabled || bus.write_pulse) {
            self.used_asleep |= !bus.awake;
            self.width = bus.awake.then(|| self.part.width(controls.is_low(Pin::ByteN)));
        }
    }

    #[inline(never)]
    fn take_or_hold(&mut self, pins: Pins) {
        let (old, new) = (&self.latest().host, &pins.host);
        let host_moved = (new.controls, new.a, new.a_m1) != (old.controls, old.a, old.a_m1);
        if host_moved || new.bus().reading || !self.held.is_empty() {
            self.held_unmoved += usize::from(!host_moved && self.held_unmoved == self.held.len());
            self.held.push(pins);
        } else {
            self.bus.take(self.now, pins, &mut self.monitor);
        }
    }

    /// The host takes its data, before any change that it makes in the same instant.
    pub fn sample(&mut self, time: Time) {
        self.move_to(time);
        // A waveform must hear of this before the instant of the first sample.
        self.monitor.host_names_its_samples();
        self.release(self.held_unmoved);
        self.bus.flush(&mut self.monitor);
        self.monitor.named_sample(self.now, &self.bus.shown);
    }

    #[inline]
    fn move_to(&mut self, time: Time) {
        if time > self.now {
            if !self.held.is_empty() {
                self.release(self.held.len());
            }
            self.now = time;
        }
    }

    fn release(&mut self, count: usize) {
        self.held_unmoved = 0;
        for pins in self.held.drain(..count) {
            self.bus.take(self.now, pins, &mut self.monitor);
        }
    }

    pub fn finish(mut self) -> Result<Judged> {
        self.release(self.held.len());
        self.bus.flush(&mut self.monitor);
        let width = self.width.unwrap_or(self.part.width(self.latest().host.is_narrow()));
        let mut report = self.monitor.finish(self.now, width)?;
        report.notes.extend(report.assumes_sample().then(|| SAMPLED_AT_THE_END.to_owned()));
        if self.ended_in_write {
            report.caveat(UNDECODED.to_owned());
        }
        let has_unsampled_reads = matches!(report.sampling, Sampling::Named { unjudged: 1.. });
        let reach = match self.width {
            Some(_) if report.cycles != Cycles::default() || has_unsampled_reads => Reach::Used,
            None if self.used_asleep => Reach::OnlyAsleep,
            _ => Reach::NoCycle,
        };
        Ok(Judged { report, reach, is_whole: self.has_ended })
    }
}

/// How a part's DQ pins are used.
struct Package {
    flash: Lanes,
    /// The host's data lanes, in the wide mode and the narrow one.
    host: [u32; 2],
    /// It is A-1 in the narrow mode.
    top_pin: u32,
}

impl Package {
    fn of(part: Part) -> Self {
        let host = [false, true].map(|narrow| part.width(narrow).mask());
        Self { flash: Lanes::of(part), host, top_pin: part.widest().bits() - 1 }
    }

    #[inline(always)]
    fn pins(&self, step: &Step) -> Pins {
        Pins {
            host: self.host_pins(step.inputs),
            flash: step.drive.pins(&self.flash),
            trace: step.trace,
        }
    }

    #[inline(always)]
    fn host_pins(&self, Inputs { a, dq, controls }: Inputs) -> HostPins {
        let narrow = controls.is_low(Pin::ByteN);
        let a_m1 = if narrow { dq.line(self.top_pin) } else { Level::Low };
        HostPins { a, a_m1, dq: dq.driving(self.host[usize::from(narrow)]), controls }
    }
}
