//! Pins among the signals of a whole design, and behind the latch of a multiplexed bus.

use std::fmt::Write;

use crate::common::{Folder, codes};
use crate::waveform::{Waveform, short_pulse};
use crate::{check, judgement, kinds, says};

/// Declares single lines in a scope, each as its identifier and its name. `R` is always high.
fn scope(name: &str, lines: &str, inner: &str) -> String {
    let lines: String =
        lines.split_terminator(',').map(|line| format!("$var wire 1 {line} $end ")).collect();
    format!("$scope module {name} $end {lines}{inner} $upscope $end ")
}

#[test]
fn the_signals_inside_a_model_or_a_controller_are_no_pins() {
    const PINS: &str = "C ce_n,O oe_n,W we_n";
    let vcd = short_pulse().vcd();
    let expected = check(&vcd, "").json();
    let core = scope("core", "R ce_ni,R oe_ni,R we_ni,W reset_n,W byte_n", "");
    let data = "$var wire 16 D dq [15:0] $end";
    for inner in [
        scope("memory", PINS, &core),
        scope("u_flash", &format!("{PINS},R dq_oe"), &format!("{data} {core}")),
        scope("dut", "C ce_no,O oe_no,W we_no,R we_n", ""),
    ] {
        let report =
            check(vcd.replace("$upscope", &format!("{inner} $upscope")), "").exits(1).json();
        assert_eq!(report["notes"][0], expected["notes"][0], "{inner}");
    }
    // A gate lies between the testbench's strobe and the flash's pin.
    let gated = vcd
        .replace("W we_n", "R we_n")
        .replace("$upscope", &(scope("flash", PINS, "") + "$upscope"));
    assert_eq!(judgement(&check(gated, "").json()), judgement(&expected));
}

#[test]
fn long_paths_take_no_more_memory_than_their_text() {
    // Spelt out, these paths would take 320 MB.
    let leaves: String =
        (0..20_000).map(|index| scope(&format!("u{index}"), "R busy", "")).collect();
    let deep = scope(&"long".repeat(4000), "", &leaves);
    let folder = Folder::new();
    folder.write("deep.vcd", short_pulse().vcd().replace("$upscope", &format!("{deep} $upscope")));
    folder
        .under("ulimit -d 200000", "check deep.vcd --part am29lv800bb-90 --map we_n=we_n")
        .exits(1);
}

/// An 8051 programs 5Ah at 1234h. Its upper address lines show `status` once ALE has fallen.
fn multiplexed(status: Option<u32>) -> String {
    let mut text = String::from(
        "$timescale 1ns $end $var wire 8 P ad [7:0] $end $var wire 13 A a [20:8] $end \
         $var wire 1 L ALE $end $var wire 1 C ce_n $end $var wire 1 O rd_n $end \
         $var wire 1 W wr_n $end $enddefinitions $end\n#0 bz P b0 A 0L 0C 1O 1W\n",
    );
    for (cycle, (address, data)) in
        [(0x5555, 0xAA), (0x2AAA, 0x55), (0x5555, 0xA0), (0x1234, 0x5A)].into_iter().enumerate()
    {
        let (at, low, high) = (|ns| 500 * cycle + ns, address & 0xFF, address >> 8);
        writeln!(text, "#{} 1L #{} b{low:b} P b{high:b} A", at(100), at(120)).unwrap();
        writeln!(text, "#{} 0L b{data:b} P b{:b} A", at(200), status.unwrap_or(high)).unwrap();
        writeln!(text, "#{} 0W #{} 1W #{} bz P", at(250), at(400), at(450)).unwrap();
    }
    text
}

#[test]
fn a_multiplexed_address_is_held_by_its_latch() {
    let renamed = multiplexed(None).replace(" ad ", " p0 ").replace(" a [20:8]", " p2 [12:0]");
    let low_strobe =
        renamed.replace("ALE", "adv").replace("1L", "~").replace("0L", "1L").replace('~', "0L");
    let check = |vcd: &str, map: &str| {
        Folder::new()
            .write("a.vcd", vcd)
            .norbench(&format!("check a.vcd --part am29f016-90 --format json {map}"))
    };
    for (vcd, map) in [
        (&multiplexed(None), ""),
        (&renamed, "--map ad=p0 --map a=p2"),
        (&low_strobe, "--map a=p2,p0 --map dq=p0 --map ale=!adv"),
        (&multiplexed(Some(3)), "--map a=latch(a),ad --map dq=ad"),
    ] {
        let report = check(vcd, map).exits(0).json();
        assert_eq!((codes(&report), kinds(&report)), (vec![], vec!["program"]), "{map}");
        assert_eq!(report["operations"][0]["address"], 0x1234, "{map}");
        assert!(says(&report, "caveats", "latch"), "{map}");
    }
    let unnamed = check(&multiplexed(None).replace("ALE", "AS"), "").json();
    assert!(says(&unnamed, "caveats", "--map ale="));
    check(&low_strobe, "--map ad=p0").refuses(&["--map ale="]);
}

#[test]
fn a_latch_is_not_looked_for_beside_the_flashs_own_address() {
    let vcd = Waveform::new().program(1, 2).vcd();
    let others = vcd.replace("spare", "ale").replace("$upscope", "$var wire 16 P ad $end $upscope");
    assert_eq!(check(others, "").json()["notes"], check(vcd, "").json()["notes"]);
}
