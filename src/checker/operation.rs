//! Follows the model's event port: passes on its complaints, times the embedded operations (tBUSY,
//! tWHWH1, tWHWH2), and sees what state the host leaves the part in.

use std::mem::{replace, take};

use super::complaint::is_refusal;
use super::edges::Step;
use super::polling::{Polling, Target};
use super::{Conditions, Fault, Measure, NEVER, Objection, Scoreboard, Stopped};
use crate::part::{Parameter, Part, Side};
use crate::pins::{Activity, Command, Complaint, Level, Offset, Pin, Pins, Width};
use crate::time::Time;

struct Program {
    offset: Offset,
    width: Width,
    /// `NEVER` for one that is refused or has failed: its time says nothing of the part.
    started: Time,
    limit: Time,
}

#[derive(Default)]
struct Erase {
    /// The first byte of each sector that it changes.
    sectors: Vec<Offset>,
    /// How many sectors its time is shared among.
    share: usize,
    /// How many bytes it may have to program to 0 first.
    bytes: u32,
    is_whole_chip: bool,
    /// Since when it has been erasing, and for how long it had before its last suspension.
    running_since: Option<Time>,
    spent: Time,
}

pub(super) struct Operations {
    program: Option<Program>,
    erase: Erase,
    pub polling: Polling,
    /// The word of the latest program, while that runs or has DQ5 set.
    programmed: Option<Offset>,
    is_suspended: bool,
    last_command: Time,
    /// The command that RY/BY# has yet to fall for.
    busy_from: Time,
    /// RY/BY# has fallen, so its rise will time the operation.
    busy_shown: bool,
    /// What the status bits say of its end, for a source without RY/BY#.
    pub polled_end: Option<Time>,
    /// RESET# or VCC: the one that last changed.
    stopped_by: Pin,
    pub preprograms: bool,
    hides_sectors: bool,
}

impl Operations {
    pub fn new(conditions: &Conditions) -> Self {
        Self {
            program: None,
            erase: Erase::default(),
            polling: Polling::default(),
            programmed: None,
            is_suspended: false,
            last_command: NEVER,
            busy_from: NEVER,
            busy_shown: false,
            polled_end: None,
            stopped_by: Pin::ResetN,
            preprograms: conditions.preprograms,
            hides_sectors: conditions.hides_sectors,
        }
    }

    #[cold]
    pub fn changed_unusually(&mut self, step: &Step) {
        if step.touched(Pin::ResetN) || step.touched(Pin::Vcc) {
            self.stopped_by = if step.is_low(Pin::Vcc) { Pin::Vcc } else { Pin::ResetN };
        }
    }

    /// The trace has an event, or the activity has changed.
    #[inline]
    pub fn traced(&mut self, now: Time, before: &Pins, after: &Pins, scoreboard: &mut Scoreboard) {
        let trace = &after.trace;
        match trace.command {
            Command::Program | Command::PasswordProgram => {
                self.begin_program(now, before, after, scoreboard)
            }
            Command::SectorErase | Command::ChipErase => {
                self.select_sectors(before, after, scoreboard)
            }
            Command::Reset => scoreboard.findings.probe_attempt_ended(),
            _ => {}
        }
        if trace.complaint != Complaint::None {
            self.complained(now, before, after, scoreboard);
        }
        if trace.command != Command::None {
            self.last_command = now;
        }
        if trace.activity != before.trace.activity {
            self.activity_changed(now, before, after, scoreboard);
        }
    }

    fn begin_program(&mut self, now: Time, before: &Pins, after: &Pins, scoreboard: &Scoreboard) {
        let width = scoreboard.part.width(before.host.is_narrow());
        let accelerated = after.host.controls.at_high_voltage(Pin::Acc);
        self.programmed = Some(after.trace.offset);
        self.program = Some(Program {
            offset: after.trace.offset,
            width,
            started: if is_refusal(after.trace.complaint) { NEVER } else { now },
            limit: scoreboard.part.program_time(width, accelerated).max,
        });
    }

