//! The built-in hosts, against their makers' figures.

use crate::common::{Folder, codes};
use crate::{assert_slacks, built_in, report, run, status};

#[test]
fn the_68000_leaves_three_clocks_from_its_address_to_its_latch() {
    // From S1 to S7: 3 * 125 - 62 - 10, 3 * 100 - 50 - 10, 3 * 80 - 50 - 10, 3 * 62.5 - 30 - 5
    // and 3 * 50 - 25 - 5
    let grades =
        [("8MHz", 303.0), ("10MHz", 240.0), ("12.5MHz", 180.0), ("16MHz", 152.5), ("20MHz", 120.0)];
    for (clock, allowed) in grades {
        let report = report(&built_in("mc68000", clock, ""), "--deny-warnings", 0);
        assert_slacks(&report, &[("tACC", allowed - 90.0)]);
    }
}

#[test]
fn the_68000_is_credited_with_its_guaranteed_spacings() {
    assert_slacks(
        &report(&built_in("mc68000", "8MHz", ""), "", 0),
        &[
            ("tCE", 152.5), // 2.5 * 125 - 60 - 10 - 90
            ("tWP", 105.0), // DS is low for 140, where the output delays alone leave 127.5
            ("tDH", 40.0),  // Guaranteed
            ("tDS", 143.0), // 2 * 125 - 62 - 45
        ],
    );
}

#[test]
fn the_68000_may_drive_write_data_until_60_ns_into_the_next_cycle() {
    // At 12.5 MHz the strobes of a following read fall at 80 + 3.
    let delayed =
        |delay| built_in("mc68000", "12.5MHz", &format!("[delay]\nwrite_data = '{delay}'"));
    report(&delayed("23ns"), "", 0);
    assert_eq!(codes(&report(&delayed("24ns"), "", 1)), ["contention"]);
}

#[test]
fn a_named_grade_keeps_its_figures_at_a_slower_clock() {
    // 3 * 125 - 50 - 10 - 90
    let report = report(&built_in("mc68000", "8MHz", "grade = '12.5MHz'"), "", 0);
    assert_slacks(&report, &[("tACC", 225.0)]);
}

#[test]
fn the_z80_is_judged_by_its_opcode_fetch() {
    assert_slacks(
        &report(&built_in("z80", "4MHz", ""), "--deny-warnings", 0),
        &[
            ("tACC", 265.0), // 2 * 250 - 110 - 35 - 90
            ("tCE", 165.0),  // 1.5 * 250 - 85 - 35 - 90
            ("tOE", 210.0),  // 1.5 * 250 - 95 - 35 - 35
            ("tWP", 185.0),  // Zilog's number 31: 250 - 30 - 35
            ("tDH", 55.0),   // Zilog's number 35: 125 - 70
        ],
    );
    // 2 * 50 - 57 - 12 - 90, and 1.5 * 50 - 40 - 12 - 90
    assert_slacks(
        &report(&built_in("z80", "20MHz", ""), "", 1),
        &[("tACC", -59.0), ("tCE", -67.0)],
    );
}

#[test]
fn a_built_in_host_can_have_a_strobe_tied_low() {
    let selected = report(&built_in("z80", "4MHz", "tied_low = ['ce_n']"), "--deny-warnings", 0);
    assert_eq!([status(&selected, "tCE"), status(&selected, "tWP")], ["unexercised", "pass"]);
    let rom = report(&built_in("z80", "4MHz", "tied_low = ['oe_n']"), "--deny-warnings", 0);
    assert_eq!([status(&rom, "tCE"), status(&rom, "tWP")], ["pass", "unexercised"]);
}

#[test]
fn a_printed_host_is_the_built_in_one() {
    for (kind, clock) in [("stm32f4-fsmc", "168MHz"), ("mc68000", "8MHz"), ("8051", "12MHz")] {
        let printed = Folder::new().norbench(&format!("board --print-host {kind}")).exits(0).stdout;
        let own = report(&format!("part = 'am29lv800bb-90'\n{printed}"), "", 0);
        assert_eq!(own["timing"], report(&built_in(kind, clock, ""), "", 0)["timing"], "{kind}");
    }
}

