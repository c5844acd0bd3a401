//! Words for a broken AC limit. In the phrases, `{}` stands for a time.

use super::{Words, words};
use crate::checker::{Outcome, Waiver};
use crate::part::{Bound, Parameter as P, Part, Side};
use crate::pins::Pin;
use crate::time::Time;

pub(super) fn describe(
    part: Part,
    parameter: P,
    side: Side,
    measured: Time,
    limit: Time,
    outcome: Outcome,
) -> Words {
    let (forward, cure) = if side == Side::Host { host(parameter) } else { device(parameter) };
    let fill = |phrase: &str, time: Time| {
        phrase.replace("{}", &time.to_string()).replace("BYTE#", &part.pin_title(Pin::ByteN))
    };
    let happened = match reversed(parameter).filter(|_| measured < Time::ZERO) {
        Some(phrase) => fill(phrase, -measured),
        None => fill(forward, measured),
    };
    let is_max = parameter.bound(side) == Some(Bound::Max);
    let (demand, miss, shortfall) = if is_max {
        ("allows", "over", measured - limit)
    } else {
        ("needs", "short", limit - measured)
    };
    // "Needs 0 ns" would say nothing.
    let is_out_of_order = limit == Time::ZERO && measured < limit && reversed(parameter).is_some();
    let stated = match (parameter, side) {
        // It is the host that needs this, and the part that gives it.
        (P::Oh, Side::Host) => format!("{happened}; the host needs it held for {limit}"),
        _ if is_out_of_order => format!("{happened}; {part} needs them in the other order"),
        _ => format!("{happened}; {part} {demand} {limit}"),
    };

    let help = match outcome {
        Outcome::Uncertain(resolution) => {
            return words(
                format!("{stated}, and the capture resolves only ±{resolution}"),
                "sample faster to decide this",
            );
        }
        Outcome::Thin { margin, .. } => {
            let spare = -shortfall;
            return words(
                format!("{stated}, which leaves {spare} of the board's {margin} margin"),
                fill(cure, margin - spare),
            );
        }
        Outcome::Error if (parameter, side) == (P::Oh, Side::Host) => fill(cure, shortfall),
        Outcome::Error => fill(cure, shortfall) + &other_grade(part, parameter, side, measured),
        Outcome::Waived(waiver) => {
            format!("{}; otherwise {}", waived(waiver), fill(cure, shortfall))
        }
    };
    words(format!("{stated} ({shortfall} {miss})"), help)
}

/// The nearest grade that the measure suits: a faster one for a host, a slower one for a part.
fn other_grade(part: Part, parameter: P, side: Side, measured: Time) -> String {
    let suits = |other: &Part| match (parameter.bound(side), other.limit(parameter)) {
        _ if other.limit(parameter) == part.limit(parameter) => false,
        (Some(Bound::Min), Some(limit)) => measured >= limit,
        (_, limit) => Some(measured) <= limit,
    };
    let mut grades = part.grades();
    let other = if side == Side::Host { grades.rfind(suits) } else { grades.find(suits) };
    other.map(grade_advice).unwrap_or_default()
}

/// How a finding's help ends if `part` meets the limit.
pub(crate) fn grade_advice(part: Part) -> String {
    format!(". The -{} grade would pass.", part.grade().to_uppercase())
}

fn waived(waiver: Waiver) -> &'static str {
    match waiver {
        Waiver::InPassing => {
            "the pins cannot show whether the host uses this brief read; if not, say when it \
             samples, or widen --skew"
        }
        Waiver::BeforeWrite => "harmless if the host ignores this read, which runs into a write",
        Waiver::Overlap => "the write counts, as the time that both strobes were low",
        Waiver::TogglePolling => "harmless unless the host polls DQ6 or DQ2",
    }
}