    #[cold]
    fn select_sectors(&mut self, before: &Pins, after: &Pins, scoreboard: &Scoreboard) {
        if before.trace.activity != Activity::EraseWindow {
            self.erase = Erase::default();
        }
        let sectors = &mut self.erase.sectors;
        if after.trace.command == Command::ChipErase {
            sectors.extend(scoreboard.part.sectors().map(|sector| sector.start));
        } else if !is_refusal(after.trace.complaint) {
            let start = scoreboard.part.sector_at(after.trace.offset).start;
            if let Err(place) = sectors.binary_search(&start) {
                sectors.insert(place, start);
            }
        }
        self.erase.is_whole_chip = after.trace.command == Command::ChipErase;
        let part = scoreboard.part;
        if self.hides_sectors && after.trace.command == Command::SectorErase {
            let largest = part.sectors().map(|sector| sector.bytes()).max().unwrap_or_default();
            self.erase.share += 1;
            self.erase.bytes = (self.erase.bytes + largest).min(part.bytes());
        } else {
            self.erase.share = sectors.len();
            self.erase.bytes = sectors.iter().map(|&start| part.sector_at(start).bytes()).sum();
        }
    }

    #[cold]
    fn complained(&mut self, now: Time, before: &Pins, after: &Pins, scoreboard: &mut Scoreboard) {
        let trace = &after.trace;
        let fault = if trace.complaint == Complaint::Interrupted {
            let program =
                self.program.take().filter(|_| before.trace.activity == Activity::Program);
            let erase = take(&mut self.erase);
            Fault::Interrupted(Stopped {
                by: self.stopped_by,
                program: program.map(|program| (program.offset, program.width)),
                untouched: erase.running_since.is_none() && erase.spent == Time::ZERO,
                sectors: erase.sectors,
            })
        } else {
            if (trace.command, trace.complaint) == (Command::None, Complaint::Protected) {
                // A chip erase has passed over this sector.
                self.erase.sectors.retain(|&start| start != trace.offset);
            }
            // Times that the message leaves out would only keep repeats from folding.
            let timed = matches!(trace.complaint, Complaint::Busy | Complaint::TooSoon);
            let elapsed =
                if self.last_command == NEVER { Time::ZERO } else { now - self.last_command };
            Fault::Objection(Objection {
                complaint: trace.complaint,
                offset: trace.offset,
                data: trace.data,
                width: scoreboard.part.width(before.host.is_narrow()),
                activity: before.trace.activity,
                elapsed: if timed { elapsed } else { Time::ZERO },
                remaining: if timed { trace.remaining } else { Time::ZERO },
            })
        };
        scoreboard.report(fault, now);
    }

    #[inline]
    fn activity_changed(
        &mut self,
        now: Time,
        before: &Pins,
        after: &Pins,
        scoreboard: &mut Scoreboard,
    ) {
        let (old, new) = (before.trace.activity, after.trace.activity);
        let halted = matches!(new, Activity::Reset | Activity::Aborting | Activity::Off);
        let polled_end = self.polled_end.take();
        if new.is_busy() && !old.is_busy() && after.flash.ready == Level::High {
            self.busy_from = now;
        }
        if new == Activity::Erase {
            self.erase.running_since = Some(now);
        }
        if old.is_busy() && (!new.is_busy() || new.has_failed() || halted) {
            let target = self.target(old == Activity::Program).filter(|_| !halted);
            self.polling.ended(now, &before.trace, target, scoreboard);
        }
        self.programmed.take_if(|_| !matches!(new, Activity::Program | Activity::ProgramFailed));
        self.is_suspended =
            new == Activity::Suspended || (self.is_suspended && self.programmed.is_some());
        if halted || new.has_failed() {
            (self.program, self.busy_from) = (None, NEVER);
            if new != Activity::ProgramFailed {
                self.erase = Erase::default();
            }
        } else if !new.is_busy() {
            scoreboard.overdue(Parameter::Busy, replace(&mut self.busy_from, NEVER), now);
            // Otherwise the rise of RY/BY# will time it.
            if !self.busy_shown {
                self.complete(polled_end, new, scoreboard);
            }
        }
    }

