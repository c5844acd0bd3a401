//! `norbench cosim`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::reporting::{CycleArguments, ReportArguments, Reporting, WaveArguments};
use super::{Exit, Format, terminal};
use crate::cosim::{Cache, Console, Design, FailOn, Run, Simulator};
use crate::error::{Diagnostic, Error, Result};
use crate::part::Part;
use crate::time::Time;

const EXAMPLES: &str = "\
Examples:
  norbench cosim tb.sv controller.sv --top tb
  norbench cosim tb.sv controller.sv --top tb --simulator icarus --wave flash.vcd
  norbench cosim tb.sv controller.sv --top tb -I include -D WAIT=4 +test=erase --timeout 600s";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Your Verilog, in compile order; also +incdir+DIR, +define+NAME=VALUE and other +plusargs
    #[arg(required = true)]
    files: Vec<PathBuf>,

    /// The testbench's module
    #[arg(long, value_name = "NAME")]
    top: String,

    /// The simulator that builds and runs it
    #[arg(long, value_enum, ignore_case = true, default_value = "verilator")]
    simulator: Simulator,

    /// Look here for included files
    #[arg(short = 'I', long, value_name = "DIR")]
    include: Vec<PathBuf>,

    /// Define a macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    define: Vec<String>,

    /// Give the testbench a plusarg, with or without its +
    #[arg(long, value_name = "NAME[=VALUE]")]
    plusarg: Vec<String>,

    /// Fail a simulation that is still running after this much real time
    #[arg(long, value_name = "TIME", default_value = "60s")]
    timeout: Time,

    /// How long before the end of a read the host samples [default: 0ns]
    #[arg(long, value_name = "TIME")]
    setup: Option<Time>,

    /// Output lines that fail the run; empty for none [default: those that start with ERROR:, FAIL:
    /// or FAILED]
    #[arg(long, value_name = "REGEX")]
    fail_on: Option<FailOn>,

    /// Keep built simulations here [default: ~/.cache/norbench]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,

    #[command(flatten)]
    cycles: CycleArguments,

    #[command(flatten)]
    wave: WaveArguments,

    #[command(flatten)]
    reports: ReportArguments,
}

impl Arguments {
    fn resolve(&self) -> Result<(Design, Run)> {
        if self.timeout <= Time::ZERO || self.setup.is_some_and(|setup| setup < Time::ZERO) {
            let mistake = Diagnostic::new("--timeout must be above zero, and --setup not below it");
            return Err(mistake.help("give times such as 600s and 4ns").into());
        }
        let mut design = Design {
            simulator: self.simulator,
            top: self.top.clone(),
            files: Vec::new(),
            includes: self.include.clone(),
            defines: self.define.clone(),
        };
        let with_plus = |word: &String| format!("+{}", word.strip_prefix('+').unwrap_or(word));
        let mut plusargs: Vec<String> = self.plusarg.iter().map(with_plus).collect();
        for path in &self.files {
            let word = path.to_string_lossy();
            let list = |prefix: &str| {
                let items = word.strip_prefix(prefix)?.split('+').filter(|item| !item.is_empty());
                Some(items.map(str::to_owned))
            };
            if let Some(folders) = list("+incdir+") {
                design.includes.extend(folders.map(PathBuf::from));
            } else if let Some(defines) = list("+define+") {
                design.defines.extend(defines);
            } else if word.starts_with('+') {
                plusargs.push(word.into_owned());
            } else {
                design.files.push(path.clone());
            }
        }
        check_inputs(&design)?;
        Ok((
            design,
            Run {
                plusargs,
                timeout: self.timeout,
                setup: self.setup,
                skew: self.cycles.skew,
                fail_on: self.fail_on.clone().unwrap_or_default(),
            },
        ))
    }
}

/// The simulators say less clearly what is missing, or carry on without it.
fn check_inputs(design: &Design) -> Result<()> {
    for path in &design.files {
        File::open(path).map_err(Error::reading(path))?;
        if path.is_dir() {
            let mistake = Diagnostic::new("this is a folder").in_file(path);
            return Err(mistake.help("name the files in it, or give it with --include").into());
        }
    }
    for folder in &design.includes {
        fs::read_dir(folder).map_err(Error::reading(folder))?;
    }
    if design.defines.iter().any(|define| define.is_empty() || define.starts_with('=')) {
        return Err(Diagnostic::new("a define has no name").help("give NAME or NAME=VALUE").into());
    }
    Ok(())
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let (design, run) = arguments.resolve()?;
    arguments.reports.keep_apart(&design.files, &[arguments.wave.output()])?;
    let reporting = Reporting::open(&arguments.reports, format)?;
    let wave = &arguments.wave;
    // The design's parts are not known yet, but a bad name should not have to wait for the build.
    drop(Part::all().next().map(|part| wave.observers(part)).transpose()?);
    let cache = Cache::open(arguments.cache.as_deref())?;

    let recorders = |part: Part, instance: Option<&str>| {
        let mut observers = match wave.wave.as_deref().zip(instance) {
            Some((path, instance)) => {
                let path = wave_of(instance, path);
                terminal::remark(&format!("The waveform of {instance} is {}", path.display()));
                vec![wave.recorder(&path, part)?]
            }
            None => wave.observers(part)?,
        };
        observers.extend(reporting.observers(part));
        observers.extend(arguments.cycles.observer());
        Ok(observers)
    };
    let mut cosimulation = design.simulate(&run, &cache, &recorders, &Terminal(format))?;
    reporting.deliver(&mut cosimulation)
}

/// Puts the instance's name before the extension, as in `run.tb.low.vcd`.
fn wave_of(instance: &str, path: &Path) -> PathBuf {
    let name = instance.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "_");
    path.with_extension(format!("{name}.{}", path.extension().unwrap_or_default().display()))
}

struct Terminal(Format);

impl Console for Terminal {
    fn remark(&self, text: &str) {
        if !text.trim().is_empty() {
            terminal::remark(text.trim_end());
        }
    }

    fn testbench(&self, line: &str) {
        match self.0 {
            // If standard output is broken, printing the report will say so.
            Format::Text => _ = terminal::print(&format!("{line}\n")),
            Format::Json => terminal::remark(line),
        }
    }
}
