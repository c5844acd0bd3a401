//! Users' times, widths and data become typed values, or an [`Error`].
//!
//! It stands apart from `time` and `pins`, because errors are worded in their terms.

use std::str::FromStr;

use crate::error::Error;
use crate::pins::Width;
use crate::time::{Time, UNITS};

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |reason: &'static str| Error::Time { text: text.to_owned(), reason };
        let trimmed = text.trim();
        let (sign, unsigned) = trimmed.strip_prefix('-').map_or((1, trimmed), |rest| (-1, rest));
        let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
        let unit = unsigned.trim_start_matches(is_numeric);
        let number = &unsigned[..unsigned.len() - unit.len()];
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if fraction.contains('.') || whole.len() + fraction.len() == 0 {
            return Err(refuse("write a number and a unit, as in 35ns or 1.5us"));
        }
        // The micro sign and the Greek mu look alike, and both upper-case to the Greek letter.
        let unit = unit.trim().to_lowercase().replace(['µ', 'μ'], "u");
        let Some(&(_, digits)) = UNITS.iter().find(|(name, _)| *name == unit) else {
            return Err(refuse(if unit.starts_with(',') {
                "write a decimal point, not a comma"
            } else {
                "it needs a unit: ps, ns, us, ms or s"
            }));
        };
        let fraction = fraction.trim_end_matches('0');
        let digits = digits as usize;
        if fraction.len() > digits {
            return Err(refuse("the finest step is 1ps"));
        }
        match format!("0{whole}{fraction:0<digits$}").parse::<i64>() {
            Ok(ps) if ps <= Self::LIMIT.as_ps() => Ok(Self::ps(sign * ps)),
            _ => Err(refuse("the longest time is 1000000s")),
        }
    }
}

impl TryFrom<u32> for Width {
    type Error = Error;

    fn try_from(bits: u32) -> Result<Self, Error> {
        bits.to_string().parse()
    }
}

impl FromStr for Width {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim_start_matches(['x', 'X']) {
            "8" => Ok(Self::X8),
            "16" => Ok(Self::X16),
            "32" => Ok(Self::X32),
            _ => Err(Error::UnknownWidth { text: text.to_owned() }),
        }
    }
}

impl Width {
    #[inline]
    pub(crate) fn check(self, data: u32) -> Result<(), Error> {
        if data > self.mask() { Err(Error::Data { data, width: self }) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_read_exactly() {
        for (text, ps) in [
            ("35ns", 35_000),
            ("1.5 us", 1_500_000),
            ("20µs", 20_000_000),
            ("20μS", 20_000_000),
            (".5NS", 500),
            ("34.9990ns", 34_999),
            ("-1ps", -1),
            ("0.7s", 700_000_000_000),
        ] {
            assert_eq!(text.parse::<Time>().unwrap(), Time::ps(ps), "{text}");
        }
    }

    #[test]
    fn a_bad_time_says_how_to_write_it() {
        for (text, advice) in [
            ("35", "needs a unit"),
            ("ns", "a number"),
            ("1.2.3ns", "a number"),
            ("1,5us", "decimal point"),
            ("0.5ps", "finest"),
            ("99999999999s", "longest"),
        ] {
            let message = text.parse::<Time>().unwrap_err().to_string();
            assert!(message.contains(advice), "{text}: {message}");
        }
    }
}
