//! Bad files are refused in place, and untidy ones are read.

use crate::common::Folder;
use crate::{FPGA, edited, report, run};

#[test]
fn a_mistake_is_shown_where_it_is() {
    let deep = format!("'{}1ns'", "(".repeat(100_000));
    for (old, new, place, advice) in [
        ("setup =", "setpu =", "14:1", "did you mean `setup`"),
        ("[delay]", "[delays]", "22:2", "did you mean `delay`"),
        ("\"4ns\"", "4", "14:9", "no unit"),
        ("\"4ns\"", "'4'", "14:9", "no unit"),
        ("\"4ns\"", "'clk - 4'", "14:9", "no unit"),
        ("\"4ns\"", "4ns", "14:", "quotes"),
        ("\"4ns\"", "'clk * clk'", "14:9", "only by a number"),
        ("\"4ns\"", "'2clk'", "14:9", "2 * clk"),
        ("\"4ns\"", "'clk / (wait - 3)'", "14:9", "divides by"),
        ("\"4ns\"", "'(1ns'", "14:9", "`)`"),
        ("\"4ns\"", &deep, "14:9", "limit"),
        ("4 + wait", "4 + wiat", "10:9", "did you mean `wait`"),
        ("oe_n = \"1ns\"", "oe_n = '1'", "25:8", "needs a unit"),
        ("oe_n = \"1ns\"", "oe_n = '-1ns'", "25:8", "cannot be"),
        ("[\"3ns\", \"13ns\"]", "['13ns', '3ns']", "24:8", "above the maximum"),
        ("[0, 15]", "[15, 0]", "7:19", "above the maximum"),
        ("sample = \"(2", "sample = \"(5", "13:10", "160 ns is outside its cycle of 140 ns"),
        ("oe_n = [\"clk\"", "oe_n = [\"-clk\"", "12:9", "outside its cycle"),
        ("we_n = [\"clk\"", "we_n = [\"6*clk\"", "19:18", "is not after"),
        ("sample = \"(2 + wait) * clk\"", "", "9:", "has no `sample`"),
        ("[\"0ns\", \"(2 + wait) * clk\"]", "'low'", "18:8", "tied low"),
        ("50MHz", "50", "5:9", "50MHz"),
        ("clock = \"50MHz\"", "", "10:9", "give [host] a clock"),
        ("800bb-90", "800bb-95", "1:8", "no grade"),
        ("width = 16", "width = 32", "2:9", "no x32 mode"),
        ("clock =", "kind = 'z80'\nclock =", "10:", "--print-host z80"),
        (
            "setup =",
            "spacings = [{ from = 'oe_fall', to = 'sample', max = '1ns' }]\nsetup =",
            "14:1",
            "no cycle can keep",
        ),
    ] {
        run(&edited(FPGA, &[(old, new)]), "").refuses(&[&format!("board.toml:{place}"), advice]);
    }
}

#[test]
fn a_built_in_host_is_held_to_what_it_can_do() {
    for (host, place, advice) in [
        ("kind = 'z81'\nclock = '4MHz'", "3:8", "did you mean `z80`"),
        ("kind = 'z80'", "2:", "has no `clock`"),
        ("kind = 'mc68000'\nclock = '25MHz'", "4:9", "only up to 20 MHz"),
        ("kind = 'z80'\nclock = '8MHz'\ngrade = '6MHz'", "4:9", "only up to 6.172 MHz"),
        (
            "kind = 'z80'\nclock = '4MHz'\nfigures.data_hlod = '1ns'",
            "5:9",
            "did you mean `data_hold`",
        ),
        ("kind = 'z80'\nclock = '4MHz'\nmode = 'A'", "5:8", "has no modes"),
        ("kind = 'z80'\nclock = '4MHz'\nsettings.waits = 1", "5:10", "did you mean `wait`"),
        ("kind = 'stm32f4-fsmc'\nclock = '4MHz'\nsettings.addset = 16", "5:19", "0 to 15"),
    ] {
        let board = format!("part = 'am29f016-90'\n[host]\n{host}");
        run(&board, "").refuses(&[&format!("board.toml:{place}"), advice]);
    }
}

#[test]
fn letter_case_line_ends_and_encoding_make_no_difference() {
    let text =
        format!("\u{FEFF}{}", FPGA.to_uppercase().replace('\n', "\r\n").replace(" = ", "\t=\t"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let untidy = Folder::new().write("b.toml", bytes).norbench("board b.toml --format json");
    assert_eq!(untidy.exits(1).json()["timing"], report(FPGA, "", 1)["timing"]);
}
