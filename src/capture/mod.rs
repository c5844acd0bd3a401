//! Judges and decodes a waveform from a simulator or a logic analyser.
//!
//! One thread reads the file into frames of the signals that matter. The other lays those on the
//! package's pins, and replays them through the model and the checker. Both hold only a bounded
//! number of frames.

mod bus;
mod chip;
mod contents;
mod coverage;
mod formats;
mod grid;
mod layout;
mod lead_in;
mod lookahead;
mod map;
mod matching;
mod names;
mod progress;
mod replay;
mod role;
mod signal;
mod sink;
mod stand_in;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;

use crate::checker::{Code, Conditions, Cycles, Severity};
use crate::error::{Diagnostic, Error, Result};
use crate::monitor::Observers;
use crate::part::{Part, Side};
use crate::pins::Width;
use crate::report::operations::OperationLog;
use crate::report::{Finding, Report};
use crate::time::Time;
use coverage::Coverage;
use formats::{Body, End};
use layout::{Layout, LowestLine};
use lookahead::{DEPTH, Lookahead};
use replay::Replay;
use role::Connections;
use signal::{Header, Origin};
use sink::{Frame, Sink};

/// How many batches of frames may wait between the two threads.
const BATCHES_IN_FLIGHT: usize = 8;

/// What the user has said about a capture.
pub(crate) struct Settings {
    pub part: Part,
    pub width: Option<Width>,
    /// Each as `ROLE=SIGNAL`.
    pub map: Vec<String>,
    pub sides: Vec<Side>,
    pub setup: Option<Time>,
    pub resolution: Option<Time>,
}

/// A waveform file whose header has been read.
pub(crate) struct Capture {
    name: PathBuf,
    header: Header,
    body: Box<dyn Body>,
    ignores_period: bool,
}

impl Capture {
    /// `period` is the time per row or tick, for a file that has none.
    pub fn open(path: &Path, period: Option<Time>) -> Result<Self> {
        if path.is_dir() {
            let mistake = Diagnostic::new("this is a folder").help("name a waveform file in it");
            return Err(mistake.in_file(path).into());
        }
        let is_piped = formats::is_standard_input(path);
        let name = if is_piped { Path::new("standard input") } else { path };
        let file =
            (!is_piped).then(|| File::open(path)).transpose().map_err(Error::reading(path))?;
        let (header, body) =
            formats::open(file, period).map_err(|mistake| mistake.in_file(name))?;
        let ignores_period = period.is_some() && !header.uses_period;
        Ok(Self { name: name.to_owned(), header, body, ignores_period })
    }

    /// The part that norbench wrote the file for, if it did.
    pub fn part(&self) -> Option<Part> {
        self.header.part_name()?.parse().ok()
    }

    pub fn check(self, settings: &Settings, observers: Observers) -> Result<Report> {
        let Self { name, header, body, ignores_period } = self;
        let blame = |mistake: Diagnostic| Error::from(mistake.in_file(&name));
        let mut connections =
            map::connect(&settings.map, &header.signals, settings.part).map_err(blame)?;
        matching::complete(&mut connections, &header, settings.part).map_err(blame)?;

        let (sender, batches) = mpsc::sync_channel(BATCHES_IN_FLIGHT);
        let mut sink = Sink::new(&connections, sender);
        let (mut report, end) = thread::scope(|scope| {
            let reader = scope.spawn(move || (body.read(&mut sink), sink.finish()));
            let frames = batches.into_iter().flatten();
            // No waveform is written unless the whole file turns out to be sound.
            let is_sound = || {
                let (end, disagreement) =
                    reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                let end = end?;
                disagreement.map_or(Ok(end), |(twin, time)| {
                    Err(matching::disagreement(&connections, twin, time))
                })
            };
            judge(
                frames,
                || is_sound().map_err(blame),
                header.origin,
                &connections,
                settings,
                observers,
            )
        })?;

        let matched = connections.describe();
        let Some(mut report) = report.take().filter(has_cycles) else {
            let help = format!("check that these are the flash's pins, and active low: {matched}");
            return Err(blame(Diagnostic::new("the capture holds no bus cycle").help(help)));
        };
        report.notes.insert(0, format!("read as {}, with {matched}", header.format));
        if ignores_period {
            report.notes.push("--period is not used, since the file has its own times".to_owned());
        }
        if let End::CutShort { line } = end {
            report.findings.push(cut_short(line, report.duration));
        }
        report.source = Some(name.display().to_string());
        report.judge(false);
        Ok(report)
    }
}

