//! Parts with no RESET# and no RY/BY#, and what else SST's lack.

use crate::common::{Folder, codes, repository, row, run_script};

const PARTS: [&str; 2] = ["am29f040b-90", "sst39sf040-70"];
const UPDATE: &str =
    "identify\nprogram SA1 12 34\nerase sector SA1 SA2\nprogram SA1 A5\nerase chip\n";

#[test]
fn their_waveforms_have_neither_pin_and_check_clean() {
    let folder = Folder::new();
    folder.write("a.nor", UPDATE);
    for (part, wave) in PARTS.into_iter().zip(["a.vcd", "a.fst"]).chain([(PARTS[1], "b.vcd")]) {
        let run = format!("run a.nor --part {part} --wave {wave} --html a.html --deny-warnings");
        folder.norbench(&run).exits(0);
        assert!(!folder.text("a.html").contains(">RY/BY#</text>"));
        let report = folder.norbench(&format!("check {wave} --format json")).exits(0).json();
        assert_eq!(codes(&report), [""; 0], "{part}");
        assert_eq!(row(&report, "tWHWH1", "device")["status"], "pass");
    }
    let wave = folder.text("a.vcd");
    assert!(!wave.contains("reset_n") && !wave.contains("ry_by_n"));
}

#[test]
fn a_board_is_judged_without_them() {
    let board = repository("examples/boards/z80.toml");
    let folder = Folder::new();
    folder.write("a.nor", UPDATE);
    for part in PARTS {
        let options = format!("{} --part {part} --format json", board.display());
        let report = folder.norbench(&format!("board {options}")).exits(0).json();
        assert_eq!(row(&report, "tWP", "host")["status"], "pass");
        assert_eq!(
            codes(&folder.norbench(&format!("run a.nor --board {options}")).exits(0).json()),
            [""; 0]
        );
    }
}

#[test]
fn waiting_for_ready_works_and_the_verdict_says_that_a_host_could_not() {
    let script = "command A0\nwrite 0 12\nexpect busy\nwait ready\nread 0 expect 12\n";
    for part in PARTS {
        let report = run_script(script, &format!("--part {part} --deny-warnings")).exits(0).json();
        assert!(report["caveats"][0].as_str().unwrap().contains("has no RY/BY#"));
        let report = run_script("program 0 12", &format!("--part {part}")).exits(0).json();
        assert_eq!(report["caveats"], serde_json::json!([]));
    }
}

#[test]
fn a_script_that_uses_what_the_part_lacks_is_refused_at_its_line() {
    for (line, lack) in [
        ("set reset_n=0", "no pin `reset_n`"),
        ("protect SA1", "no sector protection"),
        ("timing tWC=70ns", "no tWC"),
    ] {
        run_script(&format!("read 0\n{line}"), "--part sst39sf040").refuses(&["test.nor:2", lack]);
    }
}

#[test]
fn the_short_unlock_addresses_are_named_as_the_mistake_on_an_sst_part() {
    let report = run_script("write 555 AA\nwrite 2AA 55\nwrite 555 A0", "--part sst39sf040").json();
    let first = report["findings"][0].to_string();
    assert!(first.contains("compares A14-A0") && first.contains("AA@5555"), "{first}");
}

#[test]
fn a_part_with_no_write_cycle_time_is_held_to_its_pulse_and_its_pause() {
    let writes = |timing: &str| {
        let script = format!("timing {timing}\nwrite 0 F0\nwrite 0 F0\n");
        codes(&run_script(&script, "--part sst39sf040-70").json()).join(" ")
    };
    assert_eq!(["tWP=40ns tWPH=30ns", "tWP=39ns", "tWPH=29ns"].map(writes), ["", "tWP", "tWPH"]);
}

#[test]
fn with_its_strobes_tied_low_the_wait_after_power_up_runs_to_the_first_read() {
    let boot = |wait: &str| {
        let script = format!(
            "set vcc=0 ce_n=0 oe_n=0\nwait 1us\nset vcc=1\nwait {wait}\nset a=1\nwait 1us\n"
        );
        codes(&run_script(&script, "--part sst39sf040-70").json()).join(" ")
    };
    assert_eq!(["100us", "99us"].map(boot), ["", "tPU.read"]);
}

#[test]
fn even_an_adverse_sst_part_has_erased_in_its_maximum_time() {
    let script = "adverse\ncommand 80\nunlock\nwrite SA1 30\nwait 25ms\nexpect ready\n";
    run_script(script, "--part sst39sf040-70 --durations max --deny-warnings").exits(0);
}
