//! Splits a line into words, and reads numbers and times from them.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use crate::error::{Diagnostic, Error};
use crate::pins::Bits;
use crate::prose::suggest;
use crate::time::Time;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// Well above a `program` of a thousand words.
const MAX_LINE_BYTES: usize = 1 << 16;

const USUAL_WORDS: usize = 6;

/// A word, with its place in the script.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    line: &'a str,
    number: usize,
    start: usize,
}

impl Word<'_> {
    pub fn line(&self) -> usize {
        self.number
    }

    #[inline]
    pub fn is(&self, keyword: &str) -> bool {
        self.text.len() == keyword.len() && self.text.eq_ignore_ascii_case(keyword)
    }

    /// What stands before `suffix`, if anything does.
    pub fn without_suffix(self, suffix: &str) -> Option<Self> {
        let (text, end) = self.text.split_at_checked(self.text.len().checked_sub(suffix.len())?)?;
        (end.eq_ignore_ascii_case(suffix) && !text.is_empty()).then_some(Self { text, ..self })
    }

    /// The decimal number after `prefix`, as in `SA12`.
    pub fn numbered(&self, prefix: &str) -> Option<u32> {
        let (start, number) = self.text.split_at_checked(prefix.len())?;
        number.parse().ok().filter(|_| start.eq_ignore_ascii_case(prefix))
    }

    /// The terms of a sum such as `SA4+10-1`, each with its sign.
    pub fn terms(self) -> Parsed<impl Iterator<Item = (i64, Self)>> {
        let terms = self.text.as_bytes().split(|byte| matches!(byte, b'+' | b'-'));
        if terms.clone().any(<[u8]>::is_empty) {
            return Err(self
                .refuse(format_args!("`{}` lacks a number or name", self.text))
                .help("put one on both sides of each + or -, with no spaces"));
        }
        Ok(terms.scan(0, move |next, term| {
            let at = std::mem::replace(next, *next + term.len() + 1);
            let sign = if self.text.as_bytes()[..at].ends_with(b"-") { -1 } else { 1 };
            let text = &self.text[at..at + term.len()];
            Some((sign, Self { text, start: self.start + at, ..self }))
        }))
    }

    pub fn refuse(&self, message: impl Display) -> Diagnostic {
        Diagnostic::new(message.to_string())
            .at_line(self.number)
            .pointing_at(self.line, self.start..self.start + self.text.len())
    }

    /// The file that this word names cannot be used. A mistake in one of its lines is shown there.
    pub fn refuse_file(&self, error: Error) -> Diagnostic {
        match error {
            Error::Input(inside) if inside.0.line.is_some() => inside,
            Error::Input(whole) => self.refuse(whole),
            _ => self.refuse(error).help("a path is relative to the script's folder"),
        }
    }

    /// The word's entry in `choices`. `what` says what kind of word belongs here.
    pub fn choose<T: Copy>(&self, what: &str, choices: &[(&str, T)]) -> Parsed<T> {
        let found = choices.iter().find(|(name, _)| self.is(name));
        found.map(|(_, value)| *value).ok_or_else(|| {
            self.refuse(format_args!("`{}` is not {what}", self.text))
                .help(suggest(self.text, choices.iter().map(|(name, _)| *name)))
        })
    }

    /// A hexadecimal number, in which a digit may be `x` or `z`. One of those alone stands for
    /// the whole bus.
    pub fn bits(&self) -> Parsed<Bits> {
        let text: Cow<str> = if self.text.contains('_') {
            self.text.replace('_', "").into()
        } else {
            self.text.into()
        };
        let digits = match text.as_bytes() {
            [b'x' | b'X'] => return Ok(Bits::UNKNOWN),
            [b'z' | b'Z'] => return Ok(Bits::FLOATING),
            [b'0', b'x' | b'X', digits @ ..] | [digits @ .., b'h' | b'H'] | digits => digits,
        };
        let (mut ones, mut unknown, mut floating) = (0, 0, 0);
        for &digit in digits {
            (ones, unknown, floating) = (ones << 4, unknown << 4, floating << 4);
            match digit {
                b'x' | b'X' => unknown |= 0xF,
                b'z' | b'Z' => floating |= 0xF,
                _ => ones |= char::from(digit).to_digit(16).ok_or_else(|| self.not_a_number())?,
            }
        }
        if digits.is_empty() {
            return Err(self.not_a_number());
        } else if digits.iter().rev().skip(8).any(|&digit| digit != b'0') {
            return Err(self
                .refuse("this number has more than 32 bits")
                .help("use at most 8 digits"));
        }
        Ok(Bits::new(ones, unknown, floating))
    }

    /// Its value if it is just hexadecimal digits, as most numbers are. That is quicker to find
    /// out than whether it is a sum or a name.
    #[inline]
    pub fn plain_number(&self) -> Option<u32> {
        let digit = |value: u32, byte: u8| Some(value << 4 | char::from(byte).to_digit(16)?);
        (1..=8).contains(&self.text.len()).then(|| self.text.bytes().try_fold(0, digit))?
    }

    pub fn number(&self) -> Parsed<u32> {
        self.bits()?.value().ok_or_else(|| self.not_a_number())
    }

    fn not_a_number(&self) -> Diagnostic {
        self.refuse(format_args!("`{}` is not a hexadecimal number", self.text))
            .help("write it as 555, 0x555 or 555h")
    }
}

