//! What the checker says of a run as a whole: whether there was anything to judge, and its cycles.

use super::*;
use crate::checker::{Checker, Sampling};
use crate::monitor::CycleLog;
use crate::pins::{Address, Pins};

#[test]
fn there_is_something_to_judge_once_a_cycle_has_reached_a_part_that_is_awake() {
    let has_evidence = |steps: &str| feed(LV800, steps).0.has_evidence;
    for cycle in [READ, WRITE] {
        assert!(has_evidence(cycle), "{cycle}");
        assert!(has_evidence(&format!("{cycle}; reset_n=0; 100; {WRITE}")), "{cycle}");
        for asleep in ["reset_n=0", "vcc=0"] {
            assert!(!has_evidence(&format!("{asleep}; 100; {cycle}")), "{asleep}; {cycle}");
        }
    }
}

#[test]
fn a_run_that_ends_in_a_write_says_that_the_write_is_not_judged() {
    let caveats = |steps: &str| lv800(steps).0.caveats.join("");
    assert!(caveats("dq=F0 ce_n=0 we_n=0; 100").contains("that write is not judged"));
    assert_eq!(caveats(WRITE), "");
}

#[test]
fn the_list_of_cycles_has_a_write_at_its_end_and_a_read_at_its_sample() {
    // The write's address leaves after tAH, and before the write ends.
    let steps = format!("a=5 dq=F0 ce_n=0 we_n=0; 90; a=6; 10; we_n=1 ce_n=1 dq=z; 100; {READ}");
    let log = Box::new(CycleLog::default());
    let cycles = drive_past(vec![log], &Conditions::default(), LV800, &steps).0.bus_cycles.unwrap();
    let listed: Vec<_> =
        cycles.iter().map(|one| (one.kind, one.time, one.address, &*one.data)).collect();
    assert_eq!(
        listed,
        [
            ("write", ns(100.0), Some(Address(5)), "00F0"),
            ("read", ns(400.0), Some(Address(6)), "FFFF")
        ]
    );
}

#[test]
fn saying_again_whether_samples_are_declared_is_no_news() {
    let mut checker = Checker::new(LV800.parse().unwrap(), &Conditions::default(), &Pins::IDLE);
    let news = [false, true, true, false].map(|declared| checker.samples_are_declared(declared));
    assert_eq!(news, [false, true, false, true]);
}

#[test]
fn the_reads_before_a_gap_still_count_and_still_set_the_sample_window() {
    let judged = feed(LV800, &format!("ce_n=0 oe_n=0; 100; oe_n=1 ce_n=1; 100; gap; {READ}"));
    let window = Sampling::Assumed { window: ns(10.0), overhang: ns(0.0) };
    assert_eq!(judged.cycles(2, 0).0.sampling, window);
}

#[test]
fn a_finding_that_shows_only_later_has_the_line_of_its_cause() {
    let judged = lv800(&format!("{PROGRAM}; read 100; read 200; wait ready; write 0 12"));
    let lines: Vec<_> = judged.0.findings.iter().map(|one| (one.code, one.line)).collect();
    assert_eq!(lines, [(Code::StatusAsData, Some(6)), (Code::Sequence, Some(8))]);
}
