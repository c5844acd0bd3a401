//! The single pins and their levels.

use std::fmt;

/// The level on one pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Logic 0. On [`Pin::Vcc`], below the lock-out voltage.
    Low,
    /// Logic 1.
    High,
    /// Driven, but to no known level (X).
    Unknown,
    /// Not driven (Z).
    Floating,
    /// VID on RESET# or A9; VHH on ACC.
    HighVoltage,
}

impl From<bool> for Level {
    fn from(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }
}

/// An input of the part, other than the address and data buses.
// The order is that of the bits in the RTL's `control_t`, from bit 0 up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pin {
    /// CE#, chip enable.
    CeN,
    /// OE#, output enable.
    OeN,
    /// WE#, write enable.
    WeN,
    /// RESET#. It also takes VID.
    ResetN,
    /// BYTE#, which the Am29PDL128G calls WORD#. Low selects the narrow mode.
    ByteN,
    /// WP#, write protect (Am29PDL128G).
    WpN,
    /// The supply.
    Vcc,
    /// ACC (Am29PDL128G). It also takes VHH.
    Acc,
    /// Address line A9. It also takes VID, which stays until the pin is set to another level.
    A9,
}

impl Pin {
    /// The pins that time a bus cycle.
    pub(crate) const STROBES: [Self; 3] = [Self::CeN, Self::OeN, Self::WeN];

    /// The pin's bit in the masks of [`Controls`].
    pub(crate) const fn mask(self) -> u16 {
        1 << self as u16
    }

    pub(crate) const fn takes_high_voltage(self) -> bool {
        matches!(self, Self::ResetN | Self::Acc | Self::A9)
    }
}

/// The datasheets' name for the pin.
impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::CeN => "CE#",
            Self::OeN => "OE#",
            Self::WeN => "WE#",
            Self::ResetN => "RESET#",
            Self::ByteN => "BYTE#",
            Self::WpN => "WP#",
            Self::Vcc => "VCC",
            Self::Acc => "ACC",
            Self::A9 => "A9",
        })
    }
}

/// The levels of all the [`Pin`]s, as masks, so that one comparison finds every edge.
///
/// A9's logic level is in the address; only its high voltage is here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(8))]
pub(crate) struct Controls {
    pub low: u16,
    pub unknown: u16,
    pub floating: u16,
    pub high_voltage: u16,
}

impl Controls {
    /// Every pin high.
    pub const IDLE: Self = Self { low: 0, unknown: 0, floating: 0, high_voltage: 0 };

    pub const fn is_low(self, pin: Pin) -> bool {
        self.low & pin.mask() != 0
    }

    pub const fn at_high_voltage(self, pin: Pin) -> bool {
        self.high_voltage & pin.mask() != 0
    }

    pub const fn level(self, pin: Pin) -> Level {
        if self.is_low(pin) {
            Level::Low
        } else if self.unknown & pin.mask() != 0 {
            Level::Unknown
        } else if self.floating & pin.mask() != 0 {
            Level::Floating
        } else if self.at_high_voltage(pin) {
            Level::HighVoltage
        } else {
            Level::High
        }
    }

    #[inline]
    pub const fn set(&mut self, pin: Pin, level: Level) {
        let mask = pin.mask();
        self.low &= !mask;
        self.unknown &= !mask;
        self.floating &= !mask;
        self.high_voltage &= !mask;
        match level {
            Level::Low => self.low |= mask,
            Level::High => {}
            Level::Unknown => self.unknown |= mask,
            Level::Floating => self.floating |= mask,
            Level::HighVoltage => self.high_voltage |= mask,
        }
    }
}
