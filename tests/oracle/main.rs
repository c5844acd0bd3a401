//! Holds norbench against a second opinion, written from the datasheets and the definitions of
//! the AC parameters without sight of the RTL or the checker, and using the public API alone.
//!
//! A disagreement is reduced, and printed as a script for `norbench run`. `scripts/soak` runs the
//! same tests for longer, with fresh seeds.

#[path = "../common/mod.rs"]
mod common;

mod behaviour;
mod found;
mod search;
mod step;
mod timing;
