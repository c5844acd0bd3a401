//! `--map ROLE=SIGNAL`: the user's word on which signal is which pin.

use std::ops::Range;

use super::advice::ambiguous;
use super::pieces::{self, Piece};
use super::role::{Connection, Connections, Line, Role};
use crate::capture::signal::{Signal, split_range};
use crate::error::Diagnostic;
use crate::part::Part;
use crate::prose::suggest;

type Result<T> = std::result::Result<T, Diagnostic>;

const MAX_LINES: usize = 64;

pub(super) fn connect(options: &[String], signals: &[Signal], part: Part) -> Result<Connections> {
    let mut connections = Connections::default();
    for option in options {
        apply(option, signals, part, &mut connections).map_err(|mut mistake| {
            mistake.0.message = format!("--map {option}: {}", mistake.0.message);
            mistake
        })?;
    }
    Ok(connections)
}

fn apply(
    option: &str,
    signals: &[Signal],
    part: Part,
    connections: &mut Connections,
) -> Result<()> {
    let Some((target, source)) = option.split_once('=') else {
        return Err(Diagnostic::new("it has no `=`").help("write ROLE=SIGNAL, as in we_n=tb.wr_n"));
    };
    let (role, span) = target_named(target.trim())?;
    let lowest = span.as_ref().map(|span| span.start);
    if !role.exists_on(part) {
        let message = format!("the {} has no such pin", part.title());
        return Err(Diagnostic::new(message).help("leave it out, or check --part"));
    }
    let wants_bus = role.is_bus() && lowest.is_none();
    let mut finder = Finder { signals, role, wants_bus, latched: &mut connections.latched };
    let source = source.trim();
    let mut found = finder.list(source.trim_start_matches('{').trim_end_matches('}'))?;
    if !role.is_bus() && found.lines.len() != 1 {
        let message = format!("that is {} lines, and {} is one", found.lines.len(), role.name());
        return Err(Diagnostic::new(message).help("pick one, as in bus[3]"));
    }
    if let Some(count) = span.map(|span| span.len()).filter(|&count| count != found.lines.len()) {
        let [tie @ Some(Line::Tied(_))] = found.lines[..] else {
            let message = format!("that is {} lines, for {count}", found.lines.len());
            return Err(Diagnostic::new(message).help("make both sides the same width"));
        };
        found.lines = vec![tie; count];
    }

    let connection = connections.roles.entry(role).or_default();
    let start = lowest.unwrap_or(0);
    let end = start + found.lines.len();
    connection.lines.resize(connection.lines.len().max(end), None);
    if connection.lines[start..end].iter().any(Option::is_some) {
        return Err(Diagnostic::new("an earlier --map has that line too").help("keep one of them"));
    }
    connection.lines.splice(start..end, found.lines.drain(..));
    (connection.open_ended, connection.is_partial) = (found.open_ended, lowest.is_some());
    connection.ascends = found.ascends && lowest.is_none();
    connection.text = match lowest {
        None => source.to_owned(),
        Some(_) if connection.text.is_empty() => format!("({option})"),
        Some(_) => format!("{},({option})", connection.text),
    };
    Ok(())
}

/// A role, and for `a3`, `a[3]` or `dq[7:4]` the lines that are meant.
fn target_named(text: &str) -> Result<(Role, Option<Range<usize>>)> {
    let text = text.to_lowercase().replace('#', "_n").replace('/', "_").replace("a-1", "a_m1");
    let named =
        |name: &str| Role::NAMES.iter().find(|(known, _)| *known == name).map(|pair| pair.1);
    if let Some(role) = named(&text) {
        return Ok((role, None));
    }
    let single = || numbered(&text).map(|(name, index)| (name, (index, index)));
    let line = split_range(&text).or_else(single).and_then(|(name, (left, right))| {
        let index = |index: i32| usize::try_from(index).ok().filter(|&index| index < 32);
        let span = index(left.min(right))?..index(left.max(right))? + 1;
        Some((named(name).filter(|role| role.is_bus())?, Some(span)))
    });
    line.ok_or_else(|| {
        let advice = suggest(&text, Role::NAMES.map(|(name, _)| name));
        Diagnostic::new(format!("`{text}` is not a role")).help(advice)
    })
}

/// Splits `D12` into `D` and 12.
fn numbered(name: &str) -> Option<(&str, i32)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem, name[stem.len()..].parse().ok()?))
}

/// From `left` to `right`, whichever is the greater.
fn from_to(left: i32, right: i32) -> impl Iterator<Item = i32> {
    (0..=(left - right).abs()).map(move |step| left + step * (right - left).signum())
}

struct Finder<'a> {
    signals: &'a [Signal],
    role: Role,
    /// A column of numbers by itself is a whole bus, not one line.
    wants_bus: bool,
    latched: &'a mut Vec<Line>,
}

