//! Value change dumps.

use std::collections::HashMap;

use super::number::{Tick, whole};
use super::scopes::Scopes;
use super::text::Text;
use super::{Body, End, Opened, Result, needs_period, quoted, too_late};
use crate::capture::decode::Sink;
use crate::capture::signal::{self, Header, Origin, Signal};
use crate::error::Diagnostic;
use crate::files::decode_text;
use crate::time::Time;

/// The most text that is kept of one declaration.
const MAX_DECLARATION_BYTES: usize = 1 << 14;
/// The types of variable that are no pin.
const NOT_LOGIC: [&[u8]; 5] = [b"real", b"realtime", b"string", b"event", b"parameter"];

pub(super) fn has_signature(opening: &str) -> bool {
    const KEYWORDS: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
    let opens = |line: &str| {
        let first = line.split_whitespace().next().unwrap_or_default();
        KEYWORDS.iter().any(|keyword| first.eq_ignore_ascii_case(keyword))
    };
    opening.lines().any(opens)
}

/// The identifiers that have been declared, each with its signal's code.
#[derive(Default)]
struct Identifiers {
    /// The short ones by their number, as the code plus one.
    short: Vec<u32>,
    long: HashMap<Vec<u8>, usize>,
    /// By code.
    widths: Vec<u32>,
}

