//! The scripts, saved images and waveforms that users have kept.

use serde_json::{Value, json};

use crate::common::{codes, row};
use crate::released_files;

#[test]
fn scripts_with_every_statement_and_header_pass() {
    let folder = released_files();
    for script in ["statements", "findings", "banks"] {
        folder.norbench(&format!("run scripts/{script}.nor")).exits(0);
    }
}

#[test]
fn a_script_with_no_part_runs_on_those_that_its_filters_leave() {
    let run = released_files().norbench("regress scripts/conditions.nor --format json").exits(0);
    let regression = run.json();
    let reports = regression["reports"].as_array().unwrap();
    let cases: Vec<Value> = reports.iter().map(|one| json!([one["part"], one["width"]])).collect();
    assert_eq!(cases, [json!(["am29f016", 8]), json!(["am29dl400bb", 8])]);
}

#[test]
fn saved_images_load_whole_in_every_format() {
    // What `images/save.nor` programs into the 512 KiB of an Am29DL400BB, low bytes first.
    let mut expected = vec![0xFF; 512 * 1024];
    expected[..4].copy_from_slice(&[0x53, 0x3A, 0x01, 0x00]);
    expected[0x1_0000..][..2].copy_from_slice(&[0xDE, 0xC0]);
    expected[0x7_FFFE..].copy_from_slice(&[0x34, 0x12]);

    let folder = released_files();
    folder.tool("gzip", "-d images/saved.bin.gz").exits(0);
    // `--save` wrote raw bytes under any name that it did not know.
    folder.write("images/saved.rom", folder.read("images/saved.bin"));
    folder.write("read.nor", "part am29dl400bb-90\nread 0 expect 3A53\n");
    for ending in ["bin", "rom", "hex", "srec"] {
        let arguments = format!("run read.nor --image images/saved.{ending} --save {ending}.bin");
        folder.norbench(&arguments).exits(0);
        assert!(folder.read(&format!("{ending}.bin")) == expected, "saved.{ending} differs");
    }
}

/// The report on a waveform, which needs no option, and must give this exit status.
fn check(wave: &str, status: i32) -> Value {
    released_files().norbench(&format!("check waves/{wave} --format json")).exits(status).json()
}

fn operations(report: &Value) -> Vec<Value> {
    let operations = report["operations"].as_array().unwrap();
    operations.iter().map(|one| json!([one["kind"], one["address"], one["data"]])).collect()
}

#[test]
fn a_clean_waveform_passes_with_its_part_cycles_and_operations() {
    for wave in ["clean.vcd", "clean.fst"] {
        let report = check(wave, 0);
        let summary = ["verdict", "part", "grade", "width"].map(|field| &report[field]);
        assert_eq!(json!(summary), json!(["pass", "am29lv800bb", "90", 16]), "{wave}");
        assert_eq!([&report["cycles"]["reads"], &report["cycles"]["writes"]], [3, 8], "{wave}");
        let expected = [
            json!(["autoselect", 0x555, "0090"]),
            json!(["reset", 0, "00F0"]),
            json!(["program", 0x8000, "C0DE"]),
        ];
        assert_eq!(operations(&report), expected, "{wave}");
    }
}

#[test]
fn a_waveform_that_starts_late_passes_with_what_is_left() {
    assert_eq!(operations(&check("late.vcd", 0)), [json!(["program", 0x8000, "C0DE"])]);
}

#[test]
fn a_waveform_with_a_30_ns_write_pulse_is_5_ns_short_of_twp() {
    for wave in ["short.vcd", "short.fst"] {
        let report = check(wave, 1);
        assert_eq!(report["width"], 8, "{wave}");
        assert!(codes(&report).contains(&"tWP"), "{wave}");
        assert_eq!(row(&report, "tWP", "host")["slack_ps"], -5_000, "{wave}");
    }
}

#[test]
fn a_new_waveform_declares_every_signal_of_a_released_one() {
    let folder = released_files();
    folder.norbench("run waves/wide.nor --wave new.vcd").exits(0);
    let header = |name: &str| vcd::Parser::new(&folder.read(name)[..]).parse_header().unwrap();
    let (released, new) = (header("waves/wide.vcd"), header("new.vcd"));
    for scope in ["flash", "norbench"] {
        for item in &released.find_scope(&[scope]).unwrap().items {
            let vcd::ScopeItem::Var(signal) = item else { continue };
            let width = new.find_var(&[scope, &signal.reference]).map(|found| found.size);
            assert_eq!(width, Some(signal.size), "{scope}.{}", signal.reference);
        }
    }
}
