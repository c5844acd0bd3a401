//! The fastest settings that pass.
//!
//! A few thousand combinations are simply tried in order. Among more, each failure gives cuts, and
//! the cheapest settings that survive all cuts are tried next. The cuts only choose what to try:
//! settings pass by a full round of simulations, or not at all.

use super::cheapest::{Cut, Linear, cheapest};
use super::cuts::Space;
use super::judge::Judge;
use super::owners::failures;
use super::sum::Ledger;
use crate::board::timing::corner;
use crate::checker::Code;
use crate::error::{Diagnostic, Error, Result};
use crate::part::Side;
use crate::time::Time;

/// Up to this many combinations, all are tried.
const FEW: u64 = 2048;
/// The most values of one setting; and the most combinations, if the times are not linear.
const MOST: u64 = 1 << 20;
/// Far more rounds of cuts than any host has needed.
const MOST_ROUNDS: usize = 200;

pub(crate) enum Solution {
    Found(Vec<i32>),
    /// The slowest settings, and how many there were in all.
    Missing {
        slowest: Vec<i32>,
        tried: u64,
    },
}

type Point = Vec<u32>;

impl<'a> Judge<'a> {
    pub fn solve(&mut self) -> Result<Solution> {
        self.solve_trying(FEW)
    }

    /// Up to `few` combinations, all are tried.
    pub fn solve_trying(&mut self, few: u64) -> Result<Solution> {
        let space = self.space()?;
        let total =
            space.counts.iter().fold(1, |total, &count| u64::from(count).saturating_mul(total));
        if total > few && space.is_linear() {
            return self.solve_by_cuts(&space, total);
        }
        if total > MOST {
            let message = format!(
                "the host's times are not sums of its settings, and then the limit is {MOST} combinations"
            );
            return Err(self.refusal(message, "narrow the ranges"));
        }
        self.try_all(&space, total)
    }

    fn refusal(&self, message: String, help: &str) -> Error {
        Diagnostic::new(message).help(help).in_file(&self.board.path).into()
    }

