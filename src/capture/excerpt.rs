//! Judges the stretches in which an analyser had no data on some line, so that what the other lines
//! show there still counts.

use super::Settings;
use super::decode::{Excerpt, Wiring};
use super::formats::End;
use super::judgement::Evidence;
use super::signal::Origin;
use crate::error::Result;
use crate::report::{Report, Status, TimingRow};
use crate::time::Time;

/// Adds the excerpt's cycles and faults to the report on the `rest` of the capture.
pub(super) fn judge(
    Excerpt { wiring: Wiring { layout, connections }, instants }: Excerpt,
    rest: Option<Report>,
    (origin, resolution): (Origin, Time),
    settings: &Settings,
) -> Result<Option<Report>> {
    let evidence = Evidence {
        layout: &layout,
        connections: &connections,
        origin,
        resolution,
        told: None,
        is_same_part: false,
    };
    let (own, _) = evidence.judge(
        instants,
        &mut [].into_iter(),
        || Ok(End::Complete),
        settings,
        Vec::new(),
    )?;
    let (mut report, own) = match (rest, own) {
        (Some(report), Some(own)) => (report, own),
        (rest, own) => return Ok(rest.or(own)),
    };
    report.has_evidence |= own.has_evidence;
    report.duration = report.duration.max(own.duration);
    report.cycles.reads += own.cycles.reads;
    report.cycles.writes += own.cycles.writes;
    report.findings.extend(own.findings);
    report.findings.sort_by_key(|finding| finding.time);
    // Its passes do not count, since they lack some lines.
    for (row, other) in
        report.timing.iter_mut().zip(own.timing).filter(|(_, other)| gravity(other) > 0)
    {
        let (count, violations) = (row.count + other.count, row.violations + other.violations);
        if (gravity(&other), row.slack) > (gravity(row), other.slack) {
            *row = other;
        }
        (row.count, row.violations) = (count, violations);
    }
    Ok(Some(report))
}

fn gravity(row: &TimingRow) -> usize {
    let faults = [Status::Uncertain, Status::Warn, Status::Fail];
    faults.iter().position(|&status| status == row.status).map_or(0, |rank| rank + 1)
}
