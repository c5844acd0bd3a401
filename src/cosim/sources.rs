//! The SystemVerilog, built into the program.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::embedded;
use crate::error::{Error, Result};
use crate::files::OutputFile;

/// The name of the exported file list.
pub(crate) const FILE_LIST: &str = "files.f";

/// Each file's place under `rtl/` and its text, in compile order.
pub(super) static FILES: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let named = embedded::under("rtl").map(|file| (&file.path["rtl/".len()..], file.text));
    let mut files: Vec<_> = named.filter(|(name, _)| name.ends_with(".sv")).collect();
    files.sort_by_cached_key(|(name, _)| Stage::of(name));
    files
});

/// Where a file comes in the compile order: after those that it uses.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    LintWaiver,
    /// By its line in `rtl/core.f`.
    Core(usize),
    DevicePiece,
    Device,
    /// By the line of its core.
    DropIn(usize),
}

impl Stage {
    fn of(name: &str) -> Self {
        let line_of = |name: &str| core_list().position(|listed| listed == name);
        let core = name.replace("sim/", "parts/").replace(".sv", "_core.sv");
        match (name, line_of(name), line_of(&core)) {
            ("sim/nor_lint.sv", ..) => Self::LintWaiver,
            ("sim/nor_device.sv", ..) => Self::Device,
            (_, Some(line), _) => Self::Core(line),
            (_, _, Some(line)) => Self::DropIn(line),
            _ => Self::DevicePiece,
        }
    }
}

fn core_list() -> impl Iterator<Item = &'static str> {
    include_str!("../../rtl/core.f").lines()
}

/// Where [`export`] puts the files, in compile order.
pub(super) fn paths(folder: &Path) -> Vec<PathBuf> {
    FILES.iter().map(|(name, _)| folder.join(name)).collect()
}

/// Writes every file and the list of them, and returns the names in that list.
pub(crate) fn export(folder: &Path) -> Result<Vec<&'static str>> {
    let write = |name: &str, text: &str| {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(Error::writing(parent))?;
        OutputFile::create(&path)?.commit_with(text.as_bytes())
    };
    for (name, text) in FILES.iter() {
        write(name, &with_time_unit(text))?;
    }
    let names: Vec<&str> = FILES.iter().map(|(name, _)| *name).collect();
    write(FILE_LIST, &(names.join("\n") + "\n"))?;
    Ok(names)
}

/// The cores have no use for a time unit, but `iverilog -Wall` wants one in every module of a
/// design if any has.
fn with_time_unit(text: &str) -> String {
    let header_end = if text.contains("\npackage ") { "_pkg;\n" } else { "\n);\n" };
    if text.contains("timeunit") {
        return text.to_owned();
    }
    text.replacen(header_end, &format!("{header_end}  timeunit 1ns; timeprecision 1ps;\n"), 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_list_for_the_tools_names_every_file_of_the_cores() {
        let names = FILES.iter().map(|(name, _)| *name);
        let found: Vec<&str> = names.filter(|name| !name.starts_with("sim/")).collect();
        assert_eq!(core_list().collect::<Vec<_>>(), found, "put rtl/core.f right");
    }
}
