//! What tWHWH2 is held to. The Am29LV800BB has 19 sectors of up to 32K words, and may take 15 s to
//! erase one and 360 us to program a word. An SST39SF010A may take 100 ms for all its 32 sectors.

use super::*;

const SECTOR: f64 = 15e9;
const WORD: f64 = 360e3;

/// An erase of 1.9 s, whose commands are all at address 0, in the 8K words of SA0.
fn erased(conditions: &Conditions, commands: &str) -> Judged {
    let start = commands.replacen("Erase", "Erase activity=EraseWindow ry_by_n=0", 1);
    let steps = format!("{start}; 50000; activity=Erase; 1.9e9; activity=Idle ry_by_n=1");
    feed_under(conditions, LV800, &steps)
}

#[track_caller]
fn assert_limit(judged: &Judged, limit: f64) {
    assert_eq!(judged.row(Side::Device, "tWHWH2").limit, ns(limit));
}

#[test]
fn a_chip_erase_has_the_chip_s_maximum_shared_among_its_sectors() {
    let steps = "command=ChipErase activity=Erase; 100e6; status shows end; activity=Idle";
    assert_limit(feed(SST39, steps).device("tWHWH2", 100e6 / 32.0, "pass"), 100e6 / 32.0);
}

#[test]
fn a_part_that_preprograms_has_the_time_for_each_word_of_the_sector_too() {
    let erase = |steps: &str| erased(&Conditions::default(), steps);
    assert_limit(&erase("command=SectorErase"), SECTOR);
    assert_limit(&erase("part preprograms; command=SectorErase"), SECTOR + 8192.0 * WORD);
}

fn without_address_lines() -> Conditions {
    Conditions { hides_sectors: true, preprograms: true, ..Conditions::default() }
}

#[test]
fn without_its_address_each_sector_of_an_erase_may_be_a_new_one_and_the_largest() {
    let judged = erased(&without_address_lines(), "command=SectorErase; 100; command=SectorErase");
    assert_limit(judged.device("tWHWH2", 0.95e9, "pass"), SECTOR + 32768.0 * WORD);
}

#[test]
fn a_chip_erase_is_of_all_the_sectors_whatever_lines_are_missing() {
    erased(&without_address_lines(), "command=ChipErase").device("tWHWH2", 0.1e9, "pass");
}
