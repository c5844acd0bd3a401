//! Lays out the edges of the ideal host's cycles.
//!
//! A time that the user has set is met exactly. The other edges move to keep their own limits
//! where they can, so that shortening one parameter breaks that one alone.

use std::collections::BTreeMap;

use super::plan::{Action, Plan};
use crate::error::{Error, Result};
use crate::part::{Parameter as P, Part};
use crate::pins::Pin;
use crate::time::Time;

/// The least gap that makes two edges distinct, and keeps valid data visible in a waveform.
const GAP: Time = Time::ns(1);

const CE_CONTROLLED: [P; 5] = [P::Cp, P::Cph, P::Ws, P::Wh, P::Ghel];
const WE_CONTROLLED: [P; 5] = [P::Wp, P::Wph, P::Cs, P::Ch, P::Ghwl];
const OTHER_WRITE: [P; 7] = [P::Wc, P::As, P::Ah, P::Ds, P::Dh, P::Oes, P::Srw];
const READ: [P; 12] = [
    P::Ida,
    P::Rc,
    P::Acc,
    P::Ce,
    P::Oe,
    P::Pacc,
    P::Df,
    P::Oeh,
    P::OehPolling,
    P::Aso,
    P::Aht,
    P::Oeph,
];
const MAY_BE_NEGATIVE: [P; 4] = [P::As, P::Dh, P::Ch, P::Wh];

/// The datasheet's figures, and those that the user has put in their place.
#[derive(Clone)]
pub(crate) struct Times {
    part: Part,
    set: BTreeMap<P, Time>,
    ce_controlled: bool,
}

impl Times {
    pub fn new(part: Part) -> Self {
        Self { part, set: BTreeMap::new(), ce_controlled: false }
    }

    pub fn with(&self, parameter: P, time: Time) -> Result<Self> {
        let refuse = |reason| Err(Error::Timing { parameter: parameter.name(), reason });
        let shapes_cycles = [&CE_CONTROLLED[..], &WE_CONTROLLED, &OTHER_WRITE, &READ]
            .iter()
            .any(|list| list.contains(&parameter));
        if self.part.limit(parameter).is_none() {
            return Err(self
                .part
                .lacks(format!("{parameter}; `norbench parts` lists what it has")));
        } else if !shapes_cycles {
            return refuse(
                "it is no part of a read or write; make its edges with `set` and `wait`",
            );
        } else if time < Time::ZERO && !MAY_BE_NEGATIVE.contains(&parameter) {
            return refuse("only tAS, tDH, tCH and tWH can be negative");
        } else if time == Time::ZERO && [P::Wp, P::Cp, P::Oe, P::Ce, P::Rc].contains(&parameter) {
            return refuse("at 0 there would be no pulse; use at least 1ps");
        } else if !(Time::s(-1)..=Time::s(1)).contains(&time) {
            return refuse("the longest is 1s");
        }
        let mut times = self.clone();
        times.set.insert(parameter, time);
        // The latest parameter that belongs to one kind of write chooses that kind.
        times.ce_controlled = CE_CONTROLLED.contains(&parameter)
            || (self.ce_controlled && !WE_CONTROLLED.contains(&parameter));
        Ok(times)
    }

    fn chosen(&self, parameter: P) -> Option<Time> {
        self.set.get(&parameter).copied()
    }

    pub(super) fn get(&self, parameter: P) -> Time {
        self.chosen(parameter).or(self.part.limit(parameter)).unwrap_or_default()
    }

    /// A user's tOEH, split into what is left of the write cycle and what the read waits before
    /// OE# falls. The read takes as much as tASO wants.
    fn chosen_oe_hold(&self) -> Option<(Time, Time)> {
        let hold = self.chosen(P::OehPolling).or(self.chosen(P::Oeh))?;
        let in_read = hold.min(self.get(P::Aso));
        Some((hold - in_read, in_read))
    }

    /// Times here count from the start of the pulse.
    pub(super) fn write(&self) -> Plan {
        let ([pulse, high, setup, hold, _], inner, outer, margin) = if self.ce_controlled {
            // Both strobes moving together would make the write WE#-controlled.
            (CE_CONTROLLED, Pin::CeN, Pin::WeN, GAP)
        } else {
            (WE_CONTROLLED, Pin::WeN, Pin::CeN, Time::ZERO)
        };
        let cycle = self.get(P::Wc);
        let filling = self.chosen(high).map_or(Time::ZERO, |high| cycle - high);
        // A read that follows at once moves the address, which must have been held by then.
        let oe_hold = self.chosen_oe_hold().map(|(in_write, _)| in_write);
        let holding = oe_hold.map_or(Time::ZERO, |hold| self.get(P::Ah) - hold);
        let end = self.chosen(pulse).unwrap_or(self.get(pulse).max(filling).max(holding));
        let period = match (self.chosen(P::Wc), self.chosen(high)) {
            (Some(cycle), None) => cycle,
            (None, Some(high)) => end + high,
            _ => cycle.max(end + self.get(high)),
        };

        // The write ends with the first strobe to rise, which under a negative hold is the outer.
        let hold = self.chosen(hold).unwrap_or(self.get(hold).max(margin));
        let (inner_rises, outer_rises) = (end.max(end - hold), end.max(end + hold));
        let least_lead = if hold < Time::ZERO { GAP } else { margin };
        let lead = self.chosen(setup).unwrap_or(self.get(setup).max(least_lead));
        let (outer_falls, data) = (-lead, end - self.get(P::Ds));
        let mut start = outer_falls.min(data).min(-self.get(P::As));
        if let Some(hold) = self.chosen(P::Ah).filter(|_| self.chosen(P::As).is_none()) {
            start = start.min(hold - cycle);
        }
        if let Some(oe_hold) = oe_hold {
            start = start.min(end + oe_hold - period);
        }
        let address = self.chosen(P::As).map_or(start, |setup| -setup);
        let mut actions = vec![
            (address, Action::Address),
            (data, Action::Drive),
            (outer_falls, Action::Lower(outer)),
            (Time::ZERO, Action::Lower(inner)),
            (inner_rises, Action::Raise(inner)),
            (outer_rises, Action::Raise(outer)),
            (end + self.get(P::Dh), Action::Release),
        ];
        actions.extend(self.chosen(P::Ah).map(|hold| (hold, Action::OtherAddress)));
        if start < address.min(data).min(outer_falls) {
            // Nothing changes here, but the cycle has begun.
            actions.push((start, Action::Raise(inner)));
        }

        let oe_hold = oe_hold.unwrap_or(self.get(P::OehPolling));
        let mut cycle_end = start + period;
        if self.chosen(P::Wc).or(self.chosen(high)).is_none() {
            cycle_end = cycle_end.max(address + cycle).max(self.get(P::Ah)).max(end + oe_hold);
        }
        Plan::new(actions, cycle_end)
    }

