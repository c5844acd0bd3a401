//! Each mistake in a part file is refused at its line, with the way to mend it.

use norbench::Catalogue;

use crate::common::Folder;

const WHOLE: &str = include_str!("../../data/parts/am29lv160d.toml");

/// The message must start at the first line of `text` that has `place`, and hold each of `phrases`.
#[track_caller]
fn assert_refused(text: &str, place: &str, phrases: &[&str]) {
    let message = Catalogue::new().with_text("a.toml", text).expect_err(place).to_string();
    let line = text.lines().position(|line| line.contains(place)).expect(place) + 1;
    assert!(message.starts_with(&format!("a.toml:{line}: ")), "`{place}` is at {line}: {message}");
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}");
}

#[test]
fn a_slip_in_a_whole_file_is_shown_where_it_is() {
    for (right, wrong, phrases) in [
        ("[[31, 64], [1, 32]", "[[30, 64], [1, 32]", &["1984 KiB", "64 KiB short of 2048"][..]),
        ("[[31, 64], [1, 32]", "[[31, 64], [1, 24]", &["power of two"]),
        ("[[31, 64], [1, 32], [2, 8], [1, 16]]", "[[256, 64]]", &["23 address pins"]),
        ("tOE = [30, 35, 50]", "tOE = [30, 35]", &["2 figures for 3 grades", "70, 90, 120"]),
        ("tOE = [30, 35, 50]", "tOE = [\"30ns\"]", &["nanoseconds with no unit"]),
        ("tOE = [30, 35, 50]", "tOE = [30, 95, 50]", &["at -90", "longer than tCE"]),
        ("tOE = [30, 35, 50]", "tEO = [30, 35, 50]", &["not an AC parameter", "`tOE`"]),
        ("tACC = [70, 90, 120]", "tACC = [120, 90, 70]", &["fastest first"]),
        ("tACC = [70, 90, 120]", "tACC = [70]", &["grades of different speeds"]),
        ("tVCS = [50_000]", "tVCS = [50]", &["microseconds", "write 50_000"]),
        ("tWP = [35, 35, 50]", "tWP = [0]", &["from 1 to"]),
        ("0x1B = [", "0x1A = [", &["1Ah is given twice"]),
        ("[0x555, 0x2AA]", "[0xAAA, 0x555]", &["of the narrow mode"]),
        ("tWPH = [30]", "tWPH = [-30]", &["from 0 to"]),
        ("tWPH = [30]", "tOH = 1", &["tOH is given twice"]),
        ("tWPH = [30]", "tPACC = 25", &["no page mode", "\"page-mode\""]),
        ("tWPH = [30]", "tWHWH1 = 7000", &["[performance]"]),
        ("\"tREADY.busy\"", "tREADY.busy", &["in quotes"]),
        ("\"unlock-bypass\"", "\"write-buffer\"", &["the core has no feature `write-buffer`"]),
        ("\"unlock-bypass\"", "\"acc-pin\"", &["needs `unlock-bypass`"]),
        ("widths = [8, 16]", "widths = [8, 32]", &["[16, 32]"]),
        ("[0x555, 0x2AA]", "[0x5555, 0x2AAA]", &["command_address_bits = 15"]),
        ("0x22C4", "0x122C4", &["to 0xFFFF"]),
        ("manufacturer_id = 0x01", "manufacturer_id = \"20\"", &["0x00 to"]),
        ("manufacturer_id", "manufacturer_di", &["did you mean `manufacturer_id`"]),
        ("name = \"am29lv160dt\"", "name = \"my part\"", &["letters, digits and _"]),
        ("title = \"Am29LV160DT\"", "title = \"$end\"", &["as its maker prints it"]),
        ("\"70\", \"90\", \"120\"", "\"70\", \"70\", \"120\"", &["given twice"]),
        ("[\"2.7V\", \"3.6V\"]", "[\"3.6V\", \"2.7V\"]", &["the lowest and the highest"]),
        ("\"30pF\"", "\"30\"", &["capacitance"]),
        ("max = \"15s\"", "max = \"15ms\"", &["above the maximum"]),
        ("suspend = \"20us\"", "suspend = 20", &["a time, such as"]),
        ("0x40 = [0x50", "0x7E = [0x50", &["not within 0x10 to 0x7F"]),
    ] {
        assert_refused(&WHOLE.replacen(right, wrong, 1), wrong, phrases);
    }
}

