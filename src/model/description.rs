//! A part as the generic core takes it: the `part_t` and `grade_t` of `rtl/core/nor_part_pkg.sv`.

use super::binding::DESCRIPTION_WORDS;
use crate::part::{Duration, Feature, Parameter, Part};
use crate::time::Time;

/// The RTL's `feature_e`, in its order. `None` is the narrow mode, which the widths imply.
const SWITCHES: [Option<Feature>; 29] = {
    use Feature::*;
    [
        Some(ResetPin),
        Some(ReadyPin),
        Some(Protection),
        Some(TemporaryUnprotect),
        Some(AutoselectByVid),
        Some(MultiSectorErase),
        Some(EraseSuspend),
        Some(AutoselectInSuspend),
        Some(Dq5),
        Some(Dq3),
        Some(Dq2),
        None,
        Some(UnlockBypass),
        Some(BypassErase),
        Some(InSystemProtect),
        Some(PageMode),
        Some(Cfi),
        Some(CfiReturnsToAutoselect),
        Some(SecSi),
        Some(WriteProtectPin),
        Some(Acc),
        Some(AdvancedProtection),
        Some(BusyInReset),
        Some(EarlyStatus),
        Some(WriteHoldsWindow),
        Some(ToggleStartsHigh),
        Some(StrictIdAddress),
        Some(DoubtfulA11),
        Some(SkipsPreprogram),
    ]
};

/// The fields of `grade_t`, each with its parameter of `nor_fixed_core`.
pub(super) const DELAYS: [(&str, Parameter); 12] = [
    ("TAcc", Parameter::Acc),
    ("TCe", Parameter::Ce),
    ("TFhqv", Parameter::Fhqv),
    ("TPacc", Parameter::Pacc),
    ("TOe", Parameter::Oe),
    ("TDf", Parameter::Df),
    ("TFlqz", Parameter::Flqz),
    ("TOh", Parameter::Oh),
    ("TBusy", Parameter::Busy),
    ("TRh", Parameter::Rh),
    ("TReadyBusy", Parameter::ReadyBusy),
    ("TReadyIdle", Parameter::ReadyIdle),
];

// The widths of the lists, in words.
const RUNS: usize = 8;
const BANK_STARTS: usize = 3;
const GROUPED: usize = 16;
const CFI: usize = 28;

/// One grade of a part, packed.
pub(crate) struct Description([u32; DESCRIPTION_WORDS]);

impl Description {
    pub fn of(part: Part) -> Self {
        let sheet = part.datasheet;
        // As the RTL lists them, the most significant word first.
        let mut words = vec![switches(part).map(|(bit, _)| 1 << bit).sum()];

        words.extend([part.bytes(), part.widest().bytes(), part.sectors().count() as u32]);
        let runs = part.variant.sectors.iter().map(|&(count, kib)| count << 16 | kib);
        words.extend(extended::<RUNS>(runs));
        words.extend(extended::<BANK_STARTS>(bank_starts(part)));
        let mut shared = [0; GROUPED];
        for (sector, is_grouped) in grouped(part).enumerate() {
            shared[GROUPED - 1 - sector / 32] |= u32::from(is_grouped) << (sector % 32);
        }
        words.extend(shared);

        words.push(part.command_lines(part.widest()));
        words.extend(sheet.unlock);
        words.push(sheet.manufacturer_id);
        words.extend(device_id(part));
        let cfi =
            part.variant.cfi.chunks(4).map(|bytes| padded::<4>(bytes.iter().map(|&b| b.into())));
        words.extend(padded::<CFI>(cfi.map(|bytes| bytes.iter().fold(0, |word, b| word << 8 | b))));

        let pairs = durations(part).into_iter().flat_map(|(_, one)| [one.typical, one.max]);
        for time in pairs.chain(times(part).map(|(_, time)| time)) {
            words.extend([(time.as_ps() >> 32) as u32, time.as_ps() as u32]);
        }
        words.extend(DELAYS.map(|(_, parameter)| delay_ns(part, parameter)));

        words.reverse();
        Self(words.try_into().expect("the fields are those of the RTL"))
    }

