//! Images of the array: raw binary, Intel HEX, Motorola S-records, `$readmemh` files and ELF.
//!
//! `format` tells which a file is, its reader makes records of it, and `place` lays those in the
//! part as the user's `options` say. Whatever had to be guessed on the way becomes a note.

mod elf;
mod format;
mod intel;
mod motorola;
mod options;
mod place;
mod readmemh;
mod words;

use std::io::{BufWriter, Write};
use std::path::Path;

pub(crate) use options::parse_base;
pub use options::{ByteOrder, ImageOptions};
pub(crate) use words::{Word, words};

use crate::error::{Diagnostic, Error, Result};
use crate::files::{OutputFile, decode_text, read_bytes};
use crate::part::Part;
use crate::pins::{Offset, Width};
use format::Format;

/// The bytes in each record that norbench writes.
const RECORD_BYTES: usize = 32;

/// The flash that an image is for.
#[derive(Clone, Copy)]
pub(crate) struct Socket {
    pub part: Part,
    /// The bus, whose words the byte order is about.
    pub width: Width,
    pub options: ImageOptions,
}

/// Runs of bytes at their places in a part, in order and apart, with the low byte of a word first.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Image {
    pub segments: Vec<(Offset, Vec<u8>)>,
    /// The base that was taken for want of one.
    pub assumed_base: Option<u32>,
    /// What was assumed, for the report.
    pub notes: Vec<String>,
}

/// Bytes at an address of the file's own.
struct Record {
    line: Option<usize>,
    address: u64,
    bytes: Vec<u8>,
}

impl Record {
    fn blame(&self, mistake: Diagnostic) -> Diagnostic {
        self.line.into_iter().fold(mistake, Diagnostic::at_line)
    }
}

/// A file's records, and how they are to be taken.
struct Contents {
    records: Vec<Record>,
    /// The user's base, if the addresses count from it.
    base: Option<u32>,
    /// The file has the array's own words, so that no byte order applies.
    is_in_words: bool,
    is_big_endian: bool,
    notes: Vec<String>,
}

impl Contents {
    fn read(bytes: Vec<u8>, name: &Path, socket: Socket) -> Result<Self, Diagnostic> {
        let Socket { part, options, .. } = socket;
        let (mut base, mut is_in_words, mut is_big_endian) = (options.base, false, false);
        let mut notes = Vec::new();
        let mut records = match Format::of(name, &bytes, part.bytes()) {
            Format::Raw => {
                notes.extend(format::resemblance(&bytes).map(|(kind, remedy)| {
                    format!(
                        "is loaded byte for byte, though it looks like {kind}; if it is, {remedy}"
                    )
                }));
                base = Some(0);
                vec![Record { line: None, address: 0, bytes }]
            }
            Format::Intel => intel::parse(&decode_text(&bytes))?,
            Format::Motorola => motorola::parse(&decode_text(&bytes))?,
            Format::Elf => {
                let records;
                (records, is_big_endian) = elf::parse(&bytes)?;
                records
            }
            Format::Readmemh => {
                let order = options.byte_order.unwrap_or_default();
                let (records, size) = readmemh::parse(&decode_text(&bytes), part.widest(), order)?;
                is_in_words = size == part.widest().bytes() as usize;
                if !is_in_words {
                    notes.push(format!("is read as words of {} bits, by its digits", 8 * size));
                }
                // One that is meant for a model counts from the flash's own first word.
                if records.iter().all(|record| record.address < base.unwrap_or(0).into()) {
                    base = base.and(Some(0));
                }
                records
            }
        };
        records.retain(|record| !record.bytes.is_empty());
        if records.is_empty() {
            return Err(Diagnostic::new("the image holds no data").help("check the file's name"));
        }
        Ok(Self { records, base, is_in_words, is_big_endian, notes })
    }
}

impl Image {
    /// Reads the image as it lies in the part when its base is put at `start`.
    pub fn read(path: &Path, socket: Socket, start: Offset) -> Result<Self> {
        Self::parse(read_bytes(path)?, path, socket, start).map_err(|bad| bad.in_file(path).into())
    }

