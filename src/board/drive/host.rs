//! A board's host at one corner.
//!
//! The checker sees pins alone. What only the host knows is measured here: its own limits, and
//! edges so late that the pins no longer show which cycle they belong to.

use super::placed::Placed;
use super::wires::{Holding, Wires};
use crate::bench::{Host, Rig};
use crate::board::timing::{Corner, Cycle, Kind, Mark, Path, PerKind, Plan, Timing};
use crate::checker::{Conditions, SHORTEST_PULSE, SKEW_WINDOW};
use crate::error::{Diagnostic, Error, Result};
use crate::monitor::Fact;
use crate::part::{Feature, PAGE_BYTES, Parameter};
use crate::pins::{Address, Bits, Level, Pin};
use crate::time::Time;

pub(crate) struct BoardHost {
    timing: Timing,
    corner: Corner,
    /// Those of the next cycle, and of the one after it. They take turns.
    pub plans: [PerKind<Plan>; 2],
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

/// Starts the checking afresh, with the tied strobes low as if they always had been.
pub(crate) fn begin(rig: &mut Rig, timing: &Timing, corner: &Corner, margin: Time) {
    for (path, pin) in [(Path::CeN, Pin::CeN), (Path::OeN, Pin::OeN)] {
        if timing.wiring.tied.contains(&path) && !(path == Path::CeN && corner.decodes) {
            rig.host.controls.set(pin, Level::Low);
        }
    }
    let pins = *rig.probe();
    rig.monitor.restart(&conditions(), &pins);
    rig.monitor.tell(Fact::Margin(margin));
}

impl BoardHost {
    pub fn new(timing: &Timing, corner: Corner) -> Self {
        let arrivals = timing.kinds().flat_map(|(kind, cycle)| {
            let soonest = Placed::new(kind, cycle, Time::ZERO, cycle.all_early(), &corner);
            let changes = Mark::ALL.into_iter().filter(|mark| !mark.is_need());
            changes.filter_map(move |mark| soonest.at(mark))
        });
        Self {
            plans: corner.plans(timing),
            lead: timing.lead(),
            reach: arrivals.min().unwrap_or_default(),
            timing: timing.clone(),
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

    fn cycle(&self, kind: Kind) -> Result<&Cycle> {
        Ok(self.timing.cycle(kind).ok_or_else(|| {
            Diagnostic::new(format!("the board's host has no [host.{}]", kind.key()))
                .help("add that table to the board, or leave the statement out")
        })?)
    }

    /// Lays out a cycle, as soon after the last as the host would.
    fn lay_out(&self, kind: Kind, now: Time) -> Result<Placed> {
        let (cycle, mut plan) = (self.cycle(kind)?, self.plans[0][kind as usize]);
        let mut start = now + self.lead;
        if let Some(LastCycle { placed: last, returned, .. }) = &self.last {
            let due = last.start + self.timing.pitch(last.kind, kind);
            start = if now == *returned { due } else { start.max(due) };
            for spacing in &self.cycle(last.kind)?.onward[kind as usize] {
                let allowed = last.start + last.plan.host[spacing.from as usize] + spacing.least;
                cycle.postpone_edge(&mut plan.host, spacing.to, allowed - start);
            }
            plan.host = cycle.raised(plan.host);
        }
        self.corner.impose_order(cycle, &mut plan);
        if let Some(LastCycle { placed: last, .. }) = &self.last {
            // A strobe that stays low at the host gives a gate no pulse to pass.
            for (fall, rise) in Mark::STROBES {
                let routes = cycle.route(fall).zip(self.cycle(last.kind)?.route(rise));
                let Some((of_fall, of_rise)) = routes else { continue };
                let high = start + plan.host[of_fall.source as usize]
                    - (last.start + last.plan.host[of_rise.source as usize]);
                if high <= Time::ZERO {
                    let gate = &mut plan.gates[fall as usize];
                    *gate = (last.plan.gates[rise as usize] - high).min(*gate);
                }
            }
        }
        Ok(Placed::new(kind, cycle, start, plan, &self.corner))
    }

    /// Sends the next cycle. Returns it whole, and without the edges that change nothing.
    fn send(
        &mut self,
        rig: &mut Rig,
        kind: Kind,
        address: Address,
        data: u32,
    ) -> Result<[Placed; 2]> {
        let mut placed = self.lay_out(kind, rig.now())?;
        // A glitch of the decoder within a strobe is not covered.
        let strobed = placed.at(Mark::OeFall).or(placed.at(Mark::WeFall));
        if strobed.is_some_and(|fall| placed.at(Mark::Deselect) > Some(fall)) {
            placed.omit(Mark::Deselect);
        }
        self.plans.swap(0, 1);
        self.log.iter_mut().for_each(|log| log.push(placed));
        rig.monitor.samples_are_declared(true);
        Ok([placed, self.wires.send(rig, placed, address, data)])
    }

    /// The host goes on to an address elsewhere, which only a decoder shows to the flash.
    pub fn leave(&mut self, rig: &Rig) -> Result<()> {
        if self.corner.decodes && self.last.is_some_and(|last| last.returned == rig.now()) {
            let mut next = self.lay_out(Kind::Read, rig.now())?;
            for (kind, _) in self.timing.kinds() {
                let other = self.lay_out(kind, rig.now())?;
                if other.at(Mark::Deselect) < next.at(Mark::Deselect) {
                    next = other;
                }
            }
            let unseen = Mark::ALL.into_iter().filter(|&mark| mark != Mark::Deselect);
            unseen.for_each(|mark| next.omit(mark));
            self.log.iter_mut().for_each(|log| log.push(next));
            self.wires.send(rig, next, Address(0), 0);
        }
        Ok(())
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
        let [placed, real] = self.send(rig, kind, address, 0)?;
        let address_access = if kind == Kind::Page { Parameter::Pacc } else { Parameter::Acc };
        self.note_limits(rig, &real, address_access);

        // The data must have come before the read ends, or the next cycle can disturb it. A later
        // sample breaks tOH, unless the part's hold time covers it.
        let sample = [placed.at(Mark::Sample), placed.end()].into_iter().flatten();
        let sample = sample.fold(self.next_start(&placed) + self.reach, Time::min);
        let openers = [
            (address_access, real.at(Mark::Address)),
            (Parameter::Ce, real.selected()),
            (Parameter::Oe, real.at(Mark::OeFall)),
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
        let hold = self.cycle(kind)?.hold;
        self.wires.holding = placed.at(Mark::Latched).map(|latched| Holding { latched, hold });
        if let Some(end) = placed.end() {
            self.bus_free = end + rig.monitor.limit(Parameter::Df);
        }
        self.hand_over(rig, placed, address)?;
        Ok(data)
    }

    /// Measures a read against the limits that the host states, and against another driver that
    /// does not wait for its end.
    fn note_limits(&mut self, rig: &Rig, read: &Placed, address_access: Parameter) {
        let too_soon = read.at(Mark::OtherOn).filter(|&driven| Some(driven) < read.end());
        for (parameter, from, to) in [
            (address_access, read.at(Mark::Address), read.at(Mark::Deadline)),
            (Parameter::Ce, read.at(Mark::Select), read.at(Mark::Deadline)),
            (Parameter::Df, read.end(), read.at(Mark::Floated)),
            (Parameter::Df, read.end(), too_soon),
        ] {
            if let Some((from, to)) = from.zip(to) {
                self.wires.note(rig, parameter, from, to);
            }
        }
    }

    /// Measures the edges of a write that have strayed too far for the checker to place them.
    fn note_strays(&mut self, rig: &Rig, write: &Placed) {
        let (ce, we) = (write.selected(), write.at(Mark::WeFall));
        let (Some(start), Some(end), Some(driven)) =
            (ce.max(we), write.end(), write.at(Mark::DataOn))
        else {
            return;
        };
        let mut note = |parameter, from, to| self.wires.note(rig, parameter, from, to);
        if end - start < SHORTEST_PULSE {
            note(if ce > we { Parameter::Cp } else { Parameter::Wp }, start, end);
        }
        let address_hold = rig.monitor.limit(Parameter::Ah);
        if let Some(address) = write.at(Mark::Address)
            && address > start
            && ((address - start) * 2 >= address_hold || address >= end)
        {
            note(Parameter::As, address, start);
        }
        if driven >= end {
            note(Parameter::Ds, driven, end);
        }

        let Some(LastCycle { placed: last, .. }) = self.last else { return };
        // The other driver may be the transceiver that the data comes through.
        if let Some(turned) = last.at(Mark::OtherOn).filter(|&turned| turned > driven) {
            note(Parameter::Ds, turned, end);
        }
        // CE# ends the last cycle only if it does rise in between.
        let ce_rises = [last.at(Mark::CeRise), write.at(Mark::Deselect)].map(|rise| ce.and(rise));
        let rises = ce_rises.into_iter().chain([last.at(Mark::OeRise), last.at(Mark::WeRise)]);
        let Some(ended) = rises.flatten().min() else { return };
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
        let [placed, real] = self.send(rig, Kind::Write, address, data)?;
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
