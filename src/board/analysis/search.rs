//! Questions that take many verdicts: the fastest settings, the highest clock, the passing grades.

use std::collections::HashSet;

use serde::Serialize;

use crate::board::Board;
use crate::board::drive::{STAGES, Stage, Subject, Tester};
use crate::board::timing::{Clock, Corner, Cycle, Kind, Timing, corner};
use crate::checker::Severity;
use crate::error::{Diagnostic, Result};
use crate::part::Part;
use crate::time::Time;

/// The most combinations that `--solve` takes on. The FSMC has 65,280.
const MOST_SETTINGS: u64 = 1 << 20;

/// Says whether a timing passes at every corner. Only a full round of simulations can pass one,
/// but most fail at once: on cycles, or at a corner, that another has failed at before.
pub(crate) struct Judge<'a> {
    board: &'a Board,
    pub tester: Tester<'a>,
    /// The mildest finding that fails a board.
    fatal: Severity,
    /// The corners that have failed something, the latest first.
    suspects: Vec<Corner>,
    /// The stage of the latest failure.
    last_stage: Option<Stage>,
    /// What has failed with no other kind of cycle near, each with its idle time.
    failed: HashSet<Vec<(Cycle, Time)>>,
}

/// All that `stage` depends on, or `None` if that is the whole timing.
fn ingredients(timing: &Timing, stage: Stage) -> Option<Vec<(Cycle, Time)>> {
    let writes = stage == Stage::Writes;
    let own = timing.kinds().filter(|(kind, _)| (*kind == Kind::Write) == writes);
    let own = own.map(|(kind, cycle)| (cycle.clone(), timing.pitch(kind, kind)));
    matches!(stage, Stage::Reads | Stage::Writes).then(|| own.collect())
}

pub(crate) enum Solution {
    Found(Vec<i32>),
    /// The slowest settings that were tried, and how many there were in all.
    Missing {
        slowest: Vec<i32>,
        tried: usize,
    },
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct HighestClock {
    pub hz: Clock,
    /// It is the host's own limit, or that of the search, and not the flash's.
    pub is_ceiling: bool,
}

impl<'a> Judge<'a> {
    pub fn new(board: &'a Board, subject: Subject<'a>, deny_warnings: bool) -> Self {
        let fatal = if deny_warnings { Severity::Warning } else { Severity::Error };
        Self {
            board,
            tester: Tester::new(subject),
            fatal,
            suspects: Vec::new(),
            last_stage: None,
            failed: HashSet::new(),
        }
    }

    fn passes(&mut self, timing: &Timing) -> Result<bool> {
        if self.fails_as_before(timing)? {
            return Ok(false);
        }
        let corners = corner::all(self.tester.subject.part, timing, &self.board.ranges);
        Ok(!self.any_fails(timing, &corners, &STAGES)?)
    }

    /// Looks only where others have failed, the likeliest and cheapest first.
    fn fails_as_before(&mut self, timing: &Timing) -> Result<bool> {
        let Some(last_stage) = self.last_stage else { return Ok(false) };
        let is_known =
            |stage| ingredients(timing, stage).is_some_and(|key| self.failed.contains(&key));
        let suspects = self.suspects.clone();
        Ok((!self.failed.is_empty() && STAGES.into_iter().any(is_known))
            || self.any_fails(timing, &suspects[..1], &[last_stage])?
            || self.any_fails(timing, &suspects, &STAGES)?)
    }

