//! Who times the bus cycles.

use super::plan::Plan;
use super::rig::Rig;
use super::times::Times;
use crate::error::Result;
use crate::part::{PAGE_BYTES, Parameter, Part};
use crate::pins::{Activity, Address, Bits, Mode};
use crate::time::Time;

/// Turns reads and writes into edges on the rig's pins. Addresses and data have been checked.
pub(crate) trait Host: Send {
    fn read(&mut self, rig: &mut Rig, address: Address) -> Result<Bits>;

    fn write(&mut self, rig: &mut Rig, address: Address, data: u32) -> Result<()>;

    /// Makes no cycle until `end`.
    fn idle(&mut self, rig: &mut Rig, end: Time) -> Result<()> {
        rig.advance_to(end)
    }

    /// Completes the last cycle, whose end a following one might have overlapped.
    fn settle(&mut self, rig: &mut Rig) -> Result<()>;

    /// Times later cycles by `time` instead of the datasheet's figure.
    fn retime(&mut self, parameter: Parameter, time: Time) -> Result<()>;
}

/// A host that is exactly as fast as the datasheet allows.
pub(crate) struct IdealHost {
    times: Times,
    read: Plan,
    /// A read that may be answered with status.
    poll: Plan,
    page_read: Option<Plan>,
    write: Plan,
    /// How long after the end of a read a write cycle may begin.
    turnaround: Time,
    /// How long from the start of a write cycle until any edge is legal.
    write_clear: Time,
    /// The same from the end of a read.
    read_clear: Time,
    id_access: Option<Time>,
    /// When a read may begin, if the last write entered or left ID mode.
    readable_at: Option<Time>,
    /// When the last cycle is over for any edge that is not one of this host's own.
    clear_at: Time,
    /// The end of the last read and its address, until another cycle follows.
    last_read: Option<(Time, Address)>,
}

impl IdealHost {
    pub fn new(part: Part) -> Self {
        Self::timed_by(Times::new(part))
    }

    fn timed_by(times: Times) -> Self {
        let (write, read) = (times.write(), times.read(false));
        Self {
            id_access: times.id_access(&read),
            readable_at: None,
            read,
            poll: times.read(true),
            page_read: times.page_read(),
            turnaround: times.turnaround(&write),
            write_clear: times.clearance(&write),
            read_clear: times.get(Parameter::Df),
            clear_at: Time::ZERO,
            write,
            times,
            last_read: None,
        }
    }
}

impl Host for IdealHost {
    fn read(&mut self, rig: &mut Rig, address: Address) -> Result<Bits> {
        if let Some(time) = self.readable_at.take() {
            rig.advance_to(time)?;
        }
        let page = |address: Address| address.offset(rig.width()).0 / PAGE_BYTES;
        let continues = |(end, last): (Time, Address)| {
            end == rig.now() && last != address && page(last) == page(address)
        };
        let plan = match &self.page_read {
            Some(plan) if self.last_read.is_some_and(continues) => plan,
            _ if rig.settled().trace.activity == Activity::Idle => &self.read,
            _ => &self.poll,
        };
        let start = rig.now();
        let data = plan.play(rig, address, 0)?;
        self.last_read = Some((start + plan.released, address));
        self.clear_at = start + plan.released + self.read_clear;
        Ok(data)
    }

    fn write(&mut self, rig: &mut Rig, address: Address, data: u32) -> Result<()> {
        if let Some((end, _)) = self.last_read.take() {
            rig.advance_to(end + self.turnaround)?;
        }
        let identifies = |rig: &Rig| rig.settled().trace.mode == Mode::Autoselect;
        let (start, identified) = (rig.now(), identifies(rig));
        self.clear_at = start + self.write_clear;
        self.write.play(rig, address, data)?;
        if let Some(wait) = self.id_access.filter(|_| identifies(rig) != identified) {
            self.readable_at = Some(start + self.write.released + wait);
        }
        Ok(())
    }

    fn settle(&mut self, rig: &mut Rig) -> Result<()> {
        rig.advance_to(self.clear_at)
    }

    fn retime(&mut self, parameter: Parameter, time: Time) -> Result<()> {
        let times = self.times.with(parameter, time)?;
        let Self { last_read, readable_at, clear_at, .. } = *self;
        *self = Self { last_read, readable_at, clear_at, ..Self::timed_by(times) };
        Ok(())
    }
}
