//! Timing diagrams of the cycles that a report is about.
//!
//! A [`Camera`] watches the run and keeps an [`Excerpt`] of the pins around each worst measure and
//! early finding. A [`Scene`] chooses what to show of one, and is drawn as SVG or as text.

mod axis;
mod camera;
mod excerpt;
mod lane;
mod scene;
pub(crate) mod sketch;
pub(crate) mod vector;

pub(crate) use camera::{Camera, Subjects};
pub(crate) use excerpt::{Delay, Delays, Excerpt};
pub(crate) use scene::Scene;
