//! How norbench reads the datasheets, where they are all silent or inconsistent alike.

use super::{Feature, Part};
use crate::time::Time;

/// Whether it concerns a part, and the ruling.
type Ruling = (fn(Part) -> bool, &'static str);

const COMMON: &[Ruling] = &[
    (Part::unlocks_as_usual, "Command cycles compare A10-A0, A-1 in the narrow mode, and DQ7-DQ0."),
    (
        |part| part.has(Feature::Dq5),
        "A 1 programmed over a 0 leaves the 0, and sets DQ5 at the maximum program time.",
    ),
    (|_| true, "The cycle after A0h is always data, F0h included."),
    (|part| part.widths().len() > 1, "In the narrow mode, A-1 is 0 for the low half of a word."),
    (
        |_| true,
        "Autoselect and CFI take no program or erase. Any wrong cycle ends them, as the reset command does.",
    ),
    (
        |part| part.has(Feature::UnlockBypass),
        "Unlock bypass outlasts the reset command, also after DQ5, on the parts that have it. Entering it in an erase suspend is `not-promised`.",
    ),
    (
        |part| part.has(Feature::InSystemProtect),
        "In-system protection, on the parts that have it, starts with 60h as the first write at VID. A protect pulse needs 150 us and an unprotect 15 ms; a shorter one changes nothing.",
    ),
    (
        |_| true,
        "Output bits that a table leaves undefined read 0 unless the part is adverse, and bits that do not toggle hold their value.",
    ),
    (
        |part| part.has(Feature::MultiSectorErase),
        "A multi-sector erase takes the sum of its sectors' times, and suspend takes its maximum.",
    ),
    (
        |part| part.datasheet.performance.refused_erase == Time::us(100),
        "A refused erase polls for 100 us from its last write, the time-out window included.",
    ),
    (
        |_| true,
        "RESET# or power loss leaves the word or sectors of a running operation half done, unless the part is adverse.",
    ),
];

impl Part {
    /// Those of its file, and then the common ones that concern it.
    pub(crate) fn rulings(self) -> impl Iterator<Item = &'static str> {
        let common =
            COMMON.iter().filter(move |(concerns, _)| concerns(self)).map(|(_, text)| *text);
        self.datasheet.rulings.iter().map(String::as_str).chain(common)
    }
}
