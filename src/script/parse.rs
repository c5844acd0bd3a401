//! Turns lines into statements, checking each against the part and the width at that point.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::condition::Condition;
use super::header::Header;
use super::scope::{Division, Scope};
use super::statement::{Checks, Setting, Statement};
use super::words::{Parsed, Word, Words, keyword, lines};
use super::{Source, header};
use crate::bench::Times;
use crate::checker::Code;
use crate::error::Error;
use crate::image::{Image, ImageOptions, Socket};
use crate::model::STUCK_WORDS;
use crate::part::{Catalogue, Feature, Parameter, Part};
use crate::pins::{Address, Bits, Level, Offset, Pin, Width};
use crate::prose::suggest;
use crate::time::Time;

type Rule = for<'a> fn(&mut Parser, &mut Words<'a>) -> Parsed<Statement>;

/// Each statement's form, which starts with its keyword, and the rule that reads the rest.
const RULES: [(&str, Rule); 17] = [
    ("write ADDR DATA", |p, w| Ok(Statement::Write(p.scope.address(w)?, p.scope.data(w)?))),
    ("read ADDR [expect DATA [mask MASK]] [toggles MASK] [holds MASK]", |p, w| {
        Ok(Statement::Read(p.scope.address(w)?, p.checks(w)?))
    }),
    ("sample [expect DATA [mask MASK]] [toggles MASK] [holds MASK]", |p, w| {
        Ok(Statement::Sample(p.checks(w)?))
    }),
    ("wait TIME|ready", Parser::wait),
    ("set PIN=VALUE...", Parser::set),
    ("timing NAME=TIME...", |p, w| Ok(Statement::Timing(w.repeat(|w| p.timing(w))?))),
    ("unlock", |_, _| Ok(Statement::Unlock)),
    ("command DATA [BANK]", |p, w| p.command(w)),
    ("identify", |_, _| Ok(Statement::Identify)),
    ("program ADDR DATA...", Parser::program),
    ("erase sector ADDR...|chip", Parser::erase),
    ("program-file FILE [ADDR]", |p, w| Ok(Statement::ProgramFile(p.image(w)?))),
    ("verify-file FILE [ADDR]", |p, w| Ok(Statement::VerifyFile(p.image(w)?))),
    ("protect ADDR...", |p, w| p.protect(w)),
    ("stuck word|sector ADDR", Parser::stuck),
    ("expect ready|busy|finding CODE", |_, w| expectation(w)),
    ("allow CODE...", |_, w| Ok(Statement::Allow(w.repeat(code)?))),
];

const EACH: &str = "each sector|group|bank";

/// The lines of a loop are parsed for each of up to 270 sectors.
const MAX_LOOP_LINES: usize = 1000;

/// Of all loops together, written out. Without it a small script could fill the memory.
const MAX_LOOP_WORDS: usize = 2_000_000;

/// What a line's first word makes it.
#[derive(Clone, Copy)]
enum Form {
    Statement(&'static str, Rule),
    /// `if` or `unless`: what the condition must be for the rest of the line to count.
    Guard(bool),
    Header,
    Each,
    End,
}

const PINS: [Pin; 9] = {
    use Pin::{A9, Acc, ByteN, CeN, OeN, ResetN, Vcc, WeN, WpN};
    [CeN, OeN, WeN, ResetN, ByteN, WpN, Acc, A9, Vcc]
};

pub(super) fn statements(
    source: &Source,
    header: &Header,
    part: Part,
    width: Width,
    image_options: ImageOptions,
) -> Parsed<Vec<(usize, Statement)>> {
    let rules = RULES.map(|(usage, rule)| (keyword(usage), Form::Statement(usage, rule)));
    let headers = header::RULES.map(|(usage, _)| (keyword(usage), Form::Header));
    let guards = [("if", Form::Guard(true)), ("unless", Form::Guard(false))];
    let mut parser = Parser {
        forms: [&rules[..], &headers, &guards, &[("each", Form::Each), ("end", Form::End)]]
            .concat(),
        scope: Scope::new(part, width),
        statements: Vec::new(),
        catalogue: header.catalogue.clone(),
        folder: source.folder().to_owned(),
        image_options,
        images: HashMap::new(),
        waited: Time::ZERO,
        loop_words: 0,
        stuck_words: 0,
        has_read: false,
    };
    let mut lines = lines(&source.text);
    while let Some(mut words) = lines.next().transpose()? {
        if words.accept("each") {
            parser.each(words, &mut lines)?;
        } else {
            parser.line(words)?;
        }
    }
    Ok(parser.statements)
}

/// The statements so far, and what they mean for the next one.
struct Parser {
    forms: Vec<(&'static str, Form)>,
    scope: Scope,
    statements: Vec<(usize, Statement)>,
    catalogue: Catalogue,
    folder: PathBuf,
    image_options: ImageOptions,
    images: HashMap<(PathBuf, Offset, Width), Arc<Image>>,
    waited: Time,
    loop_words: usize,
    stuck_words: usize,
    has_read: bool,
}

impl Parser {
    fn line(&mut self, mut words: Words) -> Parsed<()> {
        let (mut guarded, mut counts) = (false, true);
        loop {
            let word = words.require("a statement")?;
            match word.choose("a statement", &self.forms)? {
                Form::Guard(wanted) => {
                    words.usage = "if|unless NAME STATEMENT";
                    let condition = Condition::parse(words.require("a name")?, &self.catalogue)?;
                    counts &= condition.holds(self.scope.part, self.scope.width) == wanted;
                    guarded = true;
                }
                Form::Statement(usage, rule) if counts => {
                    words.usage = usage;
                    let statement = rule(self, &mut words)?;
                    self.statements.push((words.line(), statement));
                    return words.end();
                }
                // It may name pins and places that this part lacks.
                Form::Statement(..) => return Ok(()),
                Form::Header | Form::Each | Form::End if guarded => {
                    return Err(word
                        .refuse(format_args!("`{}` cannot be conditional", word.text))
                        .help("give it a line of its own"));
                }
                Form::Header => return Ok(()),
                Form::Each => {
                    return Err(word.refuse("loops do not nest").help("`end` the first one"));
                }
                Form::End => {
                    return Err(word
                        .refuse("no loop is open")
                        .help(format!("start with `{EACH}`")));
                }
            }
        }
    }

