//! `norbench parts`.

use super::{Exit, Format, terminal};
use crate::error::Result;
use crate::part::Part;
use crate::render::catalogue;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  norbench parts\n  norbench parts am29dl400bt-90")]
pub(super) struct Arguments {
    /// The part to show, with or without a grade
    part: Option<Part>,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    match (arguments.part, format) {
        (None, Format::Text) => terminal::print(&catalogue::list_text()),
        (None, Format::Json) => terminal::print_json(&catalogue::list_json()),
        (Some(part), Format::Text) => terminal::print(&catalogue::part_text(part)),
        (Some(part), Format::Json) => terminal::print_json(&catalogue::part_json(part)),
    }?;
    Ok(Exit::Passed)
}
