//! How far a capture's measures may be off, and why.

use super::grid;
use super::layout::Instant;
use crate::capture::signal::Origin;
use crate::time::Time;

/// The uncertainty of every measure, and the note that states it.
pub(crate) fn resolution(
    origin: Origin,
    given: Option<Time>,
    opening: &[Instant],
) -> (Time, String) {
    let (resolution, reason) = match (given, origin) {
        (Some(given), _) => (given, "as --resolution says"),
        (_, Origin::Sampled(period)) => (period, "which is the sample period"),
        (_, Origin::Gridded(step)) => {
            // The first and last rows are where the export was cut, which need not be on the grid.
            let inner = opening.get(1..opening.len().saturating_sub(1)).unwrap_or_default();
            let edges: Vec<Time> = inner.iter().map(|instant| instant.time).collect();
            let period = grid::period(&edges, step).unwrap_or(step);
            (
                period,
                "by the grid that the edges lie on; if the sample period is known, \
                 give it with --resolution",
            )
        }
        _ => (Time::ZERO, "since the times of a simulator or an on-chip analyser are exact"),
    };
    (resolution, format!("the resolution is {resolution}, {reason}"))
}
