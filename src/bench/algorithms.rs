//! The datasheets' flowcharts, as a driver would run them over the pins.
//!
//! Between two polls the host sleeps until RY/BY# rises or the typical time has passed, so that an
//! erase takes a few reads and not a hundred million.

use super::Bench;
use crate::checker::{Fault, Timeout};
use crate::error::Result;
use crate::image::{self, Word};
use crate::part::commands::{
    AUTOSELECT, CHIP_ERASE, DQ2, DQ5, DQ6, DQ7, ERASE_SETUP, PROGRAM, RESET, SECTOR_ERASE,
    UNLOCK_DATA,
};
use crate::part::{Duration, Feature, Parameter, Part};
use crate::pins::{Address, Bits, Offset, Pin};
use crate::time::Time;

/// What autoselect returned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// The manufacturer's code.
    pub manufacturer: Bits,
    /// The device ID: one word, or three on the Am29PDL128G.
    pub device: Vec<Bits>,
}

/// The figures that every cycle or program needs, looked up once.
pub(super) struct Figures {
    pub bytes: u64,
    pub busy: Time,
}

impl Figures {
    pub fn of(part: Part) -> Self {
        Self { bytes: part.bytes().into(), busy: part.limit(Parameter::Busy).unwrap_or_default() }
    }
}

impl Bench {
    /// Reads the IDs by autoselect, holds them against the datasheet, and returns to reading.
    pub fn identify(&mut self) -> Result<Identity> {
        let (part, width) = (self.part(), self.width());
        let id_access = part.limit(Parameter::Ida).unwrap_or_default();
        self.command(AUTOSELECT)?;
        self.pause(id_access)?;
        let mut read_code = |(word, expected): (u32, u32), lines: u32| -> Result<Bits> {
            let address = Address(word).offset(part.widest()).address(width);
            let found = self.read(address)?;
            self.compare(Some(address), found, (expected & width.mask()).into(), lines);
            Ok(found.masked(lines))
        };
        // The lines above DQ7 are undefined in the manufacturer's code.
        let manufacturer = read_code((0, part.datasheet.manufacturer_id), 0xFF)?;
        let device = part
            .variant
            .device_id
            .iter()
            .map(|&word| read_code(word, u32::MAX))
            .collect::<Result<_>>()?;
        self.write(0, RESET)?;
        self.pause(id_access)?;
        Ok(Identity { manufacturer, device })
    }

    /// Programs one location with Data# polling, and verifies it. With VHH on ACC it uses the
    /// two-cycle command.
    pub fn program(&mut self, address: impl Into<Address>, data: u32) -> Result<()> {
        let (address, width) = (address.into(), self.width());
        self.check_address(address)?;
        width.check(data)?;
        let accelerated = self.rig.host.controls.at_high_voltage(Pin::Acc);
        if accelerated {
            self.write(address, PROGRAM)?;
        } else {
            self.command(PROGRAM)?;
        }
        self.write(address, data)?;
        if self.poll(address, data, self.part().program_time(width, accelerated))? {
            self.verify_lines(address, data, u32::MAX)?;
        }
        Ok(())
    }

    /// Programs `bytes` from `address` on, the low byte of each word first.
    pub fn program_bytes(&mut self, address: impl Into<Address>, bytes: &[u8]) -> Result<()> {
        let start = self.check_span(address.into(), bytes.len())?;
        self.program_at(start, bytes)
    }

    pub(crate) fn program_at(&mut self, start: Offset, bytes: &[u8]) -> Result<()> {
        let width = self.width();
        image::words(start, bytes, width).try_for_each(|word: Word| {
            // The rest of a part-filled word keeps its value, since ones could be 1 over 0.
            let old = if word.mask == width.mask() { 0 } else { self.read(word.address)?.ones() };
            self.program(word.address, word.over(old))
        })
    }

    /// Reads from `address` on. Each word that differs from `bytes` is a `mismatch`.
    pub fn verify_bytes(&mut self, address: impl Into<Address>, bytes: &[u8]) -> Result<()> {
        let start = self.check_span(address.into(), bytes.len())?;
        self.verify_at(start, bytes)
    }

    pub(crate) fn verify_at(&mut self, start: Offset, bytes: &[u8]) -> Result<()> {
        image::words(start, bytes, self.width())
            .try_for_each(|word| self.verify_lines(word.address, word.data, word.mask))
    }

