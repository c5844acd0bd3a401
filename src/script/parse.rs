//! Turns lines into statements, checking each against the part and the width at that point.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Source;
use super::statement::{Checks, Setting, Statement};
use super::words::{Parsed, Word, Words, lines};
use crate::bench::Times;
use crate::checker::Code;
use crate::error::{Diagnostic, Error, suggest};
use crate::image::Image;
use crate::model::STUCK_WORDS;
use crate::part::{Parameter, Part};
use crate::pins::{Address, Bits, Level, Offset, Pin, Width};
use crate::time::Time;

type Rule = for<'a> fn(&mut Parser, &mut Words<'a>) -> Parsed<Statement>;

/// Each statement's form, which starts with its keyword, and the rule that reads the rest.
const RULES: [(&str, Rule); 14] = [
    ("write ADDR DATA", |p, w| Ok(Statement::Write(p.address(w)?, p.data(w)?))),
    ("read ADDR [expect DATA [mask MASK]] [toggles MASK] [holds MASK]", |p, w| {
        Ok(Statement::Read(p.address(w)?, p.checks(w)?))
    }),
    ("sample [expect DATA [mask MASK]] [toggles MASK] [holds MASK]", |p, w| {
        Ok(Statement::Sample(p.checks(w)?))
    }),
    ("wait TIME|ready", Parser::wait),
    ("set PIN=VALUE...", Parser::set),
    ("timing NAME=TIME...", |p, w| Ok(Statement::Timing(w.repeat(|w| p.timing(w))?))),
    ("identify", |_, _| Ok(Statement::Identify)),
    ("program ADDR DATA...", Parser::program),
    ("erase sector ADDR...|chip", Parser::erase),
    ("program-file FILE [ADDR]", |p, w| Ok(Statement::ProgramFile(p.image(w)?))),
    ("verify-file FILE [ADDR]", |p, w| Ok(Statement::VerifyFile(p.image(w)?))),
    ("protect ADDR...", |p, w| Ok(Statement::Protect(w.repeat(|w| p.address(w))?))),
    ("stuck word|sector ADDR", Parser::stuck),
    ("expect ready|busy|finding CODE", |_, w| expectation(w)),
];

const HEADERS: [&str; 2] = ["part", "width"];

const PINS: [Pin; 9] = {
    use Pin::{A9, Acc, ByteN, CeN, OeN, ResetN, Vcc, WeN, WpN};
    [CeN, OeN, WeN, ResetN, ByteN, WpN, Acc, A9, Vcc]
};

/// The part and width to run on: those given, or else the script's own.
pub(super) fn target(
    text: &str,
    part: Option<Part>,
    width: Option<Width>,
) -> Parsed<(Part, Width)> {
    let (mut own_part, mut own_width) = (None::<(Part, Word)>, None::<(Width, Word)>);
    for words in lines(text) {
        let mut words = words?;
        if words.accept("part") {
            header(&mut words, "part NAME-GRADE", &mut own_part)?;
        } else if words.accept("width") {
            header(&mut words, "width 8|16|32", &mut own_width)?;
        }
    }
    let part = part.or(own_part.map(|(part, _)| part)).ok_or_else(|| {
        Diagnostic::new("no part is named")
            .help("add a line such as `part am29lv800bb-90`, or give --part")
    })?;
    let width = match (width, own_width) {
        (None, Some((width, word))) => {
            part.choose_width(Some(width)).map_err(|no| word.refuse(no))?
        }
        _ => part.choose_width(width).map_err(|no| Diagnostic::new(no.to_string()))?,
    };
    Ok((part, width))
}

fn header<'a, T: std::str::FromStr<Err = Error>>(
    words: &mut Words<'a>,
    usage: &'static str,
    slot: &mut Option<(T, Word<'a>)>,
) -> Parsed<()> {
    words.usage = usage;
    let word = words.require("the value")?;
    let value = word.text.parse().map_err(|error| word.refuse(error))?;
    if slot.replace((value, word)).is_some() {
        let help = "keep one; to change the width during a run, set byte_n or word_n";
        return Err(word.refuse("the script has said this before").help(help));
    }
    words.end()
}

