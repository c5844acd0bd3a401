//! `timing` puts one parameter where it is told, and leaves the others legal where it can.

use norbench::{Bench, Code, Parameter as P, Part, Report, Side, Time};

/// Reads and writes in each order, with polling.
fn workout(part: Part, parameter: P, time: Time) -> Report {
    let mut bench = Bench::new(part);
    bench.set_timing(parameter, time).unwrap();
    for address in [0x100, 0x101, 0x200] {
        bench.read(address).unwrap();
    }
    bench.write(0x300, 0xF0).unwrap();
    bench.read(0x400).unwrap();
    for (address, data) in [(0x555, 0xAA), (0x2AA, 0x55), (0x555, 0xA0), (0x500, 0)] {
        bench.write(address, data).unwrap();
    }
    for address in [0x500, 0x500, 0x510, 0x510] {
        bench.read(address).unwrap();
    }
    bench.finish().unwrap()
}

#[test]
fn every_grade_passes_at_each_limit_and_fails_1_ps_inside_it() {
    let parameters = [
        P::Rc,
        P::Acc,
        P::Ce,
        P::Oe,
        P::Pacc,
        P::Df,
        P::OehPolling,
        P::Wc,
        P::As,
        P::Ah,
        P::Ds,
        P::Dh,
        P::Wp,
        P::Wph,
        P::Ch,
        P::Cp,
        P::Cph,
        P::Wh,
        P::Oeph,
        P::Aso,
    ];
    for part in Part::all() {
        for parameter in parameters {
            let Some(limit) = part.limit(parameter) else { continue };
            let legal = workout(part, parameter, limit);
            assert!(
                legal.findings.iter().all(|one| one.code == Code::Timing(P::Aso)),
                "{parameter}\n{legal}"
            );

            let short = limit - Time::ps(1);
            let report = workout(part, parameter, short);
            let row = report.row(parameter, Side::Host).unwrap();
            assert!(row.worst == Some(short) && row.violations > 0, "{parameter}\n{report}");
        }
    }
}

#[test]
fn toggle_polling_works_however_early_oe_falls() {
    let mut bench = Bench::new("am29f016-90".parse().unwrap());
    bench.set_timing(P::OehPolling, Time::ns(10)).unwrap();
    bench.erase_sectors([0]).unwrap();
    let report = bench.finish().unwrap();
    assert!(report.is_clean() && report.duration > Time::s(1), "{report}");
}

#[test]
fn shortening_one_parameter_breaks_no_other() {
    let part: Part = "am29lv800bb-90".parse().unwrap();
    for parameter in [
        P::Acc,
        P::Ce,
        P::Oe,
        P::Df,
        P::OehPolling,
        P::Wc,
        P::Ah,
        P::Ds,
        P::Wp,
        P::Wph,
        P::Cp,
        P::Cph,
    ] {
        let report = workout(part, parameter, part.limit(parameter).unwrap() - Time::ns(5));
        let timing = report.findings.iter().filter(|one| matches!(one.code, Code::Timing(_)));
        assert!(
            timing.into_iter().all(|one| one.code == parameter.into()),
            "{parameter}\n{report}"
        );
    }
}

#[test]
fn lengthening_a_parameter_breaks_nothing() {
    let part: Part = "am29pdl128g-70".parse().unwrap();
    for parameter in [
        P::Rc,
        P::Acc,
        P::Ce,
        P::Oe,
        P::Pacc,
        P::Df,
        P::Oeh,
        P::OehPolling,
        P::Aso,
        P::Aht,
        P::Oeph,
        P::Wc,
        P::As,
        P::Ah,
        P::Ds,
        P::Dh,
        P::Wp,
        P::Wph,
        P::Cs,
        P::Ch,
        P::Ghwl,
        P::Cp,
        P::Cph,
        P::Ws,
        P::Wh,
        P::Ghel,
        P::Srw,
    ] {
        let report = workout(part, parameter, Time::ns(200));
        assert!(report.is_clean(), "{parameter}\n{report}");
        let worst = report.row(parameter, Side::Host).unwrap().worst;
        assert!(worst.is_none_or(|worst| worst >= Time::ns(200)), "{parameter}\n{report}");
    }
}
