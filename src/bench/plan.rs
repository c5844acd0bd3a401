//! One bus cycle of the ideal host: its edges in order, and how they are played.

use super::rig::Rig;
use crate::error::Result;
use crate::pins::{Address, Bits, Pin};
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Address,
    /// Any address but the cycle's, so that the cycle's own has an edge where it should.
    OtherAddress,
    Drive,
    Release,
    Lower(Pin),
    Raise(Pin),
    Sample,
}

/// The actions of one time, up to a sample if there is one.
#[derive(Debug, Default)]
struct Instant {
    time: Time,
    /// The lines of the cycle's address that are inverted, if the address is set.
    address: Option<u32>,
    /// Whether the data is driven or released, if either.
    drives: Option<bool>,
    /// The strobes that are set, and those of them that are low.
    strobes: u16,
    low: u16,
    samples: bool,
}

impl Instant {
    fn add(&mut self, action: Action) {
        match action {
            Action::Address => self.address = Some(0),
            Action::OtherAddress => self.address = Some(u32::MAX),
            Action::Drive | Action::Release => self.drives = Some(action == Action::Drive),
            Action::Lower(pin) => {
                (self.strobes, self.low) = (self.strobes | pin.mask(), self.low | pin.mask())
            }
            Action::Raise(pin) => {
                (self.strobes, self.low) = (self.strobes | pin.mask(), self.low & !pin.mask())
            }
            Action::Sample => self.samples = true,
        }
    }
}

/// Its times count from the start of the cycle.
#[derive(Debug)]
pub(super) struct Plan {
    actions: Vec<(Time, Action)>,
    instants: Vec<Instant>,
    /// When the last strobe rises.
    pub released: Time,
    pub length: Time,
}

impl Plan {
    /// The cycle starts with its first action, and lasts at least until its last.
    pub fn new(mut actions: Vec<(Time, Action)>, end: Time) -> Self {
        actions.sort_by_key(|(time, _)| *time);
        let start = actions[0].0.min(Time::ZERO);
        actions.iter_mut().for_each(|(time, _)| *time = *time - start);
        let raises = actions.iter().filter(|(_, action)| matches!(action, Action::Raise(_)));
        let released = raises.map(|(time, _)| *time).max().unwrap_or_default();
        let length = (end - start).max(actions[actions.len() - 1].0);
        let runs = actions.chunk_by(|one, next| one.0 == next.0 && one.1 != Action::Sample);
        let gather = |run: &[(Time, Action)]| {
            let mut instant = Instant { time: run[0].0, ..Instant::default() };
            run.iter().for_each(|&(_, action)| instant.add(action));
            instant
        };
        Self { instants: runs.map(gather).collect(), actions, released, length }
    }

    /// That of the last action which is `wanted`.
    pub fn time_of(&self, wanted: impl Fn(Action) -> bool) -> Time {
        let times = self.actions.iter().filter(|(_, action)| wanted(*action));
        times.map(|(time, _)| *time).max().unwrap_or_default()
    }

    /// Makes the cycle, starting now. Returns what it sampled.
    #[inline]
    pub fn play(&self, rig: &mut Rig, address: Address, data: u32) -> Result<Bits> {
        let start = rig.now();
        let mut sampled = Bits::FLOATING;
        for instant in &self.instants {
            rig.advance_to(start + instant.time)?;
            if let Some(inverted) = instant.address {
                rig.set_address((address.0 ^ inverted).into());
            }
            if let Some(drives) = instant.drives {
                rig.set_data(if drives { data.into() } else { Bits::FLOATING });
            }
            rig.host.controls.drive(instant.strobes, instant.low);
            if instant.samples {
                sampled = rig.sample();
            }
        }
        rig.advance_to(start + self.length)?;
        Ok(sampled)
    }
}
