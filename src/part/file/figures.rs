//! `[[tables]]`: the AC figures. No row may be forgotten, for what is not listed is not checked.

use std::collections::BTreeMap;

use super::File;
use super::features::out_of_place;
use super::value::{each_grade, text};
use crate::files::nodes::{Node, Parsed, limited};
use crate::part::Parameter::{self, *};
use crate::part::datasheet::{Datasheet, Table};
use crate::part::limits;
use crate::prose::suggest;

/// The rows that a part must have, if it has the pins that they are about.
const NEEDED: [Parameter; 28] = [
    Rc, Acc, Ce, Oe, Pacc, Df, Oh, Oeh, OehPolling, As, Ah, Ds, Dh, Wp, Wph, Cs, Ch, Cp, Cph, Ws,
    Wh, Busy, Flqz, Fhqv, Rp, Rh, ReadyBusy, ReadyIdle,
];
/// Likewise, unless `lacks` names them: some makers print no such row.
const EXPECTED: [Parameter; 6] = [Wc, Ghwl, Ghel, Elfl, Elfh, Vcs];
/// The delays of the outputs.
const DELAYS: [Parameter; 9] = [Acc, Ce, Oe, Pacc, Df, Oh, Busy, Flqz, Fhqv];
/// Datasheets print these in microseconds.
const MICROSECONDS: [Parameter; 8] = [Vcs, PuRead, ReadyBusy, Rsp, Vlht, Oesp, Rrb, Rpd];
/// The first of each pair cannot be longer than the second.
const NO_LONGER: [[Parameter; 2]; 7] =
    [[Acc, Rc], [Acc, Ce], [Oe, Ce], [Pacc, Acc], [Oh, Acc], [Oh, Pacc], [Oh, Df]];

/// The rows that the file itself gives.
type Given<'a> = BTreeMap<Parameter, Node<'a>>;

impl<'a> File<'a> {
    pub(super) fn tables(&self) -> Parsed<Vec<Table>> {
        if let Some((row, node)) = self.switches.absent_rows.iter().find(|(row, _)| {
            NEEDED.contains(row) && self.applies(*row) || [Whwh1, Whwh2].contains(row)
        }) {
            let help = "take it out of `lacks`; if the datasheet has none, give a safe figure";
            return Err(node.refuse(format!("a part cannot do without {row}"), help));
        }
        let mut given = Given::new();
        let nodes = self.root.get("tables").map(|node| node.list("[[tables]] before each table"));
        let own = limited(nodes.transpose()?.unwrap_or_default())?.into_iter();
        let mut tables =
            own.map(|node| self.table(node, &mut given)).collect::<Parsed<Vec<_>>>()?;
        tables.extend(self.inherited_tables(&given)?);
        self.check_complete(&tables)?;
        self.check_plausible(&tables, &given)?;
        Ok(tables)
    }

    fn applies(&self, row: Parameter) -> bool {
        row.applies_to(self.switches.features, &self.widths)
    }

    fn is_lacked(&self, row: Parameter) -> bool {
        self.switches.absent_rows.iter().any(|(absent, _)| *absent == row)
    }

    fn table(&self, node: Node<'a>, given: &mut Given<'a>) -> Parsed<Table> {
        let table = node.table(&["title", "ns"])?;
        let title = table.get("title").map_or(Ok("the part file".to_owned()), text)?;
        let mut ns = BTreeMap::new();
        for row in table.require("ns", "{ tWP = [35] }")?.entries()? {
            let parameter = self.parameter(row)?;
            if given.insert(parameter, row).is_some() {
                let help =
                    "keep one; if two tables differ, keep the figure that is safe under both";
                return Err(row.key_place().refuse(format!("{parameter} is given twice"), help));
            }
            ns.insert(parameter, each_grade(row, &self.grades, |one| figure(one, parameter))?);
        }
        Ok(Table { title, ns })
    }

