//! One cycle of a run, as the flash sees it.

use crate::board::timing::{Corner, Cycle, Kind, Mark, PerMark, Plan};
use crate::time::Time;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub kind: Kind,
    pub start: Time,
    pub plan: Plan,
    /// When each mark comes, if it does.
    pub times: PerMark<Option<Time>>,
}

impl Placed {
    pub fn new(kind: Kind, cycle: &Cycle, start: Time, plan: Plan, corner: &Corner) -> Self {
        let time = |mark: Mark| {
            let wire = corner.wire(mark.path());
            Some(start + cycle.time(&plan, mark)? + if mark.is_need() { -wire } else { wire })
        };
        let mut placed = Self { kind, start, plan, times: Mark::ALL.map(time) };
        // A decoder does not see the address move within a page.
        let decodes = corner.decodes && kind != Kind::Page;
        // CE# falls when the strobe and the decoder both let it.
        let is_decoder_last = decodes && placed.at(Mark::Select) > placed.at(Mark::CeFall);
        placed.omit(if is_decoder_last { Mark::CeFall } else { Mark::Select });
        if !decodes {
            placed.omit(Mark::Deselect);
        }
        placed
    }

    pub fn at(&self, mark: Mark) -> Option<Time> {
        self.times[mark as usize]
    }

    pub fn omit(&mut self, mark: Mark) {
        self.times[mark as usize] = None;
    }

    /// When CE# falls, whatever makes it.
    pub fn selected(&self) -> Option<Time> {
        self.at(Mark::CeFall).or(self.at(Mark::Select))
    }

    /// When the first of the cycle's strobes rises, which ends it.
    pub fn end(&self) -> Option<Time> {
        Mark::STROBES.into_iter().filter_map(|(_, rise)| self.at(rise)).min()
    }
}
