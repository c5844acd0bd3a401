//! What is known of each bit of the array, and what says so.
//!
//! Only the pages that a capture touches take memory, so it is bounded by the size of the part.

use std::mem::take;

use super::super::geometry::Geometry;
use crate::checker::Witness;
use crate::pins::{Bits, Offset, Width};

const PAGE_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// A read that may have been of status; or nothing, if no bit is known.
    Glimpse,
    Read,
    Erase,
    Program(Witness),
}

/// One byte. A program is kept apart from what the byte held before, until a read shows which.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cell {
    ones: u8,
    zeros: u8,
    programmed: u8,
    source: Source,
}

impl Cell {
    const UNKNOWN: Self = Self { ones: 0, zeros: 0, programmed: 0xFF, source: Source::Glimpse };
    const ERASED: Self = Self { ones: 0xFF, source: Source::Erase, ..Self::UNKNOWN };

    #[inline]
    fn seen(data: Bits, lane: usize, source: Source) -> Self {
        let byte = |lines: u32| (lines >> (8 * lane)) as u8;
        Self { ones: byte(data.ones()), zeros: byte(zeros(data)), programmed: 0xFF, source }
    }
}

/// The cells of one bus word.
pub(super) struct Word {
    ones: u32,
    zeros: u32,
    pub programmed: u32,
    sources: [Source; 4],
}

impl Word {
    /// What a read should give, with X where that is not known.
    pub fn expected(&self) -> Bits {
        let (ones, zeros) = (self.ones & self.programmed, self.zeros | !self.programmed);
        Bits::new(ones, !(ones | zeros), 0)
    }

    /// What it held before its programs.
    pub fn former(&self) -> Bits {
        Bits::new(self.ones, !(self.ones | self.zeros), 0)
    }

    /// The lines that were programmed to 1 with nothing known of them before.
    pub fn hoped_ones(&self) -> u32 {
        self.lanes(|source| matches!(source, Source::Program(_))) & self.expected().unknown()
    }

    pub fn glimpsed(&self) -> u32 {
        self.lanes(|source| source == Source::Glimpse)
    }

    /// That of the lowest of `lines`, of which there must be one.
    pub fn source(&self, lines: u32) -> Source {
        self.sources[lines.trailing_zeros() as usize / 8]
    }

    fn lanes(&self, is_chosen: impl Fn(Source) -> bool) -> u32 {
        u32::from_le_bytes(self.sources.map(|source| if is_chosen(source) { 0xFF } else { 0 }))
    }
}

/// The lines that are 0 in one of the two, and 1 in the other.
pub(super) fn conflicts(one: Bits, other: Bits) -> u32 {
    (one.ones() ^ other.ones()) & !(one.undefined() | other.undefined())
}

#[inline]
pub(super) fn zeros(data: Bits) -> u32 {
    !(data.ones() | data.undefined())
}

/// The cells of one sector.
#[derive(Default)]
struct Store {
    /// Whether the cells outside the `pages` are erased, or unknown.
    is_erased: bool,
    pages: Vec<Option<Box<[Cell; PAGE_BYTES]>>>,
}

impl Store {
    fn blank(&self) -> Cell {
        if self.is_erased { Cell::ERASED } else { Cell::UNKNOWN }
    }

    fn word(&self, place: usize, width: Width) -> Word {
        let mut cells = [Cell::UNKNOWN; 4];
        let lanes = &mut cells[..width.bytes() as usize];
        match self.pages.get(place / PAGE_BYTES).and_then(Option::as_ref) {
            Some(page) => lanes.copy_from_slice(&page[place % PAGE_BYTES..][..lanes.len()]),
            None => lanes.fill(self.blank()),
        }
        let lines = |of: fn(Cell) -> u8| u32::from_le_bytes(cells.map(of));
        Word {
            ones: lines(|cell| cell.ones),
            zeros: lines(|cell| cell.zeros),
            programmed: lines(|cell| cell.programmed),
            sources: cells.map(|cell| cell.source),
        }
    }

    #[inline]
    fn cells(&mut self, place: usize, width: Width) -> &mut [Cell] {
        let (index, blank) = (place / PAGE_BYTES, self.blank());
        if self.pages.len() <= index {
            self.pages.resize_with(index + 1, || None);
        }
        let page = self.pages[index].get_or_insert_with(|| Box::new([blank; PAGE_BYTES]));
        &mut page[place % PAGE_BYTES..][..width.bytes() as usize]
    }
}

/// An erase, with what its sector held before, in case the chip left it alone.
pub(super) struct Erasure {
    pub witness: Witness,
    pub is_of_several: bool,
    before: Store,
}

#[derive(Default)]
struct SectorCells {
    store: Store,
    erasure: Option<Erasure>,
    is_protected: Option<bool>,
    /// The chip has said so itself.
    is_verified: bool,
}

