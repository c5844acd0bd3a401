//! A board's timing as numbers, before anything is driven.
//!
//! A host's `cycle` gives each `edge` a window, at one `clock` and one choice of settings. A
//! `corner` is one way to place the edges in their windows and the delays in their ranges.

mod clock;
pub(super) mod corner;
mod cycle;
mod edge;

pub(super) use clock::Clock;
pub(super) use corner::Corner;
pub(super) use cycle::{Cycle, Layout, Spacing, Timing};
pub(super) use edge::{Edge, Kind, Path, PerEdge, PerKind, PerPath, Span};
