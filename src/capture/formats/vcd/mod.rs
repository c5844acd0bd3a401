//! Value change dumps, plain and extended: the declarations here, and then the `changes`.

mod changes;
mod identifiers;

use super::number::{Tick, whole};
use super::scopes::Scopes;
use super::text::Text;
use super::writer::Credits;
use super::{Hints, Opened, Result, quoted};
use crate::capture::signal::{Header, Origin, Signal, split_range};
use crate::error::Diagnostic;
use crate::files::decode_text;
use changes::Changes;
use identifiers::Identifiers;

/// How far into the values SignalTap's numbered samples are looked for.
const SEARCHED_BYTES: usize = 8 << 20;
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

pub(super) fn open(mut text: Text, hints: &Hints) -> Result<Opened> {
    let mut header = Header::new("VCD", Origin::Simulator);
    let mut identifiers = Identifiers::default();
    let mut scopes = Scopes::default();
    let mut credits = Credits::default();
    let mut has_begun = false;
    loop {
        let keyword = text.word()?.to_ascii_lowercase();
        let starts_values = keyword == b"$dumpvars" || keyword.starts_with(b"#");
        if starts_values && !header.signals.is_empty() {
            text.put_back();
            credits.is_migens = true;
            break;
        }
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
            (b"$version", words) => credits.version = joined(words),
            (b"$comment", words) => {
                let comment = joined(words);
                credits.rate = credits.rate.or(acquisition_rate(&comment));
                if credits.comment.is_empty() {
                    credits.comment = comment;
                }
            }
            (b"$timescale", words) => {
                let unknown = || text.blame(corrupt(&words.concat(), "a time scale such as 1ns"));
                credits.timescale = Some(Tick::from_scale(&joined(words)).ok_or_else(unknown)?);
            }
            (b"$scope", words) => {
                let name = joined(words.get(1..).unwrap_or_default());
                scopes.enter(&name).map_err(|mistake| text.blame(mistake))?;
            }
            (b"$upscope", _) => scopes.leave(),
            (b"$var", [kind, size, identifier, name @ ..]) if !name.is_empty() => {
                // An extended dump has a port's range in place of its size.
                let size_text = decode_text(size);
                let range =
                    split_range(&size_text).map(|(_, (left, right))| left.abs_diff(right) + 1);
                let width = range.or(whole(size).and_then(|width| u32::try_from(width).ok()));
                let width = width.ok_or_else(|| text.blame(corrupt(size, "a number of bits")))?;
                let code = identifiers.declare(identifier, width);
                let code = code.map_err(|mistake| text.blame(mistake))?;
                if width > 0 && !NOT_LOGIC.contains(&kind.as_slice()) {
                    let name = joined(name) + if range.is_some() { &size_text } else { "" };
                    let signal = Signal::new(scopes.innermost(), &name, Some(width), code);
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

    if credits.version.to_lowercase().contains("quartus") {
        credits.sample_ticks = sample_ticks(text.lines_ahead(SEARCHED_BYTES)?);
    }
    let tick = credits.settle(&mut header, hints)?;
    Ok((header, Box::new(Changes::new(text, identifiers, tick))))
}

/// SignalTap follows the times of its first sample, its trigger and its last with
/// `$comment Sample -16`, and so on. Returns how many ticks a sample lasts.
fn sample_ticks<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Option<u64> {
    let words = lines.flat_map(|line| line.split(u8::is_ascii_whitespace));
    let (mut ticks, mut first, mut last_two) = (0, None, [&b""[..]; 2]);
    for word in words.filter(|word| !word.is_empty()) {
        ticks = word.strip_prefix(b"#").and_then(whole).unwrap_or(ticks);
        if last_two == [&b"$comment"[..], b"Sample"] {
            let number: i64 = str::from_utf8(word).ok()?.parse().ok()?;
            let (first_ticks, first_number) = *first.get_or_insert((ticks, number));
            if number > first_number {
                return Some(ticks.checked_sub(first_ticks)? / number.abs_diff(first_number));
            }
        }
        last_two = [last_two[1], word];
    }
    None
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
