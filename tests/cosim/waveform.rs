//! One stimulus gives the same pins from the Rust harness, from Icarus and from Verilator, and
//! from the fast models and the plain ones.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use crate::common::{Folder, Run};
use crate::plain::assert_same_reports;
use crate::{build_plain, cosim, export};

/// What every part can do. No pin changes at time 0, where a waveform cannot show it.
const COMMON: &str = "
    wait 100ns
    identify
    program 100 5A 00 C3
    read 100 expect 5A
    set a=101 ce_n=0 oe_n=0
    wait 200ns
    set a=102
    wait 200ns
    set a=0 a9=vid
    wait 200ns
    set a9=0 ce_n=1 oe_n=1
    wait 100ns
    write 555 AA
    write 2AA 55
    write 555 80
    write 555 AA
    write 2AA 55
    write 0 30
    read 0
    wait 200us
    write 0 B0
    wait ready
    read 0
    read 0
    write 0 30
    wait ready
    read 100 expect FF mask FF
    write 555 AA
    write 2AA 55
    write 555 A0
    write 200 0
    wait 1us
    set reset_n=0
    wait 30us
    set reset_n=1
    wait 1us
    read 200
    wait 100ns
    set reset_n=vid
    wait 10us
    set reset_n=1
    wait 1us
    set vcc=0
    wait 1us
    set vcc=1
    wait 100us
";

const NARROW: &str = "
    set NARROW=0
    wait 100ns
    program 301 81
    read 301 expect 81
    read 300 expect FF mask FF
    wait 100ns
";

/// Each signal's changes, as binary digits.
struct Waveform(HashMap<String, BTreeMap<u64, String>>);

impl Waveform {
    fn parse(file: &[u8]) -> Self {
        let mut parser = vcd::Parser::new(file);
        let header = parser.parse_header().unwrap();
        let mut variables = HashMap::new();
        let mut items: Vec<_> = header.items.iter().collect();
        while let Some(item) = items.pop() {
            match item {
                vcd::ScopeItem::Scope(scope) => items.extend(&scope.items),
                vcd::ScopeItem::Var(variable) => _ = variables.insert(variable.code, variable),
                _ => {}
            }
        }
        let (mut signals, mut now) = (HashMap::<_, BTreeMap<_, _>>::new(), 0);
        for command in parser {
            let (code, digits) = match command.unwrap() {
                vcd::Command::ChangeScalar(code, value) => (code, value.to_string()),
                vcd::Command::ChangeVector(code, value) => (code, value.to_string()),
                vcd::Command::Timestamp(time) => {
                    now = time;
                    continue;
                }
                _ => continue,
            };
            let variable = variables[&code];
            let padding =
                digits[..1].replace('1', "0").repeat(variable.size as usize - digits.len());
            signals.entry(variable.reference.clone()).or_default().insert(now, padding + &digits);
        }
        Self(signals)
    }

    /// A pin that the part lacks is high.
    fn at(&self, signal: &str, time: u64) -> &str {
        self.0.get(signal).map_or("1", |changes| changes.range(..=time).next_back().unwrap().1)
    }

    /// Whenever a pin changes, and a picosecond to each side.
    fn times_of_interest(&self) -> Vec<u64> {
        let pins = ["a", "dq", "ce_n", "oe_n", "we_n", "reset_n", "ry_by_n", "vcc", "a9_vid"];
        let all = pins.iter().chain(&["byte_n", "word_n", "wp_n", "reset_vid", "host_drive"]);
        let changes = all.filter_map(|pin| self.0.get(*pin)).flat_map(BTreeMap::keys);
        let mut times: Vec<u64> = changes.flat_map(|&at| [at.max(1) - 1, at, at + 1]).collect();
        times.sort_unstable();
        times.dedup();
        times
    }

    /// The host's side, as `player.sv` reads it.
    fn stimulus(&self, width_pin: &str) -> String {
        let pins =
            ["ce_n", "oe_n", "we_n", "reset_n", width_pin, "wp_n", "vcc", "reset_vid", "a9_vid"];
        let mut rows = String::new();
        for time in self.times_of_interest() {
            let (a, dq) = (self.at("a", time), self.at("host_drive", time));
            let (data, driven) = (dq.replace('z', "0"), dq.replace('0', "1").replace('z', "0"));
            let levels = pins.map(|pin| self.at(pin, time)).concat();
            writeln!(rows, "{time} {a} {data} {driven} {levels}").unwrap();
        }
        rows
    }
}

