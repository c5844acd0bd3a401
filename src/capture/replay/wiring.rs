//! Finds commands that are on the bus and never become a write, as when WE# is not connected.
//!
//! They may be for another chip. So they count only if this one takes no write in the whole
//! capture, is not read between their cycles, and is then the first to be asked for an answer.

use super::coverage::Coverage;
use super::lookahead::Lookahead;
use crate::capture::decode::{Instant, Layout};
use crate::checker::Miswiring;
use crate::part::commands::{AUTOSELECT, CHIP_ERASE, PROGRAM, RESET, SECTOR_ERASE, UNLOCK_DATA};
use crate::pins::{Bits, HostPins, Pin};
use crate::time::Time;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Idle,
    /// So many unlock cycles have been on the bus.
    Unlocked(usize),
    /// And then this command.
    Given(u32),
}

pub(super) struct Wiring {
    unlocks: [u32; 2],
    /// The captured lines among those that commands depend on.
    compared: u32,
    /// How many addresses the first two IDs take.
    id_addresses: u32,
    manufacturer: u32,
    is_coarse: bool,

    stage: Stage,
    began: Time,
    strobes: Miswiring,
    /// The address on the bus when the data last changed.
    target: Bits,
    /// OE# is low, and neither CE# nor WE# has been since it fell.
    reads_other_chip: bool,

    /// The first such command that was meant for this chip, and what the strobes did in it.
    pub found: Option<(Miswiring, Time)>,
    /// The chip may have taken commands that the capture shows as no writes.
    pub hides_writes: bool,
}

impl Wiring {
    pub fn new(layout: &Layout, coverage: &Coverage) -> Self {
        let unlocks = layout.part.unlock_addresses(layout.width).map(|address| address.0);
        Self {
            unlocks,
            compared: (unlocks[0] | unlocks[1]) & !coverage.unseen_address,
            id_addresses: 2 * layout.part.widest().bytes() / layout.width.bytes(),
            manufacturer: layout.part.datasheet.manufacturer_id & 0xFF,
            is_coarse: coverage.is_coarse,
            stage: Stage::Idle,
            began: Time::ZERO,
            strobes: Miswiring::WeStaysHigh,
            target: Bits::UNKNOWN,
            reads_other_chip: false,
            found: None,
            hides_writes: false,
        }
    }

    /// Takes an instant of a capture that has shown no write.
    #[inline]
    pub fn observe(&mut self, now: &Instant, last: &Instant, ahead: &Lookahead) {
        let host = &now.host;
        if host.bus().reading {
            if let Stage::Given(command) = self.stage {
                self.read_begins(command, ahead);
            }
            self.stage = Stage::Idle;
        } else if self.is_cycle(host, 0, UNLOCK_DATA[0]) && self.stage != Stage::Unlocked(1) {
            (self.stage, self.began) = (Stage::Unlocked(1), now.time);
            (self.strobes, self.reads_other_chip) = (Miswiring::WeStaysHigh, false);
        }
        if self.stage != Stage::Idle {
            self.follow(host, &last.host);
        }
    }

    #[inline]
    fn is_cycle(&self, host: &HostPins, unlock: usize, data: u32) -> bool {
        host.dq.masked(0xFF) == data
            && host.address().masked(self.compared) == self.unlocks[unlock] & self.compared
    }

    #[cold]
    fn follow(&mut self, host: &HostPins, last: &HostPins) {
        let is_low = |pin| host.controls.is_low(pin);
        if is_low(Pin::WeN) {
            let strobes =
                if is_low(Pin::OeN) { Miswiring::CeOeSwapped } else { Miswiring::CeStaysHigh };
            self.strobes = self.strobes.max(strobes);
        }
        if host.dq != last.dq {
            self.target = host.address();
        }
        let was_read_elsewhere = self.reads_other_chip && !is_low(Pin::OeN);
        self.reads_other_chip = is_low(Pin::OeN)
            && (self.reads_other_chip || !last.controls.is_low(Pin::OeN))
            && !is_low(Pin::CeN)
            && !is_low(Pin::WeN);

        let data = host.dq.masked(0xFF);
        let mut commands = [AUTOSELECT, PROGRAM, CHIP_ERASE].into_iter();
        self.stage = match self.stage {
            _ if was_read_elsewhere => Stage::Idle,
            Stage::Unlocked(1) if self.is_cycle(host, 1, UNLOCK_DATA[1]) => Stage::Unlocked(2),
            Stage::Unlocked(2) => commands
                .find(|&command| self.is_cycle(host, 0, command))
                .or((data == SECTOR_ERASE).then_some(SECTOR_ERASE))
                .map_or(self.stage, Stage::Given),
            Stage::Given(AUTOSELECT) if data == RESET => Stage::Idle,
            stage => stage,
        };
        self.hides_writes |= self.is_coarse && matches!(self.stage, Stage::Given(_));
    }

    #[cold]
    fn read_begins(&mut self, command: u32, ahead: &Lookahead) {
        let Some(read) = ahead.read(0) else { return };
        let next = ahead.read(1).filter(|next| next.address == read.address);
        let (looks_for_answer, may_have_it) = if command == AUTOSELECT {
            let is_id = read.address.masked(0xFF).value().is_some_and(|a| a < self.id_addresses);
            let is_maker =
                |index| ahead.read(index)?.status().filter(|&id| id == self.manufacturer);
            (is_id, is_maker(0).or(is_maker(1)).is_some())
        } else {
            (next.is_some() || read.address == self.target, true)
        };
        self.hides_writes |= looks_for_answer;
        // In a coarse capture the pulses may be there, between the samples.
        if looks_for_answer && !(self.is_coarse && may_have_it) {
            self.found = self.found.or(Some((self.strobes, self.began)));
        }
    }
}
