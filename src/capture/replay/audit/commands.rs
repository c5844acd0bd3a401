//! What the model's account of the writes does to what is known of the chip.

use std::mem::{replace, take};

use super::Audit;
use super::operation::{Erase, Operation, Task};
use super::stray::Stray;
use crate::checker::{Code, Failure, Witness, WrongAnswer};
use crate::part::{Duration, Feature};
use crate::pins::{Activity, Bits, Command, Complaint, Level, Pin, Pins, Trace, Width};
use crate::time::Time;

/// The first write of in-system protection, which is a command only with VID on RESET#.
const PROTECT: u32 = 0x60;

impl Audit<'_> {
    /// Takes the pins with the model's account, before anything is censored.
    #[inline]
    pub fn traced(&mut self, now: Time, pins: &Pins) {
        let (trace, controls) = (&pins.trace, pins.host.controls);
        let protects = |low: u16| low & Pin::WpN.mask();
        if controls.high_voltage() != self.controls.high_voltage()
            || protects(controls.low()) != protects(self.controls.low())
        {
            self.controls = controls;
            self.cells.forget_protection();
        }
        if trace.has_event() || trace.activity != self.activity {
            self.take_account(now, pins);
        }
        if pins.flash.ready != self.ready {
            self.ready_changed(now, pins.flash.ready);
        }
    }

    /// The chip may have missed the write that has just ended, or latched something else.
    pub fn doubt_write(&mut self) {
        self.doubts_command = true;
    }

    /// From now on, any write may be missing from the capture.
    pub fn go_blind(&mut self, now: Time) {
        if !replace(&mut self.is_blind, true) {
            self.lose_track(now);
        }
    }

    /// The chip may have taken any commands, as before the capture began.
    pub fn lose_track(&mut self, now: Time) {
        self.abandon(now);
        self.suspended = None;
        self.cells.forget_all();
        self.registers.doubt();
        self.settles_at = now + self.part.datasheet.performance.data_settle;
        self.stray = Stray::new(self.coverage.geometry.all_banks(), None);
        (self.doubts_mode, self.may_be_suspended) = (true, self.part.has(Feature::EraseSuspend));
    }

    /// RY/BY# is connected and high `now`, so no operation is running.
    pub fn is_ready(&mut self, now: Time) {
        self.stray = Stray::default();
        // A read that is under way may have begun with status.
        self.settles_at = self.settles_at.max(now + self.coverage.resolution.max(Time::ps(1)));
    }

    /// The chip has set DQ5, and goes on giving status.
    pub fn failed(&mut self, now: Time) {
        let failure = match self.operation.as_ref().map(|operation| &operation.task) {
            Some(&Task::Program { offset, width, is_doomed, .. }) => {
                let address = offset.address(width);
                if is_doomed { Failure::Doomed(address) } else { Failure::Program(address) }
            }
            Some(Task::Erase(_) | Task::Suspension) => Failure::Erase,
            Some(Task::Other) | None => Failure::Unknown,
        };
        if !replace(&mut self.has_reported_dq5, true) {
            self.ledger.report(WrongAnswer::Dq5(failure), now);
        }
    }

    #[cold]
    fn take_account(&mut self, now: Time, pins: &Pins) {
        let trace = &pins.trace;
        let old = replace(&mut self.activity, trace.activity);
        if matches!(trace.activity, Activity::Reset | Activity::Aborting | Activity::Off) {
            return self.halt(now);
        }
        if old.has_failed() && !trace.activity.has_failed() {
            self.abandon(now);
            self.has_reported_dq5 = false;
        }
        match trace.command {
            Command::None | Command::Abort => self.take_complaint(now, trace),
            _ => self.take_command(now, old, pins),
        }
        if trace.activity == Activity::Idle && self.suspended.is_some() {
            // The erase seems to have ended before it could be suspended.
            self.abandon(now);
            self.abandon_suspended();
            self.may_be_suspended = true;
        }
        // The datasheet leaves open what the chip makes of these, and so what it then reads.
        self.doubts_command |= Code::of_complaint(trace.complaint) == Code::NotPromised
            && trace.complaint != Complaint::A11High;
        let ends_command = trace.has_event() && trace.command != Command::Cycle;
        if ends_command && (take(&mut self.doubts_command) || self.is_blind) {
            self.lose_track(now);
        }
    }

    /// RESET# or the loss of power leaves the chip reading its array, and its work half done.
    fn halt(&mut self, now: Time) {
        self.abandon(now);
        self.abandon_suspended();
        self.registers.close(&mut self.ledger);
        self.cells.forget_protection();
        if take(&mut self.doubts_mode) {
            self.cells.forget_all();
        }
        self.stray = Stray::default();
        (self.doubts_command, self.may_be_suspended) = (false, false);
        (self.is_in_secsi, self.has_reported_dq5) = (false, false);
    }

    fn take_command(&mut self, now: Time, old: Activity, pins: &Pins) {
        use Command as C;
        let trace = &pins.trace;
        let width = self.part.width(pins.host.is_narrow());
        self.settle_unplaced();
        match trace.command {
            C::SectorErase if old == Activity::EraseWindow => return self.add_sector(now, trace),
            C::Suspend => return self.suspend(now),
            C::Cycle if trace.activity.has_failed() => {}
            // The chip is busy, whatever the model thinks; unless the line is another chip's too.
            C::Cycle if self.ready == Level::Low => self.doubts_command = true,
            _ => self.host_goes_on(now),
        }
        if trace.command == C::Cycle {
            return;
        }
        self.registers.close(&mut self.ledger);
        let changes_array = matches!(trace.command, C::Program | C::SectorErase | C::ChipErase);
        if take(&mut self.doubts_mode) && !changes_array {
            self.cells.forget_all();
        }
        match trace.command {
            C::Program => self.begin_program(now, pins, width),
            C::SectorErase | C::ChipErase => self.begin_erase(now, trace, width),
            C::Resume => self.resume(now),
            C::SecSiEnter | C::SecSiExit => self.is_in_secsi = trace.command == C::SecSiEnter,
            C::Reset | C::Autoselect | C::Cfi | C::BypassEnter | C::BypassExit => {}
            _ => self.cells.forget_protection(),
        }
        if trace.activity.is_busy() && self.operation.is_none() {
            let duration = self.part.program_time(width, false);
            self.begin(Operation::new(Task::Other, now, duration, u32::MAX));
        }
    }

    fn take_complaint(&mut self, now: Time, trace: &Trace) {
        let sector = self.coverage.geometry.sector_at(trace.offset);
        let bank = self.coverage.banks_at(trace.offset);
        let is_erasing = matches!(self.operation, Some(Operation { task: Task::Erase(_), .. }));
        match (trace.complaint, &mut self.operation) {
            (Complaint::WindowClosed, Some(Operation { task: Task::Erase(erase), banks, .. })) => {
                // A chip whose window is a little longer takes this sector too.
                (erase.window_opened, *banks) = (None, *banks | bank);
                self.cells.forget_sector(sector);
            }
            (Complaint::WindowCancelled, _) => self.abandon(now),
            // A chip erase has passed over this sector.
            (Complaint::Protected, Some(Operation { task: Task::Erase(erase), .. })) => {
                erase.sectors.retain(|&selected| selected != sector);
            }
            // The model's time stood in for the chip's, so the chip may have taken the write.
            (Complaint::Busy | Complaint::WindowClosed, _) if self.ready == Level::High => {
                self.lose_track(now);
            }
            // The erase may have ended before it could be suspended.
            (Complaint::Suspended | Complaint::SuspendedSector, _) => self.lose_track(now),
            (Complaint::NoErase, _) if is_erasing || self.may_be_suspended => self.lose_track(now),
            (Complaint::BadUnlock1, _)
                if trace.data & 0xFF == PROTECT && self.part.has(Feature::InSystemProtect) =>
            {
                self.lose_track(now);
            }
            _ => {}
        }
    }

    fn begin(&mut self, mut operation: Operation) {
        operation.is_hasty = take(&mut self.is_hasty);
        operation.is_on_ready = self.ready == Level::Low;
        (self.operation, self.stray) = (Some(operation), Stray::default());
    }

    fn begin_program(&mut self, now: Time, pins: &Pins, width: Width) {
        let (trace, coverage) = (&pins.trace, self.coverage);
        let is_doomed = trace.complaint == Complaint::ZeroToOne;
        let offset = coverage.seen(trace.offset);
        let data = Bits::new(trace.data, coverage.unseen_data | !width.mask(), 0);
        let task = match trace.complaint {
            Complaint::Protected | Complaint::WriteProtected => Task::Other,
            _ if self.is_in_secsi => {
                self.cells.forget_word(offset, width);
                Task::Other
            }
            _ => Task::Program { offset, width, data, is_doomed },
        };
        let duration = self.part.program_time(width, false);
        self.begin(Operation::new(task, now, duration, self.coverage.banks_at(offset)));
    }

    fn begin_erase(&mut self, now: Time, trace: &Trace, width: Width) {
        let is_chip = trace.command == Command::ChipErase;
        let addressed = (trace.offset, width);
        let erase = Erase {
            sectors: Vec::new(),
            addressed,
            is_of_several: is_chip,
            is_of_chip: is_chip,
            window_opened: None,
        };
        let nothing = Duration { typical: Time::ZERO, max: Time::ZERO };
        let mut operation = Operation::new(Task::Erase(erase), now, nothing, 0);
        if let (true, Task::Erase(erase)) = (is_chip, &mut operation.task) {
            let sectors = &self.coverage.geometry.sectors;
            if !is_refusal(trace) {
                erase.sectors.extend(0..sectors.len());
            }
            operation.banks = u32::MAX;
            operation.duration = self.part.datasheet.performance.chip_erase;
            operation.deadline =
                now + operation.duration.max + self.part.preprogramming(self.part.bytes());
        }
        self.may_be_suspended = false;
        self.begin(operation);
        if !is_chip {
            self.add_sector(now, trace);
        }
    }

    fn add_sector(&mut self, now: Time, trace: &Trace) {
        let (geometry, times) = (&self.coverage.geometry, &self.part.datasheet.performance);
        let (sector, bank) =
            (geometry.sector_at(trace.offset), self.coverage.banks_at(trace.offset));
        let possible = if self.coverage.shows_sectors() {
            sector..sector + 1
        } else {
            0..geometry.sectors.len()
        };
        let bytes = geometry.sectors[possible].iter().map(|sector| sector.bytes()).max();
        let preprogramming = self.part.preprogramming(bytes.unwrap_or_default());
        let Some(operation) = &mut self.operation else { return };
        let Task::Erase(erase) = &mut operation.task else { return };
        erase.is_of_several |= operation.banks != 0 && erase.sectors != [sector];
        erase.window_opened = (times.erase_window > Time::ZERO).then_some(now);
        if !is_refusal(trace) && !erase.sectors.contains(&sector) {
            erase.sectors.push(sector);
        }
        operation.banks |= bank;
        operation.duration.typical += times.sector_erase.typical;
        operation.duration.max += times.sector_erase.max;
        operation.deadline += times.erase_window + times.sector_erase.max + preprogramming;
    }

    fn suspend(&mut self, now: Time) {
        let erase = self.operation.take_if(|one| matches!(one.task, Task::Erase(_)));
        let Some(mut erase) = erase else { return self.lose_track(now) };
        if self.ready == Level::Low {
            erase.busy_until = Some(now);
        }
        let max = self.part.datasheet.performance.suspend;
        let duration = Duration { typical: max, max };
        self.begin(Operation::new(Task::Suspension, now, duration, erase.banks));
        self.suspended = Some(erase);
    }

    fn resume(&mut self, now: Time) {
        let Some(mut operation) = self.suspended.take() else { return self.lose_track(now) };
        if let Task::Erase(erase) = &mut operation.task {
            erase.window_opened = None;
        }
        // How far it had got is not known, so it may need all its time again.
        operation.deadline = now + (operation.deadline - operation.started);
        // Time spent suspended is not time spent erasing.
        let was_long = operation.witness(None, self.part) == Witness::Long;
        if !was_long {
            operation.started = now;
        }
        operation.last_read = None;
        self.begin(operation);
    }
}

fn is_refusal(trace: &Trace) -> bool {
    matches!(trace.complaint, Complaint::Protected | Complaint::WriteProtected)
}
