//! A diagram in SVG, drawn as the datasheets draw theirs. It carries its own styles, so that it
//! also stands alone.

use svg::Node;
use svg::node::element::{Circle, Definitions, Path, Pattern, Rectangle, Style, Text, Title};

use super::lane::{Lane, Value};
use super::scene::{Edge, Scene, Track};
use crate::time::Time;

const STYLES: &str = include_str!("diagram.css");

const WIDTH: f64 = 640.0;
/// Where the waves begin and end.
const LEFT: f64 = 104.0;
const RIGHT: f64 = 626.0;
/// The height of the measured arrow, and the top of the first wave.
const ARROW: f64 = 42.0;
const TOP: f64 = 60.0;
const PITCH: f64 = 36.0;
/// From low to high.
const SWING: f64 = 22.0;
/// Half the width of an edge.
const SLOPE: f64 = 2.5;
const ARROWHEAD: f64 = 8.0;
/// The width of a character in a bus, at the usual size and on a narrow screen.
const DIGIT: [f64; 2] = [7.6, 11.0];
/// The most that a character of a label takes, which is on a narrow screen.
const LETTER: f64 = 12.5;
const SMALL_LETTER: f64 = 9.0;

/// How the subject of a diagram was judged, which gives its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Pass,
    Warn,
    Fail,
}

impl Tone {
    pub const fn class(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Warn => "warn",
            Self::Fail => "fail",
        }
    }
}

struct Canvas<'a> {
    scene: &'a Scene,
    document: svg::Document,
    /// The name of the pattern that fills an unknown value.
    hatch: String,
    /// Below the last wave.
    bottom: f64,
}

/// `number` tells it from the others in a page.
pub(crate) fn draw(scene: &Scene, tone: Tone, number: usize) -> String {
    let bottom = top_of(scene.tracks.len());
    let height = bottom + if scene.measure.is_some() { 74.0 } else { 34.0 };
    let summary: Vec<String> = [scene.headline()].into_iter().chain(scene.judgement()).collect();
    let hatch = format!("unknown{number}");
    let crosses = Pattern::new()
        .set("id", hatch.as_str())
        .set("patternUnits", "userSpaceOnUse")
        .set("width", 6)
        .set("height", 6)
        .add(path("hatch", "M0 0L6 6M6 0L0 6".to_owned()));
    let document = svg::Document::new()
        .set("class", format!("diagram {}", tone.class()))
        .set("role", "img")
        .set("viewBox", (0, 0, WIDTH, height))
        .set("width", WIDTH)
        .set("height", height)
        .add(Title::new(summary.join(": ")))
        .add(Style::new(STYLES.split_whitespace().collect::<Vec<_>>().join(" ")))
        .add(Definitions::new().add(crosses))
        .add(rectangle("paper", [0.0, WIDTH], [0.0, height]).set("rx", 6));
    let mut canvas = Canvas { scene, document, hatch, bottom };
    canvas.backdrop();
    for (index, track) in scene.tracks.iter().enumerate() {
        canvas.track(track, top_of(index));
    }
    canvas.breaks();
    canvas.annotations();
    canvas.document.to_string()
}

fn top_of(track: usize) -> f64 {
    TOP + PITCH * track as f64
}

/// A tenth of a pixel is fine enough, and keeps the page small.
fn tenths(number: f64) -> f64 {
    (number * 10.0).round() / 10.0
}

fn path(class: &str, outline: String) -> Path {
    Path::new().set("class", class).set("d", outline)
}

fn through(points: &[(f64, f64)]) -> String {
    let points: Vec<_> =
        points.iter().map(|&(x, y)| format!("{} {}", tenths(x), tenths(y))).collect();
    format!("M{}", points.join("L"))
}

fn rectangle(class: &str, [left, right]: [f64; 2], [top, bottom]: [f64; 2]) -> Rectangle {
    Rectangle::new()
        .set("class", class)
        .set("x", tenths(left))
        .set("y", top)
        .set("width", tenths(right - left))
        .set("height", bottom - top)
}

fn text(class: &str, words: &str, x: f64, y: f64) -> Text {
    Text::new(words).set("class", class).set("x", tenths(x)).set("y", y)
}

/// Centred on `x` as nearly as the picture's sides allow.
fn label(class: &str, words: &str, x: f64, y: f64) -> Text {
    let letter = if class == "scale" { SMALL_LETTER } else { LETTER };
    let half = (letter * words.len() as f64).min(WIDTH) / 2.0;
    text(class, words, x.clamp(half, WIDTH - half), y)
}

/// The upper and lower line of a value, in swings from the top. They are one, but for a bus.
fn rails(value: &Value) -> [f64; 2] {
    match value {
        Value::HighVoltage => [-0.45; 2],
        Value::High => [0.0; 2],
        Value::Low => [1.0; 2],
        Value::Floating => [0.5; 2],
        Value::Data(_) | Value::Unknown | Value::Unseen => [0.0, 1.0],
    }
}