    /// The parameter that is the key of `row`, if this part can have it.
    fn parameter(&self, row: Node) -> Parsed<Parameter> {
        let refuse = |message: String, help: &str| Err(row.key_place().refuse(message, help));
        let Some(parameter) = Parameter::named(row.key) else {
            let dotted = row.entries().unwrap_or_default().first().map(|inner| inner.key);
            let advice = match dotted {
                Some(inner) => format!("put the name in quotes: \"{}.{inner}\"", row.key),
                None => suggest(row.key, Parameter::ALL.iter().map(|one| one.name())),
            };
            return refuse(format!("`{}` is not an AC parameter", row.key), &advice);
        };
        if let Some(&feature) = parameter.features().iter().find(|&&one| !self.has(one)) {
            return Err(out_of_place(row, feature));
        }
        match parameter {
            Whwh1 | Whwh2 => refuse(
                format!("{parameter} does not belong in an AC table"),
                "give it in [performance], as `program` or `sector_erase`",
            ),
            _ if !self.applies(parameter) => refuse(
                format!("{parameter} has no meaning on a part with one width"),
                "remove it, or give two `widths`",
            ),
            _ if self.is_lacked(parameter) => {
                refuse(format!("{parameter} is also in `lacks`"), "remove one")
            }
            _ => Ok(parameter),
        }
    }

    /// The rows that the file leaves to its base, in the file's own grades.
    fn inherited_tables(&self, given: &Given) -> Parsed<Vec<Table>> {
        let Some((sheet, variant)) = self.base else { return Ok(Vec::new()) };
        let stays =
            |row: Parameter| !given.contains_key(&row) && self.applies(row) && !self.is_lacked(row);
        let regraded = |figures: &[i64]| -> Option<Vec<i64>> {
            if figures.iter().all(|figure| *figure == figures[0]) {
                return Some(vec![figures[0]]);
            }
            self.grades.iter().map(|grade| Some(figures[self.base_column(grade)?])).collect()
        };
        let (mut tables, mut unknown) = (Vec::new(), Vec::new());
        for table in &sheet.tables {
            let mut ns = BTreeMap::new();
            for (&row, figures) in table.ns.iter().filter(|(row, _)| stays(**row)) {
                match regraded(figures) {
                    Some(figures) => drop(ns.insert(row, figures)),
                    None => unknown.push(row.name()),
                }
            }
            tables.push(Table { title: format!("{}: {}", variant.title, table.title), ns });
        }
        let new_grade = self.grades.iter().position(|grade| self.base_column(grade).is_none());
        let grades = self.root.get("grades").and_then(Node::items);
        match new_grade.zip(grades) {
            Some((column, grades)) if !unknown.is_empty() => Err(grades[column].refuse(
                format!(
                    "the {} has no grade {}, so its {} must be given",
                    variant.title,
                    self.grades[column],
                    unknown.join(", ")
                ),
                "add each under [tables.ns], with a figure for each of this file's grades",
            )),
            _ => Ok(tables),
        }
    }

    fn check_complete(&self, tables: &[Table]) -> Parsed<()> {
        let base_lacks = |row: &Parameter| {
            let could_have = |sheet: &&Datasheet| row.applies_to(sheet.features, &sheet.widths);
            self.sheet()
                .filter(could_have)
                .is_some_and(|sheet| figures(&sheet.tables, *row).is_none())
        };
        let is_missing = |row: &Parameter| {
            self.applies(*row)
                && !self.is_lacked(*row)
                && !base_lacks(row)
                && figures(tables, *row).is_none()
        };
        let missing: Vec<Parameter> =
            NEEDED.into_iter().chain(EXPECTED).filter(is_missing).collect();
        let Some(&first) = missing.first() else { return Ok(()) };
        let key =
            if first.name().contains('.') { format!("\"{first}\"") } else { first.to_string() };
        let otherwise = match first.features().first() {
            Some(feature) => {
                format!(
                    "; or, if the part has no {}, add \"{}\" to `lacks`",
                    feature.title(),
                    feature.name()
                )
            }
            None if EXPECTED.contains(&first) => {
                format!("; or, if the datasheet has no such row, add \"{first}\" to `lacks`")
            }
            None => String::new(),
        };
        let help =
            format!("add {key} = [...] under [tables.ns]: {}, in ns{otherwise}", first.title());
        let names: Vec<&str> = missing.iter().map(|row| row.name()).collect();
        let message = format!("no figure is given for {}", names.join(", "));
        let listing = first.features().iter().find_map(|&one| self.switches.listing(one));
        let place = listing.map(Node::place).or_else(|| {
            let tables = self.root.get("tables").and_then(Node::items).unwrap_or_default();
            nearest_table(&tables, first).map(Node::key_place)
        });
        Err(match place {
            Some(place) => place.refuse(message, help),
            None => self.root.lacks(&names.join("`, `"), help),
        })
    }

