//! The models cannot be compiled anew for each fault, so these move the table instead.
//! `tests/cosim/miscompiled.rs` plants faults in the RTL itself.

use crate::bench::{Bench, Options};
use crate::error::{Error, Result};
use crate::model::{Durations, VERILATOR};
use crate::part::{Parameter, Part};
use crate::time::Time;

fn part(name: &str) -> Part {
    name.parse().unwrap()
}

/// A part whose model is `late` nanoseconds late on `parameter`.
fn skewed(part: Part, parameter: Parameter, late: i64) -> Part {
    part.with_table(|datasheet| {
        let rows = datasheet.tables.iter_mut().filter_map(|table| table.ns.get_mut(&parameter));
        rows.flatten().for_each(|figure| *figure -= late);
    })
}

fn early_part() -> Part {
    skewed(part("am29lv800bb-90"), Parameter::Acc, -10)
}

#[track_caller]
fn refusal<T>(outcome: Result<T>) -> String {
    match outcome {
        Err(Error::Miscompiled(fault)) => fault.to_string(),
        Err(other) => panic!("{other}"),
        Ok(_) => panic!("the model was trusted"),
    }
}

#[test]
fn a_bench_on_an_early_model_ends_in_an_error_with_the_verilator_and_the_figure() {
    let mut bench = Bench::new(early_part());
    bench.read(0).unwrap();
    let expected = format!(
        "the Am29LV800BB-90 model that {VERILATOR} built is wrong: tACC measures 90 ns, and the \
         table has 100 ns"
    );
    assert!(refusal(bench.finish()).starts_with(&expected));
}

#[test]
fn each_output_delay_is_refused_a_nanosecond_early_or_late() {
    use Parameter::{Acc, Busy, Ce, Df, Fhqv, Flqz, Oe, Oh, Pacc, ReadyBusy, ReadyIdle, Rh};
    for parameter in [Acc, Ce, Oe, Pacc, Df, Oh, Flqz, Fhqv, Busy, Rh, ReadyBusy, ReadyIdle] {
        for late in [-1, 1] {
            let part = skewed(part("am29pdl128g-80"), parameter, late);
            let refusal = refusal(Bench::with_options(part, &Options::default()));
            assert!(refusal.contains(&format!("{parameter} measures")), "{refusal}");
        }
    }
}

#[test]
fn each_program_and_erase_time_is_refused_a_picosecond_early_or_late() {
    let names = ["tWHWH1", "tWHWH1", "tWHWH1", "tWHWH1", "tWHWH2", "chip", "window", "suspend"];
    for (index, name) in names.into_iter().enumerate() {
        for (durations, by) in [(Durations::Typical, Time::ps(1)), (Durations::Max, Time::ps(-1))] {
            let part = part("am29pdl128g-90").with_table(|datasheet| {
                let table = &mut datasheet.performance;
                let programs = table.program.iter_mut().chain(&mut table.accelerated_program);
                let operations = programs.chain([&mut table.sector_erase, &mut table.chip_erase]);
                let chosen = operations.map(|one| match durations {
                    Durations::Typical => &mut one.typical,
                    Durations::Max => &mut one.max,
                });
                *chosen.chain([&mut table.erase_window, &mut table.suspend]).nth(index).unwrap() +=
                    by;
            });
            let refusal =
                refusal(Bench::with_options(part, &Options::default().durations(durations)));
            assert!(refusal.contains(name), "{refusal}");
        }
    }
}

#[test]
fn a_model_that_gave_no_answers_is_refused() {
    let part = part("am29f016-90");
    let fault = super::Plan::new([part]).fault(&[], part, Durations::Typical, "Icarus");
    assert!(fault.is_some());
}

#[cfg(feature = "cli")]
mod commands {
    use std::path::Path;

    use super::*;
    use crate::board::{Board, Request, Target};
    use crate::capture::{Capture, Settings};
    use crate::characterize::characterize;
    use crate::part::Side;
    use crate::pins::Width;
    use crate::report::Verdict;

    #[test]
    fn a_board_gets_no_verdict_from_an_early_model() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/boards/stm32f4.toml");
        let mut board = Board::read(&path, Target::default()).unwrap();
        board.part = early_part();
        for solve in [false, true] {
            let request = Request {
                solve,
                emit: None,
                policy: Default::default(),
                observers: &Vec::new,
                wave: Vec::new(),
            };
            assert!(refusal(board.analyse(request)).contains("tACC"));
        }
    }

    #[test]
    fn a_capture_gets_no_verdict_from_an_early_model() -> Result<()> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("read.vcd");
        let mut bench =
            Bench::with_options(part("am29lv800bb-120"), &Options::default().wave(&path))?;
        bench.read(1)?;
        bench.finish()?;
        let settings = Settings {
            part: early_part(),
            width: None,
            map: Vec::new(),
            sides: Side::BOTH.to_vec(),
            setup: None,
            skew: None,
            resolution: None,
        };
        assert!(
            refusal(Capture::open(&path, &Default::default())?.check(&settings, Vec::new()))
                .contains("tACC")
        );
        Ok(())
    }

    #[test]
    fn characterization_still_shows_what_is_wrong_with_an_early_model() -> Result<()> {
        let report = characterize(early_part(), Width::X16, Vec::new())?.report;
        assert_eq!(report.verdict, Verdict::Fail);
        assert!(
            report.findings.iter().any(|one| one.summary.starts_with("tACC (device) measures"))
        );
        assert!(report.findings.iter().any(|one| one.summary.contains(VERILATOR)));
        Ok(())
    }
}
