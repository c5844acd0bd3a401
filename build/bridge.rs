//! Links `bridge/` and the compiled models into the library that other simulators load.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::tree::watched_files;
use super::verilator::Verilator;

/// The models must have been built. They are linked as they are, and not compiled again.
pub fn build(verilator: &Verilator, out: &Path) -> Result<()> {
    let mut files = watched_files(&["bridge", "shim/norbench.h"])?;
    files.retain(|file| file.ends_with(".cpp") || file.ends_with(".h") || file.ends_with(".map"));
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").opt_level(3).debug(false).pic(true);
    // Or no function could be inlined into another, as a library might replace it.
    build
        .flag_if_supported("-fno-semantic-interposition")
        .flag_if_supported("-fvisibility-inlines-hidden");
    // As for the models: a wide load stalls on the narrow stores just before it.
    build.flag_if_supported("-fno-tree-slp-vectorize");
    // Verilator ships the standard's vpi_user.h, so the build needs no Icarus.
    build.includes([Path::new("shim"), Path::new("bridge"), &verilator.runtime.join("vltstd")]);
    let compiler = build.try_get_compiler()?;

    let mut hasher = DefaultHasher::new();
    (compiler.path(), compiler.args()).hash(&mut hasher);
    for file in &files {
        fs::read(file).with_context(|| format!("cannot read {file}"))?.hash(&mut hasher);
    }
    let object = out.join(format!("bridge-{:x}.o", hasher.finish()));
    if !object.exists() {
        // One translation unit, since most of the time goes on the standard headers.
        let sources = files.iter().filter(|file| file.ends_with(".cpp"));
        let names = sources.filter_map(|file| file.strip_prefix("bridge/"));
        let unit = out.join("bridge.cpp");
        fs::write(&unit, names.map(|name| format!("#include \"{name}\"\n")).collect::<String>())?;
        run(compiler.to_command().arg("-c").arg(unit).arg("-o").arg(&object))?;
    }

    let (library, mut link) = (out.join("libnorbench.so"), compiler.to_command());
    link.args(["-shared", "-pthread", "-o"]).arg(&library);
    link.arg(object).arg(out.join("libnorbench_models.a"));
    if std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        link.args(["-Wl,-undefined,dynamic_lookup", "-Wl,-exported_symbol,_norbench_*"]);
        link.arg("-Wl,-exported_symbol,_vlog_startup_routines");
    } else {
        link.args(["-s", "-Wl,--gc-sections,--version-script=bridge/exports.map", "-ldl"]);
    }
    run(&mut link)?;

    let mut hasher = DefaultHasher::new();
    fs::read(&library)?.hash(&mut hasher);
    println!("cargo::rustc-env=NORBENCH_LIBRARY_DIGEST={:016x}", hasher.finish());
    Ok(())
}

fn run(command: &mut Command) -> Result<()> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed:\n{complaint}");
    Ok(())
}
