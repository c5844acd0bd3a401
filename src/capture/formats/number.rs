//! Times and rates as files spell them, read without rounding on the way.

use crate::time::Time;

/// The time per tick or row, as a fraction of picoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tick {
    ps: u64,
    per: u64,
}

impl Tick {
    pub fn of(period: Time) -> Self {
        Self { ps: period.as_ps().unsigned_abs(), per: 1 }
    }

    /// Ten to this power, in seconds.
    pub fn power_of_ten(exponent: i32) -> Option<Self> {
        let scale = 10_u64.checked_pow((exponent + 12).unsigned_abs())?;
        Some(if exponent < -12 { Self { ps: 1, per: scale } } else { Self { ps: scale, per: 1 } })
    }

    /// So many seconds, times ten to the `exponent`.
    pub fn from_decimal(number: Decimal, exponent: i32) -> Option<Self> {
        let Self { ps, per } = Self::power_of_ten(number.exponent + exponent)?;
        Some(Self { ps: ps.checked_mul(number.digits.try_into().ok()?)?, per })
            .filter(|tick| tick.ps > 0)
    }

    /// From a time scale such as `10 ns`.
    pub fn from_scale(text: &str) -> Option<Self> {
        let text = text.trim();
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let number = Decimal::parse(&text.as_bytes()[..text.len() - unit.len()])?;
        Self::from_decimal(number, unit_exponent(unit)?)
    }

    /// From a rate such as `20 MHz` or `2e+06Hz`, whatever follows it.
    pub fn from_rate(text: &str) -> Option<Self> {
        let text = text.trim_start_matches([' ', '\t', ':', '=']).to_ascii_lowercase();
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || ".,e+".contains(c));
        let number = text[..text.len() - unit.len()].trim_end_matches(',');
        let unit = unit.trim_start_matches([' ', '\t', ';']);
        let prefix = ["k", "m", "g"].iter().position(|letter| unit.starts_with(letter));
        let exponent = prefix.map_or(0, |index| 3 * (index as i32 + 1));
        let millihertz = Decimal::parse(number.as_bytes())?.scaled(exponent + 3);
        Some(Self { ps: 10_u64.pow(15), per: millihertz.try_into().ok().filter(|&per| per > 0)? })
    }

    /// One of so many equal `parts` of this tick.
    pub fn divided(self, parts: u64) -> Option<Self> {
        Some(Self { per: self.per.checked_mul(parts).filter(|&per| per > 0)?, ..self })
    }

    /// This tick as a fraction of the largest of s, ms, us, ns and ps that is no longer than it, and
    /// that unit as a power of ten of picoseconds.
    pub fn in_largest_unit(self) -> (i128, i128, i32) {
        let scale = (self.ps / self.per).checked_ilog10().map_or(0, |log| log.min(12) / 3 * 3);
        (self.ps.into(), i128::from(self.per) * 10_i128.pow(scale), scale as i32)
    }

    /// The time of tick number `count`, unless that is beyond [`Time::LIMIT`].
    #[inline]
    pub fn times(self, count: u64) -> Option<Time> {
        let (product, per) = (u128::from(count) * u128::from(self.ps), u128::from(self.per));
        let ps = if per == 1 { product } else { (product + per / 2) / per };
        (ps <= Time::LIMIT.as_ps() as u128).then(|| Time::ps(ps as i64))
    }

    /// One tick, rounded up.
    pub fn period(self) -> Time {
        Time::ps(self.ps.div_ceil(self.per).min(Time::LIMIT.as_ps() as u64) as i64)
    }
}

/// The power of ten of a unit of time, by symbol or by name.
pub(super) fn unit_exponent(unit: &str) -> Option<i32> {
    const PREFIXES: [[&str; 2]; 6] =
        [["", ""], ["m", "milli"], ["u", "micro"], ["n", "nano"], ["p", "pico"], ["f", "femto"]];
    let unit = unit.trim().to_lowercase().replace(['µ', 'μ'], "u");
    let prefix =
        ["seconds", "second", "secs", "sec", "s"].iter().find_map(|end| unit.strip_suffix(end))?;
    PREFIXES.iter().position(|names| names.contains(&prefix)).map(|index| -3 * index as i32)
}

#[inline]
pub(super) fn whole(digits: &[u8]) -> Option<u64> {
    /// No number of so many digits is beyond 64 bits.
    const SAFE_DIGITS: usize = 19;
    let (head, tail) = digits.split_at(digits.len().min(SAFE_DIGITS));
    let value_of =
        |digit: u8| Some(u64::from(digit).wrapping_sub(u64::from(b'0'))).filter(|&one| one < 10);
    let (mut value, (eights, rest)) = (0, head.as_chunks());
    for &eight in eights {
        value = value * 100_000_000 + eight_digits(eight)?;
    }
    for &digit in rest {
        value = value * 10 + value_of(digit)?;
    }
    for &digit in tail {
        value = value.checked_mul(10)?.checked_add(value_of(digit)?)?;
    }
    (!digits.is_empty()).then_some(value)
}

