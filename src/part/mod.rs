//! The parts as their datasheets describe them. Nothing here is taken from the RTL.
//!
//! `file` reads a part file into a `Datasheet`, within the generic core's `limits`. A `Catalogue`
//! holds the built-in files and the user's, and turns a name into a `Part`: one variant of one
//! datasheet, in one grade.

mod catalogue;
pub(crate) mod commands;
mod conditions;
mod datasheet;
mod feature;
mod file;
pub(crate) mod limits;
mod name;
mod parameter;
mod rulings;
mod sector;

use std::path::Path;

pub use catalogue::Catalogue;
pub(crate) use conditions::{Capacitance, TestConditions, Voltage};
pub(crate) use datasheet::{CFI_START, Duration};
use datasheet::{Datasheet, Origin, Variant};
pub(crate) use feature::{Feature, Features};
pub(crate) use file::is_part_file;
pub use parameter::{Bound, Parameter, Side};
pub use sector::Sector;

use crate::error::{Error, Result};
use crate::pins::{Address, Level, Pin, Width};
use crate::time::Time;

/// The bytes in a page, on a part with page mode.
pub(crate) const PAGE_BYTES: u32 = 16;

/// A flash part in one speed grade.
///
/// It is parsed from its name or order code. A name without a grade means the slowest.
///
/// ```
/// use norbench::{Parameter, Part, Time};
///
/// let part: Part = "AM29LV800BB-90EC".parse()?;
/// assert_eq!(part.limit(Parameter::Ds), Some(Time::ns(45)));
/// # Ok::<(), norbench::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Part {
    pub(crate) datasheet: &'static Datasheet,
    pub(crate) variant: &'static Variant,
    /// The grade's column in the AC tables.
    pub(crate) column: usize,
    /// The name had no grade, and a report should say so.
    pub(crate) grade_is_assumed: bool,
}