    /// `{part_t, grade_t}`, the least significant word first.
    pub fn words(&self) -> &[u32; DESCRIPTION_WORDS] {
        &self.0
    }
}

/// With zeros before it, as the RTL extends a short list.
fn extended<const N: usize>(items: impl Iterator<Item = u32>) -> impl Iterator<Item = u32> {
    padded::<N>(Vec::from_iter(items).into_iter().rev()).into_iter().rev()
}

/// With zeros after it. The part file's limits keep every list within its field.
fn padded<const N: usize>(mut items: impl Iterator<Item = u32>) -> [u32; N] {
    std::array::from_fn(|_| items.next().unwrap_or(0))
}

fn switch_name(switch: Option<Feature>) -> String {
    switch.map_or("HasNarrowMode".to_owned(), |feature| format!("Has{feature:?}"))
}

/// Those that are on, each with its bit and its name in the RTL.
pub(super) fn switches(part: Part) -> impl Iterator<Item = (usize, String)> {
    let is_on = move |switch: Option<Feature>| {
        switch.map_or(part.widths().len() > 1, |feature| part.has(feature))
    };
    let on = SWITCHES.into_iter().enumerate().filter(move |&(_, switch)| is_on(switch));
    on.map(|(bit, switch)| (bit, switch_name(switch)))
}

/// The offsets of the banks after the first.
pub(super) fn bank_starts(part: Part) -> impl Iterator<Item = u32> {
    let pairs = part.sectors().zip(part.sectors().skip(1));
    pairs.filter(|(low, high)| low.bank != high.bank).map(|(_, high)| high.start.0)
}

/// For each sector, whether it shares its protection with the one before.
pub(super) fn grouped(part: Part) -> impl Iterator<Item = bool> {
    let runs = part.variant.groups.iter();
    runs.flat_map(|&(count, size)| (0..count * size).map(move |sector| sector % size != 0))
}

pub(super) fn device_id(part: Part) -> [u32; 3] {
    let word_at = |wanted| part.variant.device_id.iter().find(|&&(address, _)| address == wanted);
    [0x01, 0x0E, 0x0F].map(|address| word_at(address).map_or(0, |&(_, word)| word))
}

/// The pairs of `times_t`, each with its parameter of `nor_fixed_core`.
pub(super) fn durations(part: Part) -> [(&'static str, Duration); 6] {
    let program = |narrow, accelerated| part.program_time(part.width(narrow), accelerated);
    [
        ("TProgram", program(false, false)),
        ("TProgramNarrow", program(true, false)),
        ("TProgramAcc", program(false, true)),
        ("TProgramAccNarrow", program(true, true)),
        ("TSectorErase", part.datasheet.performance.sector_erase),
        ("TChipErase", part.datasheet.performance.chip_erase),
    ]
}

/// The rest of `times_t`, likewise.
pub(super) fn times(part: Part) -> [(&'static str, Time); 5] {
    let performance = &part.datasheet.performance;
    [
        ("TWindow", performance.erase_window),
        ("TSuspend", performance.suspend),
        ("TRefusedProgram", performance.refused_program),
        ("TRefusedErase", performance.refused_erase),
        ("TDataSettle", performance.data_settle),
    ]
}

/// 0 if the part has no such delay.
pub(super) fn delay_ns(part: Part, parameter: Parameter) -> u32 {
    (part.limit(parameter).unwrap_or_default().as_ps() / 1000) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_switches_are_those_of_the_rtl_in_its_order() {
        let package = include_str!("../../rtl/core/nor_part_pkg.sv");
        let names = package.lines().filter_map(|line| line.trim().split([',', ' ']).next());
        let in_rtl: Vec<&str> = names.filter(|name| name.starts_with("Has")).collect();
        assert_eq!(in_rtl, SWITCHES.map(switch_name));
    }

    #[test]
    fn every_feature_of_a_part_file_reaches_the_core() {
        // The groups themselves are in the geometry.
        for &feature in Feature::ALL.iter().filter(|&&one| one != Feature::SectorGroups) {
            assert!(SWITCHES.contains(&Some(feature)), "{feature:?}");
        }
    }
}
