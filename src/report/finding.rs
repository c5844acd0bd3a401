//! Something that went wrong, in words.

use serde::Serialize;

use super::excerpt::Excerpt;
use super::wording;
use crate::checker::{Cause, Code, Occurrence, Severity};
use crate::part::Part;
use crate::time::Time;

/// Something that went wrong, at its first occurrence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// How much it counts.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// When it happened.
    #[serde(rename = "time_ps")]
    pub time: Time,
    /// The script line that was running.
    pub line: Option<usize>,
    /// What happened, and what to do about it.
    pub message: String,
    /// How often. The list is capped, and the last entry of each cause counts the rest of it too.
    pub count: u64,
    /// Its severity before anything was allowed or denied.
    #[serde(skip)]
    pub(crate) found_as: Severity,
    /// The source cannot show whether it did harm, so it makes the verdict uncertain.
    #[serde(skip)]
    pub(crate) is_undecided: bool,
    /// `None` if only its words tell it from others of its code.
    #[serde(skip)]
    pub(crate) cause: Option<Cause>,
    /// The two halves of the message.
    #[serde(skip)]
    pub(crate) summary: String,
    #[serde(skip)]
    pub(crate) help: String,
    /// The script line's text.
    #[serde(skip)]
    pub(crate) statement: Option<String>,
    /// The pins around it, if the run was watched for diagrams and it is among the first.
    #[serde(skip)]
    pub(crate) excerpt: Option<Box<Excerpt>>,
}

impl Finding {
    pub(super) fn new(severity: Severity, occurrence: &Occurrence, part: Part) -> Self {
        let Occurrence { fault, cause, time, line, count, .. } = occurrence;
        let (summary, help) = wording::describe(occurrence, part);
        Self {
            line: *line,
            count: *count,
            is_undecided: fault.is_undecided(),
            cause: Some(*cause),
            ..Self::worded(severity, fault.code(), *time, summary, help)
        }
    }

    pub(crate) fn worded(
        severity: Severity,
        code: Code,
        time: Time,
        summary: String,
        help: String,
    ) -> Self {
        let message = format!("{summary}: {help}");
        Self {
            severity,
            code,
            time,
            line: None,
            message,
            count: 1,
            found_as: severity,
            is_undecided: false,
            cause: None,
            summary,
            help,
            statement: None,
            excerpt: None,
        }
    }
}
