//! A host's times as they are written, and what they come to.

use super::expression::{Expression, Unit};
use super::node::{Node, Parsed, Place};
use crate::board::timing::Span;
use crate::error::Diagnostic;
use crate::time::Time;

/// The longest time anywhere in a board.
pub(super) const LONGEST: Time = Time::s(1);

/// Why some settings make no cycle. `--solve` meets thousands of these, so the words can wait.
pub(in crate::board) struct Flaw(Place, Box<dyn Fn() -> (String, &'static str)>);

impl From<Flaw> for Diagnostic {
    fn from(Flaw(place, words): Flaw) -> Self {
        let (message, help) = words();
        place.refuse(message, help)
    }
}

pub(super) fn flaw<T>(
    place: &Place,
    message: impl Fn() -> String + 'static,
    help: &'static str,
) -> Result<T, Flaw> {
    Err(Flaw(place.clone(), Box::new(move || (message(), help))))
}

pub(super) fn ordered(place: &Place, min: Time, max: Time) -> Result<Span, Flaw> {
    if min <= max {
        return Ok(Span { min, max });
    }
    let message = move || format!("the minimum, {min}, is above the maximum, {max}");
    flaw(place, message, "write the minimum first")
}

/// What each name stands for, at one clock and one choice of settings.
pub(super) struct Values {
    pub of_names: Vec<f64>,
    /// The same with a period that is longer by [`Self::STRETCH_PS`], which shows how many clocks
    /// a time holds.
    pub stretched: Vec<f64>,
    /// The same with the built-in host's own figures, if the board overrides any.
    pub original: Option<Vec<f64>>,
    pub period_ps: f64,
    /// How much later than half-way the clock's other edge comes.
    pub skew_ps: f64,
}

impl Values {
    pub const STRETCH_PS: f64 = 1024.0;
}

pub(super) struct Formula {
    pub expression: Expression,
    pub place: Place,
}

impl Formula {
    pub fn read(node: Node, names: &[(String, Unit)]) -> Parsed<Self> {
        let place = node.place();
        let expression = Expression::parse(node.time_text()?, names);
        Ok(Self { expression: expression.map_err(|mistake| place.blame(mistake))?, place })
    }

    /// In picoseconds, unchecked, and with a square clock.
    pub fn raw(&self, values: &Values) -> f64 {
        self.expression.value(&values.of_names)
    }

    /// How much the board's overrides add to it.
    pub fn drift(&self, values: &Values) -> f64 {
        let original = values.original.as_ref();
        original.map_or(0.0, |original| self.raw(values) - self.expression.value(original))
    }

    /// How many periods it holds.
    pub fn clocks(&self, values: &Values) -> f64 {
        (self.expression.value(&values.stretched) - self.raw(values)) / Values::STRETCH_PS
    }

    /// What the duty cycle adds to a time that starts `origin` clocks into the cycle. An odd number
    /// of half clocks runs from one edge of the clock to the other.
    pub fn duty_shift(&self, origin: f64, values: &Values) -> f64 {
        let is_half = |clocks: f64| (clocks.rem_euclid(1.0) - 0.5).abs() < 1e-3;
        match values.skew_ps != 0.0 && is_half(self.clocks(values)) {
            true if is_half(origin) => -values.skew_ps,
            true => values.skew_ps,
            false => 0.0,
        }
    }

    /// Counted from `origin` clocks into the cycle.
    pub fn time(&self, origin: f64, values: &Values) -> Result<Time, Flaw> {
        self.checked(self.raw(values) + self.duty_shift(origin, values))
    }

    pub fn duration(&self, values: &Values) -> Result<Time, Flaw> {
        match self.checked(self.raw(values))? {
            time if time >= Time::ZERO => Ok(time),
            time => {
                flaw(&self.place, move || format!("this comes to {time}"), "it cannot be negative")
            }
        }
    }

    fn checked(&self, ps: f64) -> Result<Time, Flaw> {
        if ps.abs() <= LONGEST.as_ps() as f64 {
            return Ok(Time::ps(ps.round() as i64));
        }
        let message = || format!("this time is beyond the limit of {LONGEST}");
        flaw(&self.place, message, "check its units, and what it divides by")
    }
}
