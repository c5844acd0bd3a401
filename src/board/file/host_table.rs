//! `[host]`: the clock, the settings, the figures by grade and the cycles.

use std::ops::RangeInclusive;

use super::cycle_table::{CycleTable, Flaw};
use super::expression::Unit;
use super::node::{Node, Parsed, Source, Table, limited, with_root};
use crate::board::timing::{Clock, Kind, Path, PerKind, Timing};
use crate::embedded;
use crate::error::Diagnostic;
use crate::prose::suggest;
use crate::time::Time;

/// Each built-in host's `kind`, and its description.
pub(crate) fn built_in_hosts() -> impl Iterator<Item = (&'static str, &'static str)> {
    embedded::under("data/hosts").map(|file| (file.stem(), file.text))
}

/// The keys that say how a host is used, and those that say what it is.
const USE_KEYS: [&str; 6] = ["kind", "clock", "grade", "settings", "ranges", "tied_low"];
const OWN_KEYS: [&str; 6] = ["grades", "figures", "read", "fetch", "page", "write"];

pub(in crate::board) struct Setting {
    pub name: String,
    pub value: Option<i32>,
    /// What `--solve` may try.
    pub range: Option<RangeInclusive<i32>>,
}

pub(in crate::board) struct HostTable {
    /// The built-in host that it is, if any.
    pub kind: Option<&'static str>,
    pub clock: Option<Clock>,
    pub settings: Vec<Setting>,
    /// The settings that the board leaves at the built-in host's values.
    pub defaulted: Vec<String>,
    pub tied: Vec<Path>,
    /// The highest clock of each of the host's speed grades, slowest first.
    pub grades: Vec<Clock>,
    /// The grade that the board names. Without one, the clock chooses.
    pub grade: Option<usize>,
    /// Each with a time for every grade, or one for all.
    figures: Vec<Vec<Time>>,
    cycles: PerKind<Option<CycleTable>>,
}

fn clock(node: Node) -> Parsed<Clock> {
    node.as_str().and_then(Clock::parse).ok_or_else(|| {
        let (least, most) = (Clock::SLOWEST, Clock::FASTEST);
        node.refuse(
            "this is not a clock",
            format!("write a frequency from {least} to {most} with its unit, as in \"50MHz\""),
        )
    })
}

fn range(node: Node) -> Parsed<RangeInclusive<i32>> {
    let [min, max] = node.pair("[min, max], as in [0, 15]")?;
    match (min.integer()?, max.integer()?) {
        (least, most) if least <= most => Ok(least..=most),
        (least, most) => Err(node.refuse(
            format!("the minimum, {least}, is above the maximum, {most}"),
            "write the minimum first",
        )),
    }
}

/// Adds the key of `node` to the names that times can use.
fn declare(names: &mut Vec<(String, Unit)>, node: Node, unit: Unit) -> Parsed<()> {
    let name = node.key;
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_taken = name.eq_ignore_ascii_case("clk")
        || format!("1{name}").parse::<Time>().is_ok()
        || names.iter().any(|(other, _)| other.eq_ignore_ascii_case(name));
    if !is_word || is_taken {
        let help = "use letters, digits and `_`, and not `clk`, a unit or another's name";
        return Err(node.key_place().refuse(format!("`{name}` cannot be a name"), help));
    }
    names.push((name.to_owned(), unit));
    Ok(())
}

impl HostTable {
    pub(super) fn read(node: Node) -> Parsed<Self> {
        let keys = [USE_KEYS, OWN_KEYS].concat();
        let table = node.table(&keys)?;
        let mut host = match table.get("kind") {
            Some(kind) => Self::built_in(kind, &table, &keys)?,
            None => Self::described(&table)?,
        };
        if let Some(node) = table.get("tied_low") {
            for item in node.items().unwrap_or(vec![node]) {
                let index = item.choice("a strobe that can be tied low", &["ce_n", "oe_n"])?;
                host.tied.push([Path::CeN, Path::OeN][index]);
            }
        }
        // A part whose OE# is tied low is a ROM, whatever else the processor can do.
        if host.kind.is_some() && host.tied.contains(&Path::OeN) {
            host.cycles[Kind::Write as usize] = None;
        }
        host.choose_grade(&table)?;
        Ok(host)
    }

