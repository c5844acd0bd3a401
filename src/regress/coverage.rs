//! Which commands, states and AC parameters the cases reached.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;

use crate::error::Result;
use crate::monitor::Observer;
use crate::part::{Feature, Features, Parameter, Side};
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
pub(super) struct Collector {
    seen: Arc<Mutex<Seen>>,
    offered: Mutex<Offered>,
}

/// What the parts that were run have.
#[derive(Default)]
struct Offered {
    features: Features,
    /// Each row's label, and whether it was measured.
    rows: BTreeMap<(Side, Parameter), (String, bool)>,
}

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
        Box::new(Watcher { seen: Seen::default(), total: Arc::clone(&self.seen) })
    }

    pub fn add(&self, report: &Report) {
        let mut offered = self.offered.lock().unwrap_or_else(PoisonError::into_inner);
        report.part.datasheet.features.iter().for_each(|one| offered.features.set(one, true));
        for row in report.timing.iter().filter(|row| row.status != Status::Unobservable) {
            let entry = offered.rows.entry((row.side, row.parameter));
            entry.or_insert_with(|| (row.label(), false)).1 |= row.count > 0;
        }
    }

    pub fn coverage(self) -> Coverage {
        let seen = *self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        let Offered { features, rows } =
            self.offered.into_inner().unwrap_or_else(PoisonError::into_inner);
        let offered = |needs: Option<Feature>| needs.is_none_or(|one| features.has(one));
        let entry = |set: u64, code: u8, label: &str| (label.to_owned(), set >> code & 1 != 0);

        let commands = Command::ALL
            .iter()
            .filter(|&&one| one >= Command::Reset && offered(command_needs(one)));
        let activities = Activity::ALL.iter().filter(|&&one| offered(activity_needs(one)));
        let modes = Mode::ALL.iter().filter(|&&one| offered(mode_needs(one)));
        let activities = activities.map(|&one| entry(seen.activities, one as u8, one.label()));
        let modes = modes.map(|&one| entry(seen.modes, one as u8, one.label()));

        Coverage {
            commands: Reach::of(commands.map(|&one| entry(seen.commands, one as u8, one.label()))),
            states: Reach::of(activities.chain(modes)),
            parameters: Reach::of(rows.into_values()),
        }
    }
}

fn command_needs(command: Command) -> Option<Feature> {
    use Command::*;
    Some(match command {
        None | Cycle | Abort | Reset | Autoselect | Program | SectorErase | ChipErase => {
            return Option::None;
        }
        Suspend | Resume => Feature::EraseSuspend,
        BypassEnter | BypassExit => Feature::UnlockBypass,
        ProtectSetup | Protect | Unprotect | ProtectVerify => Feature::InSystemProtect,
        Cfi => Feature::Cfi,
        SecSiEnter | SecSiExit => Feature::SecSi,
        _ => Feature::AdvancedProtection,
    })
}

fn activity_needs(activity: Activity) -> Option<Feature> {
    use Activity::*;
    Some(match activity {
        Idle | Off | Program | Erase => return None,
        Suspending | Suspended => Feature::EraseSuspend,
        Reset | Aborting => Feature::ResetPin,
        EraseWindow => Feature::MultiSectorErase,
        ProgramFailed | EraseFailed => Feature::Dq5,
        PasswordCheck => Feature::AdvancedProtection,
    })
}

fn mode_needs(mode: Mode) -> Option<Feature> {
    match mode {
        Mode::Array | Mode::Autoselect => None,
        Mode::Bypass => Some(Feature::UnlockBypass),
        Mode::ProtectVerify => Some(Feature::InSystemProtect),
        Mode::Cfi => Some(Feature::Cfi),
        Mode::SecSi => Some(Feature::SecSi),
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
