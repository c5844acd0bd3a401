//! Waveform files.

mod signals;
mod vcd;

use std::path::Path;

use crate::error::{Diagnostic, Result};
use crate::files::OutputFile;
use crate::monitor::Observer;
use crate::part::Part;

/// Records a run of `part` in the format that the file's name says.
pub(crate) fn recorder(path: &Path, part: Part) -> Result<Box<dyn Observer>> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vcd")) {
        let mistake = Diagnostic::new("the name does not say which waveform format to write");
        return Err(mistake.in_file(path).help("end it in .vcd").into());
    }
    Ok(Box::new(vcd::VcdWriter::new(OutputFile::create(path)?, part)))
}
