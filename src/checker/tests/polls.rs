//! Status that is polled, status that is taken for data, and the state that a run ends in.

use super::*;

fn programming(steps: &str) -> Judged {
    lv800(&format!("{PROGRAM}; {steps}"))
}

#[test]
fn a_single_read_elsewhere_is_status_taken_for_data_beside_any_good_poll() {
    programming("read 100; read 200; read 100; wait ready")
        .finds("status-as-data")
        .says("the read of 200 in SA0 got status bits");
    programming("read 100; read 200; read 300; read 200; wait ready").occurrences(1).says("of 300");
}

#[test]
fn the_rest_of_the_programmed_32_bit_word_is_part_of_the_poll() {
    programming("read 100; read 101; wait ready").finds("");
    programming("read 100; read 102; wait ready").finds("status-as-data");
}

#[test]
fn a_script_that_checks_status_bits_is_polling() {
    for poll in ["read 200 expect DQ5=0", "read 200; read 300 toggles DQ6"] {
        programming(&format!("read 100; {poll}; wait ready")).finds("");
    }
    programming("read 100; 50; a=200 ce_n=0 oe_n=0; 100; sample expect DQ5=0; oe_n=1").finds("");
    programming("read 100; read 200 expect FFFF; wait ready").finds("mismatch status-as-data");
}

#[test]
fn a_read_before_an_erase_has_suspended_gets_status() {
    lv800(&format!(
        "{ERASE}; write 8000 30; read 8000; wait 1ms; write 0 B0; read 0; wait ready; write 0 30"
    ))
    .finds("status-as-data")
    .says("an erase had yet to suspend");
}

#[test]
fn many_fetches_from_a_busy_part_are_all_counted() {
    let fetches: String = (0..100).map(|word| format!("read {:X}; ", 0x200 + word)).collect();
    programming(&format!("read 100; {fetches} wait ready"))
        .finds("status-as-data")
        .occurrences(100);
}

#[test]
fn toggle_polling_may_use_any_address_if_it_reads_until_dq6_holds() {
    programming("read 0; read 0; wait ready; read 0; read 0; write 0 F0").finds("");
    // DQ6 reads 1 first and then 0, and an erased word has it at 1.
    programming("read 0; wait ready; read 0").finds("");
    programming("read 0; read 0; wait ready; read 0").finds("poll-address");
    programming("read 0; read 0; wait ready; read 1; read 1").finds("poll-address");
    programming("read 0; read 0; wait ready; write 0 F0; read 0; read 0").finds("poll-address");
}

#[test]
fn toggle_polling_that_sees_dq5_need_not_see_dq6_hold() {
    lv800(&format!(
        "stuck word 100; {PROGRAM}; read 0; read 0; wait 1ms; read 0; read 0; write 0 F0"
    ))
    .finds("");
}

#[test]
fn a_script_can_still_expect_poll_address_of_a_toggle_poll() {
    for after in ["0", "read 0; read 0", "read 0; read 0; write 0 F0"] {
        let judged = programming(&format!(
            "read 0; read 0; wait ready; {after}; expect finding poll-address"
        ));
        assert!(judged.finds("poll-address").0.is_clean());
    }
}

#[test]
fn a_script_can_expect_status_as_data_while_the_operation_still_runs() {
    let judged = programming("read 100; read 200; expect finding status-as-data; wait ready");
    assert!(judged.finds("status-as-data").occurrences(1).0.is_clean());
}

#[test]
fn a_run_that_ends_with_dq5_set_is_unfinished_until_the_reset_command() {
    let failed = format!("stuck word 100; {PROGRAM}; wait 1ms; read 100");
    lv800(&failed).finds("unfinished").says("DQ5").verdict("pass");
    lv800(&format!("{failed}; write 0 F0")).finds("");
}

#[test]
fn a_run_that_ends_with_an_erase_suspended_is_unfinished_even_behind_a_program() {
    let suspended = format!("{ERASE}; write 8000 30; wait 1ms; write 0 B0; wait ready");
    for end in ["0", PROGRAM, &format!("{PROGRAM}; wait ready")] {
        lv800(&format!("{suspended}; {end}")).finds("unfinished").says("suspended");
    }
    lv800(&format!("{suspended}; write 0 30")).finds("");
    lv800(&format!("{suspended}; reset_n=0; 1000")).finds("interrupted");
}

#[test]
fn a_run_that_ends_in_autoselect_gets_a_note() {
    let notes = |steps: &str| lv800(steps).finds("").0.notes.join("");
    assert!(notes("command 90").contains("left in autoselect mode"));
    assert_eq!(notes("command 90; write 0 F0"), "");
}

