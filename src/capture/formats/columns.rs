//! What the lines above a CSV export's values say about its columns.

use super::number::{Tick, decimal, unit_exponent};
use super::text::Text;
use super::{Result, needs_period, unknown_format};
use crate::capture::signal::{Header, Origin, Signal};
use crate::error::Diagnostic;
use crate::files::decode_text;
use crate::time::Time;

const MAX_HEADING_LINES: usize = 10_000;

/// Where a row's time comes from.
#[derive(Clone, Copy)]
pub(super) enum Clock {
    /// A column, in ten to this power of picoseconds.
    Column { index: usize, scale: i32 },
    /// Each row is a sample. `counter` is a column that counts up with them, and `window` one that
    /// starts again after a gap in the recording.
    Rows { tick: Tick, counter: Option<usize>, window: Option<usize> },
}

impl Clock {
    fn column(self) -> Option<usize> {
        match self {
            Self::Column { index, .. } => Some(index),
            Self::Rows { counter, .. } => counter,
        }
    }
}

pub(super) struct Column {
    /// `None` where the export does not say, and leaves a choice of binary or hexadecimal.
    pub radix: Option<u32>,
    pub name: String,
    pub width: Option<u32>,
}

pub(super) struct Columns {
    pub delimiter: u8,
    pub clock: Clock,
    pub list: Vec<Column>,
}

/// The cells of a line, without their quotes or the spaces around them.
pub(super) fn cells(line: &[u8], delimiter: u8) -> impl Iterator<Item = &[u8]> {
    let mut in_quotes = false;
    let ends_cell = move |&byte: &u8| {
        in_quotes ^= byte == b'"';
        byte == delimiter && !in_quotes
    };
    line.split(ends_cell).map(|cell| match cell.trim_ascii() {
        [b'"', inside @ .., b'"'] => inside.trim_ascii(),
        cell => cell,
    })
}

fn filled_cells(line: &[u8]) -> usize {
    let cells = line.split(|byte| b",;\t".contains(byte));
    cells.filter(|cell| cell.iter().any(u8::is_ascii_alphanumeric)).count()
}

/// What has been read above the first row of values.
#[derive(Default)]
struct Heading {
    rate: Option<Tick>,
    /// sigrok's list of channels.
    channels: Vec<String>,
    titles: Vec<u8>,
    radixes: Vec<u8>,
    tool: Option<&'static str>,
}

impl Heading {
    fn take(&mut self, line: &[u8]) {
        let text = decode_text(line).replace('"', "");
        let (text, lower) = (text.trim(), text.trim().to_ascii_lowercase());
        if lower.starts_with("radix") {
            self.radixes = line.to_vec();
        } else if !text.starts_with([';', '#']) {
            // A caption above the titles has fewer cells, and a row of units below them no more.
            if lower.starts_with("data:") {
                self.titles.clear();
            } else if filled_cells(line) > filled_cells(&self.titles) {
                self.titles = line.to_vec();
            }
        } else if let Some(rate) =
            lower.replace("sample rate", "samplerate").split("samplerate").nth(1)
        {
            self.rate = Tick::from_rate(rate);
        } else if lower.contains("channels (")
            && let Some((_, names)) = text.split_once(':')
        {
            let names =
                names.split([',', ';', '\t']).map(str::trim).filter(|name| !name.is_empty());
            self.channels = names.map(str::to_owned).collect();
        } else {
            let tools =
                [("dsl", "DSView CSV"), ("sigrok", "sigrok CSV"), ("waveforms", "WaveForms CSV")];
            let named = tools.iter().find(|(mark, _)| lower.contains(mark));
            self.tool = self.tool.or(named.map(|(_, tool)| *tool));
        }
    }

    /// The delimiter of `line`, if it is a row of values.
    fn delimiter_of(&self, line: &[u8]) -> Option<u8> {
        let delimiter = [b'\t', b';', b','].into_iter().find(|byte| line.contains(byte))?;
        let is_value = |cell: &[u8]| {
            cell.iter().all(|byte| byte.is_ascii_hexdigit() || b"xXzZuUh.,+-".contains(byte))
        };
        let first = cells(line, delimiter).next()?;
        let starts_with_number = decimal(first, 0).is_some() || first.eq_ignore_ascii_case(b"x");
        // Channels that are only numbered make a row of titles that looks like values.
        let names = self.channels.iter().map(String::as_bytes);
        let has_names = !self.titles.is_empty() || !self.channels.is_empty();
        let values = cells(line, delimiter).filter(|cell| is_value(cell)).count();
        let levels = cells(line, delimiter).filter(|cell| matches!(cell, [b'0' | b'1'])).count();
        let is_row =
            (starts_with_number && 2 * values > cells(line, delimiter).count()) || levels > 2;
        (is_row && has_names && !cells(line, delimiter).eq(names)).then_some(delimiter)
    }

