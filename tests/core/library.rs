//! The library, as a user's own tests would use it.

use norbench::{
    Bench, Code, Error, Level, Options, Parameter, Part, Pin, Time, Verdict, Width, ZeroToOne,
};

use crate::common::{bench, part};

#[test]
fn models_are_independent_on_one_thread_and_can_move_between_threads() {
    let mut benches: Vec<Bench> = Part::all().step_by(3).map(Bench::new).collect();
    for (data, bench) in (0..).zip(&mut benches) {
        bench.program(0x10, data).unwrap();
    }
    let threads: Vec<_> = (0..)
        .zip(benches)
        .map(|(data, mut bench)| {
            std::thread::spawn(move || {
                let mut local = Bench::new(bench.part());
                local.program(0x10, 0x7E).unwrap();
                assert_eq!(bench.read(0x10).unwrap(), data);
                assert!(bench.finish().unwrap().is_clean());
                local
            })
        })
        .collect();
    for thread in threads {
        assert_eq!(thread.join().unwrap().read(0x10).unwrap(), 0x7E);
    }
}

#[test]
fn identify_returns_the_three_word_id_of_the_am29pdl128g() {
    let identity = bench(part("am29pdl128g"), Width::X16).identify().unwrap();
    assert_eq!(identity.manufacturer, 0x0001);
    assert_eq!(identity.device, [0x227E, 0x220D, 0x2200]);
}

#[test]
fn the_narrow_mode_has_the_low_half_at_the_even_address() {
    let mut bench = Bench::new(part("am29lv800bt"));
    bench.program_bytes(0x10, &[0x34, 0x12, 0x78]).unwrap();
    bench.verify(0x10, 0x1234).unwrap();
    bench.set(Pin::ByteN, Level::Low).unwrap();
    bench.verify_bytes(0x20, &[0x34, 0x12, 0x78, 0xFF]).unwrap();
    assert_eq!(bench.contents()[0x20..0x24], [0x34, 0x12, 0x78, 0xFF]);
    assert!(bench.finish().unwrap().is_clean());
}

#[test]
fn an_algorithm_that_does_not_do_its_job_fails_the_run() {
    type Job = fn(&mut Bench) -> norbench::Result<()>;
    let jobs: [(Job, Code); 5] = [
        (|bench| bench.stick_word(0).and_then(|()| bench.program(0, 0)), Code::Timeout),
        (|bench| bench.stick_sector(0).and_then(|()| bench.erase_chip()), Code::Timeout),
        (|bench| bench.protect(0).and_then(|()| bench.program(0, 0)), Code::Mismatch),
        (|bench| bench.program(0, 0).and_then(|()| bench.program(0, 0x80)), Code::Timeout),
        (
            |bench| bench.set(Pin::ResetN, Level::Low).and_then(|()| bench.erase_sectors([0])),
            Code::Timeout,
        ),
    ];
    for (job, code) in jobs {
        let mut bench = Bench::new(part("am29f032b"));
        job(&mut bench).unwrap();
        let report = bench.finish().unwrap();
        assert!(report.verdict == Verdict::Fail && report.has(code), "{report}");
    }
}

#[test]
fn a_part_that_hides_a_one_over_a_zero_is_caught_by_the_verify() {
    let options = Options::default().zero_to_one(ZeroToOne::Succeed);
    let mut bench = Bench::with_options(part("am29f032b"), &options).unwrap();
    bench.program(0, 0).unwrap();
    bench.program(0, 0x80).unwrap();
    assert!(bench.now() < Time::us(20));
    let report = bench.finish().unwrap();
    assert!(
        report.has(Code::ZeroToOne) && report.has(Code::Mismatch) && !report.has(Code::Timeout)
    );
}

#[test]
fn a_chip_erase_polls_a_sector_that_is_not_protected() {
    let mut bench = Bench::new(part("am29lv800bb"));
    bench.load(0, &vec![0; 0x8000]).unwrap();
    bench.protect(0).unwrap();
    bench.erase_chip().unwrap();
    bench.expect_finding(Code::Protected);
    bench.verify(0x1FFF, 0).unwrap();
    bench.verify(0x2000, 0xFFFF).unwrap();
    assert!(bench.finish().unwrap().is_clean());
}

#[test]
fn a_request_that_makes_no_sense_is_an_error_and_not_a_finding() {
    let mut bench = Bench::new(part("am29f016"));
    assert!(matches!(bench.read(0x20_0000), Err(Error::Address { .. })));
    assert!(matches!(bench.load(0x1F_FFFF, &[0, 0]), Err(Error::Address { .. })));
    assert!(matches!(bench.write(0, 0x100), Err(Error::Data { .. })));
    assert!(matches!(bench.set(Pin::ByteN, Level::Low), Err(Error::NoSuchFeature { .. })));
    assert!(matches!(bench.set(Pin::CeN, Level::HighVoltage), Err(Error::Level { .. })));
    assert!(matches!(bench.set_timing(Parameter::Rp, Time::ns(1)), Err(Error::Timing { .. })));
    assert!(matches!(bench.wait(Time::ps(-1)), Err(Error::TimeLimit)));
    assert!(matches!(bench.wait(Time::ps(i64::MAX)), Err(Error::TimeLimit)));
    let wide = Options::default().width(Width::X16);
    assert!(matches!(Bench::with_options(bench.part(), &wide), Err(Error::NoSuchWidth { .. })));
    assert!(bench.finish().unwrap().findings.is_empty());
}

#[test]
fn a_run_may_last_until_the_time_limit() {
    let mut bench = Bench::new(part("am29f016"));
    bench.wait(Time::LIMIT - Time::ms(1)).unwrap();
    bench.program(0, 0x12).unwrap();
    assert!(matches!(bench.erase_chip(), Err(Error::TimeLimit)));
}
