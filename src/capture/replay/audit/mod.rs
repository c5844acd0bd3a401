//! Holds the chip's answers against what the commands and the earlier reads imply.
//!
//! The model says what each write was, and `commands` takes that into account. An `operation` runs
//! until something proves its `ending`, and then its work is entered in the `cells`. A read that
//! can be no status, of that operation or of a `stray` one, is a `readback` of those cells or of
//! the `registers`. The `ledger` keeps what was wrong, and what could not be decided.

mod cells;
mod commands;
mod ending;
mod ledger;
mod operation;
mod readback;
mod registers;
mod stray;

pub(super) use cells::Cells;

use super::coverage::Coverage;
use super::cycle::Read;
use super::lookahead::Lookahead;
use crate::checker::{Fault, Witness, WrongAnswer};
use crate::part::commands::{DQ5, DQ7};
use crate::part::{Feature, Part};
use crate::pins::{Activity, Answer, Bits, Controls, Level, Mode, Offset};
use crate::report::Report;
use crate::time::Time;
use cells::conflicts;
use ledger::Ledger;
use operation::{Operation, Sign, Task, Terms};
use readback::{Comparison, Excuses};
use registers::Registers;
use stray::{Stray, Worth};

/// With address lines missing: what the last operation should have left where.
struct Unplaced {
    /// By the captured lines; `None` for everywhere.
    offset: Option<Offset>,
    data: Bits,
    /// When a read that looks like its read-back gave something else.
    wrong_at: Option<Time>,
}

pub(super) struct Audit<'a> {
    part: Part,
    coverage: &'a Coverage,
    pub cells: Cells<'a>,
    registers: Registers<'a>,
    ledger: Ledger,

    operation: Option<Operation>,
    suspended: Option<Operation>,
    stray: Stray,
    /// A read that starts before this may have met the end of an operation.
    settles_at: Time,
    unplaced: Option<Unplaced>,

    // What the capture may have missed
    /// Writes may be missing anywhere, so nothing is known for longer than it takes to read it.
    is_blind: bool,
    /// The chip may not have taken a cycle of the command under way.
    doubts_command: bool,
    /// Reads may be of IDs or the like, until a command shows otherwise.
    doubts_mode: bool,
    may_be_suspended: bool,
    /// The host did not see the end of the last operation.
    is_hasty: bool,

    // As last seen
    activity: Activity,
    ready: Level,
    controls: Controls,
    is_in_secsi: bool,
    has_reported_dq5: bool,
}

impl<'a> Audit<'a> {
    /// Unless it `judges_chip`, it only keeps the `cells` for the model.
    pub fn new(part: Part, coverage: &'a Coverage, judges_chip: bool) -> Self {
        Self {
            part,
            coverage,
            cells: Cells::new(&coverage.geometry),
            registers: Registers::new(part, coverage),
            ledger: Ledger::new(judges_chip),
            operation: None,
            suspended: None,
            stray: Stray::default(),
            settles_at: -Time::LIMIT,
            unplaced: None,
            is_blind: !coverage.decodes,
            doubts_command: false,
            doubts_mode: false,
            may_be_suspended: false,
            is_hasty: false,
            activity: Activity::Idle,
            ready: Level::High,
            controls: Controls::IDLE,
            is_in_secsi: false,
            has_reported_dq5: false,
        }
    }

    /// The chip has given another part's IDs.
    pub fn is_stranger(&self) -> bool {
        self.registers.is_stranger
    }

    /// Whether the data of a read that began at `start` may turn from status to the array's.
    pub fn may_turn(&self, start: Time) -> bool {
        self.operation.is_some() || start < self.settles_at
    }

    #[inline]
    pub fn has_findings(&self) -> bool {
        !self.ledger.findings.is_empty()
    }

    pub fn take_findings(&mut self) -> impl Iterator<Item = (Fault, Time)> {
        self.ledger.findings.drain(..).map(|(wrong, time)| (Fault::Answer(wrong), time))
    }

