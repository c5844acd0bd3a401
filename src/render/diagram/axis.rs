//! Which time a diagram shows, and where. It is to scale, but for breaks where a wait is left out.

use crate::report::excerpt::Excerpt;
use crate::time::Time;

/// How many changes are shown before the first edge and after the last.
const CONTEXT: usize = 4;
/// With more changes than twice this between the edges, those in the middle are left out.
const INSIDE: usize = 7;
/// The share of the width that a break takes.
const BREAK_WIDTH: f64 = 0.035;
/// Waits are shortened, the longest first, up to this many.
const MOST_BREAKS: usize = 5;

#[derive(Debug)]
pub(super) struct Axis {
    pub start: Time,
    pub end: Time,
    /// What is left out, in order.
    pub breaks: Vec<[Time; 2]>,
}

impl Axis {
    /// Shows the excerpt's focus, and `also` if there is one. `cycle` is the part's bus cycle,
    /// which sets the scale unless the host is much slower.
    pub fn new(excerpt: &Excerpt, also: Option<Time>, cycle: Time) -> Self {
        let [first, last] = excerpt.focus.span();
        let mut changes: Vec<Time> =
            excerpt.stretches.iter().flatten().map(|one| one.time).collect();
        changes.dedup();
        let reach = cycle.max(usual_gap(&changes).min(cycle * 20) * 2);

        let before = changes.iter().rev().filter(|&&time| time < first && first - time <= reach);
        let after = changes.iter().filter(|&&time| time > last && time - last <= reach);
        let mut inside: Vec<Time> =
            changes.iter().copied().filter(|time| (first..=last).contains(time)).collect();
        let mut omitted: Vec<[Time; 2]> = excerpt
            .stretches
            .windows(2)
            .filter_map(|pair| Some([pair[0].last()?.time, pair[1].first()?.time]))
            .filter(|[from, to]| *to > first && *from < last)
            .collect();
        if inside.len() > 3 * INSIDE {
            let [from, to] = [inside[INSIDE], inside[inside.len() - 1 - INSIDE]];
            inside.retain(|&time| time <= from || time >= to);
            omitted.push([from, to]);
        }
        let mut shown: Vec<Time> =
            before.take(CONTEXT).chain(after.take(CONTEXT)).copied().collect();
        shown.extend(inside.into_iter().chain([first, last]).chain(also));
        shown.sort_unstable();
        shown.dedup();

        let mut breaks = Vec::new();
        for pair in shown.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let is_omitted = omitted.iter().any(|gap| gap[0] < to && gap[1] > from);
            // Beside changes that are left out, only a little of what follows an edge is shown.
            let stub = if is_omitted { (cycle / 8).min((to - from) / 4) } else { reach / 3 };
            let stub = Time::ns(stub.as_ps() / 1000);
            if is_omitted || to - from > reach * 4 {
                breaks.push([from + stub, to - stub]);
            }
        }
        breaks.sort_by_key(|[from, to]| *from - *to);
        breaks.truncate(MOST_BREAKS);
        breaks.sort_unstable();

        let mut axis = Self { start: shown[0], end: shown[shown.len() - 1], breaks };
        let margin = (axis.kept() / 14).max(cycle / 8);
        axis.start = axis.start - margin;
        axis.end += margin;
        axis
    }

    /// The time that is drawn to scale.
    pub fn kept(&self) -> Time {
        self.breaks.iter().fold(self.end - self.start, |kept, [from, to]| kept - (*to - *from))
    }

    /// From 0 at the left to 1 at the right.
    pub fn position(&self, time: Time) -> f64 {
        let time = time.clamp(self.start, self.end);
        let (mut to_scale, mut breaks_passed) = (time - self.start, 0.0);
        for &[from, to] in &self.breaks {
            let passed = time.clamp(from, to) - from;
            to_scale = to_scale - passed;
            breaks_passed += ratio(passed, to - from);
        }
        let scaled_width = 1.0 - BREAK_WIDTH * self.breaks.len() as f64;
        ratio(to_scale, self.kept()) * scaled_width + breaks_passed * BREAK_WIDTH
    }

    /// Fewer than `most` round times, counted from `origin`.
    #[cfg(feature = "cli")]
    pub fn ticks(&self, origin: Time, most: i64) -> impl Iterator<Item = Time> + use<> {
        let mut steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
        let step = steps.find(|step| self.kept().as_ps() / step < most).unwrap_or(i64::MAX);
        let ticks = (self.start - origin).as_ps() / step..=(self.end - origin).as_ps() / step;
        ticks.map(move |tick| Time::ps(tick * step))
    }

    pub fn shows(&self, time: Time) -> bool {
        let is_left_out = self.breaks.iter().any(|&[from, to]| from < time && time < to);
        (self.start..=self.end).contains(&time) && !is_left_out
    }
}

fn ratio(part: Time, whole: Time) -> f64 {
    part.as_ps() as f64 / whole.as_ps().max(1) as f64
}

/// The upper quartile of the times between changes, which skew between pins does not pull down.
fn usual_gap(changes: &[Time]) -> Time {
    let mut gaps: Vec<Time> = changes.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_unstable();
    gaps.get(gaps.len().saturating_sub(1) * 3 / 4).copied().unwrap_or_default()
}
