//! A diagram in a few lines of plain ASCII, which any log can show.

use std::collections::BTreeMap;

use super::lane::{Lane, Value};
use super::scene::{Scene, Track};
use crate::time::Time;

const COLUMNS: usize = 64;
const MARGIN: &str = "    ";
const TITLE_COLUMNS: usize = 10;

/// The column of each time at which something is drawn.
struct Grid {
    columns: BTreeMap<Time, usize>,
    width: usize,
}

impl Grid {
    /// To scale, except that no two times share a column: the order of edges is what matters.
    fn new(scene: &Scene) -> Self {
        let axis = &scene.axis;
        let mut times: Vec<Time> = scene.edges.map(|edge| edge.time).into();
        for track in &scene.tracks {
            times.extend(track.values.iter().map(|(time, _)| time).chain(&track.marks));
        }
        times.extend(axis.breaks.iter().map(|&[from, to]| from + (to - from) / 2));
        times.push(axis.end);
        times.sort_unstable();
        times.dedup();
        let mut free = 0;
        let place = |time: Time| {
            let column = ((axis.position(time) * COLUMNS as f64).round() as usize).max(free);
            free = column + 1;
            (time, column)
        };
        let columns: BTreeMap<Time, usize> = times.into_iter().map(place).collect();
        Self { width: columns[&axis.end], columns }
    }

    fn column(&self, time: Time) -> usize {
        self.columns[&time]
    }
}

pub(crate) fn draw(scene: &Scene) -> String {
    let grid = Grid::new(scene);
    let tracks = scene.tracks.iter().map(|track| (track.title.as_str(), wave(track, scene, &grid)));
    let line = |(title, drawing): (&str, String)| {
        format!("{MARGIN}{title:TITLE_COLUMNS$}{drawing}").trim_end().to_owned() + "\n"
    };
    tracks.chain([("", arrow(scene, &grid))]).map(line).collect()
}

fn wave(track: &Track, scene: &Scene, grid: &Grid) -> String {
    let mut cells = vec![' '; grid.width + 1];
    let mut before = &Value::Unseen;
    for (span, value) in track.spans(&scene.axis) {
        let [from, to] = span.map(|time| grid.column(time));
        cells[from..to].fill(fill(value));
        if track.marks.contains(&span[0]) {
            cells[from] = transition(before, value);
        }
        if let Value::Data(digits) = value
            && digits.len() < to - from
        {
            let first = from + (to - from - digits.len()).div_ceil(2);
            cells.splice(first..first + digits.len(), digits.chars());
        }
        before = value;
    }
    if track.lane == Lane::Sample {
        for (time, data) in &scene.samples {
            let column = grid.column(*time);
            cells.truncate(column);
            cells.resize(column, ' ');
            cells.extend(format!("^ {data}").chars());
        }
    } else {
        for &[from, to] in &scene.axis.breaks {
            let middle = grid.column(from + (to - from) / 2);
            // A break may not pass for one of a value's digits.
            if !cells[middle].is_ascii_hexdigit() {
                cells[middle] = '~';
            }
        }
    }
    cells.into_iter().collect()
}

fn fill(value: &Value) -> char {
    match value {
        Value::Low => '_',
        Value::High => '-',
        Value::HighVoltage => '^',
        Value::Data(_) => '=',
        Value::Unknown => 'x',
        Value::Floating => '.',
        Value::Unseen => ' ',
    }
}

fn transition(from: &Value, to: &Value) -> char {
    match (from, to) {
        (Value::Floating, Value::Data(_) | Value::Unknown) => '<',
        (_, Value::Floating) => '>',
        (_, Value::Low) | (Value::HighVoltage, Value::High) => '\\',
        (_, Value::High | Value::HighVoltage) => '/',
        _ => '|',
    }
}

fn arrow(scene: &Scene, grid: &Grid) -> String {
    let [from, to] = scene.edges.map(|edge| grid.column(edge.time));
    let shaft = match from.abs_diff(to) {
        0 => "^".to_owned(),
        short @ 1..=2 => format!("|{}|", "-".repeat(short - 1)),
        long => format!("|<{}>|", "-".repeat(long - 3)),
    };
    let limit = scene.judgement().map(|words| format!(" ({words})")).unwrap_or_default();
    let (indent, label) = (from.min(to), scene.headline() + &limit);
    if label.len() < indent {
        format!("{label:>0$} {shaft}", indent - 1)
    } else if indent + shaft.len() + label.len() <= COLUMNS + 20 {
        format!("{:indent$}{shaft} {label}", "")
    } else {
        let margin = " ".repeat(MARGIN.len() + TITLE_COLUMNS + indent);
        format!("{:indent$}{shaft}\n{margin}{label}", "")
    }
}
