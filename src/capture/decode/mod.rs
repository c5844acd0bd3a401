//! Changes become instants.
//!
//! A reader pours value changes into the `sink`, which gathers those of one time into a `frame`. The
//! `decoder` takes the frames through a multiplexed bus's `latch` and past an analyser's `gaps`. The
//! `layout`, settled by the first frames, then lays each on the package's pins. The `resolution` says
//! how far their times may be off, with the `grid` of a file that states no sample period.

mod decoder;
mod frame;
mod gaps;
mod grid;
mod latch;
mod layout;
mod resolution;
mod sink;

pub(super) use decoder::{Decoder, Excerpt, Wiring};
pub(super) use layout::{Drivers, Instant, Layout, LowestLine};
pub(super) use resolution::Resolution;
pub(super) use sink::{Account, DEPTH, Sink};
