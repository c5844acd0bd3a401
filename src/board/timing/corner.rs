//! The combinations of delays among which every parameter has its worst case.
//!
//! A parameter is the time from one mark to another, so it is least when the first is late and
//! the second early. Where the checker's choice of edges depends on which strobe falls last, the
//! worst case can also lie inside a range, at the point where the strobes cross. And a strobe that
//! lingers into the next cycle can make a write that nobody meant.

use std::collections::{HashMap, HashSet};

use super::cycle::{Cycle, Timing};
use super::edge::{Kind, Path, PerKind, PerPath};
use super::mark::{Mark, Plan};
use crate::part::{Parameter, Part};
use crate::time::Time;

/// The least by which one edge can follow another.
const TICK: Time = Time::ps(1);

/// Where in their windows the host's edges lie, and what the gates take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skew {
    Earliest,
    /// This mark is late, and the others early.
    Late(Mark),
    /// This mark is early, and the others late.
    Early(Mark),
    /// All are as late as they can be without delaying this mark of a following cycle.
    Before(Kind, Mark),
    /// All are as late as they can be while each strobe still rises before a following cycle lowers
    /// it. In that cycle this strobe falls late, so that the other meets the one that lingers.
    Lingering(Kind, Mark),
}

/// The second of two falls reaches the flash at least this long after the first.
pub(crate) type Order = (Mark, Mark, Time);

/// One behaviour that the board's ranges allow. It suits any settings, clock and grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Corner {
    /// Which of the clock's extremes it has, as an index into the board's timings.
    pub beat: usize,
    pub wires: PerPath<Time>,
    /// It applies to every other cycle. Those between are early, which squeezes them together.
    pub skew: Skew,
    pub skews_first: bool,
    /// It is kept if the second fall's window allows.
    pub order: Option<Order>,
    /// Each address goes through the decoder anew. Otherwise that holds its output, as it may when
    /// the last address was in the flash too.
    pub decodes: bool,
}

impl Skew {
    fn plans(self, timing: &Timing) -> PerKind<Plan> {
        let plan = |kind: Kind, cycle: &Cycle| match self {
            Self::Earliest => cycle.all_early(),
            Self::Late(mark) => cycle.with_late(mark),
            Self::Early(mark) => cycle.with_early(mark),
            Self::Before(next, mark) => {
                let mut plan = cycle.all_late();
                let bounds = timing.cycle(next).unwrap_or(cycle).with_early(mark).host;
                for spacing in &cycle.onward[next as usize] {
                    let bound =
                        timing.pitch(kind, next) + bounds[spacing.to as usize] - spacing.least;
                    cycle.hasten_edge(&mut plan.host, spacing.from, bound);
                }
                Plan { host: cycle.lowered(plan.host), ..plan }
            }
            Self::Lingering(next, late) => {
                let mut plan = cycle.all_late();
                let following = timing.cycle(next).unwrap_or(cycle);
                let (falls, pitch) = (following.with_late(late), timing.pitch(kind, next) - TICK);
                for (fall, rise) in [(Mark::CeFall, Mark::CeRise), (Mark::WeFall, Mark::WeRise)] {
                    let routes = following.route(fall).zip(cycle.route(rise));
                    let Some((of_fall, of_rise)) = routes else { continue };
                    // The host must make the pulse, and the gate must let it through.
                    let bound = pitch + falls.host[of_fall.source as usize];
                    cycle.hasten_edge(&mut plan.host, of_rise.source, bound);
                    cycle.hasten(&mut plan, rise, bound + falls.gates[fall as usize]);
                }
                plan
            }
        };
        Kind::ALL.map(|kind| timing.cycle(kind).map(|one| plan(kind, one)).unwrap_or_default())
    }

    /// Whether the wire of `path` should make its marks late, to go with this skew.
    fn wants_late(self, path: Path) -> bool {
        match self {
            Self::Earliest => false,
            Self::Late(mark) => mark.path() == path,
            Self::Early(mark) | Self::Before(_, mark) => mark.path() != path,
            Self::Lingering(_, Mark::CeFall) => path != Path::WeN,
            Self::Lingering(..) => path != Path::CeN,
        }
    }
}

impl Corner {
    fn new(timing: &Timing, skew: Skew, is_late: impl Fn(Path) -> bool) -> Self {
        // A longer way back makes the sample earlier, as the flash sees it.
        let wire = |path: Path| match timing.wiring.delay(path).wire {
            span if is_late(path) == (path == Path::ReadData) => span.min,
            span => span.max,
        };
        let wires = Path::ALL.map(wire);
        Self { beat: 0, wires, skew, skews_first: true, order: None, decodes: false }
    }

    pub fn wire(&self, path: Path) -> Time {
        self.wires[path as usize]
    }

    /// Those of the first cycle, and of the second. After that they take turns.
    pub fn plans(&self, timing: &Timing) -> [PerKind<Plan>; 2] {
        let between = match self.skew {
            Skew::Lingering(_, late) => Skew::Late(late),
            _ => Skew::Earliest,
        };
        let skews = if self.skews_first { [self.skew, between] } else { [between, self.skew] };
        skews.map(|skew| skew.plans(timing))
    }

    /// Makes `plan` keep the corner's order, as far as it can.
    pub fn impose_order(&self, cycle: &Cycle, plan: &mut Plan) {
        let Some((first, second, least)) = self.order else { return };
        if let Some(time) = cycle.time(plan, first) {
            let lag = self.wire(first.path()) - self.wire(second.path());
            cycle.postpone(plan, second, time + lag + least);
        }
    }
}

