//! What users are told when a part ignores them, and how their scripts are read.

mod adverse;
mod adverse_drivers;
#[path = "../common/mod.rs"]
mod common;
mod docs;
mod drivers;
mod field_faults;
mod language;
mod mistakes;
mod promises;
mod reasons;
mod verdicts;

use serde_json::Value;

/// Runs `statements`, which `;` separates, on the part and width that `arguments` name.
fn run(statements: &str, arguments: &str) -> common::Run {
    common::run_script(&statements.replace(';', "\n"), arguments)
}

/// The first finding with `code` must have this severity, and tell each of `phrases`.
#[track_caller]
fn assert_tells(report: &Value, severity: &str, code: &str, phrases: &[&str]) {
    let findings = &report["findings"];
    let found = findings.as_array().unwrap().iter().find(|finding| finding["code"] == code);
    let found = found.unwrap_or_else(|| panic!("no `{code}` in {findings:#}"));
    assert_eq!(found["severity"], severity, "{found:#}");
    for phrase in phrases {
        assert!(found["message"].as_str().unwrap().contains(phrase), "no `{phrase}` in {found:#}");
    }
}

/// One field of each `read` and `sample`.
fn reads<'a>(report: &'a Value, field: &str) -> Vec<&'a Value> {
    report["reads"].as_array().unwrap().iter().map(|read| &read[field]).collect()
}
