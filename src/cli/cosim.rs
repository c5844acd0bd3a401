//! `norbench cosim`.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::cosim_common::{RunArguments, Terminal};
use super::part_files::PartFiles;
use super::{Exit, Format};
use crate::cosim::models::fast::FastModels;
use crate::cosim::{Cache, Design, Simulator};
use crate::error::Result;
use crate::time::Time;

const EXAMPLES: &str = "\
Examples:
  norbench cosim tb.sv controller.sv --top tb
  norbench cosim tb.sv controller.sv --top tb --simulator icarus --wave flash.vcd
  norbench cosim -F rtl/files.f tb.v -y cells --top tb -G WAIT=4 +test=erase --speedup 1000

For C++, VHDL, cocotb or a Makefile of your own, see `norbench watch --help`.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    sources: Sources,

    /// The testbench's module
    #[arg(long, value_name = "NAME")]
    top: String,

    /// The simulator that builds and runs it
    #[arg(long, value_enum, ignore_case = true, default_value = "verilator")]
    simulator: Simulator,

    /// Look here for included files
    #[arg(short = 'I', long, value_name = "DIR")]
    include: Vec<PathBuf>,

    /// Define a macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    define: Vec<String>,

    /// Look here for a module that no file has, in a file of its name
    #[arg(short = 'y', value_name = "DIR")]
    library_folders: Vec<PathBuf>,

    /// Take from this file only the modules that are used
    #[arg(short = 'v', value_name = "FILE")]
    library_files: Vec<PathBuf>,

    /// Set a parameter of the top module
    #[arg(short = 'G', value_name = "NAME=VALUE")]
    parameters: Vec<String>,

    /// Pass this on to verilator or iverilog; repeatable
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    simulator_arg: Vec<String>,

    /// Give the testbench a plusarg, with or without its +
    #[arg(long, value_name = "NAME[=VALUE]")]
    plusarg: Vec<String>,

    /// Fail a simulation that is still running after this much real time
    #[arg(long, value_name = "TIME", default_value = "60s")]
    timeout: Time,

    /// Keep built simulations here [default: ~/.cache/norbench]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,

    #[command(flatten)]
    parts: PartFiles,

    #[command(flatten)]
    run: RunArguments,
}

#[derive(Args)]
struct SourceArguments {
    /// Your Verilog, in compile order; also +incdir+DIR, +define+NAME=VALUE and other +plusargs
    #[arg(required_unless_present_any = ["lists", "relative_lists"])]
    files: Vec<PathBuf>,

    /// Read files and options from a list, whose paths count from the working folder
    #[arg(short = 'f', value_name = "LIST")]
    lists: Vec<PathBuf>,

    /// The same, with paths that count from the list's own folder
    #[arg(short = 'F', value_name = "LIST")]
    relative_lists: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
enum Source {
    Word,
    List { is_relative: bool },
}

/// The [`SourceArguments`] in the order in which they were given, since that is the compile order.
struct Sources(Vec<(Source, PathBuf)>);

impl FromArgMatches for Sources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let SourceArguments { files, lists, relative_lists } =
            FromArgMatches::from_arg_matches(matches)?;
        let mut all = Vec::new();
        for (id, source, paths) in [
            ("files", Source::Word, files),
            ("lists", Source::List { is_relative: false }, lists),
            ("relative_lists", Source::List { is_relative: true }, relative_lists),
        ] {
            let places = matches.indices_of(id).into_iter().flatten();
            all.extend(places.zip(paths).map(|(place, path)| (place, (source, path))));
        }
        all.sort_by_key(|&(place, _)| place);
        Ok(Self(all.into_iter().map(|(_, source)| source).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl Args for Sources {
    fn augment_args(command: Command) -> Command {
        SourceArguments::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        SourceArguments::augment_args_for_update(command)
    }
}

impl Arguments {
    /// The options overrule the lists.
    fn design(&self) -> Result<Design> {
        let mut design =
            Design { simulator: self.simulator, top: self.top.clone(), ..Design::default() };
        let with_plus = |word: &String| format!("+{}", word.strip_prefix('+').unwrap_or(word));
        // Of two plusargs with one name, and of two folders with one file, the first counts.
        design.plusargs.extend(self.plusarg.iter().map(with_plus));
        design.includes.clone_from(&self.include);
        design.library_folders.clone_from(&self.library_folders);
        for (source, path) in &self.sources.0 {
            match *source {
                Source::Word => design.add_word(path, Path::new("")),
                Source::List { is_relative } => design.add_list(path, is_relative)?,
            }
        }
        design.library_files.extend_from_slice(&self.library_files);
        design.defines.extend_from_slice(&self.define);
        design.parameters.extend_from_slice(&self.parameters);
        design.simulator_arguments.extend_from_slice(&self.simulator_arg);
        design.check().map(|()| design)
    }
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let run = arguments.run.run(Some(arguments.timeout))?;
    let (design, catalogue) = (arguments.design()?, arguments.parts.catalogue()?);
    let judging = arguments.run.judging(design.inputs().chain(&arguments.parts.paths))?;
    judging.deliver(format, |judge| {
        let (cache, terminal) = (Cache::open(arguments.cache.as_deref())?, Terminal(format));
        let simulation = design.build(&FastModels::new(&cache, &catalogue)?, &cache, &terminal)?;
        run.simulate(simulation, judge, &terminal)
    })
}
