//! Images of the array: raw binary, Intel HEX and Motorola S-records.

mod intel;
mod motorola;

use std::io::{BufWriter, Write};
use std::path::Path;

use crate::error::{Diagnostic, Error, Result};
use crate::files::{OutputFile, decode_text, read_bytes};
use crate::part::Part;
use crate::pins::{Address, Offset, Width};

/// The bytes in each record that norbench writes.
const RECORD_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Raw,
    Intel,
    Motorola,
}

impl Format {
    fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "bin" | "rom" | "img" | "raw" => Some(Self::Raw),
            "hex" | "ihex" | "ihx" | "mcs" => Some(Self::Intel),
            "srec" | "s19" | "s28" | "s37" | "mot" | "sre" => Some(Self::Motorola),
            _ => None,
        }
    }

    fn of_content(bytes: &[u8]) -> Option<Self> {
        // Enough for the shortest record, even in UTF-16 after some empty lines.
        let start = decode_text(&bytes[..bytes.len().min(256)]).to_uppercase();
        let line = start.lines().map(str::trim).find(|line| !line.is_empty())?;
        let digits = line.get(1..)?;
        let is_record = digits.len() >= 9 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        match line.as_bytes()[0] {
            b':' if is_record => Some(Self::Intel),
            b'S' if is_record => Some(Self::Motorola),
            _ => None,
        }
    }
}

/// Runs of bytes at their places in a part, in order and apart.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Image {
    pub segments: Vec<(Offset, Vec<u8>)>,
}

/// One line's data in a text format.
struct Record {
    line: usize,
    address: u64,
    bytes: Vec<u8>,
}

impl Image {
    /// Reads the image as it lies in `part` when its address 0 is put at `base`.
    pub fn read(path: &Path, part: Part, base: Offset) -> Result<Self> {
        Self::parse(read_bytes(path)?, path, part, base).map_err(|bad| bad.in_file(path).into())
    }

    pub fn parse(
        bytes: Vec<u8>,
        name: &Path,
        part: Part,
        base: Offset,
    ) -> Result<Self, Diagnostic> {
        let format = match Format::of_name(name) {
            Some(Format::Raw) => Format::Raw,
            named => Format::of_content(&bytes).or(named).unwrap_or(Format::Raw),
        };
        let mut records = match format {
            Format::Raw => vec![Record { line: 0, address: 0, bytes }],
            Format::Intel => intel::parse(&decode_text(&bytes))?,
            Format::Motorola => motorola::parse(&decode_text(&bytes))?,
        };
        records.retain(|record| !record.bytes.is_empty());
        if records.is_empty() {
            return Err(Diagnostic::new("the image holds no data").help("check the file's name"));
        }
        records.iter().try_for_each(|record| record.check_fit(part, base))?;
        records.sort_by_key(|record| record.address);
        let mut image = Self::default();
        records.into_iter().try_for_each(|record| image.append(record, base))?;
        Ok(image)
    }

    fn append(&mut self, record: Record, base: Offset) -> Result<(), Diagnostic> {
        let start = base.0 + record.address as u32;
        let touching =
            |(first, bytes): &&mut (Offset, Vec<u8>)| start <= first.0 + bytes.len() as u32;
        let Some((first, bytes)) = self.segments.last_mut().filter(touching) else {
            self.segments.push((Offset(start), record.bytes));
            return Ok(());
        };
        let overlap = &bytes[(start - first.0) as usize..];
        if overlap.iter().zip(&record.bytes).any(|(old, new)| old != new) {
            let message =
                format!("another record gives other data for address {:X}", record.address);
            return Err(Diagnostic::new(message).at_line(record.line).help("remove one of them"));
        }
        let shared = overlap.len().min(record.bytes.len());
        bytes.extend_from_slice(&record.bytes[shared..]);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.segments.iter().map(|(_, bytes)| bytes.len()).sum()
    }
}

impl Record {
    fn check_fit(&self, part: Part, base: Offset) -> Result<(), Diagnostic> {
        let end = u64::from(base.0) + self.address + self.bytes.len() as u64;
        if end <= part.bytes().into() {
            return Ok(());
        }
        let mistake = Diagnostic::new(format!(
            "the image is too large: it reaches byte {:X}, and the {} ends at {:X}",
            end - 1,
            part.title(),
            part.bytes() - 1
        ))
        .help("use a larger part, or an image whose addresses count from the start of the flash");
        Err(if self.line == 0 { mistake } else { mistake.at_line(self.line) })
    }
}

/// The lines of a text format that hold anything, numbered, in upper case.
fn record_lines(text: &str) -> impl Iterator<Item = (usize, String)> {
    // Ctrl-Z ends a DOS text file.
    let trimmed = |line: &str| line.trim().trim_end_matches('\x1A').to_uppercase();
    (1..).zip(text.lines().map(trimmed)).filter(|(_, line)| !line.is_empty())
}

/// Writes the whole array, in the format that the file's name says; raw if it says none.
pub(crate) fn save(mut file: OutputFile, bytes: &[u8]) -> Result<()> {
    let path = file.path().to_owned();
    let mut out = BufWriter::new(&mut file);
    match Format::of_name(&path).unwrap_or(Format::Raw) {
        Format::Raw => out.write_all(bytes),
        Format::Intel => intel::write(&mut out, bytes),
        Format::Motorola => motorola::write(&mut out, bytes),
    }
    .and_then(|()| out.flush())
    .map_err(Error::writing(&path))?;
    drop(out);
    file.commit()
}

/// The part of a run of bytes that falls into one bus word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub address: Address,
    pub data: u32,
    /// The lanes that the bytes cover.
    pub mask: u32,
}

impl Word {
    /// The whole word, with `old` in the other lanes.
    pub fn over(self, old: u32) -> u32 {
        self.data | old & !self.mask
    }
}

/// Cuts `bytes`, which begin at `start`, into words with the low byte first.
pub(crate) fn words(start: Offset, bytes: &[u8], width: Width) -> impl Iterator<Item = Word> {
    let size = width.bytes() as usize;
    let skipped = start.0 as usize % size;
    let (head, rest) = bytes.split_at((size - skipped).min(bytes.len()));
    let chunks = [(skipped, head)].into_iter().chain(rest.chunks(size).map(|chunk| (0, chunk)));
    let addresses = (start.address(width).0..).map(Address);
    addresses.zip(chunks.filter(|(_, chunk)| !chunk.is_empty())).map(|(address, (lane, chunk))| {
        let data = chunk.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        let mask = u32::MAX >> (32 - 8 * chunk.len());
        Word { address, data: data << (8 * lane), mask: mask << (8 * lane) }
    })
}
