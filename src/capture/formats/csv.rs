//! The CSV exports of logic analysers, on the bench and on the chip.

use super::columns::{self, Clock, Column, Columns, cells};
use super::number::decimal;
use super::text::Text;
use super::{Body, End, Opened, Result, quoted, too_late};
use crate::capture::decode::Sink;
use crate::error::Diagnostic;
use crate::time::Time;

/// A column that counts the samples may do so in fractions of a unit that it does not name.
const COUNTER_DECIMALS: i32 = 3;

pub(super) fn open(mut text: Text, period: Option<Time>) -> Result<Opened> {
    let (header, columns) = columns::read(&mut text, period)?;
    let rows =
        Rows { columns, count: 0, latest: None, stride: None, shift: None, digits: Vec::new() };
    Ok((header, Box::new(Table { text, rows })))
}

struct Table {
    text: Text,
    rows: Rows,
}

impl Body for Table {
    fn read(self: Box<Self>, sink: &mut Sink) -> Result<End> {
        let Self { mut text, mut rows } = *self;
        let wanted: Vec<usize> =
            (0..rows.columns.list.len()).filter(|&code| sink.wants(code)).collect();
        loop {
            let outcome = rows.take(text.piece(), &wanted, sink);
            if (outcome.is_err() && text.is_unterminated()) || text.broke_off {
                return Ok(End::CutShort { line: Some(text.line()) });
            }
            outcome.map_err(|mistake| text.blame(mistake))?;
            if !text.next_line()? && !text.broke_off {
                return Ok(End::Complete);
            }
        }
    }
}

struct Rows {
    columns: Columns,
    count: u64,
    /// The last row's time or counter, and by how much the counter goes up with each row.
    latest: Option<i64>,
    stride: Option<i64>,
    /// What is added to the times, so that none is negative.
    shift: Option<i64>,
    /// Room for one value as binary digits.
    digits: Vec<u8>,
}

impl Rows {
    fn take(&mut self, line: &[u8], wanted: &[usize], sink: &mut Sink) -> Result<()> {
        let mut row = Vec::with_capacity(self.columns.list.len() + 1);
        row.extend(cells(line, self.columns.delimiter));
        let expected = self.columns.list.len();
        while row.len() > expected && row.pop_if(|cell| cell.is_empty()).is_some() {}
        let is_comment = row.len() != expected && matches!(line.first(), Some(b'#' | b';'));
        if is_comment || row.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        if row.len() != expected {
            let found = row.len();
            let message = format!("this row has {found} values, and there are {expected} titles");
            return Err(corrupt(message));
        }

        let time = self.time_of(&row, sink)?;
        // An on-chip analyser marks the samples that it did not take.
        let is_blank = |&code: &usize| {
            !row[code].is_empty() && row[code].iter().all(|byte| matches!(byte, b'X' | b'x'))
        };
        if wanted.iter().all(is_blank) {
            sink.pause();
            return Ok(());
        }
        sink.at(time);
        for &code in wanted {
            let (cell, column) = (row[code], &self.columns.list[code]);
            let is_taken = match cell {
                [b'0' | b'1'] => sink.set(code, cell),
                _ => {
                    let is_line = column.width.is_none() && sink.reach(code) == 1;
                    let width = if is_line { Some(1) } else { column.width };
                    binary(cell, column, width, &mut self.digits).is_some()
                        && sink.set(code, &self.digits)
                }
            };
            if !is_taken {
                let (cell, name) = (named(cell), quoted(column.name.as_bytes()));
                return Err(corrupt(format!(
                    "{cell} is not a logic value that fits column {name}"
                )));
            }
        }
        Ok(())
    }

    fn time_of(&mut self, row: &[&[u8]], sink: &mut Sink) -> Result<Time> {
        let (tick, counter, window) = match self.columns.clock {
            Clock::Rows { tick, counter, window } => (tick, counter, window),
            Clock::Column { index, scale } => {
                let (ps, _) = self.advance(row[index], scale)?;
                let shift = *self.shift.get_or_insert(ps.saturating_neg().max(0));
                let time = Time::ps(ps.saturating_add(shift));
                return if time <= Time::LIMIT { Ok(time) } else { Err(too_late()) };
            }
        };
        if let Some(index) = counter
            && let (_, Some(step)) = self.advance(row[index], COUNTER_DECIMALS)?
            && step != *self.stride.get_or_insert(step)
        {
            return Err(Diagnostic::new("the rows are not one sample apart")
                .help("export every sample, or export a VCD"));
        }
        if window.is_some_and(|index| row[index] == b"0") {
            sink.pause();
        }
        self.count += 1;
        tick.times(self.count - 1).ok_or_else(too_late)
    }

    /// Reads a time or a counter. Returns it, and how far it is from the last.
    fn advance(&mut self, cell: &[u8], scale: i32) -> Result<(i64, Option<i64>)> {
        let not_a_time = || corrupt(format!("{} is not a time", named(cell)));
        let (value, _) = decimal(cell, scale).ok_or_else(not_a_time)?;
        let step = self.latest.replace(value).map(|latest| value.saturating_sub(latest));
        if step.is_some_and(i64::is_negative) {
            return Err(Diagnostic::new(format!("time runs backwards, to {}", quoted(cell)))
                .help("keep the rows in order of time, with one capture to a file"));
        }
        Ok((value, step))
    }
}

fn named(cell: &[u8]) -> String {
    if cell.is_empty() { "an empty cell".to_owned() } else { quoted(cell) }
}

fn corrupt(message: String) -> Diagnostic {
    Diagnostic::new(message).help("export the digital channels again, or mend this line")
}

/// Writes a cell's value into `digits`, if it is one and fits in `width` lines.
fn binary(cell: &[u8], column: &Column, width: Option<u32>, digits: &mut Vec<u8>) -> Option<()> {
    let width = width.unwrap_or(64) as usize;
    let (cell, radix) = match cell {
        [b'0', b'x' | b'X', rest @ ..] if !rest.is_empty() && column.radix == Some(10) => {
            (rest, 16)
        }
        [rest @ .., b'h'] => (rest, 16),
        _ => (cell, column.radix.unwrap_or(if cell.len() == width { 2 } else { 16 })),
    };
    let is_undefined = |byte: &u8| b"xXzZuU".contains(byte);
    digits.clear();
    if radix == 10 && !cell.iter().all(is_undefined) {
        let text = str::from_utf8(cell).ok()?;
        let fraction =
            text.split_once(['.', ',']).filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'));
        let value: i128 = fraction.map_or(text, |(whole, _)| whole).parse().ok()?;
        // A bus may be written as signed or as unsigned.
        let width = width.min(i128::BITS as usize - 2);
        let least = if width > 1 { -(1 << (width - 1)) } else { 0 };
        if !(least..1 << width).contains(&value) {
            return None;
        }
        digits.extend((0..width).rev().map(|bit| b'0' + (value >> bit & 1) as u8));
        return Some(());
    }
    for byte in cell {
        let value = char::from(*byte).to_digit(radix);
        for bit in (0..radix.ilog2()).rev() {
            digits.push(if is_undefined(byte) { *byte } else { b'0' + (value? >> bit & 1) as u8 });
        }
    }
    let beyond = &digits[..digits.len().saturating_sub(width)];
    (!digits.is_empty() && !beyond.contains(&b'1')).then_some(())
}
