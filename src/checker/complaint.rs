//! What each of the RTL's complaints counts as.

use super::Code;
use crate::pins::Complaint;

impl Code {
    pub(crate) fn of_complaint(complaint: Complaint) -> Self {
        use Complaint as C;
        match complaint {
            C::Glitch => Self::Glitch,
            C::OeLow | C::ResetLow | C::Recovering | C::PowerOff | C::PowerUp => {
                Self::WriteInhibited
            }
            C::WindowClosed | C::Busy | C::Failed => Self::Busy,
            C::Protected
            | C::WriteProtected
            | C::PpbLocked
            | C::ModeLocked
            | C::WrongPassword
            | C::SecSiLocked
            | C::SecSiUnavailable => Self::Protected,
            C::ZeroToOne => Self::ZeroToOne,
            C::Interrupted => Self::Interrupted,
            C::TooSoon => Self::TooSoon,
            C::VidMoved | C::VhhMoved => Self::HighVoltage,
            C::SecSiNotLeft
            | C::ProtectionNotLeft
            | C::BypassInSuspend
            | C::BypassOtherBank
            | C::A11High
            | C::PpbLockOverruled => Self::NotPromised,
            C::None
            | C::BadUnlock1
            | C::BadUnlock2
            | C::BadCommandAddress
            | C::BadCommand
            | C::NeedsReset
            | C::InBypass
            | C::OutsideBypassBank
            | C::WrongBank
            | C::NoErase
            | C::Suspended
            | C::SuspendedSector
            | C::WindowCancelled
            | C::NotAllProtected
            | C::NotPasswordMode
            | C::AccMisused => Self::Sequence,
        }
    }
}

/// Whether a program or erase with this complaint leaves the array alone. One that an adverse part
/// refuses as not promised is no program or erase at all.
pub(super) fn is_refusal(complaint: Complaint) -> bool {
    use Complaint as C;
    !matches!(complaint, C::None | C::ZeroToOne | C::OutsideBypassBank | C::TooSoon)
        && Code::of_complaint(complaint) != Code::NotPromised
}
