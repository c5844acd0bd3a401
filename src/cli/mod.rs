//! The command line: arguments in, a report and an exit status out.

mod board;
mod characterize;
mod check;
mod cosim;
mod cosim_common;
mod export_rtl;
mod flags;
mod part_files;
mod parts;
mod regress;
mod reporting;
mod run;
mod terminal;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use crate::error::Result;
use crate::files;

/// The status that shells give a process which Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

const LONG_VERSION: &str =
    concat!(env!("CARGO_PKG_VERSION"), "\nmodels built by ", env!("NORBENCH_VERILATOR"));

const EXAMPLES: &str = "\
Examples:
  norbench parts am29lv800bb-90                     Sectors, IDs, AC table and rulings
  norbench run boot.nor --wave boot.vcd             Drive the model, and check every edge
  norbench board board.toml --solve                 The fastest host settings that pass
  norbench check capture.vcd --part am29lv800bb-90  Judge and decode a waveform
  norbench cosim tb.sv controller.sv --top tb       Check your own RTL against the model
  norbench watch -- make sim                        The same, in your own flow
  norbench regress tests/ --junit results.xml       Run a folder of scripts and boards

Exit status: 0 passed, 1 the design under test failed, 2 norbench could not judge.";

/// Checks bus timing and behaviour against Verilated models of AMD parallel NOR flash
#[derive(Parser)]
#[command(name = "norbench", version, long_version = LONG_VERSION, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// What goes to standard output
    #[arg(long, global = true, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
}

#[derive(Subcommand)]
enum Command {
    /// List the parts and grades, or show one part's sectors, IDs, AC table and rulings
    Parts(parts::Arguments),
    /// Drive a script into the RTL model, and check every edge
    Run(run::Arguments),
    /// Measure the RTL models against the datasheet tables
    Characterize(characterize::Arguments),
    /// Find a board's worst-case slack, or the fastest host settings that pass
    Board(board::Arguments),
    /// Check and decode a waveform from a simulator or logic analyser
    Check(check::Arguments),
    /// Build and run a Verilog testbench around the models, and check it
    Cosim(cosim::Arguments),
    /// Print the arguments that add the fast models to a simulator's compile command
    Flags(flags::Arguments),
    /// Run any command, and check every flash in the simulations that it starts
    Watch(watch::Arguments),
    /// Run many scripts and boards, or the built-in conformance suite
    Regress(regress::Arguments),
    /// Write the SystemVerilog models, with a file list
    ExportRtl(export_rtl::Arguments),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  norbench completions bash >> ~/.bash_completion")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The exit statuses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Passed = 0,
    Failed = 1,
    NotJudged = 2,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Arguments { command, format } = Arguments::parse();
    // Without the handler, Ctrl-C would still spare the old files, but leave temporary ones.
    let _ = ctrlc::set_handler(|| files::abandon_and_exit(INTERRUPTED));
    let exit = execute(command, format).unwrap_or_else(|error| {
        terminal::complain(&error);
        Exit::NotJudged
    });
    ExitCode::from(exit as u8)
}

fn execute(command: Command, format: Format) -> Result<Exit> {
    match command {
        Command::Parts(arguments) => parts::execute(arguments, format),
        Command::Run(arguments) => run::execute(arguments, format),
        Command::Characterize(arguments) => characterize::execute(arguments, format),
        Command::Board(arguments) => board::execute(arguments, format),
        Command::Check(arguments) => check::execute(arguments, format),
        Command::Cosim(arguments) => cosim::execute(arguments, format),
        Command::Flags(arguments) => flags::execute(arguments, format),
        Command::Watch(arguments) => watch::execute(arguments, format),
        Command::Regress(arguments) => regress::execute(arguments, format),
        Command::ExportRtl(arguments) => export_rtl::execute(arguments, format),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "norbench", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))?;
            Ok(Exit::Passed)
        }
    }
}

/// Runs a command as `main` does, but for a process that runs many.
#[cfg(fuzzing)]
pub(crate) fn run_in_process<'a>(arguments: impl Iterator<Item = &'a &'a str>) {
    if let Ok(Arguments { command, format }) = Arguments::try_parse_from(arguments)
        && let Err(error) = execute(command, format)
    {
        terminal::complain(&error);
    }
}
