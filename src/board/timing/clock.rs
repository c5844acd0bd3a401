//! A clock's frequency.

use std::fmt;

use serde::Serialize;

use crate::time::Time;

const UNITS: [(&str, f64); 4] = [("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3), ("Hz", 1.0)];

/// In hertz. A period such as that of 168 MHz is no whole number of picoseconds, so only the
/// edges that are worked out from it are rounded.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize)]
#[serde(transparent)]
pub(crate) struct Clock(pub f64);

impl Clock {
    pub const SLOWEST: Self = Self(1e3);
    pub const FASTEST: Self = Self(1e10);

    /// Reads a frequency or a period.
    pub fn parse(text: &str) -> Option<Self> {
        let lower = text.trim().to_lowercase();
        let in_unit = |(unit, scale): (&str, f64)| {
            let number: f64 = lower.strip_suffix(&unit.to_lowercase())?.trim().parse().ok()?;
            Some((number * scale * 1e3).round() / 1e3)
        };
        let of_period = || Some(1e12 / text.parse::<Time>().ok()?.as_ps() as f64);
        let clock = Self(UNITS.into_iter().find_map(in_unit).or_else(of_period)?);
        (Self::SLOWEST..=Self::FASTEST).contains(&clock).then_some(clock)
    }

    pub fn period_ps(self) -> f64 {
        1e12 / self.0
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit, scale) =
            UNITS.into_iter().find(|(_, scale)| self.0 >= *scale).unwrap_or(UNITS[3]);
        let digits = format!("{:.6}", self.0 / scale);
        write!(f, "{} {unit}", digits.trim_end_matches('0').trim_end_matches('.'))
    }
}
