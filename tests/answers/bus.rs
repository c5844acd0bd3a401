//! A capture of a slow, legal host, with whatever answers a test gives the chip.

use std::collections::BTreeMap;
use std::fmt::Write;

use norbench::Time;
use serde_json::Value;

use crate::common::{Folder, Run, codes};

/// A part on one of its buses.
#[derive(Clone, Copy)]
pub struct Chip {
    name: &'static str,
    address_lines: u32,
    width: u32,
    unlock: [u32; 2],
}

const fn chip(name: &'static str, address_lines: u32, width: u32, unlock: [u32; 2]) -> Chip {
    Chip { name, address_lines, width, unlock }
}

pub const F016: Chip = chip("am29f016-90", 21, 8, [0x555, 0x2AA]);
pub const LV800: Chip = chip("am29lv800bb-90", 19, 16, [0x555, 0x2AA]);
pub const LV800_X8: Chip = chip("am29lv800bb-90", 20, 8, [0xAAA, 0x555]);
/// Its second bank starts at 10000h.
pub const DL400: Chip = chip("am29dl400bb-90", 18, 16, [0x555, 0x2AA]);
pub const PDL128: Chip = chip("am29pdl128g-90", 22, 32, [0x555, 0x2AA]);
pub const SST040: Chip = chip("sst39sf040-70", 19, 8, [0x5555, 0x2AAA]);

