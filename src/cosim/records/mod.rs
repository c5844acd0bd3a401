//! What a model tells of itself. The plain ones write each record as a `line`. The fast ones send
//! theirs down a `channel`, each in a `slot`.

pub(super) mod channel;
pub(super) mod line;
mod slot;

use crate::model::{Drive, Durations, self_test};
use crate::pins::{Activity, Answer, Bits, Command, Complaint, Controls, Mode, Offset, Pin, Trace};
use crate::time::Time;

/// Tells the instances of one simulation apart.
pub(super) type Id = i32;

pub(super) enum Record {
    /// An instance exists. It comes first, and the rest of its introduction before any step.
    Part {
        name: String,
        grade: u32,
        durations: Durations,
        states: States,
        scope: String,
    },
    Settings(Settings),
    /// It is a fast model, and this is the passport on its card.
    Library(String),
    /// It is a clocked model, with this period.
    Clock(Time),
    /// It is a plain model, made from the part file that has this digest.
    File(u32),
    /// It is a plain model, and is about to play the self-test that has this digest.
    Plan(u32),
    /// One clock of that test.
    Answer(self_test::Answer),
    /// It is stopping the simulation, for this reason.
    Refused(String),
    /// The simulator woke it this long after a deadline.
    Overslept(Time),
    /// Pins of this instant came after it had stopped waiting for more.
    Split(Time),
    /// It is a clocked model, and a strobe has pulsed between this edge and the next.
    Lost(Time),
    Step(Step),
    /// The testbench has called `sample()`.
    Sample(Time),
    /// The simulation is over, perhaps before the core saw these inputs.
    End {
        time: Time,
        inputs: Inputs,
    },
}

/// What a simulator's wires can show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum States {
    Two,
    Four,
    /// Four, and whether an X is the part's own.
    Strengths,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Settings {
    pub speedup: u32,
    pub adverse: bool,
    pub seed: u16,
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
    /// Its instance is known to say no more of this instant.
    pub ends_instant: bool,
}

/// The models' `levels`. From bit 0 up, those are the pins in the order of [`Pin`] as far as ACC,
/// and then the high voltages.
#[inline(always)]
fn controls(levels: Bits) -> Controls {
    Controls::of_lines(levels, Pin::LOGIC_MASK)
        .raised(levels, [(8, Pin::ResetN), (9, Pin::Acc), (10, Pin::A9)])
}

/// From the bytes of `trace_t`, lowest first. The rest means nothing without an event.
#[inline(always)]
fn trace(codes: [u8; 5], event: impl FnOnce() -> Option<(u32, u32, u64)>) -> Option<Trace> {
    let [command, complaint, activity, mode, answer] = codes;
    let mut trace = Trace {
        command: Command::from_code(command),
        complaint: Complaint::from_code(complaint),
        activity: Activity::from_code(activity),
        mode: Mode::from_code(mode),
        answer: Answer::from_code(answer),
        ..Trace::IDLE
    };
    if trace.has_event() {
        let (offset, data, remaining) = event()?;
        (trace.offset, trace.data) = (Offset(offset), data);
        trace.remaining = time(remaining).min(Time::LIMIT);
    }
    Some(trace)
}

#[inline]
fn time(picoseconds: u64) -> Time {
    Time::ps(picoseconds.try_into().unwrap_or(i64::MAX))
}
