//! Finds each role's signal by its name. Where that leaves a choice, the user makes it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::advice::{ambiguous, join, missing};
use super::candidates::{self, Candidate, distinct};
use super::hierarchy::Hierarchy;
use super::names::{self, Meaning};
use super::places::{Place, Places};
use super::role::{Connection, Connections, MAX_TWINS, Role, Twin};
use super::{multiplexed, pieces};
use crate::capture::signal::{Header, Origin, Signal};
use crate::error::Diagnostic;
use crate::part::Part;

/// Adds to `connections` what the names show for the roles that it lacks.
pub(super) fn complete(
    connections: &mut Connections,
    header: &Header,
    part: Part,
) -> Result<(), Diagnostic> {
    let mut places = Places::new();
    let candidates = candidates::find(header, connections, &mut places);
    let strobes = Role::STROBES.map(|role| likeliest_strobes(role, &candidates, &places));
    let hierarchy = Hierarchy::new(&strobes, &places);
    let mut problems = Vec::new();
    for (role, mut rivals) in Role::STROBES.into_iter().zip(strobes) {
        if !connections.has(role) {
            hierarchy.prefer_pins(&mut rivals, &places);
            problems.extend(choose_strobe(role, rivals, &places, connections, header).err());
        }
    }
    if let Some(problem) = problems.into_iter().reduce(join) {
        return Err(problem);
    }

    let family = Family::of(connections, header, places, hierarchy);
    let choose = |role| family.choose(role, &candidates);
    connect_writers_signals(connections, header);
    use Role::{AMinus1, Acc, Address, Byte, Dq, DqOe, FlashDq, HostDq, Ready, Reset, Wp};
    let shared = connections.roles.remove(&Role::Shared);
    for role in [Address, Dq, DqOe, AMinus1, Reset, Byte, Ready, Wp, Acc] {
        let mapped = connections.roles.get(&role);
        if role.exists_on(part)
            && mapped.is_none_or(|mapped| mapped.is_partial)
            && !(role == Dq && shared.is_some())
            && let Some(found) = choose(role)?
        {
            let connection = mapped.into_iter().fold(found, Connection::overlaid);
            connections.roles.insert(role, connection);
        }
    }
    connect_multiplexed(connections, shared, choose)?;
    // With an output enable beside them, `dq_o` and `dq_i` are the two ends of the host's pad.
    if connections.has(DqOe) && !connections.has(Dq) && !connections.has(HostDq) {
        connections.roles.extend(choose(HostDq)?.map(|connection| (HostDq, connection)));
        connections.roles.extend(choose(FlashDq)?.map(|connection| (Dq, connection)));
    }
    Ok(())
}

/// A multiplexed bus and its latch are looked for only where the flash's own pins are lacking.
fn connect_multiplexed(
    connections: &mut Connections,
    given: Option<Connection>,
    choose: impl Fn(Role) -> Result<Option<Connection>, Diagnostic>,
) -> Result<(), Diagnostic> {
    let has_low_lines = connections.mask(Role::Address) & 1 != 0;
    if has_low_lines
        && connections.has(Role::Dq)
        && given.is_none()
        && connections.latched.is_empty()
    {
        return Ok(());
    }
    if !connections.has(Role::Latch) {
        connections.roles.extend(choose(Role::Latch)?.map(|strobe| (Role::Latch, strobe)));
    }
    // `ad` alone may be short for anything.
    let bus = match (given, connections.has(Role::Latch)) {
        (Some(_), false) if !has_low_lines => return Err(multiplexed::no_strobe()),
        (None, true) => choose(Role::Shared)?,
        (None, false) if !connections.has(Role::Dq) => {
            connections.advice = choose(Role::Shared).ok().flatten().map(|bus| {
                format!("{} is not checked; if it is a multiplexed bus, name its latch's strobe with --map ale=SIGNAL, or 'ale=!SIGNAL' if that is active low", bus.text)
            });
            None
        }
        (given, _) => given,
    };
    bus.into_iter().for_each(|bus| multiplexed::share(connections, bus));
    Ok(())
}

/// The signals that norbench or an on-chip analyser writes beside the pins.
fn connect_writers_signals(connections: &mut Connections, header: &Header) {
    use Role::{A9Vid, AccVhh, FlashDq, HostDq, ResetVid, Sample, Vcc};
    let is_own = header.version.starts_with("norbench");
    let mut roles = Vec::new();
    if is_own {
        let drives = [HostDq, FlashDq].into_iter().filter(|_| !connections.has(Role::Dq));
        let own = [Vcc, ResetVid, A9Vid, AccVhh, Sample].into_iter().chain(drives);
        roles.extend(own.map(|role| (role, role.name())));
    } else if header.origin == Origin::OnChip {
        roles.extend([(Role::Window, "_WINDOW"), (Role::Gap, "_GAP"), (Role::Gap, "GAP")]);
    }
    for (role, name) in roles {
        let is_it = |signal: &&Signal| signal.name == name && (!is_own || signal.scope.is("flash"));
        if let Some(signal) = header.signals.iter().find(is_it) {
            let index = (!is_own).then_some(0);
            connections.roles.entry(role).or_insert_with(|| pieces::packed(&[(signal, index)]));
        }
    }
}

/// From the outermost in.
fn likeliest_strobes<'a, 'b>(
    role: Role,
    all: &'a [Candidate<'b>],
    places: &Places,
) -> Vec<&'a Candidate<'b>> {
    // `we_n` is the pin sooner than a bus's `we` or `wr_n` is, unless that is called the flash's.
    let rank = |one: &Candidate| (one.meaning.active_low, one.meaning.is_pin_name);
    let mut rivals: Vec<&Candidate> = all.iter().filter(|one| one.meaning.role == role).collect();
    let top = rivals.iter().map(|one| rank(one)).max();
    rivals.retain(|one| Some(rank(one)) == top || one.meaning.names_the_flash());
    rivals.sort_by_key(|one| places.depth(one.place));
    rivals
}

