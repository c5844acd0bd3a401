//! Which column is the time, by its title or else by its values.

use super::heading::Title;
use super::stamp::SECONDS;
use super::survey::{Survey, has_idle_row};
use crate::capture::formats::number::unit_exponent;
use crate::capture::signal::split_range;

const TIME_WORDS: [&str; 14] = [
    "time",
    "t",
    "timestamp",
    "ts",
    "stamp",
    "elapsed",
    "datetime",
    "date",
    "epoch",
    "simtime",
    "zeit",
    "temps",
    "tiempo",
    "时间",
];
const COUNT_WORDS: [&str; 17] = [
    "sample",
    "samples",
    "samplenum",
    "index",
    "idx",
    "n",
    "no",
    "nr",
    "num",
    "number",
    "row",
    "tick",
    "ticks",
    "cycle",
    "cycles",
    "sequence",
    "unnamed",
];
/// What may stand beside those in a title.
const QUALIFIERS: [&str; 14] = [
    "in",
    "sim",
    "simulation",
    "abs",
    "absolute",
    "rel",
    "relative",
    "unix",
    "utc",
    "iso",
    "start",
    "x",
    "axis",
    "0",
];

/// Rows that say how long they last.
const LENGTH_WORDS: [&str; 9] =
    ["duration", "dur", "delta", "dt", "interval", "length", "count", "repeat", "repeats"];
/// A bus may rise with every row too.
const BUS_WORDS: [&str; 7] = ["a", "adr", "addr", "address", "d", "dq", "data"];

/// What a column is, from the likeliest clock down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// Its title says that it is the time.
    Time,
    /// Its title has a unit of time, and nothing else that is known.
    InUnits,
    /// Its title says nothing, but its values rise as only a time's do.
    Rising,
    /// Its title says that it counts samples.
    Count,
    /// Its title says nothing, and it goes up by 1 with each row.
    RowNumber,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TimeColumn {
    pub index: usize,
    pub kind: Kind,
    /// The unit that its title states, as a power of ten of picoseconds.
    pub scale: Option<i32>,
    /// Its title has a factor or a unit that is not understood, so that none may be guessed.
    pub is_obscure: bool,
}

/// Every column that could be the clock, the likeliest first.
pub(super) fn candidates(titles: &[Title], survey: &Survey) -> Vec<TimeColumn> {
    let found =
        titles.iter().enumerate().filter_map(|(index, title)| examine(index, title, survey));
    let mut found: Vec<TimeColumn> = found.collect();
    found.sort_by_key(|column| {
        let has_unit =
            survey.stamps(column.index).next().is_some_and(|first| first.scale.is_some());
        let is_unreadable = survey.stamps(column.index).next().is_none();
        (
            column.kind,
            is_unreadable,
            column.scale.is_none() && !has_unit,
            numbers_rows(column.index, survey),
        )
    });
    found
}

/// A column that may say how long each row lasts, in a file whose every row is a change.
pub(super) fn lengths(titles: &[Title], survey: &Survey, clock: &[usize]) -> Option<usize> {
    (0..titles.len()).find(|&index| {
        let name = &titles[index].name;
        split_range(name).is_none()
            && words(name).iter().any(|word| LENGTH_WORDS.contains(&word.as_str()))
            && !is_signal(index, survey)
            && !has_idle_row(&survey.edges(&[clock, &[index]].concat()))
    })
}

/// A signal may be called `t`, `time` or `sample` too.
fn is_signal(index: usize, survey: &Survey) -> bool {
    survey.column(index).all(|cell| matches!(cell, b"0" | b"1" | b"X" | b"x"))
}

/// Whether it goes up by 1 with each row, and so says nothing that the rows do not.
pub(super) fn numbers_rows(index: usize, survey: &Survey) -> bool {
    let values = || survey.stamps(index).map(|stamp| stamp.number.whole());
    values().zip(values().skip(1)).all(|(above, value)| {
        above.is_some() && above.and_then(|above| above.checked_add(1)) == value
    })
}

fn examine(index: usize, title: &Title, survey: &Survey) -> Option<TimeColumn> {
    if split_range(&title.name).is_some() {
        return None;
    }
    let words = words(&title.name);
    let is_among = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
    let is_known = |word: &String| {
        [&TIME_WORDS[..], &COUNT_WORDS, &QUALIFIERS]
            .iter()
            .any(|list| list.contains(&word.as_str()))
            || unit_exponent(word).is_some()
    };
    let unit = words.iter().rev().chain([&title.unit]).find_map(|word| unit_exponent(word));
    let is_plain = words.iter().all(is_known);
    let is_bracketed = title.name.ends_with([')', ']']) || unit_exponent(&title.unit).is_some();

    let stamps = || survey.stamps(index);
    let values = || stamps().map(|stamp| stamp.number.scaled(stamp.scale.unwrap_or(SECONDS)));
    let steps = || values().zip(values().skip(1)).map(|(above, value)| value.saturating_sub(above));
    let in_brackets = title
        .name
        .rsplit_once(['(', '['])
        .map(|(_, inside)| self::words(inside))
        .unwrap_or_default();
    let is_factor =
        |word: &String| word.trim_start_matches('x').starts_with(|c: char| c.is_ascii_digit());
    let is_obscure = words.iter().chain(&self::words(&title.unit)).any(is_factor)
        || !in_brackets.iter().all(is_known)
        || (is_among(&TIME_WORDS) && unit.is_none() && !is_plain);
    let is_constant =
        survey.column(index).zip(survey.column(index).skip(1)).all(|(above, cell)| above == cell);
    let is_stated = is_among(&TIME_WORDS) && unit.is_some();
    let is_titled = (is_plain || title.name.ends_with([')', ']'])) && is_among(&TIME_WORDS);
    // Cells that cannot be read under such a title are refused later, and a date may be passed over.
    let is_unreadable = stamps().next().is_none() && (is_constant || !is_titled);
    let kind = if (is_signal(index, survey) || is_unreadable) && !(is_plain && is_stated) {
        return None;
    } else if is_titled || (is_plain && unit.is_some()) {
        Kind::Time
    } else if unit.is_some() && is_bracketed {
        Kind::InUnits
    } else if is_among(&BUS_WORDS)
        || !steps().all(|step| step >= 0)
        || stamps().count() < survey.column(index).count() / 2
    {
        return None;
    } else if is_plain
        && (is_among(&COUNT_WORDS) || words.is_empty() || title.unit == "Sequence")
        && stamps().all(|one| one.number.whole().is_some())
    {
        Kind::Count
    } else if numbers_rows(index, survey) {
        Kind::RowNumber
    } else if steps().all(|step| step > 0)
        || stamps().any(|one| one.scale.is_some() || (index == 0 && one.number.whole().is_none()))
    {
        Kind::Rising
    } else {
        return None;
    };
    let has_words = kind == Kind::Rising && is_stated;
    let is_obscure = is_obscure && kind <= Kind::Rising;
    let scale = unit
        .filter(|_| (kind <= Kind::InUnits || has_words) && !is_obscure)
        .map(|unit| unit + SECONDS);
    Some(TimeColumn { index, kind, scale, is_obscure })
}

/// In lower case: `timeNs`, `time_ns` and `Time (ns)` are all `time` and `ns`.
fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for letter in title.chars() {
        // `mS` and `nS` are units.
        if last.is_lowercase() && letter.is_uppercase() && letter != 'S' {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        last = letter;
    }
    spaced.to_lowercase().split_whitespace().map(str::to_owned).collect()
}