fn proviso(steps: &str) -> String {
    let script = lv800(steps).0;
    assert_eq!(script.proviso(), None, "a script can say what it expects");
    let simulated = Conditions { host_is_opaque: true, ..Conditions::default() };
    drive_under(&simulated, LV800, steps).0.proviso().unwrap_or_default()
}

#[test]
fn a_pass_says_when_it_rests_on_status_not_being_taken_for_data() {
    let erase = format!("{ERASE}; write 8000 30");
    for too_soon in [
        format!("{PROGRAM}; read 100"),
        format!("{PROGRAM}; read 100; 20000; read 101; write 0 F0"),
        format!("{erase}; read 8000; read 8001; wait ready; read 8002"),
        format!("{PROGRAM}; read 100; 20000; read 100"),
        format!("{PROGRAM}; read 100; 20000; read 101; read 100"),
        format!("{erase}; 60000; read 8000; read 8001; wait ready; read 8000; read 8001"),
        format!("{erase}; write 0 B0; read 8000; read 8001; write 0 30; wait ready"),
        format!("{PROGRAM}; read 4000; 20000; read 4001"),
    ] {
        assert_eq!(proviso(&too_soon), "if the host takes no status for data", "{too_soon}");
    }
    for patient in [
        format!("{PROGRAM}; read 100; read 100; 20000; read 100"),
        format!("{PROGRAM}; wait ready; read 100"),
        format!("{erase}; write 0 B0; read 8000; read 0; read 8001; write 0 30; wait ready"),
        format!("{erase}; read 8002; 60000; read 8000; read 8000; wait ready; read 8000"),
        format!("{erase}; read 8000; write 0 B0; read 8000; write 0 30; wait ready"),
    ] {
        assert_eq!(proviso(&patient), "", "{patient}");
    }
}

#[test]
fn status_that_is_read_only_once_is_not_made_good_by_a_poll_beside_it() {
    let line = proviso(&format!("{PROGRAM}; read 101; read 100; read 100; 20000; read 100"));
    assert_eq!(line, "if the host takes no status for data");
}

#[test]
fn a_host_may_read_the_other_bank_between_two_polls() {
    let simulated = Conditions { host_is_opaque: true, ..Conditions::default() };
    // Address 20000 is in the other bank.
    let steps = format!("{PROGRAM}; read 100; read 20000; read 100; 20000; read 100");
    assert_eq!(drive_under(&simulated, "am29dl400bb-90", &steps).0.proviso(), None);
}

fn recorded(steps: &str) -> Judged {
    let recording =
        Conditions { is_whole_run: false, host_is_opaque: true, ..Conditions::default() };
    drive_under(&recording, LV800, &format!("{PROGRAM}; {steps}"))
}

#[test]
fn a_recording_that_stops_during_an_operation_may_have_cut_a_poll_short() {
    assert_eq!(recorded("read 100").0.proviso(), None);
    let ended = recorded("read 100; 20000").0.proviso();
    assert_eq!(ended.unwrap(), "if the host takes no status for data");
}

#[test]
fn only_the_last_read_of_a_recording_may_have_been_the_first_of_a_poll() {
    recorded("read 100; read 200").finds("");
    recorded("read 100; read 200; read 300").occurrences(1).says("the read of 200");
}

#[test]
fn a_pass_says_when_it_rests_on_ignored_writes_not_mattering() {
    let line = proviso(&format!("{PROGRAM}; {PROGRAM}; wait ready"));
    assert_eq!(line, "if the host needs none of the cycles that the part ignored");
}

#[test]
fn a_run_that_ends_while_an_erase_is_being_suspended_is_unfinished() {
    lv800(&format!("{ERASE}; write 8000 30; 60000; write 0 B0")).finds("unfinished");
}

#[test]
fn a_read_whose_set_up_time_puts_its_sample_before_the_end_has_got_status() {
    let read = |part: &str, address: &str, setup: f64| {
        // Both parts program a word in 11 us, and the read ends 20 ns after that.
        let program = "command A0; a=100 dq=0 ce_n=0 we_n=0; 100; we_n=1 ce_n=1 dq=z";
        let steps = format!("{program}; 10620; a={address}; 100; ce_n=0 oe_n=0; 300; oe_n=1");
        drive_under(&Conditions { setup: Some(ns(setup)), ..Conditions::default() }, part, &steps)
    };
    read(LV800, "200", 20.001).finds("status-as-data").says("a program was running");
    read(LV800, "200", 20.0).finds("");
    read(LV800, "100", 50.0).finds("");
    read("am29dl400bb-90", "200", 50.0).finds("status-as-data");
    // The other bank gives its data all along.
    read("am29dl400bb-90", "20000", 50.0).finds("");
}
