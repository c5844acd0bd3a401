//! What a board's page has in place of the usual report.

use crate::render::diagram::Chart;
use crate::report::TimingRow;

pub(crate) struct Review<'a> {
    /// A value may have several lines, as may a sheet's cell.
    pub facts: Vec<(&'static str, String)>,
    /// What `--solve` has to say.
    pub solution: Option<String>,
    /// Each row with its sum.
    pub margins: Vec<(&'a TimingRow, String)>,
    pub unmeasured: Vec<String>,
    pub charts: &'a [Chart],
    pub sheets: Vec<Sheet>,
    pub assumed: &'a [String],
    pub not_covered: &'a [&'a str],
}

/// A table of inputs.
pub(crate) struct Sheet {
    pub title: String,
    pub note: Option<String>,
    pub columns: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
    /// Its rows are short pairs, which can stand side by side.
    pub is_compact: bool,
}

impl Sheet {
    pub fn new<const N: usize>(
        title: &str,
        columns: [&'static str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Self {
        let rows = rows.into_iter().map(Vec::from).collect();
        Self {
            title: title.to_owned(),
            note: None,
            columns: columns.into(),
            rows,
            is_compact: false,
        }
    }
}
