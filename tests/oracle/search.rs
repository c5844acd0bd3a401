//! Seeded cases, and the reduction of one that fails.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

fn setting(name: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} must be a number"));
    std::env::var(name).map_or(default, parse)
}

pub fn seed() -> u64 {
    setting("ORACLE_SEED", 0)
}

/// Dice for each of `count` cases, or of `ORACLE_SCALE` times as many. Each `stream` has its own.
pub fn cases(stream: usize, count: u64) -> impl Iterator<Item = Dice> {
    (0..count * setting("ORACLE_SCALE", 1)).map(move |case| {
        let key = [seed(), stream as u64, case, 0].map(u64::to_le_bytes);
        Dice(TestRng::from_seed(RngAlgorithm::ChaCha, key.as_flattened()))
    })
}

pub struct Dice(TestRng);

impl Dice {
    pub fn bits(&mut self) -> u32 {
        self.0.next_u32()
    }

    pub fn below(&mut self, bound: u32) -> u32 {
        self.bits() % bound
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }
}

/// Drops runs of items, and then single ones, for as long as what is left still `fails`.
pub fn reduce<T: Clone>(mut items: Vec<T>, fails: impl Fn(&[T]) -> bool) -> Vec<T> {
    loop {
        let before = items.len();
        for length in [64, 16, 6, 4, 3, 2, 1] {
            let mut start = 0;
            while start + length <= items.len() {
                let rest = [&items[..start], &items[start + length..]].concat();
                if fails(&rest) {
                    items = rest;
                } else {
                    start += length.div_ceil(8);
                }
            }
        }
        if items.len() == before {
            return items;
        }
    }
}
