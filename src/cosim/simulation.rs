//! Runs a built simulation, and keeps its two kinds of output apart.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Console, icarus};
use crate::error::{Error, Result};

/// Moves the pipe on standard output to descriptor 3, which is left to the models' records. All
/// that the testbench prints then comes on standard error, in order.
const LAUNCHER: &str = r#"exec "$@" +norbench_stream=/dev/fd/3 3>&1 1>&2"#;

/// A longer line is passed on in pieces.
const LONGEST_LINE: u64 = 64 * 1024;

pub(super) enum Ending {
    Finished,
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
    console: &dyn Console,
    mut take: impl FnMut(&str) -> ControlFlow<()>,
) -> Result<Ending> {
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
        let relay = scope.spawn(|| relay(output, console));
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
        let complaint = relay.join().expect("relaying does not panic");
        Ok(match status {
            _ if flow.is_break() => Ending::Abandoned,
            None => Ending::OutOfTime,
            Some(status) if status.success() && complaint.is_none() => Ending::Finished,
            Some(status) => Ending::Failed(status, complaint),
        })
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

/// Shows the testbench's output, and returns the first line in which the simulator reports an error.
fn relay(output: impl Read, console: &dyn Console) -> Option<String> {
    let mut complaint = None;
    _ = each_line(output, |line| {
        console.testbench(line);
        if complaint.is_none() && is_complaint(line) {
            complaint = Some(line.trim().to_owned());
        }
        ControlFlow::Continue(())
    });
    complaint
}

fn is_complaint(line: &str) -> bool {
    let after_time = line.split_once("] ").filter(|_| line.starts_with('[')).map(|(_, rest)| rest);
    let from_verilator = |line: &str| line.starts_with("%Error: ") || line.starts_with("%Fatal: ");
    icarus::is_error(line) || from_verilator(after_time.unwrap_or(line))
}

fn each_line(pipe: impl Read, mut take: impl FnMut(&str) -> ControlFlow<()>) -> ControlFlow<()> {
    let (mut pipe, mut line) = (BufReader::new(pipe), Vec::new());
    while pipe.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|size| size > 0) {
        take(&String::from_utf8_lossy(&line))?;
        line.clear();
    }
    ControlFlow::Continue(())
}
