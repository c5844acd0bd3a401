//! Runs a command, and judges the flashes of every simulation that it starts.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

use super::Console;
use super::compile::Simulation;
use super::judge::{Cosimulation, Flashes, Judge, Judged, Problem, Stop};
use super::records::channel::{Channel, Listener};
use super::transcript::{FailOn, Transcript};
use crate::error::{Diagnostic, Error, Result};
use crate::report::nothing_judged;
use crate::time::Time;

/// A longer line is passed on in pieces.
const LONGEST_LINE: u64 = 64 * 1024;

const NO_FINISH: &str = "the testbench has no $finish, so a wait that is never satisfied would \
    look like its end";

/// How a simulation is run. The settings overrule the parameters of every model in it.
pub(crate) struct Run {
    /// In real time.
    pub timeout: Option<Time>,
    pub fail_on: FailOn,
    pub speedup: Option<u32>,
    pub adverse: bool,
    pub seed: Option<u16>,
}

/// Whose program is run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Program {
    /// A simulation that `cosim` has built. All that it prints is the testbench's.
    Built,
    /// Any command, which may start any number of others.
    Users,
}

/// What came of a run.
struct Watched {
    flashes: Vec<Judged>,
    problem: Option<Problem>,
    transcript: Transcript,
}

impl Watched {
    fn into_outcome(self, name: &str) -> Cosimulation {
        let problem = self.problem.or_else(|| Problem::printed(&self.transcript.failures));
        let problem = problem.or_else(|| Problem::unchecked(&self.transcript.unchecked));
        let mut outcome = Cosimulation::new(name, self.flashes, problem);
        outcome.doubt(&self.transcript.doubts);
        outcome
    }
}

impl Run {
    /// `norbench cosim`.
    pub fn simulate(
        &self,
        simulation: Simulation,
        judge: &Judge,
        console: &dyn Console,
    ) -> Result<Cosimulation> {
        let Simulation { command, has_finish, top } = simulation;
        let mut watched = self.run(command, Program::Built, judge, console)?;
        let has_stalled = has_finish && !watched.transcript.finished;
        watched.problem = watched.problem.or_else(|| has_stalled.then(Problem::stalled));
        let needs_note = !has_finish && watched.problem.is_none();
        let mut outcome = watched.into_outcome(&top);
        if needs_note {
            outcome.note(NO_FINISH);
        }
        Ok(outcome)
    }

    /// `norbench watch`.
    pub fn watch(
        &self,
        command: Command,
        judge: &Judge,
        console: &dyn Console,
    ) -> Result<Cosimulation> {
        let name = command.get_program().to_string_lossy().into_owned();
        let watched = self.run(command, Program::Users, judge, console)?;
        if watched.flashes.is_empty() {
            let help = "compile the design with what `norbench flags SIMULATOR` prints, and see \
                that the command runs its simulation, on this machine";
            let lack = match &watched.problem {
                Some(problem) => format!("no flash reported, and {}", problem.summary()),
                None => "no flash reported".to_owned(),
            };
            return Err(nothing_judged(&lack, help).into());
        }
        Ok(watched.into_outcome(&name))
    }

    fn run(
        &self,
        mut command: Command,
        program: Program,
        judge: &Judge,
        console: &dyn Console,
    ) -> Result<Watched> {
        let listener = Listener::open()?;
        self.hand_down(&mut command, &listener);
        let name = command.get_program().to_string_lossy().into_owned();
        let (mut child, output) = self.start(command, program).map_err(|cause| {
            Diagnostic::new(format!("cannot run `{name}`: {cause}"))
                .help("check its name and the PATH")
        })?;

        let transcript = Mutex::new(Transcript::default());
        let hear = |line: &str| {
            transcript.lock().expect("hearing does not panic").hear(line, &self.fail_on)
        };
        let (status, simulations) = thread::scope(|scope| {
            let simulations = scope.spawn(|| {
                let mut judging = Vec::new();
                while let Some(channel) = listener.accept()? {
                    judging.push(scope.spawn(|| follow(channel, judge)));
                }
                io::Result::Ok(judging.into_iter().map(joined).collect::<Vec<_>>())
            });
            let mut relays = vec![scope.spawn(|| relay(output, hear, |line| console.output(line)))];
            if let Some(errors) = child.stderr.take() {
                relays.push(scope.spawn(|| relay(errors, hear, |line| console.error_output(line))));
            }
            let status = self.supervise(&mut child, program);
            // What the command has left running still holds its output open.
            relays.into_iter().for_each(joined);
            (status, listener.close().and_then(|()| joined(simulations)))
        });

        let status = status.map_err(Error::reading(Path::new(&name)))?;
        let transcript = transcript.into_inner().expect("hearing does not panic");
        let (mut flashes, mut problem) = (Vec::new(), None);
        for simulation in simulations.map_err(Error::reading(listener.folder()))? {
            let (judged, own_problem) = simulation?;
            flashes.extend(judged);
            problem = problem.or(own_problem);
        }
        let problem = problem.or_else(|| match (status, &transcript.complaints.first) {
            (None, _) => self.timeout.map(Problem::out_of_time),
            (_, Some(complaint)) => Some(Problem::failed(complaint)),
            (Some(status), None) if status.success() => None,
            (Some(status), None) if program == Program::Users => {
                Some(Problem::of_command(&name, status))
            }
            (Some(status), None) => {
                Some(Problem::failed(&format!("the simulator ended with {status}")))
            }
        });
        Ok(Watched { flashes, problem, transcript })
    }

