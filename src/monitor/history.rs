//! The latest moments of a run, and those around its slow events, in memory that does not grow.

use std::collections::VecDeque;
use std::mem::replace;

use crate::report::excerpt::Moment;

/// How many moments are wanted on either side of an edge.
pub(super) const AROUND: usize = 20;
/// The moments on a page. It is more than `AROUND`, so an event concerns one neighbour at most.
const PAGE: usize = 32;
/// How many of the latest full pages are at hand.
const RECENT_PAGES: usize = 8;
/// How many pages are kept from around slow events, such as the start of an erase. A measure that
/// spans millions of polls begins at one of those.
const LANDMARK_PAGES: usize = 32;

/// Consecutive moments. To keep them for longer is to move the page, and copies none.
struct Page {
    /// The serial number of the first.
    first: u64,
    moments: Vec<Moment>,
    is_landmark: bool,
}

pub(super) struct History {
    open: Page,
    /// Both in order, and all the landmarks before all the recent pages.
    recent: VecDeque<Page>,
    landmarks: VecDeque<Page>,
    /// The moments before this serial number are still near the last slow event.
    landmark_end: u64,
}

impl History {
    pub fn new() -> Self {
        Self {
            open: Page { first: 0, moments: Vec::with_capacity(PAGE), is_landmark: false },
            recent: VecDeque::new(),
            landmarks: VecDeque::new(),
            landmark_end: 0,
        }
    }

    /// How many moments there have been.
    #[inline]
    pub fn count(&self) -> u64 {
        self.open.first + self.open.moments.len() as u64
    }

    #[inline]
    pub fn latest(&self) -> Option<&Moment> {
        self.open.moments.last()
    }

    #[inline]
    pub fn push(&mut self, moment: Moment) {
        if self.open.moments.len() == PAGE {
            self.turn_page();
        }
        self.open.moments.push(moment);
    }

    /// Keeps the moments around the latest for longer.
    pub fn mark(&mut self) {
        self.open.is_landmark = true;
        self.landmark_end = self.count() + AROUND as u64;
        if let Some(before) = self.recent.back_mut() {
            before.is_landmark |= self.open.moments.len() < AROUND;
        }
    }

    /// All that are kept, in order, each with its serial number.
    pub fn moments(&self) -> impl Iterator<Item = (u64, &Moment)> {
        let pages = self.landmarks.iter().chain(&self.recent).chain([&self.open]);
        pages.flat_map(|page| (page.first..).zip(&page.moments))
    }

    #[inline(never)]
    fn turn_page(&mut self) {
        let mut moments = self.spare_page().map_or_else(Vec::new, |page| page.moments);
        moments.clear();
        let first = self.count();
        let next = Page { first, moments, is_landmark: first < self.landmark_end };
        self.recent.push_back(replace(&mut self.open, next));
    }

    /// Makes room among the recent pages, and returns the page that this drops, if any.
    fn spare_page(&mut self) -> Option<Page> {
        if self.recent.len() < RECENT_PAGES {
            return None;
        }
        let oldest = self.recent.pop_front()?;
        if !oldest.is_landmark {
            return Some(oldest);
        }
        self.landmarks.push_back(oldest);
        if self.landmarks.len() > LANDMARK_PAGES { self.landmarks.pop_front() } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pins::Pins;
    use crate::time::Time;

    /// The serial numbers that are kept of `count` moments, whose times are their numbers.
    fn kept(count: u64, is_event: impl Fn(u64) -> bool) -> Vec<u64> {
        let (mut history, Pins { host, flash, .. }) = (History::new(), Pins::IDLE);
        for serial in 0..count {
            history.push(Moment { time: Time::ps(serial as i64), host, flash, sampled: false });
            if is_event(serial) {
                history.mark();
            }
        }
        assert!(history.moments().all(|(serial, moment)| moment.time.as_ps() == serial as i64));
        history.moments().map(|(serial, _)| serial).collect()
    }

    #[test]
    fn the_moments_around_an_event_are_kept_wherever_on_a_page_it_falls() {
        for event in 100..100 + PAGE as u64 {
            let kept = kept(5000, |serial| serial == event);
            let mut wanted = (event + 1 - AROUND as u64..=event + AROUND as u64).chain(4744..5000);
            assert!(wanted.all(|serial| kept.contains(&serial)), "{event}");
        }
    }

    #[test]
    fn a_longer_run_keeps_no_more() {
        assert_eq!(kept(3200, |_| true).len(), kept(32_000, |_| true).len());
    }
}
