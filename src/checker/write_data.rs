//! The data of a write: tDS and tDH. Each line is timed on its own.

use super::edges::{Edges, Step};
use super::write::Write;
use super::{NEVER, Scoreboard, levels};
use crate::part::Parameter;
use crate::pins::{Bits, Command};
use crate::time::Time;

/// Command cycles ignore the lanes above DQ7.
const COMMAND_LANES: u32 = 0xFF;

/// What a line has done lately.
#[derive(Clone, Copy, PartialEq, Eq)]
struct History {
    /// The host's last change of it, other than letting go.
    settled: Time,
    /// When it let go after that.
    floated: Time,
    /// The first of the latest changes that lie within one window.
    transition: Time,
    /// When its level before that transition had settled, if that was 0 or 1.
    settled_before: Time,
    /// It was X when the host let go.
    was_unknown: bool,
}

impl History {
    const NONE: Self = Self {
        settled: NEVER,
        floated: NEVER,
        transition: NEVER,
        settled_before: NEVER,
        was_unknown: false,
    };

    #[inline]
    fn change(&mut self, now: Time, was_defined: bool, floats: bool, window: Time) {
        if floats {
            (self.floated, self.was_unknown) = (now, !was_defined);
            return;
        }
        if now - self.transition > window {
            self.transition = now;
            self.settled_before = if was_defined { self.settled } else { NEVER };
        }
        (self.settled, self.floated) = (now, NEVER);
    }
}

pub(super) struct WriteData {
    /// Lines with the same history share an entry, so a bus that moves as one costs as one line.
    groups: Vec<(u32, History)>,
    /// The latest change, and the lines that made it.
    latest: (Time, u32),
    last_end: Time,
    /// The lines that the last write used, until one of them changes.
    held: u32,
}

impl WriteData {
    pub fn new() -> Self {
        Self {
            groups: vec![(u32::MAX, History::NONE)],
            latest: (NEVER, 0),
            last_end: NEVER,
            held: 0,
        }
    }

    #[inline(always)]
    pub fn changed(&mut self, step: &Step, edges: &Edges, scoreboard: &mut Scoreboard) {
        let (old, new) = (step.before.host.dq, step.after.host.dq);
        let lines = old.differences(new) & step.lanes;
        if lines == 0 {
            return;
        }
        self.latest = (step.now, lines);
        if lines & self.held != 0 {
            self.held = 0;
            scoreboard.host(Parameter::Dh, self.last_end, step.now);
        }
        let mut index = 0;
        while let Some(&(group, history)) = self.groups.get(index) {
            if group & lines != 0 {
                let first = 1 << (group & lines).trailing_zeros();
                let like_first = |mask: u32| if mask & first != 0 { mask } else { !mask };
                let alike =
                    group & lines & like_first(old.undefined()) & like_first(new.floating());
                if alike != group {
                    self.groups.push((group & !alike, history));
                }
                let (was_defined, floats) =
                    (old.undefined() & first == 0, new.floating() & first != 0);
                self.groups[index].0 = alike;
                self.groups[index].1.change(step.now, was_defined, floats, edges.window);
            }
            index += 1;
        }
        if self.groups.len() > 2 {
            self.merge_groups();
        }
    }

    fn merge_groups(&mut self) {
        self.groups.dedup_by(|(lines, history), (kept_lines, kept)| {
            *kept_lines |= if history == kept { *lines } else { 0 };
            history == kept
        });
    }

    #[inline(always)]
    pub fn latched(
        &mut self,
        write: &Write,
        step: &Step,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) {
        let used = match step.after.trace.command {
            Command::Program
            | Command::PasswordProgram
            | Command::PasswordUnlock
            | Command::ConfigWrite => edges.lanes(step.before),
            _ => COMMAND_LANES,
        };
        let (on_bus, (changed, lines)) = (step.before.host.dq, self.latest);
        let is_steady = on_bus.undefined() & used == 0 && write.end - changed > edges.window;
        if is_steady && lines & used != 0 {
            scoreboard.host(Parameter::Ds, changed, write.end);
            (self.last_end, self.held) = (write.end, used);
        } else {
            self.latch_each_line(write, on_bus, used, edges, scoreboard);
        }
    }

    /// For data of which some line may be undefined, or moves near the write's end.
    #[inline(never)]
    fn latch_each_line(
        &mut self,
        write: &Write,
        on_bus: Bits,
        used: u32,
        edges: &Edges,
        scoreboard: &mut Scoreboard,
    ) {
        let end = write.end;
        let groups = || self.groups.iter().filter(|(lines, _)| lines & used != 0);
        let was_for_this_write = |history: &History| {
            let came_since =
                |any: &History| self.last_end < any.settled && any.settled < history.floated;
            history.floated > write.start || groups().any(|(_, any)| came_since(any))
        };
        let setup = scoreboard.limit(Parameter::Ds);
        let moves_at_end = |history: &History| {
            end - history.transition <= edges.window
                && history.settled_before != NEVER
                && end - history.settled_before >= setup
        };
        // Beside a line that is itself late or just behind, a change at the end is more late data.
        let follows_late_line = |history: &History| {
            groups().any(|(_, other)| {
                !moves_at_end(other)
                    && (end - other.settled < setup
                        || history.transition - other.settled <= edges.window)
            })
        };

        // Of the data that was meant: when its last line came, and when its first left too soon.
        let (mut settled, mut left) = (NEVER, None::<Time>);
        let (mut unknown, mut floating) = (on_bus.unknown(), on_bus.floating());
        for (lines, history) in groups() {
            let changed_early = moves_at_end(history) && !follows_late_line(history);
            let (came, went, was_unknown) = if changed_early {
                (history.settled_before, history.transition, false)
            } else if history.floated != NEVER && was_for_this_write(history) {
                (history.settled, history.floated, history.was_unknown)
            } else {
                settled = settled.max(history.settled);
                continue;
            };
            (settled, left) = (settled.max(came), Some(left.unwrap_or(went).min(went)));
            unknown = if was_unknown { unknown | lines } else { unknown & !lines };
            floating &= !lines;
        }

        let defined =
            levels::check_data(Bits::new(0, unknown, floating).masked(used), end, scoreboard);
        if defined {
            scoreboard.host(Parameter::Ds, settled, end);
            scoreboard.host(Parameter::Dh, end, left.unwrap_or(NEVER));
        }
        (self.last_end, self.held) = (end, if defined && left.is_none() { used } else { 0 });
    }
}
