//! What a signal's name says that it is: `FSMC_NWE`, `/WE` and `flashWeN` are all WE#.

use super::role::Role;
use crate::capture::signal::Signal;

const ACTIVE_LOW: [&str; 6] = ["n", "b", "l", "bar", "neg", "nx"];
const ACTIVE_LOW_PORT: [&str; 2] = ["ni", "no"];
const OUTPUT: [&str; 2] = ["o", "out"];
const INPUT: [&str; 2] = ["i", "in"];
const PADDING: [&str; 7] = ["io", "pad", "pin", "obuf", "ibuf", "bus", "wire"];
const FLASH: [&str; 6] = ["flash", "fl", "nor", "rom", "prom", "bpi"];
const DATA: [&str; 6] = ["dq", "d", "data", "dat", "db", "io"];

/// Each role's words: first the datasheet's name for the pin, then others that boards use.
const WORDS: [(Role, &[&str], &[&str]); 13] = [
    (Role::Ce, &["ce"], &["cs", "e"]),
    (Role::Oe, &["oe"], &["rd", "re"]),
    (Role::We, &["we"], &["wr"]),
    (Role::Reset, &["reset"], &["rst", "rp"]),
    (Role::Byte, &["byte", "word"], &[]),
    (Role::Wp, &["wp"], &[]),
    (Role::Acc, &["acc"], &[]),
    (Role::Ready, &["ryby", "ry", "rdybsy", "rb"], &["rdy", "ready", "busy", "sts"]),
    (Role::AMinus1, &["am1"], &[]),
    (Role::Address, &["a"], &["addr", "adr", "address"]),
    (Role::Dq, &["dq"], &DATA),
    (Role::Shared, &["ad"], &[]),
    (Role::Latch, &["ale"], &[]),
];

