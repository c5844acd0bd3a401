//! The CSV exports of logic analysers and oscilloscopes, on the bench and on the chip.
//!
//! The `heading` gives each column a title. A `survey` of the first rows settles what it leaves
//! open: the `time_column` and its `clock`, and the radix of the `values`. The rows then stream.

mod cells;
mod clock;
mod heading;
mod stamp;
mod survey;
mod time_column;
mod values;

pub(crate) use values::Radix;

use super::text::Text;
use super::{Body, End, Hints, Opened, Result, quoted};
use crate::capture::decode::Sink;
use crate::capture::signal::{Header, Origin, Scope, Signal};
use crate::error::Diagnostic;
use crate::time::Time;
use clock::Clock;
use heading::UNTITLED;
use survey::Survey;
use values::Column;

/// How much of the rows is looked at before they are read.
const SURVEYED_BYTES: usize = 1 << 20;

pub(super) fn open(mut text: Text, hints: &Hints) -> Result<Opened> {
    let mut heading = heading::read(&mut text)?;
    let survey = Survey::new(text.lines_ahead(SURVEYED_BYTES)?, &heading);
    if heading.titles.first().is_some_and(|title| title.name == UNTITLED) {
        if survey.column(0).all(|cell| matches!(cell, b"0" | b"1")) {
            heading.titles[0].name = "Trigger".to_owned();
            heading.titles.rotate_left(1);
        } else {
            heading.titles[0].name = "Time".to_owned();
        }
    }

    let mut header = Header::new(heading.tool.format(), Origin::OnChip);
    let clock = Clock::choose(&heading, &survey, hints, &mut header)?;
    let titles = heading.titles.iter().enumerate();
    let signals =
        titles.map(|(code, title)| Signal::new(Scope::default(), &title.name, None, code));
    let signals: Vec<Signal> = signals.collect();
    let evidence: Vec<_> = signals.iter().map(|signal| survey.evidence(signal)).collect();
    let mut columns = values::columns(&heading.titles, &evidence, heading.tool, hints);
    for (signal, column) in signals.into_iter().zip(&mut columns) {
        if !clock.columns.contains(&signal.code) {
            header.assumptions.extend(column.assumption.take().map(|text| (signal.code, text)));
            header.declare(signal)?;
        }
    }
    if let Some(volts) = hints.threshold {
        header.notes.push(format!("as --threshold says, a voltage above {volts} V is high"));
    }
    let rows = Rows {
        delimiter: heading.delimiter,
        columns,
        clock,
        wanted: Vec::new(),
        latest: None,
        digits: Vec::new(),
    };
    Ok((header, Box::new(Table { text, rows })))
}

struct Table {
    text: Text,
    rows: Rows,
}

impl Body for Table {
    fn read(self: Box<Self>, sink: &mut Sink) -> Result<End> {
        let Self { mut text, mut rows } = *self;
        let codes = (0..rows.columns.len()).filter(|&code| sink.wants(code));
        rows.wanted =
            codes.map(|code| Wanted { code, lines: sink.reach(code), cell: None }).collect();
        let end = loop {
            let cut_short = |text: &Text| End::CutShort { line: Some(text.line()) };
            if text.broke_off && text.is_unterminated() {
                break cut_short(&text);
            }
            match rows.take(text.piece(), sink) {
                Err(_) if text.is_unterminated() && !rows.is_whole(text.piece()) => {
                    break cut_short(&text);
                }
                outcome => outcome.map_err(|mistake| text.blame(mistake))?,
            }
            if !text.next_line()? && !text.broke_off {
                break End::Complete;
            }
        };
        sink.account.rounding = rows.clock.rounding();
        Ok(end)
    }
}

/// A column that has a pin.
struct Wanted {
    code: usize,
    lines: usize,
    /// What it held in the last row.
    cell: Option<Vec<u8>>,
}

struct Rows {
    delimiter: u8,
    columns: Vec<Column>,
    clock: Clock,
    wanted: Vec<Wanted>,
    /// The last row's time, and whether a pin has changed at that time.
    latest: Option<(Time, bool)>,
    /// Room for one value as binary digits.
    digits: Vec<u8>,
}

impl Rows {
    fn take(&mut self, line: &[u8], sink: &mut Sink) -> Result<()> {
        let expected = self.columns.len();
        let mut row = Vec::with_capacity(expected + 1);
        cells::split_into(&mut row, line, self.delimiter, expected);
        let is_comment = row.len() != expected && matches!(line.first(), Some(b'#' | b';'));
        if is_comment || row.iter().all(|cell| matches!(cell, [] | [0x1A])) {
            return Ok(());
        }
        if row.len() != expected {
            let found = row.len();
            return Err(corrupt(format!(
                "this row has {found} values, and there are {expected} titles"
            )));
        }

        let is_new = |wanted: &Wanted| wanted.cell.as_deref() != Some(row[wanted.code]);
        let is_edge = self.wanted.iter().any(is_new);
        let time = self.clock.time_of(&row, is_edge)?;
        self.keep_apart(time, is_edge, sink)?;
        let starts_window = self.clock.window.is_some_and(|index| row[index] == b"0");
        if starts_window {
            sink.pause();
        }
        sink.at(time);
        for wanted in
            self.wanted.iter_mut().filter(|wanted| starts_window || (is_edge && is_new(wanted)))
        {
            let (cell, column) = (row[wanted.code], &self.columns[wanted.code]);
            if matches!(cell, b"0" | b"1") && column.is_digital() {
                sink.set(wanted.code, cell);
            } else {
                column.read(cell, wanted.lines, &mut self.digits)?;
                if !sink.set(wanted.code, &self.digits) {
                    return Err(corrupt(format!("{} is not a logic value", named(cell))));
                }
            }
            cell.clone_into(wanted.cell.get_or_insert_default());
        }
        Ok(())
    }

    /// Two changes at one time have lost their order, and perhaps a whole pulse.
    fn keep_apart(&mut self, time: Time, is_edge: bool, sink: &mut Sink) -> Result<()> {
        let earlier = self.latest.filter(|&(latest, _)| latest == time).map(|(_, changed)| changed);
        if earlier == Some(true) && is_edge {
            return Err(Diagnostic::new(format!("this row and an earlier one differ, but both are at {time}"))
                .help("the times have too few digits; export them with more, and do not save the file from a spreadsheet"));
        } else if earlier.is_some() && is_edge {
            sink.account.first_shared_time.get_or_insert(time);
        }
        self.latest = Some((time, is_edge || earlier == Some(true)));
        Ok(())
    }

    /// Whether a last line with no line end has all its cells, so that a fault in it is no cut.
    fn is_whole(&self, line: &[u8]) -> bool {
        cells::split(line, self.delimiter).len() >= self.columns.len()
    }
}

fn named(cell: &[u8]) -> String {
    if cell.is_empty() { "an empty cell".to_owned() } else { quoted(cell) }
}

fn corrupt(message: String) -> Diagnostic {
    Diagnostic::new(message).help("export the digital channels again, or mend this line")
}
