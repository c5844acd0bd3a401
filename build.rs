//! Has Verilator turn each part in `rtl/parts` into C++, compiles that with the Verilator runtime
//! and the shim, and binds the shim. Everything goes into `OUT_DIR`.

use std::error::Error;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, panic, thread};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const VERILATOR_HELP: &str = "norbench needs Verilator 5. On Debian or Ubuntu: \
    `sudo apt-get install verilator g++`; on Fedora: `sudo dnf install verilator gcc-c++`; \
    on macOS: `brew install verilator`. Set VERILATOR to use one that is not on the PATH";

const LIBCLANG_HELP: &str = "norbench needs libclang, for bindgen. On Debian or Ubuntu: \
    `sudo apt-get install libclang-dev`; on Fedora: `sudo dnf install clang-devel`; \
    on macOS: `xcode-select --install`. Set LIBCLANG_PATH if it is in an unusual place";

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<()> {
    // Not all of rtl/: the drop-in wrappers are no part of these models.
    for input in ["rtl/core.f", "rtl/nor_pkg.sv", "rtl/core", "rtl/parts", "shim"] {
        println!("cargo::rerun-if-changed={input}");
    }
    println!("cargo::rerun-if-env-changed=VERILATOR");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let runtime = Path::new(verilator(&["--getenv", "VERILATOR_ROOT"])?.trim()).join("include");
    bind_shim(&out)?;

    let parts = part_names()?;
    let mut sources = thread::scope(|scope| -> Result<Vec<PathBuf>> {
        let jobs: Vec<_> = parts.iter().map(|part| scope.spawn(|| verilate(part, &out))).collect();
        jobs.into_iter().map(|job| job.join().map_err(|_| "a Verilator job panicked")?).collect()
    })?;
    sources.push(write_factory(&parts, &out)?);

    // The models are optimized in every profile: unoptimized, they are twenty times slower.
    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .opt_level(3)
        .debug(false)
        .warnings(false)
        // Position-independent code would otherwise keep `eval`'s parts from being inlined.
        .flag_if_supported("-fvisibility=hidden")
        .include("shim")
        .includes([&runtime, &runtime.join("vltstd")])
        .files(sources)
        .try_compile("norbench_models")
        .map_err(|error| format!("{error}\n{VERILATOR_HELP}"))?;

    // For the benchmark, which builds a bare C++ loop around the same models.
    println!("cargo::rustc-env=NORBENCH_VERILATOR_INCLUDE={}", runtime.display());
    Ok(())
}

/// Runs Verilator, and returns what it printed.
fn verilator(arguments: &[&str]) -> Result<String> {
    let program = env::var("VERILATOR").unwrap_or_else(|_| "verilator".to_owned());
    let output = Command::new(&program)
        .args(arguments)
        .output()
        .map_err(|error| format!("cannot run `{program}`: {error}\n{VERILATOR_HELP}"))?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(format!("`{program}` failed:\n{complaint}\n{VERILATOR_HELP}").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn part_names() -> Result<Vec<String>> {
    let list = fs::read_to_string("rtl/core.f")?;
    let name = |line: &str| Some(line.strip_prefix("parts/")?.strip_suffix("_core.sv")?.to_owned());
    Ok(list.lines().filter_map(name).collect())
}

/// Verilates one part, and returns a single translation unit with all of it and its constructor.
fn verilate(part: &str, out: &Path) -> Result<PathBuf> {
    let folder = out.join(part);
    // The names of the generated files change with the RTL, and stale ones would not link.
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    // Beyond the expand limit, a row of the array is copied as one block instead of word by word.
    let fixed = "--cc -O3 --expand-limit 4 --x-assign fast --x-initial fast --no-decoration -Wno-fatal \
        --top-module nor_stepper -F rtl/core.f shim/nor_stepper.sv";
    let (define, prefix) = (format!("-DPART={part}_core"), format!("V{part}"));
    let mut arguments: Vec<&str> = fixed.split_whitespace().collect();
    let destination = folder.to_str().ok_or("the path of OUT_DIR must be UTF-8")?;
    arguments.extend([&define, "--prefix", &prefix, "--Mdir", destination]);
    verilator(&arguments)?;

    let mut generated: Vec<String> = Vec::new();
    for entry in fs::read_dir(&folder)? {
        generated.push(entry?.file_name().to_string_lossy().into_owned());
    }
    generated.sort();
    let mut unit = String::from("#include \"stepper.h\"\n");
    for file in generated.iter().filter(|file| file.ends_with(".cpp")) {
        writeln!(unit, "#include \"{part}/{file}\"")?;
    }
    writeln!(unit, "{} {{ return new Stepper<{prefix}>(straps, inputs); }}", constructor(part))?;
    let path = out.join(format!("{part}.cpp"));
    fs::write(&path, unit)?;
    Ok(path)
}

fn constructor(part: &str) -> String {
    format!("nor_model* create_{part}(nor_u32 straps, const nor_inputs& inputs)")
}

/// Writes `nor_create`, in one translation unit with the runtime that all the models share.
fn write_factory(parts: &[String], out: &Path) -> Result<PathBuf> {
    let mut unit = String::new();
    for include in ["verilated.cpp", "verilated_threads.cpp", "norbench.h"] {
        writeln!(unit, "#include \"{include}\"")?;
    }
    // The runtime links against this, though time reaches the models through a port.
    unit.push_str("double sc_time_stamp() { return 0; }\n");
    for part in parts {
        writeln!(unit, "{};", constructor(part))?;
    }
    unit.push_str(
        "nor_model* nor_create(const char* name, nor_u32 straps, const nor_inputs* in) {\n",
    );
    for part in parts {
        writeln!(unit, "  if (!std::strcmp(name, \"{part}\")) return create_{part}(straps, *in);")?;
    }
    unit.push_str("  return nullptr;\n}\n");
    let path = out.join("factory.cpp");
    fs::write(&path, unit)?;
    Ok(path)
}

fn bind_shim(out: &Path) -> Result<()> {
    // bindgen reports a missing libclang by panicking.
    let generate = || bindgen::builder().header("shim/norbench.h").derive_default(true).generate();
    let bindings = panic::catch_unwind(generate).map_err(|_| LIBCLANG_HELP)??;
    Ok(bindings.write_to_file(out.join("bindings.rs"))?)
}
