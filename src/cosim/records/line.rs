//! The lines that `rtl/sim/nor_stream.sv` writes.

use super::{Id, Inputs, Record, Settings, States, Step, controls, time, trace};
use crate::model::{Drive, Durations, self_test};
use crate::pins::{Bits, Level, Trace};
use crate::time::Time;

/// The instance that wrote `line`, and what it says.
pub(in crate::cosim) fn parse(line: &str) -> Option<(Id, Record)> {
    let mut fields = Fields(line.trim());
    let (kind, instance) = (fields.word()?, fields.decimal()?);
    let record = match kind {
        "part" => Record::Part {
            name: fields.word()?.to_owned(),
            grade: fields.decimal::<i32>()?.try_into().unwrap_or(0),
            durations: if fields.flag()? { Durations::Max } else { Durations::Typical },
            states: match fields.word()? {
                "2" => States::Two,
                "4" => States::Four,
                "strengths" => States::Strengths,
                _ => return None,
            },
            scope: fields.0.to_owned(),
        },
        "settings" => Record::Settings(Settings {
            speedup: fields.decimal()?,
            adverse: fields.flag()?,
            seed: fields.decimal()?,
        }),
        "library" => Record::Library(fields.0.to_owned()),
        "clock" => Record::Clock(fields.time()?),
        "file" => Record::File(fields.hex()?),
        "plan" => Record::Plan(fields.hex()?),
        "answer" => Record::Answer(fields.answer()?),
        "refused" => Record::Refused(fields.0.to_owned()),
        "overslept" => Record::Overslept(fields.time()?),
        "split" => Record::Split(fields.time()?),
        "lost" => Record::Lost(fields.time()?),
        "step" => Record::Step(Step {
            ends_instant: false,
            time: fields.time()?,
            inputs: fields.inputs()?,
            drive: Drive(fields.hex()?),
            trace: fields.trace()?,
        }),
        "sample" => Record::Sample(fields.time()?),
        "end" => Record::End { time: fields.time()?, inputs: fields.inputs()? },
        _ => return None,
    };
    Some((instance, record))
}

/// What is left of a line.
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn word(&mut self) -> Option<&'a str> {
        let (word, rest) = self.0.split_once(' ').unwrap_or((self.0, ""));
        self.0 = rest.trim_start();
        (!word.is_empty()).then_some(word)
    }

    fn decimal<T: std::str::FromStr>(&mut self) -> Option<T> {
        self.word()?.parse().ok()
    }

    fn hex<T: TryFrom<u64>>(&mut self) -> Option<T> {
        u64::from_str_radix(self.word()?, 16).ok()?.try_into().ok()
    }

    fn flag(&mut self) -> Option<bool> {
        Some(self.hex::<u8>()? != 0)
    }

    fn time(&mut self) -> Option<Time> {
        self.decimal().map(time)
    }

    fn bits(&mut self) -> Option<Bits> {
        self.word()?.bytes().try_fold(Bits::known(0), |bits, digit| {
            Some(bits.append(match digit.to_ascii_lowercase() {
                b'0' => Level::Low,
                b'1' => Level::High,
                b'x' => Level::Unknown,
                b'z' => Level::Floating,
                _ => return None,
            }))
        })
    }

    fn inputs(&mut self) -> Option<Inputs> {
        Some(Inputs { a: self.bits()?, dq: self.bits()?, controls: controls(self.bits()?) })
    }

    fn answer(&mut self) -> Option<self_test::Answer> {
        Some(self_test::Answer::new(self.hex()?, self.hex()?, self.hex()?, self.hex()?))
    }

    fn trace(&mut self) -> Option<Trace> {
        let codes = [self.hex()?, self.hex()?, self.hex()?, self.hex()?, self.hex()?];
        trace(codes, || Some((self.hex()?, self.hex()?, self.hex()?)))
    }
}
