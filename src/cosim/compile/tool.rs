//! The programs that build a simulation.

use std::env;
use std::ffi::OsStr;
use std::process::{Command, Output, Stdio};

use crate::cosim::Console;
use crate::error::{Diagnostic, Result};

pub(super) struct Tool {
    /// The program, and any arguments that came with its name.
    pub words: Vec<String>,
    /// How to get it.
    advice: &'static str,
    /// What to try if it rejects a design.
    way_out: &'static str,
}

/// How a run of a tool went.
pub(super) struct Said {
    pub succeeded: bool,
    /// Its warnings and errors.
    pub words: String,
}

impl Tool {
    pub fn verilator() -> Self {
        let program = env::var("VERILATOR").unwrap_or_else(|_| "verilator".to_owned());
        let advice =
            "install Verilator 5 (on Debian, `apt-get install verilator`), or set VERILATOR";
        let way_out = "; if another simulator takes this design, try --simulator icarus";
        Self { words: vec![program], advice, way_out }
    }

    /// CXX may hold several words, as in `ccache g++`.
    pub fn compiler() -> Self {
        let words = env::var("CXX").ok().and_then(|words| shlex::split(&words));
        Self {
            words: words.filter(|words| !words.is_empty()).unwrap_or_else(|| vec!["c++".into()]),
            advice: "install a C++20 compiler (on Debian, `apt-get install g++`), or set CXX",
            way_out: "; --simulator icarus needs no C++ compiler",
        }
    }

    pub fn icarus() -> Self {
        let advice = "install Icarus Verilog 11 or later (on Debian, `apt-get install iverilog`)";
        Self { words: vec!["iverilog".to_owned()], advice, way_out: "" }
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
        if ["Unknown module type", "containing module"].iter().any(|lack| said.words.contains(lack))
        {
            console
                .remark("If the missing module is the flash of a part file, give its --part-file.");
        }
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
        Err(Diagnostic::new(message)
            .help(format!("its own messages are above{}", self.way_out))
            .into())
    }
}
