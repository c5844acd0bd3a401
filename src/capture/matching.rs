//! Finds each role's signal by its name. Where that leaves a choice, the user makes it.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{self, Meaning};
use super::role::{Connection, Connections, Line, Role, Twin};
use super::signal::{Header, Origin, Signal};
use super::sink::MAX_TWINS;
use crate::error::Diagnostic;
use crate::part::Part;
use crate::report::table::printable;
use crate::time::Time;

const LISTED: usize = 12;
/// An address bus this wide that starts at 1 or 2 is a processor's, counting in bytes.
const UNLOCK_LINES: usize = 11;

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
    let on_the_bench = matches!(header.origin, Origin::Sampled(_) | Origin::Gridded(_));
    let choose = |role: Role| {
        // A design has many a `reset` and `ready`; a probe is put on the flash's.
        let is_plausible = |one: &&Candidate| {
            let meaning = &one.meaning;
            let is_kin = family.prefixes.contains(&meaning.prefix);
            match role {
                _ if role.is_bus() || meaning.names_the_flash() => true,
                Role::Ready if meaning.is_pin_name => true,
                Role::Ready => on_the_bench && (meaning.word != "busy" || meaning.active_low),
                Role::Reset | Role::Byte | Role::Wp if !meaning.active_low => on_the_bench,
                Role::Reset if !meaning.is_pin_name => is_kin && family.affinity(meaning).0,
                _ => is_kin || (meaning.is_pin_name && meaning.prefix.is_empty()),
            }
        };
        let rank = |one: &Candidate| {
            let (same_scope, prefix) = family.affinity(&one.meaning);
            (prefix > 0, same_scope, prefix, one.meaning.is_pin_name, usize::MAX - one.depth())
        };
        match best(of(role).filter(is_plausible).collect(), rank)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only.connection.clone())),
            ref rivals => Err(ambiguous(role, rivals.iter().map(|one| &*one.connection.text))),
        }
    };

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
            connections.roles.entry(role).or_insert_with(|| bus(role, &[(signal, None)]));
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

/// The different candidates that share the highest rank.
fn best<R: Ord>(mut all: Vec<&Candidate>, rank: impl Fn(&Candidate) -> R) -> Vec<&Candidate> {
    let top = all.iter().map(|one| rank(one)).max();
    all.retain(|one| Some(rank(one)) == top);
    distinct(all)
}

/// The first name of each set of lines.
fn distinct(mut all: Vec<&Candidate>) -> Vec<&Candidate> {
    let mut seen = BTreeSet::new();
    all.retain(|one| seen.insert(&one.connection.lines));
    all
}

/// Where the strobes are, and how their names begin. The other pins will be much the same.
#[derive(Default)]
struct Family {
    scopes: BTreeSet<String>,
    prefixes: BTreeSet<String>,
}

impl Family {
    fn of(connections: &Connections, header: &Header) -> Self {
        let strobes = Role::STROBES.iter().flat_map(|role| codes(&connections.roles[role]));
        let strobes: BTreeSet<usize> = strobes.collect();
        let mut family = Self::default();
        for signal in header.signals.iter().filter(|signal| strobes.contains(&signal.code)) {
            let meaning = names::interpret(signal);
            let (scope, prefix) = meaning.map(|meaning| (meaning.scope, meaning.prefix)).unzip();
            family.scopes.insert(scope.unwrap_or_else(|| signal.scope.to_string()));
            family.prefixes.insert(prefix.unwrap_or_default());
        }
        family
    }

    /// Whether it shares a scope with a strobe, and how well its prefix suits.
    fn affinity(&self, meaning: &Meaning) -> (bool, u8) {
        let is_kin = self.prefixes.contains(&meaning.prefix);
        let prefix = 2 * u8::from(is_kin) + u8::from(meaning.names_the_flash());
        let prefix = prefix + u8::from(is_kin && !meaning.prefix.is_empty());
        (self.scopes.contains(&meaning.scope), prefix)
    }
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
                if is_line { (meaning.index, None) } else { (None, meaning.index) };
            let key = (meaning.role, meaning.scope.clone(), meaning.prefix.clone(), meaning.word);
            buses.entry((key, number)).or_insert((meaning, Vec::new())).1.push((signal, index));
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
            found.push(Candidate { connection: bus(meaning.role, &pieces), meaning });
        }
    }
    found
}

/// A signal, and the line of a bus that its name says it is.
pub(super) type Piece<'a> = (&'a Signal, Option<i32>);

