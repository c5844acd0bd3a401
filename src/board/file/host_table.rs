//! `[host]`, and the cycles that it comes to at a clock and a choice of settings.

use super::cycle_table::{CycleTable, Outline};
use super::formula::{Flaw, Values};
use super::names::{Definition, Names, Origin, Setting};
use super::template::Template;
use crate::board::timing::{Beat, Clock, Edge, Imperfection, Kind, Path, PerKind, Timing};
use crate::error::Diagnostic;
use crate::time::Time;

/// One of the host's own speed grades.
#[derive(Clone, Copy)]
pub(in crate::board) struct Grade {
    pub name: Clock,
    /// The highest clock that its maker allows.
    pub fastest: Clock,
}

/// What a host says of itself, for the report.
#[derive(Default)]
pub(in crate::board) struct About {
    pub title: Option<String>,
    pub source: Option<String>,
    pub assumes: Vec<String>,
    pub modes: Vec<String>,
    /// The glue that it cannot do without, by the path that it lies on.
    pub needs: Vec<(Path, String)>,
    /// The widths that its data bus can have, in bits. Empty if it does not say.
    pub widths: Vec<u32>,
    pub is_big_endian: bool,
    /// The clock is low in the first half of each period.
    pub starts_low: bool,
}

pub(in crate::board) struct HostTable {
    /// The built-in host that it is, if any.
    pub kind: Option<&'static str>,
    pub about: About,
    pub clock: Option<Clock>,
    pub imperfection: Imperfection,
    pub mode: Option<String>,
    /// What the board leaves as the built-in host has it.
    pub defaulted: Vec<String>,
    pub is_mode_defaulted: bool,
    pub tied: Vec<Path>,
    /// Slowest first.
    pub grades: Vec<Grade>,
    /// The one that the board names, or else the slowest that can run at its clock.
    pub(super) grade: Option<usize>,
    pub is_grade_named: bool,
    pub(super) names: Names,
    pub(super) cycles: PerKind<Option<CycleTable>>,
    pub(super) templates: Vec<(String, Template)>,
}

impl HostTable {
    pub fn grade(&self) -> Option<Grade> {
        self.grade.map(|index| self.grades[index])
    }

    pub fn settings(&self) -> &[Setting] {
        &self.names.settings
    }

    /// The value of each setting, as the board gives it.
    pub fn given_settings(&self) -> Result<Vec<i32>, Diagnostic> {
        let mut values = Vec::new();
        for Setting { name, value, follows, .. } in self.settings() {
            let value = value.or(follows.map(|index| values[index])).ok_or_else(|| {
                Diagnostic::new(format!("the setting `{name}` has no value"))
                    .help(format!("add settings = {{ {name} = 0 }} to [host], or use --solve"))
            })?;
            values.push(value);
        }
        Ok(values)
    }

    fn values(&self, Beat { period_ps, duty }: Beat, settings: &[i32]) -> Values {
        let at = |period_ps: f64, heeded: bool| {
            self.names.evaluate(
                self.clock.map(|_| period_ps),
                settings,
                self.grade.unwrap_or(0),
                heeded,
            )
        };
        let first_half = if self.about.starts_low { 1.0 - duty } else { duty };
        Values {
            of_names: at(period_ps, true),
            stretched: at(period_ps + Values::STRETCH_PS, true),
            original: self.names.has_overrides().then(|| at(period_ps, false)),
            period_ps,
            skew_ps: (first_half - 0.5) * period_ps,
        }
    }

    fn nominal_values(&self, settings: &[i32]) -> Values {
        self.values(Beat::ideal(self.clock), settings)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.cycles[kind as usize].is_some()
    }

    fn tables(&self) -> impl Iterator<Item = (Kind, &CycleTable)> {
        Kind::ALL.into_iter().filter_map(|kind| Some((kind, self.cycles[kind as usize].as_ref()?)))
    }

    /// With a clock that is just what the board says.
    pub fn nominal_timing(&self, settings: &[i32]) -> Result<Timing, Flaw> {
        self.timing(Beat::ideal(self.clock), Time::ZERO, settings)
    }

    /// One for each extreme of `clock`.
    pub fn timings(&self, clock: Option<Clock>, settings: &[i32]) -> Result<Vec<Timing>, Flaw> {
        let beats = self.imperfection.beats(clock).into_iter();
        beats.map(|beat| self.timing(beat, self.imperfection.jitter, settings)).collect()
    }

    fn timing(&self, beat: Beat, jitter: Time, settings: &[i32]) -> Result<Timing, Flaw> {
        let (values, mut timing) = (self.values(beat, settings), Timing::default());
        for (kind, table) in self.tables() {
            timing.cycles[kind as usize] = Some(table.evaluate(&values, &self.cycles)?);
            timing.idle[kind as usize] = table.idle(&values)?;
        }
        if jitter > Time::ZERO {
            timing.add_jitter(jitter);
            for (table, cycle) in self.cycles.iter().zip(&mut timing.cycles) {
                table.iter().zip(cycle).try_for_each(|(table, cycle)| table.bind(cycle))?;
            }
        }
        Ok(timing)
    }

    /// What the cycles' times come to, even at settings that make no cycle.
    pub fn outlines(&self, settings: &[i32]) -> PerKind<Option<Outline>> {
        let values = self.nominal_values(settings);
        self.cycles.each_ref().map(|table| table.as_ref().map(|table| table.outline(&values)))
    }

    /// The figures of the host's grade, at its clock, and whether the board overrides each.
    pub fn figures(&self, settings: &[i32]) -> Vec<(String, Time, bool)> {
        let values = self.nominal_values(settings).of_names;
        let first = values.len() - self.names.definitions.len();
        let all = self.names.definitions.iter().zip(&self.names.all[first..]).zip(&values[first..]);
        let figures = all.filter(|((definition, _), _)| definition.origin != Origin::Other);
        let figure = |((definition, (name, _)), ps): ((&Definition, &(String, _)), &f64)| {
            (name.clone(), Time::ps(ps.round() as i64), definition.origin == Origin::Overridden)
        };
        figures.map(figure).collect()
    }

    /// The least that its clock must be high and low for, if it says.
    pub fn shortest_phase(&self) -> Option<Time> {
        let figures = self.figures(&vec![0; self.settings().len()]);
        figures.into_iter().find(|(name, ..)| name == "clock_phase").map(|(_, time, _)| time)
    }

    pub fn has_overrides(&self) -> bool {
        self.names.has_overrides()
    }

    /// Whether it has a strobe for CE#, tied or not.
    pub fn has_chip_select(&self) -> bool {
        self.tables().any(|(_, table)| table.has(Edge::CeFall))
    }

    /// Whether it says how soon DQ must float after a read.
    pub fn limits_float(&self) -> bool {
        self.tables().any(|(_, table)| table.limits_float())
    }

    /// The forms that [`Self::emit`] knows.
    pub fn forms(&self) -> impl Iterator<Item = &str> {
        self.templates.iter().map(|(form, _)| form.as_str())
    }

    /// The settings as firmware has them, for a data bus of `bus_bits`.
    pub fn emit(&self, form: &str, settings: &[i32], bus_bits: u32) -> Option<String> {
        let (_, template) = self.templates.iter().find(|one| one.0.eq_ignore_ascii_case(form))?;
        let mut values = self.nominal_values(settings).of_names;
        values.extend([bus_bits, (bus_bits / 8).ilog2()].map(f64::from));
        Some(template.fill(&values))
    }
}
