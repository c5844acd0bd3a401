//! What a capture can show to be wrong with a chip's answers, or with its wiring, as data.
//!
//! Only a capture has a chip that may differ from the model, so `capture::replay` finds these.

use super::{Code, Severity};
use crate::pins::{Address, Bits, Width};
use crate::time::Time;

/// What a read gave. Lines that were not captured are X.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Readback {
    pub address: Address,
    pub width: Width,
    pub data: Bits,
}

/// What the status bits and RY/BY# showed of a program or erase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Witness {
    /// No status, though the host looked at once.
    Absent,
    /// No status, and the host did not look in time.
    Unseen,
    /// The same, and the operation before it may still have been running.
    Hasty,
    /// Status for no longer than a refusal's, and then an early end.
    Brief,
    /// Status at first, and then the host looked away.
    Begun,
    /// Status for longer than a refusal's.
    Long,
}

/// What says which data an address holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Read,
    Program(Witness),
    Erase(Witness),
}

/// The autoselect codes that the host read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ids {
    pub width: Width,
    pub manufacturer: Option<Bits>,
    /// In the order of the part's own.
    pub device: [Option<Bits>; 3],
}

/// The operation that set DQ5.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Program(Address),
    /// A program of a 1 over a 0.
    Doomed(Address),
    Erase,
    /// The capture does not hold its command.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WrongAnswer {
    /// `expected` is X where it is not known. `is_unchanged` says that the data may be what the
    /// address held before the operation.
    Data {
        read: Readback,
        expected: Bits,
        basis: Basis,
        is_unchanged: bool,
    },
    /// A program's 1 reads 0, in a cell that was not known to be erased.
    StillZero {
        read: Readback,
        programmed: u32,
    },
    /// A program or erase changed nothing, in a way that protection explains.
    LeftAlone {
        read: Readback,
        by_erase: bool,
    },
    /// A program's only read-back is wrong, but may have met the very end of the operation.
    Unconfirmed {
        read: Readback,
        programmed: u32,
    },
    /// So long into the erase window, a read was not of status, or else RY/BY# rose.
    NoStatus {
        after: Time,
        read: Option<Readback>,
    },
    /// DQ7 says that the operation has ended, and DQ6 that it has not.
    EarlyDq7(Readback),
    /// DQ6 says so, and DQ7 or DQ2 that it has not.
    SteadyDq6(Readback),
    /// DQ3 was 1 so long after the last sector's command.
    ShortWindow(Time),
    /// DQ3 was still 0.
    LongWindow(Time),
    /// A suspended sector gave neither status nor 1s.
    NotSuspended(Readback),
    /// The erase was still running so long after the suspend command.
    SlowSuspend(Time),
    Dq5(Failure),
    /// The IDs are not the part's.
    Identity(Ids),
    /// They are what the array holds at their addresses.
    ArrayForIds(Ids),
    /// An ID that changed, a sector's protection, or an entry of the CFI table.
    Register {
        read: Readback,
        expected: Bits,
    },
}

impl WrongAnswer {
    pub(super) fn code(&self) -> Code {
        match self {
            Self::StillZero { .. } => Code::ZeroToOne,
            Self::LeftAlone { .. } => Code::Protected,
            Self::Identity(_) => Code::Identity,
            Self::LongWindow(_) | Self::SlowSuspend(_) | Self::Dq5(_) => Code::Timeout,
            _ => Code::Mismatch,
        }
    }

    pub(super) fn severity(&self) -> Severity {
        match self {
            Self::StillZero { .. }
            | Self::LeftAlone { .. }
            | Self::Unconfirmed { .. }
            | Self::Identity(_) => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// What tells one cause of wrong data from another.
    pub(super) fn basis(&self) -> Option<Basis> {
        if let Self::Data { basis, .. } = self { Some(*basis) } else { None }
    }
}

/// What the strobes did while a command was on the bus, and made no write of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Miswiring {
    WeStaysHigh,
    CeStaysHigh,
    /// OE# was low with WE#, and CE# high.
    CeOeSwapped,
}
