//! Part names and order codes.

use std::fmt;
use std::str::FromStr;

use super::Part;
use crate::error::Error;
use crate::prose::suggest;

impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let code = text.trim().to_lowercase();
        let names_a_part = |part: Self| -> Option<(Self, &str)> {
            let rest = code.strip_prefix(part.name())?;
            // A letter straight after the name makes it another part, as in Am29F016D.
            (!rest.starts_with(char::is_alphabetic)).then_some((part, rest))
        };
        let Some((slowest, rest)) = Self::variants().find_map(names_a_part) else {
            let name = code.split('-').next().unwrap_or_default();
            let advice = suggest(name, Self::variants().map(Self::name));
            return Err(Error::UnknownPart { name: text.to_owned(), advice });
        };
        if rest.is_empty() {
            return Ok(Self { grade_is_assumed: true, ..slowest });
        }
        let rest = rest.strip_prefix('-').unwrap_or(rest);
        let is_named = |part: &Self| rest.strip_prefix(part.grade()).is_some_and(is_package_code);
        slowest.grades().find(is_named).ok_or_else(|| Error::UnknownGrade {
            part: slowest.title(),
            grade: rest.to_owned(),
            grades: slowest.datasheet.grades.join(", "),
        })
    }
}

/// Whether `suffix` can end an order code: nothing, or the letters for package and temperature.
/// None of those starts with R, which marks a grade for a regulated supply.
fn is_package_code(suffix: &str) -> bool {
    suffix.is_empty()
        || (2..=4).contains(&suffix.len())
            && suffix.chars().all(|c| c.is_ascii_lowercase())
            && !suffix.starts_with('r')
}

/// As AMD writes it, such as `Am29LV800BB-70R`.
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
        ] {
            assert_eq!(code.parse::<Part>().unwrap().to_string(), expected);
        }
    }

    #[test]
    fn a_near_miss_is_refused_with_the_choices() {
        for (code, advice) in [
            ("am29lv800b-90", "`am29lv800bt` or `am29lv800bb`"),
            ("am29f016d-90", "`am29f016`"),
            ("am29f016-70", "75, 90, 120, 150"),
            ("am29f016-900", "75, 90, 120, 150"),
            ("am29dl400bt-70rec", "70, 80, 90, 120"),
        ] {
            let message = code.parse::<Part>().unwrap_err().to_string();
            assert!(message.contains(advice), "{message}");
        }
    }
}
