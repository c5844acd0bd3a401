//! Every figure that went into an analysis, with where it comes from.

use serde::Serialize;

use super::assumptions::NOT_COVERED;
use crate::board::Board;
use crate::board::file::Entry;
use crate::board::timing::{Path, Span, Timing};
use crate::part::{Capacitance, Voltage};
use crate::time::Time;

pub(super) const THE_FILE: &str = "the board's file";

#[derive(Serialize)]
pub(super) struct Inputs {
    pub datasheet: String,
    pub chips: u32,
    #[serde(rename = "margin_ps")]
    pub margin: Time,
    #[serde(rename = "vcc_mv")]
    pub vcc: Option<[Voltage; 2]>,
    #[serde(rename = "load_ff")]
    pub load: Option<Capacitance>,
    pub tolerance_ppm: f64,
    #[serde(rename = "jitter_ps")]
    pub jitter: Time,
    pub duty_percent: Option<[f64; 2]>,
    pub host_title: Option<String>,
    pub host_source: String,
    pub figures: Vec<Figure>,
    pub delays: Vec<PathDelay>,
    pub assumptions: Vec<String>,
    pub not_covered: &'static [&'static str],
    /// The host's cycles with an ideal clock.
    #[serde(skip)]
    pub timing: Timing,
}

#[derive(Serialize)]
pub(super) struct Figure {
    pub name: String,
    #[serde(rename = "value_ps")]
    pub value: Time,
    pub is_overridden: bool,
}

#[derive(Serialize)]
pub(super) struct PathDelay {
    pub path: &'static str,
    /// `wire`, `gate`, or `bare` for a range that says neither.
    pub kind: &'static str,
    #[serde(rename = "fall_ps")]
    pub fall: Span,
    #[serde(rename = "rise_ps")]
    pub rise: Span,
    pub sources: Vec<String>,
}

impl PathDelay {
    fn new(path: Path, entry: &Entry) -> Self {
        let (delay, apart) = (entry.delay, entry.delay.on(path).apart());
        let is_gate = delay.fall.max.max(delay.rise.max) > Time::ZERO;
        let mut sources: Vec<String> = entry.gates.iter().map(|gate| gate.to_string()).collect();
        sources.dedup();
        if sources.is_empty() {
            sources.push(THE_FILE.to_owned());
        } else if delay.wire.max > Time::ZERO && is_gate {
            sources.push(format!("{} more, from {THE_FILE}", delay.wire));
        }
        let kind = match (entry.is_bare, is_gate) {
            (true, _) => "bare",
            (_, true) => "gate",
            _ => "wire",
        };
        Self { path: path.key(), kind, fall: apart.fall, rise: apart.rise, sources }
    }
}

impl Board {
    pub(super) fn inputs(&self, nominal: &Timing, settings: &[i32], solved: bool) -> Inputs {
        let (host, clock) = (&self.host, self.host.imperfection);
        let scaled = |share: f64, whole: f64| (share * whole * 1e6).round() / 1e6;
        let delay = |path: Path| self.entry(path).map(|entry| PathDelay::new(path, entry));
        let figure = |(name, value, is_overridden)| Figure { name, value, is_overridden };
        Inputs {
            datasheet: self.part.datasheet.publication.clone(),
            chips: self.chips,
            margin: self.margin,
            vcc: self.conditions.vcc,
            load: self.conditions.load,
            tolerance_ppm: scaled(clock.tolerance, 1e6),
            jitter: clock.jitter,
            duty_percent: clock.duty.map(|ends| ends.map(|share| scaled(share, 1e2))),
            host_title: host.about.title.clone(),
            host_source: host.about.source.clone().unwrap_or_else(|| THE_FILE.to_owned()),
            figures: host.figures(settings).into_iter().map(figure).collect(),
            delays: Path::ALL.into_iter().filter_map(delay).collect(),
            assumptions: self.assumptions(solved),
            not_covered: &NOT_COVERED,
            timing: nominal.clone(),
        }
    }
}