/// Joins neighbours within one word: into pairs, into fours, and into the whole.
#[inline]
fn eight_digits(digits: [u8; 8]) -> Option<u64> {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let singles = u64::from_be_bytes(digits) ^ (ONES * u64::from(b'0'));
    if (singles | singles.wrapping_add(ONES * 6)) & (ONES * 0xF0) != 0 {
        return None;
    }
    let join = |parts: u64, bits: u32, low: u64, weight: u64| {
        (parts >> bits & low) * weight + (parts & low)
    };
    let pairs = join(singles, 8, 0x00FF_00FF_00FF_00FF, 10);
    let fours = join(pairs, 16, 0x0000_FFFF_0000_FFFF, 100);
    Some(join(fours, 32, 0x0000_0000_FFFF_FFFF, 10_000))
}

/// A number as it is written: its `digits`, times ten to the `exponent` of the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decimal {
    pub digits: i128,
    pub exponent: i32,
    /// Its fraction ends in a zero that it does not need, so its writer drops no digits.
    pub is_padded: bool,
}

impl Decimal {
    /// With a point or a comma, and perhaps an exponent.
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Self> {
        let signed = |text: &'_ [u8]| match text.first() {
            Some(b'-') => (-1, 1),
            Some(b'+') => (1, 1),
            _ => (1, 0),
        };
        let (mantissa, power) = match text.iter().position(|byte| matches!(byte, b'e' | b'E')) {
            Some(at) => {
                let (sign, skip) = signed(&text[at + 1..]);
                let power = i16::try_from(whole(&text[at + 1 + skip..])?).ok()?;
                (&text[..at], sign * i32::from(power))
            }
            None => (text, 0),
        };
        let (sign, skip) = signed(mantissa);
        let (mut digits, mut decimals, mut in_fraction, mut has_digits) = (0_i128, 0, false, false);
        for &byte in &mantissa[skip..] {
            match byte {
                b'.' | b',' if !in_fraction => in_fraction = true,
                b'0'..=b'9' => {
                    digits = digits.checked_mul(10)?.checked_add((byte - b'0').into())?;
                    decimals += i32::from(in_fraction);
                    has_digits = true;
                }
                _ => return None,
            }
        }
        // Many a language writes a whole number as `1.0`.
        let is_padded = decimals > 1 && mantissa.ends_with(b"0");
        has_digits.then_some(Self {
            digits: i128::from(sign) * digits,
            exponent: power - decimals,
            is_padded,
        })
    }

    /// Its value times ten to the `scale`, rounded and saturated.
    #[inline]
    pub fn scaled(self, scale: i32) -> i128 {
        let exponent = self.exponent + scale;
        let power = 10_i128.saturating_pow(exponent.unsigned_abs());
        match exponent {
            0.. => self.digits.saturating_mul(power),
            _ => self.digits.signum() * (self.digits.abs().saturating_add(power / 2) / power),
        }
    }

    /// Its value, if that is a whole number.
    pub fn whole(self) -> Option<i128> {
        let power = 10_i128.saturating_pow(self.exponent.unsigned_abs());
        (self.exponent >= 0 || self.digits % power == 0).then(|| self.scaled(0))
    }

    pub fn approximately(self) -> f64 {
        self.digits as f64 * 10_f64.powi(self.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seconds_are_read_to_the_picosecond_in_every_spelling() {
        for (text, ps) in [
            ("1234.000000041", 1_234_000_000_041_000),
            ("0.000000041666667", 41_667),
            ("-2,5e-07", -250_000),
            ("1E+00", 1_000_000_000_000),
        ] {
            assert_eq!(Decimal::parse(text.as_bytes()).unwrap().scaled(12), ps, "{text}");
        }
        for text in ["", "-", "1.2.3", "1e", "one"] {
            assert_eq!(Decimal::parse(text.as_bytes()), None, "{text}");
        }
    }

    #[test]
    fn a_whole_number_of_any_length_is_read_and_any_other_byte_in_it_is_refused() {
        let longest = u64::MAX.to_string();
        for text in (1..=20).flat_map(|length| [longest[..length].to_owned(), "9".repeat(length)]) {
            assert_eq!(whole(text.as_bytes()), text.parse().ok(), "{text}");
            for (place, byte) in
                (0..text.len()).flat_map(|at| (0..=255_u8).map(move |one| (at, one)))
            {
                let mut bytes = text.clone().into_bytes();
                bytes[place] = byte;
                assert!(byte.is_ascii_digit() || whole(&bytes).is_none(), "{bytes:?}");
            }
        }
    }

    #[test]
    fn a_time_scale_keeps_its_fraction() {
        for (text, ps) in [("10 ns", 10_000), ("2.5ns", 2_500), ("0.1 us", 100_000)] {
            assert_eq!(Tick::from_scale(text).unwrap().period(), Time::ps(ps), "{text}");
        }
    }

    #[test]
    fn a_rate_with_no_whole_period_does_not_drift() {
        let tick = Tick::from_rate(": 24 MHz").unwrap();
        assert_eq!(tick.times(24_000_000), Some(Time::s(1)));
        assert_eq!(Tick::from_rate("2e+06Hz").unwrap().period(), Time::ns(500));
    }
}
