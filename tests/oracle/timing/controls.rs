//! The naive checker's rules for RESET#, RY/BY#, VCC and VID.

use norbench::{Parameter as P, Time};

use super::naive::Naive;
use super::reads::Read;
use super::trace::{Edges, Span};
use super::writes::Write;

impl Naive<'_> {
    /// `uncut` is the operation as it would have run undisturbed.
    pub fn measure_controls(&mut self, writes: &[Write], reads: &[Read], uncut: Option<Span>) {
        let write_starts = Edges(writes.iter().map(|write| write.span.start).collect());
        for pulse in self.trace.spans(|pins| pins.reset) {
            let interrupts = self.is_busy(pulse.start - Time::ps(1));
            self.measure_reset(pulse, interrupts, writes, reads);
        }
        let finished = uncut.filter(|_| uncut == self.operation).map(|span| span.end);
        let next_write = finished.and_then(|end| {
            let undisturbed = |&start: &Time| {
                !self.trace.ever(Span { start: end, end: start }, |pins| pins.off || pins.reset)
            };
            write_starts.from(end).filter(undisturbed)
        });
        self.measure(P::Rb, finished, next_write);

        for on in self.trace.ends(|pins| pins.off).0 {
            self.measure(P::Vcs, on, write_starts.from(on));
        }
        for vid in self.trace.spans(|pins| pins.vid) {
            if let Some(first) = write_starts.from(vid.start).filter(|&first| vid.holds(first)) {
                self.measure(P::Rsp, vid.start, first);
                self.measure(P::Vlht, vid.start, first);
                self.measure(P::Oesp, self.trace.ends(|pins| pins.oe).up_to(first), first);
            }
            self.measure(
                P::Rrb,
                finished.filter(|&end| vid.holds(end) && vid.end < Time::LIMIT),
                vid.end,
            );
        }
    }

    fn measure_reset(&mut self, pulse: Span, interrupts: bool, writes: &[Write], reads: &[Read]) {
        self.measure(P::Rp, pulse.start, pulse.end);

        let before = self.trace.just_before(pulse.end);
        let was_low = before.ce && before.oe;
        let read = reads.iter().find(|read| read.span.end > pulse.end);
        let read = read.map(|it| {
            if it.strobe.start == pulse.end && was_low { it.span.end } else { it.strobe.start }
        });
        self.measure(P::Rh, pulse.end, read);

        let write = writes.iter().find(|write| write.span.end > pulse.end);
        let cycle = read.into_iter().chain(write.map(|write| write.span.start)).min();
        if interrupts {
            let ready = pulse.start + self.limit(P::ReadyBusy);
            self.measure(P::ReadyBusy, pulse.start, cycle);
            self.measure(P::Rb, ready, cycle);
        } else {
            self.measure(P::ReadyIdle, pulse.start, cycle);
        }
    }
}
