//! Files that are cut short, corrupt, or no waveform at all.

use crate::check;
use crate::common::{Folder, codes};
use crate::dialects::gzip;
use crate::waveform::{Waveform, short_pulse};

#[test]
fn a_file_cut_short_is_checked_as_far_as_it_goes() {
    let mut wave = Waveform::new();
    (0..200).for_each(|address| _ = wave.read(address, address * address));
    let (vcd, csv) = (wave.vcd(), wave.saleae(|_| true));
    let packed = gzip(vcd.as_bytes());
    let in_a_vector = &vcd.as_bytes()[..vcd.rfind(" A").unwrap()];
    for file in [in_a_vector, &csv.as_bytes()[..csv.len() - 20], &packed[..packed.len() - 40]] {
        let report = check(file, "").exits(0).json();
        assert_eq!(codes(&report), ["truncated"]);
        assert!(report["cycles"]["reads"].as_u64() > Some(190));
        check(file, "--deny-warnings").exits(1);
    }
}

#[test]
fn a_corrupt_line_is_refused_by_its_number() {
    let with_line = |text: &str, number: usize, line: &str| {
        let mut lines: Vec<&str> = text.lines().collect();
        lines.insert(number - 1, line);
        lines.join("\n") + "\n"
    };
    let (vcd, csv) = (short_pulse().vcd(), short_pulse().saleae(|name| name.ends_with('#')));
    for (line, phrase) in [
        ("#5", "backwards"),
        ("b102 A", "`102`"),
        ("1?", "`?`"),
        ("?", "`?`"),
        ("#99999999999999999", "limit"),
    ] {
        check(with_line(&vcd, 40, line), "").refuses(&["capture:40", phrase]);
    }
    for (line, phrase) in [
        ("0.0,1,1,1", "backwards"),
        ("1,1,3.3,1", "`3.3`"),
        ("1,1,2,1", "`2`"),
        ("1,1", "2 values"),
    ] {
        check(with_line(&csv, 9, line), "").refuses(&["capture:9", phrase]);
    }
}

#[test]
fn a_spoilt_first_row_is_not_taken_for_a_heading() {
    let csv = short_pulse().saleae(|name| name.ends_with('#'));
    for (cell, name) in [("#VALUE!", "`#VALUE!`"), ("NaN", "`NaN`"), ("", "an empty cell")] {
        let message = format!("{name} is not a time");
        check(csv.replacen("0.000000000", cell, 1), "").refuses(&["capture:2", &message]);
    }
}

#[test]
fn what_cannot_be_judged_is_refused() {
    check("", "").refuses(&["empty"]);
    check("part am29lv800bb\nread 0\n", "").refuses(&["not a waveform"]);
    check(Waveform::new().wait(100).vcd(), "").refuses(&["no bus cycle", "ce_n=tb.ce_n"]);
    check(short_pulse().vcd().replace("$timescale 1ns $end", ""), "").refuses(&["--period"]);
    check("Sample in Buffer,ce_n,oe_n,we_n\n0,1,1,1\n", "").refuses(&["--period"]);
    check(b"PK\x03\x04 and no more", "").refuses(&["corrupt"]);
}

#[test]
fn scopes_that_nest_without_end_are_refused() {
    for scope in ["$scope module deep $end\n", "$scope $end\n"] {
        check(scope.repeat(20_000), "").refuses(&["limit of 16384"]);
    }
}

#[test]
fn a_refused_file_leaves_an_older_waveform_alone() {
    let folder = Folder::new();
    folder.write("old.vcd", "kept").write("in.vcd", short_pulse().vcd() + "#1\n");
    folder.norbench("check in.vcd --part am29lv800bb-90 --wave old.vcd").refuses(&["backwards"]);
    assert_eq!(folder.text("old.vcd"), "kept");
}

#[test]
fn a_dump_that_reached_its_limit_is_truncated() {
    let vcd = Waveform::new().write(0, 0xF0).vcd();
    let ending =
        |comment: &str| check(format!("{vcd}$comment {comment} $end\n"), "").exits(0).json();
    assert_eq!(codes(&ending("Dump file limit (200 bytes) exceeded.")), ["truncated"]);
    assert!(codes(&ending("the last test")).is_empty());
}

#[test]
fn a_format_that_is_not_read_is_named_with_the_way_out() {
    let archive = |entry: &str| {
        let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        archive.start_file(entry, zip::write::SimpleFileOptions::default()).unwrap();
        archive.finish().unwrap().into_inner()
    };
    check("GHDLwave\n", "").refuses(&["GHW", "--vcd"]);
    check(archive("meta.json"), "").refuses(&["Saleae", "CSV"]);
    check(archive("header"), "").refuses(&["DSView", "VCD"]);
    check(archive("run.vcd"), "").refuses(&["zip archive", "unzip"]);
    Folder::new().write("a.fsdb", [0, 1, 2]).norbench("check a.fsdb").refuses(&["fsdb2vcd"]);
}