impl Finder<'_> {
    /// Items with commas between them, the most significant first.
    fn list(&mut self, text: &str) -> Result<Connection> {
        if let Some(whole) = self.named(text, self.wants_bus)? {
            return Ok(whole);
        }
        let mut lines = Vec::new();
        for item in text.rsplit(',') {
            lines.extend(self.item(item.trim())?);
            if lines.len() > MAX_LINES {
                let message = format!("that is more than {MAX_LINES} lines");
                return Err(Diagnostic::new(message).help("map only the flash's own"));
            }
        }
        Ok(Connection { lines, ..Connection::default() })
    }

    /// The lines of one item, the lowest first.
    fn item(&mut self, text: &str) -> Result<Vec<Option<Line>>> {
        if let Some(found) = self.named(text, false)? {
            return Ok(found.lines);
        }
        let ties = [("0", false), ("1", true), ("low", false), ("high", true)];
        if let Some((_, high)) = ties.iter().find(|(word, _)| text.eq_ignore_ascii_case(word)) {
            return Ok(vec![Some(Line::Tied(*high))]);
        }
        if let Some(rest) =
            text.strip_prefix(['!', '~']).filter(|rest| !rest.starts_with(['!', '~']))
        {
            let invert = |line| match line {
                Line::Tied(high) => Line::Tied(!high),
                Line::Digit { code, digit, inverted } => {
                    Line::Digit { code, digit, inverted: !inverted }
                }
            };
            return Ok(self.item(rest)?.into_iter().map(|line| line.map(invert)).collect());
        }
        if let Some(inside) = text.strip_prefix("latch(").and_then(|rest| rest.strip_suffix(')'))
            && !inside.contains("latch(")
        {
            let lines = self.item(inside.trim())?;
            self.latched.extend(lines.iter().flatten());
            return Ok(lines);
        }
        if let Some((name, (left, right))) = split_range(text) {
            let indices = from_to(right, left).take(MAX_LINES + 1);
            return indices.map(|index| self.line(name, index).map(Some)).collect();
        }
        if let Some((first, last)) = text.split_once("..")
            && let Some(((stem, left), (_, right))) = numbered(first).zip(numbered(last))
        {
            let indices = from_to(right, left).take(MAX_LINES + 1);
            return indices.map(|index| self.line(stem, index).map(Some)).collect();
        }
        Err(self.unknown(text))
    }

    /// The signal or bus with this very name, if there is one.
    fn named(&self, name: &str, wants_bus: bool) -> Result<Option<Connection>> {
        let signals = self.find(name)?;
        if ["0", "1"].contains(&name) && !signals.is_empty() {
            return Err(Diagnostic::new(format!(
                "`{name}` may be a level or the channel of that name"
            ))
            .help(format!("write ch{name} for the channel, or low or high for a level")));
        }
        let pieces: Vec<Piece> = match signals[..] {
            [] => return Ok(None),
            [only] if only.is_single() && (only.width.is_some() || !wants_bus) => {
                vec![(only, Some(0))]
            }
            _ => signals.into_iter().map(|signal| (signal, None)).collect(),
        };
        Ok(Some(pieces::packed(&pieces)))
    }

    /// Line `index` of the bus `name`, or the channel whose name ends in that number.
    fn line(&self, name: &str, index: i32) -> Result<Line> {
        let line =
            |signal: &Signal, digit| Line::Digit { code: signal.code, digit, inverted: false };
        let bus = self.find(name)?;
        if let Some(found) = bus.iter().find_map(|signal| Some(line(signal, signal.digit(index)?)))
        {
            return Ok(found);
        }
        match self.find(&format!("{name}{index}"))?.first() {
            Some(channel) => Ok(line(channel, 0)),
            None if bus.is_empty() => Err(self.unknown(&format!("{name}{index}"))),
            None => Err(Diagnostic::new(format!("`{name}` has no line {index}"))
                .help("use the indices that the file declares")),
        }
    }

    /// The pieces of the signal whose path is `name`, or else ends in it.
    fn find(&self, name: &str) -> Result<Vec<&Signal>> {
        let lower = name.to_lowercase();
        let channel = lower.strip_prefix("ch").filter(|number| number.parse::<u16>().is_ok());
        let ends_in_name = |path: &str| {
            let outer = path.to_lowercase();
            outer.strip_suffix(&lower).is_some_and(|outer| outer.ends_with(['.', '/', '|']))
        };
        let tests: [&dyn Fn(&str) -> bool; 4] =
            [&|path| path == name, &|path| path.to_lowercase() == lower, &ends_in_name, &|path| {
                channel.is_some_and(|number| path.rsplit(['.', ' ']).next() == Some(number))
            }];
        // Paths can be long and many, so only those are spelt out whose ends could match.
        let may_match = |signal: &&Signal| {
            let own = signal.name.to_lowercase();
            lower.ends_with(&own) || own.ends_with(channel.unwrap_or(&lower))
        };
        let near: Vec<&Signal> = self.signals.iter().filter(may_match).collect();
        for test in tests {
            let mut found: Vec<&Signal> =
                near.iter().copied().filter(|one| test(&one.path())).collect();
            let Some(first) = found.first().map(|signal| signal.path()) else { continue };
            let is_piece = |signal: &Signal| signal.path() == first;
            let codes: Vec<usize> =
                found.iter().filter(|one| is_piece(one)).map(|one| one.code).collect();
            if found.iter().any(|signal| !codes.contains(&signal.code)) {
                let mut last = String::new();
                let paths = found.iter().map(|signal| signal.path());
                let paths =
                    paths.filter(|path| std::mem::replace(&mut last, path.clone()) != *path);
                return Err(ambiguous(self.role, paths));
            }
            found.retain(|signal| is_piece(signal));
            return Ok(found);
        }
        Ok(Vec::new())
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        const OFFERED: usize = 40;
        let numbers = self
            .signals
            .iter()
            .filter_map(|one| one.name.strip_prefix(name)?.strip_prefix('.')?.parse::<u8>().ok());
        if let Some((lowest, highest)) = numbers.clone().min().zip(numbers.max()) {
            return Diagnostic::new(format!("the file has no signal `{name}`"))
                .help(format!("for its channels, write {name}.{highest}..{name}.{lowest}"));
        }
        let leaf = name.rsplit('.').next().unwrap_or(name);
        let mut names: Vec<&str> = self.signals.iter().map(|signal| signal.name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        names.sort_by_cached_key(|known| strsim::osa_distance(leaf, known));
        names.truncate(OFFERED);
        Diagnostic::new(format!("the file has no signal `{name}`")).help(suggest(leaf, names))
    }
}
