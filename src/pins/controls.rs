//! The single pins and their levels.

use std::fmt;

use super::Bits;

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
    #[inline]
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

    pub(crate) const STROBE_MASK: u16 = Self::CeN.mask() | Self::OeN.mask() | Self::WeN.mask();

    /// All but A9, whose logic level is in the address.
    pub(crate) const LOGIC_MASK: u16 = Self::A9.mask() - 1;

    /// The pin's bit in the masks of [`Controls`].
    #[inline]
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

/// The levels of all the [`Pin`]s, as four masks in one word, so that one comparison finds every edge.
///
/// A9's logic level is in the address; only its high voltage is here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Controls(u64);

impl Controls {
    /// Every pin high.
    pub const IDLE: Self = Self(0);

    // Where each mask starts.
    const LOW: u32 = 0;
    const UNKNOWN: u32 = 16;
    const FLOATING: u32 = 32;
    const HIGH_VOLTAGE: u32 = 48;

    /// The pins of the mask `pins` are as the `lines` of the same numbers, and the others high.
    #[inline]
    pub const fn of_lines(lines: Bits, pins: u16) -> Self {
        let lines = lines.masked(pins as u32);
        let low = pins as u32 & !(lines.ones() | lines.undefined());
        let (unknown, floating) = (lines.unknown() as u64, lines.floating() as u64);
        Self((low as u64) << Self::LOW | unknown << Self::UNKNOWN | floating << Self::FLOATING)
    }

    /// The same, with each of the `pins` at its high voltage if its line of `lines` is 1.
    #[inline(always)]
    pub fn raised(mut self, lines: Bits, pins: [(u32, Pin); 3]) -> Self {
        if pins.iter().fold(0, |mask, (line, _)| mask | 1 << line) & lines.ones() != 0 {
            for (_, pin) in pins.into_iter().filter(|(line, _)| lines.ones() >> line & 1 != 0) {
                self.set(pin, Level::HighVoltage);
            }
        }
        self
    }

    #[inline]
    pub const fn low(self) -> u16 {
        (self.0 >> Self::LOW) as u16
    }

    pub const fn unknown(self) -> u16 {
        (self.0 >> Self::UNKNOWN) as u16
    }

    pub const fn floating(self) -> u16 {
        (self.0 >> Self::FLOATING) as u16
    }

    #[inline]
    pub const fn high_voltage(self) -> u16 {
        (self.0 >> Self::HIGH_VOLTAGE) as u16
    }

    #[inline]
    pub const fn is_low(self, pin: Pin) -> bool {
        self.low() & pin.mask() != 0
    }

    #[inline]
    pub const fn at_high_voltage(self, pin: Pin) -> bool {
        self.high_voltage() & pin.mask() != 0
    }

    /// Whether every pin is 0 or 1, with VCC and RESET# high.
    #[inline]
    pub const fn are_usual(self) -> bool {
        const MAY_BE_LOW: u16 = !(Pin::Vcc.mask() | Pin::ResetN.mask());
        self.0 & !((MAY_BE_LOW as u64) << Self::LOW) == 0
    }

    pub const fn level(self, pin: Pin) -> Level {
        if self.is_low(pin) {
            Level::Low
        } else if self.unknown() & pin.mask() != 0 {
            Level::Unknown
        } else if self.floating() & pin.mask() != 0 {
            Level::Floating
        } else if self.at_high_voltage(pin) {
            Level::HighVoltage
        } else {
            Level::High
        }
    }

    /// Sets the pins of the mask `pins` high, but for those of the mask `low`.
    #[inline]
    pub const fn drive(&mut self, pins: u16, low: u16) {
        const IN_EVERY_MASK: u64 = 0x0001_0001_0001_0001;
        self.0 = self.0 & !(pins as u64 * IN_EVERY_MASK) | (low as u64) << Self::LOW;
    }

    #[inline]
    pub const fn set(&mut self, pin: Pin, level: Level) {
        self.drive(pin.mask(), 0);
        let mask = match level {
            Level::High => return,
            Level::Low => Self::LOW,
            Level::Unknown => Self::UNKNOWN,
            Level::Floating => Self::FLOATING,
            Level::HighVoltage => Self::HIGH_VOLTAGE,
        };
        self.0 |= (pin.mask() as u64) << mask;
    }
}
