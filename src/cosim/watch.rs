//! Sorts the records of a simulation to the instances that wrote them.

use std::ops::ControlFlow;

use super::instance::{Instance, Reach};
use super::record::{self, Record, Step};
use crate::checker::Conditions;
use crate::error::{Diagnostic, Error, Result};
use crate::model::Durations;
use crate::model::self_test::{Answer, Plan, miscompiled};
use crate::monitor::Observers;
use crate::monitor::OperationLog;
use crate::part::Part;
use crate::report::Report;
use crate::time::Time;

/// Makes the observers of one part. It is given the instance's name if the design has several.
pub(crate) type Recorders<'a> = &'a dyn Fn(Part, Option<&str>) -> Result<Observers>;

/// Why the records were not read to their end.
pub(super) enum Stop {
    Error(Error),
    BeyondTheEndOfTime,
}

struct Flash {
    id: i32,
    /// Its place in the design, as in `tb.flash`.
    name: String,
    /// `None` if it has no such grade, which the model is about to say.
    part: Option<Part>,
    durations: Durations,
    two_states: bool,
    /// Those of its self-test.
    answers: Vec<Answer>,
    /// The testbench called `sample()` before the first step.
    sampled_early: bool,
    instance: Option<Instance>,
}

pub(super) struct Watch<'a> {
    conditions: &'a Conditions,
    self_test: &'a Plan,
    /// Its name and version.
    simulator: &'a str,
    recorders: Recorders<'a>,
    flashes: Vec<Flash>,
    /// The first instance that refused its parameters.
    refused: Option<String>,
    pub stop: Option<Stop>,
}

impl<'a> Watch<'a> {
    pub fn new(
        conditions: &'a Conditions,
        self_test: &'a Plan,
        simulator: &'a str,
        recorders: Recorders<'a>,
    ) -> Self {
        Self {
            conditions,
            self_test,
            simulator,
            recorders,
            flashes: Vec::new(),
            refused: None,
            stop: None,
        }
    }

    pub fn take(&mut self, line: &str) -> ControlFlow<()> {
        self.stop = self.try_take(line).err();
        if self.stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn try_take(&mut self, line: &str) -> Result<(), Stop> {
        let garbled = || {
            let mistake = Diagnostic::new(format!("a model sent `{}`", line.trim().escape_debug()));
            let help = "give cosim only your own files, and write to no descriptor but your own";
            Stop::Error(mistake.help(help).into())
        };
        let (id, record) = record::parse(line).ok_or_else(garbled)?;
        if let Record::Part { name, grade, durations, two_states, scope } = record {
            let part = part_of(&name, &grade);
            let name = scope.strip_suffix(".u_device").unwrap_or(&scope).to_owned();
            let answers = Vec::new();
            self.flashes.push(Flash {
                id,
                name,
                part,
                durations,
                two_states,
                answers,
                sampled_early: false,
                instance: None,
            });
            return Ok(());
        }
        let index = self.flashes.iter().position(|flash| flash.id == id).ok_or_else(garbled)?;
        let flash = &mut self.flashes[index];
        match (record, &mut flash.instance) {
            (
                Record::Step(Step { time, .. }) | Record::End { time, .. } | Record::Sample(time),
                _,
            ) if time > Time::LIMIT => {
                return Err(Stop::BeyondTheEndOfTime);
            }
            (Record::Step(step), Some(instance)) => instance.step(&step),
            (Record::Step(step), None) => self.start(index, Some(&step)).map_err(Stop::Error)?,
            (Record::End { time, inputs }, Some(instance)) => instance.end(time, inputs),
            (Record::Sample(time), Some(instance)) => instance.sample(time),
            (Record::Sample(_), None) => flash.sampled_early = true,
            (Record::Answer(answer), None) => flash.answers.push(answer),
            (Record::Overslept(by), _) => {
                let symptom = format!("an output changes at least {by} later than the table has");
                let fault = miscompiled(flash.part.ok_or_else(garbled)?, self.simulator, &symptom);
                return Err(Stop::Error(Error::Miscompiled(fault)));
            }
            (Record::Refused, _) => _ = self.refused.get_or_insert_with(|| flash.name.clone()),
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, index: usize, first: Option<&Step>) -> Result<()> {
        let several = self.flashes.len() > 1;
        let flash = &mut self.flashes[index];
        let part = flash.part.ok_or_else(|| refusal(&flash.name))?;
        // A simulation that ends before the first step has no cycle to pass, and may cut the test short.
        if first.is_some()
            && let Some(fault) =
                self.self_test.fault(&flash.answers, part, flash.durations, self.simulator)
        {
            return Err(Error::Miscompiled(fault));
        }
        let mut observers: Observers = vec![Box::new(OperationLog::new(part))];
        observers.extend((self.recorders)(part, several.then_some(&flash.name))?);
        let mut instance = Instance::new(part, flash.two_states, self.conditions, first, observers);
        if flash.sampled_early {
            instance.sample(Time::ZERO);
        }
        flash.instance = Some(instance);
        Ok(())
    }

    /// A report for each instance, in order of their names.
    pub fn finish(mut self) -> Result<Vec<(Report, Reach)>> {
        if let Some(name) = self.refused {
            return Err(refusal(&name));
        }
        for index in 0..self.flashes.len() {
            if self.flashes[index].instance.is_none() {
                self.start(index, None)?;
            }
        }
        self.flashes.sort_by(|one, other| one.name.cmp(&other.name));
        let mut reports = Vec::new();
        for Flash { name, instance, .. } in self.flashes {
            let Some(instance) = instance else { continue };
            let (mut report, reach) = instance.finish()?;
            report.source = Some(name);
            reports.push((report, reach));
        }
        Ok(reports)
    }
}

fn refusal(name: &str) -> Error {
    let mistake = Diagnostic::new(format!("the flash `{name}` cannot be set up as asked"));
    mistake.help("the simulator's message says why").into()
}

/// `GRADE` is only a number, which means the grade with an R where there is no plain one.
fn part_of(name: &str, grade: &str) -> Option<Part> {
    let named = |part: &Part| part.name() == name && part.grade().trim_end_matches('r') == grade;
    Part::all().filter(named).last()
}
