//! A read or a write, as the capture shows it.

use crate::checker::Readback;
use crate::part::commands::{DQ3, DQ5, DQ6, DQ7};
use crate::pins::{Address, Bits, Level, Offset, Width};
use crate::time::Time;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    pub start: Time,
    pub end: Time,
    /// The earliest that the datasheet may promise its data, and when the bus last changed.
    pub due: Time,
    pub settled: Time,
    pub address: Bits,
    pub width: Width,
    /// Counted from address 0 up.
    pub bank: u8,
    /// The bus at its end, with X on the lines that were not captured; `None` if that came before
    /// the data was due.
    pub data: Option<Bits>,
    /// Its address is known and its data is the chip's answer, wherever the samples fell.
    pub is_sure: bool,
    /// The bus did not change after the data was due.
    pub is_steady: bool,
    /// It is the first of its read pulse, so that DQ6 has toggled for it.
    pub opens_pulse: bool,
    /// RY/BY# at its end.
    pub ready: Level,
}

impl Read {
    /// The low lanes, if the two that every status has are 0 or 1.
    pub fn status(&self) -> Option<u32> {
        self.data.filter(|data| data.undefined() & (DQ7 | DQ6) == 0).map(|data| data.ones() & 0xFF)
    }

    /// The level of the one line in `mask`.
    pub fn line(&self, mask: u32) -> Option<bool> {
        self.data?.masked(mask).value().map(|level| level != 0)
    }

    /// Whether DQ6 differs in the `next` read, if that repeats this one.
    pub fn toggles(&self, next: Option<&Read>) -> Option<bool> {
        let next = next.filter(|next| next.opens_pulse && next.address == self.address)?;
        Some((self.status()? ^ next.status()?) & DQ6 != 0)
    }

    /// Whether it does, with the other status bits holding. Data seldom does so by chance.
    pub fn toggles_alone(&self, next: &Read) -> Option<bool> {
        let holds = |line| self.line(line) == next.line(line);
        Some(self.toggles(Some(next))? && [DQ7, DQ5, DQ3].into_iter().all(holds))
    }

    #[inline]
    pub fn offset(&self) -> Offset {
        Address(self.address.ones()).offset(self.width)
    }

    /// With X on every line that is not a 0 or 1 of the bus.
    #[inline]
    pub fn data_or_x(&self) -> Bits {
        let data = self.data.unwrap_or(Bits::UNKNOWN);
        Bits::new(data.ones(), data.undefined() | !self.width.mask(), 0)
    }

    pub fn readback(&self) -> Readback {
        Readback {
            address: Address(self.address.ones()),
            width: self.width,
            data: self.data_or_x(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Write {
    pub start: Time,
    pub end: Time,
    pub address: Bits,
    pub data: Bits,
    /// OE# was low at its end.
    pub inhibited: bool,
    /// Its pulse or its data's set-up is too short, or a line is undefined. The model takes it as
    /// it is, but a chip may not.
    pub is_marginal: bool,
}

impl Write {
    pub fn opcode(&self) -> u32 {
        self.data.ones() & 0xFF
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cycle {
    Read(Read),
    Write(Write),
}

impl Cycle {
    pub fn end(&self) -> Time {
        match self {
            Self::Read(read) => read.end,
            Self::Write(write) => write.end,
        }
    }

    pub fn read(&self) -> Option<&Read> {
        if let Self::Read(read) = self { Some(read) } else { None }
    }

    pub fn write(&self) -> Option<&Write> {
        if let Self::Write(write) = self { Some(write) } else { None }
    }
}
