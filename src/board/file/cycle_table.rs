//! One of a host's cycle tables, such as `[host.read]`, and what it comes to for given settings.

use super::expression::{Expression, Unit};
use super::formula::{Flaw, Formula, LONGEST, Values, flaw, ordered};
use super::node::{Node, Parsed, Place, Table, limited};
use crate::board::timing::{Cycle, Edge, Kind, Path, PerEdge, PerKind, Spacing};
use crate::time::Time;

const COMMON_KEYS: [&str; 6] =
    ["cycle", "ce_n", "outputs", "spacings", "idle_before_read", "idle_before_write"];
const READ_KEYS: [&str; 6] = ["oe_n", "sample", "setup", "hold", "access", "float"];
const WRITE_KEYS: [&str; 2] = ["we_n", "data"];

/// A cycle's times in picoseconds, unchecked.
#[derive(Clone, Copy)]
pub(in crate::board) struct Outline {
    pub length: f64,
    /// Before a read, and before a write.
    pub idle: [f64; 2],
    pub edges: PerEdge<Option<f64>>,
    pub outputs: PerEdge<[f64; 2]>,
    pub setup: f64,
    pub hold: f64,
    pub access: f64,
    pub float: f64,
}

struct Guarantee {
    from: Edge,
    to: Edge,
    onward: bool,
    min: Option<Formula>,
    max: Option<Formula>,
}

pub(super) struct CycleTable {
    length: Formula,
    edges: PerEdge<Option<Formula>>,
    outputs: PerEdge<Option<[Formula; 2]>>,
    guarantees: Vec<Guarantee>,
    /// Where to point when the outputs and the guarantees cannot all hold.
    place: Place,
    setup: Option<Formula>,
    hold: Option<Formula>,
    access: Option<Formula>,
    float: Option<Formula>,
    idle: [Option<Formula>; 2],
}

fn is_low(node: Node) -> bool {
    node.as_str().is_some_and(|word| word.eq_ignore_ascii_case("low"))
}

impl CycleTable {
    /// A strobe in `tied` is low on this board. The read table adds those that it calls so.
    pub fn read(
        node: Node,
        kind: Kind,
        names: &[(String, Unit)],
        tied: &mut Vec<Path>,
    ) -> Parsed<Self> {
        let own_keys = if kind == Kind::Write { &WRITE_KEYS[..] } else { &READ_KEYS };
        let table = node.table(&[&COMMON_KEYS, own_keys].concat())?;
        let formula = |node: Node| Formula::read(node, names);
        let optional = |key: &str| table.get(key).map(formula).transpose();
        let length = formula(table.require("cycle", "\"4 * clk\"")?)?;

        let mut edges = PerEdge::<Option<Formula>>::default();
        for (key, (first, last)) in ["ce_n", "oe_n", "we_n", "data"].into_iter().zip(Edge::PULSES) {
            if (key == "ce_n" || own_keys.contains(&key))
                && let Some(pair) = Self::pulse(&table, key, first.path(), kind, tied)?
            {
                edges[first as usize] = Some(formula(pair[0])?);
                edges[last as usize] = Some(formula(pair[1])?);
            }
        }
        let start = Formula { expression: Expression::Constant(0.0), place: node.key_place() };
        edges[Edge::Address as usize] = Some(start);
        if kind != Kind::Write {
            edges[Edge::Sample as usize] = Some(formula(table.require("sample", "\"3 * clk\"")?)?);
        }

        let present: Vec<Edge> =
            Edge::ALL.into_iter().filter(|&edge| edges[edge as usize].is_some()).collect();
        let has_strobe = present.contains(&Edge::OeRise) || present.contains(&Edge::CeRise);
        if let Some(float) = table.get("float").filter(|_| !has_strobe) {
            let message = "`float` counts from the rise of a strobe, and both are tied low";
            return Err(float
                .key_place()
                .refuse(message, "give `oe_n` its times, or remove `float`"));
        }
        let keys: Vec<&str> = present.iter().map(|&edge| Edge::KEYS[edge as usize]).collect();
        let mut outputs = PerEdge::<Option<[Formula; 2]>>::default();
        if let Some(given) = table.get("outputs").map(|node| node.table(&keys)).transpose()? {
            for (&edge, key) in present.iter().zip(&keys) {
                if let Some([min, max]) = given.get(key).map(Node::range).transpose()? {
                    outputs[edge as usize] = Some([formula(min)?, formula(max)?]);
                }
            }
        }
        let spacings = table.get("spacings");
        let list =
            spacings.map(|node| limited(node.list("a list of { from, to, min }")?)).transpose()?;
        let guarantee = |node| Guarantee::read(node, &present, &keys, names);
        Ok(Self {
            length,
            edges,
            outputs,
            guarantees: list.into_iter().flatten().map(guarantee).collect::<Parsed<_>>()?,
            place: spacings.or(table.get("outputs")).unwrap_or(node).key_place(),
            setup: optional("setup")?,
            hold: optional("hold")?,
            access: optional("access")?,
            float: optional("float")?,
            idle: [optional("idle_before_read")?, optional("idle_before_write")?],
        })
    }

