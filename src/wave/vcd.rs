//! The value change dump of IEEE 1364.

use std::io::{self, Write};
use std::mem::{replace, take};
use std::sync::mpsc::{self, Receiver};

use super::signals::{Signal, digit, digits, text_digits};
use super::timeline::Dump;
use super::worker::Worker;
use crate::files::OutputFile;
use crate::part::Part;
use crate::pins::{Bits, Level};
use crate::time::Time;

const BUFFER_BYTES: usize = 1 << 18;
/// More than the changes of one instant can take.
const INSTANT_BYTES: usize = 1 << 12;

/// The digits of each number below 1000, and a line end.
const THOUSAND: [[u8; 4]; 1000] = {
    let mut table = [*b"000\n"; 1000];
    let mut number = 0;
    while number < 1000 {
        table[number][0] += (number / 100) as u8;
        table[number][1] += (number / 10 % 10) as u8;
        table[number][2] += (number % 10) as u8;
        number += 1;
    }
    table
};

/// Some bytes at the start of an array. Copying all of it is faster than copying just those.
type Padded<const N: usize> = ([u8; N], usize);

pub(super) struct Vcd {
    buffer: Vec<u8>,
    filled: usize,
    /// Takes each buffer with how much of it is filled, since the kernel's copy costs as much as
    /// the formatting.
    writer: Worker<(Vec<u8>, usize), OutputFile>,
    spent: Receiver<Vec<u8>>,
    /// The latest time's whole microseconds, and their digits.
    microseconds: (i64, Padded<20>),
    /// The latest bus value with its width, and its digits. A driver's value is usually the bus's.
    latest: ((Bits, u32), Padded<32>),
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
    pub fn new(mut file: OutputFile, part: Part, version: &str) -> Self {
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
        let (recycle, spent) = mpsc::channel();
        let writer = Worker::spawn(move |buffers: Receiver<(Vec<u8>, usize)>| {
            file.write_all(header.as_bytes())?;
            for (buffer, filled) in buffers {
                file.write_all(&buffer[..filled])?;
                let _ = recycle.send(buffer);
            }
            Ok(file)
        });
        Self {
            buffer: vec![0; BUFFER_BYTES],
            filled: 0,
            writer,
            spent,
            microseconds: (0, ([0; 20], 0)),
            latest: ((Bits::UNKNOWN, 0), ([0; 32], 0)),
        }
    }

    #[cold]
    fn flush(&mut self) {
        let empty = self.spent.try_recv().unwrap_or_else(|_| vec![0; BUFFER_BYTES]);
        self.writer.send((replace(&mut self.buffer, empty), take(&mut self.filled)));
    }

    #[inline]
    fn put_padded<const N: usize>(&mut self, (bytes, count): Padded<N>) {
        self.buffer[self.filled..][..N].copy_from_slice(&bytes);
        self.filled += count;
    }

    #[inline]
    fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        self.put_padded((bytes, N));
    }

    #[inline]
    fn vector<const N: usize>(&mut self, signal: Signal, digits: Padded<N>) {
        self.put(*b"b");
        self.put_padded(digits);
        self.put([b' ', code(signal), b'\n']);
    }
}

fn decimal(number: i64) -> Padded<20> {
    let (mut formatter, mut digits) = (itoa::Buffer::new(), [0; 20]);
    let text = formatter.format(number).as_bytes();
    digits[..text.len()].copy_from_slice(text);
    (digits, text.len())
}

impl Dump for Vcd {
    #[inline]
    fn stamp(&mut self, time: Time) {
        if self.filled > BUFFER_BYTES - INSTANT_BYTES {
            self.flush();
        }
        self.put(*b"#");
        let (whole, rest) = (time.as_ps() / 1_000_000, (time.as_ps() % 1_000_000) as usize);
        if whole == 0 {
            self.put_padded(decimal(time.as_ps()));
            return self.put(*b"\n");
        }
        if whole != self.microseconds.0 {
            self.microseconds = (whole, decimal(whole));
        }
        self.put_padded(self.microseconds.1);
        self.put_padded((THOUSAND[rest / 1000], 3));
        self.put(THOUSAND[rest % 1000]);
    }

    #[inline]
    fn line(&mut self, signal: Signal, level: Level) {
        self.put([digit(level), code(signal), b'\n']);
    }

    #[inline(always)]
    fn bus(&mut self, signal: Signal, value: Bits, bits: u32) {
        let lines = u32::MAX >> (u32::BITS - bits);
        if value.floating() == lines || value.unknown() == lines {
            let digit = if value.unknown() == 0 { b'z' } else { b'x' };
            return self.put([b'b', digit, b' ', code(signal), b'\n']);
        }
        if self.latest.0 != (value, bits) {
            let count = significant(value, bits);
            self.latest = ((value, bits), (digits(value, count), count as usize));
        }
        self.vector(signal, self.latest.1);
    }

    fn text(&mut self, signal: Signal, text: &[u8]) {
        let digits = text_digits(text);
        self.vector(signal, (digits, digits.len()));
    }

    fn close(mut self) -> io::Result<OutputFile> {
        self.flush();
        self.writer.join()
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