pub(crate) struct Cells<'a> {
    geometry: &'a Geometry,
    sectors: Vec<SectorCells>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(geometry: &'a Geometry) -> Self {
        let sectors = geometry.sectors.iter().map(|_| SectorCells::default()).collect();
        Self { geometry, sectors }
    }

    /// The word at `offset` with 1 for every bit that is not known to be 0, for the model to hold.
    pub fn at_best(&self, offset: Offset, width: Width) -> u32 {
        let word = self.word(offset, width);
        // A program that ended at once may have been refused.
        let doubted = word.lanes(|source| source == Source::Program(Witness::Brief)) & !word.zeros;
        (!zeros(word.expected()) | word.glimpsed() | doubted) & width.mask()
    }

    /// Whether the word at `offset` may hold `data`, for all that is known.
    pub fn may_hold(&self, offset: Offset, width: Width, data: Bits) -> bool {
        let word = self.word(offset, width);
        conflicts(word.expected(), data) & !word.glimpsed() == 0
    }

    pub(super) fn word(&self, offset: Offset, width: Width) -> Word {
        let (sector, place) = self.locate(offset);
        self.sectors[sector].store.word(place, width)
    }

    /// Takes `data` as read, if that can be no news: it repeats a read, or nothing was known.
    #[inline]
    pub(super) fn learn_plainly(&mut self, offset: Offset, width: Width, data: Bits) -> bool {
        let cells = self.cells(offset, width);
        let is_plain = |(lane, cell): (usize, &Cell)| {
            *cell == Cell::UNKNOWN || *cell == Cell::seen(data, lane, Source::Read)
        };
        let is_plain = cells.iter().enumerate().all(is_plain);
        if is_plain {
            fill(cells, data);
        }
        is_plain
    }

    pub(super) fn learn(&mut self, offset: Offset, width: Width, data: Bits) {
        fill(self.cells(offset, width), data);
    }

    /// Keeps a read that may have been of status, where nothing better is known.
    pub(super) fn glimpse(&mut self, offset: Offset, width: Width, data: Bits) {
        let cells = self.cells(offset, width).iter_mut().enumerate();
        for (lane, cell) in cells.filter(|(_, cell)| cell.source == Source::Glimpse) {
            *cell = Cell::seen(data, lane, Source::Glimpse);
        }
    }

    /// A line of `data` that is X leaves its bit unknown, unless that was 0.
    pub(super) fn program(&mut self, offset: Offset, width: Width, data: Bits, witness: Witness) {
        for (lane, cell) in self.cells(offset, width).iter_mut().enumerate() {
            let given = Cell::seen(data, lane, Source::Read);
            let old = if cell.source == Source::Glimpse { Cell::UNKNOWN } else { *cell };
            *cell = Cell {
                ones: old.ones & (given.ones | given.zeros),
                zeros: old.zeros,
                programmed: old.programmed & !given.zeros,
                source: Source::Program(witness),
            };
        }
    }

    pub(super) fn erase(&mut self, sector: usize, witness: Witness, is_of_several: bool) {
        let sector = &mut self.sectors[sector];
        let before = take(&mut sector.store);
        // What an earlier erase only promised is no evidence of what the sector held.
        let before = if sector.erasure.is_some() && sector.is_protected != Some(false) {
            Store::default()
        } else {
            before
        };
        sector.store.is_erased = true;
        // A sector that was programmed earlier may have been protected since.
        sector.is_protected.take_if(|is_protected| !*is_protected && !sector.is_verified);
        sector.erasure = Some(Erasure { witness, is_of_several, before });
    }

    /// For a chip whose sectors are not known.
    pub(super) fn erase_word(&mut self, offset: Offset, width: Width) {
        self.cells(offset, width).fill(Cell::ERASED);
    }

    /// The last erase of the sector at `offset`, and what the word held before it.
    pub(super) fn erasure(&self, offset: Offset, width: Width) -> Option<(&Erasure, Bits)> {
        let (sector, place) = self.locate(offset);
        let erasure = self.sectors[sector].erasure.as_ref()?;
        let word = erasure.before.word(place, width);
        let held = word.expected();
        Some((erasure, Bits::new(held.ones(), held.unknown() | word.glimpsed(), 0)))
    }

    /// The last erase of the sector at `offset` did nothing.
    pub(super) fn undo_erase(&mut self, offset: Offset) {
        let sector = &mut self.sectors[self.geometry.sector_at(offset)];
        sector.store = sector.erasure.take().map(|erasure| erasure.before).unwrap_or_default();
    }

    pub(super) fn is_protected(&self, offset: Offset) -> Option<bool> {
        self.sectors[self.geometry.sector_at(offset)].is_protected
    }

    pub(super) fn set_protected(&mut self, offset: Offset, is_protected: bool) {
        self.sectors[self.geometry.sector_at(offset)].is_protected = Some(is_protected);
    }

    pub(super) fn verify_protection(&mut self, offset: Offset, is_protected: bool) {
        let sector = &mut self.sectors[self.geometry.sector_at(offset)];
        (sector.is_protected, sector.is_verified) = (Some(is_protected), true);
    }

    pub(super) fn forget_protection(&mut self) {
        for sector in &mut self.sectors {
            (sector.is_protected, sector.is_verified) = (None, false);
        }
    }

    pub(super) fn forget_word(&mut self, offset: Offset, width: Width) {
        self.cells(offset, width).fill(Cell::UNKNOWN);
    }

    pub(super) fn forget_sector(&mut self, sector: usize) {
        self.sectors[sector] = SectorCells::default();
    }

    pub(super) fn forget_all(&mut self) {
        self.sectors.fill_with(SectorCells::default);
    }

    #[inline]
    fn cells(&mut self, offset: Offset, width: Width) -> &mut [Cell] {
        let (sector, place) = self.locate(offset);
        self.sectors[sector].store.cells(place, width)
    }

    #[inline]
    fn locate(&self, offset: Offset) -> (usize, usize) {
        let sector = self.geometry.sector_at(offset);
        (sector, (offset.0 - self.geometry.sectors[sector].start.0) as usize)
    }
}

#[inline]
fn fill(cells: &mut [Cell], data: Bits) {
    for (lane, cell) in cells.iter_mut().enumerate() {
        *cell = Cell::seen(data, lane, Source::Read);
    }
}
