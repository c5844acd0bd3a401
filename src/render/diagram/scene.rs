//! What a diagram shows, whichever way it is drawn.

use super::axis::Axis;
use super::lane::{self, Lane, Value};
use crate::checker::Measure;
use crate::part::{Bound, Feature, Parameter, Part};
use crate::report::excerpt::{Excerpt, Focus, Moment};
use crate::time::Time;

/// One row.
pub(super) struct Track {
    pub lane: Lane,
    pub title: String,
    /// Each value from when it begins. The first begins at the axis's start.
    pub values: Vec<(Time, Value)>,
    /// Its edges in view, or the samples.
    pub marks: Vec<Time>,
    /// From when to when each of them may come, on a board.
    pub ranges: Vec<[Time; 2]>,
}

/// An end of a measure, or the instant of a finding.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub time: Time,
    /// The index of its track, if one has an edge there.
    pub track: Option<usize>,
}

pub(crate) struct Scene {
    pub(super) axis: Axis,
    pub(super) tracks: Vec<Track>,
    /// What the flash drove at each sample, in order. It may be valid too briefly to be read off.
    pub(super) samples: Vec<(Time, String)>,
    /// The same one twice, for an instant.
    pub(super) edges: [Edge; 2],
    pub(super) measure: Option<Measure>,
    /// What is measured or found.
    pub(super) name: &'static str,
}

impl Scene {
    pub fn new(excerpt: &Excerpt, name: &'static str, part: Part) -> Self {
        let (measure, times) = match excerpt.focus {
            Focus::Measure(measure) => (Some(measure), [measure.from, measure.to]),
            Focus::Instant(time) => (None, [time; 2]),
        };
        let missed = measure.filter(|measure| measure.slack() < Time::ZERO);
        let cycle = part.limit(Parameter::Rc).unwrap_or(Time::ns(100));
        let axis = Axis::new(excerpt, missed.map(|measure| measure.from + measure.limit), cycle);

        let mut tracks = Vec::from(Lane::ALL.map(|lane| Track::new(lane, excerpt, &axis, part)));
        let candidates = measure.map_or([&[][..]; 2], |one| lane::edges(one.parameter, one.side));
        let mut lanes = [0, 1].map(|end| lane_of_edge(&mut tracks, candidates[end], times[end]));
        let samples = samples(&tracks, excerpt, part);
        tracks.retain(|track| lanes.contains(&Some(track.lane)) || track.is_telling(part));
        join_shared_bus(&mut tracks, &mut lanes);
        let edges = [0, 1].map(|end| Edge {
            time: times[end],
            track: tracks.iter().position(|track| Some(track.lane) == lanes[end]),
        });
        Self { axis, tracks, samples, edges, measure, name }
    }

    /// Whether some edges are drawn with a board's range of delays.
    pub fn has_ranges(&self) -> bool {
        self.tracks.iter().any(|track| !track.ranges.is_empty())
    }

    /// As in "tWP 30 ns", or for an instant "contention at 1.2 us".
    pub(super) fn headline(&self) -> String {
        match self.measure {
            Some(measure) => format!("{} {}", self.name, measure.value()),
            None => format!("{} at {}", self.name, self.edges[0].time),
        }
    }

    /// As in "min 35 ns, 5 ns short".
    pub(super) fn judgement(&self) -> Option<String> {
        let measure = self.measure?;
        let (bound, slack) = (measure.parameter.bound(measure.side)?, measure.slack());
        let outcome = match bound {
            _ if slack == Time::ZERO => "met exactly".to_owned(),
            _ if slack > Time::ZERO => format!("{slack} to spare"),
            Bound::Min => format!("{} short", -slack),
            Bound::Max => format!("{} over", -slack),
        };
        Some(format!("{bound} {}, {outcome}", measure.limit))
    }
}

/// A capture that cannot show who drives DQ gives the bus to both sides. It is drawn once.
fn join_shared_bus(tracks: &mut Vec<Track>, ends: &mut [Option<Lane>; 2]) {
    let find = |lane: Lane| tracks.iter().position(|track| track.lane == lane);
    let Some((host, flash)) = find(Lane::HostDq).zip(find(Lane::FlashDq)) else { return };
    if tracks[host].values == tracks[flash].values {
        "DQ".clone_into(&mut tracks[flash].title);
        tracks.remove(host);
        *ends =
            ends.map(|end| end.map(|lane| if lane == Lane::HostDq { Lane::FlashDq } else { lane }));
    }
}

