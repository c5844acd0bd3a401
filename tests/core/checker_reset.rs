//! The finer points of RESET#, power, VID and the operations' times.

use crate::common::{row, run_script};
use crate::pins::{Outcome, drive};

const PROGRAM: &str = "write 555 AA; write 2AA 55; write 555 A0; write 100 0";
const ERASE: &str = "write 555 AA; write 2AA 55; write 555 80; write 555 AA; write 2AA 55";
const WRITE: &str = "dq=F0 ce_n=0 we_n=0; 100; we_n=1 ce_n=1 dq=z; 100";
const READ: &str = "ce_n=0 oe_n=0; 200; oe_n=1 ce_n=1; 100";

fn lv800(steps: &str) -> Outcome {
    drive("am29lv800bb-90", steps)
}

#[test]
fn trh_runs_to_the_start_of_the_read() {
    lv800(&format!("reset_n=0; 500; reset_n=1; 49; {READ}")).finds("tRH").host("tRH", 49.0, "fail");
    lv800(&format!("reset_n=0; 500; reset_n=1; {READ}")).finds("tRH").host("tRH", 0.0, "fail");
    lv800(&format!("reset_n=0; 500; reset_n=1; {WRITE}; {READ}; {READ}"))
        .finds("")
        .counts("tRH", 1, 0);
}

#[test]
fn trh_runs_to_the_sample_if_the_strobe_was_low_already() {
    let read =
        |ns: u32| lv800(&format!("reset_n=0 ce_n=0 oe_n=0; 500; reset_n=1; {ns}; oe_n=1 ce_n=1"));
    read(50).finds("").host("tRH", 50.0, "pass").host("tREADY.idle", 550.0, "pass");
    read(49).finds("tRH");
}

#[test]
fn cycles_during_reset_owe_no_recovery() {
    lv800(&format!("reset_n=0; 10; {READ}; {WRITE}"))
        .finds("write-inhibited")
        .unexercised("tREADY.idle");
}

#[test]
fn a_reset_that_stops_an_operation_needs_20_us() {
    let outcome = lv800(&format!("{PROGRAM}; reset_n=0; 500; reset_n=1; 1000; {READ}; 30000"));
    outcome.finds("interrupted tREADY.busy tRB").host("tREADY.busy", 1500.0, "fail");
    outcome.host("tRB", -18500.0, "fail").device("tREADY.busy", 20000.0).unexercised("tREADY.idle");
}

#[test]
fn trb_binds_a_read_only_after_a_reset() {
    lv800(&format!("{PROGRAM}; wait ready; 7; {READ}")).unexercised("tRB");
    lv800(&format!("{PROGRAM}; wait ready; 7; {WRITE}; {WRITE}"))
        .host("tRB", 7.0, "pass")
        .counts("tRB", 1, 0);
    lv800(&format!("{PROGRAM}; reset_n=0; 500; reset_n=1; wait ready; 7; {READ}"))
        .host("tRB", 7.0, "pass");
}

#[test]
fn a_write_that_starts_before_the_operation_ends_is_busy_and_not_trb() {
    let start = "write 555 AA; write 2AA 55; write 555 A0; a=100 dq=0 ce_n=0 we_n=0; 100; we_n=1";
    lv800(&format!("{start}; 10999.999; {WRITE}")).finds("busy").unexercised("tRB");
    lv800(&format!("{start}; 11000; {WRITE}")).finds("").host("tRB", 0.0, "pass");
}

#[test]
fn the_am29f016_may_hold_ry_by_low_for_as_long_as_reset() {
    let outcome = drive("am29f016-90", &format!("{PROGRAM}; reset_n=0; 50000; reset_n=1; 100"));
    outcome.finds("interrupted").device("tREADY.busy", 20000.0);
    drive("am29f016-90", &format!("{PROGRAM}; reset_n=0; 50000")).finds("interrupted");
    drive("am29f016-90", &format!("reset_n=0; 500; reset_n=1; 600; {READ}")).finds("tREADY.idle");
}

#[test]
fn tvcs_binds_the_first_write_that_starts_with_power_on() {
    lv800(&format!("vcc=0; 100; vcc=1; 100; {READ}; {WRITE}; {WRITE}"))
        .host("tVCS", 400.0, "fail")
        .counts("tVCS", 1, 1);
    lv800(&format!("vcc=0; 9; dq=F0 ce_n=0 we_n=0; 9; vcc=1; 90; we_n=1; 50000; {WRITE}"))
        .finds("write-inhibited");
}

#[test]
fn power_loss_cancels_the_waits_of_a_reset() {
    lv800(&format!("{PROGRAM}; reset_n=0; 100; vcc=0; 100; reset_n=1; 9; vcc=1; 100; {READ}"))
        .finds("interrupted");
}

