//! A board's host at one corner. Its edges wait in a queue while they cross the board, so that
//! those of one cycle can arrive in the next.
//!
//! The checker sees pins alone. What only the host knows is measured here: its hold time, and
//! edges so late that the pins no longer show which cycle they belong to.

use std::collections::VecDeque;

use super::corner::Corner;
use super::cycle::{Layout, Timing};
use super::edge::{Edge, Kind, Path, PerKind};
use super::placed::{Placed, measure};
use crate::bench::{Host, Rig};
use crate::checker::{Checker, Conditions, Measure};
use crate::checker::{SHORTEST_PULSE, SKEW_WINDOW};
use crate::error::{Diagnostic, Error, Result};
use crate::part::{Feature, PAGE_BYTES, Parameter};
use crate::pins::{Address, Bits, Level, Pin};
use crate::time::Time;

#[derive(Clone, Copy)]
enum Event {
    /// With the address or the data, if the edge has one.
    Edge(Edge, u32),
    Measure(Measure),
}

pub(super) struct BoardHost {
    timing: Timing,
    corner: Corner,
    tied: Vec<Edge>,
    leaning: PerKind<Layout>,
    lead: Time,
    leans_next: bool,
    /// In order of time.
    queue: VecDeque<(Time, Event)>,
    last: Option<(Placed, Address)>,
    /// Until when the data last sampled must stay, while the read that gave it goes on.
    holding: Option<Time>,
    /// When the flash has let go of DQ after the last read.
    bus_free: Time,
    /// Every cycle so far, if someone has asked for them.
    pub log: Option<Vec<Placed>>,
}

/// What the checker may assume of a board.
pub(super) fn conditions() -> Conditions {
    Conditions { host_holds: true, ..Conditions::default() }
}

/// Starts the checking afresh, with the `tied` strobes low as if they always had been.
pub(super) fn begin(rig: &mut Rig, tied: &[Path]) {
    for (path, pin) in [(Path::CeN, Pin::CeN), (Path::OeN, Pin::OeN)] {
        if tied.contains(&path) {
            rig.host.controls.set(pin, Level::Low);
        }
    }
    let pins = *rig.probe();
    rig.monitor.checker = Checker::new(rig.part, &conditions(), &pins);
}

impl BoardHost {
    pub fn new(timing: &Timing, tied: &[Path], corner: Corner) -> Self {
        Self {
            leaning: corner.lean.layouts(timing),
            lead: timing.lead(),
            timing: timing.clone(),
            tied: Edge::ALL.into_iter().filter(|edge| tied.contains(&edge.path())).collect(),
            leans_next: corner.leans_first,
            corner,
            queue: VecDeque::new(),
            last: None,
            holding: None,
            bus_free: Time::ZERO,
            log: None,
        }
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.timing.cycle(kind).is_some()
    }

    /// Lays out the next cycle, as soon after the last as the host would.
    fn place(&mut self, kind: Kind, now: Time) -> Result<Placed> {
        let cycle = self.timing.cycle(kind).ok_or_else(|| {
            Diagnostic::new(format!("the board's host has no [host.{}]", kind.key()))
                .help("add that table to the board, or leave the statement out")
        })?;
        let mut layout = if self.leans_next { self.leaning[kind as usize] } else { cycle.earliest };
        self.leans_next = !self.leans_next;
        let mut start = now + self.lead;
        if let Some((last, _)) = &self.last {
            start = start.max(last.start + self.timing.pitch(last.kind, kind));
            let onward = self.timing.cycle(last.kind).into_iter().flat_map(|last| &last.onward);
            for spacing in onward.filter(|spacing| cycle.has(spacing.to)) {
                let allowed = last.start + last.layout[spacing.from as usize] + spacing.least;
                cycle.postpone(&mut layout, spacing.to, allowed - start);
            }
            layout = cycle.raised(layout);
        }
        self.corner.impose_order(cycle, &mut layout);
        let mut placed = Placed::new(kind, cycle, start, layout, &self.corner.delays);
        self.tied.iter().for_each(|&edge| placed.arrivals[edge as usize] = None);
        self.log.iter_mut().for_each(|log| log.push(placed));
        Ok(placed)
    }

