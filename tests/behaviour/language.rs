//! What the words of a script mean.

use crate::common::{Folder, codes};
use crate::{assert_tells, reads, run};

#[test]
fn names_stand_for_the_addresses_of_the_datasheet() {
    let script =
        "read SA4; read SA4.last; read sa4+10-1; read SA1+2w; read unlock2; read bank2; read last";
    for (width, expected) in [
        (16, [0x8000, 0x8FFF, 0x800F, 0x2002, 0x2AA, 0x1_0000, 0x3_FFFF]),
        (8, [0x1_0000, 0x1_1FFF, 0x1_000F, 0x4004, 0x555, 0x2_0000, 0x7_FFFF]),
    ] {
        let report = run(script, &format!("--part am29dl400bb --width {width}")).exits(0).json();
        assert_eq!(reads(&report, "address"), expected);
    }
}

#[test]
fn names_stand_for_the_times_of_the_datasheet() {
    for (time, ns) in [
        ("tACC", 90_i64),
        ("1us+trp-1ns", 1_499),
        ("tPROGRAM", 9_000),
        ("tPROGRAM.max", 300_000),
        ("tWHWH1", 300_000),
        ("tWINDOW+tERASE", 700_050_000),
        ("tCHIP-tSUSPEND", 13_999_980_000),
    ] {
        let report = run(&format!("wait {time}; sample"), "--part am29lv800bb-90 --width 8").json();
        assert_eq!(report["duration_ps"], ns * 1000, "{time}");
    }
}

#[test]
fn a_loop_visits_every_sector_group_or_bank() {
    for (part, counts) in
        [("am29f016", [32, 8, 1]), ("am29dl400bt", [14, 14, 2]), ("am29pdl128g", [270, 80, 4])]
    {
        for (division, count) in ["sector", "group", "bank"].into_iter().zip(counts) {
            let script = format!("each {division}; read next; end");
            let report = run(&script, &format!("--part {part}")).exits(0).json();
            let addresses = reads(&report, "address");
            assert_eq!((addresses.len(), addresses[count - 1]), (count, &0.into()), "{part}");
        }
    }
}

#[test]
fn conditions_follow_the_part_and_the_present_width() {
    let script = "if wide read 1; if am29f016 read 2; unless banks if x16 read 3; \
        if am29pdl128g set wp_n=0; set byte_n=0; wait 1us; if wide read 4; if narrow read 5";
    let report = run(script, "--part am29lv800bt").exits(0).json();
    assert_eq!(reads(&report, "address"), [1, 3, 5]);
}

#[test]
fn the_default_width_is_the_widest_that_the_script_allows() {
    assert_eq!(run("only narrow; sample", "--part am29pdl128g").exits(0).json()["width"], 16);
    run("except x8", "--part am29lv800bb --width 8").refuses(&["not for the Am29LV800BB in x8"]);
}

#[test]
fn an_option_overrules_a_header() {
    let script = "part am29f016-90; durations max; command A0; write 0 0; wait 8us; sample";
    assert_eq!(reads(&run(script, "").json(), "ready"), [false]);
    assert_eq!(reads(&run(script, "--durations typical").json(), "ready"), [true]);
}

#[test]
fn every_kind_of_expectation_can_fail() {
    for (script, phrase) in [
        ("read 0 expect erased-1", "FE was expected"),
        ("read 0 expect 0F mask DQ7", "under mask 80"),
        ("read 0 expect DQ7=1 DQ3=0", "under mask 88"),
        ("read 0 expect z", "zz was expected"),
        ("sample expect x", "read zz"),
        ("read 0; read 0 toggles DQ6+DQ2", "DQ6, DQ2 did not toggle"),
        ("command A0; write 0 0; read 0; read 0 holds DQ6", "DQ6 did not hold"),
        ("sample; sample holds DQ0", "DQ0 did not hold"),
        ("expect busy", "busy was expected"),
        ("command A0; write 0 0; wait 1us; expect ready", "ready was expected"),
        ("write 0 FF; expect finding busy", "a `busy` finding was expected"),
        ("write 0 FF; expect finding sequence; expect finding sequence", "there was none"),
    ] {
        let report = run(script, "--part am29f016").exits(1).json();
        assert_tells(&report, "error", "mismatch", &[phrase]);
    }
}

#[test]
fn an_expected_finding_counts_no_longer_but_a_later_one_does() {
    let script = "timing tWP=10ns; write 0 F0; expect finding tWP";
    let report = run(script, "--part am29f016 --deny-warnings").exits(0).json();
    assert_tells(&report, "expected", "tWP", &[]);
    run(&format!("{script}; write 0 F0"), "--part am29f016").exits(1);
}

#[test]
fn a_script_reads_the_same_however_it_was_typed_and_saved() {
    let plain = "part am29lv800bb-90\nprogram 555 C0DE # a comment\nwait 20us\nread 555\n";
    let typed = "PART\tAM29LV800BB-90EC\r\n  Program 0x555  c0deh\t# é\r\nWAIT 20 µs\r\nread 555H";
    let units = || "\u{FEFF}".encode_utf16().chain(typed.encode_utf16());
    let report = |bytes: Vec<u8>| {
        Folder::new().write("a.nor", bytes).norbench("run a.nor --format json").exits(0).json()
    };
    let expected = report(plain.into());
    assert!(codes(&expected).is_empty());
    assert_eq!(reads(&expected, "data"), ["C0DE"]);
    for bytes in [
        typed.into(),
        format!("\u{FEFF}{typed}").into(),
        typed.replace("\r\n", "\r").into(),
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
        typed.chars().map(|latin_1| latin_1 as u8).collect(),
    ] {
        assert_eq!(report(bytes), expected);
    }
}
