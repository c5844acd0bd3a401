//! The signals that a waveform holds.

use crate::part::{Feature, Part};
use crate::pins::{Bits, Level, Pin};

/// The length of a text signal. Text is a vector of ASCII codes, which both formats can hold.
pub(super) const TEXT_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Address,
    /// The bus as a probe sees it.
    Dq,
    Pin(Pin),
    Ready,
    /// 1 while the pin is at VID or VHH.
    HighVoltage(Pin),
    HostDq,
    FlashDq,
    /// Flips each time that the host says it samples.
    Sample,
    State,
    Operation,
    /// The codes of the latest findings.
    Finding,
    FindingCount,
    /// What the host got from its last read.
    SampledData,
    /// The facts that the pins do not show, as lines of text in pieces.
    Told,
}

impl Signal {
    /// One more than the greatest [`Self::slot`].
    pub const SLOTS: usize = 30;

    /// Those of `part`, with each scope's together.
    pub fn all(part: Part) -> Vec<Self> {
        use Pin::{A9, Acc, ByteN, CeN, OeN, ResetN, Vcc, WeN, WpN};
        let present = |pin: &Pin| part.has_pin(*pin);
        let pins = [CeN, OeN, WeN, ResetN, ByteN, WpN, Acc, Vcc].into_iter().filter(present);
        let ready = part.has(Feature::ReadyPin).then_some(Self::Ready);
        let raised = [ResetN, A9, Acc].into_iter().filter(present);
        let mut signals = vec![Self::Address, Self::Dq];
        signals.extend(pins.map(Self::Pin).chain(ready).chain(raised.map(Self::HighVoltage)));
        signals.extend([Self::HostDq, Self::FlashDq, Self::Sample]);
        signals.extend([Self::State, Self::Operation, Self::Finding, Self::FindingCount]);
        signals.extend([Self::SampledData, Self::Told]);
        signals
    }

    /// A small number that no other signal has.
    pub const fn slot(self) -> usize {
        match self {
            Self::Address => 0,
            Self::Dq => 1,
            Self::Ready => 2,
            Self::HostDq => 3,
            Self::FlashDq => 4,
            Self::Sample => 5,
            Self::State => 6,
            Self::Operation => 7,
            Self::Finding => 8,
            Self::FindingCount => 9,
            Self::SampledData => 10,
            Self::Pin(pin) => 11 + pin as usize,
            Self::HighVoltage(pin) => 20 + pin as usize,
            Self::Told => 29,
        }
    }

    pub const fn is_text(self) -> bool {
        matches!(self, Self::State | Self::Operation | Self::Finding | Self::Told)
    }

    /// What norbench makes of the pins has a scope of its own, so that it is never taken for one.
    pub fn scope(self) -> &'static str {
        if self.is_text() || matches!(self, Self::FindingCount | Self::SampledData) {
            "norbench"
        } else {
            "flash"
        }
    }

    pub fn name(self, part: Part) -> String {
        match self {
            Self::Address => "a",
            Self::Dq => "dq",
            Self::Pin(pin) => return part.pin_name(pin),
            Self::Ready => "ry_by_n",
            Self::HighVoltage(Pin::ResetN) => "reset_vid",
            Self::HighVoltage(Pin::A9) => "a9_vid",
            Self::HighVoltage(_) => "acc_vhh",
            Self::HostDq => "host_drive",
            Self::FlashDq => "flash_drive",
            Self::Sample => "host_sample",
            Self::State => "state",
            Self::Operation => "operation",
            Self::Finding => "finding",
            Self::FindingCount => "finding_count",
            Self::SampledData => "last_sampled",
            Self::Told => "told",
        }
        .to_owned()
    }

    pub fn bits(self, part: Part) -> u32 {
        match self {
            Self::Address => part.address_pins(),
            Self::Dq | Self::HostDq | Self::FlashDq | Self::SampledData => part.widest().bits(),
            Self::FindingCount => u32::BITS,
            _ if self.is_text() => 8 * TEXT_BYTES as u32,
            _ => 1,
        }
    }

    /// The name, followed for a vector by `separator` and its range.
    pub fn reference(self, part: Part, separator: &str) -> String {
        match self.bits(part) {
            1 => self.name(part),
            bits => format!("{}{separator}[{}:0]", self.name(part), bits - 1),
        }
    }
}

/// For each byte, its bits as eight bytes of 0 or 1, the highest first in memory.
const SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        table[byte] |= (byte as u64 >> (7 - bit) & 1) << (8 * bit);
        index += 1;
    }
    table
};

pub(super) const fn digit(level: Level) -> u8 {
    match level {
        Level::Low => b'0',
        Level::High | Level::HighVoltage => b'1',
        Level::Unknown => b'x',
        Level::Floating => b'z',
    }
}

/// The digits of the lowest `count` lines of `value`, the highest first, and then padding.
#[inline]
pub(super) fn digits(value: Bits, count: u32) -> [u8; 32] {
    let mut words = [u64::from_le_bytes([b'0'; 8]); 4];
    for (mask, digit) in [(value.ones(), b'1'), (value.unknown(), b'x'), (value.floating(), b'z')] {
        if mask != 0 {
            for (word, byte) in words.iter_mut().zip((mask << (u32::BITS - count)).to_be_bytes()) {
                *word += SPREAD[usize::from(byte)] * u64::from(digit - b'0');
            }
        }
    }
    let mut digits = [0; 32];
    digits.copy_from_slice(words.map(u64::to_le_bytes).as_flattened());
    digits
}

/// The digits of a text signal, which is padded with spaces or cut.
pub(super) fn text_digits(text: &[u8]) -> [u8; 8 * TEXT_BYTES] {
    let mut all = [0; 8 * TEXT_BYTES];
    for (eight, byte) in
        all.chunks_exact_mut(8).zip(text.iter().copied().chain(std::iter::repeat(b' ')))
    {
        eight.copy_from_slice(&digits(Bits::known(byte.into()), 8)[..8]);
    }
    all
}
