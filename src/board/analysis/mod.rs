//! Many corners become rows, sums, settings and the highest clock.
//!
//! `survey` takes each row from its worst corner, with the `owners` of the rows, the `statements`
//! on the board as a whole, and the `sum` that makes each slack. The `judge` gives the many
//! verdicts that the highest clock and the grades take, and `solve` needs. That guides itself by
//! `cuts`, among which `cheapest` finds the next settings to try.

mod cheapest;
mod cuts;
mod judge;
mod owners;
mod solve;
mod statements;
mod sum;
mod survey;

pub(super) use judge::{HighestClock, Judge};
pub(super) use owners::gravity;
pub(super) use solve::Solution;
pub(super) use sum::Sum;
pub(super) use survey::{Survey, leeways};
