//! The edges that have left the host and not yet reached the flash. Those of one cycle can arrive
//! in the next.

use std::collections::VecDeque;

use super::placed::Placed;
use crate::bench::Rig;
use crate::board::timing::Edge;
use crate::checker::Measure;
use crate::error::Result;
use crate::part::{Parameter, Side};
use crate::pins::{Address, Bits, Level, Pin};
use crate::time::Time;

#[derive(Clone, Copy)]
enum Change {
    /// With the address or the data, if the edge has one.
    Edge(Edge, u32),
    Measure(Measure),
}

#[derive(Clone, Copy)]
struct Event {
    time: Time,
    change: Change,
    /// The script line that made it. By the time it arrives, the next may be running.
    line: Option<usize>,
}

#[derive(Default)]
pub(super) struct Wires {
    /// In order of time.
    queue: VecDeque<Event>,
    /// Until when the data last sampled must stay, while the read that gave it goes on.
    pub holding: Option<Time>,
}

fn measure(parameter: Parameter, from: Time, to: Time, limit: Time) -> Measure {
    Measure { parameter, side: Side::Host, from, to, limit }
}

impl Wires {
    /// Queues the cycle's edges. Returns it without those that change nothing at the flash.
    pub fn send(&mut self, rig: &Rig, mut placed: Placed, address: Address, data: u32) -> Placed {
        let queued = self.queue.iter().rev().find_map(|event| match event.change {
            Change::Edge(Edge::Address, value) => Some(value),
            _ => None,
        });
        if queued.or(rig.host.address().value()) == Some(address.0) {
            placed.arrivals[Edge::Address as usize] = None;
        }
        for edge in Edge::ALL.into_iter().filter(|&edge| edge != Edge::Sample) {
            let Some(time) = placed.at(edge) else { continue };
            // An edge that catches up with an earlier one on its path leaves no pulse between them.
            let is_overtaken = |old: &Event| {
                old.time >= time
                    && matches!(old.change, Change::Edge(other, _) if other.path() == edge.path())
            };
            let length = self.queue.len();
            self.queue.retain(|old| !is_overtaken(old));
            if self.queue.len() < length && matches!(edge, Edge::CeFall | Edge::OeFall) {
                placed.arrivals[edge as usize] = None;
            }
            let value = if edge == Edge::Address { address.0 } else { data };
            self.enqueue(rig, time, Change::Edge(edge, value));
        }
        placed
    }

    /// Has the host's `parameter` recorded once both of its edges have come.
    pub fn note(&mut self, rig: &Rig, parameter: Parameter, from: Time, to: Time) {
        let limit = rig.monitor.limit(parameter);
        self.enqueue(rig, from.max(to), Change::Measure(measure(parameter, from, to, limit)));
    }

    fn enqueue(&mut self, rig: &Rig, time: Time, change: Change) {
        let place = self.queue.partition_point(|event| event.time <= time);
        self.queue.insert(place, Event { time, change, line: rig.monitor.line() });
    }

    /// Lets time pass. Edges due at `end` stay queued, since the next cycle may yet undo them.
    pub fn run_until(&mut self, rig: &mut Rig, end: Time) -> Result<()> {
        self.deliver_while(rig, |time| time < end)?;
        rig.advance_to(end)
    }

    /// Lets edges reach the flash for as long as their time `is_due`.
    pub fn deliver_while(&mut self, rig: &mut Rig, is_due: impl Fn(Time) -> bool) -> Result<()> {
        let due = self.queue.partition_point(|event| is_due(event.time));
        if due == 0 {
            return Ok(());
        }
        let running = rig.monitor.line();
        for Event { time, change, line } in self.queue.drain(..due) {
            rig.advance_to(time)?;
            rig.monitor.at_line(line);
            match change {
                Change::Measure(measure) => rig.monitor.measured(measure),
                Change::Edge(edge, value) => {
                    // The checker cannot know the host's hold time, so its tOH is measured here.
                    if matches!(edge, Edge::Address | Edge::CeRise | Edge::OeRise)
                        && let Some(needed) = self.holding.take()
                    {
                        let gone = time + rig.monitor.limit(Parameter::Oh);
                        rig.monitor.measured(measure(Parameter::Oh, needed, gone, Time::ZERO));
                    }
                    apply(rig, edge, value);
                }
            }
        }
        rig.probe();
        rig.monitor.at_line(running);
        Ok(())
    }
}

fn apply(rig: &mut Rig, edge: Edge, value: u32) {
    match edge {
        Edge::Address => rig.set_address(value.into()),
        Edge::CeFall => rig.host.controls.set(Pin::CeN, Level::Low),
        Edge::CeRise => rig.host.controls.set(Pin::CeN, Level::High),
        Edge::OeFall => rig.host.controls.set(Pin::OeN, Level::Low),
        Edge::OeRise => rig.host.controls.set(Pin::OeN, Level::High),
        Edge::WeFall => rig.host.controls.set(Pin::WeN, Level::Low),
        Edge::WeRise => rig.host.controls.set(Pin::WeN, Level::High),
        Edge::DataOn => rig.set_data(value.into()),
        Edge::DataOff => rig.set_data(Bits::FLOATING),
        Edge::Sample => {}
    }
}
