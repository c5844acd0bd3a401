//! The little of a run that a diagram needs.

use crate::time::Time;

/// The delay of one path between a board's host and its flash.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Delay {
    pub min: Time,
    pub max: Time,
    /// What it was in the run that the excerpt comes from.
    pub used: Time,
}

/// A board's paths, under the names that its file gives them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Delays {
    pub address: Delay,
    pub ce_n: Delay,
    pub oe_n: Delay,
    pub we_n: Delay,
    pub write_data: Delay,
    pub read_data: Delay,
}

/// The pins of the flash around a measure or a finding.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub delays: Option<Delays>,
}
