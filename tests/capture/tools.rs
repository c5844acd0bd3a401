//! Files that other programs really wrote.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use crate::common::{Folder, repository};
use crate::dialects::sigrok_csv;
use crate::waveform::short_pulse;
use crate::{check, judgement, measured};

/// The figures of `examples/captures/controller.v`.
#[track_caller]
fn assert_is_the_controller(report: &Value) {
    assert_eq!(report["cycles"], json!({"reads": 6, "writes": 4}));
    assert_eq!(measured(report, "tWP", "host"), ("fail", Some(30)));
    assert_eq!(measured(report, "tDS", "host"), ("pass", Some(50)));
    assert_eq!(measured(report, "tCE", "device"), ("pass", Some(60)));
    let program = &report["operations"][0];
    assert_eq!((&program["address"], &program["data"]), (&json!(0x8000), &json!("1234")));
    assert_eq!((&program["polls"], &program["duration_ps"]), (&json!(4), &json!(8_060_000)));
}

#[test]
fn icarus_writes_vcd_and_fst_that_read_alike() {
    let folder = Folder::new();
    folder.write(
        "controller.v",
        std::fs::read(repository("examples/captures/controller.v")).unwrap(),
    );
    folder.tool("iverilog", "-o controller controller.v").exits(0);
    for format in ["-vcd", "-fst", "-fst-speed", "-fst-space"] {
        folder.tool("vvp", &format!("controller {format}")).exits(0);
        let report = check(folder.read("controller.vcd"), "").exits(1).json();
        assert_is_the_controller(&report);
        assert_eq!(measured(&report, "tDF", "device"), ("pass", Some(15)));
    }
}

/// The fixture is the same design's dump from `verilator --binary --timing --trace`.
#[test]
fn verilator_has_no_z_to_show_who_drives() {
    let report = check(include_bytes!("fixtures/verilator.vcd"), "").exits(1).json();
    assert_is_the_controller(&report);
    assert_eq!(measured(&report, "tDF", "host"), ("unobservable", None));
}

#[test]
fn sigrok_cli_writes_a_session_csv_and_vcd_that_read_alike() {
    let wave = short_pulse().pulled_up();
    let expected = check(sigrok_csv(&wave), "").exits(1).json();
    let folder = Folder::new();
    let rows: String =
        wave.samples().iter().map(|(_, pins)| pins.cells().join(",") + "\n").collect();
    folder.write("in.csv", format!("{}\n{rows}", crate::waveform::channels().join(",")));
    folder
        .tool("sigrok-cli", "-I csv:samplerate=100000000:header=yes -i in.csv -o session.sr")
        .exits(0);
    let exported = |format: &str| {
        folder
            .tool("sigrok-cli", &format!("-i session.sr -O {format}"))
            .exits(0)
            .stdout
            .into_bytes()
    };
    let exports = [
        "csv",
        "csv:time=true",
        "csv:label=channel",
        "csv:trigger=true",
        "csv:time=true:dedup=true",
        "vcd",
    ]
    .map(exported);
    for file in [folder.read("session.sr")].into_iter().chain(exports) {
        let report = check(file, "").exits(1).json();
        assert_eq!(report["resolution_ps"], 10_000);
        assert_eq!(judgement(&report), judgement(&expected));
    }
}

#[test]
fn a_session_that_has_lost_some_samples_is_refused() {
    let metadata = "capturefile=logic-1\nunitsize=1\nsamplerate=1 MHz\n\
                    probe1=ce_n\nprobe2=oe_n\nprobe3=we_n\nprobe9=unstored\n";
    let session = |chunks: &[u32]| {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file("metadata", options).unwrap();
        archive.write_all(metadata.as_bytes()).unwrap();
        for number in chunks {
            archive.start_file(format!("logic-1-{number}"), options).unwrap();
            archive.write_all(&[7, 7, 4, 4, 4, 7]).unwrap();
        }
        archive.finish().unwrap().into_inner()
    };
    assert_eq!(check(session(&[1, 2]), "").exits(0).json()["cycles"]["reads"], 2);
    check(session(&[1, 4]), "").refuses(&["`logic-1-2` is missing"]);
}

/// Its schema, `junit-10.xsd`, lists the attributes that each element may have.
#[test]
fn the_junit_file_fits_jenkins() {
    let folder = Folder::new();
    folder.write("a.vcd", short_pulse().vcd());
    folder.norbench("check a.vcd --part am29lv800bb-90 --junit a.xml").exits(1);
    let xml = folder.text("a.xml");
    let attributes = |element: &str| -> Vec<&str> {
        let tag = xml.split_once(element).unwrap().1.split_once('>').unwrap().0;
        tag.split(' ').filter_map(|attribute| Some(attribute.split_once('=')?.0)).collect()
    };
    assert_eq!(attributes("<testsuites "), ["name", "tests", "failures", "errors"]);
    assert_eq!(attributes("<testsuite "), ["name", "tests", "skipped", "errors", "failures"]);
}
