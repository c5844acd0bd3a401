//! The figures that time the stimulus, transcribed from the datasheets a second time.
//!
//! The RTL has no use for most host-side limits, so it cannot catch a slip in them. These figures
//! do: the checker, which reads `data/parts/*.toml`, must accept each of them and refuse 1 ps less.
//! A part that runs on the generic core is timed by its own file, to which its tests hold a copy.

use crate::part::{Parameter as P, Part, Side};
use crate::time::Time;

/// Parameters that share a row, and that row in nanoseconds: one figure a grade, or one for all.
type Rows = &'static [(&'static [P], &'static [i64])];

const CYCLE: &[P] = &[P::Rc, P::Acc, P::Ce, P::Wc];
const PULSE: &[P] = &[P::Wp, P::Cp];
const PULSE_HIGH: &[P] = &[P::Wph, P::Cph];

const EVERY_PART: Rows = &[
    (&[P::As, P::Dh, P::Cs, P::Ch, P::Ws, P::Wh, P::Ghwl, P::Ghel, P::Oeh], &[0]),
    (&[P::OehPolling], &[10]),
    (&[P::Rp, P::Vidr], &[500]),
    (&[P::ReadyBusy], &[20_000]),
    (&[P::Vcs], &[50_000]),
];

const AFTER_AM29F016: Rows =
    &[(&[P::Rb], &[0]), (&[P::Rh], &[50]), (&[P::ReadyIdle], &[500]), (&[P::Rsp], &[4_000])];

const THREE_VOLT: Rows =
    &[(&[P::Elfl, P::Elfh], &[5]), (PULSE_HIGH, &[30]), (&[P::Rpd], &[20_000])];

const BANKED: Rows = &[(&[P::Aht, P::Srw], &[0]), (&[P::Rrb], &[4_000])];

const AM29F016: Rows = &[
    (CYCLE, &[70, 90, 120, 150]),
    (&[P::Oe], &[40, 40, 50, 75]),
    (&[P::Df], &[20, 20, 30, 35]),
    (&[P::Ah, P::Ds, P::Wp, P::Cp], &[40, 45, 50, 50]),
    (PULSE_HIGH, &[20]),
    (&[P::Oes], &[0]),
    (&[P::Rh], &[500]),
    (&[P::ReadyIdle], &[20_000]),
    (&[P::Vlht, P::Oesp], &[4_000]),
];

const AM29F032B: Rows = &[
    (CYCLE, &[70, 90]),
    (&[P::Oe], &[40]),
    (&[P::Df, P::Wph, P::Cph], &[20]),
    (&[P::Ah, P::Ds, P::Wp, P::Cp], &[40, 45]),
];

const SIXTEEN_BIT: Rows = &[
    (CYCLE, &[70, 80, 90, 120]),
    (&[P::Fhqv], &[70, 80, 90, 120]),
    (&[P::Oe], &[30, 30, 35, 50]),
    (&[P::Df], &[25, 25, 30, 30]),
    (&[P::Ah], &[45, 45, 45, 50]),
    (&[P::Ds], &[35, 35, 45, 50]),
    (PULSE, &[35, 35, 35, 50]),
];

const AM29LV800B: Rows = &[(&[P::Oes], &[0])];

const AM29DL400B: Rows = &[(&[P::Aso], &[45, 45, 45, 50]), (&[P::Oeph], &[20, 20, 20, 25])];

const AM29PDL128G: Rows = &[
    (CYCLE, &[70, 70, 80, 90]),
    (&[P::Fhqv], &[70, 70, 80, 90]),
    (&[P::Oe, P::Pacc], &[25, 25, 30, 35]),
    (&[P::Df], &[25, 25, 30, 30]),
    (&[P::Ah], &[45]),
    (&[P::Ds], &[35, 35, 35, 45]),
    (PULSE, &[35]),
    (&[P::Aso], &[12, 12, 15, 15]),
    (&[P::Oeph], &[20]),
    (&[P::Vhh], &[250]),
];

/// The host's limit for `parameter`, if the part has one.
pub(super) fn host_limit(part: Part, parameter: P) -> Option<Time> {
    if !part.has_own_top() {
        // tOH binds only a host that has a hold time of its own.
        let binds = parameter.bound(Side::Host).is_some() && parameter != P::Oh;
        return part.limit(parameter).filter(|_| binds);
    }
    let tables: &[Rows] = match part.name() {
        "am29f016" => &[AM29F016],
        "am29f032b" => &[AFTER_AM29F016, AM29F032B],
        "am29lv800bt" | "am29lv800bb" => &[AFTER_AM29F016, THREE_VOLT, SIXTEEN_BIT, AM29LV800B],
        "am29dl400bt" | "am29dl400bb" => {
            &[AFTER_AM29F016, THREE_VOLT, BANKED, SIXTEEN_BIT, AM29DL400B]
        }
        "am29pdl128g" => &[AFTER_AM29F016, THREE_VOLT, BANKED, AM29PDL128G],
        _ => &[],
    };
    let mut rows = tables.iter().copied().flatten().chain(EVERY_PART);
    let (_, row) = rows.find(|(parameters, _)| parameters.contains(&parameter))?;
    Some(Time::ns(*row.get(part.column).unwrap_or(&row[0])))
}

// Times that the datasheets give in their text and notes. The RTL has its own copy of each.
pub(super) const SHORTEST_WRITE: Time = Time::ns(5);
pub(super) const PROTECT_PULSE: Time = Time::us(150);
pub(super) const UNPROTECT_PULSE: Time = Time::ms(15);
pub(super) const PPB_PROGRAM: Time = Time::us(100);
pub(super) const PPB_ERASE: Time = Time::us(1200);
pub(super) const PASSWORD_CHECK: Time = Time::us(2);

/// How long a program and an erase of protected sectors show status.
pub(super) fn refusals(part: Part) -> [Time; 2] {
    let own = &part.datasheet.performance;
    if !part.has_own_top() {
        return [own.refused_program, own.refused_erase];
    }
    [Time::us(if part.name().starts_with("am29f") { 2 } else { 1 }), Time::us(100)]
}
