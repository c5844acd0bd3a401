//! The operations that a run's bus cycles add up to, folded from the RTL's event port.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Report;
use super::table::{plural, table, wrapped};
use crate::error::Result;
use crate::monitor::Observer;
use crate::part::Part;
use crate::pins::{Activity, Address, Answer, Bits, Command, Complaint, Level, Pins};
use crate::time::Time;

/// How many operations of one kind are listed. The last one listed counts the rest too.
const KEPT_PER_KIND: usize = 10_000;
/// How many register reads are kept with the command that asked for them.
const KEPT_ANSWERS: usize = 4;
const SHOWN: usize = 24;

/// How an embedded operation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Done,
    /// Protection kept it from changing anything.
    Refused,
    /// DQ5 was set.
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

/// Fills in the report's `operations`.
pub(crate) struct OperationLog {
    part: Part,
    /// The address and data lines that the source lacks.
    unseen: (u32, u32),
    list: Vec<Operation>,
    /// For each kind, how many are listed, and which was last.
    kinds: BTreeMap<Command, (usize, usize)>,
    // Places in the list
    latest: Option<usize>,
    /// The program or suspension under way. It hides the erase.
    running: Option<usize>,
    erasing: Vec<usize>,
    /// RY/BY# has fallen, so its rise will time the operation.
    watched: bool,
    activity: Activity,
    answer: Answer,
    /// The address of the register being read, and the last valid data.
    register: Option<(Bits, Bits)>,
}

impl OperationLog {
    pub fn new(part: Part) -> Self {
        Self {
            part,
            unseen: (0, 0),
            list: Vec::new(),
            kinds: BTreeMap::new(),
            latest: None,
            running: None,
            erasing: Vec::new(),
            watched: false,
            activity: Activity::Idle,
            answer: Answer::None,
            register: None,
        }
    }

    /// For a source that lacks these lines of the address, in units of the bus width, and of DQ.
    pub fn without_lines(self, address: u32, data: u32) -> Self {
        Self { unseen: (address, data), ..self }
    }

    fn begin(&mut self, time: Time, pins: &Pins) {
        let trace = &pins.trace;
        let width = self.part.width(pins.host.is_narrow());
        let (listed, last) = self.kinds.entry(trace.command).or_default();
        self.latest = (*listed < KEPT_PER_KIND).then_some(self.list.len());
        let Some(place) = self.latest else {
            self.list[*last].count += 1;
            return;
        };
        (*listed, *last) = (*listed + 1, place);

        let takes_time = trace.activity.is_busy() && trace.command != Command::Resume;
        let refused = matches!(trace.complaint, Complaint::Protected | Complaint::WriteProtected);
        self.list.push(Operation {
            kind: trace.command.label(),
            time,
            address: Address(trace.offset.address(width).0 & !self.unseen.0),
            data: Bits::new(trace.data, self.unseen.1, 0).hex(width),
            count: 1,
            ending: if refused {
                Some(Ending::Refused)
            } else {
                takes_time.then_some(Ending::Unfinished)
            },
            duration: None,
            polls: 0,
            answers: Vec::new(),
        });
        match trace.command {
            Command::SectorErase | Command::ChipErase => self.erasing.push(place),
            _ if takes_time => self.running = Some(place),
            _ => {}
        }
    }

    fn activity_changed(&mut self, time: Time, pins: &Pins) {
        let activity = pins.trace.activity;
        let ending = match activity {
            Activity::Reset | Activity::Aborting | Activity::Off => Ending::Interrupted,
            Activity::ProgramFailed | Activity::EraseFailed => Ending::Failed,
            Activity::Idle if pins.trace.command == Command::Abort => Ending::Interrupted,
            Activity::Idle | Activity::Suspended => Ending::Done,
            _ => return,
        };
        let mut ended: Vec<usize> = self.running.take().into_iter().collect();
        if !matches!(activity, Activity::Suspended | Activity::ProgramFailed) {
            ended.append(&mut self.erasing);
        }
        let is_polled = pins.trace.answer != Answer::None;
        let timed = std::mem::take(&mut self.watched) || is_polled || ending == Ending::Interrupted;
        for place in ended {
            let operation = &mut self.list[place];
            operation.duration = timed.then_some(time - operation.time);
            if operation.ending == Some(Ending::Unfinished) {
                operation.ending = Some(ending);
            }
        }
    }

    fn follow_register(&mut self, pins: &Pins) {
        let width = self.part.width(pins.host.is_narrow());
        let address = (pins.trace.answer == Answer::Register).then(|| pins.host.address());
        if let Some((_, data)) = self.register.take_if(|(read, _)| Some(*read) != address)
            && let Some(operation) = self.latest.map(|place| &mut self.list[place])
            && operation.answers.len() < KEPT_ANSWERS
        {
            operation.answers.push(Bits::new(data.ones(), self.unseen.1, 0).hex(width));
        }
        if pins.flash.dq.undefined() & width.mask() & !self.unseen.1 == 0 {
            self.register = address.map(|address| (address, pins.flash.dq));
        }
    }
}

impl Observer for OperationLog {
    fn instant(&mut self, time: Time, pins: &Pins) {
        let trace = &pins.trace;
        if trace.answer == Answer::Register || self.register.is_some() {
            self.follow_register(pins);
        }
        if !matches!(trace.command, Command::None | Command::Cycle | Command::Abort) {
            self.begin(time, pins);
        }
        if trace.activity != self.activity {
            self.activity_changed(time, pins);
        }
        if trace.activity.is_busy() {
            let polls = |answer: Answer| matches!(answer, Answer::Status | Answer::StatusElsewhere);
            if polls(trace.answer)
                && !polls(self.answer)
                && let Some(&place) = self.running.as_ref().or(self.erasing.last())
            {
                self.list[place].polls += 1;
            }
            self.watched |= pins.flash.ready == Level::Low;
        }
        (self.activity, self.answer) = (trace.activity, trace.answer);
    }

    fn finish(self: Box<Self>, report: &mut Report) -> Result<()> {
        report.operations = Some(self.list);
        Ok(())
    }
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

pub(crate) fn text(report: &Report) -> String {
    let Some(operations) = report.operations.as_ref().filter(|list| !list.is_empty()) else {
        return String::new();
    };
    let rows = operations.iter().take(SHOWN).map(|operation| {
        [
            operation.time.to_string(),
            operation.kind.to_owned(),
            operation.address.to_string(),
            operation.data.clone(),
            operation.outcome(),
        ]
    });
    let mut out = table([">time", "operation", ">address", "data", ""], rows);
    if operations.len() > SHOWN {
        out += &wrapped(&format!(
            "and more, which --format json lists; in all {}",
            totals(operations)
        ));
    }
    out
}
