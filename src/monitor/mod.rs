//! Where the stream of pins goes: through the checker, and past whoever records it.
//!
//! A source of pins talks to the [`Monitor`] alone. What only the source knows, such as when the
//! host samples, comes in through a method of its own. The [`Observer`]s here keep excerpts for
//! diagrams and log the operations; `wave` has the one that writes waveforms.

mod cycle_log;
mod excerpt_recorder;
mod fact;
mod history;
mod operation_log;

pub(crate) use cycle_log::CycleLog;
pub(crate) use excerpt_recorder::{ExcerptRecorder, Subjects};
pub(crate) use fact::{Fact, Statement};
pub(crate) use operation_log::{OperationLog, PageOperations};

use crate::checker::{Checker, Code, Conditions, Fault, Measure, Note, Scoreboard};
use crate::error::Result;
use crate::part::{Parameter, Part, Side};
use crate::pins::{Offset, Pins, Width};
use crate::report::{Finding, Policy, Report};
use crate::time::Time;

/// Records a run, as a waveform or for the report.
pub(crate) trait Observer: Send {
    /// The pins at the start, and after each change. One instant may come more than once.
    fn instant(&mut self, time: Time, pins: &Pins);

    /// The host has said that it latches DQ now.
    fn sample(&mut self, _time: Time, _pins: &Pins) {}

    /// The checker has noted something, about the last instant or an earlier one.
    fn note(&mut self, _note: &Note) {}

    /// The source has said something that the pins do not show.
    fn told(&mut self, _fact: &Fact) {}

    /// Whether the notes should include every bus cycle.
    fn wants_cycles(&self) -> bool {
        false
    }

    /// The run is over. An error met on the way is reported here.
    fn finish(self: Box<Self>, report: &mut Report) -> Result<()>;
}

pub(crate) type Observers = Vec<Box<dyn Observer>>;

pub(crate) struct Monitor {
    checker: Checker,
    observers: Observers,
    /// What the source has said of the run as a whole.
    waivers: Policy,
    statements: Vec<Finding>,
}

impl Monitor {
    /// Starts at `time`, with `pins` as they already are.
    pub fn new(
        part: Part,
        conditions: &Conditions,
        time: Time,
        pins: &Pins,
        mut observers: Observers,
    ) -> Self {
        observers.iter_mut().for_each(|observer| observer.instant(time, pins));
        if conditions.preprograms {
            // Of a whole run the part is a model, which takes that time only when it is adverse.
            let fact = if conditions.is_whole_run { Fact::Adverse } else { Fact::Preprograms };
            observers.iter_mut().for_each(|observer| observer.told(&fact));
        }
        let checker = checker_for(&observers, part, conditions, pins);
        Self { checker, observers, waivers: Policy::default(), statements: Vec::new() }
    }

    #[inline(always)]
    pub fn observe(&mut self, time: Time, pins: &Pins) {
        self.checker.observe(time, pins);
        self.observers.iter_mut().for_each(|observer| observer.instant(time, pins));
        self.pass_on_notes();
    }

    /// The host latches DQ now, before any change of this instant.
    #[inline]
    pub fn sample(&mut self, time: Time, pins: &Pins) {
        self.checker.sample(time);
        self.observers.iter_mut().for_each(|observer| observer.sample(time, pins));
        self.pass_on_notes();
    }

    /// The user's design will say when it samples. Other reads, earlier ones too, are only counted.
    pub fn host_names_its_samples(&mut self) {
        self.tell(Fact::NamesSamples);
    }

    /// The user's design says that it samples now, which outside a read is an error. `pins` are
    /// those before any change of this instant.
    pub fn named_sample(&mut self, time: Time, pins: &Pins) {
        self.host_names_its_samples();
        if !pins.host.bus().reading {
            self.report(Fault::StraySample, time);
        }
        self.sample(time, pins);
    }

    /// The host looks at status bits at `offset`, so its read there is a poll.
    pub fn status_was_checked(&mut self, offset: Offset) {
        self.checker.status_was_checked(offset);
    }

    /// When CE# and OE# last became low together.
    pub fn read_pulse_started(&self) -> Time {
        self.checker.read_pulse_started()
    }

    /// Adds a finding that the pins alone do not show, such as a failed expectation.
    pub fn report(&mut self, fault: Fault, time: Time) {
        self.checker.scoreboard.report(fault, time);
        self.pass_on_notes();
    }

    /// Adds a measure whose edges only the source can tell, such as the host's hold time.
    pub fn measured(&mut self, measure: Measure) {
        self.tell(Fact::Measure(measure));
    }

