//! What a capture shows of how far a program or erase has got.

use super::audit::Cells;
use super::cycle::{Cycle, Read};
use super::lookahead::Lookahead;
use crate::part::commands::{DQ2, DQ5, DQ6, DQ7};
use crate::part::{Feature, Parameter, Part};
use crate::pins::{Activity, Command, Complaint, Pin, Pins};
use crate::time::Time;

/// No real program is as quick as this.
const LATEST_REFUSED_PROGRAM: Time = Time::us(3);

/// When a protected sector has surely stopped giving status. The datasheets' times are approximate.
pub(super) fn latest_refusal(part: Part, is_erase: bool) -> Time {
    let times = &part.datasheet.performance;
    if is_erase {
        times.refused_erase * 2
    } else {
        times.refused_program.max(LATEST_REFUSED_PROGRAM)
    }
}

/// What the status bits can be trusted for, in one read.
#[derive(Clone, Copy)]
pub(super) struct Trust {
    /// The read's address is one that Data# polling may use.
    pub dq7: bool,
    pub dq5: bool,
    /// Two reads with the same address are of the same place.
    pub address: bool,
}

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
            let suspended = now + times.suspend;
            self.erase_left = self.assumed_end.take().map_or(Time::ZERO, |end| end - suspended);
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
                let has_begun = trace.activity == Activity::Erase;
                self.begin(now, has_begun.then_some(self.erase_left), 0);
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

    pub fn judge(&self, read: &Read, ahead: &Lookahead, trust: Trust) -> Option<Shown> {
        let (status, next) = (read.status()?, ahead.reads_after(read).next());
        let dq7_is_busy = |status: u32| Some(status & DQ7 == self.busy_dq7.filter(|_| trust.dq7)?);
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
            let has_failed = trust.dq5
                && status & next & DQ5 != 0
                && dq7_is_busy(next) != Some(false)
                && self.confirms_dq5(read, ahead, trust);
            Some(if has_failed { Shown::Failed } else { Shown::Busy })
        } else if has_toggled == Some(true) && self.is_given_up(status, read, ahead, trust) {
            Some(Shown::Failed)
        } else {
            // DQ7 alone proves nothing, as old data may have the same level.
            (has_toggled.and(dq7_is_busy(status)) == Some(true)).then_some(Shown::Busy)
        }
    }

    /// Whether DQ5 has risen in this `status`, and the host resets the chip with no second look.
    fn is_given_up(&self, status: u32, read: &Read, ahead: &Lookahead, trust: Trust) -> bool {
        let last = self.last_poll.and_then(|last| last.status());
        trust.dq5
            && status & DQ5 != 0
            && last.is_some_and(|last| (last ^ status) & !(DQ6 | DQ2) == DQ5)
            && ahead.reads_after(read).next().is_none()
            && ahead.resets_next()
    }

    /// DQ5 may rise on the last read of status, and the data after it may look like a toggle.
    #[cold]
    fn confirms_dq5(&self, read: &Read, ahead: &Lookahead, trust: Trust) -> bool {
        let reads: Vec<&Read> = [read].into_iter().chain(ahead.reads_after(read).take(4)).collect();
        let is_reset = ahead.resets_next();
        if !trust.address {
            // Data that is read at addresses which look the same may toggle by chance.
            let all_toggle =
                reads.windows(2).all(|pair| pair[0].toggles_alone(pair[1]) == Some(true));
            return all_toggle && (is_reset || trust.dq7 || reads.len() > 4);
        }
        let was_set = self.last_poll.is_some_and(|last| last.line(DQ5) == Some(true));
        reads[1].toggles(reads.get(2).copied()).unwrap_or(trust.dq7 || was_set || is_reset)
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
    (ahead, cells): (&Lookahead, &Cells),
    our_model: bool,
) -> bool {
    let (trace, times) = (&pins.trace, &part.datasheet.performance);
    let (polls_for, is_erase) = match trace.command {
        _ if !part.has(Feature::Protection) => return false,
        Command::Program => (times.refused_program, false),
        Command::SectorErase | Command::ChipErase => (times.refused_erase, true),
        _ => return false,
    };
    let latest = latest_refusal(part, is_erase);
    let is_all_busy = trace.command == Command::ChipErase;
    let bank = ahead.bank_at(trace.offset);
    let is_of_busy_bank = |read: &&Read| is_all_busy || read.bank == bank;
    let reads = || ahead.cycles.iter().map_while(Cycle::read).filter(is_of_busy_bank);
    let end = match ahead.ready_rises.front() {
        Some(&rise) if our_model => return rise - now == polls_for,
        Some(&rise) => Some(rise),
        None => {
            let is_in_time = |(read, _): &(&Read, &Read)| read.start - now <= latest;
            let mut pairs = reads().zip(reads().skip(1)).take_while(is_in_time);
            let toggles = |(read, next): &(&Read, &Read)| read.toggles(Some(next));
            pairs.find(|pair| toggles(pair) == Some(true));
            // The first of two reads with the same DQ6 may be the last of status.
            let steady = pairs.find(|pair| toggles(pair) == Some(false));
            steady.map(|(read, next)| if read.data == next.data { read.start } else { next.start })
        }
    };
    // An erase that ends within its window is not even a refusal.
    let earliest = if is_erase { polls_for / 2 } else { Time::ZERO };
    let Some(end) = end.filter(|&end| (earliest..=latest).contains(&(end - now))) else {
        return false;
    };
    let settled = end + part.limit(Parameter::Acc).unwrap_or_default();
    let unchanged = |read: &Read| shows_no_change(pins, part, cells, read);
    let mut ended = ahead.instants.iter().take_while(|next| next.time <= end);
    reads().filter(|read| read.end >= settled).filter_map(unchanged).take(2).last() == Some(true)
        && ended.all(|next| next.host.bus().awake)
}

/// `None` if the `read` says nothing of the operation.
fn shows_no_change(pins: &Pins, part: Part, cells: &Cells, read: &Read) -> Option<bool> {
    let (trace, offset, found) = (&pins.trace, read.offset(), read.data_or_x());
    read.status().and(read.address.value())?;
    let is_old = cells.may_hold(offset, read.width, found);
    match trace.command {
        Command::Program => {
            (offset == trace.offset).then_some(is_old && found.ones() & !trace.data != 0)
        }
        Command::SectorErase
            if part.sector_at(offset).start != part.sector_at(trace.offset).start =>
        {
            None
        }
        _ => Some(is_old && found.ones() | found.undefined() != u32::MAX),
    }
}
