//! Words for a write that fits no command, with a guess at what was meant.
//!
//! The RTL has already decided that the write is wrong. The guesses only compare it with the
//! unlock cycles, to name the wiring or porting mistakes that would explain it.

use super::{Words, words};
use crate::checker::Objection;
use crate::part::commands::{UNLOCK_DATA, UNLOCK_WIDE};
use crate::part::{Feature, Part};
use crate::pins::{Complaint, Width};

pub(super) fn describe(
    objection: &Objection,
    next: Option<&Objection>,
    write: &str,
    part: Part,
) -> Words {
    let [first, second] = part.unlock_addresses(objection.width);
    let opcode = objection.data & 0xFF;
    let problem = match objection.complaint {
        Complaint::BadUnlock2 => format!("is not the second unlock cycle, 55@{second}"),
        Complaint::BadCommandAddress | Complaint::BadCommand if !part.knows_command(opcode) => {
            format!("is ignored: the {} has no command {opcode:02X}h", part.title())
        }
        Complaint::BadCommandAddress => "has a command at the wrong address".to_owned(),
        Complaint::BadCommand => format!("is no command of the {} at this point", part.title()),
        _ => format!("is not the first unlock cycle, AA@{first}"),
    };
    let usual = format!("commands start with AA@{first} and 55@{second}");
    let guess = Attempt::new(objection, next, part).guess();
    words(
        format!("the write {write} {problem}, so the part reads array data"),
        guess.map_or(usual.clone(), |guess| format!("{guess}; {usual}")),
    )
}

struct Attempt {
    part: Part,
    complaint: Complaint,
    width: Width,
    /// With one more line on the widest bus, which tells a doubled 555h from 2AAh.
    address: u32,
    /// The address lines that the part compares.
    compared: u32,
    data: u32,
    unlock: [u32; 2],
    /// The address and opcode of the next write that was ignored.
    next: Option<(u32, u32)>,
}

impl Attempt {
    fn new(objection: &Objection, next: Option<&Objection>, part: Part) -> Self {
        let width = objection.width;
        let shown = part.command_lines(part.widest()) << 1 | 1;
        Self {
            part,
            complaint: objection.complaint,
            width,
            address: objection.offset.address(width).0 & shown,
            compared: part.command_lines(width),
            data: objection.data & width.mask(),
            unlock: part.unlock_addresses(width).map(|address| address.0),
            next: next.map(|next| (next.offset.address(width).0 & shown, next.data & 0xFF)),
        }
    }

    fn guess(&self) -> Option<String> {
        let opcode = self.data & 0xFF;
        let by_data = UNLOCK_DATA.iter().position(|&data| data == opcode);
        let by_address = self.unlock.iter().position(|&to| to == self.address & self.compared);
        match (self.complaint, by_data, by_address) {
            _ if self.is_half_of_a_store() => Some(format!(
                "the driver seems to make {}-bit stores on this {}-bit bus, so each becomes two writes",
                2 * self.width.bits(),
                self.width.bits()
            )),
            (Complaint::BadCommand, ..) => self.foreign_command(opcode),
            (Complaint::BadCommandAddress, ..) if !self.part.knows_command(opcode) => {
                self.foreign_command(opcode)
            }
            (Complaint::BadCommandAddress, ..) => self.wrong_address(0),
            (_, Some(1), Some(1)) => {
                Some("this is the second unlock cycle, without the first".into())
            }
            (_, Some(0), Some(0)) => Some("this is the first unlock cycle, a second time".into()),
            (_, Some(cycle), _) => self.wrong_address(cycle),
            (_, None, cycle) => {
                self.foreign_command(opcode).or_else(|| self.wrong_data(UNLOCK_DATA[cycle?]))
            }
        }
    }

    /// Whether this write is the other half of a store of the first unlock cycle's data.
    fn is_half_of_a_store(&self) -> bool {
        let (first, address) = (self.unlock[0], self.address & self.compared);
        let is_filler = self.data == 0 || self.data == UNLOCK_DATA[0];
        let next = self.next.map(|(address, opcode)| (address & self.compared, opcode));
        match self.complaint {
            Complaint::BadUnlock2 => is_filler && address == first + 1,
            Complaint::BadUnlock1 if self.data == 0 && address == first => {
                next == Some((first + 1, UNLOCK_DATA[0]))
            }
            _ => false,
        }
    }

    /// One write fits too many stories. A stuck line must also fit the cycles that the part took
    /// before it, or else the one after it, which is what `spoil` makes of the second unlock cycle.
    fn bears_out(&self, spoil: impl Fn((u32, u32)) -> (u32, u32)) -> bool {
        let next = self.next.map(|(address, opcode)| (address & self.compared, opcode));
        self.complaint != Complaint::BadUnlock1
            || next == Some(spoil((self.unlock[1], UNLOCK_DATA[1])))
    }

