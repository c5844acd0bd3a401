//! The files that open a waveform in a viewer.

use crate::common::Folder;
use crate::dump::Dump;
use crate::{SHORT_PULSE, after};

/// A warning at once, and then the short pulse, which now ends at 10.27 us.
fn warning_then_error() -> String {
    SHORT_PULSE.replacen("wait 100ns", "write 0 12\nwait 10100ns", 1)
}

#[test]
fn the_layouts_list_every_signal_of_the_waveform_and_no_other() {
    let folder = after(SHORT_PULSE, "--wave test.vcd", 1);
    let signals: Vec<String> = Dump::read(&folder, "test.vcd").signals.into_keys().collect();
    let (gtkwave, surfer) = (folder.text("test.gtkw"), folder.text("test.sucl"));
    let in_gtkwave = gtkwave.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let in_gtkwave: Vec<_> = in_gtkwave.filter_map(|line| line.split('[').next()).collect();
    let in_surfer = surfer.lines().filter_map(|line| line.strip_prefix("variable_add ")).collect();
    for mut listed in [in_gtkwave, in_surfer] {
        listed.sort_unstable();
        assert_eq!(listed, signals);
    }
    for shown in ["@22\nflash.a[18:0]\n", "@22\nflash.dq[15:0]\n", "@820\nnorbench.state[255:0]\n"]
    {
        assert!(gtkwave.contains(shown), "{shown} is not in {gtkwave}");
    }
}

#[test]
fn gtkwave_opens_on_the_first_error_with_the_findings_marked() {
    let layout = after(&warning_then_error(), "--wave test.fst", 1).text("test.gtkw");
    let field = |key: &str| layout.lines().find_map(|line| line.strip_prefix(key)).unwrap();
    let view: Vec<f64> = field("*").split(' ').map(|number| number.parse().unwrap()).collect();
    assert_eq!(view[1..5], [10_270_000.0, 10_270_000.0, 45_000.0, -1.0]);
    assert_eq!([field("[markername] A"), field("[markername] B")], ["tWP", "sequence"]);
    // The zoom is the time in 200 pixels, as a negative power of two.
    let start: f64 = field("[timestart] ").parse().unwrap();
    let pixels_in = (view[1] - start) / (-view[0]).exp2() * 200.0;
    assert!((200.0..700.0).contains(&pixels_in) && start > 9e6, "{layout}");
}

#[test]
fn surfer_opens_on_the_first_error_too() {
    let commands = after(&warning_then_error(), "--wave test.vcd", 1).text("test.sucl");
    let end = "marker_set 1_tWP 10270000\nmarker_set 2_sequence 45000\ncursor_set 10270000\n\
               zoom_to 9910000 10540000\n";
    assert!(commands.ends_with(end), "{commands}");
}

#[test]
fn a_finding_outside_the_window_is_not_marked() {
    let folder = after(&warning_then_error(), "--wave test.vcd --wave-to 1us", 1);
    let layout = folder.text("test.gtkw");
    assert!(layout.contains("[markername] Asequence") && !layout.contains("tWP"), "{layout}");
}

#[test]
fn a_file_name_cannot_become_a_command() {
    let folder = Folder::new();
    folder.write("test.nor", SHORT_PULSE);
    for (stem, is_named) in [("a b;exit #1", true), ("a\n[rcvar] b", false)] {
        let mut command = folder.command(env!("CARGO_BIN_EXE_norbench"));
        command.args(["run", "test.nor", "--wave", &format!("{stem}.vcd")]).output().unwrap();
        let layout = folder.text(&format!("{stem}.gtkw"));
        assert_eq!(layout.contains(&format!("/{stem}.vcd\"\n")), is_named, "{layout}");
        assert!(!layout.contains("[rcvar]"));
        assert!(!folder.text(&format!("{stem}.sucl")).contains(stem));
    }
}
