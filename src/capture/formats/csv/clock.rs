//! Where each row's time comes from. A unit is proved by the file, stated in the report, or asked for.

use super::heading::{Heading, Tool};
use super::stamp::{Precision, SECONDS, Stamp};
use super::survey::{Survey, has_idle_row};
use super::time_column::{self, Kind, TimeColumn};
use crate::capture::formats::number::Tick;
use crate::capture::formats::{Hints, Result, needs_period, quoted, too_late};
use crate::capture::signal::{Header, Origin};
use crate::error::Diagnostic;
use crate::time::Time;

/// Counts are read to so many decimals.
const COUNT_SCALE: i32 = 3;
const ONE_COUNT: i128 = 10_i128.pow(COUNT_SCALE as u32);

enum Source {
    /// Each row is a sample. An on-chip analyser's `counter` shows that none is missing.
    Rows { tick: Tick, counter: Option<usize>, stride: Option<i128> },
    /// A column of sample numbers, or of times with so many `units` to so many `samples`.
    Counts { index: usize, tick: Tick, units: i128, samples: i128 },
    /// A column in ten to this power of picoseconds, where a cell has no unit of its own.
    Times { index: usize, scale: i32, precision: Precision },
}

pub(super) struct Clock {
    source: Source,
    /// The columns that are no signals.
    pub columns: Vec<usize>,
    /// A column that starts again at 0 after a gap in the recording.
    pub window: Option<usize>,
    rows: u64,
    /// The column's value at time 0, and in the last row.
    zero: Option<i128>,
    latest: Option<i128>,
}

/// What there is to choose a clock by.
struct Chooser<'a> {
    heading: &'a Heading,
    survey: &'a Survey<'a>,
    hints: &'a Hints,
    header: &'a mut Header,
}

impl Clock {
    /// Also tells the `header` where the times come from.
    pub fn choose(
        heading: &Heading,
        survey: &Survey,
        hints: &Hints,
        header: &mut Header,
    ) -> Result<Self> {
        let titled = |start: &str| {
            heading.titles.iter().position(|title| title.name.to_lowercase().starts_with(start))
        };
        let mut chooser = Chooser { heading, survey, hints, header };
        let (source, columns) = if matches!(heading.tool, Tool::Vivado | Tool::SignalTap) {
            let counter = titled("sample in buffer").or(titled("time unit"));
            let tick = chooser
                .sample_period("time, since an on-chip analyser counts samples", "sample")?;
            chooser.header.origin = Origin::OnChip;
            (Source::Rows { tick, counter, stride: None }, counter.into_iter().collect())
        } else {
            let found = time_column::candidates(&heading.titles, survey);
            let columns: Vec<usize> = found.iter().map(|column| column.index).collect();
            chooser.refuse_rivals(&found, &columns)?;
            let source = chooser.source(found.first().copied(), &survey.edges(&columns))?;
            // A column that is only taken for a clock by its values may yet be mapped to a pin.
            let is_titled = |one: &&TimeColumn| !matches!(one.kind, Kind::Rising | Kind::RowNumber);
            (source, found.iter().filter(is_titled).map(|column| column.index).collect())
        };
        let window = titled("sample in window");
        Ok(Self { source, columns, window, rows: 0, zero: None, latest: None })
    }

