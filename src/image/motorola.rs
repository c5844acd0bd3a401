//! Motorola S-records.

use std::io::{self, Write};

use super::{RECORD_BYTES, Record, record_lines};
use crate::error::Diagnostic;

pub(super) fn parse(text: &str) -> Result<Vec<Record>, Diagnostic> {
    let mut records: Vec<Record> = Vec::new();
    // The line of a data record that no count or end record has followed yet.
    let mut unclosed = None;
    for (line, text) in record_lines(text) {
        let damaged = |message: &str| {
            Diagnostic::new(message).at_line(line).help("the file is damaged; generate it again")
        };
        let (kind, fields) = split(&text).ok_or_else(|| {
            Diagnostic::new("this line is no S-record").at_line(line).help(
                "a record is S, a digit and pairs of hexadecimal digits; name a raw image .bin",
            )
        })?;
        let address_bytes = match kind {
            b'0' | b'1' | b'5' | b'9' => 2,
            b'2' | b'6' | b'8' => 3,
            b'3' | b'7' => 4,
            _ => return Err(damaged("there is no such type of S-record")),
        };
        let (&stated, covered) =
            fields.split_last().ok_or_else(|| damaged("the record is empty"))?;
        if covered.len() <= address_bytes || usize::from(covered[0]) != covered.len() {
            return Err(damaged("the record is not as long as it says"));
        } else if stated != checksum(covered) {
            let right = checksum(covered);
            return Err(damaged(&format!(
                "the checksum is {stated:02X}, and should be {right:02X}"
            )));
        }
        let (address, data) = covered[1..].split_at(address_bytes);
        let address = address.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        match kind {
            b'0' => {}
            b'1'..=b'3' => {
                records.push(Record { line: Some(line), address, bytes: data.to_vec() });
                unclosed = Some(line);
            }
            b'5' | b'6' if address != records.len() as u64 % (1 << (8 * address_bytes)) => {
                let found = records.len();
                return Err(damaged(&format!(
                    "{address} data records are counted, but {found} came"
                )));
            }
            _ => unclosed = None,
        }
    }
    unclosed.map_or(Ok(records), |line| {
        Err(Diagnostic::new("no count or end record follows the data")
            .at_line(line)
            .help("the file may be cut short; a whole one ends with a record such as S9030000FC"))
    })
}

/// The type digit, and the bytes after it.
fn split(line: &str) -> Option<(u8, Vec<u8>)> {
    let [b'S', kind, digits @ ..] = line.as_bytes() else { return None };
    let nibble = |digit: &u8| char::from(*digit).to_digit(16);
    let byte = |pair: &[u8]| Some((nibble(pair.first()?)? << 4 | nibble(pair.get(1)?)?) as u8);
    Some((*kind, digits.chunks(2).map(byte).collect::<Option<_>>()?))
}

fn checksum(bytes: &[u8]) -> u8 {
    !bytes.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte))
}

pub(super) fn write(out: &mut impl Write, bytes: &[u8], base: u32) -> io::Result<()> {
    let mut put = |kind: char, address: &[u8], data: &[u8]| -> io::Result<()> {
        let covered = [&[(address.len() + data.len() + 1) as u8], address, data].concat();
        write!(out, "S{kind}")?;
        covered.iter().try_for_each(|byte| write!(out, "{byte:02X}"))?;
        writeln!(out, "{:02X}", checksum(&covered))
    };
    put('0', &[0; 2], b"")?;
    for (address, chunk) in (base..=u32::MAX).step_by(RECORD_BYTES).zip(bytes.chunks(RECORD_BYTES))
    {
        put('3', &address.to_be_bytes(), chunk)?;
    }
    put('7', &[0; 4], b"")
}
