//! Every host limit of every grade, at the limit and 1 ps inside it, and every device-side figure.

use norbench::Catalogue;

use crate::common::{Folder, row};

#[test]
fn every_part_grade_and_width_measures_as_its_datasheet() {
    let survey = Folder::new().norbench("characterize --format json").exits(0).json();
    let reports = survey["reports"].as_array().unwrap();
    let buses = Catalogue::new().parts().map(|part| part.widths().len());
    assert_eq!(reports.len(), buses.sum::<usize>());
    for report in reports {
        assert_eq!(report["findings"], serde_json::json!([]));
        for row in report["timing"].as_array().unwrap() {
            let name = row["parameter"].as_str().unwrap();
            if ["tVIDR", "tVHH", "tRPD"].contains(&name) {
                assert_eq!(row["status"], "unobservable");
                continue;
            }
            assert!(row["status"] == "pass" && row["slack_ps"] == 0, "{} {row}", report["part"]);
            let challenges = report["inside_limits"].as_array().unwrap();
            if row["side"] == "host" {
                let challenge = challenges.iter().find(|one| one["parameter"] == name).unwrap();
                let expected =
                    if ["tCS", "tWS"].contains(&name) { "other-kind" } else { "objected" };
                assert_eq!(challenge["outcome"], expected, "{name}");
            }
        }
    }
}

#[test]
fn one_part_shows_each_figure() {
    let folder = Folder::new();
    let report = folder
        .norbench("characterize --part am29pdl128g-80 --width 16 --format json")
        .exits(0)
        .json();
    assert_eq!(row(&report, "tPACC", "device")["worst_ps"], 30_000);
    assert_eq!(row(&report, "tWHWH1", "device")["worst_ps"], 210_000_000);
    let durations = report["durations"].as_array().unwrap();
    let measured =
        |what: &str| &durations.iter().find(|one| one["what"] == what).unwrap()["measured_ps"];
    assert_eq!(measured("accelerated program, typical"), 10_500_000);
    assert_eq!(measured("chip erase, typical"), 100_000_000_000_000_i64);
    assert_eq!(measured("erase window"), 80_000_000);

    let text = folder.norbench("characterize --part am29f016-150").exits(0).stdout;
    let line = text.lines().find(|line| line.contains("tOE ") && line.contains("device")).unwrap();
    assert_eq!(
        line.split_whitespace().collect::<Vec<_>>(),
        ["tOE", "device", "max", "75", "ns", "75", "ns", "pass"]
    );
}
