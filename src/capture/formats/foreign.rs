//! Formats that norbench does not read, each with the way to one that it does.

use std::path::Path;

use crate::error::Diagnostic;

struct Foreign {
    name: &'static str,
    remedy: &'static str,
    /// How such a file starts, an entry that it has if it is a zip archive, and how its name ends.
    starts: &'static [&'static [u8]],
    entry: &'static str,
    endings: &'static [&'static str],
}

const fn foreign(
    name: &'static str,
    endings: &'static [&'static str],
    remedy: &'static str,
) -> Foreign {
    Foreign { name, remedy, starts: &[], entry: "", endings }
}

impl Foreign {
    const fn starting(self, starts: &'static [&'static [u8]]) -> Self {
        Self { starts, ..self }
    }

    const fn holding(self, entry: &'static str) -> Self {
        Self { entry, ..self }
    }

    fn refusal(&self) -> Diagnostic {
        Diagnostic::new(format!("this is {}, which norbench does not read", self.name))
            .help(self.remedy)
    }
}

const IN_LOGIC: &str = "open it in Logic, and export the raw digital data as CSV";
const SAVE_SHEET: &str =
    "use the analyser's own export, or save the sheet as CSV with every digit of its times";
const UNPACK: &str = "unpack it, or pipe it into `norbench check -`";

const FORMATS: [Foreign; 24] = [
    foreign("a GHW file from GHDL", &["ghw"], "simulate again with --fst=FILE or --vcd=FILE")
        .starting(&[b"GHDLwave"]),
    foreign("a Saleae capture (.sal)", &["sal"], IN_LOGIC).holding("meta.json"),
    foreign("a Saleae Logic 1 capture", &["logicdata"], IN_LOGIC),
    foreign("a binary export from Saleae's Logic", &[], IN_LOGIC).starting(&[b"<SALEAE>"]),
    foreign("a DSView session (.dsl)", &["dsl"], "open it in DSView, and export it as VCD or CSV")
        .holding("header"),
    foreign(
        "sigrok's text for people or for OLS",
        &["ols"],
        "export it with -O csv or -O vcd, or check the .sr file",
    )
    .starting(&[b"libsigrok ", b";Rate: "]),
    foreign("a Kingst capture", &["kvdat"], "open it in KingstVIS, and export it as CSV"),
    foreign(
        "a WaveForms workspace",
        &["dwf3work", "dwf3logic"],
        "open it in WaveForms, and export the acquisition as CSV",
    ),
    foreign("a Vivado ILA archive", &["ila"], "unzip it, and check its waveform.csv")
        .holding("waveform.csv"),
    foreign("a Vivado waveform database", &["wdb"], "simulate again with open_vcd and log_vcd"),
    foreign("a SignalTap file", &["stp"], "open it in SignalTap, and export the data as CSV")
        .starting(&[b"<session "]),
    foreign("a WLF file from Questa or ModelSim", &["wlf"], "convert it to VCD with wlf2vcd"),
    foreign("an FSDB file", &["fsdb"], "convert it to VCD with fsdb2vcd"),
    foreign("a VPD file from VCS", &["vpd"], "convert it to VCD with vpd2vcd"),
    foreign(
        "an SHM database from Xcelium",
        &["shm", "trn", "dsn"],
        "convert it to VCD with simvisdbutil",
    ),
    foreign("an LXT2 file", &["lxt2", "lx2"], "convert it to VCD with lxt2vcd")
        .starting(&[b"\x13\x80"]),
    foreign("an LXT file", &["lxt"], "open it in GTKWave, and export it as VCD")
        .starting(&[b"\x01\x38"]),
    foreign("a VZT file", &["vzt"], "convert it to VCD with vzt2vcd"),
    foreign(
        "an oscilloscope's own waveform",
        &["wfm", "isf", "trc", "psdata"],
        "save it from the oscilloscope as CSV",
    ),
    foreign("an Excel workbook", &["xlsx", "xls"], SAVE_SHEET)
        .holding("xl/workbook.xml")
        .starting(&[b"\xD0\xCF\x11\xE0"]),
    foreign("an OpenDocument spreadsheet", &["ods"], SAVE_SHEET).holding("content.xml"),
    foreign("an xz or Zstandard file", &[], UNPACK).starting(&[b"\xFD7zXZ\0", b"\x28\xB5\x2F\xFD"]),
    foreign("a bzip2 file", &["bz2"], UNPACK).starting(&[b"BZh9"]),
    foreign("a 7-Zip or RAR archive", &[], "unpack it").starting(&[b"7z\xBC\xAF", b"Rar!\x1A"]),
];

pub(super) fn by_start(start: &[u8]) -> Option<Diagnostic> {
    let found = FORMATS.iter().find(|one| one.starts.iter().any(|mark| start.starts_with(mark)));
    found.map(Foreign::refusal)
}

pub(super) fn by_name(path: &Path) -> Option<Diagnostic> {
    let is_named =
        |one: &&Foreign| one.endings.iter().any(|end| crate::files::has_extension(path, end));
    FORMATS.iter().find(is_named).map(Foreign::refusal)
}

/// For a zip archive that is no sigrok session.
pub(super) fn by_entries(has: impl Fn(&str) -> bool) -> Diagnostic {
    let found = FORMATS.iter().find(|one| !one.entry.is_empty() && has(one.entry));
    found.map_or_else(
        || foreign("a zip archive", &[], "unzip it, and check the waveform in it").refusal(),
        Foreign::refusal,
    )
}
