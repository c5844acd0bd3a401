//! The combinations of delays among which every parameter has its worst case.
//!
//! A parameter is the time from one edge to another, so it is least when the first is late and
//! the second early. Where the checker's choice of edges depends on which strobe falls last, the
//! worst case can also lie inside a range, at the point where the strobes cross. And a strobe that
//! lingers into the next cycle can make a write that nobody meant.

use std::collections::HashSet;

use super::cycle::{Cycle, Layout, Spacing, Timing};
use super::edge::{Edge, Kind, Path, PerKind, PerPath, Span};
use crate::part::{Parameter, Part};
use crate::time::Time;

/// The least by which one edge can follow another.
const TICK: Time = Time::ps(1);

/// Where in their windows the host's edges lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skew {
    Earliest,
    /// This edge is late, and the others early.
    Late(Edge),
    /// This edge is early, and the others late.
    Early(Edge),
    /// All are as late as they can be without delaying this edge of a following cycle.
    Before(Kind, Edge),
    /// All are as late as they can be while each strobe still rises before a following cycle lowers
    /// it. In that cycle this strobe falls late, so that the other meets the one that lingers.
    Lingering(Kind, Edge),
}

/// One behaviour that the board's ranges allow. It suits any settings, clock and grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Corner {
    pub delays: PerPath<Time>,
    /// It applies to every other cycle. Those between are early, which squeezes them together.
    pub skew: Skew,
    pub skews_first: bool,
    /// A spacing between two falls as they reach the flash, kept if the second's window allows.
    pub order: Option<Spacing>,
}

impl Skew {
    fn layouts(self, timing: &Timing) -> PerKind<Layout> {
        let layout = |kind: Kind, cycle: &Cycle| match self {
            Self::Earliest => cycle.earliest,
            Self::Late(edge) => cycle.with_late(edge),
            Self::Early(edge) => cycle.with_early(edge),
            Self::Before(next, edge) => {
                let mut layout = cycle.latest;
                let following = timing.cycle(next).unwrap_or(cycle);
                let bounds = following.with_early(edge);
                for spacing in cycle.onward.iter().filter(|spacing| following.has(spacing.to)) {
                    let bound =
                        timing.pitch(kind, next) + bounds[spacing.to as usize] - spacing.least;
                    cycle.hasten(&mut layout, spacing.from, bound);
                }
                cycle.lowered(layout)
            }
            Self::Lingering(next, late) => {
                let mut layout = cycle.latest;
                let following = timing.cycle(next).unwrap_or(cycle);
                let falls = following.with_late(late);
                for (fall, rise) in [(Edge::CeFall, Edge::CeRise), (Edge::WeFall, Edge::WeRise)] {
                    if following.has(fall) {
                        let bound = timing.pitch(kind, next) + falls[fall as usize] - TICK;
                        cycle.hasten(&mut layout, rise, bound);
                    }
                }
                cycle.lowered(layout)
            }
        };
        Kind::ALL.map(|kind| timing.cycle(kind).map(|one| layout(kind, one)).unwrap_or_default())
    }

    /// Whether the delay of `path` should make its edges late, to go with this skew.
    fn wants_late(self, path: Path) -> bool {
        match self {
            Self::Earliest => false,
            Self::Late(edge) => edge.path() == path,
            Self::Early(edge) | Self::Before(_, edge) => edge.path() != path,
            Self::Lingering(_, Edge::CeFall) => path != Path::WeN,
            Self::Lingering(..) => path != Path::CeN,
        }
    }
}

impl Corner {
    fn new(ranges: &PerPath<Span>, skew: Skew, is_late: impl Fn(Path) -> bool) -> Self {
        // A longer way back makes the sample earlier, as the flash sees it.
        let delay = |path: Path| match ranges[path as usize] {
            span if is_late(path) == (path == Path::ReadData) => span.min,
            span => span.max,
        };
        Self { delays: Path::ALL.map(delay), skew, skews_first: true, order: None }
    }

    pub fn delay(&self, path: Path) -> Time {
        self.delays[path as usize]
    }

    /// Those of the first cycle, and of the second. After that they take turns.
    pub fn layouts(&self, timing: &Timing) -> [PerKind<Layout>; 2] {
        let between = match self.skew {
            Skew::Lingering(_, late) => Skew::Late(late),
            _ => Skew::Earliest,
        };
        let skews = if self.skews_first { [self.skew, between] } else { [between, self.skew] };
        skews.map(|skew| skew.layouts(timing))
    }

