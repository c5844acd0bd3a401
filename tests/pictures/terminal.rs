//! The picture that comes with the first error.

use crate::SHORT_PULSE;
use crate::common::Folder;

fn printed(script: &str, arguments: &str, status: i32) -> String {
    let folder = Folder::new();
    folder
        .write("test.nor", script)
        .norbench(&format!("run test.nor {arguments}"))
        .exits(status)
        .stdout
}

/// The one line that draws `lane`, and the one that holds `label`.
fn lines<'a>(text: &'a str, lane: &str, label: &str) -> [&'a str; 2] {
    let only = |wanted: &dyn Fn(&str) -> bool| {
        let found: Vec<&str> = text.lines().filter(|line| wanted(line)).collect();
        assert_eq!(found.len(), 1, "{text}");
        found[0]
    };
    [only(&|line| line.starts_with(&format!("    {lane} "))), only(&|line| line.contains(label))]
}

#[test]
fn the_arrow_spans_the_two_edges() {
    let text = printed(SHORT_PULSE, "", 1);
    let [wave, arrow] = lines(&text, "WE#", "tWP 30 ns (min 35 ns, 5 ns short)");
    assert_eq!([wave.find('\\'), wave.find('/')], [arrow.find("|<"), arrow.rfind('|')], "{text}");
    assert!(text.contains("=555=") && text.contains("=00AA=") && text.is_ascii(), "{text}");
}

#[test]
fn edges_a_picosecond_apart_keep_their_order() {
    let script = "part am29lv800bb-90\nset dq=F0 ce_n=0 we_n=0\nwait 100ns\nset dq=z\nwait 1ps\n\
                  set we_n=1\nwait 50ns\nset ce_n=1\n";
    let text = printed(script, "", 1);
    let label = "tDH -0.001 ns (min 0 ns, 0.001 ns short)";
    let ([data, _], [strobe, _]) = (lines(&text, "DQ host", label), lines(&text, "WE#", label));
    assert_eq!(data.find('>').unwrap() + 1, strobe.find('/').unwrap(), "{text}");
}

#[test]
fn only_the_first_error_is_drawn_though_it_has_no_measure() {
    let script = "part am29f016-90\nwait 1us\nread 7 expect 12\ntiming tWP=20ns\nwrite 0 F0\n";
    let text = printed(script, "", 1);
    let [sample, pointer] = lines(&text, "Sample", "mismatch at ");
    assert!(sample.ends_with("^ FF"), "{text}");
    let [enable, _] = lines(&text, "OE#", "mismatch at ");
    assert_eq!(pointer.find('^'), enable.find('/'), "{text}");
}

#[test]
fn a_warning_is_drawn_only_if_it_fails_the_run() {
    let script = "part am29f016-90\nwrite 0 12\n";
    assert!(!printed(script, "", 0).contains("    WE# "));
    lines(&printed(script, "--deny-warnings", 1), "WE#", "sequence at ");
}

#[test]
fn an_edge_from_thousands_of_cycles_before_is_still_shown() {
    let traffic = "set a=1\nwait 2ns\nset a=2\nwait 2ns\n".repeat(2000);
    let script =
        format!("part am29lv800bb-90\nset vcc=0\nwait 1us\nset vcc=1\n{traffic}write 0 F0\n");
    let text = printed(&script, "", 1);
    let [supply, arrow] = lines(&text, "VCC", "|<-");
    assert_eq!(supply.find('/'), arrow.find('|'), "{text}");
    assert!(
        supply.contains('~') && text.lines().all(|line| !line.contains('~') || line.len() <= 100)
    );
}

#[test]
fn a_bus_whose_driver_is_not_known_is_drawn_once() {
    let rows = [
        "0,1,1,1,00",
        "100,0,1,1,F0",
        "200,0,1,0,F0",
        "220,0,1,1,F0",
        "300,1,1,1,00",
        "400,1,1,1,00",
    ];
    let folder = Folder::new();
    folder.write("bus.csv", format!("time [ns],ce_n,oe_n,we_n,dq[7:0]\n{}\n", rows.join("\n")));
    let text = folder.norbench("check bus.csv --part am29f016-90 --resolution 1ns").exits(1).stdout;
    assert!(
        lines(&text, "DQ", "tWP 20 ns (")[0].contains("F0") && !text.contains("DQ host"),
        "{text}"
    );
}