    #[inline]
    pub fn ready_changed(&mut self, now: Time, pins: &Pins, scoreboard: &mut Scoreboard) {
        let was_busy = replace(&mut self.busy_shown, pins.flash.ready == Level::Low);
        if self.busy_shown {
            scoreboard.device(Parameter::Busy, replace(&mut self.busy_from, NEVER), now);
        } else if was_busy {
            self.complete(Some(now), pins.trace.activity, scoreboard);
        }
    }

    /// The running operation has ended or been suspended, at `end` if the pins show when.
    #[inline]
    fn complete(&mut self, end: Option<Time>, activity: Activity, scoreboard: &mut Scoreboard) {
        if let Some(program) = self.program.take() {
            scoreboard.record(program.measure(end.unwrap_or(NEVER)), None);
            return;
        }
        if let (Some(since), Some(end)) = (self.erase.running_since.take(), end) {
            self.erase.spent += end - since;
            if activity != Activity::Suspended {
                scoreboard.record(self.erase.measure(end, self.preprograms, scoreboard.part), None);
            }
        }
        if activity != Activity::Suspended {
            self.erase = Erase::default();
        }
    }

    /// The host has sampled a read.
    #[inline]
    pub fn read(&mut self, time: Time, pins: &Pins, scoreboard: &mut Scoreboard) {
        let (part, programmed, sectors) = (scoreboard.part, self.programmed, &self.erase.sectors);
        // A 32-bit processor polls a narrower bus with several reads.
        let is_target = |offset: Offset| {
            programmed.is_some_and(|word| word.0 / 4 == offset.0 / 4)
                || sectors.contains(&part.sector_at(offset).start)
        };
        self.polling.read(time, pins, is_target, scoreboard);
    }

    #[inline]
    fn target(&self, programming: bool) -> Option<Target> {
        let program = self.program.as_ref().filter(|_| programming).map(|program| program.offset);
        let offset = program.or(self.erase.sectors.first().copied())?;
        let erasing = program.is_none();
        Some(Target { offset, erasing, is_one_of_many: erasing && self.erase.sectors.len() > 1 })
    }

    /// The host has done all that it will, and left the part as `pins` show.
    pub fn host_has_finished(&mut self, now: Time, pins: &Pins, scoreboard: &mut Scoreboard) {
        self.polling.ended(now, &pins.trace, self.target(self.program.is_some()), scoreboard);
        if pins.trace.activity.has_failed() {
            scoreboard.report(Fault::Unfinished(pins.trace.activity), now);
        }
        if self.is_suspended || pins.trace.activity == Activity::Suspending {
            scoreboard.report(Fault::Unfinished(Activity::Suspended), now);
        }
    }

    /// An operation that is still running is a fault only if it is late already.
    pub fn finish(&mut self, now: Time, scoreboard: &mut Scoreboard) {
        self.polling.conclude(scoreboard);
        scoreboard.overdue(Parameter::Busy, self.busy_from, now);
        let Some(now) = self.busy_shown.then_some(now).or(self.polled_end) else { return };
        let measure = match (&self.program, self.erase.running_since) {
            (Some(program), _) => program.measure(now),
            (None, Some(since)) => {
                self.erase.spent += now - since;
                self.erase.measure(now, self.preprograms, scoreboard.part)
            }
            (None, None) => return,
        };
        if measure.slack() < Time::ZERO {
            scoreboard.record(measure, None);
        }
    }
}

impl Program {
    fn measure(&self, end: Time) -> Measure {
        let (parameter, side) = (Parameter::Whwh1, Side::Device);
        Measure { parameter, side, from: self.started, to: end, limit: self.limit }
    }
}

impl Erase {
    /// It is measured from when an erase of one sector would have had to start, to end at `end` at
    /// this one's pace.
    fn measure(&self, end: Time, preprograms: bool, part: Part) -> Measure {
        let share = self.share.max(1) as i64;
        let from = if self.sectors.is_empty() { NEVER } else { end - self.spent / share };
        let times = &part.datasheet.performance;
        // Not every part's chip erase takes the sum of its sectors' times.
        let mut limit =
            if self.is_whole_chip { times.chip_erase.max / share } else { times.sector_erase.max };
        if preprograms {
            limit += part.preprogramming(self.bytes) / share;
        }
        Measure { parameter: Parameter::Whwh2, side: Side::Device, from, to: end, limit }
    }
}
