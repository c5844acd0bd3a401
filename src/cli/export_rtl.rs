//! `norbench export-rtl`.

use std::path::PathBuf;

use serde_json::json;

use super::part_files::PartFiles;
use super::{Exit, Format, terminal};
use crate::cosim::models::plain::{self, FILE_LIST};
use crate::error::Result;
use crate::prose::printable;
use crate::report::SCHEMA;

const EXAMPLES: &str = "\
Examples:
  norbench export-rtl models
  verilator --binary --timing -F models/files.f tb.sv --top-module tb
  iverilog -g2012 -s tb $(sed 's|^|models/|' models/files.f) tb.sv

Run the simulation with +norbench_stream=FILE, and `norbench check FILE` judges it.
Icarus, Verilator and GHDL have faster models: see `norbench flags --help`.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The folder to write to. It is made if need be, and files of the same names are replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    #[command(flatten)]
    parts: PartFiles,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let files = plain::export(&arguments.folder, &arguments.parts.catalogue()?)?;
    let list = arguments.folder.join(FILE_LIST).display().to_string();
    match format {
        Format::Text => terminal::print(&format!(
            "Wrote {} files, which {} lists in compile order.\n",
            files.len(),
            printable(&list)
        ))?,
        Format::Json => {
            terminal::print_json(&json!({ "schema": SCHEMA, "list": list, "files": files }))?;
        }
    }
    Ok(Exit::Passed)
}
