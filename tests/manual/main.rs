//! The manual says what the program does.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod links;
mod pages;
