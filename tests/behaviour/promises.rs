//! What the datasheets do not promise works with a warning, and an adverse part refuses it.

use crate::{assert_tells, run};

/// Each leaves 12 at SA20 if it works.
const UNPROMISED: [(&str, &str); 7] = [
    ("command 88; command A0; write SA20 12", "while the SecSi sector is entered"),
    ("command 38; write 0 1; wait ready; command A0; write SA20 12", "with no reset between"),
    ("command 58; command A0; write SA20 12", "with no reset between"),
    (
        "command 80; unlock; write SA4 30; write SA4 B0; command 20; write 0 A0; write SA20 12",
        "while an erase is suspended",
    ),
    ("command 20 bank3; write SA20 A0; write SA20 12", "was entered in another"),
    ("write 5555 AA; write 2AAA 55; write 5555 A0; write SA20 12", "with A11 high"),
    (
        "protect SA20; command 78; write 0 F0; set acc=vhh; wait 1us; write 0 A0; write SA20 12",
        "while the PPB lock is set",
    ),
];

#[test]
fn each_works_with_a_warning_and_is_refused_by_an_adverse_part() {
    for (statements, phrase) in UNPROMISED {
        for (flag, left) in [("", "12"), ("--adverse", "erased")] {
            let script = format!("{statements}; wait ready; read SA20 expect {left}");
            let report = run(&script, &format!("--part am29pdl128g-70 {flag}")).exits(0).json();
            assert_tells(&report, "warning", "not-promised", &[phrase]);
        }
    }
}

#[test]
fn a11_is_free_where_no_note_compares_it() {
    let script =
        "write 5555 AA; write 2AAA 55; write 5555 A0; write 0 12; wait ready; read 0 expect 12";
    run(script, "--part am29lv800bb-90 --adverse --deny-warnings").exits(0);
}

#[test]
fn a_high_voltage_that_moves_is_told_with_what_was_under_way() {
    let erase = "command 80; unlock; write SA4 30; wait 1ms";
    for (statements, phrase) in [
        ("command A0; write 0 0; set acc=vhh".to_owned(), "VHH came or went while a program was"),
        (format!("{erase}; set a9=vid"), "VID came or went while an erase was running"),
        (format!("{erase}; write SA4 B0; wait ready; set reset_n=vid"), "an erase was suspended"),
    ] {
        let report = run(&format!("{statements}; wait 1us"), "--part am29pdl128g-70").json();
        assert_tells(&report, "warning", "high-voltage", &[phrase]);
    }
}
