//! The report as a document: what it leads with, and that its inputs are in it.

use crate::common::{Folder, repository};
use crate::{FPGA, built_in, report, run};

fn page(board: &str) -> String {
    let folder = Folder::new();
    folder.write("board.toml", board).norbench("board board.toml --html page.html");
    folder.text("page.html")
}

#[test]
fn the_text_leads_with_the_tightest_margins_and_only_json_has_the_models_rows() {
    let text = run(FPGA, "").exits(1).stdout;
    let leading: Vec<&str> =
        text.lines().skip(2).take(2).filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(leading, ["tCE", "tACC"]);
    assert!(!text.contains("device") && !page(FPGA).contains("device<"), "{text}");
    assert!(report(FPGA, "", 1)["timing"].to_string().contains("device"));
}

#[test]
fn the_page_has_every_input_and_the_sum_of_every_row() {
    let board = std::fs::read_to_string(repository("examples/boards/w65c02s.toml")).unwrap();
    let (page, report) = (page(&board), report(&board, "", 0));
    for words in [
        "AMD 18805",
        "8 October 2018",
        "Atmel 0735U",
        "read_setup",
        "capacitance holds",
        "Not covered",
    ] {
        assert!(page.contains(words), "{words}");
    }
    let rows = report["timing"].as_array().unwrap().iter();
    let measured = rows.filter(|row| row["side"] == "host" && row["slack_ps"].is_i64());
    assert_eq!(page.matches("<td class=\"sum\"").count(), measured.count());
}

#[test]
fn each_kind_of_cycle_is_drawn_with_its_clock_and_every_margin_is_in_one() {
    let page = page(&built_in("z80", "4MHz", ""));
    for cycle in ["The read cycle: 750 ns", "The fetch cycle: 1 us", "The write cycle: 750 ns"] {
        assert!(page.contains(cycle), "{cycle}");
    }
    assert_eq!(page.matches("\nClock\n").count() + page.matches(">Clock</text").count(), 3);
    assert_eq!(
        page.matches("class=\"limit-bar\"").count(),
        page.matches("<td class=\"sum\"").count()
    );
}

#[test]
fn a_users_words_stay_text() {
    let page = page(&format!("{FPGA}[[waive]]\ncode = 'tCE'\nreason = '<script>1</script>'"));
    assert!(!page.contains("<script>") && page.contains("script"));
}

#[test]
fn a_part_without_reset_or_ry_by_is_judged_too() {
    for part in ["am29f040b-90", "sst39sf040-70"] {
        let report =
            report(&built_in("z80", "4MHz", ""), &format!("--part {part} --deny-warnings"), 0);
        assert_eq!(crate::status(&report, "tWP"), "pass");
    }
}
