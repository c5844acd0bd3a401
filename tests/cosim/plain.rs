//! `norbench check` on the stream of the plain models, which must tell what the fast ones do.

use serde_json::Value;

use crate::common::{Folder, Run, codes};
use crate::{build_plain, cosim, export};

/// But for the one caveat that a stream has no testbench's output in it.
#[track_caller]
pub fn assert_same_reports(plain: &Run, fast: &Run) {
    let comparable = |run: &Run| {
        let mut reports = run.json()["reports"].as_array().unwrap().clone();
        for report in &mut reports {
            for field in ["notes", "caveats"] {
                let is_shared =
                    |note: &Value| !note.to_string().contains("the stream does not show");
                report[field].as_array_mut().unwrap().retain(is_shared);
            }
        }
        reports
    };
    assert_eq!(comparable(plain), comparable(fast));
    assert_eq!(plain.status, fast.status);
}

/// `pair.sv` with the plain models, and what runs it.
fn plain_pair(simulator: &str) -> (Folder, [&'static str; 2]) {
    let folder = Folder::new();
    folder.write("pair.sv", include_str!("pair.sv")).write("low.hex", "12 34 @40 00 00");
    let command = build_plain(&folder, simulator, &export(&folder, ""), "pair", "pair.sv");
    (folder, command)
}

fn both_kinds_report_alike(simulator: &str) {
    let (folder, [program, built]) = plain_pair(simulator);
    for case in [
        "program",
        "protected",
        "contention",
        "turnaround",
        "first-instant",
        "late-data",
        "unpowered",
        "sampled",
        "stray-sample",
        "drives-x",
        "write-before-end",
        "write-at-end",
    ] {
        folder.tool(program, &format!("{built} +case={case} +norbench_stream=stream")).exits(0);
        let arguments = format!("--top pair +case={case} --cycles");
        let fast = cosim(&folder, &["tests/cosim/pair.sv"], simulator, &arguments);
        println!("{case}");
        assert_same_reports(&folder.norbench("check stream --format json --cycles"), &fast);
    }
}

#[test]
fn icarus_gives_the_same_reports_with_either_kind_of_model() {
    both_kinds_report_alike("icarus");
}

#[test]
#[ignore = "Verilates a whole core; scripts/test-flows runs it"]
fn verilator_gives_the_same_reports_with_either_kind_of_model() {
    both_kinds_report_alike("verilator");
}

#[test]
fn a_stream_is_read_packed_piped_or_cut_short_and_refused_if_it_is_garbled() {
    let (folder, [program, built]) = plain_pair("icarus");
    folder.tool(program, &format!("{built} +case=program +norbench_stream=stream")).exits(0);
    folder.tool("gzip", "-k stream").exits(0);
    folder.norbench("check stream.gz --part am29f016-90").exits(0);
    folder.under("exec <stream", "check -").exits(0);
    folder.norbench("check stream --part am29f016-75").refuses(&["no flash in this stream"]);
    folder.norbench("check stream --map ce_n=0").refuses(&["leave out --width, --map"]);

    let text = folder.text("stream");
    folder.write("cut", &text[..text.find("\nend ").unwrap() - 9]);
    let cut = folder.norbench("check cut --format json").exits(0).json();
    assert_eq!(
        (&cut["verdict"], codes(&cut["reports"][0])),
        (&"uncertain".into(), vec!["truncated"])
    );

    folder.write("garbled", text.replacen("\nanswer", "\nan swer", 1));
    folder.norbench("check garbled").refuses(&["is nothing that a model writes", "garbled"]);

    // The models of the first release played no self-test.
    let is_old = |line: &&str| ["part", "step", "end"].iter().any(|kind| line.starts_with(kind));
    folder.write(
        "old",
        text.lines().filter(is_old).map(|line| format!("{line}\n")).collect::<String>(),
    );
    assert!(folder.norbench("check old").exits(0).stdout.contains("run export-rtl again"));
}
