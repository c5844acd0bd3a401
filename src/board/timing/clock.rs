//! A clock: its frequency, and how far from ideal it may be.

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

    /// One unit in its fourth digit.
    pub fn step(self) -> f64 {
        10_u64.pow((self.0 as u64).ilog10().saturating_sub(3)) as f64
    }

    /// To four digits.
    pub fn rounded_down(self) -> Self {
        Self((self.0 / self.step()).floor() * self.step())
    }
}

/// What a board says of its clock beside the frequency.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Imperfection {
    /// How far off the frequency may be, as a share of it.
    pub tolerance: f64,
    /// How much earlier or later than its place any one edge may come.
    pub jitter: Time,
    /// The least and the greatest share of a period that the clock is high for.
    pub duty: Option<[f64; 2]>,
}

/// One way that a clock can run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Beat {
    pub period_ps: f64,
    /// The share of each period that it is high for.
    pub duty: f64,
}

impl Beat {
    /// A host with no clock has no use for its period.
    pub fn ideal(clock: Option<Clock>) -> Self {
        Self { period_ps: clock.map_or(0.0, Clock::period_ps), duty: 0.5 }
    }
}

impl Imperfection {
    /// The extremes of `clock`, each once, the fastest first.
    pub fn beats(self, clock: Option<Clock>) -> Vec<Beat> {
        let ideal = Beat::ideal(clock);
        let mut beats: Vec<Beat> = Vec::new();
        for error in [self.tolerance, -self.tolerance] {
            for duty in self.duty.unwrap_or([ideal.duty; 2]) {
                let beat = Beat { period_ps: ideal.period_ps / (1.0 + error), duty };
                beats.extend((!beats.contains(&beat)).then_some(beat));
            }
        }
        beats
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
