//! What a capture shows of how far a program or erase has got.

use super::lookahead::{Cycle, Lookahead, Read};
use crate::part::commands::{DQ5, DQ6, DQ7};
use crate::part::{Parameter, Part};
use crate::pins::{Activity, Command, Complaint, Offset, Pin, Pins, Width};
use crate::time::Time;

/// The datasheets' times for a refusal are approximate. No real program is as quick as this.
const LATEST_REFUSED_PROGRAM: Time = Time::us(3);

/// What a read says of the operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shown {
    Busy,
    /// DQ5 is set, and DQ6 goes on toggling.
    Failed,
    DoneAt(Time),
}

#[derive(Default)]
pub(super) struct Progress {
    /// DQ7 while the operation runs, if it is known which operation that is.
    busy_dq7: Option<u32>,
    /// When it is taken to be over if nothing shows it, and its typical time.
    pub assumed_end: Option<Time>,
    typical: Time,
    /// The typical time that the erase needs when it next runs.
    erase_left: Time,
    /// It programs a 1 over a 0.
    pub is_doomed: bool,
    /// The end of the last read that showed it busy.
    pub seen_busy: Option<Time>,
    /// The cycle before the present one, if that was a status read.
    pub last_poll: Option<Read>,
}

impl Progress {
    /// The model has taken a command, or gone from activity `old` to another.
    pub fn follow(&mut self, now: Time, old: Activity, pins: &Pins, part: Part) {
        let (trace, times) = (&pins.trace, &part.datasheet.performance);
        if old == Activity::Erase && trace.activity == Activity::Suspending {
            self.erase_left = self.assumed_end.take().map_or(Time::ZERO, |end| end - now);
        }
        match trace.command {
            Command::Program | Command::PasswordProgram => {
                let accelerated = pins.host.controls.at_high_voltage(Pin::Acc);
                let time = part.program_time(part.width(pins.host.is_narrow()), accelerated);
                self.begin(now, Some(time.typical), !trace.data & DQ7);
                self.is_doomed = trace.complaint == Complaint::ZeroToOne;
            }
            Command::SectorErase => {
                let earlier =
                    if old == Activity::EraseWindow { self.erase_left } else { Time::ZERO };
                self.erase_left = earlier + times.sector_erase.typical;
                self.begin(now, None, 0);
            }
            Command::ChipErase => self.begin(now, Some(times.chip_erase.typical), 0),
            Command::Resume => self.begin(now, Some(self.erase_left), 0),
            _ if old == Activity::EraseWindow && trace.activity == Activity::Erase => {
                (self.assumed_end, self.typical) = (Some(now + self.erase_left), self.erase_left);
            }
            _ if !trace.activity.is_busy() => {
                *self = Self { erase_left: self.erase_left, ..Self::default() }
            }
            _ => {}
        }
    }

    fn begin(&mut self, now: Time, typical: Option<Time>, busy_dq7: u32) {
        *self = Self {
            busy_dq7: Some(busy_dq7),
            assumed_end: typical.map(|typical| now + typical),
            typical: typical.unwrap_or_default(),
            erase_left: self.erase_left,
            ..Self::default()
        };
    }

    /// `dq7_is_valid` says that the read's address is one that Data# polling may use.
    pub fn judge(&self, read: &Read, next: Option<&Read>, dq7_is_valid: bool) -> Option<Shown> {
        let status = read.status()?;
        let dq7_is_busy =
            |status: u32| Some(status & DQ7 == self.busy_dq7.filter(|_| dq7_is_valid)?);
        let last = self.last_poll.filter(|_| read.opens_pulse).and_then(|last| last.status());
        let has_toggled = last.map(|last| (last ^ status) & DQ6 != 0);
        let will_toggle = read.toggles(next);
        let next_status = will_toggle.and(next).and_then(Read::status);

        if dq7_is_busy(status) == Some(false)
            || has_toggled == Some(false)
            || next_status == Some(status)
        {
            // Data that comes after it was due was status until then.
            Some(Shown::DoneAt(if read.settled > read.due { read.settled } else { read.start }))
        } else if let Some(next) = next_status.filter(|_| will_toggle == Some(true)) {
            let has_failed = status & next & DQ5 != 0 && dq7_is_busy(next) != Some(false);
            Some(if has_failed { Shown::Failed } else { Shown::Busy })
        } else {
            // DQ7 alone proves nothing, as old data may have the same level.
            (has_toggled.and(dq7_is_busy(status)) == Some(true)).then_some(Shown::Busy)
        }
    }

    /// A chip that is slower than typical is given a little longer after each such read.
    pub fn is_still_busy(&mut self, read: &Read) {
        self.seen_busy = Some(read.end);
        self.assumed_end = self.assumed_end.map(|end| end.max(read.end + self.typical / 4));
    }
}

/// Whether the program or sector erase that has just been given is about to stop as one on a
/// protected sector does: very soon, and with nothing changed.
///
/// Somebody's model may simply be that fast, so the data must be read back. Where it is known to
/// be `our_model`, the time is proof enough.
pub(super) fn is_refused(
    now: Time,
    pins: &Pins,
    part: Part,
    ahead: &Lookahead,
    our_model: bool,
) -> bool {
    let (trace, width) = (&pins.trace, part.width(pins.host.is_narrow()));
    let times = &part.datasheet.performance;
    let (polls_for, latest) = match trace.command {
        Command::Program => (times.refused_program, LATEST_REFUSED_PROGRAM),
        Command::SectorErase | Command::ChipErase => (times.refused_erase, times.refused_erase * 2),
        _ => return false,
    };
    let reads = || ahead.cycles.iter().map_while(Cycle::read);
    let end = match ahead.ready_rises.front() {
        Some(&rise) if our_model => return rise - now == polls_for,
        Some(&rise) => Some(rise),
        None => {
            let pairs =
                reads().zip(reads().skip(1)).take_while(|(read, _)| read.start - now <= latest);
            let toggles =
                pairs.filter_map(|(read, next)| Some((read.start, read.toggles(Some(next))?)));
            let mut toggling = toggles.skip_while(|(_, toggles)| !toggles);
            toggling.find(|(_, toggles)| !toggles).map(|(start, _)| start)
        }
    };
    let Some(end) = end.filter(|&end| end - now <= latest) else { return false };
    let settled = end + part.limit(Parameter::Acc).unwrap_or_default();
    let unchanged = |read: &Read| {
        let offset = Offset(read.address.value()? * width.bytes());
        let data = read.data?.masked(width.mask()).value()?;
        shows_no_change(pins, part, width, offset, data)
    };
    let mut ended = ahead.instants.iter().take_while(|next| next.time <= end);
    reads().filter(|read| read.end >= settled).filter_map(unchanged).take(2).last() == Some(true)
        && !ended.any(|next| next.host.controls.is_low(Pin::ResetN))
}

/// `None` if a read of `offset` says nothing of the operation.
fn shows_no_change(
    pins: &Pins,
    part: Part,
    width: Width,
    offset: Offset,
    data: u32,
) -> Option<bool> {
    let trace = &pins.trace;
    match trace.command {
        Command::Program => (offset == trace.offset).then_some(data & !trace.data != 0),
        Command::SectorErase
            if part.sector_at(offset).start != part.sector_at(trace.offset).start =>
        {
            None
        }
        _ => Some(data != width.mask()),
    }
}
