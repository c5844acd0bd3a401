//! `norbench parts A B`.

use crate::common::Folder;

/// Each difference, as its effect and its subject.
fn differences(parts: &str) -> Vec<String> {
    let json = Folder::new().norbench(&format!("parts {parts} --format json")).exits(0).json();
    let rows = json["differences"].as_array().unwrap().iter();
    let word = |row: &serde_json::Value, key: &str| row[key].as_str().unwrap().to_owned();
    rows.map(|row| word(row, "effect") + " " + &word(row, "what")).collect()
}

#[track_caller]
fn assert_has(found: &[String], expected: &[&str]) {
    for row in expected {
        assert!(found.iter().any(|one| one == row), "`{row}` is not in {found:#?}");
    }
}

#[test]
fn what_is_stricter_in_the_second_part_comes_first() {
    let found = differences("am29f040b-70 sst39sf040-70");
    let stricter = ["unlock addresses", "erase-suspend", "dq5", "tOE", "tDF", "tDS", "tWP", "tIDA"];
    assert_has(
        &found,
        &stricter.map(|what| format!("stricter {what}")).each_ref().map(String::as_str),
    );
    assert_has(&found, &["stricter data after DQ7", "stricter sectors", "different device ID"]);
    assert_has(&found, &["easier tAH", "easier tWC", "easier sector erase, max"]);
    assert!(found.is_sorted_by_key(|row| !row.starts_with("stricter")), "{found:#?}");
    assert!(!found.iter().any(|row| row.ends_with("tACC")), "both take 70 ns");
}

#[test]
fn the_long_unlock_addresses_suit_both_parts() {
    assert_has(&differences("sst39sf040-70 am29f040b-70"), &["easier unlock addresses"]);
}

#[test]
fn a_shorter_hold_or_window_and_a_narrower_supply_are_stricter() {
    let found = differences("am29pdl128g-90 am29lv800bb-70r");
    assert_has(
        &found,
        &["stricter tOH", "stricter erase window", "stricter supply", "stricter banks"],
    );
    assert_has(&differences("am29f040b-70 am29f040b-55"), &["stricter load", "easier tACC"]);
}

#[test]
fn a_part_does_not_differ_from_itself() {
    assert_eq!(differences("am29f400bt-70 AM29F400BT-70EF"), [""; 0]);
}
