//! Builds the user's design around the fast models, for `norbench cosim`.
//!
//! `file_list` reads the words that describe a design, as simulators do. `icarus` and `verilator`
//! each turn it into a program in the cache, trying each `dialect` of a `.v` file.

mod dialect;
mod file_list;
mod icarus;
mod tool;
mod verilator;

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::models::fast::FastModels;
use super::{Cache, Console};
use crate::error::{Diagnostic, Error, Result};

/// For files that have none. The two simulators' own defaults are 1 s and 1 ps.
const DEFAULT_TIMESCALE: &str = "1ns/1ps";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Simulator {
    #[default]
    Verilator,
    Icarus,
}

/// What is built.
#[derive(Default)]
pub(crate) struct Design {
    pub simulator: Simulator,
    pub top: String,
    pub files: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Where modules are found by name: `-y`, with these extensions besides `.v` and `.sv`; and `-v`.
    pub library_folders: Vec<PathBuf>,
    pub library_extensions: Vec<String>,
    pub library_files: Vec<PathBuf>,
    /// Of the top module. Each is `NAME=VALUE`.
    pub parameters: Vec<String>,
    pub simulator_arguments: Vec<String>,
    /// Each with its `+`.
    pub plusargs: Vec<String>,
    /// The file lists that it was read from.
    pub lists: Vec<PathBuf>,
}

/// A design that has been built.
pub(crate) struct Simulation {
    pub(super) command: Command,
    pub(super) top: String,
    /// Whether it calls `$finish` anywhere.
    pub(super) has_finish: bool,
}

impl Design {
    /// The simulators say less clearly what is missing, or carry on without it.
    pub fn check(&self) -> Result<()> {
        for path in self.files.iter().chain(&self.library_files) {
            check_file(path)?;
        }
        for folder in self.includes.iter().chain(&self.library_folders) {
            fs::read_dir(folder).map_err(Error::reading(folder))?;
        }
        let refuse = |mistake: &str, help: &str| Err(Diagnostic::new(mistake).help(help).into());
        let is_setting = |word: &String| {
            word.split_once('=').is_some_and(|(name, value)| !name.is_empty() && !value.is_empty())
        };
        if self.defines.iter().any(|define| define.is_empty() || define.starts_with('=')) {
            refuse("a define has no name", "give NAME or NAME=VALUE")
        } else if !self.parameters.iter().all(is_setting) {
            refuse("a parameter lacks its name or its value", "give -G NAME=VALUE")
        } else if self.files.is_empty() {
            refuse("there is no file to build", "name your Verilog, or a list of it with -f")
        } else {
            Ok(())
        }
    }

    /// The files that are named as its inputs.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(&self.library_files).chain(&self.lists)
    }

    pub fn build(
        &self,
        models: &FastModels,
        cache: &Cache,
        console: &dyn Console,
    ) -> Result<Simulation> {
        let (mut command, has_finish) = match self.simulator {
            Simulator::Verilator => verilator::build(self, models, cache, console)?,
            Simulator::Icarus => icarus::build(self, models, cache, console)?,
        };
        command.args(&self.plusargs);
        Ok(Simulation { command, top: self.top.clone(), has_finish })
    }

    /// The includes and defines, which both simulators spell alike.
    fn options(&self) -> impl Iterator<Item = OsString> {
        let includes = self.includes.iter().map(|folder| option("-I", folder));
        includes.chain(self.defines.iter().map(|define| option("-D", define)))
    }

    /// The library files, and then the others.
    fn sources(&self) -> Vec<OsString> {
        self.library_files
            .iter()
            .chain(&self.files)
            .map(|file| unlike_an_option(file).into())
            .collect()
    }

    /// [`Self::sources`] or their stand-ins as arguments, with `flag` before each library file.
    fn marked(&self, sources: &[OsString], flag: &str) -> Vec<OsString> {
        let (libraries, files) = sources.split_at(self.library_files.len());
        libraries
            .iter()
            .flat_map(|file| [flag.into(), file.clone()])
            .chain(files.iter().cloned())
            .collect()
    }

    fn announce_build(&self, cache: &Cache, console: &dyn Console) {
        console.remark(&format!("Building {} with {:?}", self.top, self.simulator));
        cache.remove_stale_entries();
    }
}

fn check_file(path: &Path) -> Result<()> {
    File::open(path).map_err(Error::reading(path))?;
    let refuse =
        |mistake: &str, help: &str| Err(Diagnostic::new(mistake).in_file(path).help(help).into());
    let foreign = |language: &str, simulator: &str| {
        let help = format!(
            "build it in your own flow with `norbench flags {simulator}`, and run it as `norbench watch -- COMMAND`"
        );
        refuse(&format!("cosim builds only Verilog, and this is {language}"), &help)
    };
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        _ if path.is_dir() => {
            refuse("this is a folder", "name the files in it, or give it with --include or -y")
        }
        Some("c" | "cc" | "cpp" | "cxx" | "c++" | "h" | "hpp") => foreign("C or C++", "verilator"),
        Some("vhd" | "vhdl") => foreign("VHDL", "ghdl"),
        Some("py") => foreign("Python", "icarus"),
        Some("f") => refuse(
            "this is a file list",
            "give it with -f, or with -F if its paths are relative to it",
        ),
        _ => Ok(()),
    }
}

fn option(flag: &str, value: impl Into<OsString>) -> OsString {
    OsString::from_iter([flag.into(), value.into()])
}

fn unlike_an_option(file: &Path) -> PathBuf {
    let is_like = file.to_string_lossy().starts_with(['-', '+']);
    Path::new(if is_like { "." } else { "" }).join(file)
}
