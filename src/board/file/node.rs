//! The values that only a board's TOML has.

use super::expression::no_unit;
use crate::files::nodes::read_as;
pub(super) use crate::files::nodes::{Node, Parsed, Place, Source, Table, limited};
use crate::prose::printable;
use crate::time::Time;

/// Parses `source`, and gives its top table to `read`.
pub(super) fn with_root<T>(source: Source, read: impl FnOnce(Node) -> Parsed<T>) -> Parsed<T> {
    read_as("board", source, read)
}

impl<'a> Node<'a> {
    /// `[min, max]`, or one value for both.
    pub fn range(self) -> Parsed<[Self; 2]> {
        if self.items().is_some() { self.pair("a time, or [min, max]") } else { Ok([self; 2]) }
    }

    /// The text of something that should be a time.
    pub fn time_text(self) -> Parsed<&'a str> {
        if self.is_number() {
            return Err(self.place().blame(no_unit()));
        }
        self.as_str().ok_or_else(|| self.misshapen("a time, such as \"35ns\""))
    }

    /// Text for a report, on one line.
    pub fn sentence(self) -> Parsed<String> {
        let words: Vec<&str> = self.string()?.split_whitespace().collect();
        if words.is_empty() {
            Err(self.misshapen("some words"))
        } else {
            Ok(printable(&words.join(" ")))
        }
    }

    pub fn time(self) -> Parsed<Time> {
        self.time_text()?.parse().map_err(|error| self.rejected(&error))
    }
}
