//! The plain models: the RTL itself, which `norbench export-rtl` writes.

use std::fs;
use std::path::Path;

use super::File;
use super::drop_in::{self, Kind};
use crate::embedded;
use crate::error::{Error, Result};
use crate::files::OutputFile;
use crate::model;
use crate::part::{Catalogue, Part};

/// The name of the exported file list.
pub(crate) const FILE_LIST: &str = "files.f";

const CORE_LIST: &str = include_str!("../../../rtl/core.f");
const LINT_WAIVER: &str = "sim/nor_lint.sv";
const DEVICE: &str = "sim/nor_device.sv";

/// The line of `rtl/sim/nor_part.sv` that stands for the branches of its `case`.
const BRANCHES: &str = "    // `norbench export-rtl` puts a branch here for each part.\n";

/// Writes every file and the list of them, and returns the names in that list.
pub(crate) fn export(folder: &Path, catalogue: &Catalogue) -> Result<Vec<String>> {
    let write = |name: &str, text: &str| {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(Error::writing(parent))?;
        OutputFile::create(&path)?.commit_with(text.as_bytes())
    };
    let mut names = Vec::new();
    for (name, text) in files(&catalogue.variants().collect::<Vec<_>>()) {
        write(&name, &with_time_unit(&text))?;
        names.push(name);
    }
    write(FILE_LIST, &(names.join("\n") + "\n"))?;
    Ok(names)
}

/// The files under `rtl/`, by their places there.
fn sources() -> impl Iterator<Item = (&'static str, &'static str)> {
    embedded::under("rtl").map(|file| (&file.path["rtl/".len()..], file.text))
}

/// In compile order: each after those that it uses.
fn files(parts: &[Part]) -> Vec<File> {
    let source = |name: &str| {
        let (_, text) = sources().find(|(own, _)| *own == name).expect("a test finds every file");
        (name.to_owned(), text.to_owned())
    };
    let top = |&part: &Part| {
        let name = format!("parts/{}_core.sv", part.name());
        if part.has_own_top() { source(&name) } else { (name, model::top(part)) }
    };
    let branches: String = parts.iter().copied().map(branch).collect();
    let pieces = sources()
        .filter(|(name, _)| name.starts_with("sim/") && ![LINT_WAIVER, DEVICE].contains(name));
    let drop_in =
        |&part: &Part| (format!("sim/{}.sv", part.name()), drop_in::module(part, Kind::Plain));

    let mut files = vec![source(LINT_WAIVER)];
    files.extend(CORE_LIST.lines().filter(|name| !name.starts_with("parts/")).map(source));
    files.extend(parts.iter().map(top));
    files.extend(pieces.map(|(name, text)| (name.to_owned(), text.replace(BRANCHES, &branches))));
    files.push(source(DEVICE));
    files.extend(parts.iter().map(drop_in));
    files
}

/// The straps hold only four grades, so a generated top takes its own as a parameter.
fn branch(part: Part) -> String {
    let (first, strapped) =
        if part.has_own_top() { ("", "2'(Column)") } else { (" #(.FirstColumn(Column))", "2'd0") };
    let name = part.name();
    format!(
        "    \"{name}\": begin : g_part\n      {name}_core{first} u_part (`NOR_CORE_PORTS({strapped}));\n    end\n"
    )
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
        let mut listed: Vec<&str> = CORE_LIST.lines().collect();
        listed.sort_unstable();
        let found = sources().map(|(name, _)| name).filter(|name| !name.starts_with("sim/"));
        assert_eq!(listed, found.collect::<Vec<_>>(), "put rtl/core.f right");
    }
}
