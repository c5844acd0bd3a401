//! The names that a host's times can use: the clock, settings, constants, figures and what is
//! derived from those.

use std::ops::RangeInclusive;

use super::expression::{Expression, Unit};
use super::formula::Formula;
use super::node::{Node, Parsed, Table, limited};
use crate::prose::suggest;
use crate::time::Time;

pub(in crate::board) struct Setting {
    pub name: String,
    pub value: Option<i32>,
    /// The earlier setting whose value it takes, if it has none.
    pub follows: Option<usize>,
    /// What `--solve` may try.
    pub range: Option<RangeInclusive<i32>>,
}

/// A name that stands for an expression of those before it.
pub(super) struct Definition {
    /// One for each of the host's grades, or one for all.
    by_grade: Vec<Expression>,
    pub origin: Origin,
    /// What an override has taken the place of.
    original: Option<Vec<Expression>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Figure,
    /// A figure that the board gives in place of the built-in host's.
    Overridden,
    Other,
}

/// The tables that names come from.
pub(super) struct Layers<'a> {
    pub host: &'a Table<'a>,
    pub mode: Option<&'a Table<'a>>,
    /// The board's own figures for a built-in host.
    pub overrides: &'a [Node<'a>],
}

#[derive(Default)]
pub(super) struct Names {
    /// In the order of their values: `clk` if there is a clock, the settings, the definitions.
    pub all: Vec<(String, Unit)>,
    pub settings: Vec<Setting>,
    pub definitions: Vec<Definition>,
}

pub(super) fn range(node: Node) -> Parsed<RangeInclusive<i32>> {
    let [min, max] = node.pair("[min, max], as in [0, 15]")?;
    match (min.integer()?, max.integer()?) {
        (least, most) if least <= most => Ok(least..=most),
        (least, most) => Err(node.refuse(
            format!("the minimum, {least}, is above the maximum, {most}"),
            "write the minimum first",
        )),
    }
}

fn named<'a>(nodes: &[Node<'a>], name: &str) -> Option<Node<'a>> {
    nodes.iter().copied().find(|node| node.key.eq_ignore_ascii_case(name))
}

impl Layers<'_> {
    /// The entries under `key`: the host's, and the mode's.
    fn entries(&self, key: &str) -> Parsed<[Vec<Node<'_>>; 2]> {
        let of_mode = self.mode.map_or(Ok(Vec::new()), |mode| mode.entries_of(key))?;
        Ok([limited(self.host.entries_of(key)?)?, limited(of_mode)?])
    }
}

impl Names {
    pub fn read(layers: &Layers, has_clock: bool, grades: usize) -> Parsed<Self> {
        let mut names = Self::default();
        names.all.extend(has_clock.then(|| ("clk".to_owned(), Unit::Time)));
        names.read_settings(layers)?;
        for node in limited(layers.host.entries_of("constants")?)? {
            let value = Expression::Constant(node.integer()?.into());
            names.define(node, Unit::Number, vec![value], Origin::Other)?;
        }
        names.read_figures(layers, grades)?;
        names.read_derived(layers)?;
        Ok(names)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.settings.iter().position(|setting| setting.name.eq_ignore_ascii_case(name))
    }

    pub fn suggest_setting(&self, name: &str) -> String {
        suggest(name, self.settings.iter().map(|setting| setting.name.as_str()))
    }

    fn read_settings(&mut self, layers: &Layers) -> Parsed<()> {
        let [own, of_mode] = layers.entries("settings")?;
        let added = of_mode.iter().filter(|node| named(&own, node.key).is_none());
        for &node in own.iter().chain(added) {
            let follows = node.as_str().and_then(|name| self.position(name));
            let value = follows.is_none().then(|| node.integer()).transpose()?;
            self.declare(node, Unit::Number)?;
            self.settings.push(Setting { name: node.key.to_owned(), value, follows, range: None });
        }
        for node in layers.entries("ranges")?.concat() {
            let range = Some(range(node)?);
            match self.position(node.key) {
                Some(index) => self.settings[index].range = range,
                None if layers.host.get("settings").is_some() => {
                    let message = format!("`{}` is not among the `settings`", node.key);
                    return Err(node.key_place().refuse(message, self.suggest_setting(node.key)));
                }
                None => {
                    self.declare(node, Unit::Number)?;
                    let name = node.key.to_owned();
                    self.settings.push(Setting { name, value: None, follows: None, range });
                }
            }
        }
        Ok(())
    }

