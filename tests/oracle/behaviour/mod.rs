//! The RTL against a reference model: reads, RY/BY# and the array.
//!
//! The model leaves out the Am29PDL128G's password, mode locking bits, SecSi lock and
//! configuration register, and worn cells.

mod cells;
mod chip;
mod commands;
mod flash;
mod host;
mod pair;
mod reads;
mod writes;

use norbench::{
    Catalogue, Durations, Level, Parameter as P, Part, Pin, Status, Time, Width, ZeroToOne,
};

use crate::common;
use crate::search::{self, reduce};
use crate::step::{Step, bytes};
pub use chip::Chip;
use host::Host;
use pair::{Pair, Setup, Verdict};

const CASES: u64 = 30;
/// The later parts run on the same core, and most are like an original one.
const LATER_CASES: u64 = 10;
const MOVES: usize = 200;

/// Fetching the whole array is slow, so the other cases read back only where they have worked.
const CASES_PER_WHOLE_ARRAY: usize = 30;

fn play(pair: &mut Pair, host: &mut Host) -> Verdict {
    for _ in 0..MOVES {
        host.next_steps(pair).into_iter().try_for_each(|step| pair.take(step))?;
    }
    let rest = Step::Wait(Time::us(100));
    let pin = if pair.states[0].chip.has_reset_pin() { Pin::ResetN } else { Pin::Vcc };
    let reset = [Pin::Vcc, pin].map(|pin| Step::Set(pin, Level::High));
    let ending = [rest, reset[0], rest, Step::Set(pin, Level::Low), rest, reset[1], rest];
    let word = bytes(pair.states[0].chip.widest);
    let reads = host.places.iter().flat_map(|&place| [place, place + word - 1]).map(Step::Read);
    ending.into_iter().chain(reads).try_for_each(|step| pair.take(step))
}

/// The shortest script that can be found to show a disagreement.
fn explain(chip: &Chip, setup: Setup, steps: Vec<Step>, whole_array: bool) -> String {
    let replay = |steps: &[Step]| {
        let mut pair = Pair::new(chip, setup);
        let verdict = steps.iter().try_for_each(|&step| pair.take(step));
        let verdict =
            verdict.and_then(|()| if whole_array { pair.compare_arrays() } else { Ok(()) });
        verdict.map_err(|complaint| format!("{}# But {complaint}", pair.recorder.script()))
    };
    let script = replay(&reduce(steps, |steps| replay(steps).is_err())).unwrap_err();
    format!("ORACLE_SEED={}, {setup:?}\n{script}", search::seed())
}

fn agrees_with_the_reference_model(name: &str) {
    let grades: Vec<Part> = Catalogue::new().parts().filter(|part| part.name() == name).collect();
    let count = if Part::all().any(|part| part == grades[0]) { CASES } else { LATER_CASES };
    for &width in grades[0].widths() {
        let stream = Catalogue::new().parts().position(|part| part == grades[0]).unwrap() * 64;
        let (mut cases, mut steps) = (0, 0);
        for mut dice in search::cases(stream + width.bits() as usize, count) {
            let setup = Setup {
                part: dice.pick(&grades),
                width,
                durations: dice.pick(&[Durations::Typical, Durations::Max]),
                zero_to_one: dice.pick(&[ZeroToOne::Fail, ZeroToOne::Succeed]),
                seed: dice.bits() as u16,
            };
            let chip = Chip::new(name, setup.durations);
            let mut pair = Pair::new(&chip, setup);
            if play(&mut pair, &mut Host::new(&chip, dice)).is_err() {
                panic!("{}", explain(&chip, setup, pair.taken, false));
            }

            if cases % CASES_PER_WHOLE_ARRAY == 0 && pair.compare_arrays().is_err() {
                panic!("{}", explain(&chip, setup, pair.taken, true));
            }
            let script = pair.recorder.script();
            let report = pair.recorder.bench.finish().unwrap();
            // The bench timed every cycle, so a broken limit would be a false alarm, but for two
            // that this host does not keep around VID.
            let mut kept =
                report.timing.iter().filter(|row| ![P::Rrb, P::Oesp].contains(&row.parameter));
            assert!(
                kept.all(|row| row.status != Status::Fail),
                "ORACLE_SEED={}, {setup:?}\n{script}{report}",
                search::seed()
            );
            let cycles = report.cycles;
            (cases, steps) = (cases + 1, steps + cycles.reads + cycles.writes);
        }
        println!("behaviour: {cases} cases, {steps} bus cycles, {name} {width}");
    }
}

#[test]
fn a_part_that_is_slightly_wrong_is_noticed() {
    let setup = Setup {
        part: common::part("am29lv800bb-90"),
        width: Width::X16,
        durations: Durations::Typical,
        zero_to_one: ZeroToOne::Fail,
        seed: 0,
    };
    let faults: [fn(&mut Chip); 6] = [
        |chip| chip.device_id ^= 0x100,
        |chip| chip.erase_window += Time::us(1),
        |chip| chip.sector_erase += Time::us(1),
        |chip| chip.chip_erase += Time::us(1),
        |chip| chip.suspend += Time::us(1),
        |chip| chip.refused_program += Time::us(1),
    ];
    for (index, fault) in faults.into_iter().enumerate() {
        let mut chip = Chip::new(setup.part.name(), setup.durations);
        fault(&mut chip);
        let differs =
            |dice| play(&mut Pair::new(&chip, setup), &mut Host::new(&chip, dice)).is_err();
        assert!(search::cases(0, 10 * CASES).any(differs), "fault {index} went unseen");
    }
}

macro_rules! parts {
    ($($name:ident)+) => {
        $(#[test]
        fn $name() {
            agrees_with_the_reference_model(stringify!($name));
        })+

        #[test]
        fn no_part_is_left_out() {
            assert!(Catalogue::new().parts().all(|part| [$(stringify!($name)),+].contains(&part.name())));
        }
    };
}

parts!(
    am29f016 am29f032b am29lv800bt am29lv800bb am29dl400bt am29dl400bb am29pdl128g
    am29f040b am29f080b am29f400bt am29f400bb am29lv160dt am29lv160db
    sst39sf010a sst39sf020a sst39sf040
);