    fn space(&self) -> Result<Space<'a>> {
        let (host, mut ranges) = (&self.board.host, Vec::new());
        // A built-in host without settings cannot be given any.
        if host.kind.is_none() && host.settings().iter().all(|setting| setting.range.is_none()) {
            let help = "give [host] its `ranges`, as in ranges = { wait = [0, 15] }";
            return Err(self.refusal("--solve has no setting that it may change".to_owned(), help));
        }
        for setting in host.settings() {
            let followed = setting.follows.map(|index| &host.settings()[index]);
            let fixed = setting.value.or(followed.and_then(|one| one.value)).unwrap_or_default();
            let range = setting.range.clone().unwrap_or(fixed..=fixed);
            if u64::from(range.end().abs_diff(*range.start())) >= MOST {
                let message =
                    format!("`{}` has more than the limit of {MOST} values", setting.name);
                return Err(self.refusal(message, "narrow its range"));
            }
            ranges.push(range);
        }
        Ok(Space::new(host, &ranges))
    }

    fn passes_at(&mut self, space: &Space, point: &[u32]) -> Result<bool> {
        self.passes(self.board.host.clock, &space.settings(point))
    }

    /// From the fastest on: a slower one need not pass where a faster does.
    fn try_all(&mut self, space: &Space, total: u64) -> Result<Solution> {
        let point = |mut index: u64| {
            let mut point = vec![0; space.counts.len()];
            for (step, &count) in point.iter_mut().zip(&space.counts).rev() {
                (*step, index) = ((index % u64::from(count)) as u32, index / u64::from(count));
            }
            point
        };
        let mut indices: Vec<u64> = (0..total).collect();
        indices.sort_by_cached_key(|&index| space.cost(&point(index)));

        let (mut slowest, mut tried) = (space.settings(&point(total - 1)), 0);
        for settings in indices.into_iter().map(|index| space.settings(&point(index))) {
            if self.passes(self.board.host.clock, &settings)? {
                return Ok(Solution::Found(settings));
            }
            if self.timings(self.board.host.clock, &settings).is_some() {
                (slowest, tried) = (settings, tried + 1);
            }
        }
        Ok(Solution::Missing { slowest, tried })
    }

    fn solve_by_cuts(&mut self, space: &Space, total: u64) -> Result<Solution> {
        let (costs, mut cuts) = (space.costs(), space.first_cuts());
        let negated = costs.clone().map(|cost| Linear {
            slopes: cost.slopes.iter().map(|slope| -slope).collect(),
            ..cost
        });
        let last = || space.counts.iter().map(|count| count - 1).collect();
        let slowest = cheapest(&space.counts, &negated, &cuts).unwrap_or_else(last);

        // The slowest that the cuts so far allow, for when they lead nowhere.
        let mut roomiest = slowest.clone();
        for _ in 0..if self.is_hopeless() { 0 } else { MOST_ROUNDS } {
            let Some(point) = cheapest(&space.counts, &costs, &cuts) else { break };
            if self.passes_at(space, &point)? {
                return Ok(Solution::Found(space.settings(&self.improved(space, point)?)));
            }
            let new = self.cuts_at(space, &point)?;
            if new.is_empty() {
                roomiest = cheapest(&space.counts, &negated, &cuts).unwrap_or(roomiest);
                break;
            }
            cuts.extend(new);
        }
        for point in [roomiest, slowest.clone()] {
            if self.passes_at(space, &point)? {
                let point = self.shrunk(space, point)?;
                return Ok(Solution::Found(space.settings(&self.improved(space, point)?)));
            }
        }
        Ok(Solution::Missing { slowest: space.settings(&slowest), tried: total })
    }

    /// Those of the first corner that gives any, starting with the one that `point` has just failed.
    fn cuts_at(&mut self, space: &Space, point: &[u32]) -> Result<Vec<Cut>> {
        let Some(timings) = self.timings(self.board.host.clock, &space.settings(point)) else {
            // Its spacings contradict each other, so some setting must grow.
            let grows = |index: usize| Linear {
                constant: -i128::from(point[index]) - 1,
                slopes: (0..point.len()).map(|other| i128::from(other == index)).collect(),
            };
            return Ok(vec![(0..point.len()).map(grows).collect()]);
        };
        let (part, margin) = (self.tester.subject.part, self.tester.subject.margin);
        let others = std::iter::once_with(|| corner::all(part, &timings)).flatten();
        for corner in self.suspects.clone().into_iter().chain(others) {
            let (score, cycles) = self.tester.score(&timings, corner)?;
            let ledger = Ledger { part, timing: &timings[corner.beat], corner, cycles: &cycles };
            let cut = |code: Code| match code {
                Code::Timing(parameter) => {
                    let measure = score.row(parameter, Side::Host).worst?;
                    let margin = if measure.takes_margin() { margin } else { Time::ZERO };
                    space.cut_for(&ledger, &measure, margin - measure.slack(), point)
                }
                Code::Contention => space.cut_for_contention(&ledger, point),
                _ => None,
            };
            let mut codes = failures(score, self.policy);
            codes.sort_unstable();
            codes.dedup();
            let cuts: Vec<Cut> = codes.into_iter().filter_map(cut).collect();
            if !cuts.is_empty() {
                return Ok(cuts);
            }
        }
        Ok(Vec::new())
    }

    /// `point`, which passes, with each setting in turn halved for as long as it still does.
    fn shrunk(&mut self, space: &Space, mut point: Point) -> Result<Point> {
        for index in 0..point.len() {
            let mut least = 0;
            while least < point[index] {
                let mut trial = point.clone();
                trial[index] = least.midpoint(point[index]);
                if self.passes_at(space, &trial)? {
                    point = trial;
                } else {
                    least = trial[index] + 1;
                }
            }
        }
        Ok(point)
    }

    /// `point`, which passes, or a better one that is reached by lowering one setting at a time,
    /// or by trading one for another. This mends a cut that went too far.
    fn improved(&mut self, space: &Space, mut point: Point) -> Result<Point> {
        'search: loop {
            let rank = (space.cost(&point), point.clone());
            for lowered in (0..point.len()).filter(|&index| rank.1[index] > 0) {
                let can_rise =
                    |&index: &usize| index != lowered && rank.1[index] + 1 < space.counts[index];
                for raised in [None].into_iter().chain((0..point.len()).filter(can_rise).map(Some))
                {
                    let mut trial = point.clone();
                    trial[lowered] -= 1;
                    raised.into_iter().for_each(|index| trial[index] += 1);
                    if (space.cost(&trial), &trial) < (rank.0, &rank.1)
                        && self.passes_at(space, &trial)?
                    {
                        point = trial;
                        continue 'search;
                    }
                }
            }
            return Ok(point);
        }
    }
}
