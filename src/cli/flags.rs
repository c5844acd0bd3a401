//! `norbench flags`.

use std::path::PathBuf;

use serde_json::json;

use super::part_files::PartFiles;
use super::{Exit, Format, terminal};
use crate::cosim::Cache;
use crate::cosim::models::fast::{FastModels, Target};
use crate::error::{Diagnostic, Result};
use crate::report::SCHEMA;

const EXAMPLES: &str = "\
Examples:
  iverilog $(norbench flags icarus) -o sim.vvp tb.sv
  verilator --binary $(norbench flags verilator) tb.sv
  verilator --cc --exe --build $(norbench flags verilator --clocked) top.sv main.cpp
  ghdl -a --std=08 $(norbench flags ghdl) tb.vhd

Then run the simulation under `norbench watch`.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The simulator that compiles your design
    #[arg(value_enum, ignore_case = true)]
    simulator: Target,

    /// Leave out Verilator's --timing, which the clocked models do not need
    #[arg(long)]
    clocked: bool,

    #[command(flatten)]
    parts: PartFiles,

    /// Keep the models here [default: ~/.cache/norbench]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let Arguments { simulator, clocked, parts, cache } = arguments;
    if clocked && simulator != Target::Verilator {
        let mistake = Diagnostic::new("only Verilator has the clocked models");
        return Err(mistake.help("leave out --clocked, and use the ordinary ones").into());
    }
    let models = FastModels::new(&Cache::open(cache.as_deref())?, &parts.catalogue()?)?;
    let timing = (simulator == Target::Verilator && !clocked).then(|| "--timing".into());
    let words = timing.into_iter().chain(models.arguments(simulator));
    let words =
        words.map(|word| word.into_string()).collect::<Result<Vec<String>, _>>().map_err(|_| {
            Diagnostic::new("the path of the cache is not UTF-8")
                .help("give another folder with --cache")
        })?;
    match format {
        Format::Text => terminal::print(&format!("{}\n", command_line(&words)))?,
        Format::Json => terminal::print_json(&json!({ "schema": SCHEMA, "arguments": words }))?,
    }
    Ok(Exit::Passed)
}

/// Quotes only what must be, since a shell's `$(…)` takes no quotes off.
fn command_line(words: &[String]) -> String {
    let is_plain =
        |word: &String| word.chars().all(|c| c.is_alphanumeric() || "-_./+@,:=%".contains(c));
    if !words.iter().all(is_plain) {
        terminal::remark(
            "warning: the cache's path needs quotes, which work in a Makefile or with eval, but not \
             in $(norbench flags); --cache gives another folder",
        );
    }
    let quoted = |word: &String| match is_plain(word) {
        true => word.clone(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}