#[test]
fn a_z80_holds_its_write_data_at_every_grade() {
    // Zilog's number 35: 67.817 - 50, and the traces take 0.4 of that.
    let traces = "[delay]\nwe_n = { wire = ['0.2ns', '0.6ns'] }\nwrite_data = '0.2ns'";
    assert_slacks(&report(&built_in("z80", "7.3728MHz", traces), "", 0), &[("tDH", 17.417)]);
}

#[test]
fn a_z80_is_taken_to_let_go_a_quarter_of_a_clock_before_it_reads() {
    let delayed = |delay| built_in("z80", "8MHz", &format!("[delay]\nwrite_data = '{delay}'"));
    let assumed = &report(&delayed("31ns"), "", 0)["inputs"]["assumptions"];
    assert!(assumed.to_string().contains("a quarter of a clock"), "{assumed}");
    assert_eq!(codes(&report(&delayed("32ns"), "", 1)), ["contention"]);
}

#[test]
fn a_grade_covers_the_clocks_that_its_maker_allows() {
    // The 6 MHz grade's shortest period is 162 ns.
    let report = report(&built_in("z80", "6.144MHz", ""), "", 0);
    assert_eq!([&report["host"]["grade_hz"], &report["highest_clock"]["hz"]], [6e6, 6.172e6]);
}

#[test]
fn the_highest_clock_is_that_of_the_hosts_own_grade() {
    // 1.5 T must reach 55 + 5 + 70 + 25. The 20 MHz grade would run faster.
    let board = built_in("z80", "10MHz", "[delay]\nce_n = '5ns'");
    assert_eq!(report(&board, "--part am29f032b-75", 1)["highest_clock"]["hz"], 9.677e6);
}

#[test]
fn a_board_can_override_one_figure() {
    let report = report(&built_in("z80", "4MHz", "figures = { data_hold = '15ns' }"), "", 0);
    assert_slacks(&report, &[("tDH", 15.0), ("tACC", 265.0)]);
    let figures = report["inputs"]["figures"].as_array().unwrap();
    let overridden = figures.iter().filter(|figure| figure["is_overridden"] == true);
    assert_eq!(overridden.map(|figure| &figure["name"]).collect::<Vec<_>>(), ["data_hold"]);
}

#[test]
fn no_guarantee_cancels_a_slower_figure() {
    for (kind, clock, figure, slack) in [
        ("mc68000", "8MHz", "address_delay = '300ns'", ("tACC", -25.0)), // 375 - 300 - 90 - 10
        ("z80", "4MHz", "data_delay = '480ns'", ("tDS", -25.0)),         // 500 - 480 - 45
    ] {
        assert_slacks(
            &report(&built_in(kind, clock, &format!("figures.{figure}")), "", 1),
            &[slack],
        );
    }
}

#[test]
fn a_shorter_guarantee_binds_or_is_said_not_to() {
    let fetch = built_in("8051", "12MHz", "figures.fetch_from_address = '80ns'");
    assert_slacks(&report(&fetch, "", 1), &[("tACC", -10.0)]);
    // The output delays leave 187.5 - 60.
    let pulse = report(&built_in("mc68000", "8MHz", "figures.write_strobe_low = '20ns'"), "", 0);
    assert!(pulse["caveats"].to_string().contains("20 ns from WE# fall to WE# rise"), "{pulse}");
    run(&built_in("8051", "12MHz", "figures.fetch_from_psen = '30ns'"), "")
        .refuses(&["board.toml", "`figures`"]);
}

#[test]
fn a_host_without_a_chip_select_takes_no_delay_for_one() {
    run(&built_in("w65c02s", "2MHz", "[delay]\nce_n = '9ns'"), "").refuses(&["address_to_ce_n"]);
}

#[test]
fn a_flash_that_never_lets_go_fails_a_multiplexed_bus() {
    assert_eq!(
        codes(&report(&built_in("8051", "12MHz", "tied_low = ['oe_n']"), "", 1)),
        ["contention"]
    );
}

#[test]
fn what_the_hosts_figures_are_not_for_is_said_beside_the_verdict() {
    let board = built_in("z80", "4MHz", "tolerance = '5%'\nduty = '70%'\ntied_low = ['oe_n']");
    let caveats = report(&board, "", 0)["caveats"].to_string();
    for words in
        ["8 data lines", "can reach 4.2 MHz", "only 75 ns, and the host's figures need 110 ns"]
    {
        assert!(caveats.contains(words), "{caveats}");
    }
}

