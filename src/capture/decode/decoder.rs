//! Takes each batch of frames through the stages that make instants of it.

use std::sync::OnceLock;

use super::frame::Frame;
use super::gaps::{Aside, Gaps, Lines};
use super::latch::Latch;
use super::layout::{Instant, Layout};
use crate::capture::mapping::Connections;
use crate::capture::signal::Origin;
use crate::part::Part;
use crate::pins::Width;
use crate::time::Time;

/// The lines that have data, and how they lie on the pins.
pub(crate) struct Wiring {
    pub connections: Connections,
    pub layout: Layout,
}

/// Stretches of a capture that have fewer lines than the rest.
pub(crate) struct Excerpt {
    pub wiring: Wiring,
    pub instants: Vec<Instant>,
}

pub(crate) struct Decoder<'a> {
    part: Part,
    width: Option<Width>,
    connections: &'a Connections,
    is_analysers: bool,
    /// The first frames settle it, and the replay's thread reads it.
    wiring: &'a OnceLock<Wiring>,
    latch: Option<Latch>,
    gaps: Option<Gaps>,
}

impl<'a> Decoder<'a> {
    pub fn new(
        (part, width): (Part, Option<Width>),
        connections: &'a Connections,
        origin: Origin,
        wiring: &'a OnceLock<Wiring>,
    ) -> Self {
        let is_analysers = !matches!(origin, Origin::Simulator | Origin::Norbench);
        let latch = Latch::new(connections);
        Self { part, width, connections, is_analysers, wiring, latch, gaps: None }
    }

    pub fn decode(&mut self, frames: &mut Vec<Frame>) -> Vec<Instant> {
        if let Some(latch) = &mut self.latch {
            latch.pass(frames);
        }
        if self.is_analysers {
            self.gaps = self.gaps.take().or_else(|| Gaps::new(self.connections, frames));
            let Some(gaps) = &mut self.gaps else { return Vec::new() };
            gaps.sift(frames);
        }
        if frames.is_empty() {
            return Vec::new();
        }
        let Wiring { layout, .. } =
            self.wiring.get_or_init(|| self.wire(Lines::default(), self.width, frames));
        frames.iter().map(|frame| layout.decode(frame)).collect()
    }

    fn wire(&self, lacking: Lines, width: Option<Width>, frames: &[Frame]) -> Wiring {
        let absent = self.gaps.as_ref().map(|gaps| gaps.absent).unwrap_or_default();
        let connections = lacking.left_out_of(&absent.left_out_of(self.connections));
        Wiring { layout: Layout::new(self.part, width, &connections, frames), connections }
    }

    /// When an analyser's strobes first lacked data.
    pub fn first_gap(&self) -> Option<Time> {
        self.gaps.as_ref()?.first_gap
    }

    /// Returns what was set aside, and what the report must say of the data that was lacking.
    pub fn finish(mut self) -> (Option<Excerpt>, Vec<String>) {
        let Some(gaps) = &mut self.gaps else { return (None, Vec::new()) };
        let Aside { mut frames, lines, overflow } = std::mem::take(&mut gaps.aside);
        let mut caveats = Vec::new();
        if !gaps.absent.is_empty() {
            let names = gaps.absent.names(self.connections);
            caveats.push(format!(
                "the analyser's X shows no data on {names}, which is taken as not captured"
            ));
        }
        let Some((first, last)) = frames.first().zip(frames.last()) else { return (None, caveats) };
        caveats.push(format!(
            "between {} and {} the capture lacks data on {}; there the other lines are checked by themselves",
            first.time,
            last.time,
            lines.names(self.connections),
        ));
        caveats.extend(
            overflow
                .map(|time| format!("from {time} on, nothing is checked where data is lacking")),
        );

        frames.iter_mut().for_each(|frame| lines.clear(frame));
        let width = self.wiring.get().map(|wiring| wiring.layout.width).or(self.width);
        let wiring = self.wire(lines, width, &frames);
        let instants = frames.iter().map(|frame| wiring.layout.decode(frame)).collect();
        (Some(Excerpt { wiring, instants }), caveats)
    }
}
