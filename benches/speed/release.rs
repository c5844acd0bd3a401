//! norbench beside its last release, which `scripts/bench` has built.

use std::fmt::Write;

use anyhow::{Context, Result, ensure};

use crate::measure::Lab;
use crate::{job, rates, row};

const BESIDE: &str = "The last release";

pub fn against_the_last(lab: &Lab) -> Result<()> {
    let program = std::env::var("NORBENCH_RELEASED").context("scripts/bench builds the release")?;
    std::fs::copy(&program, lab.path("released"))
        .with_context(|| format!("cannot copy {program}"))?;
    job(lab, 1024)?;
    lab.write("lines.nor", plain_lines(100_000)?)?;
    for (work, command) in [
        ("The job", "norbench run 1024.nor --part am29lv800bb-90"),
        ("A script of 600,000 plain lines, parsing included", "norbench run lines.nor"),
    ] {
        let as_json = format!("{command} --format json");
        let cycles = lab.run(&as_json)?.cycles()?;
        ensure!(lab.run(&released(&as_json))?.cycles()? == cycles, "the cycles must be the same");
        let [ours, theirs] = lab.compare([command, &released(command)])?;
        let measured = rates(cycles / ours.seconds, cycles / theirs.seconds);
        row(work, BESIDE, &measured, theirs.seconds / ours.seconds);
    }

    let (ours, theirs) =
        (instructions(lab, env!("CARGO_BIN_EXE_norbench"))?, instructions(lab, "./released")?);
    let measured = format!("{ours:.0} against {theirs:.0}");
    row("The job: instructions a bus cycle", BESIDE, &measured, ours / theirs);
    Ok(())
}

fn released(command: &str) -> String {
    command.replacen("norbench", "./released", 1)
}

/// Six lines for each word, which program it and read it back.
fn plain_lines(words: u32) -> Result<String> {
    let mut script = String::from("part am29lv800bb-90\n");
    for address in 0..words {
        let data = address.wrapping_mul(0x9E37_79B1) >> 16;
        writeln!(script, "write 555 AA\nwrite 2AA 55\nwrite 555 A0\nwrite {address:X} {data:04X}")?;
        writeln!(script, "wait 12us\nread {address:X} expect {data:04X}")?;
    }
    Ok(script)
}

/// Valgrind counts them on two shorter jobs, whose difference leaves out the start-up.
fn instructions(lab: &Lab, program: &str) -> Result<f64> {
    let count = |kib: usize| -> Result<(f64, f64)> {
        job(lab, kib)?;
        let counter = "valgrind --tool=cachegrind --cache-sim=no --cachegrind-out-file=count";
        let run = lab.run(&format!(
            "{counter} {program} run {kib}.nor --part am29lv800bb-90 --format json"
        ))?;
        let counts =
            std::fs::read_to_string(lab.path("count")).context("Valgrind left no count")?;
        let total = counts.lines().find_map(|line| line.strip_prefix("summary: "));
        Ok((total.context("Valgrind gave no total")?.trim().parse()?, run.cycles()?))
    };
    let (long, short) = (count(128)?, count(64)?);
    ensure!(long.1 > short.1, "the longer job must make more cycles");
    Ok((long.0 - short.0) / (long.1 - short.1))
}
