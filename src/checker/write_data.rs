//! The data of a write: tDS and tDH.

use std::mem::replace;

use super::edges::{Edges, Step};
use super::write::Write;
use super::{NEVER, Scoreboard, levels};
use crate::part::Parameter;
use crate::pins::{Bits, Command};
use crate::time::Time;

pub(super) struct WriteData {
    /// The host's last change of DQ, other than letting go, and what it changed it to.
    settled: Time,
    value: Bits,
    /// When it let go after that.
    floated: Time,
    /// The first of the latest changes that lie within one window.
    transition: Time,
    /// When the data before that transition had settled, if it was being driven, and its value.
    settled_before: Time,
    value_before: Bits,
    /// The end of the last write, and whether its data has yet to change.
    last_end: Time,
    holding: bool,
}

impl WriteData {
    pub fn new() -> Self {
        Self {
            settled: NEVER,
            value: Bits::FLOATING,
            floated: NEVER,
            transition: NEVER,
            settled_before: NEVER,
            value_before: Bits::FLOATING,
            last_end: NEVER,
            holding: false,
        }
    }

    #[inline]
    pub fn changed(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        let (old, new) = (step.before.host.dq, step.after.host.dq);
        let lanes = edges.lanes(step.after);
        if old.differences(new) & lanes == 0 {
            return;
        }
        if replace(&mut self.holding, false) {
            scoreboard.host(Parameter::Dh, self.last_end, step.now);
        }
        if old.driven() & new.floating() & lanes != 0 {
            if self.floated == NEVER {
                (self.floated, self.value) = (step.now, old);
            }
            return;
        }
        if step.now - self.transition > edges.window {
            self.transition = step.now;
            self.value_before = old;
            self.settled_before = if self.floated == NEVER { self.settled } else { NEVER };
        }
        (self.settled, self.floated) = (step.now, NEVER);
    }

    #[inline]
    pub fn latched(
        &mut self,
        write: &Write,
        step: &Step,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) {
        let end = write.end;
        let floated_early =
            self.floated != NEVER && (self.floated > write.start || self.settled > self.last_end);
        let changed_early = end - self.transition <= edges.window
            && self.settled_before != NEVER
            && self.value_before.undefined() & COMMAND_LANES == 0
            && end - self.settled_before >= scoreboard.limit(Parameter::Ds);
        // The data that was meant, since when it stood, and when it left, if before the end.
        let (value, settled, left) = if changed_early {
            (self.value_before, self.settled_before, self.transition)
        } else if floated_early {
            (self.value, self.settled, self.floated)
        } else {
            (step.before.host.dq, self.settled, NEVER)
        };

        let lanes = match step.after.trace.command {
            Command::Program
            | Command::PasswordProgram
            | Command::PasswordUnlock
            | Command::ConfigWrite => edges.lanes(step.before),
            _ => COMMAND_LANES,
        };
        let defined = levels::check_data(value.masked(lanes), end, scoreboard);
        if defined {
            scoreboard.host(Parameter::Ds, settled, end);
            scoreboard.host(Parameter::Dh, end, left);
        }
        (self.last_end, self.holding) = (end, defined && left == NEVER);
    }
}

/// Command cycles ignore the lanes above DQ7.
const COMMAND_LANES: u32 = 0xFF;
