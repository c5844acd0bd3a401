//! Runs a built simulation, and keeps its two kinds of output apart.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::Console;
use super::transcript::{FailOn, Transcript};
use crate::error::{Error, Result};

/// Moves the pipe on standard output to descriptor 3, which is left to the models' records. All
/// that the testbench prints then comes on standard error, in order.
const LAUNCHER: &str = r#"exec "$@" +norbench_stream=/dev/fd/3 3>&1 1>&2"#;

/// A longer line is passed on in pieces.
const LONGEST_LINE: u64 = 64 * 1024;

/// A design that has been built.
pub(super) struct Simulation {
    pub command: Vec<OsString>,
    /// Whether it calls `$finish` anywhere.
    pub has_finish: bool,
    /// The name and version of what built it.
    pub simulator: String,
}

pub(super) enum Ending {
    /// By `$finish`.
    Finished,
    OutOfEvents,
    /// With the first line in which the simulator said why, if there was one.
    Failed(ExitStatus, Option<String>),
    OutOfTime,
    /// The reader of the records had had enough.
    Abandoned,
}

/// Gives each line of the models' records to `take`, as it comes.
pub(super) fn run(
    command: &[OsString],
    limit: Duration,
    fail_on: &FailOn,
    console: &dyn Console,
    mut take: impl FnMut(&str) -> ControlFlow<()>,
) -> Result<(Ending, Transcript)> {
    let failed = Error::reading(Path::new(&command[0]));
    let mut child = Command::new("sh")
        .args(["-c", LAUNCHER, "sh"])
        .args(command)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(&failed)?;
    let (records, output) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
    let (abandon, abandoned) = mpsc::channel();

    thread::scope(|scope| {
        let supervisor = scope.spawn(move || supervise(child, limit, &abandoned));
        let relay = scope.spawn(|| relay(output, fail_on, console));
        // A line without its end is what was left when the simulation was stopped.
        let flow = each_line(records, |line| match line.ends_with('\n') {
            true => take(line),
            false => ControlFlow::Continue(()),
        });
        if flow.is_break() {
            _ = abandon.send(());
        }
        drop(abandon);
        let status = supervisor.join().expect("supervising does not panic").map_err(&failed)?;
        let transcript = relay.join().expect("relaying does not panic");
        let (complaint, finished) = (transcript.complaints.first.clone(), transcript.finished);
        let ending = match status {
            _ if flow.is_break() => Ending::Abandoned,
            None => Ending::OutOfTime,
            Some(status) if !status.success() || complaint.is_some() => {
                Ending::Failed(status, complaint)
            }
            Some(_) if finished => Ending::Finished,
            Some(_) => Ending::OutOfEvents,
        };
        Ok((ending, transcript))
    })
}

/// Waits for the simulation to end, or else stops it and returns `None`.
fn supervise(
    mut child: Child,
    limit: Duration,
    abandoned: &Receiver<()>,
) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    // The records end just before the process does, unless a testbench has closed them.
    if abandoned.recv_timeout(limit) == Err(RecvTimeoutError::Disconnected) {
        while start.elapsed() < limit {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status));
            }
            thread::sleep(Duration::from_millis(2));
        }
    }
    child.kill()?;
    child.wait().map(|_| None)
}

/// Shows the testbench's output.
fn relay(output: impl Read, fail_on: &FailOn, console: &dyn Console) -> Transcript {
    let mut transcript = Transcript::default();
    _ = each_line(output, |line| {
        let line = line.trim_end_matches('\n');
        console.testbench(line);
        transcript.hear(line, fail_on);
        ControlFlow::Continue(())
    });
    transcript
}

fn each_line(pipe: impl Read, mut take: impl FnMut(&str) -> ControlFlow<()>) -> ControlFlow<()> {
    let (mut pipe, mut line) = (BufReader::new(pipe), Vec::new());
    while pipe.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|size| size > 0) {
        take(&String::from_utf8_lossy(&line))?;
        line.clear();
    }
    ControlFlow::Continue(())
}
