//! What a simulator is given to compile. Every part gets the same set, made from its part file.
//!
//! `drop_in` writes the module that users instantiate, and `entity` its VHDL twin. Inside is one of
//! two kinds of model. The `plain` ones are the RTL itself, for any simulator. The `fast` ones pass
//! the pins to the Verilated core in a library, which learns of each part from its `card`.

mod card;
mod drop_in;
mod entity;
pub(crate) mod fast;
mod pinout;
pub(crate) mod plain;

use std::hash::{DefaultHasher, Hash, Hasher};

pub(super) use card::Passport;

use crate::model::self_test::Plan;
use crate::part::Part;

/// A file's place in its folder, and its text.
type File = (String, String);

/// The numbers that `GRADE` may be, each with the grade that it means. Of two grades with one
/// number, as 70R and 70 have, that is the later.
pub(super) fn grades(part: Part) -> Vec<(u32, Part)> {
    let mut grades: Vec<(u32, Part)> = Vec::new();
    for part in part.grades() {
        let digits: String = part.grade().chars().take_while(char::is_ascii_digit).collect();
        let number = digits.parse().unwrap_or(0);
        grades.retain(|&(earlier, _)| earlier != number);
        grades.push((number, part));
    }
    grades
}

/// Tells whether a model was made from this very part file. It is 0 for a built-in part.
pub(super) fn file_digest(part: Part) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(part.datasheet.text.as_bytes());
    part.file().map_or(0, |_| crc.sum().max(1))
}

/// Tells whether a plain model has played the very test that this program would judge it by.
pub(super) fn plan_digest(plan: &Plan) -> u32 {
    let mut hasher = DefaultHasher::new();
    plan.table().hash(&mut hasher);
    hasher.finish() as u32
}
