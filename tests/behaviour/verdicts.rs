//! What users allow and deny, and what is said beside a verdict.

use norbench::{Bench, Code, Options, Parameter, Severity, Time, Verdict};

use crate::common::{Folder, part, run_script};

const SHORT_PULSE: &str = "part am29lv800bb-90\ntiming tWP=30ns\nwrite 0 F0\n";
const STRAY_WRITE: &str = "part am29lv800bb-90\nwrite 0 12\n";

fn pin_read(rest: &str) -> String {
    format!("part am29lv800bb-90\nset a=1 ce_n=0 oe_n=0\n{rest}\nset ce_n=1 oe_n=1\n")
}

fn last_line(script: &str, arguments: &str) -> String {
    let run = Folder::new().write("a.nor", script).norbench(arguments);
    run.stdout.lines().last().unwrap().to_owned()
}

#[test]
fn an_allowed_finding_is_listed_and_does_not_count() {
    let in_script = format!("{SHORT_PULSE}allow sequence twp\n");
    for (script, option) in [(SHORT_PULSE, "--allow tWP"), (&in_script, "")] {
        let report = run_script(script, &format!("{option} --deny-warnings")).exits(0).json();
        assert_eq!(report["findings"][0]["severity"], "allowed");
        assert_eq!(report["allowed"][0]["code"], "tWP");
    }
    let text = Folder::new().write("a.nor", SHORT_PULSE).norbench("run a.nor --allow tWP").stdout;
    assert!(text.ends_with("tWP is allowed (1 finding)\nPASS: 0 errors, 0 warnings, 1 allowed\n"));
    run_script(SHORT_PULSE, "--allow tDS").exits(1);
}

#[test]
fn a_denied_finding_is_an_error_even_if_the_script_allows_it_but_not_if_it_expects_it() {
    for script in [STRAY_WRITE.to_owned(), format!("{STRAY_WRITE}allow sequence\n")] {
        let report = run_script(&script, "--deny sequence").exits(1).json();
        assert_eq!(report["findings"][0]["severity"], "error");
    }
    run_script(&format!("{STRAY_WRITE}expect finding sequence\n"), "--deny sequence").exits(0);
    run_script(STRAY_WRITE, "--deny busy").exits(0);
}

#[test]
fn a_code_that_is_unknown_or_given_both_ways_is_refused() {
    run_script(STRAY_WRITE, "--allow sequense").refuses(&["did you mean `sequence`"]);
    run_script(STRAY_WRITE, "--allow busy --deny busy").refuses(&["both allowed and denied"]);
}

#[test]
fn the_library_allows_a_code_too() {
    let options = Options::default().allow(Parameter::Wp).allow(Code::Busy);
    let mut bench = Bench::with_options(part("am29lv800bb-90"), &options).unwrap();
    bench.set_timing(Parameter::Wp, Time::ns(30)).unwrap();
    bench.write(0, 0xF0).unwrap();
    let report = bench.finish().unwrap();
    assert_eq!((report.verdict, report.findings[0].severity), (Verdict::Pass, Severity::Allowed));
}

#[test]
fn the_verdict_s_line_says_when_the_host_must_sample() {
    let script = pin_read("wait 100ns");
    let expected = "PASS, if the host samples in the last 10 ns of each read: 0 errors, 0 warnings";
    assert_eq!(last_line(&script, "run a.nor"), expected);
    assert_eq!(run_script(&script, "").json()["sample_window_ps"], 10_000);
    let report = run_script("part am29f016-90\nread 0\n", "").json();
    assert_eq!(report.get("sample_window_ps"), Some(&serde_json::Value::Null));
}

#[test]
fn a_regression_is_as_uncertain_as_its_cases_and_repeats_what_was_allowed() {
    let script = pin_read("wait 100ns\nset a=2\nwait 20ns");
    let uncertain = "UNCERTAIN: 1 case, 0 passed, 0 failed, 0 broken, 1 uncertain";
    assert_eq!(last_line(&script, "regress a.nor"), uncertain);
    assert!(last_line(&script, "regress a.nor --allow tACC").starts_with("PASS"));

    let folder = Folder::new();
    let run =
        folder.write("a.nor", STRAY_WRITE).norbench("regress a.nor --deny sequence --allow busy");
    assert!(run.exits(1).stdout.contains("--width 16 --allow busy --deny sequence"));
}

#[test]
fn a_script_that_measures_checks_and_saves_nothing_gets_no_verdict() {
    let idle = "part am29f016-90\nwait 1us\nif x16 read 0\n";
    let folder = Folder::new();
    folder.write("a.nor", idle);
    folder.norbench("run a.nor").refuses(&["a.nor", "nothing was judged"]);
    assert!(folder.norbench("regress a.nor").exits(2).stdout.contains("nothing was judged"));
    folder.norbench("run a.nor --save array.bin").exits(0);
    run_script(&format!("{idle}expect ready\n"), "").exits(0);
}

#[test]
fn a_waveform_holds_what_the_host_last_sampled_and_check_lists_its_cycles() {
    let folder = Folder::new();
    folder.write("a.nor", "part am29f016-90\ncommand 90\nread 1\nwrite 0 F0\n");
    folder.norbench("run a.nor --wave a.vcd").exits(0);
    let vcd = folder.text("a.vcd");
    let declaration = vcd.lines().find(|line| line.contains("last_sampled")).unwrap();
    let code = format!(" {}", declaration.split(' ').nth(3).unwrap());
    let values: Vec<_> = vcd.lines().filter_map(|line| line.strip_suffix(&code)).collect();
    assert_eq!(values, ["bz", "b10101101"]);

    let report = folder.norbench("check a.vcd --cycles --format json").exits(0).json();
    let cycles = report["bus_cycles"].as_array().unwrap();
    let line = |cycle: &serde_json::Value| {
        ["kind", "address", "data", "meaning"]
            .map(|key| cycle[key].to_string())
            .join(" ")
            .replace('"', "")
    };
    let lines: Vec<_> = cycles.iter().map(line).collect();
    assert_eq!(
        lines[2..],
        ["write 1365 90 autoselect", "read 1 AD autoselect", "write 0 F0 reset"]
    );
}
