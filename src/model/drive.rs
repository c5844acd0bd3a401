//! What a core puts on DQ and RY/BY#, whichever simulator runs it.

use crate::part::Part;
use crate::pins::{Bits, FlashPins};

/// The RTL's `drive_t`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    pub dq: u32,
    /// The high lanes are never valid.
    pub narrow: bool,
    pub low_on: bool,
    pub high_on: bool,
    pub valid: bool,
    pub ready: bool,
}

impl Drive {
    // The flags' bits, above the 32 of `dq`.
    const NARROW: u64 = 1 << 32;
    const LOW_ON: u64 = 1 << 33;
    const HIGH_ON: u64 = 1 << 34;
    const VALID: u64 = 1 << 35;
    const READY: u64 = 1 << 36;

    #[inline]
    pub fn unpack(port: u64) -> Self {
        Self {
            dq: port as u32,
            narrow: port & Self::NARROW != 0,
            low_on: port & Self::LOW_ON != 0,
            high_on: port & Self::HIGH_ON != 0,
            valid: port & Self::VALID != 0,
            ready: port & Self::READY != 0,
        }
    }

    #[inline]
    pub fn pins(self, lanes: Lanes) -> FlashPins {
        let when = |condition: bool, lanes: u32| if condition { lanes } else { 0 };
        let on = when(self.low_on, lanes.low) | when(self.high_on, lanes.high);
        let valid = when(self.valid, !when(self.narrow, lanes.high));
        FlashPins { dq: Bits::new(self.dq, !valid, !on), ready: self.ready.into() }
    }
}

/// A part's DQ pins: those of the narrow mode, and those that the wide mode adds.
#[derive(Clone, Copy)]
pub(crate) struct Lanes {
    low: u32,
    high: u32,
}

impl Lanes {
    pub fn of(part: Part) -> Self {
        let low = part.width(true).mask();
        Self { low, high: part.widest().mask() & !low }
    }
}
