//! The datasheets' tables, as transcribed in `data/parts/*.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Deserializer};

use super::Parameter;
use crate::embedded::{self, File};
use crate::pins::Width;
use crate::time::Time;

/// In the order of the catalogue.
pub(super) static DATASHEETS: LazyLock<Vec<Datasheet>> = LazyLock::new(|| {
    let mut datasheets: Vec<Datasheet> = embedded::under("data/parts").map(read).collect();
    datasheets.sort_by_key(|datasheet| datasheet.position.unwrap_or(u32::MAX));
    datasheets
});

fn read(file: &File) -> Datasheet {
    // The tests load every built-in datasheet.
    toml::from_str(file.text).unwrap_or_else(|error| panic!("{}: {error}", file.path))
}

#[cfg(test)]
impl super::Part {
    /// This part with its table changed, so that its model no longer keeps to it.
    pub(crate) fn with_table(self, change: impl FnOnce(&mut Datasheet)) -> Self {
        let is_its = |sheet: &Datasheet| sheet.publication == self.datasheet.publication;
        let mut datasheet = embedded::under("data/parts").map(read).find(is_its).unwrap();
        change(&mut datasheet);
        Self { datasheet: Box::leak(Box::new(datasheet)), ..self }
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Datasheet {
    /// Its place in the catalogue. Files without one come last, in order of name.
    position: Option<u32>,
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
