//! What only some parts have, as single switches.

/// How a part file says that a part has a feature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    /// Most of the family has it, so a file names it only in `lacks`.
    Usual,
    /// The file names it in `features`.
    Listed,
}

macro_rules! features {
    ($($value:ident $name:literal $presence:ident [$($needs:ident)*] $title:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Feature {
            $(#[doc = $title] $value,)+
        }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$value,)+];

            /// As part files and scripts spell it.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$value => $name,)+ }
            }

            /// It completes "the part has no ...".
            pub const fn title(self) -> &'static str {
                match self { $(Self::$value => $title,)+ }
            }

            pub const fn presence(self) -> Presence {
                match self { $(Self::$value => Presence::$presence,)+ }
            }

            /// The features without which it has no meaning. They all come before it.
            pub const fn needs(self) -> &'static [Self] {
                match self { $(Self::$value => &[$(Self::$needs),*],)+ }
            }
        }
    };
}

features! {
    ResetPin               "reset-pin"                 Usual  []                    "RESET# pin",
    ReadyPin               "ready-pin"                 Usual  []                    "RY/BY# pin",
    Protection             "protection"                Usual  []                    "sector protection",
    TemporaryUnprotect     "temporary-unprotect"       Usual  [ResetPin Protection] "temporary unprotect",
    AutoselectByVid        "autoselect-by-vid"         Usual  []                    "autoselect by VID on A9",
    MultiSectorErase       "multi-sector-erase"        Usual  []                    "multi-sector erase",
    EraseSuspend           "erase-suspend"             Usual  []                    "erase suspend",
    AutoselectInSuspend    "autoselect-in-suspend"     Usual  [EraseSuspend]        "autoselect in erase suspend",
    Dq5                    "dq5"                       Usual  []                    "DQ5 status bit",
    Dq3                    "dq3"                       Usual  [MultiSectorErase]    "DQ3 status bit",
    Dq2                    "dq2"                       Usual  []                    "DQ2 status bit",
    UnlockBypass           "unlock-bypass"             Listed []                    "unlock bypass",
    BypassErase            "bypass-erase"              Listed [UnlockBypass]        "chip erase in unlock bypass",
    InSystemProtect        "in-system-protect"         Listed [TemporaryUnprotect]  "in-system protection",
    SectorGroups           "sector-groups"             Listed [Protection]          "protection by groups of sectors",
    PageMode               "page-mode"                 Listed []                    "page mode",
    Cfi                    "cfi"                       Listed []                    "CFI",
    CfiReturnsToAutoselect "cfi-returns-to-autoselect" Listed [Cfi]                 "return from CFI to autoselect",
    SecSi                  "secsi"                     Listed [Protection]          "SecSi sector",
    WriteProtectPin        "write-protect-pin"         Listed [Protection]          "WP# pin",
    Acc                    "acc-pin"                   Listed [UnlockBypass]        "ACC pin",
    AdvancedProtection     "advanced-protection"       Listed [SecSi]               "persistent and password protection",
    BusyInReset            "busy-in-reset"             Listed [ResetPin ReadyPin]   "RY/BY# low throughout RESET#",
    EarlyStatus            "early-status"              Listed []                    "status table of the Am29F016",
    WriteHoldsWindow       "write-holds-window"        Listed [MultiSectorErase]    "erase window that a falling WE# holds open",
    ToggleStartsHigh       "toggle-starts-high"        Listed []                    "DQ6 that first reads 1",
    StrictIdAddress        "strict-id-address"         Listed []                    "decoding of every address line for the IDs",
    DoubtfulA11            "doubtful-a11"              Listed []                    "doubt whether commands compare A11",
    SkipsPreprogram        "skips-preprogram"          Listed []                    "erase that needs no programming to 0 first",
}

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features(u64);

impl Features {
    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 != 0
    }

    pub fn set(&mut self, feature: Feature, present: bool) {
        self.0 = self.0 & !(1 << feature as u32) | u64::from(present) << feature as u32;
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.has(feature))
    }
}
