//! TOML values that remember where they were written, so that a mistake is shown in place.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::expression::no_unit;
use crate::error::Diagnostic;
use crate::prose::suggest;
use crate::time::Time;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// The most settings, figures, grades or spacings in one list.
const MOST_ITEMS: usize = 256;

pub(super) struct Source {
    pub path: PathBuf,
    pub text: String,
}

/// Some bytes of a source.
#[derive(Clone)]
pub(super) struct Place {
    source: Arc<Source>,
    span: Range<usize>,
}

impl Place {
    pub fn blame(&self, mistake: Diagnostic) -> Diagnostic {
        let text = &self.source.text;
        let boundary = |at: usize| (0..=at).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let start = boundary(self.span.start.min(text.trim_end().len()));
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let end = boundary(self.span.end.clamp(start, line_start + line.len()));
        mistake
            .in_file(&self.source.path)
            .at_line(text[..start].matches('\n').count() + 1)
            .pointing_at(line, start - line_start..end - line_start)
    }

    pub fn refuse(&self, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        self.blame(Diagnostic::new(message).help(help))
    }
}

/// Parses `source`, and gives its top table to `read`.
pub(super) fn with_root<T>(source: Source, read: impl FnOnce(Node) -> Parsed<T>) -> Parsed<T> {
    let source = Arc::new(source);
    let table = DeTable::parse(&source.text).map_err(|error| {
        let place = Place { source: source.clone(), span: error.span().unwrap_or(0..0) };
        place.refuse(error.message().trim(), "a board is TOML; put times and names in quotes")
    })?;
    let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    read(Node { source: &source, key: "", key_span: (0, 0), value: &root })
}

/// A value, and the key that it is under.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub key: &'a str,
    key_span: (usize, usize),
    source: &'a Arc<Source>,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    pub fn place(self) -> Place {
        Place { source: self.source.clone(), span: self.value.span() }
    }

    pub fn key_place(self) -> Place {
        Place { source: self.source.clone(), span: self.key_span.0..self.key_span.1 }
    }

    pub fn refuse(self, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        self.place().refuse(message, help)
    }

    /// The value is not of the `form` that its key takes.
    pub fn misshapen(self, form: &str) -> Diagnostic {
        self.refuse(format!("`{}` cannot take this value", self.key), format!("write {form}"))
    }

    /// A table with any keys, in the order of the file.
    pub fn entries(self) -> Parsed<Vec<Self>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.misshapen("a table"))?;
        let mut entries: Vec<Self> = table
            .iter()
            .map(|(key, value)| {
                let key_span = (key.span().start, key.span().end);
                Self { key: key.get_ref(), key_span, value, ..self }
            })
            .collect();
        entries.sort_by_key(|entry| entry.key_span);
        let mut seen = std::collections::HashSet::new();
        match entries.iter().find(|entry| !seen.insert(entry.key.to_lowercase())) {
            Some(twin) => {
                Err(twin.key_place().refuse(format!("`{}` is given twice", twin.key), "remove one"))
            }
            None => Ok(entries),
        }
    }

    /// A table with no keys but these.
    pub fn table(self, keys: &[&str]) -> Parsed<Table<'a>> {
        let entries = self.entries()?;
        let is_known = |entry: &&Self| keys.iter().any(|key| key.eq_ignore_ascii_case(entry.key));
        match entries.iter().find(|entry| !is_known(entry)) {
            Some(entry) => {
                let message = format!("unknown key `{}`", entry.key);
                Err(entry.key_place().refuse(message, suggest(entry.key, keys.iter().copied())))
            }
            None => Ok(Table { node: self, entries }),
        }
    }

    pub fn items(self) -> Option<Vec<Self>> {
        let array = self.value.get_ref().as_array()?;
        Some(array.iter().map(|value| Self { value, ..self }).collect())
    }

    pub fn list(self, form: &str) -> Parsed<Vec<Self>> {
        self.items().ok_or_else(|| self.misshapen(form))
    }

    pub fn pair(self, form: &str) -> Parsed<[Self; 2]> {
        self.list(form)?.try_into().map_err(|_| self.misshapen(form))
    }

    /// `[min, max]`, or one value for both.
    pub fn range(self) -> Parsed<[Self; 2]> {
        if self.items().is_some() { self.pair("a time, or [min, max]") } else { Ok([self; 2]) }
    }

    pub fn as_str(self) -> Option<&'a str> {
        self.value.get_ref().as_str().map(str::trim)
    }

    pub fn string(self) -> Parsed<&'a str> {
        self.as_str().ok_or_else(|| self.misshapen("it as text, in quotes"))
    }

    /// The index of this word among `choices`.
    pub fn choice(self, what: &str, choices: &[&str]) -> Parsed<usize> {
        let word = self.string()?;
        choices.iter().position(|choice| choice.eq_ignore_ascii_case(word)).ok_or_else(|| {
            self.refuse(format!("`{word}` is not {what}"), suggest(word, choices.iter().copied()))
        })
    }

    pub fn integer(self) -> Parsed<i32> {
        let number = match self.value.get_ref() {
            DeValue::Integer(integer) => {
                i32::from_str_radix(integer.as_str(), integer.radix()).ok()
            }
            _ => self.as_str().and_then(|text| text.parse().ok()),
        };
        number.ok_or_else(|| self.misshapen("a whole number of at most nine digits"))
    }

    /// The text of something that should be a time.
    pub fn time_text(self) -> Parsed<&'a str> {
        match self.value.get_ref() {
            DeValue::Integer(_) | DeValue::Float(_) => Err(self.place().blame(no_unit())),
            _ => self.as_str().ok_or_else(|| self.misshapen("a time, such as \"35ns\"")),
        }
    }

    pub fn time(self) -> Parsed<Time> {
        self.time_text()?.parse().map_err(|error| self.rejected(&error))
    }

    pub fn rejected(self, error: &crate::Error) -> Diagnostic {
        self.place().blame(Diagnostic::new(error.to_string()))
    }
}

pub(super) fn limited(nodes: Vec<Node<'_>>) -> Parsed<Vec<Node<'_>>> {
    match nodes.get(MOST_ITEMS) {
        Some(node) => {
            Err(node.refuse(format!("this is beyond the limit of {MOST_ITEMS}"), "use fewer"))
        }
        None => Ok(nodes),
    }
}

pub(super) struct Table<'a> {
    pub node: Node<'a>,
    entries: Vec<Node<'a>>,
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        self.entries.iter().copied().find(|entry| entry.key.eq_ignore_ascii_case(key))
    }

    /// `example` is a value that the key might have.
    pub fn require(&self, key: &str, example: &str) -> Parsed<Node<'a>> {
        self.get(key).ok_or_else(|| self.lacks(key, format!("add it, as in {key} = {example}")))
    }

    pub fn lacks(&self, what: &str, help: impl Into<String>) -> Diagnostic {
        match self.node.key {
            "" => Diagnostic::new(format!("the board has no `{what}`"))
                .help(help)
                .in_file(&self.node.source.path),
            key => self.node.key_place().refuse(format!("`{key}` has no `{what}`"), help),
        }
    }

    /// The entries of the table under `key`, if there is one.
    pub fn entries_of(&self, key: &str) -> Parsed<Vec<Node<'a>>> {
        self.get(key).map_or(Ok(Vec::new()), Node::entries)
    }
}
