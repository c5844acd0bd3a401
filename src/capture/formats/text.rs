//! A stream of text, handed out as words or lines with no copying.

use std::io::{self, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Result, Stream, unreadable};
use crate::error::Diagnostic;

const CHUNK_BYTES: usize = 1 << 17;
/// The longest word of a VCD, or line of a CSV.
const MAX_PIECE_BYTES: usize = 16 << 20;

pub(super) struct Text {
    stream: Stream,
    buffer: Vec<u8>,
    /// The start of the piece that was last handed out. Nothing after it is dropped.
    mark: usize,
    position: usize,
    end: usize,
    /// The line ends among the bytes that have been dropped.
    lines_dropped: usize,
    /// `\r` in a file that has no `\n`.
    line_end: u8,
    /// The stream has ended; and it did so in the middle of its compressed data.
    exhausted: bool,
    pub broke_off: bool,
}

impl Text {
    /// `start` is how the stream begins, which shows its encoding.
    pub fn new(stream: Stream, start: &[u8]) -> Self {
        let utf16 = match start {
            [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding(utf16).utf8_passthru(true).strip_bom(true);
        let only_returns = start.contains(&b'\r') && !start.contains(&b'\n');
        Self {
            stream: Box::new(decoder.build(stream)),
            buffer: vec![0; CHUNK_BYTES],
            mark: 0,
            position: 0,
            end: 0,
            lines_dropped: 0,
            line_end: if only_returns { b'\r' } else { b'\n' },
            exhausted: false,
            broke_off: false,
        }
    }

    /// Returns whether there is more.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.lines_dropped = self.line() - 1;
        self.buffer.copy_within(self.mark..self.end, 0);
        (self.position, self.end, self.mark) = (self.position - self.mark, self.end - self.mark, 0);
        if self.end >= MAX_PIECE_BYTES {
            let limit = MAX_PIECE_BYTES >> 20;
            let message = format!("this line is longer than the limit of {limit} MiB");
            return Err(self.blame(Diagnostic::new(message).help("check the file's name")));
        }
        self.buffer.resize(self.buffer.len().max(2 * self.end), 0);
        while !self.exhausted {
            match self.stream.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => {
                    self.end += count;
                    return Ok(true);
                }
                Err(cause) => match cause.kind() {
                    io::ErrorKind::Interrupted => {}
                    io::ErrorKind::UnexpectedEof => (self.exhausted, self.broke_off) = (true, true),
                    _ => return Err(self.blame(unreadable(cause))),
                },
            }
        }
        Ok(false)
    }

    /// The next word; empty at the end.
    #[inline(always)]
    pub fn word(&mut self) -> Result<&[u8]> {
        loop {
            self.skip_spaces();
            self.mark = self.position;
            if self.position < self.end || !self.refill()? {
                break;
            }
        }
        self.skip_word()?;
        Ok(self.piece())
    }

    /// The word that was last handed out, and the one after it.
    #[inline(always)]
    pub fn and_next_word(&mut self) -> Result<(&[u8], &[u8])> {
        let first_length = self.position - self.mark;
        loop {
            self.skip_spaces();
            if self.position < self.end || !self.refill()? {
                break;
            }
        }
        let second_start = self.position - self.mark;
        self.skip_word()?;
        Ok((&self.piece()[..first_length], &self.piece()[second_start..]))
    }

    #[inline(always)]
    fn skip_spaces(&mut self) {
        while self.buffer[..self.end].get(self.position).is_some_and(|&byte| byte <= b' ') {
            self.position += 1;
        }
    }

    #[inline(always)]
    fn skip_word(&mut self) -> Result<()> {
        loop {
            self.position += word_length(&self.buffer[self.position..self.end]);
            if self.position < self.end || !self.refill()? {
                return Ok(());
            }
        }
    }

    /// Moves to the next line, which is then the [`Self::piece`]. Returns whether there is one.
    pub fn next_line(&mut self) -> Result<bool> {
        self.mark = self.position;
        loop {
            let rest = &self.buffer[self.position..self.end];
            if let Some(length) = memchr::memchr(self.line_end, rest) {
                self.position += length + 1;
                return Ok(true);
            }
            self.position = self.end;
            if !self.refill()? {
                return Ok(self.position > self.mark);
            }
        }
    }

    /// The whole lines from the last piece on, up to about so many `bytes`. Nothing is consumed.
    pub fn lines_ahead(&mut self, bytes: usize) -> Result<impl Iterator<Item = &[u8]> + use<'_>> {
        while self.end - self.mark < bytes && self.refill()? {}
        let (line_end, is_all) = (self.line_end, self.exhausted && !self.broke_off);
        let ahead = &self.buffer[self.mark..self.end];
        let lines = ahead.split_inclusive(move |&byte| byte == line_end);
        // The same lines, however the stream happened to arrive.
        let mut taken = 0;
        let lines = lines.take_while(move |line| {
            taken += line.len();
            taken <= bytes
        });
        Ok(lines.filter(move |line| is_all || line.ends_with(&[line_end])))
    }

    /// What was last handed out.
    #[inline(always)]
    pub fn piece(&self) -> &[u8] {
        &self.buffer[self.mark..self.position]
    }

    /// Whether the file ends with that piece, with no line end after it.
    pub fn is_unterminated(&self) -> bool {
        self.exhausted && !self.buffer[self.mark..self.end].contains(&self.line_end)
    }

    /// Has the last piece handed out again.
    pub fn put_back(&mut self) {
        self.position = self.mark;
    }

    /// The number of that piece's line.
    pub fn line(&self) -> usize {
        let before = &self.buffer[..self.mark];
        self.lines_dropped + memchr::memchr_iter(self.line_end, before).count() + 1
    }

    pub fn blame(&self, mistake: Diagnostic) -> Diagnostic {
        mistake.at_line(self.line())
    }
}

/// How many of the `bytes` come before the first that is a space or below.
#[inline(always)]
fn word_length(bytes: &[u8]) -> usize {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let (eights, rest) = bytes.as_chunks();
    for (index, &eight) in eights.iter().enumerate() {
        // The lowest mark is on that byte.
        let eight = u64::from_le_bytes(eight);
        let marks = eight.wrapping_sub(ONES * u64::from(b'!')) & !eight & ONES << 7;
        if marks != 0 {
            return 8 * index + marks.trailing_zeros() as usize / 8;
        }
    }
    8 * eights.len() + rest.iter().take_while(|&&byte| byte > b' ').count()
}
