//! `[performance]`: how long programs and erases take.

use std::ops::RangeInclusive;

use super::File;
use super::features::out_of_place;
use super::value::{inherited, text, time};
use crate::files::nodes::{Node, Parsed, Table};
use crate::part::datasheet::{Duration, Performance};
use crate::part::{Feature, limits};
use crate::prose::plural;
use crate::time::Time;

const KEYS: [&str; 10] = [
    "title",
    "program",
    "accelerated_program",
    "sector_erase",
    "chip_erase",
    "erase_window",
    "suspend",
    "refused_program",
    "refused_erase",
    "data_settle",
];
const DURATION: &str = r#"{ typical = "7us", max = "300us" }"#;
/// The most that a window, a suspend or a refusal may take.
const LONGEST_WAIT: Time = Time::ms(10);

/// The file's `[performance]`, over its base's.
struct Section<'f, 'a> {
    file: &'f File<'a>,
    own: Option<Table<'a>>,
    base: Option<&'a Performance>,
}

impl File<'_> {
    pub(super) fn performance(&self) -> Parsed<Performance> {
        let own = self.root.get("performance").map(|node| node.table(&KEYS)).transpose()?;
        let base = self.sheet().map(|sheet| &sheet.performance);
        let section = Section { file: self, own, base };
        let title = base.map_or("Erase and Programming Performance", |base| &base.title);
        let settle = Some(base.map_or(Time::ZERO, |base| base.data_settle));
        let accelerated = "accelerated_program";
        let performance = Performance {
            title: section.value("title", "", Some(title.to_owned()), text)?,
            program: section.each_width("program", |base| &base.program)?,
            accelerated_program: if section.applies(accelerated, Feature::Acc)? {
                section.each_width(accelerated, |base| &base.accelerated_program)?
            } else {
                Vec::new()
            },
            sector_erase: section
                .duration("sector_erase", limits::SECTOR_ERASE, |base| base.sector_erase)?,
            chip_erase: section
                .duration("chip_erase", limits::CHIP_ERASE, |base| base.chip_erase)?,
            erase_window: section
                .wait("erase_window", Feature::MultiSectorErase, |base| base.erase_window)?,
            suspend: section.wait("suspend", Feature::EraseSuspend, |base| base.suspend)?,
            refused_program: section
                .wait("refused_program", Feature::Protection, |base| base.refused_program)?,
            refused_erase: section
                .wait("refused_erase", Feature::Protection, |base| base.refused_erase)?,
            data_settle: section
                .value("data_settle", "", settle, |node| time(node, Time::ZERO..=LONGEST_WAIT))?,
        };
        let Performance { erase_window, refused_erase, .. } = performance;
        let own = |key| section.own.as_ref()?.get(key);
        match own("refused_erase").or(own("erase_window")) {
            Some(node) if self.has(Feature::Protection) && refused_erase < erase_window => {
                let message =
                    format!("`refused_erase` is shorter than the window of {erase_window}");
                Err(node.refuse(message, "it includes the window, so make it at least as long"))
            }
            _ => Ok(performance),
        }
    }
}

impl<'a> Section<'_, 'a> {
    fn value<T>(
        &self,
        key: &str,
        example: &str,
        base: Option<T>,
        read: impl FnOnce(Node<'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        match &self.own {
            Some(table) => inherited(table, key, example, base, read),
            None => base.ok_or_else(|| {
                let help = format!("add a [performance] table with {key} = {example}");
                self.file.root.lacks(key, help)
            }),
        }
    }

    /// Whether the part has the `feature` that `key` is for. If not, the key must be absent.
    fn applies(&self, key: &str, feature: Feature) -> Parsed<bool> {
        match self.own.as_ref().and_then(|table| table.get(key)) {
            Some(node) if !self.file.has(feature) => Err(out_of_place(node, feature)),
            _ => Ok(self.file.has(feature)),
        }
    }

    fn wait(&self, key: &str, feature: Feature, of: fn(&Performance) -> Time) -> Parsed<Time> {
        if !self.applies(key, feature)? {
            return Ok(Time::ZERO);
        }
        let example = format!("\"20us\"; or add \"{}\" to `lacks`", feature.name());
        let base = self.base.map(of).filter(|&time| time > Time::ZERO);
        self.value(key, &example, base, |node| time(node, Time::us(1)..=LONGEST_WAIT))
    }

    fn duration(
        &self,
        key: &str,
        range: RangeInclusive<Time>,
        of: fn(&Performance) -> Duration,
    ) -> Parsed<Duration> {
        let base = self.base.map(of);
        self.value(key, DURATION, base, |node| duration(node, &range, base))
    }

    fn each_width(&self, key: &str, of: fn(&Performance) -> &[Duration]) -> Parsed<Vec<Duration>> {
        let widths = &self.file.widths;
        let of_base = |width| {
            let sheet = self.file.sheet()?;
            let index = sheet.widths.iter().position(|own| own == width)?;
            of(&sheet.performance).get(index).copied()
        };
        let example = format!("[{}]", vec![DURATION; widths.len()].join(", "));
        let is_given = self.own.as_ref().is_some_and(|table| table.get(key).is_some());
        let new_width = widths
            .iter()
            .find(|width| self.file.sheet().is_some_and(|sheet| !sheet.widths.contains(width)));
        if let Some((width, node)) =
            new_width.zip(self.file.root.get("widths")).filter(|_| !is_given)
        {
            let message = format!("the part that this is based on has no `{key}` time for {width}");
            return Err(node.refuse(message, format!("under [performance], add {key} = {example}")));
        }
        self.value(key, &example, widths.iter().map(of_base).collect(), |node| {
            let items = node.items().unwrap_or_else(|| vec![node]);
            if items.len() != widths.len() {
                let (given, wanted) = (items.len() as u64, widths.len() as u64);
                let message = format!(
                    "`{key}` has {} for {}",
                    plural(given, "time"),
                    plural(wanted, "width")
                );
                return Err(node.refuse(message, "give one for each width, narrowest first"));
            }
            items
                .into_iter()
                .zip(widths)
                .map(|(item, width)| duration(item, &limits::PROGRAM, of_base(width)))
                .collect()
        })
    }
}

fn duration(node: Node, range: &RangeInclusive<Time>, base: Option<Duration>) -> Parsed<Duration> {
    node.entries().map_err(|_| node.misshapen(DURATION))?;
    let table = node.table(&["typical", "max"])?;
    let read = |key, base| inherited(&table, key, "\"7us\"", base, |one| time(one, range.clone()));
    let typical = read("typical", base.map(|base| base.typical))?;
    let max = read("max", base.map(|base| base.max))?;
    if typical > max {
        let message = format!("the typical time of {typical} is above the maximum of {max}");
        return Err(node.refuse(message, "compare both with the datasheet"));
    }
    Ok(Duration { typical, max })
}
