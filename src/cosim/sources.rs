//! The SystemVerilog, built into the program.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::OutputFile;

/// The name of the exported file list.
pub(crate) const FILE_LIST: &str = "files.f";

macro_rules! embed {
    ($($name:literal,)+) => {
        &[$(($name, include_str!(concat!("../../rtl/", $name))),)+]
    };
}

/// Each file's place under `rtl/` and its text, in compile order.
pub(super) const FILES: &[(&str, &str)] = embed![
    "sim/nor_lint.sv",
    "nor_pkg.sv",
    "core/nor_reset.sv",
    "core/nor_write_port.sv",
    "core/nor_sector_map.sv",
    "core/nor_busy_commands.sv",
    "core/nor_sequences.sv",
    "core/nor_modes.sv",
    "core/nor_protection.sv",
    "core/nor_write_target.sv",
    "core/nor_program.sv",
    "core/nor_erase.sv",
    "core/nor_erase_sweep.sv",
    "core/nor_array.sv",
    "core/nor_status.sv",
    "core/nor_identity.sv",
    "core/nor_read_data.sv",
    "core/nor_read_timing.sv",
    "core/nor_ready.sv",
    "core/nor_trace.sv",
    "core/nor_core.sv",
    "parts/am29f016_core.sv",
    "parts/am29f032b_core.sv",
    "parts/am29lv800bt_core.sv",
    "parts/am29lv800bb_core.sv",
    "parts/am29dl400bt_core.sv",
    "parts/am29dl400bb_core.sv",
    "parts/am29pdl128g_core.sv",
    "sim/nor_alarm.sv",
    "sim/nor_dq.sv",
    "sim/nor_image.sv",
    "sim/nor_part.sv",
    "sim/nor_stream.sv",
    "sim/nor_device.sv",
    "sim/am29f016.sv",
    "sim/am29f032b.sv",
    "sim/am29lv800bt.sv",
    "sim/am29lv800bb.sv",
    "sim/am29dl400bt.sv",
    "sim/am29dl400bb.sv",
    "sim/am29pdl128g.sv",
];

/// Where [`export`] puts the files, in compile order.
pub(super) fn paths(folder: &Path) -> Vec<PathBuf> {
    FILES.iter().map(|(name, _)| folder.join(name)).collect()
}

/// Writes every file and the list of them, and returns the names in that list.
pub(crate) fn export(folder: &Path) -> Result<Vec<&'static str>> {
    let write = |name: &str, text: &str| {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(Error::writing(parent))?;
        OutputFile::create(&path)?.commit_with(text.as_bytes())
    };
    for (name, text) in FILES {
        write(name, &with_time_unit(text))?;
    }
    let names: Vec<&str> = FILES.iter().map(|(name, _)| *name).collect();
    write(FILE_LIST, &(names.join("\n") + "\n"))?;
    Ok(names)
}

/// The cores have no use for a time unit, but `iverilog -Wall` wants one in every module of a
/// design if any has.
fn with_time_unit(text: &str) -> String {
    let header_end = if text.contains("\npackage ") { "_pkg;\n" } else { "\n);\n" };
    if text.contains("timeunit") {
        return text.to_owned();
    }
    text.replacen(header_end, &format!("{header_end}  timeunit 1ns; timeprecision 1ps;\n"), 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_of_the_core_and_the_drop_ins_is_embedded() {
        let embedded = || FILES.iter().map(|(name, _)| *name);
        let core: Vec<&str> = embedded().filter(|name| !name.starts_with("sim/")).collect();
        let listed: Vec<&str> = include_str!("../../rtl/core.f").lines().collect();
        assert_eq!(core, listed, "make FILES in {} list these as rtl/core.f does", file!());

        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/rtl/sim")).unwrap() {
            let name = format!("sim/{}", entry.unwrap().file_name().display());
            assert!(embedded().any(|one| one == name), "add {name:?} to FILES in {}", file!());
        }
    }
}
