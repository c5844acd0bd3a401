//! Bus widths, and the two ways to count addresses.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The width of the data bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "u32", try_from = "u32")]
pub enum Width {
    /// Bytes.
    X8 = 8,
    /// Words.
    X16 = 16,
    /// Double words.
    X32 = 32,
}

impl Width {
    /// The number of data lines.
    #[inline]
    pub const fn bits(self) -> u32 {
        self as u32
    }

    #[inline]
    pub(crate) const fn bytes(self) -> u32 {
        self.bits() / 8
    }

    /// A 1 for each data line, which is also what an erased location reads.
    #[inline]
    pub(crate) const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }
}

impl From<Width> for u32 {
    fn from(width: Width) -> Self {
        width.bits()
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("x{}", self.bits()))
    }
}

/// An address as the host puts it on the bus: in units of the bus width, so that in the narrow
/// mode its lowest bit is A-1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(transparent)]
pub struct Address(pub u32);

impl Address {
    #[inline]
    pub(crate) const fn offset(self, width: Width) -> Offset {
        Offset(self.0 * width.bytes())
    }
}

impl From<u32> for Address {
    fn from(address: u32) -> Self {
        Self(address)
    }
}

/// Hexadecimal, as in the datasheets.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::UpperHex::fmt(&self.0, f)
    }
}

/// A place in the array, counted in bytes whatever the bus width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Offset(pub u32);

impl Offset {
    #[inline]
    pub const fn address(self, width: Width) -> Address {
        Address(self.0 / width.bytes())
    }
}
