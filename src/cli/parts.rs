//! `norbench parts`.

use serde_json::json;

use super::part_files::PartFiles;
use super::{Exit, Format, terminal};
use crate::error::Result;
use crate::render::catalogue;
use crate::render::comparison::Comparison;
use crate::report::SCHEMA;

const EXAMPLES: &str = "\
Examples:
  norbench parts
  norbench parts am29dl400bt-90
  norbench parts am29f040b-90 sst39sf040-70
  norbench parts am29f040b --print > my-part.toml
  norbench parts --part-file my-part.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The part to show, with or without a grade
    part: Option<String>,

    /// A part to put in its place: show how they differ, with what is stricter in this one first
    other: Option<String>,

    /// Print the part's file, to copy and change
    #[arg(long, requires = "part", conflicts_with = "other")]
    print: bool,

    #[command(flatten)]
    files: PartFiles,
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let parts = arguments.files.catalogue()?;
    let find = |name: Option<String>| name.map(|name| parts.part(&name)).transpose();
    let (text, json) = match (find(arguments.part)?, find(arguments.other)?) {
        (None, _) => (catalogue::list_text(&parts), catalogue::list_json(&parts)),
        (Some(part), None) if arguments.print => {
            let text = &part.datasheet.text;
            (text.clone(), json!({ "schema": SCHEMA, "part": part.name(), "text": text }))
        }
        (Some(part), None) => (catalogue::part_text(part), catalogue::part_json(part)),
        (Some(first), Some(second)) => {
            let comparison = Comparison::new(first, second);
            (comparison.text(), comparison.json())
        }
    };
    match format {
        Format::Text => terminal::print(&text),
        Format::Json => terminal::print_json(&json),
    }?;
    Ok(Exit::Passed)
}
