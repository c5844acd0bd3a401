//! Changes become instants.
//!
//! A reader pours value changes into the `sink`, which gathers those of one time into a frame. The
//! `layout`, settled by the first frames, lays each on the package's pins. `grid` finds the sample
//! period of a file that states none.

mod grid;
mod layout;
mod resolution;
mod sink;

pub(super) use layout::{Drivers, Instant, Layout, LowestLine};
pub(super) use resolution::resolution;
pub(super) use sink::{DEPTH, Frame, Sink};
