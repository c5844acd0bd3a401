//! The facts of each part, transcribed afresh from its datasheet.

use norbench::{Durations, Time, Width};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    F016,
    F032b,
    Lv800b,
    Dl400b,
    Pdl128g,
    F040b,
    F080b,
    F400b,
    Lv160d,
    Sst39sf,
}

/// Offsets count bytes, and durations are those that the bench was asked for.
#[derive(Debug, PartialEq)]
pub struct Chip {
    pub family: Family,
    pub widest: Width,
    /// Where each sector starts, and then where the array ends.
    bounds: Vec<u32>,
    /// Where each bank but the first starts.
    banks: &'static [u32],
    pub manufacturer_id: u32,
    pub device_id: u32,
    /// In the narrow and in the wide mode.
    program: [Time; 2],
    accelerated: [Time; 2],
    pub sector_erase: Time,
    pub chip_erase: Time,
    /// When DQ5 rises, in the narrow and in the wide mode; and likewise with VHH on ACC.
    program_limit: [Time; 2],
    accelerated_limit: [Time; 2],
    pub erase_window: Time,
    pub suspend: Time,
    pub refused_program: Time,
    pub power_up: Time,
    /// How long only DQ7 is valid after an operation.
    pub settling: Time,
}

pub const REFUSED_ERASE: Time = Time::us(100);
pub const SECSI_BYTES: u32 = 256;
const KIB: u32 = 1024;

/// Tables 10 to 13 of the Am29PDL128G, each run with its first address.
const PDL128G_CFI: [(u32, &[u8]); 6] = [
    (0x10, b"QRY\x02\x00\x40\x00\x00\x00\x00\x00"),
    (0x1B, &[0x27, 0x36, 0, 0, 0x04, 0, 0x0A, 0, 0x05, 0, 0x04, 0]),
    (0x27, &[0x18, 0x05, 0, 0, 0, 0x03]),
    (0x2D, &[0x07, 0, 0x20, 0, 0xFD, 0, 0, 0x01, 0x07, 0, 0x20, 0, 0, 0, 0, 0]),
    (0x40, b"PRI13\x04\x02\x01\x01\x07\xE7\x00\x02\xB5\x05\x01\x00"),
    (0x57, &[0x04, 0x27, 0x60, 0x60, 0x27]),
];

/// Tables 5 to 8 of the Am29LV160D.
const LV160D_CFI: [(u32, &[u8]); 5] = [
    (0x10, b"QRY\x02\x00\x40\x00\x00\x00\x00\x00"),
    (0x1B, &[0x27, 0x36, 0, 0, 0x04, 0, 0x0A, 0, 0x05, 0, 0x04, 0]),
    (0x27, &[0x15, 0x02, 0, 0, 0, 0x04]),
    (0x2D, &[0, 0, 0x40, 0, 0x01, 0, 0x20, 0, 0, 0, 0x80, 0, 0x1E, 0, 0, 0x01]),
    (0x40, b"PRI10\x00\x02\x01\x01\x04\x00\x00\x00"),
];

/// From runs of so many sectors of so many KiB.
fn bounds(runs: &[(usize, u32)]) -> Vec<u32> {
    let mut bounds = vec![0];
    for size in runs.iter().flat_map(|&(count, size)| std::iter::repeat_n(size * KIB, count)) {
        bounds.push(bounds[bounds.len() - 1] + size);
    }
    bounds
}

