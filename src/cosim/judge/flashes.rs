//! Sorts the records of one simulation to the instances that wrote them.

use super::Judge;
use super::instance::{Instance, Judged};
use super::model::Model;
use crate::cosim::records::{Id, Record, Step};
use crate::error::{Diagnostic, Error, Result};
use crate::monitor::{Observers, OperationLog};
use crate::time::Time;

/// Why the records cannot be read to their end.
pub(in crate::cosim) enum Stop {
    Error(Error),
    BeyondTheEndOfTime,
    /// No model sends such a record, or not there.
    Garbled,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

struct Flash {
    id: Id,
    /// Its place in the design, as in `tb.flash`.
    name: String,
    model: Model,
    /// The testbench called `sample()` before the first step.
    sampled_early: bool,
    instance: Option<Instance>,
}

pub(in crate::cosim) struct Flashes<'a> {
    judge: &'a Judge<'a>,
    flashes: Vec<Flash>,
    /// When two of them first drove DQ together, and their names.
    overlap: Option<(Time, [String; 2])>,
}

impl<'a> Flashes<'a> {
    pub fn new(judge: &'a Judge<'a>) -> Self {
        Self { judge, flashes: Vec::new(), overlap: None }
    }

    #[inline(always)]
    pub fn step(&mut self, id: Id, step: Step) -> Result<(), Stop> {
        if step.time > Time::LIMIT {
            return Err(Stop::BeyondTheEndOfTime);
        }
        let index = self.index_of(id).ok_or(Stop::Garbled)?;
        if self.flashes.len() > 1 && step.drive.low_on() && self.overlap.is_none() {
            self.look_for_overlap(index, step.time);
        }
        match &mut self.flashes[index].instance {
            Some(instance) => instance.step(&step),
            None => self.start(index, Some(step))?,
        }
        Ok(())
    }

    #[inline]
    fn index_of(&self, id: Id) -> Option<usize> {
        self.flashes.iter().rposition(|flash| flash.id == id)
    }

    pub fn take(&mut self, id: Id, record: Record) -> Result<(), Stop> {
        match record {
            Record::Step(step) => self.step(id, step)?,
            Record::End { time, .. } | Record::Sample(time) if time > Time::LIMIT => {
                return Err(Stop::BeyondTheEndOfTime);
            }
            Record::Part { name, grade, durations, states, scope } => {
                let model = Model::new(name, grade, durations, states);
                let name = place_of(&scope).to_owned();
                self.flashes.push(Flash { id, name, model, sampled_early: false, instance: None });
            }
            record => self.take_other(self.index_of(id).ok_or(Stop::Garbled)?, record)?,
        }
        Ok(())
    }

    /// One flash's drive can hide another's, and nothing tells whether they share their lines.
    fn look_for_overlap(&mut self, index: usize, time: Time) {
        let own = &self.flashes[index];
        let drives = |other: &&Flash| {
            other.id != own.id && other.instance.as_ref().is_some_and(Instance::drives)
        };
        let other = self.flashes.iter().find(drives);
        let names = |other: &Flash| {
            [(&own.name).min(&other.name).clone(), (&own.name).max(&other.name).clone()]
        };
        self.overlap = other.map(|other| (time, names(other)));
    }

    fn take_other(&mut self, index: usize, record: Record) -> Result<(), Stop> {
        let Flash { name, model, sampled_early, instance, .. } = &mut self.flashes[index];
        match record {
            Record::Refused(reason) => {
                let mistake =
                    Diagnostic::new(format!("the flash `{name}` cannot be set up as asked"));
                let help =
                    if reason.is_empty() { "the simulator's message says why" } else { &reason };
                return Err(Stop::Error(mistake.help(help).into()));
            }
            Record::Overslept(by) => {
                return Err(model.overslept(model.part(&self.judge.catalogue)?, by).into());
            }
            Record::Lost(time) => model.lost_at = Some(time),
            Record::Split(time) => model.split_at = Some(time),
            Record::Sample(time) => match instance {
                Some(instance) => instance.sample(time),
                None => *sampled_early = true,
            },
            Record::End { time, inputs } => {
                if instance.is_none() {
                    self.start(index, None)?;
                }
                self.flashes[index].instance.iter_mut().for_each(|flash| flash.end(time, inputs));
            }
            _ if instance.is_some() => return Err(Stop::Garbled),
            Record::Settings(settings) => model.settings = settings,
            Record::Library(passport) => model.passport = Some(passport),
            Record::Clock(period) => model.period = Some(period),
            Record::File(digest) => model.file = digest,
            Record::Plan(digest) => model.plan = Some(digest),
            Record::Answer(answer) => model.answers.push(answer),
            Record::Part { .. } | Record::Step(_) => return Err(Stop::Garbled),
        }
        Ok(())
    }

    fn start(&mut self, index: usize, first: Option<Step>) -> Result<()> {
        let several = self.flashes.len() > 1;
        let Flash { name, model, sampled_early, instance, .. } = &mut self.flashes[index];
        let part = model.part(&self.judge.catalogue)?;
        // A simulation that ends before the first step has no cycle to pass, and may cut the test short.
        if first.is_some() {
            model.verify(part)?;
        }
        let mut observers: Observers = vec![Box::new(OperationLog::new(part))];
        observers.extend((self.judge.recorders)(part, several.then_some(name))?);
        let new = instance.insert(Instance::new(
            part,
            model,
            &self.judge.conditions,
            first.as_ref(),
            observers,
        ));
        if *sampled_early {
            new.sample(Time::ZERO);
        }
        Ok(())
    }

    /// A report for each instance, in order of their names.
    pub fn finish(mut self) -> Result<Vec<Judged>> {
        for index in 0..self.flashes.len() {
            if self.flashes[index].instance.is_none() {
                self.start(index, None)?;
            }
        }
        self.flashes.sort_by(|one, other| one.name.cmp(&other.name));
        let mut all = Vec::new();
        for Flash { name, model, instance, .. } in self.flashes {
            let Some(instance) = instance else { continue };
            let mut judged = instance.finish()?;
            model.qualify(&mut judged.report);
            if let Some((time, [one, other])) = &self.overlap {
                judged.report.caveat(format!(
                    "{one} and {other} drove DQ at once, first at {time}; if they share lines, \
                     that is contention, which their models cannot always see"
                ));
            }
            judged.report.source = Some(name);
            all.push(judged);
        }
        Ok(all)
    }
}

/// Verilator's own `main` puts the design in a scope of its own.
fn place_of(scope: &str) -> &str {
    let scope = scope.strip_prefix("TOP.").unwrap_or(scope);
    scope.strip_suffix(".u_device").unwrap_or(scope)
}
