//! What one failure says of all other settings.
//!
//! A host's times are sums of its settings, so a slack is one too. A limit that is 12 ns short at
//! some settings rules out all that do not add 12 ns between its two ends.

use std::ops::RangeInclusive;

use super::cheapest::{Cut, Linear};
use super::sum::{End, Ledger};
use crate::board::file::{HostTable, Outline};
use crate::board::timing::{Edge, Kind, Mark, PerKind};
use crate::checker::Measure;
use crate::part::Parameter as P;
use crate::time::Time;

/// Sums are in femtoseconds, which hides the rounding of a period.
const PER_PS: f64 = 1000.0;
/// Edges are rounded to a picosecond, so a slack that is negative by less may be none.
const ROUNDING: i128 = 900;

type Outlines = PerKind<Option<Outline>>;

/// The settings that may be tried. A point counts each from its first value.
pub(super) struct Space<'a> {
    host: &'a HostTable,
    firsts: Vec<i32>,
    pub counts: Vec<u32>,
    origin: Outlines,
    /// With each setting in turn one higher.
    stepped: Vec<Outlines>,
}

/// What `--solve` keeps small, in order: all kinds of cycle together when each follows its like,
/// the read alone, and the pauses between a read and a write.
fn cost(outlines: &Outlines) -> [f64; 3] {
    let mut cost = [0.0; 3];
    for (kind, outline) in Kind::ALL.into_iter().zip(outlines) {
        let Some(Outline { length, idle, .. }) = outline else { continue };
        let like = usize::from(kind == Kind::Write);
        cost[0] += length + idle[like];
        cost[1] += if kind == Kind::Read { length + idle[like] } else { 0.0 };
        cost[2] += idle[1 - like];
    }
    cost
}

/// The times that must not be negative, for the settings to make cycles at all.
fn room(outlines: &Outlines) -> Vec<f64> {
    let mut room = Vec::new();
    for Outline { length, idle, edges, outputs, .. } in outlines.iter().flatten() {
        room.extend([length - 1.0, idle[0], idle[1]]);
        room.extend(edges.iter().flatten().flat_map(|edge| [*edge, length - edge]));
        room.extend(outputs.map(|[min, max]| max - min));
        let pulses = Edge::PULSES.map(|(from, to)| edges[from as usize].zip(edges[to as usize]));
        room.extend(pulses.into_iter().flatten().map(|(from, to)| to - from - 1.0));
    }
    room
}

fn fine(ps: f64) -> i128 {
    (ps.clamp(-1e18, 1e18) * PER_PS).round() as i128
}

impl<'a> Space<'a> {
    pub fn new(host: &'a HostTable, ranges: &[RangeInclusive<i32>]) -> Self {
        let firsts: Vec<i32> = ranges.iter().map(|range| *range.start()).collect();
        let counts = ranges.iter().map(|range| range.end().abs_diff(*range.start()) + 1).collect();
        let stepped = |index: usize| {
            let mut settings = firsts.clone();
            settings[index] += i32::from(ranges[index].end() > ranges[index].start());
            host.outlines(&settings)
        };
        let stepped = (0..firsts.len()).map(stepped).collect();
        Self { host, origin: host.outlines(&firsts), firsts, counts, stepped }
    }

    pub fn settings(&self, point: &[u32]) -> Vec<i32> {
        self.firsts
            .iter()
            .zip(point)
            .map(|(first, &step)| first.wrapping_add_unsigned(step))
            .collect()
    }

    /// In whole picoseconds, so that equal costs are equal.
    pub fn cost(&self, point: &[u32]) -> [i64; 3] {
        cost(&self.host.outlines(&self.settings(point))).map(|ps| ps.round() as i64)
    }

    fn linear(&self, time: impl Fn(&Outlines) -> f64) -> Linear {
        let base = time(&self.origin);
        let slopes = self.stepped.iter().map(|stepped| fine(time(stepped) - base)).collect();
        Linear { constant: fine(base), slopes }
    }

    pub fn costs(&self) -> [Linear; 3] {
        [0, 1, 2].map(|index| self.linear(|outlines| cost(outlines)[index]))
    }

    fn rooms(&self) -> impl Iterator<Item = Linear> {
        (0..room(&self.origin).len()).map(|index| self.linear(|outlines| room(outlines)[index]))
    }

    /// What any settings must satisfy.
    pub fn first_cuts(&self) -> Vec<Cut> {
        let can_fail = |sum: &Linear| sum.constant < 0 || sum.slopes.iter().any(|&slope| slope < 0);
        let eased = self.rooms().map(|sum| Linear { constant: sum.constant + ROUNDING, ..sum });
        eased.filter(can_fail).map(|sum| vec![sum]).collect()
    }