    /// Takes the lines up to `end`, and parses them once for each sector, group or bank.
    fn each<'a>(
        &mut self,
        mut head: Words<'a>,
        lines: &mut impl Iterator<Item = Parsed<Words<'a>>>,
    ) -> Parsed<()> {
        head.usage = EACH;
        let word = head.require("what to go through")?;
        let choices =
            [("sector", Division::Sector), ("group", Division::Group), ("bank", Division::Bank)];
        let spans = self.scope.spans(word.choose("something to go through", &choices)?);
        head.end()?;

        let unclosed = || word.refuse("this loop has no end").help("add a line `end`");
        let mut body = Vec::new();
        loop {
            let mut words = lines.next().ok_or_else(unclosed)??;
            if words.accept("end") {
                words.usage = "end";
                words.end()?;
                break;
            } else if body.len() == MAX_LOOP_LINES {
                let message =
                    format!("the loop is longer than the limit of {MAX_LOOP_LINES} lines");
                return Err(word.refuse(message).help("split it"));
            }
            body.push(words);
        }
        self.loop_words += spans.len() * body.iter().map(Words::count).sum::<usize>();
        if self.loop_words > MAX_LOOP_WORDS {
            let message =
                format!("written out, the loops are beyond the limit of {MAX_LOOP_WORDS} words");
            return Err(word.refuse(message).help("split the script"));
        }
        for (&this, &next) in spans.iter().zip(spans.iter().cycle().skip(1)) {
            self.scope.turn = Some([this, next]);
            body.iter().try_for_each(|words| self.line(words.clone()))?;
        }
        self.scope.turn = None;
        Ok(())
    }

    fn checks(&mut self, words: &mut Words) -> Parsed<Checks> {
        let mut checks = Checks::default();
        if words.accept("expect") {
            checks.expected = Some(self.expected(words)?);
        }
        while let Some(word) = words.peek().filter(|word| word.is("toggles") || word.is("holds")) {
            if !self.has_read {
                let help = "put a `read` or `sample` before this one";
                return Err(word.refuse("there is no earlier read to compare with").help(help));
            }
            words.optional();
            let lines = if word.is("toggles") { &mut checks.toggles } else { &mut checks.holds };
            *lines |= self.scope.mask(words)?;
        }
        self.has_read = true;
        Ok(checks)
    }

    /// `DATA [mask MASK]`, or single lines, as in `DQ7=0 DQ3=1`.
    fn expected(&self, words: &mut Words) -> Parsed<(Bits, u32)> {
        let (mut data, mut mask) = (0, 0);
        while let Some(line) = words.peek().and_then(|word| self.scope.line(word)).transpose()? {
            let name = words.name_and_equals("a data line")?;
            if mask & line != 0 {
                return Err(name.refuse("this line has a level already").help("keep one"));
            }
            data |= words.require("a level")?.choose("a level", &[("0", 0), ("1", line)])?;
            mask |= line;
        }
        if mask != 0 {
            return Ok((data.into(), mask));
        }
        let data = self.scope.data_bits(words.require("the data")?)?;
        Ok((data, if words.accept("mask") { self.scope.mask(words)? } else { u32::MAX }))
    }

    fn command(&self, words: &mut Words) -> Parsed<Statement> {
        let opcode = self.scope.data(words)?;
        let [first, _] = self.scope.part.unlock_addresses(self.scope.width);
        // The lines above those that a command cycle compares choose the bank.
        let compared = self.scope.part.command_lines(self.scope.width);
        let doubted = if self.scope.part.has(Feature::DoubtfulA11) { compared << 1 } else { 0 };
        let bank = self.optional_address(words)?.0 & !(compared | doubted);
        Ok(Statement::Command(Address(bank | first.0), opcode))
    }

