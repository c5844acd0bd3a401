//! The edges that have left the host and not yet reached the flash. Those of one cycle can arrive
//! in the next.

use std::collections::VecDeque;

use super::placed::Placed;
use crate::bench::Rig;
use crate::board::timing::Mark;
use crate::checker::Measure;
use crate::error::Result;
use crate::part::{Parameter, Side};
use crate::pins::{Address, Bits, Level, Pin};
use crate::time::Time;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Address(u32),
    Strobe(Pin, Level),
    /// What the host drives on DQ.
    Data(Option<u32>),
    /// Whether something else drives DQ.
    Other(bool),
    Measure(Measure),
}

impl Change {
    /// `None` for a mark that moves no pin.
    fn of(mark: Mark, address: Address, data: u32) -> Option<Self> {
        Some(match mark {
            Mark::Address => Self::Address(address.0),
            Mark::CeFall | Mark::Select => Self::Strobe(Pin::CeN, Level::Low),
            Mark::CeRise | Mark::Deselect => Self::Strobe(Pin::CeN, Level::High),
            Mark::OeFall => Self::Strobe(Pin::OeN, Level::Low),
            Mark::OeRise => Self::Strobe(Pin::OeN, Level::High),
            Mark::WeFall => Self::Strobe(Pin::WeN, Level::Low),
            Mark::WeRise => Self::Strobe(Pin::WeN, Level::High),
            Mark::DataOn => Self::Data(Some(data)),
            Mark::DataOff => Self::Data(None),
            Mark::OtherOn => Self::Other(true),
            Mark::OtherOff => Self::Other(false),
            Mark::Sample | Mark::Latched | Mark::Deadline | Mark::Floated => return None,
        })
    }

    fn shares_line_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Strobe(pin, _), Self::Strobe(other, _)) => pin == other,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }

    /// Whether it takes a read's data away.
    fn ends_read(self) -> bool {
        matches!(self, Self::Address(_) | Self::Strobe(Pin::CeN | Pin::OeN, Level::High))
    }
}

#[derive(Clone, Copy)]
struct Event {
    time: Time,
    change: Change,
    /// The script line that made it. By the time it arrives, the next may be running.
    line: Option<usize>,
}

/// The host has latched data, and needs it to stay.
#[derive(Clone, Copy)]
pub(super) struct Holding {
    pub latched: Time,
    pub hold: Time,
}

#[derive(Default)]
pub(super) struct Wires {
    /// In order of time.
    queue: VecDeque<Event>,
    /// While the read that gave the data goes on.
    pub holding: Option<Holding>,
    host_drives: bool,
}

fn measure(parameter: Parameter, from: Time, to: Time, limit: Time) -> Measure {
    Measure { parameter, side: Side::Host, from, to, limit }
}

impl Wires {
    /// Queues the cycle's edges. Returns it without those that change nothing at the flash.
    pub fn send(&mut self, rig: &Rig, mut placed: Placed, address: Address, data: u32) -> Placed {
        for mark in Mark::ALL {
            let (Some(time), Some(change)) = (placed.at(mark), Change::of(mark, address, data))
            else {
                continue;
            };
            if mark == Mark::Address && self.leaves_as_it_is(rig, change) {
                placed.omit(mark);
                continue;
            }
            // An edge that catches up with an earlier one on its line leaves no pulse between them.
            self.queue.retain(|old| old.time < time || !old.change.shares_line_with(change));
            if matches!(mark, Mark::CeFall | Mark::Select | Mark::OeFall)
                && self.leaves_as_it_is(rig, change)
            {
                placed.omit(mark);
            }
            self.enqueue(rig, time, change);
        }
        placed
    }

    /// Whether the line has that value already, once all that is on its way has come.
    fn leaves_as_it_is(&self, rig: &Rig, change: Change) -> bool {
        let last = self.queue.iter().rfind(|old| old.change.shares_line_with(change));
        match (last, change) {
            (Some(last), _) => last.change == change,
            (_, Change::Address(value)) => rig.host.address().value() == Some(value),
            (_, Change::Strobe(pin, level)) => rig.host.controls.level(pin) == level,
            _ => false,
        }
    }

    /// Has the host's `parameter` recorded once both of its edges have come.
    pub fn note(&mut self, rig: &Rig, parameter: Parameter, from: Time, to: Time) {
        let limit = rig.monitor.limit(parameter);
        self.enqueue(rig, from.max(to), Change::Measure(measure(parameter, from, to, limit)));
    }

    fn enqueue(&mut self, rig: &Rig, time: Time, change: Change) {
        let place = self.queue.partition_point(|event| event.time <= time);
        self.queue.insert(place, Event { time, change, line: rig.monitor.line() });
    }

    /// Lets time pass. Edges due at `end` stay queued, since the next cycle may yet undo them.
    pub fn run_until(&mut self, rig: &mut Rig, end: Time) -> Result<()> {
        self.deliver_while(rig, |time| time < end)?;
        rig.advance_to(end)
    }

    /// Lets edges reach the flash for as long as their time `is_due`.
    pub fn deliver_while(&mut self, rig: &mut Rig, is_due: impl Fn(Time) -> bool) -> Result<()> {
        let due = self.queue.partition_point(|event| is_due(event.time));
        if due == 0 {
            return Ok(());
        }
        let running = rig.monitor.line();
        for Event { time, change, line } in self.queue.drain(..due) {
            rig.advance_to(time)?;
            rig.monitor.at_line(line);
            // The checker cannot know the host's hold time, so its tOH is measured here.
            if let Some(Holding { latched, hold }) = self.holding.take_if(|_| change.ends_read()) {
                let gone = time + rig.monitor.limit(Parameter::Oh);
                rig.monitor.measured(measure(Parameter::Oh, latched, gone, hold));
            }
            match change {
                Change::Measure(measure) => rig.monitor.measured(measure),
                Change::Address(value) => rig.set_address(value.into()),
                Change::Strobe(pin, level) => rig.host.controls.set(pin, level),
                Change::Data(data) => {
                    self.host_drives = data.is_some();
                    rig.set_data(data.map_or(Bits::FLOATING, Bits::from));
                }
                // The other driver passes the host's data on, and has none of its own.
                Change::Other(_) if self.host_drives => {}
                Change::Other(true) => rig.set_data(Bits::UNKNOWN),
                Change::Other(false) => rig.set_data(Bits::FLOATING),
            }
        }
        rig.probe();
        rig.monitor.at_line(running);
        Ok(())
    }
}
