//! An operation that may be running, and what proves that it no longer is.
//!
//! The shadow model has to guess when nothing shows an operation's end. No finding may rest on a
//! guess, so here an operation lasts until RY/BY#, the status bits or its maximum time end it.

use super::super::cycle::Read;
use super::super::lookahead::Lookahead;
use super::super::progress::latest_refusal;
use super::cells::conflicts;
use crate::checker::{Witness, WrongAnswer};
use crate::part::commands::{DQ2, DQ3, DQ5, DQ6, DQ7};
use crate::part::{Duration, Feature, Part};
use crate::pins::{Bits, Level, Offset, Width};
use crate::time::Time;

/// With address lines missing, DQ6 must toggle so many times in a row to be more than data.
const CONVINCING_TOGGLES: u32 = 4;
/// The erase window has no stated maximum. One so many times its figure is not that window.
const LONGEST_WINDOWS: i64 = 2;

/// No chip erases so many sectors in the typical time of one.
const QUICKEST_ERASES: i64 = 1000;

pub(super) enum Task {
    Program {
        offset: Offset,
        width: Width,
        data: Bits,
        is_doomed: bool,
    },
    Erase(Erase),
    /// The erase has been told to suspend.
    Suspension,
    /// It changes no cell that is followed: a refusal, say, or a program of the password.
    Other,
}

pub(super) struct Erase {
    pub sectors: Vec<usize>,
    /// The place that its first command gave.
    pub addressed: (Offset, Width),
    pub is_of_several: bool,
    pub is_of_chip: bool,
    /// The last command for a sector, for as long as the window after it is being watched.
    pub window_opened: Option<Time>,
}

/// What a read says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    MayRun,
    /// The operation has ended, but this read may have met its end, and hold no data yet.
    Ends,
    /// It had ended by then.
    Ended(Time),
}

/// What a capture's lines and its chip allow to be concluded.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub part: Part,
    pub resolution: Time,
    pub has_whole_address: bool,
    /// Nothing has shown the chip to be another part, with other status bits and times.
    pub is_the_part: bool,
}

impl Terms {
    pub fn has(&self, feature: Feature) -> bool {
        self.is_the_part && self.part.has(feature)
    }
}

pub(super) struct Operation {
    pub task: Task,
    pub started: Time,
    pub duration: Duration,
    /// When it is surely over, if the chip keeps to its datasheet.
    pub deadline: Time,
    /// A 1 for each bank that it makes busy.
    pub banks: u32,
    /// The operation before it may have been running still, so the chip may not have taken it.
    pub is_hasty: bool,
    /// RY/BY# has been low in it.
    pub is_on_ready: bool,
    /// The last time at which the chip was surely not reading its array.
    pub busy_until: Option<Time>,
    /// The last read of its banks, unless a short one has come since.
    pub last_read: Option<Read>,
    pub is_read_once: bool,
    toggles: u32,
    /// Until the bit has been found wrong.
    trusts_dq7: bool,
    trusts_dq6: bool,
}

impl Operation {
    pub fn new(task: Task, now: Time, duration: Duration, banks: u32) -> Self {
        Self {
            task,
            started: now,
            duration,
            deadline: now + duration.max,
            banks,
            is_hasty: false,
            is_on_ready: false,
            busy_until: None,
            last_read: None,
            is_read_once: false,
            toggles: 0,
            trusts_dq7: true,
            trusts_dq6: true,
        }
    }

