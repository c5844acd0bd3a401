//! Keeps the model in step with the chip in the capture, which is faster or slower than it, may
//! fail or be protected, and holds data that nobody has told it of.

use super::audit::Cells;
use super::chip::Chip;
use super::coverage::Coverage;
use super::cycle::{Cycle, Read};
use super::lead_in::LeadIn;
use super::lookahead::Lookahead;
use super::progress::{self, Progress, Shown, Trust};
use crate::capture::decode::{Instant, Layout};
use crate::error::Result;
use crate::monitor::Fact;
use crate::part::commands::{DQ3, DQ5, DQ7, SECTOR_ERASE, SUSPEND};
use crate::part::{Feature, Part};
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
    /// And of this very part, so its times are the table's.
    pub is_same_part: bool,
    progress: Progress,
    hold: Option<Hold>,
    /// A 1 for each bank that the latest operation made busy, and that the latest erase did.
    busy_banks: u32,
    erase_banks: u32,
    /// As last reported.
    activity: Activity,
    last_write: Option<Time>,
    /// The chip has given another part's IDs, so the typical times say nothing of it.
    pub is_stranger: bool,
    /// The suspended sector at this address has read as erased: the erase ended first.
    finished_erase: Option<Bits>,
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
            is_same_part: false,
            progress: Progress::default(),
            hold: None,
            busy_banks: u32::MAX,
            erase_banks: u32::MAX,
            activity: Activity::Idle,
            last_write: None,
            is_stranger: false,
            finished_erase: None,
            may_be_erasing: false,
            skips_write: false,
            note: None,
        }
    }

    /// A waveform of norbench's own says what its part was.
    pub fn learn(&mut self, fact: &Fact) {
        match fact {
            Fact::Adverse => self.chip.configure(true, true),
            // It is the waveform of a check, so its part is the chip in that capture.
            Fact::Preprograms => {
                self.chip.configure(true, false);
                self.is_our_model = false;
            }
            _ => {}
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
        (ahead, cells): (&Lookahead, &Cells),
    ) {
        self.skips_write = lead_in.is_some_and(|lead_in| lead_in.skips_first_write);
        self.may_be_erasing = lead_in.is_some();
        // The pins have been so for a while, so that no pulse is a glitch for being cut short.
        self.chip.join(first.time);
        self.drive(first.time, host, ahead, cells);
        self.chip.join(first.time);
        self.chip.step(first.time);

        let toggles = |index| ahead.read(index)?.toggles(ahead.read(index + 1));
        let is_polled =
            self.coverage.unseen_address == 0 && toggles(0).or(toggles(1)) == Some(true);
        let is_busy = first.ready == Level::Low || is_polled;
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

    /// Steps the model at its deadline, given RY/BY# then. Returns whether its account has changed.
    #[inline]
    pub fn wake(&mut self, time: Time, ready: Level, ahead: &Lookahead) -> bool {
        let old = self.chip.pins().trace.activity;
        self.chip.step(time);
        let new = self.chip.pins().trace.activity;
        if matches!(old, Activity::Program | Activity::Erase | Activity::Suspending)
            && !new.is_busy()
        {
            let trust = self.trust(self.answer() != Answer::StatusElsewhere);
            let upcoming = ahead.ended.as_ref().or(ahead.cycles.front()).and_then(Cycle::read);
            let polls_on = |read| match self.progress.judge(read, ahead, trust) {
                Some(Shown::DoneAt(end)) => end > time && read.start <= time,
                shown => shown.is_some() && read.end > time,
            };
            if ready == Level::Low || upcoming.is_some_and(polls_on) {
                // Our model is never late. It stays busy only once it has set DQ5.
                let is_punctual = self.is_our_model && self.is_same_part;
                self.hold = match (is_punctual, self.part.has(Feature::Dq5)) {
                    (true, false) => None,
                    (false, _) if !self.progress.is_doomed => Some(Hold::Overrun(old)),
                    _ => Some(Hold::Failed(old)),
                };
            }
        }
        new != old || self.chip.has_event()
    }

    fn trust(&self, dq7: bool) -> Trust {
        Trust { dq7, dq5: self.part.has(Feature::Dq5), address: self.coverage.unseen_address == 0 }
    }

    #[inline(always)]
    pub fn drive(&mut self, time: Time, host: &HostPins, ahead: &Lookahead, cells: &Cells) {
        let mut host = *host;
        self.skips_write &= host.bus().write_pulse;
        if self.skips_write || !self.coverage.decodes {
            // Data that no command has keeps the model reading.
            host.dq = Bits::known(0);
        }
        if self.skips_write {
            host.controls.set(Pin::WeN, Level::High);
        }
        let mut opcode = None;
        if host.bus().write_pulse {
            opcode = ahead.write_at(time).map(|write| write.opcode());
            self.prepare_write(time, Address(host.a.ones()), opcode, cells);
        }
        self.chip.drive(time, host, opcode);
    }

    /// Tells the model what reads have shown, where that decides what it makes of the write.
    fn prepare_write(&mut self, time: Time, a: Address, opcode: Option<u32>, cells: &Cells) {
        if let Some(address) = self.finished_erase.take().filter(|_| opcode != Some(SECTOR_ERASE)) {
            self.chip.finish_erase(address, time);
            self.may_be_erasing = true;
        }
        if self.chip.awaits_data && self.coverage.unseen_address == 0 {
            let word = a.offset(self.part.widest());
            self.chip.load(word, cells.at_best(word, self.part.widest()));
        }
    }

    pub fn mode(&self) -> Mode {
        self.chip.pins().trace.mode
    }

    #[inline]
    pub fn answer(&self) -> Answer {
        let answer = self.chip.pins().trace.answer;
        let is_held = self.hold.is_some() && answer != Answer::None && self.reads_busy_bank();
        if is_held { Answer::Status } else { answer }
    }

    #[cold]
    fn reads_busy_bank(&self) -> bool {
        let word = Address(self.chip.pins().host.a.ones()).offset(self.part.widest());
        self.busy_banks & self.coverage.banks_at(word) != 0
    }

    #[inline]
    pub fn is_polled(&self) -> bool {
        matches!(self.answer(), Answer::Status | Answer::StatusElsewhere) && !self.chip.has_event()
    }

    /// What the status read under way shows of the operation, if anything.
    pub fn poll(&mut self, now: Time, read: &Read, ahead: &Lookahead) -> Option<Shown> {
        let shown =
            self.progress.judge(read, ahead, self.trust(self.answer() == Answer::Status))?;
        match shown {
            // While RY/BY# is low it has the last word, unless the data changes before our eyes.
            Shown::DoneAt(end) if read.ready == Level::Low && end == read.start => {
                return Some(Shown::Busy);
            }
            Shown::DoneAt(_) => {}
            Shown::Failed => self.fail(now),
            Shown::Busy => self.progress.is_still_busy(read),
        }
        Some(shown)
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
            None => self.progress.assumed_end.is_some_and(|end| now >= end || self.is_stranger),
            Some(hold) => !matches!(hold, Hold::Failed(_)),
        }
    }

    /// Whether the write that starts `now` suspends the erase. Its host holds that to be running.
    pub fn is_being_suspended(&self, now: Time, ahead: &Lookahead) -> bool {
        (self.activity, self.hold) == (Activity::Erase, None)
            && self.part.has(Feature::EraseSuspend)
            && ahead.write_at(now).is_some_and(|write| write.opcode() == SUSPEND)
    }

    /// The end of the last read that showed the operation running beyond its maximum time.
    pub fn overran_until(&self) -> Option<Time> {
        self.progress.seen_busy.filter(|_| matches!(self.hold, Some(Hold::Overrun(_))))
    }

    pub fn end_operation(&mut self, now: Time) {
        self.hold = None;
        self.chip.hurry(now);
    }

    #[inline]
    pub fn cycle_ended(&mut self, cycle: &Cycle) {
        let Some(read) = cycle.read() else {
            (self.last_write, self.progress.last_poll) = (Some(cycle.end()), None);
            return;
        };
        match self.answer() {
            // A read of another bank does not toggle DQ6.
            Answer::Array if self.activity.is_busy() => {}
            Answer::SuspendedStatus => {
                // Status has a 0 on DQ5.
                let is_erased = read.is_sure
                    && read.status().is_some_and(|data| data == 0xFF)
                    && self.coverage.unseen_address == 0
                    && self.part.has(Feature::Dq5);
                self.finished_erase = is_erased.then_some(read.address);
                self.progress.last_poll = None;
            }
            _ => self.progress.last_poll = self.is_polled().then_some(*read),
        }
    }

    /// Puts into `pins` the model's account since the last one, as it holds for the chip.
    #[inline]
    pub fn trace(&mut self, now: Time, pins: &mut Pins, ahead: &Lookahead, cells: &Cells) {
        let Pins { host, trace, .. } = pins;
        self.chip.take_trace(trace);
        if self.hold.is_some() {
            self.apply_hold(now, trace);
        }
        if trace.has_event() || trace.activity != self.activity {
            self.correct(now, host, trace, (ahead, cells));
        }
    }

    /// Takes out of that account the complaints that the chip need not share.
    #[inline]
    pub fn excuse(&self, trace: &mut Trace, ahead: &Lookahead) {
        // The host is told to check DQ3 after a late sector, and a 0 says that it was in time.
        let is_window_open = |read: &Read| {
            read.status().is_some_and(|status| status & (DQ7 | DQ5 | DQ3) == 0)
                && self.part.has(Feature::Dq3)
        };
        let is_excused = match trace.complaint {
            Complaint::NoErase => self.may_be_erasing,
            Complaint::WindowClosed => ahead.read(0).is_some_and(is_window_open),
            _ => false,
        };
        if is_excused {
            trace.complaint = Complaint::None;
        }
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

    fn follow_banks(&mut self, trace: &Trace) {
        let addressed = self.coverage.banks_at(trace.offset);
        match trace.command {
            Command::SectorErase if self.activity == Activity::EraseWindow => {
                self.erase_banks |= addressed
            }
            Command::SectorErase => self.erase_banks = addressed,
            Command::ChipErase => self.erase_banks = u32::MAX,
            _ => {}
        }
        self.busy_banks = match trace.command {
            Command::Program => addressed,
            Command::PasswordProgram | Command::PasswordUnlock => u32::MAX,
            Command::SectorErase | Command::ChipErase | Command::Resume => self.erase_banks,
            _ => self.busy_banks,
        };
    }

    fn correct(
        &mut self,
        now: Time,
        host: &HostPins,
        trace: &mut Trace,
        known: (&Lookahead, &Cells),
    ) {
        self.may_be_erasing &= !matches!(trace.command, Command::SectorErase | Command::ChipErase);
        self.follow_banks(trace);
        let pins = Pins { host: *host, trace: *trace, ..Pins::IDLE };
        match trace.complaint {
            Complaint::Busy if trace.activity != Activity::EraseWindow && self.hold.is_none() => {
                let end = known.0.ready_rises.front().copied().or(self.progress.assumed_end);
                trace.remaining = end.map_or(trace.remaining, |end| (end - now).max(Time::ZERO));
            }
            Complaint::None | Complaint::ZeroToOne
                if progress::is_refused(now, &pins, self.part, known, self.is_our_model) =>
            {
                trace.complaint = Complaint::Protected;
            }
            _ => {}
        }
        let old = std::mem::replace(&mut self.activity, trace.activity);
        self.progress.follow(now, old, &Pins { trace: *trace, ..pins }, self.part);
    }
}
