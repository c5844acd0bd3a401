//! Lists the bus cycles themselves.

use super::Observer;
use crate::checker::{BusCycle, Note};
use crate::error::Result;
use crate::pins::{Address, Answer, Command, Complaint, Pins};
use crate::report::{CycleEntry, Report};
use crate::time::Time;

/// Far more than anybody reads, and some tens of megabytes.
const KEPT: usize = 200_000;

/// Fills in the report's `bus_cycles`.
#[derive(Default)]
pub(crate) struct CycleLog {
    list: Vec<CycleEntry>,
    unlisted: u64,
}

impl Observer for CycleLog {
    fn instant(&mut self, _time: Time, _pins: &Pins) {}

    fn note(&mut self, note: &Note) {
        match note {
            Note::Cycle(cycle) if self.list.len() < KEPT => self.list.push(CycleEntry {
                kind: if cycle.is_write { "write" } else { "read" },
                time: cycle.time,
                address: cycle.address.value().map(Address),
                data: cycle.data.hex(cycle.width),
                meaning: meaning(cycle),
            }),
            Note::Cycle(_) => self.unlisted += 1,
            _ => {}
        }
    }

    fn wants_cycles(&self) -> bool {
        true
    }

    fn finish(self: Box<Self>, report: &mut Report) -> Result<()> {
        if self.unlisted > 0 {
            let unlisted = self.unlisted;
            report
                .notes
                .push(format!("--cycles lists the first {KEPT}, and not the {unlisted} after"));
        }
        report.bus_cycles = Some(self.list);
        Ok(())
    }
}

/// What the part took a write as, or answered a read with.
fn meaning(BusCycle { is_write, trace, .. }: &BusCycle) -> String {
    match (is_write, trace.command, trace.complaint) {
        (false, ..) if trace.answer.is_status() => "status".to_owned(),
        (false, ..) if trace.answer == Answer::Register => trace.mode.label().to_owned(),
        (false, ..) => "array".to_owned(),
        (_, Command::None, Complaint::None) => "no effect".to_owned(),
        (_, Command::None | Command::Abort, why) => format!("ignored: {}", why.label()),
        (_, Command::Cycle, _) => "command cycle".to_owned(),
        (_, command, Complaint::None) => command.label().to_owned(),
        (_, command, why) => format!("{}: {}", command.label(), why.label()),
    }
}
