//! The naive checker's rules for a read that ends before its data is due.

use norbench::{Parameter as P, Status, Time};

use super::case::Case;
use super::naive::{Judgement, Naive, SKEW_WINDOW};
use super::reads::Read;
use super::trace::Span;
use super::writes::Write;

/// How long after a read a write to its address may follow, for the two to be one cycle.
pub const SAME_CYCLE: Time = Time::ns(500);

impl Naive<'_> {
    fn is_full(&self, read: &Read) -> bool {
        let is_met = |&(parameter, edge): &(P, Time)| read.span.end - edge >= self.limit(parameter);
        self.accesses(read).iter().all(is_met)
    }

    /// What `reads[index]` earns for a limit that it breaks.
    pub fn if_short(&self, index: usize, reads: &[Read], writes: &[Write]) -> Judgement {
        if self.is_full(&reads[index]) {
            return Judgement::ERROR;
        }
        let mut before_write = self.as_run_into_write(&reads[index], reads.get(index + 1), writes);
        let brief = self.as_brief(&reads[index], reads);
        match (before_write.if_broken, brief.if_broken) {
            (Status::Warn, _) => before_write,
            (_, Status::Uncertain) => brief,
            _ => {
                before_write.cases.extend(brief.cases);
                before_write
            }
        }
    }

    fn as_run_into_write(&self, read: &Read, next: Option<&Read>, writes: &[Write]) -> Judgement {
        let write = writes.iter().find(|write| write.span.start >= read.strobe.end);
        let comes_first = |write: &&Write| next.is_none_or(|it| it.span.start > write.span.start);
        let Some(write) = write.filter(comes_first) else {
            return Judgement::ERROR;
        };
        let gap = Span { start: read.span.end, end: write.overlap.start };
        let stays = self.address_changes().from(gap.start).is_none_or(|it| it > write.span.start);
        let (status, case) = match (gap.length(), stays) {
            (length, _) if length <= SKEW_WINDOW => (Status::Warn, Case::WriteWithinSkew),
            (length, true) if length <= SAME_CYCLE => (Status::Warn, Case::WriteAtSameAddress),
            (length, false) if length <= SAME_CYCLE => (Status::Fail, Case::WriteElsewhere),
            (_, true) => (Status::Fail, Case::WriteTooLate),
            (_, false) => return Judgement::ERROR,
        };
        if self.trace.ever(gap, |pins| !pins.ce) {
            let is_only_reason = status == Status::Warn;
            return Judgement::ERROR.noting(Case::DeselectedBeforeWrite, is_only_reason);
        }
        Judgement::new(status).noting(case, true)
    }

    fn as_brief(&self, read: &Read, reads: &[Read]) -> Judgement {
        let pulse: Vec<_> = reads.iter().filter(|other| other.strobe == read.strobe).collect();
        let index = pulse.iter().position(|other| other.span == read.span).unwrap();
        let before = (0..index).rfind(|&other| self.is_full(pulse[other]));
        let after = (index..pulse.len()).find(|&other| self.is_full(pulse[other]));
        let row = &pulse[before.map_or(0, |full| full + 1)..after.unwrap_or(pulse.len())];

        let length = row[row.len() - 1].span.end - row[0].span.start;
        let neighbours = || before.into_iter().chain(after).map(|full| pulse[full].span.length());
        let Some(shortest) = neighbours().min() else {
            return Judgement::ERROR.noting(Case::NoFullNeighbour, true);
        };
        let excess = length * 3 - shortest;
        let is_long = excess > Time::ZERO;
        let way = &pulse[before.unwrap_or(0)..=after.unwrap_or(pulse.len() - 1)];
        let is_detour = self.is_detour(way);
        // The first read of a pulse follows no change, but a strobe.
        let mut after_changes = row.iter().filter(|read| read.span != pulse[0].span);
        let is_in_page = after_changes.any(|read| self.follows_change_within_page(read));

        match (is_long, is_detour, is_in_page) {
            (false, false, false) => Judgement::new(Status::Uncertain)
                .noting(Case::BriefAtStart, before.is_none())
                .noting(Case::BriefBetween, before.and(after).is_some())
                .noting(Case::BriefAtEnd, after.is_none())
                .noting(Case::BriefInARow, row.len() > 1)
                .noting(Case::ExactlyAThird, excess == Time::ZERO),
            (true, false, false) => Judgement::ERROR
                .noting(Case::JustOverAThird, excess <= Time::ps(3))
                .noting(Case::OverAThirdOfOneNeighbour, neighbours().any(|it| it >= length * 3))
                .noting(
                    Case::OverAThirdTogether,
                    row.iter().all(|read| read.span.length() * 3 <= shortest),
                ),
            (false, true, false) => Judgement::ERROR.noting(Case::LineChangesTwice, true),
            (false, false, true) => Judgement::ERROR.noting(Case::WithinPage, true),
            _ => Judgement::ERROR,
        }
    }

    /// Whether some address line changes twice in the course of these reads.
    fn is_detour(&self, way: &[&Read]) -> bool {
        let address = |read: &Read| self.trace.just_before(read.span.end).address;
        let steps: Vec<_> = way.windows(2).map(|it| address(it[0]) ^ address(it[1])).collect();
        let changes = |line| steps.iter().filter(|&step| step >> line & 1 == 1).count();
        // Open: a line that goes and comes back within a skew window. norbench counts that as two
        // changes only if no other line has moved.
        steps.contains(&0) || (0..u32::BITS).any(|line| changes(line) > 1)
    }

    fn follows_change_within_page(&self, read: &Read) -> bool {
        self.accesses(read).iter().any(|&(parameter, _)| parameter == P::Pacc)
    }
}
