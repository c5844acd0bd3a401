//! The times and value changes that follow the declarations.

use super::identifiers::Identifiers;
use super::{corrupt, words_until_end};
use crate::capture::decode::Sink;
use crate::capture::formats::number::{Decimal, Tick, whole};
use crate::capture::formats::text::Text;
use crate::capture::formats::{Body, End, Result, too_late};
use crate::error::Diagnostic;
use crate::files::decode_text;
use crate::time::Time;

pub(super) struct Changes {
    text: Text,
    identifiers: Identifiers,
    tick: Tick,
    ticks: u64,
    time: Time,
    /// The line of a comment that says that the dump has reached its limit.
    limit: Option<usize>,
}

impl Changes {
    pub fn new(text: Text, identifiers: Identifiers, tick: Tick) -> Self {
        Self { text, identifiers, tick, ticks: 0, time: Time::ZERO, limit: None }
    }

    /// Reads to the end of the file, or to the first mistake.
    fn read_all(&mut self, sink: &mut Sink) -> Result<End> {
        loop {
            let (digits, identifier) = match self.text.word()? {
                [] => return Ok(self.limit.map_or(End::Complete, |line| End::AtLimit { line })),
                [b'#', number @ ..] => {
                    let (ticks, time) = match whole(number) {
                        Some(ticks) => (ticks, self.tick.times(ticks).ok_or_else(too_late)?),
                        None => fractional(number, self.tick)?,
                    };
                    if ticks < self.ticks || time < self.time {
                        return Err(runs_backwards(self.ticks, ticks));
                    }
                    (self.ticks, self.time) = (ticks, time);
                    sink.at(time);
                    continue;
                }
                [b'$', ..] => {
                    self.command(sink)?;
                    continue;
                }
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S', ..] => {
                    let (value, identifier) = self.text.and_next_word()?;
                    (&value[1..], identifier)
                }
                // People and their scripts put a space here, and viewers allow it.
                [b'0' | b'1' | b'x' | b'z'] => self.text.and_next_word()?,
                word @ [b'0' | b'1', ..] => word.split_at(1),
                [b'p', ..] => {
                    self.port_change(sink)?;
                    continue;
                }
                word if b"xzuwlh-".contains(&word[0].to_ascii_lowercase()) => word.split_at(1),
                word => return Err(corrupt(word, "a time or a value change")),
            };
            let code = self.identifiers.code(identifier).ok_or_else(|| undeclared(identifier))?;
            if sink.wants(code) {
                let width = self.identifiers.widths[code];
                // PyMTL writes its values as Python does.
                set(sink, code, digits.strip_prefix(b"0b").unwrap_or(digits), width)?;
            }
        }
    }

    /// An extended dump's change: `p` and a state for each line, two strengths, and the identifier.
    #[inline(never)]
    fn port_change(&mut self, sink: &mut Sink) -> Result<()> {
        let level = |state: &u8| match state {
            b'D' | b'd' | b'L' | b'l' | b'0' => b'0',
            b'U' | b'u' | b'H' | b'h' | b'1' => b'1',
            b'Z' | b'T' | b'F' | b'f' => b'z',
            // Unknown, or driven both ways.
            b'N' | b'X' | b'?' | b'A'..=b'C' | b'a'..=b'c' => b'x',
            _ => b'?',
        };
        let digits: Vec<u8> = self.text.piece()[1..].iter().map(level).collect();
        for _strength in 0..2 {
            self.text.word()?;
        }
        let identifier = self.text.word()?;
        let code = self.identifiers.code(identifier).ok_or_else(|| undeclared(identifier))?;
        if sink.wants(code) {
            set(sink, code, &digits, self.identifiers.widths[code])
        } else {
            Ok(())
        }
    }

    #[cold]
    fn command(&mut self, sink: &mut Sink) -> Result<()> {
        let keyword = self.text.piece().to_ascii_lowercase();
        match keyword.as_slice() {
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$end" => return Ok(()),
            b"$dumpports" | b"$dumpportsall" | b"$dumpportson" => return Ok(()),
            // The X that it gives every signal was never on the pins.
            b"$dumpoff" | b"$dumpportsoff" => sink.pause(),
            b"$comment" | b"$vcdclose" | b"$attrbegin" | b"$attrend" => {}
            _ => return Err(corrupt(&keyword, "a command that may follow $enddefinitions")),
        }
        let words = words_until_end(&mut self.text)?.ok_or_else(|| corrupt(&keyword, "closed"))?;
        if keyword == b"$comment" && self.limit.is_none() && tells_of_limit(&words) {
            self.limit = Some(self.text.line());
        }
        Ok(())
    }
}

#[inline(always)]
fn set(sink: &mut Sink, code: usize, digits: &[u8], width: u32) -> Result<()> {
    if digits.len() <= width as usize && sink.set(code, digits) {
        return Ok(());
    }
    Err(corrupt(digits, &format!("a value of {width} bits")))
}

/// The standard asks for a comment when `$dumplimit` is reached, and leaves its words open.
fn tells_of_limit(words: &[Vec<u8>]) -> bool {
    let comment = decode_text(&words.concat()).to_lowercase();
    comment.contains("limit")
        && ["dump", "vcd", "file", "size"].iter().any(|word| comment.contains(word))
}

/// Migen's times have a point. Returns the whole ticks, and the time.
#[inline(never)]
fn fractional(number: &[u8], tick: Tick) -> Result<(u64, Time)> {
    let not_a_time = || corrupt(number, "a time");
    let ticks = Decimal::parse(number).ok_or_else(not_a_time)?;
    // Decimals far below a picosecond are a float's noise.
    let decimals = (-ticks.exponent)
        .clamp(0, tick.period().as_ps().checked_ilog10().map_or(0, |log| log as i32 + 1));
    let parts = 10_u64.pow(decimals as u32);
    let count: u64 = ticks.scaled(decimals).try_into().map_err(|_| not_a_time())?;
    let time = tick.divided(parts).and_then(|part| part.times(count)).ok_or_else(too_late)?;
    Ok((count / parts, time))
}

#[cold]
fn undeclared(identifier: &[u8]) -> Diagnostic {
    corrupt(identifier, "the identifier of any $var")
}

#[cold]
fn runs_backwards(from: u64, to: u64) -> Diagnostic {
    Diagnostic::new(format!("time runs backwards, from #{from} to #{to}"))
        .help("if two dumps were joined, check each by itself")
}

impl Body for Changes {
    fn read(mut self: Box<Self>, sink: &mut Sink) -> Result<End> {
        let outcome = self.read_all(sink);
        let cut_short = End::CutShort { line: Some(self.text.line()) };
        match outcome {
            Ok(_) if self.text.broke_off => Ok(cut_short),
            Err(_) if self.text.is_unterminated() => Ok(cut_short),
            outcome => outcome.map_err(|mistake| self.text.blame(mistake)),
        }
    }
}
