//! Programs and erases. On the Am29LV800BB-90 tBUSY is 90 ns, a word takes 11 us and at most
//! 360 us, and a sector 0.7 s and at most 15 s.

use super::*;

fn erase_time(steps: &str) -> i64 {
    let outcome = lv800(&format!("{ERASE}; {steps}; wait ready"));
    outcome.row(Side::Device, "tWHWH2").worst.unwrap().as_ps()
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
    outcome.device_unexercised("tWHWH1").device_unexercised("tWHWH2");
    failed.device_unexercised("tWHWH1");
}

#[test]
fn an_operation_at_its_maximum_time_passes_with_no_slack() {
    let outcome = lv800("durations max; width 8; erase sector 0 4000; program 0 0");
    for (parameter, limit) in [("tWHWH1", 300e3), ("tWHWH2", 15e9)] {
        assert_eq!(
            outcome.device(parameter, limit, "pass").row(Side::Device, parameter).limit,
            ns(limit)
        );
    }
}

#[test]
fn an_erase_that_is_cancelled_at_once_owes_no_ry_by() {
    let cancel = "a=100 dq=30 ce_n=0 we_n=0; 50; we_n=1; 30; dq=F0; 10; we_n=0; 35; we_n=1; 500";
    lv800(&format!("{ERASE}; {cancel}")).finds("sequence");
}

#[test]
fn a_protect_pulse_is_timed_to_the_start_of_the_next_write() {
    let pulse = |ns: f64| {
        let start = "reset_n=vid; 4000; write 0 60; a=2 dq=60 ce_n=0 we_n=0; 100; we_n=1";
        lv800(&format!("{start}; {ns}; dq=40 we_n=0; 100; we_n=1 ce_n=1 dq=z; 100; read 2"))
    };
    assert_eq!(pulse(150_000.0).finds("").0.reads[0].data, "0001");
    assert_eq!(pulse(149_999.999).finds("too-soon").0.reads[0].data, "0000");
}

const PROGRAMMING: &str = "100; command=Program activity=Program";
const ERASING: &str = "command=SectorErase activity=EraseWindow ry_by_n=0; 50000; activity=Erase";
const DONE: &str = "activity=Idle ry_by_n=1";

#[test]
fn ry_by_must_fall_within_tbusy() {
    let program = |rest: &str| feed(LV800, &format!("{PROGRAMMING}; {rest}"));
    program(&format!("90; ry_by_n=0; 1000; {DONE}")).finds("").device("tBUSY", 90.0, "pass");
    program("90.001; ry_by_n=0").finds("tBUSY").device("tBUSY", 90.001, "fail");
    program("1000; activity=Idle; 500").device("tBUSY", 1000.0, "fail");
    program("1000").device("tBUSY", 1000.0, "fail");
    program("90").finds("").device_unexercised("tBUSY");
}

#[test]
fn tbusy_runs_from_the_command_that_made_the_part_busy() {
    let erase = "command=SectorErase activity=EraseWindow; 50; activity=Suspending; 41; ry_by_n=0";
    feed(LV800, erase).device("tBUSY", 91.0, "fail");
}

#[test]
fn a_program_that_takes_too_long_fails_even_if_the_run_ends_first() {
    let program = |rest: &str| feed(LV800, &format!("{PROGRAMMING}; ry_by_n=0; {rest}"));
    program(&format!("360000.001; {DONE}")).finds("tWHWH1").device("tWHWH1", 360_000.001, "fail");
    program("360000.001").device("tWHWH1", 360_000.001, "fail");
    program("360000").finds("").device_unexercised("tWHWH1");
}

#[test]
fn an_erase_that_takes_too_long_fails_even_if_the_run_ends_first() {
    let suspension = "activity=Suspended ry_by_n=1; 9e9; activity=Erase ry_by_n=0";
    let erase = |rest: &str| feed(LV800, &format!("{ERASING}; 10e9; {suspension}; {rest}"));
    erase(&format!("5.1e9; {DONE}")).finds("tWHWH2").device("tWHWH2", 15.1e9, "fail");
    erase("5.1e9").device("tWHWH2", 15.1e9, "fail");
    erase("5e9").finds("").device_unexercised("tWHWH2");
}

