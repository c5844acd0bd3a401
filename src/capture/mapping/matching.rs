//! Finds each role's signal by its name. Where that leaves a choice, the user makes it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::advice::{ambiguous, join, missing};
use super::names::{self, Meaning};
use super::pieces::{self, Piece};
use super::role::{Connection, Connections, Line, MAX_TWINS, Role, Twin};
use crate::capture::signal::{Header, Origin, Signal};
use crate::error::Diagnostic;
use crate::part::Part;

/// A single line, or a bus put together from its pieces.
struct Candidate {
    meaning: Meaning,
    connection: Connection,
}

impl Candidate {
    fn depth(&self) -> usize {
        self.meaning.scope.split_terminator('.').count()
    }

    fn encloses(&self, other: &Self) -> bool {
        let inner = other.meaning.scope.strip_prefix(&self.meaning.scope);
        inner.is_some_and(|inner| inner.starts_with('.'))
    }
}

/// Adds to `connections` what the names show for the roles that it lacks.
pub(super) fn complete(
    connections: &mut Connections,
    header: &Header,
    part: Part,
) -> Result<(), Diagnostic> {
    let candidates = candidates(header, connections);
    let of = |role: Role| candidates.iter().filter(move |one| one.meaning.role == role);
    let mut problems = Vec::new();
    for role in Role::STROBES {
        if !connections.has(role) {
            problems.extend(choose_strobe(role, of(role).collect(), connections, header).err());
        }
    }
    if let Some(problem) = problems.into_iter().reduce(join) {
        return Err(problem);
    }

    let family = Family::of(connections, header);
    let choose = |role| family.choose(role, &candidates);
    if header.version.starts_with("norbench") {
        connect_own_signals(connections, header);
    }
    use Role::{AMinus1, Acc, Address, Byte, Dq, DqOe, FlashDq, HostDq, Ready, Reset, Wp};
    for role in [Address, Dq, DqOe, AMinus1, Reset, Byte, Ready, Wp, Acc] {
        let mapped = connections.roles.get(&role);
        if role.exists_on(part)
            && mapped.is_none_or(|mapped| mapped.is_partial)
            && let Some(found) = choose(role)?
        {
            let connection = mapped.into_iter().fold(found, Connection::overlaid);
            connections.roles.insert(role, connection);
        }
    }
    // With an output enable beside them, `dq_o` and `dq_i` are the two ends of the host's pad.
    if connections.has(DqOe) && !connections.has(Dq) && !connections.has(HostDq) {
        connections.roles.extend(choose(HostDq)?.map(|connection| (HostDq, connection)));
        connections.roles.extend(choose(FlashDq)?.map(|connection| (Dq, connection)));
    }
    Ok(())
}

/// The signals beside the pins in a file that norbench wrote.
fn connect_own_signals(connections: &mut Connections, header: &Header) {
    use Role::{A9Vid, AccVhh, FlashDq, HostDq, ResetVid, Sample, Vcc};
    let mut roles = vec![Vcc, ResetVid, A9Vid, AccVhh, Sample];
    if !connections.has(Role::Dq) {
        roles.extend([HostDq, FlashDq]);
    }
    for role in roles {
        let is_own = |signal: &&Signal| &*signal.scope == "flash" && signal.name == role.name();
        if let Some(signal) = header.signals.iter().find(is_own) {
            connections.roles.entry(role).or_insert_with(|| pieces::packed(&[(signal, None)]));
        }
    }
}

fn choose_strobe(
    role: Role,
    all: Vec<&Candidate>,
    connections: &mut Connections,
    header: &Header,
) -> Result<(), Diagnostic> {
    // `we_n` is the pin sooner than a bus's `we` or `wr_n` is, unless that is called the flash's.
    let rank = |one: &Candidate| (one.meaning.active_low, one.meaning.is_pin_name);
    let top = all.iter().map(|one| rank(one)).max();
    let mut rivals = all;
    rivals.retain(|one| Some(rank(one)) == top || one.meaning.names_the_flash());
    rivals.sort_by_key(|one| one.depth());
    let rivals = distinct(rivals);
    let Some((first, others)) = rivals.split_first() else { return Err(missing(role, header)) };

    // A net has a name in each module that it passes through, and not always one identifier.
    let may_be_one_net = others.iter().all(|other| first.encloses(other));
    if !may_be_one_net || connections.twins.len() + others.len() > MAX_TWINS {
        return Err(ambiguous(role, rivals.iter().map(|one| &*one.connection.text)));
    }
    for Candidate { connection, .. } in others {
        let twin = |line| Twin { role, line, text: connection.text.clone() };
        connections.twins.extend(connection.lines[0].map(twin));
    }
    connections.roles.insert(role, first.connection.clone());
    Ok(())
}

/// The first name of each set of lines.
fn distinct(mut all: Vec<&Candidate>) -> Vec<&Candidate> {
    let mut seen = BTreeSet::new();
    all.retain(|one| seen.insert(&one.connection.lines));
    all
}

/// Where the strobes are, and how their names begin and end. The other pins will be much the same.
#[derive(Default)]
struct Family {
    scopes: BTreeSet<String>,
    prefixes: BTreeSet<String>,
    suffixes: BTreeSet<String>,
    /// They are a logic analyser's channels.
    on_the_bench: bool,
}

