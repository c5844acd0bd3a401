//! The manual says what the program does.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::{Folder, repository, run_script};

fn page(name: &str) -> String {
    std::fs::read_to_string(repository(name)).unwrap()
}

fn texts(list: &Value) -> impl Iterator<Item = String> {
    let text = |item: &Value| item.as_str().map_or_else(|| item.to_string(), str::to_owned);
    list.as_array().unwrap().iter().map(text)
}

/// What `norbench parts NAME` shows for each variant.
fn catalogue() -> Vec<Value> {
    let parts = |name: &str| Folder::new().norbench(&format!("parts {name} --format json")).json();
    let list = parts("");
    list["parts"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| parts(one["part"].as_str().unwrap()))
        .collect()
}

#[test]
fn the_page_of_parts_has_a_row_for_each_variant() {
    let page = page("docs/parts.md");
    for part in catalogue() {
        let list = |field: &str| texts(&part[field]).collect::<Vec<_>>().join(", ");
        let sectors = part["sectors"].as_array().unwrap();
        let banks: BTreeSet<_> = sectors.iter().map(|sector| sector["bank"].as_u64()).collect();
        let row = format!(
            "| `{}` | {} | {} | {} | {} | {} | {} | {} |",
            part["part"].as_str().unwrap(),
            part["bytes"].as_u64().unwrap() / 1024,
            list("widths"),
            sectors.len(),
            banks.len(),
            list("grades"),
            list("device_id"),
            part["publication"].as_str().unwrap(),
        );
        assert!(page.contains(&row), "docs/parts.md lacks\n{row}");
    }
}

#[test]
fn the_page_of_parts_lists_the_same_rulings_as_the_program() {
    let page = page("docs/parts.md");
    let (_, section) = page.split_once("\n## Rulings").unwrap();
    let listed: BTreeSet<_> = section.lines().filter_map(|line| line.strip_prefix("- ")).collect();
    let shown: Vec<String> = catalogue().iter().flat_map(|part| texts(&part["rulings"])).collect();
    let shown: BTreeSet<&str> = shown.iter().map(String::as_str).collect();
    let differences: Vec<_> = listed.symmetric_difference(&shown).collect();
    assert!(
        differences.is_empty(),
        "in only one of docs/parts.md and the program: {differences:#?}"
    );
}

#[test]
fn the_scripts_in_the_manual_pass() {
    let page = page("docs/scripts.md");
    let blocks: Vec<&str> = page.split("```nor\n").skip(1).collect();
    assert!(!blocks.is_empty());
    for (script, _) in blocks.iter().filter_map(|block| block.split_once("```")) {
        run_script(script, "--part am29lv800bb-90 --deny-warnings").exits(0);
    }
}

#[test]
fn the_manual_has_every_statement_and_every_option_of_run() {
    let page = page("docs/scripts.md");
    let refusal = run_script("nonsense", "--part am29f016").stderr;
    let (_, statements) = refusal.split_once("use one of ").unwrap();
    let help = Folder::new().norbench("run --help").stdout;
    let options =
        help.split_whitespace().filter(|word| word.starts_with("--") && *word != "--help");
    for word in statements.trim().split(", ").chain(options) {
        assert!(page.contains(&format!("`{word}")), "docs/scripts.md lacks `{word}`");
    }
}
