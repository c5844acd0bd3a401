//! The command with which a random waveform may begin, in writes that break no limit.

use norbench::{Level, Parameter as P, Pin, Time, Width};

use super::identification::{AUTOSELECT, RESET};
use super::waveform::{Builder, SLOW};
use crate::step::{Step, bytes};

/// A program or an erase, which starts as the last of the waveform's first `writes` ends.
#[derive(Clone, Copy)]
pub struct Operation {
    pub writes: usize,
    pub is_program: bool,
    /// Without a reset or a loss of power.
    pub duration: Time,
}

/// What a prelude leaves to be done.
#[derive(Clone, Copy, PartialEq)]
pub enum Sequel {
    Anything,
    LeaveVid,
    DataCycle,
    Read,
}

/// An address and its data.
type Cycle = (u32, u32);

impl Builder {
    pub fn prelude(&mut self, width: Width) -> (Option<Operation>, Sequel) {
        let sequel = match self.dice.below(10) {
            0 | 1 => return (Some(self.erase(width)), Sequel::Anything),
            2 if self.chip.has_reset_pin() && self.dice.one_in(2) => Sequel::LeaveVid,
            2 => Sequel::Anything,
            3 => Sequel::DataCycle,
            4..=7 if self.limit(P::Ida) > Time::ZERO => {
                self.identify(width);
                return (None, Sequel::Read);
            }
            _ => return (None, Sequel::Anything),
        };
        (Some(self.program(width, sequel)), sequel)
    }

    /// The unlock cycles, and then `code`.
    fn command(&self, code: u32) -> Vec<Cycle> {
        // Parts that compare only A10-A0 take these for 555 and 2AA.
        let [first, second] = if self.narrow { [0xAAAA, 0x5555] } else { [0x5555, 0x2AAA] };
        vec![(first, 0xAA), (second, 0x55), (first, code)]
    }

    /// Returns when the last one ends.
    fn write_slowly(&mut self, cycles: &[Cycle], width: Width) -> Time {
        for &(address, data) in cycles {
            let (start, end) = (self.now, self.now + SLOW * 2);
            self.events.push((start, Step::Address(address * bytes(width))));
            self.events.push((start, Step::Drive(data)));
            self.pulse(Pin::CeN, start, end);
            self.pulse(Pin::WeN, start + SLOW, end);
            self.events.push((end, Step::Release));
            self.now = end + SLOW;
        }
        self.now - SLOW
    }

    fn erase(&mut self, width: Width) -> Operation {
        let cycles = [&self.command(0x80), &self.command(0)[..2], &[(0, 0x30)]].concat();
        self.write_slowly(&cycles, width);
        self.now += self.chip.erase_window * 2;
        let duration = self.chip.erase_window + self.chip.sector_erase;
        Operation { writes: cycles.len(), is_program: false, duration }
    }

    fn program(&mut self, width: Width, sequel: Sequel) -> Operation {
        let duration = self.chip.program_times(width, false).0;
        if sequel == Sequel::LeaveVid {
            self.set(self.now, Pin::ResetN, Level::HighVoltage);
            self.now += Time::us(5);
        }
        let set_up = self.command(0xA0);
        self.write_slowly(&set_up, width);
        if sequel == Sequel::DataCycle {
            // The program's time depends on the width.
            self.switches_width = false;
        } else {
            self.write_slowly(&[(0, 0)], width);
            self.now += duration;
        }
        Operation { writes: set_up.len() + 1, is_program: true, duration }
    }

    /// Enters autoselect, leaves it in either way, or leaves it without having entered.
    fn identify(&mut self, width: Width) {
        let (entry, exit) = (self.command(AUTOSELECT), [(0, RESET)]);
        let cycles = match self.dice.below(5) {
            0 | 1 => entry,
            2 => [&entry[..], &exit].concat(),
            3 => [entry, self.command(RESET)].concat(),
            _ => exit.to_vec(),
        };
        let end = self.write_slowly(&cycles, width);
        let wait = self.dice.pick(&[self.limit(P::Ida), self.limit(P::Ida) / 2]);
        self.now = end + self.around(wait);
    }
}
