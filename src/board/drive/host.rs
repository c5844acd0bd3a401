//! A board's host at one corner.
//!
//! The checker sees pins alone. What only the host knows is measured here: edges so late that the
//! pins no longer show which cycle they belong to.

use super::placed::Placed;
use super::wires::Wires;
use crate::bench::{Host, Rig};
use crate::board::timing::{Corner, Edge, Kind, Layout, Path, PerKind, Timing};
use crate::checker::{Conditions, SHORTEST_PULSE, SKEW_WINDOW};
use crate::error::{Diagnostic, Error, Result};
use crate::part::{Feature, PAGE_BYTES, Parameter};
use crate::pins::{Address, Bits, Level, Pin};
use crate::time::Time;

pub(crate) struct BoardHost {
    timing: Timing,
    corner: Corner,
    tied: Vec<Edge>,
    /// Those of the next cycle, and of the one after it. They take turns.
    layouts: [PerKind<Layout>; 2],
    /// How long before the start of its cycle an edge can leave the host.
    lead: Time,
    /// How soon after the start of its cycle an edge can reach the flash.
    reach: Time,
    wires: Wires,
    last: Option<LastCycle>,
    /// When the flash has let go of DQ after the last read.
    bus_free: Time,
    /// Every cycle so far, if someone has asked for them.
    pub log: Option<Vec<Placed>>,
}

#[derive(Clone, Copy)]
struct LastCycle {
    placed: Placed,
    address: Address,
    /// When it returned. A cycle that is asked for then follows it with no pause.
    returned: Time,
}

/// What the checker may assume of a board.
pub(crate) fn conditions() -> Conditions {
    Conditions { host_holds: true, ..Conditions::default() }
}

/// Starts the checking afresh, with the `tied` strobes low as if they always had been.
pub(crate) fn begin(rig: &mut Rig, tied: &[Path]) {
    for (path, pin) in [(Path::CeN, Pin::CeN), (Path::OeN, Pin::OeN)] {
        if tied.contains(&path) {
            rig.host.controls.set(pin, Level::Low);
        }
    }
    let pins = *rig.probe();
    rig.monitor.restart(&conditions(), &pins);
}