    pub fn parse(
        bytes: Vec<u8>,
        name: &Path,
        socket: Socket,
        start: Offset,
    ) -> Result<Self, Diagnostic> {
        let Socket { part, width, options } = socket;
        let Contents { records, base, is_in_words, is_big_endian, mut notes } =
            Contents::read(bytes, name, socket)?;
        let taken = base.map_or_else(|| place::likely_base(&records, part), u64::from);
        let mut segments = place::place(records, part, taken, start)?;
        let is_assumed = base.is_none() && taken != 0;
        if is_assumed {
            notes.push(format!(
                "lies beyond the part, so the flash is taken to start at {taken:X}; \
                 --base says otherwise"
            ));
        }

        let has_order = width != Width::X8 && !is_in_words;
        match options.byte_order {
            Some(ByteOrder::Big) if has_order => {
                segments = place::swapped(segments, width.bytes() as usize);
            }
            None if has_order && (is_big_endian || options.host_is_big_endian) => {
                let what = if is_big_endian { "it" } else { "the board's processor" };
                notes.push(format!(
                    "is loaded with the low byte of each word first, but {what} is big-endian; \
                     that usually takes --byte-order big"
                ));
            }
            _ => {}
        }
        let notes = notes.iter().map(|note| format!("{} {note}", name.display())).collect();
        let assumed_base = taken.try_into().ok().filter(|_| is_assumed);
        Ok(Self { segments, assumed_base, notes })
    }

    pub fn len(&self) -> usize {
        self.segments.iter().map(|(_, bytes)| bytes.len()).sum()
    }
}

/// The lines of Intel HEX or S-records, numbered and in upper case, less comments and padding.
fn record_lines(text: &str) -> impl Iterator<Item = (usize, String)> {
    let record = |line: &str| {
        let comment = [line.find([';', '#', '*']), line.find("//")].into_iter().flatten().min();
        // Paper tape has NULs between its records, and CP/M and programmers fill a file's last block.
        let is_padding = |letter: char| letter.is_whitespace() || "\0\x1A\x7Fÿ".contains(letter);
        line[..comment.unwrap_or(line.len())].trim_matches(is_padding).to_uppercase()
    };
    (1..).zip(text.lines().map(record)).filter(|(_, line)| !line.is_empty())
}

/// A file that the whole array is yet to be written to.
pub(crate) struct Destination {
    file: OutputFile,
    /// As its name says; raw if it says none.
    format: Format,
    socket: Socket,
}

impl Destination {
    /// Fails at once if the file cannot be written, so call it before any long work.
    pub fn create(path: &Path, socket: Socket) -> Result<Self> {
        let base = socket.options.base.unwrap_or(0);
        if base.checked_add(socket.part.bytes() - 1).is_none() {
            let message = format!("from a base of {base:X}, the part ends beyond FFFFFFFF");
            return Err(Diagnostic::new(message).help("check --base").in_file(path).into());
        }
        let format = Format::of_name(path).unwrap_or(Format::Raw);
        Ok(Self { file: OutputFile::create(path)?, format, socket })
    }

    /// `bytes` have the low byte of each word first.
    pub fn save(mut self, mut bytes: Vec<u8>) -> Result<()> {
        let Socket { part, width, options } = self.socket;
        if options.byte_order == Some(ByteOrder::Big) && self.format != Format::Readmemh {
            bytes.chunks_mut(width.bytes() as usize).for_each(<[u8]>::reverse);
        }
        let (path, base) = (self.file.path().to_owned(), options.base.unwrap_or(0));
        let mut out = BufWriter::new(&mut self.file);
        match self.format {
            Format::Raw | Format::Elf => out.write_all(&bytes),
            Format::Intel => intel::write(&mut out, &bytes, base),
            Format::Motorola => motorola::write(&mut out, &bytes, base),
            Format::Readmemh => readmemh::write(&mut out, &bytes, part.widest()),
        }
        .and_then(|()| out.flush())
        .map_err(Error::writing(&path))?;
        drop(out);
        self.file.commit()
    }
}
