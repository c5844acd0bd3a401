//! The RTL model, standing in for a chip of unknown speed and contents.

use crate::capture::decode::{Drivers, Layout};
use crate::error::Result;
use crate::model::{Durations, Model, Service, Straps, ZeroToOne};
use crate::part::Part;
use crate::part::commands::{CFI_ADDRESS, CFI_QUERY, PROGRAM, SECTOR_ERASE, UNLOCK_DATA};
use crate::pins::{
    Activity, Address, Answer, Bits, BusState, Command, Complaint, Controls, HostPins, Level, Mode,
    Offset, Pin, Pins, Trace, Width,
};
use crate::time::Time;

/// Each level of a made-up write lasts this long, which is ample in every grade.
const PHASE: Time = Time::us(1);

pub(super) struct Chip {
    model: Model,
    pins: Pins,
    /// The last command or complaint, until it is taken.
    event: Option<Trace>,
    /// The model's time at its last step, and by how much its time is ahead of the capture's.
    clock: Time,
    lead: Time,
    width: Width,
    part: Part,
    /// The last write was the program command, so the next has the address and the data.
    pub awaits_data: bool,
    programs_in_suspend: bool,
    /// Whether the model must see every read for its timing; and whether it is in one.
    times_reads: bool,
    sees_read: bool,
    /// The address lines that were not captured, in units of the `width`.
    unseen: u32,
}

impl Chip {
    /// It is as slow as the datasheet allows, so that the capture can say when it is done, and it
    /// is erased, so that nothing is blamed on contents that were not seen.
    pub fn new(layout: &Layout) -> Self {
        let (part, width) = (layout.part, layout.width);
        let mut pins = Pins::IDLE;
        pins.host.controls.set(Pin::ByteN, Level::from(width == part.widest()));
        Self {
            model: Model::new(part, straps(), &pins.host),
            pins,
            event: None,
            clock: Time::ZERO,
            lead: Time::ZERO,
            width,
            part,
            awaits_data: false,
            programs_in_suspend: false,
            times_reads: layout.drivers == Drivers::Apart,
            sees_read: false,
            unseen: layout.unseen_address(),
        }
    }

    /// Whether its erases take time to program first, and it refuses what is not promised.
    pub fn configure(&mut self, preprograms: bool, adverse: bool) {
        self.model.configure(Straps { preprograms, adverse, ..straps() });
    }

    pub fn verify_model(&self) -> Result<()> {
        self.model.verify()
    }

    /// The model's next step is at the capture's `time`, a moment after its last.
    pub fn join(&mut self, time: Time) {
        self.lead = self.clock + PHASE - time;
        self.event = None;
    }

    #[inline]
    pub fn deadline(&self) -> Time {
        self.model.deadline() - self.lead
    }

    #[inline]
    pub fn pins(&self) -> &Pins {
        &self.pins
    }

    #[inline]
    pub fn step(&mut self, time: Time) {
        self.clock = time + self.lead;
        self.model.step(self.clock, &mut self.pins);
        if self.pins.trace.has_event() {
            self.event = Some(self.pins.trace);
            let Trace { command, data, .. } = self.pins.trace;
            self.awaits_data = command == Command::Cycle && data & 0xFF == PROGRAM;
        }
    }

    /// Steps the model if `host` has changed anything that it looks at. A write under way will
    /// end with this `opcode`.
    #[inline(always)]
    pub fn drive(&mut self, time: Time, mut host: HostPins, opcode: Option<u32>) {
        if self.unseen != 0 {
            if self.awaits_data && host.bus().write_pulse {
                self.programs_in_suspend = self.pins.trace.activity == Activity::Suspended;
            }
            let address =
                self.completed(host.address(), host.controls, opcode.filter(|_| !self.awaits_data));
            place(&mut host, address);
        }
        if self.is_plain_read(&host) {
            self.pins.host = host;
            self.pins.trace.answer =
                if host.bus().read_pulse { Answer::Array } else { Answer::None };
            return;
        }
        let only_data = HostPins { dq: self.pins.host.dq, ..host } == self.pins.host;
        if only_data && (!host.bus().write_pulse || host == self.pins.host) {
            return;
        }
        (self.pins.host, self.sees_read) = (host, host.bus().read_pulse);
        self.model.drive(&host);
        self.step(time);
    }

    /// Reading the array of an idle part changes nothing in it, and the data is the capture's. Most
    /// of a long capture is such reads, so the model is spared them.
    #[inline]
    fn is_plain_read(&self, host: &HostPins) -> bool {
        let Pins { host: old, trace, .. } = &self.pins;
        let strobes = Pin::CeN.mask() | Pin::OeN.mask();
        (trace.activity, trace.mode) == (Activity::Idle, Mode::Array)
            && !(self.times_reads
                || self.sees_read
                || host.bus().write_pulse
                || old.bus().write_pulse)
            && (host.controls.low() ^ old.controls.low()) & !strobes == 0
            && host.controls.high_voltage() | old.controls.high_voltage() == 0
    }

