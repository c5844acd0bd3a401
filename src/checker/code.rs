//! The kinds of finding, and how much one counts.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::part::Parameter;
use crate::prose::suggest;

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
    /// The user has said that findings of its code do not count.
    Allowed,
}

impl Severity {
    /// Whether it can weigh on the verdict.
    pub(crate) fn counts(self) -> bool {
        matches!(self, Self::Error | Self::Warning)
    }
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
    /// A read began with RESET# low or VCC off.
    ReadInhibited,
    /// The run ended with DQ5 set or an erase suspended.
    Unfinished,
    /// A read that was no poll was answered with status.
    StatusAsData,
    /// The host said that it sampled outside a read.
    StraySample,
    /// VID or VHH came or went while an operation was running or suspended.
    HighVoltage,
    /// The model allowed something that the datasheet does not promise.
    NotPromised,
    /// The chip's IDs are not those of the part.
    Identity,
    /// A board passes only if both edges on a path take the same time.
    EdgeSkew,
    /// A board's supply lies outside the range for which the grade's figures are promised.
    Supply,
    /// A board's load lies above that for which the grade's figures are promised.
    Load,
}

impl Code {
    const NAMED: &[(Self, &str)] = &[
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
        (Self::Truncated, "truncated"),
        (Self::ReadInhibited, "read-inhibited"),
        (Self::Unfinished, "unfinished"),
        (Self::StatusAsData, "status-as-data"),
        (Self::StraySample, "stray-sample"),
        (Self::HighVoltage, "high-voltage"),
        (Self::NotPromised, "not-promised"),
        (Self::Identity, "identity"),
        (Self::EdgeSkew, "edge-skew"),
        (Self::Supply, "supply"),
        (Self::Load, "load"),
    ];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let timing = Parameter::ALL.iter().copied().map(Self::Timing);
        Self::NAMED.iter().map(|&(code, _)| code).chain(timing)
    }

    /// The code that is spelt `name` in any case; otherwise advice on what may have been meant.
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        let code = Self::all().find(|code| code.name().eq_ignore_ascii_case(name));
        code.ok_or_else(|| suggest(name, Self::all().map(Self::name)))
    }

    /// The code as reports spell it, such as `tWP` or `write-inhibited`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Timing(parameter) => parameter.name(),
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