    /// Takes a full read of a busy bank. `is_target` says that DQ7 is valid at its address.
    pub fn observe(
        &mut self,
        read: &Read,
        is_target: bool,
        ahead: &Lookahead,
        terms: &Terms,
        report: &mut impl FnMut(WrongAnswer),
    ) -> Sign {
        let last = self.last_read.replace(*read);
        let is_first = last.is_none() && self.busy_until.is_none();
        self.is_read_once = is_first;
        // A read whose data changed late may be two, with the pause between them not sampled.
        let pair = last.filter(|_| read.opens_pulse && read.is_steady);
        let has_toggled = pair.and_then(|last| Some((last.status()? ^ read.status()?) & DQ6 != 0));
        let is_alike =
            |last: Read| terms.has_whole_address || last.toggles_alone(read) == Some(true);
        let toggles_on = has_toggled == Some(true) && last.is_some_and(is_alike);
        self.toggles = if toggles_on { self.toggles + 1 } else { 0 };
        if let Some(last) = last.filter(|last| self.was_status(last, read, terms)) {
            self.busy_until = self.busy_until.max(Some(last.start));
            self.watch_window(&last, read, terms).into_iter().for_each(&mut *report);
        }
        if read.ready == Level::Low {
            return Sign::MayRun;
        }

        let mut next = ahead.reads_after(read);
        let (next, third) = (next.next(), next.next());
        let will_toggle = read.toggles(next) == Some(true);
        let settle = terms.part.datasheet.performance.data_settle;
        if read.start >= self.deadline + settle && !will_toggle {
            return Sign::Ended(self.deadline);
        }
        if let Some(last) = last.filter(|_| has_toggled == Some(false) && self.trusts_dq6) {
            let is_repeat = (last.address, last.data) == (read.address, read.data);
            // In one read DQ6 may have turned to data before DQ7 has.
            let is_early = is_repeat || next.is_some_and(|next| !self.dq7_is_true(next, terms));
            let is_running = self.only_dq2_toggles(&last, read, terms)
                || next.is_some_and(|next| self.only_dq2_toggles(read, next, terms))
                || (is_early && self.dq7_turns_later(read, ahead, terms));
            if !(is_target && is_running) {
                return if is_repeat { Sign::Ended(last.end) } else { Sign::Ends };
            }
            self.trusts_dq6 = false;
            report(WrongAnswer::SteadyDq6(read.readback()));
        }
        if is_target && self.dq7_is_true(read, terms) {
            let toggles_on = next.is_some_and(|next| {
                will_toggle && next.start >= read.end + settle && next.toggles(third) == Some(true)
            });
            if !toggles_on {
                return Sign::Ends;
            }
            self.trusts_dq7 = false;
            report(WrongAnswer::EarlyDq7(read.readback()));
        }
        // A host that polls looks again when it sees DQ5, so this one is reading data.
        let is_repeated = next.is_some_and(|next| next.address == read.address);
        if is_first && !is_repeated && terms.has(Feature::Dq5) && read.line(DQ5) == Some(true) {
            return Sign::Ended(read.start);
        }
        Sign::MayRun
    }

    /// Whether `last` was no array data, as the `read` after it shows.
    fn was_status(&self, last: &Read, read: &Read, terms: &Terms) -> bool {
        match self.task {
            _ if !terms.has_whole_address => self.toggles >= CONVINCING_TOGGLES,
            _ if last.address != read.address => false,
            // A suspended sector has status too.
            Task::Suspension => self.toggles > 0,
            _ => last.data != read.data,
        }
    }

    fn dq7_is_true(&self, read: &Read, terms: &Terms) -> bool {
        let is_set = |line| read.line(line) == Some(true);
        self.trusts_dq7
            && match &self.task {
                Task::Program { data, .. } => read.line(DQ7) == Some(data.ones() & DQ7 != 0),
                // DQ7 is not valid in a sector that is protected, or that only seems to be erasing.
                Task::Erase(erase) if erase.is_of_several || !terms.has_whole_address => {
                    is_set(DQ7) && is_set(DQ5) && terms.has(Feature::Dq5)
                }
                Task::Erase(_) | Task::Suspension => is_set(DQ7),
                Task::Other => false,
            }
    }

    /// Whether two reads are an erase's status in all but DQ6.
    fn only_dq2_toggles(&self, last: &Read, read: &Read, terms: &Terms) -> bool {
        let is_erasing = |read: &Read| read.data_or_x().masked(DQ7 | DQ5 | DQ3) == DQ3;
        matches!(self.task, Task::Erase(Erase { is_of_several: false, .. }))
            && terms.has(Feature::Dq2)
            && last.address == read.address
            && is_erasing(read)
            && conflicts(last.data_or_x(), read.data_or_x()) == DQ2
    }

