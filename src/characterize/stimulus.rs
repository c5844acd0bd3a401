//! For each host-side parameter, a few cycles in which that parameter measures a given time and
//! every other has room. Each also checks that the part did what it was told.

use super::figures::host_limit;
use super::lab::{Edge, Lab, PATTERN, fall, rise};
use crate::checker::Code;
use crate::error::Result;
use crate::part::commands::{AUTOSELECT, PROGRAM, RESET, UNLOCK_DATA};
use crate::part::{Parameter as P, Part};
use crate::pins::Pin::{ByteN, CeN, OeN, ResetN, Vcc, WeN};
use crate::pins::{Address, Bits, Level, Pin};
use crate::time::Time;

const ZERO: Time = Time::ZERO;
const ELSEWHERE: Edge = Edge::Address(Address(0x20));
const RELEASE: Edge = Edge::Data(Bits::FLOATING);
const VID: Edge = Edge::Pin(ResetN, Level::HighVoltage);

/// The nearest that a cycle can come to `limit` and break no other. Some rows span the same edges,
/// and where their figures differ, the longest hides the rest.
pub(super) fn reachable(part: Part, parameter: P, limit: Time) -> Time {
    let figure = |other: P| host_limit(part, other).unwrap_or_default();
    limit.max(match parameter {
        P::Ghwl | P::Oes | P::Srw => figure(P::Ghwl).max(figure(P::Oes)).max(figure(P::Srw)),
        P::Ghel => figure(P::Oes).max(figure(P::Srw)),
        P::Oeh | P::OehPolling => figure(P::Dh),
        P::Wc => figure(P::As) + figure(P::Ah),
        _ => limit,
    })
}

pub(super) fn exercise(lab: &mut Lab, parameter: P, time: Time) -> Result<()> {
    match parameter {
        P::Rc | P::Acc | P::Ce | P::Oe | P::Pacc | P::Df => read(lab, parameter, time),
        P::Elfl | P::Elfh | P::Fhqv => switch_width(lab, parameter, time),
        P::Aso | P::Aht | P::Oeph => poll(lab, parameter, time),
        P::Rp | P::Rh => read_after_reset(lab, parameter, time),
        P::Oeh => read_after_command(lab, time),
        P::Ida => read_after_entry(lab, time),
        P::PuRead => read_after_power_up(lab, time),
        P::Rrb => leave_vid(lab, time),
        P::ReadyBusy | P::ReadyIdle | P::Rb | P::Vcs | P::Rsp | P::Vlht | P::Oesp => {
            first_write(lab, parameter, time)
        }
        _ => program(lab, parameter, time),
    }
}

/// When each edge of a write comes. The pulse starts at 0.
struct Write {
    inner: Pin,
    outer: Pin,
    end: Time,
    address: (Time, Time),
    data: (Time, Time),
    outer_low: (Time, Time),
}

impl Write {
    fn roomy(ample: Time, ce_controlled: bool) -> Self {
        let (inner, outer) = if ce_controlled { (CeN, WeN) } else { (WeN, CeN) };
        let around = |margin: Time| (-margin, ample + margin);
        let (address, data, outer_low) = (around(ample), around(ample / 4), around(ample / 2));
        Self { inner, outer, end: ample, address, data, outer_low }
    }

    fn edges(&self, address: Address, data: u32) -> Vec<(Time, Edge)> {
        vec![
            (self.address.0, Edge::Address(address)),
            (self.data.0, Edge::Data(data.into())),
            (self.outer_low.0, fall(self.outer)),
            (ZERO, fall(self.inner)),
            (self.end, rise(self.inner)),
            (self.outer_low.1, rise(self.outer)),
            (self.data.1, RELEASE),
            (self.address.1, ELSEWHERE),
        ]
    }
}

/// The last cycle of a program is the one under test, since its address and data both count.
fn program(lab: &mut Lab, parameter: P, time: Time) -> Result<()> {
    let ample = lab.ample;
    let (address, data) = lab.fresh_word();
    let mut write =
        Write::roomy(ample, matches!(parameter, P::Cp | P::Cph | P::Ws | P::Wh | P::Ghel));
    let mut edges = Vec::new();
    let command = lab.bench.unlock()?;
    if !matches!(parameter, P::Wph | P::Cph) {
        lab.bench.write(command, PROGRAM)?;
    }
    match parameter {
        P::Wp | P::Cp => write.end = time,
        P::As => write.address.0 = -time,
        P::Ah => write.address.1 = time,
        P::Wc => write.address = (-lab.limit(P::As), time - lab.limit(P::As)),
        P::Ds => write.data.0 = write.end - time,
        P::Dh => write.data.1 = write.end + time,
        P::Cs | P::Ws => write.outer_low.0 = -time,
        P::Ch | P::Wh => write.outer_low.1 = write.end + time,
        P::Wph | P::Cph => {
            let start = -time - ample;
            (write.address.0, write.outer_low.0) = (-time, start - ample);
            write.data.0 = lab.limit(P::Dh) - time;
            edges.extend(
                [Edge::Address(command), Edge::Data(PROGRAM.into())]
                    .map(|edge| (start - lab.limit(P::As), edge)),
            );
            edges.extend([(start, fall(write.inner)), (-time, rise(write.inner))]);
        }
        P::OehPolling => {
            (write.data.1, write.outer_low.1) = (write.end + lab.limit(P::Dh), write.address.1);
            edges.extend([
                (write.end + time, fall(OeN)),
                (write.address.1 - lab.limit(P::Aht), rise(OeN)),
            ]);
        }
        // tGHWL, tGHEL, tOES and tSR/W: OE# is still low from a read.
        _ => {
            write.data.0 = ample / 4;
            edges.extend([fall(CeN), fall(OeN)].map(|edge| (-ample * 3, edge)));
            edges.extend([(-ample * 2, rise(CeN)), (-time, rise(OeN))]);
        }
    }
    edges.extend(write.edges(address, data));
    lab.play(edges)?;
    lab.bench.sleep_until_ready()?;
    lab.bench.verify(address, data)
}