impl Part {
    /// The seven original parts in every grade. The list never grows, so tests that loop over it
    /// keep their meaning; [`Catalogue::parts`] has the others too.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::variants().flat_map(Self::grades)
    }

    /// The seven original parts, each in its slowest grade.
    pub(crate) fn variants() -> impl Iterator<Item = Self> {
        Self::built_in().filter(|part| part.has_own_top())
    }

    /// Whether `rtl/parts` has a hand-written top for it. Every other part runs on the generic
    /// core, also one from a user's file that has the name of an original.
    pub(crate) fn has_own_top(self) -> bool {
        self.datasheet.origin == Origin::Original
    }

    /// The user's part file that describes it.
    pub(crate) fn file(self) -> Option<&'static Path> {
        match &self.datasheet.origin {
            Origin::User(path) => Some(path),
            Origin::Original | Origin::BuiltIn => None,
        }
    }

    /// The supply and the load at which this grade's figures are promised.
    pub(crate) fn conditions(self) -> TestConditions {
        self.datasheet.conditions[self.column]
    }

    /// This part in each of its grades, fastest first.
    pub(crate) fn grades(self) -> impl DoubleEndedIterator<Item = Self> {
        let columns = 0..self.datasheet.grades.len();
        columns.map(move |column| Self { column, grade_is_assumed: false, ..self })
    }

    /// The name without the grade, such as `am29lv800bb`.
    pub fn name(self) -> &'static str {
        &self.variant.name
    }

    /// The speed grade, such as `90` or `70r`.
    pub fn grade(self) -> &'static str {
        &self.datasheet.grades[self.column]
    }

    /// The name as its maker writes it.
    pub(crate) fn title(self) -> &'static str {
        &self.variant.title
    }

    /// The size of the array in bytes.
    pub fn bytes(self) -> u32 {
        self.variant.sectors.iter().map(|(count, kib)| count * kib * 1024).sum()
    }

    /// The bus widths, narrowest first.
    pub fn widths(self) -> &'static [Width] {
        &self.datasheet.widths
    }

    pub(crate) fn on_each_bus(self) -> impl Iterator<Item = (Self, Width)> {
        self.widths().iter().map(move |&width| (self, width))
    }

    /// The number of DQ pins.
    pub(crate) fn widest(self) -> Width {
        self.widths()[self.widths().len() - 1]
    }

    /// The width that BYTE# or WORD# selects.
    pub(crate) fn width(self, narrow: bool) -> Width {
        if narrow { self.widths()[0] } else { self.widest() }
    }

    /// The number of address pins, from A0 up.
    pub(crate) fn address_pins(self) -> u32 {
        (self.bytes() / self.widest().bytes()).ilog2()
    }

    /// The addresses of the two unlock cycles on a bus of this width.
    pub(crate) fn unlock_addresses(self, width: Width) -> [Address; 2] {
        if width == self.widest() { self.datasheet.unlock } else { self.narrow_unlock() }
            .map(Address)
    }

    /// A-1 carries the alternating bits on, so 555h and 2AAh become AAAh and 555h.
    pub(crate) fn narrow_unlock(self) -> [u32; 2] {
        self.datasheet.unlock.map(|address| address << 1 | !address & 1)
    }

    /// Whether it unlocks at 555h and 2AAh, and compares A10-A0.
    pub(crate) fn unlocks_as_usual(self) -> bool {
        let sheet = self.datasheet;
        (sheet.unlock, sheet.command_address_bits)
            == (commands::UNLOCK_WIDE, commands::USUAL_ADDRESS_BITS)
    }

    /// The address lines that a command cycle compares on a bus of this width, as a mask.
    pub(crate) fn command_lines(self, width: Width) -> u32 {
        (1 << (self.datasheet.command_address_bits + u32::from(width != self.widest()))) - 1
    }

    #[inline]
    pub(crate) fn has(self, feature: Feature) -> bool {
        self.datasheet.features.has(feature)
    }

    pub(crate) fn has_pin(self, pin: Pin) -> bool {
        match pin {
            Pin::ByteN => self.widths().len() > 1,
            Pin::ResetN => self.has(Feature::ResetPin),
            Pin::WpN => self.has(Feature::WriteProtectPin),
            Pin::Acc => self.has(Feature::Acc),
            _ => true,
        }
    }

    /// The pin's name in this part's datasheet.
    pub(crate) fn pin_title(self, pin: Pin) -> String {
        match (pin, self.widest()) {
            (Pin::ByteN, Width::X32) => "WORD#".to_owned(),
            _ => pin.to_string(),
        }
    }

    /// The pin's name in scripts, waveforms and the drop-in models.
    pub(crate) fn pin_name(self, pin: Pin) -> String {
        self.pin_title(pin).to_lowercase().replace('#', "_n")
    }

    /// The datasheet's limit, if it has this parameter. tWHWH1 is given for the widest bus.
    pub fn limit(self, parameter: Parameter) -> Option<Time> {
        match parameter {
            Parameter::Whwh1 => Some(self.program_time(self.widest(), false).max),
            Parameter::Whwh2 => Some(self.datasheet.performance.sector_erase.max),
            _ => {
                let ns = self.datasheet.tables.iter().find_map(|table| table.ns.get(&parameter))?;
                Some(Time::ns(*ns.get(self.column).unwrap_or(&ns[0])))
            }
        }
    }

    /// Whether it has the pins and modes that `parameter` is about, with or without a figure.
    pub(crate) fn could_have(self, parameter: Parameter) -> bool {
        parameter.applies_to(self.datasheet.features, self.widths())
    }

    pub(crate) fn program_time(self, width: Width, accelerated: bool) -> Duration {
        let performance = &self.datasheet.performance;
        let index = usize::from(width != self.widths()[0]);
        let accelerated = performance.accelerated_program.get(index).filter(|_| accelerated);
        *accelerated.unwrap_or(&performance.program[index])
    }

    /// The longest that an erase of so many bytes takes to program them to 0 first. The datasheets'
    /// erase times leave that out.
    pub(crate) fn preprogramming(self, bytes: u32) -> Time {
        if self.has(Feature::SkipsPreprogram) {
            return Time::ZERO;
        }
        self.program_time(self.widest(), false).max * i64::from(bytes / self.widest().bytes())
    }

    /// `width` if the part has it; the widest if none is given.
    pub(crate) fn choose_width(self, width: Option<Width>) -> Result<Width> {
        let width = width.unwrap_or(self.widest());
        if self.widths().contains(&width) {
            return Ok(width);
        }
        let widths: Vec<String> = self.widths().iter().map(|w| w.bits().to_string()).collect();
        Err(Error::NoSuchWidth { part: self.title(), width, widths: widths.join(" or ") })
    }

    pub(crate) fn check_address(self, address: Address, width: Width) -> Result<()> {
        let last = Address(self.bytes() / width.bytes() - 1);
        if address > last {
            return Err(Error::Address { part: self.title(), address, width, last });
        }
        Ok(())
    }

    pub(crate) fn check_level(self, pin: Pin, level: Level) -> Result<()> {
        let advice = match (pin, level) {
            _ if !self.has_pin(pin) => return Err(self.lacks(format!("{pin} pin"))),
            (_, Level::HighVoltage) if !pin.takes_high_voltage() => {
                "only RESET#, A9 and ACC take a high voltage"
            }
            (Pin::Vcc, Level::Unknown | Level::Floating) => "the supply is off (0) or on (1)",
            _ => return Ok(()),
        };
        Err(Error::Level { pin, level, advice })
    }

    pub(crate) fn lacks(self, feature: impl Into<String>) -> Error {
        Error::NoSuchFeature { part: self.title(), feature: feature.into() }
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.variant, other.variant) && self.column == other.column
    }
}

impl Eq for Part {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_seven_variants_in_26_grades() {
        assert_eq!((Part::variants().count(), Part::all().count()), (7, 26));
    }

    #[test]
    fn every_built_in_part_has_its_test_conditions_and_its_columns_in_order() {
        for part in Part::built_in() {
            let is_known = |one: &TestConditions| one.vcc.is_some() && one.load.is_some();
            assert!(part.datasheet.conditions.iter().all(is_known), "{part}");
            for (parameter, figures) in part.datasheet.tables.iter().flat_map(|table| &table.ns) {
                assert!(figures.is_sorted(), "{part}: a slower grade has a faster {parameter}");
            }
        }
    }
}
