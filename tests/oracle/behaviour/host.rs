//! A host that does at random what drivers do, and what they should not.

use norbench::{Level, Pin, Time, Width};

use super::chip::{Chip, Family};
use super::commands::{ADD_SECTOR, At, Command, PROTECT, RESET, SUSPEND};
use super::flash::{Flash, Vid, View};
use super::pair::{MARGIN, Pair};
use crate::search::Dice;
use crate::step::{Step, bytes};

const CODES: [u8; 13] = [0xAA, 0x55, 0x90, 0xA0, 0x80, 0x10, 0x30, 0xB0, 0x20, 0x98, 0xF0, 0xFF, 0];

pub struct Host<'a> {
    dice: Dice,
    chip: &'a Chip,
    /// The few places that it works on, so that its operations meet: both sides of some sector
    /// boundaries, and a word within each of those sectors.
    pub places: Vec<u32>,
    last_place: u32,
}

impl<'a> Host<'a> {
    pub fn new(chip: &'a Chip, mut dice: Dice) -> Self {
        let (count, word) = (chip.sectors() as u32, bytes(chip.widest));
        let boot = dice.below(12.min(count));
        let sectors = [dice.below(count), dice.pick(&[0, boot, count - 1 - boot])];
        let mut places = Vec::new();
        for span in sectors.map(|sector| chip.span(sector as usize)) {
            let below = (span.start + chip.bytes() - word) % chip.bytes();
            let within = span.start + dice.below(span.end - span.start) / word * word;
            places.extend([below, span.start, within, span.end - word]);
        }
        Self { dice, chip, last_place: places[0], places }
    }

    fn place(&mut self) -> u32 {
        if self.dice.one_in(2) {
            self.last_place =
                self.dice.pick(&self.places) + self.dice.below(bytes(self.chip.widest));
        }
        self.last_place
    }

    /// A code, with noise on the upper lanes.
    fn code(&mut self, code: u8) -> u32 {
        self.dice.bits() << 8 | u32::from(code)
    }

    fn write_anywhere(&mut self, code: u8) -> Step {
        Step::Write(self.place(), self.code(code))
    }

    fn read(&mut self, flash: &Flash) -> Step {
        let (place, word) = (self.place(), bytes(self.chip.widest));
        let shows_codes = flash.state.view != View::Array || flash.a9_at_vid;
        Step::Read(match flash.state.view {
            View::Query { .. } if !self.dice.one_in(4) => (0x10 + self.dice.below(0x4C)) * word,
            View::Verify { offset } => offset,
            _ if shows_codes && flash.is(Family::Sst39sf) => self.dice.pick(&[0, 1, place]),
            _ if shows_codes && !self.dice.one_in(4) => {
                let address = self.dice.pick(&[0, 1, 2, 2, 2, 3, 0x0E, 0x0F, 0x3A]);
                At::Lines(0xFF, address).near(place, self.chip, flash.width)
            }
            _ => place,
        })
    }

    fn command(&mut self, command: Command, flash: &Flash) -> Vec<Step> {
        let mut steps = Vec::new();
        for (at, code) in command.cycles() {
            let offset = at.near(self.place(), self.chip, flash.width);
            let old = flash.cells.get(offset - offset % bytes(flash.width), bytes(flash.width));
            let (noise, lookalike) = (self.dice.bits(), self.dice.pick(&CODES));
            let data = match code {
                Some(code) => self.code(code),
                None if command == Command::WriteDyb => self.code(u8::from(noise % 3 > 0)),
                None if self.dice.one_in(4) => self.code(lookalike),
                None => old.value & (noise | self.dice.bits()),
            };
            steps.push(Step::Write(offset, data));
        }
        steps
    }

    /// Spoils one cycle, or puts another step before it.
    fn spoil(&mut self, steps: &mut Vec<Step>, flash: &Flash) {
        let index = self.dice.below(steps.len() as u32) as usize;
        let Step::Write(offset, data) = steps[index] else { return };
        let code = self.dice.pick(&CODES);
        match self.dice.below(8) {
            0 | 1 => steps[index] = Step::Write(offset ^ 1 << self.dice.below(15), data),
            2 => steps[index] = Step::Write(offset, data ^ 1 << self.dice.below(8)),
            3 => steps[index] = Step::Write(offset, code.into()),
            4 => drop(steps.remove(index)),
            5 => steps.insert(index, steps[index]),
            6 => steps.insert(index, self.read(flash)),
            _ if self.dice.one_in(3) => drop(steps.splice(index..index, self.interruption())),
            _ => steps.insert(index, self.write_anywhere(RESET)),
        }
    }

    /// RESET# or a loss of power, with a cycle that the part must ignore.
    fn interruption(&mut self) -> Vec<Step> {
        let pin = self.dice.pick(&[Pin::ResetN, Pin::Vcc]);
        let ignored = [Step::Read(self.place()), self.write_anywhere(0xA0)];
        vec![
            Step::Set(pin, Level::Low),
            Step::Wait(Time::us(self.dice.pick(&[1, 19, 30]))),
            self.dice.pick(&ignored),
            Step::Set(pin, Level::High),
        ]
    }

