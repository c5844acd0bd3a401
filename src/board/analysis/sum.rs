//! A slack written out as an engineer would: the edges, the delays and the limit that make it.

use std::fmt;

use serde::Serialize;

use crate::board::drive::Placed;
use crate::board::timing::{Corner, Edge, Path, PerPath, Span, Timing};
use crate::checker::Measure;
use crate::part::{Parameter as P, Part};
use crate::time::Time;

#[derive(Clone, Debug, Serialize)]
struct Term {
    label: String,
    #[serde(rename = "value_ps")]
    value: Time,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Sum {
    pub parameter: P,
    terms: Vec<Term>,
    #[serde(rename = "slack_ps")]
    slack: Time,
}

/// One corner's run, in which to look up the edges of a measure.
pub(super) struct Ledger<'a> {
    pub part: Part,
    pub timing: &'a Timing,
    pub ranges: &'a PerPath<Span>,
    pub corner: Corner,
    pub cycles: &'a [Placed],
}

/// The edges that a parameter can run from and to, the likeliest first.
fn ends(parameter: P) -> (&'static [Edge], &'static [Edge]) {
    use Edge::*;
    const SAMPLE: &[Edge] = &[Sample, OeRise, CeRise];
    const READ_END: &[Edge] = &[OeRise, CeRise];
    const WRITE_START: &[Edge] = &[WeFall, CeFall, OeRise];
    const WRITE_END: &[Edge] = &[WeRise, CeRise];
    match parameter {
        P::Rc => (&[Address], &[Address]),
        P::Acc | P::Pacc => (&[Address], SAMPLE),
        P::Ce => (&[CeFall], SAMPLE),
        P::Oe => (&[OeFall], SAMPLE),
        P::Oh => (&[Sample], &[OeRise, CeRise, Address]),
        P::Df => (READ_END, &[DataOn]),
        P::Oeh | P::OehPolling => (WRITE_END, &[OeFall]),
        P::Aso => (&[Address], &[OeFall]),
        P::Aht => (READ_END, &[Address]),
        P::Oeph => (READ_END, &[OeFall]),
        P::Wc => (&[Address, WeFall, CeFall], &[Address, WeFall, CeFall]),
        P::As => (&[Address], WRITE_START),
        P::Ah => (WRITE_START, &[Address]),
        P::Ds => (&[DataOn], WRITE_END),
        P::Dh => (WRITE_END, &[DataOff, DataOn]),
        P::Wp | P::Cp => (WRITE_START, WRITE_END),
        P::Wph | P::Cph => (WRITE_END, WRITE_START),
        P::Cs => (&[CeFall], &[WeFall]),
        P::Ws => (&[WeFall], &[CeFall]),
        P::Ch => (&[WeRise], &[CeRise]),
        P::Wh => (&[CeRise], &[WeRise]),
        P::Ghwl | P::Ghel | P::Oes | P::Srw => (READ_END, WRITE_START),
        _ => (&[], &[]),
    }
}

/// `what`, and which end of `span` the `value` is.
fn at_end(what: String, value: Time, span: Span) -> String {
    match value {
        _ if span.min == span.max => what,
        _ if value == span.max => format!("{what}, max"),
        _ if value == span.min => format!("{what}, min"),
        _ => format!("{what}, within its range"),
    }
}

impl Ledger<'_> {
    /// `None` for a parameter that does not run between two of the host's edges.
    pub fn explain(&self, measure: &Measure) -> Option<Sum> {
        let parameter = measure.parameter;
        let (from_edges, to_edges) = ends(parameter);
        let limit = Term { label: parameter.to_string(), value: -measure.limit };
        let way_back = self.delay(Path::ReadData, -1);

        let terms = if parameter == P::Oh {
            let given = self.part.limit(P::Oh)?;
            let read = self.cycles.iter().find(|cycle| cycle.held_until == measure.from)?;
            let mut terms =
                self.between((read, Edge::Sample), self.find(to_edges, measure.to - given)?)?;
            terms.push(Term { value: given, ..limit });
            terms.push(Term { value: -way_back.value, ..way_back });
            terms.push(Term {
                label: "hold".to_owned(),
                value: -self.timing.cycle(read.kind)?.hold,
            });
            terms
        } else {
            let from = self.find(from_edges, measure.from)?;
            if from.1 == Edge::Address && from.0.deadline == Some(measure.to) {
                let value = self.timing.cycle(from.0.kind)?.access?;
                let access = Term { label: "the host's access time".to_owned(), value };
                vec![access, self.delay(Path::Address, -1), limit, way_back]
            } else {
                let to = self.find(to_edges, measure.to)?;
                let mut terms = self.between(from, to)?;
                terms.push(limit);
                if to.1 == Edge::Sample {
                    let setup = self.timing.cycle(to.0.kind)?.setup;
                    terms.extend([way_back, Term { label: "set-up".to_owned(), value: -setup }]);
                }
                terms
            }
        };
        let matters = |(index, term): &(usize, Term)| {
            *index == 0 || term.value != Time::ZERO || term.label == parameter.name()
        };
        let terms = terms.into_iter().enumerate().filter(matters).map(|(_, term)| term).collect();
        Some(Sum { parameter, terms, slack: measure.slack() })
    }

    fn find(&self, edges: &[Edge], time: Time) -> Option<(&Placed, Edge)> {
        edges.iter().find_map(|&edge| {
            Some((self.cycles.iter().find(|cycle| cycle.at(edge) == Some(time))?, edge))
        })
    }

    fn between(&self, from: (&Placed, Edge), to: (&Placed, Edge)) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        if to.0.start != from.0.start {
            let earlier = if from.0.start < to.0.start { from.0 } else { to.0 };
            let label = format!("{} cycle", earlier.kind.key());
            terms.push(Term { label, value: to.0.start - from.0.start });
        }
        for ((placed, edge), sign) in [(to, 1), (from, -1)] {
            let cycle = self.timing.cycle(placed.kind)?;
            let nominal = cycle.nominal[edge as usize]?;
            let output = placed.layout[edge as usize] - nominal;
            let label =
                at_end(format!("{} output", edge.title()), output, cycle.outputs[edge as usize]);
            terms.push(Term { label: edge.title().to_owned(), value: nominal * sign });
            terms.push(Term { label, value: output * sign });
            // Two edges on one path share its delay, which cancels.
            if edge != Edge::Sample && from.1.path() != to.1.path() {
                terms.push(self.delay(edge.path(), sign));
            }
        }
        Some(terms)
    }

    fn delay(&self, path: Path, sign: i64) -> Term {
        let delay = self.corner.delay(path);
        let label = at_end(format!("{} delay", path.title()), delay, self.ranges[path as usize]);
        Term { label, value: delay * sign }
    }
}

/// The size of `time` in nanoseconds, exactly.
fn nanoseconds(time: Time) -> String {
    let ps = time.as_ps().unsigned_abs();
    let digits = format!("{}.{:03}", ps / 1000, ps % 1000);
    digits.trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl fmt::Display for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let minus = |time: Time| if time < Time::ZERO { "−" } else { "" };
        for (index, Term { label, value }) in self.terms.iter().enumerate() {
            let is_limit = label == self.parameter.name() && self.parameter != P::Oh;
            let sign = match index {
                0 => minus(*value),
                _ if *value < Time::ZERO || is_limit => " − ",
                _ => " + ",
            };
            write!(f, "{sign}{} ({label})", nanoseconds(*value))?;
        }
        write!(f, " = {}{} ns", minus(self.slack), nanoseconds(self.slack))
    }
}
