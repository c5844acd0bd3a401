//! Part names and order codes.

use std::fmt;
use std::str::FromStr;

use super::{Catalogue, Part};
use crate::error::{Diagnostic, Error, Result};

/// Among the built-in parts. [`Catalogue::part`] also knows those of part files.
impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Catalogue::new().part(text)
    }
}

impl Catalogue {
    /// The part with this name or order code. A name without a grade means the slowest.
    pub fn part(&self, name: &str) -> Result<Part> {
        let code = name.trim().to_lowercase();
        let begun =
            self.variants().filter_map(|part| Some((part, code.strip_prefix(part.name())?)));
        // A letter straight after the name makes it another part, as in Am29F016D.
        let mut readings: Vec<(Part, &str)> =
            begun.filter(|(_, rest)| rest.is_empty() || rest.starts_with(is_grade_start)).collect();
        readings.sort_by_key(|(_, rest)| rest.len());
        if let Some(part) = readings.iter().find_map(|&(slowest, rest)| slowest.in_grade(rest)) {
            return Ok(part);
        }
        Err(match readings.first() {
            Some((slowest, rest)) => Error::UnknownGrade {
                part: slowest.title(),
                grade: rest.strip_prefix('-').unwrap_or(rest).to_owned(),
                grades: slowest.datasheet.grades.join(", "),
            },
            None => Error::UnknownPart { name: name.to_owned(), advice: self.advice(&code) },
        })
    }

    /// The part that has this [`Part::label`].
    pub(crate) fn labelled(&self, label: &str) -> Result<Part> {
        let Some(name) = label.strip_prefix(FROM_FILE) else { return self.part(label) };
        self.part(name).ok().filter(|part| part.file().is_some()).ok_or_else(|| {
            let message = format!("the waveform is of `{name}`, which a part file described");
            Diagnostic::new(message).help("give that file as --part-file, or name a --part").into()
        })
    }

    /// The parts whose names are nearest to `code`, and the way to describe another.
    fn advice(&self, code: &str) -> String {
        let name = code.split('-').next().unwrap_or_default();
        // Second sources keep the number and change the maker's letters: MX29F040, Am29F040B.
        let number = |name: &str| name.trim_start_matches(char::is_alphabetic).to_owned();
        let distance = |part: &Part| {
            let [own, other] = [name, part.name()].map(number);
            let whole = strsim::osa_distance(name, part.name());
            let is_numbered = own.len().min(other.len()) >= SHORTEST_NUMBER;
            let apart =
                if is_numbered { whole.min(strsim::osa_distance(&own, &other)) } else { whole };
            (apart, whole)
        };
        let least = self.variants().map(|part| distance(&part)).min().unwrap_or_default();
        let nearest: Vec<&str> =
            self.variants().filter(|part| distance(part) == least).map(Part::name).collect();
        if least.0 > name.len() / 2 {
            let all: Vec<&str> = self.variants().map(Part::name).collect();
            return format!(
                "use one of {}. To describe your own, edit what `norbench parts PART --print` prints, and give it as --part-file",
                all.join(", ")
            );
        }
        format!(
            "did you mean `{}`? To describe your own, edit what `norbench parts {} --print` prints, and give it as --part-file",
            nearest.join("` or `"),
            nearest[0]
        )
    }
}

/// A shorter run of a name's digits and letters says nothing of its family.
const SHORTEST_NUMBER: usize = 4;

fn is_grade_start(c: char) -> bool {
    c == '-' || c.is_ascii_digit()
}

const FROM_FILE: &str = "file:";

impl Part {
    /// One word for a waveform's header, by which a user's part is never taken for a built-in one.
    pub(crate) fn label(self) -> String {
        match self.file() {
            Some(_) => format!("{FROM_FILE}{}-{}", self.name(), self.grade()),
            None => self.to_string(),
        }
    }

    /// This variant in the grade that `rest`, the end of an order code, names.
    fn in_grade(self, rest: &str) -> Option<Self> {
        if rest.is_empty() {
            return Some(Self { grade_is_assumed: true, ..self });
        }
        let rest = rest.strip_prefix('-').unwrap_or(rest);
        let is_named = |part: &Self| rest.strip_prefix(part.grade()).is_some_and(is_package_code);
        self.grades().filter(is_named).max_by_key(|part| part.grade().len())
    }
}

/// Whether `suffix` can end an order code: nothing, or the letters for package and temperature.
/// None of AMD's starts with R, which marks a grade for a regulated supply. SST's are as in
/// `-4C-PHE`.
fn is_package_code(suffix: &str) -> bool {
    let is_letters =
        |code: &str| (2..=4).contains(&code.len()) && code.chars().all(|c| c.is_ascii_lowercase());
    match suffix.split('-').collect::<Vec<_>>()[..] {
        [""] => true,
        // A last 0 marks the Am29F400B-55 for the wider supply.
        [letters] => {
            is_letters(letters.strip_suffix('0').unwrap_or(letters)) && !letters.starts_with('r')
        }
        ["", "4c" | "4i"] => true,
        ["", "4c" | "4i", package] | ["", "4c" | "4i", package, "t"] => is_letters(package),
        _ => false,
    }
}

/// As its maker writes it, such as `Am29LV800BB-70R`.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}-{}", self.title(), self.grade().to_uppercase()))
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_codes_name_their_part_and_grade() {
        for (code, expected) in [
            ("AM29LV800BB-90EC", "Am29LV800BB-90"),
            ("Am29LV800BT70RWBC", "Am29LV800BT-70R"),
            ("am29pdl128g-70r", "Am29PDL128G-70R"),
            ("Am29PDL128G70PEI", "Am29PDL128G-70"),
            ("AM29F016-120ECB", "Am29F016-120"),
            ("am29f032b", "Am29F032B-90"),
            ("AM29F040B-120JC", "Am29F040B-120"),
            ("AM29F400BB-55EF0", "Am29F400BB-55"),
            ("SST39SF040-70-4C-PHE", "SST39SF040-70"),
            ("SST39SF010A-55-4I-NHE-T", "SST39SF010A-55"),
        ] {
            assert_eq!(code.parse::<Part>().unwrap().to_string(), expected);
        }
    }

    #[test]
    fn a_near_miss_is_refused_with_the_choices() {
        for (code, advice) in [
            ("am29lv800b-90", "`am29lv800bt` or `am29lv800bb`"),
            ("am29f016d-90", "`am29f016`"),
            ("MX29F040-70", "`am29f040b`"),
            ("39sf040", "`sst39sf040`"),
            ("s29gl128p", "--part-file"),
            ("am29f016-70", "75, 90, 120, 150"),
            ("am29f016-900", "75, 90, 120, 150"),
            ("am29dl400bt-70rec", "70, 80, 90, 120"),
        ] {
            let message = code.parse::<Part>().unwrap_err().to_string();
            assert!(message.contains(advice), "{message}");
        }
    }
}
