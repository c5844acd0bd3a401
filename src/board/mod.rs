//! Board-level timing: a host, the delays between it and the flash, and the worst that they allow.
//!
//! `file` reads the host's cycles and the delays. `timing` chooses the corners that hold every
//! worst case, `drive` sends real cycles at each of them into the RTL model, and `analysis` gathers
//! the results. So all slack is measured, and none is computed. `review` adds the inputs, for
//! whoever must sign it. `docs/boards.md` is the manual.

mod analysis;
#[cfg(test)]
mod brute_force;
mod drive;
mod file;
mod listing;
mod review;
mod scripted;
mod timing;

use std::path::PathBuf;

use file::{Entry, HostTable};
pub(crate) use file::{Target, built_in_hosts, is_glue_file};
pub(crate) use listing::Listing;

use crate::error::{Diagnostic, Result};
use crate::monitor::Observers;
use crate::part::{Catalogue, Part, TestConditions};
use crate::pins::Width;
use crate::report::{Policy, Report};
use crate::time::Time;
use drive::{Subject, Tester};
use timing::{Clock, Path, PerPath, Timing, Wiring};

pub(crate) struct Board {
    pub part: Part,
    /// `None` if neither the file nor the user says.
    pub width: Option<Width>,
    /// The part files and glue files that it names.
    pub named_files: Vec<PathBuf>,
    path: PathBuf,
    /// How many lie side by side.
    chips: u32,
    margin: Time,
    /// Its own supply and load.
    conditions: TestConditions,
    host: HostTable,
    delays: PerPath<Option<Entry>>,
    waivers: Policy,
}

/// What is asked about a board.
pub(crate) struct Request<'a> {
    /// Find the fastest settings that pass, and report on those.
    pub solve: bool,
    /// The form in which to print the settings for firmware, in place of the report.
    pub emit: Option<&'a str>,
    /// What counts, for the verdict and for settings, clocks and grades alike.
    pub policy: Policy,
    /// Makes what must watch each corner that is reported.
    pub observers: &'a dyn Fn() -> Observers,
    /// What watches the tightest corner alone.
    pub wave: Observers,
}

/// The worst case of the board in `path`, as it stands.
pub(crate) fn check(
    path: &std::path::Path,
    catalogue: &Catalogue,
    observers: &dyn Fn(Part) -> Observers,
    wave: Observers,
) -> Result<Report> {
    let board = Board::read(path, Target { catalogue: catalogue.clone(), ..Target::default() })?;
    let (mut tester, settings) =
        (Tester::new(board.subject(board.width)?), board.given_settings()?);
    let observers = || observers(board.part);
    let mut report = board.survey(&mut tester, &settings, &board.waivers, &observers, wave)?.report;
    board.annotate(&mut report, false);
    Ok(report)
}

impl Board {
    /// Whether the host keeps a word's high byte first.
    pub fn is_big_endian(&self) -> bool {
        self.host.about.is_big_endian
    }

    /// The width of the host's data bus.
    fn bus_bits(&self) -> u32 {
        self.chips * self.width.unwrap_or(self.part.widest()).bits()
    }

    fn subject(&self, width: Option<Width>) -> Result<Subject> {
        Ok(Subject { part: self.part, width: self.part.choose_width(width)?, margin: self.margin })
    }

    fn given_settings(&self) -> Result<Vec<i32>> {
        Ok(self.host.given_settings().map_err(|mistake| mistake.in_file(&self.path))?)
    }

    fn entry(&self, path: Path) -> Option<&Entry> {
        self.delays[path as usize].as_ref()
    }

    /// With each bare range as a wire.
    fn wiring(&self) -> Wiring {
        let delays = Path::ALL.map(|path| self.entry(path).map(|entry| entry.delay.on(path)));
        Wiring { delays, tied: self.host.tied.clone() }
    }

    /// The paths whose two edges the file keeps together without saying that they are.
    fn bare_paths(&self) -> Vec<Path> {
        let is_bare = |&path: &Path| self.entry(path).is_some_and(|entry| entry.is_bare);
        Path::DIRECT.into_iter().filter(|&path| path != Path::ReadData).filter(is_bare).collect()
    }

    /// One for each extreme of the clock. `None` if there is no such cycle.
    fn timings_at(
        &self,
        clock: Option<Clock>,
        settings: &[i32],
        wiring: &Wiring,
    ) -> Option<Vec<Timing>> {
        let timings = self.host.timings(clock, settings).ok()?;
        Some(timings.into_iter().map(|timing| timing.connected(wiring)).collect())
    }

    fn timings(&self, settings: &[i32], wiring: &Wiring) -> Result<Vec<Timing>> {
        let timings = self.host.timings(self.host.clock, settings).map_err(|flaw| {
            let mistake = Diagnostic::from(flaw);
            if !self.host.has_overrides() {
                return mistake;
            }
            // The place is in the built-in host, but the cause is in the board.
            Diagnostic::new(format!(
                "the host makes no cycle with these `figures`: {}",
                mistake.0.message
            ))
            .help("check them against the others, which `norbench board --print-host` shows")
            .in_file(&self.path)
        })?;
        Ok(timings.into_iter().map(|timing| timing.connected(wiring)).collect())
    }
}