fn has_cycles(report: &Report) -> bool {
    report.cycles != Cycles::default()
        || report.has(Code::WriteInhibited)
        || report.has(Code::Glitch)
}

/// Replays `frames`. `conclude` says how the file ended, once they have all been taken. There is
/// no report if no cycle began.
fn judge(
    mut frames: impl Iterator<Item = Frame>,
    conclude: impl FnOnce() -> Result<End>,
    origin: Origin,
    connections: &Connections,
    settings: &Settings,
    mut observers: Observers,
) -> Result<(Option<Report>, End)> {
    let part = settings.part;
    let opening: Vec<Frame> = frames.by_ref().take(DEPTH).collect();
    let layout = Layout::new(part, settings.width, connections, &opening)?;
    let coverage = Coverage::new(&layout, connections);
    let (resolution, resolution_note) = resolution(origin, settings.resolution, &opening);
    let mut ahead = Lookahead::new(part, resolution);
    opening.into_iter().for_each(|frame| ahead.push(layout.decode(&frame)));
    let Some(first) = ahead.instants.front() else { return Ok((None, conclude()?)) };

    let setup = settings.setup.unwrap_or_default();
    let conditions =
        Conditions { setup, resolution, sides: settings.sides.clone(), ..Conditions::default() };
    let log = OperationLog::new(part).without_lines(coverage.unseen_address, coverage.unseen_data);
    observers.push(Box::new(log));
    let mut replay =
        Replay::new(&layout, &coverage, conditions, origin, (first, &ahead), observers);
    for frame in frames {
        replay.advance(&mut ahead);
        ahead.push(layout.decode(&frame));
    }
    while replay.advance(&mut ahead) {}
    let end = conclude()?;
    if !ahead.facts.has_cycle {
        return Ok((None, end));
    }

    let mut report = replay.finish(&ahead)?;
    let notes = [width_note(&layout), Some(resolution_note)].into_iter().flatten();
    report.notes.splice(..0, notes.chain(coverage.notes(&layout)));
    coverage.withhold_passes(&mut report);
    report.resolution = Some(resolution);
    Ok((Some(report), end))
}

/// The uncertainty of every measure, and the note that states it.
fn resolution(origin: Origin, given: Option<Time>, opening: &[Frame]) -> (Time, String) {
    let (resolution, reason) = match (given, origin) {
        (Some(given), _) => (given, "as --resolution says"),
        (_, Origin::Sampled(period)) => (period, "which is the sample period"),
        (_, Origin::Gridded(step)) => {
            // The first and last rows are where the export was cut, which need not be on the grid.
            let inner = opening.get(1..opening.len().saturating_sub(1)).unwrap_or_default();
            let edges: Vec<Time> = inner.iter().map(|frame| frame.time).collect();
            let period = grid::period(&edges, step).unwrap_or(step);
            (
                period,
                "by the grid that the edges lie on; if the sample period is known, give it with --resolution",
            )
        }
        _ => (Time::ZERO, "since the times of a simulator or an on-chip analyser are exact"),
    };
    (resolution, format!("the resolution is {resolution}, {reason}"))
}

fn width_note(layout: &Layout) -> Option<String> {
    let place = match layout.a_m1 {
        _ if layout.width == layout.part.widest() => "",
        LowestLine::Own => "",
        LowestLine::TopDq => ", with A-1 on the top DQ pin",
        LowestLine::Address => ", with A-1 as the address's lowest bit",
    };
    let turned = if layout.reversal == [None; 2] {
        ""
    } else {
        "; an ascending range starts at its lowest line"
    };
    let note = format!("the bus is {}, {}{place}{turned}", layout.width, layout.width_reason);
    (layout.part.widths().len() > 1 || !turned.is_empty()).then_some(note)
}

fn cut_short(line: Option<usize>, end: Time) -> Finding {
    let summary = format!("the file is cut short, and was checked only as far as {end}");
    let help = "let the simulation or the export finish, to have the rest checked".to_owned();
    let mut finding = Finding::worded(Severity::Warning, Code::Truncated, end, summary, help);
    finding.line = line;
    finding
}