#[test]
fn vid_must_outlast_the_operation_by_trrb() {
    let at_vid =
        |steps: &str| drive("am29dl400bb-90", &format!("reset_n=vid; 4000; {PROGRAM}; {steps}"));
    at_vid("wait ready; 3999; reset_n=1").finds("tRRB").host("tRRB", 3999.0, "fail");
    // The write ended 45 ns before its cycle did, and a word takes 11 us.
    at_vid("955; reset_n=1; wait ready").host("tRRB", -10000.0, "fail");
    at_vid("955; reset_n=1; 1000").host("tRRB", -1000.0, "fail");
    drive("am29dl400bb-90", &format!("{PROGRAM}; wait ready; reset_n=vid; 10; reset_n=1"))
        .finds("");
}

fn erase_time(steps: &str) -> i64 {
    let outcome = lv800(&format!("{ERASE}; {steps}; wait ready"));
    row(&outcome.0, "tWHWH2", "device")["worst_ps"].as_i64().unwrap()
}

#[test]
fn twhwh2_is_the_time_for_each_sector_less_any_suspension() {
    const SECTOR: i64 = 700_000_000_000;
    assert_eq!(erase_time("write 8000 30; write 10000 30; write 8001 30"), SECTOR);
    assert_eq!(
        erase_time("write 8000 30; wait 1ms; write 0 B0; wait 20s; program 0 0; write 0 30"),
        SECTOR
    );
    assert_eq!(erase_time("write 8000 30; write 0 B0; wait 20s; write 0 30"), SECTOR);
    assert_eq!(erase_time("write 555 10"), 14_000_000_000_000 / 19);
}

#[test]
fn a_refused_or_failed_operation_is_not_timed() {
    let outcome =
        lv800(&format!("protect 100; {PROGRAM}; wait ready; {ERASE}; write 100 30; wait ready"));
    let failed = lv800(&format!("stuck word 100; {PROGRAM}; wait 1ms; write 0 F0; 100"));
    for (outcome, parameter) in [(&outcome, "tWHWH1"), (&outcome, "tWHWH2"), (&failed, "tWHWH1")] {
        assert_eq!(row(&outcome.0, parameter, "device")["status"], "unexercised");
    }
}

#[test]
fn an_operation_at_its_maximum_time_passes_with_no_slack() {
    let script = "part am29lv800bb-90\nwidth 8\nerase sector 0 4000\nprogram 0 0\n";
    let report = run_script(script, "--durations max").exits(0).json();
    for (parameter, limit) in [("tWHWH1", 300_000_000_i64), ("tWHWH2", 15_000_000_000_000)] {
        let row = row(&report, parameter, "device");
        assert_eq!([&row["limit_ps"], &row["worst_ps"], &row["slack_ps"]], [limit, limit, 0]);
    }
}

#[test]
fn an_erase_that_is_cancelled_at_once_owes_no_ry_by() {
    let cancel = "a=100 dq=30 ce_n=0 we_n=0; 50; we_n=1; 30; dq=F0; 10; we_n=0; 35; we_n=1; 500";
    lv800(&format!("{ERASE}; {cancel}")).finds("sequence");
}

#[test]
fn repeats_are_folded_and_the_counts_stay_exact() {
    let writes: String = (0..50).map(|address| format!("write {address:X} F0;")).collect();
    let outcome = lv800(&format!("timing tWP=30ns; {writes}"));
    outcome.counts("tWP", 50, 50);
    let findings = outcome.0["findings"].as_array().unwrap();
    assert_eq!(findings.len(), 20);
    assert_eq!(findings.iter().map(|one| one["count"].as_u64().unwrap()).sum::<u64>(), 50);

    let folded = lv800("timing tWP=30ns; program 0 1 2 3");
    assert_eq!(folded.0["findings"].as_array().unwrap().len(), 1);
    assert_eq!(folded.0["findings"][0]["count"], 12);
}

#[test]
fn toesp_runs_from_this_part_s_own_oe_pulse() {
    let after =
        |pulse: &str| drive("am29f016-90", &format!("reset_n=vid; 10000; {pulse}; {WRITE}"));
    after(READ).finds("tOESP").host("tOESP", 100.0, "fail");
    after("oe_n=0; 200; oe_n=1; 100").finds("").unexercised("tOESP");
}

#[test]
fn a_write_by_pins_may_follow_a_write_cycle_at_once() {
    lv800(&format!("write 0 F0; {WRITE}")).finds("").host("tWC", 90.0, "pass");
}

#[test]
fn a_protect_pulse_is_timed_to_the_start_of_the_next_write() {
    let pulse = |ns: f64| {
        let start = "reset_n=vid; 4000; write 0 60; a=2 dq=60 ce_n=0 we_n=0; 100; we_n=1";
        lv800(&format!("{start}; {ns}; dq=40 we_n=0; 100; we_n=1 ce_n=1 dq=z; 100; read 2"))
    };
    assert_eq!(pulse(150_000.0).finds("").0["reads"][0]["data"], "0001");
    assert_eq!(pulse(149_999.999).finds("too-soon").0["reads"][0]["data"], "0000");
}
