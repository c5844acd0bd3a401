//! GTKWave's compressed format.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType, FstWriteError,
};

use super::signals::{Signal, digit, digits, text_digits};
use super::timeline::Dump;
use crate::files::OutputFile;
use crate::part::Part;
use crate::pins::{Bits, Level};
use crate::time::Time;

/// Changes are gathered in memory up to this size, and then compressed as one block.
const BLOCK_BYTES: usize = 8 << 20;

/// The type of a block of value changes.
const CHANGES: u8 = 8;

/// The format goes back to fill in lengths, which an output that may be a pipe cannot do. So it is
/// put together in a nameless file, and copied.
type Body = FstBodyWriter<BufWriter<File>>;

pub(super) struct Fst {
    file: OutputFile,
    ids: [Option<FstSignalId>; Signal::SLOTS],
    /// The first instant and the latest.
    span: Option<[u64; 2]>,
    /// After a failure the run goes on, and it is reported at the end.
    body: Result<Body, FstWriteError>,
}

impl Fst {
    pub fn new(file: OutputFile, part: Part, version: &str) -> Self {
        let mut ids = [None; Signal::SLOTS];
        let body = Self::declare(part, version, &mut ids);
        Self { file, ids, span: None, body }
    }

    fn declare(
        part: Part,
        version: &str,
        ids: &mut [Option<FstSignalId>],
    ) -> Result<Body, FstWriteError> {
        let info = FstInfo {
            start_time: 0,
            timescale_exponent: -12,
            version: version.to_owned(),
            date: String::new(),
            file_type: FstFileType::Verilog,
        };
        let mut header = FstHeaderWriter::new(BufWriter::new(tempfile::tempfile()?), &info)?;
        for signals in Signal::all(part).chunk_by(|one, next| one.scope() == next.scope()) {
            header.scope(signals[0].scope(), "", FstScopeType::Module)?;
            for signal in signals {
                let name = signal.reference(part, " ");
                let shape = FstSignalType::bit_vec(signal.bits(part));
                let id =
                    header.var(name, shape, FstVarType::Wire, FstVarDirection::Implicit, None)?;
                ids[signal.slot()] = Some(id);
            }
            header.up_scope()?;
        }
        let mut body = header.finish()?;
        body.set_deduplicate(false);
        Ok(body)
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Body) -> Result<(), FstWriteError>) {
        if let Ok(body) = &mut self.body
            && let Err(failure) = step(body)
        {
            self.body = Err(failure);
        }
    }

    fn change(&mut self, signal: Signal, digits: &[u8]) {
        if let Some(id) = self.ids[signal.slot()] {
            self.attempt(|body| body.signal_change(id, digits));
        }
    }
}

impl Dump for Fst {
    fn stamp(&mut self, time: Time) {
        let time = time.as_ps().unsigned_abs();
        // The first instant's values are the file's initial ones, and need no time step.
        let Some([_, latest]) = &mut self.span else {
            self.span = Some([time; 2]);
            return;
        };
        *latest = time;
        self.attempt(|body| {
            if body.size() >= BLOCK_BYTES {
                body.flush()?;
            }
            body.time_change(time)
        });
    }

    fn line(&mut self, signal: Signal, level: Level) {
        self.change(signal, &[digit(level)]);
    }

    fn bus(&mut self, signal: Signal, value: Bits, bits: u32) {
        self.change(signal, &digits(value, bits)[..bits as usize]);
    }

    fn text(&mut self, signal: Signal, text: &[u8]) {
        self.change(signal, &text_digits(text));
    }

    fn close(mut self) -> io::Result<OutputFile> {
        let [start, end] = self.span.unwrap_or_default();
        // The initial values are stored only once time has moved.
        self.attempt(|body| body.time_change(end.max(start + 1)));
        let whole = self.body.and_then(Body::finish).map_err(|failure| match failure {
            FstWriteError::Io(cause) => cause,
            other => io::Error::other(other),
        })?;
        let mut whole = whole.into_inner()?;
        set_start(&mut whole, start)?;
        whole.rewind()?;
        io::copy(&mut whole, &mut self.file)?;
        Ok(self.file)
    }
}

/// The library starts every file at 0; its `start_time` is an offset that viewers add to all times.
/// The start is the first field of the header, and of the first block of changes. Each block begins
/// with its type and its length.
fn set_start(file: &mut File, start: u64) -> io::Result<()> {
    let mut block = 0;
    loop {
        let mut heading = [0; 9];
        file.seek(SeekFrom::Start(block))?;
        file.read_exact(&mut heading)?;
        let [kind, length @ ..] = heading;
        if block == 0 || kind == CHANGES {
            file.write_all(&start.to_be_bytes())?;
        }
        if kind == CHANGES {
            return Ok(());
        }
        block += 1 + u64::from_be_bytes(length);
    }
}
