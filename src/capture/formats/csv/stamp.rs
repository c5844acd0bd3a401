//! A time as a cell spells it, and how coarsely a column of them is rounded.

use chrono::{Datelike, NaiveDate};

use crate::capture::formats::number::{Decimal, unit_exponent};
use crate::time::Time;

/// A second in picoseconds, as a power of ten.
pub(super) const SECONDS: i32 = 12;

#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub number: Decimal,
    /// The cell's own unit, as a power of ten of picoseconds.
    pub scale: Option<i32>,
    /// It is a time of day, so it does not count from the start of the capture.
    pub is_of_day: bool,
}

impl Stamp {
    /// From `1.5e-6`, `1.5 us`, `03:04:05.0000015` or `2025-01-02T03:04:05.0000015+01:00`.
    #[inline]
    pub fn parse(cell: &[u8]) -> Option<Self> {
        let plain = |number| Self { number, scale: None, is_of_day: false };
        Decimal::parse(cell).map(plain).or_else(|| Self::worded(&crate::files::decode_text(cell)))
    }

    fn worded(text: &str) -> Option<Self> {
        if text.contains(':') {
            return Some(Self {
                number: time_of_day(text)?,
                scale: Some(SECONDS),
                is_of_day: true,
            });
        }
        let text = text.replace('\u{2212}', "-");
        let number = text.trim_end_matches(char::is_alphabetic);
        let scale = match &text[number.len()..] {
            "" => None,
            unit => Some(unit_exponent(unit)? + SECONDS),
        };
        Some(Self { number: Decimal::parse(number.trim().as_bytes())?, scale, is_of_day: false })
    }
}

/// In seconds. The fraction is read here, since it may go beyond the nanoseconds of a date library.
fn time_of_day(text: &str) -> Option<Decimal> {
    let hours_start = text[..text.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (date, rest) = text.split_at(hours_start);
    let (clock, zone) =
        rest.split_at(rest.find(|c| !"0123456789:.,".contains(c)).unwrap_or(rest.len()));
    let (larger, seconds) = clock.rsplit_once(':')?;
    let (hours, minutes) = larger.split_once(':').unwrap_or(("0", larger));
    let (hours, minutes) = (i128::from(hours.parse::<u16>().ok()?), minutes.parse::<u16>().ok()?);
    let (hours, offset) = match zone.trim().to_ascii_uppercase().as_str() {
        "" | "Z" | "UTC" | "GMT" => (hours, 0),
        "AM" => (hours % 12, 0),
        "PM" => (hours % 12 + 12, 0),
        zone => (hours, zone_minutes(zone)?),
    };
    let days = match date.trim_end_matches(['T', 't', ' ']) {
        "" => 0,
        // Day and month may be either way round; that shows only in a capture that spans midnight.
        date => ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%Y/%m/%d"]
            .iter()
            .find_map(|form| NaiveDate::parse_from_str(date, form).ok())?
            .num_days_from_ce(),
    };
    let minutes = (i128::from(days) * 24 + hours) * 60 + i128::from(minutes) - offset;
    let mut number = Decimal::parse(seconds.as_bytes())?;
    let whole = (minutes * 60).checked_mul(10_i128.checked_pow(number.exponent.unsigned_abs())?)?;
    number.digits = number.digits.checked_add(whole)?;
    Some(number)
}

/// From `+01:00`, `-0530` or `+01`.
fn zone_minutes(zone: &str) -> Option<i128> {
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let value = i128::from(digits.parse::<u16>().ok()?);
    let minutes = if digits.len() > 2 { value / 100 * 60 + value % 100 } else { value * 60 };
    Some(if zone.starts_with('-') { -minutes } else { minutes })
}

/// What a column's digits show. A writer keeps either so many decimals or so many significant
/// digits, and may drop trailing zeros, so no single cell tells.
#[derive(Default)]
pub(super) struct Precision {
    /// Powers of ten of picoseconds: the finest last digit, and the two highest first digits of edges.
    finest: Option<i32>,
    highest: [Option<i32>; 2],
    most_digits: i32,
    is_padded: bool,
}

impl Precision {
    /// `scale` is the number's unit. Only the time of an edge has to be accurate.
    #[inline]
    pub fn take(&mut self, number: Decimal, scale: i32, is_edge: bool) {
        let last = number.exponent + scale;
        let count = number.digits.unsigned_abs().checked_ilog10().map_or(0, |log| log as i32 + 1);
        self.finest = Some(self.finest.map_or(last, |finest| finest.min(last)));
        self.most_digits = self.most_digits.max(count);
        self.is_padded |= number.is_padded;
        if is_edge && count > 0 {
            let (first, [top, second]) = (Some(last + count - 1), self.highest);
            self.highest = [top.max(first), second.max(top.min(first))];
        }
    }

    /// The step of the last digit.
    pub fn rounding(&self) -> Time {
        // One round number with its zeros dropped is no sign of rounding.
        let highest = self.highest[usize::from(!self.is_padded)];
        let by_digits = highest.map(|highest| highest + 1 - self.most_digits);
        let exponent = self.finest.max(by_digits).unwrap_or(0).clamp(0, SECONDS);
        Time::ps(10_i64.pow(exponent as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ps(cell: &str) -> i128 {
        let stamp = Stamp::parse(cell.as_bytes()).unwrap();
        stamp.number.scaled(stamp.scale.unwrap())
    }

    #[test]
    fn dates_are_apart_by_their_zones_and_across_midnight() {
        let before = ps("2024-12-31T23:59:59.999999999Z");
        for after in ["2025-01-01 01:00:00,000000000001+01:00", "1/1/2025 12:00:00.000000000001 AM"]
        {
            assert_eq!(ps(after) - before, 1001, "{after}");
        }
        assert_eq!(ps("1.5 µs"), 1_500_000);
    }

    #[test]
    fn the_step_is_that_of_the_coarsest_edge() {
        for (cells, step) in [
            ("0.000000000 0.000000200 0.500000000", Time::ns(1)),
            ("0.00E+00 1.25E-07 2.00E-05", Time::ns(100)),
            ("0 1.25e-07 2e-05 2.06e-05", Time::ns(100)),
            ("0 1.25e-07 2.5e-07 0.5", Time::ns(1)),
        ] {
            let mut precision = Precision::default();
            for cell in cells.split(' ') {
                precision.take(Decimal::parse(cell.as_bytes()).unwrap(), SECONDS, true);
            }
            assert_eq!(precision.rounding(), step, "{cells}");
        }
    }
}
