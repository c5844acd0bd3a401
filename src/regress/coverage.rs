//! Which commands, states and AC parameters the cases reached.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;

use crate::error::Result;
use crate::monitor::Observer;
use crate::part::{Feature, Part};
use crate::pins::{Activity, Command, Mode, Pins};
use crate::render::table::wrapped;
use crate::report::{Report, Status};
use crate::time::Time;

/// Sets of the RTL's enums, with a bit for each value.
#[derive(Clone, Copy, Default)]
struct Seen {
    commands: u64,
    activities: u64,
    modes: u64,
}

/// Gathers what the runs on every thread reach.
#[derive(Default)]
pub(super) struct Collector(Arc<Mutex<Seen>>);

struct Watcher {
    seen: Seen,
    total: Arc<Mutex<Seen>>,
}

impl Observer for Watcher {
    fn instant(&mut self, _: Time, pins: &Pins) {
        self.seen.commands |= 1 << pins.trace.command as u8;
        self.seen.activities |= 1 << pins.trace.activity as u8;
        self.seen.modes |= 1 << pins.trace.mode as u8;
    }

    fn finish(self: Box<Self>, _: &mut Report) -> Result<()> {
        let mut total = self.total.lock().unwrap_or_else(PoisonError::into_inner);
        total.commands |= self.seen.commands;
        total.activities |= self.seen.activities;
        total.modes |= self.seen.modes;
        Ok(())
    }
}

#[derive(Serialize)]
struct Reach {
    reached: Vec<String>,
    missed: Vec<String>,
}

/// Out of what the parts that were run have.
#[derive(Serialize)]
pub(super) struct Coverage {
    commands: Reach,
    states: Reach,
    parameters: Reach,
}

impl Collector {
    pub fn observer(&self) -> Box<dyn Observer> {
        Box::new(Watcher { seen: Seen::default(), total: Arc::clone(&self.0) })
    }

    pub fn coverage(&self, reports: &[Report]) -> Coverage {
        let seen = *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let names: BTreeSet<&str> = reports.iter().map(|report| report.part.name()).collect();
        let parts: Vec<Part> =
            Part::variants().filter(|part| names.contains(part.name())).collect();
        let offered =
            |needs: Option<Feature>| needs.is_none_or(|one| parts.iter().any(|part| part.has(one)));
        let entry = |set: u64, code: u8, label: &str| (label.to_owned(), set >> code & 1 != 0);

        let commands = Command::ALL
            .iter()
            .filter(|&&one| one >= Command::Reset && offered(command_needs(one)));
        let activities = Activity::ALL.iter().filter(|&&one| offered(activity_needs(one)));
        let modes = Mode::ALL.iter().filter(|&&one| offered(mode_needs(one)));
        let activities = activities.map(|&one| entry(seen.activities, one as u8, one.label()));
        let modes = modes.map(|&one| entry(seen.modes, one as u8, one.label()));

        let mut parameters = BTreeMap::new();
        for row in reports.iter().flat_map(|report| &report.timing) {
            if row.status != Status::Unobservable {
                let key = (row.side, row.parameter);
                parameters.entry(key).or_insert_with(|| (row.label(), false)).1 |= row.count > 0;
            }
        }
        Coverage {
            commands: Reach::of(commands.map(|&one| entry(seen.commands, one as u8, one.label()))),
            states: Reach::of(activities.chain(modes)),
            parameters: Reach::of(parameters.into_values()),
        }
    }
}

/// The commands are listed from those of every part to those of the Am29PDL128G alone.
fn command_needs(command: Command) -> Option<Feature> {
    let firsts = [
        (Command::Cfi, Feature::AdvancedProtection),
        (Command::ProtectSetup, Feature::InSystemProtect),
        (Command::BypassEnter, Feature::UnlockBypass),
    ];
    firsts.into_iter().find(|(first, _)| command >= *first).map(|(_, feature)| feature)
}

fn activity_needs(activity: Activity) -> Option<Feature> {
    (activity == Activity::PasswordCheck).then_some(Feature::AdvancedProtection)
}

fn mode_needs(mode: Mode) -> Option<Feature> {
    match mode {
        Mode::Array | Mode::Autoselect => None,
        Mode::Bypass => Some(Feature::UnlockBypass),
        Mode::ProtectVerify => Some(Feature::InSystemProtect),
        _ => Some(Feature::AdvancedProtection),
    }
}

impl Reach {
    fn of(items: impl Iterator<Item = (String, bool)>) -> Self {
        let mut reach = Self { reached: Vec::new(), missed: Vec::new() };
        for (name, reached) in items {
            if reached { &mut reach.reached } else { &mut reach.missed }.push(name);
        }
        reach
    }
}

impl Coverage {
    pub fn text(&self) -> String {
        let kinds = [
            ("commands", &self.commands),
            ("states", &self.states),
            ("AC parameters", &self.parameters),
        ];
        let lines = kinds.map(|(kind, Reach { reached, missed })| {
            let score = format!("{kind}: {} of {}", reached.len(), reached.len() + missed.len());
            wrapped(&if missed.is_empty() {
                score
            } else {
                format!("{score}; missed {}", missed.join(", "))
            })
        });
        format!("Coverage\n{}", lines.concat())
    }
}
