//! Findings are folded by their cause, and the first of a cause is never hidden.

use super::*;

/// The unlock pairs that drivers try in turn, each with a long reset and an ID command.
fn probe() -> String {
    let pairs = ["555 2AA", "555 AAA", "5555 2AAA", "AAA 555", "2AA 555", "2AAA 5555", "1554 AA8"];
    let attempt = |pair: &str| {
        let (first, second) = pair.split_once(' ').unwrap();
        let unlock = format!("write {first} AA; write {second} 55; write {first}");
        format!("{unlock} F0; write 0 FF; {unlock} 90; write 55 98; write 0 F0; write 0 90;")
    };
    pairs.map(attempt).concat() + "write 0 F0"
}

fn shown(judged: &Judged) -> String {
    judged.0.to_string()
}

#[test]
fn a_driver_s_probe_is_one_finding() {
    let judged = lv800(&probe());
    assert_eq!(judged.0.findings.len(), 1, "{}", shown(&judged));
    judged.says("a driver's probe").says("FF@0");
}

#[test]
fn a_mistake_after_a_probe_is_shown_in_text_and_in_the_list() {
    for (mistake, write) in [
        ("write 555 AA; write 2AB 55; write 555 A0; write 8000 12", "55@2AB"),
        ("write AAA AA; write 555 55; write AAA A0; write 8000 12", "AA@AAA"),
        ("write 555 AA; write 2AA 55; write 555 25", "25@555"),
    ] {
        for noise in [probe(), vec!["write 0 FF"; 30].join(";")] {
            let judged = lv800(&format!("{noise}; {mistake}"));
            assert!(shown(judged.says(write)).contains(write), "{write}");
        }
    }
}

#[test]
fn unlock_cycles_that_the_reset_command_follows_are_a_probe() {
    let attempt = |(first, second)| format!("write {first} AA; write {second} 55; write 0 F0");
    let attempts = [("AAA", "555"), ("554", "AA8"), ("2AA", "155")].map(attempt);
    lv800(&attempts.join(";")).lists("sequence", 1).says("probe for other parts made 6 writes");
}

#[test]
fn a_wrong_program_takes_only_its_own_two_unlock_cycles_from_the_probe_before_it() {
    let addresses = ["554", "AA8", "155", "AA", "2AA", "0", "1554"];
    let firsts: String = addresses.map(|address| format!("write {address} AA;")).concat();
    lv800(&format!("{firsts} write AAA AA; write 555 55; write AAA A0"))
        .says("made 7 writes")
        .lists("sequence", 4);
}

#[test]
fn second_unlock_cycles_that_are_tried_in_turn_are_a_probe() {
    let addresses = ["555", "554", "AA8", "155", "AA", "0"];
    let seconds: String = addresses.map(|address| format!("write {address} 55;")).concat();
    lv800(&format!("write AAA AA; {seconds} write AAA A0")).says("a driver's probe");
}

#[test]
fn a_probe_goes_on_in_autoselect() {
    let resets: String = (0..6).map(|address| format!("write {address} FF;")).collect();
    lv800(&format!("command 90; {resets} write 0 F0"))
        .lists("sequence", 1)
        .says("a driver's probe");
}

#[test]
fn one_write_made_again_and_again_is_no_probe() {
    let judged = lv800(&["write 0 FF"; 8].join(";"));
    assert!(!shown(judged.occurrences(8).says("FF@0")).contains("probe"), "{}", judged.0);
}

#[test]
fn writes_that_reset_keeps_from_the_part_are_no_probe() {
    let judged = lv800(&format!("reset_n=0; {}", probe()));
    assert!(!shown(judged.finds("write-inhibited")).contains("probe"), "{}", judged.0);
}

#[test]
fn a_new_cause_is_listed_beyond_the_cap_and_the_counts_stay_exact() {
    let stores: String = (0..50).map(|word| format!("write {word:X} {:X};", word + 0x40)).collect();
    let judged = lv800(&format!("{stores} write 555 AA; write 2AB 55"));
    assert!(shown(judged.occurrences(51).says("55@2AB")).contains("55@2AB"));
    assert_eq!(judged.0.findings.len(), 21);
}

#[test]
fn one_write_is_no_proof_of_a_stuck_line() {
    for steps in ["write 1554 AA", "write 1554 AA; write AA8 55", "write 555 AB"] {
        assert!(!shown(lv800(steps).finds("sequence")).contains("stuck"), "{steps}");
    }
    lv800("write 554 AA; write 2AA 55").says("A0 looks stuck at 0");
    lv800("write 555 AB; write 2AA 55").says("D0 looks stuck at 1");
}

#[test]
fn a_command_that_the_part_lacks_is_named_wherever_it_is_written() {
    for address in ["555", "10000"] {
        pdl128(&format!("unlock; write {address} 25")).says("has no command 25h");
    }
    lv800("unlock; write 10000 A0").says("wrong address");
}

#[test]
fn stores_that_are_wider_than_the_bus_are_named_in_either_byte_order() {
    for steps in
        ["write 555 AA; write 556 0", "write 555 AA; write 556 AA", "write 555 0; write 556 AA"]
    {
        drive("am29f016-90", steps).says("16-bit stores on this 8-bit bus");
    }
}

#[test]
fn two_looks_in_one_pulse_are_told_that_dq6_needs_a_new_strobe() {
    let looks = "a=100 ce_n=0 oe_n=0; 100; sample; 100; sample toggles DQ6";
    lv800(&format!("{PROGRAM}; {looks}")).finds("mismatch").says("need a new strobe");
    assert!(!shown(lv800("read 0; read 0 toggles DQ6").finds("mismatch")).contains("new strobe"));
}
