//! Why norbench could not judge. A fault of the design under test is a finding, never an error.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::pins::{Address, Level, Pin, Width};

/// The result of anything in norbench that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A request or a file that norbench cannot act on. Every message says how to put it right.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its documentation")]
pub enum Error {
    #[error("`{text}` is not a time: {reason}")]
    Time { text: String, reason: &'static str },

    #[error("`{name}` is not a known part; {advice}")]
    UnknownPart { name: String, advice: String },

    #[error("the {part} has no grade `{grade}`; its grades are {grades}")]
    UnknownGrade { part: &'static str, grade: String, grades: String },

    #[error("`{text}` is not a bus width; use 8, 16 or 32")]
    UnknownWidth { text: String },

    #[error("the {part} has no {width} mode; use width {widths}")]
    NoSuchWidth { part: &'static str, width: Width, widths: String },

    #[error("the {part} has no {feature}")]
    NoSuchFeature { part: &'static str, feature: String },

    #[error("{pin} cannot be set to {level:?}; {advice}")]
    Level { pin: Pin, level: Level, advice: &'static str },

    #[error("address {address} is beyond the {part}, whose last address in {width} mode is {last}")]
    Address { part: &'static str, address: Address, width: Width, last: Address },

    #[error("data {data:X} does not fit the {width} bus, whose largest value is {:X}", width.mask())]
    Data { data: u32, width: Width },

    #[error("a cycle cannot be timed by {parameter}: {reason}")]
    Timing { parameter: &'static str, reason: &'static str },

    #[error("time cannot run backwards, or beyond 1000000 s; use a wait between those")]
    TimeLimit,

    #[error("the model holds at most {most} stuck words; use fewer")]
    TooManyStuckWords { most: usize },

    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },

    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },

    #[error(transparent)]
    Input(#[from] Diagnostic),

    /// The model does not keep to its part's table, so nothing can be judged by it.
    #[error(transparent)]
    Miscompiled(Diagnostic),
}

impl Error {
    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Read { path: path.to_owned(), cause }
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }
}

/// A mistake in a user's file or options: what is wrong, where, and how to fix it.
#[derive(Clone, Debug, thiserror::Error)]
pub struct Diagnostic(pub(crate) Box<Mistake>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Mistake {
    pub message: String,
    pub help: Option<String>,
    pub path: Option<PathBuf>,
    /// Counted from 1.
    pub line: Option<usize>,
    /// The text of that line, and the bytes of it to point at.
    pub excerpt: Option<(String, Range<usize>)>,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Mistake { message: message.into(), ..Mistake::default() }))
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Points at the bytes `span` of the line whose text is `text`.
    pub(crate) fn pointing_at(mut self, text: &str, span: Range<usize>) -> Self {
        self.0.excerpt = Some((text.to_owned(), span));
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Mistake { message, help, path, line, .. } = &*self.0;
        match (path, line) {
            (Some(path), Some(line)) => write!(f, "{}:{line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, _) => {}
        }
        f.write_str(message)?;
        help.as_ref().map_or(Ok(()), |help| write!(f, "; {help}"))
    }
}
