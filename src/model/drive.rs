//! What a core puts on DQ and RY/BY#, whichever simulator runs it.

use crate::part::Part;
use crate::pins::{Bits, FlashPins};

/// The RTL's `drive_t`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive(pub u64);

impl Drive {
    // The flags' bits, above the 32 of `dq`.
    const FIRST_FLAG: u32 = 32;
    const NARROW: u64 = 1 << 32;
    const LOW_ON: u64 = 1 << 33;
    const HIGH_ON: u64 = 1 << 34;
    const VALID: u64 = 1 << 35;
    const READY: u64 = 1 << 36;

    #[inline]
    pub fn dq(self) -> u32 {
        self.0 as u32
    }

    /// The high lanes are never valid.
    pub fn narrow(self) -> bool {
        self.0 & Self::NARROW != 0
    }

    /// The lanes of the narrow mode are driven.
    #[inline]
    pub fn low_on(self) -> bool {
        self.0 & Self::LOW_ON != 0
    }

    /// So are those that the wide mode adds.
    pub fn high_on(self) -> bool {
        self.0 & Self::HIGH_ON != 0
    }

    pub fn valid(self) -> bool {
        self.0 & Self::VALID != 0
    }

    #[inline]
    pub fn ready(self) -> bool {
        self.0 & Self::READY != 0
    }

    #[inline]
    pub fn pins(self, lanes: &Lanes) -> FlashPins {
        let levels = lanes.0[(self.0 >> Self::FIRST_FLAG) as usize % lanes.0.len()];
        FlashPins { dq: levels.gating(self.dq()), ready: self.ready().into() }
    }
}

/// A part's DQ pins, for each setting of a [`Drive`]'s flags, as they are if its data is all 1s.
#[derive(Clone)]
pub(crate) struct Lanes([Bits; 16]);

impl Lanes {
    pub fn of(part: Part) -> Self {
        let low = part.width(true).mask();
        let high = part.widest().mask() & !low;
        Self(std::array::from_fn(|flags| {
            let port = (flags as u64) << Drive::FIRST_FLAG;
            let when = |flag: u64, lanes: u32| if port & flag != 0 { lanes } else { 0 };
            let on = when(Drive::LOW_ON, low) | when(Drive::HIGH_ON, high);
            Bits::new(u32::MAX, !when(Drive::VALID, !when(Drive::NARROW, high)), !on)
        }))
    }
}
