//! What the part owes on DQ: its access times, tOH, tDF and tFLQZ.
//!
//! Data counts as valid from its last change in a read, so a model or a chip that shows no X is
//! measured the same way as ours.

use std::mem::replace;

use super::edges::{Edges, Step, due};
use super::{NEVER, Scoreboard};
use crate::part::Parameter;
use crate::pins::{Activity, Pin, Pins};
use crate::time::Time;

pub(super) struct Outputs {
    /// When the access under way began; `NEVER` if there is none to measure.
    opened: Time,
    /// The last change on the data lanes, and whether it was from X or Z.
    changed: Time,
    emerged: bool,
    /// The earliest that data can be expected after RESET# or power-up.
    awake_at: Time,
    /// Until when the data of the last operation may still change.
    settled_at: Time,
    // The edges that the part has yet to answer
    hold_from: Time,
    float_from: Time,
    narrow_from: Time,
}

impl Outputs {
    pub fn new() -> Self {
        Self {
            opened: NEVER,
            changed: NEVER,
            emerged: false,
            awake_at: NEVER,
            settled_at: NEVER,
            hold_from: NEVER,
            float_from: NEVER,
            narrow_from: NEVER,
        }
    }

    /// The read pulse has ended, or the address or width has changed in it.
    #[inline(always)]
    pub fn access_ended(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        let was_valid = self.close(step.now, step.before, edges, scoreboard);
        if was_valid && !step.width_changed() {
            self.hold_from = step.now;
        }
        let driven = step.before.flash.dq.driven();
        if !step.is.read_pulse && driven != 0 {
            self.float_from = step.now;
        } else if step.fell(Pin::ByteN) && driven & !step.lanes != 0 {
            self.narrow_from = step.now;
        }
    }

    /// Status turning into data is no access, so the access is measured before it.
    #[inline]
    pub fn activity_changed(
        &mut self,
        now: Time,
        before: &Pins,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) {
        if before.trace.activity.is_busy() {
            self.settled_at = now + scoreboard.part.datasheet.performance.data_settle;
        }
        if matches!(before.trace.activity, Activity::Reset | Activity::Aborting) {
            self.awake_at = self.awake_at.max(now);
        } else if self.opened != NEVER && self.opened < now {
            self.close(now, before, edges, scoreboard);
        }
    }

    /// Measures the access under way. Returns whether its data was valid.
    #[inline]
    fn close(
        &mut self,
        now: Time,
        pins: &Pins,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) -> bool {
        let opened = replace(&mut self.opened, NEVER);
        let access = edges.access();
        let due = due(&access, scoreboard);
        let excused = self.awake_at > due
            || matches!(pins.trace.activity, Activity::Reset | Activity::Aborting)
            || pins.host.address().undefined() != 0;
        if opened == NEVER || excused {
            return false;
        }
        let defined = pins.flash.dq.undefined() & edges.lanes(pins) == 0;
        let valid = defined && (now >= due || (self.emerged && self.changed >= opened));
        // Data that never changed shows nothing of the access time.
        let arrival = match (valid, defined) {
            (true, _) if self.changed >= opened => self.changed,
            (_, false) if now > due => now,
            _ => return valid,
        };
        for (parameter, edge) in access {
            if edge + scoreboard.limit(parameter) == due {
                scoreboard.device(parameter, edge, arrival);
            }
        }
        valid
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        if step.is.read_pulse {
            if !step.was.read_pulse || step.address_moved || step.rose(Pin::ByteN) {
                self.opened = step.now;
            }
            if self.float_from != NEVER {
                scoreboard.overdue(Parameter::Df, replace(&mut self.float_from, NEVER), step.now);
            }
        }
    }

    #[cold]
    pub fn changed_unusually(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        if step.rose(Pin::ByteN) {
            scoreboard.overdue(Parameter::Flqz, replace(&mut self.narrow_from, NEVER), step.now);
        }
        if step.is.awake != step.was.awake {
            *self = Self { awake_at: step.now + scoreboard.limit(Parameter::Rh), ..Self::new() };
        }
    }

    #[inline]
    pub fn dq_changed(
        &mut self,
        now: Time,
        before: &Pins,
        after: &Pins,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) {
        let (old, new, lanes) = (before.flash.dq, after.flash.dq, edges.lanes(after));
        if old.differences(new) & lanes != 0 {
            let may_turn = before.trace.answer.is_status() || now <= self.settled_at;
            if may_turn && old.undefined() & lanes == 0 {
                self.status_changed(now, before, edges, scoreboard);
            }
            (self.changed, self.emerged) = (now, old.undefined() & lanes != 0);
            scoreboard.device(Parameter::Oh, replace(&mut self.hold_from, NEVER), now);
        }
        if new.driven() == 0 {
            scoreboard.device(Parameter::Df, replace(&mut self.float_from, NEVER), now);
        }
        if self.narrow_from != NEVER && new.driven() & !lanes == 0 {
            scoreboard.device(Parameter::Flqz, replace(&mut self.narrow_from, NEVER), now);
        }
    }

    /// Valid status, and data that is settling, may change at any time, which is no access either.
    #[cold]
    fn status_changed(
        &mut self,
        now: Time,
        before: &Pins,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) {
        if self.opened != NEVER && now > due(&edges.access(), scoreboard) + scoreboard.resolution {
            self.close(now, before, edges, scoreboard);
        }
    }

    pub fn abandon(&mut self) {
        (self.opened, self.hold_from, self.float_from) = (NEVER, NEVER, NEVER);
    }

    pub fn finish(&mut self, now: Time, pins: &Pins, edges: &Edges, scoreboard: &mut Scoreboard) {
        self.close(now, pins, edges, scoreboard);
        scoreboard.overdue(Parameter::Df, self.float_from, now);
        scoreboard.overdue(Parameter::Flqz, self.narrow_from, now);
    }
}
