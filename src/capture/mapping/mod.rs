//! Signals become pins.
//!
//! `map` takes the user's word first. `matching` then finds a signal for each `role` that is left,
//! by what `names` says that it is, and `pieces` joins single lines into buses. Where a choice
//! remains, `advice` words the `--map` options that settle it.

mod advice;
mod map;
mod matching;
mod names;
mod pieces;
mod role;

pub(super) use advice::{disagreement, option};
pub(super) use role::{Connections, Line, Role};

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
    matching::complete(&mut connections, header, part)?;
    Ok(connections)
}
