//! The waits around RESET#, power-up, VID and RY/BY#: tRP, tRH, tREADY, tRB, tVCS, tRSP, tVLHT,
//! tOESP and tRRB.

use std::mem::replace;

use super::edges::{Edges, Step};
use super::write::Write;
use super::{Fault, Measure, NEVER, Scoreboard};
use crate::part::{Feature, Parameter, Side};
use crate::pins::{Activity, Command, Level, Pin, Pins};
use crate::time::Time;

/// tRSP is drawn for temporary unprotect. The flowchart of in-system protection waits this long.
const IN_SYSTEM_SETUP: Time = Time::us(1);

/// Each time here is cleared by the first edge that is measured from it.
pub(super) struct Resets {
    /// The last fall of RESET#. This one stays.
    fell: Time,
    /// The host has made no cycle since then, and which tREADY it owes.
    recovery: Option<Parameter>,
    rose: Time,
    /// The same rise, until a read or a write follows it.
    rose_unused: Time,
    /// CE# and OE# were low already when RESET# rose, so the waits run to the sample.
    runs_to_sample: bool,
    /// The reset stopped an operation, and RY/BY# has yet to rise.
    aborting: bool,
    /// A cycle began before it rose.
    premature: Time,

    ready_rose: Time,
    powered: Time,

    vid_reached: Time,
    /// When OE# had last risen as the present write began.
    oe_rose: Time,
    /// RY/BY# rose with RESET# at VID; RESET# left VID while an operation was running.
    ready_at_vid: Time,
    vid_left_early: Time,
}

impl Resets {
    pub fn new() -> Self {
        Self {
            fell: NEVER,
            recovery: None,
            rose: NEVER,
            rose_unused: NEVER,
            runs_to_sample: false,
            aborting: false,
            premature: NEVER,
            ready_rose: NEVER,
            powered: NEVER,
            vid_reached: NEVER,
            oe_rose: NEVER,
            ready_at_vid: NEVER,
            vid_left_early: NEVER,
        }
    }

    #[cold]
    pub fn changed_unusually(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        let at_vid = |pins: &Pins| pins.host.controls.at_high_voltage(Pin::ResetN);
        if at_vid(step.before) != at_vid(step.after) {
            self.vid_changed(at_vid(step.after), step, scoreboard);
        }
        if step.touched(Pin::ResetN) || step.touched(Pin::Vcc) {
            self.supply_changed(step, scoreboard);
        }
        if !step.is.awake && !step.was.awake {
            check_read_while_asleep(step, scoreboard);
        }
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        if step.is.writing && !step.was.writing {
            self.oe_rose = edges.oe_rose;
        }
        if self.rose != NEVER && step.is.reading && !step.was.reading {
            self.runs_to_sample = !step.was.awake && step.was.output_enabled;
            if !self.runs_to_sample {
                self.read_after_reset(step.now, scoreboard);
            }
        }
    }

    #[cold]
    fn vid_changed(&mut self, at_vid: bool, step: &Step, scoreboard: &mut Scoreboard) {
        self.vid_reached = if at_vid { step.now } else { NEVER };
        let ready_at_vid = replace(&mut self.ready_at_vid, NEVER);
        if !at_vid && step.after.trace.activity.is_busy() {
            self.vid_left_early = step.now;
        } else {
            scoreboard.host(Parameter::Rrb, ready_at_vid, step.now);
        }
    }

    #[cold]
    fn supply_changed(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        let now = step.now;
        if step.is_low(Pin::Vcc) {
            *self = Self::new();
            return;
        }
        if step.rose(Pin::Vcc) {
            self.powered = now;
        }
        if step.fell(Pin::ResetN) {
            self.fell = now;
            self.aborting = step.before.trace.activity.is_busy();
            self.recovery =
                Some(if self.aborting { Parameter::ReadyBusy } else { Parameter::ReadyIdle });
            (self.ready_rose, self.premature, self.vid_left_early) = (NEVER, NEVER, NEVER);
        } else if step.rose(Pin::ResetN) {
            scoreboard.host(Parameter::Rp, self.fell, now);
            (self.rose, self.rose_unused) = (now, now);
        }
    }

    #[inline]
    pub fn sampled(&mut self, at: Time, scoreboard: &mut Scoreboard) {
        if replace(&mut self.runs_to_sample, false) {
            self.read_after_reset(at, scoreboard);
        }
    }

    #[cold]
    fn read_after_reset(&mut self, at: Time, scoreboard: &mut Scoreboard) {
        scoreboard.host(Parameter::Rh, replace(&mut self.rose, NEVER), at);
        self.rose_unused = NEVER;
        if self.recovery.is_some() {
            self.cycle_after_reset(at, scoreboard);
            scoreboard.host(Parameter::Rb, replace(&mut self.ready_rose, NEVER), at);
        }
    }

