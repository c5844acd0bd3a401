//! How two parts differ, for someone who would put the second where the first is.

use std::cmp::Ordering;

use serde::Serialize;
use serde_json::{Value, json};

use super::catalogue::{device_id, durations, joined, load, supply, unlocking, waits};
use super::table::{BOLD, styled, table};
use super::text;
use crate::part::{Bound, Feature, Parameter, Part, Side};
use crate::prose::plural;
use crate::report::SCHEMA;
use crate::time::Time;

/// What a difference means for a design that works with the first part.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum Effect {
    /// The second asks for more, or promises less.
    Stricter,
    /// Neither part covers the other.
    Different,
    Easier,
}

impl Effect {
    /// From how the second part's demand compares with the first's.
    fn of(demand: Ordering) -> Self {
        match demand {
            Ordering::Greater => Self::Stricter,
            Ordering::Equal => Self::Different,
            Ordering::Less => Self::Easier,
        }
    }
}

#[derive(Serialize)]
struct Difference {
    effect: Effect,
    what: String,
    first: String,
    second: String,
    meaning: String,
}

pub(crate) struct Comparison {
    parts: [Part; 2],
    differences: Vec<Difference>,
}

impl Comparison {
    pub fn new(first: Part, second: Part) -> Self {
        let mut comparison = Self { parts: [first, second], differences: Vec::new() };
        comparison.organization();
        comparison.commands();
        comparison.features();
        comparison.limits();
        comparison.times();
        comparison.conditions();
        comparison.differences.sort_by_key(|difference| difference.effect);
        comparison
    }

    /// Adds a row, if the parts' `values` differ.
    fn add(&mut self, effect: Effect, what: &str, meaning: &str, values: [String; 2]) {
        let [first, second] = values;
        if first != second {
            let (what, meaning) = (what.to_owned(), meaning.to_owned());
            self.differences.push(Difference { effect, what, first, second, meaning });
        }
    }

    fn organization(&mut self) {
        let parts @ [first, second] = self.parts;
        let size = parts.map(|part| format!("{} KiB", part.bytes() / 1024));
        let effect =
            if second.bytes() < first.bytes() { Effect::Stricter } else { Effect::Different };
        self.add(effect, "size", "and so the address pins", size);

        let keeps_widths = first.widths().iter().all(|width| second.widths().contains(width));
        let effect = if keeps_widths { Effect::Different } else { Effect::Stricter };
        self.add(effect, "widths", "", parts.map(|part| joined(part.widths(), " ")));

        let runs = |runs: &[(u32, u32)], unit: &str| {
            joined(runs.iter().map(|(count, size)| format!("{count}x{size}{unit}")), " ")
        };
        let sectors = parts.map(|part| runs(&part.variant.sectors, "K"));
        // A driver that keeps its old map would erase too little, or its neighbour's data too.
        let alike =
            first.sectors().zip(second.sectors()).all(|(old, new)| old.bytes() == new.bytes());
        let effect = if alike { Effect::Different } else { Effect::Stricter };
        self.add(effect, "sectors", "what one erase clears", sectors);

        let banks = parts.map(|part| &part.variant.banks);
        if banks.iter().any(|banks| banks.len() > 1) {
            let sizes = banks.map(|banks| joined(banks.iter().map(|(_, size)| size), " + "));
            let meaning = "in sectors; what can be read while busy, and where commands must go";
            self.add(Effect::Stricter, "banks", meaning, sizes);
        }
        if parts.iter().all(|part| part.has(Feature::Protection))
            && parts.iter().any(|part| part.has(Feature::SectorGroups))
        {
            let groups = parts.map(|part| runs(&part.variant.groups, ""));
            self.add(Effect::Different, "groups", "sectors that are protected together", groups);
        }
    }

    fn commands(&mut self) {
        let parts @ [first, second] = self.parts;
        // Whether every command that reaches `from` also reaches `to`.
        let carries = |from: Part, to: Part| {
            let lines = to.command_lines(to.widest());
            lines <= from.command_lines(from.widest())
                && from.datasheet.unlock.map(|address| address & lines) == to.datasheet.unlock
        };
        let effect = if carries(first, second) { Effect::Easier } else { Effect::Stricter };
        self.add(effect, "unlock addresses", "", parts.map(unlocking));

        let makers = parts.map(|part| format!("{:02X}", part.datasheet.manufacturer_id));
        self.add(Effect::Different, "manufacturer ID", "a driver may check it", makers);
        let devices = parts.map(|part| device_id(part).join(" "));
        self.add(Effect::Different, "device ID", "a driver may check it", devices);

        let tables = parts.map(|part| &part.variant.cfi);
        if tables.iter().all(|table| !table.is_empty()) && tables[0] != tables[1] {
            let values = ["its own", "another"].map(str::to_owned);
            self.add(Effect::Different, "CFI table", "--print shows each", values);
        }
    }

