//! Verilated models of AMD parallel NOR flash, with every edge checked against the datasheet.
//!
//! Pick a [`Part`], put it on a [`Bench`], drive it by pins, bus cycles or whole algorithms, and
//! read the [`Report`]:
//!
//! ```
//! use norbench::{Bench, Parameter, Time};
//!
//! let mut bench = Bench::new("am29lv800bb-90".parse()?);
//! bench.erase_sectors([0x8000])?;
//! bench.program(0x8000, 0x1234)?;
//! assert_eq!(bench.read(0x8000)?, 0x1234);
//!
//! bench.set_timing(Parameter::Wp, Time::ns(30))?; // The datasheet needs 35 ns.
//! bench.write(0, 0xF0)?;
//!
//! let report = bench.finish()?;
//! assert!(report.has(Parameter::Wp), "{report}");
//! # Ok::<(), norbench::Error>(())
//! ```
//!
//! Each bench owns its model, so any number of them can run at once, on any threads.
//!
//! The default feature `cli` is the `norbench` command. A driver's tests need none of it, and build
//! sooner with `default-features = false`.
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the command uses what the library does not")
)]

mod bench;
mod checker;
mod embedded;
mod error;
mod files;
mod image;
mod model;
mod monitor;
mod part;
mod pins;
mod prose;
mod render;
mod report;
mod time;
mod validate;
mod wave;

#[cfg(feature = "cli")]
mod board;
#[cfg(feature = "cli")]
mod capture;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod conformance;
#[cfg(feature = "cli")]
mod cosim;
#[cfg(feature = "cli")]
mod parallel;
#[cfg(feature = "cli")]
mod regress;

// The checker's tests use these two, and build sooner without the command.
#[cfg(any(feature = "cli", test))]
mod characterize;
#[cfg(any(feature = "cli", test))]
mod script;

#[cfg(fuzzing)]
pub mod fuzzing;

/// Runs the example of the manual's page.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use bench::{Bench, Identity, Options};
pub use checker::{Code, Cycles, Severity};
/// The `norbench` command. It is here for the binary alone, and is no part of the library's API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::{Diagnostic, Error, Result};
pub use image::{ByteOrder, ImageOptions};
pub use model::{Durations, ZeroToOne};
pub use part::{Bound, Catalogue, Parameter, Part, Sector, Side};
pub use pins::{Address, Bits, Level, Pin, Width};
pub use report::{Finding, Report, Status, TimingRow, Verdict};
pub use time::Time;
