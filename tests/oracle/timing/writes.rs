//! The naive checker's rules for writes.

use norbench::{Parameter as P, Time};

use super::naive::{Judgement, Naive, SKEW_WINDOW};
use super::reads::is_driving;
use super::trace::Span;

const GLITCH: Time = Time::ns(5);

#[derive(Clone, Copy, Debug)]
pub struct Write {
    pub span: Span,
    /// While CE# and WE# are both low, whatever OE# does.
    pub overlap: Span,
    ce: Span,
    we: Span,
}

impl Write {
    fn is_ce_controlled(&self) -> bool {
        self.ce.start > self.we.start
            || (self.ce.start == self.we.start && self.ce.end < self.we.end)
    }

    fn named(&self, we_controlled: P, ce_controlled: P) -> P {
        if self.is_ce_controlled() { ce_controlled } else { we_controlled }
    }

    /// OE# fell before the end.
    fn is_lost(&self) -> bool {
        self.span.end < self.overlap.end
    }
}

impl Naive<'_> {
    /// Those that the part takes.
    pub fn writes(&self) -> Vec<Write> {
        let is_taken = |write: &Write| !write.is_lost() && write.span.length() >= GLITCH;
        self.attempts().into_iter().filter(is_taken).collect()
    }

    fn attempts(&self) -> Vec<Write> {
        let trace = self.trace;
        let around =
            |spans: Vec<Span>, time| spans.into_iter().find(|span| span.holds(time)).unwrap();
        let write = |span: Span| Write {
            span,
            overlap: around(trace.spans(|pins| pins.ce && pins.we), span.start),
            ce: around(trace.spans(|pins| pins.ce), span.start),
            we: around(trace.spans(|pins| pins.we), span.start),
        };
        let pulses = trace.spans(|pins| pins.ce && pins.we && !pins.oe);
        pulses.into_iter().map(write).collect()
    }

    pub fn measure_writes(&mut self, writes: &[Write], data_cycle: Option<Span>) {
        let pulse_ends = self.trace.ends(|pins| pins.ce && pins.we);
        let read_ends = self.trace.ends(is_driving);
        for (index, write) in writes.iter().enumerate() {
            let previous = index.checked_sub(1).map(|index| writes[index].span);
            let next = writes.get(index + 1).map(|next| next.span.start);
            let last_read = read_ends.up_to(write.span.start);
            self.measure_strobes(write, previous);
            self.measure_output_enable(write, previous, next);
            self.measure_address(
                write.span,
                pulse_ends.up_to(write.span.start).max(last_read),
                next,
            );
            self.measure_data(write.span, Some(write.span) == data_cycle);
        }
        let attempts = self.attempts();
        for write in attempts.iter().filter(|write| write.is_lost()) {
            self.measure(P::Oeh, write.overlap.end, write.span.end);
            // Open: what the first fall counts for if OE# rises again, so that the write starts afresh.
            if attempts.iter().filter(|other| other.overlap == write.overlap).count() > 1 {
                self.open.insert(P::Oeh);
            }
        }
    }

    fn measure_strobes(&mut self, write: &Write, previous: Option<Span>) {
        let Write { span, ce, we, .. } = *write;
        let (inner, outer) = if write.is_ce_controlled() { (ce, we) } else { (we, ce) };
        self.measure(write.named(P::Wp, P::Cp), span.start, span.end);
        self.measure(write.named(P::Wph, P::Cph), previous.map(|span| span.end), span.start);
        self.measure(write.named(P::Cs, P::Ws), outer.start, inner.start);
        // A strobe that stays low into another write has its hold time measured there.
        let is_reused = self
            .trace
            .starts(|pins| pins.ce && pins.we)
            .after(span.end)
            .is_some_and(|next| next < inner.end.max(outer.end));
        if !is_reused {
            self.measure_as(Judgement::WARNING, write.named(P::Ch, P::Wh), inner.end, outer.end);
        }
    }

    fn measure_output_enable(&mut self, write: &Write, previous: Option<Span>, next: Option<Time>) {
        // An edge counts for the first write after it.
        let is_fresh = |&edge: &Time| previous.is_none_or(|previous| edge >= previous.end);
        let read_end = self.trace.ends(is_driving).up_to(write.span.start).filter(is_fresh);
        self.measure(P::Srw, read_end, write.overlap.start);
        let rise = self.trace.ends(|pins| pins.oe).up_to(write.span.start).filter(is_fresh);
        self.measure(write.named(P::Ghwl, P::Ghel), rise, write.overlap.start);
        self.measure(P::Oes, rise, write.overlap.start);

        let fall = self.trace.starts(|pins| pins.oe).from(write.span.end);
        let read =
            self.trace.starts(is_driving).from(write.span.end).filter(|&it| !self.trace.at(it).we);
        if let Some(read) = read.filter(|&read| next.is_none_or(|next| read < next)) {
            self.measure(
                if self.is_busy(read) { P::OehPolling } else { P::Oeh },
                write.span.end,
                fall,
            );
        }
    }

    /// `last_cycle` is when the one before this ended.
    fn measure_address(&mut self, span: Span, last_cycle: Option<Time>, next: Option<Time>) {
        let changes =
            self.trace.edges(|old, new| (old.address, old.narrow) != (new.address, new.narrow));
        let early = changes.up_to(span.start);
        let has_its_address = early.is_some() && early >= last_cycle;
        let is_late =
            |&change: &Time| !has_its_address && (change - span.start) * 2 < self.limit(P::Ah);
        // Open: the skew window is defined for reads. norbench gives a late address one too.
        let late = changes.within(span).into_iter().find(is_late);
        let settles = |first: Time| {
            changes.within(span).into_iter().rfind(|it| is_late(it) && *it - first <= SKEW_WINDOW)
        };
        let arrives = late.and_then(settles).or(early);
        let leaves = changes.after(arrives.unwrap_or_default().max(span.start));
        self.measure(P::As, arrives, span.start);
        self.measure(P::Ah, span.start, leaves);
        self.measure(P::Wc, arrives, leaves);
        self.measure(P::Wc, span.start, next);
    }
}
