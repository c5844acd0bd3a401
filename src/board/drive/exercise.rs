//! The cycles that a board is judged by: each kind after each other, and a program with polling.

use super::host::{self, BoardHost};
use super::placed::Placed;
use crate::bench::{Host, Options, Rig};
use crate::board::timing::{Corner, Kind, Timing};
use crate::checker::{Fault, Scoreboard};
use crate::error::Result;
use crate::model::Service;
use crate::monitor::{Fact, Observers};
use crate::part::commands::{AUTOSELECT, PROGRAM, RESET, UNLOCK_DATA};
use crate::part::{Feature, Part};
use crate::pins::{Address, Bits, Level, Offset, Pin, Width};
use crate::report::Report;
use crate::time::Time;

// Each of these starts a page, and all lie in one bank of every part.
const FIRST: u32 = 0x1230;
const SECOND: u32 = 0x2DC0;
const PROGRAMMED: u32 = 0x3450;
const ELSEWHERE: u32 = 0x3560;

/// Longer than any limit between two cycles, and than tBUSY.
const REST: Time = Time::ns(200);

/// Longer than any part's tREADY, and than its wait after power-up.
const RESET_TIME: Time = Time::us(200);

/// The parts of the exercise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Reads,
    Writes,
    Turnaround,
    Program,
}

pub(crate) const STAGES: [Stage; 4] =
    [Stage::Reads, Stage::Writes, Stage::Turnaround, Stage::Program];

/// What is the same at every corner.
#[derive(Clone, Copy)]
pub(crate) struct Subject {
    pub part: Part,
    pub width: Width,
    pub margin: Time,
}

impl Subject {
    fn rig(&self, observers: Observers) -> Rig {
        Rig::new(self.part, self.width, &Options::default(), &host::conditions(), observers)
    }

    /// Runs one corner on a new part from time 0, for its report and its cycles. `facts` are what
    /// is known of the board as a whole.
    pub fn record(
        &self,
        timings: &[Timing],
        corner: Corner,
        facts: &[Fact],
        observers: Observers,
    ) -> Result<(Report, Vec<Placed>)> {
        let mut rig = self.rig(observers);
        rig.verify_model()?;
        let mut exercise = Exercise::new(&mut rig, self, timings, corner);
        facts.iter().for_each(|fact| exercise.rig.monitor.tell(fact.clone()));
        let (cycles, end) = (exercise.run_logged()?, rig.now());
        Ok((rig.monitor.finish(end, self.width)?, cycles))
    }
}

/// Runs corner after corner on one model, since a new one must first erase its whole array.
pub(crate) struct Tester {
    pub subject: Subject,
    rig: Rig,
}

impl Tester {
    pub fn new(subject: Subject) -> Self {
        Self { subject, rig: subject.rig(Vec::new()) }
    }

    /// The score of the whole exercise, and its cycles.
    pub fn score(
        &mut self,
        timings: &[Timing],
        corner: Corner,
    ) -> Result<(&Scoreboard, Vec<Placed>)> {
        let cycles = self.prepare(timings, corner)?.run_logged()?;
        Ok((self.rig.monitor.final_score(self.rig.now()), cycles))
    }

    /// The score with these `plans` in place of the corner's own.
    #[cfg(test)]
    pub fn score_plans(
        &mut self,
        timings: &[Timing],
        corner: Corner,
        plans: [crate::board::timing::PerKind<crate::board::timing::Plan>; 2],
    ) -> Result<&Scoreboard> {
        let mut exercise = self.prepare(timings, corner)?;
        exercise.host.plans = plans;
        exercise.run_logged()?;
        Ok(self.rig.monitor.final_score(self.rig.now()))
    }

    /// The first of `stages` after which the score `fails`.
    pub fn failure(
        &mut self,
        timings: &[Timing],
        corner: Corner,
        stages: &[Stage],
        fails: impl Fn(&Scoreboard) -> bool,
    ) -> Result<Option<Stage>> {
        let mut exercise = self.prepare(timings, corner)?;
        for &stage in stages {
            exercise.run(stage)?;
            if fails(exercise.rig.monitor.score()) {
                return Ok(Some(stage));
            }
        }
        Ok(None)
    }

    /// RESET#, or else the supply, undoes whatever the last corner left the part doing.
    fn prepare(&mut self, timings: &[Timing], corner: Corner) -> Result<Exercise<'_>> {
        if self.rig.now() > Time::LIMIT / 2 {
            self.rig = self.subject.rig(Vec::new());
        }
        let rig = &mut self.rig;
        rig.verify_model()?;
        rig.set_data(Bits::FLOATING);
        rig.set_address(0.into());
        for pin in Pin::STROBES {
            rig.host.controls.set(pin, Level::High);
        }
        let reset = if rig.part.has_pin(Pin::ResetN) { Pin::ResetN } else { Pin::Vcc };
        for level in [Level::Low, Level::High] {
            rig.host.controls.set(reset, level);
            rig.advance_to(rig.now() + RESET_TIME)?;
        }
        Ok(Exercise::new(rig, &self.subject, timings, corner))
    }
}

struct Exercise<'a> {
    rig: &'a mut Rig,
    host: BoardHost,
}

