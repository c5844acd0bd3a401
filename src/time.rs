//! Time in whole picoseconds, with the spellings that datasheets and scripts use.

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use serde::Serialize;

/// An instant or a duration in picoseconds. It is signed, because slack can be negative.
///
/// ```
/// use norbench::Time;
///
/// assert_eq!("1.5 us".parse::<Time>()?, Time::ns(1500));
/// assert_eq!(Time::ps(34_999).to_string(), "34.999 ns");
/// # Ok::<(), norbench::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(transparent)]
pub struct Time(i64);

/// Each unit with its power of ten in picoseconds, largest first.
pub(crate) const UNITS: [(&str, u32); 5] = [("s", 12), ("ms", 9), ("us", 6), ("ns", 3), ("ps", 0)];

impl Time {
    /// No time at all, and the start of a run.
    pub const ZERO: Self = Self(0);

    /// The longest run: a million seconds. It leaves room for sums of times in 64 bits.
    pub const LIMIT: Self = Self::s(1_000_000);

    /// So many picoseconds.
    #[inline]
    pub const fn ps(count: i64) -> Self {
        Self(count)
    }

    /// So many nanoseconds.
    pub const fn ns(count: i64) -> Self {
        Self(count.saturating_mul(1_000))
    }

    /// So many microseconds.
    pub const fn us(count: i64) -> Self {
        Self(count.saturating_mul(1_000_000))
    }

    /// So many milliseconds.
    pub const fn ms(count: i64) -> Self {
        Self(count.saturating_mul(1_000_000_000))
    }

    /// So many seconds.
    pub const fn s(count: i64) -> Self {
        Self(count.saturating_mul(1_000_000_000_000))
    }

    /// The time as a count of picoseconds.
    #[inline]
    pub const fn as_ps(self) -> i64 {
        self.0
    }
}

/// Exact, in the largest unit that leaves a whole part. Short times are in nanoseconds, as in
/// the datasheets.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.unsigned_abs();
        let fits = |(_, digits): &(&str, u32)| size >= 10_u64.pow(*digits);
        let (unit, digits) = UNITS[..3].iter().copied().find(fits).unwrap_or(UNITS[3]);
        let (scale, digits) = (10_u64.pow(digits), digits as usize);
        let sign = if self.0 < 0 { "-" } else { "" };
        let number = format!("{sign}{}.{:0digits$}", size / scale, size % scale);
        f.pad(&format!("{} {unit}", number.trim_end_matches('0').trim_end_matches('.')))
    }
}

impl Add for Time {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Time {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Time {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Time {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Mul<i64> for Time {
    type Output = Self;

    fn mul(self, factor: i64) -> Self {
        Self(self.0 * factor)
    }
}

impl Div<i64> for Time {
    type Output = Self;

    fn div(self, divisor: i64) -> Self {
        Self(self.0 / divisor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_print_without_rounding() {
        for (ps, text) in
            [(0, "0 ns"), (-1, "-0.001 ns"), (500_000, "500 ns"), (1_240_000, "1.24 us")]
        {
            assert_eq!(Time::ps(ps).to_string(), text);
        }
    }
}
