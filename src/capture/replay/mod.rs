//! Instants meet the model.
//!
//! Each waits in the `lookahead` until what follows it is known. `bus` tells the host's drive on DQ
//! from the flash's. The host's pins go to the RTL in `chip`, which `shadow_model` keeps in step
//! with the real chip by its `progress`, the `contents` that reads have shown, and the `lead_in`
//! that the capture missed. The monitor then sees the capture with the model's account of it, less
//! what `coverage` says that the captured lines cannot show.

mod bus;
mod chip;
mod contents;
mod coverage;
mod lead_in;
mod lookahead;
mod progress;
mod shadow_model;

pub(super) use coverage::Coverage;
pub(super) use lookahead::Lookahead;

use crate::capture::decode::{Drivers, Instant, Layout};
use crate::capture::signal::Origin;
use crate::capture::told::Told;
use crate::checker::Conditions;
use crate::error::Result;
use crate::monitor::{Monitor, Observers};
use crate::part::commands::{DQ6, DQ7};
use crate::part::{Parameter, Side};
use crate::pins::{Activity, Answer, Bits, HostPins, Level, Mode, Pin, Pins};
use crate::report::Report;
use crate::time::Time;
use bus::{Split, Splitter};
use chip::Chip;
use coverage::ACCESS;
use lead_in::LeadIn;
use lookahead::{Cycle, Read};
use shadow_model::ShadowModel;

pub(super) struct Replay<'a> {
    layout: &'a Layout,
    coverage: &'a Coverage,
    origin: Origin,
    monitor: Monitor,
    pub told: Option<Told>,
    flash: ShadowModel<'a>,
    splitter: Splitter,
    /// What the monitor was last shown, and the instant that it came from.
    pins: Pins,
    last: Instant,
    /// The rows of the flash's output, until the capture shows that it has one.
    awaiting_output: Vec<Parameter>,
    /// The pins are those of before the design's reset, with all three strobes low.
    is_unsettled: bool,
}

impl<'a> Replay<'a> {
    /// Starts with the first of the instants `ahead`, and leaves it there.
    pub fn new(
        layout: &'a Layout,
        coverage: &'a Coverage,
        mut conditions: Conditions,
        origin: Origin,
        (first, ahead): (&Instant, &Lookahead),
        observers: Observers,
    ) -> Self {
        let is_seen = |row: &Parameter| !coverage.unobservable.contains(&(*row, Side::Device));
        let output_rows = ACCESS.into_iter().chain([Parameter::Df]).filter(is_seen);
        let awaiting_output: Vec<Parameter> =
            output_rows.filter(|_| layout.drivers != Drivers::Apart).collect();
        conditions.unobservable.clone_from(&coverage.unobservable);
        conditions.unobservable.extend(awaiting_output.iter().map(|&row| (row, Side::Device)));
        conditions.starts_undefined =
            origin != Origin::Norbench || first.host.controls.unknown.count_ones() > 1;

        let mut splitter = Splitter::new(layout);
        let (flash, pins) = begin(layout, coverage, origin, &mut splitter, first, ahead);
        let mut monitor = Monitor::new(layout.part, &conditions, first.time, &pins, observers);
        if layout.names_samples {
            monitor.host_names_its_samples();
        }
        Self {
            layout,
            coverage,
            monitor,
            told: None,
            origin,
            flash,
            splitter,
            pins,
            last: Instant { host: pins.host, ready: pins.flash.ready, sample: false, ..*first },
            awaiting_output,
            is_unsettled: origin != Origin::Norbench && is_unsettled(first),
        }
    }

    /// Replays the next instant. Returns whether there was one.
    #[inline]
    pub fn advance(&mut self, ahead: &mut Lookahead) -> bool {
        let Some(&now) = ahead.instants.front() else { return false };
        ahead.pass(now.time);
        self.told.iter_mut().for_each(|told| told.pass_on(now.time, &mut self.monitor));
        if now.resumes {
            self.resume(&now, ahead);
        }
        self.is_unsettled &= is_unsettled(&now);
        if self.is_unsettled {
            return true;
        }
        if !self.awaiting_output.is_empty() && ahead.facts.flash_drives {
            for row in self.awaiting_output.drain(..) {
                self.monitor.set_observable(row, Side::Device, true);
            }
        }

        self.flash_acts(&now, ahead);
        if now.sample_clock && !self.last.sample_clock {
            self.monitor.named_sample(now.time, &self.pins);
        } else if now.sample != self.last.sample && !self.layout.names_samples {
            self.monitor.sample(now.time, &self.pins);
        }
        if let Some(ended) = &ahead.ended {
            let is_the_flashs = self.pins.flash.dq.driven() != 0;
            self.flash.cycle_ended(ended, is_the_flashs, ahead);
        }
        self.host_acts(&now, ahead);
        self.last = now;
        true
    }

