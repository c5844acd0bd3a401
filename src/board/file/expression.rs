//! Times written as sums, such as `(4 + wait) * clk - 0.5ns`.

use crate::error::Diagnostic;
use crate::prose::suggest;
use crate::time::Time;

/// It also bounds how deep an expression can nest.
const LONGEST: usize = 500;

/// What a name stands for, and so how it may be combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Number,
    Time,
}

/// Times are in picoseconds.
#[derive(Clone, Debug)]
pub(super) enum Expression {
    Constant(f64),
    /// An index into the names that it was parsed with.
    Name(usize),
    Operation(char, Box<[Expression; 2]>),
}

type Parsed = Result<(Expression, Unit), Diagnostic>;

impl Expression {
    /// Reads an expression that must come to a time.
    pub fn parse(text: &str, names: &[(String, Unit)]) -> Result<Self, Diagnostic> {
        match Self::parse_any(text, names)? {
            (_, Unit::Number) => Err(no_unit()),
            (expression, Unit::Time) => Ok(expression),
        }
    }

    /// Reads one that comes to a time or a number.
    pub fn parse_any(text: &str, names: &[(String, Unit)]) -> Result<(Self, Unit), Diagnostic> {
        if text.len() > LONGEST {
            let message = format!("this time is longer than the limit of {LONGEST} characters");
            return Err(Diagnostic::new(message).help("shorten it"));
        }
        let text = text.replace('−', "-").replace(['×', '·'], "*");
        let mut parser = Parser { rest: text.trim(), names };
        let sum = parser.sum()?;
        if parser.rest.is_empty() { Ok(sum) } else { Err(parser.unexpected("+, -, * or /")) }
    }

    pub fn value(&self, names: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Name(index) => names[*index],
            Self::Operation(operator, sides) => {
                let (left, right) = (sides[0].value(names), sides[1].value(names));
                match operator {
                    '+' => left + right,
                    '-' => left - right,
                    '*' => left * right,
                    _ => left / right,
                }
            }
        }
    }
}

pub(super) fn no_unit() -> Diagnostic {
    Diagnostic::new("this time has no unit")
        .help("give each number a unit, as in \"35ns\", or multiply it by `clk`")
}

struct Parser<'a> {
    rest: &'a str,
    names: &'a [(String, Unit)],
}

impl<'a> Parser<'a> {
    fn take(&mut self, operators: &[char]) -> Option<char> {
        let found = self.rest.chars().next().filter(|first| operators.contains(first))?;
        self.rest = self.rest[1..].trim_start();
        Some(found)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let after = self.rest.trim_start_matches(belongs);
        let taken = &self.rest[..self.rest.len() - after.len()];
        self.rest = after.trim_start();
        taken
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let message = match self.rest {
            "" => format!("this time ends where {wanted} should come"),
            rest => format!("expected {wanted} before `{rest}`"),
        };
        Diagnostic::new(message)
            .help("write a time such as \"1.5ns\" or \"(2 + wait) * clk - 4ns\"")
    }

    fn sum(&mut self) -> Parsed {
        let (mut left, unit) = self.product()?;
        while let Some(operator) = self.take(&['+', '-']) {
            let (right, other) = self.product()?;
            if other != unit {
                return Err(no_unit());
            }
            left = Expression::Operation(operator, Box::new([left, right]));
        }
        Ok((left, unit))
    }

    fn product(&mut self) -> Parsed {
        let (mut left, mut unit) = self.factor()?;
        while let Some(operator) = self.take(&['*', '/']) {
            let (right, other) = self.factor()?;
            unit = match (unit, operator, other) {
                (_, _, Unit::Number) => unit,
                (Unit::Number, '*', Unit::Time) => Unit::Time,
                _ => {
                    return Err(Diagnostic::new("this does not come to a time")
                        .help("multiply or divide a time only by a number"));
                }
            };
            left = Expression::Operation(operator, Box::new([left, right]));
        }
        Ok((left, unit))
    }

    fn factor(&mut self) -> Parsed {
        match self.take(&['(', '-', '+']) {
            Some('(') => {
                let inner = self.sum()?;
                self.take(&[')']).map(|_| inner).ok_or_else(|| self.unexpected("`)`"))
            }
            Some(sign) => {
                let (inner, unit) = self.factor()?;
                Ok((
                    Expression::Operation(sign, Box::new([Expression::Constant(0.0), inner])),
                    unit,
                ))
            }
            None if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
                self.number()
            }
            None => self.name(),
        }
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    fn number(&mut self) -> Parsed {
        let digits = self.take_while(|c| c.is_ascii_digit() || c == '.');
        let unit = self.word();
        if self.names.iter().any(|(name, _)| name.eq_ignore_ascii_case(unit)) {
            let help = format!("write `{digits} * {unit}`");
            return Err(Diagnostic::new("an operator is missing").help(help));
        }
        if let ("", Ok(number)) = (unit, digits.parse()) {
            return Ok((Expression::Constant(number), Unit::Number));
        }
        match format!("{digits}{unit}").parse::<Time>() {
            Ok(time) => Ok((Expression::Constant(time.as_ps() as f64), Unit::Time)),
            Err(error) => Err(Diagnostic::new(error.to_string())),
        }
    }

    fn name(&mut self) -> Parsed {
        let word = self.word();
        match self.names.iter().position(|(name, _)| name.eq_ignore_ascii_case(word)) {
            Some(index) => Ok((Expression::Name(index), self.names[index].1)),
            None if word.is_empty() => Err(self.unexpected("a number or a name")),
            None if word.eq_ignore_ascii_case("clk") => Err(Diagnostic::new("`clk` has no value")
                .help("give [host] a clock, as in clock = \"50MHz\"")),
            None => {
                let help = match self.names {
                    [] => "add it to the host's `settings`".to_owned(),
                    names => suggest(word, names.iter().map(|(name, _)| name.as_str())),
                };
                Err(Diagnostic::new(format!("`{word}` is not a setting or a figure")).help(help))
            }
        }
    }
}
