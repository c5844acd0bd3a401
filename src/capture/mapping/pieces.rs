//! Puts a bus together from vectors and single lines.

use std::collections::BTreeMap;

use super::role::{Connection, Line, Role};
use crate::capture::signal::Signal;

/// A10 to A0, which a bus needs for commands.
const UNLOCK_LINES: usize = 11;
/// The most digits that are taken of one vector.
const MAX_DIGITS: u32 = 64;

/// A signal, and the line of a bus that its name says it is.
pub(super) type Piece<'a> = (&'a Signal, Option<i32>);

/// A bus that was found by its name. Each line has the pin of its own number, unless the numbers
/// are plainly a processor's: an address that counts in bytes, or an upper byte lane.
pub(super) fn numbered(role: Role, pieces: &[Piece]) -> Connection {
    assemble(pieces, |lowest, count| match role {
        _ if lowest < 0 => true,
        Role::Address => lowest <= 2 && count >= UNLOCK_LINES,
        _ => lowest % 8 == 0 && count >= 8,
    })
}

/// A bus that `--map` names. Its lowest line comes first, whatever its number.
pub(super) fn packed(pieces: &[Piece]) -> Connection {
    assemble(pieces, |_, _| true)
}

/// `starts_at_lowest` is given the lowest line's number, and the number of lines.
fn assemble(pieces: &[Piece], starts_at_lowest: impl Fn(i32, usize) -> bool) -> Connection {
    let mut lines = BTreeMap::new();
    let mut ascends = false;
    // Single lines come last and prevail, since no spreadsheet can have rounded them.
    let mut pieces = pieces.to_vec();
    pieces.sort_by_key(|(signal, index)| (signal.is_single(), index.unwrap_or(signal.ends().1)));
    for &(signal, index) in &pieces {
        let (left, right) = index.map_or(signal.ends(), |index| (index, index));
        ascends |= left < right;
        for digit in 0..(left.abs_diff(right) + 1).min(MAX_DIGITS) {
            let index = if left < right { right - digit as i32 } else { right + digit as i32 };
            lines.insert(index, Line::Digit { code: signal.code, digit, inverted: false });
        }
    }

    let (lowest, highest) =
        (*lines.keys().next().unwrap_or(&0), *lines.keys().last().unwrap_or(&0));
    let base = if starts_at_lowest(lowest, lines.len()) { lowest } else { 0 };
    // HDLs connect ports by position, so the rightmost digit is the lowest line.
    let line =
        |place: i32| lines.get(&if ascends { highest - place } else { base + place }).copied();
    let mut lines: Vec<Option<Line>> = (0..32).map(line).collect();
    while lines.pop_if(|line| line.is_none()).is_some() {}

    let ((first, first_index), (last, _)) = (pieces[0], pieces[pieces.len() - 1]);
    let open_ended = pieces.len() == 1 && first.width.is_none() && first_index.is_none();
    let text = match first_index {
        _ if pieces.len() == 1 && first.is_single() => first.label(),
        Some(_) => format!("{}..{}", last.path(), first.name),
        None if ascends => format!("{}[{lowest}:{highest}]", first.path()),
        None => format!("{}[{highest}:{lowest}]", first.path()),
    };
    Connection { lines, text, ascends, open_ended, is_partial: false }
}
