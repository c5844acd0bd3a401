//! The naive checker's rules for RESET#, RY/BY#, VCC and VID.

use norbench::{Parameter as P, Time};

use super::case::Case;
use super::naive::{Judgement, Naive};
use super::reads::Read;
use super::trace::{Edges, Span};
use super::writes::Write;

/// The first write of in-system protection, and how soon it may follow VID.
pub const PROTECT: u32 = 0x60;
pub const PROTECT_SET_UP: Time = Time::us(1);
const WITH_IN_SYSTEM_PROTECTION: [&str; 4] =
    ["am29lv800b", "am29lv160d", "am29dl400b", "am29pdl128g"];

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
            let case = if self.were_strobes_low(on) {
                Case::StrobesLowBeforePower
            } else {
                Case::StrobesFallAfterPower
            };
            let read = self.first_read(on, reads);
            self.measure_as(Judgement::ERROR.noting(case, true), P::PuRead, on, read);
        }
        for vid in self.trace.spans(|pins| pins.vid) {
            // Open: whether a write that ends just as VID comes is the first.
            if writes.iter().any(|write| write.span.end == vid.start) {
                self.open.insert(P::Rsp);
            }
            let first = writes.iter().find(|write| write.span.end > vid.start);
            if let Some(first) = first.filter(|write| write.span.start < vid.end) {
                self.measure_first_write_at_vid(vid.start, first.span);
            }
            self.measure(
                P::Rrb,
                finished.filter(|&end| vid.holds(end) && vid.end < Time::LIMIT),
                vid.end,
            );
        }
    }

    fn were_strobes_low(&self, time: Time) -> bool {
        let before = self.trace.just_before(time);
        before.ce && before.oe
    }

    /// When the first read after the part wakes starts; or its sample, if it had started already.
    fn first_read(&self, wakes: Time, reads: &[Read]) -> Option<Time> {
        let read = reads.iter().find(|read| read.span.end > wakes)?;
        let had_started = read.strobe.start == wakes && self.were_strobes_low(wakes);
        Some(if had_started { read.span.end } else { read.strobe.start })
    }

    fn measure_first_write_at_vid(&mut self, raised: Time, write: Span) {
        let name = self.part.name().to_lowercase();
        let can_protect = WITH_IN_SYSTEM_PROTECTION.iter().any(|it| name.starts_with(it));
        let data = self.trace.just_before(write.end).data;
        // Open: which command it is, if the data has gone.
        if data.is_none() {
            self.open.insert(P::Rsp);
        }
        let asks = data.is_some_and(|data| data & 0xFF == PROTECT) && !self.is_busy(write.start);

        let set_up = write.start - raised;
        let is_between = (PROTECT_SET_UP..self.limit(P::Rsp)).contains(&set_up);
        let judgement = if asks && can_protect {
            Judgement { limit: Some(PROTECT_SET_UP), ..Judgement::ERROR }
                .noting(Case::ProtectionInTime, is_between)
                .noting(Case::ProtectionTooSoon, set_up < PROTECT_SET_UP)
        } else {
            Judgement::ERROR
                .noting(Case::OtherCommandTooSoon, is_between && can_protect)
                .noting(Case::NoSuchProtection, is_between && asks)
        };
        self.measure_as(judgement, P::Rsp, raised, write.start);
        self.measure(P::Vlht, raised, write.start);
        self.measure(P::Oesp, self.trace.ends(|pins| pins.oe).up_to(write.start), write.start);
    }

    fn measure_reset(&mut self, pulse: Span, interrupts: bool, writes: &[Write], reads: &[Read]) {
        self.measure(P::Rp, pulse.start, pulse.end);

        let read = self.first_read(pulse.end, reads);
        let write = writes.iter().find(|write| write.span.end > pulse.end);
        let cycle = read.into_iter().chain(write.map(|write| write.span.start)).min();
        // A write that starts with RESET# low is `write-inhibited`, and not a negative tRH.
        let taken = writes.iter().map(|write| write.span.start).find(|&start| start >= pulse.end);
        let awake = read.into_iter().chain(taken).min();
        let is_write = awake != read;
        let is_in_time = awake >= Some(pulse.end + self.limit(P::Rh));
        let recovery = Judgement::ERROR
            .noting(Case::WriteMeetsRecovery, is_write && is_in_time)
            .noting(Case::WriteMissesRecovery, is_write && !is_in_time);
        self.measure_as(recovery, P::Rh, pulse.end, awake);
        if interrupts {
            let ready = pulse.start + self.limit(P::ReadyBusy);
            self.measure(P::ReadyBusy, pulse.start, cycle);
            self.measure(P::Rb, ready, cycle);
        } else {
            self.measure(P::ReadyIdle, pulse.start, cycle);
        }
    }
}
