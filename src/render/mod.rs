//! How a report is shown: as `text`, as an `html` page or as `junit`, with a `diagram` of what
//! failed. The JSON form is the report's own serialization. `catalogue` shows the parts.

#[cfg(feature = "cli")]
pub(crate) mod catalogue;
#[cfg(feature = "cli")]
pub(crate) mod comparison;
pub(crate) mod diagram;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod junit;
pub(crate) mod table;
pub(crate) mod text;

use serde::Serialize;

use crate::report::{Report, Verdict};

/// What a command prints: one report, perhaps with more around it, or several.
pub(crate) trait Document: Serialize {
    fn reports(&self) -> Vec<&Report>;

    fn reports_mut(&mut self) -> Vec<&mut Report>;

    /// The text form, with terminal styles.
    fn text(&self) -> String;

    fn verdict(&self) -> Verdict {
        self.reports().iter().map(|report| report.verdict).max().unwrap_or(Verdict::Pass)
    }

    /// What a board's page has in place of the usual report.
    #[cfg(feature = "cli")]
    fn review(&self) -> Option<html::Review<'_>> {
        None
    }

    /// Named facts for the top of the page.
    fn summary(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The cases that could not be run at all, each with the reason.
    fn broken(&self) -> Vec<(&str, &str)> {
        Vec::new()
    }
}

impl Document for Report {
    fn reports(&self) -> Vec<&Report> {
        vec![self]
    }

    fn reports_mut(&mut self) -> Vec<&mut Report> {
        vec![self]
    }

    fn text(&self) -> String {
        text::render(self)
    }
}