    /// What the flash does of its own accord up to `now` comes before the host's changes then.
    #[inline]
    fn flash_acts(&mut self, now: &Instant, ahead: &Lookahead) {
        let ended = ahead.ended.as_ref();
        let is_exact = self.layout.drivers == Drivers::Apart;
        let upcoming = ended.or(ahead.cycles.front()).and_then(Cycle::read);
        let reads = (upcoming, ahead.read(usize::from(ended.is_none())));
        // RY/BY# may follow RESET# with no delay.
        let resets = now.host.bus().awake != self.last.host.bus().awake;
        let ready_now = if resets { self.last.ready } else { now.ready };

        while let Some(time) = self.flash.deadline(is_exact).filter(|&time| time <= now.time) {
            let ready = if time == now.time { ready_now } else { self.last.ready };
            let old = self.flash.model_dq();
            let has_news = self.flash.wake(time, ready, reads);
            let new = self.flash.model_dq();
            // A file has one value for an instant, so it cannot hold data that is valid just as
            // the host ends the read. The model that wrote it had it, and so has this one.
            let is_lost = is_exact && time == now.time && new != old;
            if is_lost {
                let agrees = new.undefined() == now.bus.undefined();
                self.pins.flash.dq = if agrees { now.bus } else { new };
            }
            if has_news && ready == Level::High {
                self.pins.flash.ready = ready;
            }
            if has_news || is_lost {
                self.show(time, ahead);
            }
        }

        if self.last.ready == Level::Low && ready_now == Level::High {
            if self.flash.fails_before_rise(now.time, ended) {
                self.show(now.time, ahead);
            }
            self.flash.end_operation(now.time);
            self.pins.flash.ready = Level::High;
            self.show(now.time, ahead);
        }
        let (was, is) = (&self.last.host, &now.host);
        if (is.bus().write_pulse && !was.bus().write_pulse) || resets {
            self.assume_done(now.time, now.ready, ahead);
        }
    }

    /// Nothing shows that the operation is still running, and the host goes on.
    fn assume_done(&mut self, time: Time, ready: Level, ahead: &Lookahead) {
        if ready == Level::High && self.flash.is_past_its_time(time) {
            self.report_overrun();
            self.flash.end_operation(time);
            self.show(time, ahead);
        }
    }

    /// An operation that was polled beyond its maximum is late, even if its end is never seen.
    fn report_overrun(&mut self) {
        if let Some(time) = self.flash.overran_until() {
            self.monitor.status_shows_end(time);
        }
    }

    #[inline]
    fn host_acts(&mut self, now: &Instant, ahead: &Lookahead) {
        let trace = &self.pins.trace;
        let reads_array = (trace.activity, trace.mode) == (Activity::Idle, Mode::Array);
        let Split { host, flash, hides_flash } = self.splitter.split(now, ahead, reads_array);
        let host = HostPins { dq: host, ..now.host };
        self.flash.drive(now.time, &host);

        if let Some(read) = ahead.read_at(now.time).filter(|_| self.flash.is_polled()) {
            self.poll(now, read, ahead);
        }
        self.pins.host = host;
        self.pins.flash.ready = now.ready;
        let lanes = self.layout.lanes(&host);
        self.pins.flash.dq = match self.flash.answer() {
            Answer::None | Answer::Array => flash,
            Answer::Register => lenient(flash, 0xFF, lanes),
            _ => lenient(flash, DQ7 | DQ6, lanes),
        };
        if hides_flash {
            self.monitor.output_is_hidden();
        }
        self.show(now.time, ahead);
    }

    /// The model takes the read under way for one of status. The capture may know better.
    fn poll(&mut self, now: &Instant, read: &Read, ahead: &Lookahead) {
        match self.flash.poll(now.time, read, ahead.read(1)) {
            Some(true) => {
                self.monitor.status_shows_end(now.time);
                self.flash.end_operation(now.time);
            }
            Some(false) => {}
            None if read.ready == Level::High && self.flash.is_past_its_time(now.time) => {
                self.report_overrun();
                self.flash.end_operation(now.time);
                self.flash.trace(now.time, &mut self.pins, ahead);
                self.pins.trace.answer = Answer::None;
                self.monitor.observe(now.time, &self.pins);
            }
            None => {}
        }
    }

