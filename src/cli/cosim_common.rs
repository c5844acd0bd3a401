//! What `cosim`, `watch` and `check` have in common when they judge the flashes of a simulation.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use clap::value_parser;

use super::reporting::{CycleArguments, ReportArguments, Reporting, WaveArguments, duration};
use super::{Exit, Format, terminal};
use crate::checker::Conditions;
use crate::cosim::{Console, Cosimulation, FailOn, Judge, Run};
use crate::error::{Diagnostic, Result};
use crate::part::{Catalogue, Part};
use crate::time::Time;

/// The options of the two commands that run a simulation.
#[derive(clap::Args)]
pub(super) struct RunArguments {
    /// How long before the end of a read the host samples [default: 0ns]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    setup: Option<Time>,

    /// Output lines that fail the run; empty for none [default: those that start with ERROR:, FAIL:
    /// or FAILED]
    #[arg(long, value_name = "REGEX")]
    fail_on: Option<FailOn>,

    /// Divide program and erase times by this, to no less than 1 us [default: each model's SPEEDUP]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    speedup: Option<u32>,

    /// Have every flash take each liberty that its datasheet allows
    #[arg(long)]
    adverse: bool,

    /// For those liberties, and for cells that are left half done [default: each model's SEED]
    #[arg(long, value_name = "N")]
    seed: Option<u16>,

    #[command(flatten)]
    cycles: CycleArguments,

    #[command(flatten)]
    wave: WaveArguments,

    #[command(flatten)]
    reports: ReportArguments,
}

impl RunArguments {
    pub fn run(&self, timeout: Option<Time>) -> Result<Run> {
        if timeout.is_some_and(|timeout| timeout <= Time::ZERO) {
            let mistake = Diagnostic::new("--timeout must be above zero");
            return Err(mistake.help("give a time such as 600s").into());
        }
        let Self { speedup, adverse, seed, .. } = *self;
        Ok(Run {
            timeout,
            fail_on: self.fail_on.clone().unwrap_or_default(),
            speedup,
            adverse,
            seed,
        })
    }

    /// Refuses a report that would replace one of the `inputs`.
    pub fn judging<'a>(
        &'a self,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Judging<'a>> {
        let Self { setup, cycles, wave, reports, .. } = self;
        reports.keep_apart(inputs, &[wave.output()])?;
        let conditions = Conditions { setup: *setup, ..Conditions::default() };
        Ok(Judging { conditions, catalogue: Catalogue::new(), cycles, wave, reports })
    }
}

/// How the flashes are judged, and what is written of them.
pub(super) struct Judging<'a> {
    pub conditions: Conditions,
    pub catalogue: Catalogue,
    pub cycles: &'a CycleArguments,
    pub wave: &'a WaveArguments,
    pub reports: &'a ReportArguments,
}

impl Judging<'_> {
    /// Reports on what `simulate` has had judged.
    pub fn deliver(
        self,
        format: Format,
        simulate: impl FnOnce(&Judge) -> Result<Cosimulation>,
    ) -> Result<Exit> {
        let Self { conditions, catalogue, cycles, wave, reports } = self;
        let reporting = Reporting::open(reports, format)?;
        // The design's parts are not known yet, but a bad name should not have to wait for them.
        drop(Part::all().next().map(|part| wave.observers(part)).transpose()?);

        let waves = Waves::default();
        let recorders = |part: Part, instance: Option<&str>| {
            let own = wave.wave.iter().map(|path| wave.recorder(&waves.path(path, instance), part));
            let mut observers = own.collect::<Result<Vec<_>>>()?;
            observers.extend(reporting.observers(part));
            observers.extend(cycles.observer());
            Ok(observers)
        };
        let conditions = Conditions { skew: cycles.skew, ..conditions };
        let mut outcome = simulate(&Judge::new(conditions, catalogue, &recorders))?;
        reporting.deliver(&mut outcome)
    }
}

/// How often each name of a waveform has been asked for.
#[derive(Default)]
struct Waves(Mutex<HashMap<PathBuf, u32>>);

impl Waves {
    /// A file for each flash, as in `run.tb.low.vcd`, and for each run, as in `run.2.vcd`.
    fn path(&self, asked: &Path, instance: Option<&str>) -> PathBuf {
        let marked = |path: &Path, mark: &str| {
            let mark = mark.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "_");
            path.with_extension(format!(
                "{mark}.{}",
                path.extension().unwrap_or_default().display()
            ))
        };
        let mut path = instance.map_or(asked.to_owned(), |instance| marked(asked, instance));
        let mut counts = self.0.lock().expect("naming does not panic");
        let count = counts.entry(path.clone()).or_default();
        *count += 1;
        if *count > 1 {
            path = marked(&path, &count.to_string());
        }
        if path != asked {
            let flash = instance.unwrap_or("the next run");
            terminal::remark(&format!("The waveform of {flash} is {}", path.display()));
        }
        path
    }
}

/// Keeps standard output for the JSON, if that is asked for.
pub(super) struct Terminal(pub Format);

impl Console for Terminal {
    fn remark(&self, text: &str) {
        if !text.trim().is_empty() {
            terminal::remark(text.trim_end());
        }
    }

    fn output(&self, line: &str) {
        match self.0 {
            // If standard output is broken, printing the report will say so.
            Format::Text => _ = terminal::print(&format!("{line}\n")),
            Format::Json => terminal::remark(line),
        }
    }

    fn error_output(&self, line: &str) {
        terminal::remark(line);
    }
}
