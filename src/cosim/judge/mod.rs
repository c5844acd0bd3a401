//! From records to reports. `flashes` sorts the records of one simulation, and makes sure of each
//! `model`. Each flash is an `instance` with a monitor, behind a `bus` that tells the host's drive
//! from resting levels. `outcome` adds what went wrong in the testbench itself.

mod bus;
mod flashes;
mod instance;
mod model;
mod outcome;

pub(super) use flashes::{Flashes, Stop};
pub(super) use instance::Judged;
pub(crate) use outcome::Cosimulation;
pub(super) use outcome::Problem;

use crate::checker::Conditions;
use crate::error::Result;
use crate::monitor::Observers;
use crate::part::{Catalogue, Part};

/// Makes the observers of one part. It is given the instance's name if the design has several.
type Recorders<'a> = &'a (dyn Fn(Part, Option<&str>) -> Result<Observers> + Sync);

/// How every flash is judged.
pub(crate) struct Judge<'a> {
    conditions: Conditions,
    /// The parts that a plain model may be. A fast one brings its own part file.
    catalogue: Catalogue,
    recorders: Recorders<'a>,
}

impl<'a> Judge<'a> {
    pub fn new(conditions: Conditions, catalogue: Catalogue, recorders: Recorders<'a>) -> Self {
        Self {
            conditions: Conditions { starts_undefined: true, host_is_opaque: true, ..conditions },
            catalogue,
            recorders,
        }
    }
}
