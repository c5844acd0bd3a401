//! Holds a compiled core to its part's table before anything relies on it.
//!
//! Simulators do miscompile: some releases of Verilator once gave these models no access time at
//! all. So each instance first plays the rows of a [`Plan`], and is then reset. [`Model`] plays
//! them on the built-in cores, and `rtl/sim/nor_device.sv` on the plain models. The
//! answers must show every output delay to the picosecond.
//!
//! [`Model`]: super::Model

mod figure;
mod plan;
#[cfg(test)]
mod tests;

use figure::Figure;
pub(crate) use plan::Plan;
use plan::Trial;

use super::{Drive, Durations};
use crate::error::Diagnostic;
use crate::part::Part;
use crate::time::Time;

/// What a core showed after one clock of the test.
#[derive(Clone, Copy)]
pub(crate) struct Answer {
    /// The row of the plan that was being played.
    row: usize,
    /// Since the answer before.
    elapsed: Time,
    drive: Drive,
    /// What was left of an operation that a power cut has just ended.
    remaining: Time,
}

impl Answer {
    /// From the core's ports.
    pub fn new(row: usize, dt: u64, drive: u64, remaining: u64) -> Self {
        // A faulty core may say anything, and sums must not overflow.
        let time = |ps: u64| i64::try_from(ps).map_or(Time::LIMIT, Time::ps).min(Time::LIMIT);
        Self { row, elapsed: time(dt), drive: Drive(drive), remaining: time(remaining) }
    }
}

impl Plan {
    /// The first figure that the `answers` of a model of `part` do not show, if any. `simulator`
    /// compiled the model.
    pub fn fault(
        &self,
        answers: &[Answer],
        part: Part,
        durations: Durations,
        simulator: &str,
    ) -> Option<Diagnostic> {
        let is_its = |trial: &&Trial| trial.unlock.is_none_or(|one| one == part.datasheet.unlock);
        self.trials.iter().filter(is_its).find_map(|trial| {
            let expected = trial.figure.in_table(part, durations)?;
            let rows = answers.iter().filter(|answer| trial.rows.contains(&answer.row));
            let measured = match trial.figure.measure(&timeline(rows), part) {
                Some(measured) if measured == expected => return None,
                // It is looked for only now and then.
                Some(measured) if matches!(trial.figure, Figure::Suspend) => {
                    format!("ends too {}", if measured < expected { "soon" } else { "late" })
                }
                Some(measured) => format!("measures {measured}"),
                None => "never ends".to_owned(),
            };
            let symptom = format!("{} {measured}, and the table has {expected}", trial.figure);
            Some(miscompiled(part, simulator, &symptom))
        })
    }
}

/// Each answer with its time from the first.
fn timeline<'a>(answers: impl Iterator<Item = &'a Answer>) -> Vec<(Time, Answer)> {
    let mut timeline: Vec<(Time, Answer)> = Vec::new();
    for &answer in answers {
        let time = timeline.last().map_or(Time::ZERO, |&(last, _)| last + answer.elapsed);
        timeline.push((time.min(Time::LIMIT), answer));
    }
    timeline
}

/// Why there is no verdict.
pub(crate) fn miscompiled(part: Part, simulator: &str, symptom: &str) -> Diagnostic {
    Diagnostic::new(format!("the {part} model that {simulator} built is wrong: {symptom}")).help(
        "no verdict can rest on it, and your design is not at fault; build it with a simulator \
         version that docs/install.md lists as tested",
    )
}