    /// Queues the cycle's edges. Returns it without those that change nothing at the flash.
    fn launch(&mut self, rig: &mut Rig, mut placed: Placed, address: Address, data: u32) -> Placed {
        rig.monitor.checker.samples_are_declared(true);
        let queued = self.queue.iter().rev().find_map(|(_, event)| match event {
            Event::Edge(Edge::Address, value) => Some(*value),
            _ => None,
        });
        if queued.or(rig.host.address().value()) == Some(address.0) {
            placed.arrivals[Edge::Address as usize] = None;
        }
        for edge in Edge::ALL.into_iter().filter(|&edge| edge != Edge::Sample) {
            let Some(time) = placed.at(edge) else { continue };
            // An edge that catches up with an earlier one on its path leaves no pulse between them.
            let length = self.queue.len();
            self.queue.retain(|&(at, event)| {
                at < time || !matches!(event, Event::Edge(old, _) if old.path() == edge.path())
            });
            if self.queue.len() < length && matches!(edge, Edge::CeFall | Edge::OeFall) {
                placed.arrivals[edge as usize] = None;
            }
            let value = if edge == Edge::Address { address.0 } else { data };
            self.enqueue(time, Event::Edge(edge, value));
        }
        placed
    }

    fn enqueue(&mut self, time: Time, event: Event) {
        let place = self.queue.partition_point(|(at, _)| *at <= time);
        self.queue.insert(place, (time, event));
    }

    /// Has `parameter` recorded once both of its edges have come.
    fn note(&mut self, rig: &Rig, parameter: Parameter, from: Time, to: Time) {
        let limit = rig.monitor.checker.tally.limit(parameter);
        self.enqueue(from.max(to), Event::Measure(measure(parameter, from, to, limit)));
    }

    /// Lets time pass. Edges due at `end` stay queued, since the next cycle may yet undo them.
    fn run_until(&mut self, rig: &mut Rig, end: Time) -> Result<()> {
        while self.queue.front().is_some_and(|(time, _)| *time < end) {
            self.deliver(rig)?;
        }
        rig.advance_to(end)
    }

    fn deliver(&mut self, rig: &mut Rig) -> Result<()> {
        let Some((time, event)) = self.queue.pop_front() else { return Ok(()) };
        rig.advance_to(time)?;
        let (edge, value) = match event {
            Event::Edge(edge, value) => (edge, value),
            Event::Measure(measure) => {
                rig.monitor.checker.tally.record(measure, None);
                return Ok(());
            }
        };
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
        if matches!(edge, Edge::Address | Edge::CeRise | Edge::OeRise)
            && let Some(needed) = self.holding.take()
        {
            let tally = &mut rig.monitor.checker.tally;
            let gone = time + tally.limit(Parameter::Oh);
            tally.record(measure(Parameter::Oh, needed, gone, Time::ZERO), None);
        }
        Ok(())
    }

    /// Lets every queued edge reach the flash.
    pub fn drain(&mut self, rig: &mut Rig) -> Result<()> {
        if self.queue.is_empty() {
            return Ok(());
        }
        while !self.queue.is_empty() {
            self.deliver(rig)?;
        }
        rig.probe();
        Ok(())
    }

    /// When the host can next be asked for a cycle, and still make it follow `placed` at once.
    fn handover(&self, placed: &Placed) -> Time {
        let pitch = |next| self.timing.pitch(placed.kind, next);
        placed.start + pitch(Kind::Read).min(pitch(Kind::Write)) - self.lead
    }

