//! What the names for addresses, data and times mean on one part at one width.

use super::words::{Parsed, Word, Words};
use crate::part::{Duration, Parameter, Part, Sector};
use crate::pins::{Address, Bits, Width};
use crate::prose::suggest;
use crate::time::Time;

/// A run of sectors: its first and its last.
pub(super) type Span = [Sector; 2];

/// A way to divide the array.
#[derive(Clone, Copy)]
pub(super) enum Division {
    Sector,
    Group,
    Bank,
}

pub(super) struct Scope {
    pub part: Part,
    pub width: Width,
    /// Within `each`: the spans called `this` and `next`.
    pub turn: Option<[Span; 2]>,
    sectors: Vec<Sector>,
}

impl Scope {
    pub fn new(part: Part, width: Width) -> Self {
        Self { part, width, turn: None, sectors: part.sectors().collect() }
    }

    /// From address 0 up.
    pub fn spans(&self, division: Division) -> Vec<Span> {
        let together = |one: &Sector, other: &Sector| match division {
            Division::Sector => false,
            Division::Bank => one.bank == other.bank,
            Division::Group => one.group == other.group,
        };
        self.sectors.chunk_by(together).map(|run| [run[0], run[run.len() - 1]]).collect()
    }

    pub fn address(&self, words: &mut Words) -> Parsed<Address> {
        self.sum_of_places(words.require("an address")?)
    }

    /// An address for the pins, in which a digit may be `x` or `z`.
    pub fn address_bits(&self, word: Word) -> Parsed<Bits> {
        match word.bits() {
            Ok(bits) => self.checked_address(word, bits.ones()).map(|_| bits),
            Err(_) => Ok(self.sum_of_places(word)?.0.into()),
        }
    }

    pub fn checked_address(&self, word: Word, address: u32) -> Parsed<Address> {
        self.part.check_address(Address(address), self.width).map_err(|error| {
            word.refuse(error)
                .help("addresses are hexadecimal, and count in units of the bus width")
        })?;
        Ok(Address(address))
    }

    fn sum_of_places(&self, word: Word) -> Parsed<Address> {
        if let Some(address) = word.plain_number() {
            return self.checked_address(word, address);
        }
        let sum: i64 =
            word.terms()?.map(|(sign, term)| Ok(sign * self.place(term)?)).sum::<Parsed<_>>()?;
        if sum < 0 {
            let help = "- subtracts; for several sectors, list an address in each";
            return Err(word.refuse("this address is below 0").help(help));
        }
        self.checked_address(word, u32::try_from(sum).unwrap_or(u32::MAX))
    }

    fn place(&self, term: Word) -> Parsed<i64> {
        if let Some(words) = term.without_suffix("w") {
            let scale = self.part.widest().bytes() / self.width.bytes();
            return Ok(i64::from(words.number()?) * i64::from(scale));
        }
        term.number()
            .or_else(|not_a_number| self.named_place(term)?.ok_or(not_a_number))
            .map(i64::from)
    }

    /// `None` if the term looks like no name.
    fn named_place(&self, term: Word) -> Parsed<Option<u32>> {
        let [first, second] = self.part.unlock_addresses(self.width);
        let last = self.sectors[self.sectors.len() - 1].last_address(self.width);
        let fixed = [("unlock1", first), ("unlock2", second), ("last", last)];
        if let Some((_, address)) = fixed.iter().find(|(name, _)| term.is(name)) {
            return Ok(Some(address.0));
        }
        let end = term.without_suffix(".last");
        match self.span(end.unwrap_or(term))? {
            Some([_, last]) if end.is_some() => Ok(Some(last.last_address(self.width).0)),
            Some([first, _]) => Ok(Some(first.address(self.width).0)),
            None if term.text.starts_with(|c: char| c.is_ascii_hexdigit()) => Ok(None),
            None => {
                let names = fixed.map(|(name, _)| name).into_iter();
                let advice = suggest(term.text, names.chain(["SA0", "SA0.last", "bank1"]));
                Err(term
                    .refuse(format_args!("`{}` is no hexadecimal number or name", term.text))
                    .help(advice))
            }
        }
    }

