//! Pins that are X or Z when the part looks at them.

use super::edges::Step;
use super::write::Write;
use super::{Conditions, Fault, Line, Scoreboard};
use crate::pins::{Bits, Command, Level, Pin, Pins};
use crate::time::Time;

pub(super) struct Levels {
    /// A bus cycle has been seen, or the pins were good from the start.
    armed: bool,
    /// The pins that have been reported in the present cycle.
    reported: u16,
    has_undefined_write: bool,
}

impl Levels {
    pub fn new(conditions: &Conditions) -> Self {
        Self { armed: !conditions.starts_undefined, reported: 0, has_undefined_write: false }
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        self.armed |= step.is.read_pulse || step.is.write_pulse;
        if step.is_unusual {
            self.check_controls(step, scoreboard);
        }
    }

    #[cold]
    fn check_controls(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        let controls = step.after.host.controls;
        // WP# has a pull-up of its own.
        let undefined = controls.unknown() | controls.floating() & !Pin::WpN.mask();
        let may_be_low = |pin: Pin| (controls.low() | undefined) & pin.mask() != 0;
        let may_write = may_be_low(Pin::CeN) && may_be_low(Pin::WeN);
        let may_read = may_be_low(Pin::CeN) && may_be_low(Pin::OeN);
        let mut matters = if may_write { u16::MAX } else { 0 };
        if may_read {
            matters |= !(Pin::WpN.mask() | Pin::Acc.mask());
        }
        let faulty = if self.armed && step.is.awake { undefined & matters } else { 0 };
        for pin in [Pin::CeN, Pin::OeN, Pin::WeN, Pin::ResetN, Pin::ByteN, Pin::WpN, Pin::Acc] {
            if faulty & !self.reported & pin.mask() != 0 {
                scoreboard.report(Fault::Undefined(Line::Pin(pin), controls.level(pin)), step.now);
            }
        }
        self.reported = faulty;
    }

    #[inline(always)]
    pub fn wrote(&mut self, write: &Write, step: &Step, scoreboard: &mut Scoreboard) {
        // The reset command has no address.
        if write.address.undefined() != 0 && step.after.trace.command != Command::Reset {
            self.has_undefined_write = true;
            report_address(write.address, step.before, write.start, scoreboard);
        }
    }

    /// The reads so far were none of the host's own, so their addresses did not matter.
    #[cold]
    pub fn disown_reads(&self, scoreboard: &mut Scoreboard) {
        if !self.has_undefined_write {
            scoreboard.findings.forget(|fault| {
                matches!(fault, Fault::Undefined(Line::Address(_) | Line::AMinus1, _))
            });
        }
    }

    #[inline]
    pub fn read(&self, at: Time, pins: &Pins, scoreboard: &mut Scoreboard) {
        let address = pins.host.address();
        if address.undefined() != 0 {
            report_address(address, pins, at, scoreboard);
        }
    }
}

#[cold]
fn report_address(address: Bits, pins: &Pins, time: Time, scoreboard: &mut Scoreboard) {
    let (index, level) = first_undefined(address);
    let line = index.checked_sub(pins.host.is_narrow().into()).map_or(Line::AMinus1, Line::Address);
    scoreboard.report(Fault::Undefined(line, level), time);
}

/// Returns whether every line of a write's data is 0 or 1.
#[inline]
pub(super) fn check_data(data: Bits, time: Time, scoreboard: &mut Scoreboard) -> bool {
    let defined = data.undefined() == 0;
    if !defined {
        let (index, level) = first_undefined(data);
        scoreboard.report(Fault::Undefined(Line::Dq(index), level), time);
    }
    defined
}

fn first_undefined(bus: Bits) -> (u32, Level) {
    let index = bus.undefined().trailing_zeros();
    (index, bus.line(index))
}
