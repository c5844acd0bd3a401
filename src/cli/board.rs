//! `norbench board`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::part_files::PartFiles;
use super::reporting::{ReportArguments, Reporting, WaveArguments};
use super::{Exit, Format, terminal};
use crate::board::{Board, Listing, Request, Target, built_in_hosts};
use crate::error::Result;
use crate::pins::Width;

const EXAMPLES: &str = "\
Examples:
  norbench board board.toml --wave tightest.vcd
  norbench board board.toml --solve --part am29lv800bb-70r
  norbench board board.toml --solve --emit hal
  norbench board --list
  norbench board --print-host z80 >> my-board.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The board's .toml file
    #[arg(required_unless_present_any = ["print_host", "list"])]
    file: Option<PathBuf>,

    /// Find the settings with the shortest cycles that pass, and report on those
    #[arg(long)]
    solve: bool,

    /// Print the settings as firmware has them, in place of the report
    #[arg(long, value_name = "registers|hal")]
    emit: Option<String>,

    /// List the built-in hosts and glue logic
    #[arg(long, conflicts_with_all = ["file", "solve", "emit"])]
    list: bool,

    /// The part, as in am29lv800bb-90 [default: the board's]
    #[arg(long, value_name = "NAME-GRADE")]
    part: Option<String>,

    #[command(flatten)]
    files: PartFiles,

    /// The bus width [default: the board's, or the part's widest]
    #[arg(long, value_name = "8|16|32")]
    width: Option<Width>,

    /// Print a built-in host, to paste into a board and change
    #[arg(long, value_name = "KIND", exclusive = true, ignore_case = true,
          value_parser = PossibleValuesParser::new(built_in_hosts().map(|(kind, _)| kind)))]
    print_host: Option<String>,

    #[command(flatten)]
    wave: WaveArguments,

    #[command(flatten)]
    reports: ReportArguments,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    if arguments.list {
        let listing = Listing::new()?;
        match format {
            Format::Text => terminal::print(&listing.text())?,
            Format::Json => terminal::print_json(&listing)?,
        }
        return Ok(Exit::Passed);
    }
    let Some(file) = &arguments.file else {
        let wanted = arguments.print_host.unwrap_or_default();
        let mut hosts = built_in_hosts().filter(|(kind, _)| kind.eq_ignore_ascii_case(&wanted));
        return hosts.try_for_each(|(_, text)| terminal::print(&text)).map(|()| Exit::Passed);
    };
    let target = Target {
        catalogue: arguments.files.catalogue()?,
        part: arguments.part.as_deref(),
        width: arguments.width,
        fallback: None,
    };
    let outputs = [arguments.wave.output()];
    arguments.reports.keep_apart(arguments.files.paths.iter().chain([file]), &outputs)?;
    let board = Board::read(file, target)?;
    arguments.reports.keep_apart(&board.named_files, &outputs)?;
    let reporting = Reporting::open(&arguments.reports, format)?;
    let mut analysis = board.analyse(Request {
        solve: arguments.solve,
        emit: arguments.emit.as_deref(),
        policy: reporting.policy.clone(),
        observers: &|| reporting.observers(board.part),
        wave: arguments.wave.observers(board.part)?,
    })?;
    let exit = reporting.deliver(&mut analysis)?;
    Ok(if analysis.is_unsolved() { Exit::Failed } else { exit })
}
