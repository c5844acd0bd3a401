//! The datasheets' tables, as transcribed in `data/parts/*.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Deserializer};

use super::Parameter;
use crate::pins::Width;
use crate::time::Time;

const FILES: [&str; 5] = [
    include_str!("../../data/parts/am29f016.toml"),
    include_str!("../../data/parts/am29f032b.toml"),
    include_str!("../../data/parts/am29lv800b.toml"),
    include_str!("../../data/parts/am29dl400b.toml"),
    include_str!("../../data/parts/am29pdl128g.toml"),
];

pub(super) static DATASHEETS: LazyLock<[Datasheet; 5]> = LazyLock::new(|| {
    FILES.map(|text| toml::from_str(text).expect("the tests load every embedded datasheet"))
});

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Datasheet {
    pub publication: String,
    /// Fastest first: the columns of the AC tables.
    pub grades: Vec<String>,
    /// Narrowest first.
    pub widths: Vec<Width>,
    pub manufacturer_id: u32,
    pub features: Vec<Feature>,
    pub variants: Vec<Variant>,
    pub tables: Vec<Table>,
    pub performance: Performance,
    pub rulings: Vec<String>,
}

/// Something that only some parts have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Feature {
    UnlockBypass,
    InSystemProtect,
    /// Protection is by groups of four 64 KiB sectors.
    SectorGroups,
    /// RY/BY# is low for as long as RESET# is.
    BusyInReset,
    /// Pages of 16 bytes.
    PageMode,
    /// CFI, SecSi, WP#, ACC, and persistent and password protection.
    AdvancedProtection,
}

/// A boot-block arrangement, or the only one.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Variant {
    pub name: String,
    pub title: String,
    /// Each full-width word of the device ID, with its autoselect address.
    pub device_id: Vec<(u32, u32)>,
    /// From address 0 up: runs of so many sectors of so many KiB.
    pub sectors: Vec<(u32, u32)>,
    /// From address 0 up: each bank's number in the datasheet, and how many sectors it has.
    pub banks: Vec<(u32, u32)>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Table {
    pub title: String,
    /// By parameter: one figure for each grade, or one for all.
    pub ns: BTreeMap<Parameter, Vec<i64>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Performance {
    pub title: String,
    /// One for each width.
    pub program: Vec<Duration>,
    /// One for each width, on a part with ACC.
    #[serde(default)]
    pub accelerated_program: Vec<Duration>,
    pub sector_erase: Duration,
    pub chip_erase: Duration,
    #[serde(deserialize_with = "time")]
    pub erase_window: Time,
    #[serde(deserialize_with = "time")]
    pub suspend: Time,
    /// For about how long a program or an erase of protected sectors shows status.
    #[serde(deserialize_with = "time")]
    pub refused_program: Time,
    #[serde(deserialize_with = "time")]
    pub refused_erase: Time,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Duration {
    #[serde(deserialize_with = "time")]
    pub typical: Time,
    #[serde(deserialize_with = "time")]
    pub max: Time,
}

fn time<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Time, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
}

impl<'de> Deserialize<'de> for Parameter {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name)
            .ok_or_else(|| serde::de::Error::custom(format!("`{name}` is not an AC parameter")))
    }
}
