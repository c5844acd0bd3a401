//! Datasheet against measured, for the terminal.

use super::{Characterization, Inside, Survey};
use crate::part::Side;
use crate::prose::plural;
use crate::render::table::table;
use crate::render::{Document, text};
use crate::report::{Status, Verdict};

pub(super) fn details(result: &Characterization) -> String {
    let report = &result.report;
    let rows = report.timing.iter().map(|row| {
        let challenge = result.inside_limits.iter().find(|one| one.parameter == row.parameter);
        let inside = match challenge.filter(|_| row.side == Side::Host).map(|one| one.outcome) {
            Some(Inside::Objected) => "checker objects",
            Some(Inside::OtherKind) => "other kind of write",
            Some(Inside::Missed) => "MISSED",
            None => "",
        };
        [
            row.parameter.to_string(),
            row.side.to_string(),
            format!("{} {}", row.bound, row.limit),
            row.worst.map(|worst| worst.to_string()).unwrap_or_default(),
            inside.to_owned(),
            text::status(row.status),
        ]
    });
    let durations = result.durations.iter().map(|row| {
        let status = if row.measured == row.datasheet { Status::Pass } else { Status::Fail };
        [
            row.what.clone(),
            row.datasheet.to_string(),
            row.measured.to_string(),
            text::status(status),
        ]
    });
    text::join([
        text::heading(report),
        table(["parameter", "side", "datasheet", ">measured", "1 ps inside", "status"], rows),
        table(["duration", ">datasheet", ">measured", "status"], durations),
        text::findings(report),
        text::verdict(report),
    ])
}

/// A line for each, and the details of those that failed.
pub(super) fn summary(survey: &Survey) -> String {
    let failed: Vec<&Characterization> =
        survey.0.iter().filter(|one| one.report.verdict == Verdict::Fail).collect();
    let rows = survey.0.iter().map(|Characterization { report, durations, .. }| {
        let equal = |side: Side| {
            let rows =
                report.timing.iter().filter(|row| row.side == side && !row.parameter.is_analog());
            score(rows.map(|row| row.status == Status::Pass))
        };
        [
            report.part.to_string(),
            report.width.to_string(),
            equal(Side::Host),
            equal(Side::Device),
            score(durations.iter().map(|row| row.measured == row.datasheet)),
            text::verdict_word(report.verdict),
        ]
    });
    let overview =
        table(["part", "width", ">host limits", ">device limits", ">durations", ""], rows);
    let verdict = format!(
        "{}: {} measured, {} with a difference. --part shows each figure.\n",
        text::verdict_word(survey.verdict()),
        plural(survey.0.len() as u64, "configuration"),
        failed.len()
    );
    text::join(failed.into_iter().map(details).chain([overview, verdict]))
}

/// Such as `33/33`: how many figures equal the datasheet's, out of how many.
fn score(equal: impl Iterator<Item = bool>) -> String {
    let equal: Vec<bool> = equal.collect();
    format!("{}/{}", equal.iter().filter(|&&equal| equal).count(), equal.len())
}
