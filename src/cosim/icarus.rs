//! Builds a design with Icarus Verilog.

use std::ffi::OsString;
use std::fs;

use super::dialect::compile_in_either;
use super::simulation::Simulation;
use super::tool::{Tool, title};
use super::transcript::FINISHED;
use super::{Cache, Console, DEFAULT_TIMESCALE, Design};
use crate::error::{Error, Result};

pub(super) fn build(design: &Design, cache: &Cache, console: &dyn Console) -> Result<Simulation> {
    let icarus = Tool::icarus();
    let mut options = Vec::from(["-g2012", "-grelative-include", "-s"].map(OsString::from));
    options.push(design.top.clone().into());
    options.extend(design.options());
    let files = design.files_after_models(cache)?;

    let banner = icarus.ask(["-V"], console)?;
    let version = banner.split(|&byte| byte == b'\n').next();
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
        let said = compile_in_either(&files, &[], scratch.path(), |files| {
            icarus.attempt([&options, &output[..], &[(&first).into()], files].concat())
        })?;
        icarus.show(&said, console)?;
        let program = fs::read(&made).map_err(Error::reading(&made))?;
        fs::write(&made, with_endings_announced(&program)).map_err(Error::writing(&made))?;
        cache.keep(&made, &simulation)?;
    }
    let program = fs::read(&simulation).map_err(Error::reading(&simulation))?;
    Ok(Simulation {
        // -N ends the run at $stop, as Verilator does, and -i leaves the output unbuffered.
        command: vec!["vvp".into(), "-N".into(), "-i".into(), simulation.into()],
        has_finish: String::from_utf8_lossy(&program).contains(FINISHED),
        simulator: title(&banner),
    })
}

/// Icarus 11 ends at `$finish` just as it does when it runs out of events, and a `$finish` in the
/// same instant takes back the exit status of `$stop`. So the compiled program is made to speak
/// before each. Its calls look like `%vpi_call/w 4 27 "$stop" {0 0 0};`, with a file and a line.
fn with_endings_announced(program: &[u8]) -> Vec<u8> {
    let announcement = |line: &str| {
        let (start, task) = line.split_once('"')?;
        let call = match task.split_once('"')?.0 {
            _ if !start.trim_start().starts_with("%vpi_call") => return None,
            "$finish" | "$finish_and_return" => format!(r#""$display", "- {FINISHED}""#),
            "$stop" => r#""$error", "Verilog $stop""#.to_owned(),
            _ => return None,
        };
        Some(format!("{start}{call} {{0 0 0}};\n"))
    };
    let mut announced = Vec::new();
    for line in program.split_inclusive(|&byte| byte == b'\n') {
        announced.extend(announcement(&String::from_utf8_lossy(line)).unwrap_or_default().bytes());
        announced.extend(line);
    }
    announced
}