/// Puts a bus together from vectors and single lines.
pub(super) fn bus(role: Role, pieces: &[Piece]) -> Connection {
    let mut lines = BTreeMap::new();
    let mut ascends = false;
    // Single lines come last and prevail, since no spreadsheet can have rounded them.
    let mut pieces = pieces.to_vec();
    pieces.sort_by_key(|(signal, index)| (signal.is_single(), index.unwrap_or(signal.ends().1)));
    for &(signal, index) in &pieces {
        let (left, right) = index.map_or(signal.ends(), |index| (index, index));
        ascends |= left < right;
        for digit in 0..=left.abs_diff(right).min(63) {
            let index = if left < right { right - digit as i32 } else { right + digit as i32 };
            lines.insert(index, Line::Digit { code: signal.code, digit, inverted: false });
        }
    }

    let (lowest, highest) =
        (*lines.keys().next().unwrap_or(&0), *lines.keys().last().unwrap_or(&0));
    let counts_bytes = role == Role::Address && lowest <= 2 && lines.len() >= UNLOCK_LINES;
    let is_upper_lane = role != Role::Address && lowest % 8 == 0 && lines.len() >= 8;
    let base = if counts_bytes || is_upper_lane || lowest < 0 { lowest } else { 0 };
    // HDLs connect ports by position, so the rightmost digit is the lowest line.
    let line =
        |place: i32| lines.get(&if ascends { highest - place } else { base + place }).copied();
    let mut lines: Vec<Option<Line>> = (0..32).map(line).collect();
    while lines.pop_if(|line| line.is_none()).is_some() {}

    let ((first, first_index), (last, _)) = (pieces[0], pieces[pieces.len() - 1]);
    let open_ended = pieces.len() == 1 && first.width.is_none() && first_index.is_none();
    let text = match first_index {
        _ if pieces.len() == 1 && first.is_single() => first.label(),
        Some(_) => format!("{}..{}", last.path(), first.name),
        None if ascends => format!("{}[{lowest}:{highest}]", first.path()),
        None => format!("{}[{highest}:{lowest}]", first.path()),
    };
    Connection { lines, text, ascends, open_ended, is_partial: false }
}

/// `--map ROLE=SIGNAL`, as a shell takes it.
fn option(role: Role, signal: &str) -> String {
    let value = printable(&format!("{}={signal}", role.name()));
    let is_plain = value.chars().all(|c| c.is_ascii_alphanumeric() || "_=./:,-".contains(c));
    if is_plain {
        format!("--map {value}")
    } else {
        format!("--map '{}'", value.replace('\'', r"'\''"))
    }
}

pub(super) fn ambiguous<'a>(role: Role, rivals: impl Iterator<Item = &'a str>) -> Diagnostic {
    let options: Vec<String> = rivals.take(LISTED).map(|rival| option(role, rival)).collect();
    Diagnostic::new(format!("more than one signal could be {}", role.name()))
        .help(format!("choose one:\n  {}", options.join("\n  ")))
}

fn missing(role: Role, header: &Header) -> Diagnostic {
    let is_unknown = |signal: &&Signal| signal.is_single() && names::interpret(signal).is_none();
    let mut unknown: Vec<&Signal> = header.signals.iter().filter(is_unknown).collect();
    if unknown.is_empty() {
        unknown.extend(header.signals.iter().filter(|signal| signal.is_single()));
    }
    let mut options: Vec<String> =
        unknown.iter().take(LISTED).map(|signal| option(role, &signal.label())).collect();
    if unknown.len() > LISTED {
        options.push(format!("and so on, for {} more signals", unknown.len() - LISTED));
    }
    let level = if role == Role::Ce { "0" } else { "1" };
    options.push(format!("{}, if it is tied", option(role, level)));
    Diagnostic::new(format!("no signal's name says that it is {}", role.name())).help(format!(
        "say which is {}:\n  {}",
        role.name(),
        options.join("\n  ")
    ))
}

fn join(first: Diagnostic, second: Diagnostic) -> Diagnostic {
    let helps: Vec<&str> =
        [&first, &second].iter().filter_map(|one| one.0.help.as_deref()).collect();
    Diagnostic::new(format!("{}; {}", first.0.message, second.0.message)).help(helps.join("\n"))
}

/// The twin at this place in the list has turned out to be another net than its role's.
pub(super) fn disagreement(connections: &Connections, twin: usize, time: Time) -> Diagnostic {
    let role = connections.twins[twin].role;
    let twins = connections.twins.iter().filter(|twin| twin.role == role).map(|twin| &*twin.text);
    let mut mistake = ambiguous(role, [&*connections.roles[&role].text].into_iter().chain(twins));
    mistake.0.message += &format!(", and they differ at {time}");
    mistake
}
