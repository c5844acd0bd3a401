//! A model and a monitor on one set of pins, stepped from event to event.

use super::Options;
use crate::checker::{Conditions, Fault};
use crate::error::{Error, Result};
use crate::model::{Model, Service};
use crate::monitor::{Monitor, Observers};
use crate::part::{Feature, Part};
use crate::pins::{Bits, HostPins, Level, Offset, Pin, Pins, Width};
use crate::time::Time;

pub(crate) struct Rig {
    pub part: Part,
    pub monitor: Monitor,
    /// The host's pins as they will be. They reach the part together, when time moves on or
    /// something looks at the part, so that changes at one instant are simultaneous.
    pub host: HostPins,
    /// When the host last sampled, and RY/BY# then.
    pub last_sample: (Time, Level),
    /// What a report must say of the model's settings.
    pub note: Option<String>,
    model: Model,
    pins: Pins,
    now: Time,
    /// The wide and the narrow mode.
    widths: [Width; 2],
    address_mask: u32,
}

impl Rig {
    pub fn new(
        part: Part,
        width: Width,
        options: &Options,
        conditions: &Conditions,
        observers: Observers,
    ) -> Self {
        let mut pins = Pins::IDLE;
        pins.host.controls.set(Pin::ByteN, Level::from(width == part.widest()));
        let conditions = Conditions { preprograms: options.straps.adverse, ..conditions.clone() };
        Self {
            part,
            monitor: Monitor::new(part, &conditions, Time::ZERO, &pins, observers),
            host: pins.host,
            last_sample: (Time::ZERO, Level::High),
            note: options.straps.adverse.then(|| {
                let seed = options.straps.seed;
                format!(
                    "the part was adverse, with seed {seed}; another seed may find another fault"
                )
            }),
            model: Model::new(part, options.straps, &pins.host),
            pins,
            now: Time::ZERO,
            widths: [false, true].map(|narrow| part.width(narrow)),
            address_mask: (1 << part.address_pins()) - 1,
        }
    }

    /// Fails if the model does not keep to its part's table, so that no verdict may rest on it.
    pub fn verify_model(&self) -> Result<()> {
        self.model.verify()
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    /// The width that BYTE# or WORD# selects now.
    #[inline]
    pub fn width(&self) -> Width {
        self.widths[usize::from(self.host.is_narrow())]
    }

    /// `address` is in units of the bus width.
    #[inline]
    pub fn set_address(&mut self, address: Bits) {
        let (a, a_m1) =
            if self.host.is_narrow() { address.split_lowest() } else { (address, Level::Low) };
        (self.host.a, self.host.a_m1) = (a.masked(self.address_mask), a_m1);
    }

    #[inline]
    pub fn set_data(&mut self, data: Bits) {
        self.host.dq = data.driving(self.width().mask());
    }

    /// The pins as they were when the model was last stepped.
    #[inline]
    pub fn settled(&self) -> &Pins {
        &self.pins
    }

    /// The pins now, with the host's changes applied.
    #[inline(always)]
    pub fn probe(&mut self) -> &Pins {
        if self.host != self.pins.host {
            self.apply_changes();
        }
        &self.pins
    }

    #[inline(never)]
    fn apply_changes(&mut self) {
        self.model.drive(&self.host);
        self.model.step(self.now, &mut self.pins);
        // Any sooner, this copy would wait for the stores that made the changes.
        self.pins.host = self.host;
        self.monitor.observe(self.now, &self.pins);
    }

    /// What is on the data lanes now.
    #[inline]
    pub fn data(&mut self) -> Bits {
        let lanes = self.width().mask();
        let pins = self.probe();
        pins.host.dq.resolve(pins.flash.dq).masked(lanes)
    }

    /// The host latches DQ now, and the read is judged by that.
    #[inline]
    pub fn sample(&mut self) -> Bits {
        let data = self.data();
        self.last_sample = (self.now, is_ready(self.part, &self.pins).into());
        self.monitor.sample(self.now, &self.pins);
        data
    }

    #[inline(never)]
    fn step(&mut self, time: Time) {
        self.model.step(time, &mut self.pins);
        self.monitor.observe(time, &self.pins);
    }

    /// Lets time pass until `time`, if that is still to come.
    #[inline]
    pub fn advance_to(&mut self, time: Time) -> Result<()> {
        if time <= self.now {
            return Ok(());
        }
        if time > Time::LIMIT {
            return Err(Error::TimeLimit);
        }
        self.probe();
        while self.model.deadline() <= time {
            self.step(self.model.deadline());
        }
        self.now = time;
        Ok(())
    }

    /// RY/BY# now, or what it would be on a part that has no such pin.
    #[inline]
    pub fn ready(&mut self) -> Level {
        let part = self.part;
        is_ready(part, self.probe()).into()
    }

    /// Lets time pass until the part is ready or `latest` has come, and returns whether it is.
    pub fn advance_until_ready(&mut self, latest: Option<Time>) -> Result<bool> {
        let part = self.part;
        self.advance_until(latest, |pins| is_ready(part, pins))
    }

    /// Lets time pass until the pins show `done` or `latest` has come, and returns whether they
    /// do. With no `latest`, it gives up once the part has nothing more to do.
    pub fn advance_until(
        &mut self,
        latest: Option<Time>,
        done: impl Fn(&Pins) -> bool,
    ) -> Result<bool> {
        while !done(self.probe()) {
            let next = self.model.deadline().min(latest.unwrap_or(Time::ps(i64::MAX)));
            if next <= self.now || (latest.is_none() && next > Time::LIMIT) {
                return Ok(false);
            }
            self.advance_to(next)?;
        }
        Ok(true)
    }

    /// Uses the service port, which no pin and so no check sees.
    pub fn serve(&mut self, request: Service, offset: Offset, word: u32) -> u32 {
        let mut unseen = *self.probe();
        self.model.serve(request, offset, word, &mut unseen)
    }

    /// Lets the pins show what the service port has changed.
    pub fn refresh(&mut self) {
        self.step(self.now);
    }

    pub fn report(&mut self, fault: Fault) {
        self.monitor.report(fault, self.now);
    }
}

#[inline]
fn is_ready(part: Part, pins: &Pins) -> bool {
    if part.has(Feature::ReadyPin) {
        pins.flash.ready == Level::High
    } else {
        !pins.trace.activity.is_busy()
    }
}
