//! A whole bus cycle of a board in SVG: the clock, the window of every edge, and each margin.

use super::axis::Axis;
use super::canvas::{Canvas, LEFT, PITCH, Tone, path, rectangle, text, through};
use super::lane::Value;
use crate::checker::Measure;
use crate::report::Status;
use crate::time::Time;

const WIDTH: f64 = 920.0;
/// Where the waves end. The slacks stand to the right of that.
const RIGHT: f64 = 790.0;
const TOP: f64 = 34.0;
const MARGIN_PITCH: f64 = 24.0;
/// More clocks than these would be a grey bar.
const MOST_CLOCKS: f64 = 100.0;

/// All times count from the start of the cycle.
pub(crate) struct Chart {
    pub title: String,
    pub length: Time,
    pub clock: Option<ClockWave>,
    pub waves: Vec<Wave>,
    pub margins: Vec<Margin>,
}

pub(crate) struct ClockWave {
    pub period_ps: f64,
    pub starts_low: bool,
}

pub(crate) struct Wave {
    pub title: &'static str,
    pub first: Value,
    /// In order of time.
    pub changes: Vec<(Time, Value)>,
}

pub(crate) struct Margin {
    pub measure: Measure,
    pub status: Status,
}

impl Chart {
    /// `number` tells it from the other pictures in a page.
    pub fn draw(&self, number: usize) -> String {
        let axis = self.axis();
        let clock = self.clock.as_ref().map(|clock| clock.wave(&axis));
        let waves: Vec<&Wave> = clock.iter().chain(&self.waves).collect();
        let below_waves = TOP + PITCH * waves.len() as f64;
        let bottom = below_waves + MARGIN_PITCH * self.margins.len() as f64;
        let size = [WIDTH, bottom + 30.0];
        let mut canvas = Canvas::new(&axis, &self.title, "chart", size, RIGHT, number);
        canvas.style(include_str!("chart.css"));

        let cycle = [canvas.x(Time::ZERO), canvas.x(self.length)];
        canvas.add(rectangle("cycle", cycle, [TOP - 24.0, bottom]));
        let caption = format!("{}: {}", self.title, self.length);
        canvas.add(text("aside", &caption, cycle[0].midpoint(cycle[1]), TOP - 15.0));
        for time in axis.ticks(Time::ZERO, 10) {
            let x = canvas.x(time);
            canvas.add(path("grid", through(&[(x, TOP - 6.0), (x, bottom)])));
            canvas.add(text("scale", &time.to_string(), x, bottom + 14.0));
        }
        // What the next cycle does to the pins depends on its kind, so only the clock runs on.
        let edges = self.waves.iter().filter_map(|wave| Some(wave.changes.last()?.0));
        let known_until = edges.fold(self.length, Time::max) + axis.kept() / 30;
        for (index, wave) in waves.into_iter().enumerate() {
            let end = if index < clock.iter().len() { axis.end } else { known_until.min(axis.end) };
            canvas.wave(wave.title, &wave.spans([axis.start, end]), TOP + PITCH * index as f64);
        }
        for (index, margin) in self.margins.iter().enumerate() {
            margin.draw(&mut canvas, below_waves + MARGIN_PITCH * (index as f64 + 0.5));
        }
        canvas.finish()
    }

    /// It takes in every edge and every margin, but of the next cycle no more than that.
    fn axis(&self) -> Axis {
        let edges = self.waves.iter().flat_map(|wave| wave.changes.iter().map(|(time, _)| *time));
        let ends = self.margins.iter().flat_map(|Margin { measure, .. }| {
            [measure.from, measure.to, measure.from + measure.limit]
        });
        let (start, end) = (edges.chain(ends))
            .fold((Time::ZERO, self.length), |(start, end), time| (start.min(time), end.max(time)));
        let air = ((end - start) / 25).max(Time::ps(1));
        Axis { start: start - air, end: end + air, breaks: Vec::new() }
    }
}

impl ClockWave {
    fn wave(&self, axis: &Axis) -> Wave {
        let [first, last] = [axis.start, axis.end].map(|time| time.as_ps() as f64 / self.period_ps);
        if last - first > MOST_CLOCKS {
            let period = Time::ps(self.period_ps.round() as i64);
            let words = format!("too fast to draw, with a period of {period}");
            return Wave { title: "Clock", first: Value::Data(words), changes: Vec::new() };
        }
        let halves = (2.0 * first).floor() as i64..=(2.0 * last).floor() as i64;
        let change = |half: i64| {
            let level = if (half % 2 == 0) == self.starts_low { Value::Low } else { Value::High };
            (Time::ps((half as f64 * self.period_ps / 2.0).round() as i64), level)
        };
        Wave { title: "Clock", first: Value::Unseen, changes: halves.map(change).collect() }
    }
}

impl Wave {
    fn spans(&self, [start, end]: [Time; 2]) -> Vec<([Time; 2], &Value)> {
        let changes = self.changes.iter().map(|(time, value)| (start.max(*time), value));
        let starts: Vec<_> = [(start, &self.first)].into_iter().chain(changes).collect();
        let ends = starts.iter().skip(1).map(|(time, _)| *time).chain([end]);
        let spans = starts.iter().zip(ends).map(|(&(from, value), to)| ([from, to], value));
        spans.filter(|([from, to], _)| from < to).collect()
    }
}

impl Margin {
    /// The measure as an arrow, on a bar for the limit and one for what is left or lacking.
    fn draw(&self, canvas: &mut Canvas, y: f64) {
        let (Self { measure, status }, bar) = (self, [y - 7.0, y + 7.0]);
        let times = [measure.from, measure.from + measure.limit, measure.to];
        let [from, due, to] = times.map(|time| canvas.x(time));
        let tone = Tone::of(*status).class();
        canvas.add(rectangle("limit-bar", [from.min(due), from.max(due)], bar));
        canvas.add(rectangle(&format!("slack-bar {tone}"), [due.min(to), due.max(to)], bar));
        for x in [from, to] {
            canvas.add(path("end", through(&[(x, y - 9.0), (x, y + 9.0)])));
        }
        canvas.arrow("span", [from, to], y);
        canvas.add(text("name", measure.parameter.name(), LEFT - 8.0, y));
        let words = match measure.slack() {
            slack if slack < Time::ZERO => format!("{} short", -slack),
            slack => format!("{slack} spare"),
        };
        canvas.add(text(&format!("slack {tone}"), &words, WIDTH - 8.0, y));
    }
}
