//! The sample period of an analyser that does not state it, from the grid that its edges lie on.

use crate::time::Time;

/// A coarser grid than the rounding step is looked for only this far, and this fine.
const MOST_SAMPLES_IN_SHORTEST_GAP: i64 = 1000;
const FINEST_IN_STEPS: f64 = 3.0;

/// `edges` are in order, and rounded to `step`. `None` if there are too few to show a grid.
pub(crate) fn period(edges: &[Time], step: Time) -> Option<Time> {
    let mut gaps: Vec<i64> = edges.windows(2).map(|pair| (pair[1] - pair[0]).as_ps()).collect();
    gaps.retain(|&gap| gap > 0);
    gaps.sort_unstable();
    gaps.dedup();
    let exact = gaps.iter().copied().reduce(greatest_common_divisor)?;
    if exact > step.as_ps() {
        return Some(Time::ps(exact));
    }

    // A period such as that of 24 MHz is no whole number of steps, so each time is a little off.
    let error = step.as_ps() as f64;
    let offsets = edges.iter().map(|&edge| (edge - edges[0]).as_ps());
    let spans: Vec<f64> = gaps.iter().copied().chain(offsets).map(|span| span as f64).collect();
    let guesses = (1..=MOST_SAMPLES_IN_SHORTEST_GAP).map(|samples| samples as f64);
    let mut guesses = guesses.take_while(|samples| spans[0] / samples >= FINEST_IN_STEPS * error);
    // A few gaps fit some grid by chance. Writers that round at all keep a nanosecond or less.
    let is_telling = |period: &f64| {
        let chance = (FINEST_IN_STEPS * error / period).powi(gaps.len().min(100) as i32 - 1);
        step <= Time::ns(1) || chance < 1e-3
    };
    let fitted = guesses.find_map(|samples| fit(&spans, error, samples)).filter(is_telling);
    Some(Time::ps(fitted.map_or(exact, |period| period.round() as i64)))
}

/// The period of which every span is a multiple, within `error`, if the first is `samples` long.
fn fit(spans: &[f64], error: f64, samples: f64) -> Option<f64> {
    let (mut least, mut most) = ((spans[0] - error) / samples, (spans[0] + error) / samples);
    for &span in spans.iter().filter(|&&span| span > error) {
        let (fewest, greatest) = (((span - error) / most).ceil(), ((span + error) / least).floor());
        if fewest > greatest {
            return None;
        }
        // A span that could be either of two multiples says nothing yet.
        if fewest == greatest {
            (least, most) = (least.max((span - error) / fewest), most.min((span + error) / fewest));
        }
    }
    Some(least.midpoint(most))
}

fn greatest_common_divisor(first: i64, second: i64) -> i64 {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edges(rate_mhz: i64) -> Vec<Time> {
        let samples = (1..200).scan(0, |sample, index| {
            *sample += 2 + index * index % 11;
            Some(*sample)
        });
        samples.map(|sample| Time::ns(sample * 1000 / rate_mhz)).collect()
    }

    #[test]
    fn a_whole_period_is_found_exactly() {
        assert_eq!(period(&edges(100), Time::ns(1)), Some(Time::ns(10)));
        assert_eq!(period(&edges(500), Time::ns(1)), Some(Time::ns(2)));
    }

    #[test]
    fn rounded_times_do_not_pass_for_a_fine_grid() {
        let found = period(&edges(24), Time::ns(1)).unwrap();
        assert!((found.as_ps() - 41_667).abs() <= 2, "{found}");
    }
}