/// By a signal's name; `None` while nothing drives it.
type Change = (&'static str, Option<u32>);

#[derive(Clone)]
pub struct Bus {
    chip: Chip,
    /// In nanoseconds.
    now: u64,
    changes: Vec<(u64, Change)>,
    /// The length of a write pulse, and the strobes that it lowers.
    pulse: u64,
    write_strobes: Vec<&'static str>,
    start: u64,
    period: Option<u64>,
}

impl Chip {
    /// `steps` are separated by `;`, and their numbers are hexadecimal. A read takes 500 ns, and so
    /// does a write.
    ///
    /// | Step | Makes |
    /// | --- | --- |
    /// | `w ADDR DATA` | A write |
    /// | `r ADDR DATA...` | A read for each answer. `A>B` changes in mid-read |
    /// | `poll ADDR STATUS TIME` | Two reads that toggle DQ6, and two more after so long |
    /// | `command DATA`, `program ADDR DATA`, `erase ADDR...`, `erase-chip` | Their writes |
    /// | `TIME` | A pause |
    /// | `NAME=LEVEL` | A change of a signal |
    /// | `pulse TIME`, `strobes NAME...` | Later writes so long, or with these strobes |
    pub fn bus(self, steps: &'static str) -> Bus {
        let idle =
            [("a", Some(0)), ("dq", None), ("ce_n", Some(1)), ("oe_n", Some(1)), ("we_n", Some(1))];
        let changes = idle.map(|change| (0, change)).to_vec();
        let write_strobes = vec!["ce_n", "we_n"];
        Bus { chip: self, now: 1000, changes, pulse: 200, write_strobes, start: 0, period: None }
            .then(steps)
    }
}

fn hex(text: &str) -> u32 {
    u32::from_str_radix(text, 16).unwrap()
}

fn ns(text: &str) -> u64 {
    text.parse::<Time>().unwrap().as_ps() as u64 / 1000
}

impl Bus {
    pub fn then(mut self, steps: &'static str) -> Self {
        steps.split(';').for_each(|step| self.step(&step.split_whitespace().collect::<Vec<_>>()));
        self
    }

    fn step(&mut self, words: &[&'static str]) {
        match *words {
            ["w", address, data] => self.write(hex(address), hex(data)),
            ["r", address, ref answers @ ..] => {
                for answer in answers {
                    self.read(hex(address), &answer.split('>').map(hex).collect::<Vec<_>>());
                }
            }
            ["poll", address, status, time] => {
                for pause in [ns(time), 0] {
                    self.read(hex(address), &[hex(status) | 0x40]);
                    self.read(hex(address), &[hex(status)]);
                    self.now += pause;
                }
            }
            ["command", data] => self.command(self.chip.unlock[0], hex(data)),
            ["program", address, data] => {
                self.step(&["command", "A0"]);
                self.write(hex(address), hex(data));
            }
            ["erase", first, ref others @ ..] => {
                self.step(&["command", "80"]);
                self.command(hex(first), 0x30);
                others.iter().for_each(|other| self.write(hex(other), 0x30));
            }
            ["erase-chip"] => {
                ["80", "10"].into_iter().for_each(|data| self.step(&["command", data]))
            }
            ["pulse", time] => self.pulse = ns(time),
            ["strobes", ref names @ ..] => self.write_strobes = names.to_vec(),
            [word] => match word.split_once('=') {
                Some((name, level)) => self.set(0, name, (level != "z").then(|| hex(level))),
                None => self.now += ns(word),
            },
            _ => panic!("{words:?} is no step"),
        }
    }

    fn set(&mut self, delay: u64, name: &'static str, level: Option<u32>) {
        self.changes.push((self.now + delay, (name, level)));
    }

    fn command(&mut self, address: u32, data: u32) {
        self.write(self.chip.unlock[0], 0xAA);
        self.write(self.chip.unlock[1], 0x55);
        self.write(address, data);
    }

    /// It ends 50 ns after its pulse, so that RY/BY# may fall then.
    fn write(&mut self, address: u32, data: u32) {
        self.set(100, "a", Some(address));
        self.set(100, "dq", Some(data));
        for name in self.write_strobes.clone() {
            let (fall, rise) = if name == "we_n" { (450 - self.pulse, 450) } else { (150, 500) };
            self.set(fall, name, Some(0));
            self.set(rise, name, Some(1));
        }
        self.set(500, "dq", None);
        self.now += 500;
    }

    fn read(&mut self, address: u32, answers: &[u32]) {
        self.set(50, "a", Some(address));
        for name in ["ce_n", "oe_n"] {
            self.set(100, name, Some(0));
            self.set(450, name, Some(1));
        }
        for (delay, &answer) in [130, 300, 380].into_iter().zip(answers) {
            self.set(delay, "dq", Some(answer));
        }
        self.set(460, "dq", None);
        self.now += 500;
    }

    /// As a trigger would leave it, with nothing before `start` nanoseconds.
    pub fn from(&self, start: u64) -> Self {
        Self { start, ..self.clone() }
    }

    pub fn end(&self) -> u64 {
        self.now
    }

    /// With only so many address lines, from the lowest up.
    pub fn with_address_lines(mut self, count: u32) -> Self {
        self.chip.address_lines = count;
        self
    }

    /// As an analyser sees it, with pull-ups on DQ.
    pub fn sampled_every(self, period: u64) -> Self {
        Self { period: Some(period), ..self }
    }

    fn vcd(&self) -> String {
        let bits = |name: &str| match name {
            "a" => self.chip.address_lines,
            "dq" => self.chip.width,
            _ => 1,
        };
        let mut changes = self.changes.clone();
        changes.sort_by_key(|&(time, _)| time);
        let mut instants: BTreeMap<u64, BTreeMap<&str, Option<u32>>> = BTreeMap::new();
        for (time, (name, level)) in changes {
            let time = time.max(self.start).next_multiple_of(self.period.unwrap_or(1));
            instants.entry(time).or_default().insert(name, level.or(self.period.map(|_| u32::MAX)));
            // A pin that a test adds is high until it is set.
            instants.first_entry().unwrap().get_mut().entry(name).or_insert(Some(1));
        }

        let mut text = String::from("$timescale 1ns $end\n$scope module tb $end\n");
        for name in instants.values().next().unwrap().keys() {
            writeln!(text, "$var wire {} {name} {name} $end", bits(name)).unwrap();
        }
        text += "$upscope $end\n$enddefinitions $end\n";
        for (time, levels) in &instants {
            writeln!(text, "#{time}").unwrap();
            for (name, level) in levels {
                let digits =
                    level.map(|level| format!("{:b}", level & u32::MAX >> (32 - bits(name))));
                writeln!(text, "b{} {name}", digits.as_deref().unwrap_or("z")).unwrap();
            }
        }
        text + &format!("#{}\n", self.now + 1000)
    }

    pub fn run(&self, arguments: &str) -> Run {
        let resolution = self.period.map(|period| format!("--resolution {period}ns"));
        let (part, resolution) = (self.chip.name, resolution.unwrap_or_default());
        let command = format!("check bus.vcd --part {part} --format json {resolution} {arguments}");
        Folder::new().write("bus.vcd", self.vcd()).norbench(&command)
    }

    #[track_caller]
    pub fn check_with(&self, arguments: &str) -> Checked {
        Checked(self.run(arguments).json())
    }

    #[track_caller]
    pub fn check(&self) -> Checked {
        self.check_with("")
    }
}

/// A JSON report.
pub struct Checked(pub Value);

impl Checked {
    /// It has this verdict, and findings of just these codes, in alphabetical order.
    #[track_caller]
    pub fn is(self, verdict: &str, expected: &[&str]) -> Self {
        let found = (self.0["verdict"].as_str().unwrap(), codes(&self.0));
        assert_eq!(found, (verdict, expected.to_vec()), "{:#}", self.0["findings"]);
        self
    }

    #[track_caller]
    pub fn passes_clean(self) -> Self {
        self.is("pass", &[])
    }

    #[track_caller]
    fn holds(self, field: &str, phrase: &str, expected: bool) -> Self {
        let text = self.0[field].to_string();
        assert_eq!(text.contains(phrase), expected, "`{phrase}` in {text}");
        self
    }

    /// A finding has these words.
    #[track_caller]
    pub fn says(self, phrase: &str) -> Self {
        self.holds("findings", phrase, true)
    }

    /// A note beside the verdict has them.
    #[track_caller]
    pub fn doubts(self, phrase: &str) -> Self {
        self.holds("caveats", phrase, true)
    }

    #[track_caller]
    pub fn has_no_doubt(self) -> Self {
        assert_eq!(self.0["caveats"], Value::Array(Vec::new()));
        self
    }

    #[track_caller]
    pub fn notes_nothing_of(self, phrase: &str) -> Self {
        self.holds("notes", phrase, false)
    }

    pub fn endings(&self) -> Vec<&str> {
        let operations = self.0["operations"].as_array().unwrap();
        operations.iter().filter_map(|operation| operation["ending"].as_str()).collect()
    }
}
