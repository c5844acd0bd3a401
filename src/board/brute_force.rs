//! Holds the chosen corners and the solver against trying everything, on random boards.

use std::collections::BTreeMap;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::analysis::{Judge, Solution};
use super::drive::Tester;
use super::timing::corner::Skew;
use super::timing::{Corner, Cycle, Edge, Path, PerPath, Plan, Span, Timing, corner};
use super::{Board, Target};
use crate::checker::{Scoreboard, Severity};
use crate::part::{Parameter, Side};
use crate::report::Policy;
use crate::time::Time;

/// What a random board has. Each has all that the one before does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Wires,
    Outputs,
    Glue,
}

struct Dice(TestRng);

impl Dice {
    fn new() -> Self {
        Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    fn roll(&mut self, least: i64, most: i64) -> i64 {
        least + i64::from(self.0.next_u32()) % (most - least + 1)
    }

    /// A whole number of nanoseconds, and as often as not an end of the range.
    fn within(&mut self, Span { min, max }: Span) -> Time {
        let inside = min + Time::ns(self.roll(0, (max - min).as_ps() / 1000));
        [min, max, inside, inside][self.roll(0, 3) as usize]
    }

    fn range(&mut self, most: i64) -> String {
        let min = self.roll(0, most);
        format!("[\"{min}ns\", \"{}ns\"]", min + self.roll(0, most))
    }

    /// A board near the limits of its part, whose strobes often cross.
    fn board(&mut self, sort: Sort) -> Board {
        let part = ["am29lv800bb-70r", "am29dl400bt-70"][self.roll(0, 1) as usize];
        let (sample, end) = (self.roll(80, 115), self.roll(70, 90));
        let mut at = |base: i64, spread: i64| format!("\"{}ns\"", base + self.roll(0, spread));
        let mut read = format!(
            "cycle = {}\nce_n = [{}, {}]\noe_n = [{}, {}]\nsample = {}\nsetup = {}\nhold = {}\n",
            at(sample + 15, 25),
            at(0, 10),
            at(sample, 10),
            at(0, 20),
            at(sample, 10),
            at(sample, 0),
            at(0, 4),
            at(0, 2),
        );
        let mut write = format!(
            "cycle = {}\nce_n = [{}, {}]\nwe_n = [{}, {}]\ndata = [{}, {}]\n",
            at(end + 30, 15),
            at(8, 12),
            at(end, 12),
            at(8, 12),
            at(end, 12),
            at(10, 15),
            at(end + 15, 15),
        );
        if sort != Sort::Wires {
            let mut outputs = |keys: [&str; 7]| {
                let keys = keys.into_iter().filter(|key| !key.is_empty());
                keys.map(|key| format!("outputs.{key} = {}\n", self.range(6))).collect::<String>()
            };
            read += &outputs(["address", "ce_fall", "ce_rise", "oe_fall", "oe_rise", "", ""]);
            write += &outputs([
                "address", "ce_fall", "ce_rise", "we_fall", "we_rise", "data_on", "data_off",
            ]);
            write += &format!(
                "spacings = [{{ from = 'we_rise', to = 'data_off', min = '{}ns' }}]\n",
                self.roll(0, 3)
            );
        }
        let (mut top, mut host) = (format!("part = '{part}'\n"), String::new());
        let mut delays: String =
            Path::DIRECT.map(|path| format!("{} = {}\n", path.key(), self.range(7))).concat();
        if sort == Sort::Glue {
            delays = self.glue();
            // Edges that lie on a clock of 1 ns, so that jitter can part them.
            [read, write] = [read, write].map(|table| {
                let (edges, rest) =
                    table.split_at(table.find("setup").or(table.find("outputs")).unwrap());
                edges.replace("ns", " * clk") + rest
            });
            host = "clock = '1GHz'\n".to_owned();
            host += self.maybe("jitter = '250ps'\ntolerance = '1%'\n");
            host += self.maybe("tied_low = ['ce_n']\n");
            read += self.maybe("float = '45ns'\n");
            read += self.maybe("access = '100ns'\n");
            top += self.maybe("margin = '1ns'\n");
        }
        parse(format!(
            "{top}[host]\n{host}[host.read]\n{read}[host.write]\n{write}[delay]\n{delays}"
        ))
    }

    fn maybe(&mut self, line: &'static str) -> &'static str {
        if self.roll(0, 2) == 0 { line } else { "" }
    }

    fn glue(&mut self) -> String {
        let mut delays = String::new();
        for path in Path::DIRECT {
            let (first, second) = (self.range(4), self.range(4));
            let delay = match self.roll(0, 3) {
                0 => format!("wire = {first}"),
                1 => format!("gate = {first}"),
                2 => format!("fall = {first}, rise = {second}"),
                _ => format!("wire = {first}, gate = {second}"),
            };
            delays += &format!("{} = {{ {delay} }}\n", path.key());
        }
        if self.roll(0, 1) == 0 {
            delays += &format!("address_to_ce_n = {}\n", self.range(14));
        }
        if self.roll(0, 2) == 0 {
            let (drive, release) = (self.roll(25, 45), self.range(3));
            delays +=
                &format!("oe_n_to_drive = ['{drive}ns', '50ns']\noe_n_to_release = {release}\n");
        }
        delays
    }

    /// Any that the host's windows and the gates allow.
    fn plan(&mut self, cycle: &Cycle) -> Plan {
        let window = |edge: Edge| Span {
            min: cycle.earliest[edge as usize],
            max: cycle.latest[edge as usize],
        };
        let host = cycle.raised(Edge::ALL.map(|edge| self.within(window(edge))));
        let gates = cycle.routes.map(|route| route.map_or(Time::ZERO, |one| self.within(one.gate)));
        Plan { host, gates }
    }
}

fn parse(text: String) -> Board {
    // The test runner shows this if the board fails.
    println!("{text}");
    Board::parse("test.toml".as_ref(), text, Target::default()).unwrap()
}

/// The least slack of each of the host's parameters, and whether there has been an error.
#[derive(Debug, Default)]
struct Worst {
    slacks: BTreeMap<Parameter, Time>,
    fails: bool,
}

impl Worst {
    fn add(&mut self, scoreboard: &Scoreboard) {
        for &parameter in Parameter::ALL {
            if let Some(measure) = scoreboard.row(parameter, Side::Host).worst {
                let least = self.slacks.entry(parameter).or_insert(measure.slack());
                *least = measure.slack().min(*least);
            }
        }
        self.fails |= scoreboard.findings.list().iter().any(|one| one.0 == Severity::Error);
    }

    fn of_chosen_corners(tester: &mut Tester, timings: &[Timing]) -> Self {
        let mut worst = Self::default();
        for corner in corner::all(tester.subject.part, timings) {
            worst.add(tester.score(timings, corner).unwrap().0);
        }
        worst
    }

    /// Past a failure the checker renames what it sees, so there the slacks need only both fail.
    #[track_caller]
    fn assert_covers(&self, brute: &Self, case: usize) {
        assert!(self.fails || !brute.fails, "board {case} is a false pass");
        for (parameter, &slack) in &brute.slacks {
            let found = self.slacks.get(parameter).copied().unwrap_or(Time::LIMIT);
            // Strobes that fall together are named by their rises, which can be worth a picosecond.
            // A CE# that outlasts WE# may stay low for any number of cycles, so tWH has no worst.
            let is_unbounded = self.fails || *parameter == Parameter::Wh;
            let is_covered = found <= slack + Time::ps(1) || (is_unbounded && found < Time::ZERO);
            assert!(is_covered, "board {case}, {parameter}: {found} misses {slack}");
        }
    }
}

fn fixed(wires: PerPath<Time>) -> Corner {
    Corner { beat: 0, wires, skew: Skew::Earliest, skews_first: true, order: None, decodes: false }
}

#[test]
fn no_combination_of_path_delays_is_worse_than_the_chosen_corners() {
    let (mut dice, mut passed, mut crossed) = (Dice::new(), 0, 0);
    for case in 0..30 {
        let board = dice.board(Sort::Wires);
        let timings = board.timings(&[], &board.wiring()).unwrap();
        let mut tester = Tester::new(board.subject(None).unwrap());
        let chosen = Worst::of_chosen_corners(&mut tester, &timings);

        // Every nanosecond of the CE# and WE# delays, with both ends of each other path.
        let mut grid = vec![[Time::ZERO; Path::ALL.len()]];
        for path in Path::DIRECT {
            let Span { min, max } = board.wiring().delay(path).wire;
            let inner = (0..).map(|ns| min + Time::ns(ns)).take_while(|&delay| delay <= max);
            let is_fine = matches!(path, Path::CeN | Path::WeN);
            let delays: Vec<Time> =
                inner.filter(|&one| is_fine || one == min || one == max).collect();
            let vary = |mut point: PerPath<Time>| {
                delays.iter().map(move |&delay| {
                    point[path as usize] = delay;
                    point
                })
            };
            grid = grid.into_iter().flat_map(vary).collect();
        }
        let mut brute = Worst::default();
        grid.into_iter()
            .for_each(|wires| brute.add(tester.score(&timings, fixed(wires)).unwrap().0));

        chosen.assert_covers(&brute, case);
        assert_eq!(chosen.fails, brute.fails, "board {case} is a false alarm");
        passed += usize::from(!chosen.fails);
        crossed += usize::from(
            [Parameter::Wp, Parameter::Cp].iter().all(|one| brute.slacks.contains_key(one)),
        );
    }
    assert!((5..25).contains(&passed) && crossed >= 5, "{passed} passed, {crossed} crossed");
}

/// Returns how many of the boards passed.
fn hold_against_chance(sort: Sort, boards: usize, tries: usize) -> usize {
    let (mut dice, mut passed) = (Dice::new(), 0);
    for case in 0..boards {
        let board = dice.board(sort);
        let Ok(timings) = board.timings(&[], &board.wiring()) else { continue };
        let mut tester = Tester::new(board.subject(None).unwrap());
        let chosen = Worst::of_chosen_corners(&mut tester, &timings);

        let mut brute = Worst::default();
        for _ in 0..tries {
            let beat = dice.roll(0, timings.len() as i64 - 1) as usize;
            let timing = &timings[beat];
            // The cycles alternate between two plans that are both left to chance.
            let mut plan = |cycle: &Option<Cycle>| {
                cycle.as_ref().map(|one| dice.plan(one)).unwrap_or_default()
            };
            let plans = [(); 2].map(|()| timing.cycles.each_ref().map(&mut plan));
            let wires = Path::ALL.map(|path| dice.within(timing.wiring.delay(path).wire));
            let decodes = timing.wiring.has(Path::AddressToCeN) && dice.roll(0, 1) == 0;
            let corner = Corner { beat, decodes, ..fixed(wires) };
            brute.add(tester.score_plans(&timings, corner, plans).unwrap());
        }
        chosen.assert_covers(&brute, case);
        passed += usize::from(!chosen.fails);
    }
    passed
}

#[test]
fn no_place_in_the_output_windows_is_worse_than_the_chosen_corners() {
    hold_against_chance(Sort::Outputs, 15, 500);
}

#[test]
fn no_behaviour_of_gates_decoders_drivers_and_clocks_is_worse_than_the_chosen_corners() {
    let passed = hold_against_chance(Sort::Glue, 40, 200);
    assert!((3..37).contains(&passed), "{passed} passed");
}

#[test]
fn cuts_lead_to_the_settings_that_trying_all_finds() {
    const FSMC: &str =
        "kind = 'stm32f4-fsmc'\nranges = { addset = [0, 6], datast = [3, 14], busturn = [0, 4] }";
    const EMIF: &str = "kind = 'ti-emif'\nranges = { r_setup = [1, 2], r_strobe = [4, 8], r_hold = [1, 2], \
                        w_setup = [1, 2], w_strobe = [2, 4], w_hold = [1, 2], ta = [1, 3] }";
    for (host, clock, delays) in [
        (FSMC, "168MHz", "ce_n = ['0ns', '1ns']"),
        (FSMC, "100MHz", "ce_n = ['0ns', '25ns']"),
        (FSMC, "60MHz", "oe_n = '74hct32'\nwrite_data = '9ns'"),
        (EMIF, "60MHz", "read_data = '1ns'"),
        (EMIF, "50MHz", "oe_n = { gate = ['3ns', '30ns'] }\naddress_to_ce_n = ['0ns', '20ns']"),
    ] {
        let board = parse(format!(
            "part = 'am29f016-75'\n[host]\n{host}\nclock = '{clock}'\n[delay]\n{delays}"
        ));
        let policy = Policy::default();
        let [by_cuts, by_trying] = [0, u64::MAX].map(|few| {
            let mut judge = Judge::new(&board, board.subject(None).unwrap(), &policy);
            match judge.solve_trying(few).unwrap() {
                Solution::Found(settings) => settings,
                Solution::Missing { .. } => panic!("nothing found at {clock}"),
            }
        });
        assert_eq!(by_cuts, by_trying, "{clock}");
    }
}