    #[inline]
    fn show(&mut self, time: Time, ahead: &Lookahead) {
        let was_busy = self.pins.trace.activity.is_busy();
        self.flash.trace(time, &mut self.pins, ahead);
        if self.pins.trace.activity.is_busy() && !was_busy {
            self.watch_ready(ahead);
        }
        self.monitor.observe(time, &self.pins);
    }

    /// An RY/BY# that never falls is most likely not connected.
    fn watch_ready(&mut self, ahead: &Lookahead) {
        if !self.coverage.unobservable.contains(&(Parameter::Busy, Side::Device)) {
            let is_connected = ahead.facts.ready_falls || self.origin == Origin::Norbench;
            self.monitor.set_observable(Parameter::Busy, Side::Device, is_connected);
        }
    }

    /// Anything may have happened in a gap, so the part is as unknown after it as at the start.
    #[cold]
    fn resume(&mut self, now: &Instant, ahead: &Lookahead) {
        self.assume_done(self.last.time, self.last.ready, ahead);
        let (layout, coverage) = (self.layout, self.coverage);
        (self.flash, self.pins) =
            begin(layout, coverage, Origin::OnChip, &mut self.splitter, now, ahead);
        self.monitor.resume(self.last.time, &self.pins);
        self.last = Instant { host: self.pins.host, ..*now };
    }

    pub fn finish(mut self, ahead: &Lookahead) -> Result<Report> {
        self.flash.verify_model()?;
        let end = self.last.time;
        self.report_overrun();
        if self.flash.overran_until().is_none() {
            self.assume_done(end, self.last.ready, ahead);
        }
        self.told.iter_mut().for_each(|told| told.pass_on(Time::LIMIT, &mut self.monitor));
        let mut report = self.monitor.finish(end, self.layout.width)?;
        report.notes.extend(self.flash.note());
        if self.splitter.has_hidden_turnaround
            && !coverage::withhold(&mut report, |row, side| {
                (row, side) == (Parameter::Df, Side::Host)
            })
            .is_empty()
        {
            let note = "an X on DQ hides when the host began to drive after a read, so its tDF \
                        cannot pass; add its output enable, with --map dq_oe=SIGNAL";
            report.notes.push(note.to_owned());
        }
        if report.assumes_sample() {
            let note = "the host is taken to sample at the very end of each read, so its access \
                        slack is an upper bound; --setup or --map sample= says when it does";
            report.notes.push(note.to_owned());
        }
        Ok(report)
    }
}

/// The flash and the pins as a recording starts.
fn begin<'a>(
    layout: &'a Layout,
    coverage: &'a Coverage,
    origin: Origin,
    splitter: &mut Splitter,
    first: &Instant,
    ahead: &Lookahead,
) -> (ShadowModel<'a>, Pins) {
    let mut chip = Chip::new(layout);
    let mut pins = *chip.pins();
    splitter.restart();
    if origin == Origin::Norbench {
        pins.host.controls.set(Pin::ByteN, Level::from(!first.host.is_narrow()));
        chip.join(first.time);
        chip.drive(first.time, &pins.host);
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

    let Split { host, flash, .. } = splitter.split(first, ahead, false);
    pins.host = HostPins { dq: host, ..first.host };
    (pins.flash.dq, pins.flash.ready) = (flash, first.ready);
    if is_unsettled(first) {
        Pin::STROBES.into_iter().for_each(|pin| pins.host.controls.set(pin, Level::Unknown));
    }
    let mut flash = ShadowModel::new(chip, layout, coverage, false);
    flash.join(first, &pins.host, is_midway.then_some(lead_in), ahead);
    flash.trace(first.time, &mut pins, ahead);
    (flash, pins)
}

/// A two-state simulator starts every signal at 0.
fn is_unsettled(instant: &Instant) -> bool {
    Pin::STROBES.into_iter().all(|pin| instant.host.controls.is_low(pin))
}

/// Models leave X or Z on the lanes that a datasheet's table leaves undefined.
fn lenient(data: Bits, defined: u32, lanes: u32) -> Bits {
    if data.undefined() & defined != 0 {
        return data;
    }
    Bits::new(data.ones(), 0, data.floating() & !lanes)
}