impl Canvas<'_> {
    fn x(&self, time: Time) -> f64 {
        LEFT + (RIGHT - LEFT) * self.scene.axis.position(time)
    }

    fn add(&mut self, node: impl Into<Box<dyn Node>>) {
        self.document.append(node);
    }

    /// The measured time as a band, and a scale that counts from its first edge.
    fn backdrop(&mut self) {
        let (axis, origin) = (&self.scene.axis, self.scene.edges[0].time);
        let [from, to] = self.scene.edges.map(|edge| self.x(edge.time));
        self.add(rectangle("band", [from.min(to), from.max(to)], [ARROW, self.bottom]));
        if !axis.breaks.is_empty() {
            return;
        }
        let mut steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
        let Some(step) = steps.find(|step| axis.kept().as_ps() / step < 6) else { return };
        let ticks = (axis.start - origin).as_ps() / step..=(axis.end - origin).as_ps() / step;
        for offset in ticks.map(|tick| Time::ps(tick * step)) {
            let x = self.x(origin + offset);
            self.add(path("grid", through(&[(x, TOP - 6.0), (x, self.bottom)])));
            self.add(label("scale", &offset.to_string(), x, self.scale_line()));
        }
    }

    fn scale_line(&self) -> f64 {
        self.bottom + if self.scene.measure.is_some() { 62.0 } else { 20.0 }
    }

    fn track(&mut self, track: &Track, top: f64) {
        self.add(text("name", &track.title, LEFT - 8.0, top + SWING / 2.0));
        let spans: Vec<([Time; 2], &Value)> = track.spans(&self.scene.axis).collect();
        for (index, &(span, value)) in spans.iter().enumerate() {
            let neighbours = [index.checked_sub(1), Some(index + 1)].map(|index| {
                spans.get(index?).map(|(_, value)| *value).filter(|value| **value != Value::Unseen)
            });
            if *value != Value::Unseen {
                self.span(span, value, neighbours, top);
            }
        }
        if let Some([earlier, later]) = track.leeway {
            for &time in &track.marks {
                let range = [self.x(time - earlier), self.x(time + later)];
                self.add(rectangle("range", range, [top - 2.0, top + SWING + 2.0]));
            }
        }
        if track.lane == Lane::Sample {
            self.samples(top);
        }
    }

    /// A mark for each, and what it saw if there is room before the next.
    fn samples(&mut self, top: f64) {
        let samples = &self.scene.samples;
        for (index, (time, data)) in samples.iter().enumerate() {
            let (x, base) = (self.x(*time), top + SWING - 4.0);
            let corners = [(x, top + 4.0), (x + 6.0, base), (x - 6.0, base)];
            self.add(path("sample", through(&corners) + "Z"));
            let next = samples.get(index + 1).map_or(WIDTH, |(next, _)| self.x(*next) - 8.0);
            if x + 10.0 + DIGIT[1] * data.len() as f64 <= next {
                self.add(text("digits seen", data, x + 10.0, top + SWING / 2.0));
            }
        }
    }

    /// Values meet at the middle of their edge, which is where the datasheets measure from.
    fn span(&mut self, span: [Time; 2], value: &Value, neighbours: [Option<&Value>; 2], top: f64) {
        let [left, right] = span.map(|time| self.x(time));
        let y = |swings: f64| top + SWING * swings;
        let middle = |value: &Value| rails(value).iter().sum::<f64>() / 2.0;
        let slope = SLOPE.min((right - left) / 2.0);
        let rail = |level: f64| {
            let end = |x: f64, inwards: f64, neighbour: Option<&Value>| match neighbour {
                Some(other) => {
                    [(x, y((middle(value) + middle(other)) / 2.0)), (x + inwards, y(level))]
                }
                None => [(x, y(level)); 2],
            };
            let ([one, two], [four, three]) =
                (end(left, slope, neighbours[0]), end(right, -slope, neighbours[1]));
            let mut points = vec![one, two, three, four];
            points.dedup();
            points
        };
        let [upper, lower] = rails(value).map(rail);
        if matches!(value, Value::High | Value::HighVoltage) {
            // Without this, a line that never moves could be high or be the low of the wave above.
            let below = [&upper[..], &[(right, y(1.0)), (left, y(1.0))]].concat();
            self.add(path("data", through(&below)));
        }
        if upper == lower {
            let class = if *value == Value::Floating { "wave floating" } else { "wave" };
            self.add(path(class, through(&upper)));
        } else {
            let around: Vec<_> = upper.iter().chain(lower.iter().rev()).copied().collect();
            let inside = match value {
                Value::Unknown => {
                    path("unknown", through(&around)).set("fill", format!("url(#{})", self.hatch))
                }
                _ => path("data", through(&around)),
            };
            self.add(inside);
            self.add(path("wave", through(&upper) + &through(&lower)));
        }
        match value {
            Value::Data(digits) => self.inscribe("digits", digits, span, y(0.5)),
            Value::Floating => self.inscribe("aside", "High-Z", span, y(0.1)),
            Value::HighVoltage => self.inscribe("aside", "high voltage", span, y(0.1)),
            _ => {}
        }
    }

    /// Writes `words` in the widest piece of `span` that no break or edge's line crosses, if they
    /// fit there; or else across such a line.
    fn inscribe(&mut self, class: &str, words: &str, [from, to]: [Time; 2], y: f64) {
        let widest = |obstacles: Vec<[Time; 2]>| {
            let mut cuts: Vec<[Time; 2]> =
                obstacles.into_iter().filter(|cut| cut[1] > from && cut[0] < to).collect();
            cuts.extend([[from; 2], [to; 2]]);
            cuts.sort_unstable_by_key(|cut| cut[0].max(from) + cut[1].min(to));
            let pieces = cuts.windows(2).map(|pair| [self.x(pair[0][1]), self.x(pair[1][0])]);
            pieces.max_by(|one, other| (one[1] - one[0]).total_cmp(&(other[1] - other[0])))
        };
        let breaks = &self.scene.axis.breaks;
        let lines = self.scene.edges.map(|edge| [edge.time; 2]);
        let needs = DIGIT.map(|digit| digit * words.len() as f64 + 2.0 * SLOPE);
        let places = [widest([breaks, &lines[..]].concat()), widest(breaks.clone())];
        if let Some([left, right]) = places.into_iter().flatten().find(|[l, r]| r - l >= needs[0]) {
            let class = if right - left < needs[1] { &format!("{class} tight") } else { class };
            self.add(text(class, words, (left + right) / 2.0, y));
        }
    }

    /// A pair of wavy lines through every wave, and how much time they stand for.
    fn breaks(&mut self) {
        let mut labelled = f64::MIN;
        for &[from, to] in &self.scene.axis.breaks {
            let middle = (self.x(from) + self.x(to)) / 2.0;
            let quarter = PITCH / 4.0;
            let bends = format!("t0 {}", 2.0 * quarter).repeat(2 * self.scene.tracks.len() - 1);
            let wavy =
                format!("M{} {}q4 {quarter} 0 {}{bends}", tenths(middle), TOP - 7.0, 2.0 * quarter);
            self.add(path("break-sides", wavy.clone()));
            self.add(path("break", wavy));
            let words = format!("{} cut", to - from);
            let half = SMALL_LETTER * words.len() as f64 / 2.0;
            if middle - half > labelled {
                self.add(label("scale", &words, middle, self.scale_line()));
                labelled = middle + half;
            }
        }
    }

    /// The measure above the waves, and the limit below them.
    fn annotations(&mut self) {
        let scene = self.scene;
        let [from, to] = scene.edges.map(|edge| self.x(edge.time));
        self.add(label("measured", &scene.headline(), (from + to) / 2.0, ARROW - 18.0));
        let Some((measure, judgement)) = scene.measure.zip(scene.judgement()) else {
            return self.edge(scene.edges[0], self.bottom);
        };
        let limit_line = self.bottom + 10.0;
        self.edge(scene.edges[0], limit_line + 6.0);
        self.edge(scene.edges[1], self.bottom);
        self.arrow("arrow", [from, to], ARROW);

        let due = measure.from + measure.limit;
        let mut middle = (from + to) / 2.0;
        if scene.axis.shows(due) {
            let limit = self.x(due);
            self.add(path("due", through(&[(limit, TOP - 6.0), (limit, limit_line + 6.0)])));
            self.arrow("allowed", [from, limit], limit_line);
            middle = (from + limit) / 2.0;
        }
        self.add(label("limit", &judgement, middle, limit_line + 24.0));
    }

    fn edge(&mut self, edge: Edge, down_to: f64) {
        let x = self.x(edge.time);
        self.add(path("edge", through(&[(x, ARROW - 7.0), (x, down_to)])));
        if let Some(track) = edge.track.filter(|&at| self.scene.tracks[at].lane != Lane::Sample) {
            let dot = Circle::new().set("class", "dot").set("r", 3.5);
            self.add(dot.set("cx", tenths(x)).set("cy", top_of(track) + SWING / 2.0));
        }
    }

    /// Where there is no room between the ends, the heads point in from outside.
    fn arrow(&mut self, class: &str, ends: [f64; 2], y: f64) {
        let (left, right) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let (back, tail) = if right - left > 2.5 * ARROWHEAD {
            (ARROWHEAD, 0.0)
        } else {
            (-ARROWHEAD, 2.0 * ARROWHEAD)
        };
        let head =
            |tip: f64, base: f64| through(&[(tip, y), (base, y - 3.0), (base, y + 3.0)]) + "Z";
        let shaft = through(&[(left - tail, y), (right + tail, y)]);
        self.add(path(class, shaft + &head(left, left + back) + &head(right, right - back)));
    }
}
