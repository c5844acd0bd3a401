//! `norbench characterize`.

use super::part_files::PartFiles;
use super::reporting::{ReportArguments, Reporting};
use super::{Exit, Format, terminal};
use crate::characterize::{Survey, characterize, targets};
use crate::error::Result;
use crate::parallel;
use crate::part::Part;
use crate::pins::Width;

const EXAMPLES: &str = "\
Examples:
  norbench characterize
  norbench characterize --part am29pdl128g-70 --width 16";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Measure one part, and show each figure [default: every part and grade]
    #[arg(long, value_name = "NAME-GRADE")]
    part: Option<String>,

    #[command(flatten)]
    files: PartFiles,

    /// The bus width [default: the widest of one part, or every width of all]
    #[arg(long, value_name = "8|16|32")]
    width: Option<Width>,

    #[command(flatten)]
    reports: ReportArguments,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    arguments.reports.keep_apart(&arguments.files.paths, &[])?;
    let catalogue = arguments.files.catalogue()?;
    let part = arguments.part.map(|name| catalogue.part(&name)).transpose()?;
    let reporting = Reporting::open(&arguments.reports, format)?;
    if let Some(part) = part {
        let width = part.choose_width(arguments.width)?;
        let mut result = characterize(part, width, reporting.observers(part))?;
        return reporting.deliver(&mut result);
    }
    let chosen = |(_, width): &(Part, Width)| arguments.width.is_none_or(|only| only == *width);
    let targets: Vec<(Part, Width)> = targets(&catalogue).filter(chosen).collect();
    let bar = terminal::progress_bar("{pos} of {len}");
    bar.set_length(targets.len() as u64);
    let results = parallel::map(&targets, None, |&(part, width)| {
        let result = characterize(part, width, reporting.observers(part));
        bar.inc(1);
        result
    });
    bar.finish_and_clear();
    reporting.deliver(&mut Survey(results.into_iter().collect::<Result<_>>()?))
}
