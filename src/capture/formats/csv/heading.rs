//! What the lines above the first row of values say: the tool, its rate, and each column's title.

use std::collections::{BTreeSet, VecDeque};

use super::cells::{DELIMITERS, split};
use super::stamp::{SECONDS, Stamp};
use super::values::{Radix, level_named};
use crate::capture::formats::number::{Decimal, Tick, unit_exponent};
use crate::capture::formats::text::Text;
use crate::capture::formats::{Result, unknown_format};
use crate::capture::signal::admit;
use crate::error::Diagnostic;
use crate::files::decode_text;
use crate::time::Time;

const MAX_HEADING_LINES: usize = 10_000;
/// The titles are among so many lines above the values.
const KEPT_LINES: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tool {
    #[default]
    Unknown,
    Sigrok,
    DsView,
    WaveForms,
    Vivado,
    SignalTap,
}

impl Tool {
    pub fn format(self) -> &'static str {
        match self {
            Self::Unknown => "CSV",
            Self::Sigrok => "sigrok CSV",
            Self::DsView => "DSView CSV",
            Self::WaveForms => "WaveForms CSV",
            Self::Vivado => "Vivado ILA CSV",
            Self::SignalTap => "SignalTap CSV",
        }
    }
}

pub(super) struct Title {
    pub name: String,
    /// What a row of units gives it.
    pub unit: String,
    pub radix: Option<Radix>,
}

pub(super) struct Heading {
    pub tool: Tool,
    pub rate: Option<Tick>,
    pub delimiter: u8,
    pub titles: Vec<Title>,
}

/// Reads up to the first row of values, which is then the text's piece.
pub(super) fn read(text: &mut Text) -> Result<Heading> {
    let mut above = Above::default();
    for _ in 0..MAX_HEADING_LINES {
        if !text.next_line()? {
            break;
        }
        if let Some(delimiter) = above.delimiter_of(text.piece()) {
            return above.interpret(delimiter, text.piece()).map_err(|mistake| text.blame(mistake));
        }
        above.take(text.piece());
    }
    Err(unknown_format())
}

/// What has been read so far.
#[derive(Default)]
struct Above {
    tool: Tool,
    rate: Option<Tick>,
    /// sigrok's list of channels.
    channels: Vec<String>,
    /// SignalTap's buses, each with its radix.
    groups: Vec<(String, Radix)>,
    /// Those that may be titles or units.
    lines: VecDeque<Vec<u8>>,
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b';' | b'#' | b'%', ..] | [b'/', b'/', ..])
}

impl Above {
    fn take(&mut self, line: &[u8]) {
        let text = decode_text(line).replace('"', "");
        let (text, lower) = (text.trim(), text.trim().to_ascii_lowercase());
        let items = |list: &str| -> Vec<String> {
            let items = list.split([',', ';', '\t']).map(str::trim);
            items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
        };
        self.rate = stated_rate(&lower).or(self.rate);
        if is_comment(text.as_bytes()) {
            let marks =
                [("dsl", Tool::DsView), ("sigrok", Tool::Sigrok), ("waveforms", Tool::WaveForms)];
            if let Some((_, names)) = text.split_once(':').filter(|_| lower.contains("channels ("))
            {
                self.channels = items(names);
                return;
            } else if self.tool == Tool::Unknown {
                let marked = marks.iter().find(|(mark, _)| lower.contains(mark));
                self.tool = marked.map_or(Tool::Unknown, |(_, tool)| *tool);
            }
        } else if lower.starts_with("data:") {
            return self.lines.clear();
        } else if let [name, .., radix] = &items(text)[..]
            && let Some((name, radix)) = name.strip_suffix('=').zip(Radix::named(radix))
        {
            return self.groups.push((name.trim().to_owned(), radix));
        }
        if text.contains(char::is_alphanumeric) {
            if self.lines.len() == KEPT_LINES {
                self.lines.pop_front();
            }
            self.lines.push_back(line.to_vec());
        }
    }

