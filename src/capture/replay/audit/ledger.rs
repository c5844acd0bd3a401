//! What the audit has found, and what it could not decide.

use std::collections::BTreeMap;
use std::mem::take;

use crate::checker::{Basis, Readback, Witness, WrongAnswer};
use crate::part::Part;
use crate::pins::{Command, Offset};
use crate::prose::plural;
use crate::report::Report;
use crate::report::operations::Ending;
use crate::time::Time;

/// How many cases of one kind are remembered one by one.
const KEPT: usize = 256;

/// How often something happened, and when first.
#[derive(Default)]
struct Tally(Option<(u64, Time)>);

impl Tally {
    fn add(&mut self, time: Time) {
        self.0.get_or_insert((0, time)).0 += 1;
    }
}

/// A program whose last read gave DQ7, and not yet its data.
struct Unconfirmed {
    read: Readback,
    programmed: u32,
    time: Time,
    was_polled: bool,
}

/// An operation that did not do its work, as a read at `time` showed.
struct Undone {
    command: Command,
    offset: Offset,
    time: Time,
    ending: Ending,
    /// There was no status to time it by.
    never_ran: bool,
}

/// The shortest wait that the host allowed an operation whose end it did not see.
#[derive(Clone, Copy)]
struct Haste {
    waited: Time,
    max: Time,
}

#[derive(Default)]
pub(super) struct Ledger {
    /// Those that the monitor has yet to be told of.
    pub findings: Vec<(WrongAnswer, Time)>,
    /// The chip is the model itself, or the user has asked for the host's side alone.
    is_off: bool,
    undecided: Tally,
    unplaced: Tally,
    too_quick: Tally,
    unconfirmed: BTreeMap<Offset, Unconfirmed>,
    undone: Vec<Undone>,
    /// For programs, and for erases.
    haste: [Option<Haste>; 2],
}

impl Ledger {
    pub fn new(judges_chip: bool) -> Self {
        Self { is_off: !judges_chip, ..Self::default() }
    }

    /// Even the model can be another part than the user has named.
    #[cold]
    pub fn report(&mut self, wrong: WrongAnswer, time: Time) {
        if self.is_off && !matches!(wrong, WrongAnswer::Identity(_)) {
            return;
        }
        self.findings.push((wrong, time));
        let never_ran = |witness| matches!(witness, Witness::Absent | Witness::Unseen);
        let (read, command, ending, never_ran) = match wrong {
            WrongAnswer::Data { read, basis: Basis::Program(witness), .. } => {
                (read, Command::Program, Ending::Failed, never_ran(witness))
            }
            WrongAnswer::Data { read, basis: Basis::Erase(witness), .. } => {
                (read, Command::SectorErase, Ending::Failed, never_ran(witness))
            }
            WrongAnswer::LeftAlone { read, by_erase } => {
                let command = if by_erase { Command::SectorErase } else { Command::Program };
                (read, command, Ending::Refused, false)
            }
            _ => return,
        };
        self.undo(Undone {
            command,
            offset: read.address.offset(read.width),
            time,
            ending,
            never_ran,
        });
    }

    /// The erase of the sector at `offset` showed no status.
    pub fn never_erased(&mut self, offset: Offset, time: Time) {
        let (command, ending) = (Command::SectorErase, Ending::Failed);
        self.undo(Undone { command, offset, time, ending, never_ran: true });
    }

    fn undo(&mut self, undone: Undone) {
        if !self.is_off && self.undone.len() < KEPT {
            self.undone.push(undone);
        }
    }

    /// A read differs from an earlier one, for a reason that the capture may not hold.
    pub fn undecided(&mut self, time: Time) {
        self.undecided.add(time);
    }

    /// What looks like an operation's status or read-back is wrong, but may be of another address.
    pub fn unplaced(&mut self, time: Time) {
        self.unplaced.add(time);
    }

    /// An operation's work read back sooner than a chip can do it.
    pub fn too_quick(&mut self, time: Time) {
        self.too_quick.add(time);
    }

    pub fn awaits_read(&mut self, read: Readback, programmed: u32, time: Time, was_polled: bool) {
        if self.unconfirmed.len() < KEPT {
            let offset = read.address.offset(read.width);
            self.unconfirmed.insert(offset, Unconfirmed { read, programmed, time, was_polled });
        }
    }

    pub fn was_read(&mut self, offset: Offset) {
        self.unconfirmed.remove(&offset);
    }

    pub fn host_went_on(&mut self, is_erase: bool, waited: Time, max: Time) {
        let shortest = &mut self.haste[usize::from(is_erase)];
        if waited < max && shortest.is_none_or(|shortest| waited < shortest.waited) {
            *shortest = Some(Haste { waited, max });
        }
    }

    /// A host that polls may stop at DQ7. One that reads only once is verifying.
    pub fn settle(&mut self) {
        let (polled, verified): (BTreeMap<_, _>, _) =
            take(&mut self.unconfirmed).into_iter().partition(|(_, one)| one.was_polled);
        self.unconfirmed = polled;
        for Unconfirmed { read, programmed, time, .. } in verified.into_values() {
            self.report(WrongAnswer::Unconfirmed { read, programmed }, time);
        }
    }

    /// Adds the doubts to the report, and corrects the endings of its operations.
    pub fn annotate(self, report: &mut Report) {
        for (haste, name) in self.haste.into_iter().zip(["a program", "an erase"]) {
            if let Some(Haste { waited, max }) = haste {
                report.caveat(format!(
                    "the host went on {waited} after {name}, and neither a poll nor RY/BY# shows \
                     that it had ended; it may take up to {max}"
                ));
            }
        }
        if self.is_off {
            return;
        }
        if let Some((count, first)) = self.undecided.0 {
            report.caveat(format!(
                "{} differed from the one before at its address, first at {first}; a command or a \
                 reset that the capture does not hold would explain that",
                plural(count, "read")
            ));
        }
        if let Some((count, first)) = self.unplaced.0 {
            report.caveat(format!(
                "the status or read-back of {} seems wrong, first at {first}; with address lines \
                 missing, it may be of another address",
                plural(count, "operation")
            ));
        }
        if let Some((count, first)) = self.too_quick.0 {
            report.caveat(format!(
                "{} ended sooner than any chip's can, first at {first}; a model may be that quick, \
                 but a bus with no chip on it would read the same",
                plural(count, "operation")
            ));
        }
        if let Some(first) = self.unconfirmed.values().map(|one| one.time).min() {
            report.caveat(format!(
                "the host stopped polling a program at {first}, when DQ7 had turned and the other \
                 lines had not; no later read shows that its data was stored"
            ));
        }
        self.undone.iter().for_each(|undone| undone.mark(report));
    }
}

impl Undone {
    fn mark(&self, report: &mut Report) {
        let (part, width): (Part, _) = (report.part, report.width);
        let place = |offset: Offset| match self.command {
            Command::Program => offset,
            _ => part.sector_at(offset).start,
        };
        let mut operations = report.operations.iter_mut().flatten().rev();
        let found = operations.find(|one| {
            (one.kind, one.count) == (self.command.label(), 1)
                && one.time <= self.time
                && place(one.address.offset(width)) == place(self.offset)
        });
        if let Some(operation) = found {
            operation.ending = Some(self.ending);
            operation.duration.take_if(|_| self.never_ran);
        }
    }
}
