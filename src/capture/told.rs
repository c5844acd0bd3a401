//! The facts in a waveform of norbench's own, on their way from the reader to the monitor.
//!
//! They are lines of text in the signal `norbench.told`, a piece in each of its values.

use std::sync::mpsc::{self, Receiver, Sender};

use super::signal::{Header, Origin};
use crate::monitor::Fact;
use crate::time::Time;

/// Far longer than any line that norbench writes.
const LONGEST_LINE: usize = 1 << 21;

/// The reader's end.
pub(crate) struct Listener {
    pub code: usize,
    pub bits: usize,
    line: Vec<u8>,
    facts: Sender<(Time, Fact)>,
}

/// The replay's end. The reader is always ahead of it.
pub(crate) struct Told {
    facts: Receiver<(Time, Fact)>,
    next: Option<(Time, Fact)>,
    /// No fact up to this time is still to be handed on.
    quiet_until: Time,
}

/// `None` if the file has no facts.
pub(super) fn channel(header: &Header) -> Option<(Listener, Told)> {
    let mut own = header.signals.iter().filter(|_| header.origin == Origin::Norbench);
    let signal = own.find(|signal| signal.scope.is("norbench") && signal.name == "told")?;
    let (sender, facts) = mpsc::channel();
    let (code, bits) = (signal.code, signal.width? as usize);
    let told = Told { facts, next: None, quiet_until: -Time::LIMIT };
    Some((Listener { code, bits, line: Vec::new(), facts: sender }, told))
}

impl Listener {
    /// Takes a value of the signal, unless it is undefined. Returns whether it was sound.
    #[cold]
    pub fn hear(&mut self, time: Time, digits: &[u8]) -> bool {
        if digits.iter().any(|digit| !b"01".contains(digit)) {
            return true;
        }
        let byte = |eight: &[u8]| eight.iter().fold(0, |byte, digit| byte << 1 | digit & 1);
        let piece: Vec<u8> = digits.rchunks(8).rev().map(byte).collect();
        let end = piece.iter().position(|&byte| byte == b'\n');
        self.line.extend(&piece[..end.unwrap_or(piece.len())]);
        if end.is_none() {
            return self.line.len() < LONGEST_LINE;
        }
        let line = String::from_utf8_lossy(&std::mem::take(&mut self.line)).into_owned();
        // The receiver goes away only when it has an error of its own to report.
        let fact = Fact::parse(&line).map(|fact| self.facts.send((time, fact)));
        fact.is_some() || line.is_empty()
    }
}

impl Told {
    /// Hands on what the run's own monitor had been told by `time`. The reader has sent all that
    /// it found up to `read_until`.
    #[inline]
    pub fn pass_on(
        &mut self,
        time: Time,
        read_until: impl Fn() -> Time,
        mut tell: impl FnMut(Fact),
    ) {
        while time > self.quiet_until {
            match self.next.take().or_else(|| self.facts.try_recv().ok()) {
                Some((since, fact)) if since <= time => tell(fact),
                Some(next) => (self.quiet_until, self.next) = (next.0 - Time::ps(1), Some(next)),
                None => self.quiet_until = read_until().max(time),
            }
        }
    }
}
