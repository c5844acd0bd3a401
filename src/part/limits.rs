//! What the generic core has room for. A part file that needs more is refused.

use std::ops::RangeInclusive;

use crate::time::Time;

pub(crate) const ARRAY_KIB: RangeInclusive<u32> = 16..=16 * 1024;
pub(crate) const ADDRESS_PINS: u32 = 22;
pub(crate) const SECTOR_KIB: RangeInclusive<u32> = 1..=4096;
pub(crate) const SECTORS: RangeInclusive<u32> = 4..=512;
/// Of sectors of one size.
pub(crate) const RUNS: usize = 8;
pub(crate) const BANKS: usize = 4;
/// The autoselect addresses that can hold a word of the device ID.
pub(crate) const ID_ADDRESSES: [u32; 3] = [0x01, 0x0E, 0x0F];
pub(crate) const CFI_END: u32 = 0x7F;
pub(crate) const COMMAND_ADDRESS_BITS: RangeInclusive<u32> = 8..=16;
/// An AC figure that the core itself keeps to.
pub(crate) const DELAY_NS: i64 = 65_535;
/// One that only binds the host.
pub(crate) const FIGURE_NS: i64 = 10_000_000;
pub(crate) const PROGRAM: RangeInclusive<Time> = Time::us(1)..=Time::s(1);
pub(crate) const SECTOR_ERASE: RangeInclusive<Time> = Time::ms(1)..=Time::s(1_000);
pub(crate) const CHIP_ERASE: RangeInclusive<Time> = Time::ms(1)..=Time::s(50_000);