    /// The delimiter of `line`, if it is a row of values.
    fn delimiter_of(&self, line: &[u8]) -> Option<u8> {
        let is_level = |cell: &[u8]| matches!(cell, b"0" | b"1") || level_named(cell).is_some();
        let is_value = |cell: &[u8]| {
            let is_digit = |byte: &u8| byte.is_ascii_hexdigit() || b"xXzZuUh.,+-".contains(byte);
            cell.iter().all(is_digit) || is_level(cell) || Stamp::parse(cell).is_some()
        };
        DELIMITERS.into_iter().filter(|byte| line.contains(byte)).find(|&delimiter| {
            let cells = split(line, delimiter);
            let count = |test: &dyn Fn(&[u8]) -> bool| cells.iter().filter(|one| test(one)).count();
            let starts_with_number = cells.first().is_some_and(|first| {
                Stamp::parse(first).is_some() || first.eq_ignore_ascii_case(b"x")
            });
            let is_plain = delimiter != b' ' || !is_comment(line);
            let looks_it = (starts_with_number && 2 * count(&is_value) > cells.len().max(2))
                || count(&is_level) > 2;
            // Channels that are only numbered make a row of titles that looks like values.
            let repeats = cells.iter().collect::<BTreeSet<_>>().len() < cells.len();
            let has_titles = || {
                let names = self.channels.iter().map(String::as_bytes);
                let is_as_long = |above: &Vec<u8>| 2 * split(above, delimiter).len() > cells.len();
                match self.channels.len() {
                    0 => self.lines.iter().any(is_as_long),
                    channels => !cells.iter().copied().take(channels).eq(names),
                }
            };
            is_plain && looks_it && (repeats || has_titles())
        })
    }

    fn interpret(mut self, delimiter: u8, first_row: &[u8]) -> Result<Heading> {
        let row = split(first_row, delimiter);
        admit(row.len())?;
        let cells = |line: &[u8]| -> Vec<String> {
            split(line, delimiter).into_iter().map(decode_text).collect()
        };
        let lines = self.lines.iter().map(|line| (is_comment(line), cells(line)));
        let (units, lines): (Vec<_>, Vec<_>) = lines.partition(|(_, cells)| are_units(cells));
        let mut units = units.into_iter().next_back().map(|(_, cells)| cells).unwrap_or_default();
        let is_sigrok = !self.channels.is_empty()
            || (lines.is_empty() && units.iter().any(|unit| unit == "logic"));

        let lines = lines.into_iter().filter(|(is_comment, _)| !(is_sigrok && *is_comment));
        let best = lines.max_by_key(|(is_comment, cells)| {
            let names = || cells.iter().filter(|cell| !is_setting(cell));
            (names().count() == row.len(), !is_comment, names().collect::<BTreeSet<_>>().len())
        });
        let mut names = match best {
            Some((_, names)) if !is_sigrok || names.len() == row.len() => names,
            _ if is_sigrok => self.sigrok_names(&units, row.len())?,
            _ => {
                return Err(Diagnostic::new("these values have no row of titles above them")
                    .help("add a first line that names each column, as in Time [s],CE#,OE#,WE#"));
            }
        };
        // Rigol puts its sample period to the right of the titles.
        while names.len() > row.len()
            && let Some(name) = names.pop_if(|name| is_setting(name))
        {
            if name.eq_ignore_ascii_case("increment") {
                self.rate = units.get(names.len()).and_then(|step| period(step));
            }
        }
        if let Some(first) =
            names.first_mut().filter(|first| first.len() > 1 && first.starts_with(['#', '%']))
        {
            *first = first[1..].trim().to_owned();
        }

        let has = |start: &str| names.iter().any(|name| name.to_lowercase().starts_with(start));
        let tool = match self.tool {
            _ if has("sample in buffer") => Tool::Vivado,
            _ if has("time unit") => Tool::SignalTap,
            Tool::Unknown if is_sigrok => Tool::Sigrok,
            tool => tool,
        };
        units.resize(names.len(), String::new());
        let titles = names.into_iter().zip(units).map(|(name, unit)| self.title(name, &unit));
        Ok(Heading { tool, rate: self.rate, delimiter, titles: titles.collect() })
    }