    /// Makes `layout` keep the corner's order, as far as it can.
    pub fn impose_order(&self, cycle: &Cycle, layout: &mut Layout) {
        let applies = |order: &Spacing| cycle.has(order.from) && cycle.has(order.to);
        let Some(Spacing { from, to, least }) = self.order.filter(applies) else { return };
        let lag = self.delay(from.path()) - self.delay(to.path());
        cycle.postpone(layout, to, layout[from as usize] + lag + least);
        *layout = cycle.raised(*layout);
    }
}

/// Every corner that must be tried, each once.
pub(crate) fn all(part: Part, timing: &Timing, ranges: &PerPath<Span>) -> Vec<Corner> {
    let extremes = (0..1 << Path::ALL.len()).map(|late: u32| {
        Corner::new(ranges, Skew::Earliest, |path| (late >> path as u32) & 1 != 0)
    });
    let skews = Edge::ALL.into_iter().flat_map(|edge| {
        let onward = timing.kinds().map(move |(next, _)| Skew::Before(next, edge));
        [Skew::Late(edge), Skew::Early(edge)].into_iter().chain(onward)
    });
    let lingering = timing.kinds().flat_map(|(next, _)| {
        let late: &[Edge] = match next {
            Kind::Write => &[Edge::CeFall, Edge::WeFall],
            Kind::Read | Kind::Fetch => &[Edge::OeFall],
            Kind::Page => &[],
        };
        late.iter().map(move |&late| Skew::Lingering(next, late))
    });
    let skewed =
        skews.chain(lingering).map(|skew| Corner::new(ranges, skew, |path| skew.wants_late(path)));

    let (mut corners, mut seen) = (Vec::new(), HashSet::new());
    for base in extremes.chain(skewed) {
        let layouts = base.layouts(timing);
        let mut variants = vec![base];
        if !matches!(base.skew, Skew::Lingering(..)) {
            variants.extend(crossings(base, Kind::Write, Edge::WeFall, timing, ranges));
        }
        // tASO binds only if OE# falls no earlier than CE#.
        if base.skew == Skew::Late(Edge::Address) && part.limit(Parameter::Aso).is_some() {
            variants.extend(crossings(base, Kind::Read, Edge::OeFall, timing, ranges));
        }
        for corner in variants {
            if seen.insert((corner.delays, layouts, corner.order)) {
                corners.push(corner);
                if layouts[0] != layouts[1] {
                    corners.push(Corner { skews_first: false, ..corner });
                }
            }
        }
    }
    corners
}

/// The variants of `base` on each side of where CE#'s fall and `other` cross, if they can.
fn crossings(
    base: Corner,
    kind: Kind,
    other: Edge,
    timing: &Timing,
    ranges: &PerPath<Span>,
) -> Vec<Corner> {
    let Some(cycle) =
        timing.cycle(kind).filter(|cycle| cycle.has(Edge::CeFall) && cycle.has(other))
    else {
        return Vec::new();
    };
    let (ce, strobe) = (ranges[Path::CeN as usize], ranges[other.path() as usize]);
    let lag = |layout: Layout| layout[other as usize] - layout[Edge::CeFall as usize];
    let (least, most) = (lag(cycle.with_late(Edge::CeFall)), lag(cycle.with_late(other)));
    if least + strobe.min > ce.max || most + strobe.max < ce.min {
        return Vec::new();
    }

    let mut pairs = vec![
        (ce.min, strobe.min),
        (ce.min, strobe.max),
        (ce.max, strobe.min),
        (ce.max, strobe.max),
    ];
    for layout in [cycle.earliest, base.skew.layouts(timing)[kind as usize]] {
        for gap in [-TICK, Time::ZERO, TICK].map(|nudge| lag(layout) + nudge) {
            pairs.extend([ce.min, ce.max].map(|delay| (delay, delay - gap)));
            pairs.extend([strobe.min, strobe.max].map(|delay| (delay + gap, delay)));
        }
    }
    pairs.retain(|&(of_ce, of_strobe)| ce.contains(of_ce) && strobe.contains(of_strobe));

    let order = |from, to, least| Some(Spacing { from, to, least });
    let orders = [
        None,
        order(Edge::CeFall, other, Time::ZERO),
        order(Edge::CeFall, other, TICK),
        order(other, Edge::CeFall, TICK),
    ];
    let orders = if least == most { &orders[..1] } else { &orders[..] };
    let variants = |(of_ce, of_strobe)| {
        let mut delays = base.delays;
        (delays[Path::CeN as usize], delays[other.path() as usize]) = (of_ce, of_strobe);
        orders.iter().map(move |&order| Corner { delays, order, ..base })
    };
    pairs.into_iter().flat_map(variants).collect()
}
