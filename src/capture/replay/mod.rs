//! Instants meet the model.
//!
//! Each waits in the `lookahead` until the `cycle`s that follow it are known. `bus` tells the
//! host's drive on DQ from the flash's. The host's pins go to the RTL in `chip`, which
//! `shadow_model` keeps in step with the real chip by its `progress` and the `lead_in` that the
//! capture missed. The `audit` holds the chip's answers against the model's account, and `wiring`
//! looks for commands that never became a write. The monitor sees the capture with that account,
//! less what `coverage` says that the captured lines cannot show.

mod audit;
mod bus;
mod chip;
mod coverage;
mod cycle;
mod geometry;
mod lead_in;
mod lookahead;
mod progress;
mod shadow_model;
mod start;
mod wiring;

pub(super) use coverage::Coverage;
pub(super) use lookahead::Lookahead;

use crate::capture::decode::{Drivers, Instant, Layout};
use crate::capture::signal::Origin;
use crate::capture::told::Told;
use crate::checker::{Conditions, Fault};
use crate::error::Result;
use crate::monitor::{Monitor, Observers};
use crate::part::commands::{DQ6, DQ7};
use crate::part::{Parameter, Side};
use crate::pins::{Activity, Answer, HostPins, Level, Mode, Pins};
use crate::report::Report;
use crate::time::Time;
use audit::Audit;
use bus::{Split, Splitter, lenient};
use coverage::{ACCESS, Doubts};
use cycle::{Cycle, Read};
use progress::Shown;
use shadow_model::ShadowModel;
use start::{begin, is_unsettled};
use wiring::Wiring;