    /// A read has ended, which the model gave this `answer` in this `mode`.
    #[inline]
    pub fn read(&mut self, read: &Read, answer: Answer, mode: Mode, ahead: &Lookahead) {
        if !read.is_sure || self.is_blind {
            self.operation.iter_mut().for_each(|operation| operation.last_read = None);
            return self.stray.lose_count();
        }
        if answer == Answer::Register {
            return self.read_register(read, mode);
        }
        let worth = self.worth(read, ahead);
        if worth == Worth::Nothing || read.ready == Level::Low || self.is_in_secsi {
            return;
        }
        let (offset, data) = (read.offset(), read.data_or_x());
        match worth {
            _ if self.coverage.unseen_address != 0 => self.read_unplaced(read),
            _ if answer == Answer::SuspendedStatus => self.read_suspended(read),
            _ if answer != Answer::Array => {}
            Worth::Nothing => {}
            Worth::Glimpse => self.cells.glimpse(offset, read.width, data),
            Worth::Data if self.cells.learn_plainly(offset, read.width, data) => {}
            Worth::Data => self.compare(read),
        }
    }

    #[inline]
    fn worth(&mut self, read: &Read, ahead: &Lookahead) -> Worth {
        if self.operation.as_ref().is_some_and(|one| one.banks >> read.bank & 1 != 0) {
            return self.poll(read, ahead);
        }
        let has_settled = read.start >= self.settles_at;
        let mut worth = Worth::Data;
        if self.stray.holds(read.bank) && self.coverage.unseen_address == 0 {
            worth = self.stray.observe(read, ahead, self.part.has(Feature::Dq5));
            let settle = self.part.datasheet.performance.data_settle;
            // The operation may end at any time up to the next read.
            let was_running = worth == Worth::Nothing
                || (worth == Worth::Glimpse && !self.stray.holds(read.bank));
            if was_running && settle > Time::ZERO {
                self.settles_at = ahead.read(0).map_or(read.end, |next| next.end) + settle;
            }
        }
        if has_settled { worth } else { Worth::Nothing }
    }

    fn terms(&self) -> Terms {
        Terms {
            part: self.part,
            resolution: self.coverage.resolution,
            has_whole_address: self.coverage.unseen_address == 0,
            is_the_part: !self.is_stranger(),
        }
    }

    /// A read of a bank in which the operation may be running.
    fn poll(&mut self, read: &Read, ahead: &Lookahead) -> Worth {
        if self.has_reported_dq5 || self.activity.has_failed() {
            return Worth::Nothing;
        }
        let (terms, is_target) = (self.terms(), self.is_target(read.offset()));
        let Some(operation) = &mut self.operation else { return Worth::Data };
        let mut report = |wrong| match wrong {
            // These rest on DQ7, which is valid only at the operation's own address.
            WrongAnswer::EarlyDq7(_) | WrongAnswer::SteadyDq6(_) if !terms.has_whole_address => {
                self.ledger.unplaced(read.end);
            }
            _ => self.ledger.report(wrong, read.end),
        };
        let sign = operation.observe(read, is_target, ahead, &terms, &mut report);
        let ended = match sign {
            Sign::MayRun => return Worth::Nothing,
            Sign::Ends => read.end,
            Sign::Ended(time) => time,
        };
        // If the read may be of another bank, the host has at least looked.
        if let Some(after) = operation.time_in_window(read.end, &terms) {
            if self.coverage.shows_banks {
                self.found_no_status(after, Some(read), read.end);
            }
            return Worth::Nothing;
        }
        let has_settled = read.start >= ended + self.part.datasheet.performance.data_settle;
        let is_data = has_settled || (is_target && self.doubt_readback(read));
        self.conclude(Some(ended));
        if is_data { Worth::Data } else { Worth::Nothing }
    }

    /// Whether Data# polling may use `offset`.
    fn is_target(&self, offset: Offset) -> bool {
        let is_erased_by = |operation: &Operation| {
            let Task::Erase(erase) = &operation.task else { return false };
            erase.sectors.contains(&self.coverage.geometry.sector_at(offset))
        };
        self.operation.as_ref().is_some_and(|operation| match operation.task {
            Task::Program { offset: programmed, .. } => offset == programmed,
            Task::Suspension => self.suspended.as_ref().is_some_and(is_erased_by),
            _ => is_erased_by(operation),
        })
    }

