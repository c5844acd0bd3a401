//! Runs of bytes as the words of a bus.

use crate::pins::{Address, Offset, Width};

/// The part of a run of bytes that falls into one bus word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub address: Address,
    pub data: u32,
    /// The lanes that the bytes cover.
    pub mask: u32,
}

impl Word {
    /// The whole word, with `old` in the other lanes.
    pub fn over(self, old: u32) -> u32 {
        self.data | old & !self.mask
    }
}

/// Cuts `bytes`, which begin at `start`, into words with the low byte first.
pub(crate) fn words(start: Offset, bytes: &[u8], width: Width) -> impl Iterator<Item = Word> {
    let size = width.bytes() as usize;
    let skipped = start.0 as usize % size;
    let (head, rest) = bytes.split_at((size - skipped).min(bytes.len()));
    let chunks = [(skipped, head)].into_iter().chain(rest.chunks(size).map(|chunk| (0, chunk)));
    let addresses = (start.address(width).0..).map(Address);
    addresses.zip(chunks.filter(|(_, chunk)| !chunk.is_empty())).map(|(address, (lane, chunk))| {
        let data = chunk.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        let mask = u32::MAX >> (32 - 8 * chunk.len());
        Word { address, data: data << (8 * lane), mask: mask << (8 * lane) }
    })
}