    /// Whether the times are sums of the settings, as far as the middle and the far end show.
    pub fn is_linear(&self) -> bool {
        [2, 1].into_iter().all(|share| {
            let point: Vec<u32> = self.counts.iter().map(|count| (count - 1) / share).collect();
            let error = PER_PS as i128 + point.iter().map(|&step| i128::from(step)).sum::<i128>();
            let times = room(&self.host.outlines(&self.settings(&point)));
            self.rooms().zip(times).all(|(sum, time)| (sum.at(&point) - fine(time)).abs() <= error)
        })
    }

    /// The time from one end to another, less a constant that makes it `slack` at `point`.
    fn slack(&self, ledger: &Ledger, [from, to]: [End; 2], slack: Time, point: &[u32]) -> Linear {
        let time = |outlines: &Outlines, (index, mark): End, is_late: bool| {
            let outline = |index: usize| outlines[ledger.cycles[index].kind as usize];
            let pitch = |index: usize| {
                let before_write = usize::from(ledger.cycles[index + 1].kind == Kind::Write);
                outline(index).map_or(0.0, |one| one.length + one.idle[before_write])
            };
            let own = outline(index)?;
            let edge = mark.source(|edge| own.edges[edge as usize].is_some())? as usize;
            let offset = match mark {
                Mark::Sample => -own.setup,
                Mark::Latched => own.hold,
                Mark::Deadline => own.access,
                Mark::Floated => own.float,
                _ => 0.0,
            };
            let start: f64 = (from.0.min(to.0)..index).map(pitch).sum();
            Some(start + own.edges[edge]? + own.outputs[edge][usize::from(is_late)] + offset)
        };
        let between =
            |outlines: &Outlines| Some(time(outlines, to, false)? - time(outlines, from, true)?);
        let sum = self.linear(|outlines| between(outlines).unwrap_or_default());
        let constant = sum.constant + fine(slack.as_ps() as f64) + ROUNDING - sum.at(point);
        Linear { constant, ..sum }
    }

    /// The cut for a `slack` that is negative at `point`. A cycle ends when any strobe rises and
    /// starts when all have fallen, so another strobe may make up for the one that was measured.
    fn cut(&self, ledger: &Ledger, [from, to]: [End; 2], slack: Time, point: &[u32]) -> Cut {
        const RISES: [Mark; 3] = [Mark::CeRise, Mark::OeRise, Mark::WeRise];
        const FALLS: [Mark; 4] = [Mark::CeFall, Mark::Select, Mark::OeFall, Mark::WeFall];
        let peers = |(index, mark): End, group: &[Mark]| -> Vec<(End, Time)> {
            let marks = if group.contains(&mark) { group } else { &[mark] };
            let lag =
                |peer: Mark| Some(ledger.cycles[index].at(peer)? - ledger.cycles[index].at(mark)?);
            marks.iter().filter_map(|&peer| Some(((index, peer), lag(peer)?))).collect()
        };
        let mut cut = Cut::new();
        for (from, later_start) in peers(from, &RISES) {
            for (to, later_end) in peers(to, &FALLS) {
                // One that has the time already is no end of this measure.
                let slack = slack - later_start + later_end;
                cut.extend(
                    (slack < Time::ZERO).then(|| self.slack(ledger, [from, to], slack, point)),
                );
            }
        }
        cut
    }

    /// The cut for a measure that lacks `lack`. `None` if an edge has strayed into the wrong cycle,
    /// so that more time between the two is no cure.
    pub fn cut_for(
        &self,
        ledger: &Ledger,
        measure: &Measure,
        lack: Time,
        point: &[u32],
    ) -> Option<Cut> {
        let [from, to] = ledger.ends(measure)?;
        let is_in_order = match measure.parameter {
            P::Ds if from.1 == Mark::OtherOn => true,
            P::Acc | P::Pacc | P::Ce | P::Oe | P::As | P::Aso | P::Ds => from.0 == to.0,
            P::Wp | P::Cp => from.0 == to.0 || to.1 == Mark::Deselect,
            P::Df | P::Oh | P::Dh | P::Ch | P::Wh => from.0 <= to.0,
            _ => from.0 < to.0,
        };
        (is_in_order && lack > Time::ZERO).then(|| self.cut(ledger, [from, to], -lack, point))
    }

    /// The cut for a read that starts before the last driver has let go of DQ.
    pub fn cut_for_contention(&self, ledger: &Ledger, point: &[u32]) -> Option<Cut> {
        let cycles = ledger.cycles;
        (1..cycles.len()).filter(|&index| cycles[index].kind != Kind::Write).find_map(|index| {
            let falls = [Mark::CeFall, Mark::Select, Mark::OeFall];
            let start = falls.into_iter().max_by_key(|&fall| cycles[index].at(fall))?;
            [(index - 1, Mark::DataOff), (index, Mark::OtherOff)].into_iter().find_map(|from| {
                let slack = cycles[index].at(start)? - cycles[from.0].at(from.1)?;
                (slack < Time::ZERO).then(|| self.cut(ledger, [from, (index, start)], slack, point))
            })
        })
    }
}
