//! Which format a file is in, by its name and by its contents.

use std::path::Path;

use super::{readmemh, record_lines};
use crate::files::decode_text;

/// Enough to get past the comments above the first record.
const SNIFFED_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Raw,
    Intel,
    Motorola,
    Readmemh,
    Elf,
}

impl Format {
    pub fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "bin" | "rom" | "img" | "raw" => Some(Self::Raw),
            "hex" | "ihex" | "ihx" | "mcs" => Some(Self::Intel),
            "srec" | "s19" | "s28" | "s37" | "mot" | "sre" => Some(Self::Motorola),
            "mem" | "memh" | "vmem" => Some(Self::Readmemh),
            _ => None,
        }
    }

    /// The format to read a file in, for a part of so many bytes.
    pub fn of(path: &Path, bytes: &[u8], part_bytes: u32) -> Self {
        let named = Self::of_name(path);
        // The flash may hold a file of any kind, and a saved array is raw under most names.
        let is_saved_array = || {
            bytes.len() >= SNIFFED_BYTES.min(part_bytes as usize)
                && bytes.len().is_power_of_two()
                && (bytes.contains(&0xFF) && !bytes.starts_with(b"\xFF\xFE") || !is_text(bytes))
        };
        match named {
            Some(Self::Raw) => Self::Raw,
            Some(named @ (Self::Intel | Self::Motorola)) => {
                Self::of_content(bytes).unwrap_or(named)
            }
            _ if is_saved_array() => Self::Raw,
            _ => Self::of_content(bytes).or(named.filter(|_| is_text(bytes))).unwrap_or(Self::Raw),
        }
    }

    fn of_content(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(b"\x7FELF") {
            return Some(Self::Elf);
        }
        let start = opening(bytes);
        let (_, line) = record_lines(&start).next()?;
        let is_hex = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_record = line.get(1..).is_some_and(|digits| digits.len() >= 9 && is_hex(digits));
        match line.as_bytes()[0] {
            b':' if is_record => Some(Self::Intel),
            b'S' if is_record => Some(Self::Motorola),
            // Bare words could be any text that happens to be digits.
            _ => (readmemh::survey(&start)?.has_addresses).then_some(Self::Readmemh),
        }
    }
}

/// The text that the file starts with, in whole lines if there is more.
fn opening(bytes: &[u8]) -> String {
    let mut text = decode_text(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    if bytes.len() > SNIFFED_BYTES {
        text.truncate(text.rfind('\n').unwrap_or(text.len()));
    }
    text
}

/// A stray byte leaves it text, so that a damaged file is refused and not loaded as raw.
fn is_text(bytes: &[u8]) -> bool {
    let text = decode_text(bytes);
    let text = text.trim_end_matches(['\0', '\x1A']);
    let is_binary =
        |letter: &char| (letter.is_control() && !letter.is_whitespace()) || *letter == 'ÿ';
    10 * text.chars().filter(is_binary).count() <= text.len() && !text.is_empty()
}

/// What a file that is loaded byte for byte looks like, and what to do if it is that.
pub(super) fn resemblance(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    const UNPACK: &str = "unpack it first";
    const EXPORT: &str = "export it as Intel HEX";
    const MARKS: [(&[u8], &str, &str); 6] = [
        (b"\x1F\x8B\x08", "gzip", UNPACK),
        (b"PK\x03\x04", "a zip archive", UNPACK),
        (b"\xFD7zXZ\0", "xz", UNPACK),
        (b"\x28\xB5\x2F\xFD", "zstd", UNPACK),
        (b"UF2\n", "UF2", EXPORT),
        (b"POF\0", "a Quartus POF", EXPORT),
    ];
    if let Some((_, name, remedy)) = MARKS.iter().find(|(mark, ..)| bytes.starts_with(mark)) {
        return Some((name, remedy));
    }
    let start = opening(bytes).to_lowercase();
    Some(match Format::of_content(bytes) {
        Some(Format::Elf) => ("ELF", "name it .elf"),
        Some(Format::Intel) => ("Intel HEX", "name it .hex"),
        Some(Format::Motorola) => ("S-records", "name it .srec"),
        _ if readmemh::survey(&start).is_some_and(|survey| survey.words > 1) => {
            ("a $readmemh file", "name it .mem")
        }
        Some(_) => ("a $readmemh file", "name it .mem"),
        _ if start.contains("memory_initialization_radix") => ("a Xilinx COE file", EXPORT),
        _ if start.contains("address_radix") => ("a Quartus MIF file", EXPORT),
        _ if start.starts_with('@') && start.trim_end().ends_with('q') => ("TI-TXT", EXPORT),
        _ if start.contains('\n') && is_text(bytes) => ("text", EXPORT),
        _ => return None,
    })
}
