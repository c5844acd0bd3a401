//! What can go wrong, as data. The report turns it into words.

use super::{Code, Miswiring, Severity, WrongAnswer};
use crate::part::{Parameter, Side};
use crate::pins::{Activity, Address, Bits, Complaint, Level, Offset, Pin, Width};
use crate::time::Time;

/// How a measure outside its limit is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Error,
    Waived(Waiver),
    /// The limit lies within this resolution of the measure.
    Uncertain(Time),
    /// The limit is met, but by less than the margin that was asked for.
    Thin {
        margin: Time,
        is_waived: bool,
    },
}

/// Why a broken limit is only a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Waiver {
    /// A read so brief, beside a full one, that the host may only be on its way. The pins cannot
    /// show whether it is.
    InPassing,
    /// A read that runs into a write.
    BeforeWrite,
    /// The other strobe ended the write, which the datasheets' text allows.
    Overlap,
    /// The limit binds toggle-bit polling alone.
    TogglePolling,
}

/// A pin or a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Pin(Pin),
    Address(u32),
    AMinus1,
    Dq(u32),
}

/// A complaint from the RTL, with what it was about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Objection {
    pub complaint: Complaint,
    pub offset: Offset,
    pub data: u32,
    pub width: Width,
    /// What the part was doing, for how long it had been, and how much longer it had to go.
    pub activity: Activity,
    pub elapsed: Time,
    pub remaining: Time,
}

/// What an interruption left half done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stopped {
    /// RESET# or VCC.
    pub by: Pin,
    pub program: Option<(Offset, Width)>,
    /// The first byte of each sector.
    pub sectors: Vec<Offset>,
    /// The erase was still in its time-out window.
    pub untouched: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timeout {
    /// RY/BY# is low, and nothing but the host can change that.
    NeverReady(Activity),
    /// An erase algorithm saw no toggling at this address.
    NeverStarted(Address),
    /// An algorithm saw DQ5 at this address.
    Dq5(Address),
    /// An algorithm polled this address for this long, which is beyond any maximum.
    Polling(Address, Time),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Timing {
        parameter: Parameter,
        side: Side,
        measured: Time,
        limit: Time,
        outcome: Outcome,
    },
    Objection(Objection),
    Interrupted(Stopped),
    Contention,
    Undefined(Line, Level),
    /// `target` is the word being programmed, or a sector being erased.
    PollAddress {
        polled: Offset,
        target: Offset,
        erasing: bool,
        width: Width,
    },
    /// `address` is `None` for a probe.
    Data {
        address: Option<Address>,
        expected: Bits,
        mask: u32,
        found: Bits,
        width: Width,
    },
    /// The `lines` should have changed since the last read, or should not have.
    Toggle {
        lines: u32,
        should_toggle: bool,
        /// CE# and OE# have stayed low since then.
        in_one_pulse: bool,
    },
    Ready {
        expected: bool,
    },
    Absent(Code),
    Timeout(Timeout),
    /// This pin, RESET# or VCC, was low as a read began.
    ReadInhibited(Pin),
    /// The part was left in this activity.
    Unfinished(Activity),
    StatusAsData {
        offset: Offset,
        width: Width,
        activity: Activity,
    },
    StraySample,
    /// What a captured chip gave is not what the commands and the earlier reads imply.
    Answer(WrongAnswer),
    /// A command was on the bus, and never became a write.
    Unwritten(Miswiring),
}

impl Fault {
    pub fn code(&self) -> Code {
        match self {
            Self::Timing { parameter, .. } => Code::Timing(*parameter),
            Self::Objection(objection) => Code::of_complaint(objection.complaint),
            Self::Interrupted(_) => Code::Interrupted,
            Self::Contention => Code::Contention,
            Self::Undefined(..) => Code::FloatingPin,
            Self::PollAddress { .. } => Code::PollAddress,
            Self::Data { .. } | Self::Toggle { .. } | Self::Ready { .. } | Self::Absent(_) => {
                Code::Mismatch
            }
            Self::Timeout(_) => Code::Timeout,
            Self::ReadInhibited(_) => Code::ReadInhibited,
            Self::Unfinished(_) => Code::Unfinished,
            Self::StatusAsData { .. } => Code::StatusAsData,
            Self::StraySample => Code::StraySample,
            Self::Answer(wrong) => wrong.code(),
            Self::Unwritten(_) => Code::WriteInhibited,
        }
    }

    /// What the part merely ignores is a warning, since real drivers provoke it on purpose.
    pub fn severity(&self) -> Severity {
        match self {
            Self::Timing { outcome: Outcome::Waived(_) | Outcome::Uncertain(_), .. }
            | Self::Timing { outcome: Outcome::Thin { is_waived: true, .. }, .. }
            | Self::Objection(_)
            | Self::Interrupted(_)
            | Self::ReadInhibited(_)
            | Self::Unfinished(_)
            | Self::StatusAsData { .. }
            | Self::Unwritten(_)
            | Self::PollAddress { .. } => Severity::Warning,
            Self::Answer(wrong) => wrong.severity(),
            _ => Severity::Error,
        }
    }

    /// Whether the source cannot show if this did harm, which makes the verdict uncertain.
    pub fn is_undecided(&self) -> bool {
        matches!(
            self,
            Self::Timing {
                outcome: Outcome::Uncertain(_) | Outcome::Waived(Waiver::InPassing),
                ..
            } | Self::Answer(WrongAnswer::Unconfirmed { .. })
        )
    }

    /// Whose fault it is.
    pub fn side(&self) -> Side {
        match self {
            Self::Timing { side, .. } => *side,
            Self::Answer(_) => Side::Device,
            _ => Side::Host,
        }
    }
}
