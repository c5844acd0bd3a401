//! The file that the plain models write when they are given `+norbench_stream=FILE`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::judge::{Cosimulation, Flashes, Judge, Problem, Stop};
use super::records::{Record, line};
use crate::error::{Diagnostic, Error, Result};

/// No record is nearly this long.
const LONGEST_LINE: u64 = 64 * 1024;

/// The contents of `path` if it is such a stream, perhaps gzipped. `-` is standard input. Of
/// anything else, nothing is consumed.
pub(crate) fn open(path: &Path) -> Option<Box<dyn BufRead>> {
    let mut file: Box<dyn BufRead> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        Box::new(BufReader::new(path.is_file().then(|| File::open(path))?.ok()?))
    };
    let start = file.fill_buf().ok()?;
    let is_packed = start.starts_with(b"\x1F\x8B");
    let mut first = String::new();
    match is_packed {
        true => BufReader::new(MultiGzDecoder::new(start).take(LONGEST_LINE)).read_line(&mut first),
        false => { start }.read_line(&mut first),
    }
    .ok()?;
    matches!(line::parse(&first)?, (_, Record::Part { .. }))
        .then(|| if is_packed { Box::new(BufReader::new(MultiGzDecoder::new(file))) } else { file })
}

/// Judges every flash in the stream. Messages call it `path`.
pub(crate) fn check(mut stream: impl BufRead, path: &Path, judge: &Judge) -> Result<Cosimulation> {
    let (mut flashes, mut bytes, mut problem) = (Flashes::new(judge), Vec::new(), None);
    for number in 1.. {
        bytes.clear();
        let mut rest = stream.by_ref().take(LONGEST_LINE);
        rest.read_until(b'\n', &mut bytes).map_err(Error::reading(path))?;
        // A line without its end is what was left when the simulation was stopped.
        if !bytes.ends_with(b"\n") && rest.limit() != 0 {
            break;
        }
        let record = line::parse(&String::from_utf8_lossy(&bytes));
        match record.map_or(Err(Stop::Garbled), |(id, record)| flashes.take(id, record)) {
            Ok(()) => {}
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::BeyondTheEndOfTime) => {
                problem = Some(Problem::beyond_the_end_of_time());
                break;
            }
            Err(Stop::Garbled) => {
                let mistake =
                    Diagnostic::new(format!("line {number} is nothing that a model writes"));
                let help =
                    "give each simulation a +norbench_stream file of its own, and run it again";
                return Err(mistake.in_file(path).help(help).into());
            }
        }
    }
    let mut outcome = Cosimulation::new(&path.to_string_lossy(), flashes.finish()?, problem);
    outcome.caveat("the stream does not show whether the testbench's own checks passed");
    Ok(outcome)
}