/// Spellings whose punctuation would otherwise split them.
const COMPOUNDS: [(&str, &str); 9] = [
    ("ry_by", "ryby"),
    ("ry_nby", "ryby"),
    ("rdy_bsy", "rdybsy"),
    ("r_b", "rb"),
    ("dq15_a_m1", "dq15"),
    ("dq31_a_m1", "dq31"),
    ("d15_a_m1", "d15"),
    ("a_m1", "am1"),
    ("a_minus_1", "am1"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Meaning {
    pub role: Role,
    /// The scopes that its name holds, joined by dots.
    pub path: String,
    /// The words before the pin's, such as `fsmc`.
    pub prefix: String,
    /// The words after it that say where on the net it is, such as `o` or `pad`.
    pub suffix: String,
    /// The word for the pin, and whether that is the datasheet's.
    pub word: &'static str,
    pub is_pin_name: bool,
    pub active_low: bool,
    /// The number in a name such as `A12`.
    pub index: Option<u16>,
}

impl Meaning {
    pub fn names_the_flash(&self) -> bool {
        self.prefix.split('_').any(|word| FLASH.contains(&word.trim_end_matches(char::is_numeric)))
    }
}

pub(super) fn interpret(signal: &Signal) -> Option<Meaning> {
    let (path, leaf) = split_path(&signal.name);
    let mut active_low = leaf.contains(['#', '*', '~', '!', '/']);
    let joined = words(&leaf);
    let mut words: Vec<&str> = joined.split('_').filter(|word| !word.is_empty()).collect();

    let (mut suffix, mut index) = (Vec::new(), None);
    while let [_, .., last] = words[..] {
        match last.parse() {
            Ok(number) if index.is_none() => index = Some(number),
            _ if ACTIVE_LOW.contains(&last) => active_low = true,
            _ if ACTIVE_LOW_PORT.contains(&last) => {
                active_low = true;
                suffix.push(&last[1..]);
            }
            _ if [&OUTPUT[..], &INPUT, &PADDING].iter().any(|words| words.contains(&last)) => {
                suffix.push(last);
            }
            _ => break,
        }
        words.pop();
    }
    let last = words.pop()?;
    active_low |= words.pop_if(|word| *word == "n").is_some();

    let (role, word, is_pin_name) = if ["oe", "oen", "t"].contains(&last)
        && words.pop_if(|word| DATA.contains(word)).is_some()
    {
        active_low |= last != "oe";
        (Role::DqOe, "oe", true)
    } else {
        let (found, marked, number) = pin_word(last)?;
        (active_low, index) = (active_low || marked, index.or(number));
        found
    };
    let ends_in = |words: [&str; 2]| words.iter().any(|word| suffix.contains(word));
    let role = match role {
        Role::Dq if ends_in(OUTPUT) => Role::HostDq,
        // `FSMC_NE1` is a chip select, and a bare `e` is anything.
        Role::Ce if word == "e" && !active_low => return None,
        // One end of a bus that has two is the bus only if the other is there too.
        Role::Dq if ends_in(INPUT) => Role::FlashDq,
        role => role,
    };
    let fits = if role.is_bus() { !active_low } else { signal.is_single() || role == Role::DqOe };
    let (prefix, suffix) = (words.join("_"), suffix.join("_"));
    fits.then_some(Meaning { role, path, prefix, suffix, word, is_pin_name, active_low, index })
}

/// Whether an instance's name is that of a flash, such as `u_flash` or `am29f016`, and not of its controller.
pub(super) fn is_a_flash(instance: &str) -> bool {
    const FILLERS: [&str; 11] =
        ["", "u", "i", "inst", "the", "m", "model", "chip", "mem", "dev", "bfm"];
    const FAMILIES: [&str; 6] = ["am29", "s29", "m29", "mx29", "mbm29", "sst39"];
    let is_flash = |word: &str| {
        FLASH.contains(&word.trim_end_matches(char::is_numeric))
            || FAMILIES.iter().any(|start| word.starts_with(start))
    };
    let words = words(instance);
    words.split('_').any(is_flash)
        && words.split('_').all(|word| {
            is_flash(word) || FILLERS.contains(&word.trim_end_matches(char::is_numeric))
        })
}

/// Splits off the path that on-chip analysers put into a name.
fn split_path(name: &str) -> (String, String) {
    let mut name = name.replace("A-1", "A_m1").replace("a-1", "a_m1");
    for joined in ["ry/by", "rdy/bsy", "r/b", "15/a_m1", "31/a_m1"] {
        if let Some(at) = name.to_ascii_lowercase().rfind(joined) {
            name.replace_range(at..at + joined.len(), &joined.replace('/', "_"));
        }
    }
    // A slash at either end, or after another separator, is an overbar.
    let is_separator = |&(at, mark): &(usize, &str)| {
        mark != "/" || (at + 1 < name.len() && name[..at].ends_with(|c: char| !" _/|.".contains(c)))
    };
    match name.rmatch_indices(['/', '|', '.']).find(is_separator) {
        Some((at, _)) => (name[..at].replace(['/', '|'], "."), name[at + 1..].to_owned()),
        None => (String::new(), name),
    }
}

/// The name in lower case, with `_` around each word.
fn words(name: &str) -> String {
    let mut words = String::from("_");
    let mut after_lower = false;
    for letter in name.chars() {
        if after_lower && letter.is_ascii_uppercase() {
            words.push('_');
        }
        words.push(if letter.is_alphanumeric() { letter.to_ascii_lowercase() } else { '_' });
        after_lower = letter.is_ascii_lowercase();
    }
    words.push('_');
    for (apart, together) in COMPOUNDS {
        if words.contains(apart) {
            words = words.replace(&format!("_{apart}_"), &format!("_{together}_"));
        }
    }
    words.replace("_ry_byn", "_ryby").replace("_ry_byb", "_ryby")
}

type PinWord = (Role, &'static str, bool);

/// Reads a word such as `nwe`, `weneg`, `cs0n` or `dq15`. Returns the pin, whether the word marks
/// it as active low, and its number.
fn pin_word(word: &str) -> Option<(PinWord, bool, Option<u16>)> {
    let unmarked = ["neg", "bar", "n", "b"].into_iter().filter_map(|mark| word.strip_suffix(mark));
    let marked = word.strip_prefix('n').into_iter().chain(unmarked).map(|stem| (stem, true));
    [(word, false)].into_iter().chain(marked).find_map(|(stem, marked)| {
        if let Some(found) = look_up(stem) {
            return Some((found, marked, None));
        }
        let letters = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((look_up(letters)?, marked, stem[letters.len()..].parse().ok()))
    })
}

fn look_up(word: &str) -> Option<PinWord> {
    WORDS.iter().find_map(|&(role, own, others)| {
        let found = own.iter().chain(others).find(|known| **known == word)?;
        Some((role, *found, own.contains(found)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn role(name: &str) -> Option<Role> {
        interpret(&Signal::new(Default::default(), name, None, 0)).map(|meaning| meaning.role)
    }

    #[test]
    fn pins_are_known_in_the_spellings_of_boards_and_models() {
        for (expected, names) in [
            (Role::We, "we_n nWE WE# /WE WENeg FL_WE_N FSMC_NWE flashWeN web /WR u/x/we_n_OBUF"),
            (Role::Ce, "CE ce_no FSMC_NE1 nCS0 cs0_n top:u|flash_ce_n"),
            (Role::Oe, "OE# /RD FMC_NOE OENeg"),
            (Role::Ready, "RY/BY# ry_by_n RYBY RY RY_BYn fl_ry"),
            (Role::Byte, "BYTE# BYTENeg word_n"),
            (Role::Address, "a[18:0] flash_adr A12 FSMC_A0 fl_addr[21..0]"),
            (Role::AMinus1, "A-1 a_m1"),
            (Role::Dq, "dq D0 DQ15/A-1 flash_d flash_data_io"),
            (Role::DqOe, "dq_oe flash_data_oe_n"),
        ] {
            for name in names.split(' ') {
                assert_eq!(role(name), Some(expected), "{name}");
            }
        }
    }

    #[test]
    fn other_names_are_left_alone() {
        for name in ["clk", "e", "/MREQ", "power", "we_count", "Channel 0", "Time [s]", "", "#"] {
            assert_eq!(role(name), None, "{name}");
        }
    }
}