    fn built_in(kind: Node, table: &Table, keys: &[&str]) -> Parsed<Self> {
        let (names, texts): (Vec<_>, Vec<_>) = built_in_hosts().unzip();
        let chosen = kind.choice("a built-in host", &names)?;
        let (name, text) = (names[chosen], texts[chosen]);
        if let Some(own) = OWN_KEYS.into_iter().find_map(|key| table.get(key)) {
            return Err(own.key_place().refuse(
                format!("a built-in host has its own `{}`", own.key),
                format!("remove it, or start from `norbench board --print-host {name}`"),
            ));
        }
        let source = Source { path: format!("built-in host {name}").into(), text: text.to_owned() };
        let mut host = with_root(source, |root| {
            Self::described(&root.table(&["host"])?.require("host", "{}")?.table(keys)?)
        })?;
        host.kind = Some(name);
        host.clock = Some(clock(table.require("clock", "\"8MHz\"")?)?);
        host.defaulted = host.settings.iter().map(|setting| setting.name.clone()).collect();
        for node in table.entries_of("settings")? {
            let value = node.integer()?;
            host.setting_within(node, value..=value)?.value = Some(value);
            host.defaulted.retain(|name| !name.eq_ignore_ascii_case(node.key));
        }
        for node in table.entries_of("ranges")? {
            let range = range(node)?;
            let setting = host.setting_within(node, range.clone())?;
            setting.range = Some(range);
        }
        Ok(host)
    }

    /// The built-in host's setting that `node` is for, if it can take all of `values`.
    fn setting_within(&mut self, node: Node, values: RangeInclusive<i32>) -> Parsed<&mut Setting> {
        let advice = suggest(node.key, self.settings.iter().map(|setting| setting.name.as_str()));
        let setting = self.settings.iter_mut().find(|one| one.name.eq_ignore_ascii_case(node.key));
        let setting = setting.ok_or_else(|| {
            node.key_place().refuse(format!("this host has no setting `{}`", node.key), advice)
        })?;
        match &setting.range {
            Some(legal) if values.start() < legal.start() || values.end() > legal.end() => {
                let help = format!("use {} to {}", legal.start(), legal.end());
                Err(node.refuse(format!("`{}` is out of its range", setting.name), help))
            }
            _ => Ok(setting),
        }
    }

    fn described(table: &Table) -> Parsed<Self> {
        let clock_given = table.get("clock").map(clock).transpose()?;
        // The order of the names is that of `values`.
        let mut names = Vec::from_iter(clock_given.map(|_| ("clk".to_owned(), Unit::Time)));
        let mut settings: Vec<Setting> = Vec::new();
        for node in limited(table.entries_of("settings")?)? {
            declare(&mut names, node, Unit::Number)?;
            settings.push(Setting {
                name: node.key.to_owned(),
                value: Some(node.integer()?),
                range: None,
            });
        }
        for node in limited(table.entries_of("ranges")?)? {
            let range = Some(range(node)?);
            match settings.iter_mut().find(|setting| setting.name.eq_ignore_ascii_case(node.key)) {
                Some(setting) => setting.range = range,
                None if table.get("settings").is_some() => {
                    let help = suggest(node.key, settings.iter().map(|one| one.name.as_str()));
                    let message = format!("`{}` is not among the `settings`", node.key);
                    return Err(node.key_place().refuse(message, help));
                }
                None => {
                    declare(&mut names, node, Unit::Number)?;
                    settings.push(Setting { name: node.key.to_owned(), value: None, range });
                }
            }
        }

        let grades = Self::read_grades(table)?;
        let mut figures = Vec::new();
        for node in limited(table.entries_of("figures")?)? {
            declare(&mut names, node, Unit::Time)?;
            let times = node.items().unwrap_or(vec![node]);
            if ![1, grades.len().max(1)].contains(&times.len()) {
                return Err(node.misshapen("one time, or one for each of the host's `grades`"));
            }
            figures.push(times.into_iter().map(Node::time).collect::<Parsed<_>>()?);
        }

        if table.get("read").is_none() {
            return Err(table.lacks("kind` or `read", "name a built-in host, or add [host.read]"));
        }
        let (mut cycles, mut tied) = (PerKind::<Option<CycleTable>>::default(), Vec::new());
        for kind in Kind::ALL {
            let read = |node| CycleTable::read(node, kind, &names, &mut tied);
            cycles[kind as usize] = table.get(kind.key()).map(read).transpose()?;
        }
        let (kind, grade, defaulted) = (None, None, Vec::new());
        Ok(Self {
            kind,
            clock: clock_given,
            settings,
            defaulted,
            tied,
            grades,
            grade,
            figures,
            cycles,
        })
    }

