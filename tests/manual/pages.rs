//! Finds the manual's pages, and takes their Markdown apart.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use crate::common::repository;

/// Every file in `folder` and below it.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

pub struct Page {
    pub path: PathBuf,
    text: String,
}

impl Page {
    pub fn read(path: PathBuf) -> Self {
        Self { text: fs::read_to_string(&path).unwrap(), path }
    }

    /// Those at the top of the repository, and all under `docs`.
    pub fn all() -> Vec<Self> {
        let top = fs::read_dir(repository("")).unwrap().map(|entry| entry.unwrap().path());
        let paths = top.chain(files_under(&repository("docs")));
        paths.filter(|path| path.extension() == Some("md".as_ref())).map(Self::read).collect()
    }

    /// The text of each fenced block of this language, with continued lines joined.
    pub fn blocks(&self, language: &str) -> Vec<String> {
        let fenced = self.text.split("```").skip(1).step_by(2);
        let bodies = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
        bodies.map(|body| body.replace("\\\n", " ")).collect()
    }

    /// The stretches of text outside the fenced blocks.
    fn prose(&self) -> impl Iterator<Item = &str> {
        self.text.split("```").step_by(2)
    }

    /// The text between each pair of single backticks.
    pub fn code_spans(&self) -> impl Iterator<Item = &str> {
        let outside_doubles = self.prose().flat_map(|text| text.split("``").step_by(2));
        outside_doubles.flat_map(|text| text.split('`').skip(1).step_by(2))
    }

    /// The file that each link within the repository leads to, and the anchor in it, if any.
    pub fn links(&self) -> impl Iterator<Item = (PathBuf, Option<&str>)> {
        let tails = self.prose().flat_map(|text| text.split("](").skip(1));
        let targets = tails.filter_map(|tail| Some(tail.split_once(')')?.0));
        targets.filter(|target| !target.contains("://")).map(|target| {
            let (file, anchor) = target.split_once('#').unzip();
            match file.unwrap_or(target) {
                "" => (self.path.clone(), anchor),
                file => (self.path.with_file_name(file), anchor),
            }
        })
    }

    /// The anchors that GitHub gives its headings.
    pub fn anchors(&self) -> Vec<String> {
        let headings = self.prose().flat_map(str::lines).filter(|line| line.starts_with('#'));
        let anchor = |heading: &str| {
            let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            words
                .chars()
                .filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter))
                .collect()
        };
        headings.map(anchor).collect()
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)
    }
}
