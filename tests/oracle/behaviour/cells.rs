//! An array in which some bits are not known until they have been read.

use std::collections::BTreeMap;
use std::ops::Range;

/// Bits of which only those in `known` are promised. The others are 0 in `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pattern {
    pub value: u32,
    pub known: u32,
}

impl Pattern {
    pub const ANYTHING: Self = Self { value: 0, known: 0 };

    pub fn exactly(value: u32) -> Self {
        Self { value, known: u32::MAX }
    }

    pub fn admits(self, data: u32) -> bool {
        (data ^ self.value) & self.known == 0
    }

    /// With `bits` set, cleared, or left open.
    pub fn with(self, bits: u32, level: Option<bool>) -> Self {
        Self {
            value: self.value & !bits | if level == Some(true) { bits } else { 0 },
            known: self.known & !bits | if level.is_some() { bits } else { 0 },
        }
    }
}

/// Erased, but for the spans that are half erased and the bytes that are listed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cells {
    half_erased: Vec<Range<u32>>,
    bytes: BTreeMap<u32, Pattern>,
}

impl Cells {
    fn byte(&self, offset: u32) -> Pattern {
        let known =
            if self.half_erased.iter().any(|span| span.contains(&offset)) { 0 } else { 0xFF };
        self.bytes.get(&offset).copied().unwrap_or(Pattern { value: known, known })
    }

    /// The low byte of a word is at its lowest offset.
    pub fn get(&self, offset: u32, length: u32) -> Pattern {
        let append = |word: Pattern, byte: Pattern| Pattern {
            value: word.value << 8 | byte.value,
            known: word.known << 8 | byte.known,
        };
        (offset..offset + length).rev().map(|at| self.byte(at)).fold(Pattern::ANYTHING, append)
    }

    pub fn set(&mut self, offset: u32, length: u32, word: Pattern) {
        for lane in 0..length {
            let [value, known] = [word.value, word.known].map(|bits| bits >> (8 * lane) & 0xFF);
            self.bytes.insert(offset + lane, Pattern { value, known });
        }
    }

    pub fn erase(&mut self, span: Range<u32>) {
        self.bytes.retain(|offset, _| !span.contains(offset));
        self.half_erased.retain(|other| *other != span);
    }

    /// An erase first programs every cell, so one that is cut short may leave anything.
    pub fn half_erase(&mut self, span: Range<u32>) {
        self.erase(span.clone());
        self.half_erased.push(span);
    }

    /// The offset of a byte in `contents` that cannot be right.
    pub fn first_difference(&self, contents: &[u8]) -> Option<u32> {
        let is_wrong = |&offset: &u32| !self.byte(offset).admits(contents[offset as usize].into());
        let programmed =
            (0..contents.len() as u32).filter(|&offset| contents[offset as usize] != 0xFF);
        let listed =
            self.bytes.keys().copied().take_while(|&offset| offset < contents.len() as u32);
        programmed.chain(listed).find(is_wrong)
    }
}
