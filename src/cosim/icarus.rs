//! Builds a design with Icarus Verilog.

use std::ffi::OsString;
use std::fs;

use super::tool::Tool;
use super::{Cache, Console, DEFAULT_TIMESCALE, Design};
use crate::error::{Error, Result};

/// Returns the command that runs the simulation.
pub(super) fn build(
    design: &Design,
    cache: &Cache,
    console: &dyn Console,
) -> Result<Vec<OsString>> {
    let icarus = Tool::icarus();
    let mut options = Vec::from(["-g2012", "-grelative-include", "-s"].map(OsString::from));
    options.push(design.top.clone().into());
    options.extend(design.options());
    let files = design.files_after_models(cache)?;

    let version = icarus.ask(["-V"], console)?;
    let version = version.split(|&byte| byte == b'\n').next();
    let text =
        icarus.ask([&options, &["-E".into(), "-o-".into()][..], &files].concat(), console)?;
    let simulation = cache.entry((version, &options, &files, text), "vvp");
    if !cache.has(&simulation) {
        design.announce_build(cache, console);
        let scratch = cache.scratch()?;
        let (made, first) = (scratch.path().join("made"), scratch.path().join("timescale.v"));
        let timescale = format!("`timescale {DEFAULT_TIMESCALE}\n");
        fs::write(&first, timescale).map_err(Error::writing(&first))?;
        // Options must come before the first file.
        let output = ["-o".into(), (&made).into()];
        icarus.run([&options, &output[..], &[first.into()], &files].concat(), console)?;
        cache.keep(&made, &simulation)?;
    }
    // -N makes $stop a failure, as it is under Verilator, and -i leaves the output unbuffered.
    Ok(vec!["vvp".into(), "-N".into(), "-i".into(), simulation.into()])
}

/// Whether a line of output is that of `$fatal`, `$error` or a failed assertion, as in
/// `ERROR: tb.sv:12: …`. Icarus carries on after the last two, and exits as if all were well.
pub(super) fn is_error(line: &str) -> bool {
    let place = line.split_once("ERROR: ").or_else(|| line.split_once("FATAL: "));
    let mut fields = place.into_iter().flat_map(|(_, place)| place.split(':'));
    let is_file = fields.next().is_some_and(|file| file.contains('.'));
    is_file && fields.next().is_some_and(|number| number.parse::<u32>().is_ok())
}