impl Family {
    fn of(connections: &Connections, header: &Header) -> Self {
        let strobes = Role::STROBES.iter().flat_map(|role| codes(&connections.roles[role]));
        let strobes: BTreeSet<usize> = strobes.collect();
        let on_the_bench = matches!(header.origin, Origin::Sampled(_) | Origin::Gridded(_));
        let mut family = Self { on_the_bench, ..Self::default() };
        for signal in header.signals.iter().filter(|signal| strobes.contains(&signal.code)) {
            let (scope, prefix, suffix) = match names::interpret(signal) {
                Some(Meaning { scope, prefix, suffix, .. }) => (scope, prefix, suffix),
                None => (signal.scope.to_string(), String::new(), String::new()),
            };
            family.scopes.insert(scope);
            family.prefixes.insert(prefix);
            family.suffixes.insert(suffix);
        }
        family
    }

    /// The one signal that is most like the pin of `role`, if any is.
    fn choose(
        &self,
        role: Role,
        candidates: &[Candidate],
    ) -> Result<Option<Connection>, Diagnostic> {
        let is_rival = |one: &&Candidate| one.meaning.role == role && self.admits(&one.meaning);
        let mut rivals: Vec<&Candidate> = candidates.iter().filter(is_rival).collect();
        let top = rivals.iter().map(|one| self.rank(one)).max();
        rivals.retain(|one| Some(self.rank(one)) == top);
        match distinct(rivals)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only.connection.clone())),
            ref rivals => Err(ambiguous(role, rivals.iter().map(|one| &*one.connection.text))),
        }
    }

    /// A design has many a `reset` and `ready`; a probe is put on the flash's.
    fn admits(&self, meaning: &Meaning) -> bool {
        let is_kin = self.prefixes.contains(&meaning.prefix);
        match meaning.role {
            // RY/BY# is low while the part is busy, so this is something else.
            Role::Ready if meaning.word == "busy" && !meaning.active_low => false,
            role if role.is_bus() || meaning.names_the_flash() => true,
            Role::Ready => meaning.is_pin_name || self.on_the_bench,
            Role::Reset | Role::Byte | Role::Wp if !meaning.active_low => self.on_the_bench,
            Role::Reset if !meaning.is_pin_name => is_kin && self.scopes.contains(&meaning.scope),
            _ => is_kin || (meaning.is_pin_name && meaning.prefix.is_empty()),
        }
    }

    fn rank(&self, candidate: &Candidate) -> impl Ord + use<> {
        let meaning = &candidate.meaning;
        let prefix = match (self.prefixes.contains(&meaning.prefix), meaning.names_the_flash()) {
            (false, false) => PrefixFit::Foreign,
            (false, true) => PrefixFit::NamesTheFlash,
            (true, _) if meaning.prefix.is_empty() => PrefixFit::BothBare,
            (true, false) => PrefixFit::Shared,
            (true, true) => PrefixFit::SharedAndNamesTheFlash,
        };
        (
            prefix != PrefixFit::Foreign,
            self.scopes.contains(&meaning.scope),
            prefix,
            meaning.is_pin_name,
            Reverse(candidate.depth()),
            self.suffixes.contains(&meaning.suffix),
        )
    }
}

/// How a name's prefix compares with the strobes', from the worst up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum PrefixFit {
    Foreign,
    NamesTheFlash,
    BothBare,
    Shared,
    SharedAndNamesTheFlash,
}

fn codes(connection: &Connection) -> impl Iterator<Item = usize> {
    connection.lines.iter().filter_map(|line| match line {
        Some(Line::Digit { code, .. }) => Some(*code),
        _ => None,
    })
}

/// Every signal whose name means something, but for those that `--map` has given another role.
fn candidates(header: &Header, mapped: &Connections) -> Vec<Candidate> {
    let taken: BTreeSet<usize> = mapped.roles.values().flat_map(codes).collect();
    let mut found = Vec::new();
    let mut buses: BTreeMap<_, (Meaning, Vec<Piece>)> = BTreeMap::new();
    for signal in &header.signals {
        let Some(meaning) = names::interpret(signal) else { continue };
        if meaning.role.is_bus() {
            // In `addr1[7:0]` the number tells buses apart, and in `A1` lines.
            let is_line = signal.is_single();
            let (index, number) =
                if is_line { (meaning.index.map(i32::from), None) } else { (None, meaning.index) };
            let name = (meaning.prefix.clone(), meaning.word, meaning.suffix.clone(), number);
            buses
                .entry((meaning.role, meaning.scope.clone(), name))
                .or_insert((meaning, Vec::new()))
                .1
                .push((signal, index));
        } else if !taken.contains(&signal.code) {
            let inverted = meaning.role == Role::DqOe && meaning.active_low;
            let lines = vec![Some(Line::Digit { code: signal.code, digit: 0, inverted })];
            let text = format!("{}{}", if inverted { "!" } else { "" }, signal.label());
            found.push(Candidate {
                meaning,
                connection: Connection { lines, text, ..<_>::default() },
            });
        }
    }
    for (meaning, pieces) in buses.into_values() {
        // If `D2` is a strobe, then `D0` to `D7` are only an analyser's channels.
        let is_free = pieces.iter().all(|(signal, _)| !taken.contains(&signal.code));
        let is_scalar = matches!(pieces[..], [(Signal { width: Some(1), range: None, .. }, None)]);
        if is_free && !is_scalar {
            found.push(Candidate { connection: pieces::numbered(meaning.role, &pieces), meaning });
        }
    }
    found
}
