//! Each kind of cycle as a picture: where its edges can be at the flash, and the margins in it.

use crate::board::Board;
use crate::board::analysis::Survey;
use crate::board::timing::{Kind, Mark, Span, Timing};
use crate::part::{Feature, Parameter, Part, Side};
use crate::render::diagram::{Chart, ClockWave, Margin, Value, Wave};
use crate::time::Time;

/// Where the marks of one kind of cycle can lie, over all corners.
struct Envelope<'a> {
    timings: &'a [Timing],
    kind: Kind,
    /// Until the next cycle of its kind.
    pitch: Time,
}

impl Board {
    pub(super) fn charts(&self, nominal: &Timing, survey: &Survey) -> Vec<Chart> {
        let kinds = nominal.kinds().map(|(kind, _)| kind);
        let used = kinds.filter(|&kind| kind != Kind::Page || self.part.has(Feature::PageMode));
        used.map(|kind| self.chart(kind, nominal.pitch(kind, kind), survey)).collect()
    }

    fn chart(&self, kind: Kind, pitch: Time, survey: &Survey) -> Chart {
        let envelope = Envelope { timings: &survey.timings, kind, pitch };
        let mut waves = vec![envelope.address(), envelope.chip_enable()];
        if kind == Kind::Write {
            waves.push(envelope.strobe("WE#", [Mark::WeFall, Mark::WeRise]));
            waves.push(envelope.write_data());
        } else {
            waves.push(envelope.strobe("OE#", [Mark::OeFall, Mark::OeRise]));
            waves.extend([envelope.read_data(self.part), envelope.needed()]);
        }
        let margins = survey.sums.iter().filter_map(|sum| {
            let (_, start) = sum.cycle.filter(|cycle| cycle.0 == kind)?;
            let row = survey.report.row(sum.parameter, Side::Host)?;
            let mut measure = row.measure?;
            (measure.from, measure.to) = (measure.from - start, measure.to - start);
            Some(Margin { measure, status: row.status })
        });
        let clock = self.host.clock.map(|clock| ClockWave {
            period_ps: clock.period_ps(),
            starts_low: self.host.about.starts_low,
        });
        let mut margins: Vec<Margin> = margins.collect();
        margins.sort_by_key(|margin| margin.measure.parameter);
        Chart { title: format!("The {} cycle", kind.key()), length: pitch, clock, waves, margins }
    }
}

