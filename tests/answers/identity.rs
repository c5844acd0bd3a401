//! The IDs, a sector's protection and the CFI table.

use crate::bus::{DL400, F016, LV800, LV800_X8, PDL128};

#[test]
fn the_parts_own_ids_are_clean_on_every_bus() {
    for (chip, reads) in [
        (F016, "r 0 1; r 1 AD; r 10002 0; r 20002 1"),
        // The manufacturer's upper byte is not defined, nor are the other addresses.
        (LV800, "r 0 A501; r 1 225B; r 3 7F; r 40 1234; r 100 1"),
        (LV800_X8, "r 0 1; r 1 77; r 2 5B"),
        (PDL128, "r 0 1; r 1 2222227E; r E 2222220D; r F 22222200"),
    ] {
        chip.bus("command 90").then(reads).then("w 0 F0").check().passes_clean();
    }
}

#[test]
fn other_ids_are_named_with_the_part_that_has_them() {
    let other = |chip: crate::bus::Chip, reads| {
        chip.bus("command 90").then(reads).check().is("pass", &["identity"])
    };
    other(F016, "r 0 C2; r 1 A4").says("manufacturer ID C2 and device ID A4");
    other(F016, "r 0 1; r 1 41").says("Am29F032B");
    other(LV800_X8, "r 0 1; r 2 DA").says("--part am29lv800bt");
    other(PDL128, "r 1 2222227E; r E 2222220C").says("2222220D");
    F016.bus("command 90; r 0 C2").check_with("--side host").passes_clean();
}

#[test]
fn another_part_has_its_own_times_and_sectors() {
    let sst =
        "command 90; r 0 BF; r 1 B7; w 0 F0; erase 0; 25ms; program 0 1; 20us; r 0 1; r 1000 0";
    F016.bus(sst).check().is("pass", &["identity"]).says("SST39SF040");
}

#[test]
fn array_data_for_ids_means_that_the_command_was_not_taken() {
    let deaf = "r 0 4C; r 1 80; command 90; r 0 4C; r 1 80; w 0 F0";
    F016.bus(deaf).check().is("fail", &["mismatch"]).says("WE# may not reach the chip");
}

#[test]
fn only_the_bank_in_autoselect_mode_gives_ids() {
    DL400.bus("command 90; r 20000 1234; r 0 1; r 1 220F").check().passes_clean();
}

#[test]
fn an_id_that_changes_is_wrong_unless_a_reset_could_be_missing() {
    let changes = "command 90; r 0 1; r 1 AD; r 0 3";
    F016.bus("reset_n=1").then(changes).check().is("fail", &["mismatch"]);
    F016.bus(changes).then("r 0 1").check().is("fail", &["mismatch"]);
    F016.bus(changes).check().passes_clean().doubts("reset");
}

#[test]
fn protection_reads_00_or_01() {
    F016.bus("command 90; r 0 1; r 2 FF").check().is("fail", &["mismatch"]);
}

#[test]
fn the_cfi_table_starts_with_qry_and_gives_the_size() {
    PDL128.bus("w 55 98; r 10 51; r 11 52; r 12 59; r 27 18; w 0 F0").check().passes_clean();
    PDL128.bus("w 55 98; r 10 FFFFFFFF").check().is("fail", &["mismatch"]);
    PDL128.bus("w 55 98; r 27 17").check().is("fail", &["mismatch"]);
}