    fn read_figures(&mut self, layers: &Layers, grades: usize) -> Parsed<()> {
        let figures = limited(layers.host.entries_of("figures")?)?;
        if let Some(node) = layers.overrides.iter().find(|one| named(&figures, one.key).is_none()) {
            let help = suggest(node.key, figures.iter().map(|figure| figure.key));
            return Err(node
                .key_place()
                .refuse(format!("this host has no figure `{}`", node.key), help));
        }
        for own in figures {
            let given = named(layers.overrides, own.key);
            let node = given.unwrap_or(own);
            let times = node.items().unwrap_or(vec![node]);
            if ![1, grades.max(1)].contains(&times.len()) {
                return Err(node.misshapen("one time, or one for each of the host's `grades`"));
            }
            // A plain time may be spelt in ways that an expression cannot.
            let expression = |node: Node| match node.time() {
                Ok(time) => Ok(Expression::Constant(time.as_ps() as f64)),
                Err(_) => Formula::read(node, &self.all).map(|formula| formula.expression),
            };
            let by_grade = times.into_iter().map(expression).collect::<Parsed<_>>()?;
            let origin = if given.is_some() { Origin::Overridden } else { Origin::Figure };
            let original = given
                .map(|_| own.items().unwrap_or(vec![own]).into_iter().map(expression).collect());
            let original = original.transpose()?;
            self.define(own, Unit::Time, by_grade, origin)?;
            self.definitions
                .last_mut()
                .into_iter()
                .for_each(|last| last.original.clone_from(&original));
        }
        Ok(())
    }

    /// A mode's own value, or its setting, takes the place of the host's of that name.
    fn read_derived(&mut self, layers: &Layers) -> Parsed<()> {
        let [own, of_mode] = layers.entries("derived")?;
        let is_setting = |node: &Node| layers.mode.is_some() && self.position(node.key).is_some();
        let kept = own.iter().filter(|node| !is_setting(node));
        let added = of_mode.iter().filter(|node| named(&own, node.key).is_none());
        let nodes: Vec<Node> = kept
            .map(|&node| named(&of_mode, node.key).unwrap_or(node))
            .chain(added.copied())
            .collect();
        for node in nodes {
            let (expression, unit) = match node.as_str() {
                Some(text) => Expression::parse_any(text, &self.all)
                    .map_err(|mistake| node.place().blame(mistake))?,
                None => (Expression::Constant(node.integer()?.into()), Unit::Number),
            };
            self.define(node, unit, vec![expression], Origin::Other)?;
        }
        Ok(())
    }

    fn define(
        &mut self,
        node: Node,
        unit: Unit,
        by_grade: Vec<Expression>,
        origin: Origin,
    ) -> Parsed<()> {
        self.definitions.push(Definition { by_grade, origin, original: None });
        self.declare(node, unit)
    }

    fn declare(&mut self, node: Node, unit: Unit) -> Parsed<()> {
        let name = node.key;
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_taken = name.eq_ignore_ascii_case("clk")
            || format!("1{name}").parse::<Time>().is_ok()
            || self.all.iter().any(|(other, _)| other.eq_ignore_ascii_case(name));
        if !is_word || is_taken {
            let help = "use letters, digits and `_`, and not `clk`, a unit or another's name";
            return Err(node.key_place().refuse(format!("`{name}` cannot be a name"), help));
        }
        self.all.push((name.to_owned(), unit));
        Ok(())
    }

    pub fn has_overrides(&self) -> bool {
        self.definitions.iter().any(|definition| definition.original.is_some())
    }

    /// The value of every name, with the board's overrides if they are `heeded`.
    pub fn evaluate(
        &self,
        period_ps: Option<f64>,
        settings: &[i32],
        grade: usize,
        heeded: bool,
    ) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.all.len());
        values.extend(period_ps.into_iter().chain(settings.iter().copied().map(f64::from)));
        for Definition { by_grade, original, .. } in &self.definitions {
            let by_grade = original.as_ref().filter(|_| !heeded).unwrap_or(by_grade);
            values.push(by_grade.get(grade).unwrap_or(&by_grade[0]).value(&values));
        }
        values
    }
}