    /// Catches swapped columns, and delays that no part can have.
    fn check_plausible(&self, tables: &[Table], given: &Given) -> Parsed<()> {
        let blame = |rows: &[Parameter], message: String, help: &str| {
            let node =
                rows.iter().find_map(|row| given.get(row).copied()).or(self.root.get("grades"));
            node.map_or(Ok(()), |node| Err(node.refuse(message, help)))
        };
        if figures(tables, Acc).is_some_and(|row| !row.is_sorted()) {
            let help = "list the grades, and each row's figures, fastest first";
            blame(&[Acc], "a later grade has a shorter tACC".to_owned(), help)?;
        }
        for (column, grade) in self.grades.iter().enumerate() {
            let figure = |row| figures(tables, row).map(|row| *row.get(column).unwrap_or(&row[0]));
            for [short, long] in NO_LONGER {
                if let Some((one, other)) = figure(short).zip(figure(long)).filter(|(a, b)| a > b) {
                    let message = format!(
                        "at -{grade}, {short} is {one} ns, which is longer than {long} of {other} ns"
                    );
                    blame(&[short, long], message, "compare both rows with the datasheet")?;
                }
            }
        }
        let speed = |grade: &'_ String| grade.trim_end_matches(char::is_alphabetic).to_owned();
        let speeds_differ = self.grades.iter().any(|grade| speed(grade) != speed(&self.grades[0]));
        if speeds_differ
            && given.contains_key(&Acc)
            && figures(tables, Acc).is_some_and(|row| row.len() == 1)
        {
            let help = format!("give one for each of {}", self.grades.join(", "));
            blame(&[Acc], "one tACC is given for grades of different speeds".to_owned(), &help)?;
        }
        Ok(())
    }
}

fn figures(tables: &[Table], row: Parameter) -> Option<&Vec<i64>> {
    tables.iter().find_map(|table| table.ns.get(&row))
}

fn figure(node: Node, parameter: Parameter) -> Parsed<i64> {
    let is_delay = DELAYS.contains(&parameter);
    let least = i64::from(is_delay && parameter != Oh || [Rc, Wc, Wp, Cp].contains(&parameter));
    if let Some(ns @ 1..1000) = node.as_integer().filter(|_| MICROSECONDS.contains(&parameter)) {
        let message = format!("{parameter} is usually microseconds, and this table is in ns");
        return Err(node.refuse(message, format!("write {ns}_000; or, if {ns} ns is right, 1_000")));
    }
    let is_in_core = is_delay || [Rh, ReadyBusy, ReadyIdle].contains(&parameter);
    let most = if is_in_core { limits::DELAY_NS } else { limits::FIGURE_NS };
    node.as_integer().filter(|ns| (least..=most).contains(ns)).ok_or_else(|| {
        node.misshapen(&format!("whole nanoseconds with no unit, from {least} to {most}"))
    })
}

/// The `ns` of the table that `row` most likely fell out of: the one that has its neighbour.
fn nearest_table<'a>(tables: &[Node<'a>], row: Parameter) -> Option<Node<'a>> {
    let lists = tables.iter().flat_map(|table| table.entries().unwrap_or_default());
    lists.filter(|entry| entry.key.eq_ignore_ascii_case("ns")).min_by_key(|list| {
        let rows = list.entries().unwrap_or_default().into_iter();
        let others = rows.filter_map(|other| Parameter::named(other.key));
        others.map(|other| (other as usize).abs_diff(row as usize)).min().unwrap_or(usize::MAX)
    })
}