/// The words of one statement, from left to right.
#[derive(Clone)]
pub(super) struct Words<'a> {
    words: Vec<Word<'a>>,
    next: usize,
    /// The statement's form, for the help when a word is missing or left over.
    pub usage: &'static str,
}

/// A line's number, and its place in the text.
pub(super) type Line = (usize, Range<usize>);

fn places(text: &str) -> impl Iterator<Item = Line> {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    (1..).zip(ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end)))
}

/// The lines that hold a statement.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Parsed<Words<'_>>> {
    let all = places(text).map(|(number, place)| Words::split(&text[place], number));
    all.filter(|words| !words.as_ref().is_ok_and(|words| words.words.is_empty()))
}

/// The lines that start like one of the `keywords`, which are in lower case.
pub(super) fn lines_like(text: &str, keywords: &[&str]) -> Vec<Line> {
    let opening = |word: &[u8]| {
        word.first_chunk().map(|two: &[u8; 2]| two.map(|byte| byte.to_ascii_lowercase()))
    };
    let openings: Vec<[u8; 2]> =
        keywords.iter().filter_map(|word| opening(word.as_bytes())).collect();
    let is_like = |(_, place): &Line| {
        let line = text[place.clone()].trim_start().as_bytes();
        opening(line.strip_prefix(b"\"").unwrap_or(line)).is_some_and(|own| openings.contains(&own))
    };
    places(text).filter(is_like).collect()
}

/// The first word of a statement's form.
pub(super) fn keyword(usage: &str) -> &str {
    usage.split(' ').next().unwrap_or(usage)
}

/// A line without its comment.
pub(super) fn statement_text(line: &str) -> &str {
    let last = Words::split(line, 0).ok().and_then(|words| words.words.last().copied());
    let end = last.map_or(0, |word| word.start + word.text.len());
    line[..end + usize::from(line[end..].starts_with('"'))].trim()
}

/// Up to the first `=` or white space.
#[inline]
fn word_length(text: &str) -> usize {
    let plain = text.bytes().take_while(|&byte| byte.is_ascii_graphic() && byte != b'=').count();
    let ends = |c: char| c.is_whitespace() || c == '=';
    plain + text[plain..].find(ends).unwrap_or(text.len() - plain)
}

impl<'a> Words<'a> {
    /// `=` is a word of its own, and double quotes keep a file's name together.
    pub fn split(line: &'a str, number: usize) -> Parsed<Self> {
        if line.len() > MAX_LINE_BYTES {
            let message = format!("the line is longer than the limit of {MAX_LINE_BYTES} bytes");
            return Err(Diagnostic::new(message).at_line(number).help("split the statement"));
        }
        let mut words = Vec::with_capacity(USUAL_WORDS);
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with('#') {
            let start = line.len() - rest.len();
            let word = |start: usize, text: &'a str| Word { text, line, number, start };
            rest = if let Some(quoted) = rest.strip_prefix('"') {
                let (text, after) = quoted.split_once('"').ok_or_else(|| {
                    word(start, rest).refuse("this quote is not closed").help("add a `\"`")
                })?;
                words.push(word(start + 1, text));
                after
            } else {
                let (text, after) = rest.split_at(word_length(rest).max(1));
                words.push(word(start, text));
                after
            }
            .trim_start();
        }
        Ok(Self { words, next: 0, usage: "" })
    }

    pub fn line(&self) -> usize {
        self.words[0].number
    }

    pub fn count(&self) -> usize {
        self.words.len()
    }

    pub fn peek(&self) -> Option<Word<'a>> {
        self.words.get(self.next).copied()
    }

    pub fn optional(&mut self) -> Option<Word<'a>> {
        self.peek().inspect(|_| self.next += 1)
    }

    /// Takes the next word if it is `keyword`.
    pub fn accept(&mut self, keyword: &str) -> bool {
        self.peek().is_some_and(|word| word.is(keyword)) && self.optional().is_some()
    }

    pub fn require(&mut self, what: &str) -> Parsed<Word<'a>> {
        self.optional().ok_or_else(|| {
            self.words[self.words.len() - 1]
                .refuse(format_args!("{what} is missing after this"))
                .help(format!("write `{}`", self.usage))
        })
    }

    /// One or more of whatever `parse` takes, to the end of the line.
    pub fn repeat<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![parse(self)?];
        while self.peek().is_some() {
            items.push(parse(self)?);
        }
        Ok(items)
    }

    /// The name of a `NAME=VALUE`, leaving the value to be read.
    pub fn name_and_equals(&mut self, what: &str) -> Parsed<Word<'a>> {
        let name = self.require(what)?;
        if self.accept("=") {
            return Ok(name);
        }
        Err(name
            .refuse("`=` and a value are missing after this")
            .help(format!("write `{}`", self.usage)))
    }

    /// The next word, and with it a unit of time that stands apart from its number.
    pub fn quantity(&mut self, what: &str) -> Parsed<Word<'a>> {
        let mut word = self.require(what)?;
        let is_unit = |unit: &Word| format!("0{}", unit.text).parse::<Time>().is_ok();
        if let Some(unit) = self.peek().filter(|_| word.text.parse::<f64>().is_ok()).filter(is_unit)
        {
            word.text = &word.line[word.start..unit.start + unit.text.len()];
            self.next += 1;
        }
        Ok(word)
    }

    pub fn end(&self) -> Parsed<()> {
        self.peek().map_or(Ok(()), |word| {
            Err(word
                .refuse(format_args!("`{}` does not belong here", word.text))
                .help(format!("write `{}`", self.usage)))
        })
    }
}
