//! What a part's model has, in whichever language.

use super::grades;
use crate::part::{Feature, Part};
use crate::pins::Pin;

/// One of the device's `levels`.
pub(super) struct Level {
    /// As the device calls it.
    pub name: &'static str,
    /// As the part's model does, if it has it.
    pub own: Option<String>,
    /// Where it rests.
    pub is_high: bool,
    /// A logic level cannot say it, so it is no pin of the model.
    pub is_supply: bool,
}

/// In the order of `bridge/pins.h`, from bit 0 up.
pub(super) fn levels(part: Part) -> [Level; 11] {
    let pin = |name, pin| {
        let own = part.has_pin(pin).then(|| part.pin_name(pin));
        Level { name, own, is_high: true, is_supply: false }
    };
    let supply = |name: &'static str, pin| {
        let own = part.has_pin(pin).then(|| name.to_owned());
        Level { name, own, is_high: pin == Pin::Vcc, is_supply: true }
    };
    [
        pin("ce_n", Pin::CeN),
        pin("oe_n", Pin::OeN),
        pin("we_n", Pin::WeN),
        pin("reset_n", Pin::ResetN),
        pin("byte_n", Pin::ByteN),
        pin("wp_n", Pin::WpN),
        supply("vcc", Pin::Vcc),
        pin("acc", Pin::Acc),
        supply("reset_vid", Pin::ResetN),
        supply("acc_vhh", Pin::Acc),
        supply("a9_vid", Pin::A9),
    ]
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Number(u32),
    Switch,
    Path,
}

/// One of the user's choices.
pub(super) struct Choice {
    pub name: &'static str,
    /// As the device calls it.
    pub inner: &'static str,
    pub default: Value,
    pub meaning: String,
}

/// New ones go last, since parameters may be given by position.
pub(super) fn choices(part: Part) -> Vec<Choice> {
    use Value::{Number, Path, Switch};
    let slowest = grades(part).last().map_or(0, |&(number, _)| number);
    let image = format!("A $readmemh file of {}-bit words.", part.widest().bits());
    let all = [
        ("GRADE", "Grade", Number(slowest), &*format!("One of{}.", grade_list(part))),
        ("IMAGE", "Image", Path, &image),
        ("MAX_DURATIONS", "MaxDurations", Switch, "Programs and erases take their maximum time."),
        (
            "FACTORY_LOCKED",
            "FactoryLocked",
            Switch,
            "The SecSi sector comes locked, with a serial number.",
        ),
        ("SPEEDUP", "Speedup", Number(1), "Divides program and erase times, to no less than 1 us."),
        ("ADVERSE", "Adverse", Switch, "The part takes every liberty that its datasheet allows."),
        ("SEED", "Seed", Number(0), "For those liberties, and for cells that are left half done."),
    ]
    .map(|(name, inner, default, meaning)| Choice {
        name,
        inner,
        default,
        meaning: meaning.to_owned(),
    });
    all.into_iter()
        .filter(|choice| choice.name != "FACTORY_LOCKED" || part.has(Feature::SecSi))
        .collect()
}

/// Each number after a space.
pub(super) fn grade_list(part: Part) -> String {
    grades(part).iter().map(|(number, _)| format!(" {number}")).collect()
}
