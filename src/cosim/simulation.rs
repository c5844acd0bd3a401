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
use crate::error::{Error, Result};

/// Moves the pipe on standard output to descriptor 3, which is left to the models' records. All
/// that the testbench prints then comes on standard error, in order.
const LAUNCHER: &str = r#"exec "$@" +norbench_stream=/dev/fd/3 3>&1 1>&2"#;

/// A longer line is passed on in pieces.
const LONGEST_LINE: u64 = 64 * 1024;

/// How the line ends that Verilator prints at `$finish`. Icarus is made to print it too.
pub(super) const FINISHED: &str = "Verilog $finish";

/// What the simulators put before the place of a `$fatal`, an `$error` or a failed assertion.
const ERROR_LABELS: [&str; 4] = ["ERROR: ", "FATAL: ", "%Error: ", "%Fatal: "];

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
        let Heard { complaint, finished } = relay.join().expect("relaying does not panic");
        Ok(match status {
            _ if flow.is_break() => Ending::Abandoned,
            None => Ending::OutOfTime,
            Some(status) if !status.success() || complaint.is_some() => {
                Ending::Failed(status, complaint)
            }
            Some(_) if finished => Ending::Finished,
            Some(_) => Ending::OutOfEvents,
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

/// What the simulator has said among the testbench's output.
#[derive(Default)]
struct Heard {
    /// The first line that reports an error. Icarus may carry on, and exit as if all were well.
    complaint: Option<String>,
    finished: bool,
}

/// Shows the testbench's output.
fn relay(output: impl Read, console: &dyn Console) -> Heard {
    let mut heard = Heard::default();
    _ = each_line(output, |line| {
        let line = line.trim_end_matches('\n');
        console.testbench(line);
        if heard.complaint.is_none() && is_complaint(line) {
            heard.complaint = Some(line.trim().to_owned());
        }
        heard.finished |= line.ends_with(FINISHED);
        ControlFlow::Continue(())
    });
    heard
}

/// As in `ERROR: tb.sv:12: …`, which may follow a line that the testbench has left unfinished.
fn is_complaint(line: &str) -> bool {
    let is_place = |words: &str| {
        words.rsplit_once(':').is_some_and(|(_, number)| number.parse::<u32>().is_ok())
    };
    let mut rests = ERROR_LABELS.iter().flat_map(|label| line.split(label).skip(1));
    rests.any(|rest| rest.split_once(": ").is_some_and(|(place, _)| is_place(place)))
}

fn each_line(pipe: impl Read, mut take: impl FnMut(&str) -> ControlFlow<()>) -> ControlFlow<()> {
    let (mut pipe, mut line) = (BufReader::new(pipe), Vec::new());
    while pipe.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|size| size > 0) {
        take(&String::from_utf8_lossy(&line))?;
        line.clear();
    }
    ControlFlow::Continue(())
}

#[cfg(test)]
mod tests {
    use super::is_complaint;

    #[test]
    fn the_simulators_errors_are_told_from_the_testbenchs_own_words() {
        for line in [
            "ERROR: tb.sv:29: ",
            "ERROR: ERROR: tb.sv:28: no ack",
            "FATAL: build/10:30/tb:7: no ack",
            "checking... %Error: tb.sv:27: Verilog $stop",
            "[190] %Fatal: tb.sv:28: Assertion failed in tb: no ack",
        ] {
            assert!(is_complaint(line), "{line}");
        }
        for line in ["ERROR: 0", "%Error: none", "no ERROR: at 10:20:30", "WARNING: tb.sv:3: slow"]
        {
            assert!(!is_complaint(line), "{line}");
        }
    }
}
