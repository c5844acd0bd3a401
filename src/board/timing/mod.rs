//! A board's timing as numbers, before anything is driven.
//!
//! A host's `cycle` gives each `edge` a window, at one `clock` and one choice of settings, and
//! `jitter` widens it. Each `delay` of the board carries an edge to a `mark` at the flash. A
//! `corner` is one way to place the edges in their windows and the delays in their ranges.

mod clock;
pub(super) mod corner;
mod cycle;
mod delay;
mod edge;
mod jitter;
mod mark;

pub(super) use clock::{Beat, Clock, Imperfection};
pub(super) use corner::Corner;
pub(super) use cycle::{Cycle, Spacing, Timing};
pub(super) use delay::{Delay, Wiring};
pub(super) use edge::{Edge, Kind, Path, PerEdge, PerKind, PerPath, Span};
pub(super) use mark::{Mark, PerMark, Plan};
