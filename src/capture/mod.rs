//! Judges and decodes a waveform from a simulator or a logic analyser.
//!
//! A file goes through four stages: `formats` reads its signals, `mapping` finds the pins among
//! them, `decode` turns their changes into instants, and `replay` takes those through the model and
//! the checker. `judgement` and `remarks` add what had to be assumed. The first three run on one
//! thread and the last on another, and both hold only a bounded number of instants.

mod decode;
mod excerpt;
mod formats;
mod judgement;
mod mapping;
mod remarks;
mod replay;
mod signal;
mod told;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::{iter, panic, thread};

use crate::error::{Diagnostic, Error, Result};
use crate::monitor::Observers;
use crate::part::{Catalogue, Part, Side};
use crate::pins::Width;
use crate::report::{Report, nothing_judged};
use crate::time::Time;
use decode::{DEPTH, Decoder, Instant, Resolution, Sink, Wiring};
use formats::Body;
pub(crate) use formats::{Hints, Radix};
use judgement::Evidence;
use mapping::Connections;
use remarks::Ending;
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
}

impl Capture {
    pub fn open(path: &Path, hints: &Hints) -> Result<Self> {
        if path.is_dir() {
            let mistake = Diagnostic::new("this is a folder").help("name a waveform file in it");
            return Err(mistake.in_file(path).into());
        }
        let is_piped = formats::is_standard_input(path);
        let name = if is_piped { Path::new("standard input") } else { path };
        let file =
            (!is_piped).then(|| File::open(path)).transpose().map_err(Error::reading(path))?;
        let (mut header, body) =
            formats::open(file, path, hints).map_err(|mistake| mistake.in_file(name))?;
        header.notes.extend(remarks::unused(hints, &header));
        Ok(Self { name: name.to_owned(), header, body })
    }

    /// The part that norbench wrote the file for, if it did.
    pub fn part(&self, catalogue: &Catalogue) -> Result<Option<Part>> {
        self.header.part_label().map(|label| catalogue.labelled(label)).transpose()
    }

    pub fn check(self, settings: &Settings, observers: Observers) -> Result<Report> {
        let Self { name, header, body } = self;
        let blame = |mistake: Diagnostic| Error::from(mistake.in_file(&name));
        let connections = mapping::connect(&settings.map, &header, settings.part).map_err(blame)?;
        settings.part.choose_width(settings.width)?;

        let (sender, batches) = mpsc::sync_channel(BATCHES_IN_FLIGHT);
        let (listener, told) = told::channel(&header).unzip();
        let (origin, wiring) = (header.origin, OnceLock::new());
        let decoder = Decoder::new((settings.part, settings.width), &connections, origin, &wiring);
        let written_for = header.part_label().and_then(|label| label.parse::<Part>().ok());
        let is_same_part = settings.part.file().is_none()
            && written_for.is_some_and(|part| part.name() == settings.part.name());
        let mut ending = None;
        let (report, resolution) = thread::scope(|scope| {
            let reader = scope.spawn(|| read(body, &connections, listener, decoder, sender));
            let (opening, mut rest) = split_opening(batches);
            let resolution = Resolution::new(&header, settings.resolution, &opening);
            let conclude = || {
                let read = reader.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
                let Ending { end, account, .. } = ending.insert(read.map_err(blame)?);
                remarks::refuse_lost_pulse(account, origin).map_err(blame)?;
                resolution.confirm(account.rounding).map_err(blame).map(|()| *end)
            };
            let Some(Wiring { layout, connections }) = wiring.get() else {
                return conclude().map(|_| (None, resolution));
            };
            let evidence = Evidence {
                layout,
                connections,
                origin,
                resolution: resolution.time,
                told,
                is_same_part,
            };
            let (report, _) = evidence.judge(opening, &mut rest, conclude, settings, observers)?;
            Ok((report, resolution))
        })?;
        let mut ending = ending.expect("the judgement concludes unless it fails");
        let report = match ending.excerpt.take() {
            Some(excerpt) => excerpt::judge(excerpt, report, (origin, resolution.time), settings)?,
            None => report,
        };

        let matched = connections.describe();
        let help = format!("check that these are the flash's pins, and active low: {matched}");
        let Some(mut report) = report else {
            return Err(blame(nothing_judged("the capture holds no bus cycle", &help)));
        };
        let lack = "the capture holds no bus cycle that reached a part with VCC on and RESET# high";
        let help = judgement::waking_advice(&connections).unwrap_or(help);
        report.require_evidence(lack, &help).map_err(blame)?;
        report
            .notes
            .splice(..0, [format!("read as {}, with {matched}", header.format), resolution.note()]);
        remarks::add(&mut report, header, &connections, ending);
        report.source = Some(name.display().to_string());
        report.judge();
        Ok(report)
    }
}

/// The first [`DEPTH`] instants, and the batches of the others.
fn split_opening(
    batches: Receiver<Vec<Instant>>,
) -> (Vec<Instant>, impl Iterator<Item = Vec<Instant>>) {
    let mut opening = Vec::new();
    while opening.len() < DEPTH
        && let Ok(batch) = batches.recv()
    {
        opening.extend(batch);
    }
    let surplus = opening.split_off(DEPTH.min(opening.len()));
    (opening, iter::once(surplus).chain(batches))
}

/// Sends the file's instants in batches.
fn read(
    body: Box<dyn Body>,
    connections: &Connections,
    listener: Option<Listener>,
    mut decoder: Decoder,
    batches: SyncSender<Vec<Instant>>,
) -> formats::Result<Ending> {
    // The receiver goes away only when it has an error of its own to report.
    let mut deliver = |frames: &mut _| _ = batches.send(decoder.decode(frames));
    let mut sink = Sink::new(connections, &mut deliver);
    sink.listener = listener;
    let end = body.read(&mut sink)?;
    let mut account = sink.finish();
    account.first_gap = account.first_gap.into_iter().chain(decoder.first_gap()).min();
    if let Some((twin, time)) = account.disagreement {
        return Err(mapping::disagreement(connections, twin, time));
    }
    let (excerpt, caveats) = decoder.finish();
    Ok(Ending { end, account, excerpt, caveats })
}
