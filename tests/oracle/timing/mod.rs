//! The streaming checker against a naive one: the worst measure and the status of each row that
//! binds the host.

mod case;
mod controls;
mod cycles;
mod data;
mod identification;
mod naive;
mod prelude;
mod reads;
mod short_reads;
mod trace;
mod waveform;
mod writes;

use std::collections::{BTreeMap, BTreeSet};

use norbench::{Catalogue, Level, Parameter as P, Part, Pin, Side, Status, Time};

use crate::common;
use crate::search::{self, reduce};
use crate::step::{Recorder, Step};
use case::Case;
use naive::{Naive, Rows};
use trace::{Event, Trace};
use waveform::Waveform;

const CASES_PER_GRADE: u64 = 100;
/// The parts beyond `Part::all` differ from those in few rows.
const CASES_PER_LATER_GRADE: u64 = 25;

/// Pins do not show these: tOH binds boards alone, and the rest are voltages and currents.
const NOT_ON_PINS: [P; 4] = [P::Oh, P::Vidr, P::Vhh, P::Rpd];

/// What the two checkers made of a waveform, in the rows that its definitions settle.
struct Opinions {
    naive: Rows,
    norbench: Rows,
    /// How many rows are left out.
    unsettled: usize,
    cases: BTreeSet<Case>,
    script: String,
}

impl Opinions {
    fn on(waveform: &Waveform, events: &[Event]) -> Self {
        let Waveform { part, width, operation, .. } = *waveform;
        let mut events = [&waveform.prelude, events].concat();
        let end = events.last().map_or(Time::ZERO, |event| event.0) + Time::us(1);
        events.extend([Pin::CeN, Pin::OeN, Pin::WeN].map(|pin| (end, Step::Set(pin, Level::High))));
        // By then any reset is over.
        events.push((end + Time::us(25), Step::Release));
        let trace = Trace::new(part, width, &events);

        let mut recorder = Recorder::new(common::bench(part, width));
        for (time, step) in events {
            let gap = time - recorder.bench.now();
            if gap != Time::ZERO {
                recorder.run(Step::Wait(gap));
            }
            recorder.run(step);
        }
        let script = recorder.script();
        let report = recorder.bench.finish().unwrap();
        let rows = report.timing.iter().filter(|row| row.side == Side::Host);
        let measured = rows.filter_map(|row| Some((row.parameter, (row.worst?, row.status))));

        let naive = Naive::check(part, &trace, operation);
        let is_settled = |(parameter, _): &(P, _)| !naive.open.contains(parameter);
        Self {
            naive: naive.rows().into_iter().filter(is_settled).collect(),
            norbench: measured.filter(is_settled).collect(),
            unsettled: naive.rows().keys().filter(|it| naive.open.contains(it)).count(),
            cases: naive.cases(),
            script,
        }
    }

    fn differ_on(&self, parameter: P) -> bool {
        self.naive.get(&parameter) != self.norbench.get(&parameter)
    }

    fn first_difference(&self) -> Option<P> {
        self.naive.keys().chain(self.norbench.keys()).copied().find(|&it| self.differ_on(it))
    }
}

/// The shortest script that can be found to show the disagreement on `parameter`.
fn explain(waveform: &Waveform, parameter: P) -> String {
    let differs = |events: &[Event]| Opinions::on(waveform, events).differ_on(parameter);
    let opinions = Opinions::on(waveform, &reduce(waveform.events.clone(), differs));
    let [naive, norbench] = [opinions.naive, opinions.norbench].map(|rows| {
        let row = rows.get(&parameter);
        row.map_or("unexercised".to_owned(), |(worst, status)| format!("{worst}, {status}"))
    });
    let (seed, script) = (search::seed(), opinions.script);
    format!("ORACLE_SEED={seed}\n{script}# {parameter} should be {naive}, but is {norbench}")
}

#[test]
fn every_grade_agrees_with_the_naive_checker() {
    let (mut waveforms, mut rows, mut unsettled) = (0, 0, 0);
    let (mut met, mut broken) = (BTreeSet::new(), BTreeSet::new());
    let mut reached: BTreeMap<_, _> = Case::ALL.iter().map(|&case| (case, 0)).collect();
    for (stream, part) in Catalogue::new().parts().enumerate() {
        let is_later = !Part::all().any(|original| original == part);
        let count = if is_later { CASES_PER_LATER_GRADE } else { CASES_PER_GRADE };
        for dice in search::cases(stream, count) {
            let waveform = Waveform::random(part, dice);
            let opinions = Opinions::on(&waveform, &waveform.events);
            if let Some(parameter) = opinions.first_difference() {
                panic!("{}", explain(&waveform, parameter));
            }
            waveforms += 1;
            unsettled += opinions.unsettled;
            rows += opinions.naive.len();
            for case in opinions.cases {
                *reached.entry(case).or_default() += 1;
            }
            for (parameter, (_, status)) in opinions.naive {
                if status == Status::Pass { &mut met } else { &mut broken }.insert(parameter);
            }
        }
    }
    println!("timing: {waveforms} waveforms, {rows} rows compared, {unsettled} left open");
    println!("waveforms that turned on each case: {reached:?}");
    reached.retain(|_, count| *count == 0);
    assert!(reached.is_empty(), "no row turned on {:?}", reached.keys());

    // Agreement says little of a parameter that was not seen on both sides of its limit.
    let reports = Catalogue::new().parts().map(|part| norbench::Bench::new(part).finish().unwrap());
    let mut owed: BTreeSet<_> = reports
        .flat_map(|report| report.timing)
        .filter_map(|row| (row.side == Side::Host).then_some(row.parameter))
        .collect();
    owed.retain(|parameter| !NOT_ON_PINS.contains(parameter));
    assert_eq!(met, owed);
    // A write in which these would be negative is one of the other kind.
    owed.retain(|parameter| ![P::Cs, P::Ws].contains(parameter));
    assert_eq!(broken, owed);
}
