//! Reads waveforms with other people's parsers.

use std::collections::BTreeMap;

use vcd::{Command, Parser, ScopeItem};

use crate::common::Folder;

/// Each signal's changes, under its scope and name, with every digit of each value.
#[derive(Debug, Default, PartialEq)]
pub struct Dump {
    pub version: String,
    pub signals: BTreeMap<String, Vec<(u64, String)>>,
    pub end: u64,
}

impl Dump {
    /// An FST file goes through GTKWave's converter first.
    pub fn read(folder: &Folder, name: &str) -> Self {
        if name.ends_with(".fst") {
            Self::parse(&folder.tool("fst2vcd", name).exits(0).stdout)
        } else {
            Self::parse(&folder.text(name))
        }
    }

    fn parse(text: &str) -> Self {
        let mut parser = Parser::new(text.as_bytes());
        let header = parser.parse_header().unwrap();
        assert_eq!(header.timescale, Some((1, vcd::TimescaleUnit::PS)));
        let mut variables = BTreeMap::new();
        for item in &header.items {
            let ScopeItem::Scope(scope) = item else { continue };
            for item in &scope.items {
                let ScopeItem::Var(variable) = item else { continue };
                let name = format!("{}.{}", scope.identifier, variable.reference);
                variables.insert(variable.code, (name, variable.size as usize));
            }
        }
        let mut dump = Self { version: header.version.unwrap(), ..Self::default() };
        for command in parser {
            let (code, digits) = match command.unwrap() {
                Command::ChangeScalar(code, value) => (code, value.to_string()),
                Command::ChangeVector(code, value) => (code, value.to_string()),
                Command::Timestamp(time) => {
                    assert!(time >= dump.end, "time goes back to {time}");
                    dump.end = time;
                    continue;
                }
                _ => continue,
            };
            let (name, size) = &variables[&code];
            let fill = if digits.starts_with('1') { "0" } else { &digits[..1] };
            let whole = fill.repeat(size - digits.len()) + &digits;
            dump.signals.entry(name.clone()).or_default().push((dump.end, whole));
        }
        dump
    }

    pub fn changes(&self, signal: &str) -> Vec<(u64, &str)> {
        self.signals[signal].iter().map(|(time, digits)| (*time, digits.as_str())).collect()
    }

    pub fn at(&self, signal: &str, time: u64) -> &str {
        &self.signals[signal].iter().rfind(|(since, _)| *since <= time).unwrap().1
    }

    /// The changes of a text signal.
    pub fn words(&self, signal: &str) -> Vec<(u64, String)> {
        let text = |digits: &str| {
            let code = |at: usize| u8::from_str_radix(&digits[at..at + 8], 2).unwrap();
            let text: String = (0..digits.len()).step_by(8).map(code).map(char::from).collect();
            text.trim_end().to_owned()
        };
        self.signals[signal].iter().map(|(time, digits)| (*time, text(digits))).collect()
    }
}
