//! The second transcription of each datasheet that has no hand-written top. Its times, IDs and
//! sectors are written again in the behavioural oracle.

use std::collections::BTreeMap;

use norbench::{Catalogue, Part};
use serde_json::json;

use crate::common::Folder;

struct Datasheet {
    variants: &'static str,
    /// Each grade, with its supply in mV and its load in pF.
    grades: &'static [(&'static str, [u32; 2], u32)],
    rows: &'static [Rows],
}

/// Parameters that share a row, and that row in ns: one figure a grade, or one for all.
type Rows = &'static [(&'static str, &'static [i64])];

const FIVE_PERCENT: [u32; 2] = [4750, 5250];
const TEN_PERCENT: [u32; 2] = [4500, 5500];
const THREE_VOLTS: [u32; 2] = [2700, 3600];

const AMD: Rows = &[
    ("tAS tDH tCS tCH tWS tWH tGHWL tGHEL tOES tOH tOEH", &[0]),
    ("tOEH.polling", &[10]),
    ("tVCS", &[50_000]),
];

const RESET: Rows = &[
    ("tREADY.busy", &[20_000]),
    ("tREADY.idle tRP tVIDR", &[500]),
    ("tRH", &[50]),
    ("tRB", &[0]),
    ("tRSP", &[4_000]),
];

const DATASHEETS: [Datasheet; 5] = [
    Datasheet {
        variants: "am29f040b",
        grades: &[
            ("55", FIVE_PERCENT, 30),
            ("70", TEN_PERCENT, 100),
            ("90", TEN_PERCENT, 100),
            ("120", TEN_PERCENT, 100),
            ("150", TEN_PERCENT, 100),
        ],
        rows: &[
            AMD,
            &[
                ("tRC tACC tCE tWC", &[55, 70, 90, 120, 150]),
                ("tOE", &[30, 30, 35, 50, 55]),
                ("tDF", &[18, 20, 20, 30, 35]),
                ("tAH", &[40, 45, 45, 50, 50]),
                ("tDS", &[25, 30, 45, 50, 50]),
                ("tWP tCP", &[30, 35, 45, 50, 50]),
                ("tWPH tCPH", &[20]),
            ],
        ],
    },
    Datasheet {
        variants: "am29f080b",
        grades: &[("55", FIVE_PERCENT, 30), ("70", TEN_PERCENT, 100), ("90", TEN_PERCENT, 100)],
        rows: &[
            AMD,
            RESET,
            &[
                ("tRC tACC tCE tWC", &[55, 70, 90]),
                ("tOE tBUSY", &[30, 30, 40]),
                ("tDF tWPH tCPH", &[20]),
                ("tAH", &[45]),
                ("tDS", &[25, 30, 45]),
                ("tWP tCP", &[30, 35, 45]),
                ("tRPD", &[20_000]),
            ],
        ],
    },
    Datasheet {
        variants: "am29f400bt am29f400bb",
        grades: &[
            ("45", FIVE_PERCENT, 30),
            ("50", FIVE_PERCENT, 30),
            ("55", FIVE_PERCENT, 30),
            ("70", TEN_PERCENT, 100),
            ("90", TEN_PERCENT, 100),
        ],
        rows: &[
            AMD,
            RESET,
            &[
                ("tRC tACC tCE tWC tFHQV", &[45, 50, 55, 70, 90]),
                ("tOE tBUSY", &[30, 30, 30, 30, 35]),
                ("tDF tFLQZ", &[15, 15, 15, 20, 20]),
                ("tAH", &[45]),
                ("tDS", &[25, 25, 25, 30, 45]),
                ("tWP tCP", &[30, 30, 30, 35, 45]),
                ("tWPH tCPH", &[20]),
                ("tELFL tELFH", &[5]),
            ],
        ],
    },
    Datasheet {
        variants: "am29lv160dt am29lv160db",
        grades: &[("70", THREE_VOLTS, 30), ("90", THREE_VOLTS, 100), ("120", THREE_VOLTS, 100)],
        rows: &[
            AMD,
            RESET,
            &[
                ("tRC tACC tCE tWC tFHQV", &[70, 90, 120]),
                ("tOE", &[30, 35, 50]),
                ("tDF tFLQZ", &[25, 30, 30]),
                ("tAH", &[45, 45, 50]),
                ("tDS", &[35, 45, 50]),
                ("tWP tCP", &[35, 35, 50]),
                ("tWPH tCPH", &[30]),
                ("tELFL tELFH", &[5]),
                ("tBUSY", &[90]),
                ("tRPD", &[20_000]),
            ],
        ],
    },
    Datasheet {
        variants: "sst39sf010a sst39sf020a sst39sf040",
        grades: &[("45", TEN_PERCENT, 30), ("55", TEN_PERCENT, 30), ("70", TEN_PERCENT, 100)],
        rows: &[&[
            ("tRC tACC tCE", &[45, 55, 70]),
            ("tOE", &[30, 35, 35]),
            ("tDF", &[15, 20, 25]),
            ("tOH tAS tDH tCS tWS tCH tWH tOES", &[0]),
            ("tAH tWPH tCPH", &[30]),
            ("tDS tWP tCP", &[40]),
            ("tOEH tOEH.polling", &[10]),
            ("tIDA", &[150]),
            ("tPU.read tVCS", &[100_000]),
        ]],
    },
];

#[test]
fn each_file_has_the_rows_of_its_datasheet_and_no_others() {
    let folder = Folder::new();
    for Datasheet { variants, grades, rows } in DATASHEETS {
        for (column, (grade, vcc, load)) in grades.iter().enumerate() {
            let mut expected = BTreeMap::new();
            for (names, ns) in rows.iter().copied().flatten() {
                let ps = ns.get(column).unwrap_or(&ns[0]) * 1000;
                expected.extend(names.split(' ').map(|name| (name, ps)));
            }
            for variant in variants.split(' ') {
                let part =
                    folder.norbench(&format!("parts {variant}-{grade} --format json")).json();
                let rows = part["timing"].as_array().unwrap().iter();
                let found: BTreeMap<&str, i64> = rows
                    .map(|row| {
                        (row["parameter"].as_str().unwrap(), row["limit_ps"].as_i64().unwrap())
                    })
                    .filter(|(name, _)| !name.starts_with("tWHWH"))
                    .collect();
                assert_eq!(found, expected, "{variant}-{grade}");
                assert_eq!([&part["vcc_mv"], &part["load_ff"]], [&json!(vcc), &json!(load * 1000)]);
                assert_eq!(part["grades"].as_array().unwrap().len(), grades.len());
            }
        }
    }
}

#[test]
fn every_built_in_part_is_transcribed_twice() {
    let is_here = |part: Part| {
        DATASHEETS.iter().any(|sheet| sheet.variants.split(' ').any(|name| name == part.name()))
    };
    for part in Catalogue::new().parts() {
        assert!(is_here(part) != Part::all().any(|original| original == part), "{part}");
    }
}