/// The first of the `candidates` that has an edge at `time`. Pins alone do not show a sample, so
/// one is added where the checker assumed it.
fn lane_of_edge(tracks: &mut [Track], candidates: &[Lane], time: Time) -> Option<Lane> {
    let has_edge =
        |lane: &Lane| tracks.iter().any(|track| track.lane == *lane && track.marks.contains(&time));
    let found = candidates.iter().copied().find(has_edge);
    if found.is_none() && candidates == [Lane::Sample] {
        tracks.iter_mut().find(|track| track.lane == Lane::Sample)?.marks.push(time);
        return Some(Lane::Sample);
    }
    found
}

fn samples(tracks: &[Track], excerpt: &Excerpt, part: Part) -> Vec<(Time, String)> {
    let marks = tracks.iter().filter(|track| track.lane == Lane::Sample).flat_map(|one| &one.marks);
    let seen = |&time: &Time| {
        // What changes at the instant of a sample comes after it.
        let is_before = |one: &&Moment| one.time < time || (one.time == time && one.sampled);
        let moment = excerpt.stretches.iter().flatten().rfind(is_before);
        let data = match moment.map(|moment| Lane::FlashDq.value(moment, part)) {
            Some(Value::Data(digits)) => digits,
            Some(Value::Unknown) => "X".to_owned(),
            Some(Value::Floating) => "Z".to_owned(),
            _ => String::new(),
        };
        (time, data)
    };
    let mut samples: Vec<_> = marks.map(seen).collect();
    samples.sort();
    samples
}

impl Track {
    fn new(lane: Lane, excerpt: &Excerpt, axis: &Axis, part: Part) -> Self {
        let mut track = Self {
            lane,
            title: lane.title(part),
            values: vec![(axis.start, Value::Unseen)],
            marks: Vec::new(),
            ranges: Vec::new(),
        };
        let value = |moment: &Moment| lane.value(moment, part);
        for (index, stretch) in excerpt.stretches.iter().enumerate() {
            // A stretch reaches a little beyond its moments, so that their edges can be seen.
            let (first, last) = (&stretch[0], &stretch[stretch.len() - 1]);
            let overhang = axis.kept() / 30;
            let is_last = index + 1 == excerpt.stretches.len();
            let begins = if index == 0 && excerpt.from_start { axis.start } else { first.time };
            track.set(begins, value(first), axis);
            stretch.iter().for_each(|moment| track.set(moment.time, value(moment), axis));
            track.set(
                if is_last { excerpt.end + overhang } else { last.time },
                Value::Unseen,
                axis,
            );
        }
        if lane == Lane::Sample {
            let samples = excerpt.stretches.iter().flatten().filter(|moment| moment.sampled);
            track.marks.extend(samples.map(|moment| moment.time));
        } else {
            let is_edge = |pair: &&[(Time, Value)]| pair.iter().all(|one| one.1 != Value::Unseen);
            track.marks.extend(track.values.windows(2).filter(is_edge).map(|pair| pair[1].0));
        }
        track.marks.retain(|&time| axis.shows(time));
        if let Some(delays) = &excerpt.delays {
            let ranges = track.marks.iter().filter_map(|&time| lane.range(delays, time));
            track.ranges.extend(ranges.filter(|[from, to]| from < to));
        }
        track
    }

    /// Whether it earns a row even if it has no end of the measure.
    fn is_telling(&self, part: Part) -> bool {
        let is_notable = |(_, value): &(Time, Value)| self.lane.is_notable(value);
        match self.lane {
            lane if lane.is_essential() => true,
            Lane::Pin(pin) if !part.has_pin(pin) => false,
            Lane::Ready if !part.has(Feature::ReadyPin) => false,
            Lane::UpperDq => false,
            _ => !self.marks.is_empty() || self.values.iter().any(is_notable),
        }
    }

    /// Of the values within one instant, or within one break, only the last counts.
    fn set(&mut self, time: Time, value: Value, axis: &Axis) {
        if time >= axis.end {
            return;
        }
        let hidden = axis.breaks.iter().find(|&&[from, to]| from < time && time < to);
        let time = hidden.map_or(time.max(axis.start), |&[from, to]| from + (to - from) / 2);
        self.values.pop_if(|(since, _)| *since >= time);
        if self.values.last().is_none_or(|(_, last)| *last != value) {
            self.values.push((time, value));
        }
    }

    /// Each value with when it begins and ends.
    pub fn spans(&self, axis: &Axis) -> impl Iterator<Item = ([Time; 2], &Value)> {
        let ends = self.values.iter().skip(1).map(|(time, _)| *time).chain([axis.end]);
        self.values.iter().zip(ends).map(|((from, value), to)| ([*from, to], value))
    }
}