    /// `bridge/chip.h` reads these.
    fn hand_down(&self, command: &mut Command, listener: &Listener) {
        command.env(Listener::VARIABLE, listener.folder());
        for (variable, value) in [
            ("NORBENCH_SPEEDUP", self.speedup),
            ("NORBENCH_ADVERSE", self.adverse.then_some(1)),
            ("NORBENCH_SEED", self.seed.map(u32::from)),
        ] {
            match value {
                Some(value) => command.env(variable, value.to_string()),
                None => command.env_remove(variable),
            };
        }
    }

    /// Returns its standard output too.
    fn start(&self, mut command: Command, program: Program) -> io::Result<(Child, io::PipeReader)> {
        let (output, writer) = io::pipe()?;
        if program == Program::Built {
            command.stdin(Stdio::null()).stderr(writer.try_clone()?);
        } else {
            command.stderr(Stdio::piped());
        }
        if program == Program::Users && self.timeout.is_some() {
            // So that all that it starts can be stopped. Such a group cannot read the terminal.
            command.process_group(0).stdin(Stdio::null());
        }
        Ok((command.stdout(writer).spawn()?, output))
    }

    /// Waits for the command to end, or else stops it and returns `None`.
    fn supervise(&self, child: &mut Child, program: Program) -> io::Result<Option<ExitStatus>> {
        let Some(timeout) = self.timeout else { return child.wait().map(Some) };
        let (start, limit) =
            (Instant::now(), Duration::from_nanos(timeout.as_ps().unsigned_abs() / 1000));
        while start.elapsed() < limit {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status));
            }
            thread::sleep(Duration::from_millis(5));
        }
        if program == Program::Users {
            _ = Command::new("sh")
                .args(["-c", &format!("kill -s KILL -- -{}", child.id())])
                .status();
        }
        child.kill()?;
        child.wait().map(|_| None)
    }
}

fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Judges one simulation. To stop early closes its channel, which ends it.
fn follow(mut channel: Channel, judge: &Judge) -> Result<(Vec<Judged>, Option<Problem>)> {
    let mut flashes = Flashes::new(judge);
    let problem = loop {
        let taken = match channel.next_step() {
            Some((id, step)) => flashes.step(id, step),
            None => match channel.next() {
                Ok(Some((id, record))) => flashes.take(id, record),
                Ok(None) => Err(Stop::Garbled),
                Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => break None,
                Err(cause) => return Err(Error::reading(Path::new("the models' records"))(cause)),
            },
        };
        match taken {
            Ok(()) => {}
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::BeyondTheEndOfTime) => break Some(Problem::beyond_the_end_of_time()),
            Err(Stop::Garbled) => {
                let mistake = Diagnostic::new("a model sent a record that makes no sense");
                return Err(mistake
                    .help("compile again, with what `norbench flags` prints now")
                    .into());
            }
        }
    };
    Ok((flashes.finish()?, problem))
}

fn relay(output: impl Read, hear: impl Fn(&str), show: impl Fn(&str)) {
    let (mut output, mut bytes) = (BufReader::new(output), Vec::new());
    while output
        .by_ref()
        .take(LONGEST_LINE)
        .read_until(b'\n', &mut bytes)
        .is_ok_and(|size| size > 0)
    {
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim_end_matches('\n');
        show(line);
        hear(line);
        bytes.clear();
    }
}