/// What the host did, and the cure.
fn host(parameter: P) -> (&'static str, &'static str) {
    const SAMPLE_LATER: &str = "sample {} later";
    const WRITE_LATER: &str = "wait {} longer before the write";
    match parameter {
        P::Rc => ("a read's address was stable for {}", "make the read cycle {} longer"),
        P::Acc => ("the host sampled {} after the address changed", SAMPLE_LATER),
        P::Ce => ("the host sampled {} after CE# fell", "sample {} later, or lower CE# earlier"),
        P::Oe => ("the host sampled {} after OE# fell", "sample {} later, or lower OE# earlier"),
        P::Pacc => ("the host sampled {} after the address changed within a page", SAMPLE_LATER),
        P::Fhqv => ("the host sampled {} after BYTE# rose", SAMPLE_LATER),
        P::Df => (
            "the host drove DQ {} after a read ended",
            "drive DQ {} later; the flash may still be on the bus",
        ),
        P::Oh => ("the data stayed at the host for {} after its sample", "end the read {} later"),
        P::Oeh => ("OE# fell {} after a write ended", "lower OE# {} later"),
        P::OehPolling => {
            ("OE# fell for a status read {} after a write ended", "lower OE# {} later")
        }
        P::Aso => {
            ("the address changed {} before OE# fell for a status read", "lower OE# {} later")
        }
        P::Aht => {
            ("the address changed {} after a status read ended", "hold the address {} longer")
        }
        P::Oeph => ("OE# was high for {} between status reads", "keep OE# high {} longer"),
        P::Wc => (
            "a write cycle lasted {}",
            "make the write cycle, for which the address must stay, {} longer",
        ),
        P::As => ("the address changed {} before a write started", "set the address {} earlier"),
        P::Ah => ("the address changed {} after a write started", "hold the address {} longer"),
        P::Ds => (
            "data settled {} before a write ended",
            "drive DQ {} earlier, or end the write that much later",
        ),
        P::Dh => ("data changed {} after a write ended", "hold DQ {} longer"),
        P::Wp => ("WE# was low for {} of a write", "hold WE# low {} longer"),
        P::Cp => ("CE# was low for {} of a write", "hold CE# low {} longer"),
        P::Wph => ("there were {} between two writes", "keep WE# high {} longer"),
        P::Cph => ("there were {} between two writes", "keep CE# high {} longer"),
        P::Cs => ("CE# fell {} before WE#", "lower CE# {} earlier"),
        P::Ws => ("WE# fell {} before CE#", "lower WE# {} earlier"),
        P::Ch => ("CE# rose {} after WE#", "hold CE# low {} longer"),
        P::Wh => ("WE# rose {} after CE#", "hold WE# low {} longer"),
        P::Ghwl | P::Ghel | P::Oes => {
            ("OE# rose {} before a write started", "raise OE# {} earlier")
        }
        P::Srw => ("a read ended {} before a write started", "end the read {} earlier"),
        P::Rb => ("a cycle started {} after RY/BY# rose", "start it {} later"),
        P::Elfl => {
            ("BYTE# fell {} after CE# in a read", "switch BYTE# {} earlier, or with CE# high")
        }
        P::Elfh => {
            ("BYTE# rose {} after CE# in a read", "switch BYTE# {} earlier, or with CE# high")
        }
        P::Rp => ("RESET# was low for {}", "hold RESET# low {} longer"),
        P::Rh => ("a cycle came {} after RESET# rose", "start it {} later"),
        P::ReadyBusy => {
            ("a cycle came {} after RESET# stopped an operation", "wait {} longer, or for RY/BY#")
        }
        P::ReadyIdle => ("a cycle came {} after RESET# fell", "wait {} longer"),
        P::Vcs => ("a write started {} after VCC came on", WRITE_LATER),
        P::PuRead => ("a read started {} after VCC came on", "wait {} longer before the read"),
        P::Ida => (
            "a read started {} after the write that entered or left ID mode",
            "wait {} longer before the read",
        ),
        P::Rsp | P::Vlht => ("a write started {} after RESET# reached VID", WRITE_LATER),
        P::Oesp => ("the first write at VID started {} after OE# rose", WRITE_LATER),
        P::Rrb => ("RESET# left VID {} after RY/BY# rose", "keep VID on RESET# {} longer"),
        P::Busy | P::Whwh1 | P::Whwh2 | P::Flqz | P::Rpd | P::Vidr | P::Vhh => {
            ("it took {}", "allow {} more")
        }
    }
}

/// What the host did when the edges came in the wrong order.
fn reversed(parameter: P) -> Option<&'static str> {
    Some(match parameter {
        P::As => "the address arrived {} after a write started",
        P::Dh => "data changed or floated {} before a write ended",
        P::Df => "the host drove DQ {} before a read ended",
        P::Ch => "CE# rose {} before WE#",
        P::Wh => "WE# rose {} before CE#",
        P::Oh => "the data left the host {} before its sample",
        P::Oeh => "OE# fell {} before a write ended, which lost the write",
        P::Ghwl | P::Ghel | P::Oes => "OE# rose {} after CE# and WE# were both low",
        P::Srw => "a read went on for {} after CE# and WE# were both low",
        P::Aso => "the address changed {} after OE# fell for a status read",
        P::Aht => "the address changed {} before a status read ended",
        P::Rb => "a cycle started {} before RY/BY# rose after a reset",
        P::Rrb => "RESET# left VID {} before RY/BY# rose",
        _ => return None,
    })
}

/// What the part did.
fn device(parameter: P) -> (&'static str, &'static str) {
    let happened = match parameter {
        P::Acc => "the flash's data took {} from the address",
        P::Ce => "the flash's data took {} from CE#",
        P::Oe => "the flash's data took {} from OE#",
        P::Pacc => "the flash's data took {} from an address in the same page",
        P::Fhqv => "the flash's data took {} from the rise of BYTE#",
        P::Oh => "the flash held its data for {} after a read",
        P::Df => "the flash drove DQ for {} after a read",
        P::Flqz => "the flash drove the upper lanes for {} after BYTE# fell",
        P::Busy => "RY/BY# stayed high for {} after a command",
        P::ReadyBusy => "RY/BY# stayed low for {} after RESET# fell",
        P::Whwh1 => "a program took {}",
        _ => "an erase took {} a sector",
    };
    (happened, "the flash or its model is out of its datasheet by {}; check the grade and the load")
}
