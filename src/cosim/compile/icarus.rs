//! Builds a design with Icarus Verilog.

use std::ffi::OsString;
use std::fs;
use std::process::Command;

use super::dialect::compile_in_either;
use super::tool::Tool;
use super::{DEFAULT_TIMESCALE, Design, option};
use crate::cosim::models::fast::{FastModels, Target};
use crate::cosim::transcript::FINISHED;
use crate::cosim::{Cache, Console};
use crate::error::{Diagnostic, Error, Result};

/// Returns what runs it, and whether it has a `$finish`.
pub(super) fn build(
    design: &Design,
    models: &FastModels,
    cache: &Cache,
    console: &dyn Console,
) -> Result<(Command, bool)> {
    let icarus = Tool::icarus();
    let (options, files) = (options(design, models), design.sources());

    let banner = icarus.ask(["-V"], console)?;
    let version = banner.split(|&byte| byte == b'\n').next();
    let text = icarus.ask(
        [&options, &["-E".into(), "-o-".into()][..], &design.marked(&files, "-l")].concat(),
        console,
    )?;
    let simulation = cache.entry((version, &options, &files, text), "vvp");
    // The preprocessor's text does not show what these bring in.
    let is_all_known = design.library_folders.is_empty() && design.simulator_arguments.is_empty();
    if !(is_all_known && cache.has(&simulation)) {
        design.announce_build(cache, console);
        let scratch = cache.scratch()?;
        let (made, first) = (scratch.path().join("made"), scratch.path().join("timescale.v"));
        let timescale = format!("`timescale {DEFAULT_TIMESCALE}\n");
        fs::write(&first, timescale).map_err(Error::writing(&first))?;
        // Icarus reads library files before the others, so the timescale is given as one.
        let output = [option("-o", &made), option("-l", first)];
        let said = compile_in_either(&files, &design.library_folders, scratch.path(), |files| {
            icarus.attempt([&options, &output[..], &design.marked(files, "-l")].concat())
        })?;
        icarus.show(&said, console)?;
        let program = fs::read(&made).map_err(Error::reading(&made))?;
        fs::write(&made, with_endings_announced(&program)).map_err(Error::writing(&made))?;
        check_parameters(&said.words)?;
        cache.keep(&made, &simulation)?;
    }
    let program = fs::read(&simulation).map_err(Error::reading(&simulation))?;
    // -N ends the run at $stop, as Verilator does, and -i leaves the output unbuffered.
    let mut command = Command::new("vvp");
    command.args(["-N", "-i"]).arg(simulation);
    Ok((command, String::from_utf8_lossy(&program).contains(FINISHED)))
}

/// The models are found first, so that no library of the user's has another flash stand in.
fn options(design: &Design, models: &FastModels) -> Vec<OsString> {
    let mut options = models.arguments(Target::Icarus);
    options.extend(["-grelative-include".into(), option("-s", &design.top)]);
    options.extend(design.options());
    options.extend(design.library_folders.iter().map(|folder| option("-y", folder)));
    options.extend(design.library_extensions.iter().map(|extension| option("-Y", extension)));
    options.extend(
        design.parameters.iter().map(|setting| format!("-P{}.{setting}", design.top).into()),
    );
    options.extend(design.simulator_arguments.iter().map(OsString::from));
    options
}

/// Icarus only warns of a `-P` that it cannot use, and would test the default instead.
fn check_parameters(warnings: &str) -> Result<()> {
    let is_lost = |line: &&str| {
        (line.starts_with(":0:") || line.starts_with("<command line>")) && line.contains("param")
    };
    warnings.lines().find(is_lost).map_or(Ok(()), |_| {
        let mistake = Diagnostic::new("a parameter of -G could not be set");
        Err(mistake.help("Icarus's own message is above").into())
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
