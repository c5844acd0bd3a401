//! The words that a board is described in: paths, edges and kinds of cycle.

use std::fmt;
use std::ops::Add;

use serde::{Serialize, Serializer};

use crate::time::Time;

/// The least and the most that a time can be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub min: Time,
    pub max: Time,
}

impl Span {
    pub fn exactly(time: Time) -> Self {
        Self { min: time, max: time }
    }

    pub fn contains(self, time: Time) -> bool {
        (self.min..=self.max).contains(&time)
    }

    pub fn width(self) -> Time {
        self.max - self.min
    }

    /// The narrowest span that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}

/// One delay after the other.
impl Add for Span {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { min: self.min + other.min, max: self.max + other.max }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.min == self.max {
            write!(f, "{}", self.min)
        } else {
            write!(f, "{} to {}", self.min, self.max)
        }
    }
}

/// As `[min, max]`.
impl Serialize for Span {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq([self.min, self.max])
    }
}

/// A connection between the host and the flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Path {
    Address,
    CeN,
    OeN,
    WeN,
    WriteData,
    ReadData,
    /// From the host's address through a decoder.
    AddressToCeN,
    /// From the host's read strobe until something else drives DQ, and until it lets go.
    OeNToDrive,
    OeNToRelease,
}

/// A value for each [`Path`].
pub(crate) type PerPath<T> = [T; Path::ALL.len()];

impl Path {
    pub const ALL: [Self; 9] = {
        use Path::*;
        [Address, CeN, OeN, WeN, WriteData, ReadData, AddressToCeN, OeNToDrive, OeNToRelease]
    };
    /// Those that can be a plain wire. They come first.
    pub const DIRECT: [Self; 6] =
        [Self::Address, Self::CeN, Self::OeN, Self::WeN, Self::WriteData, Self::ReadData];
    pub const KEYS: PerPath<&str> = [
        "address",
        "ce_n",
        "oe_n",
        "we_n",
        "write_data",
        "read_data",
        "address_to_ce_n",
        "oe_n_to_drive",
        "oe_n_to_release",
    ];

    pub fn key(self) -> &'static str {
        Self::KEYS[self as usize]
    }

    pub fn title(self) -> &'static str {
        [
            "address",
            "CE#",
            "OE#",
            "WE#",
            "write data",
            "data",
            "decoder",
            "other driver's turn-on",
            "other driver's turn-off",
        ][self as usize]
    }
}

/// Something that the host does at one instant of a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edge {
    Address,
    CeFall,
    CeRise,
    OeFall,
    OeRise,
    WeFall,
    WeRise,
    DataOn,
    DataOff,
    Sample,
}

/// A value for each [`Edge`].
pub(crate) type PerEdge<T> = [T; Edge::ALL.len()];

impl Edge {
    pub const ALL: [Self; 10] = {
        use Edge::*;
        [Address, CeFall, CeRise, OeFall, OeRise, WeFall, WeRise, DataOn, DataOff, Sample]
    };
    pub const KEYS: PerEdge<&str> = [
        "address", "ce_fall", "ce_rise", "oe_fall", "oe_rise", "we_fall", "we_rise", "data_on",
        "data_off", "sample",
    ];

    /// The edges that begin and end each pulse.
    pub const PULSES: [(Self, Self); 4] = [
        (Self::CeFall, Self::CeRise),
        (Self::OeFall, Self::OeRise),
        (Self::WeFall, Self::WeRise),
        (Self::DataOn, Self::DataOff),
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Address => "address",
            Self::CeFall => "CE# fall",
            Self::CeRise => "CE# rise",
            Self::OeFall => "OE# fall",
            Self::OeRise => "OE# rise",
            Self::WeFall => "WE# fall",
            Self::WeRise => "WE# rise",
            Self::DataOn => "data driven",
            Self::DataOff => "data released",
            Self::Sample => "sample",
        }
    }

    pub fn path(self) -> Path {
        match self {
            Self::Address => Path::Address,
            Self::CeFall | Self::CeRise => Path::CeN,
            Self::OeFall | Self::OeRise => Path::OeN,
            Self::WeFall | Self::WeRise => Path::WeN,
            Self::DataOn | Self::DataOff => Path::WriteData,
            Self::Sample => Path::ReadData,
        }
    }
}

/// A kind of bus cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Read,
    /// A second kind of read, such as an opcode fetch.
    Fetch,
    /// A read that follows another in its page.
    Page,
    Write,
}

/// A value for each [`Kind`].
pub(crate) type PerKind<T> = [T; Kind::ALL.len()];

impl Kind {
    pub const ALL: [Self; 4] = [Self::Read, Self::Fetch, Self::Page, Self::Write];

    pub fn key(self) -> &'static str {
        ["read", "fetch", "page", "write"][self as usize]
    }
}