impl BoardHost {
    pub fn new(timing: &Timing, tied: &[Path], corner: Corner) -> Self {
        let (tied, wired): (Vec<Edge>, Vec<Edge>) =
            Edge::ALL.into_iter().partition(|edge| tied.contains(&edge.path()));
        let arrivals = timing.kinds().flat_map(|(_, cycle)| {
            let edges = wired.iter().filter(|&&edge| edge != Edge::Sample && cycle.has(edge));
            edges.map(|&edge| cycle.earliest[edge as usize] + corner.delay(edge.path()))
        });
        Self {
            layouts: corner.layouts(timing),
            lead: timing.lead(),
            reach: arrivals.min().unwrap_or_default(),
            timing: timing.clone(),
            tied,
            corner,
            wires: Wires::default(),
            last: None,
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
        let mut layout = self.layouts[0][kind as usize];
        self.layouts.swap(0, 1);
        let mut start = now + self.lead;
        if let Some(LastCycle { placed: last, returned, .. }) = self.last {
            let due = last.start + self.timing.pitch(last.kind, kind);
            start = if now == returned { due } else { start.max(due) };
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

    /// The soonest that a cycle can start after `placed`.
    fn next_start(&self, placed: &Placed) -> Time {
        let pitch = |next| self.timing.pitch(placed.kind, next);
        placed.start + pitch(Kind::Read).min(pitch(Kind::Write))
    }

    /// Runs until an edge of the next cycle could leave the host.
    fn hand_over(&mut self, rig: &mut Rig, placed: Placed, address: Address) -> Result<()> {
        self.wires.run_until(rig, self.next_start(&placed) - self.lead)?;
        self.last = Some(LastCycle { placed, address, returned: rig.now() });
        Ok(())
    }

    /// Lets every edge reach the flash.
    pub fn drain(&mut self, rig: &mut Rig) -> Result<()> {
        self.wires.deliver_while(rig, |_| true)
    }

    /// One read of any kind.
    pub fn read_as(&mut self, kind: Kind, rig: &mut Rig, address: Address) -> Result<Bits> {
        let placed = self.place(kind, rig.now())?;
        rig.monitor.samples_are_declared(true);
        let real = self.wires.send(rig, placed, address, 0);

        let address_access = if kind == Kind::Page { Parameter::Pacc } else { Parameter::Acc };
        if let (Some(from), Some(deadline)) = (real.at(Edge::Address), placed.deadline) {
            self.wires.note(rig, address_access, from, deadline);
        }
        // The data must have come before the read ends, or the next cycle can disturb it. A later
        // sample breaks tOH, unless the part's hold time covers it.
        let sample = [placed.at(Edge::Sample), placed.end()].into_iter().flatten();
        let sample = sample.fold(self.next_start(&placed) + self.reach, Time::min);
        let openers = [
            (address_access, real.at(Edge::Address)),
            (Parameter::Ce, real.at(Edge::CeFall)),
            (Parameter::Oe, real.at(Edge::OeFall)),
        ];
        self.wires.run_until(rig, sample)?;
        let data = if openers.iter().all(|(_, arrival)| *arrival < Some(sample)) {
            rig.sample()
        } else {
            for (parameter, arrival) in openers {
                arrival.into_iter().for_each(|from| self.wires.note(rig, parameter, from, sample));
            }
            rig.last_sample = (rig.now(), rig.ready());
            Bits::UNKNOWN.masked(rig.width().mask())
        };
        self.wires.holding = Some(placed.held_until);
        if let Some(end) = placed.end() {
            self.bus_free = end + rig.monitor.limit(Parameter::Df);
        }
        self.hand_over(rig, placed, address)?;
        Ok(data)
    }

    /// Measures the edges of a write that have strayed too far for the checker to place them.
    fn note_strays(&mut self, rig: &Rig, write: &Placed) {
        let (ce, we) = (write.at(Edge::CeFall), write.at(Edge::WeFall));
        let (Some(start), Some(end), Some(driven)) =
            (ce.max(we), write.end(), write.at(Edge::DataOn))
        else {
            return;
        };
        let mut note = |parameter, from, to| self.wires.note(rig, parameter, from, to);
        if end - start < SHORTEST_PULSE {
            note(if ce > we { Parameter::Cp } else { Parameter::Wp }, start, end);
        }
        let address_hold = rig.monitor.limit(Parameter::Ah);
        if let Some(address) = write.at(Edge::Address)
            && address > start
            && ((address - start) * 2 >= address_hold || address >= end)
        {
            note(Parameter::As, address, start);
        }
        if driven >= end {
            note(Parameter::Ds, driven, end);
        }

        let Some(LastCycle { placed: last, .. }) = self.last else { return };
        // CE# ends the last cycle only if it does rise in between.
        let ce_rise = last.at(Edge::CeRise).filter(|_| ce.is_some());
        let rises = [ce_rise, last.at(Edge::OeRise), last.at(Edge::WeRise)];
        let Some(ended) = rises.into_iter().flatten().min() else { return };
        if last.kind == Kind::Write {
            if ended - driven > SKEW_WINDOW {
                note(Parameter::Dh, ended, driven);
            }
            // The pins show two such writes as one.
            if start <= ended {
                note(Parameter::Wph, ended, start);
            }
        } else if driven < ended {
            note(Parameter::Df, ended, driven);
        }
    }
}

impl Host for BoardHost {
    fn read(&mut self, rig: &mut Rig, address: Address) -> Result<Bits> {
        let page = |address: Address| address.offset(rig.width()).0 / PAGE_BYTES;
        let continues = |last: LastCycle| {
            last.placed.kind != Kind::Write
                && last.returned == rig.now()
                && last.address != address
                && page(last.address) == page(address)
        };
        let in_page = self.has(Kind::Page)
            && rig.part.has(Feature::PageMode)
            && self.last.is_some_and(continues);
        self.read_as(if in_page { Kind::Page } else { Kind::Read }, rig, address)
    }

    fn write(&mut self, rig: &mut Rig, address: Address, data: u32) -> Result<()> {
        let placed = self.place(Kind::Write, rig.now())?;
        rig.monitor.samples_are_declared(true);
        let real = self.wires.send(rig, placed, address, data);
        self.note_strays(rig, &real);
        self.hand_over(rig, placed, address)
    }

    /// The pause counts from when the last write has ended at the flash, as the part's times do.
    fn idle(&mut self, rig: &mut Rig, end: Time) -> Result<()> {
        let pause = end - rig.now();
        let write = self.last.map(|last| last.placed).filter(|last| last.kind == Kind::Write);
        if let Some(written) = write.and_then(|write| write.end()) {
            self.wires.deliver_while(rig, |time| time <= written)?;
        }
        self.wires.run_until(rig, rig.now() + pause)
    }

    fn settle(&mut self, rig: &mut Rig) -> Result<()> {
        self.drain(rig)?;
        // Reads that a script now makes with `set` are judged as the pins show them.
        rig.monitor.samples_are_declared(false);
        self.wires.holding = None;
        rig.advance_to(self.bus_free)
    }

    fn retime(&mut self, parameter: Parameter, _: Time) -> Result<()> {
        let reason = "on a board the host times every cycle; change its settings instead";
        Err(Error::Timing { parameter: parameter.name(), reason })
    }
}
