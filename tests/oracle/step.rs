//! What the host does: to a bench, or as a line of a script.

use norbench::{Bench, Bits, Level, Part, Pin, Time, Width};

/// Addresses count bytes, so that a step keeps its meaning when the width changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Write(u32, u32),
    Read(u32),
    Wait(Time),
    Set(Pin, Level),
    Address(u32),
    Drive(u32),
    Release,
    Protect(u32),
}

/// A bench that keeps a script of what was done to it.
pub struct Recorder {
    pub bench: Bench,
    first_width: Width,
    steps: Vec<(Step, Width)>,
}

pub fn bytes(width: Width) -> u32 {
    width.bits() / 8
}

pub fn mask(width: Width) -> u32 {
    u32::MAX >> (32 - width.bits())
}

impl Recorder {
    pub fn new(bench: Bench) -> Self {
        Self { first_width: bench.width(), bench, steps: Vec::new() }
    }

    /// Returns what a read saw.
    pub fn run(&mut self, step: Step) -> Option<Bits> {
        let (width, bench) = (self.bench.width(), &mut self.bench);
        self.steps.push((step, width));
        let done = match step {
            Step::Read(offset) => return Some(bench.read(offset / bytes(width)).unwrap()),
            Step::Write(offset, data) => bench.write(offset / bytes(width), data & mask(width)),
            Step::Wait(time) => bench.wait(time),
            Step::Set(pin, level) => bench.set(pin, level),
            Step::Address(offset) => bench.set_address(offset / bytes(width)),
            Step::Drive(data) => bench.set_data(data & mask(width)),
            Step::Release => bench.set_data(Bits::FLOATING),
            Step::Protect(offset) => bench.protect(offset / bytes(width)),
        };
        done.unwrap();
        None
    }

    pub fn script(&self) -> String {
        let part = self.bench.part();
        let heading = format!("part {part}\nwidth {}\n", self.first_width.bits());
        self.steps
            .iter()
            .fold(heading, |text, &(step, width)| text + &line(step, part, width) + "\n")
    }
}

fn line(step: Step, part: Part, width: Width) -> String {
    let (unit, mask) = (bytes(width), mask(width));
    match step {
        Step::Write(offset, data) => format!("write {:X} {:X}", offset / unit, data & mask),
        Step::Read(offset) => format!("read {:X}", offset / unit),
        Step::Wait(time) => format!("wait {time}"),
        Step::Address(offset) => format!("set a={:X}", offset / unit),
        Step::Drive(data) => format!("set dq={:X}", data & mask),
        Step::Release => "set dq=z".to_owned(),
        Step::Protect(offset) => format!("protect {:X}", offset / unit),
        Step::Set(pin, level) => {
            let name = match pin {
                Pin::CeN => "ce_n",
                Pin::OeN => "oe_n",
                Pin::WeN => "we_n",
                Pin::ResetN => "reset_n",
                Pin::ByteN if part.widths().contains(&Width::X32) => "word_n",
                Pin::ByteN => "byte_n",
                Pin::WpN => "wp_n",
                Pin::Acc => "acc",
                Pin::A9 => "a9",
                _ => "vcc",
            };
            let value = match level {
                Level::Low => "0",
                Level::High => "1",
                _ if pin == Pin::Acc => "vhh",
                _ => "vid",
            };
            format!("set {name}={value}")
        }
    }
}
