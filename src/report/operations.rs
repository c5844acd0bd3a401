//! The commands that a run's bus cycles add up to, and what came of each.

use serde::Serialize;

use crate::pins::Address;
use crate::prose::plural;
use crate::time::Time;

/// How an embedded operation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Done,
    /// Protection kept it from changing anything.
    Refused,
    /// DQ5 was set; or a captured chip showed no status, or the wrong data afterwards.
    Failed,
    /// By RESET#, power loss, or a command in the erase window.
    Interrupted,
    /// The run ended first.
    Unfinished,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Operation {
    pub kind: &'static str,
    /// The end of the command's last write.
    #[serde(rename = "time_ps")]
    pub time: Time,
    /// Of that write. Lines that a capture lacks read 0 in the address, and `x` in the data.
    pub address: Address,
    pub data: String,
    /// More than 1 only where the list is capped.
    pub count: u64,
    /// `None` for a command that takes no time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ending: Option<Ending>,
    /// `None` if neither RY/BY# nor a poll showed when it ended.
    #[serde(rename = "duration_ps")]
    pub duration: Option<Time>,
    /// The status reads that were made meanwhile.
    pub polls: u64,
    /// The first IDs or other registers that were read after it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub answers: Vec<String>,
}

impl Operation {
    /// What came of it, as in "done in 11 us, 120 polls".
    pub fn outcome(&self) -> String {
        let ending = self.ending.map(|ending| match (ending, self.duration) {
            (Ending::Done, Some(time)) => format!("done in {time}"),
            (Ending::Done, None) => "its end was not seen".to_owned(),
            (Ending::Refused, _) => "refused".to_owned(),
            (Ending::Failed, Some(time)) => format!("failed after {time}"),
            (Ending::Failed, None) => "failed".to_owned(),
            (Ending::Interrupted, time) => format!("stopped after {}", time.unwrap_or_default()),
            (Ending::Unfinished, _) => "still running at the end".to_owned(),
        });
        let polls = (self.polls > 0).then(|| plural(self.polls, "poll"));
        let answers =
            (!self.answers.is_empty()).then(|| format!("read {}", self.answers.join(" ")));
        let more = (self.count > 1).then(|| format!("and {} more", self.count - 1));
        [ending, polls, answers, more].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// How many operations of each kind there were, as in "2 program, 1 sector-erase".
pub(crate) fn totals(operations: &[Operation]) -> String {
    let mut totals: Vec<(&str, u64)> = Vec::new();
    for operation in operations {
        match totals.iter_mut().find(|(kind, _)| *kind == operation.kind) {
            Some((_, total)) => *total += operation.count,
            None => totals.push((operation.kind, operation.count)),
        }
    }
    totals.iter().map(|(kind, total)| format!("{total} {kind}")).collect::<Vec<_>>().join(", ")
}