/// Every corner that must be tried, each once. There is a timing for each extreme of the clock.
pub(crate) fn all(part: Part, timings: &[Timing]) -> Vec<Corner> {
    let mut corners = Vec::new();
    for (beat, timing) in timings.iter().enumerate() {
        let has_decoder = timing.wiring.has(Path::AddressToCeN);
        for decodes in [true, false].into_iter().filter(|&decodes| has_decoder || !decodes) {
            let bases = bases(timing).map(|base| Corner { beat, decodes, ..base });
            add_variants(&mut corners, bases, part, timing);
        }
    }
    corners
}

fn bases(timing: &Timing) -> impl Iterator<Item = Corner> {
    let is_fixed = |path: &Path| timing.wiring.delay(*path).wire.width() == Time::ZERO;
    let fixed: u32 = Path::DIRECT.into_iter().filter(is_fixed).map(|path| 1 << path as u32).sum();
    let choices = (0..1 << Path::DIRECT.len()).filter(move |late: &u32| late & fixed == 0);
    let extremes = choices
        .map(|late| Corner::new(timing, Skew::Earliest, |path| (late >> path as u32) & 1 != 0));

    let exists = |&mark: &Mark| timing.kinds().any(|(_, cycle)| cycle.route(mark).is_some());
    let skews = Mark::ALL.into_iter().filter(exists).flat_map(|mark| {
        let onward = timing.kinds().map(move |(next, _)| Skew::Before(next, mark));
        [Skew::Late(mark), Skew::Early(mark)].into_iter().chain(onward)
    });
    let lingering = timing.kinds().flat_map(|(next, _)| {
        let late: &[Mark] = match next {
            Kind::Write => &[Mark::CeFall, Mark::WeFall],
            Kind::Read | Kind::Fetch => &[Mark::OeFall],
            Kind::Page => &[],
        };
        late.iter().map(move |&late| Skew::Lingering(next, late))
    });
    let skewed = |skew: Skew| Corner::new(timing, skew, |path| skew.wants_late(path));
    extremes.chain(skews.chain(lingering).map(skewed))
}

fn add_variants(
    corners: &mut Vec<Corner>,
    bases: impl Iterator<Item = Corner>,
    part: Part,
    timing: &Timing,
) {
    let mut seen: HashMap<_, HashSet<_>> = HashMap::new();
    for base in bases {
        let plans = base.plans(timing);
        let mut variants = vec![base];
        for select in [Mark::CeFall].into_iter().chain(base.decodes.then_some(Mark::Select)) {
            if !matches!(base.skew, Skew::Lingering(..)) {
                variants.extend(crossings(base, Kind::Write, [select, Mark::WeFall], timing));
            }
            // tASO binds only if OE# falls no earlier than CE#.
            if base.skew == Skew::Late(Mark::Address) && part.limit(Parameter::Aso).is_some() {
                variants.extend(crossings(base, Kind::Read, [select, Mark::OeFall], timing));
            }
        }
        let seen = seen.entry(plans).or_default();
        for corner in variants.into_iter().filter(|one| seen.insert((one.wires, one.order))) {
            corners.push(corner);
            if plans[0] != plans[1] {
                corners.push(Corner { skews_first: false, ..corner });
            }
        }
    }
}

/// The variants of `base` on each side of where a fall of CE# and of another strobe cross, if they
/// can.
fn crossings(base: Corner, kind: Kind, [select, other]: [Mark; 2], timing: &Timing) -> Vec<Corner> {
    let has_both = |cycle: &&Cycle| cycle.route(select).and(cycle.route(other)).is_some();
    let Some(cycle) = timing.cycle(kind).filter(has_both) else { return Vec::new() };
    let [ce, strobe] = [select, other].map(|mark| timing.wiring.delay(mark.path()).wire);
    let lag = |plan: Plan| {
        let [ce, strobe] = [select, other].map(|mark| cycle.time(&plan, mark).unwrap_or_default());
        strobe - ce
    };
    let (least, most) = (lag(cycle.with_late(select)), lag(cycle.with_late(other)));
    if least + strobe.min > ce.max || most + strobe.max < ce.min {
        return Vec::new();
    }

    let mut pairs = vec![
        (ce.min, strobe.min),
        (ce.min, strobe.max),
        (ce.max, strobe.min),
        (ce.max, strobe.max),
    ];
    for plan in [cycle.all_early(), base.skew.plans(timing)[kind as usize]] {
        for gap in [-TICK, Time::ZERO, TICK].map(|nudge| lag(plan) + nudge) {
            pairs.extend([ce.min, ce.max].map(|delay| (delay, delay - gap)));
            pairs.extend([strobe.min, strobe.max].map(|delay| (delay + gap, delay)));
        }
    }
    pairs.retain(|&(of_ce, of_strobe)| ce.contains(of_ce) && strobe.contains(of_strobe));

    let orders = [
        None,
        Some((select, other, Time::ZERO)),
        Some((select, other, TICK)),
        Some((other, select, TICK)),
    ];
    let orders = if least == most { &orders[..1] } else { &orders[..] };
    let variants = |(of_ce, of_strobe)| {
        let mut wires = base.wires;
        (wires[select.path() as usize], wires[other.path() as usize]) = (of_ce, of_strobe);
        orders.iter().map(move |&order| Corner { wires, order, ..base })
    };
    pairs.into_iter().flat_map(variants).collect()
}
