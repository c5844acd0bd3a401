//! A clock whose every edge may come a little early or late.
//!
//! Pins that one edge of the clock moves still move together. Between any two others, the jitter
//! counts twice, also against what the host's maker guarantees.

use super::cycle::{Cycle, Spacing, Timing};
use super::edge::{Edge, Span};
use crate::time::Time;

impl Timing {
    /// Each cycle must be bound again after this.
    pub fn add_jitter(&mut self, jitter: Time) {
        let steady = self.clone();
        for (kind, before) in steady.kinds() {
            let mut cycle = before.clone();
            cycle.spacings = loosened(&before.spacings, before, before, Time::ZERO, jitter);
            for (next, following) in steady.kinds() {
                let (onward, pitch) = (&before.onward[next as usize], steady.pitch(kind, next));
                cycle.onward[next as usize] = loosened(onward, before, following, pitch, jitter);
            }
            // No jitter turns a pulse round.
            let pulses = Edge::PULSES.into_iter().filter(|&(from, _)| before.has(from));
            cycle.spacings.extend(pulses.map(|(from, to)| Spacing { from, to, least: Time::ZERO }));
            cycle.jitter = Span { min: -jitter, max: jitter };
            self.cycles[kind as usize] = Some(cycle);
        }
    }
}

/// What still holds from the edges of `first` to those of `second`, which starts `pitch` later.
fn loosened(
    spacings: &[Spacing],
    first: &Cycle,
    second: &Cycle,
    pitch: Time,
    jitter: Time,
) -> Vec<Spacing> {
    let share_an_edge = |from: Edge, to: Edge| {
        let ticks = first.ticks[from as usize].zip(second.ticks[to as usize]);
        // Each of the three times may have been rounded.
        ticks.is_some_and(|(from, to)| (pitch + to - from).as_ps().abs() <= 2)
    };
    let guaranteed = spacings.iter().map(|&Spacing { from, to, least }| {
        let loss = if share_an_edge(from, to) { Time::ZERO } else { jitter * 2 };
        Spacing { from, to, least: least - loss }
    });
    let pairs = Edge::ALL.into_iter().flat_map(|from| Edge::ALL.map(|to| (from, to)));
    let is_pair = |&(from, to): &(Edge, Edge)| from != to || pitch > Time::ZERO;
    let together = pairs.filter(is_pair).filter(|&(from, to)| share_an_edge(from, to));
    let kept = together.map(|(from, to)| {
        let least = pitch + second.earliest[to as usize] - first.latest[from as usize];
        Spacing { from, to, least }
    });
    guaranteed.chain(kept).collect()
}