pub(super) fn statements(
    source: &Source,
    part: Part,
    width: Width,
) -> Parsed<Vec<(usize, Statement)>> {
    let mut parser = Parser {
        part,
        width,
        folder: source.path.parent().unwrap_or(Path::new("")).to_owned(),
        images: HashMap::new(),
        waited: Time::ZERO,
        stuck_words: 0,
        has_read: false,
    };
    let keyword = |usage: &'static str| usage.split(' ').next().unwrap_or(usage);
    let rules = RULES.iter().map(|&(usage, rule)| (keyword(usage), Some((usage, rule))));
    let choices: Vec<_> = rules.chain(HEADERS.map(|name| (name, None))).collect();

    let mut statements = Vec::new();
    for words in lines(&source.text) {
        let mut words = words?;
        if let Some((usage, rule)) =
            words.require("a statement")?.choose("a statement", &choices)?
        {
            words.usage = usage;
            statements.push((words.line(), rule(&mut parser, &mut words)?));
            words.end()?;
        }
    }
    Ok(statements)
}

/// What the statements so far mean for the next one.
struct Parser {
    part: Part,
    width: Width,
    folder: PathBuf,
    images: HashMap<(PathBuf, Offset), Arc<Image>>,
    waited: Time,
    stuck_words: usize,
    has_read: bool,
}

impl Parser {
    fn address(&self, words: &mut Words) -> Parsed<Address> {
        let word = words.require("an address")?;
        self.checked_address(&word, word.number()?)
    }

    fn checked_address(&self, word: &Word, address: u32) -> Parsed<Address> {
        self.part.check_address(Address(address), self.width).map_err(|error| {
            word.refuse(error)
                .help("addresses are hexadecimal, and count in units of the bus width")
        })?;
        Ok(Address(address))
    }

    fn data(&self, words: &mut Words) -> Parsed<u32> {
        let word = words.require("the data")?;
        self.data_bits(&word)?;
        word.number()
    }

    fn data_bits(&self, word: &Word) -> Parsed<Bits> {
        let bits = word.bits()?;
        self.width.check(bits.ones()).map_err(|error| word.refuse(error))?;
        Ok(bits.masked(self.width.mask()))
    }

    fn checks(&mut self, words: &mut Words) -> Parsed<Checks> {
        let mut checks = Checks::default();
        if words.accept("expect") {
            let expected = self.data_bits(&words.require("the data")?)?;
            let mask = if words.accept("mask") { self.mask(words)? } else { u32::MAX };
            checks.expected = Some((expected, mask));
        }
        while let Some(word) = words.peek().filter(|word| word.is("toggles") || word.is("holds")) {
            if !self.has_read {
                let help = "put a `read` or `sample` before this one";
                return Err(word.refuse("there is no earlier read to compare with").help(help));
            }
            words.optional();
            let lines = if word.is("toggles") { &mut checks.toggles } else { &mut checks.holds };
            *lines |= self.mask(words)?;
        }
        self.has_read = true;
        Ok(checks)
    }

    fn mask(&self, words: &mut Words) -> Parsed<u32> {
        let word = words.require("the mask")?;
        self.data_bits(&word)?;
        word.number()
    }

    fn wait(&mut self, words: &mut Words) -> Parsed<Statement> {
        if words.accept("ready") {
            return Ok(Statement::WaitReady);
        }
        let (time, word) = words.time()?;
        self.waited += time;
        if time < Time::ZERO || self.waited > Time::LIMIT {
            return Err(word.refuse(Error::TimeLimit));
        }
        Ok(Statement::Wait(time))
    }

    /// The changes are simultaneous, so a new width holds for the address and data beside it.
    fn set(&mut self, words: &mut Words) -> Parsed<Statement> {
        let pairs = words.repeat(|w| Ok((w.name_and_equals("a pin")?, w.require("a value")?)))?;
        let (buses, pins): (Vec<_>, Vec<_>) =
            pairs.into_iter().partition(|(name, _)| name.is("a") || name.is("dq"));
        let (mut widths, mut others) = (Vec::new(), Vec::new());
        for (name, value) in pins {
            let (pin, level) = self.pin_level(&name, &value)?;
            if pin == Pin::ByteN {
                self.width = self.part.width(level == Level::Low);
            }
            if pin == Pin::ByteN { &mut widths } else { &mut others }
                .push(Setting::Pin(pin, level));
        }
        let mut settings = widths;
        for (name, value) in buses {
            settings.push(if name.is("a") {
                self.checked_address(&value, value.bits()?.ones())?;
                Setting::Address(value.bits()?)
            } else {
                Setting::Data(self.data_bits(&value)?)
            });
        }
        // After the address, so that `a9` overrules its bit.
        settings.extend(others);
        Ok(Statement::Set(settings))
    }

