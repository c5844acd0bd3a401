//! What can go wrong, as data. The report turns it into words.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::part::{Parameter, Side};
use crate::pins::{Activity, Address, Bits, Complaint, Level, Offset, Pin, Width};
use crate::time::Time;

/// How much a finding counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The run fails.
    Error,
    /// The run fails only if warnings are denied.
    Warning,
    /// The script or test said that it would happen.
    Expected,
}

/// The kind of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Code {
    /// An AC parameter was broken.
    Timing(Parameter),
    /// A write was no part of a valid command.
    Sequence,
    /// OE#, RESET# or the supply kept a write from the part.
    WriteInhibited,
    /// A pin was X or Z when it mattered.
    FloatingPin,
    /// The host drove DQ while the part did.
    Contention,
    /// An operation was polled only where DQ7 is not valid.
    PollAddress,
    /// A program tried to turn a 0 into a 1.
    ZeroToOne,
    /// A write came while an operation was running.
    Busy,
    /// Protection refused a change.
    Protected,
    /// RESET# or power loss stopped an operation.
    Interrupted,
    /// A required wait was cut short.
    TooSoon,
    /// A write pulse was too short to count.
    Glitch,
    /// Data or a finding was not as expected.
    Mismatch,
    /// An operation did not complete.
    Timeout,
    /// A capture's file was cut short.
    Truncated,
}

impl Code {
    const NAMED: [(Self, &str); 13] = [
        (Self::Sequence, "sequence"),
        (Self::WriteInhibited, "write-inhibited"),
        (Self::FloatingPin, "floating-pin"),
        (Self::Contention, "contention"),
        (Self::PollAddress, "poll-address"),
        (Self::ZeroToOne, "zero-to-one"),
        (Self::Busy, "busy"),
        (Self::Protected, "protected"),
        (Self::Interrupted, "interrupted"),
        (Self::TooSoon, "too-soon"),
        (Self::Glitch, "glitch"),
        (Self::Mismatch, "mismatch"),
        (Self::Timeout, "timeout"),
    ];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let timing = Parameter::ALL.iter().copied().map(Self::Timing);
        Self::NAMED.into_iter().map(|(code, _)| code).chain(timing)
    }

    /// The code as reports spell it, such as `tWP` or `write-inhibited`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Timing(parameter) => parameter.name(),
            // No script can provoke it, so it is not among those that one may expect.
            Self::Truncated => "truncated",
            _ => Self::NAMED.iter().find(|(code, _)| *code == self).map_or("", |(_, name)| name),
        }
    }
}

impl From<Parameter> for Code {
    fn from(parameter: Parameter) -> Self {
        Self::Timing(parameter)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// How a measure outside its limit is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Error,
    Excused(Excuse),
    /// The limit lies within this resolution of the measure.
    Uncertain(Time),
}

/// Why a broken limit is only a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excuse {
    /// The first or last read of a strobe that also holds a read of full length.
    StrobeEdge,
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
        standing: Standing,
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
    },
    Ready {
        expected: bool,
    },
    Absent(Code),
    Timeout(Timeout),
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
        }
    }

    /// What the part merely ignores is a warning, since real drivers provoke it on purpose.
    pub fn severity(&self) -> Severity {
        match self {
            Self::Timing { standing: Standing::Excused(_) | Standing::Uncertain(_), .. }
            | Self::Objection(_)
            | Self::Interrupted(_)
            | Self::PollAddress { .. } => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// Whose fault it is.
    pub fn side(&self) -> Side {
        if let Self::Timing { side, .. } = self { *side } else { Side::Host }
    }
}

impl Code {
    pub(crate) fn of_complaint(complaint: Complaint) -> Self {
        use Complaint as C;
        match complaint {
            C::Glitch => Self::Glitch,
            C::OeLow | C::ResetLow | C::Recovering | C::PowerOff | C::PowerUp => {
                Self::WriteInhibited
            }
            C::WindowClosed | C::Busy | C::Failed => Self::Busy,
            C::Protected
            | C::WriteProtected
            | C::PpbLocked
            | C::ModeLocked
            | C::WrongPassword
            | C::SecSiLocked
            | C::SecSiUnavailable => Self::Protected,
            C::ZeroToOne => Self::ZeroToOne,
            C::Interrupted => Self::Interrupted,
            C::TooSoon => Self::TooSoon,
            C::None
            | C::BadUnlock1
            | C::BadUnlock2
            | C::BadCommandAddress
            | C::BadCommand
            | C::NeedsReset
            | C::InBypass
            | C::OutsideBypassBank
            | C::WrongBank
            | C::NoErase
            | C::Suspended
            | C::SuspendedSector
            | C::WindowCancelled
            | C::NotAllProtected
            | C::NotPasswordMode
            | C::AccMisused => Self::Sequence,
        }
    }
}
