//! Many verdicts, quickly: for the settings, the highest clock and the passing grades.

use serde::Serialize;

use super::owners::failures;
use crate::board::Board;
use crate::board::drive::{STAGES, Stage, Subject, Tester};
use crate::board::timing::{Clock, Corner, Timing, Wiring, corner};
use crate::checker::{Code, Severity};
use crate::error::Result;
use crate::part::Part;
use crate::report::Policy;

/// Says whether a board passes at every corner. Only a full round of simulations can pass one,
/// but most fail at once, at a corner where another has failed before.
pub(crate) struct Judge<'a> {
    pub(super) board: &'a Board,
    pub tester: Tester,
    pub(super) policy: &'a Policy,
    wiring: Wiring,
    /// The corners that have failed something, the latest first.
    pub(super) suspects: Vec<Corner>,
    /// The stage of the latest failure.
    last_stage: Option<Stage>,
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct HighestClock {
    pub hz: Clock,
    /// It is the host's own limit, or that of the search, and not the flash's.
    pub is_ceiling: bool,
}

impl<'a> Judge<'a> {
    /// A bare range must pass as a gate, which takes in all that it can do as a wire.
    pub fn new(board: &'a Board, subject: Subject, policy: &'a Policy) -> Self {
        let counts = policy.severity(Code::EdgeSkew, Severity::Warning).counts();
        let wiring = board.wiring().apart(&if counts { board.bare_paths() } else { Vec::new() });
        let tester = Tester::new(subject);
        Self { board, tester, policy, wiring, suspects: Vec::new(), last_stage: None }
    }

    /// `None` if these make no cycle.
    pub(super) fn timings(&self, clock: Option<Clock>, settings: &[i32]) -> Option<Vec<Timing>> {
        self.board.timings_at(clock, settings, &self.wiring)
    }

    /// Whether it fails whatever its timing.
    pub(super) fn is_hopeless(&self) -> bool {
        let statements = self.board.standing_faults(self.tester.subject.part);
        statements.iter().any(|one| self.policy.fails(one.code, Severity::Error))
    }

    pub(super) fn passes(&mut self, clock: Option<Clock>, settings: &[i32]) -> Result<bool> {
        let Some(timings) = self.timings(clock, settings) else { return Ok(false) };
        if self.is_hopeless() || self.fails_as_before(&timings)? {
            return Ok(false);
        }
        let corners = corner::all(self.tester.subject.part, &timings);
        Ok(!self.any_fails(&timings, &corners, &STAGES)?)
    }

    /// Looks only where others have failed, the likeliest and cheapest first.
    fn fails_as_before(&mut self, timings: &[Timing]) -> Result<bool> {
        let Some(last_stage) = self.last_stage else { return Ok(false) };
        let suspects = self.suspects.clone();
        Ok(self.any_fails(timings, &suspects[..1], &[last_stage])?
            || self.any_fails(timings, &suspects, &STAGES)?)
    }

    fn any_fails(
        &mut self,
        timings: &[Timing],
        corners: &[Corner],
        stages: &[Stage],
    ) -> Result<bool> {
        for &corner in corners {
            let fails = |score: &_| !failures(score, self.policy).is_empty();
            if let Some(stage) = self.tester.failure(timings, corner, stages, fails)? {
                self.suspects.retain(|suspect| *suspect != corner);
                self.suspects.insert(0, corner);
                self.last_stage = Some(stage);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The grades of the part with which the board would pass.
    pub fn passing_grades(&self, settings: &[i32]) -> Result<Vec<Part>> {
        let mut passing = Vec::new();
        for part in self.tester.subject.part.grades() {
            let subject = Subject { part, ..self.tester.subject };
            if Self::new(self.board, subject, self.policy)
                .passes(self.board.host.clock, settings)?
            {
                passing.push(part);
            }
        }
        Ok(passing)
    }

    /// The highest clock at which `settings` pass on the host's own grade, rounded down to four
    /// digits.
    pub fn highest_clock(&mut self, settings: &[i32]) -> Result<Option<HighestClock>> {
        let host = &self.board.host;
        let Some(own) = host.clock else { return Ok(None) };
        let ceiling = host.grade().map_or(Clock::FASTEST, |grade| grade.fastest);
        let ceiling = if own > ceiling.rounded_down() { own } else { ceiling.rounded_down() }.0;
        let halvings = std::iter::successors(Some(ceiling), |hz| Some((hz / 2.0).floor()));
        let mut probes: Vec<f64> = halvings.take_while(|&hz| hz >= Clock::SLOWEST.0).collect();
        probes.extend((own.0 < ceiling).then_some(own.0));
        probes.sort_by(|a, b| b.total_cmp(a));

        let mut failing = ceiling;
        for probe in probes {
            if self.passes(Some(Clock(probe)), settings)? {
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
            let step = Clock(hopeful).step();
            let next = (hopeful / step).floor() + 1.0;
            let middle = (hopeful.midpoint(failing) / step).floor().max(next) * step;
            if middle < failing {
                let timings = self.timings(Some(Clock(middle)), settings);
                let fails = timings.map_or(Ok(true), |timings| self.fails_as_before(&timings))?;
                *(if fails { &mut failing } else { &mut hopeful }) = middle;
            } else if hopeful == passing || self.passes(Some(Clock(hopeful)), settings)? {
                return Ok(hopeful);
            } else {
                (hopeful, failing) = (passing, hopeful);
            }
        }
    }
}
