//! A cell's value as binary digits, in the radix that its column states or shows.

use super::heading::{Title, Tool};
use crate::capture::formats::number::Decimal;
use crate::capture::formats::{Hints, quoted};
use crate::capture::signal::Signal;
use crate::error::Diagnostic;

/// The lines of a column that does not say how many it has.
const MOST_LINES: u32 = 64;

/// How a column's numbers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Radix {
    Binary,
    Octal,
    Decimal,
    Hex,
    /// Characters, fractions and the like, from which the lines cannot be had.
    Other,
}

impl Radix {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        Some(match name.as_str() {
            "bin" | "binary" => Self::Binary,
            "oct" | "octal" => Self::Octal,
            "dec" | "decimal" | "signed" | "unsigned" | "unsigned decimal" => Self::Decimal,
            "hex" | "hexadecimal" => Self::Hex,
            "ascii" | "8-bit ascii" | "real" => Self::Other,
            _ if name.starts_with("signed decimal") && name.contains("magnitude") => Self::Other,
            _ if name.starts_with("signed decimal") => Self::Decimal,
            _ => return None,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Binary => "binary",
            Self::Octal => "octal",
            Self::Decimal => "decimal",
            Self::Hex => "hex",
            Self::Other => "text",
        }
    }
}

/// The digit for a level that is written as a word.
pub(super) fn level_named(cell: &[u8]) -> Option<u8> {
    let is_any = |words: [&[u8]; 3]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    let high = is_any([b"true", b"high", b"h"]).then_some(b'1');
    high.or(is_any([b"false", b"low", b"l"]).then_some(b'0'))
}

fn is_undefined(byte: &u8) -> bool {
    b"xXzZuU".contains(byte)
}

