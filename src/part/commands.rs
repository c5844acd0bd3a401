//! What a driver writes and looks at, the same on every part.
//!
//! These are for making bus cycles and wording hints. Only the RTL decides what a write means.

use super::{Feature, Part};

/// The data of the two unlock cycles.
pub(crate) const UNLOCK_DATA: [u32; 2] = [0xAA, 0x55];
/// Their usual addresses on a part's widest bus, and in its narrow mode.
pub(crate) const UNLOCK_WIDE: [u32; 2] = [0x555, 0x2AA];
pub(crate) const UNLOCK_NARROW: [u32; 2] = [0xAAA, 0x555];
/// Most parts compare A10-A0 with them.
pub(crate) const USUAL_ADDRESS_BITS: u32 = 11;

pub(crate) const AUTOSELECT: u32 = 0x90;
pub(crate) const PROGRAM: u32 = 0xA0;
pub(crate) const ERASE_SETUP: u32 = 0x80;
pub(crate) const CHIP_ERASE: u32 = 0x10;
pub(crate) const SECTOR_ERASE: u32 = 0x30;
pub(crate) const SUSPEND: u32 = 0xB0;
pub(crate) const BYPASS: u32 = 0x20;
pub(crate) const RESET: u32 = 0xF0;
pub(crate) const CFI_QUERY: u32 = 0x98;
/// Where it is written, on a part's widest bus.
pub(crate) const CFI_ADDRESS: u32 = 0x55;
/// No command of this family, though drivers that probe for other makers' parts send it.
pub(crate) const INTEL_RESET: u32 = 0xFF;

pub(crate) const ENTER_BYPASS: &[u32] = &[UNLOCK_DATA[0], UNLOCK_DATA[1], BYPASS];
/// The data of all but the last cycle of an erase, a program, and a program in unlock bypass.
pub(crate) const BEGINNINGS: [&[u32]; 3] = {
    let [first, second] = UNLOCK_DATA;
    [
        &[first, second, ERASE_SETUP, first, second],
        &[first, second, PROGRAM],
        &[first, second, BYPASS, PROGRAM],
    ]
};

pub(crate) const DQ7: u32 = 1 << 7;
pub(crate) const DQ6: u32 = 1 << 6;
pub(crate) const DQ5: u32 = 1 << 5;
pub(crate) const DQ3: u32 = 1 << 3;
pub(crate) const DQ2: u32 = 1 << 2;

impl Part {
    /// Whether any command of this part has `opcode` in a cycle after the unlock cycles.
    pub(crate) fn knows_command(self, opcode: u32) -> bool {
        const COMMON: [u32; 6] =
            [AUTOSELECT, PROGRAM, ERASE_SETUP, CHIP_ERASE, SECTOR_ERASE, RESET];
        const ADVANCED: [u32; 11] =
            [0x28, 0x38, 0x40, 0x48, 0x58, 0x60, 0x68, 0x78, 0xC6, 0xC8, 0xD0];
        const SECSI: [u32; 2] = [0x88, 0x00];
        COMMON.contains(&opcode)
            || UNLOCK_DATA.contains(&opcode)
            || (opcode == BYPASS && self.has(Feature::UnlockBypass))
            || (opcode == SUSPEND && self.has(Feature::EraseSuspend))
            || (opcode == CFI_QUERY && self.has(Feature::Cfi))
            || (SECSI.contains(&opcode) && self.has(Feature::SecSi))
            || (ADVANCED.contains(&opcode) && self.has(Feature::AdvancedProtection))
    }
}
