//! The transparent latch between a multiplexed bus and the flash's address pins, as a 74373 is.

use super::frame::{Frame, place};
use crate::capture::mapping::{Connections, Role};
use crate::pins::{Bits, Level};

pub(crate) struct Latch {
    /// The address lines that go through it.
    lines: u32,
    held: Bits,
}

impl Latch {
    pub fn new(connections: &Connections) -> Option<Self> {
        let lines = connections.latched_lines();
        (lines != 0).then_some(Self { lines, held: Bits::UNKNOWN })
    }

    /// Puts its outputs in place of its inputs. It closes on what the bus held before that instant.
    pub fn pass(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            let strobe = frame.singles().line(Role::Latch as u32);
            let address = &mut frame.words[place(Role::Address).0];
            self.held = match strobe {
                Level::High => *address,
                Level::Low if !frame.resumes => self.held,
                _ => Bits::UNKNOWN,
            };
            *address = address.mixed(self.held, self.lines);
        }
    }
}