    /// The time of the next row. `is_edge` says that a pin changes in it.
    #[inline]
    pub fn time_of(&mut self, row: &[&[u8]], is_edge: bool) -> Result<Time> {
        let Self { source, zero, latest, .. } = self;
        let mut advance = |cell: &[u8], scale: i32| {
            let stamp = Stamp::parse(cell);
            let stamp = stamp
                .ok_or_else(|| super::corrupt(format!("{} is not a time", super::named(cell))))?;
            let value = stamp.number.scaled(stamp.scale.unwrap_or(scale));
            let step = latest.replace(value).map(|latest| value.saturating_sub(latest));
            if step.is_some_and(i128::is_negative) {
                return Err(Diagnostic::new(format!("time runs backwards, to {}", quoted(cell)))
                    .help("the column must count from one start, with one capture to a file: not from the row \
                     above, and not from midnight if the capture passes it"));
            }
            Ok((stamp, value, step))
        };
        let time = match source {
            Source::Rows { tick, counter, stride } => {
                if let Some(index) = *counter
                    && let (.., Some(step)) = advance(row[index], COUNT_SCALE)?
                    && step != *stride.get_or_insert(step)
                {
                    return Err(Diagnostic::new("the rows are not one sample apart")
                        .help("export every sample, or export a VCD"));
                }
                self.rows += 1;
                tick.times(self.rows - 1)
            }
            Source::Counts { index, tick, units, samples } => {
                let (_, value, _) = advance(row[*index], COUNT_SCALE)?;
                let count =
                    value.saturating_mul(*samples).saturating_add(*units / 2).div_euclid(*units);
                let count = count.saturating_sub(*zero.get_or_insert(count));
                count.try_into().ok().and_then(|count| tick.times(count))
            }
            Source::Times { index, scale, precision } => {
                let (stamp, ps, step) = advance(row[*index], *scale)?;
                precision.take(
                    stamp.number,
                    stamp.scale.unwrap_or(*scale),
                    is_edge && step.is_some(),
                );
                // Times from a trigger are kept, so that they match the analyser's own window.
                let is_kept =
                    !stamp.is_of_day && (0..(Time::LIMIT / 2).as_ps().into()).contains(&ps);
                let ps = ps.saturating_sub(*zero.get_or_insert(if is_kept { 0 } else { ps }));
                ps.try_into().ok().map(Time::ps).filter(|&time| time <= Time::LIMIT)
            }
        };
        time.ok_or_else(too_late)
    }

    /// The step of the last digit of the times so far.
    pub fn rounding(&self) -> Time {
        match &self.source {
            Source::Times { precision, .. } => precision.rounding(),
            _ => Time::ZERO,
        }
    }
}

