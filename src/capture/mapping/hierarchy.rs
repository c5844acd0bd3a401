//! Tells the pins in a dump of a whole design from the like-named signals inside its modules.
//!
//! A scope that has all three strobes has the flash's bus at its ports. What lies deeper within such
//! a module is its own business: a model's delayed copy of a pin, or a controller's next value for one.

use std::collections::{BTreeMap, BTreeSet};

use super::candidates::Candidate;
use super::places::{Place, Places};
use super::role::Role;

pub(super) struct Hierarchy {
    /// The one module with the bus at its ports that is named for a flash.
    pub flash: Option<Place>,
    /// The file shows the bus outside that module too, so the module is not the whole design.
    pub has_host: bool,
    /// By place, for those that have a candidate.
    is_inner: Vec<bool>,
    is_in_flash: Vec<bool>,
}

impl Hierarchy {
    /// `strobes` are the likeliest candidates for each.
    pub fn new(strobes: &[Vec<&Candidate>], places: &Places) -> Self {
        let mut roles: BTreeMap<Place, BTreeSet<Role>> = BTreeMap::new();
        for strobe in strobes.iter().flatten() {
            roles.entry(strobe.place).or_default().insert(strobe.meaning.role);
        }
        roles.retain(|_, roles| roles.len() == Role::STROBES.len());
        let has_ports = |place| roles.contains_key(&place);
        let only_outermost = |test: &dyn Fn(Place) -> bool| {
            let is_within = places.within(test);
            let mut found = roles.keys().copied().filter(|&place| test(place) && !is_within[place]);
            found.next().filter(|_| found.next().is_none())
        };
        // The testbench has the bus too, but the modules in it are not its internals.
        let bench = only_outermost(&has_ports);
        let flash = only_outermost(&|place| has_ports(place) && places.is_named_for_flash(place));
        Self {
            flash,
            has_host: flash != bench,
            is_inner: places.within(|place| has_ports(place) && Some(place) != bench),
            is_in_flash: places.within(|place| Some(place) == flash),
        }
    }

    pub fn is_within_flash(&self, place: Place) -> bool {
        self.is_in_flash.get(place) == Some(&true)
    }

    pub fn is_internal(&self, place: Place) -> bool {
        self.is_within_flash(place)
            || (self.is_inner.get(place) == Some(&true) && Some(place) != self.flash)
    }

    /// Leaves those of a strobe's `rivals`, which are in order of depth, that may be the pin.
    pub fn prefer_pins(&self, rivals: &mut Vec<&Candidate>, places: &Places) {
        let codes_at = |rivals: &[&Candidate], place| -> BTreeSet<usize> {
            rivals.iter().filter(|one| Some(one.place) == place).flat_map(|one| one.net()).collect()
        };
        let at_flash = codes_at(rivals, self.flash);
        if !at_flash.is_empty() {
            return rivals.retain(|one| one.net().is_subset(&at_flash));
        }
        if rivals.iter().any(|one| !self.is_internal(one.place)) {
            rivals.retain(|one| !self.is_internal(one.place));
        }
        let Some(&first) = rivals.first() else { return };
        let (net, is_deeper) = (first.net(), places.within(|place| place == first.place));
        let has_it: BTreeSet<Place> =
            rivals.iter().filter(|one| one.net() == net).map(|one| one.place).collect();
        // A module that has the outer net under one name means something else by another.
        rivals.retain(|one| {
            let is_outranked = first.meaning.names_the_flash() && !one.meaning.names_the_flash();
            !is_deeper[one.place] || !(has_it.contains(&one.place) || is_outranked)
        });
    }
}
