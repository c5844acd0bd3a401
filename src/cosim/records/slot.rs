//! The records of the fast models, as `bridge/chip.h` lays them out.

use std::array;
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

/// The next record, or `None` if it makes no sense.
#[inline]
pub(super) fn read(source: &mut impl Read) -> io::Result<Option<(Id, Record)>> {
    let mut slot = [0; BYTES];
    source.read_exact(&mut slot)?;
    let words = slot.as_chunks().0;
    let [head, when, a, dq, drive, codes, data, remaining] =
        array::from_fn(|index| u64::from_ne_bytes(words[index]));
    let inputs = || {
        let levels = lines((head >> 32) as u16 as u32, (head >> 48) as u32);
        let bus = |word: u64| lines(word as u32, (word >> 32) as u32);
        Inputs { a: bus(a), dq: bus(dq), controls: controls(levels) }
    };
    let record = match head as u8 {
        TEXT => return text(source, when),
        STEP => {
            let event = || Some(((codes >> 40) as u32, data as u32, remaining));
            trace(array::from_fn(|index| codes.to_le_bytes()[index]), event).map(|trace| {
                let (time, drive) = (time(when), Drive::unpack(drive));
                Record::Step(Step { time, inputs: inputs(), drive, trace })
            })
        }
        SAMPLE => Some(Record::Sample(time(when))),
        END => Some(Record::End { time: time(when), inputs: inputs() }),
        _ => None,
    };
    Ok(record.map(|record| ((head as u32 >> 8) as Id, record)))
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
fn lines(value: u32, undefined: u32) -> Bits {
    Bits::new(value, value & undefined, !value & undefined)
}
