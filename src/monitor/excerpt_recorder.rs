//! Keeps the pins around what the checker notes, in memory that does not grow with the run.

use std::collections::BTreeMap;

use super::Observer;
use super::history::{AROUND, History};
use crate::checker::{Code, Measure, Note, Severity};
use crate::error::Result;
use crate::part::{Parameter, Side};
use crate::pins::{Activity, Level, Pin, Pins};
use crate::report::Report;
use crate::report::excerpt::{Excerpt, Focus, Moment};
use crate::time::Time;

/// For how many findings of one code and severity the pins are kept. It is more than one, because
/// a script may declare the first ones expected.
const PER_CODE: usize = 8;

/// What to keep excerpts of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subjects {
    Findings,
    FindingsAndRows,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Row(Parameter, Side),
    Finding(Code, Time),
}

/// An excerpt that waits for a little of what follows.
struct Pending {
    subject: Subject,
    focus: Focus,
    due: u64,
}

/// What changes seldom: the part's activity, RY/BY#, and the levels of all pins but the strobes.
type SlowState = (Activity, Level, u16, u16);

pub(crate) struct ExcerptRecorder {
    subjects: Subjects,
    history: History,
    slow: SlowState,
    pending: Vec<Pending>,
    /// The earliest `due` among them.
    next_due: u64,
    /// The measure that the checker has just noted, and may be about to find fault with.
    just_noted: Option<Measure>,
    findings_seen: BTreeMap<(Code, Severity), usize>,
    excerpts: BTreeMap<Subject, Excerpt>,
}

#[inline]
fn slow_state(pins: &Pins) -> SlowState {
    let controls = pins.host.controls;
    (
        pins.trace.activity,
        pins.flash.ready,
        controls.low() & !Pin::STROBE_MASK,
        controls.high_voltage(),
    )
}

impl ExcerptRecorder {
    pub fn new(subjects: Subjects) -> Self {
        Self {
            subjects,
            history: History::new(),
            slow: slow_state(&Pins::IDLE),
            pending: Vec::new(),
            next_due: u64::MAX,
            just_noted: None,
            findings_seen: BTreeMap::new(),
            excerpts: BTreeMap::new(),
        }
    }

    #[inline]
    fn record(&mut self, time: Time, pins: &Pins, sampled: bool) {
        self.history.push(Moment { time, host: pins.host, flash: pins.flash, sampled });
        if self.history.count() >= self.next_due {
            self.cut_due(self.history.count(), time);
        }
    }

    /// Asks for an excerpt, in place of any other of the same subject.
    fn request(&mut self, subject: Subject, focus: Focus) {
        let due = self.history.count() + AROUND as u64;
        self.pending.retain(|one| one.subject != subject);
        self.pending.push(Pending { subject, focus, due });
        self.next_due = self.next_due.min(due);
    }

    /// Cuts the excerpts that are due by the serial number `limit`.
    #[cold]
    fn cut_due(&mut self, limit: u64, now: Time) {
        while let Some(index) = self.pending.iter().position(|one| one.due <= limit) {
            let Pending { subject, focus, .. } = self.pending.swap_remove(index);
            if let Some(excerpt) = self.clip(focus, now) {
                self.excerpts.insert(subject, excerpt);
            }
        }
        self.next_due = self.pending.iter().map(|one| one.due).min().unwrap_or(u64::MAX);
    }

    /// None if the moments around the later edge are gone too.
    fn clip(&self, focus: Focus, now: Time) -> Option<Excerpt> {
        let known: Vec<(u64, &Moment)> = self.history.moments().collect();
        let places = focus.span().map(|edge| known.partition_point(|(_, one)| one.time <= edge));
        // An edge's own moment, or the one that was in force at it, is followed by the next.
        let is_seen = |place: usize| match (place.checked_sub(1), known.get(place)) {
            (Some(before), Some((serial, _))) => known[before].0 + 1 == *serial,
            (_, next) => next.is_none_or(|(serial, _)| *serial == 0),
        };
        if !is_seen(places[1]) {
            return None;
        }
        let is_near = |index: &usize| places.iter().any(|place| place.abs_diff(*index) <= AROUND);
        let kept: Vec<usize> = (0..known.len()).filter(is_near).collect();
        let stretches = kept.chunk_by(|&one, &next| known[one].0 + 1 == known[next].0);
        Some(Excerpt {
            focus,
            stretches: stretches.map(|run| run.iter().map(|&at| *known[at].1).collect()).collect(),
            from_start: known[*kept.first()?].0 == 0,
            end: if kept.last()? + 1 == known.len() { now } else { known[*kept.last()?].1.time },
            delays: None,
        })
    }
}

impl Observer for ExcerptRecorder {
    fn instant(&mut self, time: Time, pins: &Pins) {
        // The model also steps with nothing to show for it, thousands of times in an erase.
        let is_same = |latest: &Moment| latest.host == pins.host && latest.flash == pins.flash;
        if !self.history.latest().is_some_and(is_same) {
            self.record(time, pins, false);
        }
        if slow_state(pins) != self.slow {
            self.slow = slow_state(pins);
            self.history.mark();
        }
    }

    fn sample(&mut self, time: Time, pins: &Pins) {
        self.record(time, pins, true);
    }

    fn note(&mut self, note: &Note) {
        match *note {
            Note::Worst(measure) => {
                self.just_noted = Some(measure);
                if self.subjects == Subjects::FindingsAndRows {
                    let subject = Subject::Row(measure.parameter, measure.side);
                    self.excerpts.remove(&subject);
                    self.request(subject, Focus::Measure(measure));
                }
            }
            Note::Cycle(_) => {}
            Note::Finding { time, code, severity } => {
                let measure = self.just_noted.take().filter(|measure| {
                    code == Code::Timing(measure.parameter) && time == measure.from.max(measure.to)
                });
                let seen = self.findings_seen.entry((code, severity)).or_default();
                *seen += 1;
                if *seen <= PER_CODE {
                    let focus = measure.map_or(Focus::Instant(time), Focus::Measure);
                    self.request(Subject::Finding(code, time), focus);
                }
            }
        }
    }

    fn finish(mut self: Box<Self>, report: &mut Report) -> Result<()> {
        self.cut_due(u64::MAX, report.duration);
        let excerpt = |subject| self.excerpts.get(&subject).cloned().map(Box::new);
        for row in &mut report.timing {
            row.excerpt = excerpt(Subject::Row(row.parameter, row.side));
        }
        for finding in &mut report.findings {
            finding.excerpt = excerpt(Subject::Finding(finding.code, finding.time));
        }
        Ok(())
    }
}
