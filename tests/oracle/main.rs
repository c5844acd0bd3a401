//! Holds norbench against a second opinion, through the public API alone.
//! `docs/development/verification.md` says what each oracle shares with the product.

#[path = "../common/mod.rs"]
mod common;

mod behaviour;
mod found;
mod search;
mod step;
mod timing;
