//! The SystemVerilog module that has a part's name and pins.

use super::pinout::{self, Choice, Level, Value};
use super::{file_digest, grades, plan_digest};
use crate::model::self_test::Plan;
use crate::part::{Feature, Part};

/// What is inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    Fast,
    Clocked,
}

pub(super) fn name(part: Part, kind: Kind) -> String {
    format!("{}{}", part.name(), if kind == Kind::Clocked { "_clocked" } else { "" })
}

pub(super) fn module(part: Part, kind: Kind) -> String {
    let (title, name) = (part.title(), name(part, kind));
    let (parameters, ports) = (parameters(part, kind), ports(part, kind));
    let (supplies, device) = (supplies(part), device(part, kind));
    // A time unit would change the precision of a C++ testbench's waveform.
    let time_unit =
        if kind == Kind::Clocked { "" } else { "  timeunit 1ns; timeprecision 1ps;\n\n" };
    format!(
        "// The {title}, as a drop-in model for simulation. norbench wrote this file.
module {name} #(
{parameters}
) (
{ports}
);
{time_unit}  // A testbench sets these by their hierarchical names.
{supplies}
  // Protects the sector, or the group, that holds the word at this address.
  task automatic protect(input int unsigned address);
    u_device.protect(address);
  endtask

  // Says that the host takes its data now.
  task automatic sample;
    u_device.sample();
  endtask

{device}
endmodule
"
    )
}

fn parameters(part: Part, kind: Kind) -> String {
    let parameter = |Choice { name, default, meaning, .. }| {
        let declaration = match default {
            Value::Number(number) => format!("int {name} = {number}"),
            Value::Switch => format!("bit {name} = 0"),
            Value::Path => format!("{name} = \"\""),
        };
        format!("    // {meaning}\n    parameter {declaration}")
    };
    let mut all: Vec<String> = pinout::choices(part).into_iter().map(parameter).collect();
    if kind == Kind::Clocked {
        all.push(
            "    // The period of clk, which must be given.\n    parameter longint PERIOD_PS = 0"
                .into(),
        );
    }
    all.join(",\n")
}

fn ports(part: Part, kind: Kind) -> String {
    let mut all = vec![
        format!("input  wire [{}:0] a", part.address_pins() - 1),
        format!("inout  wire [{}:0] dq", part.widest().bits() - 1),
    ];
    let pins = pinout::levels(part).into_iter().filter(|level| !level.is_supply);
    all.extend(pins.filter_map(|level| Some(format!("input  wire {}", level.own?))));
    all.extend((kind == Kind::Clocked).then(|| "input  wire clk".to_owned()));
    all.extend(
        part.has(Feature::ReadyPin).then(|| "output wire ry_by_n  // Open drain.".to_owned()),
    );
    format!("    {}", all.join(",\n    "))
}

fn supplies(part: Part) -> String {
    let declare = |level: Level| {
        let rest = u8::from(level.is_high);
        level.own.filter(|_| level.is_supply).map(|name| format!("  logic {name} = 1'b{rest};\n"))
    };
    pinout::levels(part).into_iter().filter_map(declare).collect()
}

fn device(part: Part, kind: Kind) -> String {
    let mut parameters = vec![
        format!(".Name(\"{}\")", part.name()),
        format!(".AddressBits({})", part.address_pins()),
        format!(".DataBits({})", part.widest().bits()),
        format!(".NarrowBits({})", part.width(true).bits()),
    ];
    let choices = pinout::choices(part).into_iter();
    parameters.extend(choices.map(|Choice { name, inner, .. }| format!(".{inner}({name})")));
    let (device, clock) = match kind {
        Kind::Plain => ("nor_device", ""),
        Kind::Fast => ("nor_fast_device", ""),
        Kind::Clocked => ("nor_clocked_device", ".clk, "),
    };
    parameters.extend((kind == Kind::Clocked).then(|| ".PeriodPs(PERIOD_PS)".to_owned()));
    parameters.extend((kind == Kind::Plain).then(|| plain_parameters(part)).into_iter().flatten());

    let source = |level: Level| level.own.unwrap_or(format!("1'b{}", u8::from(level.is_high)));
    let levels: Vec<String> = pinout::levels(part).into_iter().rev().map(source).collect();
    let (ready, unused) = match part.has(Feature::ReadyPin) {
        true => ("ry_by_n", ""),
        false => ("unused_ready", "  wire unused_ready;\n\n"),
    };
    format!(
        "{unused}  {device} #(\n      {}\n  ) u_device (\n      {clock}.a, .dq, .ry_by_n({ready}),\n      .levels({{{}}})\n  );\n",
        parameters.join(",\n      "),
        levels.join(", ")
    )
}

/// What the fast models find on their cards, and the self-test.
fn plain_parameters(part: Part) -> [String; 6] {
    let column = |(number, part): &(u32, Part)| format!("GRADE == {number} ? {} : ", part.column);
    let plan = Plan::new([part]);
    let rows: Vec<String> =
        plan.table().iter().rev().map(|row| format!("{}'h{row}", 4 * row.len())).collect();
    let lines: Vec<String> = rows.chunks(2).map(|rows| rows.join(", ")).collect();
    [
        format!(".Column({}-1)", grades(part).iter().map(column).collect::<String>()),
        format!(".Grades(\"{}\")", pinout::grade_list(part)),
        format!(".FileDigest(32'h{:08x})", file_digest(part)),
        format!(".TestDigest(32'h{:08x})", plan_digest(&plan)),
        format!(".TestRows({})", rows.len()),
        format!(".TestTable({{\n        {}\n      }})", lines.join(",\n        ")),
    ]
}
