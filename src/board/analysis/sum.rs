//! A slack as an engineer would write it down: the edges, the delays and the limit that make it.

use std::fmt;

use serde::Serialize;

use crate::board::drive::Placed;
use crate::board::timing::{Corner, Edge, Kind, Mark, Path, Spacing, Span, Timing};
use crate::checker::Measure;
use crate::part::{Parameter as P, Part};
use crate::time::Time;

#[derive(Clone, Debug, Serialize)]
struct Term {
    label: String,
    #[serde(rename = "value_ps")]
    value: Time,
    /// It is written even if it is 0, with this sign.
    #[serde(skip)]
    kept_as: Option<char>,
}

fn term(label: impl Into<String>, value: Time) -> Term {
    Term { label: label.into(), value, kept_as: None }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Sum {
    pub parameter: P,
    terms: Vec<Term>,
    #[serde(rename = "slack_ps")]
    pub slack: Time,
    /// The kind of cycle in which the measure starts, and when that one did.
    #[serde(skip)]
    pub cycle: Option<(Kind, Time)>,
    /// The paths that would add to the slack if their least delay were greater.
    #[serde(skip)]
    pub at_minimum: Vec<Path>,
}

/// A mark of the cycle with this index.
pub(super) type End = (usize, Mark);

/// One corner's run, in which to look up the ends of a measure.
pub(super) struct Ledger<'a> {
    pub part: Part,
    pub timing: &'a Timing,
    pub corner: Corner,
    pub cycles: &'a [Placed],
}