fn choose_strobe(
    role: Role,
    rivals: Vec<&Candidate>,
    places: &Places,
    connections: &mut Connections,
    header: &Header,
) -> Result<(), Diagnostic> {
    let rivals = distinct(rivals);
    let Some((first, others)) = rivals.split_first() else { return Err(missing(role, header)) };

    // A net has a name in each module that it passes through, and not always one identifier.
    let is_deeper = places.within(|place| place == first.place);
    let may_be_one_net = others.iter().all(|other| is_deeper[other.place]);
    if !may_be_one_net || connections.twins.len() + others.len() > MAX_TWINS {
        return Err(ambiguous(role, rivals.iter().map(|one| one.connection().text)));
    }
    for Connection { lines, text, .. } in others.iter().map(|other| other.connection()) {
        connections.twins.extend(lines[0].map(|line| Twin { role, line, text }));
    }
    connections.roles.insert(role, first.connection());
    Ok(())
}

/// Where the strobes are, and how their names begin and end. The other pins will be much the same.
struct Family {
    scopes: BTreeSet<Place>,
    prefixes: BTreeSet<String>,
    suffixes: BTreeSet<String>,
    /// They are a logic analyser's channels.
    on_the_bench: bool,
    places: Places,
    hierarchy: Hierarchy,
}

impl Family {
    fn of(
        connections: &Connections,
        header: &Header,
        places: Places,
        hierarchy: Hierarchy,
    ) -> Self {
        let strobes = Role::STROBES.iter().flat_map(|role| connections.roles[role].codes());
        let strobes: BTreeSet<usize> = strobes.collect();
        let on_the_bench = matches!(header.origin, Origin::Sampled(_) | Origin::Gridded(_));
        let (scopes, prefixes, suffixes) = Default::default();
        let mut family = Self { scopes, prefixes, suffixes, on_the_bench, places, hierarchy };
        for signal in header.signals.iter().filter(|signal| strobes.contains(&signal.code)) {
            let meaning = names::interpret(signal);
            let is_strobe = meaning.as_ref().is_some_and(|one| Role::STROBES.contains(&one.role));
            let (path, prefix, suffix) = match meaning {
                Some(Meaning { path, prefix, suffix, .. }) => (path, prefix, suffix),
                None => Default::default(),
            };
            let place = family.places.find(&signal.scope, &path);
            // A simulator may give one identifier to all that is tied to the same level.
            if !is_strobe && family.hierarchy.is_internal(place) {
                continue;
            }
            family.scopes.insert(place);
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
        let at_flash = |one: &&Candidate| Some(one.place) == self.flash();
        let is_model = self.hierarchy.has_host
            && candidates.iter().filter(at_flash).any(|one| one.meaning.role == Role::Dq);
        let is_rival = |one: &&Candidate| {
            one.meaning.role == role && self.is_outside(one, is_model) && self.admits(one)
        };
        let mut rivals: Vec<&Candidate> = candidates.iter().filter(is_rival).collect();
        // A delay on the board may lie between the flash's pin and the testbench's net of that name.
        let pins = rivals.iter().copied().filter(at_flash).filter(|one| one.meaning.is_pin_name);
        let pins: BTreeSet<_> = pins.map(Candidate::net).collect();
        let rank = |one: &Candidate| (pins.contains(&one.net()), self.rank(one));
        let top = rivals.iter().map(|one| rank(one)).max();
        rivals.retain(|one| Some(rank(one)) == top);
        match distinct(rivals)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only.connection())),
            ref rivals => Err(ambiguous(role, rivals.iter().map(|one| one.connection().text))),
        }
    }

    /// The flash's module, unless `--map` has put the strobes elsewhere.
    fn flash(&self) -> Option<Place> {
        self.hierarchy.flash.filter(|flash| self.scopes.contains(flash))
    }

    /// Whether it lies where the pin could. The host's pad is inside the host, and a flash's
    /// model has one of its own.
    fn is_outside(&self, candidate: &Candidate, has_model: bool) -> bool {
        let place = candidate.place;
        let is_in_flash = self.flash().is_some() && self.hierarchy.is_within_flash(place);
        match candidate.meaning.role {
            Role::DqOe | Role::HostDq | Role::FlashDq => {
                !(has_model && (is_in_flash || Some(place) == self.flash()))
            }
            _ => {
                !is_in_flash && (self.scopes.contains(&place) || !self.hierarchy.is_internal(place))
            }
        }
    }

    /// A design has many a `reset` and `ready`; a probe is put on the flash's.
    fn admits(&self, Candidate { meaning, place, .. }: &Candidate) -> bool {
        let is_kin = self.prefixes.contains(&meaning.prefix);
        match meaning.role {
            // RY/BY# is low while the part is busy, so this is something else.
            Role::Ready if meaning.word == "busy" && !meaning.active_low => false,
            role if role.is_bus() || meaning.names_the_flash() => true,
            Role::Latch => true,
            Role::Ready => meaning.is_pin_name || self.on_the_bench,
            Role::Reset | Role::Byte | Role::Wp if !meaning.active_low => self.on_the_bench,
            Role::Reset if !meaning.is_pin_name => is_kin && self.scopes.contains(place),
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
            self.scopes.contains(&candidate.place),
            prefix,
            meaning.is_pin_name,
            Reverse(self.places.depth(candidate.place)),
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
