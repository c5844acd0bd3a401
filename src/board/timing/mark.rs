//! The instants of a cycle as the flash sees them, and how each follows from an edge of the host's.

use super::cycle::{Cycle, Layout};
use super::delay::Wiring;
use super::edge::{Edge, Path, Span};
use crate::time::Time;

/// Within a cycle, they are sent in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    Address,
    /// The decoder raises CE#, because the last address has gone.
    Deselect,
    CeFall,
    /// The decoder lets CE# fall.
    Select,
    CeRise,
    OeFall,
    OeRise,
    WeFall,
    WeRise,
    DataOn,
    DataOff,
    /// Another driver lets go of DQ for a read, and takes it again.
    OtherOff,
    OtherOn,
    /// The data must leave the flash, to be set up at the host.
    Sample,
    /// What leaves the flash now is at the host as it samples.
    Latched,
    /// The data must leave the flash, to meet the host's `access`.
    Deadline,
    /// The flash must let go of DQ, to meet the host's `float`.
    Floated,
}

/// A value for each [`Mark`].
pub(crate) type PerMark<T> = [T; Mark::ALL.len()];

impl Mark {
    pub const ALL: [Self; 17] = {
        use Mark::*;
        [
            Address, Deselect, CeFall, Select, CeRise, OeFall, OeRise, WeFall, WeRise, DataOn,
            DataOff, OtherOff, OtherOn, Sample, Latched, Deadline, Floated,
        ]
    };

    /// The fall and the rise of each strobe.
    pub const STROBES: [(Self, Self); 3] =
        [(Self::CeFall, Self::CeRise), (Self::OeFall, Self::OeRise), (Self::WeFall, Self::WeRise)];

    pub fn path(self) -> Path {
        match self {
            Self::Address => Path::Address,
            Self::Deselect | Self::Select => Path::AddressToCeN,
            Self::CeFall | Self::CeRise => Path::CeN,
            Self::OeFall | Self::OeRise => Path::OeN,
            Self::WeFall | Self::WeRise => Path::WeN,
            Self::DataOn | Self::DataOff => Path::WriteData,
            Self::OtherOff => Path::OeNToRelease,
            Self::OtherOn => Path::OeNToDrive,
            Self::Sample | Self::Latched | Self::Deadline | Self::Floated => Path::ReadData,
        }
    }

    /// Whether it is a need of the host's and no change of a pin. Its path's delay makes it earlier.
    pub fn is_need(self) -> bool {
        self.path() == Path::ReadData
    }

    /// The host's edge that it follows, if the cycle has that.
    pub fn source(self, has: impl Fn(Edge) -> bool) -> Option<Edge> {
        let of_read_strobe = |oe, ce| has(Edge::Sample).then_some(if has(oe) { oe } else { ce });
        let edge = match self {
            Self::Address | Self::Deselect | Self::Select | Self::Deadline => Edge::Address,
            Self::CeFall => Edge::CeFall,
            Self::CeRise => Edge::CeRise,
            Self::OeFall => Edge::OeFall,
            Self::OeRise => Edge::OeRise,
            Self::WeFall => Edge::WeFall,
            Self::WeRise => Edge::WeRise,
            Self::DataOn => Edge::DataOn,
            Self::DataOff => Edge::DataOff,
            Self::Sample | Self::Latched => Edge::Sample,
            Self::OtherOff => of_read_strobe(Edge::OeFall, Edge::CeFall)?,
            Self::OtherOn | Self::Floated => of_read_strobe(Edge::OeRise, Edge::CeRise)?,
        };
        has(edge).then_some(edge)
    }
}

/// How a mark follows from the host's edge, but for the wire on its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Route {
    pub source: Edge,
    /// The host's own figure, for a need.
    pub offset: Time,
    pub gate: Span,
}

/// One cycle with all its choices made: when each edge leaves the host, and what each gate takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    pub host: Layout,
    pub gates: PerMark<Time>,
}

impl Cycle {
    pub(super) fn connect(&mut self, wiring: &Wiring) {
        let route = |mark: Mark| {
            let (path, delay) = (mark.path(), wiring.delay(mark.path()));
            let exists = match mark {
                Mark::Deselect | Mark::Select => wiring.has(path),
                Mark::OtherOff | Mark::OtherOn => wiring.has(Path::OeNToDrive),
                _ => !wiring.tied.contains(&path),
            };
            let offset = match mark {
                Mark::Sample => -self.setup,
                Mark::Deadline => self.access?,
                Mark::Floated => self.float?,
                _ => Time::ZERO,
            };
            let gate = match mark {
                // Only the soonest end of the last cycle is of interest.
                Mark::Deselect => Span::exactly(delay.rise.min),
                // Where the two could coincide, CE# would never rise between two cycles.
                Mark::Select if delay.fall.contains(delay.rise.min + Time::ps(1)) => {
                    Span { min: delay.rise.min + Time::ps(1), ..delay.fall }
                }
                Mark::CeRise | Mark::OeRise | Mark::WeRise => delay.rise,
                _ => delay.fall,
            };
            let source = mark.source(|edge| self.has(edge)).filter(|_| exists)?;
            Some(Route { source, offset, gate })
        };
        self.routes = Mark::ALL.map(route);
    }

    pub fn route(&self, mark: Mark) -> Option<Route> {
        self.routes[mark as usize]
    }

    /// When `mark` comes, but for the wire on its path.
    pub fn time(&self, plan: &Plan, mark: Mark) -> Option<Time> {
        let Route { source, offset, .. } = self.route(mark)?;
        Some(plan.host[source as usize] + offset + plan.gates[mark as usize])
    }

    fn gates(&self, end: fn(Span) -> Time) -> PerMark<Time> {
        self.routes.map(|route| route.map_or(Time::ZERO, |route| end(route.gate)))
    }

    pub fn all_early(&self) -> Plan {
        Plan { host: self.earliest, gates: self.gates(|gate| gate.min) }
    }

    pub fn all_late(&self) -> Plan {
        Plan { host: self.latest, gates: self.gates(|gate| gate.max) }
    }

    /// `mark` as late as it can be, and the others as early as that allows.
    pub fn with_late(&self, mark: Mark) -> Plan {
        let mut plan = self.all_early();
        self.postpone(&mut plan, mark, Time::LIMIT);
        plan
    }

    /// `mark` as early as it can be, and the others as late as that allows.
    pub fn with_early(&self, mark: Mark) -> Plan {
        let mut plan = self.all_late();
        self.hasten(&mut plan, mark, -Time::LIMIT);
        plan
    }

    /// Moves `mark` towards `time` if that is later: in its gate, and then at the host.
    pub fn postpone(&self, plan: &mut Plan, mark: Mark, time: Time) {
        let Some(Route { source, offset, gate }) = self.route(mark) else { return };
        let taken = &mut plan.gates[mark as usize];
        *taken = (time - offset - plan.host[source as usize]).min(gate.max).max(*taken);
        self.postpone_edge(&mut plan.host, source, time - offset - *taken);
        plan.host = self.raised(plan.host);
    }

    /// Moves `mark` towards `time` if that is earlier: in its gate, and then at the host.
    pub fn hasten(&self, plan: &mut Plan, mark: Mark, time: Time) {
        let Some(Route { source, offset, gate }) = self.route(mark) else { return };
        let taken = &mut plan.gates[mark as usize];
        *taken = (time - offset - plan.host[source as usize]).max(gate.min).min(*taken);
        self.hasten_edge(&mut plan.host, source, time - offset - *taken);
        plan.host = self.lowered(plan.host);
    }
}