/// The marks that a parameter can run from and to, the likeliest first.
fn candidates(parameter: P) -> (&'static [Mark], &'static [Mark]) {
    use Mark::*;
    const SAMPLE: &[Mark] = &[Sample, Deadline, OeRise, CeRise];
    const READ_END: &[Mark] = &[OeRise, CeRise, Deselect];
    const WRITE_START: &[Mark] = &[WeFall, CeFall, Select, OeRise];
    const WRITE_END: &[Mark] = &[WeRise, CeRise, Deselect];
    const CYCLE_START: &[Mark] = &[Address, WeFall, CeFall, Select];
    match parameter {
        P::Rc => (&[Address], &[Address]),
        P::Acc | P::Pacc => (&[Address], SAMPLE),
        P::Ce => (&[CeFall, Select], SAMPLE),
        P::Oe => (&[OeFall], SAMPLE),
        P::Oh => (&[Latched], &[OeRise, CeRise, Address, Deselect]),
        P::Df => (READ_END, &[DataOn, OtherOn, Floated]),
        P::Oeh | P::OehPolling => (WRITE_END, &[OeFall]),
        P::Aso => (&[Address], &[OeFall]),
        P::Aht => (READ_END, &[Address]),
        P::Oeph => (READ_END, &[OeFall]),
        P::Wc => (CYCLE_START, CYCLE_START),
        P::As => (&[Address], WRITE_START),
        P::Ah => (WRITE_START, &[Address]),
        P::Ds => (&[DataOn, OtherOn], WRITE_END),
        P::Dh => (WRITE_END, &[DataOff, DataOn]),
        P::Wp | P::Cp => (WRITE_START, WRITE_END),
        P::Wph | P::Cph => (WRITE_END, WRITE_START),
        P::Cs => (&[CeFall, Select], &[WeFall]),
        P::Ws => (&[WeFall], &[CeFall, Select]),
        P::Ch => (&[WeRise], &[CeRise, Deselect]),
        P::Wh => (&[CeRise, Deselect], &[WeRise]),
        P::Ghwl | P::Ghel | P::Oes | P::Srw => (READ_END, WRITE_START),
        _ => (WRITE_END, SAMPLE),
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
    /// How long the part holds its data, if that is what `measure` ends with.
    fn given(&self, measure: &Measure) -> Time {
        self.part.limit(P::Oh).filter(|_| measure.parameter == P::Oh).unwrap_or_default()
    }

    pub fn ends(&self, measure: &Measure) -> Option<[End; 2]> {
        let find = |marks: &[Mark], time: Time| {
            marks.iter().chain(&Mark::ALL).find_map(|&mark| {
                Some((self.cycles.iter().position(|cycle| cycle.at(mark) == Some(time))?, mark))
            })
        };
        let (from, to) = candidates(measure.parameter);
        Some([find(from, measure.from)?, find(to, measure.to - self.given(measure))?])
    }

    pub fn explain(&self, measure: &Measure) -> Sum {
        let (parameter, ends) = (measure.parameter, self.ends(measure));
        let between = ends.and_then(|ends| self.between(ends));
        let given = self.given(measure);
        let (mut terms, way_back) = between
            .unwrap_or_else(|| (vec![term("at the pins", measure.value() - given)], Vec::new()));
        let own = |value, sign| Term { kept_as: Some(sign), ..term(parameter.name(), value) };
        if parameter == P::Oh {
            terms.push(own(given, '+'));
            terms.extend(way_back.into_iter().chain([term("hold", -measure.limit)]));
        } else {
            terms.extend([own(-measure.limit, '−')].into_iter().chain(way_back));
        }
        terms[0].kept_as.get_or_insert('+');
        terms.retain(|term| term.value != Time::ZERO || term.kept_as.is_some());
        let cycle = ends.map(|[from, to]| &self.cycles[from.0.min(to.0)]);
        // A need is the earlier for its path's delay, and any other mark the later.
        let helps = |[from, to]: [End; 2]| {
            let ends = [from.1.is_need().then_some(from.1), (!to.1.is_need()).then_some(to.1)];
            ends.into_iter().flatten().map(Mark::path).collect()
        };
        Sum {
            parameter,
            terms,
            slack: measure.slack(),
            cycle: cycle.map(|cycle| (cycle.kind, cycle.start)),
            at_minimum: ends.map(helps).unwrap_or_default(),
        }
    }

    /// The terms from one end to the other: those on the way to the flash, and on the way back.
    fn between(&self, [from, to]: [End; 2]) -> Option<(Vec<Term>, Vec<Term>)> {
        let (first, last) = (&self.cycles[from.0], &self.cycles[to.0]);
        let source =
            |cycle: &Placed, mark| Some(self.timing.cycle(cycle.kind)?.route(mark)?.source);
        let guaranteed = self.guaranteed([from, to]);
        let has_one_source = from.0 == to.0 && source(first, from.1) == source(last, to.1);
        let (mut terms, mut way_back) = (Vec::new(), Vec::new());
        let is_told = has_one_source || guaranteed.is_some();
        if let Some(guaranteed) = guaranteed {
            terms.push(guaranteed);
        } else if from.0 != to.0 {
            let label = format!("{} cycle", self.cycles[from.0.min(to.0)].kind.key());
            terms.push(term(label, last.start - first.start));
        }
        for (placed, mark, sign) in [(last, to.1, 1), (first, from.1, -1)] {
            let route = self.timing.cycle(placed.kind)?.route(mark)?;
            if !is_told {
                terms.extend(self.host_terms(placed, route.source, sign)?);
            }
            let (path, gate) = (mark.path(), placed.plan.gates[mark as usize]);
            let (wire, range) = (self.corner.wire(path), self.timing.wiring.delay(path).wire);
            let wire_label = at_end(format!("{} delay", path.title()), wire, range);
            if mark.is_need() {
                way_back.push(term(wire_label, wire * -sign));
                match mark {
                    Mark::Deadline => {
                        terms.push(term("the host's access time", route.offset * sign))
                    }
                    Mark::Floated => terms.push(term("the host's float time", route.offset * sign)),
                    _ => way_back.push(term("set-up", route.offset * sign)),
                }
                continue;
            }
            let label = match path {
                Path::CeN | Path::OeN | Path::WeN => format!("{} gate", route.source.title()),
                Path::Address | Path::WriteData => format!("{} gate", path.title()),
                _ => path.title().to_owned(),
            };
            let mut gate = term(at_end(label, gate, route.gate), gate * sign);
            gate.kept_as =
                (route.gate.width() > Time::ZERO).then_some(if sign > 0 { '+' } else { '−' });
            terms.push(gate);
            // Two marks on one path share its wire, which cancels.
            if from.1.path() != to.1.path() {
                terms.push(term(wire_label, wire * sign));
            }
        }
        Some((terms, way_back))
    }

    /// The host's own guarantee between the two ends, if that is what keeps them apart.
    fn guaranteed(&self, [from, to]: [End; 2]) -> Option<Term> {
        let (first, last) = (&self.cycles[from.0], &self.cycles[to.0]);
        let (cycle, next) = (self.timing.cycle(first.kind)?, self.timing.cycle(last.kind)?);
        let (start, end) = (cycle.route(from.1)?.source, next.route(to.1)?.source);
        let spacings = match to.0.checked_sub(from.0)? {
            0 => &cycle.spacings,
            1 => &cycle.onward[last.kind as usize],
            _ => return None,
        };
        let pitch = last.start - first.start;
        let least = pitch + last.plan.host[end as usize] - first.plan.host[start as usize];
        let by_windows = pitch + next.earliest[end as usize] - cycle.latest[start as usize];
        let binds =
            least > by_windows && spacings.contains(&Spacing { from: start, to: end, least });
        binds.then(|| term(format!("{} to {}, guaranteed", start.title(), end.title()), least))
    }

    /// When `edge` leaves the host.
    fn host_terms(&self, placed: &Placed, edge: Edge, sign: i64) -> Option<[Term; 3]> {
        let cycle = self.timing.cycle(placed.kind)?;
        let (nominal, window) = (cycle.nominal[edge as usize]?, cycle.outputs[edge as usize]);
        let late = placed.plan.host[edge as usize] - nominal;
        let output = late.clamp(window.min, window.max);
        Some([
            term(edge.title(), nominal * sign),
            term(at_end(format!("{} output", edge.title()), output, window), output * sign),
            term("jitter", (late - output) * sign),
        ])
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
        for (index, Term { label, value, kept_as }) in self.terms.iter().enumerate() {
            let is_negative =
                *value < Time::ZERO || (*value == Time::ZERO && *kept_as == Some('−'));
            let sign = match index {
                0 => minus(*value),
                _ if is_negative => " − ",
                _ => " + ",
            };
            write!(f, "{sign}{} ({label})", nanoseconds(*value))?;
        }
        write!(f, " = {}{} ns", minus(self.slack), nanoseconds(self.slack))
    }
}