impl Identifiers {
    #[inline(always)]
    fn number(identifier: &[u8]) -> Option<usize> {
        let digit = |byte: u8| byte.is_ascii_graphic().then(|| usize::from(byte - b' '));
        match *identifier {
            [first] => digit(first),
            [first, second] => Some(digit(first)? + 95 * digit(second)?),
            [first, second, third] => {
                Some(digit(first)? + 95 * (digit(second)? + 95 * digit(third)?))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn code(&self, identifier: &[u8]) -> Option<usize> {
        match Self::number(identifier) {
            Some(number) => (*self.short.get(number)? as usize).checked_sub(1),
            None => self.long.get(identifier).copied(),
        }
    }

    fn declare(&mut self, identifier: &[u8], width: u32) -> Result<usize> {
        if let Some(code) = self.code(identifier) {
            return Ok(code);
        }
        let code = self.widths.len();
        signal::admit(code)?;
        self.widths.push(width);
        if let Some(number) = Self::number(identifier) {
            self.short.resize(self.short.len().max(number + 1), 0);
            self.short[number] = code as u32 + 1;
        } else {
            self.long.insert(identifier.to_vec(), code);
        }
        Ok(code)
    }
}

pub(super) fn open(mut text: Text, period: Option<Time>) -> Result<Opened> {
    let mut header = Header::new("VCD", Origin::Simulator);
    let mut identifiers = Identifiers::default();
    let mut scopes = Scopes::default();
    let (mut tick, mut rate, mut version) = (None, None, String::new());
    let mut has_begun = false;
    loop {
        let keyword = text.word()?.to_ascii_lowercase();
        if !keyword.starts_with(b"$") && !keyword.is_empty() {
            // Some tools print a line or two before the dump.
            if has_begun {
                return Err(text.blame(corrupt(&keyword, "a declaration")));
            }
            continue;
        }
        has_begun = true;
        let Some(words) = words_until_end(&mut text)? else {
            let mistake = Diagnostic::new("the file ends before its declarations do");
            return Err(text.blame(mistake.help("it was cut short; write it again")));
        };
        let joined = |words: &[Vec<u8>]| decode_text(&words.join(&b' '));
        match (keyword.as_slice(), words.as_slice()) {
            (b"$enddefinitions", _) => break,
            (b"$version", words) => version = joined(words),
            (b"$comment", words) => rate = rate.or(acquisition_rate(&joined(words))),
            (b"$timescale", words) => {
                let unknown = || text.blame(corrupt(&words.concat(), "a time scale such as 1ns"));
                tick = Some(Tick::from_scale(&joined(words)).ok_or_else(unknown)?);
            }
            (b"$scope", words) => {
                let name = joined(words.get(1..).unwrap_or_default());
                scopes.enter(&name).map_err(|mistake| text.blame(mistake))?;
            }
            (b"$upscope", _) => scopes.leave(),
            (b"$var", [kind, size, identifier, name @ ..]) if !name.is_empty() => {
                let width = whole(size).and_then(|width| u32::try_from(width).ok());
                let width = width.ok_or_else(|| text.blame(corrupt(size, "a number of bits")))?;
                let code = identifiers.declare(identifier, width);
                let code = code.map_err(|mistake| text.blame(mistake))?;
                if width > 0 && !NOT_LOGIC.contains(&kind.as_slice()) {
                    let signal = Signal::new(scopes.path(), &joined(name), Some(width), code);
                    header.declare(signal).map_err(|mistake| text.blame(mistake))?;
                }
            }
            (b"$var", words) => {
                let expected = "a type, a size, an identifier and a name";
                return Err(text.blame(corrupt(&words.join(&b' '), expected)));
            }
            _ => {}
        }
    }

    header.uses_period = tick.is_none();
    let tick = tick.or(period.map(Tick::of)).ok_or_else(|| needs_period("$timescale", "tick"))?;
    header.written_by(&version, tick.period());
    if let Some(rate) = rate {
        header.origin = Origin::Sampled(rate.period());
    }
    Ok((header, Box::new(Changes { text, identifiers, tick, ticks: 0 })))
}

/// sigrok says `Acquisition with 8/8 channels at 24 MHz`.
fn acquisition_rate(comment: &str) -> Option<Tick> {
    Tick::from_rate(comment.strip_prefix("Acquisition with")?.split_once(" at ")?.1)
}

/// `None` if the file ends first.
fn words_until_end(text: &mut Text) -> Result<Option<Vec<Vec<u8>>>> {
    let (mut words, mut bytes) = (Vec::new(), 0);
    loop {
        let word = text.word()?;
        bytes += word.len();
        match word {
            [] => return Ok(None),
            _ if word.eq_ignore_ascii_case(b"$end") => return Ok(Some(words)),
            _ if bytes <= MAX_DECLARATION_BYTES => words.push(word.to_vec()),
            _ => {}
        }
    }
}

fn corrupt(found: &[u8], expected: &str) -> Diagnostic {
    Diagnostic::new(format!("{} is not {expected}", quoted(found)))
        .help("the file is corrupt; write it again, or cut it off before this line")
}

struct Changes {
    text: Text,
    identifiers: Identifiers,
    tick: Tick,
    ticks: u64,
}

impl Changes {
    /// Reads to the end of the file, or to the first mistake.
    fn read_all(&mut self, sink: &mut Sink) -> Result<End> {
        loop {
            let (digits, identifier) = match self.text.word()? {
                [] => return Ok(End::Complete),
                [b'#', number @ ..] => {
                    let ticks = whole(number).ok_or_else(|| corrupt(number, "a time"))?;
                    if ticks < self.ticks {
                        return Err(runs_backwards(self.ticks, ticks));
                    }
                    self.ticks = ticks;
                    sink.at(self.tick.times(ticks).ok_or_else(too_late)?);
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
                word @ [b'0' | b'1', ..] => word.split_at(1),
                word if b"xzuwlh-".contains(&word[0].to_ascii_lowercase()) => word.split_at(1),
                word => return Err(corrupt(word, "a time or a value change")),
            };
            let Some(code) = self.identifiers.code(identifier) else {
                return Err(corrupt(identifier, "the identifier of any $var"));
            };
            if sink.wants(code) {
                let width = self.identifiers.widths[code];
                if digits.len() > width as usize || !sink.set(code, digits) {
                    return Err(corrupt(digits, &format!("a value of {width} bits")));
                }
            }
        }
    }

    #[cold]
    fn command(&mut self, sink: &mut Sink) -> Result<()> {
        let keyword = self.text.piece().to_ascii_lowercase();
        match keyword.as_slice() {
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$end" => return Ok(()),
            // The X that it gives every signal was never on the pins.
            b"$dumpoff" => sink.pause(),
            b"$comment" | b"$vcdclose" | b"$attrbegin" | b"$attrend" => {}
            _ => return Err(corrupt(&keyword, "a command that may follow $enddefinitions")),
        }
        words_until_end(&mut self.text)?.map(drop).ok_or_else(|| corrupt(&keyword, "closed"))
    }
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
