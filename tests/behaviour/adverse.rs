//! The adverse part: what it does that the usual one does not, and that a right driver survives it.

use std::collections::BTreeSet;

use norbench::{Bench, Catalogue, Durations, Level, Options, Parameter, Part, Pin, Result, Time};

use crate::run;

const DQ7: u32 = 0x80;
const DQ5: u32 = 0x20;

pub fn adverse(part: &str, seed: u16) -> Result<Bench> {
    Bench::with_options(part.parse()?, &Options::default().adverse(true).seed(seed))
}

pub fn command(bench: &mut Bench, opcode: u32) -> Result<()> {
    bench.write(0x555, 0xAA)?;
    bench.write(0x2AA, 0x55)?;
    bench.write(0x555, opcode)
}

pub fn read(bench: &mut Bench, address: u32) -> Result<u32> {
    Ok(bench.read(address)?.value().expect("the read is long enough"))
}

pub fn begin_erase(bench: &mut Bench, sector: u32) -> Result<()> {
    command(bench, 0x80)?;
    bench.write(0x555, 0xAA)?;
    bench.write(0x2AA, 0x55)?;
    bench.write(sector, 0x30)
}

/// From the end of the last write until RY/BY# rises.
fn time_to_ready(bench: &mut Bench) -> Result<Time> {
    let start = bench.now();
    bench.wait_ready()?;
    Ok(bench.now() - start)
}

fn cut_power(bench: &mut Bench) -> Result<()> {
    bench.set(Pin::Vcc, Level::Low)?;
    bench.wait(Time::us(1))?;
    bench.set(Pin::Vcc, Level::High)?;
    bench.wait(Time::us(50))
}

#[test]
fn the_built_in_algorithms_pass_on_every_part() -> Result<()> {
    let mut seen = BTreeSet::new();
    let variants: Vec<Part> =
        Catalogue::new().parts().filter(|one| seen.insert(one.name())).collect();
    for (seed, part) in (0..).zip(variants) {
        let durations = if seed % 3 == 0 { Durations::Max } else { Durations::Typical };
        let options = Options::default().adverse(true).seed(seed).durations(durations);
        let mut bench = Bench::with_options(part, &options)?;
        bench.identify()?;
        bench.program_bytes(0, &[0x00, 0x5A, 0xA5, 0x7F, 0x80, 0x20, 0xDF, 0x01])?;
        bench.erase_sectors([0])?;
        bench.verify_bytes(0, &[0xFF; 8])?;
        let report = bench.finish()?;
        assert!(report.findings.is_empty(), "{report}");
    }
    Ok(())
}

#[test]
fn a_program_takes_from_half_the_typical_time_up_to_the_maximum() -> Result<()> {
    let mut bench = adverse("am29lv800bb-90", 1)?;
    let mut times = Vec::new();
    for address in 0..64 {
        command(&mut bench, 0xA0)?;
        bench.write(address, 0)?;
        times.push(time_to_ready(&mut bench)?);
    }
    let (least, most) = (*times.iter().min().unwrap(), *times.iter().max().unwrap());
    assert!((Time::ns(5_400)..Time::us(11)).contains(&least), "{least}");
    assert!((Time::ns(359_900)..=Time::us(360)).contains(&most), "{most}");
    assert!(times.iter().collect::<BTreeSet<_>>().len() > 32);
    Ok(())
}

#[test]
fn the_slowest_erase_takes_its_maximum_and_the_time_to_program_each_word_to_0() -> Result<()> {
    let options = Options::default().adverse(true).durations(Durations::Max);
    // SA1, and the last sectors of the top-boot parts.
    for (part, sector, words) in [
        ("am29lv800bb-90", 0x2000, 4096),
        ("am29lv800bt-90", 0x7E000, 8192),
        ("am29dl400bt-90", 0x3E000, 8192),
    ] {
        let mut bench = Bench::with_options(part.parse()?, &options)?;
        begin_erase(&mut bench, sector)?;
        let expected = Time::us(50) + Time::s(15) + Time::us(360) * words;
        let early = expected - time_to_ready(&mut bench)?;
        assert!((Time::ZERO..Time::ns(90)).contains(&early), "{early}");
        let report = bench.finish()?;
        assert!(report.findings.is_empty(), "{report}");
        assert!(
            report.timing.iter().any(|row| row.parameter == Parameter::Whwh2 && row.count == 1)
        );
    }
    Ok(())
}

#[test]
fn a_poll_does_not_end_the_slowest_program_early() -> Result<()> {
    let options = Options::default().adverse(true).durations(Durations::Max);
    let mut bench = Bench::with_options("am29lv800bb-90".parse()?, &options)?;
    command(&mut bench, 0xA0)?;
    bench.write(0, 0)?;
    // Within the last eighth of its 360 us.
    bench.wait(Time::us(350))?;
    for _ in 0..3 {
        assert_eq!(read(&mut bench, 0)? & (DQ7 | DQ5), DQ7);
    }
    assert!(time_to_ready(&mut bench)? > Time::us(9));
    Ok(())
}

