//! What the host makes of status that it reads away from the place of an operation: `poll-address`
//! and `status-as-data`.
//!
//! Both depend on the reads that follow the operation's end, so they wait for the next write.

use std::mem::{replace, take};

use super::persistence::Persistence;
use super::{Fault, Scoreboard};
use crate::part::commands::DQ6;
use crate::pins::{Activity, Address, Answer, Offset, Pins, Trace, Width};
use crate::time::Time;

/// How many addresses wait for a second read. No poller goes round more than these.
const REMEMBERED: usize = 64;

/// An address at which DQ6 toggles, but DQ7 is not valid.
#[derive(Clone, Copy)]
struct Place {
    offset: Offset,
    width: Width,
    /// Of its first read.
    time: Time,
    line: Option<usize>,
    activity: Activity,
    is_polled: bool,
}

/// Where Data# polling would have been valid.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub offset: Offset,
    pub erasing: bool,
    /// Other sectors are being erased too, and would have served as well.
    pub is_one_of_many: bool,
}

/// The end of an operation, for a read that ends after it and may still have no data.
#[derive(Clone, Copy)]
struct Unsettled {
    /// A sample before this is too soon.
    until: Time,
    /// What the part was doing until then.
    activity: Activity,
    target: Target,
}

#[derive(Default)]
pub(super) struct Polling {
    pub persistence: Persistence,
    places: Vec<Place>,
    /// The last status read and its DQ6, unless it was where DQ7 is valid.
    latest: Option<(Offset, Option<bool>)>,
    has_valid_poll: bool,
    /// Where a script has last checked status bits.
    checked: Option<Offset>,
    has_ended: bool,
    unsettled: Option<Unsettled>,
    /// The `poll-address` finding of an operation that has ended, and whether DQ6 then held.
    misplaced: Option<(Fault, Time, Option<usize>)>,
    is_toggle_polled: bool,
    /// The last such finding that was dropped for that. A script may still expect it.
    spared: Option<(Fault, Time, Option<usize>)>,
}

impl Polling {
    /// The host has sampled a read. `is_target` says that an offset is as good as the operation's.
    #[inline]
    pub fn read(
        &mut self,
        time: Time,
        pins: &Pins,
        is_target: impl FnOnce(Offset) -> bool,
        scoreboard: &mut Scoreboard,
    ) {
        let answer = pins.trace.answer;
        self.persistence.read(&pins.trace, || place_of(pins, scoreboard).0);
        if answer == Answer::Status {
            (self.has_valid_poll, self.latest) = (true, None);
        } else if answer == Answer::StatusElsewhere {
            self.read_elsewhere(time, pins, pins.trace.activity, is_target, scoreboard);
        } else if self.has_ended {
            if self.latest.is_some() {
                self.read_after_end(pins, scoreboard);
            }
            if let Some(unsettled) = self.unsettled.filter(|unsettled| time < unsettled.until) {
                self.read_unsettled(time, pins, unsettled, scoreboard);
            }
        }
    }

    /// Only DQ7 is sure yet, so a read that is no poll has not got its data.
    #[cold]
    fn read_unsettled(
        &mut self,
        time: Time,
        pins: &Pins,
        Unsettled { activity, target, .. }: Unsettled,
        scoreboard: &mut Scoreboard,
    ) {
        let ((offset, _), part) = (place_of(pins, scoreboard), scoreboard.part);
        let is_target = if target.erasing {
            target.is_one_of_many || part.sector_at(offset) == part.sector_at(target.offset)
        } else {
            offset.0 / 4 == target.offset.0 / 4
        };
        if !is_target && pins.trace.answer == Answer::Array {
            self.read_elsewhere(time, pins, activity, |_| false, scoreboard);
        }
    }

    #[cold]
    fn read_elsewhere(
        &mut self,
        time: Time,
        pins: &Pins,
        activity: Activity,
        is_target: impl FnOnce(Offset) -> bool,
        scoreboard: &mut Scoreboard,
    ) {
        let (offset, width) = place_of(pins, scoreboard);
        self.latest = Some((offset, dq6(pins)));
        if let Some(place) = self.places.iter_mut().find(|place| place.offset == offset) {
            place.is_polled = true;
            // With DQ5 set, DQ6 never holds. A second look is all that the flowchart asks for.
            self.is_toggle_polled |= pins.trace.activity.has_failed();
            return;
        }
        if self.places.len() == REMEMBERED {
            // The first stays, for `poll-address` to name.
            report_unless_polled(self.places.remove(1), scoreboard);
        }
        let is_polled = self.checked == Some(offset) || is_target(offset);
        let line = scoreboard.line;
        self.places.push(Place { offset, width, time, line, activity, is_polled });
    }

