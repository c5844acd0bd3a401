//! What distinguishes one chip from another of the same part number.

use super::Service;
use crate::pins::Offset;

/// How long programs and erases take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Durations {
    /// The datasheet's typical times.
    #[default]
    Typical,
    /// Its maxima.
    Max,
}

/// What a part does when told to program a 1 over a 0. The datasheets allow either, and the 0
/// stays in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ZeroToOne {
    /// It toggles until the maximum program time, sets DQ5, and needs the reset command.
    #[default]
    Fail,
    /// It reports success.
    Succeed,
}

/// The model's straps, but for the grade, and the settings that go in by its service port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Straps {
    pub durations: Durations,
    pub zero_to_one: ZeroToOne,
    pub factory_locked: bool,
    pub seed: u16,
    /// Divides program and erase times, to no less than 1 us. 0 and 1 leave them alone.
    pub speedup: u32,
    /// The part takes every liberty that its datasheet allows, as the seed decides.
    pub adverse: bool,
    /// As on an adverse part, an erase also takes the time to program its sectors to 0 first.
    pub preprograms: bool,
}

impl Straps {
    /// As the RTL's `straps_t`.
    pub(super) fn pack(self, column: usize) -> u32 {
        column as u32
            | u32::from(self.durations == Durations::Max) << 2
            | u32::from(self.zero_to_one == ZeroToOne::Succeed) << 3
            | u32::from(self.factory_locked) << 4
            | u32::from(self.seed) << 5
    }

    /// As the RTL's `service_t`. A reset of the core undoes it.
    pub fn settings(self) -> u64 {
        let switches = u32::from(self.adverse) | u32::from(self.preprograms) << 1;
        Service::Settings.pack(Offset(switches), self.speedup)
    }
}
