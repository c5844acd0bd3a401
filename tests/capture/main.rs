//! `norbench check`, on files from other tools and on waveforms made here in their dialects.

#[path = "../common/mod.rs"]
mod common;

mod clocks;
mod columns;
mod decoding;
mod designs;
mod dialects;
mod fst;
mod mapping;
mod own_files;
mod refusals;
mod tools;
mod visibility;
mod waveform;

use common::{Folder, Run};
use serde_json::Value;

/// Checks a file against the Am29LV800BB-90, with more `arguments`, for its JSON report.
fn check(contents: impl AsRef<[u8]>, arguments: &str) -> Run {
    let command = format!("check capture --part am29lv800bb-90 --format json {arguments}");
    Folder::new().write("capture", contents).norbench(&command)
}

/// A row's status, and its worst measure in nanoseconds.
#[track_caller]
fn measured<'a>(report: &'a Value, parameter: &str, side: &str) -> (&'a str, Option<i64>) {
    let row = common::row(report, parameter, side);
    (row["status"].as_str().unwrap(), row["worst_ps"].as_i64().map(|ps| ps / 1000))
}

fn kinds(report: &Value) -> Vec<&str> {
    let operations = report["operations"].as_array().unwrap();
    operations.iter().map(|operation| operation["kind"].as_str().unwrap()).collect()
}

/// Whether one of the report's `notes` or `caveats` has this phrase.
fn says(report: &Value, field: &str, phrase: &str) -> bool {
    report[field].as_array().unwrap().iter().any(|note| note.as_str().unwrap().contains(phrase))
}

/// All of a report but what it says about the file.
fn judgement(report: &Value) -> [&Value; 6] {
    ["verdict", "width", "cycles", "timing", "findings", "operations"].map(|field| &report[field])
}
