//! `norbench regress`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::part_files::PartFiles;
use super::reporting::{ReportArguments, Reporting};
use super::{Exit, Format, terminal};
use crate::error::Result;
use crate::pins::Width;
use crate::regress::{self, Chip, Filter, Settings, Shard};

const EXAMPLES: &str = "\
Examples:
  norbench regress
  norbench regress tests/ boards/ --junit results.xml --waves failures/
  norbench regress --shard 2/8";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Scripts, boards and folders of them [default: the conformance suite and characterization]
    paths: Vec<PathBuf>,

    /// Only the scripts' cases on this part; without a grade, on any of its grades
    #[arg(long, value_name = "NAME-GRADE")]
    part: Option<String>,

    #[command(flatten)]
    files: PartFiles,

    /// Run scripts that name no part on every part, and not only on the original seven
    #[arg(long)]
    all_parts: bool,

    /// Only the scripts' cases on this bus width
    #[arg(long, value_name = "8|16|32")]
    width: Option<Width>,

    /// Only the cases with this in their name
    #[arg(long, value_name = "TEXT")]
    case: Option<String>,

    /// Run the scripts on an adverse part, which takes every liberty that its datasheet allows
    #[arg(long, requires = "paths")]
    adverse: bool,

    /// Chooses what an adverse part does, and the cells that an interrupted operation leaves changed
    #[arg(long, value_name = "N", default_value_t = 0, requires = "paths")]
    seed: u16,

    /// How many cases run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Run the Ith of N equal shares, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Leave each failure's waveform in this folder
    #[arg(long, value_name = "DIR")]
    waves: Option<PathBuf>,

    #[command(flatten)]
    reports: ReportArguments,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    arguments.reports.keep_apart(arguments.paths.iter().chain(&arguments.files.paths), &[])?;
    let filter = Filter {
        catalogue: arguments.files.catalogue()?,
        all_parts: arguments.all_parts,
        part: arguments.files.part(arguments.part.as_deref())?,
        width: arguments.width,
        name: arguments.case,
        chip: Chip { adverse: arguments.adverse, seed: arguments.seed },
    };
    let mut cases = regress::collect(&arguments.paths, &filter)?;
    if let Some(shard) = arguments.shard {
        cases = shard.select(cases);
    }
    let reporting = Reporting::open(&arguments.reports, format)?;

    let bar = terminal::progress_bar("{pos} of {len}");
    bar.set_length(cases.len() as u64);
    let settings = Settings {
        jobs: arguments.jobs,
        policy: &reporting.policy,
        part_files: &arguments.files.paths,
        keeps_reports: reporting.shows_every_report(),
        waves: arguments.waves.as_deref(),
        observers: &|part| reporting.observers(part),
        progress: &|| bar.inc(1),
    };
    let regression = regress::run(&cases, &settings);
    bar.finish_and_clear();
    let mut regression = regression?;

    Ok(match reporting.deliver(&mut regression)? {
        Exit::Failed if !regression.has_failed_case() => Exit::NotJudged,
        outcome => outcome,
    })
}