#[test]
fn only_undefined_bits_are_random() -> Result<()> {
    let mut bench = adverse("am29lv800bb-90", 2)?;
    let varying = |bench: &mut Bench, address| -> Result<u32> {
        let first = read(bench, address)?;
        (0..32).try_fold(0, |lines, _| Ok(lines | read(bench, address)? ^ first))
    };
    assert_eq!(varying(&mut bench, 0)?, 0);
    command(&mut bench, 0x90)?;
    assert_eq!(varying(&mut bench, 0)?, 0xFF00);
    assert_eq!(varying(&mut bench, 1)?, 0);
    assert_eq!(varying(&mut bench, 2)?, 0xFF00);
    bench.write(0, 0xF0)?;

    // Table 6 defines DQ7, DQ5 and DQ3 in an erase. DQ6 and DQ2 toggle, and DQ7 needs its sector.
    begin_erase(&mut bench, 0x2000)?;
    bench.wait(Time::us(60))?;
    assert_eq!(varying(&mut bench, 0x2000)?, 0xFF57);
    assert_eq!(varying(&mut bench, 0x8000)?, 0xFFD3);
    Ok(())
}

#[test]
fn the_last_poll_shows_dq7_early_or_dq5_and_the_next_read_is_data() -> Result<()> {
    let (mut bench, mut endings) = (adverse("am29lv800bb-90", 3)?, BTreeSet::new());
    for address in 0..16 {
        command(&mut bench, 0xA0)?;
        bench.write(address, 0x1200)?;
        let last = loop {
            match read(&mut bench, address)? {
                status if status & (DQ7 | DQ5) == DQ7 => bench.wait(Time::us(3))?,
                last => break last,
            }
        };
        endings.extend((last != 0x1200).then_some(last & (DQ7 | DQ5)));
        assert_eq!(read(&mut bench, address)?, 0x1200);
    }
    assert_eq!(Vec::from_iter(endings), [0, DQ7 | DQ5]);
    Ok(())
}

#[test]
fn a_host_that_waits_for_ry_by_reads_its_data_at_once() -> Result<()> {
    let mut bench = adverse("am29lv800bb-90", 4)?;
    for address in 0..32 {
        command(&mut bench, 0xA0)?;
        bench.write(address, 0x1234)?;
        read(&mut bench, address)?;
        bench.wait_ready()?;
        assert_eq!(read(&mut bench, address)?, 0x1234);
    }
    Ok(())
}

#[test]
fn a_cut_program_is_anywhere_from_untouched_to_complete_and_an_early_cut_does_less() -> Result<()> {
    let words_after = |time: Time| -> Result<Vec<u32>> {
        let mut bench = adverse("am29lv800bb-90", 5)?;
        let cut = |address| {
            command(&mut bench, 0xA0)?;
            bench.write(address, 0)?;
            bench.wait(time)?;
            cut_power(&mut bench)?;
            read(&mut bench, address)
        };
        (0..48).map(cut).collect()
    };
    // Both cuts come before the fastest program has ended.
    let (early, late) = (words_after(Time::ns(100))?, words_after(Time::us(5))?);
    assert!(early.contains(&0xFFFF) && late.contains(&0));
    assert!(late.iter().any(|word| ![0, 0xFFFF].contains(word)));
    assert!(early.iter().zip(&late).all(|(early, late)| late & !early == 0) && early != late);
    Ok(())
}

#[test]
fn a_cut_erase_goes_from_untouched_through_zeros_to_erased() -> Result<()> {
    let options = Options::default().adverse(true).durations(Durations::Max);
    let mut bench = Bench::with_options("am29lv800bb-90".parse()?, &options)?;
    // The whole takes 16.5 s.
    let mut word_after = |seconds: i64| {
        bench.load(0x2000, &[0x5A; 2])?;
        begin_erase(&mut bench, 0x2000)?;
        bench.wait(Time::s(seconds))?;
        cut_power(&mut bench)?;
        read(&mut bench, 0x2000)
    };
    assert_eq!(word_after(1)?, 0x5A5A);
    assert_eq!(word_after(3)? & !0x5A5A, 0);
    assert_eq!(word_after(5)?, 0);
    assert!(![0, 0x5A5A, 0xFFFF].contains(&word_after(11)?));
    assert_eq!(word_after(16)?, 0xFFFF);
    Ok(())
}

#[test]
fn the_flag_and_the_header_make_the_same_part_and_the_report_gives_its_seed() {
    let script = "command 90; read 0; read 0";
    let by_flag = run(script, "--part am29lv800bb-90 --adverse --seed 7").exits(0).json();
    let by_header = run(&format!("adverse; {script}"), "--part am29lv800bb-90 --seed 7").json();
    let other = run(script, "--part am29lv800bb-90 --adverse --seed 8").json();
    assert_eq!(crate::reads(&by_flag, "data"), crate::reads(&by_header, "data"));
    assert_ne!(crate::reads(&by_flag, "data"), crate::reads(&other, "data"));
    assert!(by_flag["notes"].to_string().contains("adverse, with seed 7"), "{by_flag:#}");
}

#[test]
fn regress_repeats_an_adverse_failure_with_its_seed() {
    let folder = crate::common::Folder::new();
    folder.write("id.nor", "part am29lv800bb-90\ncommand 90\nread 0 expect 0001\nwrite 0 F0\n");
    folder.norbench("regress id.nor").exits(0);
    let failed = folder.norbench("regress id.nor --adverse --seed 3").exits(1);
    assert!(failed.stdout.contains("--adverse --seed 3"), "{failed:?}");
}