    fn read_grades(table: &Table) -> Parsed<Vec<Clock>> {
        const FORM: &str = "rising clocks, as in [\"8MHz\", \"10MHz\"]";
        let Some(node) = table.get("grades") else { return Ok(Vec::new()) };
        table.require("clock", "\"8MHz\"")?;
        let grades =
            limited(node.list(FORM)?)?.into_iter().map(clock).collect::<Parsed<Vec<_>>>()?;
        if grades.is_sorted_by(|a, b| a < b) { Ok(grades) } else { Err(node.misshapen(FORM)) }
    }

    fn choose_grade(&mut self, table: &Table) -> Parsed<()> {
        if let Some(node) = table.get("grade") {
            let wanted = clock(node)?;
            self.grade = self.grades.iter().position(|&grade| grade == wanted);
            if self.grade.is_none() {
                let known: Vec<String> = self.grades.iter().map(Clock::to_string).collect();
                let help = if known.is_empty() {
                    "remove `grade`".to_owned()
                } else {
                    format!("use one of {}", known.join(", "))
                };
                return Err(node.refuse(format!("the host has no {wanted} grade"), help));
            }
        }
        match (table.get("clock"), self.rating()) {
            (Some(node), Some(rating)) if self.clock > Some(rating) => Err(node.refuse(
                format!("the host's figures hold only up to {rating}"),
                "lower the clock, or describe a faster host; --print-host gives a start",
            )),
            _ => Ok(()),
        }
    }

    /// The highest clock that the host's figures hold for, if they have one.
    pub fn rating(&self) -> Option<Clock> {
        self.grade.map(|grade| self.grades[grade]).or(self.grades.last().copied())
    }

    /// The slowest grade that can run at `clock`, unless the board names one.
    pub fn grade_at(&self, clock: Option<Clock>) -> Option<usize> {
        self.grade.or_else(|| self.grades.iter().position(|&grade| Some(grade) >= clock))
    }

    /// The value of each setting, as the board gives it.
    pub fn given_settings(&self) -> Result<Vec<i32>, Diagnostic> {
        let value = |Setting { name, value, .. }: &Setting| {
            value.ok_or_else(|| {
                Diagnostic::new(format!("the setting `{name}` has no value"))
                    .help(format!("add settings = {{ {name} = 0 }} to [host], or use --solve"))
            })
        };
        self.settings.iter().map(value).collect()
    }

    /// What each name in the host's times stands for.
    fn values(&self, clock: Option<Clock>, settings: &[i32]) -> Vec<f64> {
        let grade = self.grade_at(clock).unwrap_or(0);
        let figures = self.figures.iter().map(|times| times.get(grade).unwrap_or(&times[0]));
        (clock.map(Clock::period_ps).into_iter())
            .chain(settings.iter().copied().map(f64::from))
            .chain(figures.map(|time| time.as_ps() as f64))
            .collect()
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.cycles[kind as usize].is_some()
    }

    fn tables(&self) -> impl Iterator<Item = (Kind, &CycleTable)> {
        Kind::ALL.into_iter().filter_map(|kind| Some((kind, self.cycles[kind as usize].as_ref()?)))
    }

    pub fn timing(&self, clock: Option<Clock>, settings: &[i32]) -> Result<Timing, Flaw> {
        let (values, mut timing) = (self.values(clock, settings), Timing::default());
        for (kind, table) in self.tables() {
            timing.cycles[kind as usize] = Some(table.evaluate(&values)?);
            timing.idle[kind as usize] = table.idle(&values)?;
        }
        Ok(timing)
    }

    /// What `--solve` keeps small, in order: all kinds of cycle together when each follows its
    /// like, the read alone, and the pauses between a read and a write.
    pub fn cost(&self, settings: &[i32]) -> Result<[Time; 3], Flaw> {
        let (values, mut cost) = (self.values(self.clock, settings), [Time::ZERO; 3]);
        for (kind, table) in self.tables() {
            let (idle, like) = (table.idle(&values)?, usize::from(kind == Kind::Write));
            let pitch = table.length(&values)? + idle[like];
            cost[0] += pitch;
            if kind == Kind::Read {
                cost[1] = pitch;
            }
            cost[2] += idle[1 - like];
        }
        Ok(cost)
    }
}
