//! Builds and runs the user's Verilog testbench around the drop-in models, and checks each of them.
//!
//! The models stream their pins and their cores' traces through a pipe, so nothing is replayed or
//! stored: each instance feeds a monitor of its own as the simulation goes.

mod bus;
mod cache;
mod dialect;
mod icarus;
mod instance;
mod outcome;
mod record;
mod simulation;
pub(crate) mod sources;
mod tool;
mod transcript;
mod verilator;
mod watch;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(crate) use cache::Cache;
use outcome::{Cosimulation, Problem};
use simulation::{Ending, Simulation};
pub(crate) use transcript::FailOn;
use watch::{Recorders, Stop, Watch};

use crate::checker::Conditions;
use crate::error::Result;
use crate::model::self_test::Plan;
use crate::part::Part;
use crate::time::Time;

/// For files that have none. The two simulators' own defaults are 1 s and 1 ps.
const DEFAULT_TIMESCALE: &str = "1ns/1ps";

const SAMPLED_AT_THE_END: &str = "the host is taken to sample as each read ends, so its access \
    slack is an upper bound; --setup says how much earlier it does, and flash.sample() says exactly when";

const NO_FINISH: &str = "the testbench has no $finish, so a wait that is never satisfied would \
    look like its end";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Simulator {
    Verilator,
    Icarus,
}

/// Where the words of other programs go.
pub(crate) trait Console: Sync {
    /// Progress, and what the tools say as they build. It may be empty.
    fn remark(&self, text: &str);

    /// A line that the simulation has printed, without its end.
    fn testbench(&self, line: &str);
}

/// What is built.
pub(crate) struct Design {
    pub simulator: Simulator,
    pub top: String,
    pub files: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

/// How it is run.
pub(crate) struct Run {
    /// Each with its `+`.
    pub plusargs: Vec<String>,
    /// In real time.
    pub timeout: Time,
    pub setup: Option<Time>,
    pub skew: Option<Time>,
    pub fail_on: FailOn,
}

impl Design {
    pub fn simulate(
        &self,
        run: &Run,
        cache: &Cache,
        recorders: Recorders,
        console: &dyn Console,
    ) -> Result<Cosimulation> {
        let Simulation { mut command, has_finish, simulator } = match self.simulator {
            Simulator::Verilator => verilator::build(self, cache, console)?,
            Simulator::Icarus => icarus::build(self, cache, console)?,
        };
        let self_test = Plan::new(Part::variants());
        command.extend(self_test.plusargs().map(OsString::from));
        command.extend(run.plusargs.iter().map(OsString::from));

        let Run { setup, skew, .. } = *run;
        let conditions =
            Conditions { setup, skew, starts_undefined: true, ..Conditions::default() };
        let mut watch = Watch::new(&conditions, &self_test, &simulator, recorders);
        let limit = Duration::from_nanos(run.timeout.as_ps().unsigned_abs() / 1000);
        let (ending, transcript) =
            simulation::run(&command, limit, &run.fail_on, console, |line| watch.take(line))?;
        let problem = match (watch.stop.take(), ending) {
            (Some(Stop::Error(error)), _) => return Err(error),
            (Some(Stop::BeyondTheEndOfTime), _) => Some(Problem::beyond_the_end_of_time()),
            (None, Ending::Failed(status, complaint)) => Some(Problem::failed(status, complaint)),
            (None, Ending::OutOfTime) => Some(Problem::out_of_time(run.timeout)),
            (None, Ending::OutOfEvents) => has_finish.then(Problem::stalled),
            (None, Ending::Finished | Ending::Abandoned) => None,
        };
        let problem = problem.or_else(|| Problem::printed(&transcript.failures));
        let mut flashes = watch.finish()?;
        for (report, _) in &mut flashes {
            report.notes.extend(report.assumes_sample().then(|| SAMPLED_AT_THE_END.to_owned()));
            outcome::doubt(&transcript.doubts).into_iter().for_each(|note| report.caveat(note));
            report.notes.extend((!has_finish && problem.is_none()).then(|| NO_FINISH.to_owned()));
        }
        Ok(Cosimulation::new(&self.top, flashes, problem))
    }

    /// The includes and defines, which both simulators spell alike.
    fn options(&self) -> impl Iterator<Item = OsString> {
        let option = |flag: &str, value: OsString| OsString::from_iter([flag.into(), value]);
        let includes = self.includes.iter().map(move |folder| option("-I", folder.into()));
        includes.chain(self.defines.iter().map(move |define| option("-D", define.into())))
    }

    /// The models come first, where no directive in the user's files can reach them.
    fn files_after_models(&self, cache: &Cache) -> Result<Vec<OsString>> {
        let files = self.files.iter().map(|file| unlike_an_option(file));
        Ok(cache.models()?.into_iter().chain(files).map(OsString::from).collect())
    }

    fn announce_build(&self, cache: &Cache, console: &dyn Console) {
        console.remark(&format!("Building {} with {:?}", self.top, self.simulator));
        cache.remove_stale_entries();
    }
}

fn unlike_an_option(file: &Path) -> PathBuf {
    let is_like = file.to_string_lossy().starts_with(['-', '+']);
    Path::new(if is_like { "." } else { "" }).join(file)
}

/// Judges `stream` as if the models of a simulation had written it.
#[cfg(fuzzing)]
pub(crate) fn judge_stream(stream: &str) -> Result<Vec<crate::report::Report>> {
    let conditions = Conditions { starts_undefined: true, ..Conditions::default() };
    let self_test = Plan::EMPTY;
    let mut watch = Watch::new(&conditions, &self_test, "a fuzzer", &|_, _| Ok(Vec::new()));
    let _ = stream.lines().try_for_each(|line| watch.take(line));
    Ok(watch.finish()?.into_iter().map(|(report, _)| report).collect())
}
