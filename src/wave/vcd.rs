//! The value change dump of IEEE 1364.

use std::io::{self, Write};

use super::signals::{Signal, digit, digits, text_digits};
use super::timeline::Dump;
use crate::files::OutputFile;
use crate::part::Part;
use crate::pins::{Bits, Level};
use crate::time::Time;

const BUFFER_BYTES: usize = 1 << 18;

pub(super) struct Vcd {
    file: OutputFile,
    buffer: Vec<u8>,
    /// The first failure to write. The run goes on, and it is reported at the end.
    status: io::Result<()>,
}

const fn code(signal: Signal) -> u8 {
    b'A' + signal.slot() as u8 + if signal.slot() < 26 { 0 } else { b'a' - b'Z' - 1 }
}

/// How many of the lowest lines of `value` must be written. A reader extends a leading `x` or `z`
/// with its like, and anything else with zeros.
#[inline]
fn significant(value: Bits, bits: u32) -> u32 {
    let top = |mask: u32| mask << (u32::BITS - bits);
    let repeated = top(value.unknown()).leading_ones().max(top(value.floating()).leading_ones());
    if repeated > 0 {
        return bits - repeated + 1;
    }
    let length = |mask: u32| bits.saturating_sub(top(mask).leading_zeros());
    length(value.ones()).max(length(value.undefined()) + 1)
}

impl Vcd {
    pub fn new(file: OutputFile, part: Part, version: &str) -> Self {
        let mut header =
            format!("$version {version} $end\n$comment part {part} $end\n$timescale 1ps $end\n");
        for signals in Signal::all(part).chunk_by(|one, next| one.scope() == next.scope()) {
            header += &format!("$scope module {} $end\n", signals[0].scope());
            for &signal in signals {
                let (bits, code) = (signal.bits(part), char::from(code(signal)));
                header +=
                    &format!("$var wire {bits} {code} {} $end\n", signal.reference(part, " "));
            }
            header += "$upscope $end\n";
        }
        header += "$enddefinitions $end\n";
        Self { file, buffer: header.into_bytes(), status: Ok(()) }
    }

    #[cold]
    fn flush(&mut self) {
        if self.status.is_ok() {
            self.status = self.file.write_all(&self.buffer);
        }
        self.buffer.clear();
    }

    /// Writes the first `count` of `digits`. Copying them all is faster than copying some.
    #[inline]
    fn vector<const N: usize>(&mut self, signal: Signal, digits: &[u8; N], count: usize) {
        self.buffer.push(b'b');
        self.buffer.extend_from_slice(digits);
        self.buffer.truncate(self.buffer.len() - (N - count));
        self.buffer.extend_from_slice(&[b' ', code(signal), b'\n']);
    }
}

impl Dump for Vcd {
    #[inline]
    fn stamp(&mut self, time: Time) {
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush();
        }
        self.buffer.push(b'#');
        self.buffer.extend_from_slice(itoa::Buffer::new().format(time.as_ps()).as_bytes());
        self.buffer.push(b'\n');
    }

    #[inline]
    fn line(&mut self, signal: Signal, level: Level) {
        self.buffer.extend_from_slice(&[digit(level), code(signal), b'\n']);
    }

    #[inline]
    fn bus(&mut self, signal: Signal, value: Bits, bits: u32) {
        let count = significant(value, bits);
        self.vector(signal, &digits(value, count), count as usize);
    }

    fn text(&mut self, signal: Signal, text: &str) {
        let digits = text_digits(text);
        self.vector(signal, &digits, digits.len());
    }

    fn close(mut self) -> io::Result<OutputFile> {
        self.flush();
        self.status.map(|()| self.file)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_shortened_vector_extends_to_the_whole_value(
            masks in [any::<u32>(), any::<u32>(), any::<u32>()],
            shifts in [0..32_u32, 0..32_u32, 0..32_u32],
            inverted in any::<[bool; 3]>(),
            bits in 1..=32_u32,
        ) {
            let [ones, unknown, floating] = [0, 1, 2].map(|index| {
                let mask = masks[index] >> shifts[index];
                if inverted[index] { !mask } else { mask }
            });
            let value = Bits::new(ones, unknown, floating);
            let count = significant(value, bits);
            let written = &digits(value, count)[..count as usize];
            let fill = if written[0] == b'1' { b'0' } else { written[0] };
            let read = [&vec![fill; (bits - count) as usize], written].concat();
            let whole: Vec<u8> = (0..bits).rev().map(|line| digit(value.line(line))).collect();
            prop_assert_eq!(read, whole);
        }
    }
}
