//! The models inside other simulators: `export-rtl`, `cosim`, `flags` and `watch`.
//!
//! What needs further builds by Verilator is ignored here, and run by `scripts/test-flows`.

#[path = "../common/mod.rs"]
mod common;

mod building;
mod checking;
mod clocked;
mod drop_ins;
mod miscompiled;
mod plain;
mod projects;
mod watching;
mod waveform;

use std::path::Path;
use std::sync::Mutex;

use common::{Folder, Run, repository};

const SIMULATORS: [&str; 2] = ["icarus", "verilator"];

/// Runs cosim in `folder` on files of the checkout, with the words of `arguments`. The tests share
/// a cache, and take turns, so that each design is Verilated once.
fn cosim(folder: &Folder, files: &[&str], simulator: &str, arguments: &str) -> Run {
    static VERILATING: Mutex<()> = Mutex::new(());
    let _turn = (simulator == "verilator").then(|| VERILATING.lock());
    let mut command = folder.command(env!("CARGO_BIN_EXE_norbench"));
    command.args(["cosim", "--format", "json", "--simulator", simulator, "--cache"]);
    command.arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("cosim cache"));
    command.args(files.iter().map(|file| repository(file))).args(arguments.split_whitespace());
    command.output().unwrap().into()
}

fn verilator() -> String {
    std::env::var("VERILATOR").unwrap_or_else(|_| "verilator".to_owned())
}

/// Exports the plain models into `models/`, and returns their paths in compile order.
fn export(folder: &Folder, arguments: &str) -> String {
    folder.norbench(&format!("export-rtl models {arguments}")).exits(0);
    folder.text("models/files.f").lines().map(|name| format!("models/{name} ")).collect()
}

/// Compiles `design` with the plain `models`, and returns the program that runs it and its argument.
fn build_plain(
    folder: &Folder,
    simulator: &str,
    models: &str,
    top: &str,
    design: &str,
) -> [&'static str; 2] {
    if simulator == "icarus" {
        folder
            .tool("iverilog", &format!("-g2012 -s {top} -o plain.vvp {models} {design}"))
            .exits(0);
        return ["vvp", "plain.vvp"];
    }
    let options =
        "--binary --timing --converge-limit 3000 -Wno-fatal -j 2 -o plain -MAKEFLAGS OPT_FAST=-O0";
    folder.tool(&verilator(), &format!("{options} --top-module {top} {models} {design}")).exits(0);
    ["env", "obj_dir/plain"]
}
