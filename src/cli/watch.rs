//! `norbench watch`.

use std::ffi::OsString;
use std::process::Command;

use super::cosim_common::{Judging, RunArguments, Terminal};
use super::part_files::PartFiles;
use super::{Exit, Format};
use crate::error::Result;
use crate::time::Time;

const EXAMPLES: &str = "\
Examples, once your design is compiled with what the `flags` command prints:
  norbench watch -- make sim
  norbench watch --speedup 1000 --junit flash.xml -- pytest tests/
  norbench watch --wave flash.vcd -- vvp sim.vvp +test=erase";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// What runs your simulations, and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,

    /// Fail a command that is still running after this much real time
    #[arg(long, value_name = "TIME")]
    timeout: Option<Time>,

    // Each model brings the part file that it was compiled from, and these must be the same.
    #[command(flatten)]
    parts: PartFiles,

    #[command(flatten)]
    run: RunArguments,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let run = arguments.run.run(arguments.timeout)?;
    let mut command = Command::new(&arguments.command[0]);
    command.args(&arguments.command[1..]);
    let judging = arguments.run.judging(&arguments.parts.paths)?;
    let judging = Judging { catalogue: arguments.parts.catalogue()?, ..judging };
    judging.deliver(format, |judge| run.watch(command, judge, &Terminal(format)))
}