#[test]
fn without_ry_by_the_status_bits_time_an_operation() {
    let unobservable = vec![(Parameter::Busy, Side::Device)];
    let conditions = Conditions { unobservable, ..Conditions::default() };
    let program = |rest: &str| feed_under(&conditions, LV800, &format!("{PROGRAMMING}; {rest}"));
    program("5000; status shows end; 700; activity=Idle").device("tWHWH1", 5000.0, "pass");
    program("400000; status shows end; 700").device("tWHWH1", 400_000.0, "fail");
    program("400000; activity=Idle").finds("").device_unexercised("tWHWH1");
}

#[test]
fn a_chip_erase_that_passes_over_a_protected_sector_is_still_timed() {
    lv800(&format!("protect 0; {ERASE}; write 555 10; wait ready")).finds("protected").device(
        "tWHWH2",
        736_842_105.263,
        "pass",
    );
}

#[test]
fn a_failed_program_does_not_end_the_erase_that_it_suspended() {
    let failure = format!("stuck word 100; {PROGRAM}; wait 1ms; write 0 F0");
    let steps = format!("write 8000 30; wait 1ms; write 0 B0; wait 1ms; {failure}; write 0 30");
    assert_eq!(erase_time(&steps), 700_000_000_000);
}

#[test]
fn an_interruption_names_its_cause_and_what_it_stopped() {
    let stop = |steps: &str, pin: &str| lv800(&format!("{steps}; {pin}=0; 1000"));
    stop(PROGRAM, "reset_n").says("RESET# stopped the program of address 100 in sector SA0, and");
    stop(PROGRAM, "vcc").says("power loss stopped the program");
    let erase = format!("{ERASE}; write 10000 30; write 8000 30");
    stop(&erase, "reset_n").says("the erase of sectors SA4, SA5, before it had changed anything");
    stop(&format!("{erase}; wait 1ms"), "reset_n").says("SA4, SA5, and left it half done");
    stop(&format!("{erase}; wait 1ms; write 0 B0; wait 1ms"), "reset_n")
        .says("stopped the erase of sectors SA4, SA5, and left it half done");
    stop(&format!("protect 0; {ERASE}; write 555 10; wait 1ms"), "reset_n")
        .says("the erase of sectors SA1, SA2");
}

#[test]
fn a_wait_that_is_cut_short_is_counted_from_its_command() {
    let start = "reset_n=vid; 4000; write 0 60; a=2 dq=60 ce_n=0 we_n=0; 100; we_n=1";
    lv800(&format!("{start}; 100000; dq=40 we_n=0; 100; we_n=1"))
        .says("cut short after 100 us, though a wait of 150 us was due");
}

#[test]
fn polling_only_where_dq7_is_not_valid_is_a_warning() {
    let poll = |steps: &str| lv800(&format!("{PROGRAM}; {steps}"));
    for end in ["wait ready", "0"] {
        poll(&format!("read 200; read 300; read 200; read 300; {end}"))
            .finds("poll-address")
            .verdict("pass")
            .says("the program was polled only at 200 in SA0");
    }
    poll("read 200; read 100; read 200; wait ready").finds("");
    poll("read 200; read 200; reset_n=0; 30000").finds("interrupted");
    lv800(&format!("{ERASE}; write 8000 30; read 0; wait ready"))
        .says("the erase was polled only at 0 in SA0");
}

#[test]
fn polling_is_judged_over_the_whole_operation_and_for_that_one_alone() {
    lv800(&format!("{ERASE}; write 8000 30; read 0; read 0; wait 1ms; read 8000; wait ready"))
        .finds("");
    lv800(&format!("{PROGRAM}; read 200; read 200; wait ready; program 101 0"))
        .finds("poll-address");
    lv800(&format!("stuck word 100; {PROGRAM}; read 200; wait 1ms; read 100"))
        .says("the program was polled only at 200");
}
