//! Up to 32 lines, each 0, 1, unknown or floating.

use super::{Level, Width};

/// The value on a bus, on which a line may be unknown (X) or floating (Z).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits {
    // The three masks never overlap, so that equal buses compare equal.
    ones: u32,
    unknown: u32,
    floating: u32,
}

impl Bits {
    /// Every line driven to an unknown level.
    pub const UNKNOWN: Self = Self { ones: 0, unknown: u32::MAX, floating: 0 };

    /// No line driven.
    pub const FLOATING: Self = Self { ones: 0, unknown: 0, floating: u32::MAX };

    /// Every line driven to its bit of `value`.
    #[inline]
    pub const fn known(value: u32) -> Self {
        Self { ones: value, unknown: 0, floating: 0 }
    }

    /// Where the masks overlap, floating beats unknown, and unknown beats the value.
    #[inline]
    pub(crate) const fn new(value: u32, unknown: u32, floating: u32) -> Self {
        Self { ones: value & !(unknown | floating), unknown: unknown & !floating, floating }
    }

    /// The value, if every line is 0 or 1.
    #[inline]
    pub const fn value(self) -> Option<u32> {
        if self.undefined() == 0 { Some(self.ones) } else { None }
    }

    /// The lines that are 1.
    #[inline]
    pub const fn ones(self) -> u32 {
        self.ones
    }

    /// The lines that are X.
    #[inline]
    pub const fn unknown(self) -> u32 {
        self.unknown
    }

    /// The lines that are Z.
    #[inline]
    pub const fn floating(self) -> u32 {
        self.floating
    }

    /// The lines that are X or Z.
    #[inline]
    pub(crate) const fn undefined(self) -> u32 {
        self.unknown | self.floating
    }

    /// The lines that are not Z.
    #[inline]
    pub(crate) const fn driven(self) -> u32 {
        !self.floating
    }

    /// The lines whose levels differ.
    #[inline]
    pub(crate) const fn differences(self, other: Self) -> u32 {
        (self.ones ^ other.ones) | (self.unknown ^ other.unknown) | (self.floating ^ other.floating)
    }

    /// The lines outside `mask` read 0.
    #[inline]
    pub(crate) const fn masked(self, mask: u32) -> Self {
        Self {
            ones: self.ones & mask,
            unknown: self.unknown & mask,
            floating: self.floating & mask,
        }
    }

    /// The lines that are 1 take their bit of `value`.
    #[inline]
    pub(crate) const fn gating(self, value: u32) -> Self {
        Self { ones: self.ones & value, ..self }
    }

    /// The lines outside `mask` float.
    #[inline]
    pub(crate) const fn driving(self, mask: u32) -> Self {
        Self {
            ones: self.ones & mask,
            unknown: self.unknown & mask,
            floating: self.floating | !mask,
        }
    }

    #[inline]
    pub(crate) const fn line(self, index: u32) -> Level {
        let bit = 1 << index;
        if self.floating & bit != 0 {
            Level::Floating
        } else if self.unknown & bit != 0 {
            Level::Unknown
        } else if self.ones & bit != 0 {
            Level::High
        } else {
            Level::Low
        }
    }

    #[inline]
    pub(crate) const fn with_line(self, index: u32, level: Level) -> Self {
        let bit = 1 << index;
        let mut bits = self.masked(!bit);
        match level {
            Level::Low => {}
            Level::High | Level::HighVoltage => bits.ones |= bit,
            Level::Unknown => bits.unknown |= bit,
            Level::Floating => bits.floating |= bit,
        }
        bits
    }

    /// These lines, but for those of `mask`, which are the `other`'s.
    #[inline]
    pub(crate) const fn mixed(self, other: Self, mask: u32) -> Self {
        let (own, other) = (self.masked(!mask), other.masked(mask));
        Self {
            ones: own.ones | other.ones,
            unknown: own.unknown | other.unknown,
            floating: own.floating | other.floating,
        }
    }

    /// Moves every line up by `count`, and puts 0s below them.
    #[inline]
    pub(crate) const fn shifted_up(self, count: u32) -> Self {
        Self {
            ones: self.ones << count,
            unknown: self.unknown << count,
            floating: self.floating << count,
        }
    }

    /// Moves every line up by one, and puts `level` below them.
    #[inline]
    pub(crate) const fn append(self, level: Level) -> Self {
        self.shifted_up(1).with_line(0, level)
    }

    /// The inverse of [`Self::append`].
    #[inline]
    pub(crate) const fn split_lowest(self) -> (Self, Level) {
        let upper =
            Self { ones: self.ones >> 1, unknown: self.unknown >> 1, floating: self.floating >> 1 };
        (upper, self.line(0))
    }

    /// The bus that two drivers make together.
    #[inline]
    pub(crate) const fn resolve(self, other: Self) -> Self {
        let fight = self.driven() & other.driven() & (self.ones ^ other.ones);
        let unknown = self.unknown | other.unknown | fight;
        Self::new(self.ones | other.ones, unknown, self.floating & other.floating)
    }

    /// Upper-case hexadecimal, with `x` or `z` for a digit that has such a line.
    pub(crate) fn hex(self, width: Width) -> String {
        let digit = |index: u32| -> char {
            let nibble = |mask: u32| (mask >> (4 * index) & 0xF) as usize;
            match (nibble(self.unknown), nibble(self.floating)) {
                (0, 0) => char::from(b"0123456789ABCDEF"[nibble(self.ones)]),
                (0, _) => 'z',
                _ => 'x',
            }
        };
        (0..width.bits() / 4).rev().map(digit).collect()
    }
}

impl From<u32> for Bits {
    #[inline]
    fn from(value: u32) -> Self {
        Self::known(value)
    }
}

impl PartialEq<u32> for Bits {
    #[inline]
    fn eq(&self, value: &u32) -> bool {
        self.value() == Some(*value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opposing_drivers_make_x_and_a_floating_one_yields() {
        let host = Bits::known(0x0A5A).driving(0x0FFF);
        let flash = Bits::known(0x005B).driving(0x00FF);
        assert_eq!(host.resolve(flash).hex(Width::X16), "zA5x");
    }
}