#[test]
fn what_is_missing_is_shown_where_it_belongs() {
    let without = |line: &str| WHOLE.replacen(line, "", 1);
    let mark_writes = |text: String| text.replace("[tables.ns]\ntWC", "[tables.ns] # here\ntWC");
    assert_refused(&mark_writes(without("tDH = [0]")), "# here", &["for tDH", "data hold"]);
    assert_refused(&mark_writes(without("tGHWL = [0]")), "# here", &["add \"tGHWL\" to `lacks`"]);
    assert_refused(&without("erase_window = \"50us\""), "[performance]", &["`erase_window`"]);
    assert_refused(&without("device_id = [[0x01, 0x22C4]]"), "[[variants]]", &["`device_id`"]);
    assert_refused(&WHOLE.replace("[0x15, ", "[0x14, "), "[cfi]", &["2048 KiB", "0x27 = [0x15]"]);
}

#[test]
fn a_file_cannot_inherit_what_no_longer_fits() {
    for (base, top, variant, place, phrase) in [
        ("am29f04b", "", "", "based_on", "did you mean `am29f040b`"),
        ("am29f040b", "grades = [\"45\", \"90\"]", "", "grades", "tRC, tACC, tCE, tOE"),
        ("am29f040b", "features = [\"reset-pin\"]", "", "features", "tRP, tRH"),
        ("am29f040b", "lacks = [\"tWP\"]", "", "lacks", "cannot do without tWP"),
        ("am29f040b", "features = [\"cfi\"]", "", "features", "\"QRY\""),
        (
            "am29f040b",
            "",
            "sectors = [[1, 16], [7, 64], [1, 32], [2, 8]]",
            "sectors",
            "start at 16 KiB",
        ),
        ("am29f040b", "", "[[tables]]\nns.tACC = 150", "tACC", "longer than tRC"),
        ("am29f040b", "", "[[tables]]\nns.tRC = 150\nns.tACC = 150", "tACC", "longer than tCE"),
        ("am29f040b", "features = [\"strict-id-address\"]", "", "features", "`protection`"),
        ("sst39sf040", "widths = [16]", "", "widths", "no `program` time for x16"),
        ("am29lv160db", "", "sectors = [[32, 64]]", "sectors", "erase regions"),
        (
            "am29f040b",
            "features = [\"sector-groups\"]",
            "sectors = [[32, 16]]",
            "features",
            "`groups`",
        ),
        ("am29f080b", "", "sectors = [[8, 64]]", "[[variants]]", "`groups`"),
        ("am29dl400bb", "", "banks = [[1, 8], [2, 7]]", "banks", "15 sectors, and there are 14"),
        ("sst39sf040", "", "groups = [[64, 2]]", "groups", "no sector protection"),
        ("sst39sf040", "", "[performance]\nsuspend = \"20us\"", "suspend", "no erase suspend"),
    ] {
        let text = format!("based_on = \"{base}\"\n{top}\n[[variants]]\nname = \"x\"\n{variant}\n");
        assert_refused(&text, place, &[phrase]);
    }
}

#[test]
fn a_mistake_is_shown_in_the_part_file_whatever_named_it() {
    let folder = Folder::new();
    folder.write("a.toml", WHOLE.replace("[[31, 64]", "[[30, 64]"));
    folder.write("a.nor", "part-file a.toml\n").write("board.toml", "part_file = \"a.toml\"\n");
    for command in ["parts --part-file a.toml", "run a.nor", "board board.toml"] {
        folder.norbench(command).refuses(&["a.toml:", "sectors = [[30, 64]", "^^^"]);
    }
    folder.write("b.nor", "\npart-file b.toml\n").norbench("run b.nor").refuses(&["b.nor:2"]);
}

#[test]
fn two_files_cannot_describe_one_name() {
    let first = Catalogue::new().with_text("a.toml", WHOLE).unwrap();
    assert!(first.clone().with_text("again.toml", WHOLE).is_ok());
    let refusal = first.with_text("b.toml", WHOLE.replace("0x22C4", "0x22C5")).unwrap_err();
    assert!(refusal.to_string().starts_with("b.toml: a.toml also describes"), "{refusal}");
}
