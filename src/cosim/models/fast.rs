//! The fast models: a library with the Verilated cores, and a thin shell for each simulator.
//!
//! `cargo install` installs only programs, so the program carries all of it, and writes it to the
//! cache.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::drop_in::{self, Kind};
use super::{File, card, entity};
use crate::cosim::Cache;
use crate::error::{Error, Result};
use crate::part::{Catalogue, Part};

static LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libnorbench.so"));

/// Each simulator knows a library by its extension.
const LINKED: &str = "libnorbench.so";
const LOADED: &str = "norbench.vpi";

const ENTITIES: &str = "norbench.vhd";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Target {
    Icarus,
    Verilator,
    Ghdl,
}

/// The folder that holds them.
pub(crate) struct FastModels(PathBuf);

impl FastModels {
    /// Those of every part in `catalogue`.
    pub fn new(cache: &Cache, catalogue: &Catalogue) -> Result<Self> {
        let parts: Vec<Part> = catalogue.variants().collect();
        let files = files(&parts);
        let folder = cache.entry(&files, "models");
        let mut names = files.iter().map(|(name, _)| name.as_str()).chain([LINKED, LOADED]);
        let is_there = cache.has(&folder);
        if !is_there || !names.all(|name| folder.join(name).exists()) {
            // Runs that start together each make a whole folder. One that has lost files is mended.
            let scratch = cache.scratch()?;
            let made = scratch.path().join("made");
            write(&files, &folder, if is_there { &folder } else { &made })?;
            cache.keep(&made, &folder)?;
            cache.remove_stale_entries();
        }
        Ok(Self(folder))
    }

    /// What a compile command needs to find them. Only those that a design uses become part of it.
    pub fn arguments(&self, target: Target) -> Vec<OsString> {
        let path = |name: &str| self.0.join(name).into_os_string();
        let joined =
            |flag: &str, path: &Path| OsString::from_iter([flag.as_ref(), path.as_os_str()]);
        match target {
            Target::Icarus => vec![
                "-g2012".into(),
                joined("-L", &self.0),
                "-mnorbench".into(),
                "-Y.sv".into(),
                joined("-y", &self.0.join("icarus")),
            ],
            // The models have a time unit, which is no reason to warn of a design that has none.
            Target::Verilator => {
                vec!["-Wno-TIMESCALEMOD".into(), "-y".into(), path("verilator"), path(LINKED)]
            }
            Target::Ghdl => vec![path(ENTITIES)],
        }
    }

    /// What a Verilated design is linked with.
    pub(in crate::cosim) fn library(&self) -> PathBuf {
        self.0.join(LINKED)
    }
}

fn files(parts: &[Part]) -> Vec<File> {
    let shells = [
        ("icarus/nor_fast_device.sv", include_str!("../../../bridge/hdl/nor_vpi_device.sv")),
        ("verilator/nor_fast_device.sv", include_str!("../../../bridge/hdl/nor_dpi_device.sv")),
        (
            "verilator/nor_clocked_device.sv",
            include_str!("../../../bridge/hdl/nor_clocked_device.sv"),
        ),
    ];
    let mut files = Vec::from(shells.map(|(name, text)| (name.to_owned(), text.to_owned())));
    let mut vhdl =
        include_str!("../../../bridge/hdl/nor_device.vhd").replace("@LIBC@", &c_library());
    for &part in parts {
        for (folder, kind) in
            [("icarus", Kind::Fast), ("verilator", Kind::Fast), ("verilator", Kind::Clocked)]
        {
            files.push((
                format!("{folder}/{}.sv", drop_in::name(part, kind)),
                drop_in::module(part, kind),
            ));
        }
        files.push((format!("{}.card", part.name()), card::card(part)));
        vhdl += &entity::entity(part);
    }
    files.push((ENTITIES.to_owned(), vhdl));
    files
}

/// Writes into `folder` what will be used from `home`.
fn write(files: &[File], home: &Path, folder: &Path) -> Result<()> {
    let write = |name: &str, contents: &[u8]| {
        let path = folder.join(name);
        let parent = fs::create_dir_all(path.parent().unwrap_or(folder));
        let is_needed = !path.exists();
        parent
            .and_then(|()| if is_needed { fs::write(&path, contents) } else { Ok(()) })
            .map_err(Error::writing(&path))
    };
    for (name, text) in files {
        match name.as_str() {
            ENTITIES => {
                write(name, text.replace("@LIBRARY@", &vhdl_string(&home.join(LINKED))).as_bytes())?
            }
            _ => write(name, text.as_bytes())?,
        }
    }
    [LINKED, LOADED].into_iter().try_for_each(|name| write(name, LIBRARY))
}

/// By a path that GHDL can both load and link, in at most 32 characters.
fn c_library() -> String {
    let debian = format!("/lib/{}-linux-gnu/libc.so.6", std::env::consts::ARCH);
    let found = [&debian, "/lib64/libc.so.6", "/usr/lib/libc.so.6"]
        .into_iter()
        .find(|path| Path::new(path).exists());
    let by_name = if cfg!(target_os = "macos") { "/usr/lib/libSystem.dylib" } else { "libc.so.6" };
    found.unwrap_or(by_name).to_owned()
}

/// An expression for the bytes of `path`, whatever they are.
fn vhdl_string(path: &Path) -> String {
    let piece = |&byte: &u8| match byte {
        b' '..=b'~' if byte != b'"' => char::from(byte).to_string(),
        _ => format!("\" & character'val({byte}) & \""),
    };
    format!("\"{}\"", path.as_os_str().as_bytes().iter().map(piece).collect::<String>())
}
