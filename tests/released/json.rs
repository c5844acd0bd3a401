//! The fields of JSON schema 1, and their types.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::{entries, released_files};

/// The types that each path has had, such as `.timing[].slack_ps`: integer and null.
type Types = BTreeMap<String, BTreeSet<&'static str>>;

fn collect(path: &str, value: &Value, types: &mut Types) {
    let name = match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, field)| collect(&format!("{path}.{key}"), field, types));
            "object"
        }
        Value::Array(items) => {
            items.iter().for_each(|item| collect(&format!("{path}[]"), item, types));
            "array"
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "real",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
    };
    types.entry(path.to_owned()).or_default().insert(name);
}

/// Between them, the `commands` must print every field of `files/fields.txt` that is in one of the
/// `groups`. Each group comes with the path at which it is found.
#[track_caller]
fn assert_fields(commands: &[&str], groups: &[(&str, &str)]) {
    let folder = released_files();
    let mut types = Types::new();
    for command in commands {
        let output = folder.norbench(&format!("{command} --format json")).json();
        assert_eq!(output["schema"], 1, "{command}");
        collect("", &output, &mut types);
    }
    for (group, root) in groups {
        let lines = entries(include_str!("files/fields.txt"));
        let fields: Vec<&str> =
            lines.filter_map(|line| line.strip_prefix(group)?.strip_prefix(' ')).collect();
        assert!(!fields.is_empty(), "there is no group `{group}`");
        for field in fields {
            let (path, promised) = field.split_once(": ").unwrap();
            let promised: Vec<&str> = promised.split(" or ").collect();
            let found = types.get(&format!("{root}{path}")).cloned().unwrap_or_default();
            let is_kept =
                found.contains(promised[0]) && found.iter().all(|one| promised.contains(one));
            assert!(is_kept, "{root}{field} is now {found:?}, in {commands:?}");
        }
    }
}

#[test]
fn parts_keeps_its_fields() {
    assert_fields(&["parts"], &[("summary", ".parts[]")]);
    assert_fields(&["parts am29f016-90"], &[("summary", ""), ("part", "")]);
}

#[test]
fn run_keeps_its_fields() {
    let groups = [("report", ""), ("findings", ""), ("script", "")];
    assert_fields(
        &["run waves/short.nor", "run inputs/clean.nor --board boards/described.toml"],
        &groups,
    );
}

#[test]
fn characterize_keeps_its_fields() {
    assert_fields(&["characterize --part am29f016-90"], &[("report", ""), ("characterize", "")]);
}

#[test]
fn board_keeps_its_fields() {
    let commands = [
        "board boards/tied.toml --solve",
        "board boards/hopeless.toml --solve",
        "board boards/page.toml",
    ];
    assert_fields(&commands, &[("report", ""), ("findings", ""), ("board", "")]);
}

#[test]
fn check_keeps_its_fields() {
    let groups = [("report", ""), ("findings", ""), ("operations", ""), ("check", "")];
    assert_fields(&["check waves/clean.vcd", "check waves/short.vcd"], &groups);
}

#[test]
fn cosim_keeps_its_fields() {
    let command = "cosim inputs/tb.sv --top tb --simulator icarus --cache cache \
                   -I inputs/include -D PULSE=100 +go";
    let [report, findings, operations] =
        ["report", "findings", "operations"].map(|group| (group, ".reports[]"));
    assert_fields(&[command], &[("collection", ""), report, findings, operations]);
}

#[test]
fn regress_keeps_its_fields() {
    let command = "regress waves/short.nor inputs/broken.nor --waves failures";
    let [report, findings, script] =
        ["report", "findings", "script"].map(|group| (group, ".reports[]"));
    assert_fields(&[command], &[("collection", ""), ("regress", ""), report, findings, script]);
}

#[test]
fn export_rtl_keeps_its_fields() {
    assert_fields(&["export-rtl models"], &[("export-rtl", "")]);
}
