//! Parts as data: the later built-in ones, users' part files, and second sources.

#[path = "../common/mod.rs"]
mod common;

mod absent_pins;
mod comparing;
mod figures;
mod files;
mod mistakes;
