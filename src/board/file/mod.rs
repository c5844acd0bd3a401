//! Reads a board's file.

mod cycle_table;
mod expression;
mod host_table;
mod node;

pub(super) use host_table::HostTable;
pub(crate) use host_table::built_in_hosts;

use cycle_table::{LONGEST, ordered};
use node::{Node, Parsed, Source, Table, with_root};

use super::Board;
use super::timing::{Path, PerPath, Span};
use crate::error::{Diagnostic, Error, Result};
use crate::files::read_text;
use crate::part::{Catalogue, Part};
use crate::pins::Width;
use crate::time::Time;

const MAX_BYTES: usize = 1 << 20;

/// What is known of the part from outside the file.
#[derive(Clone, Default)]
pub(crate) struct Target<'a> {
    /// These three overrule the file.
    pub catalogue: Catalogue,
    pub part: Option<&'a str>,
    pub width: Option<Width>,
    /// The part for a file that names none.
    pub fallback: Option<Part>,
}

impl Board {
    pub fn read(path: &std::path::Path, target: Target) -> Result<Self> {
        Self::parse(path, read_text(path)?, target)
    }

    pub(super) fn parse(path: &std::path::Path, text: String, target: Target) -> Result<Self> {
        if text.len() > MAX_BYTES {
            let message = format!("a board is limited to {} MiB", MAX_BYTES >> 20);
            return Err(Diagnostic::new(message)
                .in_file(path)
                .help("check the file's name")
                .into());
        }
        let board = with_root(Source { path: path.to_owned(), text }, |root| {
            let table = root.table(&["part", "part_file", "width", "host", "delay"])?;
            let (part, width) = target.resolve(&table, path)?;
            let host =
                table.get("host").ok_or_else(|| table.lacks("host", "add a [host] table"))?;
            let host = HostTable::read(host)?;
            Ok(Self { path: path.to_owned(), part, width, host, ranges: delays(&table)? })
        })?;
        board.part.choose_width(board.width)?;
        Ok(board)
    }
}

/// The board's `part_file`, one or a list, each relative to the board at `path`.
fn part_files(table: &Table, path: &std::path::Path) -> Parsed<Catalogue> {
    let nodes = table.get("part_file").map(|node| node.items().unwrap_or_else(|| vec![node]));
    nodes.into_iter().flatten().try_fold(Catalogue::new(), |catalogue, node| {
        let file = path.parent().unwrap_or(path).join(node.string()?);
        catalogue.with_file(file).map_err(|error| match error {
            Error::Input(inside) if inside.0.line.is_some() => inside,
            _ => node.rejected(&error),
        })
    })
}

impl Target<'_> {
    fn resolve(self, table: &Table, path: &std::path::Path) -> Parsed<(Part, Option<Width>)> {
        let Self { catalogue, part, width, fallback } = self;
        let catalogue = part_files(table, path)?.overruled_by(&catalogue);
        let named = part.map(|name| catalogue.part(name)).transpose();
        let part = named.map_err(|no| Diagnostic::new(no.to_string()))?;
        let own_part = |node: Node| catalogue.part(node.string()?).map_err(|no| node.rejected(&no));
        let part = part.or(table.get("part").map(own_part).transpose()?).or(fallback).ok_or_else(
            || table.lacks("part", "add it, as in part = \"am29lv800bb-90\", or give --part"),
        )?;
        let own_width = |node: Node| {
            let own = node.integer()?.to_string().parse::<Width>();
            own.and_then(|own| width.map_or(part.choose_width(Some(own)), Ok))
                .map_err(|no| node.rejected(&no))
        };
        Ok((part, table.get("width").map(own_width).transpose()?.or(width)))
    }
}

fn delays(table: &Table) -> Parsed<PerPath<Span>> {
    let mut ranges = PerPath::<Span>::default();
    let Some(delays) = table.get("delay").map(|node| node.table(&Path::KEYS)).transpose()? else {
        return Ok(ranges);
    };
    let delay = |node: Node| match node.time()? {
        time if (Time::ZERO..=LONGEST).contains(&time) => Ok(time),
        time => {
            Err(node.refuse(format!("a delay cannot be {time}"), format!("use 0 ns to {LONGEST}")))
        }
    };
    for (range, key) in ranges.iter_mut().zip(Path::KEYS) {
        if let Some(node) = delays.get(key) {
            let [min, max] = node.range()?;
            *range = ordered(&node.place(), delay(min)?, delay(max)?)?;
        }
    }
    Ok(ranges)
}
