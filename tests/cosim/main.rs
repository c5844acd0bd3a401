//! The drop-in models, `norbench export-rtl` and `norbench cosim`.

#[path = "../common/mod.rs"]
mod common;

mod building;
mod checking;
mod drop_ins;
mod miscompiled;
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