pub(super) struct Replay<'a> {
    layout: &'a Layout,
    coverage: &'a Coverage,
    origin: Origin,
    monitor: Monitor,
    pub told: Option<Told>,
    flash: ShadowModel<'a>,
    audit: Audit<'a>,
    wiring: Wiring,
    doubts: Doubts,
    splitter: Splitter,
    /// What the monitor was last shown, and the instant that it came from.
    pins: Pins,
    last: Instant,
    /// The rows of the flash's output, until the capture shows that it has one.
    awaiting_output: Vec<Parameter>,
    /// The pins are those of before the design's reset, with all three strobes low.
    is_unsettled: bool,
    /// An operation began, and RY/BY# was captured but had never fallen.
    has_missed_ready: bool,
    judges_chip: bool,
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
        conditions.hides_sectors = !coverage.shows_sectors();
        conditions.starts_undefined =
            origin != Origin::Norbench || first.host.controls.unknown().count_ones() > 1;
        // Of norbench's own waveforms, only those of a user's simulation start undefined.
        conditions.host_is_opaque = conditions.starts_undefined;

        let mut splitter = Splitter::new(layout);
        // Our own model needs no audit, and its faults were put there on purpose.
        let judges_chip = origin != Origin::Norbench && conditions.sides.contains(&Side::Device);
        let mut audit = Audit::new(layout.part, coverage, judges_chip);
        let (flash, pins) =
            begin(layout, coverage, origin, (&mut splitter, &mut audit), first, ahead);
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
            audit,
            wiring: Wiring::new(layout, coverage),
            doubts: Doubts::default(),
            splitter,
            pins,
            last: Instant { host: pins.host, ready: pins.flash.ready, sample: false, ..*first },
            awaiting_output,
            has_missed_ready: false,
            judges_chip,
            is_unsettled: origin != Origin::Norbench && is_unsettled(first),
        }
    }

    /// Replays the instants `ahead`, and those of the `batches`, which keep it as full as it is.
    pub fn run(&mut self, ahead: &mut Lookahead, batches: &mut dyn Iterator<Item = Vec<Instant>>) {
        let mut rest = batches.flatten();
        while self.advance(ahead) {
            if let Some(instant) = rest.next() {
                ahead.push(instant);
            }
        }
    }

    /// Replays the next instant. Returns whether there was one.
    #[inline]
    fn advance(&mut self, ahead: &mut Lookahead) -> bool {
        let Some(&now) = ahead.instants.front() else { return false };
        ahead.pass(now.time);
        self.pass_on_facts(now.time, ahead);
        if now.resumes {
            self.resume(&now, ahead);
        }
        self.is_unsettled = self.is_unsettled && is_unsettled(&now);
        if self.is_unsettled {
            return true;
        }
        if !self.awaiting_output.is_empty() && ahead.facts.flash_drives {
            for row in self.awaiting_output.drain(..) {
                self.monitor.set_observable(row, Side::Device, true);
            }
        }

        self.watch_for_missing_writes(&now, ahead);
        self.flash_acts(&now, ahead);
        if now.sample_clock && !self.last.sample_clock {
            self.monitor.named_sample(now.time, &self.pins);
        } else if now.sample != self.last.sample && !self.layout.names_samples {
            self.monitor.sample(now.time, &self.pins);
        }
        if let Some(ended) = &ahead.ended {
            self.cycle_ended(ended, ahead);
        }
        self.host_acts(&now, ahead);
        self.last = now;
        true
    }

    /// Says that norbench wrote the waveform for the built-in part that it is checked as.
    pub fn is_of_same_part(&mut self, is_same_part: bool) {
        self.flash.is_same_part = is_same_part;
    }

    #[inline]
    fn pass_on_facts(&mut self, time: Time, ahead: &Lookahead) {
        let Some(told) = &mut self.told else { return };
        let read_until = || ahead.horizon();
        told.pass_on(time, read_until, |fact| {
            self.flash.learn(&fact);
            self.monitor.tell(fact);
        });
    }

    #[inline]
    fn watch_for_missing_writes(&mut self, now: &Instant, ahead: &Lookahead) {
        if !ahead.facts.has_write && self.coverage.decodes {
            self.wiring.observe(now, &self.last, ahead);
        }
        if !self.doubts.misses_writes
            && (self.wiring.hides_writes || self.coverage.may_miss_writes(&ahead.facts))
        {
            self.doubts.misses_writes = true;
            self.audit.go_blind(now.time);
        }
    }

    #[inline]
    fn cycle_ended(&mut self, cycle: &Cycle, ahead: &Lookahead) {
        match cycle {
            Cycle::Read(read) => {
                let is_the_flashs = self.pins.flash.dq.driven() != 0;
                let read = Read { is_sure: read.is_sure && is_the_flashs, ..*read };
                self.audit.read(&read, self.flash.answer(), self.flash.mode(), ahead);
            }
            Cycle::Write(write) if write.is_marginal => self.audit.doubt_write(),
            Cycle::Write(_) => {}
        }
        self.flash.cycle_ended(cycle);
    }

    /// What the flash does of its own accord up to `now` comes before the host's changes then.
    #[inline]
    fn flash_acts(&mut self, now: &Instant, ahead: &Lookahead) {
        let ended = ahead.ended.as_ref();
        let is_exact = self.layout.drivers == Drivers::Apart;
        // RY/BY# may follow RESET#, or a write that ends the erase window, with no delay.
        let resets = now.host.bus().awake != self.last.host.bus().awake;
        let ends_window = self.pins.trace.activity == Activity::EraseWindow
            && ended.is_some_and(|cycle| cycle.write().is_some());
        let ready_now = if resets || ends_window { self.last.ready } else { now.ready };

        while let Some(time) = self.flash.deadline(is_exact).filter(|&time| time <= now.time) {
            let ready = if time == now.time { ready_now } else { self.last.ready };
            let old = self.flash.model_dq();
            let has_news = self.flash.wake(time, ready, ahead);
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
                self.audit.failed(now.time);
                self.show(now.time, ahead);
            }
            self.flash.end_operation(now.time);
            self.pins.flash.ready = Level::High;
            self.show(now.time, ahead);
        }
        let (was, is) = (&self.last.host, &now.host);
        let writes = is.bus().write_pulse && !was.bus().write_pulse;
        let moves_voltage = is.controls.high_voltage() != was.controls.high_voltage();
        if (writes && !self.flash.is_being_suspended(now.time, ahead)) || resets || moves_voltage {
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
        self.flash.drive(now.time, &host, ahead, &self.audit.cells);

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
        if hides_flash || self.turns_to_data(now, ahead) {
            self.monitor.output_is_hidden();
        }
        self.show(now.time, ahead);
    }

    /// Whether the bus may be changing from status to data, though the model has gone on to data.
    #[inline]
    fn turns_to_data(&self, now: &Instant, ahead: &Lookahead) -> bool {
        let is_late = |read: &Read| now.time > read.due + self.coverage.resolution * 2;
        self.flash.answer() == Answer::Array
            && self.origin != Origin::Norbench
            && self.last.bus.undefined() & 0xFF == 0
            && now.bus != self.last.bus
            && ahead
                .read_at(now.time)
                .is_some_and(|read| is_late(read) && self.audit.may_turn(read.start))
    }

    /// The model takes the read under way for one of status. The capture may know better.
    fn poll(&mut self, now: &Instant, read: &Read, ahead: &Lookahead) {
        match self.flash.poll(now.time, read, ahead) {
            Some(Shown::DoneAt(end)) if end <= now.time => {
                self.monitor.status_shows_end(now.time);
                self.flash.end_operation(now.time);
            }
            Some(Shown::Failed) => self.audit.failed(now.time),
            Some(_) => {}
            None if read.ready == Level::High && self.flash.is_past_its_time(now.time) => {
                self.report_overrun();
                self.flash.end_operation(now.time);
                self.take_account(now.time, ahead);
                self.pins.trace.answer = Answer::None;
                self.monitor.observe(now.time, &self.pins);
            }
            None => {}
        }
    }

    #[inline]
    fn show(&mut self, time: Time, ahead: &Lookahead) {
        let was_busy = self.pins.trace.activity.is_busy();
        self.take_account(time, ahead);
        if self.pins.trace.activity.is_busy() && !was_busy {
            self.watch_ready(ahead);
        }
        self.monitor.observe(time, &self.pins);
        self.pass_on_findings();
    }

    /// The audit gets all of the model's account, and the monitor what is sure of it.
    #[inline]
    fn take_account(&mut self, time: Time, ahead: &Lookahead) {
        self.flash.trace(time, &mut self.pins, ahead, &self.audit.cells);
        self.audit.traced(time, &self.pins);
        self.flash.is_stranger = self.audit.is_stranger();
        self.flash.excuse(&mut self.pins.trace, ahead);
        self.coverage.censor(&mut self.pins.trace, &mut self.doubts);
    }

    #[inline]
    fn pass_on_findings(&mut self) {
        if self.audit.has_findings() {
            self.audit.take_findings().for_each(|(fault, time)| self.monitor.report(fault, time));
        }
    }

    /// An RY/BY# that never falls is most likely not connected.
    fn watch_ready(&mut self, ahead: &Lookahead) {
        if !self.coverage.unobservable.contains(&(Parameter::Busy, Side::Device)) {
            let is_connected = ahead.facts.ready_falls || self.origin == Origin::Norbench;
            self.has_missed_ready |= !is_connected;
            self.monitor.set_observable(Parameter::Busy, Side::Device, is_connected);
        }
    }

    /// Anything may have happened in a gap, so the part is as unknown after it as at the start.
    #[cold]
    fn resume(&mut self, now: &Instant, ahead: &Lookahead) {
        self.assume_done(self.last.time, self.last.ready, ahead);
        self.audit.pause(self.last.time);
        let followers = (&mut self.splitter, &mut self.audit);
        (self.flash, self.pins) =
            begin(self.layout, self.coverage, Origin::OnChip, followers, now, ahead);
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
        self.pass_on_facts(Time::LIMIT, ahead);
        self.audit.pause(end);
        self.audit.finish();
        self.pass_on_findings();
        if let Some((strobes, time)) = self.wiring.found.filter(|_| !ahead.facts.has_write) {
            self.monitor.report(Fault::Unwritten(strobes), time);
        }
        let mut report = self.monitor.finish(end, self.layout.width)?;
        self.audit.annotate(&mut report);
        if self.judges_chip {
            self.coverage.tell_of_silence(&ahead.facts, self.has_missed_ready, &mut report);
        }
        self.coverage
            .tell_of_pulses(self.doubts.misses_writes && self.coverage.is_coarse, &mut report);
        report.notes.extend(self.flash.note());
        if self.splitter.has_hidden_turnaround
            && !report.withhold(|row, side| (row, side) == (Parameter::Df, Side::Host)).is_empty()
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
