//! Holds one read of the array against what is known of its cells, and finds the likeliest cause
//! if they disagree.

use super::cells::{Cells, Source, Word, conflicts, zeros};
use crate::checker::{Basis, Readback, Witness, WrongAnswer};
use crate::part::commands::{DQ2, DQ5, DQ6, DQ7};
use crate::pins::{Bits, Offset};

pub(super) enum Comparison {
    Agrees,
    /// It differs from an earlier read, but one of the two may have been of status.
    Undecided,
    Differs(WrongAnswer),
}

/// What may excuse a read, besides what its cells have been through.
#[derive(Clone, Copy)]
pub(super) struct Excuses {
    pub has_protection: bool,
    /// An erase that the capture does not hold may be suspended.
    pub may_be_suspended: bool,
}

/// The cells then hold what was read, so that one fault is reported once.
pub(super) fn compare(cells: &mut Cells, read: Readback, excuses: Excuses) -> Comparison {
    let Readback { address, width, data } = read;
    let offset = address.offset(width);
    let word = cells.word(offset, width);
    let conflicts = conflicts(word.expected(), data);
    let (wrong, still_zero) = (conflicts & !word.glimpsed(), word.hoped_ones() & zeros(data));

    let comparison = if wrong != 0 {
        if excuses.may_be_suspended && both_look_suspended(word.former(), data) {
            cells.forget_word(offset, width);
            return Comparison::Undecided;
        }
        Comparison::Differs(explain(cells, read, &word, wrong, excuses))
    } else if still_zero != 0 && word.source(still_zero) == Source::Program(Witness::Absent) {
        // A chip that has failed to turn a 0 into a 1 has at least shown that it tried.
        Comparison::Differs(explain(cells, read, &word, still_zero, excuses))
    } else if still_zero != 0 {
        let programmed = word.programmed & width.mask();
        Comparison::Differs(WrongAnswer::StillZero { read, programmed })
    } else if conflicts != 0 {
        Comparison::Undecided
    } else {
        if has_changed(cells, offset, read, &word) {
            cells.set_protected(offset, false);
        }
        Comparison::Agrees
    };
    cells.learn(offset, width, data);
    comparison
}

/// Whether a read that is as expected shows that a program or erase has done something.
fn has_changed(cells: &Cells, offset: Offset, read: Readback, word: &Word) -> bool {
    match (word.source(1), cells.erasure(offset, read.width)) {
        (Source::Program(_), _) => conflicts(word.former(), read.data) != 0,
        (Source::Erase, Some((_, before))) => conflicts(before, read.data) != 0,
        _ => false,
    }
}

fn explain(
    cells: &mut Cells,
    read: Readback,
    word: &Word,
    wrong: u32,
    excuses: Excuses,
) -> WrongAnswer {
    let offset = read.address.offset(read.width);
    let is_protected =
        if excuses.has_protection { cells.is_protected(offset) } else { Some(false) };
    // Where the data before is not known, any data is "unchanged", and proves little.
    let is_surely =
        |before: Bits| before.undefined() & !read.data.undefined() == 0 || zeros(read.data) == 0;
    let is_refusal = |witness, before: Bits| match witness {
        _ if !excuses.has_protection => false,
        // Data that is right but for one line has been changed, and that line has a fault.
        Witness::Brief if is_surely(before) || wrong.count_ones() > 1 => true,
        Witness::Begun => is_protected.unwrap_or(is_surely(before)),
        _ => is_protected == Some(true),
    };
    let source = word.source(wrong);
    let erasure = cells.erasure(offset, read.width).filter(|_| source != Source::Read);
    let is_unerased = erasure.is_some_and(|(_, before)| conflicts(before, read.data) == 0);
    let is_unprogrammed = conflicts(word.former(), read.data) == 0;

    if let Some((erasure, before)) = erasure.filter(|_| is_unerased && zeros(read.data) != 0) {
        // An erase of several sectors passes over the protected ones, and shows nothing of it.
        let is_passed_over = erasure.is_of_several && erasure.witness != Witness::Absent;
        if is_refusal(erasure.witness, before) || (is_passed_over && is_protected.is_none()) {
            cells.undo_erase(offset);
            cells.set_protected(offset, true);
            return WrongAnswer::LeftAlone { read, by_erase: true };
        }
    }
    let (basis, is_unchanged) = match source {
        Source::Program(witness) if is_unprogrammed && is_refusal(witness, word.former()) => {
            cells.set_protected(offset, true);
            return WrongAnswer::LeftAlone { read, by_erase: false };
        }
        Source::Program(witness) => (Basis::Program(witness), is_unprogrammed),
        Source::Erase => {
            let witness = erasure.map_or(Witness::Unseen, |(erasure, _)| erasure.witness);
            (Basis::Erase(witness), is_unerased || erasure.is_none())
        }
        Source::Read | Source::Glimpse => (Basis::Read, false),
    };
    // What was programmed is shown whole, though only its 0s are sure.
    let (known, hoped) = (word.expected(), word.hoped_ones());
    let expected =
        Bits::new(known.ones() | hoped, known.unknown() & !hoped | read.data.undefined(), 0);
    WrongAnswer::Data { read, expected: expected.masked(read.width.mask()), basis, is_unchanged }
}

/// In a suspended sector DQ7 is 1, DQ5 is 0 and DQ6 holds. DQ2 toggles, and the rest is undefined,
/// but one other line that changes alone is more likely a fault.
fn both_look_suspended(old: Bits, new: Bits) -> bool {
    let looks_suspended = |data: Bits| data.masked(DQ7 | DQ5) == DQ7;
    let changed = conflicts(old, new);
    looks_suspended(old)
        && looks_suspended(new)
        && changed & DQ6 == 0
        && (changed == DQ2 || changed.count_ones() > 1)
}
