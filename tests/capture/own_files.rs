//! A waveform that norbench wrote needs no options, and finds what the run found.

use serde_json::Value;

use crate::common::{Folder, codes};
use crate::waveform::Waveform;

const PROGRAM: &str = "write 555 AA\nwrite 2AA 55\nwrite 555 A0\n";
const ERASE: &str = "write 555 AA\nwrite 2AA 55\nwrite 555 80\nwrite 555 AA\nwrite 2AA 55\n";

fn findings(report: &Value) -> Vec<[&Value; 3]> {
    let list = report["findings"].as_array().unwrap();
    list.iter().map(|one| ["severity", "code", "time_ps"].map(|field| &one[field])).collect()
}

/// Only the package's pins, from nobody in particular.
fn package_pins(vcd: &str) -> String {
    let renamed = vcd.replace("norbench", "other").replace("host_", "h").replace("flash_", "f");
    renamed.replace(" vcc ", " v ").replace("_vid", "v")
}

/// The verdicts of a run, and of a check of its waveform.
fn verdicts(script: &str, arguments: &str) -> [Value; 2] {
    let folder = Folder::new();
    folder.write("test.nor", script);
    let run = format!("run test.nor --wave test.vcd {arguments}");
    let verdict =
        |command| folder.norbench(&format!("{command} --format json")).json()["verdict"].take();
    [run.as_str(), "check test.vcd"].map(verdict)
}

#[test]
fn a_waveform_keeps_a_verdict_that_its_pins_do_not_show() {
    for (script, verdict) in [
        ("stuck word 9\nprogram 9 0", "fail"),
        ("stuck word 9\nprogram 9 0\nexpect finding timeout", "pass"),
        (
            &format!("stuck word 9\n{PROGRAM}write 9 0\nwait 1ms\nread 9\nread 9\nwrite 0 F0"),
            "pass",
        ),
        (&format!("stuck word 9\n{PROGRAM}write 9 0\nwait 1ms"), "pass"),
        (&format!("stuck sector 0\n{ERASE}write 0 30\nwait 16s\nwrite 0 F0\nwait 1us"), "pass"),
        ("read 9 expect 0", "fail"),
        ("timing tWP=30ns\nwrite 0 F0\nexpect finding tWP", "pass"),
        ("timing tWP=30ns\nwrite 0 F0\nexpect finding tWP\nwrite 0 F0", "fail"),
        ("allow tWP\ntiming tWP=30ns\nwrite 0 F0", "pass"),
        (&format!("program 9 0\nprotect 0\n{ERASE}write 555 10\nwait ready\nread 9"), "pass"),
    ] {
        let script = format!("part am29lv800bb-90\n{script}\n");
        assert_eq!(verdicts(&script, ""), [verdict; 2], "{script}");
    }
}

#[test]
fn an_adverse_parts_waveform_keeps_its_long_erases_and_its_refusals() {
    let in_other_bank =
        "write 555 AA\nwrite 2AA 55\nwrite 555 20\nwrite 0 A0\nwrite 30000 0\nwait 1ms";
    for script in ["erase sector 30000", in_other_bank] {
        let script = format!("part am29dl400bb-90\n{script}\n");
        assert_eq!(verdicts(&script, "--adverse --durations max"), ["pass"; 2], "{script}");
    }
}

#[test]
fn the_waveform_of_a_check_keeps_the_chips_wrong_answer() {
    let folder = Folder::new();
    folder.write("in.vcd", Waveform::new().read(5, 0xAA).read(5, 0xAB).vcd());
    folder.norbench("check in.vcd --part am29lv800bb-90 --wave out.fst").exits(1);
    assert_eq!(
        codes(&folder.norbench("check out.fst --format json").exits(1).json()),
        ["mismatch"]
    );
}

#[test]
fn a_runs_waveform_gives_the_runs_findings_and_rows() {
    for (script, expected) in [
        ("identify\nprogram 100 1234 5678\nread 100".to_owned(), &[][..]),
        ("width 8\nprogram 101 12\ntiming tWP=30ns\nwrite 0 F0".to_owned(), &["tWP"]),
        ("width 8\nwrite 555 AA\nwrite 2AA 55\nwrite 555 90\nread 0".to_owned(), &["sequence"]),
        (
            format!("program 9 0\n{PROGRAM}write 9 FFFF\nwait 400us\nread 9\nwrite 0 F0"),
            &["zero-to-one"],
        ),
        (format!("protect 0\n{PROGRAM}write 9 0\nwait ready\nread 9"), &["protected"]),
        (format!("{PROGRAM}write 9 0\nwait 1us\nwrite 555 AA\nwait ready"), &["busy"]),
        (format!("{ERASE}write 8000 30\nwait 1ms\nread 0\nread 0\nwait ready"), &["poll-address"]),
        (
            format!(
                "{ERASE}write 0 30\nwait 1ms\nset reset_n=0\nwait 1us\nset reset_n=1\nwait ready"
            ),
            &["interrupted"],
        ),
        (
            "set ce_n=0 oe_n=0 dq=55\nwait 200ns\nset oe_n=1 dq=z\nwait 1us".to_owned(),
            &["contention"],
        ),
        ("wait 1us\nset byte_n=z\nwait 1us\nread 0".to_owned(), &["floating-pin"]),
        (
            "read 0\nwait 1us\nset ce_n=0 we_n=0\nwait 3ns\nset we_n=1\nwait 1us".to_owned(),
            &["glitch"],
        ),
    ] {
        let folder = Folder::new();
        folder.write("test.nor", format!("part am29lv800bb-90\n{script}\n"));
        for wave in ["test.fst", "test.vcd"] {
            let run = folder.norbench(&format!("run test.nor --format json --wave {wave}")).json();
            assert_eq!(codes(&run), expected, "{script}");
            let checked = folder.norbench(&format!("check {wave} --format json")).json();
            assert_eq!(findings(&checked), findings(&run), "{wave}: {script}");
            assert_eq!(checked["timing"], run["timing"], "{wave}: {script}");
        }
        let reduced = crate::check(package_pins(&folder.text("test.vcd")), "").json();
        assert_eq!(codes(&reduced), expected, "{script}");
    }
}
