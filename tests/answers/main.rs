//! What `norbench check` makes of a chip's answers, on buses that are written out here.

#[path = "../common/mod.rs"]
mod common;

mod bus;
mod identity;
mod partial;
mod readback;
mod status;
mod wiring;
