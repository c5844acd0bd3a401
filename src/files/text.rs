//! Whole files, read up to a limit and decoded from the encodings that editors save in.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Diagnostic, Error, Result};

/// The largest file that is read whole. The 16 MiB part as UTF-16 Intel HEX takes 90 MiB.
const MAX_BYTES: u64 = 128 << 20;

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(Error::reading(path))?;
    if bytes.len() as u64 > MAX_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(Diagnostic::new(message).in_file(path).help("check the file's name").into());
    }
    Ok(bytes)
}

/// The file's text, with every line ending turned into `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let text = decode_text(&read_bytes(path)?);
    if text.contains('\0') {
        let mistake = Diagnostic::new("this is not a text file").help("check the file's name");
        return Err(mistake.in_file(path).into());
    }
    Ok(text)
}

pub(crate) fn decode_text(bytes: &[u8]) -> String {
    let (text, ..) = encoding_of(bytes).decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

/// The encoding of a file with no byte-order mark; `decode` lets a mark overrule it. What is not
/// UTF-8 is taken as Windows-1252: beyond ASCII, only the micro sign has a meaning in our formats.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(order).collect()
        };
        for bytes in [
            "wait 2µs\n".as_bytes().to_vec(),
            "\u{FEFF}wait 2µs\r\n".as_bytes().to_vec(),
            b"wait 2\xB5s\r".to_vec(),
            utf16("\u{FEFF}wait 2µs\r\n", u16::to_le_bytes),
            utf16("\u{FEFF}wait 2µs\n", u16::to_be_bytes),
            utf16("wait 2µs\n", u16::to_le_bytes),
            utf16("wait 2µs\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode_text(&bytes), "wait 2µs\n", "{bytes:?}");
        }
    }
}
