//! What findings of one code have in common when one cure would end them all.

use std::mem::{Discriminant, discriminant};

use super::{Basis, Fault, Line, Objection, Outcome, Timeout, WrongAnswer};
use crate::part::Side;
use crate::part::commands::{self, AUTOSELECT, CFI_QUERY, INTEL_RESET, RESET, UNLOCK_DATA};
use crate::pins::{Activity, Complaint};
use crate::time::Time;

/// The low bits of the unlock addresses that drivers try, for parts of every width on buses of
/// every width. 0 is for parts that compare none.
const PROBED_ADDRESSES: [u32; 8] = [0x555, 0x2AA, 0xAAA, 0x554, 0xAA8, 0x155, 0x0AA, 0];
const LOW_BITS: u32 = 0xFFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Timing {
        side: Side,
        outcome: Outcome,
        is_reversed: bool,
    },
    /// A write that fits no command, with as much of it as tells one mistake from another.
    Write {
        complaint: Complaint,
        opcode: Option<u32>,
        address: Option<u32>,
    },
    /// A driver tries the commands of other parts, to learn which it has.
    Probe,
    Complaint(Complaint),
    Undefined(Line),
    Data {
        is_unknown: bool,
        floats: bool,
    },
    Activity(Activity),
    Timeout(Discriminant<Timeout>),
    Answer(Discriminant<WrongAnswer>, Option<Basis>),
    Kind(Discriminant<Fault>),
}

/// What an ignored write would be in a driver's probe.
pub(super) enum ProbeStep {
    /// Only the command that follows shows whether it is part of one.
    Unlock { is_first: bool },
    /// It asks for an ID or returns to reading, and can change nothing.
    Command,
}

impl Cause {
    pub(super) fn of(fault: &Fault) -> Self {
        match *fault {
            Fault::Timing { side, outcome, measured, .. } => {
                Self::Timing { side, outcome, is_reversed: measured < Time::ZERO }
            }
            Fault::Objection(objection) if fits_no_command(&objection) => of_write(&objection),
            Fault::Objection(objection) => Self::Complaint(objection.complaint),
            Fault::Undefined(line, _) => Self::Undefined(line),
            Fault::Data { found, mask, .. } => Self::Data {
                is_unknown: found.unknown() & mask != 0,
                floats: found.floating() & mask != 0,
            },
            Fault::Unfinished(activity) | Fault::StatusAsData { activity, .. } => {
                Self::Activity(activity)
            }
            Fault::Timeout(timeout) => Self::Timeout(discriminant(&timeout)),
            Fault::Answer(wrong) => Self::Answer(discriminant(&wrong), wrong.basis()),
            _ => Self::Kind(discriminant(fault)),
        }
    }
}

impl ProbeStep {
    pub fn of(fault: &Fault) -> Option<Self> {
        let Fault::Objection(objection) = fault else { return None };
        if !fits_no_command(objection) && objection.complaint != Complaint::NeedsReset {
            return None;
        }
        let (opcode, address) = opcode_and_address(objection);
        match opcode {
            AUTOSELECT | CFI_QUERY | RESET | INTEL_RESET => Some(Self::Command),
            _ if UNLOCK_DATA.contains(&opcode) && PROBED_ADDRESSES.contains(&address) => {
                Some(Self::Unlock { is_first: opcode == UNLOCK_DATA[0] })
            }
            _ => None,
        }
    }
}

fn fits_no_command(objection: &Objection) -> bool {
    use Complaint::{BadCommand, BadCommandAddress, BadUnlock1, BadUnlock2};
    matches!(objection.complaint, BadUnlock1 | BadUnlock2 | BadCommandAddress | BadCommand)
}

fn opcode_and_address(objection: &Objection) -> (u32, u32) {
    (objection.data & 0xFF, objection.offset.address(objection.width).0 & LOW_BITS)
}

/// Data that is merely stored to the flash's addresses is one cause, whatever its values.
fn of_write(objection: &Objection) -> Cause {
    let (complaint, (opcode, address)) = (objection.complaint, opcode_and_address(objection));
    let is_near = |probed: &u32| (probed ^ address).count_ones() <= 2;
    let is_unlock = UNLOCK_DATA.contains(&opcode) && PROBED_ADDRESSES[..3].iter().any(is_near);
    let is_aimed = complaint != Complaint::BadUnlock1
        || (commands::UNLOCK_WIDE[0] == address || commands::UNLOCK_NARROW[0] == address);
    Cause::Write {
        complaint,
        opcode: (is_unlock || is_aimed).then_some(opcode),
        address: (is_unlock || complaint == Complaint::BadUnlock2).then_some(address),
    }
}