    /// How long from the start of the cycle `write` until a write pulse may start at once. The
    /// next of these cycles can come sooner, since it too begins with its set-up times.
    pub(super) fn clearance(&self, write: &Plan) -> Time {
        write.length + write.time_of(|action| matches!(action, Action::Lower(_)))
    }

    /// How long after the end of a read the cycle `write` may begin.
    pub(super) fn turnaround(&self, write: &Plan) -> Time {
        let recovery = if self.ce_controlled { P::Ghel } else { P::Ghwl };
        let recovery = self.get(recovery).max(self.get(P::Oes)).max(self.get(P::Srw));
        let drives = write.time_of(|action| action == Action::Drive);
        let starts = write.time_of(|action| matches!(action, Action::Lower(_)));
        (self.get(P::Df) - drives).max(recovery - starts)
    }

    /// How long after the write that enters or leaves ID mode the cycle `read` may begin, on a
    /// part that needs a wait. The datasheet draws it to CE#, but the later strobe ends it.
    pub(super) fn id_access(&self, read: &Plan) -> Option<Time> {
        let starts = read.time_of(|action| matches!(action, Action::Lower(_)));
        self.chosen(P::Ida).map(|time| time - starts).or(self.part.limit(P::Ida))
    }

    /// `polling` keeps tASO too, which on some parts takes longer.
    pub(super) fn read(&self, polling: bool) -> Plan {
        let access = self.chosen(P::Acc).unwrap_or(self.get(P::Acc).min(self.get(P::Rc)));
        let (ce, oe) = (self.get(P::Ce), self.get(P::Oe));
        let address_setup = if polling { self.get(P::Aso) } else { Time::ZERO };
        // These three count from an edge, so the last cycle must not leave the pin as it is.
        let needs_edges = [P::Acc, P::Ce, P::Rc].iter().any(|&one| self.chosen(one).is_some());
        let lead = if needs_edges { GAP } else { Time::ZERO };

        let early_oe = self.chosen_oe_hold().map(|(_, in_read)| in_read).or(self.chosen(P::Oeph));
        let early_oe = early_oe.or(self.chosen(P::Aso).map(|setup| lead + setup));
        let latest_oe = early_oe.unwrap_or(lead + address_setup);
        let sample = (lead + access.max(ce)).max(latest_oe + oe);
        let address = if needs_edges { sample - access } else { Time::ZERO };

        let oe_falls = early_oe.unwrap_or(sample - oe);

        // A host that samples early leaves at once, so that the pins alone show it too.
        let hasty = [P::Acc, P::Ce, P::Oe, P::Rc].iter().any(|&one| self.is_shortened(one));
        let release = if hasty { sample } else { sample + GAP };
        let mut actions = vec![
            (address, Action::Address),
            (sample - ce, Action::Lower(Pin::CeN)),
            (oe_falls, Action::Lower(Pin::OeN)),
            (sample, Action::Sample),
            (release, Action::Raise(Pin::OeN)),
            (release, Action::Raise(Pin::CeN)),
        ];
        if needs_edges {
            actions.push((Time::ZERO, Action::OtherAddress));
        }
        // OE# must be high between two reads, or they would be one strobe and nothing would toggle.
        let pause = self.get(P::Aht).max(self.get(P::Oeph).max(GAP) - oe_falls);
        Plan::new(actions, (address + self.get(P::Rc)).max(release + pause))
    }

    /// A read that follows another in its page, with the strobes staying low. Only a user's
    /// tPACC calls for it.
    pub(super) fn page_read(&self) -> Option<Plan> {
        let sample = self.chosen(P::Pacc)?;
        let release = if self.is_shortened(P::Pacc) { sample } else { sample + GAP };
        let actions = vec![
            (Time::ZERO, Action::Address),
            (Time::ZERO, Action::Lower(Pin::CeN)),
            (Time::ZERO, Action::Lower(Pin::OeN)),
            (sample, Action::Sample),
            (release, Action::Raise(Pin::OeN)),
            (release, Action::Raise(Pin::CeN)),
        ];
        Some(Plan::new(actions, release))
    }

    fn is_shortened(&self, parameter: P) -> bool {
        self.chosen(parameter).is_some_and(|time| Some(time) < self.part.limit(parameter))
    }
}
