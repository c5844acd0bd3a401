//! One cycle of a run, as the flash sees it.

use crate::board::timing::{Cycle, Edge, Kind, Layout, Path, PerEdge, PerPath};
use crate::time::Time;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub kind: Kind,
    pub start: Time,
    pub layout: Layout,
    /// When each edge reaches the flash. The sample is when the data must leave it.
    pub arrivals: PerEdge<Option<Time>>,
    /// Until when the flash must keep that data.
    pub held_until: Time,
    /// When the data must leave the flash to meet the cycle's `access`.
    pub deadline: Option<Time>,
}

impl Placed {
    pub fn new(
        kind: Kind,
        cycle: &Cycle,
        start: Time,
        layout: Layout,
        delays: &PerPath<Time>,
    ) -> Self {
        let leaves = |edge: Edge| start + layout[edge as usize];
        let way_back = delays[Path::ReadData as usize];
        let arrival = |edge: Edge| match edge {
            Edge::Sample => leaves(edge) - cycle.setup - way_back,
            _ => leaves(edge) + delays[edge.path() as usize],
        };
        Self {
            kind,
            start,
            layout,
            arrivals: Edge::ALL.map(|edge| cycle.has(edge).then(|| arrival(edge))),
            held_until: leaves(Edge::Sample) + cycle.hold - way_back,
            deadline: cycle.access.map(|access| leaves(Edge::Address) + access - way_back),
        }
    }

    pub fn at(&self, edge: Edge) -> Option<Time> {
        self.arrivals[edge as usize]
    }

    /// When the first of the cycle's strobes rises, which ends it.
    pub fn end(&self) -> Option<Time> {
        [Edge::CeRise, Edge::OeRise, Edge::WeRise]
            .into_iter()
            .filter_map(|edge| self.at(edge))
            .min()
    }
}
