//! The signals whose names say that they may be pins.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{self, Meaning};
use super::pieces::{self, Piece};
use super::places::{Place, Places};
use super::role::{Connection, Connections, Line, Role};
use crate::capture::signal::{Header, Signal};

/// A single line, or the pieces of a bus.
pub(super) struct Candidate<'a> {
    pub meaning: Meaning,
    pub place: Place,
    pieces: Vec<Piece<'a>>,
}

impl Candidate<'_> {
    /// Its text has the whole path, so it is made only for the few that get that far.
    pub fn connection(&self) -> Connection {
        let Meaning { role, active_low, .. } = self.meaning;
        if role.is_bus() {
            return pieces::numbered(role, &self.pieces);
        }
        let (signal, _) = self.pieces[0];
        let inverted = matches!(role, Role::DqOe | Role::Latch) && active_low;
        let lines = vec![Some(Line::Digit { code: signal.code, digit: 0, inverted })];
        let text = format!("{}{}", if inverted { "!" } else { "" }, signal.label());
        Connection { lines, text, ..Connection::default() }
    }

    /// The same for every name of one net, as far as the file shows.
    pub fn net(&self) -> BTreeSet<usize> {
        self.pieces.iter().map(|(signal, _)| signal.code).collect()
    }
}

/// Every signal whose name means something, but for those that `--map` has given another role.
pub(super) fn find<'a>(
    header: &'a Header,
    mapped: &Connections,
    places: &mut Places,
) -> Vec<Candidate<'a>> {
    let taken: BTreeSet<usize> = mapped.roles.values().flat_map(Connection::codes).collect();
    let mut found = Vec::new();
    let mut buses = BTreeMap::new();
    for signal in &header.signals {
        let Some(meaning) = names::interpret(signal) else { continue };
        let place = places.find(&signal.scope, &meaning.path);
        let mut number = found.len();
        let mut index = None;
        if meaning.role.is_bus() {
            // In `addr1[7:0]` the number tells buses apart, and in `A1` lines.
            let bus = meaning.index.filter(|_| !signal.is_single());
            index = meaning.index.filter(|_| signal.is_single()).map(i32::from);
            let name = (meaning.prefix.clone(), meaning.word, meaning.suffix.clone(), bus);
            number = *buses.entry((meaning.role, place, name)).or_insert(number);
        }
        if number == found.len() {
            found.push(Candidate { meaning, place, pieces: Vec::with_capacity(1) });
        }
        found[number].pieces.push((signal, index));
    }
    found.retain(|Candidate { meaning, pieces, .. }| {
        // If `D2` is a strobe, then `D0` to `D7` are only an analyser's channels.
        let is_free = pieces.iter().all(|(signal, _)| !taken.contains(&signal.code));
        let is_scalar = matches!(pieces[..], [(Signal { width: Some(1), range: None, .. }, None)]);
        is_free && !(meaning.role.is_bus() && is_scalar)
    });
    found
}

/// The first name of each net.
pub(super) fn distinct<'a, 'b>(mut all: Vec<&'a Candidate<'b>>) -> Vec<&'a Candidate<'b>> {
    let mut seen = BTreeSet::new();
    all.retain(|one| seen.insert(one.net()));
    all
}