    fn any_fails(&mut self, timing: &Timing, corners: &[Corner], stages: &[Stage]) -> Result<bool> {
        for &corner in corners {
            if let Some(stage) = self.tester.failure(timing, corner, stages, self.fatal)? {
                self.failed.extend(ingredients(timing, stage));
                self.suspects.retain(|suspect| *suspect != corner);
                self.suspects.insert(0, corner);
                self.last_stage = Some(stage);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries the settings from the fastest on: a slower one need not pass where a faster does.
    pub fn solve(&mut self) -> Result<Solution> {
        let host = &self.board.host;
        let choices = self.choices()?;
        let settings = |mut index: u64| {
            let mut values = vec![0; choices.len()];
            for (value, &(first, count)) in values.iter_mut().zip(&choices).rev() {
                (*value, index) = ((first + (index % count) as i64) as i32, index / count);
            }
            values
        };
        let total = choices.iter().map(|choice| choice.1).product();
        let cost = |index| Some((host.cost(&settings(index)).ok()?, index));
        let mut candidates: Vec<_> = (0..total).filter_map(cost).collect();
        candidates.sort_unstable();

        let (mut slowest, mut tried) = (settings(total - 1), 0);
        for (_, index) in candidates {
            let values = settings(index);
            let Ok(timing) = host.timing(host.clock, &values) else { continue };
            if self.passes(&timing)? {
                return Ok(Solution::Found(values));
            }
            (slowest, tried) = (values, tried + 1);
        }
        Ok(Solution::Missing { slowest, tried })
    }

    /// The first value of each setting that may be tried, and how many there are.
    fn choices(&self) -> Result<Vec<(i64, u64)>> {
        let refuse = |message: String, help| {
            Err(Diagnostic::new(message).help(help).in_file(&self.board.path).into())
        };
        let settings = &self.board.host.settings;
        if settings.iter().all(|setting| setting.range.is_none()) {
            let help = "give [host] its `ranges`, as in ranges = { wait = [0, 15] }";
            return refuse("--solve has no setting that it may change".to_owned(), help);
        }
        let choices: Vec<(i64, u64)> = (settings.iter())
            .map(|setting| match &setting.range {
                Some(range) => {
                    (i64::from(*range.start()), u64::from(range.end().abs_diff(*range.start())) + 1)
                }
                None => (setting.value.unwrap_or_default().into(), 1),
            })
            .collect();
        if choices.iter().fold(1, |total, choice| choice.1.saturating_mul(total)) > MOST_SETTINGS {
            let message =
                format!("the ranges make more than the limit of {MOST_SETTINGS} combinations");
            return refuse(message, "narrow them");
        }
        Ok(choices)
    }

    /// The grades of the part with which the board would pass.
    pub fn passing_grades(&self, timing: &Timing) -> Result<Vec<Part>> {
        let mut passing = Vec::new();
        for part in self.tester.subject.part.grades() {
            let subject = Subject { part, ..self.tester.subject };
            if Self::new(self.board, subject, self.fatal == Severity::Warning).passes(timing)? {
                passing.push(part);
            }
        }
        Ok(passing)
    }

    fn passes_at(&mut self, hz: f64, settings: &[i32]) -> Result<bool> {
        let timing = self.board.host.timing(Some(Clock(hz)), settings);
        timing.map_or(Ok(false), |timing| self.passes(&timing))
    }

    /// The highest clock at which `settings` pass, rounded down to four digits.
    pub fn highest_clock(&mut self, settings: &[i32]) -> Result<Option<HighestClock>> {
        let host = &self.board.host;
        let Some(own) = host.clock else { return Ok(None) };
        let ceiling = host.rating().unwrap_or(Clock::FASTEST).0;
        let halvings = std::iter::successors(Some(ceiling), |hz| Some((hz / 2.0).floor()));
        let mut probes: Vec<f64> = halvings.take_while(|&hz| hz >= Clock::SLOWEST.0).collect();
        // A faster grade has better figures, so a board can pass just above where it fails.
        let borders = host.grades.iter().flat_map(|grade| [grade.0, grade.0 + step(grade.0)]);
        probes.extend(borders.chain([own.0]).filter(|&hz| hz < ceiling));
        probes.sort_by(|a, b| b.total_cmp(a));

        let mut failing = ceiling;
        for probe in probes {
            if self.passes_at(probe, settings)? {
                let hz = Clock(self.bisect(probe, failing, settings)?);
                return Ok(Some(HighestClock { hz, is_ceiling: probe == ceiling }));
            }
            failing = probe;
        }
        Ok(None)
    }

    /// A full round is slow, so the halving trusts the suspects, and only its result gets one.
    fn bisect(&mut self, passing: f64, mut failing: f64, settings: &[i32]) -> Result<f64> {
        let mut hopeful = passing;
        loop {
            let step = step(hopeful);
            let next = (hopeful / step).floor() + 1.0;
            let middle = (hopeful.midpoint(failing) / step).floor().max(next) * step;
            if middle < failing {
                let timing = self.board.host.timing(Some(Clock(middle)), settings);
                let fails = timing.map_or(Ok(true), |timing| self.fails_as_before(&timing))?;
                *(if fails { &mut failing } else { &mut hopeful }) = middle;
            } else if hopeful == passing || self.passes_at(hopeful, settings)? {
                return Ok(hopeful);
            } else {
                (hopeful, failing) = (passing, hopeful);
            }
        }
    }
}

/// One unit in the fourth digit of `hz`.
fn step(hz: f64) -> f64 {
    10_u64.pow((hz as u64).ilog10().saturating_sub(3)) as f64
}
