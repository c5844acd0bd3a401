//! The `.nor` script language. `docs/scripts.md` describes it.
//!
//! A script is parsed whole, for its part and width, before any of it runs.

mod parse;
mod run;
mod statement;
mod words;

use std::path::{Path, PathBuf};

use statement::Statement;

use crate::error::{Diagnostic, Result};
use crate::files::read_text;
use crate::part::Part;
use crate::pins::Width;

/// A script's text, and the name to show for it. Its paths are relative to that name.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: String,
}

/// A script in which no mistake was found.
pub(crate) struct Script {
    pub part: Part,
    /// The width at the start.
    pub width: Width,
    source: Source,
    /// Each with its line.
    statements: Vec<(usize, Statement)>,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), text: read_text(path)? })
    }

    /// `part` and `width` overrule the script's own.
    pub fn compile(self, part: Option<Part>, width: Option<Width>) -> Result<Script> {
        let in_file = |mistake: Diagnostic| {
            if mistake.0.path.is_some() { mistake } else { mistake.in_file(&self.path) }
        };
        let (part, width) = parse::target(&self.text, part, width).map_err(in_file)?;
        let statements = parse::statements(&self, part, width).map_err(in_file)?;
        Ok(Script { part, width, source: self, statements })
    }
}
