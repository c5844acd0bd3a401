//! Intel HEX.

use std::io::{self, Write};

use ihex::Record as Line;

use super::{RECORD_BYTES, Record, record_lines};
use crate::error::Diagnostic;

pub(super) fn parse(text: &str) -> Result<Vec<Record>, Diagnostic> {
    let mut records = Vec::new();
    let (mut base, mut ended, mut last_line) = (0, false, 1);
    for (line, text) in record_lines(text) {
        last_line = line;
        let refuse =
            |message: String, help: &str| Diagnostic::new(message).at_line(line).help(help);
        if ended {
            return Err(refuse(
                "there is more after the end-of-file record".into(),
                "remove that record",
            ));
        }
        match Line::from_record_string(&text) {
            Ok(Line::Data { offset, value }) => {
                records.push(Record { line, address: base + u64::from(offset), bytes: value });
            }
            Ok(Line::ExtendedSegmentAddress(segment)) => base = u64::from(segment) << 4,
            Ok(Line::ExtendedLinearAddress(upper)) => base = u64::from(upper) << 16,
            Ok(Line::StartSegmentAddress { .. } | Line::StartLinearAddress(_)) => {}
            Ok(Line::EndOfFile) => ended = true,
            Err(ihex::ReaderError::MissingStartCode) => {
                let help = "an Intel HEX record starts with `:`; name a raw image .bin";
                return Err(refuse("this line is no Intel HEX record".into(), help));
            }
            Err(cause) => {
                let message = format!("bad Intel HEX record: {cause}");
                return Err(refuse(message, "the file is damaged; generate it again"));
            }
        }
    }
    if !ended {
        return Err(Diagnostic::new("the end-of-file record is missing")
            .at_line(last_line)
            .help("the file may be cut short; a whole one ends with :00000001FF"));
    }
    Ok(records)
}

pub(super) fn write(out: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    let mut put =
        |line: Line| writeln!(out, "{}", line.to_record_string().map_err(io::Error::other)?);
    for (upper, page) in (0..).zip(bytes.chunks(1 << 16)) {
        put(Line::ExtendedLinearAddress(upper))?;
        for (offset, chunk) in (0..=u16::MAX).step_by(RECORD_BYTES).zip(page.chunks(RECORD_BYTES)) {
            put(Line::Data { offset, value: chunk.to_vec() })?;
        }
    }
    put(Line::EndOfFile)
}
