//! GTKWave's compressed format.

use std::fs::File;
use std::io::{self, BufWriter, Seek};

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

/// The format goes back to fill in lengths, which an output that may be a pipe cannot do. So it is
/// put together in a nameless file, and copied.
type Body = FstBodyWriter<BufWriter<File>>;

pub(super) struct Fst {
    file: OutputFile,
    part: Part,
    version: String,
    ids: [Option<FstSignalId>; Signal::SLOTS],
    /// None until the first instant, whose time the header holds. After a failure the run goes on,
    /// and it is reported at the end.
    body: Result<Option<Body>, FstWriteError>,
}

impl Fst {
    pub fn new(file: OutputFile, part: Part, version: String) -> Self {
        Self { file, part, version, ids: [None; Signal::SLOTS], body: Ok(None) }
    }

    fn begin(&mut self, start_time: u64) -> Result<Body, FstWriteError> {
        let info = FstInfo {
            start_time,
            timescale_exponent: -12,
            version: self.version.clone(),
            date: String::new(),
            file_type: FstFileType::Verilog,
        };
        let mut header = FstHeaderWriter::new(BufWriter::new(tempfile::tempfile()?), &info)?;
        for signals in Signal::all(self.part).chunk_by(|one, next| one.scope() == next.scope()) {
            header.scope(signals[0].scope(), "", FstScopeType::Module)?;
            for signal in signals {
                let name = signal.reference(self.part, " ");
                let shape = FstSignalType::bit_vec(signal.bits(self.part));
                let id =
                    header.var(name, shape, FstVarType::Wire, FstVarDirection::Implicit, None)?;
                self.ids[signal.slot()] = Some(id);
            }
            header.up_scope()?;
        }
        let mut body = header.finish()?;
        body.set_deduplicate(false);
        Ok(body)
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Body) -> Result<(), FstWriteError>) {
        if let Ok(Some(body)) = &mut self.body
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
        if matches!(self.body, Ok(None)) {
            self.body = self.begin(time).map(Some);
            return;
        }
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

    fn text(&mut self, signal: Signal, text: &str) {
        self.change(signal, &text_digits(text));
    }

    fn close(mut self) -> io::Result<OutputFile> {
        let whole = self.body.and_then(|body| body.map(Body::finish).transpose());
        let whole = whole.map_err(|failure| match failure {
            FstWriteError::Io(cause) => cause,
            other => io::Error::other(other),
        })?;
        if let Some(whole) = whole {
            let mut whole = whole.into_inner()?;
            whole.rewind()?;
            io::copy(&mut whole, &mut self.file)?;
        }
        Ok(self.file)
    }
}
