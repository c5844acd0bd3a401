//! `norbench regress`.

use std::collections::BTreeSet;

use crate::common::{Folder, repository};

const GOOD: &str = "part am29f016-90\nidentify\nprogram 0 12\n";
const BAD: &str = "part am29lv800bb-90\ntiming tWP=30ns\nwrite 0 F0\n";

fn suite() -> Folder {
    let folder = Folder::new();
    folder
        .write("cases/good.nor", GOOD)
        .write("cases/deep/bad <&>.nor", BAD)
        .write("cases/notes.txt", "x");
    folder
        .write("cases/broken.nor", "part am29f016\nwrit 0 0\n")
        .write("cases/.hidden/bad.nor", BAD);
    folder
        .write("cases/board.toml", std::fs::read(repository("examples/boards/fpga.toml")).unwrap());
    folder
}

#[test]
fn a_broken_case_does_not_stop_the_rest() {
    let folder = suite();
    let text = folder.norbench("regress cases --junit out.xml --waves waves").exits(1).stdout;
    assert!(text.ends_with("FAIL: 4 cases, 2 passed, 1 failed, 1 broken\n"), "{text}");
    assert!(text.contains("cases/broken.nor:2: `writ` is not a statement"), "{text}");

    let repeat =
        text.lines().filter_map(|line| line.strip_prefix("  repeat: norbench ")).nth(1).unwrap();
    let line = format!("\"$0\" {repeat}");
    let again = folder
        .command("bash")
        .args(["-c", &line, env!("CARGO_BIN_EXE_norbench")])
        .output()
        .unwrap();
    assert!(
        again.status.code() == Some(1)
            && String::from_utf8_lossy(&again.stdout).contains("error[tWP]")
    );

    let waves: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("  waveform: ")).collect();
    assert_eq!(waves.len(), 1);
    assert!(folder.text(waves[0]).contains("$scope module flash"));

    let junit = folder.text("out.xml");
    assert!(
        junit.contains(r#"tests="4""#)
            && junit.contains(r#"failures="1""#)
            && junit.contains(r#"errors="1""#)
    );
    assert!(junit.contains("bad &lt;&amp;&gt;.nor"), "{junit}");
}

#[test]
fn the_exit_status_tells_a_failure_from_a_case_that_was_not_judged() {
    let folder = suite();
    folder.norbench("regress cases/good.nor cases/board.toml").exits(0);
    assert_eq!(
        folder.norbench("regress cases/good.nor cases/broken.nor --format json").exits(2).json()["verdict"],
        "fail"
    );
    folder.write("empty/notes.txt", "").norbench("regress empty").refuses(&["no case"]);
    folder.norbench("regress nowhere").refuses(&["nowhere"]);
    folder.norbench("regress --shard 0/2").refuses(&["from 1 to N"]);
}

#[test]
fn warnings_fail_a_case_only_when_denied() {
    let folder = Folder::new();
    folder.write("probe.nor", "part am29f016-90\nwrite 0 FF\n").norbench("regress .").exits(0);
    assert!(
        folder
            .norbench("regress . --deny-warnings")
            .exits(1)
            .stdout
            .contains("--width 8 --deny-warnings")
    );
}

#[test]
fn shards_are_even_and_together_are_the_whole() {
    let folder = Folder::new();
    let cases = |shard: &str| -> Vec<String> {
        let json = folder
            .norbench(&format!("regress --case autoselect --format json {shard}"))
            .exits(0)
            .json();
        let name = |one: &serde_json::Value| {
            ["source", "part", "grade", "width"].map(|key| one[key].to_string()).concat()
        };
        json["reports"].as_array().unwrap().iter().map(name).collect()
    };
    let whole = cases("--jobs 1");
    let shards = [1, 2, 3].map(|index| cases(&format!("--shard {index}/3")));
    assert!(
        whole.len() >= 46 && shards.iter().all(|shard| shard.len().abs_diff(whole.len() / 3) <= 1)
    );
    assert_eq!(shards.concat().len(), whole.len());
    assert_eq!(shards.concat().iter().collect::<BTreeSet<_>>(), whole.iter().collect());
    assert_eq!(cases("--shard 2/3"), shards[1]);
}

#[test]
fn coverage_is_out_of_what_the_part_has() {
    let coverage =
        &suite().norbench("regress cases/good.nor --format json").exits(0).json()["coverage"];
    assert_eq!(
        coverage["commands"]["reached"],
        serde_json::json!(["reset", "autoselect", "program"])
    );
    assert_eq!(
        coverage["commands"]["missed"],
        serde_json::json!(["sector-erase", "chip-erase", "suspend", "resume"])
    );
    assert_eq!(
        coverage["states"]["reached"],
        serde_json::json!(["idle", "programming", "read-array", "autoselect"])
    );
    let parameters = |kind: &str| coverage["parameters"][kind].as_array().unwrap().clone();
    assert!(
        parameters("reached").contains(&"tWP".into())
            && parameters("missed").contains(&"tCP".into())
    );
}

#[test]
fn the_built_in_suite_passes_and_reaches_everything() {
    let json =
        Folder::new().norbench("regress --part am29pdl128g-70 --format json").exits(0).json();
    for kind in ["commands", "states", "parameters"] {
        assert_eq!(json["coverage"][kind]["missed"], serde_json::json!([]));
    }
}

#[test]
fn junit_has_a_case_for_each_parameter_of_one_run() {
    let folder = Folder::new();
    folder.write("bad.nor", BAD).norbench("run bad.nor --junit out.xml").exits(1);
    let junit = folder.text("out.xml");
    assert!(junit.contains(r#"failures="1""#) && junit.contains(r#"type="tWP""#), "{junit}");
    assert!(junit.contains(r#"<skipped message="unexercised""#), "{junit}");
    folder
        .write("wrong.nor", "part am29f016\nread 0 expect 0\n")
        .norbench("run wrong.nor --junit out.xml")
        .exits(1);
    assert!(folder.text("out.xml").contains(r#"type="mismatch""#));
}
