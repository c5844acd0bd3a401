//! The fast models inside other simulators, with every check on, beside a stub in their place.

use anyhow::{Result, ensure};

use crate::measure::Lab;
use crate::row;

struct Testbench {
    work: &'static str,
    files: &'static str,
    /// Its `+count` under Icarus and under Verilator, for about a second each.
    counts: [u32; 2],
    /// The bus cycles that each of those makes, at least.
    cycles: f64,
}

const TESTBENCHES: [Testbench; 2] = [
    Testbench {
        work: "Bit-banged program and read-back",
        files: "bit_bang.sv",
        counts: [20_000, 200_000],
        cycles: 5.0,
    },
    Testbench {
        work: "The Wishbone controller polling an erase",
        files: "polling.sv controller.sv",
        counts: [5_000, 100_000],
        cycles: 7.0,
    },
];

pub fn against_a_stub(lab: &Lab) -> Result<()> {
    for file in ["stub.sv", "bit_bang.sv", "polling.sv"] {
        lab.fetch(&format!("benches/speed/{file}"))?;
    }
    lab.fetch("examples/wishbone/controller.sv")?;
    for Testbench { work, files, counts, cycles } in TESTBENCHES {
        for (simulator, count) in ["Icarus", "Verilator"].into_iter().zip(counts) {
            let models = lab.run(&format!("norbench flags {simulator} --cache cache"))?.output;
            let real = build(lab, simulator, "real", &format!("{models} {files}"))?;
            let stub = build(lab, simulator, "stub", &format!("{files} stub.sv"))?;
            // As text, the report also keeps the pins for its diagrams.
            let [ours, theirs] = lab.compare([
                &format!("norbench watch -- {real} +count={count}"),
                &format!("{stub} +count={count}"),
            ])?;
            let judged =
                lab.run(&format!("norbench watch --format json -- {real} +count={count}"))?;
            ensure!(judged.cycles()? >= f64::from(count) * cycles, "{work} made too few cycles");
            let (ours, theirs) = (ours.cpu_seconds, theirs.cpu_seconds);
            let measured = format!("{ours:.2} s against {theirs:.2} s of CPU");
            row(
                &format!("{work}, under {simulator}"),
                "A stub for the flash",
                &measured,
                ours / theirs,
            );
        }
    }
    Ok(())
}

/// The commands that check the bit-banged testbench under Verilator, with each of the `counts`.
pub fn watched(lab: &Lab, counts: [u32; 2]) -> Result<[String; 2]> {
    let models = lab.run("norbench flags verilator --cache cache")?.output;
    let simulation = build(lab, "Verilator", "real", &format!("{models} bit_bang.sv"))?;
    Ok(counts.map(|count| format!("norbench watch -- {simulation} +count={count}")))
}

/// Returns the command that runs it.
fn build(lab: &Lab, simulator: &str, name: &str, arguments: &str) -> Result<String> {
    if simulator == "Icarus" {
        lab.run(&format!("iverilog -g2012 -s tb -o {name}.vvp {arguments}"))?;
        return Ok(format!("vvp {name}.vvp"));
    }
    lab.run(&format!(
        "verilator --binary -j 2 -Wno-fatal --top-module tb --Mdir {name} {arguments}"
    ))?;
    Ok(format!("./{name}/Vtb"))
}
