//! The file formats, told apart by their content.

mod csv;
mod foreign;
mod fst;
mod number;
mod scopes;
mod sigrok;
mod text;
mod vcd;
mod writer;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;

pub(crate) use csv::Radix;

use super::decode::Sink;
use super::signal::Header;
use crate::error::Diagnostic;
use crate::time::Time;
use text::Text;

/// A reader's errors do not name the file; whoever opened it adds that.
pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

type Stream = Box<dyn Read + Send>;

/// How much of a file's start tells its format.
const SNIFFED_BYTES: u64 = 4096;
/// The most that is copied to a temporary file, for a format that cannot be read as a stream.
const MAX_SPOOLED_BYTES: u64 = 4 << 30;

/// How a file's values ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Complete,
    CutShort {
        line: Option<usize>,
    },
    /// The simulator says that it stopped dumping at its limit of size.
    AtLimit {
        line: usize,
    },
}

/// What the user has said about how to read a file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    /// The time per sample, row or tick, for a file that has no times.
    pub period: Option<Time>,
    /// What 1 stands for in a time column or a dump's times, whatever the file says.
    pub time_unit: Option<Time>,
    /// That of the columns that state none.
    pub radix: Option<Radix>,
    /// The volts above which a column of voltages is high.
    pub threshold: Option<f64>,
}

/// The values that follow a header.
pub(super) trait Body: Send {
    fn read(self: Box<Self>, sink: &mut Sink) -> Result<End>;
}

pub(super) type Opened = (Header, Box<dyn Body>);

/// Reads the header of `file`, or of standard input. Its `name` only helps to tell what a file
/// is that cannot be read.
pub(super) fn open(file: Option<File>, name: &Path, hints: &Hints) -> Result<Opened> {
    let is_regular = |file: &&File| file.metadata().is_ok_and(|about| about.is_file());
    let mut seekable = file.as_ref().filter(is_regular).and_then(|file| file.try_clone().ok());
    let stream: Stream =
        file.map_or_else(|| Box::new(io::stdin()) as _, |file| Box::new(file) as _);
    let (mut start, mut stream) = peek(stream)?;
    if start.starts_with(b"\x1F\x8B") {
        (start, stream) = peek(Box::new(MultiGzDecoder::new(stream)))?;
        seekable = None;
    }
    let rewound = |stream| match seekable {
        Some(mut file) => file.rewind().map(|()| file).map_err(unreadable),
        None => spool(stream),
    };

    if start.starts_with(b"PK\x03\x04") {
        return sigrok::open(rewound(stream)?, name, hints.period);
    }
    if fst::has_signature(&start) {
        return fst::open(rewound(stream)?, hints);
    }
    if let Some(refusal) = foreign::by_start(&start) {
        return Err(refusal);
    }
    let opening = crate::files::decode_text(&start);
    if opening.trim().is_empty() && (start.len() as u64) < SNIFFED_BYTES {
        return Err(Diagnostic::new("the file is empty").help("check the file's name"));
    }
    if opening.contains('\0') && !vcd::has_signature(&opening) {
        return Err(foreign::by_name(name).unwrap_or_else(unknown_format));
    }
    let text = Text::new(stream, &start);
    if vcd::has_signature(&opening) {
        return vcd::open(text, hints);
    }
    csv::open(text, hints).map_err(|mistake| foreign::by_name(name).unwrap_or(mistake))
}

/// The start of a stream, and the whole stream again.
fn peek(mut stream: Stream) -> Result<(Vec<u8>, Stream)> {
    let mut start = Vec::new();
    match stream.by_ref().take(SNIFFED_BYTES).read_to_end(&mut start) {
        // Whoever reads on meets this again, and knows how far the file got.
        Err(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => Err(unreadable(cause)),
        _ => Ok((start.clone(), Box::new(Cursor::new(start).chain(stream)))),
    }
}

fn spool(stream: impl Read) -> Result<File> {
    let mut file = tempfile::tempfile().map_err(unreadable)?;
    let size = io::copy(&mut stream.take(MAX_SPOOLED_BYTES + 1), &mut file).map_err(unreadable)?;
    if size > MAX_SPOOLED_BYTES {
        let message =
            format!("it unpacks to more than the limit of {} GiB", MAX_SPOOLED_BYTES >> 30);
        return Err(Diagnostic::new(message).help("unpack it first, and give the file's name"));
    }
    file.rewind().map_err(unreadable)?;
    Ok(file)
}

fn unreadable(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("the file cannot be read: {cause}")).help("write or copy it again")
}

fn unknown_format() -> Diagnostic {
    Diagnostic::new("this is not a waveform in a format that norbench knows")
        .help("export it as VCD, FST, sigrok .sr, or CSV with a row of signal names")
}

fn needs_period(lack: &str, unit: &str) -> Diagnostic {
    Diagnostic::new(format!("the file has no {lack}"))
        .help(format!("give the time per {unit}, as in --period 10ns"))
}

fn too_late() -> Diagnostic {
    Diagnostic::new(format!("this time lies beyond the limit of {}", Time::LIMIT))
        .help("check the time unit, and count time from the start of the capture")
}

/// A little of a user's text, for a message.
fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 40;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]);
    let more = if bytes.len() > SHOWN { "..." } else { "" };
    format!("`{}{more}`", crate::prose::printable(&text))
}

/// `-` stands for standard input.
pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}
