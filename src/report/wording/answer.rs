//! Words for what a captured chip answered wrongly, with the likeliest cause.

use super::{Words, sector, words};
use crate::checker::{Basis, Failure, Ids, Miswiring, Readback, Witness, WrongAnswer};
use crate::part::commands::{DQ2, DQ6};
use crate::part::{Feature, Part};
use crate::pins::{Bits, Width};

const DEAF: &str = "WE# may not reach the chip, or a line that the unlock cycles need may not";
const CHECK_PROTECTION: &str = "read its protection in autoselect mode";

pub(super) fn describe(wrong: &WrongAnswer, part: Part) -> Words {
    let times = &part.datasheet.performance;
    match *wrong {
        WrongAnswer::Data { read, expected, basis, is_unchanged } => {
            wrong_data(read, expected, basis, is_unchanged, part)
        }
        WrongAnswer::StillZero { read, programmed } => words(
            format!("{}: a program cannot turn a 0 into a 1", after_program(read, programmed)),
            format!(
                "erase {} first; if it was erased, look for a fault on {}",
                sector_of(read, part),
                lines(programmed & !read.data.ones() & !read.data.undefined())
            ),
        ),
        WrongAnswer::LeftAlone { read, by_erase } => words(
            format!(
                "{} seems to be protected: {} after the {}, which left it as it was",
                sector_of(read, part),
                reads(read),
                if by_erase { "erase" } else { "program" }
            ),
            match !(read.data.ones() | read.data.undefined()) {
                zero if by_erase && zero.count_ones() == 1 => {
                    format!(
                        "{CHECK_PROTECTION}; if it is not protected, {} may be stuck at 0",
                        lines(zero)
                    )
                }
                _ => format!("{CHECK_PROTECTION}, and unprotect it if it should change"),
            },
        ),
        WrongAnswer::Unconfirmed { read, programmed } => words(
            format!("{}, and was not read again", after_program(read, programmed)),
            "DQ7 may turn before the other lines, so one read cannot show whether the program \
             failed; poll for its end, and then read",
        ),
        WrongAnswer::NoStatus { after, read: Some(read) } => words(
            format!(
                "no status ever came for the erase: {} only {after} after its command",
                reads(read)
            ),
            format!("the chip did not take the command; {DEAF}"),
        ),
        WrongAnswer::NoStatus { after, read: None } => words(
            format!(
                "RY/BY# rose {after} after an erase command, within the {} before the erase begins",
                times.erase_window
            ),
            "look for a reset, or a dip in the supply; a model must keep the erase window too",
        ),
        WrongAnswer::EarlyDq7(read) => words(
            format!("{}: DQ7 says that the operation has ended, but DQ6 toggles on", reads(read)),
            "DQ7 may be stuck, or swapped with another line; Data# polling would stop too soon",
        ),
        WrongAnswer::SteadyDq6(read) => words(
            format!("{}: DQ6 did not toggle, though the operation was still running", reads(read)),
            "DQ6 may be stuck, or the strobes may not rise at the chip between reads; toggle-bit \
             polling would stop too soon",
        ),
        WrongAnswer::ShortWindow(after) => words(
            format!(
                "DQ3 was 1 only {after} after a sector erase command; the {} keeps its erase \
                 window open for {}",
                part.title(),
                times.erase_window
            ),
            "DQ3 may be stuck at 1; otherwise the chip would miss further sectors given in time",
        ),
        WrongAnswer::LongWindow(after) => words(
            format!(
                "DQ3 was still 0 {after} after a sector erase command; the erase window of the {} \
                 closes after {}",
                part.title(),
                times.erase_window
            ),
            "DQ3 may be stuck at 0; otherwise the erase has not begun",
        ),
        WrongAnswer::NotSuspended(read) => words(
            format!("{} in a sector whose erase is suspended, which is no status", reads(read)),
            "status there has 1 on DQ7 and 0 on DQ5; the erase may not be suspended, or may never \
             have begun",
        ),
        WrongAnswer::SlowSuspend(after) => words(
            format!(
                "the erase was still running {after} after the suspend command; the {} suspends \
                 within {}",
                part.title(),
                times.suspend
            ),
            "the flash or its model is out of its datasheet, or did not get the command",
        ),
        WrongAnswer::Dq5(failure) => dq5(failure),
        WrongAnswer::Identity(ids) => identity(&ids, part),
        WrongAnswer::ArrayForIds(ids) => words(
            format!("in autoselect mode the chip gave {}, which is its array's data", list(&ids)),
            format!("it did not take the command; {DEAF}"),
        ),
        WrongAnswer::Register { read, expected } => words(
            format!(
                "in autoselect or CFI mode, {}, where the {} gives {}",
                reads(read),
                part.title(),
                expected.hex(read.width)
            ),
            "the chip may be another part, or not be in that mode; or a line may be faulty",
        ),
    }
}

pub(super) fn miswiring(strobes: Miswiring) -> Words {
    let (what, help) = match strobes {
        Miswiring::WeStaysHigh => (
            "WE# stayed high",
            "WE# may be stuck, tied high or not connected; or --map has the wrong signal for it",
        ),
        Miswiring::CeStaysHigh => (
            "CE# stayed high while WE# was low",
            "the decoder may select this chip for reads only; or --map has the wrong signal for CE#",
        ),
        Miswiring::CeOeSwapped => (
            "OE# was low with WE#, and CE# was high",
            "CE# and OE# look swapped, on the board or among the probes",
        ),
    };
    words(
        format!(
            "a command was on the bus and the host read for its answer, but {what}, so it never became a write"
        ),
        help,
    )
}

