//! The names by which `only`, `except`, `if` and `unless` pick parts and widths.

use super::words::{Parsed, Word};
use crate::part::{Catalogue, Feature, Parameter, Part};
use crate::pins::Width;

#[derive(Clone, Copy)]
pub(super) enum Condition {
    Variant(&'static str),
    Has(Feature),
    /// The datasheet has this row.
    Row(Parameter),
    UsualUnlock,
    Banks,
    TwoWidths,
    Width(Width),
    Narrow,
    Wide,
}

const PROPERTIES: [(&str, Condition); 8] = [
    ("usual-unlock", Condition::UsualUnlock),
    ("banks", Condition::Banks),
    ("two-widths", Condition::TwoWidths),
    ("x8", Condition::Width(Width::X8)),
    ("x16", Condition::Width(Width::X16)),
    ("x32", Condition::Width(Width::X32)),
    ("narrow", Condition::Narrow),
    ("wide", Condition::Wide),
];

impl Condition {
    pub fn parse(word: Word, catalogue: &Catalogue) -> Parsed<Self> {
        if let Some(parameter) = Parameter::named(word.text) {
            return Ok(Self::Row(parameter));
        }
        let features = Feature::ALL.iter().map(|&feature| (feature.name(), Self::Has(feature)));
        let variants = catalogue.variants().map(|part| (part.name(), Self::Variant(part.name())));
        let choices: Vec<_> = PROPERTIES.into_iter().chain(features).chain(variants).collect();
        word.choose("a part, a feature or a width", &choices)
    }

    pub fn variant(&self) -> Option<&'static str> {
        if let Self::Variant(name) = self { Some(name) } else { None }
    }

    pub fn holds(self, part: Part, width: Width) -> bool {
        match self {
            Self::Variant(name) => part.name() == name,
            Self::Has(feature) => part.has(feature),
            Self::Row(parameter) => part.limit(parameter).is_some(),
            Self::UsualUnlock => part.unlocks_as_usual(),
            Self::Banks => part.variant.banks.len() > 1,
            Self::TwoWidths => part.widths().len() > 1,
            Self::Width(wanted) => width == wanted,
            Self::Narrow => width != part.widest(),
            Self::Wide => width == part.widest(),
        }
    }
}
