//! The manual says what the program does, and the interface stays as it was released.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod interface;