    #[cold]
    fn cycle_after_reset(&mut self, at: Time, scoreboard: &mut Scoreboard) {
        let Some(parameter) = self.recovery.take() else { return };
        // A chip that has said that it is ready may be used, however soon that is.
        let released = parameter == Parameter::ReadyBusy && !self.aborting && self.ready_rose <= at;
        if !released || at - self.fell >= scoreboard.limit(parameter) {
            scoreboard.host(parameter, self.fell, at);
        }
        if self.aborting {
            self.premature = at;
        }
    }

    #[inline(always)]
    pub fn wrote(&mut self, write: &Write, step: &Step, scoreboard: &mut Scoreboard) {
        if !step.was.awake {
            return;
        }
        let after_reset = self.recovery.is_some();
        if after_reset {
            self.cycle_after_reset(write.start, scoreboard);
        }
        // One that began while RESET# was low is inhibited instead.
        if write.start >= self.rose_unused {
            scoreboard.host(Parameter::Rh, replace(&mut self.rose_unused, NEVER), write.start);
        }
        // A write that began while an operation was running is `busy` instead.
        if write.start >= self.ready_rose || after_reset {
            scoreboard.host(Parameter::Rb, replace(&mut self.ready_rose, NEVER), write.start);
        }
        // One that began before VCC came on is inhibited instead.
        if write.start >= self.powered {
            scoreboard.host(Parameter::Vcs, replace(&mut self.powered, NEVER), write.start);
        }
        let vid_reached = replace(&mut self.vid_reached, NEVER);
        if vid_reached != NEVER {
            let (parameter, side) = (Parameter::Rsp, Side::Host);
            let protects = step.after.trace.command == Command::ProtectSetup;
            let limit = if protects { IN_SYSTEM_SETUP } else { scoreboard.limit(parameter) };
            let (from, to) = (vid_reached, write.start);
            scoreboard.record(Measure { parameter, side, from, to, limit }, None);
            scoreboard.host(Parameter::Vlht, vid_reached, write.start);
            scoreboard.host(Parameter::Oesp, self.oe_rose, write.start);
        }
    }

    #[inline]
    pub fn ready_changed(
        &mut self,
        now: Time,
        before: &Pins,
        after: &Pins,
        scoreboard: &mut Scoreboard,
    ) {
        let rose = before.flash.ready == Level::Low && after.flash.ready == Level::High;
        if !rose || after.trace.activity == Activity::Off {
            return;
        }
        self.ready_rose = now;
        if after.host.controls.at_high_voltage(Pin::ResetN) {
            self.ready_at_vid = now;
        }
        scoreboard.host(Parameter::Rrb, now, replace(&mut self.vid_left_early, NEVER));
        if replace(&mut self.aborting, false) {
            scoreboard.device(Parameter::ReadyBusy, self.abort_began(now, after, scoreboard), now);
            scoreboard.host(Parameter::Rb, now, replace(&mut self.premature, NEVER));
        }
    }

    /// The fall of RESET#; but a part that is busy throughout RESET# may wait for its rise.
    fn abort_began(&self, now: Time, pins: &Pins, scoreboard: &Scoreboard) -> Time {
        if !scoreboard.part.has(Feature::BusyInReset) {
            return self.fell;
        }
        let released = if pins.host.controls.is_low(Pin::ResetN) { now } else { self.rose };
        self.fell.max(released - scoreboard.limit(Parameter::ReadyBusy))
    }

    pub fn finish(&mut self, now: Time, pins: &Pins, scoreboard: &mut Scoreboard) {
        if self.aborting && pins.flash.ready == Level::Low {
            scoreboard.overdue(Parameter::ReadyBusy, self.abort_began(now, pins, scoreboard), now);
        }
        // RY/BY# had not risen by now, so the hold time is at most this.
        scoreboard.host(Parameter::Rrb, now, self.vid_left_early);
    }
}

/// Strobes that are simply low through a reset are no read, and nor is one that was X until now.
#[cold]
fn check_read_while_asleep(step: &Step, scoreboard: &mut Scoreboard) {
    let was_high = |pin: Pin| step.before.host.controls.level(pin) == Level::High;
    let begins = was_high(Pin::CeN) || was_high(Pin::OeN);
    if begins && step.is.output_enabled && !step.is.write_pulse {
        let pin = if step.is_low(Pin::Vcc) { Pin::Vcc } else { Pin::ResetN };
        scoreboard.report(Fault::ReadInhibited(pin), step.now);
    }
}
