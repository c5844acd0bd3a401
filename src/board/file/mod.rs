//! Reads a board's file.
//!
//! `host_reader` makes a `host_table` of `names`, `cycle_table`s and `template`s, whose times are
//! `formula`s. `delays` reads the paths, with the `glue` library.

mod cycle_table;
mod delays;
mod expression;
mod formula;
mod glue;
mod host_reader;
mod host_table;
mod names;
mod node;
mod template;

pub(super) use cycle_table::Outline;
pub(super) use delays::Entry;
pub(super) use glue::Library;
pub(crate) use glue::is_glue_file;
pub(crate) use host_reader::built_in_hosts;
pub(super) use host_table::HostTable;

use std::path::{Path, PathBuf};

use node::{Node, Parsed, Source, Table, limited, with_root};

use super::Board;
use crate::checker::Code;
use crate::error::{Diagnostic, Error, Result};
use crate::files::read_text;
use crate::part::{Capacitance, Catalogue, Part, TestConditions, Voltage};
use crate::pins::Width;
use crate::report::Policy;

const MAX_BYTES: usize = 1 << 20;

const KEYS: [&str; 12] = [
    "part",
    "part_file",
    "width",
    "chips",
    "margin",
    "vcc",
    "load",
    "host",
    "delay",
    "glue",
    "glue_file",
    "waive",
];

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
    pub fn read(path: &Path, target: Target) -> Result<Self> {
        Self::parse(path, read_text(path)?, target)
    }

    pub(super) fn parse(path: &Path, text: String, target: Target) -> Result<Self> {
        if text.len() > MAX_BYTES {
            let message = format!("a board is limited to {} MiB", MAX_BYTES >> 20);
            return Err(Diagnostic::new(message)
                .in_file(path)
                .help("check the file's name")
                .into());
        }
        let board = with_root(Source { path: path.to_owned(), text }, |root| {
            let table = root.table(&KEYS)?;
            let (part, width) = target.resolve(&table, path)?;
            let host =
                table.get("host").ok_or_else(|| table.lacks("host", "add a [host] table"))?;
            let host = HostTable::read(host)?;
            let margin = table.get("margin").map(delays::duration).transpose()?;
            let named =
                [named_files(&table, "part_file", path)?, named_files(&table, "glue_file", path)?];
            Ok(Self {
                path: path.to_owned(),
                named_files: named.into_iter().flatten().map(|(_, file)| file).collect(),
                part,
                width,
                chips: chips(&table, width.unwrap_or(part.widest()), &host)?,
                margin: margin.unwrap_or_default(),
                conditions: conditions(&table)?,
                delays: delays::read(&table, &library(&table, path)?, &host)?,
                host,
                waivers: waivers(&table)?,
            })
        })?;
        board.part.choose_width(board.width)?;
        Ok(board)
    }
}

/// The files under `key`, one or a list, each relative to the board at `path`.
fn named_files<'a>(table: &Table<'a>, key: &str, path: &Path) -> Parsed<Vec<(Node<'a>, PathBuf)>> {
    let nodes = table.get(key).map(|node| node.items().unwrap_or_else(|| vec![node]));
    let file = |node: Node<'a>| Ok((node, path.parent().unwrap_or(path).join(node.string()?)));
    nodes.into_iter().flatten().map(file).collect()
}

fn part_files(table: &Table, path: &Path) -> Parsed<Catalogue> {
    let mut files = named_files(table, "part_file", path)?.into_iter();
    files.try_fold(Catalogue::new(), |catalogue, (node, file)| {
        catalogue.with_file(file).map_err(|error| match error {
            Error::Input(inside) if inside.0.line.is_some() => inside,
            _ => node.rejected(&error),
        })
    })
}

impl Target<'_> {
    fn resolve(self, table: &Table, path: &Path) -> Parsed<(Part, Option<Width>)> {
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

fn library(table: &Table, path: &Path) -> Parsed<Library> {
    let mut library = Library::built_in()?;
    for (node, path) in named_files(table, "glue_file", path)? {
        let text = read_text(&path).map_err(|error| node.rejected(&error))?;
        library.add_file(Source { path, text })?;
    }
    table.get("glue").map_or(Ok(()), |parts| library.add(parts))?;
    Ok(library)
}

fn chips(table: &Table, width: Width, host: &HostTable) -> Parsed<u32> {
    let Some(node) = table.get("chips") else { return Ok(1) };
    let chips = node.as_integer().filter(|chips| [1, 2, 4, 8].contains(chips));
    let chips = chips.ok_or_else(|| node.misshapen("1, 2, 4 or 8"))? as u32;
    match host.about.widths.iter().max() {
        Some(&widest) if chips > 1 && chips * width.bits() > widest => Err(node.refuse(
            format!(
                "{chips} chips take {} data lines, and the host has {widest}",
                chips * width.bits()
            ),
            "use fewer, or give each a narrower `width`",
        )),
        _ => Ok(chips),
    }
}

fn conditions(table: &Table) -> Parsed<TestConditions> {
    let vcc = |node: Node| {
        const FORM: &str = "the lowest and the highest supply, as in [\"3.0V\", \"3.6V\"]";
        let ends = if node.items().is_some() { node.pair(FORM)? } else { [node; 2] };
        match ends.map(|end| end.as_str().and_then(Voltage::parse)) {
            [Some(lowest), Some(highest)] if lowest <= highest => Ok([lowest, highest]),
            _ => Err(node.misshapen(FORM)),
        }
    };
    let load = |node: Node| {
        let load = node.as_str().and_then(Capacitance::parse);
        load.ok_or_else(|| node.misshapen("the capacitance on each DQ line, as in \"45pF\""))
    };
    Ok(TestConditions {
        vcc: table.get("vcc").map(vcc).transpose()?,
        load: table.get("load").map(load).transpose()?,
    })
}

fn waivers(table: &Table) -> Parsed<Policy> {
    let mut policy = Policy::default();
    let Some(list) = table.get("waive") else { return Ok(policy) };
    for node in limited(list.list("each waiver as a [[waive]] table")?)? {
        let waiver = node.table(&["code", "reason"])?;
        let name = waiver.require("code", "\"tOH\"")?;
        let code = Code::named(name.string()?)
            .map_err(|advice| name.refuse("no finding has this code", advice))?;
        let reason = waiver.require("reason", "\"Measured on revision B.\"")?.sentence()?;
        if policy.allowed.insert(code, Some(reason)).is_some() {
            return Err(
                name.refuse(format!("`{code}` is waived twice"), "give both reasons in one")
            );
        }
    }
    Ok(policy)
}
