//! Timing diagrams of the cycles that a report is about.

mod excerpt;

pub(crate) use excerpt::{Delay, Delays, Excerpt};
