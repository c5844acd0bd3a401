//! The conformance suite: the scripts of `conformance/`, built into the program.

#[cfg(test)]
mod tests;

use crate::script::Source;

macro_rules! scripts {
    ($($name:literal)+) => {
        [$((
            concat!("conformance/", $name, ".nor"),
            include_str!(concat!("../../conformance/", $name, ".nor")),
        ),)+]
    };
}

/// Each script's path in the repository, and its text.
const SCRIPTS: &[(&str, &str)] = &scripts! {
    "accelerated-program"
    "autoselect-high-voltage"
    "autoselect-needs-reset"
    "autoselect"
    "bank-autoselect"
    "bank-erase-across"
    "bank-read-while-busy"
    "bank-suspend"
    "bank-unlock-bypass"
    "bus-read"
    "bus-write-ce-controlled"
    "bus-write-glitch"
    "bus-write-latching"
    "bus-write-logical-inhibit"
    "cfi-modes"
    "cfi-table"
    "command-dont-cares"
    "command-not-on-this-part"
    "command-wrong-cycle"
    "configuration-register"
    "durations-max"
    "durations-typical"
    "dyb"
    "erase-chip"
    "erase-sector"
    "erase-window-falling-edge"
    "erase-window"
    "page-read"
    "password-factory-locked"
    "password-mode-lock"
    "password-program"
    "password-unlock"
    "persistent-mode-lock"
    "power-loss"
    "power-write-inhibit"
    "ppb-lock"
    "ppb-mistakes"
    "ppb"
    "program-ignores-commands"
    "program-one-over-zero-hidden"
    "program-one-over-zero"
    "program"
    "protect-groups-downward"
    "protect-groups"
    "protect-in-system-mistakes"
    "protect-in-system"
    "protect-refuses-erase"
    "protect-refuses-program"
    "protect-temporary-unprotect"
    "reset-command-ignored"
    "reset-command"
    "reset-pin-during-erase"
    "reset-pin-during-program"
    "reset-pin-ends-modes"
    "reset-pin"
    "secsi-factory-locked"
    "secsi-lock-in-system"
    "secsi-lock"
    "secsi-restrictions"
    "secsi"
    "sector-boundaries"
    "sector-map-am29dl400bb"
    "sector-map-am29dl400bt"
    "sector-map-am29f016"
    "sector-map-am29f032b"
    "sector-map-am29lv800bb"
    "sector-map-am29lv800bt"
    "sector-map-am29pdl128g"
    "status-am29f016"
    "status-exceeded-limits"
    "status-strobes"
    "status-valid-address"
    "status"
    "stuck-sector"
    "stuck-word"
    "suspend-autoselect"
    "suspend-in-window"
    "suspend-refusals"
    "suspend"
    "unlock-bypass-erase"
    "unlock-bypass"
    "width-byte-word"
    "width-word-double-word"
    "write-protect-pin"
};

/// The scripts, in order of name. Each passes on all its [`Source::targets`] with warnings denied.
pub(crate) fn sources() -> Vec<Source> {
    SCRIPTS.iter().map(|&(path, text)| Source { path: path.into(), text: text.into() }).collect()
}
