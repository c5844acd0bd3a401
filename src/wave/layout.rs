//! The files that open a waveform in GTKWave and in Surfer, at its first finding.

use std::path::{Path, PathBuf};

use super::Window;
use super::signals::Signal;
use crate::error::Result;
use crate::files::OutputFile;
use crate::part::{Parameter, Part};
use crate::pins::Pin;
use crate::report::Report;
use crate::time::Time;

/// GTKWave's named markers are A to Z.
const MARKER_SLOTS: usize = 26;
const MARKED_FINDINGS: usize = 10;

// GTKWave's flags for the lines that follow
const OPEN_GROUP: &str = "@800200";
const CLOSE_GROUP: &str = "@1000200";
const ASCII: &str = "@820";
const DECIMAL: &str = "@24";
const HEXADECIMAL: &str = "@22";
const BINARY: &str = "@28";

/// How many of the part's read cycles the view shows before a finding, and after it.
const CYCLES_AROUND: [i64; 2] = [4, 3];

/// The size of GTKWave's window, and about how many of its 200-pixel frames the waves then get.
const GTKWAVE_SIZE: &str = "1360 720";
const GTKWAVE_FRAMES: f64 = 4.3;

/// The headings that the signals are listed under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Group {
    Decoded,
    Bus,
    Drivers,
    Control,
}

const GROUPS: [Group; 4] = [Group::Decoded, Group::Bus, Group::Drivers, Group::Control];

pub(super) struct Layouts {
    wave: PathBuf,
    gtkwave: OutputFile,
    surfer: OutputFile,
}

/// What both viewers are to show.
struct View {
    part: Part,
    /// Each instant with the codes found at it. Errors come first, and the view is on the first.
    markers: Vec<(Time, String)>,
    span: Window,
}

impl Layouts {
    pub fn beside(wave: &Path) -> Result<Self> {
        Ok(Self {
            wave: wave.to_owned(),
            gtkwave: OutputFile::create(&wave.with_extension("gtkw"))?,
            surfer: OutputFile::create(&wave.with_extension("sucl"))?,
        })
    }

    pub fn wave(&self) -> &Path {
        &self.wave
    }

    pub fn commit(self, report: &Report, window: Window) -> Result<()> {
        let view = View::of(report, window);
        let files = gtkwave_files(&self.wave, self.gtkwave.path());
        self.gtkwave.commit_with((files + &view.gtkwave()).as_bytes())?;
        self.surfer.commit_with(view.surfer().as_bytes())
    }
}

/// With both names, GTKWave finds the waveform even after the two files have moved together. The
/// format has no escapes, so a name that would break its line is left out.
fn gtkwave_files(wave: &Path, layout: &Path) -> String {
    let line = |key: &str, path: &Path| {
        let path = std::path::absolute(path).ok()?;
        let name = path.to_str().filter(|name| !name.contains(char::is_control))?;
        Some(format!("[{key}] \"{name}\"\n"))
    };
    line("dumpfile", wave).into_iter().chain(line("savefile", layout)).collect()
}

fn group_of(signal: Signal) -> Group {
    match signal {
        Signal::State | Signal::Operation | Signal::Finding | Signal::FindingCount => {
            Group::Decoded
        }
        Signal::Address | Signal::Dq | Signal::Ready | Signal::SampledData => Group::Bus,
        Signal::Pin(Pin::CeN | Pin::OeN | Pin::WeN) => Group::Bus,
        Signal::HostDq | Signal::FlashDq | Signal::Sample | Signal::Told => Group::Drivers,
        Signal::Pin(_) | Signal::HighVoltage(_) => Group::Control,
    }
}

impl View {
    fn of(report: &Report, window: Window) -> Self {
        let mut findings: Vec<_> = report.findings.iter().collect();
        findings.retain(|finding| (window.from..=window.to).contains(&finding.time));
        findings.sort_by_key(|finding| (finding.severity, finding.time));
        let mut markers: Vec<(Time, String)> = Vec::new();
        for finding in &findings {
            match markers.iter_mut().find(|(time, _)| *time == finding.time) {
                Some((_, codes)) => *codes += &format!("+{}", finding.code),
                None => markers.push((finding.time, finding.code.to_string())),
            }
        }
        markers.truncate(MARKED_FINDINGS);
        let cycle = report.part.limit(Parameter::Rc).unwrap_or(Time::ns(100));
        let span = match findings.first() {
            Some(first) => {
                let [before, after] = CYCLES_AROUND.map(|count| cycle * count);
                let from = (first.time - before).max(window.from);
                Window { from, to: from + before + after }
            }
            None => {
                let from = window.from.min(window.to);
                Window { from, to: window.to.max(from + cycle) }
            }
        };
        Self { part: report.part, markers, span }
    }

    fn members(&self, group: Group) -> impl Iterator<Item = Signal> {
        Signal::all(self.part).into_iter().filter(move |&signal| group_of(signal) == group)
    }

    fn gtkwave(&self) -> String {
        let time = |index: usize| self.markers.get(index).map_or(-1, |(time, _)| time.as_ps());
        let markers: Vec<String> = (0..MARKER_SLOTS).map(|slot| time(slot).to_string()).collect();
        let frame = (self.span.to - self.span.from).as_ps() as f64 / GTKWAVE_FRAMES;
        let mut lines = vec![
            format!("[timestart] {}", self.span.from.as_ps()),
            format!("[size] {GTKWAVE_SIZE}"),
            format!("*{:.6} {} {}", -frame.log2(), time(0), markers.join(" ")),
        ];
        for (letter, (_, codes)) in ('A'..).zip(&self.markers) {
            lines.push(format!("[markername] {letter}{codes}"));
        }
        lines.extend(["[sst_expanded] 0", "[signals_width] 420"].map(String::from));
        for group in GROUPS {
            lines.push(format!("{OPEN_GROUP}\n-{group:?}"));
            for signal in self.members(group) {
                let format = match signal {
                    _ if signal.is_text() => ASCII,
                    Signal::FindingCount => DECIMAL,
                    _ if signal.bits(self.part) > 1 => HEXADECIMAL,
                    _ => BINARY,
                };
                lines.push(format!(
                    "{format}\n{}.{}",
                    signal.scope(),
                    signal.reference(self.part, "")
                ));
            }
            lines.push(format!("{CLOSE_GROUP}\n-{group:?}"));
        }
        lines.join("\n") + "\n"
    }

    /// It does not name the waveform, since Surfer's commands cannot quote a file's name.
    fn surfer(&self) -> String {
        let mut lines = vec!["# surfer WAVEFORM --command-file THIS_FILE".to_owned()];
        for group in GROUPS {
            lines.push(format!("divider_add {group:?}"));
            let add = |one: Signal| format!("variable_add {}.{}", one.scope(), one.name(self.part));
            lines.extend(self.members(group).map(add));
        }
        // Buses are in hexadecimal already. Items go by letter, and `a` is the first divider.
        for (letter, signal) in ('b'..).zip(self.members(Group::Decoded)) {
            let format = if signal.is_text() { "ASCII" } else { "Unsigned" };
            lines.push(format!("item_focus {letter}\nitem_set_format {format}"));
        }
        lines.push("item_unfocus".to_owned());
        for (number, (time, codes)) in (1..).zip(&self.markers) {
            lines.push(format!("marker_set {number}_{codes} {}", time.as_ps()));
        }
        lines.extend(self.markers.first().map(|(time, _)| format!("cursor_set {}", time.as_ps())));
        lines.push(format!("zoom_to {} {}", self.span.from.as_ps(), self.span.to.as_ps()));
        lines.join("\n") + "\n"
    }
}
