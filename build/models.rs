//! Has Verilator turn each part in `rtl/parts`, and the generic core, into C++, and compiles that
//! with the Verilator runtime and the shim.

use std::fmt::Write as _;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, thread};

use anyhow::{Context, Result, anyhow};

use super::tree::watched_files;
use super::verilator::{HELP, Verilator};

/// All that the models are made from. The drop-in wrappers are no part of them.
const ROOTS: &[&str] =
    &["build/models.rs", "rtl/core", "rtl/core.f", "rtl/nor_pkg.sv", "rtl/parts", "shim"];

/// The model that takes its part as an input.
const GENERIC: &str = "generic";

/// Compiles the models only if something in them has changed, since Cargo also runs the build for
/// a change to any built-in file.
pub fn build(verilator: &Verilator, out: &Path) -> Result<()> {
    let files = watched_files(ROOTS)?;
    let mut compiler = compiler(verilator);
    let digest = digest(&files, verilator, &compiler)?;

    // The digest of the last build, and then its objects, one a line.
    let record = out.join("models.txt");
    let last = fs::read_to_string(&record).unwrap_or_default();
    let objects: Vec<PathBuf> = if last.lines().next() == Some(&digest) {
        last.lines().skip(1).map(PathBuf::from).collect()
    } else {
        fs::write(&record, "")?;
        let objects = compile(verilator, compiler.clone(), &files, out)?;
        let names: Vec<_> = objects.iter().map(|object| object.to_string_lossy()).collect();
        fs::write(&record, format!("{digest}\n{}", names.join("\n")))?;
        objects
    };
    Ok(compiler.objects(objects).try_compile("norbench_models")?)
}

fn compiler(verilator: &Verilator) -> cc::Build {
    let mut compiler = cc::Build::new();
    compiler
        .cpp(true)
        .std("c++17")
        // The models are optimized in every profile: unoptimized, they are twenty times slower.
        .opt_level(2)
        // On x86, GCC would clear a row of the array with an instruction that is slow to start.
        .flag_if_supported("-mstringop-strategy=vector_loop")
        // It would also load neighbouring flags as one word just after it has stored them one by
        // one, for which the processor stalls.
        .flag_if_supported("-fno-tree-slp-vectorize")
        .flag_if_supported("-fno-store-merging")
        .debug(false)
        .warnings(false)
        // Position-independent code would otherwise keep `eval`'s parts from being inlined.
        .flag_if_supported("-fvisibility=hidden")
        .include("shim")
        .includes([&verilator.runtime, &verilator.runtime.join("vltstd")]);
    compiler
}

fn digest(files: &[String], verilator: &Verilator, compiler: &cc::Build) -> Result<String> {
    let mut hasher = DefaultHasher::new();
    let tool = compiler.try_get_compiler().map_err(|error| anyhow!("{error}\n{HELP}"))?;
    (&verilator.title, tool.path(), tool.args()).hash(&mut hasher);
    for file in files {
        (file, fs::read(file).with_context(|| format!("cannot read {file}"))?).hash(&mut hasher);
    }
    Ok(format!("{:x}", hasher.finish()))
}

/// Returns the objects.
fn compile(
    verilator: &Verilator,
    mut compiler: cc::Build,
    files: &[String],
    out: &Path,
) -> Result<Vec<PathBuf>> {
    let cores = files.iter().filter_map(|file| file.strip_prefix("rtl/parts/"));
    let parts: Vec<&str> = cores.filter_map(|core| core.strip_suffix("_core.sv")).collect();
    let mut units = thread::scope(|scope| -> Result<Vec<PathBuf>> {
        let start = |part| scope.spawn(move || verilate(verilator, part, out));
        let jobs: Vec<_> = [GENERIC].iter().chain(&parts).copied().map(start).collect();
        jobs.into_iter().map(|job| job.join().expect("verilating does not panic")).collect()
    })?;
    units.push(write_factory(&parts, out)?);
    compiler.files(units).try_compile_intermediates().map_err(|error| anyhow!("{error}\n{HELP}"))
}

/// Verilates one part, and returns a single translation unit with all of it and its constructor.
fn verilate(verilator: &Verilator, part: &str, out: &Path) -> Result<PathBuf> {
    let folder = out.join(part);
    // The names of the generated files change with the RTL, and stale ones would not link.
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    // Above the expand limit, as a row of the array is, a value is copied as a block.
    let fixed = "--cc -O3 --expand-limit 16 --x-assign fast --x-initial fast --no-decoration -Wno-fatal \
        -DNOR_STEPPED --top-module nor_stepper -F rtl/core.f shim/nor_stepper.sv";
    let (define, prefix) = (format!("-DPART={part}_core"), format!("V{part}"));
    let mut arguments: Vec<&str> = fixed.split_whitespace().collect();
    let destination = folder.to_str().context("the path of OUT_DIR must be UTF-8")?;
    arguments.extend(["--prefix", &prefix, "--Mdir", destination]);
    arguments.extend((part != GENERIC).then_some(define.as_str()));
    verilator.run(&arguments)?;

    let mut generated: Vec<String> = Vec::new();
    for entry in fs::read_dir(&folder)? {
        generated.push(entry?.file_name().to_string_lossy().into_owned());
    }
    generated.sort();
    let mut unit = String::from("#include \"stepper.h\"\n");
    for file in generated.iter().filter(|file| file.ends_with(".cpp")) {
        writeln!(unit, "#include \"{part}/{file}\"")?;
    }
    let (head, body) = if part == GENERIC {
        let head = "nor_model* nor_create_described(const nor_u32* words, nor_u32 straps, \
            const nor_inputs* inputs)";
        (head.to_owned(), format!("create_described<{prefix}>(words, straps, *inputs)"))
    } else {
        (constructor(part), format!("new Stepper<{prefix}>(straps, inputs)"))
    };
    writeln!(unit, "{head} {{ return {body}; }}")?;
    let path = out.join(format!("{part}.cpp"));
    fs::write(&path, unit)?;
    Ok(path)
}

fn constructor(part: &str) -> String {
    format!("nor_model* create_{part}(nor_u32 straps, const nor_inputs& inputs)")
}

/// Writes `nor_create`, in one translation unit with the runtime that all the models share.
fn write_factory(parts: &[&str], out: &Path) -> Result<PathBuf> {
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
