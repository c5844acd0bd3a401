//! The sides of those rules that have more to them than two edges and a limit.

macro_rules! cases {
    ($($(#[$about:meta])* $case:ident,)*) => {
        /// Why a measure was taken, or judged, as it was.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Case {
            $($(#[$about])* $case,)*
        }

        impl Case {
            pub const ALL: &[Self] = &[$(Self::$case),*];
        }
    };
}

cases! {
    // A short read that is the last before a write.
    WriteWithinSkew,
    WriteAtSameAddress,
    WriteTooLate,
    WriteElsewhere,
    DeselectedBeforeWrite,

    // A brief read, and a short one that misses exactly one of the conditions.
    BriefAtStart,
    BriefBetween,
    BriefAtEnd,
    BriefInARow,
    ExactlyAThird,
    JustOverAThird,
    OverAThirdOfOneNeighbour,
    OverAThirdTogether,
    NoFullNeighbour,
    LineChangesTwice,
    WithinPage,

    // The data lines of a write.
    UnusedLineIsLate,
    UnusedLineLeaves,
    UpperLineIsLate,
    UpperLineLeaves,
    FloatsEarly,
    ChangesEarly,
    ChangesBeforeTheWindow,
    StillArriving,

    // The first write after RESET# rises.
    WriteMeetsRecovery,
    WriteMissesRecovery,
    /// Sooner than the table's tRSP.
    ProtectionInTime,
    ProtectionTooSoon,
    OtherCommandTooSoon,
    /// 60h, to a part without in-system protection.
    NoSuchProtection,

    // The first read after VCC comes on, and after autoselect is entered or left.
    StrobesFallAfterPower,
    StrobesLowBeforePower,
    ReadAfterEntry,
    ReadAfterExit,
}
