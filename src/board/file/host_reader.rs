//! Reads `[host]`: a built-in host and how the board uses it, or one that the board describes.

use std::ops::RangeInclusive;

use super::cycle_table::CycleTable;
use super::expression::Unit;
use super::host_table::{About, Grade, HostTable};
use super::names::{Layers, Names, Setting, range};
use super::node::{Node, Parsed, Source, Table, limited, with_root};
use super::template::Template;
use crate::board::timing::{Clock, Imperfection, Kind, Path, PerKind};
use crate::embedded;
use crate::time::Time;

/// The keys that say how a host is used, and those that say what it is.
const USE_KEYS: [&str; 11] = [
    "kind",
    "clock",
    "grade",
    "mode",
    "settings",
    "ranges",
    "figures",
    "tied_low",
    "tolerance",
    "jitter",
    "duty",
];
const OWN_KEYS: [&str; 17] = [
    "title",
    "source",
    "assumes",
    "needs",
    "widths",
    "byte_order",
    "first_half",
    "grades",
    "fastest",
    "constants",
    "derived",
    "modes",
    "emit",
    "read",
    "fetch",
    "page",
    "write",
];
const MODE_KEYS: [&str; 4] = ["settings", "ranges", "derived", "assumes"];

/// Each built-in host's `kind`, and its description. A file in `data/hosts/shared` continues those
/// whose names begin with its own.
pub(crate) fn built_in_hosts() -> impl Iterator<Item = (&'static str, String)> {
    const SHARED: &str = "data/hosts/shared";
    embedded::under("data/hosts").filter(|file| !file.path.starts_with(SHARED)).map(|file| {
        let shared = embedded::under(SHARED).filter(|rest| file.stem().starts_with(rest.stem()));
        let texts: Vec<&str> = [file].into_iter().chain(shared).map(|one| one.text).collect();
        (file.stem(), texts.join("\n"))
    })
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

/// A share that is written in % or ppm, if it lies in `legal`.
fn share(node: Node, legal: RangeInclusive<f64>, form: &str) -> Parsed<f64> {
    let text = node.as_str().unwrap_or_default().trim_start_matches('±').to_lowercase();
    let in_unit = |(unit, whole): (&str, f64)| {
        text.strip_suffix(unit)?.trim().parse::<f64>().ok().map(|number| number / whole)
    };
    let share = [("%", 1e2), ("ppm", 1e6)].into_iter().find_map(in_unit);
    share.filter(|share| legal.contains(share)).ok_or_else(|| node.misshapen(form))
}

fn texts(table: &Table, key: &str) -> Parsed<Vec<String>> {
    let nodes =
        table.get(key).map(|node| limited(node.list("a list of sentences")?)).transpose()?;
    nodes.into_iter().flatten().map(Node::sentence).collect()
}

impl HostTable {
    pub(super) fn read(node: Node) -> Parsed<Self> {
        let table = node.table(&[&USE_KEYS[..], &OWN_KEYS].concat())?;
        let mut host = match table.get("kind") {
            Some(kind) => Self::used(kind, &table)?,
            None => Self::described(&table, table.get("mode"), &[])?,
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
        host.imperfection = imperfection(&table, host.clock)?;
        Ok(host)
    }

    /// The built-in host `name`, whose description is `text`.
    pub(in crate::board) fn built_in(
        (name, text): (&'static str, String),
        mode: Option<Node>,
        overrides: &[Node],
    ) -> Parsed<Self> {
        let source = Source { path: format!("built-in host {name}").into(), text };
        let host = with_root(source, |root| {
            let table = root.table(&["host"])?.require("host", "{}")?;
            Self::described(&table.table(&[&USE_KEYS[..], &OWN_KEYS].concat())?, mode, overrides)
        })?;
        Ok(Self { kind: Some(name), ..host })
    }

    fn used(kind: Node, table: &Table) -> Parsed<Self> {
        let mut hosts: Vec<_> = built_in_hosts().collect();
        let names: Vec<&str> = hosts.iter().map(|(name, _)| *name).collect();
        let chosen = hosts.swap_remove(kind.choice("a built-in host", &names)?);
        if let Some(own) = OWN_KEYS.into_iter().find_map(|key| table.get(key)) {
            return Err(own.key_place().refuse(
                format!("a built-in host has its own `{}`", own.key),
                format!("remove it, or start from `norbench board --print-host {}`", chosen.0),
            ));
        }
        let mut host = Self::built_in(chosen, table.get("mode"), &table.entries_of("figures")?)?;
        host.clock = Some(clock(table.require("clock", "\"8MHz\"")?)?);
        let preset = host.settings().iter().filter(|setting| setting.value.is_some());
        host.defaulted = preset.map(|setting| setting.name.clone()).collect();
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
        let index = self.names.position(node.key).ok_or_else(|| {
            let mode = self.mode.as_ref().map(|mode| format!(" in mode {mode}"));
            let message =
                format!("this host has no setting `{}`{}", node.key, mode.unwrap_or_default());
            node.key_place().refuse(message, self.names.suggest_setting(node.key))
        })?;
        let setting = &mut self.names.settings[index];
        match &setting.range {
            Some(legal) if values.start() < legal.start() || values.end() > legal.end() => {
                let help = format!("use {} to {}", legal.start(), legal.end());
                Err(node.refuse(format!("`{}` is out of its range", setting.name), help))
            }
            _ => Ok(setting),
        }
    }

    fn described(table: &Table, wanted: Option<Node>, overrides: &[Node]) -> Parsed<Self> {
        let modes = limited(table.entries_of("modes")?)?;
        let mode = choose_mode(&modes, wanted)?.map(|node| node.table(&MODE_KEYS)).transpose()?;
        let (clock, grades) = (table.get("clock").map(clock).transpose()?, grades(table)?);
        let layers = Layers { host: table, mode: mode.as_ref(), overrides };
        let names = Names::read(&layers, clock.is_some(), grades.len())?;

        if table.get("read").is_none() {
            return Err(table.lacks("kind` or `read", "name a built-in host, or add [host.read]"));
        }
        let (mut cycles, mut tied) = (PerKind::<Option<CycleTable>>::default(), Vec::new());
        for kind in Kind::ALL {
            let read = |node| CycleTable::read(node, kind, &names.all, &mut tied);
            cycles[kind as usize] = table.get(kind.key()).map(read).transpose()?;
        }
        let of_bus = ["bus_bits", "bus_code"].map(|name| (name.to_owned(), Unit::Number));
        let fields = [&names.all[..], &of_bus].concat();
        let template = |node: Node| Ok((node.key.to_owned(), Template::read(node, &fields)?));
        let mut about = about(table)?;
        about.modes = modes.iter().map(|mode| mode.key.to_owned()).collect();
        about.assumes.extend(mode.as_ref().map_or(Ok(Vec::new()), |mode| texts(mode, "assumes"))?);
        Ok(Self {
            kind: None,
            about,
            clock,
            imperfection: Imperfection::default(),
            is_mode_defaulted: modes.len() > 1 && wanted.is_none(),
            mode: mode.map(|mode| mode.node.key.to_owned()),
            defaulted: Vec::new(),
            tied,
            grades,
            grade: None,
            is_grade_named: false,
            templates: table
                .entries_of("emit")?
                .into_iter()
                .map(template)
                .collect::<Parsed<_>>()?,
            names,
            cycles,
        })
    }

    fn choose_grade(&mut self, table: &Table) -> Parsed<()> {
        let can_run = |grade: &Grade| Some(grade.fastest) >= self.clock;
        self.grade = self.grades.iter().position(can_run).or(self.grades.len().checked_sub(1));
        if let Some(node) = table.get("grade") {
            let wanted = clock(node)?;
            self.grade = self.grades.iter().position(|grade| grade.name == wanted);
            self.is_grade_named = true;
            if self.grade.is_none() {
                let known: Vec<String> =
                    self.grades.iter().map(|one| one.name.to_string()).collect();
                let help = if known.is_empty() {
                    "remove `grade`".to_owned()
                } else {
                    format!("use one of {}", known.join(", "))
                };
                return Err(node.refuse(format!("the host has no {wanted} grade"), help));
            }
        }
        match (table.get("clock"), self.grade()) {
            (Some(node), Some(grade)) if !can_run(&grade) => Err(node.refuse(
                format!("the host's figures hold only up to {}", grade.fastest.rounded_down()),
                "lower the clock, or describe a faster host; --print-host gives a start",
            )),
            _ => Ok(()),
        }
    }
}

/// The first, unless one is `wanted`. A mode may be written as a number.
fn choose_mode<'a>(modes: &[Node<'a>], wanted: Option<Node>) -> Parsed<Option<Node<'a>>> {
    let Some(node) = wanted else { return Ok(modes.first().copied()) };
    if modes.is_empty() {
        return Err(node.refuse("this host has no modes", "remove `mode`"));
    }
    let name =
        node.as_integer().map_or_else(|| node.string().map(Into::into), |n| Ok(n.to_string()))?;
    let mode = modes.iter().find(|mode| mode.key.eq_ignore_ascii_case(&name)).ok_or_else(|| {
        let known: Vec<&str> = modes.iter().map(|mode| mode.key).collect();
        node.refuse(
            format!("this host has no mode `{name}`"),
            format!("use one of {}", known.join(", ")),
        )
    })?;
    Ok(Some(*mode))
}

