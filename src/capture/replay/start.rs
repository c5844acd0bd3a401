//! What the flash may be doing as a recording starts, or goes on after a gap.

use super::audit::Audit;
use super::bus::{Split, Splitter};
use super::chip::Chip;
use super::coverage::{Coverage, Doubts};
use super::lead_in::LeadIn;
use super::lookahead::Lookahead;
use super::shadow_model::ShadowModel;
use crate::capture::decode::{Instant, Layout};
use crate::capture::signal::Origin;
use crate::pins::{HostPins, Level, Pin, Pins};
use crate::time::Time;

/// The flash and the pins as a recording starts.
pub(super) fn begin<'a>(
    layout: &'a Layout,
    coverage: &'a Coverage,
    origin: Origin,
    (splitter, audit): (&mut Splitter, &mut Audit),
    first: &Instant,
    ahead: &Lookahead,
) -> (ShadowModel<'a>, Pins) {
    let mut chip = Chip::new(layout);
    let mut pins = *chip.pins();
    splitter.restart();
    if origin == Origin::Norbench {
        chip.configure(false, false);
        pins.host.controls.set(Pin::ByteN, Level::from(!first.host.is_narrow()));
        chip.join(first.time);
        chip.drive(first.time, pins.host, None);
        chip.join(first.time);
        return (ShadowModel::new(chip, layout, coverage, true), pins);
    }

    let is_in_cycle = first.host.bus().write_pulse || first.host.bus().reading;
    let is_midway = origin != Origin::Simulator
        || first.time > Time::ZERO
        || (is_in_cycle && !is_unsettled(first))
        || (first.ready == Level::Low && first.host.bus().awake);
    let lead_in = if is_midway && coverage.decodes {
        LeadIn::find(layout, first.time, ahead)
    } else {
        LeadIn::default()
    };
    lead_in.play(&mut chip, ahead);
    if is_midway {
        audit.lose_track(first.time);
        if first.ready == Level::High && ahead.facts.ready_falls {
            audit.is_ready(first.time);
        }
    }
    if !lead_in.is_empty() || lead_in.skips_first_write {
        audit.doubt_write();
    }

    let Split { host, flash, .. } = splitter.split(first, ahead, false);
    pins.host = HostPins { dq: host, ..first.host };
    (pins.flash.dq, pins.flash.ready) = (flash, first.ready);
    if is_unsettled(first) {
        Pin::STROBES.into_iter().for_each(|pin| pins.host.controls.set(pin, Level::Unknown));
    }
    let mut flash = ShadowModel::new(chip, layout, coverage, false);
    flash.join(first, &pins.host, is_midway.then_some(lead_in), (ahead, &audit.cells));
    flash.trace(first.time, &mut pins, ahead, &audit.cells);
    audit.traced(first.time, &pins);
    coverage.censor(&mut pins.trace, &mut Doubts::default());
    (flash, pins)
}

/// A two-state simulator starts every signal at 0.
pub(super) fn is_unsettled(instant: &Instant) -> bool {
    Pin::STROBES.into_iter().all(|pin| instant.host.controls.is_low(pin))
}
