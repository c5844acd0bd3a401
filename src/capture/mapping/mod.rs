//! Signals become pins.
//!
//! `map` takes the user's word first. `matching` then finds a signal for each `role` that is left,
//! among the `candidates` whose `names` fit and which the design's `hierarchy` of `places` shows to be
//! pins. `pieces` joins single lines into buses, and a `multiplexed` bus is shared out. Where a choice
//! remains, `advice` words the `--map` options that settle it.

mod advice;
mod candidates;
mod hierarchy;
mod map;
mod matching;
mod multiplexed;
mod names;
mod pieces;
mod places;
mod role;

pub(super) use advice::{disagreement, option};
pub(super) use role::{Connection, Connections, Line, Role};

use super::signal::Header;
use crate::error::Diagnostic;
use crate::part::Part;

/// Finds the signals of a file that are the pins of `part`. Each of `map` is `ROLE=SIGNAL`.
pub(super) fn connect(
    map: &[String],
    header: &Header,
    part: Part,
) -> Result<Connections, Diagnostic> {
    let mut connections = map::connect(map, &header.signals, part)?;
    let is_latch_given = connections.has(Role::Latch);
    multiplexed::make_room(&mut connections);
    matching::complete(&mut connections, header, part)?;
    multiplexed::settle(&mut connections, is_latch_given)?;
    Ok(connections)
}
