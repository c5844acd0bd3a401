//! What the chip answers in autoselect and CFI mode.

use std::mem::take;

use super::super::coverage::Coverage;
use super::cells::{Cells, conflicts};
use super::ledger::Ledger;
use crate::checker::{Ids, Readback, WrongAnswer};
use crate::part::{CFI_START, Feature, Part};
use crate::pins::{Bits, Width};
use crate::time::Time;

/// The lines that select a register. The datasheets define none for other levels on them.
const SELECTING_LINES: u32 = 0xFF;
const MANUFACTURER: u32 = 0;
const PROTECTION: u32 = 2;
/// The makers' own part of a CFI table starts here, and changes with a chip's revision.
const CFI_VENDOR_START: u32 = 0x3D;

/// The IDs that have been read since the autoselect command.
struct Session {
    ids: Ids,
    /// When the first wrong one was read.
    wrong_at: Option<Time>,
    /// Each is what the array is known to hold at its address.
    is_array_data: bool,
    /// An ID that was right has since read wrong, as it would after a reset that was not captured.
    lapse: Option<(WrongAnswer, Time)>,
}

pub(super) struct Registers<'a> {
    part: Part,
    coverage: &'a Coverage,
    session: Option<Session>,
    /// The chip may not be in the mode that the model is in.
    is_in_doubt: bool,
    /// Wrong IDs that may be due to lines that were not captured, until right ones show that.
    suspect: Option<(Ids, Time)>,
    has_right_ids: bool,
    /// The last IDs were wrong.
    pub is_stranger: bool,
}

impl<'a> Registers<'a> {
    pub fn new(part: Part, coverage: &'a Coverage) -> Self {
        Self {
            part,
            coverage,
            session: None,
            is_in_doubt: false,
            suspect: None,
            has_right_ids: false,
            is_stranger: false,
        }
    }

    /// Nothing more is judged until the next command.
    pub fn doubt(&mut self) {
        self.is_in_doubt = true;
    }

    /// The register that a read selects, if the capture has the `needed` lines to show it.
    fn selected(&self, read: &Readback, needed: u32) -> Option<u32> {
        let per_word = self.part.widest().bytes() / read.width.bytes();
        let is_seen = self.coverage.unseen_address & ((needed + 1) * per_word - 1) == 0;
        let word = read.address.0 / per_word;
        let is_strict = self.part.has(Feature::StrictIdAddress);
        (is_seen && read.address.0.is_multiple_of(per_word) && !self.is_in_doubt)
            .then_some(if is_strict { word } else { word & SELECTING_LINES })
    }

    pub fn read_code(
        &mut self,
        read: Readback,
        time: Time,
        cells: &mut Cells,
        ledger: &mut Ledger,
    ) {
        let codes = &self.part.variant.device_id;
        let highest = codes.iter().fold(PROTECTION, |highest, code| highest.max(code.0));
        let Some(register) = self.selected(&read, (highest + 1).next_power_of_two() - 1) else {
            return;
        };
        let device = codes.iter().take(3).position(|code| code.0 == register);
        let (expected, lanes) = match device {
            Some(index) => (codes[index].1, read.width.mask()),
            None if register == MANUFACTURER => (self.part.datasheet.manufacturer_id, 0xFF),
            None if register == PROTECTION => {
                return self.read_protection(read, time, cells, ledger);
            }
            None => return,
        };
        let (found, expected) = (read.data.masked(lanes), Bits::known(expected & lanes));
        let is_wrong = conflicts(found, expected) != 0;

        let ids = Ids { width: read.width, manufacturer: None, device: [None; 3] };
        let session = self.session.get_or_insert(Session {
            ids,
            wrong_at: None,
            is_array_data: true,
            lapse: None,
        });
        let slot = match device {
            Some(index) => &mut session.ids.device[index],
            None => &mut session.ids.manufacturer,
        };
        if slot.is_some() {
            if session.wrong_at.is_some() || self.coverage.unseen_address != 0 {
                return;
            }
            if is_wrong {
                session.lapse.get_or_insert((WrongAnswer::Register { read, expected }, time));
            }
            // A right ID shows that the chip is in the mode still.
            let is_sure = !is_wrong || !self.coverage.lacks_reset;
            if let Some((wrong, time)) = session.lapse.take_if(|_| is_sure) {
                ledger.report(wrong, time);
            }
            return;
        }
        *slot = Some(found);
        session.wrong_at = session.wrong_at.or(is_wrong.then_some(time));
        let held = cells.word(read.address.offset(read.width), read.width).expected();
        session.is_array_data &= self.coverage.unseen_address == 0
            && held.undefined() & !read.data.undefined() & read.width.mask() == 0
            && conflicts(held, read.data) == 0;
    }