impl Envelope<'_> {
    fn window(&self, mark: Mark) -> Option<Span> {
        let of_timing = |timing: &Timing| {
            let (cycle, wire) = (timing.cycle(self.kind)?, timing.wiring.delay(mark.path()).wire);
            let mut soonest = cycle.all_early();
            // The cycle before holds some edges back.
            for spacing in &cycle.onward[self.kind as usize] {
                let allowed = cycle.earliest[spacing.from as usize] + spacing.least - self.pitch;
                cycle.postpone_edge(&mut soonest.host, spacing.to, allowed);
            }
            let (min, max) = (cycle.time(&soonest, mark)?, cycle.time(&cycle.all_late(), mark)?);
            let wire = if mark.is_need() { Span { min: -wire.max, max: -wire.min } } else { wire };
            Some(Span { min, max } + wire)
        };
        self.timings.iter().filter_map(of_timing).reduce(Span::hull)
    }

    fn in_next_cycle(&self, mark: Mark) -> Option<Span> {
        self.window(mark).map(|window| window + Span::exactly(self.pitch))
    }

    /// When CE# can fall.
    fn selected(&self) -> Option<Span> {
        let (strobe, decoded) = (self.window(Mark::CeFall), self.window(Mark::Select));
        let first = strobe.or(self.window(Mark::Deselect))?;
        Some(Span { min: first.min, max: decoded.map_or(first.max, |one| one.max.max(first.max)) })
    }

    fn address(&self) -> Wave {
        let changes = [
            (self.window(Mark::Address), Value::Data("valid".to_owned())),
            (self.in_next_cycle(Mark::Address), Value::Data(String::new())),
        ];
        wave("Address", Value::Data(String::new()), changes)
    }

    fn chip_enable(&self) -> Wave {
        let Some(fall) = self.selected() else { return wave("CE#", Value::Low, []) };
        let rise = self.window(Mark::CeRise).or(Some(fall + Span::exactly(self.pitch)));
        wave("CE#", Value::High, [(Some(fall), Value::Low), (rise, Value::High)])
    }

    fn strobe(&self, title: &'static str, marks: [Mark; 2]) -> Wave {
        let [fall, rise] = marks.map(|mark| self.window(mark));
        let idle = if fall.is_some() { Value::High } else { Value::Low };
        wave(title, idle, [(fall, Value::Low), (rise, Value::High)])
    }

    fn write_data(&self) -> Wave {
        let changes = [
            (self.window(Mark::DataOn), Value::Data("valid".to_owned())),
            (self.window(Mark::DataOff), Value::Floating),
        ];
        wave("DQ host", Value::Floating, changes)
    }

    /// As the flash's datasheet promises it.
    fn read_data(&self, part: Part) -> Wave {
        let limit = |parameter| part.limit(parameter).unwrap_or_default();
        let access = if self.kind == Kind::Page { Parameter::Pacc } else { Parameter::Acc };
        let (address, ce, oe) =
            (self.window(Mark::Address), self.selected(), self.window(Mark::OeFall));
        let openers = [(access, address), (Parameter::Ce, ce), (Parameter::Oe, oe)];
        let due = openers.iter().filter_map(|&(row, edge)| Some(edge?.max + limit(row))).max();
        let enabled = [ce, oe].into_iter().flatten().map(|edge| edge.min).max();
        let valid =
            enabled.or(address.map(|edge| edge.min)).zip(due).map(|(min, max)| Span { min, max });

        let rises = [Mark::CeRise, Mark::OeRise].map(|mark| self.window(mark));
        let ends = rises.into_iter().chain([self.in_next_cycle(Mark::Address)]).flatten();
        let gone = ends.map(|edge| edge.min + limit(Parameter::Oh)).min();
        let floats = rises.into_iter().flatten().map(|edge| edge.max + limit(Parameter::Df)).min();
        let end = gone.map(|min| Span { min, max: floats.unwrap_or(min).max(min) });
        let (before, after) = match floats {
            Some(_) => (Value::Floating, Value::Floating),
            None => (Value::Data(String::new()), Value::Unknown),
        };
        wave("DQ flash", before, [(valid, Value::Data("valid".to_owned())), (end, after)])
    }

    /// When the host can need the data at the flash's pins.
    fn needed(&self) -> Wave {
        let hold = self.timings[0].cycle(self.kind).map(|cycle| cycle.hold).unwrap_or_default();
        let from = self.window(Mark::Sample).into_iter().chain(self.window(Mark::Deadline));
        let from = from.map(|window| window.min).min().map(Span::exactly);
        let to =
            self.window(Mark::Latched).map(|window| Span::exactly(window.max + hold + Time::ps(1)));
        wave("Host needs", Value::Low, [(from, Value::Data("data".to_owned())), (to, Value::Low)])
    }
}

/// A line that is unknown in each window, and has its value after it.
fn wave<const N: usize>(
    title: &'static str,
    first: Value,
    changes: [(Option<Span>, Value); N],
) -> Wave {
    let mut wave = Wave { title, first, changes: Vec::new() };
    for (window, value) in changes {
        let Some(Span { min, max }) = window else { continue };
        for (time, value) in [(min, Value::Unknown), (max, value)] {
            wave.changes.retain(|(earlier, _)| *earlier < time);
            if wave.changes.last().is_none_or(|(_, last)| *last != value) {
                wave.changes.push((time, value));
            }
        }
    }
    wave
}
