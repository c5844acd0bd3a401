//! Puts each fault into words: what happened, and what to do about it.

mod answer;
mod objection;
mod sequence;
mod timing;

#[cfg(feature = "cli")]
pub(crate) use timing::grade_advice;

use crate::checker::{Fault, Line, Objection, Occurrence, Stopped, Timeout};
use crate::part::{Feature, Part};
use crate::pins::{Activity, Bits, Level, Offset, Pin, Width};

/// What happened, and the cure.
type Words = (String, String);

pub(super) fn describe(occurrence: &Occurrence, part: Part) -> Words {
    let (summary, help) = describe_fault(&occurrence.fault, occurrence.next.as_ref(), part);
    if !occurrence.is_probe {
        return (summary, help);
    }
    words(
        format!(
            "a driver's probe for other parts made {} writes that this one ignored",
            occurrence.count
        ),
        format!("harmless if the driver then finds the part. In the first, {summary}; {help}"),
    )
}

fn describe_fault(fault: &Fault, next: Option<&Objection>, part: Part) -> Words {
    match *fault {
        Fault::Timing { parameter, side, measured, limit, outcome } => {
            timing::describe(part, parameter, side, measured, limit, outcome)
        }
        Fault::Objection(objection) => objection::describe(&objection, next, part),
        Fault::Interrupted(ref stopped) => interrupted(stopped, part),
        Fault::Contention => words(
            "the host drove DQ while CE# and OE# were low, so it fought the flash",
            "let go of DQ before OE# falls, and keep OE# high in writes",
        ),
        Fault::Undefined(line, level) => undefined(line, level, part),
        Fault::PollAddress { polled, target, erasing, width } => {
            poll_address(polled, target, erasing, width, part)
        }
        Fault::Data { address, expected, mask, found, width } => {
            let place = address.map_or("DQ".to_owned(), |address| format!("address {address}"));
            let masked = Bits::known(mask).hex(width);
            let masked =
                if mask == width.mask() { String::new() } else { format!(" under mask {masked}") };
            let (found_hex, expected) = (found.hex(width), expected.hex(width));
            let help = if found.unknown() != 0 {
                "X means that the data was not valid yet, or that two drivers fought"
            } else if found.floating() != 0 {
                "Z means that the part was not driving; check CE#, OE#, RESET# and VCC"
            } else {
                "look for an earlier warning that says what the part ignored"
            };
            words(format!("{place} read {found_hex}, and {expected}{masked} was expected"), help)
        }
        Fault::Toggle { lines, should_toggle, in_one_pulse } => {
            let lines = (0..32).rev().filter(|line| lines >> line & 1 != 0);
            let lines: Vec<String> = lines.map(|line| format!("DQ{line}")).collect();
            let outcome = if should_toggle { "did not toggle" } else { "did not hold steady" };
            let help = if should_toggle && in_one_pulse {
                "DQ6 and DQ2 need a new strobe to toggle: raise OE# or CE# between the two reads"
            } else {
                "DQ6 toggles while an operation runs, and DQ2 in the sectors of an erase"
            };
            words(format!("{} {outcome} from the read before", lines.join(", ")), help)
        }
        Fault::Ready { expected } if !part.has(Feature::ReadyPin) => words(
            format!(
                "the part is {}, and that was not expected",
                if expected { "busy" } else { "ready" }
            ),
            "it is busy from a command's last write until the operation ends",
        ),
        Fault::Ready { expected } => words(
            if expected {
                "RY/BY# is low, and ready was expected"
            } else {
                "RY/BY# is high, and busy was expected"
            },
            "RY/BY# falls tBUSY after a command's last write, and rises when the operation ends",
        ),
        Fault::Absent(code) => words(
            format!("a `{code}` finding was expected, and there was none"),
            "expect a finding after the edge that completes it",
        ),
        Fault::Timeout(timeout) => timed_out(timeout),
        Fault::ReadInhibited(Pin::Vcc) => words(
            "a read began with VCC off, so the part did not answer it",
            "switch VCC on before the first read",
        ),
        Fault::ReadInhibited(_) => words(
            "a read began with RESET# low, so the part did not answer it",
            "keep the host in reset for longer than the flash, by tRH at least",
        ),
        Fault::Unfinished(Activity::Suspended) => words(
            "the run ended with an erase suspended, so its sectors are neither erased nor intact",
            "resume it with 30, and wait for its end",
        ),
        Fault::Unfinished(_) => words(
            "the run ended with DQ5 set: an operation failed, and reads still give status",
            "check DQ5 while polling, and write the reset command F0 when it is set",
        ),
        Fault::StatusAsData { offset, width, activity } => {
            status_as_data(offset, width, activity, part)
        }
        Fault::Answer(ref wrong) => answer::describe(wrong, part),
        Fault::Unwritten(strobes) => answer::miswiring(strobes),
        Fault::StraySample => words(
            "the host sampled DQ outside a read, so it did not get the flash's data",
            "sample while CE# and OE# are low, and WE# and RESET# are high",
        ),
    }
}

