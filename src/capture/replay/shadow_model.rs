//! Keeps the model in step with the chip in the capture, which is faster or slower than it, may
//! fail or be protected, and holds data that nobody has told it of.

use super::chip::Chip;
use super::coverage::Coverage;
use super::lead_in::LeadIn;
use super::lookahead::{Cycle, Lookahead, Read};
use super::progress::{self, Progress, Shown};
use crate::capture::decode::{Instant, Layout};
use crate::error::Result;
use crate::part::Part;
use crate::pins::{
    Activity, Address, Answer, Bits, Command, Complaint, HostPins, Level, Mode, Pin, Pins, Trace,
};
use crate::time::Time;

/// An RY/BY# that rises this soon after a write rises because of it.
const REACTION: Time = Time::us(1);

/// Why the chip is busy though the model is not.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hold {
    /// It has outlasted the maximum time of this activity.
    Overrun(Activity),
    /// It has set DQ5, and waits for the reset command.
    Failed(Activity),
    /// The capture starts in an operation, and does not show which.
    Unknown,
}

pub(super) struct ShadowModel<'a> {
    chip: Chip,
    part: Part,
    coverage: &'a Coverage,
    /// The capture is of this very model.
    is_our_model: bool,
    progress: Progress,
    hold: Option<Hold>,
    /// As last reported.
    activity: Activity,
    last_write: Option<Time>,
    /// The read under way has shown the operation's end, so its data may still be settling.
    read_saw_end: bool,
    /// The word that a refused program has changed in the model alone.
    refused: Option<Address>,
    /// An erase may have begun before the capture did.
    may_be_erasing: bool,
    skips_write: bool,
    note: Option<&'static str>,
}

impl<'a> ShadowModel<'a> {
    pub fn new(chip: Chip, layout: &Layout, coverage: &'a Coverage, is_our_model: bool) -> Self {
        Self {
            chip,
            part: layout.part,
            coverage,
            is_our_model,
            progress: Progress::default(),
            hold: None,
            activity: Activity::Idle,
            last_write: None,
            read_saw_end: false,
            refused: None,
            may_be_erasing: false,
            skips_write: false,
            note: None,
        }
    }

    pub fn verify_model(&self) -> Result<()> {
        self.chip.verify_model()
    }

    /// Takes the pins as they are at the start. There is a `lead_in` if that may be in mid-run.
    pub fn join(
        &mut self,
        first: &Instant,
        host: &HostPins,
        lead_in: Option<LeadIn>,
        ahead: &Lookahead,
    ) {
        self.skips_write = lead_in.is_some_and(|lead_in| lead_in.skips_first_write);
        self.may_be_erasing = lead_in.is_some();
        // The pins have been so for a while, so that no pulse is a glitch for being cut short.
        self.chip.join(first.time);
        self.drive(first.time, host);
        self.chip.join(first.time);
        self.chip.step(first.time);

        let toggles = |index| ahead.read(index)?.toggles(ahead.read(index + 1));
        let is_busy = first.ready == Level::Low || toggles(0).or(toggles(1)) == Some(true);
        if is_busy && host.bus().awake && self.coverage.decodes {
            self.hold = Some(Hold::Unknown);
            self.note = Some("the capture starts while a program or erase is running");
        } else if lead_in.is_some_and(|lead_in| !lead_in.is_empty()) {
            self.note = Some("the capture starts within a command, whose first cycles are assumed");
        }
    }

    pub fn note(&self) -> Option<String> {
        self.note.map(str::to_owned)
    }

    /// When the model must next be woken. Its read timing matters only if `all` of it does.
    #[inline]
    pub fn deadline(&self, all: bool) -> Option<Time> {
        (all || self.chip.pins().trace.activity != Activity::Idle).then(|| self.chip.deadline())
    }

    #[inline]
    pub fn model_dq(&self) -> Bits {
        self.chip.pins().flash.dq
    }

