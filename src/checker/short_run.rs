//! Whether short reads were made in passing, on the way to a read that the host meant.

use crate::pins::Bits;
use crate::time::Time;

/// A full read is at least this many times as long as the short ones in passing beside it.
const RATIO: i64 = 3;

/// Short reads in a row within one read pulse, and the full reads beside them.
#[derive(Clone, Copy, Default)]
pub(super) struct ShortRun {
    length: Time,
    /// The length of the shorter of the full reads.
    neighbour: Option<Time>,
    address: Option<Bits>,
    /// The address lines that have changed since the full read before.
    moved: u32,
    /// One of the reads is no step on the way, so the host went there for its data.
    is_meant: bool,
}

impl ShortRun {
    /// What may follow a full read.
    #[inline]
    pub fn after(length: Time, address: Bits) -> Self {
        Self { neighbour: Some(length), address: Some(address), ..Self::default() }
    }

    /// A host changes the address within a page only to read there.
    pub fn add(&mut self, length: Time, address: Bits, within_page: bool) {
        self.move_to(address);
        self.length += length;
        self.is_meant |= within_page;
    }

    /// A full read follows.
    pub fn end_at(&mut self, length: Time, address: Bits) {
        self.move_to(address);
        self.neighbour = Some(self.neighbour.map_or(length, |before| before.min(length)));
    }

    /// A host that sets one port at a time changes each line at most once on its way.
    pub fn move_to(&mut self, address: Bits) {
        if let Some(last) = self.address.replace(address) {
            let lines = last.differences(address);
            self.is_meant |= lines == 0 || lines & self.moved != 0;
            self.moved |= lines;
        }
    }

    /// Whether the reads are errors, whatever follows.
    pub fn is_hopeless(&self, resolution: Time) -> bool {
        let outweighs = |full: Time| (self.length - resolution) * RATIO > full + resolution;
        self.is_meant || self.neighbour.is_some_and(outweighs)
    }

    pub fn is_in_passing(&self, resolution: Time) -> bool {
        self.neighbour.is_some() && !self.is_hopeless(resolution)
    }
}
