//! The cheapest whole numbers that satisfy some linear conditions.
//!
//! The numbers are chosen one after the other. All that the rest depends on is how much each
//! condition still lacks, and few such states arise, so the best ending of each is kept.

use std::collections::HashMap;

/// A sum over the numbers, each of which counts from 0.
#[derive(Clone, Debug)]
pub(super) struct Linear {
    pub constant: i128,
    pub slopes: Vec<i128>,
}

impl Linear {
    pub fn at(&self, point: &[u32]) -> i128 {
        let terms = self.slopes.iter().zip(point).map(|(slope, &step)| slope * i128::from(step));
        self.constant + terms.sum::<i128>()
    }
}

/// At least one of these must not be negative.
pub(super) type Cut = Vec<Linear>;

/// In order of weight.
pub(super) type Cost = [i128; 3];

/// The value so far of a sum that cannot go negative any more, and of one that cannot avoid it.
const MET: i128 = i128::MAX;
const MISSED: i128 = i128::MIN;

/// The value so far of each sum of each cut.
type State = Vec<i128>;

/// The last numbers, and what they cost.
type Ending = (Cost, Vec<u32>);

struct Search<'a> {
    counts: &'a [u32],
    costs: &'a [Linear; 3],
    cuts: &'a [Cut],
    /// For each depth and each sum, the least and the most that the later numbers can add.
    reach: Vec<Vec<[i128; 2]>>,
    endings: HashMap<(usize, State), Option<Ending>>,
}

/// Each number lies below its count. Of equally cheap points, it is the first.
pub(super) fn cheapest(counts: &[u32], costs: &[Linear; 3], cuts: &[Cut]) -> Option<Vec<u32>> {
    let reach = |depth: usize| {
        let of_sum = |sum: &Linear| {
            let spans = sum.slopes.iter().zip(counts).skip(depth);
            let spans = spans.map(|(slope, &count)| slope * i128::from(count - 1));
            spans.fold([0, 0], |[least, most], span| [least + span.min(0), most + span.max(0)])
        };
        cuts.iter().flatten().map(of_sum).collect()
    };
    let reach = (0..=counts.len()).map(reach).collect();
    let mut search = Search { counts, costs, cuts, reach, endings: HashMap::new() };
    let start = search.settled(0, cuts.iter().flatten().map(|sum| sum.constant).collect())?;
    search.best(0, start).map(|(_, point)| point)
}

impl Search<'_> {
    /// `state` with all that is decided marked so. `None` if a cut can no longer be met.
    fn settled(&self, depth: usize, mut state: State) -> Option<State> {
        for (value, [least, most]) in state.iter_mut().zip(&self.reach[depth]) {
            *value = match *value {
                MET | MISSED => *value,
                open if open + least >= 0 => MET,
                open if open + most < 0 => MISSED,
                open => open,
            };
        }
        let mut rest = &mut state[..];
        for cut in self.cuts {
            let (sums, others) = rest.split_at_mut(cut.len());
            if sums.contains(&MET) {
                sums.fill(MET);
            } else if sums.iter().all(|&sum| sum == MISSED) {
                return None;
            }
            rest = others;
        }
        Some(state)
    }

    fn best(&mut self, depth: usize, state: State) -> Option<Ending> {
        let Some(&count) = self.counts.get(depth) else { return Some(([0; 3], Vec::new())) };
        let key = (depth, state);
        if let Some(known) = self.endings.get(&key) {
            return known.clone();
        }
        let slopes: Vec<i128> = self.cuts.iter().flatten().map(|sum| sum.slopes[depth]).collect();
        let price = self.costs.each_ref().map(|cost| cost.slopes[depth]);
        let mut best: Option<Ending> = None;
        for step in 0..count {
            let advance = |(&value, slope): (&i128, &i128)| match value {
                MET | MISSED => value,
                open => open + slope * i128::from(step),
            };
            let next = key.1.iter().zip(&slopes).map(advance).collect();
            let Some(next) = self.settled(depth + 1, next) else { continue };
            let more_may_help =
                next.iter().zip(&slopes).any(|(&sum, &slope)| slope > 0 && sum != MET);
            if let Some((rest, point)) = self.best(depth + 1, next) {
                let cost = std::array::from_fn(|i| rest[i] + price[i] * i128::from(step));
                if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                    best = Some((cost, [vec![step], point].concat()));
                }
            }
            if !more_may_help && price >= [0; 3] {
                break;
            }
        }
        self.endings.insert(key, best.clone());
        best
    }
}
