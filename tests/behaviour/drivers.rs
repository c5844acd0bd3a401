//! What real drivers send. The part must come through reading array data, with nothing changed.

use norbench::{Bench, Code, Result, Severity, Time, Width};

use crate::common::{bench, variants_and_widths};

const UNLOCK_PAIRS: [[u32; 2]; 6] = [
    [0x555, 0x2AA],
    [0x555, 0xAAA],
    [0x5555, 0x2AAA],
    [0xAAA, 0x555],
    [0x2AA, 0x555],
    [0x2AAA, 0x5555],
];

fn is_narrow(bench: &Bench) -> bool {
    Some(&bench.width()) != bench.part().widths().last()
}

fn command(bench: &mut Bench, [first, second]: [u32; 2], opcode: u32) -> Result<()> {
    bench.write(first, 0xAA)?;
    bench.write(second, 0x55)?;
    bench.write(first, opcode)
}

fn own_pair(bench: &Bench, base: u32) -> [u32; 2] {
    if is_narrow(bench) { [0xAAA, 0x555] } else { [0x555, 0x2AA] }.map(|address| base + address)
}

/// Runs `driver` on every part and width, whose first 64 KiB hold 5A, and requires that
/// those stay intact and every finding is a warning with one of `tolerated`.
fn on_every_part(tolerated: &[Code], driver: impl Fn(&mut Bench) -> Result<()>) -> Result<()> {
    let pattern = [0x5A; 0x1_0000];
    for (part, width) in variants_and_widths() {
        let mut bench = bench(part, width);
        bench.load(0, &pattern)?;
        driver(&mut bench)?;
        bench.wait(Time::s(1))?;
        assert!(bench.is_ready(), "{part} {width}");
        bench.verify_bytes(0, &pattern)?;
        let report = bench.finish()?;
        let is_tolerated =
            |severity, code| severity == Severity::Warning && tolerated.contains(code);
        assert!(
            report.findings.iter().all(|one| is_tolerated(one.severity, &one.code)),
            "{report}"
        );
    }
    Ok(())
}

/// Polls as Linux does, until two whole words are equal. Returns how many pairs were not.
fn poll_whole_words(bench: &mut Bench, address: u32, pause: Time) -> Result<u32> {
    let mut unequal = 0;
    while bench.read(address)? != bench.read(address)? {
        unequal += 1;
        assert!(unequal < 100, "{} never settles", bench.part());
        bench.wait(pause)?;
    }
    Ok(unequal)
}

#[test]
fn a_probe_gets_an_id_from_just_the_unlock_pairs_that_the_part_decodes() -> Result<()> {
    // On the Am29PDL128G, 2AAA has A11 high.
    on_every_part(&[Code::Sequence, Code::NotPromised], |bench| {
        let compared = if is_narrow(bench) { 0xFFF } else { 0x7FF };
        for pair in UNLOCK_PAIRS {
            command(bench, pair, 0x90)?;
            let decodes = pair.map(|address| address & compared) == own_pair(bench, 0);
            assert_eq!(bench.read(0)?.value().unwrap() & 0xFF, if decodes { 0x01 } else { 0x5A });
            command(bench, pair, 0xF0)?;
            bench.write(0, 0xFF)?;
            bench.write(0, 0x90)?;
            bench.verify_bytes(0, &[0x5A; 4])?;
        }
        Ok(())
    })
}

#[test]
fn only_the_am29pdl128g_answers_a_cfi_probe() -> Result<()> {
    on_every_part(&[Code::Sequence], |bench| {
        let scale = if is_narrow(bench) { 2 } else { 1 };
        for address in [0x55, 0x555] {
            bench.write(address * scale, 0x98)?;
            let answers = bench.part().name() == "am29pdl128g" && address == 0x55;
            let letter = bench.read(0x10 * scale)?.value().unwrap() as u8;
            assert_eq!(letter, if answers { b'Q' } else { 0x5A });
            bench.write(0, 0xF0)?;
            bench.write(0, 0xFF)?;
        }
        Ok(())
    })
}

#[test]
fn linux_may_suspend_and_resume_when_no_erase_is_running() -> Result<()> {
    on_every_part(&[Code::Sequence], |bench| {
        for opcode in [0xB0, 0x30] {
            bench.write(0, opcode)?;
            assert_eq!(poll_whole_words(bench, 0, Time::ZERO)?, 0);
        }
        Ok(())
    })
}

#[test]
fn u_boot_unlocks_and_polls_at_the_base_of_the_sector() -> Result<()> {
    on_every_part(&[], |bench| {
        // The Am29PDL128G does not promise to unlock in the boot sectors that have A11 high.
        let widest = *bench.part().widths().last().unwrap();
        let sectors = bench.part().sectors().filter(|one| one.address(widest).0 & 0x800 == 0);
        let base = sectors.last().unwrap().address(bench.width()).0;
        let pair = own_pair(bench, base);
        command(bench, pair, 0xA0)?;
        bench.write(base, 0x12)?;
        assert!(poll_whole_words(bench, base, Time::us(1))? > 0);
        bench.verify(base, 0x12)?;

        command(bench, pair, 0x80)?;
        bench.write(pair[0], 0xAA)?;
        bench.write(pair[1], 0x55)?;
        bench.write(base, 0x30)?;
        assert!(poll_whole_words(bench, base, Time::ms(100))? > 0);
        bench.verify_bytes(base, &[0xFF; 4])
    })
}

#[test]
fn flashrom_polls_dq6_at_address_0() -> Result<()> {
    let mut bench = bench("am29f016-90".parse()?, Width::X8);
    command(&mut bench, [0x555, 0x2AA], 0xA0)?;
    bench.write(0x12_3456, 0x42)?;
    assert!(poll_whole_words(&mut bench, 0, Time::us(1))? > 0);
    assert_eq!(bench.read(0x12_3456)?, 0x42);
    let report = bench.finish()?;
    assert!(report.findings.iter().all(|one| one.severity == Severity::Warning), "{report}");
    Ok(())
}
