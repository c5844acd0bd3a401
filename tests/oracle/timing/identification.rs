//! The naive checker's rule for the wait after autoselect is entered or left.

use norbench::Parameter as P;

use super::case::Case;
use super::naive::{Judgement, Naive};
use super::reads::Read;
use super::writes::Write;

/// The last cycles of two commands, which a waveform writes only after any others that they need.
pub const AUTOSELECT: u32 = 0x90;
pub const RESET: u32 = 0xF0;
const UNLOCK: [u32; 2] = [0xAA, 0x55];

impl Naive<'_> {
    pub fn measure_identification(&mut self, writes: &[Write], reads: &[Read]) {
        let mut is_identifying = false;
        for write in writes {
            let case = match (self.trace.just_before(write.span.end).data, is_identifying) {
                (Some(AUTOSELECT), false) => Case::ReadAfterEntry,
                (Some(RESET), true) => Case::ReadAfterExit,
                (data, true) if !data.is_some_and(|data| UNLOCK.contains(&data)) => {
                    // Open: whether a write that fits no command leaves autoselect.
                    self.open.insert(P::Ida);
                    continue;
                }
                _ => continue,
            };
            is_identifying = !is_identifying;
            let next = reads.iter().map(|read| read.strobe.start).find(|&it| it >= write.span.end);
            self.measure_as(Judgement::ERROR.noting(case, true), P::Ida, write.span.end, next);
        }
    }
}