    fn pin_level(&self, name: &Word, value: &Word) -> Parsed<(Pin, Level)> {
        let pins = PINS.into_iter().filter(|&pin| self.part.has_pin(pin));
        let pins: Vec<(String, Pin)> = pins.map(|pin| (self.part.pin_name(pin), pin)).collect();
        let Some(&(_, pin)) = pins.iter().find(|(known, _)| name.is(known)) else {
            let names = ["a", "dq"].into_iter().chain(pins.iter().map(|(name, _)| name.as_str()));
            let message = format!("the {} has no pin `{}`", self.part.title(), name.text);
            return Err(name.refuse(message).help(suggest(name.text, names)));
        };
        let mut levels = vec![("0", Level::Low), ("1", Level::High)];
        if pin != Pin::Vcc {
            levels.extend([("x", Level::Unknown), ("z", Level::Floating)]);
        }
        if pin.takes_high_voltage() {
            levels.push((if pin == Pin::Acc { "vhh" } else { "vid" }, Level::HighVoltage));
        }
        let Some(&(_, level)) = levels.iter().find(|(known, _)| value.is(known)) else {
            let known: Vec<&str> = levels.iter().map(|(name, _)| *name).collect();
            let message = format!("{} cannot be set to `{}`", name.text, value.text);
            return Err(value.refuse(message).help(format!("use one of {}", known.join(", "))));
        };
        Ok((pin, level))
    }

    fn timing(&self, words: &mut Words) -> Parsed<(Parameter, Time)> {
        let name = words.name_and_equals("a parameter")?;
        let choices: Vec<(&str, Parameter)> =
            Parameter::ALL.iter().map(|&p| (p.name(), p)).collect();
        let parameter = name.choose("an AC parameter", &choices)?;
        let (time, _) = words.time()?;
        Times::new(self.part).with(parameter, time).map_err(|error| name.refuse(error))?;
        Ok((parameter, time))
    }

    fn program(&mut self, words: &mut Words) -> Parsed<Statement> {
        let start = self.address(words)?;
        let mut next = start.0;
        let data = words.repeat(|words| {
            words.peek().map(|word| self.checked_address(&word, next)).transpose()?;
            next += 1;
            self.data(words)
        })?;
        Ok(Statement::Program(start, data))
    }

    fn erase(&mut self, words: &mut Words) -> Parsed<Statement> {
        let choices = [("chip", true), ("sector", false)];
        Ok(if words.require("`chip` or `sector`")?.choose("something to erase", &choices)? {
            Statement::EraseChip
        } else {
            Statement::EraseSectors(words.repeat(|words| self.address(words))?)
        })
    }

    fn stuck(&mut self, words: &mut Words) -> Parsed<Statement> {
        let kind = words.require("`word` or `sector`")?;
        if !kind.choose("something that can be stuck", &[("word", true), ("sector", false)])? {
            return Ok(Statement::StickSector(self.address(words)?));
        }
        self.stuck_words += 1;
        if self.stuck_words > STUCK_WORDS {
            return Err(kind.refuse(Error::TooManyStuckWords { most: STUCK_WORDS }));
        }
        Ok(Statement::StickWord(self.address(words)?))
    }

    fn image(&mut self, words: &mut Words) -> Parsed<Arc<Image>> {
        let name = words.require("a file")?;
        let base = if words.peek().is_some() { self.address(words)? } else { Address(0) };
        let key = (self.folder.join(name.text), base.offset(self.width));
        if let Some(image) = self.images.get(&key) {
            return Ok(Arc::clone(image));
        }
        let image = Image::read(&key.0, self.part, key.1).map_err(|error| match error {
            Error::Input(inside) if inside.0.line.is_some() => inside,
            Error::Input(whole) => name.refuse(whole),
            _ => name.refuse(error).help("a path is relative to the script's folder"),
        })?;
        Ok(Arc::clone(self.images.entry(key).or_insert(Arc::new(image))))
    }
}

fn expectation(words: &mut Words) -> Parsed<Statement> {
    let choices = [("ready", Some(true)), ("busy", Some(false)), ("finding", None)];
    if let Some(ready) = words.require("what to expect")?.choose("something to expect", &choices)? {
        return Ok(Statement::ExpectReady(ready));
    }
    let codes: Vec<(&str, Code)> = Code::all().map(|code| (code.name(), code)).collect();
    Ok(Statement::ExpectFinding(words.require("a code")?.choose("a finding's code", &codes)?))
}
