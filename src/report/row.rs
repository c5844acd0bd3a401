//! How each AC parameter fared.

use std::fmt;

use serde::Serialize;

use super::excerpt::Excerpt;
use crate::checker::{Measure, Row};
use crate::part::{Bound, Parameter, Side};
use crate::time::Time;

/// The judgement on one parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It was measured, and always met.
    Pass,
    /// It was broken.
    Fail,
    /// It was broken only where that may be harmless.
    Warn,
    /// A measure lies too near the limit for the capture's resolution, or is of a short read that
    /// the host may not have used.
    Uncertain,
    /// The run never had its edges.
    Unexercised,
    /// The source cannot show it.
    Unobservable,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// How one parameter fared on one side.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TimingRow {
    /// The parameter.
    pub parameter: Parameter,
    /// Whom it binds.
    pub side: Side,
    /// Which way the limit points.
    pub bound: Bound,
    /// The datasheet's figure.
    #[serde(rename = "limit_ps")]
    pub limit: Time,
    /// How often it was measured.
    pub count: u64,
    /// The measure with the least slack, if there was any; among the errors, if there are some.
    #[serde(rename = "worst_ps")]
    pub worst: Option<Time>,
    /// By how much that measure meets the limit; negative if it does not.
    #[serde(rename = "slack_ps")]
    pub slack: Option<Time>,
    /// How many measures broke the limit.
    pub violations: u64,
    /// The judgement.
    pub status: Status,
    /// The edges of the worst measure.
    #[serde(skip)]
    pub(crate) measure: Option<Measure>,
    /// The pins around it, if the run was watched for diagrams.
    #[serde(skip)]
    pub(crate) excerpt: Option<Box<Excerpt>>,
}

impl TimingRow {
    /// The parameter's name, with its side where it could be either.
    pub(crate) fn label(&self) -> String {
        let Self { parameter, side, .. } = self;
        let binds_both = Side::BOTH.iter().all(|&side| parameter.bound(side).is_some());
        if binds_both { format!("{parameter}({side})") } else { parameter.to_string() }
    }

    pub(super) fn new(
        parameter: Parameter,
        side: Side,
        bound: Bound,
        limit: Time,
        row: &Row,
    ) -> Self {
        let status = match row {
            Row { observable: false, .. } => Status::Unobservable,
            Row { worst: None, .. } => Status::Unexercised,
            Row { errors: 1.., .. } => Status::Fail,
            Row { is_undecided: true, .. } => Status::Uncertain,
            Row { waived: 1.., .. } => Status::Warn,
            _ => Status::Pass,
        };
        Self {
            parameter,
            side,
            bound,
            limit: row.worst.map_or(limit, |worst| worst.limit),
            count: if row.observable { row.count } else { 0 },
            worst: row.worst.map(|worst| worst.value()),
            slack: row.worst.map(|worst| worst.slack()),
            violations: row.errors + row.waived,
            status,
            measure: row.worst,
            excerpt: None,
        }
    }
}
