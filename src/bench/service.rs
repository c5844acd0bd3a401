//! What a programmer, the factory or wear would have done to the part. None of it takes time or
//! bus cycles; it goes through the RTL's service port.

use super::Bench;
use crate::error::{Error, Result};
use crate::image;
use crate::model::{STUCK_WORDS, Service};
use crate::part::Feature;
use crate::pins::{Address, Offset};

impl Bench {
    /// Puts `bytes` into the array from `address` on, whatever is there and however protected.
    pub fn load(&mut self, address: impl Into<Address>, bytes: &[u8]) -> Result<()> {
        let start = self.check_span(address.into(), bytes.len())?;
        self.load_at(start, bytes);
        Ok(())
    }

    pub(crate) fn load_at(&mut self, start: Offset, bytes: &[u8]) {
        let width = self.part().widest();
        for word in image::words(start, bytes, width) {
            let offset = word.address.offset(width);
            let whole = word.mask == width.mask();
            let old = if whole { 0 } else { self.rig.serve(Service::Peek, offset, 0) };
            self.rig.serve(Service::Load, offset, word.over(old));
        }
        self.rig.refresh();
    }

    /// The whole array, with the low byte of each word first.
    pub fn contents(&mut self) -> Vec<u8> {
        let (size, step) = (self.part().bytes(), self.part().widest().bytes() as usize);
        let mut bytes = Vec::with_capacity(size as usize);
        for offset in (0..size).step_by(step) {
            let word = self.rig.serve(Service::Peek, Offset(offset), 0);
            bytes.extend_from_slice(&word.to_le_bytes()[..step]);
        }
        bytes
    }

    /// Protects the sector that holds `address`, or its group.
    pub fn protect(&mut self, address: impl Into<Address>) -> Result<()> {
        if !self.part().has(Feature::Protection) {
            return Err(self.part().lacks(Feature::Protection.title()));
        }
        self.serve_at(Service::Protect, address.into())
    }

    /// From now on, the full-width word that holds `address` will not program: the attempt ends
    /// in DQ5, and changes nothing. Up to four words can be stuck.
    pub fn stick_word(&mut self, address: impl Into<Address>) -> Result<()> {
        if self.stuck_words == STUCK_WORDS {
            return Err(Error::TooManyStuckWords { most: STUCK_WORDS });
        }
        self.serve_at(Service::StickWord, address.into())?;
        self.stuck_words += 1;
        Ok(())
    }

    /// From now on, the sector that holds `address` will not erase: the attempt ends in DQ5, and
    /// leaves it half erased.
    pub fn stick_sector(&mut self, address: impl Into<Address>) -> Result<()> {
        self.serve_at(Service::StickSector, address.into())
    }

    fn serve_at(&mut self, request: Service, address: Address) -> Result<()> {
        self.check_address(address)?;
        self.rig.serve(request, address.offset(self.width()), 0);
        self.rig.refresh();
        Ok(())
    }

    /// Where `length` bytes from `address` start, if they fit in the part.
    pub(super) fn check_span(&self, address: Address, length: usize) -> Result<Offset> {
        let words = length.div_ceil(self.width().bytes() as usize);
        let beyond_first = u32::try_from(words.saturating_sub(1)).unwrap_or(u32::MAX);
        self.check_address(Address(address.0.saturating_add(beyond_first)))?;
        Ok(address.offset(self.width()))
    }
}
