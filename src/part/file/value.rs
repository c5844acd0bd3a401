//! The kinds of value that a part file has.

use std::ops::RangeInclusive;

use crate::files::nodes::{Node, Parsed, Table};
use crate::prose::plural;
use crate::time::Time;

/// What `read` makes of `key`; without that key, `base`. `example` is a value that it might have.
pub(super) fn inherited<'a, T>(
    table: &Table<'a>,
    key: &str,
    example: &str,
    base: Option<T>,
    read: impl FnOnce(Node<'a>) -> Parsed<T>,
) -> Parsed<T> {
    match base {
        Some(value) if table.get(key).is_none() => Ok(value),
        _ => read(table.require(key, example)?),
    }
}

fn within(node: Node, range: &RangeInclusive<u32>) -> Option<u32> {
    node.as_integer()?.try_into().ok().filter(|number| range.contains(number))
}

pub(super) fn number(node: Node, range: RangeInclusive<u32>) -> Parsed<u32> {
    within(node, &range).ok_or_else(|| {
        node.misshapen(&format!("a whole number from {} to {}", range.start(), range.end()))
    })
}

/// A number that datasheets print in hexadecimal. In quotes, its base would be a guess.
pub(super) fn hexadecimal(node: Node, range: RangeInclusive<u32>) -> Parsed<u32> {
    within(node, &range).filter(|_| node.is_number()).ok_or_else(|| {
        node.misshapen(&format!("a number from {:#04X} to {:#04X}", range.start(), range.end()))
    })
}

/// One line of text that is safe to print.
pub(super) fn text(node: Node) -> Parsed<String> {
    let words: Vec<&str> = node.string()?.split_whitespace().collect();
    let line = words.join(" ");
    if line.contains(char::is_control) {
        return Err(node.misshapen("text with no control characters"));
    }
    Ok(line)
}

pub(super) fn time(node: Node, range: RangeInclusive<Time>) -> Parsed<Time> {
    let text = node.as_str().ok_or_else(|| node.misshapen(r#"a time, such as "50us""#))?;
    let time = text.parse().map_err(|error| node.rejected(&error))?;
    if !range.contains(&time) {
        return Err(node.misshapen(&format!("a time from {} to {}", range.start(), range.end())));
    }
    Ok(time)
}

/// One value for each of `grades`, or one for all.
pub(super) fn each_grade<'a, T>(
    node: Node<'a>,
    grades: &[String],
    read: impl Fn(Node<'a>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let items = node.items().unwrap_or_else(|| vec![node]);
    if ![1, grades.len()].contains(&items.len()) {
        let (given, wanted) = (items.len() as u64, grades.len() as u64);
        return Err(node.refuse(
            format!(
                "`{}` has {} for {}",
                node.key,
                plural(given, "figure"),
                plural(wanted, "grade")
            ),
            format!("give one for each of {}, or one for all", grades.join(", ")),
        ));
    }
    items.into_iter().map(read).collect()
}
