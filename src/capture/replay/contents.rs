//! What reads have shown of the array, kept until a write makes it matter to the model.

use std::ops::Range;

use crate::pins::{Offset, Width};

pub(super) struct Contents {
    bytes: Vec<u8>,
    /// A bit for each byte that the model has not been told of.
    news: Vec<u8>,
}

impl Contents {
    pub fn new(size: u32) -> Self {
        Self { bytes: vec![0; size as usize], news: vec![0; size as usize / 8] }
    }

    #[inline]
    pub fn learn(&mut self, offset: Offset, width: Width, data: u32) {
        for (place, byte) in places(offset, width).zip(data.to_le_bytes()) {
            self.bytes[place] = byte;
            self.news[place / 8] |= 1 << (place % 8);
        }
    }

    /// The news of the word at `offset`, if there is any: its data, and a mask of the lanes read.
    #[inline]
    pub fn take(&mut self, offset: Offset, width: Width) -> Option<(u32, u32)> {
        let (mut data, mut lanes) = (0, 0);
        for (lane, place) in places(offset, width).enumerate() {
            let (news, bit) = (&mut self.news[place / 8], 1 << (place % 8));
            if *news & bit != 0 {
                *news &= !bit;
                data |= u32::from(self.bytes[place]) << (8 * lane);
                lanes |= 0xFF << (8 * lane);
            }
        }
        (lanes != 0).then_some((data, lanes))
    }

    /// `start` and `size` are those of whole sectors.
    pub fn forget(&mut self, start: Offset, size: u32) {
        self.news[start.0 as usize / 8..][..size as usize / 8].fill(0);
    }
}

#[inline]
fn places(offset: Offset, width: Width) -> Range<usize> {
    offset.0 as usize..(offset.0 + width.bytes()) as usize
}
