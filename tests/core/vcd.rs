//! The VCD shows the bus as a probe would.

use vcd::{Command, Parser};

use crate::common::Folder;

/// Each change of `name` in scope `flash`, with its time in picoseconds.
fn changes(vcd: &[u8], name: &str) -> Vec<(u64, String)> {
    let mut parser = Parser::new(vcd);
    let header = parser.parse_header().unwrap();
    assert_eq!(header.timescale, Some((1, vcd::TimescaleUnit::PS)));
    let wanted = header.find_var(&["flash", name]).unwrap().code;
    let (mut time, mut changes) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            Command::Timestamp(now) => time = now,
            Command::ChangeVector(code, bits) if code == wanted => {
                changes.push((time, bits.to_string()))
            }
            Command::ChangeScalar(code, bit) if code == wanted => {
                changes.push((time, bit.to_string()))
            }
            _ => {}
        }
    }
    changes
}

#[test]
fn dq_has_x_and_z_where_the_bus_would_and_survives_vcd2fst() {
    let script = "part am29lv800bb-90\nwidth 8\nwait 10ns\nset a=3 ce_n=0 oe_n=0\nwait 100ns\nset dq=0F\n\
                  wait 10ns\nset dq=z\nwait 10ns\nset oe_n=1\nwait 100ns\n";
    let folder = Folder::new();
    folder.write("read.nor", script).norbench("run read.nor --wave read.vcd").exits(1);
    let expected = [
        (0, "0zzzzzzzzzzzzzzz"),
        // A-1 is on DQ15, and the part drives at once.
        (10_000, "1zzzzzzzxxxxxxxx"),
        (100_000, "1zzzzzzz11111111"),
        // The host fights it on the upper four lines.
        (110_000, "1zzzzzzzxxxx1111"),
        (120_000, "1zzzzzzz11111111"),
        (130_000, "1zzzzzzzxxxxxxxx"),
        (160_000, "1zzzzzzzzzzzzzzz"),
    ]
    .map(|(time, bits)| (time, bits.to_owned()));
    assert_eq!(changes(&folder.read("read.vcd"), "dq"), expected);
    assert_eq!(changes(&folder.read("read.vcd"), "a")[1], (10_000, "1".to_owned()));

    folder.tool("vcd2fst", "read.vcd again.fst").exits(0);
    let again = folder.tool("fst2vcd", "again.fst").exits(0).stdout;
    assert_eq!(changes(again.as_bytes(), "dq"), expected);
}
