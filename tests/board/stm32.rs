//! The STM32's FSMC and FMC, against ST's figures. The part is an Am29LV800BB-90.

use serde_json::json;

use crate::common::codes;
use crate::{assert_slacks, built_in, report, run};

#[test]
fn the_fsmc_leaves_we_high_for_only_addset_plus_one_clocks_between_writes() {
    let settings = "settings = { addset = 1, datast = 10, busturn = 15 }";
    let report = report(&built_in("stm32f4-fsmc", "100MHz", settings), "", 1);
    assert_slacks(
        &report,
        &[
            ("tWPH", -13.0), // 2 * 10 - 2.5 - 0.5 - 30
            ("tDF", -11.0),  // 2 * 10 - 1 - 30
            ("tACC", 1.0),   // 11 * 10 - 0.5 - 4.5 - (10 + 4) - 90
            ("tWP", 64.0),   // 10 * 10 - 1 - 35
            ("tDH", 9.0),    // 10 - 1
            ("tOH", 0.0),    // It samples as its strobes rise
        ],
    );
    assert_eq!(codes(&report), ["tDF", "tWPH"]);
}

#[test]
fn the_fsmc_needs_busturn_before_it_polls() {
    // (1 + 1) * 5.952 - 2.5 + 0.5 - 10
    let settings = "settings = { addset = 5, datast = 13, busturn = 1 }";
    let report = report(&built_in("stm32f4-fsmc", "168MHz", settings), "", 1);
    assert_slacks(&report, &[("tOEH.polling", -0.095)]);
}

#[test]
fn the_fsmc_keeps_ne_low_after_nwe_has_risen() {
    let more = "settings = { addset = 5, datast = 13, busturn = 2 }\n[delay]\nwe_n = '3.8ns'";
    let report = report(&built_in("stm32f4-fsmc", "168MHz", more), "--deny-warnings", 0);
    assert_slacks(&report, &[("tCH", 1.152)]); // 5.952 - 1 - 3.8
    assert!(report["notes"].to_string().contains("mode 1 is assumed"), "{report}");
}

#[test]
fn each_family_has_its_own_lengths_and_tolerances() {
    // T is 20 ns. ADDSET + DATAST is 8, and the F1 adds 4 to a read.
    for (kind, access, pulse, high) in [
        // 240 - 1.5 - (40 + 25) - 90; 100 - 0.5 - 35; 100 - 0.5 - 2 - 30
        ("stm32f1-fsmc", 83.5, 64.5, 67.5),
        // 160 - 0.5 - 2 - (20 + 2.5) - 90; 100 - 35; 80 - 0.5 - 1 - 30
        ("stm32f42x-fmc", 45.0, 65.0, 48.5),
        // 160 - 1 - 0.5 - (20 - 1) - 90; 100 - 1.5 - 35; 80 - 1 - 2 - 30
        ("stm32f7-fmc", 49.5, 63.5, 47.0),
        // 160 - 1 - 0.5 - 14 - 90; 100 - 0.5 - 35; 80 - 1 - 0.5 - 30
        ("stm32h7-fmc", 54.5, 64.5, 48.5),
    ] {
        let board = built_in(kind, "50MHz", "settings = { addset = 3, datast = 5, busturn = 1 }");
        assert_slacks(&report(&board, "", 0), &[("tACC", access), ("tWP", pulse), ("tWPH", high)]);
    }
}

fn in_mode(mode: &str, more: &str) -> String {
    let settings = format!("settings = {{ addset = 6, datast = 6, busturn = 2{more} }}");
    built_in("stm32f4-fsmc", "100MHz", &format!("mode = {mode}\n{settings}"))
}

#[test]
fn each_mode_lowers_its_strobes_in_its_own_phase() {
    // tOE is the time from NOE's phase, less 0.5 + 3 + (10 + 4) + 35. tOEH.polling is 30 - 2.5 +
    // 0.5 - 10, and more if NOE is sure to wait. tWPH is the time until NWE's, less 3 + 30.
    for (mode, more, status, slacks) in [
        ("2", "", 0, [67.5, 18.0, 37.0]),
        ("'A'", "", 0, [7.5, 78.0, 37.0]),
        ("'B'", "", 1, [67.5, 18.0, -23.0]),
        ("'c'", "", 0, [7.5, 18.0, 37.0]),
        ("'D'", ", addhld = 2", 0, [7.5, 78.0, 57.0]),
    ] {
        let expected: Vec<_> = ["tOE", "tOEH.polling", "tWPH"].into_iter().zip(slacks).collect();
        assert_slacks(&report(&in_mode(mode, more), "", status), &expected);
    }
    run(&in_mode("'A'", ", addhld = 2"), "").refuses(&["no setting `addhld` in mode A"]);
    run(&in_mode("'E'", ""), "").refuses(&["board.toml:5", "1, 2, A, B, C, D"]);
}

#[test]
fn an_extended_mode_is_solved_for_reads_and_writes_apart() {
    // T is 10 ns. tACC needs (ADDSET + DATAST - 1) T >= 99, and tDF (1 + write ADDSET) T >= 31;
    // tWC needs a write of 10 clocks, since its address may come a clock early.
    let report = report(&built_in("stm32f4-fsmc", "100MHz", "mode = 'A'"), "--solve", 0);
    let expected =
        json!({ "addset": 0, "datast": 11, "busturn": 1, "write_addset": 3, "write_datast": 6 });
    assert_eq!(report["settings"], expected);
}

#[test]
fn the_registers_and_the_hal_struct_hold_the_settings() {
    let board = in_mode("'C'", ", write_addset = 4");
    let registers = run(&board, "--emit registers").exits(0).stdout;
    // MBKEN, NOR, 16 bits, FACCEN, bit 7, WREN and EXTMOD
    let bcr = 1 | 2 << 2 | 1 << 4 | 1 << 6 | 1 << 7 | 1 << 12 | 1 << 14;
    for line in [
        &format!("FSMC_Bank1->BTCR[0] = 0x{bcr:08X};"),
        "BTCR[1] = 0x2FF206F6;",
        "BWTR[0] = 0x2FF206F4;",
    ] {
        assert!(registers.contains(line), "{registers}");
    }
    let hal = run(&board, "--emit hal").exits(0).stdout;
    for line in [".AddressSetupTime = 6,", ".AddressSetupTime = 4,", "FSMC_ACCESS_MODE_C"] {
        assert!(hal.contains(line), "{hal}");
    }
    assert!(
        run(&in_mode("'B'", ""), "--emit hal").exits(1).stdout.starts_with("// norbench: FAIL by ")
    );
}
