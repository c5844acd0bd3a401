//! A host's cycles in picoseconds, for one clock and one choice of settings.
//!
//! Each edge has a window, and the guaranteed spacings tie the windows together. That is a system
//! of difference constraints, so it has an earliest and a latest solution, and pushing one edge to
//! an end of its window gives the extreme of every interval that starts or ends there.

use super::delay::Wiring;
use super::edge::{Edge, Kind, PerEdge, PerKind, Span};
use super::mark::{PerMark, Route};
use crate::time::Time;

/// When each edge leaves the host, from the start of its cycle.
pub(crate) type Layout = PerEdge<Time>;

/// A guarantee that `to` comes at least `least` after `from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spacing {
    pub from: Edge,
    pub to: Edge,
    pub least: Time,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cycle {
    pub length: Time,
    /// When each edge is due, if the cycle has it; and how much later it leaves the host.
    pub nominal: PerEdge<Option<Time>>,
    pub outputs: PerEdge<Span>,
    /// When the clock's edge that moves each is due, and how far from that it can be.
    pub ticks: PerEdge<Option<Time>>,
    pub jitter: Span,
    pub spacings: Vec<Spacing>,
    /// The spacings that end in the next cycle, by the kind of that.
    pub onward: PerKind<Vec<Spacing>>,
    /// The spacings that a board's own figures have shortened, and whether each is onward.
    pub shortened: Vec<(Spacing, bool)>,
    pub setup: Time,
    pub hold: Time,
    /// The longest that the host allows from its address to its data.
    pub access: Option<Time>,
    /// The longest that it allows from the rise of its read strobe until DQ floats.
    pub float: Option<Time>,
    pub earliest: Layout,
    pub latest: Layout,
    pub routes: PerMark<Option<Route>>,
}

impl Cycle {
    pub fn has(&self, edge: Edge) -> bool {
        self.nominal[edge as usize].is_some()
    }

    /// Works out `earliest` and `latest`. Returns false if no layout keeps every spacing.
    pub fn bound(&mut self) -> bool {
        let end = |pick: fn(Span) -> Time| -> Layout {
            let window = |i: usize| pick(self.outputs[i] + self.jitter);
            std::array::from_fn(|i| self.nominal[i].unwrap_or_default() + window(i))
        };
        (self.earliest, self.latest) =
            (self.raised(end(|span| span.min)), self.lowered(end(|span| span.max)));
        let is_kept = |spacing: &Spacing| {
            self.earliest[spacing.to as usize] - self.earliest[spacing.from as usize]
                >= spacing.least
        };
        self.spacings.iter().all(is_kept)
            && self.earliest.iter().zip(&self.latest).all(|(earliest, latest)| earliest <= latest)
    }

    /// The earliest layout that keeps the spacings and is nowhere earlier than `layout`.
    pub fn raised(&self, layout: Layout) -> Layout {
        self.relaxed(layout, |layout, spacing, lack| layout[spacing.to as usize] += lack)
    }

    /// The latest layout that keeps the spacings and is nowhere later than `layout`.
    pub fn lowered(&self, layout: Layout) -> Layout {
        self.relaxed(layout, |layout, spacing, lack| layout[spacing.from as usize] += -lack)
    }

    /// Bellman-Ford: one pass for each edge is enough, unless the spacings contradict each other.
    fn relaxed(&self, mut layout: Layout, mend: impl Fn(&mut Layout, &Spacing, Time)) -> Layout {
        for _ in Edge::ALL {
            let before = layout;
            for spacing in &self.spacings {
                let lack =
                    layout[spacing.from as usize] + spacing.least - layout[spacing.to as usize];
                if lack > Time::ZERO {
                    mend(&mut layout, spacing, lack);
                }
            }
            if layout == before {
                break;
            }
        }
        layout
    }

    /// Moves `edge` to `time` if that is later, but not out of its window.
    pub fn postpone_edge(&self, layout: &mut Layout, edge: Edge, time: Time) {
        let slot = &mut layout[edge as usize];
        *slot = time.min(self.latest[edge as usize]).max(*slot);
    }

    /// Moves `edge` to `time` if that is earlier, but not out of its window.
    pub fn hasten_edge(&self, layout: &mut Layout, edge: Edge, time: Time) {
        let slot = &mut layout[edge as usize];
        *slot = time.max(self.earliest[edge as usize]).min(*slot);
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Timing {
    /// There is always a read.
    pub cycles: PerKind<Option<Cycle>>,
    /// The idle time after each kind of cycle: before a read, and before a write.
    pub idle: PerKind<[Time; 2]>,
    pub wiring: Wiring,
}

impl Timing {
    /// Puts the host on a board.
    pub fn connected(mut self, wiring: &Wiring) -> Self {
        self.cycles.iter_mut().flatten().for_each(|cycle| cycle.connect(wiring));
        Self { wiring: wiring.clone(), ..self }
    }

    pub fn cycle(&self, kind: Kind) -> Option<&Cycle> {
        self.cycles[kind as usize].as_ref()
    }

    pub fn kinds(&self) -> impl Iterator<Item = (Kind, &Cycle)> {
        Kind::ALL.into_iter().filter_map(|kind| Some((kind, self.cycle(kind)?)))
    }

    /// From the start of a `first` cycle to the start of a `next` that follows it at once.
    pub fn pitch(&self, first: Kind, next: Kind) -> Time {
        let length = self.cycle(first).map_or(Time::ZERO, |cycle| cycle.length);
        length + self.idle[first as usize][usize::from(next == Kind::Write)]
    }

    /// The shortened spacings that the edges' windows keep from ever being reached.
    pub fn unreached(&self) -> impl Iterator<Item = Spacing> {
        self.kinds().flat_map(move |(kind, cycle)| {
            let is_unreached =
                move |&&(Spacing { from, to, least }, is_onward): &&(Spacing, bool)| {
                    let gap =
                        |next: &Cycle| next.earliest[to as usize] - cycle.latest[from as usize];
                    let mut following = self.kinds().filter(|(_, next)| next.has(to));
                    if is_onward {
                        following.all(|(kind_after, next)| {
                            self.pitch(kind, kind_after) + gap(next) > least
                        })
                    } else {
                        gap(cycle) > least
                    }
                };
            cycle.shortened.iter().filter(is_unreached).map(|(spacing, _)| *spacing)
        })
    }

    /// How long before the start of its cycle an edge can leave the host.
    pub fn lead(&self) -> Time {
        -self.kinds().flat_map(|(_, cycle)| cycle.earliest).fold(Time::ZERO, Time::min)
    }
}
