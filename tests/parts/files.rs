//! A user's part file, in every place that can name one.

use norbench::{Bench, Catalogue, Parameter, Part, Time};
use serde_json::{Value, json};

use crate::common::{Folder, codes, repository};

const EXAMPLE: &str = include_str!("../../examples/parts/second-source.toml");
const SHORT_PULSE: &str = "timing tWP=45ns\nwrite 0 F0\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("parts/xy.toml", EXAMPLE);
    folder
}

fn parts_run(regression: &Value) -> Vec<&str> {
    let reports = regression["reports"].as_array().unwrap().iter();
    let mut names: Vec<&str> = reports.map(|one| one["part"].as_str().unwrap()).collect();
    names.dedup();
    names
}

#[test]
fn a_printed_file_describes_the_same_part() {
    let folder = Folder::new();
    for name in ["am29f016", "am29pdl128g", "am29lv160dt", "sst39sf020a"] {
        folder
            .write("copy.toml", folder.norbench(&format!("parts {name} --print")).exits(0).stdout);
        let shown =
            |more: &str| folder.norbench(&format!("parts {name} --format json {more}")).json();
        let mut copy = shown("--part-file copy.toml");
        assert_eq!(copy["file"].take(), "copy.toml");
        assert_eq!(copy, shown(""));
    }
}

#[test]
fn a_file_changes_only_what_it_gives() -> norbench::Result<()> {
    let part = Catalogue::new().with_text("xy.toml", EXAMPLE)?.part("XY29F040-90PC")?;
    assert_eq!(part.limit(Parameter::Wp), Some(Time::ns(50)));
    assert_eq!(part.limit(Parameter::Oe), Some(Time::ns(35)), "the Am29F040B-90's");
    assert_eq!(part.limit(Parameter::Whwh1), Some(Time::us(500)));

    let mut bench = Bench::new(part);
    let identity = bench.identify()?;
    assert_eq!([identity.manufacturer, identity.device[0]], [0x7A, 0xE2]);
    let start = bench.now();
    bench.program(0x7_FFFF, 0x12)?;
    assert!((Time::us(10)..Time::us(12)).contains(&(bench.now() - start)));
    let report = bench.finish()?;
    assert!(
        report.is_clean() && report.to_string().contains("as xy.toml describes it"),
        "{report}"
    );
    Ok(())
}

#[test]
fn a_new_grade_inherits_a_supply_that_all_grades_share() {
    let folder = Folder::new();
    let rows = "tRC = 90\ntACC = 90\ntCE = 90\ntOE = 45\ntDF = 30";
    let file = format!(
        "based_on = 'sst39sf040'\ngrades = ['90']\n[[variants]]\nname = 'x'\n[[tables]]\n[tables.ns]\n{rows}"
    );
    let part =
        folder.write("x.toml", file).norbench("parts x --part-file x.toml --format json").json();
    assert_eq!([&part["vcc_mv"], &part["load_ff"]], [&json!([4500, 5500]), &Value::Null]);
}

#[test]
fn files_and_later_parts_stay_out_of_the_list_of_all() {
    let catalogue = Catalogue::new().with_text("xy.toml", EXAMPLE).unwrap();
    assert!(catalogue.parts().any(|part| part.name() == "xy29f040"));
    assert_eq!(Part::all().count(), 26);
    assert!("xy29f040".parse::<Part>().is_err());
}

#[test]
fn a_part_unlike_any_built_in_one_is_characterized_and_conforms() {
    let file = r#"
        based_on = "am29lv160db"
        manufacturer_id = 0xC2
        grades = ["100", "150", "200", "250", "300"]
        widths = [16]
        unlock = [0x5555, 0x2AAA]
        command_address_bits = 15
        lacks = ["ready-pin", "cfi", "unlock-bypass", "dq3"]
        [[variants]]
        name = "odd"
        sectors = [[4, 16], [6, 32], [2, 128]]
        groups = [[4, 1], [4, 2]]
        [[tables]]
        [tables.ns]
        tRC = [110, 160, 210, 260, 310]
        tACC = [100, 150, 200, 250, 300]
        tCE = [105, 155, 205, 255, 305]
        tOE = [50, 60, 70, 80, 90]
        tDF = 40
        tOH = 3
        tWC = [100, 150, 200, 250, 300]
        tAH = 60
        tDS = 55
        tDH = 5
        tAS = 5
        tCS = 10
        tCH = 10
        tWS = 5
        tWH = 5
        tOES = 10
        tGHWL = 20
        tAHT = 20
        "tPU.read" = 200_000
        tWP = 70
        tCP = 75
        [performance]
        erase_window = "80us"
        refused_program = "3us"
    "#;
    let folder = Folder::new();
    folder.write("odd.toml", file).norbench("regress --part-file odd.toml --part odd-150").exits(0);
    folder.norbench("characterize --part-file odd.toml --part odd-300").exits(0);
}

