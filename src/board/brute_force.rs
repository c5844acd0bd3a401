//! Holds the chosen corners and the solver against trying everything, on random boards.

use std::collections::BTreeMap;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::analysis::{Judge, Solution};
use super::drive::{STAGES, Tester};
use super::timing::corner::Skew;
use super::timing::{Corner, Edge, Path, PerPath, Timing, corner};
use super::{Board, Target};
use crate::checker::Severity;
use crate::part::{Parameter, Side};
use crate::time::Time;

struct Dice(TestRng);

impl Dice {
    fn new() -> Self {
        Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    fn roll(&mut self, least: i64, most: i64) -> i64 {
        least + i64::from(self.0.next_u32()) % (most - least + 1)
    }

    /// A whole number of nanoseconds, and as often as not an end of the range.
    fn within(&mut self, min: Time, max: Time) -> Time {
        let inside = min + Time::ns(self.roll(0, (max - min).as_ps() / 1000));
        [min, max, inside, inside][self.roll(0, 3) as usize]
    }

    fn range(&mut self, most: i64) -> String {
        let min = self.roll(0, most);
        format!("[\"{min}ns\", \"{}ns\"]", min + self.roll(0, most))
    }

    /// A board near the limits of its part, whose strobes often cross.
    fn board(&mut self, with_outputs: bool) -> Board {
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
        if with_outputs {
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
        let delays: String = Path::KEYS.map(|key| format!("{key} = {}\n", self.range(7))).concat();
        parse(format!("part = '{part}'\n[host.read]\n{read}[host.write]\n{write}[delay]\n{delays}"))
    }
}

fn parse(text: String) -> Board {
    Board::parse("test.toml".as_ref(), text, Target::default()).unwrap()
}

/// The least slack of each of the host's parameters, and whether there has been an error.
#[derive(Debug, Default)]
struct Worst {
    slacks: BTreeMap<Parameter, Time>,
    fails: bool,
}

impl Worst {
    fn add(&mut self, tester: &mut Tester, timing: &Timing, corner: Corner) {
        let scoreboard = tester.score(timing, corner).unwrap();
        for &parameter in Parameter::ALL {
            if let Some(measure) = scoreboard.row(parameter, Side::Host).worst {
                let least = self.slacks.entry(parameter).or_insert(measure.slack());
                *least = measure.slack().min(*least);
            }
        }
        self.fails |= scoreboard.findings.list().iter().any(|one| one.0 == Severity::Error);
    }

    fn of_chosen_corners(board: &Board, tester: &mut Tester, timing: &Timing) -> Self {
        let mut worst = Self::default();
        for corner in corner::all(board.part, timing, &board.ranges) {
            worst.add(tester, timing, corner);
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
            let is_covered = found <= slack + Time::ps(1) || (self.fails && found < Time::ZERO);
            assert!(is_covered, "board {case}, {parameter}: {found} misses {slack}");
        }
    }
}

fn fixed(delays: PerPath<Time>) -> Corner {
    Corner { delays, skew: Skew::Earliest, skews_first: true, order: None }
}

#[test]
fn no_combination_of_path_delays_is_worse_than_the_chosen_corners() {
    let (mut dice, mut passed, mut crossed) = (Dice::new(), 0, 0);
    for case in 0..30 {
        let board = dice.board(false);
        let timing = board.timing(&[]).unwrap();
        let mut tester = Tester::new(board.subject(None).unwrap());
        let chosen = Worst::of_chosen_corners(&board, &mut tester, &timing);

        // Every nanosecond of the CE# and WE# delays, with both ends of each other path.
        let mut grid = vec![[Time::ZERO; Path::ALL.len()]];
        for path in Path::ALL {
            let (min, max) = (board.ranges[path as usize].min, board.ranges[path as usize].max);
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
        grid.into_iter().for_each(|delays| brute.add(&mut tester, &timing, fixed(delays)));

        chosen.assert_covers(&brute, case);
        assert_eq!(chosen.fails, brute.fails, "board {case} is a false alarm");
        passed += usize::from(!chosen.fails);
        crossed += usize::from(
            [Parameter::Wp, Parameter::Cp].iter().all(|one| brute.slacks.contains_key(one)),
        );
    }
    assert!((5..25).contains(&passed) && crossed >= 5, "{passed} passed, {crossed} crossed");
}

#[test]
fn no_place_in_the_output_windows_is_worse_than_the_chosen_corners() {
    let mut dice = Dice::new();
    for case in 0..15 {
        let board = dice.board(true);
        let Ok(timing) = board.timing(&[]) else { continue };
        let mut tester = Tester::new(board.subject(None).unwrap());
        let chosen = Worst::of_chosen_corners(&board, &mut tester, &timing);

        let mut brute = Worst::default();
        for _ in 0..500 {
            // The cycles alternate between two layouts that are both left to chance.
            let mut narrowed = timing.clone();
            for cycle in narrowed.cycles.iter_mut().flatten() {
                let mut pick = || {
                    let times = Edge::ALL
                        .map(|edge| edge as usize)
                        .map(|i| dice.within(cycle.earliest[i], cycle.latest[i]));
                    cycle.raised(times)
                };
                (cycle.earliest, cycle.latest) = (pick(), pick());
            }
            let delays = board.ranges.map(|range| dice.within(range.min, range.max));
            // With no spacing into the next cycle, this skew is `latest` as it stands.
            let corner =
                Corner { skew: Skew::Before(super::Kind::Read, Edge::Address), ..fixed(delays) };
            brute.add(&mut tester, &narrowed, corner);
        }
        chosen.assert_covers(&brute, case);
    }
}

#[test]
fn the_solver_finds_what_trying_every_setting_finds() {
    for (clock, ce_delay) in [("168MHz", "1ns"), ("100MHz", "25ns"), ("60MHz", "9ns")] {
        let board = parse(format!(
            "part = 'am29f016-75'\n[host]\nkind = 'stm32f4-fsmc'\nclock = '{clock}'\n\
             ranges = {{ addset = [0, 5], datast = [3, 12], busturn = [0, 2] }}\n\
             [delay]\nce_n = ['0ns', '{ce_delay}']"
        ));
        let subject = board.subject(None).unwrap();
        let mut tester = Tester::new(subject);
        let mut every: Vec<[i32; 3]> = (0..180).map(|i| [i / 30, 3 + i / 3 % 10, i % 3]).collect();
        // Both cycles last ADDSET + DATAST + 1 clocks.
        every.sort_by_key(|[addset, datast, busturn]| (addset + datast, *busturn));
        let passes = |settings: &[i32; 3]| {
            let timing = board.timing(settings).unwrap();
            let mut corners = corner::all(board.part, &timing, &board.ranges).into_iter();
            corners.all(|one| {
                tester.failure(&timing, one, &STAGES, Severity::Error).unwrap().is_none()
            })
        };
        let expected = every.into_iter().find(passes).expect("some setting passes");
        let Solution::Found(found) = Judge::new(&board, subject, false).solve().unwrap() else {
            panic!("nothing found at {clock}");
        };
        assert_eq!(found, expected, "{clock}");
    }
}
