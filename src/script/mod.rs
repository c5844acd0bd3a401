//! The `.nor` script language. `docs/scripts.md` describes it.
//!
//! A script is parsed whole, for its part and width, before any of it runs.

mod condition;
mod header;
mod parse;
mod run;
mod scope;
mod statement;
mod words;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use header::Header;
pub(crate) use run::require_evidence;
use statement::Statement;

use crate::bench::Options;
use crate::error::{Diagnostic, Error, Result};
use crate::files::read_text;
use crate::image::ImageOptions;
use crate::model::Straps;
use crate::part::{Catalogue, Part};
use crate::pins::Width;

/// A script's text, and the name to show for it. Its paths are relative to that name.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// The parts that are known from outside. They overrule those of its `part-file` lines.
    outside: Catalogue,
    header_lines: Vec<words::Line>,
}

/// A script in which no mistake was found.
pub(crate) struct Script {
    pub part: Part,
    /// The width at the start.
    pub width: Width,
    pub images: ImageOptions,
    straps: Straps,
    source: Source,
    /// Each with its line.
    statements: Vec<(usize, Statement)>,
}

impl Source {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> Self {
        let text = text.into();
        let header_lines = header::candidates(&text);
        Self { path: path.into(), text, outside: Catalogue::new(), header_lines }
    }

    pub fn read(path: &Path, outside: Catalogue) -> Result<Self> {
        Ok(Self::new(path, read_text(path)?).knowing(outside))
    }

    pub fn knowing(self, outside: Catalogue) -> Self {
        Self { outside, ..self }
    }

    /// All the parts that the script can name.
    pub fn catalogue(&self) -> Result<Catalogue> {
        Header::read(self).map(|header| header.catalogue).map_err(|no| self.locate(no))
    }

    /// What the script applies to: the part that it names, or else every variant and width that
    /// its `only` and `except` lines allow. The variants are those of `offered`, and any others
    /// that the script itself brings in. There is at least one.
    pub fn targets(&self, offered: &[Part]) -> Result<Vec<(Part, Width)>> {
        Header::read(self).and_then(|header| header.targets(offered)).map_err(|no| self.locate(no))
    }

    /// Whether the script has a `part` line.
    pub fn names_part(&self) -> bool {
        Header::read(self).is_ok_and(|header| header.part.is_some())
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// `part` and `width` overrule the script's own.
    pub fn compile(self, part: Option<Part>, width: Option<Width>) -> Result<Script> {
        self.compile_with(part, width, ImageOptions::default())
    }

    /// So do `images`.
    pub fn compile_with(
        self,
        part: Option<Part>,
        width: Option<Width>,
        images: ImageOptions,
    ) -> Result<Script> {
        let parsed = Header::read(&self).and_then(|header| {
            let (part, width) = header.target(part, width)?;
            let images = images.or(header.images());
            Ok((
                part,
                width,
                images,
                header.straps(),
                parse::statements(&self, &header, part, width, images)?,
            ))
        });
        let (part, width, images, straps, statements) = parsed.map_err(|no| self.locate(no))?;
        Ok(Script { part, width, images, straps, source: self, statements })
    }

    /// A mistake is in the script, unless it is in a file that the script names.
    fn locate(&self, mistake: Diagnostic) -> Error {
        if mistake.0.path.is_some() { mistake } else { mistake.in_file(&self.path) }.into()
    }
}

impl Script {
    /// The bench that the script asks for.
    pub fn options(&self) -> Options {
        Options { straps: self.straps, ..Options::default() }.width(self.width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn targets(text: &str) -> Result<Vec<String>> {
        let targets = Source::new("a.nor", text).targets(&Vec::from_iter(Part::variants()))?;
        Ok(targets.iter().map(|(part, width)| format!("{part} {width}")).collect())
    }

    #[test]
    fn the_headers_choose_the_targets() -> Result<()> {
        assert_eq!(targets("read 0")?.len(), 12);
        assert_eq!(targets("part am29lv800bt-80")?, ["Am29LV800BT-80 x16"]);
        assert_eq!(targets("except two-widths")?, ["Am29F016-150 x8", "Am29F032B-90 x8"]);
        assert_eq!(targets("only banks\nwidth 8")?, ["Am29DL400BT-120 x8", "Am29DL400BB-120 x8"]);
        assert_eq!(targets("factory-locked\nonly narrow")?, ["Am29PDL128G-90 x16"]);
        Ok(())
    }

    #[test]
    fn only_its_name_brings_a_later_part_in() -> Result<()> {
        assert_eq!(targets("only am29f040b am29f016")?, ["Am29F016-150 x8", "Am29F040B-150 x8"]);
        assert_eq!(targets("except two-widths am29f040b")?.len(), 2);
        Ok(())
    }

    #[test]
    fn a_script_for_no_part_is_a_mistake_and_not_a_pass() {
        let message = targets("only x32\nexcept banks").unwrap_err().to_string();
        assert!(message.starts_with("a.nor:2: no part is left"), "{message}");
    }
}
