//! sigrok's session files: a zip archive of `metadata` and raw samples.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use zip::ZipArchive;

use super::number::Tick;
use super::{Body, End, Opened, Result, foreign, needs_period, quoted, too_late};
use crate::capture::decode::Sink;
use crate::capture::signal::{Header, Origin, Scope, Signal};
use crate::error::Diagnostic;
use crate::files::decode_text;
use crate::prose::plural;
use crate::time::Time;

const MAX_METADATA_BYTES: u64 = 1 << 20;
/// The most bytes in a sample, which is 512 channels.
const MAX_UNIT_BYTES: usize = 64;
/// Over a minute at 500 MS/s with 16 channels.
const MAX_UNPACKED_BYTES: u128 = 64 << 30;
const CHUNK_SAMPLES: usize = 1 << 15;

pub(super) fn open(file: File, name: &Path, period: Option<Time>) -> Result<Opened> {
    let mut archive = ZipArchive::new(file)
        .map_err(|cause| foreign::by_name(name).unwrap_or_else(|| corrupt(cause)))?;
    let entry = archive.index_for_name("metadata").ok_or_else(|| {
        let has = |entry: &str| archive.index_for_name(entry).is_some();
        foreign::by_name(name).unwrap_or_else(|| foreign::by_entries(has))
    })?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED_BYTES) {
        let limit = MAX_UNPACKED_BYTES >> 30;
        let mistake = Diagnostic::new(format!("it unpacks to more than the limit of {limit} GiB"));
        return Err(mistake.help("save only the range that matters"));
    }
    // Checksums cover the entries but not their list, where a slip would lose the last samples.
    archive.validate_header_consistency().map_err(corrupt)?;
    let mut bytes = Vec::new();
    let entry = archive.by_index(entry).map_err(corrupt)?;
    entry.take(MAX_METADATA_BYTES).read_to_end(&mut bytes).map_err(corrupt)?;
    let metadata = decode_text(&bytes);
    let settings = || {
        let pairs = metadata.lines().filter_map(|line| line.split_once('='));
        pairs.map(|(key, value)| (key.trim(), value.trim()))
    };
    let setting = |name: &str| settings().find(|(key, _)| *key == name).map(|(_, value)| value);

    let rate = setting("samplerate").and_then(Tick::from_rate);
    let tick =
        rate.or(period.map(Tick::of)).ok_or_else(|| needs_period("sample rate", "sample"))?;
    let (Some(stem), Some(unit)) = (setting("capturefile"), setting("unitsize")) else {
        let mistake = Diagnostic::new("the session has no logic channels");
        return Err(mistake.help("capture the pins on digital channels"));
    };
    let unit = unit.parse().ok().filter(|unit| (1..=MAX_UNIT_BYTES).contains(unit));
    let unit =
        unit.ok_or_else(|| corrupt(format!("unitsize is not from 1 to {MAX_UNIT_BYTES}")))?;

    let mut header = Header::new("sigrok session", Origin::Sampled(tick.period()));
    header.uses_period = rate.is_none();
    let mut unstored = Vec::new();
    for (key, name) in settings() {
        let Some(Ok(number)) = key.strip_prefix("probe").map(str::parse::<usize>) else { continue };
        // Some drivers list every probe, and store only as many as were switched on.
        if (1..=8 * unit).contains(&number) {
            header.declare(Signal::new(Scope::default(), name, Some(1), number - 1))?;
        } else {
            unstored.push(quoted(name.as_bytes()));
        }
    }
    if let [first, ..] = &unstored[..] {
        let count = plural(unstored.len() as u64, "channel");
        header.notes.push(format!("the session has no samples for {count}, from {first} on"));
    }

    let chunks = chunks(&archive, stem)?;
    Ok((header, Box::new(Samples { archive, chunks, unit, tick })))
}

/// The entries that hold the samples: one named `stem`, or numbered ones.
fn chunks(archive: &ZipArchive<File>, stem: &str) -> Result<Vec<String>> {
    if archive.index_for_name(stem).is_some() {
        return Ok(vec![stem.to_owned()]);
    }
    let prefix = format!("{stem}-");
    let count = archive.file_names_raw().filter(|name| name.starts_with(prefix.as_bytes())).count();
    let present = |name: String| match archive.index_for_name(&name) {
        Some(_) => Ok(name),
        None => Err(corrupt(format!("{} is missing", quoted(name.as_bytes())))),
    };
    (1..=count.max(1)).map(|number| present(format!("{prefix}{number}"))).collect()
}

fn corrupt(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("the session file is corrupt or cut short: {cause}"))
        .help("save it again from PulseView or sigrok-cli")
}

struct Samples {
    archive: ZipArchive<File>,
    chunks: Vec<String>,
    unit: usize,
    tick: Tick,
}

impl Body for Samples {
    fn read(mut self: Box<Self>, sink: &mut Sink) -> Result<End> {
        let channels: Vec<usize> = (0..8 * self.unit).filter(|&code| sink.wants(code)).collect();
        let (mut buffer, mut last, mut count) = (Vec::new(), Vec::new(), 0);
        for name in &self.chunks {
            let mut entry = self.archive.by_name(name).map_err(corrupt)?;
            let most = (CHUNK_SAMPLES * self.unit) as u64;
            while entry.by_ref().take(most).read_to_end(&mut buffer).map_err(corrupt)? > 0 {
                for sample in buffer.chunks_exact(self.unit) {
                    if !sample.iter().eq(&last) {
                        sink.at(self.tick.times(count).ok_or_else(too_late)?);
                        for &code in &channels {
                            sink.set(code, &[b'0' + (sample[code / 8] >> (code % 8) & 1)]);
                        }
                        sample.clone_into(&mut last);
                    }
                    count += 1;
                }
                // A sample may be split between two entries.
                buffer.drain(..buffer.len() - buffer.len() % self.unit);
            }
        }
        sink.at(self.tick.times(count.saturating_sub(1)).ok_or_else(too_late)?);
        Ok(if buffer.is_empty() { End::Complete } else { End::CutShort { line: None } })
    }
}
