//! The little of a run that a diagram needs.

use crate::checker::Measure;
use crate::pins::{FlashPins, HostPins};
use crate::time::Time;

/// How much shorter and longer than in this run a delay can be.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leeway {
    pub earlier: Time,
    pub later: Time,
}

/// One path between a board's host and its flash.
#[derive(Clone, Debug, Default)]
pub(crate) struct Delay {
    pub wire: Leeway,
    /// That of each edge that has passed a gate, by when it reached the flash.
    pub gates: Vec<(Time, Leeway)>,
}

/// A board's paths, under the names that its file gives them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Delays {
    pub address: Delay,
    pub ce_n: Delay,
    pub oe_n: Delay,
    pub we_n: Delay,
    pub write_data: Delay,
    pub read_data: Delay,
}

/// The pins after a change, or at a sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub time: Time,
    pub host: HostPins,
    pub flash: FlashPins,
    pub sampled: bool,
}

/// What an excerpt is of.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Focus {
    Measure(Measure),
    Instant(Time),
}

impl Focus {
    /// The earlier edge and the later one.
    pub fn span(self) -> [Time; 2] {
        match self {
            Self::Measure(Measure { from, to, .. }) => [from.min(to), from.max(to)],
            Self::Instant(time) => [time; 2],
        }
    }
}

/// The pins of the flash around a measure or a finding.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub focus: Focus,
    /// Runs of consecutive moments, none empty. What happened between two of them was not kept.
    pub stretches: Vec<Vec<Moment>>,
    /// Whether the first moment is the run's first.
    pub from_start: bool,
    /// Until when the last moment's pins are known to have lasted.
    pub end: Time,
    pub delays: Option<Delays>,
}
