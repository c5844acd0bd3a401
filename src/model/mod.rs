//! A Verilated part, seen through four-state pins.
//!
//! This module only translates levels and packs ports. All behaviour is in the RTL.

mod binding;
mod description;
mod drive;
mod options;
pub(crate) mod self_test;
#[cfg(feature = "cli")]
mod top;

use binding::{Inputs, Outputs, Verilated};
pub(crate) use description::Description;
pub(crate) use drive::{Drive, Lanes};
pub(crate) use options::Straps;
pub use options::{Durations, ZeroToOne};
use self_test::Plan;
#[cfg(feature = "cli")]
pub(crate) use top::top;

use crate::error::{Diagnostic, Error, Result};
use crate::part::Part;
use crate::pins::{Activity, Answer, Command, Complaint, HostPins, Level, Mode, Offset, Pin, Pins};
use crate::time::Time;

/// What compiled the built-in models, as in `Verilator 5.020`.
const VERILATOR: &str = env!("NORBENCH_VERILATOR");

/// The number of stuck words that `nor_program` can hold.
pub(crate) const STUCK_WORDS: usize = 4;

/// The RTL's `service_e`: what can be done to a part without bus cycles.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Service {
    Load = 1,
    Peek,
    Protect,
    StickWord,
    StickSector,
    /// Ends the present wait now. A running erase then needs further steps, with no time passing,
    /// until its activity changes.
    Hurry,
    /// Takes [`Straps::settings`].
    Settings,
}

impl Service {
    /// As the RTL's `service_t`.
    fn pack(self, offset: Offset, word: u32) -> u64 {
        (self as u64) << 56 | u64::from(offset.0) << 32 | u64::from(word)
    }
}

pub(crate) struct Model {
    verilated: Verilated,
    inputs: Inputs,
    outputs: Outputs,
    now: Time,
    address_mask: u32,
    lanes: Lanes,
    /// What its self-test found.
    fault: Option<Diagnostic>,
}

impl Model {
    /// An erased part at time 0, settled with `host` on its pins. No verdict may rest on it
    /// until [`Self::verify`] has passed.
    pub fn new(part: Part, straps: Straps, host: &HostPins) -> Self {
        let address_mask = (1 << part.address_pins()) - 1;
        let mut inputs = Inputs::default();
        apply(&mut inputs, host, address_mask);
        let mut verilated = if part.has_own_top() {
            Verilated::new(part.name(), straps.pack(part.column), &inputs)
        } else {
            Verilated::described(Description::of(part).words(), straps.pack(0), &inputs)
        }
        .expect("every original part has a core in rtl/parts");
        let plan = Plan::new([part]);
        let fault = plan.fault(&plan.play(&mut verilated), part, straps.durations, VERILATOR);
        for _ in 0..2 {
            verilated.step(&Inputs { reset: 1, ..inputs }, &mut Outputs::default());
        }
        if straps.speedup > 1 || straps.adverse || straps.preprograms {
            let settings = Inputs { service: straps.settings(), ..inputs };
            verilated.step(&settings, &mut Outputs::default());
        }
        Self {
            verilated,
            inputs,
            outputs: Outputs { wake: u64::MAX, ..Outputs::default() },
            now: Time::ZERO,
            address_mask,
            lanes: Lanes::of(part),
            fault,
        }
    }

    /// Takes anew those of the `straps` that go in through the service port.
    pub fn configure(&mut self, straps: Straps) {
        let settings = Inputs { service: straps.settings(), dt: 0, ..self.inputs };
        self.verilated.step(&settings, &mut self.outputs);
    }

    /// Fails if the model does not keep to its part's table.
    pub fn verify(&self) -> Result<()> {
        self.fault.clone().map_or(Ok(()), |fault| Err(Error::Miscompiled(fault)))
    }

    /// When the model next changes of its own accord; beyond [`Time::LIMIT`] if it never will.
    /// It must be stepped then, before any pin change of that instant.
    #[inline]
    pub fn deadline(&self) -> Time {
        self.now + Time::ps(self.outputs.wake.min(2 * Time::LIMIT.as_ps() as u64) as i64)
    }

    /// Presents `host` to the next step.
    #[inline]
    pub fn drive(&mut self, host: &HostPins) {
        apply(&mut self.inputs, host, self.address_mask);
    }

    /// Clocks the model at `time`, and updates the flash's side of `pins` and its trace.
    #[inline]
    pub fn step(&mut self, time: Time, pins: &mut Pins) {
        self.inputs.dt = (time - self.now).as_ps() as u64;
        self.now = time;
        self.verilated.step(&self.inputs, &mut self.outputs);

        pins.flash = Drive(self.outputs.drive).pins(&self.lanes);

        // The RTL's `trace_t`.
        let [command, complaint, activity, mode, answer, ..] = self.outputs.trace.to_le_bytes();
        let trace = &mut pins.trace;
        trace.command = Command::from_code(command);
        trace.complaint = Complaint::from_code(complaint);
        trace.activity = Activity::from_code(activity);
        trace.mode = Mode::from_code(mode);
        trace.answer = Answer::from_code(answer);
        if trace.has_event() {
            trace.offset = Offset((self.outputs.trace >> 40) as u32);
            trace.data = self.outputs.trace_data;
            trace.remaining = Time::ps(self.outputs.trace_remaining as i64);
        }
    }

    /// Makes one request of the service port, with no time passing. Returns the word that a
    /// [`Service::Peek`] finds.
    pub fn serve(&mut self, request: Service, offset: Offset, word: u32, pins: &mut Pins) -> u32 {
        self.inputs.service = request.pack(offset, word);
        self.step(self.now, pins);
        self.inputs.service = 0;
        self.outputs.peek
    }
}

/// Packs the host's pins as the RTL's two-state inputs. An undefined control pin is inactive, and
/// a floating data line keeps its last value, as the bus's capacitance would.
#[inline]
fn apply(inputs: &mut Inputs, host: &HostPins, address_mask: u32) {
    const LOGIC_PINS: u16 = Pin::Acc.mask() - 1;
    let controls = host.controls;
    let raised = controls.high_voltage();
    let reset_vid = (raised & Pin::ResetN.mask()) << (7 - Pin::ResetN as u16);
    let acc_and_a9 = (raised & (Pin::Acc.mask() | Pin::A9.mask())) << 1;
    inputs.control = u32::from(!controls.low() & LOGIC_PINS | reset_vid | acc_and_a9);

    let a_m1_undefined = host.is_narrow() && matches!(host.a_m1, Level::Unknown | Level::Floating);
    let unknown = host.a.undefined() & address_mask != 0 || a_m1_undefined;
    inputs.address = u32::from(unknown) << 23
        | (host.a.ones() & address_mask) << 1
        | u32::from(host.a_m1 == Level::High);
    inputs.dq = host.dq.ones() | inputs.dq & host.dq.floating();
}
