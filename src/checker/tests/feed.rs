//! Feeds the checker both sides of the pins, for parts that behave worse than the model ever does.

use std::fmt::Debug;

use super::*;
use crate::checker::{Checker, Fault};
use crate::part::Part;
use crate::pins::{Activity, Answer, Bits, Command, Complaint, Level, Pin, Pins};
use crate::report::Report;
use crate::time::Time;

pub fn feed(part: &str, steps: &str) -> Judged {
    feed_under(&Conditions::default(), part, steps)
}

/// `steps` are separated by `;`. Each is a wait in nanoseconds, a call of the checker, or the
/// changes of one instant, in which `dq` is what the host drives and `q` what the part does.
pub fn feed_under(conditions: &Conditions, part: &str, steps: &str) -> Judged {
    let part: Part = part.parse().unwrap();
    let (mut now, mut pins) = (Time::ZERO, Pins::IDLE);
    let mut checker = Checker::new(part, conditions, &pins);
    for step in steps.split(';').map(str::trim) {
        match (step, step.parse()) {
            (_, Ok(wait)) => now += ns(wait),
            ("sample", _) => checker.sample(now),
            ("samples are declared", _) => _ = checker.samples_are_declared(true),
            ("samples are named", _) => _ = checker.host_names_its_samples(),
            ("output is hidden", _) => checker.output_is_hidden(),
            ("status shows end", _) => checker.status_shows_end(now),
            ("part preprograms", _) => checker.part_preprograms(),
            ("margin is 2", _) => checker.scoreboard.margin = ns(2.0),
            ("gap", _) => checker.resume(now, &pins),
            _ => {
                step.split(' ').for_each(|setting| set(&mut pins, part, setting));
                checker.observe(now, &pins);
                (pins.trace.command, pins.trace.complaint) = (Command::None, Complaint::None);
            }
        }
    }
    checker.finish(now);
    Judged(Report::new(&checker, part.widest(), now))
}

pub fn report(faults: impl IntoIterator<Item = Fault>) -> Judged {
    report_under(&Conditions::default(), faults)
}

/// The report on an Am29LV800BB-90 whose source found these faults itself.
pub fn report_under(conditions: &Conditions, faults: impl IntoIterator<Item = Fault>) -> Judged {
    let part: Part = LV800.parse().unwrap();
    let mut checker = Checker::new(part, conditions, &Pins::IDLE);
    faults.into_iter().for_each(|fault| checker.scoreboard.report(fault, Time::ZERO));
    Judged(Report::new(&checker, part.widest(), Time::ZERO))
}

fn set(pins: &mut Pins, part: Part, setting: &str) {
    let (name, value) = setting.split_once('=').unwrap();
    match name {
        "a" => pins.host.a = bits(value).masked((1 << part.address_pins()) - 1),
        "a_m1" => pins.host.a_m1 = level(value),
        "dq" => pins.host.dq = bits(value).driving(part.widest().mask()),
        "q" => pins.flash.dq = bits(value).driving(part.widest().mask()),
        "ry_by_n" => pins.flash.ready = level(value),
        "command" => pins.trace.command = named(Command::ALL, value),
        "answer" => pins.trace.answer = named(Answer::ALL, value),
        "activity" => pins.trace.activity = named(Activity::ALL, value),
        _ => {
            let controls =
                [Pin::CeN, Pin::OeN, Pin::WeN, Pin::ResetN, Pin::ByteN, Pin::WpN, Pin::Vcc];
            let pin = controls.into_iter().find(|&pin| part.pin_name(pin) == name).unwrap();
            pins.host.controls.set(pin, level(value));
        }
    }
}

/// Hexadecimal digits, `x` and `z`. A leading `x` or `z` fills the lines above it.
pub fn bits(text: &str) -> Bits {
    let fill = text.chars().next().filter(|digit| matches!(digit, 'x' | 'z')).unwrap_or('0');
    let digits = std::iter::repeat_n(fill, 8).chain(text.chars());
    let mask =
        |nibble: fn(char) -> u32| digits.clone().fold(0, |mask, one| mask << 4 | nibble(one));
    Bits::new(
        mask(|digit| digit.to_digit(16).unwrap_or(0)),
        mask(|digit| if digit == 'x' { 0xF } else { 0 }),
        mask(|digit| if digit == 'z' { 0xF } else { 0 }),
    )
}

fn level(text: &str) -> Level {
    bits(text).line(0)
}

fn named<T: Copy + Debug>(values: &[T], name: &str) -> T {
    *values.iter().find(|value| format!("{value:?}") == name).unwrap()
}