    fn span(&self, name: Word) -> Parsed<Option<Span>> {
        let lacks = |help: String| {
            name.refuse(format_args!("the {} has no {}", self.part.title(), name.text)).help(help)
        };
        if let Some(number) = name.numbered("SA") {
            let help = || lacks(format!("its sectors are SA0 to SA{}", self.sectors.len() - 1));
            return Ok(Some([*self.sectors.get(number as usize).ok_or_else(help)?; 2]));
        }
        if let Some(number) = name.numbered("bank") {
            let banks = self.spans(Division::Bank);
            let bank = banks.iter().find(|[first, _]| first.bank == number).copied();
            let help = || lacks(format!("its banks count from 1, and it has {}", banks.len()));
            return bank.ok_or_else(help).map(Some);
        }
        let Some(index) = ["this", "next"].iter().position(|known| name.is(known)) else {
            return Ok(None);
        };
        self.turn.map(|spans| Some(spans[index])).ok_or_else(|| {
            name.refuse(format_args!("`{}` means nothing here", name.text))
                .help("use it between `each` and `end`")
        })
    }

    pub fn data(&self, words: &mut Words) -> Parsed<u32> {
        self.lines(words.require("the data")?)
    }

    /// Data in which a digit may be `x` or `z`.
    pub fn data_bits(&self, word: Word) -> Parsed<Bits> {
        let bits = word.bits().or_else(|_| self.lines(word).map(Bits::from))?;
        self.width.check(bits.ones()).map_err(|error| word.refuse(error))?;
        Ok(bits.masked(self.width.mask()))
    }

    pub fn mask(&self, words: &mut Words) -> Parsed<u32> {
        self.lines(words.require("the mask")?)
    }

    /// A sum of data lines. It takes no carry or borrow, so that `DQ6+DQ6` is never DQ7.
    fn lines(&self, word: Word) -> Parsed<u32> {
        if let Some(lines) = word.plain_number().filter(|&lines| lines <= self.width.mask()) {
            return Ok(lines);
        }
        word.terms()?.try_fold(0, |ones, (sign, term)| {
            let lines = match self.line(term) {
                Some(line) => line?,
                None if term.is("erased") => self.width.mask(),
                None if term.is("manufacturer") => {
                    self.part.datasheet.manufacturer_id & self.width.mask()
                }
                None => term.number()?,
            };
            self.width.check(lines).map_err(|error| term.refuse(error))?;
            if ones & lines != if sign < 0 { lines } else { 0 } {
                let help = "in data, + sets lines that are 0, and - clears lines that are 1";
                return Err(term.refuse("this term would carry into other lines").help(help));
            }
            Ok(ones ^ lines)
        })
    }

    /// The mask of a data line, if the word names one.
    pub fn line(&self, word: Word) -> Option<Parsed<u32>> {
        let (number, lines) = (word.numbered("DQ")?, self.width.bits());
        Some(if number < lines {
            Ok(1 << number)
        } else {
            Err(word
                .refuse(format_args!("DQ{number} is no data line in {} mode", self.width))
                .help(format!("use DQ0 to DQ{}", lines - 1)))
        })
    }

    /// A time, or a sum of times and the part's figures. Returns the word that it spans too.
    pub fn time<'a>(&self, words: &mut Words<'a>) -> Parsed<(Time, Word<'a>)> {
        let word = words.quantity("a time")?;
        let is_figure = |term: Word| term.text.starts_with(['t', 'T']);
        let literal = |term: Word| term.text.parse::<Time>().map_err(|error| term.refuse(error));
        if word.text.starts_with('-') {
            return Ok((literal(word)?, word));
        }
        let mut sum = Time::ZERO;
        for (sign, term) in word.terms()? {
            sum += if is_figure(term) { self.figure(term) } else { literal(term) }? * sign;
            if sum.max(-sum) > Time::LIMIT {
                return Err(word.refuse(crate::Error::TimeLimit));
            }
        }
        Ok((sum, word))
    }

    fn figure(&self, name: Word) -> Parsed<Time> {
        let (part, performance) = (self.part, &self.part.datasheet.performance);
        let program = part.program_time(self.width, false);
        let durations: [(_, _, Duration); 3] = [
            ("tPROGRAM", "tPROGRAM.max", program),
            ("tERASE", "tERASE.max", performance.sector_erase),
            ("tCHIP", "tCHIP.max", performance.chip_erase),
        ];
        let mut choices = vec![
            ("tWINDOW", performance.erase_window),
            ("tSUSPEND", performance.suspend),
            ("tSETTLE", performance.data_settle),
            ("tPROGRAM.refused", performance.refused_program),
            ("tERASE.refused", performance.refused_erase),
            (Parameter::Whwh1.name(), program.max),
        ];
        for (typical, max, duration) in durations {
            choices.extend([(typical, duration.typical), (max, duration.max)]);
        }
        let others = Parameter::ALL.iter().filter(|&&parameter| parameter != Parameter::Whwh1);
        choices.extend(others.filter_map(|&one| Some((one.name(), part.limit(one)?))));
        name.choose(&format!("a time of the {}", part.title()), &choices)
    }
}