fn grades(table: &Table) -> Parsed<Vec<Grade>> {
    const FORM: &str = "rising clocks, as in [\"8MHz\", \"10MHz\"]";
    let clocks = |node: Node| {
        let clocks =
            limited(node.list(FORM)?)?.into_iter().map(clock).collect::<Parsed<Vec<_>>>()?;
        table.require("clock", "\"8MHz\"")?;
        if clocks.is_sorted_by(|a, b| a < b) { Ok(clocks) } else { Err(node.misshapen(FORM)) }
    };
    let names = table.get("grades").map_or(Ok(Vec::new()), clocks)?;
    let fastest = table.get("fastest").map_or(Ok(names.clone()), clocks)?;
    if let Some(node) = table.get("fastest").filter(|_| fastest.len() != names.len()) {
        return Err(node.misshapen("one clock for each of the host's `grades`"));
    }
    Ok(names.into_iter().zip(fastest).map(|(name, fastest)| Grade { name, fastest }).collect())
}

fn about(table: &Table) -> Parsed<About> {
    let is_second = |key: &str, what: &str, words: [&str; 2]| {
        table.get(key).map_or(Ok(false), |node| node.choice(what, &words).map(|index| index == 1))
    };
    let widths = table.get("widths").map(|node| node.list("a list of bits, as in [8, 16]"));
    let width = |node: Node| node.integer().map(i32::unsigned_abs);
    let needs = table.get("needs").map(|node| node.table(&Path::KEYS)).transpose()?;
    let need =
        |path: Path| Some(needs.as_ref()?.get(path.key())?.sentence().map(|glue| (path, glue)));
    Ok(About {
        needs: Path::ALL.into_iter().filter_map(need).collect::<Parsed<_>>()?,
        title: table.get("title").map(Node::sentence).transpose()?,
        source: table.get("source").map(Node::sentence).transpose()?,
        assumes: texts(table, "assumes")?,
        modes: Vec::new(),
        widths: widths.transpose()?.into_iter().flatten().map(width).collect::<Parsed<_>>()?,
        is_big_endian: is_second("byte_order", "a byte order", ["little", "big"])?,
        starts_low: is_second("first_half", "a level", ["high", "low"])?,
    })
}

