//! The bench and the reference model, side by side.

use norbench::{Bench, Durations, Level, Options, Part, Pin, Time, Width, ZeroToOne};

use super::chip::{Chip, Family};
use super::flash::Flash;
use crate::step::{Recorder, Step, bytes};

/// The model does not know where in a bus cycle its edges lie, so no cycle starts nearer than this
/// to a moment at which the part changes by itself. Durations are checked to within that.
pub const MARGIN: Time = Time::ns(300);

/// The longest tBUSY.
const BUSY_DELAY: Time = Time::ns(90);

/// The longest that any part asks for around a change of a control pin, short of a reset.
const SETTLING: Time = Time::us(4);

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub part: Part,
    pub width: Width,
    pub durations: Durations,
    pub zero_to_one: ZeroToOne,
    pub seed: u16,
}

/// How the two disagreed.
pub type Verdict = Result<(), String>;

pub struct Pair<'a> {
    pub recorder: Recorder,
    /// Every state that the datasheet allows, and that fits what the bench has shown so far.
    pub states: Vec<Flash<'a>>,
    /// The steps that were taken, without the waits that keep them clear of deadlines.
    pub taken: Vec<Step>,
    last_write: Time,
}

impl<'a> Pair<'a> {
    pub fn new(chip: &'a Chip, setup: Setup) -> Self {
        let Setup { part, width, durations, zero_to_one, seed } = setup;
        let options = Options::default().width(width).durations(durations);
        let bench = Bench::with_options(part, &options.zero_to_one(zero_to_one).seed(seed));
        Self {
            recorder: Recorder::new(bench.unwrap()),
            states: vec![Flash::new(chip, width, zero_to_one)],
            taken: Vec::new(),
            last_write: Time::ZERO,
        }
    }

    pub fn now(&self) -> Time {
        self.recorder.bench.now()
    }

    pub fn deadlines(&self) -> impl Iterator<Item = Time> {
        self.states.iter().flat_map(Flash::deadlines)
    }

    /// Takes the step on both sides, unless the datasheet does not say what it would do.
    pub fn take(&mut self, step: Step) -> Verdict {
        let unit = bytes(self.recorder.bench.width());
        self.taken.push(step);
        match step {
            Step::Wait(time) => self.wait(time),
            Step::Read(offset) => self.read(offset - offset % unit)?,
            Step::Write(offset, data) => self.write(offset - offset % unit, data),
            Step::Set(pin, level) => {
                let resets = self.states[0].reset_since.is_some() || level == Level::Low;
                let abrupt = pin == Pin::Vcc || (pin == Pin::ResetN && resets);
                // This also ends the last read, which would otherwise delay the change.
                self.wait(if abrupt { BUSY_DELAY } else { SETTLING });
                let now = self.now();
                let changed = self.states.iter().map(|state| state.clone().set(pin, level, now));
                if let Some(states) = changed.collect() {
                    self.states = states;
                    self.recorder.run(step);
                    self.wait(if abrupt { BUSY_DELAY } else { SETTLING });
                }
            }
            Step::Protect(_) if self.states[0].is(Family::Sst39sf) => {}
            Step::Protect(offset) if self.states.iter().all(Flash::is_at_rest) => {
                self.recorder.run(step);
                for state in &mut self.states {
                    state.protected.insert(state.chip.group(state.chip.sector(offset)));
                }
            }
            _ => {}
        }
        self.keep_clear_of_deadlines();
        self.compare_ready()
    }

    fn wait(&mut self, time: Time) {
        self.recorder.run(Step::Wait(time));
        self.keep_clear_of_deadlines();
    }

    fn keep_clear_of_deadlines(&mut self) {
        loop {
            let now = self.now();
            self.states.iter_mut().for_each(|state| state.advance(now - MARGIN));
            let is_near = |&deadline: &Time| now - MARGIN < deadline && deadline < now + MARGIN;
            let Some(deadline) = self.deadlines().find(is_near) else { return };
            self.recorder.run(Step::Wait(deadline + MARGIN - now));
        }
    }

    fn write(&mut self, offset: u32, data: u32) {
        let outcomes = |states: &[Flash<'a>], now| -> Option<Vec<_>> {
            states.iter().map(|state| state.clone().write(offset, data, now)).collect()
        };
        if outcomes(&self.states, self.now()).is_none() {
            return;
        }
        self.recorder.run(Step::Write(offset, data));
        self.last_write = self.now();
        let outcomes = outcomes(&self.states, self.now()).expect("no deadline is near");
        self.states.clear();
        for state in outcomes.into_iter().flatten() {
            if !self.states.contains(&state) {
                self.states.push(state);
            }
        }
    }

    fn read(&mut self, offset: u32) -> Verdict {
        let answers = self.states.iter().map(|state| state.answer(offset, self.now()));
        let Some(answers) = answers.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let seen = self.recorder.run(Step::Read(offset)).unwrap();
        let mut each = answers.iter();
        self.keep(
            |state| state.observe(offset, *each.next().unwrap(), seen),
            || format!("the last read gave {seen:X?}, and not one of {answers:X?}"),
        )
    }

    fn compare_ready(&mut self) -> Verdict {
        let (now, ready) = (self.now(), self.recorder.bench.is_ready());
        if now < self.last_write + BUSY_DELAY {
            return Ok(());
        }
        self.keep(
            |state| state.is_ready(now).is_none_or(|expected| expected == ready),
            || format!("RY/BY# is {} at the end", u8::from(ready)),
        )
    }

    /// Nothing says what the array holds while an operation is under way.
    pub fn compare_arrays(&mut self) -> Verdict {
        if !self.states.iter().all(Flash::is_at_rest) {
            return Ok(());
        }
        let contents = self.recorder.bench.contents();
        let first = self.states[0].cells.first_difference(&contents);
        self.keep(
            |state| state.cells.first_difference(&contents).is_none(),
            || format!("the array is wrong at byte {first:X?}"),
        )
    }

    /// Drops the states that do not fit. One at least must.
    fn keep(
        &mut self,
        fits: impl FnMut(&mut Flash<'a>) -> bool,
        complaint: impl FnOnce() -> String,
    ) -> Verdict {
        self.states.retain_mut(fits);
        if self.states.is_empty() { Err(complaint()) } else { Ok(()) }
    }
}
