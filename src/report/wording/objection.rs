//! Words for the RTL's complaints.

use super::{Words, sector, sequence, words};
use crate::checker::Objection;
use crate::part::{Feature, Part};
use crate::pins::{Activity, Complaint, Offset};

pub(super) fn describe(objection: &Objection, next: Option<&Objection>, part: Part) -> Words {
    let Objection { complaint, offset, data, width, activity, elapsed, remaining } = *objection;
    let address = offset.address(width);
    let write = format!("{:X}@{address}", data & width.mask());
    let place = sector(part, offset, width);
    let ignored = |why: &str, help: &str| {
        words(format!("the write {write} was ignored, because {why}"), help)
    };
    let doubted = |what: &str, help: &str| {
        words(
            format!("the write {write} {what}; a real part may refuse it, as an adverse one does"),
            help,
        )
    };
    let performance = &part.datasheet.performance;
    match complaint {
        Complaint::Glitch => words(
            "CE# and WE# made a pulse of under 5 ns, which the part ignores as noise",
            "look for a decoder glitch or ringing on the strobes",
        ),
        Complaint::OeLow => {
            ignored("OE# was low", "keep OE# high in writes; CE# and OE# may be swapped")
        }
        Complaint::ResetLow => ignored("RESET# was low", "raise RESET# first, or tie it high"),
        Complaint::Recovering => ignored(
            "the part was still recovering from RESET#",
            "wait for tREADY after RESET# falls",
        ),
        Complaint::PowerOff => ignored("VCC was low", "switch VCC on, and wait for tVCS"),
        Complaint::PowerUp => {
            ignored("it began before VCC came on", "keep WE# or CE# high during power-up")
        }
        Complaint::None
        | Complaint::Interrupted
        | Complaint::BadUnlock1
        | Complaint::BadUnlock2
        | Complaint::BadCommandAddress
        | Complaint::BadCommand => sequence::describe(objection, next, &write, part),
        Complaint::NeedsReset => ignored(
            "the part was in autoselect or CFI mode",
            "leave that mode with the reset command F0 first",
        ),
        Complaint::InBypass if part.has(Feature::Acc) => ignored(
            "unlock bypass, which VHH on ACC enters too, takes only its own commands",
            "program with A0 and the data, or leave bypass with 90 and 00, or lower ACC",
        ),
        Complaint::InBypass => ignored(
            "unlock bypass takes only its own commands",
            "program with A0 and the data, or leave bypass with 90 and 00",
        ),
        Complaint::OutsideBypassBank => words(
            format!(
                "{write} programs {place}, which is not in the bank that entered unlock bypass"
            ),
            "give that bank's address in the third cycle of the bypass command",
        ),
        Complaint::WrongBank => ignored(
            &format!(
                "bank {} is not the one that is erasing or in bypass",
                part.sector_at(offset).bank
            ),
            "suspend, resume and bypass reset need an address in their bank",
        ),
        Complaint::NoErase if activity == Activity::Suspended => {
            ignored("the erase is suspended already", "resume it with 30")
        }
        Complaint::NoErase => ignored(
            "there is no sector erase to suspend or resume",
            "harmless if the erase had just ended; a new one needs its six cycles",
        ),
        Complaint::Suspended => ignored(
            "it is not allowed while an erase is suspended",
            "resume the erase with 30, and let it end",
        ),
        Complaint::SuspendedSector => ignored(
            &format!("the erase of {place} is suspended"),
            "during a suspend, program other sectors only",
        ),
        Complaint::WindowCancelled => words(
            format!("the write {write} came in the erase time-out window, and cancelled the erase"),
            format!("for {} after a 30, write only 30 or B0", performance.erase_window),
        ),
        Complaint::WindowClosed => ignored(
            "the erase window had closed, and the erase had begun",
            &format!(
                "to add {place}, write it within {} of the last one, and check DQ3; \
                 a repeated resume is harmless",
                performance.erase_window
            ),
        ),
        Complaint::Busy => {
            let why = match activity {
                Activity::Program => format!("a program was running, for {remaining} more"),
                Activity::Erase => format!("an erase was running, for {remaining} more"),
                Activity::Suspending => {
                    format!("an erase was still running, up to {} after B0", performance.suspend)
                }
                _ => "it began before the running operation had ended".to_owned(),
            };
            let by_pin = if part.has(Feature::ReadyPin) { ", or wait for RY/BY#," } else { "" };
            ignored(&why, &format!("poll DQ7 or DQ6{by_pin} before the next command"))
        }
        Complaint::Failed => {
            ignored("an operation had failed and set DQ5", "write the reset command F0 first")
        }
        Complaint::Protected => words(
            format!("{place} is protected, so the program or erase left it as it was"),
            unprotecting(part, offset),
        ),
        Complaint::WriteProtected => words(
            format!("{place} is protected by WP#, so the program or erase left it as it was"),
            "raise WP#",
        ),
        Complaint::ZeroToOne => words(
            format!("the program {write} tries to turn a 0 into a 1, and the 0 stays"),
            format!("erase {place} first"),
        ),
        Complaint::TooSoon if activity == Activity::PasswordCheck => ignored(
            &format!("it came {elapsed} into a password check of {}", elapsed + remaining),
            &format!("wait {remaining} longer, or for RY/BY#"),
        ),
        Complaint::TooSoon => words(
            format!(
                "a protection pulse was cut short after {elapsed}, \
                 though a wait of {} was due, so nothing changed",
                elapsed + remaining
            ),
            format!("wait {remaining} longer"),
        ),
        Complaint::NotAllProtected => words(
            "an unprotect began while some sectors were not protected, which may over-erase their bits",
            "protect every sector first",
        ),
        Complaint::PpbLocked => ignored(
            "the PPB lock is set",
            "clear it by RESET# or power-up, or in password mode with the password",
        ),
        Complaint::ModeLocked => ignored(
            "a mode locking bit is set, which fixes the protection mode and the password for good",
            "nothing clears that bit",
        ),
        Complaint::NotPasswordMode => ignored(
            "the part is not in password mode",
            "in persistent mode, RESET# or power-up clears the PPB lock",
        ),
        Complaint::WrongPassword => words(
            format!("{write} is not the next portion of the password, so the PPB lock stays"),
            "give every portion, from address 0 up",
        ),
        Complaint::SecSiLocked => ignored("the SecSi sector is locked", "nothing unlocks it"),
        Complaint::SecSiUnavailable => ignored(
            "the SecSi sector takes no erase, unprotect, unlock bypass or ACC",
            "program it with the four-cycle command, or leave it first",
        ),
        Complaint::AccMisused => words(
            "an erase began with VHH on ACC, which may damage the part",
            "raise ACC to VHH for programming only",
        ),
        Complaint::VidMoved => words(
            format!("VID came or went while {}", under_way(activity)),
            "change VID only while the part is idle: before the command, and after it has ended",
        ),
        Complaint::VhhMoved => words(
            format!("VHH came or went while {}", under_way(activity)),
            "change ACC only while the part is idle; VHH in an erase may damage it",
        ),
        Complaint::SecSiNotLeft => doubted(
            "changes the main array while the SecSi sector is entered",
            "leave the SecSi sector first, with the autoselect command and 00",
        ),
        Complaint::ProtectionNotLeft => doubted(
            "ends a command that follows a password or protection command with no reset between",
            "write the reset command F0 after each password or protection command",
        ),
        Complaint::BypassInSuspend => doubted(
            "enters unlock bypass while an erase is suspended",
            "during a suspend, program with the four-cycle command",
        ),
        Complaint::BypassOtherBank => doubted(
            &format!(
                "is to bank {}, and unlock bypass was entered in another",
                part.sector_at(offset).bank
            ),
            "enter, use and leave bypass in one bank: the text asks for that, though the table does not",
        ),
        Complaint::A11High => doubted(
            "is a command cycle with A11 high, which a note to the command table compares",
            &format!(
                "unlock at {} and {}",
                part.unlock_addresses(width)[0],
                part.unlock_addresses(width)[1]
            ),
        ),
        Complaint::PpbLockOverruled => doubted(
            "relies on VID or VHH to lift a PPB while the PPB lock is set",
            "clear the PPB lock first, by RESET# or power-up",
        ),
    }
}

fn under_way(activity: Activity) -> &'static str {
    match activity {
        Activity::Program => "a program was running",
        Activity::PasswordCheck => "a password was being checked",
        Activity::Suspended | Activity::ProgramFailed => "an erase was suspended",
        _ => "an erase was running",
    }
}

/// The ways to lift whatever may be protecting the sector at `offset`.
fn unprotecting(part: Part, offset: Offset) -> &'static str {
    if !part.has(Feature::TemporaryUnprotect) {
        "unprotect it with a device programmer"
    } else if !part.has(Feature::AdvancedProtection) {
        "unprotect it, or put VID on RESET#"
    } else if part.sector_at(offset).start == Offset(0) {
        "clear its DYB and PPB, raise WP#, and leave the SecSi sector, which shuts SA0"
    } else {
        "clear its DYB and PPB; the two sectors at each end also need WP# high"
    }
}