    fn features(&mut self) {
        use Feature::*;
        for &feature in Feature::ALL.iter().filter(|&&feature| feature != SectorGroups) {
            let has = self.parts.map(|part| part.has(feature));
            let effect = match feature {
                StrictIdAddress | DoubtfulA11 => Effect::of(has[1].cmp(&has[0])),
                CfiReturnsToAutoselect | BusyInReset | EarlyStatus => Effect::Different,
                // A pin that the old socket lacks must be tied to something.
                ResetPin | WriteProtectPin | Acc if has[1] => Effect::Different,
                _ => Effect::of(has[0].cmp(&has[1])),
            };
            let values = has.map(|has| if has { "yes" } else { "no" }.to_owned());
            self.add(effect, feature.name(), feature.title(), values);
        }
    }

    fn limits(&mut self) {
        let is_tabled = |row: &&Parameter| ![Parameter::Whwh1, Parameter::Whwh2].contains(row);
        for &row in Parameter::ALL.iter().filter(is_tabled) {
            let limits = self.parts.map(|part| part.limit(row));
            // More is easier where the host has an allowance, or the part a hold time.
            let more_is_easier = row.bound(Side::Host) == Some(Bound::Max)
                || row.bound(Side::Device) == Some(Bound::Min);
            let effect = match limits {
                [Some(first), Some(second)] if more_is_easier => Effect::of(first.cmp(&second)),
                [Some(first), Some(second)] => Effect::of(second.cmp(&first)),
                // A row that goes or comes with a pin or a mode has been counted there.
                _ if self.parts.iter().any(|part| !part.could_have(row)) => continue,
                [first, second] => Effect::of(second.is_some().cmp(&first.is_some())),
            };
            self.add(effect, row.name(), row.title(), limits.map(or_none));
        }
    }

    fn times(&mut self) {
        let [firsts, seconds] = self.parts.map(durations);
        for (name, first) in &firsts {
            let Some((_, second)) = seconds.iter().find(|(other, _)| other == name) else {
                continue;
            };
            let effect = Effect::of(second.max.cmp(&first.max));
            let longest = [first.max, second.max].map(|time| time.to_string());
            self.add(effect, &format!("{name}, max"), "a time-out must cover it", longest);
            let typical = [first.typical, second.typical].map(|time| time.to_string());
            self.add(Effect::Different, &format!("{name}, typical"), "", typical);
        }
        let [firsts, seconds] = self.parts.map(waits);
        for (first, second) in firsts.into_iter().zip(seconds) {
            let times = [first.time, second.time];
            if first.feature.is_none_or(|one| self.parts.iter().all(|part| part.has(one))) {
                let longer = times[1].cmp(&times[0]);
                // The window is the host's allowance. The others are waits.
                let is_window = first.feature == Some(Feature::MultiSectorErase);
                let effect = Effect::of(if is_window { longer.reverse() } else { longer });
                self.add(effect, first.name, "", times.map(|time| time.to_string()));
            }
        }
    }

    fn conditions(&mut self) {
        let [first, second] = self.parts.map(Part::conditions);
        let effect = match first.vcc.zip(second.vcc) {
            Some((old, new)) if new[0] <= old[0] && old[1] <= new[1] => Effect::Easier,
            Some(_) => Effect::Stricter,
            None => Effect::Different,
        };
        self.add(effect, "supply", "the figures hold only within it", self.parts.map(supply));
        let demand =
            first.load.zip(second.load).map_or(Ordering::Equal, |(old, new)| old.cmp(&new));
        self.add(
            Effect::of(demand),
            "load",
            "the figures hold only up to it",
            self.parts.map(load),
        );
    }

    fn with(&self, effect: Effect) -> impl Iterator<Item = &Difference> {
        self.differences.iter().filter(move |difference| difference.effect == effect)
    }

    pub fn text(&self) -> String {
        let [first, second] = self.parts.map(|part| part.to_string());
        let sections = [
            (Effect::Stricter, format!("Stricter in the {second}")),
            (Effect::Different, "Different".to_owned()),
            (Effect::Easier, format!("Easier in the {second}")),
        ];
        let sections = sections.into_iter().filter(|(effect, _)| self.with(*effect).count() > 0);
        let tables = sections.map(|(effect, heading)| {
            let rows = self
                .with(effect)
                .map(|row| [&row.what, &row.first, &row.second, &row.meaning].map(String::clone));
            styled(BOLD, heading) + "\n" + &table(["", &first, &second, "meaning"], rows)
        });
        let assumed = self.parts.iter().filter(|part| part.grade_is_assumed).map(|part| {
            text::note(&format!("no speed grade was given, so the slowest is assumed: {part}"))
        });
        let summary = assumed.collect::<String>()
            + &text::note("packages, pin-outs, voltage levels and currents are not compared")
            + &format!(
                "The {second} in place of the {first}: {}, of which {} stricter.\n",
                plural(self.differences.len() as u64, "difference"),
                self.with(Effect::Stricter).count()
            );
        text::join(tables.chain([summary]))
    }

    pub fn json(&self) -> Value {
        let [first, second] =
            self.parts.map(|part| json!({ "part": part.name(), "grade": part.grade() }));
        json!({ "schema": SCHEMA, "first": first, "second": second, "differences": self.differences })
    }
}

fn or_none(time: Option<Time>) -> String {
    time.map_or("none".to_owned(), |time| time.to_string())
}
