//! Whether a host that finds the part busy looks again, as a poller does. One that does not may have
//! taken the status for data, which the pins cannot show.

use crate::pins::{Activity, Offset, Trace};

#[derive(Clone, Copy)]
struct Look {
    offset: Offset,
    /// The status read before it was at the same address, or it is a look at DQ3.
    is_deliberate: bool,
    /// It found the erase suspended, or the operation failed, so there is nothing to wait for.
    is_final: bool,
}

#[derive(Default)]
pub(super) struct Persistence {
    pub has_lapsed: bool,
    /// Where the host last found the part busy, until it reads there again.
    last: Option<Look>,
}

impl Persistence {
    /// `offset` is worked out only when it matters.
    #[inline]
    pub fn read(&mut self, trace: &Trace, offset: impl FnOnce() -> Offset) {
        let is_status = trace.answer.is_status();
        if !is_status && self.last.is_none() {
            return;
        }
        let offset = offset();
        // A single look is no sign of polling, even if the data follows at the same address.
        let polls = |last: &mut Look| last.offset == offset && (is_status || last.is_deliberate);
        let is_again = self.last.take_if(polls).is_some();
        self.last.take_if(|last| last.is_final && !is_status);
        // A host may run from another bank between two looks.
        let is_other_bank = !is_status && trace.activity.is_busy();
        self.has_lapsed |= !is_other_bank && self.last.is_some_and(|last| !last.is_deliberate);
        if is_status {
            let is_final = !trace.activity.is_busy() || trace.activity.has_failed();
            let is_deliberate = is_again || trace.activity == Activity::EraseWindow;
            self.last = Some(Look { offset, is_deliberate, is_final });
        }
    }

    /// The host has gone on to other things.
    pub fn conclude(&mut self) {
        self.has_lapsed |= self.last.take().is_some_and(|last| !last.is_final);
    }

    /// The source stops while the host may still be polling.
    pub fn cut_short(&mut self) {
        self.last = None;
    }
}