#[test]
fn the_w65c02s_needs_its_data_held_for_10_ns() {
    let glue = "grade = '14MHz'\n[delay]\naddress_to_ce_n = '74ahct138.select'\noe_n = '74ahct32'\nwe_n = '74ahct32'";
    let report = report(&built_in("w65c02s", "5MHz", glue), "", 1);
    assert_slacks(
        &report,
        &[
            ("tACC", 70.0), // 200 - 30 - 90 - 10
            ("tCE", 57.0),  // 200 - 30 - 13 - 90 - 10
            ("tOE", 46.0),  // 100 - 9 - 35 - 10
            ("tOH", -9.0),  // 1 - 10
            ("tDS", 31.0),  // 100 + 1 - 25 - 45
            ("tDH", 1.0),   // 10 - 9
        ],
    );
    assert_eq!(codes(&report), ["tOH"]);
}

#[test]
fn the_8051_is_judged_by_its_fetch_through_its_latch() {
    let latched = built_in("8051", "10MHz", "[delay]\naddress = '74hct573.data'");
    assert_slacks(
        &report(&latched, "--deny-warnings", 0),
        &[
            ("tACC", 261.0), // 5 * 100 - 105 - 44 - 90
            ("tOE", 160.0),  // 3 * 100 - 105 - 35
            ("tDF", 45.0),   // 100 - 25 - 30
            ("tWP", 465.0),  // 6 * 100 - 100 - 35
            ("tDS", 505.0),  // 7 * 100 - 150 - 45
            ("tDH", 50.0),   // 100 - 50
        ],
    );
    let caveats = &report(&built_in("8051", "10MHz", ""), "", 0)["caveats"];
    assert!(caveats.to_string().contains("the address latch"), "{caveats}");
}

const EMIF: &str = "settings = { r_setup = 2, r_strobe = 10, r_hold = 3, w_setup = 2, w_strobe = 5, w_hold = 3, ta = 2 }
[delay]
read_data = '1ns'";

#[test]
fn each_phase_of_the_emif_can_lose_3_ns() {
    assert_slacks(
        &report(&built_in("ti-emif", "100MHz", EMIF), "--deny-warnings", 0),
        &[
            ("tACC", 12.0), // (20 - 3) + (100 - 3) - 90 - 1 - 11
            ("tOE", 50.0),  // (100 - 3) - 35 - 1 - 11
            ("tOH", 0.5),   // 1 - 0.5
            ("tWP", 12.0),  // (50 - 3) - 35
            ("tWPH", 14.0), // (30 - 3) + (20 - 3) - 30
            ("tDH", 27.0),  // 30 - 3
        ],
    );
    // In select-strobe mode CS falls with OE: (100 - 3) - 3 - 90 - 1 - 11
    let strobed = built_in("ti-emif", "100MHz", &format!("mode = 'select-strobe'\n{EMIF}"));
    assert_slacks(&report(&strobed, "", 1), &[("tCE", -8.0)]);
}

#[test]
fn the_emifs_register_holds_one_less_than_each_count() {
    let register = 1 << 26 | 4 << 20 | 2 << 17 | 1 << 13 | 9 << 7 | 2 << 4 | 1 << 2 | 1;
    let board = built_in("ti-emif", "100MHz", EMIF);
    let code = run(&board, "--emit registers").exits(0).stdout;
    assert!(code.contains(&format!("0x{register:08X}")), "{code}");
    run(&board, "--emit hal").refuses(&["cannot emit `hal`", "use registers"]);
    run(&built_in("z80", "4MHz", ""), "--emit registers").refuses(&["no registers"]);
}

#[test]
fn every_host_in_the_list_has_a_source_and_an_example() {
    let list = Folder::new().norbench("board --list --format json").exits(0).json();
    let examples = std::fs::read_dir(crate::common::repository("examples/boards")).unwrap();
    let examples: String =
        examples.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    assert_eq!(list["hosts"].as_array().unwrap().len(), 10);
    for host in list["hosts"].as_array().unwrap() {
        assert!(
            host["source"].is_string() && examples.contains(&format!("kind = {}", host["kind"])),
            "{host}"
        );
    }
}
