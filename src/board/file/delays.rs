//! `[delay]`: wires, gates, and sums of times and library parts.

use super::formula::{LONGEST, ordered};
use super::glue::{Gate, Library};
use super::host_table::HostTable;
use super::node::{Node, Parsed, Table, limited};
use crate::board::timing::{Delay, Path, PerPath, Span};
use crate::time::Time;

/// One path's delay, and where it comes from.
#[derive(Clone, Default)]
pub(in crate::board) struct Entry {
    pub delay: Delay,
    /// It is a range that says neither `wire` nor `gate`.
    pub is_bare: bool,
    /// The library's parts in it, each at every supply that it may have.
    pub gates: Vec<Gate>,
}

pub(super) fn duration(node: Node) -> Parsed<Time> {
    within_limits(node, node.time()?)
}

fn within_limits(node: Node, time: Time) -> Parsed<Time> {
    if (Time::ZERO..=LONGEST).contains(&time) {
        return Ok(time);
    }
    Err(node.refuse(format!("`{}` cannot be {time}", node.key), format!("use 0 ns to {LONGEST}")))
}

pub(super) fn read(
    board: &Table,
    library: &Library,
    host: &HostTable,
) -> Parsed<PerPath<Option<Entry>>> {
    let mut entries = PerPath::<Option<Entry>>::default();
    let Some(table) = board.get("delay").map(|node| node.table(&Path::KEYS)).transpose()? else {
        return Ok(entries);
    };
    for (entry, key) in entries.iter_mut().zip(Path::KEYS) {
        *entry = table.get(key).map(|node| Entry::read(node, library)).transpose()?;
    }
    if let Some(node) = table.get("ce_n").filter(|_| host.kind.is_some() && !host.has_chip_select())
    {
        let help = "give the way through the decoder as `address_to_ce_n`";
        return Err(node.key_place().refuse("this host has no chip select to delay", help));
    }
    match [Path::OeNToDrive, Path::OeNToRelease].map(|path| table.get(path.key())) {
        [None, Some(release)] => Err(release.key_place().refuse(
            "nothing says when this driver takes DQ",
            "add `oe_n_to_drive`, as in oe_n_to_drive = [\"0ns\", \"38ns\"]",
        )),
        _ => Ok(entries),
    }
}

impl Entry {
    fn read(node: Node, library: &Library) -> Parsed<Self> {
        if node.entries().is_err() {
            let entry = Self::plain(node, library)?;
            return Ok(Self { is_bare: entry.delay.wire.width() > Time::ZERO, ..entry });
        }
        let table = node.table(&["wire", "gate", "fall", "rise"])?;
        if let Some(wire) = table.get("wire")
            && !Self::plain(wire, library)?.gates.is_empty()
        {
            return Err(wire.refuse("a part of the library is no wire", "give it as the `gate`"));
        }
        let mut gates = Vec::new();
        let mut given = |key: &str| -> Parsed<Option<Delay>> {
            let entry = table.get(key).map(|node| Self::plain(node, library)).transpose()?;
            gates.extend(entry.iter().flat_map(|entry| entry.gates.clone()));
            Ok(entry.map(|entry| entry.delay.apart()))
        };
        let wire = given("wire")?.map(|delay| Delay::wire(delay.span()));
        let gate = match (given("gate")?, given("fall")?, given("rise")?) {
            (None, Some(fall), Some(rise)) => Some(Delay { rise: rise.rise, ..fall }),
            (gate, None, None) if gate.or(wire).is_some() => gate,
            _ => return Err(node.misshapen("a `wire`, a `gate`, or both `fall` and `rise`")),
        };
        let delay = wire.unwrap_or_default() + gate.unwrap_or_default();
        Ok(Self { delay, is_bare: false, gates })
    }

    /// `[min, max]`, or a sum.
    fn plain(node: Node, library: &Library) -> Parsed<Self> {
        let wire = |span: Span| Self { delay: Delay::wire(span), ..Self::default() };
        if node.items().is_some() {
            let [min, max] = node.range()?;
            return Ok(wire(ordered(&node.place(), duration(min)?, duration(max)?)?));
        }
        let text = node.time_text()?;
        let (mut fixed, mut parts) = (Time::ZERO, Vec::new());
        let terms: Vec<&str> = text.strip_prefix('+').unwrap_or(text).split('+').collect();
        limited(vec![node; terms.len()])?;
        for term in terms.into_iter().map(str::trim) {
            let unit = term.trim_start_matches(|c: char| c.is_ascii_digit() || "-−., ".contains(c));
            match (term.parse::<Time>(), library.find(term)) {
                (Ok(time), _) => fixed += within_limits(node, time)?,
                (_, Ok(gates)) => parts.push(gates),
                (Err(error), _) if unit.chars().count() <= 2 => return Err(node.rejected(&error)),
                (_, Err(mistake)) => return Err(node.place().blame(mistake)),
            }
        }
        let mut sum = wire(Span::exactly(fixed));
        for (index, supplies) in parts.iter().enumerate() {
            let hull = |one: Delay, other: Delay| Delay {
                fall: one.fall.hull(other.fall),
                rise: one.rise.hull(other.rise),
                ..one
            };
            let delay = supplies.iter().map(|gate| gate.delay).reduce(hull).unwrap_or_default();
            // A part's own edge is the flash's only if no other part can turn it round.
            let mut others = parts.iter().enumerate().filter(|(other, _)| *other != index);
            let keeps_edges = others.all(|(_, other)| other[0].follows);
            sum.delay = sum.delay + if keeps_edges { delay } else { delay.of_either_edge() };
        }
        within_limits(node, sum.delay.span().max)?;
        Ok(Self { gates: parts.concat(), ..sum })
    }
}
