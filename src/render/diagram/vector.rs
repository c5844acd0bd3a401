//! A diagram of one measure or finding, in SVG.

use svg::node::element::{Circle, Text};

use super::canvas::{Canvas, DIGIT, PITCH, SWING, Tone, path, rectangle, tenths, text, through};
use super::lane::Lane;
use super::scene::{Edge, Scene, Track};

const WIDTH: f64 = 640.0;
/// Where the waves end.
const RIGHT: f64 = 626.0;
/// The height of the measured arrow, and the top of the first wave.
const ARROW: f64 = 42.0;
const TOP: f64 = 60.0;
/// The most that a character of a label takes, which is on a narrow screen.
const LETTER: f64 = 12.5;
const SMALL_LETTER: f64 = 9.0;

struct Drawing<'a> {
    scene: &'a Scene,
    canvas: Canvas<'a>,
    /// Below the last wave.
    bottom: f64,
}

/// `number` tells it from the others in a page.
pub(crate) fn draw(scene: &Scene, tone: Tone, number: usize) -> String {
    let bottom = top_of(scene.tracks.len());
    let height = bottom + if scene.measure.is_some() { 74.0 } else { 34.0 };
    let summary: Vec<String> = [scene.headline()].into_iter().chain(scene.judgement()).collect();
    let title = summary.join(": ");
    let mut canvas = Canvas::new(&scene.axis, &title, tone.class(), [WIDTH, height], RIGHT, number);
    canvas.lines = scene.edges.map(|edge| edge.time).to_vec();
    let mut drawing = Drawing { scene, canvas, bottom };
    drawing.backdrop();
    for (index, track) in scene.tracks.iter().enumerate() {
        drawing.track(track, top_of(index));
    }
    drawing.breaks();
    drawing.annotations();
    drawing.canvas.finish()
}

fn top_of(track: usize) -> f64 {
    TOP + PITCH * track as f64
}

/// Centred on `x` as nearly as the picture's sides allow.
fn label(class: &str, words: &str, x: f64, y: f64) -> Text {
    let letter = if class == "scale" { SMALL_LETTER } else { LETTER };
    let half = (letter * words.len() as f64).min(WIDTH) / 2.0;
    text(class, words, x.clamp(half, WIDTH - half), y)
}

impl Drawing<'_> {
    /// The measured time as a band, and a scale that counts from its first edge.
    fn backdrop(&mut self) {
        let (axis, origin) = (&self.scene.axis, self.scene.edges[0].time);
        let [from, to] = self.scene.edges.map(|edge| self.canvas.x(edge.time));
        self.canvas.add(rectangle("band", [from.min(to), from.max(to)], [ARROW, self.bottom]));
        if !axis.breaks.is_empty() {
            return;
        }
        for offset in axis.ticks(origin, 6) {
            let x = self.canvas.x(origin + offset);
            self.canvas.add(path("grid", through(&[(x, TOP - 6.0), (x, self.bottom)])));
            self.canvas.add(label("scale", &offset.to_string(), x, self.scale_line()));
        }
    }

    fn scale_line(&self) -> f64 {
        self.bottom + if self.scene.measure.is_some() { 62.0 } else { 20.0 }
    }

    fn track(&mut self, track: &Track, top: f64) {
        let spans: Vec<_> = track.spans(&self.scene.axis).collect();
        self.canvas.wave(&track.title, &spans, top);
        for range in &track.ranges {
            let range = range.map(|time| self.canvas.x(time));
            self.canvas.add(rectangle("range", range, [top - 2.0, top + SWING + 2.0]));
        }
        if track.lane == Lane::Sample {
            self.samples(top);
        }
    }

    /// A mark for each, and what it saw if there is room before the next.
    fn samples(&mut self, top: f64) {
        let samples = &self.scene.samples;
        for (index, (time, data)) in samples.iter().enumerate() {
            let (x, base) = (self.canvas.x(*time), top + SWING - 4.0);
            let corners = [(x, top + 4.0), (x + 6.0, base), (x - 6.0, base)];
            self.canvas.add(path("sample", through(&corners) + "Z"));
            let next = samples.get(index + 1).map_or(WIDTH, |(next, _)| self.canvas.x(*next) - 8.0);
            if x + 10.0 + DIGIT[1] * data.len() as f64 <= next {
                self.canvas.add(text("digits seen", data, x + 10.0, top + SWING / 2.0));
            }
        }
    }

    /// A pair of wavy lines through every wave, and how much time they stand for.
    fn breaks(&mut self) {
        let mut labelled = f64::MIN;
        for &[from, to] in &self.scene.axis.breaks {
            let middle = (self.canvas.x(from) + self.canvas.x(to)) / 2.0;
            let quarter = PITCH / 4.0;
            let bends = format!("t0 {}", 2.0 * quarter).repeat(2 * self.scene.tracks.len() - 1);
            let wavy =
                format!("M{} {}q4 {quarter} 0 {}{bends}", tenths(middle), TOP - 7.0, 2.0 * quarter);
            self.canvas.add(path("break-sides", wavy.clone()));
            self.canvas.add(path("break", wavy));
            let words = format!("{} cut", to - from);
            let half = SMALL_LETTER * words.len() as f64 / 2.0;
            if middle - half > labelled {
                self.canvas.add(label("scale", &words, middle, self.scale_line()));
                labelled = middle + half;
            }
        }
    }

    /// The measure above the waves, and the limit below them.
    fn annotations(&mut self) {
        let scene = self.scene;
        let [from, to] = scene.edges.map(|edge| self.canvas.x(edge.time));
        self.canvas.add(label("measured", &scene.headline(), (from + to) / 2.0, ARROW - 18.0));
        let Some((measure, judgement)) = scene.measure.zip(scene.judgement()) else {
            return self.edge(scene.edges[0], self.bottom);
        };
        let limit_line = self.bottom + 10.0;
        self.edge(scene.edges[0], limit_line + 6.0);
        self.edge(scene.edges[1], self.bottom);
        self.canvas.arrow("arrow", [from, to], ARROW);

        let due = measure.from + measure.limit;
        let mut middle = (from + to) / 2.0;
        if scene.axis.shows(due) {
            let limit = self.canvas.x(due);
            self.canvas.add(path("due", through(&[(limit, TOP - 6.0), (limit, limit_line + 6.0)])));
            self.canvas.arrow("allowed", [from, limit], limit_line);
            middle = (from + limit) / 2.0;
        }
        self.canvas.add(label("limit", &judgement, middle, limit_line + 24.0));
    }

    fn edge(&mut self, edge: Edge, down_to: f64) {
        let x = self.canvas.x(edge.time);
        self.canvas.add(path("edge", through(&[(x, ARROW - 7.0), (x, down_to)])));
        if let Some(track) = edge.track.filter(|&at| self.scene.tracks[at].lane != Lane::Sample) {
            let dot = Circle::new().set("class", "dot").set("r", 3.5);
            self.canvas.add(dot.set("cx", tenths(x)).set("cy", top_of(track) + SWING / 2.0));
        }
    }
}
