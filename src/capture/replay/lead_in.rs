//! A capture may start in the middle of a command. This finds the cycles that it has missed, by
//! trying each beginning on the RTL until one makes sense of the writes that it does hold.

use super::chip::Chip;
use super::cycle::{Cycle, Write};
use super::lookahead::Lookahead;
use crate::capture::decode::Layout;
use crate::part::commands::{BEGINNINGS, ENTER_BYPASS, UNLOCK_DATA};
use crate::pins::{Address, Bits, Command, Complaint};
use crate::time::Time;

/// No driver pauses for longer than this between the cycles of one command.
const LONGEST_PAUSE: Time = Time::us(20);
/// So many writes must make sense.
const TRIED_WRITES: usize = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct LeadIn {
    missed: &'static [u32],
    /// The write that is under way at the start makes no sense, as its address may have moved on.
    pub skips_first_write: bool,
}

impl LeadIn {
    /// For a recording that starts at `start`.
    pub fn find(layout: &Layout, start: Time, ahead: &Lookahead) -> Self {
        let writes: Vec<&Write> =
            ahead.cycles.iter().filter_map(Cycle::write).take(TRIED_WRITES).collect();
        let Some(first) = writes.first() else { return Self::default() };
        let follows_closely = first.start - start <= LONGEST_PAUSE && ahead.read(0).is_none();
        let beginnings =
            BEGINNINGS.iter().flat_map(|all| (1..=all.len()).map(|length| &all[..length]));
        // A part may have been in unlock bypass for any time.
        let choices =
            [&[][..], ENTER_BYPASS].into_iter().chain(beginnings.filter(|_| follows_closely));

        let mut scout = Chip::new(layout);
        let skips = [false].into_iter().chain((first.start == start).then_some(true));
        let mut lead_ins = skips.flat_map(|skips_first_write| {
            choices.clone().map(move |missed| Self { missed, skips_first_write })
        });
        let found = lead_ins.find(|lead_in| {
            scout.reset();
            lead_in.play(&mut scout, ahead);
            makes_sense(&mut scout, &writes[usize::from(lead_in.skips_first_write)..])
        });
        found.unwrap_or_default()
    }

    pub fn play(self, chip: &mut Chip, ahead: &Lookahead) {
        // Unlock bypass holds for one bank on some parts, and the next write shows which.
        let [first, second] = chip.unlock_addresses().map(|Address(address)| address);
        let next = ahead.cycles.iter().filter_map(Cycle::write).take(2).last();
        let bank = next.map_or(0, |write| write.address.ones() & !(first | second));
        for &data in self.missed {
            let address = if data == UNLOCK_DATA[1] { second } else { first };
            chip.write(Bits::known(bank | address), Bits::known(data).driving(chip.width().mask()));
        }
    }

    pub fn is_empty(self) -> bool {
        self.missed.is_empty()
    }
}

fn makes_sense(scout: &mut Chip, writes: &[&Write]) -> bool {
    for write in writes {
        let trace = scout.write(write.address, write.data);
        match (trace.command, trace.complaint) {
            (Command::SectorErase | Command::ChipErase, _) => break,
            (
                _,
                Complaint::None | Complaint::ZeroToOne | Complaint::NoErase | Complaint::A11High,
            ) => scout.hurry(scout.now()),
            _ => return false,
        }
    }
    true
}
