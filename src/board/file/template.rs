//! Text for firmware, with the host's settings filled in.
//!
//! `${sum}` is a whole number, `${sum:x}` the same in eight hexadecimal digits, and `${sum:a|b}`
//! the word that it picks, counting from 0.

use super::expression::{Expression, Unit};
use super::node::{Node, Parsed};

enum Form {
    Decimal,
    Hexadecimal,
    Choice(Vec<String>),
}

/// Each piece of text, with the field that follows it.
pub(super) struct Template(Vec<(String, Option<(Expression, Form)>)>);

impl Template {
    pub fn read(node: Node, names: &[(String, Unit)]) -> Parsed<Self> {
        let (mut rest, mut pieces) = (node.string()?, Vec::new());
        while let Some((text, field)) = rest.split_once("${") {
            let unclosed = || node.refuse("a `${` is never closed", "end the field with `}`");
            let (field, after) = field.split_once('}').ok_or_else(unclosed)?;
            let (sum, form) = match field.split_once(':') {
                None => (field, Form::Decimal),
                Some((sum, "x")) => (sum, Form::Hexadecimal),
                Some((sum, words)) => {
                    (sum, Form::Choice(words.split('|').map(Into::into).collect()))
                }
            };
            let parsed = Expression::parse_any(sum, names);
            let (expression, unit) = parsed.map_err(|mistake| node.place().blame(mistake))?;
            if unit == Unit::Time {
                return Err(node.refuse(format!("`{sum}` is a time"), "a field takes a number"));
            }
            pieces.push((text.to_owned(), Some((expression, form))));
            rest = after;
        }
        pieces.push((format!("{rest}\n"), None));
        Ok(Self(pieces))
    }

    /// Numbers are rounded down.
    pub fn fill(&self, values: &[f64]) -> String {
        let field = |(expression, form): &(Expression, Form)| {
            let number = expression.value(values).floor() as i64;
            match form {
                Form::Decimal => number.to_string(),
                Form::Hexadecimal => format!("{number:08X}"),
                Form::Choice(words) => {
                    let word = usize::try_from(number).ok().and_then(|index| words.get(index));
                    word.cloned().unwrap_or_else(|| number.to_string())
                }
            }
        };
        let piece = |(text, one): &(String, Option<_>)| {
            format!("{text}{}", one.as_ref().map(field).unwrap_or_default())
        };
        self.0.iter().map(piece).collect()
    }
}