    fn pin_change(&mut self, flash: &Flash) -> Step {
        let high_voltage = |on| if on { Level::High } else { Level::HighVoltage };
        let mut changes = vec![
            Step::Protect(self.place()),
            Step::Protect(self.place()),
            Step::Set(Pin::ResetN, high_voltage(flash.vid != Vid::Off)),
            Step::Set(Pin::A9, high_voltage(flash.a9_at_vid)),
        ];
        if self.chip.widest != Width::X8 {
            changes.push(Step::Set(Pin::ByteN, Level::from(flash.width != self.chip.widest)));
        }
        if flash.is(Family::Pdl128g) {
            changes.push(Step::Set(Pin::WpN, Level::from(flash.write_protect)));
            changes.push(Step::Set(Pin::Acc, high_voltage(flash.accelerated)));
        }
        self.dice.pick(&changes)
    }

    /// Until just before the part's next change, just after it, or part of the way.
    fn wait(&mut self, pair: &Pair) -> Step {
        let next = pair.deadlines().filter(|&deadline| deadline > pair.now()).min();
        let left = next.map_or(Time::us(100), |deadline| deadline - pair.now());
        let choices = [left - MARGIN, left - Time::us(10), left / 3, left, left, left];
        Step::Wait(self.dice.pick(&choices).max(Time::ZERO))
    }

    /// What a careful driver would do next, in the modes that little else gets out of.
    fn way_on(&mut self, pair: &Pair) -> Option<Vec<Step>> {
        let flash = &pair.states[0];
        Some(if let Some(pulse) = flash.state.pulse {
            let verify = Step::Write(pulse.offset, pulse.verify.into());
            vec![self.wait(pair), verify, Step::Read(pulse.offset)]
        } else if !flash.powered || flash.reset_since.is_some() {
            let pin = if flash.powered { Pin::ResetN } else { Pin::Vcc };
            vec![Step::Wait(Time::us(1)), Step::Set(pin, Level::High)]
        } else if pair.now() < flash.deaf_until {
            vec![self.wait(pair)]
        } else if flash.a9_at_vid {
            vec![self.read(flash), self.read(flash), Step::Set(Pin::A9, Level::Low)]
        } else if flash.vid == Vid::Undecided && self.dice.one_in(2) {
            vec![self.write_anywhere(PROTECT)]
        } else if flash.vid != Vid::Off && self.dice.one_in(5) {
            vec![Step::Set(Pin::ResetN, Level::High)]
        } else if flash.accelerated && self.dice.one_in(5) {
            vec![Step::Set(Pin::Acc, Level::High)]
        } else if flash.state.view != View::Array && self.dice.one_in(2) {
            vec![self.read(flash), self.read(flash), self.write_anywhere(RESET)]
        } else if flash.is_running() && !self.dice.one_in(3) {
            let code = self.dice.pick(&[SUSPEND, SUSPEND, ADD_SECTOR, RESET]);
            let next = [self.wait(pair), self.wait(pair), self.write_anywhere(code)];
            vec![self.dice.pick(&next), self.read(flash), self.read(flash)]
        } else if flash.is_suspended() && !flash.is_running() && self.dice.one_in(2) {
            let command = self.dice.pick(&[Command::Program, Command::Autoselect, Command::Resume]);
            [self.command(command, flash), vec![self.read(flash), self.read(flash)]].concat()
        } else {
            return None;
        })
    }

    pub fn next_steps(&mut self, pair: &Pair) -> Vec<Step> {
        if let Some(steps) = self.way_on(pair) {
            return steps;
        }
        let flash = &pair.states[0];
        let mut valid = Command::ALL.to_vec();
        valid.extend(
            [[Command::Program; 3], [Command::SectorErase; 3], [Command::BypassProgram; 3]]
                .concat(),
        );
        valid.retain(|&command| flash.accepts(command));
        let command = match self.dice.below(20) {
            0 => return self.interruption(),
            1 => return vec![self.wait(pair)],
            2 | 3 => return vec![self.pin_change(flash)],
            4 | 5 => return vec![self.read(flash), self.read(flash)],
            6 => {
                let code = self.dice.pick(&CODES);
                return vec![self.write_anywhere(code)];
            }
            7 | 8 => self.dice.pick(&Command::ALL),
            _ => self.dice.pick(&valid),
        };
        // Erasing the whole of a large part takes the bench long, so it is made rarer.
        let whole_chip = matches!(command, Command::ChipErase | Command::BypassErase);
        if whole_chip && !self.dice.one_in(1 + (self.chip.bytes() >> 20)) {
            return Vec::new();
        }
        let mut steps = self.command(command, flash);
        if self.dice.one_in(4) {
            self.spoil(&mut steps, flash);
        }
        steps.push(self.read(flash));
        steps
    }
}
