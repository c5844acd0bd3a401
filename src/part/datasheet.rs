//! What a part file says, once it is read and checked.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{Features, Parameter, TestConditions};
use crate::pins::Width;
use crate::time::Time;

/// The address of a CFI table's first byte, the Q of "QRY".
pub(crate) const CFI_START: u32 = 0x10;

#[derive(Clone, Debug)]
pub(crate) struct Datasheet {
    pub origin: Origin,
    /// The file itself.
    pub text: String,
    /// Its place in the catalogue. Files without one come last, in order of name.
    pub position: Option<u32>,
    pub publication: String,
    /// Fastest first: the columns of the AC tables.
    pub grades: Vec<String>,
    /// One for each grade.
    pub conditions: Vec<TestConditions>,
    /// Narrowest first.
    pub widths: Vec<Width>,
    pub manufacturer_id: u32,
    /// The addresses of the two unlock cycles, on the widest bus.
    pub unlock: [u32; 2],
    /// How many address lines a command cycle compares, from A0 up.
    pub command_address_bits: u32,
    pub features: Features,
    pub variants: Vec<Variant>,
    pub tables: Vec<Table>,
    pub performance: Performance,
    pub rulings: Vec<String>,
}

/// Where a part file came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Built in since the first release. Its variants have hand-written tops in `rtl/parts`.
    Original,
    /// Built in, and run on the generic core.
    BuiltIn,
    User(PathBuf),
}

/// A boot-block arrangement or a size, or the only one. All runs go from address 0 up.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub name: String,
    pub title: String,
    /// Each full-width word of the device ID, with its autoselect address.
    pub device_id: Vec<(u32, u32)>,
    /// Runs of so many sectors of so many KiB.
    pub sectors: Vec<(u32, u32)>,
    /// Each bank's number in the datasheet, and how many sectors it has.
    pub banks: Vec<(u32, u32)>,
    /// Runs of so many protection groups of so many sectors.
    pub groups: Vec<(u32, u32)>,
    /// From [`CFI_START`] up, with 0 where the table has a gap. Empty on a part without CFI.
    pub cfi: Vec<u8>,
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub title: String,
    /// By parameter: one figure for each grade, or one for all.
    pub ns: BTreeMap<Parameter, Vec<i64>>,
}

/// The time of something that the part lacks is 0.
#[derive(Clone, Debug)]
pub(crate) struct Performance {
    pub title: String,
    /// One for each width.
    pub program: Vec<Duration>,
    /// One for each width, on a part with ACC.
    pub accelerated_program: Vec<Duration>,
    pub sector_erase: Duration,
    pub chip_erase: Duration,
    pub erase_window: Time,
    pub suspend: Time,
    /// For about how long a program or an erase of protected sectors shows status.
    pub refused_program: Time,
    pub refused_erase: Time,
    /// How long the other lines may still be wrong once DQ7 has turned true.
    pub data_settle: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Duration {
    pub typical: Time,
    pub max: Time,
}

#[cfg(test)]
impl super::Part {
    /// This part with its table changed, so that its model no longer keeps to it.
    pub(crate) fn with_table(self, change: impl FnOnce(&mut Datasheet)) -> Self {
        let mut datasheet = self.datasheet.clone();
        change(&mut datasheet);
        Self { datasheet: Box::leak(Box::new(datasheet)), ..self }
    }
}
