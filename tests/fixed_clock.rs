//! A core works from a free-running clock with a constant `dt`, as it would on an FPGA.
//!
//! The figures are those of the Am29LV800BB-90's datasheet, in nanoseconds.

mod common;

use common::{Folder, Run, repository};

/// What the bench saw under Icarus, with a clock of `period` nanoseconds.
struct Seen {
    period: u64,
    lines: String,
}

impl Seen {
    fn run(period: u64, erases: bool) -> Self {
        let folder = Folder::new();
        let mut compile = folder.command("iverilog");
        compile
            .current_dir(repository("rtl"))
            .args(["-g2012", "-c", "core.f", "-s", "bench", "../tests/fixed_clock/bench.sv"])
            .arg(format!("-Pbench.PeriodNs={period}"))
            .arg(format!("-Pbench.Erases={}", u8::from(erases)))
            .arg("-o")
            .arg(folder.path("bench.vvp"));
        Run::from(compile.output().expect("scripts/test installs Icarus")).exits(0);
        Self { period, lines: folder.tool("vvp", "-n bench.vvp").exits(0).stdout }
    }

    /// The number after `name`, which must be the same each time.
    #[track_caller]
    fn value(&self, name: &str) -> u64 {
        let pairs = self.lines.lines().filter_map(|line| line.split_once(' '));
        let mut values: Vec<_> = pairs.filter(|pair| pair.0 == name).map(|pair| pair.1).collect();
        values.dedup();
        assert_eq!(values.len(), 1, "{name} in:\n{}", self.lines);
        values[0].parse().unwrap()
    }

    #[track_caller]
    fn took(&self, name: &str, datasheet: u64) {
        assert_eq!(self.value(name), datasheet.next_multiple_of(self.period), "{name}");
    }
}

#[test]
fn every_delay_is_the_datasheets_rounded_up_to_the_clock() {
    // This period divides none of the figures.
    let seen = Seen::run(13, false);

    assert_eq!([seen.value("manufacturer"), seen.value("device")], [0x01, 0x225B]);
    assert_eq!([seen.value("sector0"), seen.value("sector1")], [0x1234, 0xCAFE]);
    seen.took("tACC", 90);
    seen.took("tCE", 90);
    seen.took("tOE", 35);
    seen.took("tDF.ce", 30);
    seen.took("tDF.oe", 30);
    seen.took("tBUSY", 90);
    seen.took("program", 11_000);
}

#[test]
fn a_sector_erase_clears_its_own_sector_in_the_typical_time() {
    let seen = Seen::run(20_000, true);

    assert_eq!([seen.value("sector0"), seen.value("sector1")], [0xFFFF, 0xCAFE]);
    // The array is cleared a row a clock, which a clock this slow draws out by some milliseconds.
    let (typical, took) = (50_000 + 700_000_000, seen.value("erase"));
    assert!((typical..typical + typical / 100).contains(&took), "the erase took {took} ns");
}
