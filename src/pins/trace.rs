//! The model's event port: what it is doing, and what it made of each write.
//!
//! Each enum here mirrors one in `rtl/nor_pkg.sv`, which says what the values mean. A test holds
//! the two lists together.

use super::Offset;
use crate::time::Time;

/// Declares an enum in the RTL's order. Its values have labels if users see them.
macro_rules! rtl_enum {
    ($(#[$doc:meta])* $name:ident { $($value:ident = $label:literal,)+ }) => {
        rtl_enum! { $(#[$doc])* $name { $($value,)+ } }

        impl $name {
            pub const fn label(self) -> &'static str {
                match self { $(Self::$value => $label,)+ }
            }
        }
    };
    ($(#[$doc:meta])* $name:ident { $($value:ident,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum $name { $($value,)+ }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$value,)+];

            /// The RTL emits no other codes than those in `ALL`.
            #[inline]
            pub const fn from_code(code: u8) -> Self {
                match code {
                    $(code if code == Self::$value as u8 => Self::$value,)+
                    _ => Self::ALL[0],
                }
            }
        }
    };
}

rtl_enum! {
    /// What a write was taken as.
    Command {
        None = "none",
        Cycle = "cycle",
        Abort = "abort",
        Reset = "reset",
        Autoselect = "autoselect",
        Program = "program",
        SectorErase = "sector-erase",
        ChipErase = "chip-erase",
        Suspend = "suspend",
        Resume = "resume",
        BypassEnter = "bypass-enter",
        BypassExit = "bypass-exit",
        ProtectSetup = "protect-setup",
        Protect = "protect",
        Unprotect = "unprotect",
        ProtectVerify = "protect-verify",
        Cfi = "cfi-query",
        SecSiEnter = "secsi-enter",
        SecSiExit = "secsi-exit",
        SecSiLock = "secsi-lock",
        PpbProgram = "ppb-program",
        PpbErase = "ppb-erase",
        PpbLock = "ppb-lock",
        DybWrite = "dyb-write",
        ProtectionStatus = "protection-status",
        PasswordModeLock = "password-mode-lock",
        PersistentModeLock = "persistent-mode-lock",
        PasswordProgram = "password-program",
        PasswordVerify = "password-verify",
        PasswordUnlock = "password-unlock",
        ConfigWrite = "config-write",
        ConfigVerify = "config-verify",
    }
}

rtl_enum! {
    /// Why the part ignored, aborted or objected to something.
    Complaint {
        None = "none",
        Glitch = "glitch",
        OeLow = "oe-low",
        ResetLow = "reset-low",
        Recovering = "recovering",
        PowerOff = "power-off",
        PowerUp = "power-up",
        BadUnlock1 = "bad-unlock-1",
        BadUnlock2 = "bad-unlock-2",
        BadCommandAddress = "bad-command-address",
        BadCommand = "bad-command",
        NeedsReset = "needs-reset",
        InBypass = "in-bypass",
        OutsideBypassBank = "outside-bypass-bank",
        WrongBank = "wrong-bank",
        NoErase = "no-erase",
        Suspended = "suspended",
        SuspendedSector = "suspended-sector",
        WindowCancelled = "window-cancelled",
        WindowClosed = "window-closed",
        Busy = "busy",
        Failed = "failed",
        Protected = "protected",
        WriteProtected = "write-protected",
        ZeroToOne = "zero-to-one",
        Interrupted = "interrupted",
        TooSoon = "too-soon",
        NotAllProtected = "not-all-protected",
        PpbLocked = "ppb-locked",
        ModeLocked = "mode-locked",
        NotPasswordMode = "not-password-mode",
        WrongPassword = "wrong-password",
        SecSiLocked = "secsi-locked",
        SecSiUnavailable = "secsi-unavailable",
        AccMisused = "acc-misused",
        VidMoved = "vid-moved",
        VhhMoved = "vhh-moved",
        SecSiNotLeft = "secsi-not-left",
        ProtectionNotLeft = "protection-not-left",
        BypassInSuspend = "bypass-in-suspend",
        BypassOtherBank = "bypass-other-bank",
        A11High = "a11-high",
        PpbLockOverruled = "ppb-lock-overruled",
    }
}

rtl_enum! {
    /// What the part is doing.
    Activity {
        Idle = "idle",
        Suspended = "erase-suspended",
        Reset = "reset",
        Off = "off",
        Program = "programming",
        PasswordCheck = "password-check",
        EraseWindow = "erase-window",
        Erase = "erasing",
        Suspending = "suspending",
        ProgramFailed = "program-failed",
        EraseFailed = "erase-failed",
        Aborting = "aborting",
    }
}

impl Activity {
    /// Whether the part holds RY/BY# low, once tBUSY has passed.
    #[inline]
    pub const fn is_busy(self) -> bool {
        self as u8 >= Self::Program as u8
    }

    /// Whether an operation has ended with DQ5 set.
    #[inline]
    pub const fn has_failed(self) -> bool {
        matches!(self, Self::ProgramFailed | Self::EraseFailed)
    }
}

rtl_enum! {
    /// The mode that commands have left the part in.
    Mode {
        Array = "read-array",
        Autoselect = "autoselect",
        Cfi = "cfi",
        ProtectVerify = "protect-verify",
        ProtectionStatus = "protection-status",
        Password = "password",
        Config = "config",
        Bypass = "bypass",
        SecSi = "secsi",
    }
}

rtl_enum! {
    /// What the part answers the present read with.
    Answer {
        None,
        Array,
        Register,
        Status,
        StatusElsewhere,
        SuspendedStatus,
    }
}

impl Answer {
    #[inline]
    pub const fn is_status(self) -> bool {
        self as u8 >= Self::Status as u8
    }
}

/// The event port after one step of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    /// Lasts for this step only.
    pub command: Command,
    /// Lasts for this step only.
    pub complaint: Complaint,
    pub activity: Activity,
    pub mode: Mode,
    pub answer: Answer,
    /// The place that the command or complaint is about.
    pub offset: Offset,
    /// The data of the write that the command or complaint is about.
    pub data: u32,
    /// How long the operation or pulse that was running at the event still had to go.
    pub remaining: Time,
}

impl Trace {
    pub const IDLE: Self = Self {
        command: Command::None,
        complaint: Complaint::None,
        activity: Activity::Idle,
        mode: Mode::Array,
        answer: Answer::None,
        offset: Offset(0),
        data: 0,
        remaining: Time::ZERO,
    };

    #[inline]
    pub fn has_event(&self) -> bool {
        self.command != Command::None || self.complaint != Complaint::None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_mirrors<T: std::fmt::Debug>(prefix: &str, values: &[T]) {
        let package = include_str!("../../rtl/nor_pkg.sv");
        let end = package.find(&format!("}} {}_e;", prefix.to_lowercase())).unwrap();
        let body = &package[package[..end].rfind('{').unwrap()..end];
        let in_rtl: Vec<_> = body
            .lines()
            .filter_map(|line| line.trim().strip_prefix(prefix)?.split([',', ' ']).next())
            .collect();
        let in_rust: Vec<_> = values.iter().map(|value| format!("{value:?}")).collect();
        assert_eq!(in_rtl, in_rust);
    }

    #[test]
    fn the_enums_list_the_values_of_the_rtl_in_its_order() {
        assert_mirrors("Command", Command::ALL);
        assert_mirrors("Complaint", Complaint::ALL);
        assert_mirrors("Activity", Activity::ALL);
        assert_mirrors("Mode", Mode::ALL);
        assert_mirrors("Answer", Answer::ALL);
    }
}
