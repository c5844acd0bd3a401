//! norbench beside its yardsticks. `scripts/bench` runs this, and
//! `docs/development/performance.md` explains it.

mod measure;
mod release;
mod simulators;

use std::process::Command;

use anyhow::{Context, Result, ensure};
use measure::{Lab, Measure};
use norbench::Part;

const MIB: usize = 1 << 20;
const WHOLE_PART: &str = "norbench run 1024.nor --part am29lv800bb-90 --format json";

fn main() -> Result<()> {
    // `cargo test --all-targets` runs benchmarks too, unoptimized and without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let lab = Lab::new()?;
    println!("| Work | Beside | Measured | Ratio |\n| --- | --- | --- | --- |");
    simulators::against_a_stub(&lab)?;
    if std::env::args().any(|argument| argument == "simulators") {
        return Ok(());
    }
    against_the_bare_model(&lab)?;
    release::against_the_last(&lab)?;
    large_part_against_small(&lab)?;
    part_file_against_its_top(&lab)?;
    with_a_waveform(&lab)?;
    check_against_vcd2fst(&lab)?;
    regression(&lab)?;
    ten_times_the_cycles(&lab)?;
    whole_parts(&lab)
}

/// Prints a line of the table.
fn row(work: &str, beside: &str, measured: &str, ratio: f64) {
    println!("| {work} | {beside} | {measured} | {ratio:.2}× |");
}

fn seconds(ours: &Measure, theirs: &Measure) -> String {
    format!("{:.2} s against {:.2} s", ours.seconds, theirs.seconds)
}

fn megabytes(ours: &Measure, theirs: &Measure) -> String {
    format!("{:.1} MB against {:.1} MB", ours.megabytes, theirs.megabytes)
}

fn rates(ours: f64, theirs: f64) -> String {
    format!("{:.2} M against {:.2} M cycles/s", ours / 1e6, theirs / 1e6)
}

