//! The lines that `rtl/sim/nor_stream.sv` writes.

use std::str::SplitAsciiWhitespace;

use crate::model::{Drive, Durations, self_test};
use crate::pins::{
    Activity, Answer, Bits, Command, Complaint, Controls, Level, Mode, Offset, Pin, Trace,
};
use crate::time::Time;

/// The pins of `levels_t` from its lowest bit up: their logic levels, and then high voltages.
const LOGIC_PINS: [Pin; 8] =
    [Pin::CeN, Pin::OeN, Pin::WeN, Pin::ResetN, Pin::ByteN, Pin::WpN, Pin::Vcc, Pin::Acc];
const RAISED_PINS: [Pin; 3] = [Pin::ResetN, Pin::Acc, Pin::A9];

pub(super) enum Record {
    /// An instance exists. All of these come before any step.
    Part {
        name: String,
        grade: String,
        durations: Durations,
        two_states: bool,
        scope: String,
    },
    /// Its parameters are wrong, and it is stopping the simulation.
    Refused,
    /// One clock of its self-test, which comes before its first step.
    Answer(self_test::Answer),
    /// The simulator woke it this long after a deadline.
    Overslept(Time),
    Step(Step),
    /// The testbench has called `sample()`.
    Sample(Time),
    /// The simulation is over, perhaps before the core saw these inputs.
    End {
        time: Time,
        inputs: Inputs,
    },
}

/// The package's pins, as the model finds them.
#[derive(Clone, Copy)]
pub(super) struct Inputs {
    pub a: Bits,
    /// What others than the part seem to drive.
    pub dq: Bits,
    pub controls: Controls,
}

/// One clock of the core.
pub(super) struct Step {
    pub time: Time,
    pub inputs: Inputs,
    pub drive: Drive,
    pub trace: Trace,
}

/// The instance that wrote `line`, and what it says.
pub(super) fn parse(line: &str) -> Option<(i32, Record)> {
    let mut fields = Fields(line.split_ascii_whitespace());
    let (kind, instance) = (fields.word()?, fields.word()?.parse().ok()?);
    let record = match kind {
        "part" => Record::Part {
            name: fields.word()?.to_owned(),
            grade: fields.word()?.to_owned(),
            durations: if fields.flag()? { Durations::Max } else { Durations::Typical },
            two_states: fields.word()? == "2",
            scope: fields.0.collect::<Vec<_>>().join(" "),
        },
        "refused" => Record::Refused,
        "answer" => Record::Answer(fields.answer()?),
        "overslept" => Record::Overslept(fields.time()?),
        "step" => Record::Step(Step {
            time: fields.time()?,
            inputs: fields.inputs()?,
            drive: Drive::unpack(fields.hex()?),
            trace: fields.trace()?,
        }),
        "sample" => Record::Sample(fields.time()?),
        "end" => Record::End { time: fields.time()?, inputs: fields.inputs()? },
        _ => return None,
    };
    Some((instance, record))
}

struct Fields<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Fields<'a> {
    fn word(&mut self) -> Option<&'a str> {
        self.0.next()
    }

    fn hex<T: TryFrom<u64>>(&mut self) -> Option<T> {
        u64::from_str_radix(self.word()?, 16).ok()?.try_into().ok()
    }

    fn flag(&mut self) -> Option<bool> {
        Some(self.hex::<u8>()? != 0)
    }

    fn time(&mut self) -> Option<Time> {
        let picoseconds: u64 = self.word()?.parse().ok()?;
        Some(Time::ps(picoseconds.try_into().unwrap_or(i64::MAX)))
    }

    fn bits(&mut self) -> Option<Bits> {
        self.word()?.bytes().try_fold(Bits::known(0), |bits, digit| {
            Some(bits.append(match digit {
                b'0' => Level::Low,
                b'1' => Level::High,
                b'x' => Level::Unknown,
                b'z' => Level::Floating,
                _ => return None,
            }))
        })
    }

    fn inputs(&mut self) -> Option<Inputs> {
        Some(Inputs { a: self.bits()?, dq: self.bits()?, controls: self.controls()? })
    }

    fn controls(&mut self) -> Option<Controls> {
        let levels = self.bits()?;
        let mut controls = Controls::IDLE;
        for (line, pin) in (0..).zip(LOGIC_PINS) {
            controls.set(pin, levels.line(line));
        }
        for (line, pin) in (LOGIC_PINS.len() as u32..).zip(RAISED_PINS) {
            if levels.line(line) == Level::High {
                controls.set(pin, Level::HighVoltage);
            }
        }
        Some(controls)
    }

    fn answer(&mut self) -> Option<self_test::Answer> {
        Some(self_test::Answer::new(self.hex()?, self.hex()?, self.hex()?, self.hex()?))
    }

    fn trace(&mut self) -> Option<Trace> {
        let mut trace = Trace {
            command: Command::from_code(self.hex()?),
            complaint: Complaint::from_code(self.hex()?),
            activity: Activity::from_code(self.hex()?),
            mode: Mode::from_code(self.hex()?),
            answer: Answer::from_code(self.hex()?),
            ..Trace::IDLE
        };
        // These mean nothing without an event.
        if trace.has_event() {
            trace.offset = Offset(self.hex()?);
            trace.data = self.hex()?;
            trace.remaining = Time::ps(self.hex()?);
        }
        Some(trace)
    }
}
