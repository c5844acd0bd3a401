//! What a capture's lines and resolution can show, on either side.

use crate::common::{Folder, codes};
use crate::waveform::{Waveform, short_pulse};
use crate::{check, kinds, measured};

#[test]
fn three_strobes_show_the_pulse_and_nothing_of_the_buses() {
    let report = check(short_pulse().saleae(|name| name.ends_with('#')), "").exits(1).json();
    assert_eq!((codes(&report), kinds(&report)), (vec!["tWP"], vec![]));
    for parameter in ["tAS", "tAH", "tDS", "tDH", "tACC", "tDF"] {
        assert_eq!(measured(&report, parameter, "host"), ("unobservable", None), "{parameter}");
    }
}

#[test]
fn sixteen_channels_decode_but_pass_nothing_on_a_bus_that_they_see_in_part() {
    let is_probed =
        |name: &str| name.ends_with('#') || (name.len() == 2 && !("A5".."B").contains(&name));
    let report =
        check(short_pulse().saleae(is_probed), "--width 16 --resolution 0ns").exits(1).json();
    assert_eq!((codes(&report), kinds(&report)), (vec!["tWP"], vec!["program"]));
    assert_eq!(report["operations"][0]["data"], "xx34");
    assert_eq!(measured(&report, "tAS", "host"), ("unobservable", None));
    assert_eq!(measured(&report, "tDH", "host"), ("unobservable", None));
}

#[test]
fn lines_that_are_said_to_be_tied_count_as_seen() {
    let csv =
        Waveform::new().command(0x90).wait(100).saleae(|name| !["A17", "A18"].contains(&name));
    assert!(check(&csv, "").exits(0).stdout.contains("--map 'a[18:17]=0'"));
    let report = check(&csv, "--map a[18:17]=0").exits(0).json();
    assert_eq!(measured(&report, "tAS", "host"), ("pass", Some(30)));
}

#[test]
fn a_sampled_measure_near_its_limit_is_uncertain() {
    for (pulse, status, exit) in
        [(20, "fail", 1), (30, "uncertain", 0), (40, "uncertain", 0), (50, "pass", 0)]
    {
        let mut wave = Waveform { pulse, ..Waveform::new() };
        let csv = wave.command(0x90).read(0, 1).write(0, 0xF0).wait(100).saleae(|_| true);
        let report = check(&csv, "").exits(exit).json();
        assert_eq!(report["resolution_ps"], 10_000);
        assert_eq!(
            (measured(&report, "tWP", "host").0, &report["verdict"]),
            (status, &status.into())
        );
        check(&csv, "--deny-warnings").exits((status != "pass").into());
    }
}

#[test]
fn junit_skips_a_measure_that_is_uncertain() {
    let mut wave = Waveform { pulse: 40, ..Waveform::new() };
    let folder = Folder::new();
    folder.write("in.csv", wave.command(0x90).write(0, 0xF0).wait(100).saleae(|_| true));
    folder.norbench("check in.csv --part am29lv800bb-90 --junit out.xml").exits(0);
    let xml = folder.text("out.xml");
    let case = xml.split("<testcase").find(|case| case.contains("tWP (host)")).unwrap();
    assert!(case.contains(r#"<skipped message="uncertain""#), "{case}");
}

#[test]
fn a_slow_flash_fails_its_own_side_alone() {
    let mut wave = Waveform { access: 100, float: 40, ..Waveform::new() };
    wave.read(1, 0x1234).read(2, 0x5678).write(0, 0xF0).program(9, 0);
    let vcd = wave.ready_after(100, false).ready_after(9000, true).vcd();
    let report = check(&vcd, "").exits(1).json();
    for (parameter, ns) in [("tACC", 100), ("tCE", 100), ("tDF", 40), ("tBUSY", 120)] {
        assert_eq!(measured(&report, parameter, "device"), ("fail", Some(ns)), "{parameter}");
    }
    check(&vcd, "--side host").exits(0);
}

#[test]
fn a_bus_with_no_flash_on_it_says_nothing_of_the_flash() {
    let mut wave = Waveform::new();
    wave.read(1, 0).program(9, 0x34).ready_after(20_000, true).write(0, 0xF0);
    let report = check(wave.vcd().replace("b0 D", "bz D"), "").exits(0).json();
    for parameter in ["tACC", "tDF", "tBUSY"] {
        assert_eq!(measured(&report, parameter, "device"), ("unobservable", None), "{parameter}");
    }
}

#[test]
fn a_gap_in_the_recording_wipes_what_was_known_of_the_array() {
    let mut wave = Waveform::new();
    let gap = wave.read(5, 0xAA).read(5, 0xAA).wait(1000).now();
    let vcd = wave.wait(1000).read(5, 0xA8).read(5, 0xA8).vcd();
    assert_eq!(codes(&check(&vcd, "").exits(1).json()), ["mismatch"]);
    let paused = vcd.replace(
        &format!("#{gap}\n"),
        &format!("#{}\n$dumpoff bx A bx D xC xO xW $end\n#{gap}\n", gap - 500),
    );
    assert_eq!(codes(&check(paused, "").exits(0).json()), [""; 0]);
}

#[test]
fn the_hosts_set_up_comes_off_its_access_time() {
    let vcd = Waveform::new().read(1, 0).vcd();
    assert!(check(&vcd, "").exits(0).stdout.contains("upper bound"));
    let report = check(&vcd, "--setup 33ns").exits(1).json();
    assert_eq!(measured(&report, "tACC", "host"), ("fail", Some(87)));
}

#[test]
fn new_data_on_the_bus_just_after_a_read_is_the_hosts() {
    let mut wave = Waveform { float: 10, ..Waveform::new() };
    wave.read(1, 0x1234).changes.last_mut().unwrap().1.dq = Some(0xF0);
    let report = check(wave.write(0, 0xF0).vcd(), "").exits(1).json();
    assert_eq!(measured(&report, "tDF", "host"), ("fail", Some(10)));
}

#[test]
fn an_output_enable_shows_contention_on_a_bus_with_no_z() {
    let vcd = Waveform::new().read(1, 0x1234).pulled_up().vcd();
    assert_eq!(codes(&check(&vcd, "--map dq_oe=spare").exits(1).json()), ["contention"]);
    check(&vcd, "--map dq_oe=!spare").exits(0);
}