/// A read that is sampled and ends at 0.
fn read_edges(access: [Time; 3], address: Address, data: u32) -> Vec<(Time, Edge)> {
    let [by_address, by_ce, by_oe] = access;
    let mut edges =
        vec![(-by_address, Edge::Address(address)), (-by_ce, fall(CeN)), (-by_oe, fall(OeN))];
    edges.extend([Edge::Expect(data), rise(OeN), rise(CeN)].map(|edge| (ZERO, edge)));
    edges
}

fn read(lab: &mut Lab, parameter: P, time: Time) -> Result<()> {
    let ample = lab.ample;
    let (address, data) = lab.programmed_word()?;
    let roomy = time + ample;
    let mut edges = vec![(-roomy * 2, ELSEWHERE)];
    let access = match parameter {
        P::Ce => [roomy, time, roomy],
        P::Oe => [roomy, roomy, time],
        P::Df => [roomy; 3],
        // OE# comes too late for the address before to be read.
        P::Rc | P::Acc => [time, roomy, time + Time::ns(1)],
        _ => [time, roomy, roomy],
    };
    match parameter {
        P::Rc => edges.push((ZERO, ELSEWHERE)),
        P::Pacc => edges.push((-roomy, Edge::Address(Address(address.0 + 1)))),
        P::Df => edges.extend([(time, Edge::Data(0.into())), (roomy, RELEASE)]),
        _ => {}
    }
    edges.extend(read_edges(access, address, data));
    lab.play(edges)
}

fn switch_width(lab: &mut Lab, parameter: P, time: Time) -> Result<()> {
    let ample = lab.ample;
    let (part, width) = (lab.bench.part(), lab.bench.width());
    let narrows = parameter == P::Elfl;
    let offset = lab.fresh_word().0.offset(width);
    lab.together([rise(ByteN)])?;
    let data = PATTERN & part.widest().mask();
    lab.bench.program(offset.address(part.widest()), data)?;

    // How long after CE# the width changes, and how long after that the host samples.
    let (delay, access) = if parameter == P::Fhqv {
        (Time::ns(1).max(lab.limit(P::Ce) - time), time)
    } else {
        (time, ample)
    };
    let (before, after) = (part.width(!narrows), part.width(narrows));
    let mut edges = vec![(-access - ample * 2, Edge::Pin(ByteN, narrows.into()))];
    edges.push((-access, Edge::Pin(ByteN, (!narrows).into())));
    let access = [access + ample, access + delay, access + delay];
    edges.extend(read_edges(access, offset.address(before), data & after.mask()));
    lab.play(edges)?;
    lab.together([Edge::Pin(ByteN, (width == part.widest()).into())])
}

/// Two status reads during a program.
fn poll(lab: &mut Lab, parameter: P, time: Time) -> Result<()> {
    let ample = lab.ample;
    let (address, data) = lab.fresh_word();
    lab.bench.command(PROGRAM)?;
    lab.bench.write(address, data)?;
    let or_roomy = |tested: P| if parameter == tested { time } else { ample };
    let second = ample + or_roomy(P::Oeph);
    lab.play([
        (-ample * 3, ELSEWHERE),
        (-ample * 2, fall(CeN)),
        (-or_roomy(P::Aso), Edge::Address(address)),
        (ZERO, fall(OeN)),
        (ample, rise(OeN)),
        (second, fall(OeN)),
        (second + ample, rise(OeN)),
        (second + ample + or_roomy(P::Aht), ELSEWHERE),
        (second + ample * 3, rise(CeN)),
    ])?;
    lab.bench.sleep_until_ready()?;
    lab.bench.verify(address, data)
}

/// The manufacturer's code shows that a command was taken.
fn confirm_autoselect(lab: &mut Lab) -> Result<()> {
    lab.bench.verify(0, lab.manufacturer())?;
    lab.bench.write(0, RESET)?;
    lab.bench.wait(lab.ample)
}

