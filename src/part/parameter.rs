//! The AC parameters, and whom each one binds.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Feature, Features};
use crate::pins::Width;

/// Whose obligation a limit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The processor, controller or board that drives the part.
    Host,
    /// The flash part.
    Device,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Host, Self::Device];
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Host { "host" } else { "device" })
    }
}

/// Which way a limit points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Bound {
    /// The measure must be at least the limit.
    Min,
    /// The measure must be at most the limit.
    Max,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Min { "min" } else { "max" })
    }
}

const MIN: Option<Bound> = Some(Bound::Min);
const MAX: Option<Bound> = Some(Bound::Max);
const FREE: Option<Bound> = None;

macro_rules! parameters {
    ($($value:ident $name:literal $host:ident $device:ident $title:literal,)+) => {
        /// An AC parameter of the datasheets. `docs/parameters.md` gives the edges of each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Parameter {
            $(#[doc = concat!($name, ": ", $title, ".")] $value,)+
        }

        impl Parameter {
            pub(crate) const ALL: &[Self] = &[$(Self::$value,)+];

            /// The datasheets' symbol, such as `tWP`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$value => $name,)+ }
            }

            pub(crate) const fn title(self) -> &'static str {
                match self { $(Self::$value => $title,)+ }
            }

            /// How the parameter binds `side`, if it does. An access time is the device's
            /// maximum, and so the least that the host must wait.
            #[inline(always)]
            pub(crate) const fn bound(self, side: Side) -> Option<Bound> {
                match (self, side) {
                    $((Self::$value, Side::Host) => $host, (Self::$value, Side::Device) => $device,)+
                }
            }
        }
    };
}

parameters! {
    //          symbol          host  device
    Rc          "tRC"           MIN   FREE  "read cycle",
    Acc         "tACC"          MIN   MAX   "address to data",
    Ce          "tCE"           MIN   MAX   "CE# to data",
    Oe          "tOE"           MIN   MAX   "OE# to data",
    Pacc        "tPACC"         MIN   MAX   "page address to data",
    Df          "tDF"           MIN   MAX   "output to high-Z",
    Oh          "tOH"           MIN   MIN   "output hold",
    Oeh         "tOEH"          MIN   FREE  "OE# hold after a write",
    OehPolling  "tOEH.polling"  MIN   FREE  "OE# hold before polling",
    Aso         "tASO"          MIN   FREE  "address set-up when polling",
    Aht         "tAHT"          MIN   FREE  "address hold when polling",
    Oeph        "tOEPH"         MIN   FREE  "OE# high when polling",
    Wc          "tWC"           MIN   FREE  "write cycle",
    As          "tAS"           MIN   FREE  "address set-up",
    Ah          "tAH"           MIN   FREE  "address hold",
    Ds          "tDS"           MIN   FREE  "data set-up",
    Dh          "tDH"           MIN   FREE  "data hold",
    Wp          "tWP"           MIN   FREE  "WE# pulse",
    Wph         "tWPH"          MIN   FREE  "WE# high between writes",
    Cs          "tCS"           MIN   FREE  "CE# set-up",
    Ch          "tCH"           MIN   FREE  "CE# hold",
    Ghwl        "tGHWL"         MIN   FREE  "OE# high to WE# low",
    Cp          "tCP"           MIN   FREE  "CE# pulse",
    Cph         "tCPH"          MIN   FREE  "CE# high between writes",
    Ws          "tWS"           MIN   FREE  "WE# set-up",
    Wh          "tWH"           MIN   FREE  "WE# hold",
    Ghel        "tGHEL"         MIN   FREE  "OE# high to CE# low",
    Oes         "tOES"          MIN   FREE  "OE# set-up",
    Srw         "tSR/W"         MIN   FREE  "read to write",
    Busy        "tBUSY"         FREE  MAX   "write to RY/BY# low",
    Rb          "tRB"           MIN   FREE  "recovery from RY/BY#",
    Whwh1       "tWHWH1"        FREE  MAX   "program time",
    Whwh2       "tWHWH2"        FREE  MAX   "erase time per sector",
    Elfl        "tELFL"         MAX   FREE  "CE# to narrow mode",
    Elfh        "tELFH"         MAX   FREE  "CE# to wide mode",
    Flqz        "tFLQZ"         FREE  MAX   "narrow mode to high-Z",
    Fhqv        "tFHQV"         MIN   MAX   "wide mode to data",
    Rp          "tRP"           MIN   FREE  "RESET# pulse",
    Rh          "tRH"           MIN   FREE  "RESET# high before a read",
    ReadyBusy   "tREADY.busy"   MIN   MAX   "reset of a running operation",
    ReadyIdle   "tREADY.idle"   MIN   FREE  "reset of an idle part",
    Rpd         "tRPD"          MIN   FREE  "RESET# low to standby",
    Vcs         "tVCS"          MIN   FREE  "VCC set-up",
    Rsp         "tRSP"          MIN   FREE  "VID set-up",
    Vlht        "tVLHT"         MIN   FREE  "VID transition",
    Oesp        "tOESP"         MIN   FREE  "OE# set-up at VID",
    Rrb         "tRRB"          MIN   FREE  "VID hold after RY/BY#",
    Vidr        "tVIDR"         MIN   FREE  "VID ramp",
    Vhh         "tVHH"          MIN   FREE  "VHH ramp",
    Ida         "tIDA"          MIN   FREE  "ID entry or exit to a read",
    PuRead      "tPU.read"      MIN   FREE  "power-up to a read",
}

impl Parameter {
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// The parameter with this symbol, in any case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|parameter| parameter.name().eq_ignore_ascii_case(name))
    }

    /// The features without which it has no edges to be measured between.
    pub(super) const fn features(self) -> &'static [Feature] {
        use Parameter::*;
        match self {
            Rp | Rh | ReadyBusy | ReadyIdle | Rpd => &[Feature::ResetPin],
            Busy => &[Feature::ReadyPin],
            Rb => &[Feature::ResetPin, Feature::ReadyPin],
            Rsp | Vlht | Oesp | Vidr => &[Feature::TemporaryUnprotect],
            Rrb => &[Feature::TemporaryUnprotect, Feature::ReadyPin],
            Vhh => &[Feature::Acc],
            Pacc => &[Feature::PageMode],
            _ => &[],
        }
    }

    /// Whether a part with these features and widths has the edges that it is measured between.
    pub(super) fn applies_to(self, features: Features, widths: &[Width]) -> bool {
        let switches_width = matches!(self, Self::Elfl | Self::Elfh | Self::Flqz | Self::Fhqv);
        self.features().iter().all(|&one| features.has(one))
            && (widths.len() > 1 || !switches_width)
    }

    /// A voltage ramp or a supply current, which logic levels cannot show.
    pub(crate) const fn is_analog(self) -> bool {
        matches!(self, Self::Vidr | Self::Vhh | Self::Rpd)
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Parameter {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Parameter {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name)
            .ok_or_else(|| serde::de::Error::custom(format!("`{name}` is not an AC parameter")))
    }
}