impl Chooser<'_> {
    /// The file's, or else the user's.
    fn sample_period(&mut self, lack: &str, unit: &str) -> Result<Tick> {
        let (stated, given) = (self.heading.rate, self.hints.period.map(Tick::of));
        // A caption may be anyone's, but a tool knows its own rate.
        let overrules = given.is_some() && self.heading.tool == Tool::Unknown;
        self.header.uses_period = stated.is_none() || overrules;
        if let Some(stated) =
            stated.map(Tick::period).filter(|&own| overrules && Some(own) != self.hints.period)
        {
            self.header
                .notes
                .push(format!("--period overrules the file's sample period of {stated}"));
        }
        let tick = if overrules { given } else { stated.or(given) };
        let tick = tick.ok_or_else(|| needs_period(lack, unit))?;
        self.header.origin = Origin::Sampled(tick.period());
        Ok(tick)
    }

    /// `edges` says of each surveyed row whether it differs from the one above.
    fn source(&mut self, column: Option<TimeColumn>, edges: &[bool]) -> Result<Source> {
        let Some(TimeColumn { index, kind, scale, is_obscure }) = column else {
            let tick = self.sample_period("time column, and no sample rate", "row")?;
            if self.header.uses_period {
                let period = tick.period();
                self.header.notes.push(format!(
                    "no column is the time, so each row is taken as one sample of {period}"
                ));
            }
            return Ok(Source::Rows { tick, counter: None, stride: None });
        };
        let name = quoted(self.heading.titles[index].name.as_bytes());
        let own_scale = self.survey.stamps(index).find_map(|stamp| stamp.scale);
        if let Some(unit) = self.hints.time_unit.filter(|_| own_scale.is_none()) {
            self.header.uses_time_unit = true;
            let exponent = unit.as_ps().ilog10();
            if 10_i64.pow(exponent) == unit.as_ps() {
                return self.times(index, exponent as i32, edges);
            }
            self.header.origin = Origin::Sampled(unit);
            return Ok(self.counts(index, Tick::of(unit), edges));
        }
        if self.heading.tool == Tool::Sigrok
            && let Some(source) = self.sigrok_times(index, scale)?
        {
            return Ok(source);
        }
        if is_obscure && own_scale.is_none() {
            return Err(Diagnostic::new(format!("the unit of column {name} is not understood"))
                .help("say what 1 stands for in it, as in --time-unit 10ns"));
        }
        if matches!(kind, Kind::InUnits | Kind::Rising) {
            self.header.notes.push(format!("column {name} is taken to be the time"));
        }
        if let Some(scale) = scale.or(own_scale) {
            return self.times(index, scale, edges);
        }

        let steps = Steps::of(self.survey, index, SECONDS);
        let one = 10_i128.pow(SECONDS as u32);
        let period = self.heading.rate.or(self.hints.period.map(Tick::of)).map(Tick::period);
        let counts_rows = steps.least == one && steps.most == one && period.is_some();
        if kind >= Kind::Count || counts_rows {
            let tick = self.sample_period(
                &format!("sample rate, and column {name} counts samples"),
                "sample",
            )?;
            return Ok(self.counts(index, tick, edges));
        }
        // The unit in which even rows are one sample apart.
        let is_one_sample = |scale: &i32| {
            let step = steps.mean / 10_i128.pow((SECONDS - scale) as u32);
            let period = i128::from(period.unwrap_or_default().as_ps());
            steps.most <= steps.least.saturating_mul(2)
                && step.abs_diff(period) < period as u128 / 100
        };
        if let Some(scale) = (0..=SECONDS).step_by(3).find(is_one_sample) {
            return self.times(index, scale, edges);
        }
        // In any smaller unit, these rows would be less than a nanosecond apart.
        if steps.least < Time::us(1).as_ps().into() {
            self.header.caveats.push(format!("column {name} has no unit, and is taken to be in seconds; --time-unit says otherwise"));
            return self.times(index, SECONDS, edges);
        }
        Err(Diagnostic::new(format!("column {name} seems to be the time, but has no unit")).help(
            "give its unit, as in --time-unit ns; if it counts samples, that is the sample period, \
             as in --time-unit 20ns. If it is a bus, give its title a range, as in count[7:0]",
        ))
    }

    fn counts(&mut self, index: usize, tick: Tick, edges: &[bool]) -> Source {
        let steps = Steps::of(self.survey, index, COUNT_SCALE);
        // An export of every tenth sample is ten times as coarse.
        if steps.least == steps.most && has_idle_row(edges) {
            let period =
                (steps.least / ONE_COUNT).try_into().ok().and_then(|count| tick.times(count));
            self.header.origin = Origin::Sampled(period.unwrap_or_default().max(tick.period()));
        }
        let whole = Source::Counts { index, tick, units: ONE_COUNT, samples: 1 };
        let part = tick.divided(ONE_COUNT as u64);
        part.map_or(whole, |tick| Source::Counts { index, tick, units: 1, samples: 1 })
    }

    /// sigrok writes whole numbers of the first unit that is no longer than a sample. It truncates
    /// either each time or, up to version 0.5, the period, so they only serve to count samples.
    fn sigrok_times(&mut self, index: usize, scale: Option<i32>) -> Result<Option<Source>> {
        let title = &self.heading.titles[index].name;
        if title.contains("now_") {
            return Err(Diagnostic::new("these times are when the rows were written, not sampled")
                .help("export it with csv:time=true"));
        }
        let Some(tick) = self.heading.rate.or(self.hints.period.map(Tick::of)) else {
            let doubt = "sigrok may cut its times short, unless its sample period is a whole number \
                         of their unit; --period gives the true one";
            self.header.caveats.extend(scale.map(|_| doubt.to_owned()));
            return Ok(None);
        };
        let (units, samples, own_scale) = tick.in_largest_unit();
        if scale.is_some_and(|scale| scale != own_scale) {
            return Ok(None);
        }
        self.header.origin = Origin::Sampled(tick.period());
        self.header.uses_period = self.heading.rate.is_none();
        let truncated = (units / samples).max(1) * ONE_COUNT;
        let is_multiple = |stamp: Stamp| stamp.number.scaled(COUNT_SCALE) % truncated == 0;
        let (units, samples) = match title.as_str() {
            "samples" => (ONE_COUNT, 1),
            _ if self.survey.stamps(index).all(is_multiple) => (truncated, 1),
            _ => (units * ONE_COUNT, samples),
        };
        Ok(Some(Source::Counts { index, tick, units, samples }))
    }

    fn times(&mut self, index: usize, scale: i32, edges: &[bool]) -> Result<Source> {
        self.refuse_thousands(index)?;
        let mut precision = Precision::default();
        for (cell, &is_edge) in self.survey.column(index).zip(edges) {
            if let Some(stamp) = Stamp::parse(cell) {
                precision.take(stamp.number, stamp.scale.unwrap_or(scale), is_edge);
            }
        }
        let rounding = precision.rounding();
        let steps = Steps::of(self.survey, index, scale);
        let is_even = steps.most - steps.least <= rounding.as_ps().into()
            && steps.least > (rounding * 2).as_ps().into()
            || steps.most == steps.least;
        let spacing =
            i64::try_from(steps.mean).ok().map(Time::ps).filter(|&mean| mean <= Time::LIMIT);
        let spacing = spacing.filter(|_| is_even && has_idle_row(edges));
        self.header.origin = match (self.heading.rate.map(Tick::period), spacing) {
            (Some(stated), Some(spacing)) if spacing > stated + stated / 2 => {
                Origin::Sampled(spacing)
            }
            (Some(period), _) | (None, Some(period)) => Origin::Sampled(period),
            (None, None) => Origin::Gridded(rounding),
        };
        self.header.rounding = rounding;
        Ok(Source::Times { index, scale, precision })
    }

    /// Refuses a file in which another column than the first of those `found` may be the real clock.
    fn refuse_rivals(&self, found: &[TimeColumn], columns: &[usize]) -> Result<()> {
        let Self { survey, heading: Heading { titles, .. }, .. } = *self;
        let first = found.first().filter(|first| {
            first.kind <= Kind::Rising || !time_column::numbers_rows(first.index, survey)
        });
        let Some(&TimeColumn { index, kind, .. }) = first else {
            return time_column::lengths(titles, survey, columns).map_or(Ok(()), |index| {
                let name = quoted(titles[index].name.as_bytes());
                Err(Diagnostic::new(format!("column {name} may say how long each row lasts"))
                    .help("add a column with each row's time from the start; if it is a bus, give its title a range, as in count[7:0]"))
            });
        };
        // Some exports give each channel a list of edges, with a time column of its own.
        let letters = |index: usize| titles[index].name.replace(|c: char| !c.is_alphabetic(), "");
        let is_twin = |other: usize| {
            kind <= Kind::InUnits && letters(other) == letters(index) && !letters(index).is_empty()
        };
        let counts = |other: usize| {
            let is_count = found.iter().any(|one| one.index == other && one.kind == Kind::Count);
            kind == Kind::Count && is_count && !time_column::numbers_rows(other, survey)
        };
        let is_rival = |&other: &usize| {
            (is_twin(other) || counts(other)) && !survey.column(other).eq(survey.column(index))
        };
        (0..titles.len()).find(is_rival).map_or(Ok(()), |other| {
            let message = format!(
                "columns {} and {} both seem to be the time, and differ",
                index + 1,
                other + 1
            );
            Err(Diagnostic::new(message).help("export one time column for all the channels"))
        })
    }

    /// `1,200` may be 1200 or 1.2, unless another cell shows which.
    fn refuse_thousands(&self, index: usize) -> Result<()> {
        let mark = if self.heading.delimiter == b';' { b'.' } else { b',' };
        let mut marked = self.survey.column(index).filter(|cell| cell.contains(&mark));
        let is_doubtful = |cell: &[u8]| matches!(cell, [b'1'..=b'9', .., found, _, _, b'0'..=b'9'] if *found == mark && cell.len() <= 7);
        match marked.next() {
            Some(first) if is_doubtful(first) && marked.all(is_doubtful) => {
                Err(Diagnostic::new(format!("the time {} may have decimals or thousands", quoted(first)))
                    .help("write the times with no mark between thousands, and with more or fewer than three decimals"))
            }
            _ => Ok(()),
        }
    }
}

/// How far apart a column's surveyed values are. Rows at one time are not counted.
struct Steps {
    least: i128,
    mean: i128,
    most: i128,
}

impl Steps {
    fn of(survey: &Survey, index: usize, scale: i32) -> Self {
        let values: Vec<i128> =
            survey.stamps(index).map(|one| one.number.scaled(one.scale.unwrap_or(scale))).collect();
        let steps = || {
            values.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).filter(|&step| step > 0)
        };
        let count = steps().count().max(1) as i128;
        Self {
            least: steps().min().unwrap_or(0),
            mean: steps().fold(count / 2, i128::saturating_add) / count,
            most: steps().max().unwrap_or(0),
        }
    }
}