    /// The two times under `key`, unless that strobe is tied low.
    fn pulse<'a>(
        table: &Table<'a>,
        key: &str,
        path: Path,
        kind: Kind,
        tied: &mut Vec<Path>,
    ) -> Parsed<Option<[Node<'a>; 2]>> {
        const SAME: &str = "a tied strobe is \"low\" in every cycle; make the tables agree";
        let is_tied = tied.contains(&path);
        if is_tied && table.get(key).is_none() {
            return Ok(None);
        }
        let node = table.require(key, "[\"clk\", \"3 * clk\"]")?;
        match (path, is_low(node)) {
            (Path::WriteData, _) => node.pair("[driven, released]").map(Some),
            (Path::WeN, _) => node.pair("[falls, rises]").map(Some),
            (_, true) if is_tied => Ok(None),
            (_, true) if kind == Kind::Read => {
                tied.push(path);
                Ok(None)
            }
            (_, true) => Err(node.refuse(format!("`{key}` is not tied low in [host.read]"), SAME)),
            _ if is_tied => Err(node.refuse(format!("`{key}` is tied low in [host.read]"), SAME)),
            _ => node.pair("[falls, rises], or \"low\" if it is tied").map(Some),
        }
    }

    pub fn has(&self, edge: Edge) -> bool {
        self.edges[edge as usize].is_some()
    }

    pub fn limits_float(&self) -> bool {
        self.float.is_some()
    }

    pub fn outline(&self, values: &Values) -> Outline {
        let raw = |formula: &Option<Formula>| formula.as_ref().map(|one| one.raw(values));
        let ends = |ends: &[Formula; 2]| ends.each_ref().map(|end| end.raw(values));
        let [setup, hold, access, float] = [&self.setup, &self.hold, &self.access, &self.float]
            .map(|formula| raw(formula).unwrap_or_default());
        Outline {
            length: self.length.raw(values),
            idle: self.idle.each_ref().map(|idle| raw(idle).unwrap_or_default()),
            edges: self.edges.each_ref().map(raw),
            outputs: self.outputs.each_ref().map(|one| one.as_ref().map(ends).unwrap_or_default()),
            setup,
            hold,
            access,
            float,
        }
    }

    /// Before a read, and before a write.
    pub fn idle(&self, values: &Values) -> Result<[Time; 2], Flaw> {
        let idle = |index: usize| {
            self.idle[index].as_ref().map_or(Ok(Time::ZERO), |one| one.duration(values))
        };
        Ok([idle(0)?, idle(1)?])
    }

    /// `following` are the cycles that can come next.
    pub fn evaluate(
        &self,
        values: &Values,
        following: &PerKind<Option<Self>>,
    ) -> Result<Cycle, Flaw> {
        let clocks = self.edges.each_ref().map(|edge| edge.as_ref().map(|one| one.clocks(values)));
        let after = |edge: Edge, formula: &Option<Formula>| {
            let origin = clocks[edge as usize].unwrap_or_default();
            formula.as_ref().map(|one| one.time(origin, values)).transpose()
        };
        let strobe =
            if clocks[Edge::OeRise as usize].is_some() { Edge::OeRise } else { Edge::CeRise };
        // It counts backwards, so it spans the other half of the clock.
        let before_sample = clocks[Edge::Sample as usize].unwrap_or_default() + 0.5;
        let setup = self.setup.as_ref().map(|setup| setup.time(before_sample, values));
        let mut cycle = Cycle {
            length: self.length.duration(values)?,
            setup: setup.transpose()?.unwrap_or_default(),
            hold: after(Edge::Sample, &self.hold)?.unwrap_or_default(),
            access: after(Edge::Address, &self.access)?,
            float: after(strobe, &self.float)?,
            ..Cycle::default()
        };
        if cycle.length == Time::ZERO {
            return flaw(
                &self.length.place,
                || "this cycle takes no time".to_owned(),
                "lengthen it",
            );
        }
        self.place_edges(&mut cycle, values)?;
        for &Guarantee { from, to, onward, ref min, ref max } in &self.guarantees {
            let (least, most) = (after(from, min)?, after(from, max)?);
            if let (Some(min), Some(least), Some(most)) = (min, least, most) {
                ordered(&min.place, least, most)?;
            }
            let spacing =
                |formula: &Option<Formula>, from, (next, to): (&Self, Edge), least: Time| {
                    let is_overridden =
                        formula.as_ref().is_some_and(|one| one.drift(values) != 0.0);
                    let loss =
                        if is_overridden { Time::ZERO } else { self.loss(from, next, to, values) };
                    Spacing { from, to, least: least - loss }
                };
            if let Some(least) = least.filter(|_| min.iter().any(|min| min.drift(values) < 0.0)) {
                cycle.shortened.push((Spacing { from, to, least }, onward));
            }
            if onward {
                for (list, next) in cycle.onward.iter_mut().zip(following) {
                    let next = next.as_ref().filter(|next| next.has(to));
                    list.extend(
                        next.zip(least).map(|(next, least)| spacing(min, from, (next, to), least)),
                    );
                }
            } else {
                cycle.spacings.extend(least.map(|least| spacing(min, from, (self, to), least)));
                cycle.spacings.extend(most.map(|most| spacing(max, to, (self, from), -most)));
            }
        }
        self.bind(&mut cycle)?;
        Ok(cycle)
    }

    /// What a guarantee loses where the board's overrides make its first edge later, or its second
    /// earlier. Otherwise it would hold the edge where the maker had it.
    fn loss(&self, from: Edge, next: &Self, to: Edge, values: &Values) -> Time {
        let drift = |table: &Self, edge: Edge, end: usize| {
            table.outputs[edge as usize].as_ref().map_or(0.0, |ends| ends[end].drift(values))
        };
        let [early, late] = [0, 1].map(|end| drift(self, from, end) - drift(next, to, end));
        Time::ps(early.max(late).clamp(0.0, LONGEST.as_ps() as f64).round() as i64)
    }

    /// Works out how early and how late each edge can be.
    pub fn bind(&self, cycle: &mut Cycle) -> Result<(), Flaw> {
        if cycle.bound() {
            return Ok(());
        }
        let message = || "no cycle can keep all these output delays and spacings".to_owned();
        flaw(
            &self.place,
            message,
            "check them against each other, at this clock and these settings",
        )
    }

    fn place_edges(&self, cycle: &mut Cycle, values: &Values) -> Result<(), Flaw> {
        let length = cycle.length;
        for edge in Edge::ALL {
            let Some(formula) = &self.edges[edge as usize] else { continue };
            let time = formula.time(0.0, values)?;
            if time < Time::ZERO || time > length {
                let message = move || {
                    format!("the {} at {time} is outside its cycle of {length}", edge.title())
                };
                return flaw(&formula.place, message, "move the edge, or lengthen `cycle`");
            }
            let clocks = formula.clocks(values);
            let tick = clocks * values.period_ps + formula.duty_shift(0.0, values);
            cycle.nominal[edge as usize] = Some(time);
            cycle.ticks[edge as usize] = Some(Time::ps(tick.round() as i64));
            if let Some([min, max]) = &self.outputs[edge as usize] {
                cycle.outputs[edge as usize] =
                    ordered(&min.place, min.time(clocks, values)?, max.time(clocks, values)?)?;
            }
        }
        for (from, to) in Edge::PULSES {
            let Some(formula) = &self.edges[to as usize] else { continue };
            let [first, last] =
                [from, to].map(|edge| cycle.nominal[edge as usize].unwrap_or_default());
            if last <= first {
                let message = move || {
                    format!(
                        "the {} at {last} is not after the {} at {first}",
                        to.title(),
                        from.title()
                    )
                };
                return flaw(
                    &formula.place,
                    message,
                    "the second time must be later than the first",
                );
            }
            cycle.spacings.push(Spacing { from, to, least: Time::ZERO });
        }
        Ok(())
    }
}

impl Guarantee {
    /// `edges` are those of the cycle, and `keys` their names.
    fn read(node: Node, edges: &[Edge], keys: &[&str], names: &[(String, Unit)]) -> Parsed<Self> {
        const WHAT: &str = "an edge of this cycle";
        let table = node.table(&["from", "to", "to_next", "min", "max"])?;
        let from = edges[table.require("from", "\"address\"")?.choice(WHAT, keys)?];
        let (to, onward) = match (table.get("to"), table.get("to_next"), table.get("max")) {
            (Some(to), None, _) => (edges[to.choice(WHAT, keys)?], false),
            (None, Some(to), None) => (Edge::ALL[to.choice("an edge", &Edge::KEYS)?], true),
            (None, Some(_), Some(max)) => {
                return Err(max.refuse("the next cycle may be any time away", "give only `min`"));
            }
            _ => return Err(node.refuse("this spacing needs one end", "give `to` or `to_next`")),
        };
        let formula = |key: &str| table.get(key).map(|node| Formula::read(node, names)).transpose();
        match (formula("min")?, formula("max")?) {
            (None, None) => Err(node.refuse("this spacing has no time", "give `min` or `max`")),
            (min, max) => Ok(Self { from, to, onward, min, max }),
        }
    }
}
