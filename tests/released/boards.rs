//! Board files, and the built-in hosts.

use serde_json::Value;

use crate::common::{Folder, row};
use crate::released_files;

fn passing_board(name: &str) -> Value {
    released_files().norbench(&format!("board boards/{name}.toml --format json")).exits(0).json()
}

#[test]
fn the_keys_of_a_described_host_keep_their_meaning() {
    let report = passing_board("described");
    // In nanoseconds, from the file and the Am29LV800BB-90's AC tables, whose figure comes last.
    let data_is_needed = 140 - 4 - 9;
    for (parameter, slack) in [
        ("tACC", data_is_needed - 6 - 90),
        ("tCE", data_is_needed - (1 + 13) - 90),
        ("tOE", data_is_needed - (20 + 2 + 5) - 35),
        ("tOH", (140 + 2 + 3 + 9) - (140 + 1)),
        ("tWP", 57 - 35),
        ("tDS", (120 + 2) - (40 + 3 + 7) - 45),
    ] {
        assert_eq!(row(&report, parameter, "host")["slack_ps"], slack * 1000, "{parameter}");
    }
}

#[test]
fn a_page_cycle_of_40_ns_has_15_to_spare_on_an_am29pdl128g_70() {
    assert_eq!(row(&passing_board("page"), "tPACC", "host")["slack_ps"], 15_000);
}

#[test]
fn every_built_in_host_takes_each_of_its_grades_and_settings() {
    type Settings = &'static [(&'static str, u32)];
    let hosts: [(&str, &[f64], Settings); 3] = [
        ("stm32f4-fsmc", &[168.0], &[("addset", 14), ("datast", 40), ("busturn", 13)]),
        ("mc68000", &[8.0, 10.0, 12.5], &[("wait", 3)]),
        ("z80", &[4.0, 6.0, 8.0, 10.0, 20.0], &[("wait", 3)]),
    ];
    let folder = Folder::new();
    for (kind, grades, settings) in hosts {
        let lines: String =
            settings.iter().map(|(name, value)| format!("settings.{name} = {value}\n")).collect();
        for megahertz in grades {
            let speed = format!("clock = '{megahertz}MHz'\ngrade = '{megahertz}MHz'");
            folder.write("board.toml", format!("[host]\nkind = '{kind}'\n{speed}\n{lines}"));
            let run = folder.norbench("board board.toml --part am29f016-90 --format json");
            // A host's figures may be corrected, so its verdict is no promise.
            assert!([0, 1].contains(&run.status), "{kind} at {megahertz} MHz: {}", run.stderr);
            let host = &run.json()["host"];
            assert_eq!(host["kind"], kind);
            assert_eq!(host["grade_hz"].as_f64(), Some(megahertz * 1e6), "{kind}");
            for &(name, value) in settings {
                assert_eq!(host["settings"][name], value, "{kind}: {name}");
            }
        }
    }
}
