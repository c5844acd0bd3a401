//! The records of the fast models, as `bridge/chip.h` lays them out.

use std::io::{self, Read};

use super::{Id, Inputs, Record, Step, controls, line, time, trace};
use crate::model::Drive;
use crate::pins::Bits;

pub(super) const BYTES: usize = 64;

/// The slots that follow hold a line, whose length is in the second word.
const TEXT: u8 = 1;
const STEP: u8 = 2;
const SAMPLE: u8 = 3;
const END: u8 = 4;

pub(super) struct Slot<'a>(pub &'a [u8; BYTES]);

impl Slot<'_> {
    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        u64::from_ne_bytes(self.0.as_chunks().0[index])
    }

    #[inline(always)]
    fn kind(&self) -> u8 {
        self.word(0) as u8
    }

    #[inline(always)]
    pub fn id(&self) -> Id {
        (self.word(0) as u32 >> 8) as Id
    }

    /// Whether it is the same instance's step of a later time.
    #[inline(always)]
    pub fn is_later_than(&self, step: &Self) -> bool {
        (self.kind(), self.id()) == (STEP, step.id()) && self.word(1) > step.word(1)
    }

    #[inline(always)]
    fn inputs(&self) -> Inputs {
        let head = self.word(0);
        let levels = lines((head >> 32) as u16 as u32, (head >> 48) as u32);
        let bus = |word: u64| lines(word as u32, (word >> 32) as u32);
        Inputs { a: bus(self.word(2)), dq: bus(self.word(3)), controls: controls(levels) }
    }

    /// `None` if it is of another kind.
    #[inline(always)]
    pub fn step(&self) -> Option<Step> {
        if self.kind() != STEP {
            return None;
        }
        let [codes @ .., _, _, _] = self.word(5).to_le_bytes();
        let event = || Some(((self.word(5) >> 40) as u32, self.word(6) as u32, self.word(7)));
        let (time, drive) = (time(self.word(1)), Drive(self.word(4)));
        Some(Step {
            time,
            inputs: self.inputs(),
            drive,
            trace: trace(codes, event)?,
            ends_instant: false,
        })
    }
}

/// The next record, or `None` if it makes no sense.
pub(super) fn read(source: &mut impl Read) -> io::Result<Option<(Id, Record)>> {
    let mut bytes = [0; BYTES];
    source.read_exact(&mut bytes)?;
    let slot = Slot(&bytes);
    let record = match slot.kind() {
        TEXT => return text(source, slot.word(1)),
        SAMPLE => Some(Record::Sample(time(slot.word(1)))),
        END => Some(Record::End { time: time(slot.word(1)), inputs: slot.inputs() }),
        _ => slot.step().map(Record::Step),
    };
    Ok(record.map(|record| (slot.id(), record)))
}

#[cold]
fn text(source: &mut impl Read, length: u64) -> io::Result<Option<(Id, Record)>> {
    let (mut text, padded) =
        (Vec::new(), length.div_ceil(BYTES as u64).saturating_mul(BYTES as u64));
    if (source.take(padded).read_to_end(&mut text)? as u64) < padded {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(line::parse(&String::from_utf8_lossy(&text[..length as usize])))
}

/// As VPI has them: an undefined line is X if its value is 1, and Z if that is 0.
#[inline]
fn lines(value: u32, undefined: u32) -> Bits {
    Bits::new(value, value & undefined, !value & undefined)
}
