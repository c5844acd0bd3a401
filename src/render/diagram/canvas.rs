//! Waves in SVG, drawn as the datasheets draw theirs. A picture carries its own styles, so that it
//! also stands alone.

use svg::Node;
use svg::node::element::{Definitions, Path, Pattern, Rectangle, Style, Text, Title};

use super::axis::Axis;
use super::lane::Value;
use crate::report::Status;
use crate::time::Time;

const STYLES: &str = include_str!("diagram.css");

/// Where the waves begin.
pub(super) const LEFT: f64 = 104.0;
pub(super) const PITCH: f64 = 36.0;
/// From low to high.
pub(super) const SWING: f64 = 22.0;
/// Half the width of an edge.
const SLOPE: f64 = 2.5;
const ARROWHEAD: f64 = 8.0;
/// The width of a character in a bus, at the usual size and on a narrow screen.
pub(super) const DIGIT: [f64; 2] = [7.6, 11.0];

/// How the subject of a diagram was judged, which gives its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Pass,
    Warn,
    Fail,
}

impl Tone {
    pub const fn of(status: Status) -> Self {
        match status {
            Status::Fail => Self::Fail,
            Status::Pass => Self::Pass,
            _ => Self::Warn,
        }
    }

    pub const fn class(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Warn => "warn",
            Self::Fail => "fail",
        }
    }
}

pub(super) struct Canvas<'a> {
    axis: &'a Axis,
    document: svg::Document,
    /// The name of the pattern that fills an unknown value.
    hatch: String,
    /// Where the waves end.
    right: f64,
    /// When lines will cross the waves, which words should keep clear of.
    pub lines: Vec<Time>,
}

/// A tenth of a pixel is fine enough, and keeps the page small.
pub(super) fn tenths(number: f64) -> f64 {
    (number * 10.0).round() / 10.0
}

pub(super) fn path(class: &str, outline: String) -> Path {
    Path::new().set("class", class).set("d", outline)
}

pub(super) fn through(points: &[(f64, f64)]) -> String {
    let points: Vec<_> =
        points.iter().map(|&(x, y)| format!("{} {}", tenths(x), tenths(y))).collect();
    format!("M{}", points.join("L"))
}

pub(super) fn rectangle(
    class: &str,
    [left, right]: [f64; 2],
    [top, bottom]: [f64; 2],
) -> Rectangle {
    Rectangle::new()
        .set("class", class)
        .set("x", tenths(left))
        .set("y", top)
        .set("width", tenths(right - left))
        .set("height", bottom - top)
}

pub(super) fn text(class: &str, words: &str, x: f64, y: f64) -> Text {
    Text::new(words).set("class", class).set("x", tenths(x)).set("y", y)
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

impl<'a> Canvas<'a> {
    /// `number` tells it from the others in a page.
    pub fn new(
        axis: &'a Axis,
        title: &str,
        class: &str,
        [width, height]: [f64; 2],
        right: f64,
        number: usize,
    ) -> Self {
        let hatch = format!("unknown{number}");
        let crosses = Pattern::new()
            .set("id", hatch.as_str())
            .set("patternUnits", "userSpaceOnUse")
            .set("width", 6)
            .set("height", 6)
            .add(path("hatch", "M0 0L6 6M6 0L0 6".to_owned()));
        let document = svg::Document::new()
            .set("class", format!("diagram {class}"))
            .set("role", "img")
            .set("viewBox", (0, 0, width, height))
            .set("width", width)
            .set("height", height)
            .add(Title::new(title))
            .add(Definitions::new().add(crosses))
            .add(rectangle("paper", [0.0, width], [0.0, height]).set("rx", 6));
        let mut canvas = Self { axis, document, hatch, right, lines: Vec::new() };
        canvas.style(STYLES);
        canvas
    }

    pub fn style(&mut self, rules: &str) {
        self.add(Style::new(rules.split_whitespace().collect::<Vec<_>>().join(" ")));
    }

    pub fn finish(self) -> String {
        self.document.to_string()
    }

    pub fn x(&self, time: Time) -> f64 {
        LEFT + (self.right - LEFT) * self.axis.position(time)
    }

    pub fn add(&mut self, node: impl Into<Box<dyn Node>>) {
        self.document.append(node);
    }

    /// Each of the `spans` is a value, with when it begins and ends.
    pub fn wave(&mut self, title: &str, spans: &[([Time; 2], &Value)], top: f64) {
        self.add(text("name", title, LEFT - 8.0, top + SWING / 2.0));
        for (index, &(span, value)) in spans.iter().enumerate() {
            let neighbours = [index.checked_sub(1), Some(index + 1)].map(|index| {
                spans.get(index?).map(|(_, value)| *value).filter(|value| **value != Value::Unseen)
            });
            if *value != Value::Unseen {
                self.span(span, value, neighbours, top);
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
        let breaks = &self.axis.breaks;
        let lines: Vec<[Time; 2]> = self.lines.iter().map(|&time| [time; 2]).collect();
        let needs = DIGIT.map(|digit| digit * words.len() as f64 + 2.0 * SLOPE);
        let places = [widest([breaks, &lines[..]].concat()), widest(breaks.clone())];
        if let Some([left, right]) = places.into_iter().flatten().find(|[l, r]| r - l >= needs[0]) {
            let class = if right - left < needs[1] { &format!("{class} tight") } else { class };
            self.add(text(class, words, (left + right) / 2.0, y));
        }
    }

    /// Where there is no room between the ends, the heads point in from outside.
    pub fn arrow(&mut self, class: &str, ends: [f64; 2], y: f64) {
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
