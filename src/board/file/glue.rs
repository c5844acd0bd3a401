//! The library of glue logic: what is in `data/glue`, and what a board adds.

use std::fmt;

use super::delays::duration;
use super::formula::ordered;
use super::node::{Node, Parsed, Source, limited};
use crate::board::timing::{Delay, Span};
use crate::embedded;
use crate::error::Diagnostic;
use crate::files::nodes::read_as;
use crate::prose::suggest;
use crate::time::Time;

/// One path through one part, at one supply.
#[derive(Clone)]
pub(in crate::board) struct Gate {
    pub part: String,
    /// What follows `@` in the part's name, where it has figures for several.
    pub supply: Option<String>,
    pub path: String,
    pub delay: Delay,
    /// Its maker gives no minimum, so that is 0.
    pub lacks_minimum: bool,
    /// Its output falls when its input does.
    pub follows: bool,
    pub source: String,
    pub conditions: Option<String>,
}

impl Gate {
    /// As a board can name it.
    pub fn name(&self) -> String {
        let supply = self.supply.as_ref().map(|supply| format!("@{supply}"));
        format!("{}{}.{}", self.part, supply.unwrap_or_default(), self.path)
    }
}

/// With its figures and where they come from.
impl fmt::Display for Gate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}: {}", self.name(), self.delay.span(), self.source)?;
        self.conditions.iter().try_for_each(|conditions| write!(f, " ({conditions})"))
    }
}

pub(in crate::board) struct Library(pub Vec<Gate>);

/// Whether `text` holds glue and nothing else, and so is no board.
pub(crate) fn is_glue_file(text: &str) -> bool {
    let source = Source { path: Default::default(), text: text.to_owned() };
    read_as("glue file", source, |root| Ok(root.table(&["glue"])?.get("glue").is_some()))
        .unwrap_or(false)
}

impl Library {
    pub fn built_in() -> Parsed<Self> {
        let mut library = Self(Vec::new());
        for file in embedded::under("data/glue") {
            library.add_file(Source { path: file.path.into(), text: file.text.to_owned() })?;
        }
        Ok(library)
    }

    pub(super) fn add_file(&mut self, source: Source) -> Parsed<()> {
        read_as("glue file", source, |root| {
            self.add(
                root.table(&["glue"])?
                    .require("glue", "{ NAME = { source = \"…\", paths = { … } } }")?,
            )
        })
    }

    /// Adds the parts in this table. Each takes the place of any part of its name.
    pub(super) fn add(&mut self, parts: Node) -> Parsed<()> {
        let gates =
            limited(parts.entries()?)?.into_iter().map(gates).collect::<Parsed<Vec<_>>>()?;
        let gates = gates.concat();
        self.0.retain(|old| !gates.iter().any(|new| new.part == old.part));
        self.0.extend(gates);
        Ok(())
    }

    /// The gates that `name` can mean: one for each supply, unless it gives one.
    pub(super) fn find(&self, name: &str) -> Parsed<Vec<Gate>> {
        let name = name.to_lowercase().replace(' ', "");
        // The supply has a point of its own, and may come before the path or after it.
        let (name, supply) = match name.split_once('@') {
            Some((before, rest)) => {
                let (supply, after) = rest.split_at(rest.find('v').map_or(rest.len(), |at| at + 1));
                (format!("{before}{after}"), Some(supply))
            }
            None => (name.clone(), None),
        };
        let (part, path) = name.split_once('.').map_or((&name[..], None), |(a, b)| (a, Some(b)));
        let mut gates: Vec<&Gate> = self.0.iter().filter(|gate| gate.part == part).collect();
        if gates.is_empty() {
            let advice = suggest(part, distinct(self.0.iter().map(|gate| &gate.part[..])));
            let advice = if advice.starts_with("did") {
                advice
            } else {
                "`norbench board --list` shows the library, and [glue] adds to it".into()
            };
            return Err(Diagnostic::new(format!(
                "`{part}` is neither a time nor a part of the library"
            ))
            .help(advice));
        }

        let supplies = distinct(gates.iter().filter_map(|gate| gate.supply.as_deref()));
        gates.retain(|gate| {
            supply.is_none_or(|given| {
                gate.supply.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(given))
            })
        });
        if gates.is_empty() {
            let help = match &supplies[..] {
                [] => "it has figures for one supply; leave the supply out".to_owned(),
                _ => format!("use @{}, or none for the slowest", supplies.join(" or @")),
            };
            return Err(
                Diagnostic::new(format!("the {part} has no figures under that supply")).help(help)
            );
        }

        let paths = distinct(gates.iter().map(|gate| &gate.path[..]));
        gates.retain(|gate| path.map_or(paths.len() == 1, |path| gate.path == path));
        if gates.is_empty() {
            let message = path.map_or(format!("the {part} has more than one path"), |path| {
                format!("the {part} has no path `{path}`")
            });
            let names: Vec<String> = paths.iter().map(|path| format!("{part}.{path}")).collect();
            return Err(Diagnostic::new(message).help(format!("use one of {}", names.join(", "))));
        }
        Ok(gates.into_iter().cloned().collect())
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

/// The paths of one part.
fn gates(node: Node) -> Parsed<Vec<Gate>> {
    let (part, supply) = node.key.split_once('@').map_or((node.key, None), |(a, b)| (a, Some(b)));
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_/".contains(c))
    };
    let is_supply =
        |supply: &str| crate::part::Voltage::parse(supply).is_some() && !supply.contains(' ');
    if !is_name(part) || part.parse::<Time>().is_ok() || !supply.is_none_or(is_supply) {
        let help = "use letters, digits, `-` and `_`, and then any supply, as in \"74ahc00@3.3V\"";
        return Err(node.key_place().refuse(format!("`{}` cannot name a part", node.key), help));
    }
    let table = node.table(&["source", "conditions", "paths"])?;
    let source = table.require("source", "\"the maker's datasheet, revision C\"")?.sentence()?;
    let conditions = table.get("conditions").map(Node::sentence).transpose()?;
    let paths = table.require("paths", "{ logic = { min = \"1ns\", max = \"9ns\" } }")?;
    if paths.entries()?.is_empty() {
        return Err(paths.misshapen("at least one path"));
    }
    let gate = |node: Node| {
        if !is_name(node.key) {
            let help = "use letters, digits, `-` and `_`";
            return Err(node
                .key_place()
                .refuse(format!("`{}` cannot name a path", node.key), help));
        }
        let path = node.table(&["min", "max", "fall", "rise", "output"])?;
        let min = path.get("min").map(duration).transpose()?;
        let span = |edge: &str| -> Parsed<Span> {
            let max = path.get(edge).map_or_else(|| path.require("max", "\"9ns\""), Ok)?;
            Ok(ordered(&max.place(), min.unwrap_or_default(), duration(max)?)?)
        };
        let follows =
            path.get("output").map(|node| node.choice("a kind of output", &["any", "follows"]));
        Ok(Gate {
            part: part.to_lowercase(),
            supply: supply.map(str::to_uppercase),
            path: node.key.to_lowercase(),
            delay: Delay { wire: Span::default(), fall: span("fall")?, rise: span("rise")? },
            lacks_minimum: min.is_none(),
            follows: follows.transpose()? == Some(1),
            source: source.clone(),
            conditions: conditions.clone(),
        })
    };
    limited(paths.entries()?)?.into_iter().map(gate).collect()
}