/// The data that belongs at `offset`. No two neighbours have the same.
fn pattern(offset: Offset, width: Width) -> u32 {
    let byte = |at: u32| (at * 0x1D + (at >> 8)) & 0xFF;
    (0..width.bytes()).map(|lane| byte(offset.0 + lane) << (8 * lane)).sum()
}

impl<'a> Exercise<'a> {
    fn new(rig: &'a mut Rig, subject: &Subject, timings: &[Timing], corner: Corner) -> Self {
        let (width, widest) = (subject.width, subject.part.widest());
        for address in [FIRST, SECOND, SECOND + 1, SECOND + 2, ELSEWHERE, PROGRAMMED] {
            let word = Address(address).offset(width).address(widest).offset(widest);
            let data = if address == PROGRAMMED { widest.mask() } else { pattern(word, widest) };
            rig.serve(Service::Load, word, data);
        }
        rig.refresh();
        let timing = &timings[corner.beat];
        host::begin(rig, timing, &corner, subject.margin);
        Self { rig, host: BoardHost::new(timing, corner) }
    }

    /// Runs every stage, and returns the cycles.
    fn run_logged(&mut self) -> Result<Vec<Placed>> {
        self.host.log = Some(Vec::new());
        STAGES.into_iter().try_for_each(|stage| self.run(stage))?;
        Ok(self.host.log.take().unwrap_or_default())
    }

    fn run(&mut self, stage: Stage) -> Result<()> {
        match stage {
            Stage::Reads => self.reads(),
            _ if !self.host.has(Kind::Write) => Ok(()),
            Stage::Writes => self.writes(),
            Stage::Turnaround => self.turn_around(),
            Stage::Program => self.program(),
        }
    }

    fn read_kinds(&self) -> Vec<Kind> {
        [Kind::Read, Kind::Fetch].into_iter().filter(|&kind| self.host.has(kind)).collect()
    }

    fn reads(&mut self) -> Result<()> {
        for first in self.read_kinds() {
            for second in self.read_kinds() {
                self.rest()?;
                self.verify(first, FIRST)?;
                self.verify(second, SECOND)?;
                if self.rig.part.has(Feature::PageMode) {
                    self.read_on_in_page()?;
                    self.verify(first, FIRST)?;
                }
            }
        }
        self.verify(Kind::Read, ELSEWHERE)?;
        self.rest()
    }

    /// Follows a read of `SECOND`.
    fn read_on_in_page(&mut self) -> Result<()> {
        let kind = if self.host.has(Kind::Page) { Kind::Page } else { Kind::Read };
        self.verify(kind, SECOND + 1)?;
        self.verify(kind, SECOND + 2)
    }

    /// A strobe that stays low between two cycles does move beside a pause, so there is a write
    /// with a pause before it, one with a pause after it, one with neither and one with both.
    fn writes(&mut self) -> Result<()> {
        self.command(AUTOSELECT)?;
        self.rest()?;
        self.reset()?;
        self.rest()
    }

    fn command(&mut self, opcode: u32) -> Result<()> {
        let [first, second] = self.rig.part.unlock_addresses(self.rig.width());
        let writes = [(first, UNLOCK_DATA[0]), (second, UNLOCK_DATA[1]), (first, opcode)];
        writes.into_iter().try_for_each(|(address, data)| self.host.write(self.rig, address, data))
    }

    fn reset(&mut self) -> Result<()> {
        self.host.write(self.rig, Address(ELSEWHERE), RESET)
    }

    fn program(&mut self) -> Result<()> {
        let (address, width) = (Address(PROGRAMMED), self.rig.width());
        self.command(PROGRAM)?;
        self.host.write(self.rig, address, pattern(address.offset(width), width))?;
        // The address moves between the polls, as it does when the host fetches its code. One
        // read elsewhere would be status taken for data.
        for address in [PROGRAMMED, ELSEWHERE, ELSEWHERE, PROGRAMMED] {
            self.host.read_as(Kind::Read, self.rig, Address(address))?;
        }
        self.rest()?;
        self.rig.advance_until(None, |pins| !pins.trace.activity.is_busy())?;
        self.rig.advance_to(self.rig.now() + self.rig.part.datasheet.performance.data_settle)?;
        self.verify(Kind::Read, PROGRAMMED)?;
        self.rest()
    }

    fn turn_around(&mut self) -> Result<()> {
        for kind in self.read_kinds() {
            self.verify(kind, SECOND)?;
            self.reset()?;
        }
        if self.rig.part.has(Feature::PageMode) && self.host.has(Kind::Page) {
            self.verify(Kind::Read, SECOND)?;
            self.read_on_in_page()?;
            self.reset()?;
        }
        self.verify(Kind::Read, FIRST)?;
        self.rest()
    }

    fn verify(&mut self, kind: Kind, address: u32) -> Result<()> {
        let (address, width) = (Address(address), self.rig.width());
        let found = self.host.read_as(kind, self.rig, address)?;
        let (expected, mask) = (pattern(address.offset(width), width).into(), width.mask());
        if found.differences(expected) & mask != 0 {
            self.rig.report(Fault::Data { address: Some(address), expected, mask, found, width });
        }
        Ok(())
    }

    /// Lets every edge arrive, and the bus fall quiet.
    fn rest(&mut self) -> Result<()> {
        self.host.leave(self.rig)?;
        self.host.drain(self.rig)?;
        self.rig.advance_to(self.rig.now() + REST)
    }
}
