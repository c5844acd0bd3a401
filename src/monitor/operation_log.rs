//! Folds the RTL's event port into the report's operations.

use std::collections::BTreeMap;

use super::Observer;
use crate::error::Result;
use crate::part::Part;
use crate::pins::{Activity, Address, Answer, Bits, Command, Complaint, Level, Pins};
use crate::report::Report;
use crate::report::operations::{Ending, Operation};
use crate::time::Time;

/// How many operations of one kind are listed. The last one listed counts the rest too.
const KEPT_PER_KIND: usize = 10_000;
/// How many register reads are kept with the command that asked for them.
const KEPT_ANSWERS: usize = 4;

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

    #[inline(never)]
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

    #[inline(never)]
    fn activity_changed(&mut self, time: Time, pins: &Pins) {
        let activity = pins.trace.activity;
        let ending = match activity {
            Activity::Reset | Activity::Aborting | Activity::Off => Ending::Interrupted,
            Activity::ProgramFailed | Activity::EraseFailed => Ending::Failed,
            Activity::Idle if pins.trace.command == Command::Abort => Ending::Interrupted,
            Activity::Idle | Activity::Suspended => Ending::Done,
            _ => return,
        };
        let erase_goes_on = matches!(activity, Activity::Suspended | Activity::ProgramFailed);
        let erases = if erase_goes_on { Vec::new() } else { std::mem::take(&mut self.erasing) };
        let ended = self.running.take().into_iter().chain(erases);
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

    #[cold]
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

/// Decodes the operations for the page, and leaves the other forms of the report as they are.
pub(crate) struct PageOperations(OperationLog);

impl PageOperations {
    pub fn new(part: Part) -> Self {
        Self(OperationLog::new(part))
    }
}

impl Observer for PageOperations {
    fn instant(&mut self, time: Time, pins: &Pins) {
        self.0.instant(time, pins);
    }

    fn finish(self: Box<Self>, report: &mut Report) -> Result<()> {
        let own = report.operations.take();
        Box::new(self.0).finish(report)?;
        report.page_operations = std::mem::replace(&mut report.operations, own).unwrap_or_default();
        Ok(())
    }
}