    /// Steps the model at its deadline, given RY/BY# then and the next two cycles if they are
    /// reads. Returns whether its account has changed.
    #[inline]
    pub fn wake(
        &mut self,
        time: Time,
        ready: Level,
        reads: (Option<&Read>, Option<&Read>),
    ) -> bool {
        let old = self.chip.pins().trace.activity;
        self.chip.step(time);
        let new = self.chip.pins().trace.activity;
        if matches!(old, Activity::Program | Activity::Erase | Activity::Suspending)
            && !new.is_busy()
        {
            let dq7_is_valid = self.answer() != Answer::StatusElsewhere;
            let polls_on = |read| match self.progress.judge(read, reads.1, dq7_is_valid) {
                Some(Shown::DoneAt(end)) => end > time && read.start <= time,
                shown => shown.is_some() && read.end > time,
            };
            if ready == Level::Low || reads.0.is_some_and(polls_on) {
                self.hold = Some(if self.progress.is_doomed {
                    Hold::Failed(old)
                } else {
                    Hold::Overrun(old)
                });
            }
        }
        new != old || self.chip.has_event()
    }

    #[inline]
    pub fn drive(&mut self, time: Time, host: &HostPins) {
        let mut host = *host;
        self.skips_write &= host.bus().write_pulse;
        if self.skips_write || !self.coverage.decodes {
            // Data that no command has keeps the model reading.
            host.dq = Bits::known(0);
        }
        if self.skips_write {
            host.controls.set(Pin::WeN, Level::High);
        }
        self.chip.drive(time, &host);
    }

    #[inline]
    pub fn answer(&self) -> Answer {
        let answer = self.chip.pins().trace.answer;
        if self.hold.is_some() && answer != Answer::None { Answer::Status } else { answer }
    }

    #[inline]
    pub fn is_polled(&self) -> bool {
        matches!(self.answer(), Answer::Status | Answer::StatusElsewhere) && !self.chip.has_event()
    }

    /// Whether the status read under way shows that the operation has ended by `now`, if it
    /// shows anything.
    pub fn poll(&mut self, now: Time, read: &Read, next: Option<&Read>) -> Option<bool> {
        let dq7_is_valid = self.answer() == Answer::Status;
        match self.progress.judge(read, next, dq7_is_valid)? {
            // While RY/BY# is low it has the last word, unless the data changes before our eyes.
            Shown::DoneAt(end) if read.ready == Level::Low && end == read.start => {
                return Some(false);
            }
            Shown::DoneAt(end) => return Some(end <= now),
            Shown::Failed => self.fail(now),
            Shown::Busy => self.progress.is_still_busy(read),
        }
        Some(false)
    }

    fn fail(&mut self, now: Time) {
        self.chip.hurry(now);
        self.hold = Some(Hold::Failed(self.activity));
    }

    /// Only a chip that has failed turns ready at a write.
    pub fn fails_before_rise(&mut self, now: Time, ended: Option<&Cycle>) -> bool {
        let last_write = ended.and_then(Cycle::write).map(|write| write.end).or(self.last_write);
        let has_failed = matches!(self.hold, Some(Hold::Overrun(_)))
            && last_write.is_some_and(|end| now - end <= REACTION);
        if has_failed {
            self.fail(now);
        }
        has_failed
    }

    /// Whether an operation is running that, for all the capture shows, is over.
    #[inline]
    pub fn is_past_its_time(&self, now: Time) -> bool {
        match self.hold {
            None => self.progress.assumed_end.is_some_and(|end| now >= end),
            Some(hold) => !matches!(hold, Hold::Failed(_)),
        }
    }

    /// The end of the last read that showed the operation running beyond its maximum time.
    pub fn overran_until(&self) -> Option<Time> {
        self.progress.seen_busy.filter(|_| matches!(self.hold, Some(Hold::Overrun(_))))
    }

    pub fn end_operation(&mut self, now: Time) {
        self.hold = None;
        self.chip.hurry(now);
        self.read_saw_end = self.chip.pins().host.bus().reading;
        if let Some(address) = self.refused.take() {
            let width = self.part.width(self.chip.pins().host.is_narrow());
            self.chip.remember(address, width, width.mask());
        }
    }

