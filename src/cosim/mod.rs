//! Checks the flashes inside the user's own simulation.
//!
//! `models` writes what the simulator compiles, and for `norbench cosim` `compile` runs that
//! simulator. As a simulation goes, each model sends `records` of its pins and of its core's trace:
//! live to `watch`, or into a file that `stream` reads later. `judge` gives each flash a monitor of
//! its own, so nothing is replayed or stored.

mod cache;
mod compile;
mod judge;
pub(crate) mod models;
mod records;
pub(crate) mod stream;
mod transcript;
mod watch;

pub(crate) use cache::Cache;
pub(crate) use compile::{Design, Simulator};
pub(crate) use judge::{Cosimulation, Judge};
pub(crate) use transcript::FailOn;
pub(crate) use watch::Run;

/// Where the words of other programs go.
pub(crate) trait Console: Sync {
    /// Progress, and what the tools say as they build. It may be empty.
    fn remark(&self, text: &str);

    /// A line that the simulation has printed, without its end.
    fn output(&self, line: &str);

    /// Likewise, on its standard error.
    fn error_output(&self, line: &str);
}

/// Judges `text` as if the models of a simulation had written it.
#[cfg(fuzzing)]
pub(crate) fn judge_stream(text: &str) -> crate::error::Result<Vec<crate::report::Report>> {
    use crate::render::Document;
    let judge = Judge::new(Default::default(), Default::default(), &|_, _| Ok(Vec::new()));
    let outcome = stream::check(text.as_bytes(), "stream".as_ref(), &judge)?;
    Ok(outcome.reports().into_iter().cloned().collect())
}