    /// The read of a program's address that shows its end need not hold its data, but may be the
    /// last. Returns whether it surely is data, being the same as before the program.
    fn doubt_readback(&mut self, read: &Read) -> bool {
        let Some(Operation { task: Task::Program { data, .. }, busy_until, .. }) = self.operation
        else {
            return false;
        };
        let found = read.data_or_x();
        let former = self.cells.word(read.offset(), read.width).expected();
        let is_known = former.undefined() & !found.undefined() == 0;
        let wrong = conflicts(data, found) & !cells::zeros(former);
        if wrong == 0 || self.coverage.unseen_address != 0 {
            return false;
        }
        // Status has a 0 on DQ5.
        if is_known && conflicts(former, found) == 0 && found.masked(DQ7 | DQ5) == DQ7 | DQ5 {
            return true;
        }
        self.ledger.awaits_read(read.readback(), data.ones(), read.end, busy_until.is_some());
        false
    }

    #[cold]
    fn compare(&mut self, read: &Read) {
        let excuses = Excuses {
            has_protection: self.part.has(Feature::Protection),
            may_be_suspended: self.may_be_suspended,
        };
        self.ledger.was_read(read.offset());
        match readback::compare(&mut self.cells, read.readback(), excuses) {
            Comparison::Agrees => {}
            Comparison::Undecided => self.ledger.undecided(read.end),
            Comparison::Differs(wrong) => self.ledger.report(wrong, read.end),
        }
    }

    fn read_unplaced(&mut self, read: &Read) {
        if let Some(Unplaced { offset, data, wrong_at }) = &mut self.unplaced
            && offset.is_none_or(|offset| offset == read.offset())
        {
            let is_wrong = conflicts(*data, read.data_or_x()) != 0;
            *wrong_at = is_wrong.then_some(read.end);
            self.unplaced.take_if(|_| !is_wrong);
        }
    }

    /// A suspended sector gives status, with 1 on DQ7 and 0 on DQ5; or 1s, if its erase had ended.
    #[cold]
    fn read_suspended(&mut self, read: &Read) {
        let Some(operation @ Operation { task: Task::Erase(erase), .. }) = &self.suspended else {
            return;
        };
        let is_status = read.line(DQ7) != Some(false)
            && !(self.part.has(Feature::Dq5) && read.line(DQ5) == Some(true));
        if is_status || cells::zeros(read.data_or_x()) == 0 || self.is_stranger() {
            return;
        }
        let may_be_refused = erase.is_of_several
            || operation.witness(None, self.part) == Witness::Begun
            || self.cells.is_protected(read.offset()) == Some(true);
        let wrong = if may_be_refused && self.part.has(Feature::Protection) {
            WrongAnswer::LeftAlone { read: read.readback(), by_erase: true }
        } else {
            WrongAnswer::NotSuspended(read.readback())
        };
        self.ledger.report(wrong, read.end);
    }

    #[cold]
    fn read_register(&mut self, read: &Read, mode: Mode) {
        let (readback, ledger) = (read.readback(), &mut self.ledger);
        match mode {
            Mode::Cfi => self.registers.read_cfi(readback, read.end, ledger),
            // Outside a mode, only VID on A9 selects a register.
            Mode::Autoselect | Mode::Array => {
                self.registers.read_code(readback, read.end, &mut self.cells, ledger);
            }
            _ => {}
        }
    }

    /// The erase is not running, so soon after its command that it must be.
    fn found_no_status(&mut self, after: Time, read: Option<&Read>, now: Time) {
        let wrong = WrongAnswer::NoStatus { after, read: read.map(Read::readback) };
        self.ledger.report(wrong, now);
        if let Some(Operation { task: Task::Erase(erase), .. }) = &self.operation {
            let starts = erase.sectors.iter().map(|&one| self.coverage.geometry.sectors[one].start);
            starts.for_each(|start| self.ledger.never_erased(start, now));
        }
        self.abandon(now);
    }

    /// The recording stops at `now`, for good or for a while.
    pub fn pause(&mut self, now: Time) {
        self.abandon(now);
        self.settle_unplaced();
        self.registers.close(&mut self.ledger);
    }

    /// After [`Self::pause`]. There may be last findings to take.
    pub fn finish(&mut self) {
        self.registers.finish(&mut self.ledger);
        self.ledger.settle();
    }

    pub fn annotate(self, report: &mut Report) {
        self.ledger.annotate(report);
    }

    fn settle_unplaced(&mut self) {
        if let Some(Unplaced { wrong_at: Some(time), .. }) = self.unplaced.take() {
            self.ledger.unplaced(time);
        }
    }
}