    #[cold]
    fn read_after_end(&mut self, pins: &Pins, scoreboard: &Scoreboard) {
        let (offset, _) = place_of(pins, scoreboard);
        if let Some((_, last)) = self.latest.as_mut().filter(|(polled, _)| *polled == offset) {
            self.is_toggle_polled |= replace(last, dq6(pins)) == dq6(pins);
            self.mark_polled(offset);
        }
    }

    /// A script has checked status bits at `offset`, in the last read there or the one under way.
    pub fn status_was_checked(&mut self, offset: Offset) {
        self.checked = Some(offset);
        self.mark_polled(offset);
    }

    fn mark_polled(&mut self, offset: Offset) {
        let at_offset = self.places.iter_mut().filter(|place| place.offset == offset);
        at_offset.for_each(|place| place.is_polled = true);
    }

    /// The operation has ended, failed or been suspended. It has no `target` if it was stopped.
    #[inline]
    pub fn ended(
        &mut self,
        time: Time,
        before: &Trace,
        target: Option<Target>,
        scoreboard: &Scoreboard,
    ) {
        let settle = scoreboard.part.datasheet.performance.data_settle;
        self.unsettled = match target {
            Some(target) if settle > Time::ZERO => {
                Some(Unsettled { until: time + settle, activity: Activity::Idle, target })
            }
            // The host's set-up time may put the sample of the read under way before the end.
            Some(target) if before.answer == Answer::StatusElsewhere => {
                Some(Unsettled { until: time, activity: before.activity, target })
            }
            _ => None,
        };
        if replace(&mut self.has_ended, true) || self.has_valid_poll {
            return;
        }
        if let (Some(first), Some(Target { offset, erasing, .. })) = (self.places.first(), target) {
            let (polled, width) = (first.offset, first.width);
            let fault = Fault::PollAddress { polled, target: offset, erasing, width };
            self.misplaced = Some((fault, time, scoreboard.line));
        }
    }

    /// The host writes, so it has finished with an operation that has ended.
    #[inline]
    pub fn wrote(&mut self, scoreboard: &mut Scoreboard) {
        if self.has_ended {
            self.conclude(scoreboard);
        }
    }

    /// The recording stops, and the last read may have been the first of a poll.
    pub fn cut_short(&mut self) {
        if !self.has_ended {
            self.persistence.cut_short();
        }
        if let Some((offset, _)) = self.latest {
            self.mark_polled(offset);
        }
    }

    pub fn conclude(&mut self, scoreboard: &mut Scoreboard) {
        self.persistence.conclude();
        if !self.places.is_empty() {
            self.report_unpolled(scoreboard);
            self.places.clear();
        }
        match self.misplaced.take() {
            Some(finding) if self.is_toggle_polled => self.spared = Some(finding),
            Some((fault, time, line)) => scoreboard.report_on_line(fault, time, line),
            None => {}
        }
        (self.latest, self.checked) = (None, None);
        (self.has_valid_poll, self.has_ended, self.is_toggle_polled) = (false, false, false);
    }

    /// Reports the reads that have been made only once so far.
    pub fn report_unpolled(&mut self, scoreboard: &mut Scoreboard) {
        for place in &mut self.places {
            report_unless_polled(*place, scoreboard);
            place.is_polled = true;
        }
    }

    /// Reports the last poll at the wrong address, even if the host read on until DQ6 held.
    pub fn report_misplaced(&mut self, scoreboard: &mut Scoreboard) {
        for (fault, time, line) in take(&mut self.spared).into_iter().chain(self.misplaced.take()) {
            scoreboard.report_on_line(fault, time, line);
        }
    }
}

fn report_unless_polled(place: Place, scoreboard: &mut Scoreboard) {
    let Place { offset, width, time, line, activity, is_polled } = place;
    if !is_polled {
        scoreboard.report_on_line(Fault::StatusAsData { offset, width, activity }, time, line);
    }
}

fn place_of(pins: &Pins, scoreboard: &Scoreboard) -> (Offset, Width) {
    let width = scoreboard.part.width(pins.host.is_narrow());
    (Address(pins.host.address().ones()).offset(width), width)
}

fn dq6(pins: &Pins) -> Option<bool> {
    pins.flash.dq.masked(DQ6).value().map(|level| level != 0)
}
