//! Sector maps.

use std::fmt;

use super::Part;
use crate::pins::{Address, Offset, Width};

/// The unit of erasing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sector {
    number: u32,
    pub(crate) start: Offset,
    bytes: u32,
    /// As the datasheet numbers it.
    pub(crate) bank: u32,
    /// Sectors with one number share a protection bit.
    pub(crate) group: u32,
}

impl Sector {
    /// The sector's first address on a bus of this width.
    pub fn address(self, width: Width) -> Address {
        self.start.address(width)
    }

    /// The size in bytes.
    pub fn bytes(self) -> u32 {
        self.bytes
    }

    pub(crate) fn last_address(self, width: Width) -> Address {
        Offset(self.start.0 + self.bytes - 1).address(width)
    }
}

/// The datasheets' name, such as `SA4`.
impl fmt::Display for Sector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("SA{}", self.number))
    }
}

impl Part {
    /// The sectors, from address 0 up.
    pub fn sectors(self) -> impl Iterator<Item = Sector> {
        let sizes = self.variant.sectors.iter().flat_map(|&(count, kib)| repeat(kib * 1024, count));
        let banks = self.variant.banks.iter().flat_map(|&(bank, count)| repeat(bank, count));
        let groups = self.variant.groups.iter().flat_map(|&(count, size)| repeat(size, count));
        let groups = (0..).zip(groups).flat_map(|(group, size)| repeat(group, size));
        (0..).zip(sizes.zip(banks).zip(groups)).scan(0, |next, (number, ((bytes, bank), group))| {
            let start = Offset(*next);
            *next += bytes;
            Some(Sector { number, start, bytes, bank, group })
        })
    }

    /// The sector that holds `offset`. The part has no address lines beyond its size.
    pub(crate) fn sector_at(self, offset: Offset) -> Sector {
        let offset = offset.0 % self.bytes();
        self.sectors()
            .find(|sector| offset < sector.start.0 + sector.bytes)
            .expect("the sectors cover the array")
    }
}

fn repeat(value: u32, count: u32) -> impl Iterator<Item = u32> {
    std::iter::repeat_n(value, count as usize)
}
