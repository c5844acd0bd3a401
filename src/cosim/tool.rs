//! The programs that build a simulation.

use std::env;
use std::ffi::OsStr;
use std::process::{Command, Output, Stdio};

use super::Console;
use crate::error::{Diagnostic, Result};

pub(super) struct Tool {
    /// The program, and any arguments that came with its name.
    pub words: Vec<String>,
    /// How to get it.
    advice: &'static str,
}

/// How a run of a tool went.
pub(super) struct Said {
    pub succeeded: bool,
    /// Its warnings and errors.
    pub words: String,
}

/// The name and number in what a simulator says of itself, as in `Verilator 5.020`.
pub(super) fn title(banner: &[u8]) -> String {
    let banner = String::from_utf8_lossy(banner);
    let words: Vec<&str> = banner.lines().next().unwrap_or_default().split_whitespace().collect();
    let number = words.iter().position(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    words[..number.map_or(words.len(), |index| index + 1)].join(" ").replace(" version", "")
}

impl Tool {
    pub fn verilator() -> Self {
        let program = env::var("VERILATOR").unwrap_or_else(|_| "verilator".to_owned());
        let advice =
            "install Verilator 5 (on Debian, `apt-get install verilator`), or set VERILATOR";
        Self { words: vec![program], advice }
    }

    /// CXX may hold several words, as in `ccache g++`.
    pub fn compiler() -> Self {
        let words = env::var("CXX").ok().and_then(|words| shlex::split(&words));
        Self {
            words: words.filter(|words| !words.is_empty()).unwrap_or_else(|| vec!["c++".into()]),
            advice: "install a C++20 compiler (on Debian, `apt-get install g++`), or set CXX",
        }
    }

    pub fn icarus() -> Self {
        let advice = "install Icarus Verilog 11 or later (on Debian, `apt-get install iverilog`)";
        Self { words: vec!["iverilog".to_owned()], advice }
    }

    /// Runs it for its standard output. What it has to say besides is shown only if it fails.
    pub fn ask(
        &self,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        console: &dyn Console,
    ) -> Result<Vec<u8>> {
        let output = self.output(arguments)?;
        if !output.status.success() {
            console.remark(&String::from_utf8_lossy(&output.stderr));
        }
        self.succeeded(output.status.success()).map(|()| output.stdout)
    }

    /// Runs it, and shows its warnings and errors.
    pub fn run(
        &self,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        console: &dyn Console,
    ) -> Result<()> {
        self.show(&self.attempt(arguments)?, console)
    }

    pub fn attempt(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<Said> {
        let Output { status, stdout, stderr } = self.output(arguments)?;
        let words = if status.success() { stderr } else { [stdout, stderr].concat() };
        Ok(Said {
            succeeded: status.success(),
            words: String::from_utf8_lossy(&words).into_owned(),
        })
    }

    pub fn show(&self, said: &Said, console: &dyn Console) -> Result<()> {
        console.remark(&said.words);
        self.succeeded(said.succeeded)
    }

    fn output(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<Output> {
        let program = &self.words[0];
        let mut command = Command::new(program);
        command.args(&self.words[1..]).args(arguments).stdin(Stdio::null());
        command.output().map_err(|cause| {
            Diagnostic::new(format!("cannot run `{program}`: {cause}")).help(self.advice).into()
        })
    }

    fn succeeded(&self, succeeded: bool) -> Result<()> {
        if succeeded {
            return Ok(());
        }
        let message = format!("`{}` could not build the design", self.words.join(" "));
        Err(Diagnostic::new(message).help("its own messages are above").into())
    }
}
