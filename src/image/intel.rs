//! Intel HEX.

use std::io::{self, Write};

use ihex::Record as Line;

use super::{RECORD_BYTES, Record, record_lines};
use crate::error::Diagnostic;

/// What a record's offset can reach.
const PAGE_BYTES: usize = 1 << 16;

pub(super) fn parse(text: &str) -> Result<Vec<Record>, Diagnostic> {
    let mut records = Vec::new();
    let (mut base, mut is_segment, mut ended, mut last_line) = (0, false, false, 1);
    for (line, text) in record_lines(text) {
        last_line = line;
        let refuse =
            |message: String, help: &str| Diagnostic::new(message).at_line(line).help(help);
        if ended {
            return Err(refuse(
                "there is more after the end-of-file record".into(),
                "if two files were joined, program each with a program-file line of its own",
            ));
        }
        match Line::from_record_string(&text) {
            Ok(Line::Data { offset, value }) => {
                let (line, mut bytes) = (Some(line), value);
                // Within a segment of the 8086, the offset wraps round.
                let room = PAGE_BYTES - usize::from(offset);
                if is_segment && bytes.len() > room {
                    records.push(Record { line, address: base, bytes: bytes.split_off(room) });
                }
                records.push(Record { line, address: base + u64::from(offset), bytes });
            }
            Ok(Line::ExtendedSegmentAddress(segment)) => {
                (base, is_segment) = (u64::from(segment) << 4, true)
            }
            Ok(Line::ExtendedLinearAddress(upper)) => {
                (base, is_segment) = (u64::from(upper) << 16, false)
            }
            Ok(Line::StartSegmentAddress { .. } | Line::StartLinearAddress(_)) => {}
            Ok(Line::EndOfFile) => ended = true,
            Err(ihex::ReaderError::MissingStartCode) => {
                let help = "an Intel HEX record starts with `:`, and a comment with `;`; \
                            name a $readmemh file .mem, and a raw image .bin";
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

pub(super) fn write(out: &mut impl Write, bytes: &[u8], base: u32) -> io::Result<()> {
    let mut put =
        |line: Line| writeln!(out, "{}", line.to_record_string().map_err(io::Error::other)?);
    let mut done = 0;
    while done < bytes.len() {
        let address = base + done as u32;
        let offset = address as u16;
        if done == 0 || offset == 0 {
            put(Line::ExtendedLinearAddress((address >> 16) as u16))?;
        }
        let length = RECORD_BYTES.min(PAGE_BYTES - usize::from(offset)).min(bytes.len() - done);
        put(Line::Data { offset, value: bytes[done..][..length].to_vec() })?;
        done += length;
    }
    put(Line::EndOfFile)
}
