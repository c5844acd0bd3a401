//! The lines that say what a script runs on. They may stand anywhere in it.

use std::str::FromStr;

use super::Source;
use super::condition::Condition;
use super::words::{Line, Parsed, Word, Words, keyword, lines_like};
use crate::error::{Diagnostic, Error};
use crate::image::{ByteOrder, ImageOptions};
use crate::model::{Durations, Straps, ZeroToOne};
use crate::part::{Catalogue, Feature, Part};
use crate::pins::Width;

type Rule = for<'a> fn(&mut Header<'a>, Word<'a>, &mut Words<'a>) -> Parsed<()>;

const PART_FILE: &str = "part-file FILE";

/// Each line's form, and the rule that reads what follows its keyword.
pub(super) const RULES: [(&str, Rule); 11] = [
    ("part NAME-GRADE", |h, _, w| {
        let word = w.require("the part")?;
        once(&mut h.part, (h.catalogue.part(word.text).map_err(|no| word.refuse(no))?, word))
    }),
    // `Header::read` has added the file already.
    (PART_FILE, |_, _, w| w.require("a file").map(drop)),
    ("width 8|16|32", |h, _, w| once(&mut h.width, value(w)?)),
    ("only NAME...", |h, keyword, w| h.filter(keyword, true, w)),
    ("except NAME...", |h, keyword, w| h.filter(keyword, false, w)),
    ("durations typical|max", |h, _, w| {
        let choices = [("typical", Durations::Typical), ("max", Durations::Max)];
        once(&mut h.durations, choice(w, "a kind of duration", &choices)?)
    }),
    ("zero-to-one fail|succeed", |h, _, w| {
        let choices = [("fail", ZeroToOne::Fail), ("succeed", ZeroToOne::Succeed)];
        once(&mut h.zero_to_one, choice(w, "a response to a 1 over a 0", &choices)?)
    }),
    ("adverse", |h, keyword, _| once(&mut h.adverse, ((), keyword))),
    ("base ADDR", |h, _, w| {
        let word = w.require("the address")?;
        once(&mut h.base, (word.number()?, word))
    }),
    ("byte-order little|big", |h, _, w| once(&mut h.byte_order, value(w)?)),
    ("factory-locked", |h, keyword, _| {
        let any_of = vec![Condition::Has(Feature::SecSi)];
        h.filters.push(Filter { keyword, any_of, wanted: true });
        once(&mut h.factory_locked, ((), keyword))
    }),
];

/// The lines that may be of the header. It is read several times, and a script may be long.
pub(super) fn candidates(text: &str) -> Vec<Line> {
    lines_like(text, &RULES.map(|(usage, _)| keyword(usage)))
}

/// A value, and the word that gave it.
type Given<'a, T> = (T, Word<'a>);

#[derive(Default)]
pub(super) struct Header<'a> {
    pub catalogue: Catalogue,
    /// The variants of its own `part-file` lines.
    own_parts: Vec<Part>,
    pub part: Option<Given<'a, Part>>,
    width: Option<Given<'a, Width>>,
    durations: Option<Given<'a, Durations>>,
    zero_to_one: Option<Given<'a, ZeroToOne>>,
    factory_locked: Option<Given<'a, ()>>,
    adverse: Option<Given<'a, ()>>,
    base: Option<Given<'a, u32>>,
    byte_order: Option<Given<'a, ByteOrder>>,
    filters: Vec<Filter<'a>>,
}

/// A line that rules some parts or widths out.
struct Filter<'a> {
    keyword: Word<'a>,
    any_of: Vec<Condition>,
    wanted: bool,
}

impl<'a> Header<'a> {
    pub fn read(source: &'a Source) -> Parsed<Self> {
        let split = |(number, place): &Line| Words::split(&source.text[place.clone()], *number);
        let lines: Vec<Words> = source.header_lines.iter().map(split).collect::<Parsed<_>>()?;
        let own = part_files(source, &lines)?;
        let mut header = Self {
            own_parts: own.added().collect(),
            catalogue: own.overruled_by(&source.outside),
            ..Self::default()
        };
        for mut words in lines {
            let first = words.require("a statement")?;
            if let Some((usage, rule)) = RULES.iter().find(|(usage, _)| first.is(keyword(usage))) {
                words.usage = usage;
                rule(&mut header, first, &mut words)?;
                words.end()?;
            }
        }
        Ok(header)
    }

    fn filter(&mut self, keyword: Word<'a>, wanted: bool, words: &mut Words<'a>) -> Parsed<()> {
        let any_of =
            words.repeat(|words| Condition::parse(words.require("a name")?, &self.catalogue))?;
        self.filters.push(Filter { keyword, any_of, wanted });
        Ok(())
    }