/// Writes `KIB.nor`, which erases the chip, and programs and verifies so many KiB of noise.
fn job(lab: &Lab, kib: usize) -> Result<()> {
    let noise = |index: usize| ((index as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8;
    lab.write(&format!("{kib}.bin"), (0..kib * 1024).map(noise).collect::<Vec<u8>>())?;
    lab.write(
        &format!("{kib}.nor"),
        format!("erase chip\nprogram-file {kib}.bin\nverify-file {kib}.bin\n"),
    )?;
    Ok(())
}

fn against_the_bare_model(lab: &Lab) -> Result<()> {
    let (checkout, runtime) = (env!("CARGO_MANIFEST_DIR"), env!("NORBENCH_VERILATOR_INCLUDE"));
    let includes =
        [&format!("{checkout}/shim"), env!("OUT_DIR"), runtime, &format!("{runtime}/vltstd")];
    let built = Command::new("c++")
        .args(["-std=c++17", "-O3", "-flto", "-pthread", "-w", "-o"])
        .arg(lab.path("bare"))
        .args(includes.map(|folder| format!("-I{folder}")))
        .arg(format!("{checkout}/benches/speed/bare.cpp"))
        .status()
        .context("cannot run c++")?;
    ensure!(built.success(), "cannot compile the bare loop");

    job(lab, 1024)?;
    let [ours, bare] = lab.compare([WHOLE_PART, "./bare 1024.bin"])?;
    let same_work = format!("{} {}\n", ours.cycles()?, ours.report()?["duration_ps"]);
    ensure!(bare.output == same_work, "the bare loop must make the same cycles at the same times");
    let measured = rates(ours.cycles_a_second()?, ours.cycles()? / bare.seconds);
    let work = "The job";
    row(work, "A bare C++ loop over the same model", &measured, bare.seconds / ours.seconds);
    Ok(())
}

fn large_part_against_small(lab: &Lab) -> Result<()> {
    for (name, bytes) in [("large", 8 * MIB), ("small", 2 * MIB)] {
        lab.write(&format!("{name}.bin"), vec![0xFF; bytes])?;
        lab.write(&format!("{name}.nor"), format!("verify-file {name}.bin\n"))?;
    }
    let [large, small] = lab.compare([
        "norbench run large.nor --part am29pdl128g-90 --format json",
        "norbench run small.nor --part am29f016-90 --format json",
    ])?;
    let (large, small) = (large.cycles_a_second()?, small.cycles_a_second()?);
    row("Reads from an Am29PDL128G", "Reads from an Am29F016", &rates(large, small), large / small);
    Ok(())
}

fn with_a_waveform(lab: &Lab) -> Result<()> {
    let [with, without] = lab.compare([&format!("{WHOLE_PART} --wave whole.vcd"), WHOLE_PART])?;
    std::fs::remove_file(lab.path("whole.vcd")).context("the run left no waveform")?;
    let ratio = without.seconds / with.seconds;
    row("The job, with `--wave` to VCD", "The same without", &seconds(&with, &without), ratio);
    Ok(())
}

/// Records `KIB.vcd`, and returns the command that checks it.
fn capture(lab: &Lab, kib: usize) -> Result<String> {
    job(lab, kib)?;
    lab.run(&format!("norbench run {kib}.nor --part am29lv800bb-90 --wave {kib}.vcd"))?;
    Ok(format!("norbench check {kib}.vcd --part am29lv800bb-90 --format json"))
}

fn check_against_vcd2fst(lab: &Lab) -> Result<()> {
    let check = capture(lab, 320)?;
    let megabytes =
        lab.path("320.vcd").metadata().context("the run left no waveform")?.len() / 1_000_000;
    ensure!(megabytes >= 200, "the waveform has only {megabytes} MB");
    let [ours, theirs] = lab.compare([&check, "vcd2fst 320.vcd 320.fst"])?;
    let work = format!("`check` on a VCD of {megabytes} MB, with decode");
    row(&work, "GTKWave's `vcd2fst`", &seconds(&ours, &theirs), theirs.seconds / ours.seconds);
    Ok(())
}

fn part_file_against_its_top(lab: &Lab) -> Result<()> {
    lab.write("copy.toml", lab.run("norbench parts am29lv800bb --print")?.output)?;
    let [copy, own] = lab.compare([&format!("{WHOLE_PART} --part-file copy.toml"), WHOLE_PART])?;
    ensure!(copy.cycles()? == own.cycles()?, "the copy must make the same cycles");
    let measured = rates(copy.cycles_a_second()?, own.cycles_a_second()?);
    let work = "The job, on a copy of the part's file";
    row(work, "On its hand-written top", &measured, own.seconds / copy.seconds);
    Ok(())
}

/// It takes long enough to run just once.
fn regression(lab: &Lab) -> Result<()> {
    let (two, one) = (lab.run("norbench regress --jobs 2")?, lab.run("norbench regress --jobs 1")?);
    row("`regress` on two cores", "On one", &seconds(&two, &one), one.seconds / two.seconds);
    let tenth = lab.run("norbench regress --jobs 2 --shard 1/10")?;
    let work = "The built-in `regress` as text: memory";
    row(work, "A tenth of its cases", &megabytes(&two, &tenth), two.megabytes / tenth.megabytes);
    Ok(())
}

fn ten_times_the_cycles(lab: &Lab) -> Result<()> {
    let run = |kib: usize| format!("norbench run {kib}.nor --part am29lv800bb-90");
    let check_short = capture(lab, 32)?;
    let check_long = check_short.replace("32.vcd", "320.vcd");
    for (name, [long, short]) in [
        ("run", [run(320), run(32)]),
        ("check", [check_long, check_short]),
        ("watch", simulators::watched(lab, [400_000, 40_000])?),
    ] {
        let [long, short] = lab.compare([&long, &short])?;
        let work = |cost: &str| format!("Ten times the cycles in `{name}`: {cost}");
        row(&work("time"), "One time", &seconds(&long, &short), long.seconds / short.seconds);
        let growth = long.megabytes / short.megabytes;
        row(&work("memory"), "One time", &megabytes(&long, &short), growth);
    }
    Ok(())
}

fn whole_parts(lab: &Lab) -> Result<()> {
    println!(
        "\n| Part | Bus cycles | Simulated | Wall | Cycles/s | Start-up | Peak memory | Array |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    lab.write("line.nor", "read 0\n")?;
    for name in ["am29f016", "am29f032b", "am29lv800bb", "am29dl400bb", "am29pdl128g", "am29f040b"]
    {
        let part: Part = format!("{name}-90").parse()?;
        let kib = part.bytes() as usize / 1024;
        job(lab, kib)?;
        let whole = lab.run(&format!("norbench run {kib}.nor --part {part} --format json"))?;
        let [line] = lab.compare([&format!("norbench run line.nor --part {part}")])?;
        println!(
            "| {part} | {:.1} M | {:.1} s | {:.1} s | {:.2} M | {:.0} ms | {:.1} MB | {:.1} MB |",
            whole.cycles()? / 1e6,
            whole.report()?["duration_ps"].as_f64().context("the report has no duration")? / 1e12,
            whole.seconds,
            whole.cycles_a_second()? / 1e6,
            line.seconds * 1e3,
            line.megabytes,
            f64::from(part.bytes()) / 1e6
        );
    }
    Ok(())
}