fn imperfection(table: &Table, clock: Option<Clock>) -> Parsed<Imperfection> {
    let [tolerance, jitter, duty] = ["tolerance", "jitter", "duty"].map(|key| table.get(key));
    let Some(clock) = clock else {
        return tolerance.or(jitter).or(duty).map_or(Ok(Imperfection::default()), |node| {
            let message = format!("`{}` is of the clock, and this host has none", node.key);
            Err(node.key_place().refuse(message, "give it one, as in clock = \"50MHz\""))
        });
    };
    let tolerance = tolerance.map(|node| share(node, 0.0..=0.5, "up to \"50%\", as in \"100ppm\""));
    let jitter = jitter.map(|node| {
        let most = Time::ps((clock.period_ps() / 4.0) as i64);
        let time = Some(node.time()?).filter(|time| (Time::ZERO..=most).contains(time));
        time.ok_or_else(|| {
            node.misshapen(&format!("0 ns to {most}, which is a quarter of a clock"))
        })
    });
    let duty = duty.map(|node| {
        const FORM: &str =
            "the least and the most that the clock is high, as in [\"45%\", \"55%\"]";
        let ends = if node.items().is_some() { node.pair(FORM)? } else { [node; 2] };
        let [least, most] = ends.map(|end| share(end, 0.01..=0.99, FORM));
        Some([least?, most?]).filter(|ends| ends.is_sorted()).ok_or_else(|| node.misshapen(FORM))
    });
    Ok(Imperfection {
        tolerance: tolerance.transpose()?.unwrap_or_default(),
        jitter: jitter.transpose()?.unwrap_or_default(),
        duty: duty.transpose()?,
    })
}
