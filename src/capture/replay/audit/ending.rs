//! How an operation comes to its end, and what that leaves known of its cells.

use super::super::cycle::Read;
use super::cells::conflicts;
use super::operation::{Operation, Task};
use super::stray::Stray;
use super::{Audit, Unplaced};
use crate::checker::Witness;
use crate::pins::Level;
use crate::time::Time;

impl Audit<'_> {
    pub(super) fn ready_changed(&mut self, now: Time, ready: Level) {
        self.ready = ready;
        // A read that starts in the same sample may have started before the rise.
        let (terms, surely_risen) = (self.terms(), now + self.coverage.resolution);
        let Some(operation) = &mut self.operation else {
            if ready == Level::High {
                self.is_ready(now);
            }
            return;
        };
        if ready == Level::Low {
            operation.is_on_ready = true;
        } else if self.activity.has_failed() || self.has_reported_dq5 {
            self.abandon(now);
        } else if let Some(after) = operation.time_in_window(now, &terms) {
            if operation.is_on_ready {
                self.found_no_status(after, None, now);
            }
        } else if operation.is_on_ready {
            operation.busy_until = Some(now);
            self.conclude(Some(surely_risen));
        }
    }

    /// A new command begins, so the host takes the operation to have ended.
    pub(super) fn host_goes_on(&mut self, now: Time) {
        let Some(operation) = &self.operation else { return };
        let (banks, deadline) = (operation.banks, operation.deadline);
        let (waited, max) = (now - operation.started, operation.duration.max);
        let is_erase = matches!(operation.task, Task::Erase(_));
        if now < deadline {
            self.is_hasty = is_erase || matches!(operation.task, Task::Program { .. });
            self.stray = Stray::new(banks, Some(deadline));
            if self.is_hasty && !self.is_stranger() {
                self.ledger.host_went_on(is_erase, waited, max);
            }
        }
        self.conclude((now >= deadline).then_some(deadline));
    }

    /// Enters the operation's work in the cells. It had `ended` by then, if that is known.
    pub(super) fn conclude(&mut self, ended: Option<Time>) {
        let Some(operation) = self.operation.take() else { return };
        self.judge_suspension(&operation);
        if let Some(ended) = ended {
            self.settles_at = ended + self.part.datasheet.performance.data_settle;
            if operation.is_too_quick(ended, self.part) {
                self.ledger.too_quick(ended);
            }
        }
        let witness = operation.witness(ended, self.part);
        match operation.task {
            Task::Program { offset, data, .. } if self.coverage.unseen_address != 0 => {
                // A host that has not polled is verifying, even with a read that may be status.
                let last = operation.last_read.filter(|read| read.offset() == offset);
                let is_wrong = |read: &Read| conflicts(data, read.data_or_x()) != 0;
                let wrong_at = last.filter(|read| operation.is_read_once && is_wrong(read));
                let wrong_at = wrong_at.map(|read| read.end);
                self.unplaced = Some(Unplaced { offset: Some(offset), data, wrong_at });
            }
            Task::Erase(erase) if self.coverage.unseen_address != 0 => {
                let offset = self.coverage.seen(erase.addressed.0);
                let (offset, data) = (Some(offset).filter(|_| !erase.is_of_chip), u32::MAX.into());
                self.unplaced = Some(Unplaced { offset, data, wrong_at: None });
            }
            _ if self.coverage.unseen_address != 0 => {}
            Task::Program { offset, width, data, .. } => {
                self.cells.program(offset, width, data, witness);
                if witness == Witness::Long {
                    self.cells.set_protected(offset, false);
                }
            }
            Task::Erase(erase) if self.is_stranger() || self.is_in_secsi => {
                self.cells.forget_all();
                if !erase.is_of_several && !self.is_in_secsi && witness != Witness::Brief {
                    self.cells.erase_word(erase.addressed.0, erase.addressed.1);
                }
            }
            Task::Erase(erase) => {
                for sector in erase.sectors {
                    self.cells.erase(sector, witness, erase.is_of_several);
                }
            }
            Task::Suspension => {
                let erase = self.suspended.iter_mut();
                erase.for_each(|erase| {
                    erase.busy_until = erase.busy_until.max(operation.busy_until)
                });
            }
            Task::Other => {}
        }
    }

    /// The operation has been stopped, or is lost from sight, so its cells may hold anything.
    pub(super) fn abandon(&mut self, now: Time) {
        let Some(mut operation) = self.operation.take() else { return };
        if operation.is_on_ready && self.ready == Level::Low {
            operation.busy_until = Some(now);
        }
        self.judge_suspension(&operation);
        self.forget(operation.task);
    }

    pub(super) fn abandon_suspended(&mut self) {
        if let Some(erase) = self.suspended.take() {
            self.forget(erase.task);
        }
    }

    fn forget(&mut self, task: Task) {
        match task {
            Task::Program { offset, width, .. } => self.cells.forget_word(offset, width),
            Task::Erase(_) if self.is_stranger() => self.cells.forget_all(),
            Task::Erase(erase) => {
                erase.sectors.into_iter().for_each(|sector| self.cells.forget_sector(sector));
            }
            Task::Suspension | Task::Other => {}
        }
    }

    fn judge_suspension(&mut self, operation: &Operation) {
        if let Some((late, time)) = operation.lateness(&self.terms()) {
            self.ledger.report(late, time);
        }
    }
}
