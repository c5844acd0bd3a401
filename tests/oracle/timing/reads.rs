//! The naive checker's rules for reads. Pins alone say nothing of when the host samples, so it is
//! taken to sample as a read ends.

use norbench::{Parameter as P, Time};

use super::naive::{Judgement, Naive, SKEW_WINDOW};
use super::trace::{Edges, Pins, Span};
use super::writes::Write;

const PAGE_BYTES: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Read {
    pub span: Span,
    pub strobe: Span,
}

pub fn is_driving(pins: Pins) -> bool {
    pins.ce && pins.oe && !pins.reset && !pins.off
}

fn is_reading(pins: Pins) -> bool {
    is_driving(pins) && !pins.we
}

impl Naive<'_> {
    pub fn address_changes(&self) -> Edges {
        self.trace.edges(|old, new| old.address != new.address)
    }

    /// The changes of address that take a whole access time. A page is open only while CE# is low.
    fn page_changes(&self) -> Edges {
        let page = if self.part.limit(P::Pacc).is_some() { PAGE_BYTES } else { 1 };
        let stays = |old: Pins, new: Pins| old.ce && old.address / page == new.address / page;
        self.trace.edges(|old, new| old.address != new.address && !stays(old, new))
    }

    pub fn reads(&self) -> Vec<Read> {
        self.trace.spans(is_reading).into_iter().flat_map(|strobe| self.reads_in(strobe)).collect()
    }

    fn reads_in(&self, strobe: Span) -> Vec<Read> {
        let mut transitions: Vec<Span> = Vec::new();
        for change in self.address_changes().within(strobe) {
            match transitions.last_mut() {
                Some(open) if change - open.start <= SKEW_WINDOW => open.end = change,
                _ => transitions.push(Span { start: change, end: change }),
            }
        }

        let starts = [strobe.start].into_iter().chain(transitions.iter().map(|it| it.start));
        let ends = transitions.iter().map(|it| it.start).chain([strobe.end]);
        let mut spans: Vec<_> = starts.zip(ends).map(|(start, end)| Span { start, end }).collect();
        // A transition within one window of the strobe's edge makes no read of its own.
        // Open: from when the first read then lasts. norbench counts from the transition.
        if spans.len() > 1 && spans[0].length() <= SKEW_WINDOW {
            spans.remove(0);
        }
        if spans.len() > 1
            && transitions.last().is_some_and(|last| strobe.end - last.end <= SKEW_WINDOW)
        {
            spans.pop();
        }
        spans.into_iter().map(|span| Read { span, strobe }).collect()
    }

    /// The access times that bind the read, each with its edge.
    pub fn accesses(&self, read: &Read) -> Vec<(P, Time)> {
        let sample = read.span.end;
        // Open: a transition that ends with a change within the new page. By the datasheet, the
        // page's lines take tACC and the others tPACC, and that is what norbench measures.
        let page = self.page_changes().before(sample);
        let candidates = [
            (P::Acc, page),
            (P::Ce, self.trace.starts(|pins| pins.ce).before(sample)),
            (P::Oe, self.trace.starts(|pins| pins.oe).before(sample)),
            (P::Pacc, self.address_changes().before(sample).filter(|&it| Some(it) > page)),
            (P::Fhqv, self.trace.ends(|pins| pins.narrow).before(sample)),
        ];
        candidates.into_iter().filter_map(|(parameter, edge)| Some((parameter, edge?))).collect()
    }

    /// When the read's address came and went, changes within a page aside.
    fn cycle(&self, read: &Read) -> Option<Span> {
        let changes = self.page_changes();
        let (comes, goes) = (changes.before(read.span.end)?, changes.from(read.span.end)?);
        Some(Span { start: comes, end: goes })
    }

    pub fn measure_reads(&mut self, reads: &[Read], writes: &[Write]) {
        for (index, read) in reads.iter().enumerate() {
            let if_short = self.if_short(index, reads, writes);
            for (parameter, edge) in self.accesses(read) {
                let is_met = read.span.end - edge >= self.limit(parameter);
                let judgement = if is_met { Judgement::ERROR } else { if_short.clone() };
                self.measure_as(judgement, parameter, edge, read.span.end);
            }
            // Of several reads at one address, the last answers for tRC.
            let next_cycle = reads.get(index + 1).and_then(|next| self.cycle(next));
            if let Some(cycle) = self.cycle(read).filter(|&cycle| Some(cycle) != next_cycle) {
                self.measure_as(Judgement::new(if_short.if_broken), P::Rc, cycle.start, cycle.end);
                // Open: whether a change within the page ends the cycle if the page goes just after.
                let last_within =
                    self.address_changes().before(cycle.end).filter(|&it| it > cycle.start);
                if last_within.is_some_and(|it| cycle.end - it <= SKEW_WINDOW) {
                    self.open.insert(P::Rc);
                }
            }
        }
        let strobes = self.trace.spans(is_driving);
        for (index, &strobe) in strobes.iter().enumerate() {
            self.measure_width_changes(strobe);
            if self.is_busy(strobe.start) {
                self.measure_polling(strobe, strobes.get(index + 1), writes);
            }
        }
        self.measure_turnaround();
    }

    /// Driving while the part still does is `contention`, and not a negative tDF.
    fn measure_turnaround(&mut self) {
        let drives = self.trace.starts(|pins| pins.data.is_some());
        for end in self.trace.ends(is_driving).0 {
            let is_clear = |&drive: &Time| {
                !self.trace.ever(Span { start: end, end: drive + Time::ps(1) }, is_driving)
            };
            if self.trace.just_before(end).data.is_none() {
                self.measure(P::Df, end, drives.from(end).filter(is_clear));
            }
        }
    }

    fn measure_width_changes(&mut self, strobe: Span) {
        let selected = self.trace.starts(|pins| pins.ce).up_to(strobe.start).unwrap();
        let changes = self.trace.edges(|old, new| old.narrow != new.narrow);
        // Open: whether a change between CE#'s fall and OE#'s is "in a read".
        if changes.up_to(strobe.start) >= Some(selected) {
            self.open.extend([P::Elfl, P::Elfh]);
        }
        for change in changes.within(strobe) {
            let parameter = if self.trace.at(change).narrow { P::Elfl } else { P::Elfh };
            self.measure(parameter, selected, change);
        }
    }

    fn measure_polling(&mut self, strobe: Span, next: Option<&Span>, writes: &[Write]) {
        let (changes, oe_falls) = (self.address_changes(), self.trace.starts(|pins| pins.oe));
        // An address that moves within the skew window of the strobe's edge makes these negative.
        let reads = self.reads_in(strobe);
        let (first, last) = (reads[0].span, reads[reads.len() - 1].span);
        if oe_falls.up_to(strobe.start) == Some(strobe.start) {
            let settled = changes.before(first.end);
            self.measure_as(Judgement::WARNING, P::Aso, settled, strobe.start);
            // Open: which change counts, of a transition that begins in that window and ends after it.
            if settled > Some(strobe.start + SKEW_WINDOW) {
                self.open.insert(P::Aso);
            }
        }
        self.measure_as(Judgement::WARNING, P::Aht, strobe.end, changes.from(last.end));
        if let Some(next) = next.filter(|next| self.is_busy(next.start)) {
            let gap = Span { start: strobe.end, end: next.start };
            let has_write = writes.iter().any(|write| gap.holds(write.span.start));
            if !has_write && !self.trace.ever(gap, |pins| !pins.ce) {
                self.measure_as(Judgement::WARNING, P::Oeph, gap.start, gap.end);
            }
        }
    }
}
