//! What worked in release 0.1.0 (commit 1cf3669) still works.
//!
//! These tests pass when something is added, and fail when something is removed, renamed or changes
//! its type. They and `files/` are frozen: nothing regenerates them, and a failure is mended in the
//! product. So they hold only results that are right by the datasheets, and no wording.

#[path = "../common/mod.rs"]
mod common;

mod boards;
mod commands;
mod json;
mod library;
mod names;
mod rtl;
mod stored;

use common::{Folder, repository};

/// A scratch copy of `files/`.
fn released_files() -> Folder {
    let folder = Folder::new();
    let files = repository("tests/released/files/.");
    assert!(folder.command("cp").arg("-R").arg(files).arg(".").status().unwrap().success());
    folder
}

/// The lines of a list, without its comments and blank lines.
fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}