fn read_after_entry(lab: &mut Lab, time: Time) -> Result<()> {
    let (ample, command) = (lab.ample, lab.bench.unlock()?);
    lab.last_write(command, AUTOSELECT)?;
    lab.bench.wait(lab.write_ended + time - lab.bench.now())?;
    [Edge::Address(Address(0)), fall(CeN), fall(OeN)]
        .into_iter()
        .try_for_each(|edge| lab.apply(edge))?;
    lab.together([Edge::Expect(lab.manufacturer()), rise(OeN), rise(CeN)])?;
    lab.bench.write(0, RESET)?;
    lab.bench.wait(ample)
}

fn read_after_power_up(lab: &mut Lab, time: Time) -> Result<()> {
    let (ample, long) = (lab.ample, lab.long);
    let (address, data) = lab.programmed_word()?;
    let mut edges = vec![(-ample - time - long, fall(Vcc)), (-ample - time, rise(Vcc))];
    edges.extend(read_edges([ample; 3], address, data));
    lab.play(edges)?;
    lab.bench.wait(long)
}

fn read_after_command(lab: &mut Lab, time: Time) -> Result<()> {
    let ample = lab.ample;
    let command = lab.bench.unlock()?;
    let mut write = Write::roomy(ample, false);
    (write.data.1, write.outer_low.1) = (write.end + lab.limit(P::Dh), write.address.1);
    // After autoselect, a read that comes so soon would break tIDA.
    let identifies = lab.bench.part().limit(P::Ida).is_none();
    let mut edges = write.edges(command, if identifies { AUTOSELECT } else { RESET });
    edges.extend([(write.end + time, fall(OeN)), (write.address.1 - lab.limit(P::Aht), rise(OeN))]);
    lab.play(edges)?;
    if identifies { confirm_autoselect(lab) } else { Ok(()) }
}

/// Reading the array shows that the reset has ended autoselect.
fn read_after_reset(lab: &mut Lab, parameter: P, time: Time) -> Result<()> {
    let (ample, long) = (lab.ample, lab.long);
    let (address, data) = lab.programmed_word()?;
    lab.bench.command(AUTOSELECT)?;
    let (low, high) = if parameter == P::Rp { (time, long) } else { (long, time) };
    let mut edges = vec![(-ample - high - low, fall(ResetN)), (-ample - high, rise(ResetN))];
    edges.extend(read_edges([ample; 3], address, data));
    lab.play(edges)
}

/// The first unlock cycle, after something that the host must wait for.
fn first_write(lab: &mut Lab, parameter: P, time: Time) -> Result<()> {
    let (ample, long) = (lab.ample, lab.long);
    let part = lab.bench.part();
    let figure = |parameter: P| host_limit(part, parameter).unwrap_or_default();
    let reset = |before: Time| {
        vec![(-before, fall(ResetN)), (-before + figure(P::Rp).min(before), rise(ResetN))]
    };
    let interrupts = matches!(parameter, P::ReadyBusy | P::Rb);
    lab.bench.wait(long)?;
    if interrupts {
        let (address, data) = lab.fresh_word();
        lab.bench.command(PROGRAM)?;
        lab.bench.write(address, data)?;
    }
    let mut edges = match parameter {
        P::ReadyBusy | P::ReadyIdle => reset(time),
        P::Rb => reset(figure(P::ReadyBusy) + time),
        P::Vcs => vec![(-time - long, fall(Vcc)), (-time, rise(Vcc))],
        P::Oesp => {
            let read = |edge: fn(Pin) -> Edge, at: Time| [(at, edge(CeN)), (at, edge(OeN))];
            [&[(-long, VID)][..], &read(fall, -time - ample), &read(rise, -time)].concat()
        }
        _ => vec![(-time, VID)],
    };
    let [first, second] = part.unlock_addresses(lab.bench.width());
    edges.extend(Write::roomy(ample, false).edges(first, UNLOCK_DATA[0]));
    lab.play(edges)?;
    if interrupts {
        lab.bench.expect_finding(Code::Interrupted);
    }
    lab.bench.write(second, UNLOCK_DATA[1])?;
    lab.bench.write(first, AUTOSELECT)?;
    lab.bench.wait(long)?;
    confirm_autoselect(lab)?;
    lab.together(part.has_pin(ResetN).then_some(rise(ResetN)))
}

fn leave_vid(lab: &mut Lab, time: Time) -> Result<()> {
    let long = lab.long;
    let (address, data) = lab.fresh_word();
    lab.apply(VID)?;
    lab.bench.wait(long)?;
    lab.bench.command(PROGRAM)?;
    lab.bench.write(address, data)?;
    lab.bench.sleep_until_ready()?;
    lab.bench.wait(time)?;
    lab.apply(rise(ResetN))?;
    lab.bench.verify(address, data)
}