    /// `is_the_flashs` says that the bus was not the host's.
    #[inline]
    pub fn cycle_ended(&mut self, cycle: &Cycle, is_the_flashs: bool, ahead: &Lookahead) {
        let saw_end = std::mem::take(&mut self.read_saw_end);
        self.progress.last_poll = cycle.read().filter(|_| self.is_polled()).copied();
        let Some(read) = cycle.read() else {
            self.last_write = Some(cycle.end());
            return;
        };
        let Pins { host, trace, .. } = self.chip.pins();
        let width = self.part.width(host.is_narrow());
        let is_array =
            self.answer() == Answer::Array && matches!(trace.mode, Mode::Array | Mode::Bypass);
        let is_sure = is_the_flashs
            && !saw_end
            && read.ready == Level::High
            && self.coverage.unseen_address == 0;
        if is_array
            && is_sure
            && let Some(address) = read.address.value()
            && let Some(data) = read.data.and_then(|data| data.masked(width.mask()).value())
        {
            // Data that toggles is the status of an operation that the model has missed.
            let unknown = if read.toggles(ahead.read(0)) == Some(true) {
                !0
            } else {
                self.coverage.unseen_data
            };
            self.chip.remember(Address(address), width, (data | unknown) & width.mask());
        }
    }

    /// Puts into `pins` the model's account since the last one, as it holds for the chip.
    #[inline]
    pub fn trace(&mut self, now: Time, pins: &mut Pins, ahead: &Lookahead) {
        let Pins { host, trace, .. } = pins;
        self.chip.take_trace(trace);
        if self.hold.is_some() {
            self.apply_hold(now, trace);
        }
        if trace.has_event() || trace.activity != self.activity {
            self.correct(now, host, trace, ahead);
        }
        self.coverage.censor(trace);
    }

    #[cold]
    fn apply_hold(&mut self, now: Time, trace: &mut Trace) {
        let (activity, objection) = match self.hold {
            _ if matches!(trace.activity, Activity::Reset | Activity::Off) => {
                (None, Complaint::None)
            }
            Some(Hold::Failed(_)) if trace.command == Command::Reset => (None, Complaint::None),
            Some(Hold::Failed(Activity::Program | Activity::ProgramFailed)) => {
                (Some(Activity::ProgramFailed), Complaint::Failed)
            }
            Some(Hold::Failed(_)) => (Some(Activity::EraseFailed), Complaint::Failed),
            Some(Hold::Overrun(activity)) => (Some(activity), Complaint::Busy),
            _ => (Some(Activity::Erase).filter(|_| !trace.has_event()), Complaint::None),
        };
        let Some(activity) = activity else {
            self.hold = None;
            return;
        };
        // The model is free to take a command that the chip ignores.
        if !matches!(trace.command, Command::None | Command::Cycle | Command::Reset) {
            self.chip.hurry(now);
            (trace.command, trace.complaint, trace.remaining) =
                (Command::None, objection, Time::ZERO);
        }
        (trace.activity, trace.answer) = (activity, self.answer());
    }

    fn correct(&mut self, now: Time, host: &HostPins, trace: &mut Trace, ahead: &Lookahead) {
        self.may_be_erasing &= !matches!(trace.command, Command::SectorErase | Command::ChipErase);
        let pins = Pins { host: *host, trace: *trace, ..Pins::IDLE };
        match trace.complaint {
            Complaint::NoErase if self.may_be_erasing => trace.complaint = Complaint::None,
            Complaint::Busy if trace.activity != Activity::EraseWindow && self.hold.is_none() => {
                let end = ahead.ready_rises.front().copied().or(self.progress.assumed_end);
                trace.remaining = end.map_or(trace.remaining, |end| (end - now).max(Time::ZERO));
            }
            Complaint::None | Complaint::ZeroToOne
                if progress::is_refused(now, &pins, self.part, ahead, self.is_our_model) =>
            {
                trace.complaint = Complaint::Protected;
                let address = trace.offset.address(self.part.width(host.is_narrow()));
                self.refused = Some(address).filter(|_| trace.command == Command::Program);
            }
            _ => {}
        }
        let old = std::mem::replace(&mut self.activity, trace.activity);
        self.progress.follow(now, old, &Pins { trace: *trace, ..pins }, self.part);
    }
}
