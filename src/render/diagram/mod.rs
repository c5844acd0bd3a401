//! Timing diagrams of the cycles that a report is about.
//!
//! A [`Scene`] chooses what to show of an excerpt of the pins: its `lane`s, on an `axis`. `vector`
//! draws it as SVG on a `canvas`, and `sketch` as text. A `chart` is a whole cycle of a board.

mod axis;
#[cfg(feature = "cli")]
mod canvas;
#[cfg(feature = "cli")]
mod chart;
mod lane;
mod scene;
pub(crate) mod sketch;
#[cfg(feature = "cli")]
pub(crate) mod vector;

pub(crate) use scene::Scene;
#[cfg(feature = "cli")]
pub(crate) use {
    canvas::Tone,
    chart::{Chart, ClockWave, Margin, Wave},
    lane::Value,
};

#[cfg(all(test, feature = "cli"))]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::bench::{Bench, IdealHost};
    use crate::checker::Conditions;
    use crate::monitor::{ExcerptRecorder, Subjects};
    use crate::part::Parameter;
    use crate::report::Report;
    use crate::script::Source;

    /// Both kinds of write, a program that is polled for long, both widths, and each way to reset.
    const TOUR: &str = "\
        read 0\nread 1\nerase sector 0\n\
        set we_n=0 dq=F0\nwait 10ns\nset ce_n=0\nwait 90ns\nset ce_n=1\nwait 10ns\nset we_n=1\n\
        wait 10ns\nset dq=z\nwait 100ns\n\
        set reset_n=0\nwait 1us\nset reset_n=1\nwait 1us\nread 0\n\
        set reset_n=vid\nwait 10us\nprogram 101 34\nwait 10us\nset reset_n=1\nwait 1us\n\
        set vcc=0\nwait 1us\nset vcc=1\nwait 60us\n\
        write 555 AA\nwrite 2AA 55\nwrite 555 A0\nwrite 102 56\nPOLLS\
        write 555 AA\nwrite 2AA 55\nwrite 555 A0\nwrite 103 78\nwait 1us\n\
        set reset_n=0\nwait 1us\nset reset_n=1\nwait 30us\nread 0\nwait 1us\n";

    fn toured(part: &str, tour: &str) -> Report {
        let polls = "read 102\n".repeat(400);
        let text = format!("part {part}\n{}", tour.replace("POLLS", &polls));
        let script = Source::new("tour.nor", text).compile(None, None).unwrap();
        let host = Box::new(IdealHost::new(script.part));
        let recorder = Box::new(ExcerptRecorder::new(Subjects::FindingsAndRows));
        let (options, conditions) = (script.options(), Conditions::default());
        let bench = Bench::assemble(script.part, &options, &conditions, host, vec![recorder]);
        script.run(bench.unwrap(), &mut |_, _, _| (), |_| Ok(())).unwrap()
    }

    #[test]
    fn both_ends_of_every_measure_are_edges_in_its_diagram() {
        let switch = |pin| {
            format!(
                "{TOUR}set ce_n=0 oe_n=0\nwait 2ns\nset {pin}=0\nwait 200ns\nset {pin}=1\nwait 200ns\n\
                 set a=1\nwait 200ns\nset ce_n=1 oe_n=1\nwait 100ns\n"
            )
        };
        let mut drawn = BTreeSet::new();
        for (part, tour) in [
            ("am29f016", TOUR.to_owned()),
            ("sst39sf040", "set vcc=0\nwait 1us\nset vcc=1\nwait 100us\nidentify\n".to_owned()),
            ("am29dl400bb", switch("byte_n")),
            ("am29pdl128g", switch("word_n")),
        ] {
            let report = toured(part, &tour);
            for row in report.timing.iter().filter(|row| row.worst.is_some()) {
                let name = row.parameter.name();
                let scene = Scene::new(row.excerpt.as_ref().expect(name), name, report.part);
                // An erase is timed from the end of its window, which no pin shows.
                let shown = [row.parameter != Parameter::Whwh2, true];
                let found = scene.edges.map(|edge| edge.track.is_some());
                assert_eq!(found, shown, "{part}:\n{}", sketch::draw(&scene));
                drawn.insert(row.parameter);
            }
        }
        let measurable = Parameter::ALL.iter().copied().filter(|one| !one.is_analog());
        assert_eq!(drawn, measurable.collect());
    }
}