/// The digits and radix of a cell that has its own: `0x1F`, `1Fh`, `$1F` or `8'h1F`.
fn marked(cell: &[u8]) -> Option<(&[u8], Radix)> {
    let after_size = &cell[cell.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    match (cell, after_size) {
        ([b'0', b'x', digits @ ..] | [b'$', digits @ ..] | [digits @ .., b'h' | b'H'], _)
        | (_, [b'\'', b'h' | b'H', digits @ ..]) => Some((digits, Radix::Hex)),
        // A binary number may start with 0 and an X.
        ([b'0', b'X', digits @ ..], _) if digits.iter().all(u8::is_ascii_hexdigit) => {
            Some((digits, Radix::Hex))
        }
        (_, [b'\'', b'b' | b'B', digits @ ..]) => Some((digits, Radix::Binary)),
        (_, [b'\'', b'd' | b'D', digits @ ..]) => Some((digits, Radix::Decimal)),
        _ => None,
    }
    .filter(|(digits, _)| !digits.is_empty())
}

/// Writes a cell's value into `digits`, if it is one and fits in `width` lines.
fn convert(cell: &[u8], radix: Radix, width: u32, digits: &mut Vec<u8>) -> Option<()> {
    let is_bitwise = radix == Radix::Binary && cell.len() == width as usize;
    let (cell, radix) = marked(cell).filter(|_| !is_bitwise).unwrap_or((cell, radix));
    digits.clear();
    let (cell, bits) = match radix {
        Radix::Other => return None,
        Radix::Decimal if !cell.iter().all(is_undefined) => {
            let value = Decimal::parse(cell)?.whole()?;
            // A bus may be written as signed or as unsigned.
            let width = width.min(i128::BITS - 2);
            let least = if width > 1 { -(1 << (width - 1)) } else { 0 };
            digits.extend((0..width).rev().map(|bit| b'0' + (value >> bit & 1) as u8));
            return (least..1 << width).contains(&value).then_some(());
        }
        Radix::Binary => (cell.strip_prefix(b"0b").unwrap_or(cell), 1),
        Radix::Octal => (cell, 3),
        Radix::Decimal | Radix::Hex => (cell, 4),
    };
    for byte in cell {
        let value = char::from(*byte).to_digit(1 << bits);
        for bit in (0..bits).rev() {
            digits.push(if is_undefined(byte) { *byte } else { b'0' + (value? >> bit & 1) as u8 });
        }
    }
    let beyond = &digits[..digits.len().saturating_sub(width as usize)];
    (!digits.is_empty() && !beyond.contains(&b'1')).then_some(())
}

/// What a column's first cells show of its radix.
#[derive(Clone)]
pub(super) struct Evidence {
    width: Option<u32>,
    /// Those that every cell fits.
    fitting: Vec<Radix>,
    /// The lengths of the shortest cell and the longest, among those that need a radix.
    lengths: Option<(usize, usize)>,
    has_leading_zero: bool,
    has_letter: bool,
    /// Some cell is neither 0 nor 1.
    has_number: bool,
}

impl Evidence {
    pub fn new(signal: &Signal) -> Self {
        Self {
            width: signal.width,
            fitting: vec![Radix::Binary, Radix::Octal, Radix::Decimal, Radix::Hex],
            lengths: None,
            has_leading_zero: false,
            has_letter: false,
            has_number: false,
        }
    }

    pub fn take(&mut self, cell: &[u8], scratch: &mut Vec<u8>) {
        if cell.iter().all(is_undefined) || marked(cell).is_some() {
            return;
        }
        let (least, most) = self.lengths.unwrap_or((usize::MAX, 0));
        self.lengths = Some((least.min(cell.len()), most.max(cell.len())));
        self.has_leading_zero |= matches!(cell, [b'0', b'0'..=b'9', ..]);
        self.has_letter |= cell.iter().any(u8::is_ascii_alphabetic);
        self.has_number |= !matches!(Decimal::parse(cell).and_then(Decimal::whole), Some(0 | 1));
        let width = self.width.unwrap_or(MOST_LINES);
        self.fitting.retain(|&radix| convert(cell, radix, width, scratch).is_some());
    }

    fn fits(&self, radix: Radix) -> bool {
        self.fitting.contains(&radix)
    }

    /// The one radix that the cells can be in. No tool writes octal unasked.
    fn proven(&self) -> Option<Radix> {
        // Hex such as 1E5 is a decimal number too, but a whole column of those is not written so.
        let fitting = self.fitting.iter().filter(|&&radix| radix != Radix::Octal);
        match fitting.copied().collect::<Vec<_>>()[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// The likeliest radix, and whether another would have read differently. `usual` is the other
    /// columns' or the tool's.
    fn guess(&self, usual: Radix, tool: Tool) -> (Radix, bool) {
        /// So many digits, all 0 or 1, are hardly a decimal number.
        const PLAINLY_BINARY: usize = 7;
        let (least, most) = self.lengths.unwrap_or((1, 1));
        let is_full_hex =
            self.width.is_some_and(|width| [least, most] == [width.div_ceil(4) as usize; 2]);
        let radix = if self.fits(Radix::Binary)
            && (most >= PLAINLY_BINARY || usual == Radix::Binary)
        {
            Radix::Binary
        } else if self.has_letter || self.has_leading_zero || (is_full_hex && tool == Tool::Vivado)
        {
            Radix::Hex
        } else {
            if usual == Radix::Binary { Radix::Decimal } else { usual }
        };
        // Vivado pads nothing but hex to that length, and WaveForms writes decimal.
        let is_the_tools_way = match tool {
            Tool::Vivado => is_full_hex && self.has_leading_zero,
            Tool::WaveForms => radix == Radix::Decimal,
            _ => false,
        };
        (radix, most > 1 && self.has_number && !is_the_tools_way)
    }
}

pub(super) struct Column {
    name: String,
    width: Option<u32>,
    radix: Radix,
    /// The voltage above which a single line is high, if the column holds voltages.
    threshold: Option<f64>,
    /// What the report must say, if the column is used.
    pub assumption: Option<String>,
}

/// Settles how each column is read.
pub(super) fn columns(
    titles: &[Title],
    evidence: &[Evidence],
    tool: Tool,
    hints: &Hints,
) -> Vec<Column> {
    let is_proven = |radix| {
        evidence
            .iter()
            .any(|one| one.has_number && one.proven() == Some(radix) && one.lengths.is_some())
    };
    let has_hex_bus = titles
        .iter()
        .zip(evidence)
        .any(|(_, one)| one.has_letter && one.proven() == Some(Radix::Hex));
    let usual = match tool {
        _ if has_hex_bus => Radix::Hex,
        Tool::SignalTap if !is_proven(Radix::Decimal) => Radix::Binary,
        _ => Radix::Decimal,
    };
    let column = |(title, evidence): (&Title, &Evidence)| {
        let name = quoted(title.name.as_bytes());
        let (radix, is_guess) = match (title.radix.or(hints.radix), evidence.proven()) {
            // SignalTap states the radix of its window, and may still export bits.
            (Some(stated), Some(Radix::Binary))
                if tool == Tool::SignalTap && !evidence.fits(stated) =>
            {
                (Radix::Binary, false)
            }
            (Some(radix), _) | (None, Some(radix)) => (radix, false),
            (None, None) => evidence.guess(usual, tool),
        };
        let threshold = hints.threshold.filter(|_| evidence.has_number && evidence.width.is_none());
        let assumption = (is_guess && threshold.is_none()).then(|| {
            format!(
                "column {name} states no radix, and is read as {}; --radix says otherwise",
                radix.name()
            )
        });
        Column { name, width: evidence.width, radix, threshold, assumption }
    };
    titles.iter().zip(evidence).map(column).collect()
}

impl Column {
    /// Writes a cell's value into `digits`. `lines` is how many of the column's are used.
    pub fn read(&self, cell: &[u8], lines: usize, digits: &mut Vec<u8>) -> Result<(), Diagnostic> {
        let is_line = self.width.map_or(lines == 1, |width| width == 1);
        let level = self.threshold.filter(|_| is_line).and_then(|threshold| {
            Some(b'0' + u8::from(Decimal::parse(cell)?.approximately() > threshold))
        });
        if let Some(level) = level.or_else(|| level_named(cell).filter(|_| is_line)) {
            digits.clear();
            digits.push(level);
            return Ok(());
        }
        let (radix, width) = if is_line {
            (Radix::Decimal, 1)
        } else {
            (self.radix, self.width.unwrap_or(MOST_LINES))
        };
        convert(cell, radix, width, digits).ok_or_else(|| self.refusal(cell, is_line))
    }

    /// Whether `0` and `1` are what they seem.
    pub fn is_digital(&self) -> bool {
        self.threshold.is_none() && self.radix != Radix::Other
    }

    #[cold]
    fn refusal(&self, cell: &[u8], is_line: bool) -> Diagnostic {
        let (name, radix) = (&self.name, self.radix.name());
        let help = match self.radix {
            _ if is_line && Decimal::parse(cell).is_some() => {
                "if the column holds voltages, give the level between low and high, as in \
                 --threshold 1.5V; otherwise mend this line"
                    .to_owned()
            }
            _ if is_line => "export the digital channels again, or mend this line".to_owned(),
            Radix::Other => "set the column's radix to hex, and export it again".to_owned(),
            _ => format!(
                "it is read as {radix}; --radix gives the radix of columns that state none. \
                 A spreadsheet spoils hex such as 1E5, so use the file as it was exported"
            ),
        };
        Diagnostic::new(format!(
            "{} is not a logic value that fits column {name}",
            super::named(cell)
        ))
        .help(help)
    }
}
