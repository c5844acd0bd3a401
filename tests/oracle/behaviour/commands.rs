//! The command definition tables.

use super::chip::{Chip, Family};
use crate::step::bytes;
use norbench::Width;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Autoselect,
    Program,
    ChipErase,
    SectorErase,
    Resume,
    EnterBypass,
    BypassProgram,
    BypassErase,
    BypassQuery,
    LeaveBypass,
    Query,
    EnterSecsi,
    LeaveSecsi,
    WriteDyb,
    LockPpbs,
    ProtectionStatus,
    ProgramPpb,
    ErasePpbs,
    ProtectInSystem,
    UnprotectInSystem,
}

/// What a cycle's address must be.
#[derive(Clone, Copy, Debug)]
pub enum At {
    Anywhere,
    /// A10-A0 in the wide mode, and A10-A-1 in the narrow one.
    Exactly(u32, u32),
    /// The first or the second unlock address.
    Unlock(usize),
    /// The lines from A0 up that are in the mask, and their levels.
    Lines(u32, u32),
}

/// The address, and the code on DQ7-DQ0 unless the cycle carries data.
pub type Cycle = (At, Option<u8>);

pub const RESET: u8 = 0xF0;
pub const SUSPEND: u8 = 0xB0;
pub const ADD_SECTOR: u8 = 0x30;
pub const PROTECT: u8 = 0x60;
pub const VERIFY: u8 = 0x40;
pub const VERIFY_PPB: u8 = 0x48;

/// The third cycles of the password and configuration register commands, which are not modelled.
pub const UNMODELLED: [u8; 5] = [0x38, 0xC8, 0x28, 0xC6, 0xD0];

const FIRST: At = At::Unlock(0);
const UNLOCK_1: Cycle = (FIRST, Some(0xAA));
const UNLOCK_2: Cycle = (At::Unlock(1), Some(0x55));
const DATA: Cycle = (At::Anywhere, None);

impl Command {
    pub const ALL: [Self; 20] = [
        Self::Autoselect,
        Self::Program,
        Self::ChipErase,
        Self::SectorErase,
        Self::Resume,
        Self::EnterBypass,
        Self::BypassProgram,
        Self::BypassErase,
        Self::BypassQuery,
        Self::LeaveBypass,
        Self::Query,
        Self::EnterSecsi,
        Self::LeaveSecsi,
        Self::WriteDyb,
        Self::LockPpbs,
        Self::ProtectionStatus,
        Self::ProgramPpb,
        Self::ErasePpbs,
        Self::ProtectInSystem,
        Self::UnprotectInSystem,
    ];

    pub fn cycles(self) -> Vec<Cycle> {
        let anywhere = |code| (At::Anywhere, Some(code));
        let unlocked =
            |code, rest: &[Cycle]| [&[UNLOCK_1, UNLOCK_2, (FIRST, Some(code))], rest].concat();
        match self {
            Self::Autoselect => unlocked(0x90, &[]),
            Self::Program => unlocked(0xA0, &[DATA]),
            Self::ChipErase => unlocked(0x80, &unlocked(0x10, &[])),
            Self::SectorErase => unlocked(0x80, &[UNLOCK_1, UNLOCK_2, anywhere(ADD_SECTOR)]),
            Self::Resume => vec![anywhere(0x30)],
            Self::EnterBypass => unlocked(0x20, &[]),
            Self::BypassProgram => vec![anywhere(0xA0), DATA],
            Self::BypassErase => vec![anywhere(0x80), anywhere(0x10)],
            Self::BypassQuery => vec![anywhere(0x98)],
            Self::LeaveBypass => vec![anywhere(0x90), anywhere(0x00)],
            Self::Query => vec![(At::Exactly(0x55, 0xAA), Some(0x98))],
            Self::EnterSecsi => unlocked(0x88, &[]),
            Self::LeaveSecsi => unlocked(0x90, &[anywhere(0x00)]),
            Self::WriteDyb => unlocked(0x48, &[DATA]),
            Self::LockPpbs => unlocked(0x78, &[]),
            Self::ProtectionStatus => unlocked(0x58, &[]),
            Self::ProgramPpb => unlocked(PROTECT, &[(At::Lines(0x7F, 0x3A), Some(0x68))]),
            Self::ErasePpbs => unlocked(PROTECT, &[(At::Lines(0x7F, 0x7A), Some(PROTECT))]),
            Self::ProtectInSystem => vec![(At::Lines(0x43, 0x02), Some(PROTECT))],
            Self::UnprotectInSystem => vec![(At::Lines(0x43, 0x42), Some(PROTECT))],
        }
    }
}

impl At {
    /// The nearest offset to `offset` that fits.
    pub fn near(self, offset: u32, chip: &Chip, width: Width) -> u32 {
        let word = bytes(chip.widest);
        match self {
            Self::Anywhere => offset,
            Self::Unlock(cycle) if chip.family == Family::Sst39sf => {
                offset - offset % 0x8000 + [0x5555, 0x2AAA][cycle]
            }
            Self::Unlock(0) => Self::Exactly(0x555, 0xAAA).near(offset, chip, width),
            Self::Unlock(_) => Self::Exactly(0x2AA, 0x555).near(offset, chip, width),
            Self::Exactly(wide, narrow) => {
                let address = if width == chip.widest { wide } else { narrow };
                offset - offset % (0x800 * word) + address * bytes(width)
            }
            Self::Lines(lines, levels) => ((offset / word) & !lines | levels) * word,
        }
    }
}