    fn names(&self, delimiter: u8) -> Vec<String> {
        let mut names: Vec<String> = cells(&self.titles, delimiter).map(decode_text).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        // sigrok's titles are units unless it is told otherwise, and may follow one for time.
        let is_unit = |name: &String| name.eq_ignore_ascii_case("logic");
        if !self.channels.is_empty() && (names.is_empty() || names.iter().any(is_unit)) {
            names.truncate(names.len().saturating_sub(self.channels.len()));
            names.extend(self.channels.iter().cloned());
        }
        names
    }
}

/// Reads up to the first row of values, which is then the text's piece.
pub(super) fn read(text: &mut Text, period: Option<Time>) -> Result<(Header, Columns)> {
    let mut heading = Heading::default();
    for _ in 0..MAX_HEADING_LINES {
        if !text.next_line()? {
            break;
        }
        match heading.delimiter_of(text.piece()) {
            Some(delimiter) => return interpret(&heading, delimiter, text.piece(), period),
            None => heading.take(text.piece()),
        }
    }
    Err(unknown_format())
}

fn interpret(
    heading: &Heading,
    delimiter: u8,
    first_row: &[u8],
    period: Option<Time>,
) -> Result<(Header, Columns)> {
    let names = heading.names(delimiter);
    let lower: Vec<String> = names.iter().map(|name| name.to_lowercase()).collect();
    let column = |start: &str| lower.iter().position(|name| name.starts_with(start));
    let rows = |counter, window| {
        let tick = heading.rate.or(period.map(Tick::of));
        let tick =
            tick.ok_or_else(|| needs_period("time in a stated unit, and no sample rate", "row"))?;
        Ok::<_, Diagnostic>((Clock::Rows { tick, counter, window }, tick.period()))
    };
    let timed = lower.iter().enumerate().find_map(|(index, name)| Some((index, time_scale(name)?)));
    // sigrok truncates its times, so the rate is the better clock.
    let is_sigrok = !heading.channels.is_empty() && heading.rate.is_some();

    let (format, origin, clock, radix) = if let Some(index) = column("sample in buffer") {
        let (clock, _) = rows(Some(index), column("sample in window"))?;
        ("Vivado ILA CSV", Origin::OnChip, clock, None)
    } else if let Some(index) = column("time unit") {
        ("SignalTap CSV", Origin::OnChip, rows(Some(index), None)?.0, Some(2))
    } else if let Some((index, scale)) = timed.filter(|_| !is_sigrok) {
        let cell = cells(first_row, delimiter).nth(index).unwrap_or_default();
        // Only a time that is written with all its decimals shows how times are rounded.
        let last_digit = decimal(cell, scale).map_or(0, |(_, exponent)| exponent.clamp(0, 3));
        let gridded = Origin::Gridded(Time::ps(10_i64.pow(last_digit as u32)));
        let origin = heading.rate.map_or(gridded, |rate| Origin::Sampled(rate.period()));
        (heading.tool.unwrap_or("CSV"), origin, Clock::Column { index, scale }, Some(10))
    } else {
        let counter = timed.map(|(index, _)| index).or(column("time")).or(column("sample"));
        let (clock, period) = rows(counter, None)?;
        (heading.tool.unwrap_or("CSV"), Origin::Sampled(period), clock, Some(10))
    };

    let mut header = Header::new(format, origin);
    header.uses_period = matches!(clock, Clock::Rows { .. }) && heading.rate.is_none();
    let mut radixes = cells(&heading.radixes, delimiter).map(radix_named);
    let mut list = Vec::new();
    for (code, name) in names.into_iter().enumerate() {
        let signal = Signal::new("".into(), &name, None, code);
        list.push(Column { radix: radixes.next().flatten().or(radix), name, width: signal.width });
        if clock.column() != Some(code) {
            header.declare(signal)?;
        }
    }
    Ok((header, Columns { delimiter, clock, list }))
}

/// For a title such as `time [s]`, `time(ns)` or `nanoseconds`, the unit as a power of picoseconds.
fn time_scale(title: &str) -> Option<i32> {
    let unit = title.strip_prefix("time").or(title.ends_with("seconds").then_some(title))?;
    unit_exponent(unit.trim_matches(|c: char| !c.is_alphabetic())).map(|exponent| exponent + 12)
}

fn radix_named(cell: &[u8]) -> Option<u32> {
    let name = cell.to_ascii_lowercase();
    let radixes: [(&[u8], u32); 4] = [(b"hex", 16), (b"binary", 2), (b"octal", 8), (b"signed", 10)];
    radixes.iter().find(|(ending, _)| name.ends_with(ending)).map(|(_, radix)| *radix)
}