fn compare(
    name: &str,
    address_bits: u32,
    data_bits: u32,
    simulator: &str,
) -> (Folder, Run, String) {
    let (width_pin, pins) = match data_bits {
        8 => ("none", ""),
        16 => ("byte_n", ".byte_n,"),
        _ => ("word_n", ".word_n(byte_n),.wp_n,.acc(1'b1),"),
    };
    let narrow = if data_bits > 8 { NARROW.replace("NARROW", width_pin) } else { String::new() };
    let folder = Folder::new();
    folder.write("test.nor", COMMON.to_owned() + &narrow);
    let script = folder.norbench(&format!("run test.nor --part {name}-90 --wave rust.vcd"));
    script.exits(0);
    let expected = Waveform::parse(&folder.read("rust.vcd"));
    folder.write("stimulus.txt", expected.stimulus(width_pin));

    let defines =
        format!("PART={name}+ADDRESS_BITS={address_bits}+DATA_BITS={data_bits}+PINS={pins}");
    let arguments = format!("--top player +define+{defines} --wave cosim.vcd");
    let run = cosim(&folder, &["tests/cosim/player.sv"], simulator, &arguments).exits(0);
    let context = format!("{name} under {simulator}");

    // What norbench saw. With two states, a bus that nobody drives reads 0.
    let found = Waveform::parse(&folder.read("cosim.vcd"));
    let with_z: &[&str] = if simulator == "icarus" { &["dq", "host_drive"] } else { &[] };
    let pins = ["a", "ce_n", "oe_n", "we_n", "reset_n", width_pin, "ry_by_n", "flash_drive"];
    for pin in pins.iter().chain(&["vcc", "reset_vid", "a9_vid"]).chain(with_z) {
        assert_eq!(found.0.get(*pin), expected.0.get(*pin), "{pin} of {context}");
    }

    // What the testbench saw on its own wires, between the changes.
    let mut compared = 0;
    for line in run.stderr.lines().filter_map(|line| line.strip_prefix("pins ")) {
        let [time, dq, ready] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let time: u64 = time.parse().unwrap();
        if expected.0.values().any(|changes| changes.contains_key(&time)) {
            continue;
        }
        let wanted = expected.at("dq", time);
        let agrees = |(seen, wanted): (char, char)| match (simulator, wanted) {
            ("verilator", 'x') => true,
            ("verilator", 'z') => seen == '0',
            _ => seen == wanted,
        };
        assert!(dq.chars().zip(wanted.chars()).all(agrees), "{context}: {line}, not {wanted}");
        assert_eq!(ready, expected.at("ry_by_n", time), "{context} at {time} ps");
        compared += 1;
    }
    assert!(compared > 200, "{context}: only {compared} samples");
    (folder, run, defines)
}

/// The plain model must give the testbench what the fast one did, even at the instants of change.
fn compare_both_kinds(name: &str, address_bits: u32, data_bits: u32, simulator: &str) {
    let (folder, fast, defines) = compare(name, address_bits, data_bits, simulator);
    folder.write("player.sv", include_str!("player.sv"));
    let design = format!("-D{} player.sv", defines.replace('+', " -D"));
    let (options, file) = design.rsplit_once(' ').unwrap();
    let models = format!("{options} {}", export(&folder, ""));
    let [program, built] = build_plain(&folder, simulator, &models, "player", file);
    let plain = folder.tool(program, &format!("{built} +norbench_stream=stream")).exits(0);
    let pins = |output: &str| {
        output.lines().filter(|line| line.starts_with("pins ")).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(pins(&plain.stdout), pins(&fast.stderr), "{name} under {simulator}");
    assert_same_reports(&folder.norbench("check stream --format json"), &fast);
}

#[test]
fn icarus_gives_the_pins_of_the_rust_harness_on_every_part() {
    for (name, address_bits, data_bits) in [
        ("am29f016", 21, 8),
        ("am29f032b", 22, 8),
        ("am29lv800bt", 19, 16),
        ("am29lv800bb", 19, 16),
        ("am29dl400bt", 18, 16),
        ("am29f400bb", 18, 16),
        ("am29pdl128g", 22, 32),
    ] {
        compare(name, address_bits, data_bits, "icarus");
    }
    compare_both_kinds("am29dl400bb", 18, 16, "icarus");
}

#[test]
fn verilator_gives_the_pins_of_the_rust_harness() {
    compare("am29pdl128g", 22, 32, "verilator");
}

#[test]
#[ignore = "Verilates a whole core; scripts/test-flows runs it"]
fn verilator_gives_the_same_pins_with_the_plain_model() {
    compare_both_kinds("am29lv800bb", 19, 16, "verilator");
}