    fn protect(&self, words: &mut Words) -> Parsed<Statement> {
        match words.peek() {
            Some(word) if !self.scope.part.has(Feature::Protection) => Err(word
                .refuse(self.scope.part.lacks(Feature::Protection.title()))
                .help("start the line with `if protection`, or remove it")),
            _ => Ok(Statement::Protect(words.repeat(|words| self.scope.address(words))?)),
        }
    }

    fn optional_address(&self, words: &mut Words) -> Parsed<Address> {
        if words.peek().is_some() { self.scope.address(words) } else { Ok(Address(0)) }
    }

    fn wait(&mut self, words: &mut Words) -> Parsed<Statement> {
        if words.accept("ready") {
            return Ok(Statement::WaitReady);
        }
        let (time, word) = self.scope.time(words)?;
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
        let (mut settings, mut others) = (Vec::new(), Vec::new());
        for (name, value) in pins {
            let (pin, level) = self.pin_level(&name, &value)?;
            if pin == Pin::ByteN {
                self.scope.width = self.scope.part.width(level == Level::Low);
                settings.push(Setting::Pin(pin, level));
            } else {
                others.push(Setting::Pin(pin, level));
            }
        }
        for (name, value) in buses {
            settings.push(if name.is("a") {
                Setting::Address(self.scope.address_bits(value)?)
            } else {
                Setting::Data(self.scope.data_bits(value)?)
            });
        }
        // After the address, so that `a9` overrules its bit.
        settings.extend(others);
        Ok(Statement::Set(settings))
    }

    fn pin_level(&self, name: &Word, value: &Word) -> Parsed<(Pin, Level)> {
        let pins = PINS.into_iter().filter(|&pin| self.scope.part.has_pin(pin));
        let pins: Vec<(String, Pin)> =
            pins.map(|pin| (self.scope.part.pin_name(pin), pin)).collect();
        let Some(&(_, pin)) = pins.iter().find(|(known, _)| name.is(known)) else {
            let names = ["a", "dq"].into_iter().chain(pins.iter().map(|(name, _)| name.as_str()));
            let message = format!("the {} has no pin `{}`", self.scope.part.title(), name.text);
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
        let (time, _) = self.scope.time(words)?;
        Times::new(self.scope.part).with(parameter, time).map_err(|error| name.refuse(error))?;
        Ok((parameter, time))
    }

    fn program(&mut self, words: &mut Words) -> Parsed<Statement> {
        let start = self.scope.address(words)?;
        let mut next = start.0;
        let data = words.repeat(|words| {
            words.peek().map(|word| self.scope.checked_address(word, next)).transpose()?;
            next += 1;
            self.scope.data(words)
        })?;
        Ok(Statement::Program(start, data))
    }

    fn erase(&mut self, words: &mut Words) -> Parsed<Statement> {
        let choices = [("chip", true), ("sector", false)];
        Ok(if words.require("`chip` or `sector`")?.choose("something to erase", &choices)? {
            Statement::EraseChip
        } else {
            Statement::EraseSectors(words.repeat(|words| self.scope.address(words))?)
        })
    }

    fn stuck(&mut self, words: &mut Words) -> Parsed<Statement> {
        let kind = words.require("`word` or `sector`")?;
        if !kind.choose("something that can be stuck", &[("word", true), ("sector", false)])? {
            return Ok(Statement::StickSector(self.scope.address(words)?));
        }
        self.stuck_words += 1;
        if self.stuck_words > STUCK_WORDS {
            return Err(kind.refuse(Error::TooManyStuckWords { most: STUCK_WORDS }));
        }
        Ok(Statement::StickWord(self.scope.address(words)?))
    }

    fn image(&mut self, words: &mut Words) -> Parsed<Arc<Image>> {
        let name = words.require("a file")?;
        let base = self.optional_address(words)?;
        let (part, width) = (self.scope.part, self.scope.width);
        let key = (self.folder.join(name.text), base.offset(width), width);
        if let Some(image) = self.images.get(&key) {
            return Ok(Arc::clone(image));
        }
        let socket = Socket { part, width, options: self.image_options };
        let image = Image::read(&key.0, socket, key.1).map_err(|error| name.refuse_file(error))?;
        Ok(Arc::clone(self.images.entry(key).or_insert(Arc::new(image))))
    }
}

fn expectation(words: &mut Words) -> Parsed<Statement> {
    let choices = [("ready", Some(true)), ("busy", Some(false)), ("finding", None)];
    if let Some(ready) = words.require("what to expect")?.choose("something to expect", &choices)? {
        return Ok(Statement::ExpectReady(ready));
    }
    code(words).map(Statement::ExpectFinding)
}

fn code(words: &mut Words) -> Parsed<Code> {
    let codes: Vec<(&str, Code)> = Code::all().map(|code| (code.name(), code)).collect();
    words.require("a code")?.choose("a finding's code", &codes)
}