    fn dq7_turns_later(&self, read: &Read, ahead: &Lookahead, terms: &Terms) -> bool {
        let mut polls = ahead.reads_after(read).take_while(|next| next.address == read.address);
        !self.dq7_is_true(read, terms)
            && polls.any(|next| next.is_sure && self.dq7_is_true(next, terms))
    }

    /// Holds DQ3 of a read of `status` to the erase window.
    fn watch_window(&mut self, status: &Read, next: &Read, terms: &Terms) -> Option<WrongAnswer> {
        let is_early = self.time_in_window(status.end, terms).is_some();
        let Task::Erase(erase) = &mut self.task else { return None };
        let opened = erase.window_opened.filter(|_| terms.has(Feature::Dq3) && self.toggles > 0)?;
        let window = terms.part.datasheet.performance.erase_window;
        let wrong = match (status.line(DQ3)?, next.line(DQ3)?) {
            (true, true) if is_early => WrongAnswer::ShortWindow(status.end - opened),
            (false, false) if status.start > opened + window * LONGEST_WINDOWS => {
                WrongAnswer::LongWindow(status.start - opened)
            }
            _ => return None,
        };
        erase.window_opened = None;
        Some(wrong)
    }

    /// How far into the erase window `time` is, if the chip must show status until then, whatever
    /// is protected.
    pub fn time_in_window(&self, time: Time, terms: &Terms) -> Option<Time> {
        let Task::Erase(erase) = &self.task else { return None };
        // A chip erase has no window, but must show some status in as much time.
        let is_silent = erase.is_of_chip && self.busy_until.is_none() && !self.is_on_ready;
        let opened = erase.window_opened.or(is_silent.then_some(self.started))?;
        let window = terms.part.datasheet.performance.erase_window;
        let is_sure = time + terms.resolution < opened + window
            && (time + terms.resolution < opened + self.shortest_run(terms.part)
                || !terms.part.has(Feature::Protection));
        is_sure.then_some(time - opened)
    }

    /// What has been seen of it, given that it had `ended` by then, if that is known.
    pub fn witness(&self, ended: Option<Time>, part: Part) -> Witness {
        let ended_within = |time| ended.is_some_and(|end| end - self.started < time);
        let latest = self.started + latest_refusal(part, matches!(self.task, Task::Erase(_)));
        match self.busy_until {
            Some(busy) if busy > latest => Witness::Long,
            Some(_) if ended_within(self.duration.typical) => Witness::Brief,
            Some(_) => Witness::Begun,
            None if self.is_hasty => Witness::Hasty,
            None if ended_within(self.shortest_run(part)) => Witness::Absent,
            None => Witness::Unseen,
        }
    }

    /// Whether it seems to have done its work, and so soon that no chip can have.
    pub fn is_too_quick(&self, ended: Time, part: Part) -> bool {
        let reads =
            |data| self.last_read.is_some_and(|read| conflicts(read.data_or_x(), data) == 0);
        let took = ended - self.started;
        match self.task {
            Task::Program { data, .. } => {
                self.busy_until.is_none() && took < latest_refusal(part, false) && reads(data)
            }
            Task::Erase(ref erase) => {
                let least = part.datasheet.performance.sector_erase.typical / QUICKEST_ERASES;
                !erase.sectors.is_empty() && took < least && reads(Bits::known(u32::MAX))
            }
            Task::Suspension | Task::Other => false,
        }
    }

    /// A host that finds no status so soon has not merely missed it. An erase's refusal is long
    /// enough to be seen, though its time is approximate; a program's is not.
    fn shortest_run(&self, part: Part) -> Time {
        match self.task {
            Task::Erase(_) => part.datasheet.performance.refused_erase / 2,
            _ => latest_refusal(part, false),
        }
    }

    /// The finding, if this is a suspension that has been seen to take too long.
    pub fn lateness(&self, terms: &Terms) -> Option<(WrongAnswer, Time)> {
        let is_held = matches!(self.task, Task::Suspension) && terms.is_the_part;
        let busy = self.busy_until.filter(|&busy| busy > self.deadline + terms.resolution)?;
        is_held.then_some((WrongAnswer::SlowSuspend(busy - self.started), busy))
    }
}
