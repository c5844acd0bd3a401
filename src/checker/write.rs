//! The write pulse and its address: tWP, tWPH, tWC, tAS, tAH, tCS, tCH, and their CE#-controlled
//! twins.

use std::mem::replace;

use super::edges::{Edges, Step};
use super::{NEVER, Scoreboard, Waiver};
use crate::part::Parameter;
use crate::pins::{Bits, Pin};
use crate::time::Time;

/// A shorter pulse is a glitch, and no write.
pub(crate) const SHORTEST_PULSE: Time = Time::ns(5);

/// A write that has just ended.
pub(super) struct Write {
    /// When CE# and WE# were first both low. The write starts later only if OE# rose later.
    pub selected: Time,
    pub start: Time,
    pub end: Time,
    pub ce_controlled: bool,
    pub address: Bits,
}

/// The parameters that have one name for each way to control a write.
struct Names {
    pulse: Parameter,
    high: Parameter,
    setup: Parameter,
    hold: Parameter,
    /// The strobe that should fall first and rise last.
    outer: Pin,
}

const BY_WE: Names = Names {
    pulse: Parameter::Wp,
    high: Parameter::Wph,
    setup: Parameter::Cs,
    hold: Parameter::Ch,
    outer: Pin::CeN,
};

const BY_CE: Names = Names {
    pulse: Parameter::Cp,
    high: Parameter::Cph,
    setup: Parameter::Ws,
    hold: Parameter::Wh,
    outer: Pin::WeN,
};

pub(super) struct Writes {
    pub count: u64,

    // The write under way. Nothing is measured before its end shows that it is no glitch.
    selected: Time,
    start: Time,
    address: Bits,
    address_set: Time,
    /// The first change that came too late to count as set-up.
    address_late: Time,
    /// The address has not yet changed for this cycle, so a change may be its late arrival.
    address_awaited: bool,
    address_left: Time,

    // The last write
    last_start: Time,
    last_end: Time,
    /// Since when its address has been stable, until that address changes.
    held_since: Option<Time>,
    /// How long its address was stable.
    stable_for: Option<Time>,
    /// Its hold parameter, and the strobe that has yet to rise.
    unreleased: Option<(&'static Names, Pin)>,
}

impl Writes {
    pub fn new() -> Self {
        Self {
            count: 0,
            selected: NEVER,
            start: NEVER,
            address: Bits::known(0),
            address_set: NEVER,
            address_late: NEVER,
            address_awaited: false,
            address_left: NEVER,
            last_start: NEVER,
            last_end: NEVER,
            held_since: None,
            stable_for: None,
            unreleased: None,
        }
    }

    /// CE# or WE# has risen. Returns the write, if there was one.
    #[inline(always)]
    pub fn ended(
        &mut self,
        step: &Step,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) -> Option<Write> {
        let (start, end) = (self.start, step.now);
        if !step.was.writing || end - start < SHORTEST_PULSE {
            return None;
        }
        self.count += 1;
        let ce_controlled = edges.ce_fell > edges.we_fell
            || (edges.ce_fell == edges.we_fell && step.is_low(Pin::WeN));
        if ce_controlled {
            self.measure_strobes(&BY_CE, edges.we_fell, step, scoreboard);
        } else {
            self.measure_strobes(&BY_WE, edges.ce_fell, step, scoreboard);
        }

        if self.stable_for.take().is_none_or(|stable| start - self.last_start < stable) {
            scoreboard.host(Parameter::Wc, self.last_start, start);
        }
        (self.last_start, self.last_end) = (start, end);
        scoreboard.host(Parameter::As, self.address_set, start);
        self.held_since = Some(self.address_set);
        if self.address_left != NEVER {
            self.release_address(self.address_left, scoreboard);
        }
        Some(Write { selected: self.selected, start, end, ce_controlled, address: self.address })
    }

    #[inline(always)]
    fn measure_strobes(
        &mut self,
        names: &'static Names,
        outer_fell: Time,
        step: &Step,
        scoreboard: &mut Scoreboard,
    ) {
        scoreboard.host(names.pulse, self.start, step.now);
        scoreboard.host(names.high, self.last_end, self.start);
        scoreboard.host(names.setup, outer_fell, self.selected);
        match [Pin::CeN, Pin::WeN].into_iter().find(|&pin| step.is_low(pin)) {
            Some(pin) => self.unreleased = Some((names, pin)),
            None => scoreboard.host(names.hold, step.now, step.now),
        }
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        let now = step.now;
        if let Some((names, pin)) = self.unreleased
            && step.rose(pin)
        {
            self.unreleased = None;
            if pin == names.outer {
                scoreboard.host(names.hold, self.last_end, now);
            } else {
                scoreboard.waivable(names.hold, now, self.last_end, Some(Waiver::Overlap));
            }
        }

        if step.address_moved || step.width_changed() {
            self.release_address(now, scoreboard);
            if step.was.writing && step.is.writing && self.address_left == NEVER {
                self.address_moved_in_pulse(step, edges, scoreboard.limit(Parameter::Ah));
            }
        }

        if step.is.write_pulse && !step.was.write_pulse {
            self.selected = now;
            self.unreleased = None;
        }
        if step.is.writing && !step.was.writing {
            self.start = now;
            self.address = step.after.host.address();
            self.address_set = edges.location;
            self.address_awaited = edges.location == NEVER || edges.location < edges.cycle_ended;
            (self.address_late, self.address_left) = (NEVER, NEVER);
        }
    }

    #[inline(always)]
    fn address_moved_in_pulse(&mut self, step: &Step, edges: &Edges, hold: Time) {
        let early = step.now - self.start < hold / 2;
        if replace(&mut self.address_awaited, false) && early {
            self.address_late = step.now;
        }
        if step.now - self.address_late <= edges.window && early {
            self.address_set = step.now;
            self.address = step.after.host.address();
        } else {
            self.address_left = step.now;
        }
    }

    /// The last write's address changes at `time`, unless it has already.
    #[inline]
    fn release_address(&mut self, time: Time, scoreboard: &mut Scoreboard) {
        if let Some(since) = self.held_since.take() {
            scoreboard.host(Parameter::Ah, self.last_start, time);
            scoreboard.host(Parameter::Wc, since, time);
            self.stable_for = Some(time - since);
        }
    }
}
