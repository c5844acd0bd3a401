//! The files of Verilog's `$readmemh`: hexadecimal words, `@` addresses in words, and comments.

use std::io::{self, Write};

use super::{ByteOrder, Record};
use crate::error::Diagnostic;
use crate::pins::Width;

/// The words on each line that norbench writes.
const LINE_WORDS: usize = 8;

enum Token {
    Address(u64),
    Word { value: u64, digits: usize },
}

/// Each word or address, with its line.
fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token), Diagnostic>> {
    let (mut rest, mut line) = (text.trim_end_matches(['\0', '\x1A']), 1);
    std::iter::from_fn(move || {
        loop {
            let skipped = if rest.starts_with("//") {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(inside) = rest.strip_prefix("/*") {
                let Some(length) = inside.find("*/") else {
                    rest = "";
                    let mistake = Diagnostic::new("this comment is never closed");
                    return Some(Err(mistake.help("end it with */").at_line(line)));
                };
                length + "/**/".len()
            } else {
                rest.len() - rest.trim_start().len()
            };
            if skipped == 0 {
                break;
            }
            line += rest[..skipped].matches('\n').count();
            rest = &rest[skipped..];
        }
        let ends_word = |&(at, letter): &(usize, char)| {
            at > 0 && (letter.is_whitespace() || letter == '/' || letter == '@')
        };
        let word;
        (word, rest) =
            rest.split_at(rest.char_indices().find(ends_word).map_or(rest.len(), |end| end.0));
        (!word.is_empty())
            .then(|| token(word).map(|token| (line, token)).map_err(|no| no.at_line(line)))
    })
}

fn token(word: &str) -> Result<Token, Diagnostic> {
    let number = word.strip_prefix('@').unwrap_or(word);
    let digits = || number.chars().filter(|&letter| letter != '_');
    let next =
        |value: u64, digit: char| Some(value.checked_mul(16)? + u64::from(digit.to_digit(16)?));
    match digits().try_fold(0, next).filter(|_| digits().next().is_some()) {
        Some(address) if word.starts_with('@') => Ok(Token::Address(address)),
        Some(value) => Ok(Token::Word { value, digits: digits().count() }),
        None => {
            let shown = crate::prose::printable(&word.chars().take(40).collect::<String>());
            let help = "a $readmemh file has hexadecimal words of up to 64 bits with no X or Z, \
                        @ addresses and comments; name a raw image .bin";
            Err(Diagnostic::new(format!("`{shown}` is no word or address")).help(help))
        }
    }
}

/// What a whole file holds.
pub(super) struct Survey {
    pub words: usize,
    pub has_addresses: bool,
    fewest_digits: usize,
    most_digits: usize,
    all_bits: u64,
}

/// `None` unless the text is well formed, and has a word.
pub(super) fn survey(text: &str) -> Option<Survey> {
    checked_survey(text).ok().filter(|survey| survey.words > 0)
}

fn checked_survey(text: &str) -> Result<Survey, Diagnostic> {
    let mut survey = Survey {
        words: 0,
        has_addresses: false,
        fewest_digits: usize::MAX,
        most_digits: 0,
        all_bits: 0,
    };
    for token in tokens(text) {
        match token?.1 {
            Token::Address(_) => survey.has_addresses = true,
            Token::Word { value, digits } => {
                survey.words += 1;
                survey.fewest_digits = survey.fewest_digits.min(digits);
                survey.most_digits = survey.most_digits.max(digits);
                survey.all_bits |= value;
            }
        }
    }
    Ok(survey)
}

impl Survey {
    /// The file does not state it. Words that are all of one length show it; others are the part's
    /// own, as its model would take them.
    fn word_bytes(&self, widest: Width) -> usize {
        if self.fewest_digits == self.most_digits && [2, 4, 8, 16].contains(&self.most_digits) {
            return self.most_digits / 2;
        }
        let needed = (u64::BITS - self.all_bits.leading_zeros()).div_ceil(8).next_power_of_two();
        needed.max(widest.bytes()) as usize
    }
}

/// Returns the data, and the bytes in a word. Words of the part's own width have their low byte
/// first; others are cut into bytes in `order`.
pub(super) fn parse(
    text: &str,
    widest: Width,
    order: ByteOrder,
) -> Result<(Vec<Record>, usize), Diagnostic> {
    let survey = checked_survey(text)?;
    let size = survey.word_bytes(widest);
    const BINARY_DIGITS: u64 = 0x1111_1111_1111_1111;
    if survey.most_digits >= 8
        && size > widest.bytes() as usize
        && survey.all_bits & !BINARY_DIGITS == 0
    {
        return Err(Diagnostic::new(
            "every digit is 0 or 1, so this seems to be a file for $readmemb",
        )
        .help("write its words in hexadecimal, as for $readmemh"));
    }
    let is_big = order == ByteOrder::Big && size != widest.bytes() as usize;
    let mut records: Vec<Record> = Vec::new();
    let (mut address, mut continues) = (0_u64, false);
    for token in tokens(text) {
        match token? {
            (_, Token::Address(word)) => {
                (address, continues) = (word.saturating_mul(size as u64), false)
            }
            (line, Token::Word { value, .. }) => {
                let bytes = &mut value.to_le_bytes()[..size];
                if is_big {
                    bytes.reverse();
                }
                match records.last_mut().filter(|last| continues && last.line == Some(line)) {
                    Some(last) => last.bytes.extend_from_slice(bytes),
                    None => {
                        records.push(Record { line: Some(line), address, bytes: bytes.to_vec() })
                    }
                }
                (address, continues) = (address.saturating_add(size as u64), true);
            }
        }
    }
    Ok((records, size))
}

/// `bytes` have the low byte of each word first. Erased words are written too, since `$readmemh`
/// would leave them X.
pub(super) fn write(out: &mut impl Write, bytes: &[u8], widest: Width) -> io::Result<()> {
    const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
    let size = widest.bytes() as usize;
    writeln!(out, "// {} words of {} bits\n@0", bytes.len() / size, widest.bits())?;
    let mut text = Vec::new();
    for line in bytes.chunks(LINE_WORDS * size) {
        text.clear();
        for word in line.chunks(size) {
            let nibbles = word.iter().rev().flat_map(|byte| [byte >> 4, byte & 0xF]);
            text.extend(nibbles.map(|nibble| DIGITS[usize::from(nibble)]));
            text.push(b' ');
        }
        text.pop();
        text.push(b'\n');
        out.write_all(&text)?;
    }
    Ok(())
}