    fn wrong_address(&self, cycle: usize) -> Option<String> {
        let (wanted, address) = (self.unlock[cycle], self.address & self.compared);
        let [narrow, wide] = [true, false].map(|narrow| self.part.width(narrow));
        let is_narrow = self.width != wide;
        let wide_address = self.part.datasheet.unlock[cycle];
        if !is_narrow && address == UNLOCK_WIDE[cycle] && !self.part.unlocks_as_usual() {
            Some(format!(
                "the {} compares A{}-A0, so the 555 and 2AA of most parts do not unlock it",
                self.part.title(),
                self.compared.ilog2()
            ))
        } else if is_narrow && address & self.part.command_lines(wide) == wide_address {
            let [first, second] = self.unlock;
            let (wide, narrow) = (mode(wide).replace(' ', "-"), mode(narrow));
            Some(format!(
                "these are the {wide}-mode addresses; {narrow} mode needs {first:X} and {second:X}"
            ))
        } else if is_narrow && address == wanted ^ 1 {
            Some(format!("A-1 must be {} in this cycle", wanted & 1))
        } else if !is_narrow && self.address == self.part.narrow_unlock()[cycle] {
            Some(format!(
                "the addresses are shifted by one bit, as {} mode would need them",
                mode(narrow)
            ))
        } else if address == wanted >> 1 || address == (wanted << 1) & self.compared {
            Some("the addresses are shifted by one bit; check which CPU line drives A0".into())
        } else {
            let stuck = |(second, data)| (stuck_as(address, wanted, second), data);
            let name = |line: u32| format!("A{}", line as i32 - i32::from(is_narrow));
            miswiring(address, wanted, self.bears_out(stuck), name)
        }
    }

    fn wrong_data(&self, wanted: u32) -> Option<String> {
        if self.data.to_le_bytes()[1..].contains(&(wanted as u8)) {
            return Some("the command is on an upper byte lane, so the lanes look swapped".into());
        }
        let seen = self.data & 0xFF;
        let stuck = |(address, second)| (address, stuck_as(seen, wanted, second));
        miswiring(seen, wanted, self.bears_out(stuck), |line| format!("D{line}"))
    }

    fn foreign_command(&self, opcode: u32) -> Option<String> {
        let has_cfi = self.part.has(Feature::Cfi);
        let bare = self.complaint == Complaint::BadUnlock1;
        let cfi_address = if self.width == self.part.widest() { "55" } else { "AA" };
        Some(match opcode {
            0x25 => "25 is Write to Buffer, of later parts; program a word at a time".to_owned(),
            0xFF => "FF is Intel's read-array command, and this part's is F0".to_owned(),
            0x98 if has_cfi => format!("the CFI query is a single write, 98@{cfi_address}"),
            0x98 => "98 is the CFI query, which this part does not have".to_owned(),
            0x20 if !bare && !self.part.has(Feature::UnlockBypass) => {
                "20 is unlock bypass, which this part does not have".to_owned()
            }
            0xB0 if !self.part.has(Feature::EraseSuspend) => {
                "B0 is erase suspend, which this part does not have".to_owned()
            }
            0x30 if bare && !self.part.has(Feature::MultiSectorErase) => {
                "on this part each sector's erase takes all six cycles".to_owned()
            }
            0x60 if bare && self.part.has(Feature::InSystemProtect) => {
                "60 starts in-system protection only as the first write with VID on RESET#"
                    .to_owned()
            }
            0x80 | 0x90 | 0xA0 if bare => format!("{opcode:02X} needs the unlock cycles before it"),
            _ => return None,
        })
    }
}

/// What becomes of `value` if the lines that turned `wanted` into `seen` are stuck.
fn stuck_as(seen: u32, wanted: u32, value: u32) -> u32 {
    let lines = seen ^ wanted;
    value & !lines | seen & lines
}

/// Names one stuck line, or two swapped ones, if that would turn `wanted` into `seen`.
fn miswiring(
    seen: u32,
    wanted: u32,
    may_be_stuck: bool,
    name: impl Fn(u32) -> String,
) -> Option<String> {
    let wrong = seen ^ wanted;
    let lowest = wrong.trailing_zeros();
    match (wrong.count_ones(), (wrong & seen).count_ones()) {
        (1, level) if may_be_stuck => Some(format!("{} looks stuck at {level}", name(lowest))),
        (2, 1) => Some(format!("{} and {} look swapped", name(lowest), name(wrong.ilog2()))),
        _ => None,
    }
}

fn mode(width: Width) -> &'static str {
    match width {
        Width::X8 => "byte",
        Width::X16 => "word",
        Width::X32 => "double word",
    }
}
