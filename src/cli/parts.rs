//! `norbench parts`.

use super::part_files::PartFiles;
use super::{Exit, Format, terminal};
use crate::error::Result;
use crate::render::catalogue;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  norbench parts\n  norbench parts am29dl400bt-90")]
pub(super) struct Arguments {
    /// The part to show, with or without a grade
    part: Option<String>,

    #[command(flatten)]
    files: PartFiles,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    match (arguments.files.part(arguments.part.as_deref())?, format) {
        (None, Format::Text) => terminal::print(&catalogue::list_text()),
        (None, Format::Json) => terminal::print_json(&catalogue::list_json()),
        (Some(part), Format::Text) => terminal::print(&catalogue::part_text(part)),
        (Some(part), Format::Json) => terminal::print_json(&catalogue::part_json(part)),
    }?;
    Ok(Exit::Passed)
}