impl Chip {
    pub fn new(name: &str, durations: Durations) -> Self {
        fn either<T>(durations: Durations, typical: T, max: T) -> T {
            if durations == Durations::Max { max } else { typical }
        }
        let seconds = |typical, max| Time::s(either(durations, typical, max));
        let micros = |pair: [i64; 2]| pair.map(Time::us);

        let f016 = || Self {
            family: Family::F016,
            widest: Width::X8,
            bounds: bounds(&[(32, 64)]),
            banks: &[],
            manufacturer_id: 0x01,
            device_id: 0xAD,
            program: micros(either(durations, [7; 2], [300; 2])),
            accelerated: [Time::ZERO; 2],
            sector_erase: seconds(1, 8),
            chip_erase: seconds(32, 256),
            program_limit: micros([300; 2]),
            accelerated_limit: [Time::ZERO; 2],
            erase_window: Time::us(50),
            suspend: Time::us(15),
            refused_program: Time::us(2),
            power_up: Time::us(50),
            settling: Time::ZERO,
        };
        let lv800b = |device_id, runs: &[(usize, u32)]| Self {
            family: Family::Lv800b,
            widest: Width::X16,
            bounds: bounds(runs),
            device_id,
            program: micros(either(durations, [9, 11], [300, 360])),
            sector_erase: either(durations, Time::ms(700), Time::s(15)),
            chip_erase: seconds(14, 19 * 15),
            program_limit: micros([300, 360]),
            suspend: Time::us(20),
            refused_program: Time::us(1),
            ..f016()
        };
        let dl400b = |device_id, runs: &[(usize, u32)], banks| Self {
            family: Family::Dl400b,
            banks,
            chip_erase: seconds(10, 14 * 15),
            ..lv800b(device_id, runs)
        };
        let five_volt = |family, device_id, runs: &[(usize, u32)], chip_erase| Self {
            family,
            bounds: bounds(runs),
            device_id,
            chip_erase,
            suspend: Time::us(20),
            ..f016()
        };
        let f400b = |device_id, runs: &[(usize, u32)]| Self {
            widest: Width::X16,
            program: micros(either(durations, [7, 12], [300, 500])),
            program_limit: micros([300, 500]),
            ..five_volt(Family::F400b, device_id, runs, seconds(11, 11 * 8))
        };
        let lv160d = |device_id, runs: &[(usize, u32)]| Self {
            family: Family::Lv160d,
            program: micros(either(durations, [5, 7], [150, 210])),
            program_limit: micros([150, 210]),
            chip_erase: seconds(25, 35 * 15),
            ..lv800b(device_id, runs)
        };
        let sst39sf = |device_id, sectors| Self {
            family: Family::Sst39sf,
            bounds: bounds(&[(sectors, 4)]),
            manufacturer_id: 0xBF,
            device_id,
            program: micros(either(durations, [14; 2], [20; 2])),
            sector_erase: Time::ms(either(durations, 18, 25)),
            chip_erase: Time::ms(either(durations, 70, 100)),
            erase_window: Time::ZERO,
            power_up: Time::us(100),
            settling: Time::us(1),
            ..f016()
        };

        match name {
            "am29f016" => f016(),
            "am29f032b" => Self {
                family: Family::F032b,
                bounds: bounds(&[(64, 64)]),
                device_id: 0x41,
                chip_erase: seconds(64, 64 * 8),
                suspend: Time::us(20),
                ..f016()
            },
            "am29lv800bt" => lv800b(0x22DA, &[(15, 64), (1, 32), (2, 8), (1, 16)]),
            "am29lv800bb" => lv800b(0x225B, &[(1, 16), (2, 8), (1, 32), (15, 64)]),
            "am29dl400bt" => {
                dl400b(0x220C, &[(6, 64), (1, 16), (1, 32), (4, 8), (1, 32), (1, 16)], &[0x6_0000])
            }
            "am29dl400bb" => {
                dl400b(0x220F, &[(1, 16), (1, 32), (4, 8), (1, 32), (1, 16), (6, 64)], &[0x2_0000])
            }
            "am29pdl128g" => Self {
                family: Family::Pdl128g,
                widest: Width::X32,
                banks: &[0x20_0000, 0x80_0000, 0xE0_0000],
                program: either(durations, [12_600, 16_600].map(Time::ns), micros([210, 330])),
                accelerated: either(durations, [10_500, 14_500].map(Time::ns), micros([240, 120])),
                sector_erase: either(durations, Time::ms(200), Time::s(10)),
                chip_erase: seconds(100, 270 * 10),
                program_limit: micros([210, 330]),
                accelerated_limit: micros([240, 120]),
                erase_window: Time::us(80),
                ..lv800b(0x2222_227E, &[(8, 8), (254, 64), (8, 8)])
            },
            "am29f040b" => five_volt(Family::F040b, 0xA4, &[(8, 64)], seconds(8, 64)),
            "am29f080b" => five_volt(Family::F080b, 0xD5, &[(16, 64)], seconds(16, 128)),
            "am29f400bt" => f400b(0x2223, &[(7, 64), (1, 32), (2, 8), (1, 16)]),
            "am29f400bb" => f400b(0x22AB, &[(1, 16), (2, 8), (1, 32), (7, 64)]),
            "am29lv160dt" => lv160d(0x22C4, &[(31, 64), (1, 32), (2, 8), (1, 16)]),
            "am29lv160db" => lv160d(0x2249, &[(1, 16), (2, 8), (1, 32), (31, 64)]),
            "sst39sf010a" => sst39sf(0xB5, 32),
            "sst39sf020a" => sst39sf(0xB6, 64),
            "sst39sf040" => sst39sf(0xB7, 128),
            _ => panic!("the reference model does not know the {name}"),
        }
    }

    pub fn bytes(&self) -> u32 {
        self.bounds[self.sectors()]
    }

    pub fn sectors(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn span(&self, sector: usize) -> std::ops::Range<u32> {
        self.bounds[sector]..self.bounds[sector + 1]
    }

    pub fn sector(&self, offset: u32) -> usize {
        self.bounds.partition_point(|&bound| bound <= offset) - 1
    }

    pub fn bank(&self, offset: u32) -> usize {
        self.banks.partition_point(|&start| start <= offset)
    }

    /// The first sector of those that are protected together with this one.
    pub fn group(&self, sector: usize) -> usize {
        match (self.family, sector) {
            (Family::F016 | Family::F032b, _) => sector / 4 * 4,
            (Family::F080b, _) => sector / 2 * 2,
            (Family::Pdl128g, 8..=10) => 8,
            (Family::Pdl128g, 11..=261) => 11 + (sector - 11) / 4 * 4,
            _ => sector,
        }
    }

    /// Whether it is one of the 3 V parts, which have unlock bypass and in-system protection.
    pub fn is_low_voltage(&self) -> bool {
        matches!(self.family, Family::Lv800b | Family::Dl400b | Family::Pdl128g | Family::Lv160d)
    }

    pub fn has_reset_pin(&self) -> bool {
        !matches!(self.family, Family::F040b | Family::Sst39sf)
    }

    pub fn cfi(&self, address: u32) -> Option<u32> {
        let table = if self.family == Family::Lv160d { &LV160D_CFI[..] } else { &PDL128G_CFI };
        let find =
            |(first, run): &(u32, &[u8])| run.get(address.checked_sub(*first)? as usize).copied();
        table.iter().find_map(find).map(u32::from)
    }

    /// How long a program takes, and how long one that cannot succeed takes to say so.
    pub fn program_times(&self, width: Width, accelerated: bool) -> (Time, Time) {
        let mode = usize::from(width == self.widest);
        if accelerated {
            (self.accelerated[mode], self.accelerated_limit[mode])
        } else {
            (self.program[mode], self.program_limit[mode])
        }
    }
}
