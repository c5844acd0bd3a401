//! A script's statements, with every name and number resolved.

use std::sync::Arc;

use crate::checker::Code;
use crate::image::Image;
use crate::part::Parameter;
use crate::pins::{Address, Bits, Level, Pin};
use crate::time::Time;

#[derive(Debug)]
pub(super) enum Statement {
    Write(Address, u32),
    Read(Address, Checks),
    Sample(Checks),
    Wait(Time),
    WaitReady,
    Set(Vec<Setting>),
    Timing(Vec<(Parameter, Time)>),
    Unlock,
    /// The unlock cycles, and this write after them.
    Command(Address, u32),
    Identify,
    /// From this address up.
    Program(Address, Vec<u32>),
    EraseSectors(Vec<Address>),
    EraseChip,
    ProgramFile(Arc<Image>),
    VerifyFile(Arc<Image>),
    Protect(Vec<Address>),
    StickWord(Address),
    StickSector(Address),
    ExpectFinding(Code),
    ExpectReady(bool),
    /// For the whole run, wherever it stands.
    Allow(Vec<Code>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Setting {
    Pin(Pin, Level),
    Address(Bits),
    Data(Bits),
}

/// What a `read` or `sample` must see.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Checks {
    /// The data, and the lines on which it counts.
    pub expected: Option<(Bits, u32)>,
    /// The lines that must differ from the last `read` or `sample`, and those that must not.
    pub toggles: u32,
    pub holds: u32,
}

impl Statement {
    /// Whether it shows or checks something without a bus cycle.
    pub fn looks_at_pins(&self) -> bool {
        matches!(self, Self::Sample(_) | Self::ExpectReady(_))
    }
}