fn wrong_data(
    read: Readback,
    expected: Bits,
    basis: Basis,
    is_unchanged: bool,
    part: Part,
) -> Words {
    let wrong =
        (expected.ones() ^ read.data.ones()) & !(expected.undefined() | read.data.undefined());
    let (reads, wanted, named) = (reads(read), expected.hex(read.width), lines(wrong));
    let verb = if wrong.count_ones() == 1 { "is" } else { "are" };
    let summary = match basis {
        Basis::Read => {
            format!("{reads}, and {wanted} before, with no program or erase of it between")
        }
        Basis::Program(_) => format!("{reads} after {wanted} was programmed"),
        Basis::Erase(_) => format!("{reads} after {} was erased", sector_of(read, part)),
    };
    let protected = if part.has(Feature::Protection) { ", or the sector is protected" } else { "" };
    let is_swap = wrong.count_ones() == 2 && (wrong & read.data.ones()).count_ones() == 1;
    let help = match basis {
        Basis::Erase(Witness::Absent) if is_unchanged => {
            format!("no status ever came, so the chip did not take the command; {DEAF}")
        }
        Basis::Program(Witness::Absent | Witness::Unseen) | Basis::Erase(Witness::Unseen)
            if is_unchanged && wrong.count_ones() > 1 =>
        {
            format!("no status ever came; WE# may not reach the chip{protected}")
        }
        Basis::Program(Witness::Hasty) | Basis::Erase(Witness::Hasty) if is_unchanged => format!(
            "the host did not wait for the operation before, and a busy chip ignores commands; \
             otherwise WE# may not reach the chip{protected}"
        ),
        Basis::Read if wrong & !DQ2 == DQ6 => {
            "DQ6 may be loose; or it toggles, for an operation that is still running".to_owned()
        }
        _ if wrong.count_ones() == 1 => {
            format!("{named} may be loose, stuck or shorted; otherwise the cell is worn out")
        }
        Basis::Program(_) if is_swap => format!("{named} may be swapped or shorted"),
        Basis::Read => "an address line may be loose, or something else may drive DQ; if CE# \
                        selects other chips too, use --side host"
            .to_owned(),
        _ => "an address line may be loose, or the supply may have dipped; otherwise the cells \
              are worn out"
            .to_owned(),
    };
    words(format!("{summary}, so {named} {verb} wrong"), help)
}

fn dq5(failure: Failure) -> Words {
    const WORN: &str = "a 0 becomes a 1 only by erasing; otherwise the cells are worn out, or the \
                        supply is too low";
    let (operation, help) = match failure {
        Failure::Program(address) => (format!("the program of address {address}"), WORN),
        Failure::Doomed(address) => (
            format!("the program of address {address}"),
            "it tries to turn a 0 into a 1; erase the sector first",
        ),
        Failure::Erase => {
            ("the erase".to_owned(), "the sector is worn out, or the supply is too low")
        }
        Failure::Unknown => ("a program or erase".to_owned(), WORN),
    };
    words(format!("{operation} exceeded the chip's time limit and set DQ5"), help)
}

fn identity(ids: &Ids, part: Part) -> Words {
    let own = |found: Option<Bits>, id: u32| found.map(|_| Bits::known(id));
    let device = &part.variant.device_id;
    let expected = Ids {
        manufacturer: own(ids.manufacturer, part.datasheet.manufacturer_id),
        device: std::array::from_fn(|index| own(ids.device[index], device.get(index)?.1)),
        ..*ids
    };
    let value = |id: Option<Bits>| id?.value();
    let others = value(ids.manufacturer)
        .zip(value(ids.device[0]))
        .map(|(maker, device)| part.known_with_ids(maker, device, ids.width))
        .unwrap_or_default();
    let others: Vec<Part> =
        others.into_iter().filter(|other| other.name() != part.name()).collect();
    let titles: Vec<&str> = others.iter().map(|other| other.title()).collect();
    let (named, help) = match others.first() {
        Some(other) => (
            format!(", as the {} does", titles.join(" or ")),
            format!("check it with --part {} and its speed grade", other.name()),
        ),
        None => (
            String::new(),
            "read the marking on the chip: another part has other limits, which --part-file can \
             give. If it is right, the chip did not take the command, or a data line is faulty"
                .to_owned(),
        ),
    };
    let (found, title, expected) = (list(ids), part.title(), list(&expected));
    words(format!("the chip gave {found}{named}; the {title} gives {expected}"), help)
}

/// Such as `manufacturer ID 01 and device ID 225B`.
fn list(ids: &Ids) -> String {
    let device: Vec<String> = ids.device.iter().flatten().map(|id| id.hex(ids.width)).collect();
    let manufacturer = ids.manufacturer.map(|id| format!("manufacturer ID {}", id.hex(Width::X8)));
    let device = (!device.is_empty()).then(|| format!("device ID {}", device.join(" ")));
    manufacturer.into_iter().chain(device).collect::<Vec<_>>().join(" and ")
}

fn reads(read: Readback) -> String {
    format!("address {} read {}", read.address, read.data.hex(read.width))
}

fn after_program(read: Readback, programmed: u32) -> String {
    let programmed = Bits::new(programmed, read.data.undefined(), 0).hex(read.width);
    format!("{} after {programmed} was programmed", reads(read))
}

fn sector_of(read: Readback, part: Part) -> String {
    sector(part, read.address.offset(read.width), read.width)
}

/// Such as `DQ3 and DQ1`; or how many, if they are too many to name.
fn lines(mask: u32) -> String {
    const NAMED: u32 = 4;
    if mask.count_ones() > NAMED {
        return format!("{} lines", mask.count_ones());
    }
    let set = (0..u32::BITS).rev().filter(|line| mask >> line & 1 != 0);
    let mut names: Vec<String> = set.map(|line| format!("DQ{line}")).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}