#[test]
fn a_script_names_its_file_from_its_own_folder() {
    let folder = folder();
    folder.write(
        "cases/a.nor",
        format!("part xy29f040-90\npart-file ../parts/xy.toml\n{SHORT_PULSE}"),
    );
    assert_eq!(codes(&folder.norbench("run cases/a.nor --format json").exits(1).json()), ["tWP"]);
    folder.norbench("run cases/a.nor --part am29f040b-90").exits(0);

    folder.write("easy.toml", EXAMPLE.replace("[50]", "[45]"));
    folder.norbench("run cases/a.nor --part-file easy.toml").exits(0);
}

#[test]
fn a_file_takes_the_place_of_a_built_in_part_of_its_name() {
    let folder = Folder::new();
    let printed = folder.norbench("parts am29f016 --print").stdout;
    folder.write("slow.toml", printed.replace("tWP = [40, 45,", "tWP = [40, 46,"));
    folder
        .write("a.nor", format!("part am29f016-90\n{SHORT_PULSE}"))
        .norbench("run a.nor")
        .exits(0);
    folder.norbench("run a.nor --part-file slow.toml --wave a.vcd").exits(1);

    folder.norbench("check a.vcd").refuses(&["am29f016-90", "--part-file"]);
    folder.norbench("check a.vcd --part-file slow.toml").exits(1);
}

#[test]
fn a_board_names_its_file_from_its_own_folder() {
    let folder = folder();
    let board = std::fs::read_to_string(repository("examples/boards/z80.toml")).unwrap();
    folder.write("boards/z80.toml", format!("part_file = \"../parts/xy.toml\"\n{board}"));
    let report = folder.norbench("board boards/z80.toml --part xy29f040-90 --format json").json();
    assert_eq!(report["part"], "xy29f040");
    assert_eq!(crate::common::row(&report, "tWP", "host")["limit_ps"], 50_000);
}

#[test]
fn a_script_that_names_no_part_meets_the_later_ones_only_when_asked() {
    let folder = folder();
    folder.write("a.nor", "only x8\nexcept two-widths\nidentify\n");
    let run =
        |more: &str| folder.norbench(&format!("regress . --format json {more}")).exits(0).json();
    assert_eq!(parts_run(&run("--part-file parts/xy.toml")), ["am29f016", "am29f032b"]);
    assert_eq!(parts_run(&run("--part sst39sf040")), ["sst39sf040"]);
    let all = run("--all-parts --part-file parts/xy.toml");
    assert_eq!(
        json!(parts_run(&all)[2..]),
        json!(["am29f040b", "am29f080b", "sst39sf010a", "sst39sf020a", "sst39sf040", "xy29f040"])
    );
}

#[test]
fn the_command_that_repeats_a_failure_has_its_part_file() {
    let folder = folder();
    folder.write("a.nor", SHORT_PULSE);
    let text =
        folder.norbench("regress a.nor --part xy29f040 --part-file parts/xy.toml").exits(1).stdout;
    let (_, repeat) = text.split_once("repeat: norbench ").unwrap();
    folder.norbench(repeat.lines().next().unwrap()).exits(1);
}

#[test]
fn no_report_is_written_over_a_part_file() {
    let folder = folder();
    folder.write("a.nor", "read 0\n");
    for command in ["run a.nor --part xy29f040", "regress a.nor", "characterize --part xy29f040"] {
        folder
            .norbench(&format!("{command} --part-file parts/xy.toml --junit parts/xy.toml"))
            .exits(2);
    }
    assert_eq!(folder.text("parts/xy.toml"), EXAMPLE);
}

#[test]
fn a_chip_erase_is_held_to_its_own_maximum() {
    let folder = Folder::new();
    let based =
        EXAMPLE.replace("\"am29f040b\"", "\"am29f080b\"\nfeatures = [\"skips-preprogram\"]");
    for max in [100, 120, 200] {
        let chip = format!("chip_erase = {{ typical = \"1s\", max = \"{max}s\" }}\n");
        folder.write(&format!("{max}.toml"), based.clone() + &chip);
    }
    folder.write("a.nor", "part xy29f040-90\ndurations max\nerase chip\n");
    // Sixteen sectors of 8 s would make 128 s.
    folder.norbench("run a.nor --part-file 200.toml").exits(0);
    folder.norbench("run a.nor --part-file 120.toml --wave a.vcd").exits(0);
    folder.write(
        "chip.vcd",
        folder.text("a.vcd").replacen("$version norbench", "$version Icarus Verilog", 1),
    );
    for capture in ["a.vcd", "chip.vcd"] {
        let check =
            format!("check {capture} --part xy29f040-90 --part-file 100.toml --format json");
        assert!(codes(&folder.norbench(&check).exits(1).json()).contains(&"tWHWH2"), "{capture}");
    }
}
