//! What a read may give: the array, the identifier codes, and the write operation status table.

use norbench::{Bits, Time};

use super::cells::Pattern;
use super::chip::{Family, SECSI_BYTES};
use super::commands::PROTECT;
use super::flash::{Flash, Outcome, Phase, Program, View};
use crate::step::{bytes, mask};

const DQ7: u32 = 0x80;
const DQ6: u32 = 0x40;
const DQ5: u32 = 0x20;
const DQ3: u32 = 0x08;
const DQ2: u32 = 0x04;

/// What DQ6 or DQ2 does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Toggle {
    Toggles,
    Holds,
    Is(bool),
    Open,
}

#[derive(Clone, Copy, Debug)]
pub enum Answer {
    Floating,
    Array,
    Code(Pattern),
    Status(Pattern, [Toggle; 2]),
}

/// A row of the status table. Bits that it leaves undefined read 0.
fn status(dq7: Option<bool>, dq6: Toggle, dq5: bool, dq3: bool, dq2: Toggle) -> Answer {
    let fixed = Pattern::exactly(0).with(DQ7, dq7).with(DQ5, Some(dq5)).with(DQ3, Some(dq3));
    Answer::Status(fixed, [dq6, dq2])
}

impl Flash<'_> {
    /// `None` if the datasheet allows no read now.
    pub fn answer(&self, offset: u32, now: Time) -> Option<Answer> {
        Some(match self.answer_of_amd(offset, now)? {
            // SST defines DQ7 and DQ6 alone.
            Answer::Status(fixed, [dq6, _]) if self.is(Family::Sst39sf) => {
                Answer::Status(fixed.with(!DQ7, None), [dq6, Toggle::Open])
            }
            Answer::Array if now < self.unsettled_until => {
                Answer::Code(self.cells.get(offset, 1).with(!DQ7, None))
            }
            answer => answer,
        })
    }

    fn answer_of_amd(&self, offset: u32, now: Time) -> Option<Answer> {
        if self.reset_since.is_some() {
            return Some(Answer::Floating);
        } else if !self.powered || now < self.deaf_until || self.state.pulse.is_some() {
            return None;
        }
        // A read after this third cycle asks for a mode locking bit.
        if matches!(self.state.cycles[..], [_, _, (_, PROTECT)]) {
            return None;
        }
        let (bank, sector) = (self.chip.bank(offset), self.chip.sector(offset));
        if let Some(program) = &self.state.program
            && self.chip.bank(program.offset) == bank
        {
            return Some(self.program_status(program, offset));
        } else if let Some(code) = self.code(offset) {
            return Some(Answer::Code(code));
        } else if self.cell(offset) != offset
            && self.is_running()
            && !self.is_in_erasing_bank(offset)
        {
            // The SecSi sector "is not accessible" during an operation.
            return None;
        }

        let Some(erase) = &self.state.erase else { return Some(Answer::Array) };
        let (erasing, selected) =
            (erase.sectors.contains(&sector), erase.selected.contains(&sector));
        let f016 = self.is(Family::F016);
        Some(match erase.phase {
            Phase::Suspended { .. } if erasing => {
                let dq6 = if f016 { Toggle::Is(true) } else { Toggle::Holds };
                status(Some(true), dq6, false, f016, Toggle::Toggles)
            }
            // A protected sector is "selected for erasure", and also "ignored".
            Phase::Suspended { .. } if selected => return None,
            Phase::Suspended { .. } => Answer::Array,
            _ if !self.is_in_erasing_bank(offset) => Answer::Array,
            phase => {
                let dq2 = match (erasing, selected) {
                    (true, _) => Toggle::Toggles,
                    (_, true) => Toggle::Open,
                    _ => Toggle::Holds,
                };
                let valid = erasing || (selected && erase.sectors.is_empty());
                let begun = !matches!(phase, Phase::Window { .. });
                status(valid.then_some(false), Toggle::Toggles, false, begun, dq2)
            }
        })
    }

    fn program_status(&self, program: &Program, offset: u32) -> Answer {
        let (f016, failed) = (self.is(Family::F016), program.outcome == Outcome::Failed);
        let dq7 = (offset == program.offset).then_some(program.data & DQ7 == 0);
        let sector = self.chip.sector(offset);
        let dq2 = match &self.state.erase {
            None if f016 => Toggle::Is(true),
            None => Toggle::Holds,
            Some(erase) if f016 && !failed && erase.sectors.contains(&sector) => Toggle::Toggles,
            Some(_) if f016 && !failed && offset == program.offset => Toggle::Is(true),
            // The table has N/A, and the text has DQ2 toggle in any suspended sector.
            Some(erase) if f016 || erase.selected.contains(&sector) => Toggle::Open,
            Some(_) => Toggle::Is(false),
        };
        status(dq7, Toggle::Toggles, failed, f016 && self.is_suspended(), dq2)
    }

    /// What is shown at `offset` in place of the array, if anything is.
    fn code(&self, offset: u32) -> Option<Pattern> {
        let word = bytes(self.chip.widest);
        let (address, sector) = (offset / word, self.chip.sector(offset));
        let own = self.chip.bank(offset);
        let code = match self.state.view {
            _ if self.a9_at_vid => self.identifier(address, sector),
            View::Autoselect { bank } if bank == own => self.identifier(address, sector),
            View::Array | View::Autoselect { .. } => {
                let beside_secsi = self.state.secsi && sector == 0 && offset >= SECSI_BYTES;
                let answers = self.is_running() && self.is_in_erasing_bank(offset);
                return (beside_secsi && !answers).then_some(Pattern::ANYTHING);
            }
            View::Query { bank } if bank == own => self.chip.cfi(address),
            View::ProtectionStatus { bank } if bank == own => Some(
                u32::from(self.state.ppb_lock) << 1 | u32::from(self.has_protection_bit(sector)),
            ),
            View::Verify { offset: verified } if verified == offset => {
                let protected = self.protected.contains(&self.chip.group(sector));
                (protected || !self.state.dybs.contains(&sector)).then_some(protected.into())
            }
            _ => None,
        };
        // No table has a row with A-1 high.
        Some(
            code.filter(|_| offset.is_multiple_of(word))
                .map_or(Pattern::ANYTHING, Pattern::exactly),
        )
    }

    fn identifier(&self, address: u32, sector: usize) -> Option<u32> {
        let page_mode = self.is(Family::Pdl128g);
        let verify = if page_mode && self.a9_at_vid { 0x3A } else { 0x02 };
        // The high-voltage tables of the older parts look at A6, A1 and A0 alone.
        let lines = if self.a9_at_vid && !page_mode { 0x43 } else { 0xFF };
        match address & lines {
            _ if self.is(Family::Sst39sf) && address > 1 => None,
            0x00 => Some(self.chip.manufacturer_id),
            0x01 => Some(self.chip.device_id),
            0x03 if page_mode => Some(0),
            0x0E if page_mode => Some(0x2222_220D),
            0x0F if page_mode => Some(0x2222_2200),
            // Nothing says whether a protection that is lifted or forced by a pin shows.
            low if low == verify && self.refuses(sector) == self.has_protection_bit(sector) => {
                Some(self.refuses(sector).into())
            }
            _ => None,
        }
    }

    /// Whether `seen` fits `answer`. What it shows of half-done cells and toggle bits is kept.
    pub fn observe(&mut self, offset: u32, answer: Answer, seen: Bits) -> bool {
        let (lanes, length) = (mask(self.width), bytes(self.width));
        let Some(data) = seen.value() else {
            return matches!(answer, Answer::Floating) && seen.floating() & lanes == lanes;
        };
        match answer {
            Answer::Floating => false,
            Answer::Code(code) => code.with(!lanes, None).admits(data),
            Answer::Array => {
                let cell = self.cell(offset);
                let stored = self.cells.get(cell, length);
                if stored.known != lanes {
                    self.cells.set(cell, length, Pattern::exactly(data));
                }
                stored.admits(data)
            }
            Answer::Status(mut expected, toggles) => {
                let history = self.state.toggles.iter_mut();
                for ((bit, toggle), last) in [DQ6, DQ2].into_iter().zip(toggles).zip(history) {
                    let level = match toggle {
                        Toggle::Toggles => last.map(|last| !last),
                        Toggle::Holds => *last,
                        Toggle::Is(level) => Some(level),
                        Toggle::Open => None,
                    };
                    expected = expected.with(bit, level);
                    let follows = matches!(toggle, Toggle::Toggles | Toggle::Holds);
                    *last = follows.then_some(data & bit != 0);
                }
                expected.admits(data)
            }
        }
    }
}