    /// Gives the lines that were not captured the levels that a command with this `opcode` needs.
    fn completed(&self, address: Bits, controls: Controls, opcode: Option<u32>) -> Bits {
        let width = self.part.width(controls.is_low(Pin::ByteN));
        let unseen = Address(self.unseen).offset(self.width).address(width).0;
        let [first, second] = self.part.unlock_addresses(width).map(|unlock| unlock.0);
        let seen = (first | second) & !unseen;
        let fill = match opcode {
            Some(CFI_QUERY) => Address(CFI_ADDRESS).offset(self.part.widest()).address(width).0,
            Some(opcode) if opcode == UNLOCK_DATA[0] => first,
            Some(opcode) if opcode == UNLOCK_DATA[1] => second,
            // The two differ on every line that counts, so any one that was captured tells.
            _ if address.ones() & seen == second & seen => second,
            _ => first,
        };
        // A program during a suspension is for another sector, though it may look the same.
        let is_of_program = if BusState::of(controls).write_pulse {
            self.awaits_data
        } else {
            matches!(self.pins.trace.activity, Activity::Program | Activity::ProgramFailed)
        };
        let top = unseen.checked_ilog2().filter(|_| is_of_program && self.programs_in_suspend);
        let fill = fill | top.map_or(0, |line| 1 << line);
        Bits::new(address.ones() | fill & unseen, address.unknown(), address.floating())
    }

    /// Brings `trace` up to date, with the event that has come since it was last taken.
    #[inline]
    pub fn take_trace(&mut self, trace: &mut Trace) {
        match &self.event {
            Some(event) => *trace = *event,
            None => (trace.command, trace.complaint) = (Command::None, Complaint::None),
        }
        let Trace { activity, mode, answer, .. } = self.pins.trace;
        (trace.activity, trace.mode, trace.answer, self.event) = (activity, mode, answer, None);
    }

    pub fn has_event(&self) -> bool {
        self.event.is_some()
    }

    /// Ends what is running, as a faster chip would have by `time`.
    pub fn hurry(&mut self, time: Time) {
        if !self.pins.trace.activity.is_busy() {
            return;
        }
        self.step(time);
        while self.pins.trace.activity.is_busy() && !self.pins.trace.activity.has_failed() {
            self.model.serve(Service::Hurry, Offset(0), 0, &mut self.pins);
        }
    }

    /// Gives the model the full-width word at `offset`.
    pub fn load(&mut self, offset: Offset, word: u32) {
        self.model.serve(Service::Load, offset, word, &mut self.pins);
    }

    /// Ends the erase that is suspended at `address`, between two of the capture's writes.
    pub fn finish_erase(&mut self, address: Bits, time: Time) {
        self.write(address, Bits::known(SECTOR_ERASE).driving(self.width.mask()));
        self.hurry(self.now());
        self.join(time);
    }

    /// A write that the capture does not hold, before the model joins it.
    pub fn write(&mut self, address: Bits, data: Bits) -> Trace {
        let mut host = HostPins { dq: data, ..self.pins.host };
        place(&mut host, address);
        host.controls.set(Pin::OeN, Level::High);
        for level in [Level::Low, Level::High] {
            host.controls.set(Pin::CeN, level);
            host.controls.set(Pin::WeN, level);
            self.drive(self.now() + PHASE, host, Some(data.ones() & 0xFF));
        }
        self.event.take().unwrap_or(Trace::IDLE)
    }

    /// A pulse on RESET# that the capture does not hold, and the time to recover from it.
    pub fn reset(&mut self) {
        let mut host = self.pins.host;
        for level in [Level::Low, Level::High] {
            host.controls.set(Pin::ResetN, level);
            self.drive(self.now() + PHASE, host, None);
        }
        self.step(self.now() + Time::ms(1));
        self.event = None;
    }

    pub fn now(&self) -> Time {
        self.clock - self.lead
    }

    pub fn unlock_addresses(&self) -> [Address; 2] {
        self.part.unlock_addresses(self.width)
    }

    pub fn width(&self) -> Width {
        self.width
    }
}

fn straps() -> Straps {
    Straps {
        durations: Durations::Max,
        zero_to_one: ZeroToOne::Succeed,
        preprograms: true,
        ..Straps::default()
    }
}

/// `address` is in units of the bus width.
fn place(host: &mut HostPins, address: Bits) {
    (host.a, host.a_m1) =
        if host.is_narrow() { address.split_lowest() } else { (address, Level::Low) };
}
