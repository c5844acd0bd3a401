//! Makes, in `OUT_DIR`, what the crate is built around: the Verilated models, the bindings to
//! their shim, the table of built-in files, and the library that other simulators load.

mod build {
    pub mod bridge;
    pub mod embed;
    pub mod models;
    pub mod tree;
    pub mod verilator;
}

use std::path::{Path, PathBuf};
use std::{env, panic};

use anyhow::{Result, anyhow};

use build::verilator::Verilator;
use build::{bridge, embed, models};

const LIBCLANG_HELP: &str = "norbench needs libclang, for bindgen. On Debian or Ubuntu: \
    `sudo apt-get install libclang-dev`; on Fedora: `sudo dnf install clang-devel`; \
    on macOS: `xcode-select --install`. Set LIBCLANG_PATH if it is in an unusual place";

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let verilator = Verilator::find()?;
    println!("cargo::rustc-env=NORBENCH_VERILATOR={}", verilator.title);
    // For the benchmark, which builds a bare C++ loop around the same models.
    println!("cargo::rustc-env=NORBENCH_VERILATOR_INCLUDE={}", verilator.runtime.display());

    bind_shim(&out)?;
    embed::write_table(&out)?;
    models::build(&verilator, &out)?;
    if env::var_os("CARGO_FEATURE_CLI").is_some() {
        bridge::build(&verilator, &out)?;
    }
    Ok(())
}

fn bind_shim(out: &Path) -> Result<()> {
    // bindgen reports a missing libclang by panicking.
    let generate = || bindgen::builder().header("shim/norbench.h").derive_default(true).generate();
    let bindings = panic::catch_unwind(generate).map_err(|_| anyhow!(LIBCLANG_HELP))??;
    Ok(bindings.write_to_file(out.join("bindings.rs"))?)
}
