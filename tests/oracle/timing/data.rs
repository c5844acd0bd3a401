//! The naive checker's rules for the data lines of a write, each of which it times on its own.

use norbench::{Parameter as P, Time};

use super::case::Case;
use super::naive::{Judgement, Naive, SKEW_WINDOW};
use super::trace::{Edges, Pins, Span};

const COMMAND_LINES: u32 = 8;

/// When a line took the value that is meant for the write, and when it gave it up.
#[derive(Clone, Copy)]
struct Valid {
    from: Option<Time>,
    until: Option<Time>,
}

struct Line {
    changes: Edges,
    /// When it floated, if it does as the write ends.
    floated: Option<Time>,
    /// Its first change within a skew window of the end, if it had met tDS until then.
    changed_early: Option<Time>,
}

impl Line {
    fn valid(&self, end: Time, may_leave_early: bool) -> Valid {
        let early = self.changed_early.filter(|_| may_leave_early).or(self.floated);
        Valid {
            from: self.changes.before(early.unwrap_or(end)),
            until: early.or(self.changes.from(end)),
        }
    }
}

impl Naive<'_> {
    fn line(&self, index: u32, end: Time) -> Line {
        let level = |pins: Pins| pins.data.map(|data| data >> index & 1);
        let changes = self.trace.edges(|old, new| level(old) != level(new));
        let is_driven_before = |time| self.trace.just_before(time).data.is_some();
        let had_met_set_up = |&change: &Time| {
            let settled = changes.before(change).filter(|_| is_driven_before(change));
            let returns = self.trace.at(change).data.is_none() && is_driven_before(end);
            change < end && !returns && settled.is_some_and(|it| end - it >= self.limit(P::Ds))
        };
        Line {
            floated: changes.before(end).filter(|_| !is_driven_before(end)),
            changed_early: changes.from(end - SKEW_WINDOW).filter(had_met_set_up),
            changes,
        }
    }

    /// When all of `lines` are valid, and whether that is while the data is still arriving.
    fn valid(&self, lines: &[Line], end: Time) -> (Valid, bool) {
        let of_all = |may_leave_early| {
            let each = || lines.iter().map(|line| line.valid(end, may_leave_early));
            Valid {
                from: each().filter_map(|valid| valid.from).max(),
                until: each().filter_map(|valid| valid.until).min(),
            }
        };
        // A line that settled within a skew window of an early change is among these, since every
        // tDS is longer than two windows.
        let is_arriving = of_all(true).from.is_some_and(|it| end - it < self.limit(P::Ds));
        (of_all(!is_arriving), is_arriving)
    }

    /// `is_data_cycle` is for the last write of a program.
    pub fn measure_data(&mut self, write: Span, is_data_cycle: bool) {
        // Open: whether data that floated before the write began was this write's.
        if !self.trace.ever(write, |pins| pins.data.is_some()) {
            self.open.extend([P::Ds, P::Dh]);
        }
        let end = write.end;
        let widths = self.part.widths();
        let width = widths[if self.trace.just_before(end).narrow { 0 } else { widths.len() - 1 }];
        let bus: Vec<_> = (0..width.bits()).map(|index| self.line(index, end)).collect();
        let command = &bus[..COMMAND_LINES as usize];
        let used = if is_data_cycle { &bus } else { command };

        let (valid, is_arriving) = self.valid(used, end);
        let (other, _) = self.valid(if is_data_cycle { command } else { &bus }, end);
        let [is_late, leaves] = if is_data_cycle {
            [Case::UpperLineIsLate, Case::UpperLineLeaves]
        } else {
            [Case::UnusedLineIsLate, Case::UnusedLineLeaves]
        };
        let some_change_early = used.iter().any(|line| line.changed_early.is_some());
        let some_float = used.iter().any(|line| line.floated.is_some());

        let set_up = Judgement::ERROR
            .noting(is_late, valid.from != other.from)
            .noting(Case::StillArriving, is_arriving && some_change_early)
            .noting(
                Case::ChangesBeforeTheWindow,
                valid.from == Some(end - SKEW_WINDOW - Time::ps(1)),
            );
        let hold = Judgement::ERROR
            .noting(leaves, valid.until != other.until)
            .noting(Case::FloatsEarly, some_float)
            .noting(Case::ChangesEarly, some_change_early && !is_arriving && !some_float);
        self.measure_as(set_up, P::Ds, valid.from, end);
        self.measure_as(hold, P::Dh, end, valid.until);
    }
}
