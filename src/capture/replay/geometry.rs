//! A part's sectors and banks, by number, for lookups that every read makes.

use crate::part::{Part, Sector};
use crate::pins::Offset;

/// Every sector is a whole number of these bytes.
const GRAIN: u32 = 1024;

pub(super) struct Geometry {
    pub sectors: Vec<Sector>,
    /// For each grain, its sector and its bank, counted from address 0 up.
    places: Vec<(u16, u8)>,
}

impl Geometry {
    pub fn new(part: Part) -> Self {
        let sectors: Vec<Sector> = part.sectors().collect();
        let banks = (0..).zip(sectors.chunk_by(|one, next| one.bank == next.bank));
        let in_banks = banks.flat_map(|(bank, run)| run.iter().map(move |sector| (sector, bank)));
        let grains = |(index, (sector, bank)): (u16, (&Sector, u8))| {
            std::iter::repeat_n((index, bank), (sector.bytes() / GRAIN) as usize)
        };
        let places = (0..).zip(in_banks).flat_map(grains).collect();
        Self { sectors, places }
    }

    #[inline]
    pub fn sector_at(&self, offset: Offset) -> usize {
        self.place(offset).0.into()
    }

    #[inline]
    pub fn bank_at(&self, offset: Offset) -> u8 {
        self.place(offset).1
    }

    /// A 1 for each bank.
    pub fn all_banks(&self) -> u32 {
        self.places.last().map_or(0, |&(_, bank)| (2 << bank) - 1)
    }

    /// The bits of an offset that tell which bank it is in.
    pub fn bank_lines(&self) -> u32 {
        let pairs = self.sectors.windows(2).filter(|pair| pair[0].bank != pair[1].bank);
        let borders = pairs.fold(0, |borders, pair| borders | pair[1].start.0);
        borders | borders.wrapping_neg()
    }

    /// The part has no address lines beyond its size, which is a power of two.
    #[inline]
    fn place(&self, offset: Offset) -> (u16, u8) {
        self.places[(offset.0 / GRAIN) as usize & (self.places.len() - 1)]
    }
}