    /// Erases the sectors that hold `addresses`, in one operation if the part can.
    pub fn erase_sectors<A: Into<Address>>(
        &mut self,
        addresses: impl IntoIterator<Item = A>,
    ) -> Result<()> {
        let addresses: Vec<Address> = addresses.into_iter().map(Into::into).collect();
        addresses.iter().try_for_each(|&address| self.check_address(address))?;
        let at_once = if self.part().has(Feature::MultiSectorErase) { usize::MAX } else { 1 };
        addresses.chunks(at_once).try_for_each(|addresses| self.erase_together(addresses))
    }

    fn erase_together(&mut self, addresses: &[Address]) -> Result<()> {
        self.command(ERASE_SETUP)?;
        self.unlock()?;
        addresses.iter().try_for_each(|&address| self.write(address, SECTOR_ERASE))?;
        let each = self.part().datasheet.performance.sector_erase;
        let most = addresses.len().min(self.part().sectors().count()) as i64;
        self.await_erase(addresses, Duration { typical: each.typical, max: each.max * most })
    }

    /// Erases every sector that is not protected.
    pub fn erase_chip(&mut self) -> Result<()> {
        self.command(ERASE_SETUP)?;
        self.command(CHIP_ERASE)?;
        let (part, width) = (self.part(), self.width());
        let addresses: Vec<Address> = part.sectors().map(|sector| sector.address(width)).collect();
        self.await_erase(&addresses, part.datasheet.performance.chip_erase)
    }

    /// Data# polling is valid only in a sector that is being erased, and DQ2 tells which those are.
    fn await_erase(&mut self, sectors: &[Address], duration: Duration) -> Result<()> {
        let erased = self.width().mask();
        let erasing = if self.part().has(Feature::Dq2) { DQ6 | DQ2 } else { DQ6 };
        let duration = Duration { max: duration.max + self.preprogramming(sectors), ..duration };
        let mut refused = false;
        for &address in sectors {
            let toggled = self.toggled(address)?;
            refused |= toggled & DQ6 != 0;
            if toggled & erasing == erasing {
                let done = self.poll(address, erased, duration)?;
                return if done { self.verify_lines(address, erased, erased) } else { Ok(()) };
            }
        }
        // Protection has had its warning. A part that never went busy has not erased anything.
        if refused {
            return self.sleep_until_ready();
        }
        self.rig.report(Fault::Timeout(Timeout::NeverStarted(sectors[0])));
        Ok(())
    }

    /// The most that an erase needs to program its sectors to 0 first, which the datasheets' erase
    /// times leave out.
    fn preprogramming(&self, sectors: &[Address]) -> Time {
        let (part, width) = (self.part(), self.width());
        let sizes = sectors.iter().map(|address| part.sector_at(address.offset(width)).bytes());
        part.preprogramming(sizes.fold(0, u32::saturating_add).min(part.bytes()))
    }

    /// The lines that differ between two reads of `address`.
    fn toggled(&mut self, address: Address) -> Result<u32> {
        Ok(self.read(address)?.differences(self.read(address)?))
    }

    /// Data# polling. Returns false if the operation failed, which is then a finding.
    fn poll(&mut self, address: Address, data: u32, duration: Duration) -> Result<bool> {
        let start = self.now();
        let is_true = |status: Bits| status.differences(data.into()) & DQ7 == 0;
        let mut was_ready = false;
        let timeout = loop {
            let status = self.read(address)?;
            // Once the part is ready, DQ7 is data. Whether it is the right data is for the verify.
            if is_true(status) || was_ready {
                return self.pause(self.part().datasheet.performance.data_settle).map(|()| true);
            }
            if status.ones() & DQ5 != 0 && self.part().has(Feature::Dq5) {
                // DQ7 may have changed together with DQ5, or this may not be status at all.
                if self.toggled(address)? & DQ6 == 0 {
                    return Ok(true);
                }
                break Timeout::Dq5(address);
            }
            if self.now() - start > duration.max * 2 {
                break Timeout::Polling(address, self.now() - start);
            }
            self.host.idle(&mut self.rig, start + self.figures.busy)?;
            self.settle()?;
            was_ready = self.rig.advance_until_ready(Some(self.now() + duration.typical))?;
        };
        self.rig.report(Fault::Timeout(timeout));
        self.write(address, RESET)?;
        Ok(false)
    }

    pub(crate) fn unlock(&mut self) -> Result<Address> {
        let [first, second] = self.part().unlock_addresses(self.width());
        self.write(first, UNLOCK_DATA[0])?;
        self.write(second, UNLOCK_DATA[1])?;
        Ok(first)
    }

    /// The two unlock cycles, and `opcode` after them.
    pub(crate) fn command(&mut self, opcode: u32) -> Result<()> {
        let address = self.unlock()?;
        self.write(address, opcode)
    }
}
