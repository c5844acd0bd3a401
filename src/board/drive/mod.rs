//! One corner becomes pin changes on the RTL model.
//!
//! `exercise` chooses the bus cycles. The `host` lays each out in time as a `placed` cycle, and the
//! `wires` carry its edges to the flash.

mod exercise;
pub(super) mod host;
mod placed;
mod wires;

pub(super) use exercise::{STAGES, Stage, Subject, Tester};
pub(super) use host::BoardHost;
pub(super) use placed::Placed;
