//! What the manual points at exists, and nothing in it is out of reach.

use std::fs;
use std::path::PathBuf;

use crate::common::{repository, run_script};
use crate::pages::{Page, files_under};

/// The folders whose files the manual names, and whose files name the manual's pages.
const FOLDERS: [&str; 11] = [
    "benches",
    "build",
    "conformance",
    "data",
    "docs",
    "examples",
    "rtl",
    "scripts",
    "shim",
    "src",
    "tests",
];

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_link_leads_to_a_file_and_every_anchor_to_a_heading() {
    let mut broken = Vec::new();
    for page in Page::all() {
        for (file, anchor) in page.links() {
            let is_heading = |name: &str| Page::read(file.clone()).anchors().contains(&name.into());
            if !(file.exists() && anchor.is_none_or(is_heading)) {
                broken.push(format!("{page}: {}#{}", file.display(), anchor.unwrap_or_default()));
            }
        }
    }
    assert_none(&broken);
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = Page::read(repository("README.md"));
    let linked: Vec<PathBuf> = readme.links().map(|(file, _)| file).collect();
    let mut pages = Page::all();
    pages.retain(|page| page.path != readme.path && !linked.contains(&page.path));
    assert_none(&pages.iter().map(Page::to_string).collect::<Vec<_>>());
}

/// The path in a code span that starts with one. Of `rtl/sim/NAME.sv` or `rtl/sim/*.sv`, the folder.
fn named_path(span: &str) -> Option<PathBuf> {
    let word = span.split_whitespace().next()?;
    let is_literal = |step: &&str| !step.contains('*') && !step.contains("NAME");
    let is_ours = FOLDERS.contains(&word.split_once('/')?.0);
    is_ours.then(|| word.split('/').take_while(is_literal).collect())
}

#[test]
fn every_file_that_a_page_names_exists() {
    let mut missing = Vec::new();
    for page in Page::all() {
        let paths = page.code_spans().filter_map(named_path);
        let absent = paths.filter(|path| !repository("").join(path).exists());
        missing.extend(absent.map(|path| format!("{page}: {}", path.display())));
    }
    assert_none(&missing);
}

#[test]
fn every_page_that_the_sources_name_exists() {
    let is_in_path = |letter: char| letter.is_ascii_alphanumeric() || "/-_.".contains(letter);
    let mut missing = Vec::new();
    for file in FOLDERS.into_iter().flat_map(|folder| files_under(&repository(folder))) {
        let bytes = fs::read(&file).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let words = text.split(|letter| !is_in_path(letter)).map(|word| word.trim_end_matches('.'));
        let pages = words.filter(|word| word.starts_with("docs/") && word.ends_with(".md"));
        let absent = pages.filter(|page| !repository(page).exists());
        missing.extend(absent.map(|page| format!("{}: {page}", file.display())));
    }
    assert_none(&missing);
}

#[test]
fn every_code_of_a_finding_is_explained() {
    let refusal = run_script("expect finding zzzzzz", "--part am29f016").exits(2).stderr;
    let (_, codes) = refusal.split_once("use one of ").unwrap();
    let tables = ["docs/findings.md", "docs/parameters.md"]
        .map(|page| fs::read_to_string(repository(page)).unwrap())
        .concat();
    let words: Vec<&str> = tables.split([' ', '\n', ',', '`']).collect();
    let unexplained = codes.trim().split(", ").filter(|code| !words.contains(code));
    assert_none(&unexplained.map(str::to_owned).collect::<Vec<_>>());
}