    /// sigrok titles its columns with their units, or not at all. They are the time if it was asked
    /// for, the channels in order, and the trigger if that was.
    fn sigrok_names(&self, units: &[String], count: usize) -> Result<Vec<String>> {
        let mut channels = self.channels.iter().cloned();
        if units.is_empty() {
            let time = (count > self.channels.len()).then(|| UNTITLED.to_owned());
            let trigger = (count > self.channels.len() + 1).then(|| "Trigger".to_owned());
            return Ok(time.into_iter().chain(channels).chain(trigger).collect());
        }
        let is_channel = |unit: &String| ["logic", "V", "mV"].contains(&unit.as_str());
        let mut after_channel = units.iter().skip_while(|unit| !is_channel(unit));
        let is_moved = after_channel.any(|unit| unit_exponent(unit).is_some());
        let listed = [0, units.iter().filter(|unit| is_channel(unit)).count()];
        if is_moved || !listed.contains(&self.channels.len()) {
            return Err(Diagnostic::new("the columns are not those that sigrok's heading lists")
                .help(
                    "export it again; to move or delete columns, title them with csv:label=channel",
                ));
        }
        let mut numbers = 0..;
        let name = |unit: &String| {
            let channel =
                || channels.next().or_else(|| numbers.next().map(|one: u32| one.to_string()));
            is_channel(unit).then(channel).flatten().unwrap_or_else(|| unit.clone())
        };
        Ok(units.iter().map(name).collect())
    }

    fn title(&self, mut name: String, unit: &str) -> Title {
        let unit = bare(unit).to_owned();
        let group = self.groups.iter().find(|(group, _)| *group == name).map(|(_, radix)| *radix);
        let mut radix = group.or(Radix::named(&unit));
        // `Address (hex)` and `CH1 (V)`
        if let Some((stem, inside)) =
            name.strip_suffix([')', ']']).and_then(|name| name.rsplit_once(['(', '[']))
            && (Radix::named(inside).is_some() || inside == "V")
        {
            radix = radix.or(Radix::named(inside));
            name.truncate(stem.trim_end().len());
        }
        Title { name, unit, radix }
    }
}

/// sigrok's one column beyond its channels, when it writes no titles: the time, or else the last
/// is the trigger.
pub(super) const UNTITLED: &str = "Time or trigger";

fn bare(unit: &str) -> &str {
    let unit = unit.trim_matches(['(', ')', '[', ']', ' ']);
    unit.strip_prefix("Radix - ").unwrap_or(unit)
}

fn are_units(cells: &[String]) -> bool {
    const OTHERS: [&str; 11] =
        ["logic", "v", "mv", "volt", "volts", "bit", "bool", "samples", "sequence", "trigger", "-"];
    let is_unit = |cell: &String| {
        let unit = bare(cell).to_lowercase();
        OTHERS.contains(&&*unit) || unit_exponent(&unit).is_some() || Radix::named(&unit).is_some()
    };
    let is_blank = |cell: &String| cell.is_empty() || Decimal::parse(cell.as_bytes()).is_some();
    let is_marked = cells.first().is_some_and(|first| first.starts_with("Radix"))
        || cells.iter().filter(|cell| *cell == "logic").count() > 1;
    is_marked
        || (cells.iter().any(is_unit) && cells.iter().all(|one| is_unit(one) || is_blank(one)))
}

/// A cell among the titles that has no column under it.
fn is_setting(cell: &str) -> bool {
    cell.contains('=') || ["Start", "Increment"].contains(&cell)
}

/// `line` is in lower case.
fn stated_rate(line: &str) -> Option<Tick> {
    let line = line.replace("sampling", "sample").replace(['_', ' '], "");
    let after =
        |key: &str| Some(line.split_once(key)?.1.trim_start_matches([':', '=', ',', ';', '\t']));
    let step = || ["sampleinterval", "sampleperiod", "tinc="].into_iter().find_map(after);
    // `100,000 kHz` may have decimals or thousands.
    let is_doubtful = |rate: &str| {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        rate[digits(rate)..].strip_prefix(',').is_some_and(|rest| digits(rest) == 3)
    };
    let has_unit = |text: &str| {
        text.trim_start_matches(|c: char| c.is_ascii_digit() || ".,;\te+-".contains(c))
            .starts_with(char::is_alphabetic)
    };
    let (text, tick) = match after("samplerate") {
        Some(rate) => (rate, Tick::from_rate(rate)?),
        None => step()
            .and_then(|step| step.split([';', '\t']).next())
            .and_then(|step| Some((step, period(step)?)))?,
    };
    // A bare number that would be slower has lost its unit on the way.
    (!is_doubtful(text) && (has_unit(text) || tick.period() <= Time::us(1))).then_some(tick)
}

/// From `4e-10`, which is in seconds, or from `10ns`.
fn period(text: &str) -> Option<Tick> {
    let stamp = Stamp::parse(text.trim_end_matches(',').as_bytes())?;
    Tick::from_decimal(stamp.number, stamp.scale.unwrap_or(SECONDS) - SECONDS)
}
