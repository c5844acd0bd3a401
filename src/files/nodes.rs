//! TOML values that remember where they were written, so that a mistake is shown in place.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::Diagnostic;
use crate::prose::suggest;

pub(crate) type Parsed<T> = Result<T, Diagnostic>;

/// The most settings, figures, grades or spacings in one list.
const MOST_ITEMS: usize = 256;

/// The top table has no key in the text.
const ROOT: (usize, usize) = (0, 0);

pub(crate) struct Source {
    pub path: PathBuf,
    pub text: String,
}

/// Some bytes of a source.
#[derive(Clone)]
pub(crate) struct Place {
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

/// Parses `source`, and gives its top table to `read`. Messages call the file a `kind`.
pub(crate) fn read_as<T>(
    kind: &'static str,
    source: Source,
    read: impl FnOnce(Node) -> Parsed<T>,
) -> Parsed<T> {
    let source = Arc::new(source);
    let table = DeTable::parse(&source.text).map_err(|error| {
        let place = Place { source: source.clone(), span: error.span().unwrap_or(0..0) };
        let help = format!("a {kind} is TOML; put times and names in quotes");
        place.refuse(error.message().trim(), help)
    })?;
    let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    read(Node { source: &source, key: kind, key_span: ROOT, value: &root })
}

/// A value, and the key that it is under.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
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
        // A table in a list stands for itself, so that what it lacks is shown there.
        let item = |value: &'a Spanned<DeValue<'a>>| match value.get_ref() {
            DeValue::Table(_) => {
                Self { value, key_span: (value.span().start, value.span().end), ..self }
            }
            _ => Self { value, ..self },
        };
        Some(array.iter().map(item).collect())
    }

    pub fn list(self, form: &str) -> Parsed<Vec<Self>> {
        self.items().ok_or_else(|| self.misshapen(form))
    }

    pub fn pair(self, form: &str) -> Parsed<[Self; 2]> {
        self.list(form)?.try_into().map_err(|_| self.misshapen(form))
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

    pub fn is_number(self) -> bool {
        matches!(self.value.get_ref(), DeValue::Integer(_) | DeValue::Float(_))
    }

    pub fn as_integer(self) -> Option<i64> {
        match self.value.get_ref() {
            DeValue::Integer(integer) => {
                i64::from_str_radix(integer.as_str(), integer.radix()).ok()
            }
            _ => self.as_str().and_then(|text| text.parse().ok()),
        }
    }

    pub fn integer(self) -> Parsed<i32> {
        let number = self.as_integer().and_then(|number| number.try_into().ok());
        number.ok_or_else(|| self.misshapen("a whole number of at most nine digits"))
    }

    pub fn rejected(self, error: &crate::Error) -> Diagnostic {
        self.place().blame(Diagnostic::new(error.to_string()))
    }
}

pub(crate) fn limited(nodes: Vec<Node<'_>>) -> Parsed<Vec<Node<'_>>> {
    match nodes.get(MOST_ITEMS) {
        Some(node) => {
            Err(node.refuse(format!("this is beyond the limit of {MOST_ITEMS}"), "use fewer"))
        }
        None => Ok(nodes),
    }
}

pub(crate) struct Table<'a> {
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
        let key = self.node.key;
        match self.node.key_span {
            ROOT => Diagnostic::new(format!("the {key} has no `{what}`"))
                .help(help)
                .in_file(&self.node.source.path),
            _ => self.node.key_place().refuse(format!("`{key}` has no `{what}`"), help),
        }
    }

    /// The entries of the table under `key`, if there is one.
    pub fn entries_of(&self, key: &str) -> Parsed<Vec<Node<'a>>> {
        self.get(key).map_or(Ok(Vec::new()), Node::entries)
    }
}
