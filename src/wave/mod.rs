//! Waveform files, and the layouts that open them in a viewer.
//!
//! The run only copies its pins into batches. Other threads find the changes and write them.

mod captions;
mod fst;
mod layout;
mod recorder;
mod signals;
mod timeline;
mod vcd;
mod worker;

use std::path::Path;

use crate::error::{Diagnostic, Result};
use crate::files::{OutputFile, has_extension};
use crate::monitor::Observer;
use crate::part::Part;
use crate::time::Time;
use layout::Layouts;
use recorder::Recorder;

/// The stretch of a run that a waveform holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub from: Time,
    pub to: Time,
}

impl Window {
    pub const WHOLE: Self = Self { from: Time::ZERO, to: Time::ps(i64::MAX) };
}

/// Records a whole run of `part` in the format that the file's name says.
pub(crate) fn recorder(path: &Path, part: Part) -> Result<Box<dyn Observer>> {
    windowed_recorder(path, part, Window::WHOLE)
}

pub(crate) fn windowed_recorder(
    path: &Path,
    part: Part,
    window: Window,
) -> Result<Box<dyn Observer>> {
    if !has_extension(path, "vcd") && !has_extension(path, "fst") {
        let mistake = Diagnostic::new("the name does not say which waveform format to write");
        return Err(mistake.in_file(path).help("end it in .vcd or .fst").into());
    }
    let (file, layouts) = (OutputFile::create(path)?, Layouts::beside(path)?);
    // `check` reads this, to learn whether the file starts with the part idle.
    let cut = if window.from > Time::ZERO { " excerpt" } else { "" };
    let version = format!("norbench {} for {}{cut}", env!("CARGO_PKG_VERSION"), part.label());
    Ok(Box::new(if has_extension(path, "vcd") {
        Recorder::start(vcd::Vcd::new(file, part, &version), part, window, layouts)
    } else {
        Recorder::start(fst::Fst::new(file, part, &version), part, window, layouts)
    }))
}