    /// Takes what only the source knows. The observers hear of it if it can change the report's
    /// verdict or slacks, which keeps their number small.
    pub fn tell(&mut self, fact: Fact) {
        let scoreboard = &mut self.checker.scoreboard;
        let is_news = match &fact {
            Fact::NamesSamples => self.checker.host_names_its_samples(),
            &Fact::DeclaresSamples(declared) => self.checker.samples_are_declared(declared),
            &Fact::Margin(margin) => std::mem::replace(&mut scoreboard.margin, margin) != margin,
            &Fact::Measure(measure) => {
                scoreboard.record(measure, None);
                scoreboard.row(measure.parameter, measure.side).worst == Some(measure)
            }
            Fact::Preprograms | Fact::Adverse => {
                self.checker.part_preprograms();
                true
            }
            Fact::Waiver(code, reason) => {
                self.waivers.allowed.insert(*code, Some(reason.clone()));
                true
            }
            Fact::Finding(statement) => {
                self.statements.push(statement.clone().into());
                true
            }
            Fact::Found(time, statement) => {
                let found = Finding { time: *time, statement: None, ..statement.clone().into() };
                self.statements.push(found);
                true
            }
        };
        if is_news {
            self.observers.iter_mut().for_each(|observer| observer.told(&fact));
        }
    }

    /// The run's own text allows these codes, so its waveform does too.
    pub fn announce(&mut self, policy: &Policy) {
        for &code in policy.allowed.keys() {
            let fact = Fact::Waiver(code, "the run allowed it".to_owned());
            self.observers.iter_mut().for_each(|observer| observer.told(&fact));
        }
    }

    /// Marks the findings of `code` so far as expected. Returns whether there were any.
    pub fn expect(&mut self, code: Code) -> bool {
        self.checker.expect(code)
    }

    /// The script line that is driving the pins.
    pub fn line(&self) -> Option<usize> {
        self.checker.scoreboard.line
    }

    pub fn at_line(&mut self, line: Option<usize>) {
        self.checker.scoreboard.line = line;
    }

    /// Whether the host will say when it samples each read, so that no other read is judged.
    pub fn samples_are_declared(&mut self, declared: bool) {
        self.tell(Fact::DeclaresSamples(declared));
    }

    /// Something else on DQ hides what the part drives, so what it owes there now is not measured.
    pub fn output_is_hidden(&mut self) {
        self.checker.output_is_hidden();
    }

    /// The status bits time the running operation: it ended at `time`, or later if none shows it.
    pub fn status_shows_end(&mut self, time: Time) {
        self.checker.status_shows_end(time);
    }

    /// For a source that shows only as it goes whether it has the edges of this row.
    pub fn set_observable(&mut self, parameter: Parameter, side: Side, observable: bool) {
        self.checker.scoreboard.set_observable(parameter, side, observable);
    }

    /// Goes on after a gap in the source that began at `paused`. Nothing is measured across it.
    pub fn resume(&mut self, paused: Time, pins: &Pins) {
        self.checker.resume(paused, pins);
    }

    /// Forgets all that has been checked, and starts afresh with `pins` as they are.
    pub fn restart(&mut self, conditions: &Conditions, pins: &Pins) {
        self.checker = checker_for(&self.observers, self.checker.scoreboard.part, conditions, pins);
    }

    /// The datasheet's figure, or 0 for a parameter that the part lacks.
    #[inline]
    pub fn limit(&self, parameter: Parameter) -> Time {
        self.checker.scoreboard.limit(parameter)
    }

    /// The score so far, for a search that needs many verdicts and no report.
    pub fn score(&self) -> &Scoreboard {
        &self.checker.scoreboard
    }

    /// The score once what is still open at `time` has been settled.
    pub fn final_score(&mut self, time: Time) -> &Scoreboard {
        self.checker.finish(time);
        self.score()
    }

    #[inline]
    fn pass_on_notes(&mut self) {
        if self.checker.scoreboard.notes.is_empty() {
            return;
        }
        for note in self.checker.scoreboard.notes.drain(..) {
            self.observers.iter_mut().for_each(|observer| observer.note(&note));
        }
    }

    pub fn finish(mut self, time: Time, width: Width) -> Result<Report> {
        self.checker.finish(time);
        self.pass_on_notes();
        let mut report = Report::new(&self.checker, width, time);
        for fact in Fact::of_outcome(&report) {
            self.observers.iter_mut().for_each(|observer| observer.told(&fact));
        }
        report.findings.splice(..0, self.statements);
        report.findings.sort_by_key(|finding| finding.time);
        report.apply(&self.waivers);
        for observer in self.observers {
            observer.finish(&mut report)?;
        }
        Ok(report)
    }
}

fn checker_for(observers: &Observers, part: Part, conditions: &Conditions, pins: &Pins) -> Checker {
    let mut checker = Checker::new(part, conditions, pins);
    if observers.iter().any(|observer| observer.wants_cycles()) {
        checker.note_cycles();
    }
    checker
}