    /// One read of any kind.
    pub fn read_as(&mut self, kind: Kind, rig: &mut Rig, address: Address) -> Result<Bits> {
        let placed = self.place(kind, rig.now())?;
        let real = self.launch(rig, placed, address, 0);
        self.last = Some((placed, address));
        let handover = self.handover(&placed);

        let address_access = if kind == Kind::Page { Parameter::Pacc } else { Parameter::Acc };
        if let (Some(from), Some(deadline)) = (real.at(Edge::Address), placed.deadline) {
            self.note(rig, address_access, from, deadline);
        }
        // A sample after the read's end breaks tOH, unless the part's hold time covers it.
        let sample = [placed.at(Edge::Sample), placed.end()].into_iter().flatten();
        let sample = sample.fold(handover, Time::min);
        let openers = [
            (address_access, real.at(Edge::Address)),
            (Parameter::Ce, real.at(Edge::CeFall)),
            (Parameter::Oe, real.at(Edge::OeFall)),
        ];
        self.run_until(rig, sample)?;
        let data = if openers.iter().all(|(_, arrival)| *arrival < Some(sample)) {
            rig.sample()
        } else {
            for (parameter, arrival) in openers {
                arrival.into_iter().for_each(|from| self.note(rig, parameter, from, sample));
            }
            rig.last_sample = (rig.now(), rig.probe().flash.ready);
            Bits::UNKNOWN.masked(rig.width().mask())
        };
        self.holding = Some(placed.held_until);
        if let Some(end) = placed.end() {
            self.bus_free = end + rig.monitor.checker.tally.limit(Parameter::Df);
        }
        self.run_until(rig, handover)?;
        Ok(data)
    }

    /// Measures the edges of a write that have strayed too far for the checker to place them.
    fn note_strays(&mut self, rig: &Rig, write: &Placed, real: &Placed) {
        let (ce, we) = (real.at(Edge::CeFall), write.at(Edge::WeFall));
        let (Some(start), Some(end), Some(driven)) =
            (ce.max(we), write.end(), write.at(Edge::DataOn))
        else {
            return;
        };
        if end - start < SHORTEST_PULSE {
            self.note(rig, if ce > we { Parameter::Cp } else { Parameter::Wp }, start, end);
        }
        let address_hold = rig.monitor.checker.tally.limit(Parameter::Ah);
        if let Some(address) = real.at(Edge::Address)
            && address > start
            && ((address - start) * 2 >= address_hold || address >= end)
        {
            self.note(rig, Parameter::As, address, start);
        }
        if driven >= end {
            self.note(rig, Parameter::Ds, driven, end);
        }

        let Some((last, _)) = self.last else { return };
        // CE# ends the last cycle only if it does rise in between.
        let ce_rise = last.at(Edge::CeRise).filter(|_| ce.is_some());
        let rises = [ce_rise, last.at(Edge::OeRise), last.at(Edge::WeRise)];
        match (last.kind, rises.into_iter().flatten().min()) {
            (Kind::Write, Some(ended)) if ended - driven > SKEW_WINDOW => {
                self.note(rig, Parameter::Dh, ended, driven);
            }
            (Kind::Write, _) => {}
            (_, Some(ended)) if driven < ended => self.note(rig, Parameter::Df, ended, driven),
            _ => {}
        }
    }
}

impl Host for BoardHost {
    fn read(&mut self, rig: &mut Rig, address: Address) -> Result<Bits> {
        let page = |address: Address| address.offset(rig.width()).0 / PAGE_BYTES;
        let continues = |(last, at): &(Placed, Address)| {
            last.kind != Kind::Write
                && rig.now() <= self.handover(last)
                && *at != address
                && page(*at) == page(address)
        };
        let in_page = self.has(Kind::Page)
            && rig.part.has(Feature::PageMode)
            && self.last.as_ref().is_some_and(continues);
        self.read_as(if in_page { Kind::Page } else { Kind::Read }, rig, address)
    }

    fn write(&mut self, rig: &mut Rig, address: Address, data: u32) -> Result<()> {
        let placed = self.place(Kind::Write, rig.now())?;
        let real = self.launch(rig, placed, address, data);
        self.note_strays(rig, &placed, &real);
        self.last = Some((placed, address));
        self.run_until(rig, self.handover(&placed))
    }

    fn idle(&mut self, rig: &mut Rig, end: Time) -> Result<()> {
        self.run_until(rig, end)
    }

    fn settle(&mut self, rig: &mut Rig) -> Result<()> {
        self.drain(rig)?;
        // Reads that a script now makes with `set` are judged as the pins show them.
        rig.monitor.checker.samples_are_declared(false);
        self.holding = None;
        rig.advance_to(self.bus_free)
    }

    fn retime(&mut self, parameter: Parameter, _: Time) -> Result<()> {
        let reason = "on a board the host times every cycle; change its settings instead";
        Err(Error::Timing { parameter: parameter.name(), reason })
    }
}
