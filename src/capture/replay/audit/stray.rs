//! Banks that may be busy with an operation of which nothing is known: one that began before the
//! capture did, or one whose end the host did not wait to see.

use super::super::cycle::Read;
use super::super::lookahead::Lookahead;
use super::cells::conflicts;
use crate::part::commands::{DQ5, DQ6, DQ7};
use crate::time::Time;

/// What a read is worth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Worth {
    Data,
    /// Most likely data, but it may be the last status of an operation.
    Glimpse,
    Nothing,
}

#[derive(Default)]
pub(super) struct Stray {
    /// A 1 for each such bank.
    banks: u32,
    /// When the operation is surely over, if that is known.
    deadline: Option<Time>,
    /// For each bank that has been read, the last read.
    last_reads: Vec<Read>,
}

impl Stray {
    pub fn new(banks: u32, deadline: Option<Time>) -> Self {
        Self { banks, deadline, last_reads: Vec::new() }
    }

    #[inline]
    pub fn holds(&self, bank: u8) -> bool {
        self.banks >> bank & 1 != 0
    }

    /// A read was too short to show its DQ6.
    pub fn lose_count(&mut self) {
        self.last_reads.clear();
    }

    /// Takes a full read of such a bank.
    pub fn observe(&mut self, read: &Read, ahead: &Lookahead, has_dq5: bool) -> Worth {
        let place = self.last_reads.iter().position(|last| last.bank == read.bank);
        let last = place.map(|place| self.last_reads.swap_remove(place));
        self.last_reads.push(*read);
        let next = ahead.reads_after(read).next();
        let changes = |other: &Read| conflicts(read.data_or_x(), other.data_or_x());

        if read.toggles(next) == Some(true) {
            return Worth::Nothing;
        }
        // DQ6 toggles with each new strobe, and with nothing else.
        let has_ended = |last: &Read| {
            let has_toggled = changes(last) & DQ6 != 0;
            let has_moved = last.address != read.address;
            read.is_steady && if read.opens_pulse { !has_toggled } else { has_toggled && has_moved }
        };
        // Status with DQ5 is looked at again, and then toggles or gives way to data.
        let is_rechecked =
            next.is_some_and(|next| next.address == read.address && changes(next).count_ones() > 1);
        let is_no_status = has_dq5 && read.line(DQ5) == Some(true) && !is_rechecked;
        let is_polled = last.is_some_and(|last| last.toggles(Some(read)) == Some(true));

        let worth = match last.filter(has_ended) {
            _ if self.deadline.is_some_and(|deadline| read.start >= deadline) => Worth::Data,
            Some(last) if changes(&last) & DQ7 == 0 && !is_rechecked => Worth::Data,
            _ if is_no_status && !is_polled => Worth::Data,
            Some(_) if is_rechecked => Worth::Nothing,
            Some(_) => Worth::Glimpse,
            None => return if is_polled { Worth::Nothing } else { Worth::Glimpse },
        };
        self.banks &= !(1 << read.bank);
        worth
    }
}
