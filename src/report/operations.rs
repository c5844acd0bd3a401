//! The operations that a run's bus cycles add up to.

use serde::Serialize;

use super::Report;
use crate::time::Time;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Operation {
    pub kind: &'static str,
    #[serde(rename = "time_ps")]
    pub time: Time,
}

pub(crate) fn text(report: &Report) -> String {
    let line = |operation: &Operation| format!("  {} {}\n", operation.time, operation.kind);
    report.operations.iter().flatten().map(line).collect()
}