    pub fn straps(&self) -> Straps {
        Straps {
            durations: self.durations.map(|(value, _)| value).unwrap_or_default(),
            zero_to_one: self.zero_to_one.map(|(value, _)| value).unwrap_or_default(),
            factory_locked: self.factory_locked.is_some(),
            adverse: self.adverse.is_some(),
            ..Straps::default()
        }
    }

    pub fn images(&self) -> ImageOptions {
        ImageOptions {
            base: self.base.map(|(value, _)| value),
            byte_order: self.byte_order.map(|(value, _)| value),
            ..ImageOptions::default()
        }
    }

    /// The part and width to run on: those given, or else the script's own.
    pub fn target(&self, part: Option<Part>, width: Option<Width>) -> Parsed<(Part, Width)> {
        let part = part.or(self.part.map(|(part, _)| part)).ok_or_else(|| {
            Diagnostic::new("no part is named")
                .help("add a line such as `part am29lv800bb-90`, or give --part")
        })?;
        let width = match (width, self.width) {
            (None, Some((width, word))) => {
                part.choose_width(Some(width)).map_err(|no| word.refuse(no))?
            }
            (None, None) => {
                let mut widths = part.widths().iter().copied();
                widths.rfind(|&width| self.obstacle(part, width).is_none()).unwrap_or(part.widest())
            }
            _ => part.choose_width(width).map_err(|no| Diagnostic::new(no.to_string()))?,
        };
        self.obstacle(part, width).map_or(Ok((part, width)), |keyword| {
            Err(keyword
                .refuse(format_args!("the script is not for the {} in {width} mode", part.title()))
                .help("choose a part and width that this line allows"))
        })
    }

    /// The script's own part, or else every variant and width that it allows.
    pub fn targets(&self, offered: &[Part]) -> Parsed<Vec<(Part, Width)>> {
        if self.part.is_some() {
            return Ok(vec![self.target(None, None)?]);
        }
        let wanted = self.filters.iter().filter(|filter| filter.wanted);
        let named = wanted.flat_map(|filter| &filter.any_of).filter_map(Condition::variant);
        let names: Vec<&str> =
            offered.iter().chain(&self.own_parts).map(|part| part.name()).chain(named).collect();
        let targets: Vec<_> = self
            .catalogue
            .variants()
            .filter(|part| names.contains(&part.name()))
            .flat_map(Part::on_each_bus)
            .filter(|&(_, width)| self.width.is_none_or(|(own, _)| own == width))
            .filter(|&(part, width)| self.obstacle(part, width).is_none())
            .collect();
        match self.filters.last() {
            Some(last) if targets.is_empty() => Err(last
                .keyword
                .refuse("no part is left for the script to run on")
                .help("a part and width must pass every `only`, `except` and `width` line")),
            _ => Ok(targets),
        }
    }

    /// The first line that rules this part and width out.
    fn obstacle(&self, part: Part, width: Width) -> Option<Word<'a>> {
        let matches = |filter: &Filter| filter.any_of.iter().any(|one| one.holds(part, width));
        self.filters.iter().find(|filter| matches(filter) != filter.wanted).map(|one| one.keyword)
    }
}

/// The files that the script names. They come first, since any line may name their parts.
fn part_files(source: &Source, lines: &[Words]) -> Parsed<Catalogue> {
    let mut catalogue = Catalogue::new();
    for mut words in lines.iter().cloned() {
        if words.accept(keyword(PART_FILE)) {
            words.usage = PART_FILE;
            let name = words.require("a file")?;
            let added = catalogue.with_file(source.folder().join(name.text));
            catalogue = added.map_err(|error| name.refuse_file(error))?;
        }
    }
    Ok(catalogue)
}

fn value<'a, T: FromStr<Err = Error>>(words: &mut Words<'a>) -> Parsed<Given<'a, T>> {
    let word = words.require("the value")?;
    Ok((word.text.parse().map_err(|error| word.refuse(error))?, word))
}

fn choice<'a, T: Copy>(
    words: &mut Words<'a>,
    what: &str,
    choices: &[(&str, T)],
) -> Parsed<Given<'a, T>> {
    let word = words.require("the value")?;
    Ok((word.choose(what, choices)?, word))
}

fn once<'a, T>(slot: &mut Option<Given<'a, T>>, given: Given<'a, T>) -> Parsed<()> {
    let word = given.1;
    slot.replace(given).map_or(Ok(()), |(_, earlier)| {
        Err(word
            .refuse(format_args!("line {} has said this already", earlier.line()))
            .help("keep one; only the width can change during a run, by setting byte_n or word_n"))
    })
}
