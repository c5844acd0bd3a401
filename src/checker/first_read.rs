//! The waits that SST's parts need before a read: tPU.read after power-up, and tIDA after the write
//! that enters or leaves ID mode.

use std::mem::{replace, take};

use super::edges::Step;
use super::{NEVER, Scoreboard};
use crate::part::{Parameter, Part};
use crate::pins::{Mode, Pin, Pins};
use crate::time::Time;

/// Each time here is cleared by the read that is measured from it.
pub(super) struct FirstRead {
    applies: bool,
    powered: Time,
    /// CE# and OE# were low already when the part woke, so the wait runs to the sample.
    runs_to_sample: bool,
    switched: Time,
}

impl FirstRead {
    pub fn new(part: Part) -> Self {
        let applies =
            [Parameter::PuRead, Parameter::Ida].iter().any(|&one| part.limit(one).is_some());
        Self { applies, powered: NEVER, runs_to_sample: false, switched: NEVER }
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, scoreboard: &mut Scoreboard) {
        if !self.applies {
            return;
        }
        let identifies = |pins: &Pins| pins.trace.mode == Mode::Autoselect;
        if step.is_low(Pin::Vcc) {
            (self.powered, self.switched) = (NEVER, NEVER);
        } else if step.rose(Pin::Vcc) {
            self.powered = step.now;
        } else if step.was.write_pulse && identifies(step.before) != identifies(step.after) {
            self.switched = step.now;
        }
        if step.is.reading && !step.was.reading {
            scoreboard.host(Parameter::Ida, replace(&mut self.switched, NEVER), step.now);
            self.runs_to_sample = !step.was.awake && step.was.output_enabled;
            if !self.runs_to_sample {
                scoreboard.host(Parameter::PuRead, replace(&mut self.powered, NEVER), step.now);
            }
        }
    }

    #[inline]
    pub fn sampled(&mut self, at: Time, scoreboard: &mut Scoreboard) {
        if take(&mut self.runs_to_sample) {
            scoreboard.host(Parameter::PuRead, replace(&mut self.powered, NEVER), at);
        }
    }
}