    fn read_protection(
        &mut self,
        read: Readback,
        time: Time,
        cells: &mut Cells,
        ledger: &mut Ledger,
    ) {
        let is_wrong_chip =
            self.session.as_ref().is_some_and(|one| one.wrong_at.is_some() || one.lapse.is_some());
        if !self.part.has(Feature::Protection)
            || self.coverage.unseen_address != 0
            || is_wrong_chip
            || self.is_stranger
        {
            return;
        }
        let offset = read.address.offset(read.width);
        match read.data.masked(0xFF).value() {
            Some(1) => cells.verify_protection(offset, true),
            // WP# and the volatile bits protect a sector too, and need not show here.
            Some(0) if self.part.has(Feature::WriteProtectPin) => {}
            Some(0) => cells.verify_protection(offset, false),
            Some(_) => {
                let expected = Bits::known(read.data.ones() & 1);
                ledger.report(WrongAnswer::Register { read, expected }, time);
            }
            None => {}
        }
    }

    pub fn read_cfi(&mut self, read: Readback, time: Time, ledger: &mut Ledger) {
        let per_word = self.part.widest().bytes() / read.width.bytes();
        let entry = self
            .selected(&read, CFI_VENDOR_START.next_power_of_two() - 1)
            .filter(|&entry| entry == read.address.0 / per_word && entry < CFI_VENDOR_START)
            .and_then(|entry| self.part.variant.cfi.get(entry.checked_sub(CFI_START)? as usize));
        let is_sure = self.coverage.unseen_address == 0 && !self.is_stranger;
        let Some(&entry) = entry.filter(|_| is_sure) else { return };
        let expected = Bits::known(entry.into());
        if conflicts(read.data.masked(0xFF), expected) != 0 {
            ledger.report(WrongAnswer::Register { read, expected }, time);
        }
    }

    /// A command has ended the mode, so the host has read all the IDs that it will.
    pub fn close(&mut self, ledger: &mut Ledger) {
        self.is_in_doubt = false;
        let Some(Session { ids, wrong_at, is_array_data, lapse }) = self.session.take() else {
            return;
        };
        lapse.into_iter().for_each(|(_, time)| ledger.undecided(time));
        let Some(time) = wrong_at else {
            (self.has_right_ids, self.is_stranger) = (true, false);
            return;
        };
        if is_array_data {
            return ledger.report(WrongAnswer::ArrayForIds(ids), time);
        }
        if self.coverage.shows_commands || names_a_part(self.part, &ids) {
            ledger.report(WrongAnswer::Identity(ids), time);
            self.is_stranger = true;
        } else {
            self.suspect = self.suspect.or(Some((ids, time)));
            self.is_stranger = !self.has_right_ids;
        }
    }

    pub fn finish(&mut self, ledger: &mut Ledger) {
        self.close(ledger);
        if let Some((ids, time)) = take(&mut self.suspect).filter(|_| !self.has_right_ids) {
            ledger.report(WrongAnswer::Identity(ids), time);
        }
    }
}

fn names_a_part(part: Part, ids: &Ids) -> bool {
    let value = |id: Option<Bits>, width: Width| id?.masked(width.mask()).value();
    let both = value(ids.manufacturer, Width::X8).zip(value(ids.device[0], ids.width));
    both.is_some_and(|(maker, device)| !part.known_with_ids(maker, device, ids.width).is_empty())
}
