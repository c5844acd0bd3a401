//! The supply and the load at which a grade's figures are promised.

use std::fmt;

use serde::Serialize;

/// A user's part file may leave either out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TestConditions {
    /// The lowest and the highest.
    pub vcc: Option<[Voltage; 2]>,
    /// On each output.
    pub load: Option<Capacitance>,
}

/// In millivolts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Voltage(pub u32);

/// In femtofarads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Capacitance(pub u32);

impl Voltage {
    /// As in `3.3V`.
    pub fn parse(text: &str) -> Option<Self> {
        thousandths(text, "v").map(Self)
    }
}

impl Capacitance {
    /// As in `45pF`.
    pub fn parse(text: &str) -> Option<Self> {
        thousandths(text, "pf").map(Self)
    }
}

impl fmt::Display for Voltage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} V", f64::from(self.0) / 1000.0))
    }
}

impl fmt::Display for Capacitance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} pF", f64::from(self.0) / 1000.0))
    }
}

/// A decimal number of at most three places that is followed by `unit`, times 1000.
fn thousandths(text: &str, unit: &str) -> Option<u32> {
    let text = text.trim().to_lowercase();
    let number = text.strip_suffix(unit)?.trim_end();
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let is_decimal = whole.chars().chain(fraction.chars()).all(|c| c.is_ascii_digit());
    let fits = fraction.len() <= 3 && whole.len() + fraction.len() > 0;
    (is_decimal && fits).then(|| format!("{whole}{fraction:0<3}").parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_are_read_exactly_and_need_their_unit() {
        assert_eq!(Voltage::parse("4.75 V"), Some(Voltage(4750)));
        assert_eq!(Capacitance::parse("7.5pf").unwrap().to_string(), "7.5 pF");
        for text in ["3.3", "V", "-3V", "3,3V", "3.3mV", "3.3333V", "99999999V"] {
            assert_eq!(Voltage::parse(text), None, "{text}");
        }
    }
}
