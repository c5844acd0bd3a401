//! What the host owes between one cycle and the next: tOEH, tGHWL, tOES, tSR/W, tDF, the polling
//! limits and the switch of width. Also contention.

use std::mem::replace;

use super::edges::{Edges, Step};
use super::write::Write;
use super::{Fault, NEVER, Scoreboard, Waiver};
use crate::part::{Parameter, Side};
use crate::pins::Pin;
use crate::time::Time;

const POLLING: Option<Waiver> = Some(Waiver::TogglePolling);

/// Each time here is cleared by the first edge that is measured from it.
pub(super) struct Turnaround {
    last_write_started: Time,
    write_ended: Time,
    /// OE# fell during a write, which is lost.
    write_lost: bool,
    /// The end of the last read pulse, until a write follows; and until the host drives DQ.
    read_ended: Time,
    bus_released: Time,
    contended: bool,

    pub read_pulse_started: Time,
    /// The end of the last status read, until the address changes; and while CE# stays low.
    poll_ended: Time,
    poll_paused: Time,

    /// The width changed after CE# fell, and no cycle has begun since.
    width_change: Option<(Parameter, Time)>,
}

impl Turnaround {
    pub fn new() -> Self {
        Self {
            write_ended: NEVER,
            write_lost: false,
            last_write_started: NEVER,
            read_ended: NEVER,
            bus_released: NEVER,
            contended: false,
            read_pulse_started: NEVER,
            poll_ended: NEVER,
            poll_paused: NEVER,
            width_change: None,
        }
    }

    #[inline]
    pub fn wrote(&mut self, write: &Write, edges: &Edges, scoreboard: &mut Scoreboard) {
        self.write_ended = write.end;
        self.write_lost = false;
        self.width_change = None;
        self.poll_paused = NEVER;
        let oe_rose = edges.oe_rose;
        if oe_rose > replace(&mut self.last_write_started, write.start) {
            let recovery = if write.ce_controlled { Parameter::Ghel } else { Parameter::Ghwl };
            scoreboard.host(recovery, oe_rose, write.selected);
            scoreboard.host(Parameter::Oes, oe_rose, write.selected);
            scoreboard.host(Parameter::Srw, replace(&mut self.read_ended, NEVER), write.selected);
        }
    }

    /// CE# or WE# has risen after both were low.
    #[inline(always)]
    pub fn deselected(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        if replace(&mut self.write_lost, false) {
            scoreboard.host(Parameter::Oeh, step.now, edges.oe_fell);
        }
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        let now = step.now;
        if !step.is_low(Pin::CeN) {
            (self.poll_paused, self.width_change) = (NEVER, None);
        }
        if step.address_moved && self.poll_ended != NEVER {
            scoreboard.waivable(Parameter::Aht, replace(&mut self.poll_ended, NEVER), now, POLLING);
        }
        if step.width_changed() && step.is_low(Pin::CeN) {
            self.width_changed(step, edges);
        }

        let host_drives = step.after.host.dq.driven() & step.lanes != 0;
        if step.is.read_pulse {
            if !step.was.read_pulse {
                self.read_pulse_started(step, edges, scoreboard);
            } else if step.address_moved && now - self.read_pulse_started <= edges.window {
                Self::poll_started(step, edges, scoreboard);
            }
            if let Some((parameter, time)) = self.width_change.take()
                && (step.was.read_pulse || now - edges.ce_fell <= scoreboard.limit(Parameter::Ce))
            {
                scoreboard.host(parameter, edges.ce_fell, time);
            }
            if host_drives
                && !replace(&mut self.contended, true)
                && scoreboard.row(Parameter::Df, Side::Host).observable
            {
                scoreboard.report(Fault::Contention, now);
            }
        } else if host_drives {
            scoreboard.host(Parameter::Df, replace(&mut self.bus_released, NEVER), now);
        }
    }

    #[inline(always)]
    fn read_pulse_started(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        self.read_pulse_started = step.now;
        self.contended = false;
        self.write_lost = step.was.writing && step.is.write_pulse;
        let polls = step.after.trace.answer.is_status();
        let write_ended = replace(&mut self.write_ended, NEVER);
        if !step.is.write_pulse {
            let hold = if polls { Parameter::OehPolling } else { Parameter::Oeh };
            scoreboard.host(hold, write_ended, edges.oe_fell);
        }
        let paused = replace(&mut self.poll_paused, NEVER);
        if polls {
            scoreboard.waivable(Parameter::Oeph, paused, step.now, POLLING);
            Self::poll_started(step, edges, scoreboard);
        }
    }

    #[inline(always)]
    fn poll_started(step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        // Where CE# makes the read pulse, OE# has no edge to set the address up to.
        if step.after.trace.answer.is_status() && edges.oe_fell >= edges.ce_fell {
            scoreboard.waivable(Parameter::Aso, edges.address, edges.oe_fell, POLLING);
        }
    }

    /// `edges` are those before the step: an address change at this instant is no part of the read.
    #[inline(always)]
    pub fn read_pulse_ended(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        let now = step.now;
        let end = if step.is.awake { now } else { NEVER };
        self.read_ended = end;
        // A host that has been driving all along has been told of the contention.
        let drove = step.before.host.dq.driven() & edges.lanes(step.before) != 0;
        self.bus_released = if drove { NEVER } else { end };
        if step.before.trace.answer.is_status() {
            self.poll_paused = end;
            let moved_early = edges.transition > self.read_pulse_started + edges.window
                && now - edges.address <= edges.window;
            if moved_early {
                scoreboard.waivable(Parameter::Aht, now, edges.transition, POLLING);
            } else {
                self.poll_ended = end;
            }
        }
    }

    /// The change belongs to a read that is under way, or to the first one after CE# fell if its
    /// OE# follows within tCE, as in the datasheets' figure.
    #[cold]
    fn width_changed(&mut self, step: &Step, edges: &Edges) {
        if step.is.read_pulse && step.was.read_pulse || edges.cycle_ended <= edges.ce_fell {
            let parameter = if step.fell(Pin::ByteN) { Parameter::Elfl } else { Parameter::Elfh };
            self.width_change = Some((parameter, step.now));
        }
    }
}
