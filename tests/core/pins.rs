//! Pin-level stimulus in one line, and what the report says of it.

use serde_json::Value;

use crate::common::{codes, row, run_script};

pub struct Outcome(pub Value);

/// Runs `steps` on `part`. They are separated by `;`. A bare number is a wait in nanoseconds, and
/// a step that starts with an assignment is a `set`.
#[track_caller]
pub fn drive(part: &str, steps: &str) -> Outcome {
    let statement = |step: &str| match step.trim() {
        wait if wait.parse::<f64>().is_ok() => format!("wait {wait}ns\n"),
        set if set.split(' ').next().unwrap().contains('=') => format!("set {set}\n"),
        other => format!("{other}\n"),
    };
    let script: String = steps.split(';').map(statement).collect();
    let run = run_script(&script, &format!("--part {part}"));
    assert!(run.status < 2, "{}", run.stderr);
    Outcome(run.json())
}

impl Outcome {
    #[track_caller]
    fn side(&self, side: &str, parameter: &str, worst_ns: f64, status: &str) -> &Self {
        let row = row(&self.0, parameter, side);
        let expected = (worst_ns * 1000.0).round() as i64;
        assert_eq!(
            (row["worst_ps"].as_i64(), row["status"].as_str()),
            (Some(expected), Some(status)),
            "{row}"
        );
        self
    }

    /// The host's worst measure of `parameter`, and its status.
    #[track_caller]
    pub fn host(&self, parameter: &str, worst_ns: f64, status: &str) -> &Self {
        self.side("host", parameter, worst_ns, status)
    }

    #[track_caller]
    pub fn device(&self, parameter: &str, worst_ns: f64) -> &Self {
        self.side("device", parameter, worst_ns, "pass")
    }

    /// How often the host's `parameter` was measured, and how often broken.
    #[track_caller]
    pub fn counts(&self, parameter: &str, count: u64, violations: u64) -> &Self {
        let row = row(&self.0, parameter, "host");
        assert_eq!(
            (row["count"].as_u64(), row["violations"].as_u64()),
            (Some(count), Some(violations)),
            "{row}"
        );
        self
    }

    #[track_caller]
    pub fn unexercised(&self, parameter: &str) -> &Self {
        let row = row(&self.0, parameter, "host");
        assert!(row["status"] == "unexercised" && row["worst_ps"].is_null(), "{row}");
        self
    }

    /// The codes of all the findings, in any order.
    #[track_caller]
    pub fn finds(&self, expected: &str) -> &Self {
        let mut expected: Vec<_> = expected.split_whitespace().collect();
        expected.sort_unstable();
        assert_eq!(codes(&self.0), expected, "{:#}", self.0["findings"]);
        self
    }

    #[track_caller]
    pub fn cycles(&self, reads: u64, writes: u64) -> &Self {
        assert_eq!(self.0["cycles"], serde_json::json!({ "reads": reads, "writes": writes }));
        self
    }

    #[track_caller]
    pub fn verdict(&self, verdict: &str) -> &Self {
        assert_eq!(self.0["verdict"], verdict, "{:#}", self.0["findings"]);
        self
    }
}