fn words(summary: impl Into<String>, help: impl Into<String>) -> Words {
    (summary.into(), help.into())
}

/// Such as `sector SA4 (8000-FFFF)`.
fn sector(part: Part, offset: Offset, width: Width) -> String {
    let sector = part.sector_at(offset);
    format!("sector {sector} ({}-{})", sector.address(width), sector.last_address(width))
}

fn interrupted(stopped: &Stopped, part: Part) -> Words {
    const NAMED: usize = 8;
    let cause = if stopped.by == Pin::Vcc { "power loss" } else { "RESET#" };
    let mut victims: Vec<String> = Vec::new();
    if let Some((offset, width)) = stopped.program {
        let (address, sector) = (offset.address(width), part.sector_at(offset));
        victims.push(format!("the program of address {address} in sector {sector}"));
    }
    if !stopped.sectors.is_empty() {
        let name = |start: &Offset| part.sector_at(*start).to_string();
        let names: Vec<String> = stopped.sectors.iter().take(NAMED).map(name).collect();
        let rest = stopped.sectors.len() - names.len();
        let more = if rest > 0 { format!(" and {rest} more") } else { String::new() };
        let noun = if names.len() == 1 { "sector" } else { "sectors" };
        victims.push(format!("the erase of {noun} {}{more}", names.join(", ")));
    }
    let victims =
        if victims.is_empty() { "an operation".to_owned() } else { victims.join(" and ") };
    let result = if stopped.program.is_none() && (stopped.untouched || stopped.sectors.is_empty()) {
        "before it had changed anything"
    } else {
        "and left it half done"
    };
    let end = if part.has(Feature::ReadyPin) { "wait for RY/BY#" } else { "poll until it ends" };
    words(format!("{cause} stopped {victims}, {result}"), format!("run it again, or {end} first"))
}

fn undefined(line: Line, level: Level, part: Part) -> Words {
    let name = match line {
        Line::Pin(pin) => part.pin_title(pin),
        Line::Address(index) => format!("A{index}"),
        Line::AMinus1 => format!("A-1 (DQ{})", part.widest().bits() - 1),
        Line::Dq(index) => format!("DQ{index}"),
    };
    let state = if level == Level::Floating { "floating (Z)" } else { "unknown (X)" };
    let cycle = if matches!(line, Line::Dq(_)) { "as a write ended" } else { "during a bus cycle" };
    words(
        format!("{name} was {state} {cycle}, so what the part does is undefined"),
        format!("drive {name}, or tie it to a level"),
    )
}

fn poll_address(polled: Offset, target: Offset, erasing: bool, width: Width, part: Part) -> Words {
    let (address, polled_sector) = (polled.address(width), part.sector_at(polled));
    let (operation, place) = if erasing {
        ("erase", format!("an address in the erasing {}", sector(part, target, width)))
    } else {
        ("program", format!("the address being programmed, {}", target.address(width)))
    };
    words(
        format!(
            "the {operation} was polled only at {address} in {polled_sector}, \
             where DQ6 toggles but DQ7 is not valid"
        ),
        format!(
            "Data# polling needs {place}; toggle-bit polling may use any, if it reads on until DQ6 holds"
        ),
    )
}

fn status_as_data(offset: Offset, width: Width, activity: Activity, part: Part) -> Words {
    let (state, cure) = match activity {
        Activity::Idle => (
            "an operation had only just ended, and DQ7 turns before the other lines",
            "wait tSETTLE after DQ7 turns",
        ),
        Activity::Suspending => ("an erase had yet to suspend", "wait for DQ6 to hold after B0"),
        _ if activity.has_failed() => ("DQ5 was set", "write the reset command F0 first"),
        Activity::Erase | Activity::EraseWindow => {
            ("an erase was running", "wait for its end, or suspend it")
        }
        _ => ("a program was running", "wait for its end"),
    };
    let (address, sector) = (offset.address(width), part.sector_at(offset));
    words(
        format!(
            "the read of {address} in {sector} got status bits and not its data, because {state}"
        ),
        format!("{cure}; code and interrupt vectors that are needed meanwhile must be elsewhere"),
    )
}

fn timed_out(timeout: Timeout) -> Words {
    match timeout {
        Timeout::NeverReady(Activity::Reset) => {
            words("RY/BY# stays low for as long as RESET# does", "raise RESET# before waiting")
        }
        Timeout::NeverReady(_) => words(
            "RY/BY# will never rise, because the operation failed and set DQ5",
            "poll DQ5, and write the reset command F0",
        ),
        Timeout::NeverStarted(address) => words(
            format!("the erase never started, for DQ6 does not toggle at {address}"),
            "look for an earlier warning that says what the part ignored",
        ),
        Timeout::Dq5(address) => words(
            format!("the operation at {address} exceeded its time limit and set DQ5"),
            "a 0 becomes a 1 only by erasing; otherwise the cells are worn out",
        ),
        Timeout::Polling(address, time) => words(
            format!("polling at {address} saw no end in {time}, twice the datasheet's maximum"),
            "check that the reads are long enough, and that nothing else was running",
        ),
    }
}
