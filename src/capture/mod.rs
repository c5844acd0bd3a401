//! Judges and decodes a waveform from a simulator or a logic analyser.
//!
//! A file goes through four stages: `formats` reads its signals, `mapping` finds the pins among
//! them, `decode` turns their changes into instants, and `replay` takes those through the model and
//! the checker. `judgement` adds what had to be assumed. The first three run on one thread and the
//! last on another, and both hold only a bounded number of instants.

mod decode;
mod formats;
mod judgement;
mod mapping;
mod replay;
mod signal;
mod told;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::mpsc::{self, SyncSender};
use std::{panic, thread};

use crate::checker::{Code, Severity};
use crate::error::{Diagnostic, Error, Result};
use crate::monitor::Observers;
use crate::part::{Catalogue, Part, Side};
use crate::pins::Width;
use crate::report::{Finding, Report, nothing_judged};
use crate::time::Time;
use decode::{DEPTH, Frame, Instant, Layout, Sink};
use formats::{Body, End};
use judgement::Evidence;
use mapping::Connections;
use signal::Header;
use told::Listener;

/// How many batches of instants may wait between the two threads.
const BATCHES_IN_FLIGHT: usize = 8;

/// What the user has said about a capture.
pub(crate) struct Settings {
    pub part: Part,
    pub width: Option<Width>,
    /// Each as `ROLE=SIGNAL`.
    pub map: Vec<String>,
    pub sides: Vec<Side>,
    pub setup: Option<Time>,
    pub skew: Option<Time>,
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
    pub fn part(&self, catalogue: &Catalogue) -> Result<Option<Part>> {
        self.header.part_label().map(|label| catalogue.labelled(label)).transpose()
    }

    pub fn check(self, settings: &Settings, observers: Observers) -> Result<Report> {
        let Self { name, header, body, ignores_period } = self;
        let blame = |mistake: Diagnostic| Error::from(mistake.in_file(&name));
        let connections = mapping::connect(&settings.map, &header, settings.part).map_err(blame)?;
        settings.part.choose_width(settings.width)?;

        let (sender, batches) = mpsc::sync_channel(BATCHES_IN_FLIGHT);
        let (listener, told) = told::channel(&header).unzip();
        let layout = OnceLock::new();
        let (report, end) = thread::scope(|scope| {
            let reader =
                scope.spawn(|| read(body, &connections, listener, settings, &layout, sender));
            let conclude =
                || reader.join().unwrap_or_else(|cause| panic::resume_unwind(cause)).map_err(blame);
            let mut instants = batches.into_iter().flatten();
            let opening: Vec<Instant> = instants.by_ref().take(DEPTH).collect();
            let Some(layout) = layout.get() else { return Ok((None, conclude()?)) };
            let (origin, connections) = (header.origin, &connections);
            let (resolution, note) = decode::resolution(origin, settings.resolution, &opening);
            let evidence = Evidence { layout, connections, origin, resolution, told };
            let (mut report, end) =
                evidence.judge(opening, instants, conclude, settings, observers)?;
            report.iter_mut().for_each(|report| report.notes.insert(0, note.clone()));
            Ok::<_, Error>((report, end))
        })?;

        let matched = connections.describe();
        let help = format!("check that these are the flash's pins, and active low: {matched}");
        let Some(mut report) = report else {
            return Err(blame(nothing_judged("the capture holds no bus cycle", &help)));
        };
        let lack = "the capture holds no bus cycle that reached a part with VCC on and RESET# high";
        let help = judgement::waking_advice(&connections).unwrap_or(help);
        report.require_evidence(lack, &help).map_err(blame)?;
        report.notes.insert(0, format!("read as {}, with {matched}", header.format));
        if ignores_period {
            report.notes.push("--period is not used, since the file has its own times".to_owned());
        }
        if let End::CutShort { line } = end {
            report.findings.push(cut_short(line, report.duration));
        }
        report.source = Some(name.display().to_string());
        report.judge();
        Ok(report)
    }
}

/// Sends the file's instants in batches. The first batch settles the `layout`.
fn read(
    body: Box<dyn Body>,
    connections: &Connections,
    listener: Option<Listener>,
    settings: &Settings,
    layout: &OnceLock<Layout>,
    batches: SyncSender<Vec<Instant>>,
) -> formats::Result<End> {
    let mut deliver = |frames: &[Frame]| {
        let layout =
            layout.get_or_init(|| Layout::new(settings.part, settings.width, connections, frames));
        // The receiver goes away only when it has an error of its own to report.
        let _ = batches.send(frames.iter().map(|frame| layout.decode(frame)).collect());
    };
    let mut sink = Sink::new(connections, &mut deliver);
    sink.listener = listener;
    let end = body.read(&mut sink)?;
    sink.finish()
        .map_or(Ok(end), |(twin, time)| Err(mapping::disagreement(connections, twin, time)))
}

fn cut_short(line: Option<usize>, end: Time) -> Finding {
    let summary = format!("the file is cut short, and was checked only as far as {end}");
    let help = "let the simulation or the export finish, to have the rest checked".to_owned();
    let mut finding = Finding::worded(Severity::Warning, Code::Truncated, end, summary, help);
    finding.line = line;
    finding
}
